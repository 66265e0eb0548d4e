"""A gain from Luenberger's controller form, which for one input is Ackermann's formula."""

from __future__ import annotations

from collections import Counter
from functools import cached_property

from sympy.polys.matrices import DomainMatrix

from dtsym.algebra.domain import Element
from dtsym.algebra.field import Field
from dtsym.algebra.polynomial import Polynomial, characteristic_polynomial
from dtsym.algebra.row_reduction import determinant, pivots_of
from dtsym.errors import InputError
from dtsym.models.state_matrices import Matrices
from dtsym.topics.design.working import identity, require_input
from dtsym.topics.realisation.ranks.working import Span


class InputChains:
    """The first independent columns of [B AB …], as one chain bⱼ, Abⱼ, … for each input that has any.

    For an observer, `a` and `b` are the transposes of A and C.
    """

    def __init__(self, field: Field, matrices: Matrices, is_observer: bool) -> None:
        if not is_observer:
            require_input(matrices.B)
        self.field, self.is_observer = field, is_observer
        self.a = field.matrix(matrices.A.T if is_observer else matrices.A)
        self.b = field.matrix(matrices.output.T if is_observer else matrices.B)
        self.size, self.inputs = self.b.shape
        self.span = Span(field, self.a, self.b)
        self.rank = self.span.rank
        if not self.rank:
            cause = "C is zero, so the output shows" if is_observer else "B is zero, so the input moves"
            raise InputError(f"{cause} no mode at all")
        pivots = pivots_of(self.span.matrix)
        self.lengths = dict(sorted(Counter(at % self.inputs for at in pivots).items()))
        places = [j + n * self.inputs for j, length in self.lengths.items() for n in range(length)]
        self.columns = self.span.matrix.extract(range(self.size), places).to_dense()
        self._square = self.columns.extract(self.span.pivots, range(self.rank)).to_dense()

    @property
    def is_unique(self) -> bool:
        return bool(self.inputs == 1 and self.rank == self.size)

    @cached_property
    def divisor(self) -> Element:
        return determinant(self._square)

    @cached_property
    def open_loop(self) -> Polynomial:
        return characteristic_polynomial(self.a)

    @cached_property
    def fixed(self) -> Polynomial:
        """The polynomial of the modes that no gain moves."""
        if self.rank == self.size:
            return Polynomial.monomial(0, self.field.domain)
        moved = self.a.matmul(self.span.basis.to_dense()).extract(self.span.pivots, range(self.rank))
        return self.open_loop // characteristic_polynomial(moved)

    @cached_property
    def rows(self) -> list[list[DomainMatrix]]:
        """q, qA, …, qA^length for each chain, where q is 1 on its last column and 0 on all the others."""
        chosen = identity(self.field, self.size).extract(self.span.pivots, range(self.size)).to_dense()
        inverse, found, end = self._square.inv().to_dense().matmul(chosen), [], 0
        for length in self.lengths.values():
            end += length
            found.append([inverse[end - 1 : end, :]])
            for _ in range(length):
                found[-1].append(found[-1][-1].matmul(self.a))
        return found

    @cached_property
    def coupling(self) -> DomainMatrix:
        """How the inputs that are used drive the end of each chain. Its determinant is 1."""
        driven = DomainMatrix.vstack(*(chain[-2].matmul(self.b) for chain in self.rows))
        return driven.extract(range(len(self.rows)), list(self.lengths)).to_dense()


class FeedbackGain:
    """`gain` gives a - b·gain the polynomial `closed`, of which it chooses the factor `moved`."""

    def __init__(self, chains: InputChains, moved: Polynomial) -> None:
        self.chains, self.moved, self.closed = chains, moved, moved * chains.fixed
        field, rows = chains.field, chains.rows
        ends = [chain[-1] for chain in rows]
        # Chains that are left apart all run empty at once, which is the quickest deadbeat response.
        self.is_deadbeat = moved.lowest_power == moved.degree
        if not self.is_deadbeat:
            ends[:-1] = [end.sub(following[0]) for end, following in zip(ends, rows[1:], strict=False)]
            for n, row in enumerate(row for chain in rows for row in chain[:-1]):
                ends[-1] = ends[-1].add(row.mul(moved[n]))
        self.ends = DomainMatrix.vstack(*ends)
        used = dict(
            zip(chains.lengths, chains.coupling.inv().to_dense().matmul(self.ends).to_list(), strict=True)
        )
        self.gain = field.matrix_of([used.get(j, [field.zero] * chains.size) for j in range(chains.inputs)])
        self.loop = chains.a.sub(chains.b.matmul(self.gain))

    def oriented(self, matrix: DomainMatrix) -> DomainMatrix:
        return matrix.transpose() if self.chains.is_observer else matrix


class SteadyGain:
    """At rest the state is `state`·Nr and the output `gain`·Nr, so N is the `inverse` of that gain."""

    def __init__(self, feedback: FeedbackGain, matrices: Matrices) -> None:
        chains, field = feedback.chains, feedback.chains.field
        if matrices.output.rows != chains.inputs:
            raise InputError(
                "unit steady-state gain needs a matrix C with as many outputs as there are inputs"
            )
        if not field.is_surely_nonzero(feedback.closed(field.one)):
            raise InputError("the closed loop has a pole at z = 1, so it has no steady state")
        self.d = field.matrix(matrices.D)
        self.c = field.matrix(matrices.output).sub(self.d.matmul(feedback.gain))
        self.state = identity(field, chains.size).sub(feedback.loop).inv().to_dense().matmul(chains.b)
        self.gain = self.c.matmul(self.state).add(self.d)
        self.divisors = [feedback.closed(field.one), determinant(self.gain)]
        if not field.is_surely_nonzero(self.divisors[1]):
            raise InputError(
                "the system has a zero at z = 1, so its output cannot follow a constant reference"
            )
        self.inverse = self.gain.inv().to_dense()


def closed_matrices(
    feedback: FeedbackGain, steady: SteadyGain, observer: FeedbackGain | None
) -> tuple[DomainMatrix, ...]:
    """From the reference to the output. With an observer the state is x followed by its estimate."""
    chains = feedback.chains
    driven, direct = chains.b.matmul(steady.inverse), steady.d.matmul(steady.inverse)
    if observer is None:
        return feedback.loop, driven, steady.c, direct
    c = observer.chains.b.transpose()
    correction = observer.gain.transpose().matmul(c)
    upper = chains.a.hstack(feedback.loop.sub(chains.a))
    lower = correction.hstack(feedback.loop.sub(correction))
    return upper.vstack(lower), driven.vstack(driven), c.hstack(steady.c.sub(c)), direct
