"""The steps to a gain: by matching coefficients, by Ackermann's formula, or by the controller form."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from dtsym.algebra.polynomial import Polynomial, characteristic_polynomial
from dtsym.algebra.resolvent import Resolvent
from dtsym.notation.coefficients import Term, added
from dtsym.notation.names import A, B, C, D, I
from dtsym.notation.nodes import (
    Math,
    Sample,
    call,
    column,
    equals,
    grid,
    listing,
    minus,
    over,
    plus,
    power,
    times,
)
from dtsym.notation.writer import Writer
from dtsym.steps import Block, Step, routine, say, step
from dtsym.topics.design.placement.working import FeedbackGain, SteadyGain
from dtsym.topics.design.problem import transposed
from dtsym.topics.design.steps import wanted_lines, written_matrix, written_product
from dtsym.topics.design.wanted_poles import Wanted
from dtsym.topics.design.working import identity
from dtsym.topics.realisation.ranks.problem import RankKind, span_label
from dtsym.topics.realisation.ranks.steps import span_line

_LARGEST_MATCHED = 3


class GainSteps:
    """An observer is written in its own right, so each product is turned round for it."""

    def __init__(self, feedback: FeedbackGain, writer: Writer, label: sp.Symbol) -> None:
        self.feedback, self.chains, self.writer, self.label = feedback, feedback.chains, writer, label
        self.is_observer = self.chains.is_observer
        self.kind: RankKind = "observable" if self.is_observer else "controllable"
        self.noun = "observer" if self.is_observer else "loop"
        self.effect = times(label, C) if self.is_observer else times(B, label)
        self.letter = writer.names.unused("p_o" if self.is_observer else "p").name
        self.target = call(self.letter, writer.index)

    def _turned(self, *factors: Math) -> Math:
        return times(*(factors[::-1] if self.is_observer else factors))

    def _matrix(self, matrix: DomainMatrix) -> Math:
        return written_matrix(self.writer, self.feedback.oriented(matrix))

    def _product(self, *matrices: DomainMatrix) -> Math:
        ordered = matrices[::-1] if self.is_observer else matrices
        return written_product(self.writer, *map(self.feedback.oriented, ordered))

    def _determinant(self, *parts: Math) -> Math:
        return call("det", plus(times(self.writer.index, I), minus(A), *parts))

    def _polynomial(self, polynomial: Polynomial) -> Math:
        return self.writer.polynomial(polynomial, self.writer.index)

    def steps(self, wanted: Wanted, method: str | None) -> Iterator[Step]:
        chains, k = self.chains, sp.Symbol("k")
        name = "e" if self.is_observer else "x"
        motion = equals(Sample(name, k + 1), times(plus(A, minus(self.effect)), Sample(name, k)))
        subject = "The error of the estimate obeys" if self.is_observer else "Under the feedback,"
        is_whole = wanted.degree == chains.size
        yield step(
            "The observer's polynomial" if self.is_observer else "The wanted polynomial",
            routine(
                say(
                    f"{subject} {{}}, so its poles are the roots of {{}}.",
                    motion,
                    self._determinant(self.effect),
                )
            ),
            *wanted_lines(
                self.writer, wanted, self.target, self.feedback.closed if is_whole else self.feedback.moved
            ),
        )
        if chains.rank < chains.size:
            yield step(
                "Modes that cannot be moved",
                span_line(self.kind, chains.span),
                say(
                    f"This has rank {chains.rank}, so the factor {{}} of {{}} stays, whatever the gain.",
                    self._polynomial(chains.fixed),
                    equals(self._determinant(), self._polynomial(chains.open_loop)),
                ),
            )
        is_matched = method == "coefficients" or (method is None and chains.size <= _LARGEST_MATCHED)
        if chains.inputs == 1 and is_matched:
            yield from self._matching()
        else:
            yield from self._ackermann() if chains.is_unique else self._controller_form()

    def _matching(self) -> Iterator[Step]:
        chains, writer, z = self.chains, self.writer, self.writer.index
        field, size = chains.field, chains.size
        unknowns = writer.names.numbered(size, "l", "m") if self.is_observer else self._gain_letters()
        tops = [row[0] for row in Resolvent(field, chains.a).adjugate_times(chains.b)]

        def coefficient(n: int) -> Math:
            terms = [
                Term(field.product(top[n]), 1, unknown) for top, unknown in zip(tops, unknowns, strict=True)
            ]
            return added([*terms, Term(field.product(chains.open_loop[n]))], writer.notation)

        powers = range(size - 1, -1, -1)
        expanded = plus(power(z, size), *(times(coefficient(n), power(z, n)) for n in powers))
        adjugate = call("adj", plus(times(z, I), minus(A)))
        change = times(C, adjugate, self.label) if self.is_observer else times(self.label, adjugate, B)
        vector = column if self.is_observer else lambda entries: grid([entries])
        across = (lambda entries: grid([entries])) if self.is_observer else column
        yield step(
            f"The polynomial of the {self.noun} with unknown gains",
            say("Let {}.", equals(self.label, vector(unknowns) if size > 1 else unknowns[0])),
            routine(
                say("The gain adds {} to {}, where", change, self._determinant()),
                equals(self._determinant(), self._polynomial(chains.open_loop)),
                equals(
                    self._turned(adjugate, C if self.is_observer else B), across(map(self._polynomial, tops))
                ),
            ),
            equals(self._determinant(self.effect), expanded),
        )
        equations = [(coefficient(n), writer.constant(self.feedback.closed[n])) for n in powers]
        values = map(writer.constant, self.feedback.gain.to_list_flat())
        yield step(
            "Matching coefficients",
            say("Each power of {} must have the coefficient that is wanted.", z),
            *(equals(left, right) for left, right in equations if left != right),
            say("The solution is" if chains.is_unique else "One solution is"),
            listing(*map(equals, unknowns, values)),
        )

    def _gain_letters(self) -> list[sp.Symbol]:
        """A lone k would be the index."""
        return self.writer.names.numbered(max(self.chains.size, 2), "k", "f")[: self.chains.size]

    def _ackermann(self) -> Iterator[Step]:
        chains, wanted, field = self.chains, self.feedback.closed, self.chains.field
        unit, q = identity(field, chains.size), self.writer.names.unused("q", "v")
        value = unit
        for coefficient in wanted.coefficients[1:]:
            value = value.matmul(chains.a).add(unit.mul(coefficient))
        terms = (
            Term(field.product(wanted[n]), 1, power(A, n) if n else I) for n in range(chains.size, -1, -1)
        )
        at_matrix, last = call(self.letter, A), chains.rows[0][0]
        inverse, line = power(span_label(self.kind), -1), "column" if self.is_observer else "row"
        yield step(
            f"The last {line} of the inverse",
            span_line(self.kind, chains.span),
            say(f"It has an inverse, so the system is {self.kind} and the poles can go anywhere."),
            equals(q, self._turned(self._matrix(unit[chains.size - 1 :, :]), inverse), self._matrix(last)),
        )
        yield step(
            "Ackermann's formula",
            equals(at_matrix, added(terms, self.writer.notation, positive_first=False), self._matrix(value)),
            equals(
                self.label,
                self._turned(q, at_matrix),
                self._product(last, value),
                self._matrix(self.feedback.gain),
            ),
        )

    def _controller_form(self) -> Iterator[Step]:
        """An observer is the feedback of the transposed system."""
        chains, feedback, writer = self.chains, self.feedback, self.writer
        M, V, E = (writer.names.unused(*choices) for choices in (("W", "X"), ("V", "U"), ("E", "Y")))
        a = transposed(A) if self.is_observer else A
        count = len(chains.lengths)
        qs = writer.names.numbered(count, "q", "v")
        bs = writer.names.numbered(chains.inputs, "b", "g")
        names = [times(power(a, n), bs[j]) for j, length in chains.lengths.items() for n in range(length)]
        source = transposed(C) if self.is_observer else B
        yield step(
            "A chain for each output" if self.is_observer else "A chain for each input",
            say("The transpose of {} is a feedback gain for {}.", self.label, listing(a, source))
            if self.is_observer
            else None,
            say(
                "Multiply the columns {} of {} by {} while they stay independent.",
                listing(*bs),
                source,
                a,
            ),
            equals(M, grid([names]), written_matrix(writer, chains.columns)),
            say(
                "For each chain, find a row that gives 1 with its last column and 0 with the rest of {}.",
                M,
            ),
            *(equals(q, written_matrix(writer, chain[0])) for q, chain in zip(qs, chains.rows, strict=True)),
        )
        lengths = list(chains.lengths.values())
        ends = [times(q, power(a, length)) for q, length in zip(qs, lengths, strict=True)]
        states = [times(q, power(a, n)) for q, length in zip(qs, lengths, strict=True) for n in range(length)]
        if not feedback.is_deadbeat:
            ends[:-1] = [plus(end, minus(q)) for end, q in zip(ends, qs[1:], strict=False)]
            terms = [Term(chains.field.product(feedback.moved[n]), 1, row) for n, row in enumerate(states)]
            ends[-1] = plus(ends[-1], added(terms[::-1], writer.notation, positive_first=False))
        used = grid([[bs[j] for j in chains.lengths]]) if count > 1 else bs[next(iter(chains.lengths))]
        drives = [times(q, power(a, length - 1)) for q, length in zip(qs, lengths, strict=True)]
        stacked = column if count > 1 else lambda entries: entries[0]
        rows = feedback.gain.extract(list(chains.lengths), range(chains.size))
        gain = transposed(self.label) if self.is_observer else self.label
        yield step(
            "The controller form",
            routine(
                say(
                    "In the coordinates of the rows {}, each chain is a line of delays.",
                    listing(*states),
                )
            ),
            say(
                "The feedback feeds 0 into each chain."
                if feedback.is_deadbeat
                else "The feedback joins the chains into one companion form, with the wanted coefficients."
            ),
            equals(E, stacked(ends), written_matrix(writer, feedback.ends)),
            equals(V, times(stacked(drives), used), written_matrix(writer, chains.coupling)),
            *(
                [say("The other rows of {} are zero, and the rows for these chains are", gain)]
                * (count < chains.inputs)
            ),
            equals(*[gain] * (count == chains.inputs), times(power(V, -1), E), written_matrix(writer, rows)),
        )

    def check(self) -> Iterator[Block]:
        chains, feedback = self.chains, self.feedback
        taken = self._product(chains.b, feedback.gain)
        yield say("With this gain the matrix has the wanted polynomial.")
        yield equals(
            plus(A, minus(self.effect)),
            plus(self._matrix(chains.a), minus(taken)),
            self._matrix(feedback.loop),
        )
        yield equals(
            self._determinant(self.effect), self._polynomial(characteristic_polynomial(feedback.loop))
        )


def reference_step(steady: SteadyGain, writer: Writer, K: sp.Symbol, N: sp.Symbol) -> Step:
    rest = times(power(plus(I, minus(A), times(B, K)), -1), B)
    is_direct, r = not steady.d.is_zero_matrix, sp.Symbol("r")
    gain = plus(times(plus(C, minus(times(D, K))), rest), D) if is_direct else times(C, rest)
    values = plus(
        written_product(writer, steady.c, steady.state), written_matrix(writer, steady.d) if is_direct else 0
    )
    found = written_matrix(writer, steady.gain)
    return step(
        "The gain of the reference",
        routine(
            say("At rest the state repeats itself, so {}.", equals(sp.Symbol("x"), times(rest, N, r))),
            equals(rest, written_matrix(writer, steady.state)),
        ),
        say("The output is then {} times", times(N, r))
        if steady.gain.shape == (1, 1)
        else say("The gain at rest is"),
        equals(gain, values, found),
        equals(
            N,
            over(1, found) if steady.gain.shape == (1, 1) else power(found, -1),
            written_matrix(writer, steady.inverse),
        ),
    )


def rest_check(writer: Writer, matrices: tuple[DomainMatrix, ...], state: DomainMatrix) -> Iterator[Block]:
    """`matrices` are those of the closed loop."""
    a, b, c, d = matrices
    unit = "A reference of 1" if b.shape[1] == 1 else "A unit reference, with a column for each,"
    yield say(
        f"{unit} holds the closed loop in the state {{}}, and the output equals it.",
        written_matrix(writer, state),
    )
    for left, extra in ((a, b), (c, d)):
        added_on = 0 if extra.is_zero_matrix else written_matrix(writer, extra)
        total = left.to_dense().matmul(state.to_dense()).add(extra.to_dense())
        yield equals(plus(written_product(writer, left, state), added_on), written_matrix(writer, total))


def loop_step(K: sp.Symbol, N: sp.Symbol, L: sp.Symbol | None) -> Step:
    k, BK, BN = sp.Symbol("k"), times(B, K), times(B, N)
    x, q, r = (Sample(name, k) for name in "xqr")
    renaming = say("This is a system in its own right, whose input is the reference.")
    if L is None:
        motion = equals(Sample("x", k + 1), plus(times(plus(A, minus(BK)), x), times(BN, r)))
        return step("The closed loop", say("Put the feedback into the state equation."), motion, renaming)
    LC = times(L, C)
    blocks = grid([[A, minus(BK)], [LC, plus(A, minus(BK), minus(LC))]])
    return step(
        "The closed loop",
        say(
            "The observer copies the system, plus {} times its output error. Feed both from the estimate.",
            L,
        ),
        equals(
            column(Sample(name, k + 1) for name in "xq"),
            plus(times(blocks, column([x, q])), times(column([BN, BN]), r)),
        ),
        routine(say("Its poles are those of the feedback together with those of the observer.")),
        renaming,
    )
