"""A function of z as known series, each times powers of z, plus a rational function."""

import sympy as sp

from dtsym.algebra.domain import Element
from dtsym.algebra.field import Field
from dtsym.algebra.rational_expression import NotRationalError, RationalExpression
from dtsym.errors import UnsupportedError
from dtsym.limits import require_within
from dtsym.topics.transforms.expansions import inverted
from dtsym.topics.transforms.inverse.known_series import KnownSeries, SeriesTable
from dtsym.topics.transforms.inverse.problem import InverseProblem
from dtsym.topics.transforms.problem import Z, shown
from dtsym.topics.transforms.regions import Sides, numbers_in


class SeriesWorking:
    """Each of the `parts` is a series, with its weight at each delay. `closed` is the inverse of `rational`.

    The table gives its general terms as formulas, so the `writer` is made here.
    """

    def __init__(self, problem: InverseProblem, refusal: NotRationalError) -> None:
        operand, region = problem.operand, problem.region
        if operand.value.is_Matrix:
            raise refusal
        by_function = _by_function(operand.value)
        self.rational = RationalExpression(by_function.pop(sp.S.One, sp.S.Zero), Z, "F")
        weights = {function: RationalExpression(weight, Z, "F") for function, weight in by_function.items()}
        insides = {
            f.args[0]: RationalExpression(f.args[0], Z, "F")
            for function in by_function
            for f in sp.Mul.make_args(function)
            if f.args and f.args[0].has(Z) and f.args[0].is_rational_function(Z)
        }
        field = Field(self.rational, weights.values(), insides.values(), numbers_in(region))
        self.writer = problem.writer(field, operand.index)
        table = SeriesTable(self.writer, insides, refusal)
        self.closed = inverted(field, self.rational.terms(field))
        self.parts: list[tuple[KnownSeries, dict[int, Element]]] = []
        for function, weight in weights.items():
            shifts = inverted(field, weight.terms(field))
            if shifts.modes:
                raise UnsupportedError(
                    f"the table has {shown(function)} times powers of z, "
                    f"but not times {shown(weight.expression)}"
                )
            self.parts.append((table.series_of(function), shifts.impulses))
        poles = [mode.roots for mode in self.closed.eventual_modes]
        poles += [roots for series, _ in self.parts for roots in series.singular]
        self.sides = Sides(self.writer, region, poles)
        self.earliest = min([0, *self.closed.breaks, *(at for _, shifts in self.parts for at in shifts)])
        require_within("order", -self.earliest, "the power of z")
        is_causal = all(sp.expand(self.term(n)) == 0 for n in range(self.earliest, 0))
        self.start = 0 if is_causal and region == "causal" else None

    def term(self, n: int) -> sp.Expr:
        """The term at index n, in symbols that carry no assumptions."""
        field = self.writer.field
        values = [field.expr(self.closed.at(n))]
        for series, shifts in self.parts:
            for delay, weight in shifts.items():
                time, value = n - delay, series.constant if n == delay else 0
                if time >= series.first and series.powers is not None:
                    value = field.expr(series.powers.at(time)) / time
                elif time >= series.first:
                    value = self.writer.value(series.term).xreplace({self.writer.index: sp.Integer(time)})
                values.append(field.expr(weight) * value)
        return sp.Add(*values)


def _by_function(function: sp.Expr) -> dict[sp.Expr, sp.Expr]:
    """The rational weight of each part that is not rational; 1 stands for the rational rest."""
    weights: dict[sp.Expr, sp.Expr] = {}
    pending = list(sp.Add.make_args(function))
    while pending:
        factors = sp.Mul.make_args(pending.pop(0))
        odd = [factor for factor in factors if not factor.is_rational_function(Z)]
        weight = sp.Mul(*(factor for factor in factors if factor not in odd))
        if len(odd) == 1 and odd[0].is_Add:
            pending += [weight * part for part in odd[0].args]
        else:
            weights[sp.Mul(*odd)] = weights.get(sp.Mul(*odd), sp.S.Zero) + weight
    return weights
