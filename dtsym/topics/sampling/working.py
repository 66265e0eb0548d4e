"""e^(λt) for roots λ that have no simple formula: exactly, as sums over the roots, and in bounded error."""

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from itertools import combinations
from typing import TypeVar

import sympy as sp
from mpmath.libmp import prec_to_dps

from dtsym.algebra.domain import Element
from dtsym.algebra.field import Field
from dtsym.algebra.numerics import numeric_roots
from dtsym.algebra.poles import Poles
from dtsym.algebra.polynomial import Polynomial
from dtsym.algebra.precision import Numeric, horner, mp
from dtsym.algebra.roots import Roots
from dtsym.algebra.tower import numeric
from dtsym.errors import UnsupportedError
from dtsym.notation.choices import Notation
from dtsym.notation.names import Names
from dtsym.notation.root_forms import Named, root_form
from dtsym.topics.continuous.waveforms import Waveform
from dtsym.topics.sampling.problem import Discretisation

Posed = TypeVar("Posed", bound=Discretisation)

ROOT = sp.Dummy("lambda")
NEEDS_NUMBERS = (
    "the plant's poles have no simple formula, so further work needs numbers for the period, the dead time "
    "and the parameters that move those poles; only its poles and stability can do without the period"
)
_MOST_DECAY = 60  # powers of ten in one period. A faster mode keeps only the absolute bound on its error
_MOST_GROWTH = 300


def numbers_for(problem: Posed, roots: Poles) -> tuple[Posed, bool, bool]:
    """The problem with the choice recorded, whether e^(λT) has formulas, and whether it is bounded."""
    field, factors = roots.field, [each for each in roots.factors if not each.is_zero]
    forms = (root_form(field, each, Names(()), Notation()) for each in factors if each.degree > 2)
    has_formulas = not any(isinstance(form, Named) for form in forms)
    coefficients = (c for each in factors for c in each.polynomial.coefficients)
    if not (problem.T.is_number and problem.advance.is_number and all(map(field.is_number, coefficients))):
        return problem, has_formulas, False
    if not has_formulas or problem.numbers in ("bounded", "mixed"):
        return problem.in_bounded_numbers(), False, True
    is_costly = sum(each.degree for each in factors) >= max(4, len(factors) + 1)
    return replace(problem, numbers="costly") if is_costly else problem, True, False


def exact_constants(problem: Discretisation, roots: Poles) -> list[sp.Expr]:
    """What the field must hold for mixed numbers."""
    factors = roots.factors if problem.numbers == "mixed" else ()
    return [
        c for each in factors for t in (problem.T, problem.advance) for c in _exactly(roots.field, each, t)
    ]


def _exactly(field: Field, roots: Roots, time: sp.Expr) -> list[sp.Expr]:
    """The coefficients of e^(θt) as a polynomial in θ, for a linear or a real quadratic factor."""
    f = roots.polynomial
    if roots.degree == 1:
        return [sp.exp(sp.expand(field.expr(roots.root) * time))]
    if roots.degree > 2 or not all(map(field.is_real, f.coefficients)):
        return []
    centre, spread = field.expr(-f[1] / 2), f[1] * f[1] / 4 - f[0]
    even, odd = (sp.cosh, sp.sinh) if field.sign(spread) > 0 else (sp.cos, sp.sin)
    rate, growth = sp.sqrt(field.expr(spread * field.sign(spread))), sp.exp(sp.expand(centre * time))
    slope = growth * odd(rate * time) / rate
    return [slope, growth * even(rate * time) - centre * slope]


