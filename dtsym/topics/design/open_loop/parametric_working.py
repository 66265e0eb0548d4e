"""A loop of the first or second order with parameters, whose landmarks have formulas.

Which landmarks it has depends on the parameters. They are those that it has at one typical point, and
every sign that led to them becomes a condition on the answer.
"""

from __future__ import annotations

from functools import cached_property
from itertools import product

import sympy as sp

from dtsym.algebra.domain import Element
from dtsym.algebra.elimination import resultant
from dtsym.algebra.field import Field
from dtsym.algebra.polynomial import Polynomial
from dtsym.errors import InputError, UnsupportedError
from dtsym.models.transfer_model import TransferModel
from dtsym.notation.polar import square_root
from dtsym.topics.design.open_loop.signs import SignChoices
from dtsym.topics.design.open_loop.working import Crossing, OpenLoop

_TYPICAL = [sp.Rational(n, 100) for n in (31, 73, 170, 11, 430, 2, 1900)]
_MOST_PARAMETERS = 3


class ParametricLoop(OpenLoop):
    """If it `is_closed`, the typical point is one at which the loop is stable under unity feedback."""

    def __init__(self, system: TransferModel, subject: str, is_closed: bool) -> None:
        super().__init__(system, subject)
        symbols, self.is_closed = sorted(parameters_of(system), key=str), is_closed
        self._advice = f"give {', '.join(map(str, symbols))} a value with --set (subs)"
        constants = sp.Tuple(*system.matrix)
        if sp.Symbol("x") in symbols:
            raise InputError(f"{subject} uses x for cos ω; call the parameter something else")
        if self.A.degree > 2 or len(symbols) > _MOST_PARAMETERS or constants.has(sp.cos, sp.sin, sp.tan):
            raise UnsupportedError(
                f"{subject} has a formula only up to order 2, with at most {_MOST_PARAMETERS} parameters "
                f"and none in a sinusoid; {self._advice}"
            )
        trials = [
            SignChoices(
                {s: v + sp.Rational(at, 100) for at, (s, v) in enumerate(zip(symbols, values, strict=True))}
            )
            for values in product(_TYPICAL, repeat=len(symbols))
        ]
        self.signs = self._stable_among(trials) if is_closed else trials[0]

    def _stable_among(self, trials: list[SignChoices]) -> SignChoices:
        field, closed, excess = self.field, (self.A + self.B).monic(), self.top_size - self.size
        jury = [closed(field.one), closed(-field.one) * (-1) ** closed.degree]
        tests = [field.expr(each) for each in (*jury, *[field.one - closed[0]] * (closed.degree == 2))]
        crossover, stable = field.expr(-excess(field.one) * excess(-field.one)), []
        for trial in trials:
            if all(trial.value(each) > 0 for each in tests):
                stable.append(trial)
                if trial.value(crossover) > 0:
                    stable.reverse()
                    break
        if not stable:
            raise InputError(f"the closed loop is unstable for typical positive parameters; {self._advice}")
        for each in tests:
            stable[0].of(each)
        return stable[0]

    def _sign(self, element: Element) -> int:
        return self.signs.of(self.field.expr(element))

    @cached_property
    def _real_at(self) -> Element | None:
        """The cosine, between -1 and 1, at which L is real."""
        line, one = self.imaginary, self.field.one
        return -line[0] / line[1] if line.degree == 1 and self._sign(line(one) * line(-one)) < 0 else None

    @cached_property
    def phase_crossings(self) -> list[Crossing]:
        field = self.field
        places = (x for x in (field.one, self._real_at, -field.one) if x is not None and self._ends(x))
        gains = ((-self.size(x) / self.real(x), x) for x in places)
        return [Crossing(field.expr(gain), field.expr(x)) for gain, x in gains if self._sign(gain) > 0]

    @cached_property
    def gain_crossings(self) -> list[Crossing]:
        """The squared magnitudes differ by at most a quadratic, which must cross 0 once or never."""
        field, excess = self.field, self.top_size - self.size
        low, high = self._sign(excess(field.one)), self._sign(excess(-field.one))
        if low * high > 0 and (excess.degree < 2 or self._sign(excess[2]) == -low):
            return []
        if low * high >= 0:
            raise UnsupportedError(f"the gain of this loop may be 1 at several frequencies; {self._advice}")
        x = self._roots(excess)[0 if excess.degree == 1 or low == self._sign(excess[2]) else 1]
        if self._real_at is None:
            phase = self._sign(self.imaginary(field.zero))
        else:  # The imaginary part changes sign once, above or below the crossover.
            phase = self._sign(self.imaginary[1]) * low * -self._sign(excess(self._real_at))
        cosine = self._ratio(-self.real % excess, self.top_size % excess, x)
        return [Crossing(sp.acos(cosine) * (-1 if phase > 0 else 1), x)]

    def _roots(self, polynomial: Polynomial) -> list[sp.Expr]:
        """From the largest down. They are known to be real."""
        field, monic = self.field, polynomial.monic()
        if monic.degree == 1:
            return [field.expr(-monic[0])]
        centre, reach = field.expr(-monic[1] / 2), square_root(field, monic[1] ** 2 / 4 - monic[0])
        reach *= self.signs.of(sp.Mul(*(f for f in sp.Mul.make_args(reach) if not _is_surd(f))))
        return [centre + reach, centre - reach]

    def _ratio(self, top: Polynomial, bottom: Polynomial, x: sp.Expr) -> sp.Expr:
        above, below = (self.field.polynomial_expr(each, x) for each in (top, bottom))
        wider = Field(above, below)
        return wider.expr(wider(above) / wider(below))

    @cached_property
    def breakaways(self) -> list[Crossing]:
        """A repeated pole or zero is stationary too, with the gain 0 or ∞."""
        A, B, f = self.A, self.B, self.stationary
        for factor, count in self.field.factor(A * B).items():
            f = f.without(factor.polynomial)[0] if count > 1 else f
        if f.degree < 1 or (f.degree == 2 and self._sign(f[1] ** 2 - 4 * f[0] * f[2]) <= 0):
            return []
        found = [Crossing(self._ratio(-A % f, B % f, z), z) for z in self._roots(f)]
        if len(found) == 1:
            return found if self.signs.of(found[0].value) > 0 else []
        for each in (A, B):  # A gain can change its sign only where the point meets a pole or a zero.
            self._sign(resultant(each, f))
        return [each for each in found if self.signs.value(each.value) > 0]


def _is_surd(factor: sp.Expr) -> bool:
    return bool(factor.is_Pow and not factor.exp.is_Integer)


def parameters_of(system: TransferModel) -> set[sp.Symbol]:
    return set(sp.Tuple(*system.matrix).free_symbols)
