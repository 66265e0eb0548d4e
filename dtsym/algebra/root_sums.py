"""Reads a sum over the roots of a polynomial as modes, working with one root θ of each factor."""

from collections.abc import Callable
from functools import cache, reduce
from typing import NamedTuple

import sympy as sp

from dtsym.algebra.domain import Element
from dtsym.algebra.field import Field
from dtsym.algebra.polynomial import Polynomial
from dtsym.algebra.quoting import quoted
from dtsym.algebra.roots import Roots
from dtsym.algebra.sequence import Mode, Sequence
from dtsym.algebra.windows import whole_offset
from dtsym.errors import NoClosedFormError
from dtsym.limits import require_within


class _AtRoot(NamedTuple):
    """top(k)/bottom, over K(θ). The bottom is kept apart, since its inverse is costly."""

    top: Polynomial
    bottom: Element

    def plus(self, other: "_AtRoot") -> "_AtRoot":
        if self.bottom == other.bottom:
            return _AtRoot(self.top + other.top, self.bottom)
        top = self.top.scaled(other.bottom) + other.top.scaled(self.bottom)
        return _AtRoot(top, self.bottom * other.bottom)

    def times(self, other: "_AtRoot") -> "_AtRoot":
        return _AtRoot(self.top * other.top, self.bottom * other.bottom)


class RootSums:
    """Sums of top(λ, k)/bottom(λ)·λ^k, with `root` for λ. `needs` is told each constant."""

    def __init__(self, root: sp.Symbol, index: sp.Symbol, needs: Callable[..., object]) -> None:
        self._root, self._index, self._needs = root, index, needs
        self._power_count, self._value = cache(self._count), cache(self._evaluated)

    def read(self, term: sp.RootSum) -> Callable[[Field], Sequence]:
        body, modulus = self._unscaled(term.fun.expr, term.poly.all_coeffs())
        if self._power_count(body) != 1:
            raise outside(term, self._index)
        self._needs(*modulus)

        def build(field: Field) -> Sequence:
            modes = []
            for roots, count in field.factor(field.polynomial(map(field, modulus))).items():
                if roots.is_zero:
                    raise outside(term, self._index)
                top, bottom = self._value(body, field, roots)
                modes.append(Mode(roots, top.scaled(_ratio(roots, bottom) * count)))
            return Sequence(field, modes)

        return build

    def _unscaled(self, body: sp.Expr, modulus: list[sp.Expr]) -> tuple[sp.Expr, list[sp.Expr]]:
        """SymPy takes a whole factor out of the roots whenever it rebuilds the sum, and leaves (3λ)^k."""
        for factor in sp.Mul.make_args(body):
            if factor.is_Pow and factor.base.is_Mul and factor.exp.has_free(self._index):
                scale, rest = factor.base.as_coeff_Mul(rational=True)
                if rest == self._root:
                    return body.xreplace({rest: rest / scale}), [c * scale**n for n, c in enumerate(modulus)]
        return body, modulus

    def _count(self, part: sp.Expr) -> int | None:
        """How many factors λ^k it has; or None, if the rest is no quotient of the right kind."""
        root, k = self._root, self._index
        if part in (root, k):
            return 0
        if not part.has_free(root, k):
            self._needs(part)
            return 0
        if part.is_Add or part.is_Mul:
            counts = [count for each in part.args if (count := self._power_count(each)) is not None]
            if len(counts) < len(part.args) or (part.is_Add and len(set(counts)) > 1):
                return None
            return counts[0] if part.is_Add else sum(counts)
        if part.is_Pow and part.base == root and part.exp.has_free(k):
            whole_offset(part.exp, k)
            return 1
        if not (part.is_Pow and part.exp.is_Integer) or (count := self._power_count(part.base)) is None:
            return None
        if part.base != root:
            require_within("degree", abs(part.exp), "the power of a signal")
        return count * int(part.exp)

    def _evaluated(self, part: sp.Expr, field: Field, roots: Roots) -> _AtRoot:
        """Without its factors λ^k."""
        root, k, domain = self._root, self._index, roots.domain

        def whole(*coefficients: Element) -> _AtRoot:
            return _AtRoot(Polynomial(coefficients, domain), domain.one)

        if part in (root, k):
            return whole(roots.root) if part == root else whole(domain.one, domain.zero)
        if not part.has_free(root, k):
            return whole(roots.embed(field(part)))
        if part.is_Add or part.is_Mul:
            values = (self._value(each, field, roots) for each in part.args)
            return reduce(_AtRoot.plus if part.is_Add else _AtRoot.times, values)
        if part.base == root:
            return whole(roots.power(int(part.exp) if part.exp.is_Integer else whole_offset(part.exp, k)))
        base = self._value(part.base, field, roots)
        if part.exp < 0:
            if base.top.degree != 0:  # It is zero, or it holds k.
                raise outside(part, k)
            base = _AtRoot(Polynomial([base.bottom], domain), base.top.leading)
        return reduce(_AtRoot.times, [base] * abs(int(part.exp)))


def outside(term: sp.Expr, index: sp.Symbol) -> NoClosedFormError:
    return NoClosedFormError(
        f"{quoted(term)} is not built from polynomials, powers, sinusoids, steps and impulses in {index}"
    )


def _ratio(roots: Roots, divisor: Element) -> Element:
    """f'(θ)/divisor. The divisor is usually a multiple of f'(θ), whose inverse is costly."""
    slope, given = roots.coordinates(roots.slope), roots.coordinates(divisor)
    if slope.monic() == given.monic():
        return roots.embed(slope.leading / given.leading)
    return roots.slope / divisor
