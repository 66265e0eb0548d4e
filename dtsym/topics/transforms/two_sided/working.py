"""Each sequence is cut into a left and a right side, and the sides are convolved in pairs."""

from typing import NamedTuple

import sympy as sp

from dtsym.algebra.domain import Element
from dtsym.algebra.field import Field
from dtsym.algebra.polynomial import Polynomial
from dtsym.algebra.products import multiplied
from dtsym.algebra.rational import total
from dtsym.algebra.sequence import Sequence, particular_mode
from dtsym.algebra.transform import convolved, transform_terms
from dtsym.errors import InputError
from dtsym.notation.writer import Writer
from dtsym.topics.transforms.both_sides import left_tail, mirrored, right_tail, sum_over_all, with_one_cut
from dtsym.topics.transforms.convolution.problem import ConvolutionProblem
from dtsym.topics.transforms.regions import radii_of, ring_between


class Side(NamedTuple):
    """The terms before `edge`, or those from it on. A formula with no break `is_whole`."""

    terms: Sequence
    edge: int
    is_left: bool
    is_whole: bool = False


class TwoSidedWorking:
    """`pairs` holds a side of each factor, with their convolution. `entry` is the sum of those."""

    def __init__(self, problem: ConvolutionProblem) -> None:
        operands = problem.operands
        self.field = field = Field(operands)
        self.writer = writer = problem.writer(field, problem.first.index)
        given = [each.rows(field)[0][0] for each in operands]
        is_whole = [
            problem.two_sided or x.has_start or each.reaches_back(x)
            for each, x in zip(operands, given, strict=True)
        ]
        self.made_causal = tuple(each for each, whole in zip(operands, is_whole, strict=True) if not whole)
        self.factors = f, g = [
            x if whole else x.switched_on(0) for x, whole in zip(given, is_whole, strict=True)
        ]
        tails = [(left_tail(x), right_tail(x)) for x in self.factors]
        self.conditions = convergence_conditions(writer, [each.name for each in operands], tails)
        self.pairs = convolved_sides(f, g)
        self.entry = with_one_cut(Sequence.sum(field, (each for _, _, each in self.pairs)))

    def products(self, n: int) -> Sequence:
        """m ↦ f(m)·g(n - m)."""
        return multiplied(self.factors[0], mirrored(self.factors[1]).shifted(-n))

    def direct_sum(self, n: int) -> Element:
        return sum_over_all(self.products(n))


def convergence_conditions(
    writer: Writer, names: list[str], tails: list[tuple[Sequence, Sequence]]
) -> list[sp.Basic]:
    """`tails` holds the left and the right one of each factor. Raises if the sum diverges."""
    conditions = []
    for one, other in ((0, 1), (1, 0)):
        inner, outer = (
            [radius for mode in tail.modes for radius in radii_of(writer, mode.roots)]
            for tail in (tails[one][1], tails[other][0])
        )
        if (ring := ring_between(inner, outer)) is None:
            raise InputError(
                f"the convolution sum diverges: the right side of {names[one]} times the left side of "
                f"{names[other]} does not die away"
            )
        conditions += ring.conditions
    return conditions


def convolved_sides(f: Sequence, g: Sequence) -> list[tuple[Side, Side, Sequence]]:
    return [(a, b, with_one_cut(_of_sides(a, b))) for a in _sides(f) for b in _sides(g)]


def _sides(sequence: Sequence) -> list[Side]:
    if not sequence.breaks:
        return [Side(sequence, 0, True, is_whole=True)] if sequence.modes else []
    edge = sequence.breaks[0]
    right = sequence.switched_on(edge)
    sides = Side(sequence - right, edge, True), Side(right, edge, False)
    return [side for side in sides if not side.terms.is_zero()]


def _of_sides(a: Side, b: Side) -> Sequence:
    if a.is_whole or b.is_whole:
        endless, kernel = (a.terms, b) if a.is_whole else (b.terms, a)
        if kernel.is_left:
            return mirrored(_through(mirrored(kernel.terms), mirrored(endless)))
        return _through(kernel.terms, endless)
    if a.is_left and b.is_left:
        return mirrored(convolved(mirrored(a.terms), mirrored(b.terms)))
    if not (a.is_left or b.is_left):
        return convolved(a.terms, b.terms)
    left, right = (a.terms, b.terms) if a.is_left else (b.terms, a.terms)
    endless = left_tail(left)
    return _through(right, endless) + convolved(right, left - endless)


def _through(kernel: Sequence, endless: Sequence) -> Sequence:
    """Modes that have always been there come out as the particular solution of the kernel's equation."""

    def operator(polynomial: Polynomial) -> dict[int, Element]:
        return {n: polynomial[n] for n in range(polynomial.degree + 1) if polynomial[n]}

    transfer = total(kernel.field, transform_terms(kernel)).reduced()
    forcing = endless.operated_on(operator(transfer.top)).shifted(-transfer.delay)
    bottom = operator(transfer.poles.polynomial)
    return Sequence(kernel.field, [particular_mode(bottom, mode) for mode in forcing.modes])