class PreciseRootSum(sp.RootSum):  # type: ignore[misc]
    """SymPy's own loses digits to cancellation, and leaves a real sum with an imaginary part."""

    def _eval_evalf(self, prec: int) -> sp.Expr:
        # SymPy asks at many low precisions, to learn signs.
        digits = prec_to_dps(prec)
        return self if self.poly.free_symbols else _added(self, 50 * (digits // 50 + 2)).evalf(digits)


@lru_cache(maxsize=512)
def _added(terms: PreciseRootSum, digits: int) -> sp.Expr:
    total = sp.Add(*(terms.fun(root).evalf(digits) for root in _approximate_roots(terms.poly, digits)))
    return sp.re(total) if total.is_number and not terms.has(sp.I, sp.log) else total


@lru_cache(maxsize=32)
def _approximate_roots(poly: sp.PurePoly, digits: int) -> list[sp.Expr]:
    field = Field(poly.all_coeffs())
    roots = numeric_roots(field, field.polynomial(map(field, poly.all_coeffs())), digits)
    return [sp.Float(root.real, digits) + sp.I * sp.Float(root.imag, digits) for root in roots]


def root_sum(field: Field, roots: Roots, term: sp.Expr) -> sp.Expr:
    """`term`, a formula in ROOT, summed over the roots."""
    if roots.degree == 1:
        return term.xreplace({ROOT: field.expr(roots.root)})
    # The public constructor would factor the polynomial again.
    return PreciseRootSum._new(
        sp.PurePoly(field.polynomial_expr(roots.polynomial, ROOT), ROOT), sp.Lambda(ROOT, term), False
    )


def over_roots(waveform: Waveform, image: sp.Expr) -> sp.Expr:
    """A linear operation on the waveform, which takes e^(λt) to `image`, and so te^(λt) to its derivative."""
    field, terms = waveform.field, []
    for mode in waveform.modes:
        roots, amplitude = mode.roots, mode.amplitude
        weights = (
            field.polynomial_expr(roots.coordinates(c), ROOT) for c in reversed(amplitude.coefficients)
        )
        top = sp.Add(*(weight * (image.diff(ROOT, n) if n else image) for n, weight in enumerate(weights)))
        terms.append(root_sum(field, roots, top / field.polynomial_expr(roots.polynomial.derivative(), ROOT)))
    return sp.Add(*terms)


def are_close(first: Iterable[sp.Expr], second: Iterable[sp.Expr]) -> bool:
    """Sums over the roots and bounded numbers are separate routes, which must agree."""
    pairs = ((numeric(a, 40), numeric(b, 40)) for a, b in zip(first, second, strict=True))
    return all(abs(a - b) <= abs(b) * 1e-20 + 1e-28 for a, b in pairs)


class BoundedExponentials:
    """Stands in for e^(θt) a polynomial in θ with rational coefficients, within 10^-places at every root.

    Nothing else is rounded, so G is still a function of A. What follows from that stays exact: the pole of
    an integrator, the DC gain, the ranks and the hidden modes. Undamped poles stay on the unit circle.
    """

    def __init__(self, problem: Discretisation, field: Field, factors: Iterable[Roots]) -> None:
        self.field, self._known = field, dict[tuple[Roots, sp.Expr], Element]()
        found = {roots: numeric_roots(field, roots.polynomial, 30) for roots in factors if not roots.is_zero}
        with mp.workdps(30):
            T = numeric(problem.T, 30)
            exponents = [root * T for each in found.values() for root in each]
            damped = [root * T for roots, each in found.items() if not _is_even(roots) for root in each]
            gaps = [a - b for a, b in combinations([mp.zero, *exponents], 2)]
            turns = [gap / (2j * mp.pi) for gap in gaps if abs(gap) > 1]
            if any(abs(turn - mp.nint(turn.real)) < 1e-20 for turn in turns) or any(
                abs(x.real) < 1e-20 * abs(x) for x in damped
            ):
                raise UnsupportedError(
                    f"with the period {problem.T}, poles seem to meet or to lie on the unit circle, which "
                    "cannot be proved for roots with no simple formula; choose another period or 'tustin'"
                )
            growth, decay = (max(0, *(sign * x.real / mp.ln10 for x in exponents)) for sign in (1, -1))
            if growth > _MOST_GROWTH:
                raise UnsupportedError(f"the plant grows by over 10^{_MOST_GROWTH} in one period; shorten it")
            # Cancellation takes digits from a short period, from close poles and from fast ones.
            smallest = min(1, *map(abs, gaps), *(abs(x.real) for x in damped))
            lost = 2 * growth + min(decay, _MOST_DECAY) - (len(exponents) + 2) * mp.log10(smallest)
        self._places, self._is_mixed = problem.places + int(lost) + 2, problem.numbers == "mixed"
        if self._is_mixed:  # So that two plants with a factor in common round it alike.
            self._places += -self._places % 60
        self._working = 2 * self._places
        self._roots = {roots: numeric_roots(field, roots.polynomial, self._working) for roots in found}

    def at(self, roots: Roots, time: sp.Expr) -> Element:
        if roots.is_zero or time == 0:
            return roots.domain.one
        if self._is_mixed and (exact := _exactly(self.field, roots, time)):
            return roots.evaluate(self.field.polynomial(map(self.field, exact)))
        if (roots, time) not in self._known:
            with mp.workdps(self._working):
                exponents = [root * numeric(time, self._working) for root in self._roots[roots]]
                if _is_even(roots):  # An odd w makes the values at θ and -θ exact reciprocals.
                    w = self._fitted(roots, [mp.tanh(x / 2) for x in exponents])
                    self._known[roots, time] = (1 + w) / (1 - w)
                else:
                    self._known[roots, time] = self._fitted(roots, [mp.exp(x) for x in exponents])
        return self._known[roots, time]

    def _fitted(self, roots: Roots, values: list[Numeric]) -> Element:
        """The polynomial in θ that takes these values at the roots, with its coefficients rounded."""
        points, field = self._roots[roots], self.field
        radius = max(map(abs, points))
        powers = mp.matrix([[(x / radius) ** n for n in range(roots.degree)] for x in points])
        coefficients: list[Element] = []
        for n, c in enumerate(mp.lu_solve(powers, values)):
            scale = 10 ** max(0, self._places + 2 + int(mp.ceil(n * mp.log10(radius))))
            real, imaginary = (int(mp.nint(part(c) / radius**n * scale)) for part in (mp.re, mp.im))
            coefficients.insert(0, field((real + imaginary * sp.I) / sp.Integer(scale)))
        rounded = [field.approximate(c, self._working) if c else 0 for c in coefficients]
        errors = (abs(horner(rounded, x) - value) for x, value in zip(points, values, strict=True))
        if max(errors) * 10**self._places > 1:
            raise UnsupportedError("the plant's poles lie too close together to be sampled accurately")
        return roots.evaluate(field.polynomial(coefficients))

    def value(
        self, waveform: Waveform, period: sp.Expr, count: int = 1, later: sp.Expr = sp.S.Zero
    ) -> Element:
        """At the time count · period + later."""
        time, total = self.field(period) * count + self.field(later), self.field.zero
        for mode in waveform.modes:
            roots = mode.roots
            exponential = self.at(roots, period) ** count * self.at(roots, later)
            total += roots.total(mode.amplitude(roots.embed(time)) * exponential)
        return total

    def image(self, roots: Roots, period: sp.Expr) -> Polynomial:
        """The monic polynomial whose roots are the e^(θT)."""
        value = self.at(roots, period)
        return value.characteristic() if roots.degree > 1 else self.field.root(value).polynomial


def _is_even(roots: Roots) -> bool:
    return not any(roots.polynomial[n] for n in range(1, roots.degree + 1, 2))
