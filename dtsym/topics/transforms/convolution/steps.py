"""The derivation of a convolution: by a table, by shifted copies, by ranges of overlap or by transforms."""

from collections.abc import Iterator

import sympy as sp

from dtsym.algebra.domain import Element
from dtsym.algebra.transform import transform_terms
from dtsym.notation.coefficients import Term, added
from dtsym.notation.nodes import BigOperator, Group, Math, Sample, call, equals, plus, times
from dtsym.notation.writer import Writer
from dtsym.steps import Block, Step, Table, routine, say, step
from dtsym.topics.transforms.convolution.overlap_steps import OverlapSteps
from dtsym.topics.transforms.convolution.problem import ConvolutionProblem
from dtsym.topics.transforms.convolution.working import ConvolutionWorking
from dtsym.topics.transforms.inversion_steps import inversion_steps
from dtsym.topics.transforms.problem import Z, capital
from dtsym.topics.transforms.support import finite_terms, first_index_of, sum_of_terms
from dtsym.topics.transforms.transform_writing import counter_for, written_sum, written_term

_WIDEST_TABLE = 14
_CHECKED_TERMS = 3


class ConvolutionSteps:
    def __init__(
        self, problem: ConvolutionProblem, working: ConvolutionWorking, writer: Writer, name: str
    ) -> None:
        self.problem, self.working, self.writer, self.name = problem, working, writer, name
        self.k, self.names = problem.first.index, [problem.first.name, problem.second.name]
        if working.is_exchanged:
            self.names.reverse()
        self.label = Sample(name, self.k)

    def steps(self, answer: Math, shown: Math) -> Iterator[Step]:
        """`answer` is the plain formula, and `shown` the same by cases or as the course writes it."""
        working, k, j = self.working, self.k, counter_for(self.writer)
        product = times(Sample(self.names[0], j), Sample(self.names[1], k - j))
        low, high = working.starts
        yield step(
            "Definition",
            routine(
                say(
                    "Convolution commutes, so we flip the simpler sequence."
                    if working.is_exchanged
                    else "The convolution is the sum"
                ),
                equals(self.label, BigOperator("sum", product, j, -sp.oo, sp.oo)),
            ),
            say("Each sequence is zero before it starts, so the sum has finite limits."),
            equals(self.label, BigOperator("sum", product, j, low, k - high)),
        )
        f, g = working.stretches
        lists = [finite_terms(each, _WIDEST_TABLE) for each in working.factors]
        if self.problem.method == "sum" and working.ranges(k):
            yield from self._by_overlaps(j, shown)
        elif self.problem.method == "z" or (f and g):
            yield from self._by_transform(answer)
        elif all(lists) and sum(map(len, lists)) <= _WIDEST_TABLE + 1:
            yield self._by_table(lists[0], lists[1], shown)
        else:
            yield self._by_copies(int(bool(f)), shown)

    def _by_overlaps(self, j: sp.Symbol, answer: Math) -> Iterator[Step]:
        working, writer, k = self.working, self.writer, self.k
        if not any(each.impulses for each in working.factors):
            yield from OverlapSteps(working, writer, self.names, self.label, j).steps()
            yield step("Put the ranges together", say("Therefore"), equals(self.label, answer))
            return
        *names, rest = (each.name for each in writer.names.numbered(3, *(c for c in "wvp" if c != self.name)))
        splits = (
            equals(Sample(old, k), plus(Sample(new, k), writer.as_it_stands(whole - smooth)))
            for old, new, whole, smooth in zip(
                self.names, names, working.factors, working.smooth, strict=True
            )
        )
        yield step(
            "Set the impulses aside",
            *splits,
            say(
                "First we find {}, the convolution of {} and {}.",
                *(Sample(each, k) for each in (rest, *names)),
            ),
        )
        yield from OverlapSteps(working, writer, names, Sample(rest, k), j).steps()
        yield step(
            "Add shifted copies",
            say("Each impulse adds a scaled and shifted copy of the other sequence."),
            equals(
                self.label,
                plus(Sample(rest, k), self._copies(0, self.names[1]), self._copies(1, names[0])),
                answer,
            ),
        )

    def _copies(self, which: int, other: str) -> Math:
        """One of the sequence called `other` for each impulse of a factor."""
        heights = self.working.factors[which].impulses.items()
        copies = (Term(self.writer.field.product(h), 1, Sample(other, self.k - at)) for at, h in heights)
        return added(copies, self.writer.notation, positive_first=False)

    def _by_copies(self, finite: int, answer: Math) -> Step:
        other, factors = Sample(self.names[1 - finite], self.k), self.working.factors
        if factors[finite].modes:  # they cancel
            return step("Sum the products", equals(self.label, answer))
        return step(
            "Add shifted copies",
            say(
                "Each term of {} gives a scaled and shifted copy of {}.",
                Sample(self.names[finite], self.k),
                equals(other, self.writer.as_it_stands(factors[1 - finite])),
            ),
            equals(self.label, self._copies(finite, other.name), answer),
        )

    def _by_table(self, f: dict[int, Element], g: dict[int, Element], answer: Math) -> Step:
        k, constant, entry = self.k, self.writer.constant, self.working.entry
        indices = range(min(f) + min(g), max(f) + max(g) + 1)
        rows: list[tuple[str | Math, ...]] = [
            (
                times(Sample(self.names[0], j), Sample(self.names[1], k - j)),
                *(constant(height * g[n - j]) if n - j in g else "" for n in indices),
            )
            for j, height in f.items()
            if height
        ]
        fullest = max(indices, key=lambda n: len(self.working.products(n)))
        return step(
            "Sum the products",
            say(
                "Each row is {}, shifted to one term of {} and scaled by it. The columns add up to {}.",
                *(Sample(name, k) for name in (self.names[1], self.names[0], self.name)),
            ),
            Table((k, *indices), (*rows, (self.label, *(constant(entry.at(n)) for n in indices)))),
            routine(say("For example,"), self._direct(fullest)),
            say("Therefore"),
            equals(self.label, answer),
        )

    def _direct(self, n: int) -> Math:
        constant, working = self.writer.constant, self.working
        if working.direct_sum(n) != working.entry.at(n):
            raise AssertionError(f"the closed form disagrees with the direct sum at index {n}")
        products = (times(Group(constant(a)), Group(constant(b))) for a, b in working.products(n))
        return equals(Sample(self.name, n), plus(*products), constant(working.entry.at(n)))

    def _by_transform(self, answer: Math) -> Iterator[Step]:
        working, writer, terms = self.working, self.writer, self.working.transform_terms()
        operands = self.problem.operands
        z = Z if not any(each.value.has(Z) for each in operands) else writer.names.unused("w", "q")
        labels = [call(capital(name), z) for name in self.names]
        yield step(
            "Multiply the transforms",
            say("The z-transform turns a convolution into a product. From the table,"),
            *(
                equals(label, written_sum(writer, transform_terms(x), z))
                for label, x in zip(labels, working.factors, strict=True)
            ),
            equals(
                call(capital(self.name), z),
                times(*labels),
                plus(*(written_term(writer, t, z) for t in terms)),
            ),
        )
        left = () if first_index_of([[working.entry]]) else None
        yield from inversion_steps(writer, terms, self.name, answer, z=z, left=left)

    def check(self) -> Iterator[Block]:
        working, constant = self.working, self.writer.constant
        if any(each.eventual_modes for each in working.factors):
            first = sum(working.starts)
            yield say("Adding the products one by one gives the first terms, and the formula agrees.")
            yield from map(self._direct, range(first, first + _CHECKED_TERMS))
            return
        f, g, y = map(sum_of_terms, (*working.factors, working.entry))
        if f * g != y:
            raise AssertionError("the sum of the convolution is not the product of the sums")
        yield say(
            "The terms of {} add up to {}, the product of the sums of the two sequences.",
            self.label,
            constant(y),
        )
        yield equals(times(Group(constant(f)), Group(constant(g))), constant(y))
