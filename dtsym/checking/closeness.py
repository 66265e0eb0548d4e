"""Whether a rounded copy of a formula has the values of the exact one, in floating point.

It is far quicker than pairing off coefficients, but it is no proof, and serves only beside an exact answer.
"""

import cmath
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache, reduce
from random import Random
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.algebra.precision import mp, polynomial_roots
from dtsym.checking.equality import with_roots_as_numbers

NOISE = 1e-11
NO_ESTIMATE = (ArithmeticError, TypeError, ValueError, mp.NoConvergence)
_MOST_TERMS = 1000
_WAVES: dict[Any, Callable[[complex], complex]] = {sp.cos: cmath.cos, sp.sin: cmath.sin}


class Estimate(NamedTuple):
    value: complex
    error: float = 0.0

    def times(self, other: "Estimate") -> "Estimate":
        error = abs(self.value) * other.error + self.error * (abs(other.value) + other.error)
        return Estimate(self.value * other.value, error)

    def raised(self, power: "Estimate") -> "Estimate":
        if not self.value:
            return Estimate(self.value**power.value.real, self.error)
        value = self.value**power.value
        drift = abs(power.value) * self.error / abs(self.value) + abs(cmath.log(self.value)) * power.error
        return Estimate(value, abs(value) * (drift + NOISE))

    def meets(self, other: "Estimate") -> bool:
        return abs(self.value - other.value) <= self.error + other.error + NOISE * abs(self.value)


def total(terms: Iterable[Estimate]) -> Estimate:
    value, error = 0j, 0.0
    for term in terms:
        value, error = value + term.value, error + term.error + NOISE * abs(term.value)
    return Estimate(value, error)


class Estimator:
    """Values at one point, each part worked out once. A fraction may be off by `share` of its size."""

    def __init__(self, point: Mapping[sp.Expr, Any], share: float = NOISE) -> None:
        self.point, self.share = point, share
        self._known = {name: Estimate(complex(value)) for name, value in point.items()}

    @classmethod
    def rounded(cls, point: Mapping[sp.Expr, Any], digits: int) -> "Estimator":
        """A whole unit in the last digit is allowed, since two decimals may have merged."""
        return cls(point, 10.0 ** (1 - digits))

    def __call__(self, formula: sp.Expr) -> Estimate:
        if (known := self._known.get(formula)) is None:
            known = self._known[formula] = self._estimate(formula)
        return known

    def where(self, letter: sp.Expr, value: complex) -> "Estimator":
        return Estimator({**self.point, letter: value}, self.share)

    def at_roots(self, roots: sp.RootSum) -> list["Estimator"]:
        coefficients = tuple(self(each).value for each in roots.poly.all_coeffs())
        return [self.where(roots.fun.variables[0], root) for root in _roots(coefficients)]

    def chosen(self, cases: sp.Piecewise) -> sp.Expr:
        plain = {name: _plain(complex(value)) for name, value in self.point.items()}
        return next((value for value, condition in cases.args if condition.xreplace(plain)), sp.S.Zero)

    def is_switched_off(self, product: sp.Expr) -> bool:
        """Its other factors may then have no value."""
        return any(
            isinstance(f, sp.Heaviside | sp.KroneckerDelta) and not self(f).value for f in product.args
        )

    def _estimate(self, formula: sp.Expr) -> Estimate:
        if formula.is_Rational:
            size = abs(value := formula.p / formula.q)
            return Estimate(
                complex(value), 0 if formula.q == 1 and size * self.share < 1 else size * self.share
            )
        if formula.is_Add:
            return total(map(self, formula.args))
        if formula.is_Mul:
            return (
                Estimate(0)
                if self.is_switched_off(formula)
                else reduce(Estimate.times, map(self, formula.args))
            )
        if formula.is_Pow:
            return self(formula.base).raised(self(formula.exp))
        if formula.is_Atom or isinstance(formula, sp.CRootOf):
            value = complex(with_roots_as_numbers(formula, 20))
            return Estimate(value, abs(value) * NOISE)
        if isinstance(formula, sp.RootSum):
            return total(each(formula.fun.expr) for each in self.at_roots(formula))
        if isinstance(formula, sp.Sum) and len(formula.limits) == 1:
            ((counter, *ends),) = formula.limits
            low, high = (round(self(end).value.real) for end in ends)
            counts = range(low, min(high + 1, low + _MOST_TERMS))
            return total(self.where(counter, n)(formula.function) for n in counts)
        if isinstance(formula, sp.Piecewise):
            return self(self.chosen(formula))
        return _applied(formula, [self(part) for part in formula.args])


def _applied(call: sp.Expr, parts: list[Estimate]) -> Estimate:
    if isinstance(call, sp.exp):
        return Estimate(cmath.e).raised(*parts)
    if call.func in _WAVES:
        return Estimate(_WAVES[call.func](parts[0].value), parts[0].error + NOISE)
    numbers = [_plain(part.value) for part in parts]
    if isinstance(call, AppliedUndef):
        return Estimate(Random(f"{call.name}{numbers}").random())
    if isinstance(call, sp.DiracDelta):
        return Estimate(Random(str(round(parts[0].value.real, 3))).random())
    return Estimate(complex(call.func(*numbers)), sum(part.error for part in parts))


@lru_cache(maxsize=64)
def _roots(coefficients: tuple[complex, ...]) -> list[complex]:
    with mp.workdps(17):
        return [complex(root) for root in polynomial_roots([*coefficients], 200, extraprec=60)]


def _plain(value: complex) -> sp.Expr:
    is_whole = abs(value - round(value.real)) < 1e-9
    return sp.Integer(round(value.real)) if is_whole else sp.Float(value.real) + sp.I * sp.Float(value.imag)


def are_close(exact: sp.Expr, rounded: sp.Expr, points: Iterable[Mapping[sp.Expr, Any]], digits: int) -> bool:
    """A term that is lost in the others' allowance at every point has not been tested, so it fails."""
    unseen = _terms_of(rounded)
    try:
        for point in points:
            estimate = Estimator.rounded(point, digits)
            true, given = Estimator(point)(exact), estimate(rounded)
            if not true.meets(given):
                return False
            allowed = true.error + given.error + NOISE * abs(true.value)
            unseen = [term for term in unseen if abs(estimate(term).value) <= 2 * allowed]
    except NO_ESTIMATE:
        return False
    return not unseen


def _terms_of(formula: sp.Expr) -> list[sp.Expr]:
    """With a factor such as a step taken inside the bracket."""
    if formula.is_Add:
        return [term for each in formula.args for term in _terms_of(each)]
    sums = [factor for factor in sp.Mul.make_args(formula) if factor.is_Add and factor.free_symbols]
    if len(sums) != 1:
        return [formula] if formula != 0 else []
    rest = [factor for factor in formula.args if factor is not sums[0]]
    return [sp.Mul(*rest, term, evaluate=False) for term in _terms_of(sums[0])]
