"""The steps to A^k = α₀(k)I + α₁(k)A + …, whose coefficients follow from the eigenvalues alone."""

from collections.abc import Iterator
from itertools import islice
from math import perm

from dtsym.algebra.product import Product
from dtsym.algebra.resolvent import Resolvent
from dtsym.algebra.roots import Roots
from dtsym.notation.coefficients import Term, added, written
from dtsym.notation.names import A, I
from dtsym.notation.nodes import (
    ELLIPSIS,
    Choice,
    Math,
    Power,
    Sample,
    equals,
    in_rows,
    listing,
    plus,
    power,
    times,
)
from dtsym.notation.root_forms import Named, Numerical
from dtsym.notation.writer import Writer
from dtsym.result.root_steps import root_values
from dtsym.steps import Block, Step, routine, say, step
from dtsym.topics.powers.jordan_steps import eigenvalue_lines
from dtsym.topics.powers.power_notation import derived_power
from dtsym.topics.powers.working import successive_powers

_LARGEST_SHOWN = 4


def cayley_hamilton_steps(resolvent: Resolvent, writer: Writer, total: Math | None = None) -> Iterator[Step]:
    """The power is the writer's index. They end with its `total` where that is not the answer."""
    return _CayleyHamiltonSteps(resolvent, writer).steps(total)


