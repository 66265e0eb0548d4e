"""The table's functions that are not rational, as series in 1/z: exponentials, logarithms and binomials."""

from dataclasses import dataclass

import sympy as sp

from dtsym.algebra.poles import Poles
from dtsym.algebra.polynomial import Polynomial
from dtsym.algebra.rational import total
from dtsym.algebra.rational_expression import NotRationalError, RationalExpression
from dtsym.algebra.roots import Roots
from dtsym.algebra.sequence import Mode, Sequence
from dtsym.algebra.windows import linear_parts
from dtsym.errors import InputError, UnsupportedError
from dtsym.limits import require_within
from dtsym.notation.nodes import Math, over, power, times
from dtsym.notation.writer import Writer
from dtsym.topics.transforms.problem import Z, shown

_EXPONENTIALS = (sp.exp, sp.cos, sp.sin, sp.cosh, sp.sinh)


@dataclass(frozen=True)
class KnownSeries:
    """`function` is the sum of term(k)·z^-k from k = `first`, plus `constant`."""

    function: sp.Expr
    term: Math
    name: str
    first: int = 0
    constant: sp.Expr = sp.S.Zero
    singular: tuple[Roots, ...] = ()
    powers: Sequence | None = None  # k·term(k), for a logarithm


class SeriesTable:
    """`insides` holds the rational arguments of the functions. One that is not found raises `refusal`."""

    def __init__(
        self, writer: Writer, insides: dict[sp.Expr, RationalExpression], refusal: NotRationalError
    ) -> None:
        self._writer, self._insides, self._refusal = writer, insides, refusal

    def series_of(self, function: sp.Expr) -> KnownSeries:
        if isinstance(function, sp.log) and function.args[0] in self._insides:
            return self._logarithm(function)
        if not isinstance(function, _EXPONENTIALS):
            return self._binomial(function)
        k, w = self._writer.index, sp.Dummy()
        if (parts := linear_parts(sp.expand(function.args[0].xreplace({Z: 1 / w})), w)) is None:
            raise self._refusal
        ratio, phase = parts
        derivatives = {
            sp.exp: sp.exp(phase),
            sp.cos: sp.cos(phase + sp.pi * k / 2),
            sp.sin: sp.sin(phase + sp.pi * k / 2),
            sp.cosh: (sp.exp(phase) + (-1) ** k * sp.exp(-phase)) / 2,
            sp.sinh: (sp.exp(phase) - (-1) ** k * sp.exp(-phase)) / 2,
        }
        term = over(times(power(ratio, k), derivatives[function.func]), sp.factorial(k))
        return KnownSeries(function, term, "Taylor series")

    def _factors(self, inside: sp.Expr) -> tuple[sp.Expr, int, dict[Roots, int]]:
        """c, d and the orders n, for inside = c·z^-d·∏(1 - θ/z)^n."""
        field = self._writer.field
        term = total(field, self._insides[inside].terms(field)).reduced()
        if not term.top:
            raise InputError(f"F is not defined, since {shown(inside)} is zero")
        require_within("degree", term.top.degree, f"the degree of {shown(inside)}")
        orders = Poles.of(field, term.top).factors | {roots: -n for roots, n in term.poles.factors.items()}
        return field.expr(term.top.leading), term.onset, orders

    def _logarithm(self, function: sp.log) -> KnownSeries:
        gain, delay, orders = self._factors(function.args[0])
        if delay:
            raise UnsupportedError(
                f"{shown(function)} has no series in 1/z; a logarithm must hold a ratio such as z/(z - 1)"
            )
        modes = [Mode(roots, Polynomial([roots.slope * -n], roots.domain)) for roots, n in orders.items()]
        powers = Sequence(self._writer.field, modes)
        term = over(self._writer.as_it_stands(powers), self._writer.index)
        return KnownSeries(function, term, "series of the logarithm", 1, sp.log(gain), tuple(orders), powers)

    def _binomial(self, function: sp.Expr) -> KnownSeries:
        k, scale, delay = self._writer.index, sp.S.One, sp.S.Zero
        exponents: dict[Roots, sp.Expr] = {}
        for factor in sp.Mul.make_args(function):
            base, exponent = factor.as_base_exp()
            if exponent.has(Z) or base not in self._insides:
                raise self._refusal
            gain, lag, orders = self._factors(base)
            if not gain.is_positive:
                raise self._refusal
            scale, delay = scale * gain**exponent, delay + lag * exponent
            for roots, order in orders.items():
                exponents[roots] = exponents.get(roots, 0) + order * exponent
        if len(exponents) != 1 or next(iter(exponents)).degree > 1:
            raise self._refusal
        ((roots, exponent),) = exponents.items()
        ratio, first = self._writer.field.expr(roots.root), sp.expand(delay + exponent)
        if (delay := sp.expand(delay)).is_Integer and delay >= 0:
            time, first = k - delay, delay
            falls = exponent.could_extract_minus_sign()
            weight = sp.binomial(time - exponent - 1 if falls else exponent, time)
            term = times(scale, weight, power(ratio if falls else -ratio, time))
            if (steps := -exponent - sp.S.Half) in (-1, 0, 1) and (ratio / 4).as_coeff_Mul()[0].is_Integer:
                weight = sp.factor(sp.rf(time + sp.S.Half, steps) / sp.rf(sp.S.Half, steps))
                term = scale * weight * sp.binomial(2 * time, time) * (ratio / 4) ** time
        elif first.is_Integer and first >= 0 and not delay.is_number:
            # z^-first/(z - p)^m, for a whole m.
            first += 1
            term = times(scale, sp.binomial(k - first, -exponent - 1), power(ratio, k - delay))
        else:
            raise self._refusal
        is_polynomial = exponent.is_Integer and exponent >= 0
        return KnownSeries(
            function, term, "binomial series", int(first), singular=() if is_polynomial else (roots,)
        )
