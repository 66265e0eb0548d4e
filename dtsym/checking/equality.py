"""Whether a constant is zero: a proof in a field, or a value at parameters that the problem allows."""

from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from functools import cache, lru_cache, reduce
from itertools import islice, product
from random import Random
from typing import Any

import sympy as sp
from sympy.core.evalf import PrecisionExhausted

from dtsym.algebra.field import Field
from dtsym.algebra.tower import parameters, quick_to_evaluate
from dtsym.errors import DtsymError

_POINTS = 3
_ATTEMPTS = 200
_PRECISIONS = ((20, 500), (40, 700))  # digits wanted, and the most to work with
_LARGE = 1000
_FAR = (sp.Rational(1, 300), 30)
_MOST_TIDIED = 300  # operations
_MOST_NAMED_ROOTS = 12


class SampleValues:
    """Values for the parameters that meet the result's conditions.

    They lie between 0 and 1 where they may, since an answer such as |a| often takes that for granted.
    `whole` symbols count terms, and `large` ones lie in every one-sided region of convergence.
    """

    def __init__(
        self,
        conditions: Callable[[], list[sp.Basic]] = list,
        whole: Collection[sp.Symbol] = (),
        large: Collection[sp.Symbol] = (),
    ) -> None:
        self._conditions, self._whole, self._large = conditions, whole, large
        self._stated: list[sp.Basic] = []

    def restrict(self, condition: sp.Basic) -> None:
        """From now on, also meet a condition that the answer states."""
        self._stated.append(condition)

    def is_zero(self, constant: sp.Expr) -> bool | None:
        """True for a proof, False for a witness, and None for neither."""
        if constant.is_Rational:
            return bool(constant == 0)
        if constant.has(sp.CRootOf) and self.is_nonzero(constant):  # far quicker than a failed proof
            return False
        if is_provably_zero(constant):
            return True
        return False if self.is_nonzero(constant) else None

    def is_nonzero(self, constant: sp.Expr) -> bool:
        if constant.is_Rational:
            return bool(constant != 0)
        return any(_is_clear_of_zero(constant.xreplace(point)) for point in self.points(constant))

    def points(self, constant: sp.Basic) -> Iterator[dict[sp.Expr, sp.Expr]]:
        if not parameters(constant):
            return iter([{}])
        conditions = [*self._conditions(), *self._stated]
        names = sorted(parameters(sp.Tuple(constant, *conditions)), key=str)
        tried = ({name: self._value(name, attempt) for name in names} for attempt in range(_ATTEMPTS))
        return islice((point for point in tried if all(_holds(c, point) for c in conditions)), _POINTS)

    def far_points(self, constant: sp.Basic) -> Iterator[dict[sp.Expr, sp.Expr]]:
        """Very small and very large values, at which the lowest and the highest powers stand out."""
        for point in islice(self.points(constant), bool(parameters(constant))):
            free = [name for name in point if name not in self._whole]
            for names, scale in product([free, *([name] for name in free if len(free) > 1)], _FAR):
                far = point | {name: point[name] * scale for name in names}
                if all(_holds(condition, far) for condition in (*self._conditions(), *self._stated)):
                    yield far

    def _value(self, name: sp.Expr, attempt: int) -> sp.Expr:
        random = Random(f"{name} {attempt}")
        if name in self._whole:
            return sp.Integer(2 * random.randrange(1, 6) + attempt % 2)
        scales = [1] if attempt < 10 else [1, 4, 16] if attempt < 100 else [1, 4, 16, -1, -4]
        scale = _LARGE if name in self._large else random.choice(scales)
        return sp.Rational(random.randrange(1000, 9000), 10007) * scale


def _holds(condition: sp.Basic, point: dict[sp.Expr, sp.Expr]) -> bool:
    try:
        return bool(condition.xreplace(point) == sp.true)
    except TypeError:  # an inequality between complex numbers
        return False


def _is_clear_of_zero(number: sp.Expr) -> bool:
    """Rounding noise changes with the precision, and a true value does not."""
    if number.is_Rational:
        return bool(number != 0)
    if number.has(sp.Sum, sp.Product, sp.Integral):
        return False
    if number.has(sp.CRootOf):
        return _is_plainly_large(number)
    number = quick_to_evaluate(number)
    try:
        rough, fine = (number.evalf(digits, maxn=most, strict=True) for digits, most in _PRECISIONS)
    except PrecisionExhausted:
        return _is_plainly_large(number)
    is_value = all(
        part.is_Number and part.is_finite for part in (*rough.as_real_imag(), *fine.as_real_imag())
    )
    return bool(is_value and abs(rough - fine) * 10**12 < abs(fine))


def _is_plainly_large(number: sp.Expr) -> bool:
    """For what strict evaluation refuses, such as a hidden zero among the terms, or is slow at."""
    try:
        rough, fine = (with_roots_as_numbers(number, 120 + n).evalf(n, maxn=most) for n, most in _PRECISIONS)
    except PrecisionExhausted:
        return False
    return bool(fine.is_finite and abs(fine) * 10**100 > 1 and abs(rough - fine) * 10**12 < abs(fine))