class _CayleyHamiltonSteps:
    def __init__(self, resolvent: Resolvent, writer: Writer) -> None:
        self.resolvent, self.writer, self.k = resolvent, writer, writer.index
        self.factors, self.size = resolvent.poles.factors, resolvent.size
        self.letter = writer.names.unused("lambda", "z", "s")
        stem = writer.names.numbered(1, "alpha", "beta", "gamma", "c")[0].name
        self.unknowns = [Sample(f"{stem}_{n}", self.k) for n in range(self.size)]

    def steps(self, total: Math | None) -> Iterator[Step]:
        yield step("Eigenvalues", *eigenvalue_lines(self.resolvent, self.writer, self.letter, polar=True))
        yield step("The Cayley–Hamilton theorem", *self._theorem_lines())
        yield step("The coefficients", *self._equation_lines(), *self._solution_lines())
        closing = "Putting in the coefficients, and collecting the modes, gives"
        yield step(
            "The power",
            *self._power_lines(),
            say(f"{closing} the answer." if total is None else closing),
            None if total is None else equals(Power(A, self.k), total),
        )

    def _in_powers(self, bases: list[Math]) -> Math:
        terms = [times(unknown, base) for unknown, base in zip(self.unknowns, bases, strict=True)]
        return plus(*(terms if self.size <= _LARGEST_SHOWN else [*terms[:2], ELLIPSIS, terms[-1]]))

    def _in_matrix(self) -> Math:
        return self._in_powers([_matrix_power(n) for n in range(self.size)])

    def _in_letter(self, letter: Math) -> Math:
        return self._in_powers([power(letter, n) for n in range(self.size)])

    def _combination(self, weights: list[Product]) -> Math:
        terms = (Term(weight, 1, unknown) for weight, unknown in zip(weights, self.unknowns, strict=True))
        return added(terms, self.writer.notation, positive_first=False)

    def _theorem_lines(self) -> Iterator[Block]:
        writer, polynomial = self.writer, self.resolvent.determinant
        terms = (
            Term(writer.field.product(polynomial[n]), 1, _matrix_power(n)) for n in range(self.size, -1, -1)
        )
        yield routine(
            say("A matrix satisfies its own characteristic equation:"),
            equals(added(terms, writer.notation, positive_first=False), 0),
        )
        yield say(
            "By the theorem, every power of {} reduces to a combination of those below {}:",
            A,
            Power(A, self.size),
        )
        yield equals(Power(A, self.k), self._in_matrix())
        yield say("Each eigenvalue satisfies the characteristic equation too, so with the same coefficients")
        yield equals(Power(self.letter, self.k), self._in_letter(self.letter))

    def _equation_lines(self) -> Iterator[Block]:
        for roots in self.writer.ordered(self.factors):
            form = self.writer.form(roots)
            if isinstance(form, Named) or (roots.degree > 2 and not isinstance(form, Numerical)):
                yield from self._family_lines(roots)
                continue
            pairs = form.conjugate_pairs()
            for which in (which for which in range(roots.degree) if which not in pairs.values()):
                is_pair = which in pairs
                yield self._opening(roots, which, is_pair)
                for order in range(self.factors[roots]):
                    yield from self._equations(roots, which, order, is_pair)

    def _opening(self, roots: Roots, which: int, is_pair: bool) -> Block:
        value = written(self.writer.form(roots).at(roots.root, which), self.writer.notation)
        count, at_root = self.factors[roots], equals(self.letter, value)
        parts = ", in real and imaginary parts" if is_pair else ""
        if count == 1:
            zero = [equals(Power(0, self.k), Sample("delta", self.k))] if roots.is_zero else []
            return say(f"For {{}}{parts}{', where {}' * len(zero)}:", at_root, *zero)
        return say(
            f"Since {{}} is repeated, it satisfies that equation and its {_derivatives(count)} "
            f"in {{}}{parts}:",
            at_root,
            self.letter,
        )

    def _equations(self, roots: Roots, which: int, order: int, is_pair: bool) -> Iterator[Math]:
        form = self.writer.form(roots)
        slopes = [roots.power(max(n - order, 0)) * perm(n, order) for n in range(self.size)]
        weights = [form.real_parts(each, which) if is_pair else (form.at(each, which),) for each in slopes]
        sides = derived_power(self.writer, roots, which, order, self.k, real=is_pair)
        for side, row in zip(sides, zip(*weights, strict=True), strict=False):
            yield equals(self._combination(list(row)), side)

    def _family_lines(self, roots: Roots) -> Iterator[Block]:
        values = root_values(self.writer, roots)
        if (count := self.factors[roots]) > 1:
            yield say(f"That equation and its {_derivatives(count)} hold at each of {{}}.", values)
        elif isinstance(form := self.writer.form(roots), Named) and roots.degree <= _LARGEST_SHOWN:
            yield say("For {}:", values)
            yield from (equals(self._in_letter(root), Power(root, self.k)) for root in form.family.members)
        else:
            yield say("That equation holds at each of {}.", values)

    def _solution_lines(self) -> Iterator[Block]:
        """αₙ solves the characteristic recurrence, and its first terms are 0 but for a 1 at k = n."""
        writer, field, poles = self.writer, self.writer.field, self.resolvent.poles
        may_meet = poles.degree > max(self.factors.values()) and not all(
            map(field.is_number, poles.polynomial.coefficients)
        )
        if self.size > 1:
            yield say(
                "As long as those eigenvalues differ, these equations have the solution"
                if may_meet
                else "Solving these equations gives"
            )
            for n, unknown in enumerate(self.unknowns):
                coefficient = poles.fitted([field(int(at == n)) for at in range(self.size)])
                yield equals(unknown, writer.sequence(coefficient))

    def _power_lines(self) -> Iterator[Block]:
        field = self.writer.field
        if self.size > _LARGEST_SHOWN:
            return
        powers = list(islice(successive_powers(self.resolvent), self.size))
        if higher := [equals(Power(A, n), field.matrix_expr(each)) for n, each in enumerate(powers) if n > 1]:
            yield routine(say("Multiplying out gives"), listing(*higher))
        whole = self._in_powers([field.matrix_expr(each) for each in powers])
        entries = zip(*(each.to_list_flat() for each in powers), strict=True)
        combined = in_rows((self._combination(list(map(field.product, e))) for e in entries), self.size)
        yield say("With the matrices written out,")
        yield equals(Power(A, self.k), self._in_matrix(), Choice((combined, whole)))


def _derivatives(multiplicity: int) -> str:
    return "derivative" if multiplicity == 2 else f"first {multiplicity - 1} derivatives"


def _matrix_power(n: int) -> Math:
    return power(A, n) if n else I
