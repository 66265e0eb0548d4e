"""Y(z) = H(z)U(z), inverted; and the difference equations that check it."""

from collections.abc import Iterable, Iterator
from itertools import count, repeat

import sympy as sp

from dtsym.algebra.domain import Element
from dtsym.algebra.field import Field
from dtsym.algebra.rational import Rational, common_denominator, gathered
from dtsym.algebra.roots import Roots
from dtsym.algebra.sequence import Sequence
from dtsym.algebra.transform import filtered, grouped_transform
from dtsym.errors import InputError, UnsupportedError
from dtsym.models.transfer_matrix import TransferMatrix
from dtsym.models.transfer_model import TransferModel
from dtsym.notation.nodes import Cases
from dtsym.notation.writer import Writer
from dtsym.result.sequence_result import Rows
from dtsym.topics.responses.working import input_sequences, read_signals
from dtsym.topics.stability.sided.working import left_sided
from dtsym.topics.transfer.response.problem import DrivenProblem
from dtsym.topics.transforms.both_sides import lasting_roots, left_tail, right_sided_twin, turned
from dtsym.topics.transforms.expansions import inverted
from dtsym.topics.transforms.problem import SequenceOperand
from dtsym.topics.transforms.regions import Region, Sides, all_radii, numbers_in, ring_between
from dtsym.topics.transforms.support import first_index_of


class DrivenWorking:
    """`outputs` answer the inputs that have a closed form. The others are `unspecified`, by row."""

    def __init__(self, problem: DrivenProblem, purpose: str) -> None:
        self.system: TransferModel = problem.system
        self.signals, self.unspecified = read_signals(problem.u, problem.index)
        sidedness = left_sided(self.system)
        if self.unspecified or not self.system.matrix.is_single or (sidedness and purpose == "steady state"):
            self.system.require_causal(purpose)
        self.field = field = Field(
            self.system.matrix, self.signals, numbers_in(sidedness.region) if sidedness else ()
        )
        self.matrix = self.system.matrix.over(field)
        self.is_early = self.is_cut = False  # whether the input's terms before index 0 are kept, or dropped
        if self.matrix.is_single and not self.unspecified and purpose != "steady state":
            self._place_input(problem)
        self.inputs = self.inputs_in(field)
        self.outputs = [
            [
                Sequence.sum(field, map(filtered, map(right_sided_twin, column), map(self.sparse, row)))
                for column in zip(*self.inputs, strict=True)
            ]
            for row in self.matrix.rows
        ]
        self.left: set[Roots] = set()  # the poles beyond the region of the output
        self.conditions: list[sp.Basic] = []
        if sidedness or not self.inputs[0][0].has_start:
            self._turn(problem.writer(field, problem.index), sidedness.region if sidedness else "causal")

    def _place_input(self, problem: DrivenProblem) -> None:
        """u(-k) and u(k + 2) start early on purpose, but u(3 - k) and "1 if k < 1" are pulses from 0."""
        x = self.signals[0][0].sequence(self.field)
        if SequenceOperand(source=problem.u[0], name="u", index=problem.index).reaches_back(x):
            latest = 0 if isinstance(problem.presentation.as_typed(problem.u[0]), Cases) else 1
            self.is_early = min(x.breaks, default=0) <= latest
            self.is_cut = not self.is_early

    def inputs_in(self, field: Field) -> Rows:
        return (
            [[self.signals[0][0].sequence(field)]] if self.is_early else input_sequences(self.signals, field)
        )

    def _turn(self, writer: Writer, region: Region) -> None:
        own = [roots for roots in self.matrix.denominator.factors if not roots.is_zero]
        sides = Sides(writer, region, own)
        if sides.split:
            raise UnsupportedError(
                "the region runs between the roots of one factor; find the output with inverse_z"
            )
        x = self.inputs[0][0]
        right = [*lasting_roots(x), *(roots for roots in own if roots not in sides.left)]
        self.left = sides.left | {mode.roots for mode in left_tail(x).modes}
        if (
            ring := ring_between(all_radii(writer, right), all_radii(writer, writer.ordered(self.left)))
        ) is None:
            raise InputError(
                "there is no response: the transforms of the input and the system share no region"
            )
        self.conditions = [*sides.conditions, *ring.conditions]
        terms = self.output_transform(self.matrix.rows[0], [grouped_transform(right_sided_twin(x))])
        self.right_sided = inverted(self.field, terms)
        self.outputs = [[turned(self.right_sided, self.left)]]

    @property
    def start(self) -> int:
        """0; or earlier, for an input that starts earlier or a system that is not causal."""
        return first_index_of([*self.outputs, *self.inputs])

    def sparse(self, entry: Rational) -> Rational:
        """In lowest terms, unless that fills in a long gap, as for the moving sum (1 - z^-N)/(1 - z^-1)."""
        lowest, hidden = entry.reduced(), self.matrix.hidden
        whole = lowest * Rational(hidden.polynomial, hidden)
        return whole if len(whole.pieces()) > len(lowest.pieces()) else lowest

    def impulse_responses(self, at: int) -> list[Sequence]:
        """Of each output, to the input `at`."""
        return [
            Sequence.sum(self.field, map(Rational.sequence, self.sparse(row[at]).pieces()))
            for row in self.matrix.rows
        ]

    def output_transform(self, row: list[Rational], column: Iterable[list[Rational]]) -> list[Rational]:
        """The terms of a row of H(z) times a column of U(z), whose entries are sums of terms too."""
        products = (
            term * piece
            for entry, terms in zip(row, column, strict=True)
            for piece in self.sparse(entry).pieces()
            for term in terms
        )
        return gathered(self.field, products)

    def iterated(self) -> Iterator[list[Element]]:
        """The outputs at each index, by the difference equation of each entry."""
        zero, columns = self.field.zero, list(zip(*self.inputs, strict=True))
        streams = [
            [list(map(_recurrence, row, column, repeat(self.start))) for column in columns]
            for row in self.matrix.rows
        ]
        while True:
            yield [sum(map(next, parts), zero) for row in streams for parts in row]


def satisfies_equations(matrix: TransferMatrix, outputs: Rows, inputs: Rows) -> bool:
    """Whether the sequences satisfy each output's difference equation, at every index."""
    for row, entries in zip(outputs, matrix.rows, strict=True):
        bottom = common_denominator(matrix.field, entries)
        operators = [bottom.polynomial, *(-entry.top_over(bottom) for entry in entries)]
        for output, column in zip(row, zip(*inputs, strict=True), strict=True):
            pairs = zip(operators, (output, *column), strict=True)
            terms = (
                signal.operated_on({n: p[n] for n in range(p.degree + 1) if p[n]}) for p, signal in pairs
            )
            if not Sequence.sum(matrix.field, terms).is_zero():
                return False
    return True


def _recurrence(entry: Rational, signal: Sequence, start: int) -> Iterator[Element]:
    bottom, outputs = entry.poles.polynomial, list[Element]()
    for k in count():
        lags = range(min(k, bottom.degree) + 1)
        reach = range(min(0, bottom.degree - entry.top.degree), lags.stop)
        driven = sum(
            (entry.top[bottom.degree - m] * signal.at(start + k - m) for m in reach), signal.field.zero
        )
        outputs.append(
            driven - sum((bottom[bottom.degree - m] * outputs[k - m] for m in lags[1:]), signal.field.zero)
        )
        yield outputs[-1]