def with_roots_as_numbers(constant: sp.Expr, digits: int) -> sp.Expr:
    """`CRootOf.evalf` bisects, which takes seconds for a complex root."""
    return constant.xreplace({root: _approximation(root, digits) for root in constant.atoms(sp.CRootOf)})


@lru_cache(maxsize=256)
def _approximation(root: sp.CRootOf, digits: int) -> sp.Expr:
    return root.eval_approx(digits)


def is_provably_zero(constant: sp.Expr) -> bool:
    if constant.is_Rational:
        return bool(constant == 0)
    with suppress(DtsymError):
        reduced = _with_roots_reduced(constant) if constant.has(sp.CRootOf) else constant
        reduced = _root_by_root(reduced) if reduced.has(sp.RootSum) else reduced
        return not Field(reduced)(reduced)
    return False


def tidied(constant: sp.Expr) -> sp.Expr:
    """The same number as dtsym would write it, where that is no longer."""
    if not constant.is_Rational and not constant.has(sp.CRootOf) and sp.count_ops(constant) < _MOST_TIDIED:
        with suppress(DtsymError):
            field = Field(constant)
            return min(field.expr(field(constant)), constant, key=sp.count_ops)
    return constant


def _root_by_root(constant: sp.Expr) -> sp.Expr:
    """A combination of sums over the roots of a polynomial is zero if it is so for any one root."""
    letters = {total: sp.Dummy() for total in constant.atoms(sp.RootSum)}
    plain, root = constant.xreplace(letters), sp.Dummy()
    if any(plain.diff(letter).has(*letters.values()) for letter in letters.values()):
        return constant
    marks = {tuple(total.poly.monic().all_coeffs()): sp.Dummy() for total in letters}
    return constant.xreplace({s: marks[tuple(s.poly.monic().all_coeffs())] * s.fun(root) for s in letters})


def _with_roots_reduced(constant: sp.Expr) -> sp.Expr:
    """Its numerator, reduced by the relations among distinct roots of a polynomial.

    The first root has f(x₁) = 0, the second has (f(x₁) - f(x₂))/(x₁ - x₂) = 0, and so on.
    """
    constant = constant.replace(lambda part: isinstance(part, sp.re | sp.im), _by_conjugates)
    letters = {root: sp.Dummy() for root in sorted(constant.atoms(sp.CRootOf), key=lambda root: root.index)}
    top = constant.xreplace(letters).as_numer_denom()[0]
    if len(letters) > _MOST_NAMED_ROOTS or not top.is_polynomial(*letters.values()):
        return constant
    others = sorted(_leaves(top) - {*letters.values()}, key=str)
    ring = sp.ring([*reversed(letters.values()), *others], sp.QQ)[0]
    unknowns, relations = dict(zip(ring.symbols, ring.gens, strict=True)), []
    latest: dict[sp.PurePoly, tuple[Any, Any]] = {}
    for root, letter in letters.items():
        x = unknowns[letter]
        if root.poly in latest:
            before, y = latest[root.poly]
            relation = (before - before.compose(y, x)).exquo(y - x)
        else:
            relation = ring(root.poly.as_expr(letter))
        latest[root.poly] = relation, x
        relations.append(relation)

    @cache
    def reduced(part: sp.Expr) -> Any:
        if part.is_Add:
            return sum(map(reduced, part.args))
        if factors := _factors(part):
            return reduce(lambda a, b: (a * b).rem(relations), map(reduced, factors))
        return ring(part) if part.is_Rational else unknowns[part]

    return reduced(top).rem(relations).as_expr()


def _factors(part: sp.Expr) -> list[sp.Expr]:
    is_power = part.is_Pow and part.exp.is_Integer and 1 < part.exp < _LARGE
    return [part.base] * int(part.exp) if is_power else list(part.args) * part.is_Mul


def _leaves(polynomial: sp.Expr) -> set[sp.Expr]:
    """What it is a polynomial in, over the rationals."""
    parts = {*(polynomial.args if polynomial.is_Add else _factors(polynomial))}
    return set().union(*map(_leaves, parts)) if parts or polynomial.is_Rational else {polynomial}


def _by_conjugates(part: sp.re | sp.im) -> sp.Expr:
    """A real or imaginary part, if it is that of a rational function of named roots."""
    inside, roots = part.args[0], part.atoms(sp.CRootOf)
    plain = inside.xreplace({root: sp.Dummy() for root in roots})
    has_radicals = not all(power.exp.is_Integer for power in plain.atoms(sp.Pow))
    if parameters(inside) or plain.has(sp.I, sp.Function) or has_radicals:
        return part
    mirrored = inside.xreplace({root: root.conjugate() for root in roots})
    return (inside + mirrored) / 2 if isinstance(part, sp.re) else (inside - mirrored) / (2 * sp.I)
