"""Builds SymPy expressions that are plainly canonical already, without SymPy's costly checks.

Each function gives just what the constructor would, and calls it whenever there is any doubt.
Most of the time from text to answer would otherwise go to assumption queries on new numbers.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from functools import cmp_to_key, lru_cache
from math import gcd, isqrt
from typing import Any

import sympy as sp
from sympy.polys.domains import EXRAW, QQ, ZZ
from sympy.polys.matrices import DomainMatrix

_IN_SYMPY_ORDER = cmp_to_key(sp.Basic.compare)
_ARGUMENT_COUNTS = {counts: sp.FiniteSet(*counts) for counts in ((1,), (1, 2), (2, 3))}
_SQUARED_COSINES = {0: 4, 2: 3, 3: 2, 4: 1, 6: 0}  # 4cos²(nπ/12)


def rational(top: int, bottom: int = 1) -> sp.Rational:
    shared = gcd(top, bottom) if bottom > 0 else -gcd(top, bottom)
    return sp.Rational.from_coprime_ints(int(top // shared), int(bottom // shared)) if bottom else sp.zoo


def sum_of(terms: Iterable[sp.Expr]) -> sp.Expr:
    flat = [each for term in terms for each in sp.Add.make_args(term) if each is not sp.S.Zero]
    if len(flat) == 1:
        return flat[0]
    numbers = [term for term in flat if term.is_Number]
    others = [term for term in flat if not term.is_Number]
    kinds = {frozenset(f for f in sp.Mul.make_args(term) if not f.is_Number) for term in others}
    if len(numbers) > 1 or len(kinds) < len(others) or not all(map(_is_ordinary, flat)):
        return sp.Add(*flat)
    return sp.Add._from_args([*numbers, *sorted(others, key=_IN_SYMPY_ORDER)], True)


def product_of(factors: Iterable[sp.Expr]) -> sp.Expr:
    flat = [each for factor in factors for each in (factor.args if factor.is_Mul else (factor,))]
    top = bottom = 1
    others = []
    for factor in flat:
        if factor.is_Rational:
            top, bottom = top * factor.p, bottom * factor.q
        else:
            others.append(factor)
    if not others:
        return rational(top, bottom)
    if not top or (arranged := _arranged(*others)) is None:
        return sp.Mul(*flat)
    if len(others) == 1 and others[0].is_Add and top != bottom:
        return sum_of(product_of([rational(top, bottom), term]) for term in others[0].args)
    if len(others) == 1 and sum(factor is not sp.S.One for factor in flat) == 1:
        return others[0]
    return sp.Mul._from_args(arranged if top == bottom else (rational(top, bottom), *arranged), True)


@lru_cache(maxsize=1024)
def _arranged(*factors: sp.Expr) -> tuple[sp.Expr, ...] | None:
    """As they stand in a product, or None if some may merge. Many terms differ only in their number."""
    if len(set(factors)) < len(factors):
        counts = Counter(factors).items()
        factors = tuple(each for f, n in counts for each in ([power_of(f, n)] if f.is_Symbol else [f] * n))
    keys = [key for factor in factors for key in _merging_keys(factor)]
    if len(set(keys)) < len(keys) or None in keys:
        return None
    return tuple(sorted(map(_as_in_a_product, factors), key=_IN_SYMPY_ORDER))


def _is_ordinary(term: sp.Expr) -> bool:
    return bool(term.is_Rational or not (term.is_Number or term.is_Matrix or term is sp.zoo))


@lru_cache(maxsize=1024)
def _merging_keys(factor: sp.Expr) -> list[Any]:
    """Factors that share no key never merge. None marks one that SymPy must see."""
    if isinstance(factor, sp.exp) or factor is sp.E:
        return [sp.E]
    if factor is sp.I:
        return [factor]
    base, exponent = factor.args if factor.is_Pow else (factor, sp.S.One)
    if base.is_Rational and exponent.is_Number:
        return ["root" if exponent is sp.S.Half and base.is_Integer else None]
    if (base.is_Mul or (base.is_Rational and base.p < 0)) and _is_plain_exponent(exponent):
        return [base]
    if base.is_Rational:
        units = frozenset(term.as_coeff_Mul()[1] for term in sp.Add.make_args(exponent))
        return [("power", abs(base.p) * base.q), units]
    return [base if _is_ordinary(base) and not (base.is_Pow or base.is_Mul or base is sp.I) else None]


def _as_in_a_product(factor: sp.Expr) -> sp.Expr:
    """Inside a product SymPy writes (1/2)^k as 2^-k."""
    if factor.is_Pow and factor.base.is_Rational and factor.base.p == 1:
        return _bare_power(sp.Integer(factor.base.q), _negated(factor.exp))
    return factor


def power_of(base: sp.Expr, exponent: sp.Expr | int) -> sp.Expr:
    exponent = sp.Integer(exponent) if isinstance(exponent, int) else exponent
    if exponent is sp.S.One:
        return base
    if exponent.is_Integer and base.is_Rational and base.p:
        top, bottom = (base.p, base.q) if exponent.p > 0 else (base.q, base.p)
        return rational(top ** abs(exponent.p), bottom ** abs(exponent.p))
    if exponent.is_Integer and base.is_Mul and base.is_commutative:
        return product_of(power_of(factor, exponent) for factor in base.args)
    if exponent.is_Integer and base.is_Pow and base.exp.is_Integer:
        return power_of(base.base, base.exp.p * exponent.p)
    if (base is sp.E or base is sp.S.One) and _is_plain_sum(exponent):
        return unevaluated(sp.exp, exponent) if base is sp.E else base
    is_open = isinstance(base, sp.Symbol | sp.CRootOf) or (
        base.is_Add and not base.has(sp.I, sp.oo, -sp.oo, sp.zoo)
    )
    if exponent.is_Integer:
        is_plain = is_open and exponent.p != 0
    elif exponent is sp.S.Half and base.is_Integer:
        is_plain = 1 < base.p < 10_000 and all(base.p % n**2 for n in range(2, isqrt(base.p) + 1))
    else:
        is_plain = (is_open or base.is_Mul or (base.is_Rational and base.p)) and _is_plain_exponent(exponent)
    return _bare_power(base, exponent) if is_plain else sp.Pow(base, exponent, evaluate=True)


def as_power(factor: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """`as_base_exp`, which for an exponential would evaluate exp(1) afresh."""
    return (sp.E, factor.exp) if isinstance(factor, sp.exp) else factor.as_base_exp()


@lru_cache(maxsize=1024)
def _bare_power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    power = sp.Expr.__new__(sp.Pow, base, exponent)
    power.is_commutative = base.is_commutative and exponent.is_commutative
    return power


def _negated(exponent: sp.Expr) -> sp.Expr:
    return product_of([sp.S.NegativeOne, exponent]) if _is_plain_sum(exponent) else -exponent


def step(argument: sp.Expr) -> sp.Expr:
    return _call(_is_shifted_index(argument), sp.Heaviside, argument, sp.S.One)


def impulse(argument: sp.Expr) -> sp.Expr:
    offset, rest = argument.as_coeff_Add()
    return _call(_is_shifted_index(argument), sp.KroneckerDelta, -offset, rest)


def wave(function: type, angle: sp.Expr) -> sp.Expr:
    """cos or sin. Positive multiples of plain symbols, perhaps with π or an arctangent, stay as they are."""
    number, unit = angle.as_coeff_Mul()
    if angle is sp.S.Zero or (unit is sp.pi and number.is_Rational and 12 % number.q == 0):
        twelfths = abs((12 * number.p // number.q - 6 * (function is sp.sin) + 12) % 24 - 12)
        if (square := _SQUARED_COSINES.get(min(twelfths, 12 - twelfths))) is not None:
            root = power_of(sp.Integer(square), sp.S.Half) if square in (2, 3) else sp.Integer(isqrt(square))
            return product_of([rational(1 if twelfths < 6 else -1, 2), root])
    offset, rest = angle.as_coeff_Add(rational=True)
    terms = [rest] if offset.p < 0 and rest is not sp.S.Zero else sp.Add.make_args(angle)
    return _call(all(map(_is_plain_angle, terms)), function, angle)


def _is_letter(factor: sp.Expr) -> bool:
    return bool(factor.is_Symbol and len(factor.assumptions0) == 1)


def _is_shifted_index(argument: sp.Expr) -> bool:
    offset, rest = argument.as_coeff_Add()
    return bool(offset.is_Integer and _is_letter(rest))


def _is_plain_sum(exponent: sp.Expr) -> bool:
    """Whether its terms are rational multiples of products of letters. 0 is not."""
    factors = (factor for term in sp.Add.make_args(exponent) for factor in sp.Mul.make_args(term))
    return exponent is not sp.S.Zero and all(factor.is_Rational or _is_letter(factor) for factor in factors)


def _is_plain_exponent(exponent: sp.Expr) -> bool:
    return not exponent.is_Rational and _is_plain_sum(exponent)


def _is_plain_angle(term: sp.Expr) -> bool:
    number, factors = term.as_coeff_mul()
    letters = [factor for factor in factors if factor is not sp.pi and not isinstance(factor, sp.atan)]
    is_plain = _is_shifted_index if term.is_Mul and sp.pi not in factors else _is_letter
    return bool(number.p > 0 and (letters or not factors) and all(map(is_plain, letters)))


def _call(is_plain: bool, function: Any, *arguments: sp.Expr) -> sp.Expr:
    return unevaluated(function, *arguments) if is_plain else function(*arguments)


@lru_cache(maxsize=1024)
def unevaluated(function: Any, *arguments: sp.Expr) -> sp.Expr:
    """Even with `evaluate=False`, SymPy sorts a new set of argument counts for every call."""
    call = sp.Basic.__new__(function, *arguments)
    call.nargs = _ARGUMENT_COUNTS[function._nargs]
    return call


def replaced(formula: sp.Expr, values: Mapping[sp.Expr, sp.Expr]) -> sp.Expr:
    """`xreplace`."""
    if formula in values or not formula.args:
        return values.get(formula, formula)
    if not isinstance(formula, sp.Add | sp.Mul | sp.Pow | sp.exp | sp.cos | sp.sin):
        return formula.xreplace(values)
    parts = tuple(replaced(part, values) for part in formula.args)
    if parts == formula.args:
        return formula
    if formula.is_Add or formula.is_Mul:
        return sum_of(parts) if formula.is_Add else product_of(parts)
    if isinstance(formula, sp.cos | sp.sin):
        return wave(formula.func, *parts)
    return power_of(sp.E, *parts) if isinstance(formula, sp.exp) else power_of(*parts)


def parts_in(formula: sp.Basic) -> list[sp.Basic]:
    """It and everything inside it. Searching these is several times faster than `has` and `atoms`."""
    parts = [formula]
    for part in parts:
        parts += part.args
    return parts


def depends_on(formula: sp.Expr, symbol: sp.Symbol) -> bool:
    """`has_free`."""
    if formula.is_Add or formula.is_Mul or formula.is_Pow:
        return any(depends_on(part, symbol) for part in formula.args if not part.is_Rational)
    return bool(formula.has_free(symbol) if formula.args else formula.is_Symbol and formula == symbol)


def coefficients_in(polynomial: sp.Expr, x: sp.Symbol) -> dict[int, sp.Expr]:
    """The `terms` of its Poly, by the power of x."""
    found = {}
    for term in sp.Add.make_args(polynomial):
        number, rest = term.as_coeff_Mul(rational=True)
        base, exponent = (x, sp.S.Zero) if rest is sp.S.One else rest.as_base_exp()
        if base != x or not exponent.is_Integer:
            return {n: c for (n,), c in sp.Poly(polynomial, x).terms()}
        found[exponent.p] = number
    return found


def matrix_from(rows: int, columns: int, entries: Iterable[sp.Expr]) -> sp.ImmutableMatrix:
    """From its entries in row order."""
    flat = list(entries)
    domain = EXRAW if not all(e.is_Rational for e in flat) else ZZ if all(e.q == 1 for e in flat) else QQ
    held: dict[int, dict[int, Any]] = {}
    for at, entry in enumerate(flat):
        if entry is not sp.S.Zero:
            value = entry if domain is EXRAW else ZZ(entry.p) if domain is ZZ else QQ(entry.p, entry.q)
            held.setdefault(at // columns, {})[at % columns] = value
    shape = sp.Integer(rows), sp.Integer(columns)
    matrix = sp.Basic.__new__(sp.ImmutableMatrix, *shape, sp.Tuple(*flat, sympify=False))
    matrix._rows, matrix._cols, matrix._rep = rows, columns, DomainMatrix(held, (rows, columns), domain)
    return matrix


def entries_in(matrix: sp.MatrixBase) -> tuple[sp.Expr, ...]:
    """`flat`, which an immutable matrix has at hand."""
    return tuple(matrix.args[2].args if isinstance(matrix, sp.ImmutableMatrix) else matrix.flat())


def rows_in(matrix: sp.MatrixBase) -> list[tuple[sp.Expr, ...]]:
    flat, width = entries_in(matrix), matrix.cols
    return [flat[row * width : (row + 1) * width] for row in range(matrix.rows)]


@lru_cache(maxsize=4096)
def sort_key(expression: sp.Basic) -> str:
    """A stable, roughly alphabetical order, far cheaper than printing."""
    if expression.is_Rational:
        return f"#{expression.p:x}"  # Python refuses to write a very long number in base 10.
    if not expression.args:
        return str(expression.name) if expression.is_Symbol else f"#{type(expression).__name__}"
    return f"{type(expression).__name__}({','.join(sorted(map(sort_key, expression.args), reverse=True))})"
