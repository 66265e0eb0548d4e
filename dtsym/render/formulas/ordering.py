"""The order in which a lecturer writes the terms and factors of a SymPy expression."""

import re
from collections.abc import Callable
from fractions import Fraction
from functools import cmp_to_key, lru_cache
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

TRANSFORM_VARIABLES = ("z", "s", "lambda")
_VARIABLES = (*TRANSFORM_VARIABLES, "k", "n", "t", "j", "m", "l")
_ROOT_NAME = re.compile(r"(lambda|mu|nu)_(\d+|[imrs])")
_ANGLES = ("theta", "phi")  # written after the index: kθ
SWITCHES = (sp.KroneckerDelta, sp.Heaviside, sp.DiracDelta)

NUMBER, PARAMETER, COEFFICIENT, VARIABLE, ANGLE, BRACKET, EXPONENTIAL, FUNCTION, SEQUENCE, UNIT, OPERATOR = (
    range(11)
)


def _name(expr: sp.Basic) -> str:
    return str(expr.name) if expr.is_Symbol else ""


@lru_cache(maxsize=4096)
def _letters(expr: sp.Basic) -> dict[str, sp.Symbol]:
    return {_name(symbol): symbol for symbol in expr.free_symbols}


_TIE_BREAKS: tuple[Callable[[sp.Basic], Any], ...] = (
    # Alphabetical with small letters first (aT), and Greek before Latin (ωT).
    lambda expr: sorted((len(name.split("_")[0]) < 3, name.swapcase()) for name in _letters(expr)),
    lambda expr: sp.count_ops(expr) if expr.is_Add else 0,
    lambda expr: expr.class_key(),
    lambda expr: (sp.S.One if expr.is_Number else expr).sort_key(),
)


@lru_cache(maxsize=4096)
def _measured(expr: sp.Basic, at: int) -> Any:
    return _TIE_BREAKS[at](expr)


@cmp_to_key
def _tie_break(one: sp.Basic, other: sp.Basic) -> int:
    """The later measures are slow, so each is taken only when all before it tie."""
    for at in range(len(_TIE_BREAKS)) if one != other else ():
        if (first := _measured(one, at)) != (second := _measured(other, at)):
            return -1 if first < second else 1
    return 0


@lru_cache(maxsize=4096)
def factor_rank(factor: sp.Expr) -> int:
    base, exponent = factor.args if factor.is_Pow else (factor, sp.S.One)
    if factor is sp.I:
        return UNIT
    if isinstance(factor, sp.Sum | sp.Product | sp.Integral | sp.RootSum):
        return OPERATOR
    if isinstance(factor, sp.exp) or not exponent.is_number:
        return EXPONENTIAL
    if isinstance(base, (AppliedUndef, sp.Indexed, *SWITCHES)):
        return SEQUENCE
    if base.is_Function:
        return FUNCTION
    if base.is_number and not base.is_Add:
        return NUMBER
    if base.is_Add or not exponent.is_Integer:
        return COEFFICIENT if main_variable(base) in (None, sp.Symbol("m")) else BRACKET
    is_late = _name(base) in _ANGLES or _ROOT_NAME.fullmatch(_name(base))
    return VARIABLE if _name(base) in _VARIABLES else ANGLE if is_late else PARAMETER


def ordered_factors(factors: list[sp.Expr]) -> list[sp.Expr]:
    def key(factor: sp.Expr) -> Any:
        base = factor.base if factor.is_Pow else factor
        return factor_rank(factor), isinstance(base, SWITCHES), _tie_break(base)

    ordered = sorted(factors, key=key) if len(factors) > 1 else factors[:]
    if not any(factor is sp.I for factor in ordered):
        return ordered
    # i follows numbers and comes before the rest: √3 i, e^(iπ/4), e^(iωk), i sin θ.
    later = [
        at
        for at, factor in enumerate(ordered)
        if factor is sp.pi or factor.is_Symbol or EXPONENTIAL <= factor_rank(factor) < UNIT
    ]
    if later:
        ordered.remove(sp.I)
        ordered.insert(later[0], sp.I)
    return ordered


@lru_cache(maxsize=4096)
def _monomial(term: sp.Expr) -> tuple[dict[sp.Symbol, int | Fraction], list[sp.Expr]]:
    """The degree in each letter, and the other factors but for the number."""
    degrees, others = dict[sp.Symbol, int | Fraction](), []
    for factor in sp.Mul.make_args(term):
        base, exponent = factor.args if factor.is_Pow else (factor, sp.S.One)
        if base.is_Symbol and exponent.is_Rational:
            degrees[base] = exponent.p if exponent.q == 1 else Fraction(exponent.p, exponent.q)
        elif not factor.is_Number:
            others.append(factor)
    return degrees, others


def _term_key(term: sp.Expr, variable: "sp.Symbol | None") -> Any:
    degrees, others = _monomial(term)
    moving = [factor for factor in others if variable is not None and variable in _letters(factor).values()]
    samples = [
        factor for factor in others if isinstance(factor, (AppliedUndef, sp.KroneckerDelta, sp.Heaviside))
    ]
    degree = degrees.get(variable, 0)
    return (
        2 if any(isinstance(factor, SWITCHES) for factor in moving) else 0 if moving else 1,
        [(type(sample).__name__, -_shift(sample)) for sample in samples],
        -degree,
        any(map(has_unit, others)),
        any(factor.is_Pow and factor.exp is sp.S.Half for factor in others),
        degree - sum(degrees.values()) - sum(map(_bracket_degree, others)),
        sorted((_name(base).swapcase(), -count) for base, count in degrees.items() if base != variable),
        [*map(_tie_break, others)],
    )


@lru_cache(maxsize=4096)
def has_unit(expr: sp.Basic) -> bool:
    """Whether i stands anywhere in it."""
    return expr is sp.I or any(map(has_unit, expr.args))


def _bracket_degree(factor: sp.Expr) -> int | Fraction:
    """So that (a - d)^2 comes before 4bc."""
    base, exponent = factor.args if factor.is_Pow else (factor, sp.S.One)
    return (
        Fraction(2 * exponent.p + 1, 2) if base.is_Add and exponent.is_Integer and not base.is_number else 0
    )


def impulse_argument(impulse: sp.KroneckerDelta) -> sp.Expr:
    """k - 3 for KroneckerDelta(3, k): the sign that puts the index first."""
    difference = impulse.args[0] - impulse.args[1]
    variable = main_variable(difference)
    backwards = difference.coeff(variable).is_negative if variable else difference.could_extract_minus_sign()
    return -difference if backwards else difference


def _shift(sample: sp.Expr) -> sp.Expr:
    index = (
        impulse_argument(sample)
        if isinstance(sample, sp.KroneckerDelta)
        else next(iter(sample.args), sp.S.Zero)
    )
    return index.as_coeff_Add()[0]


def main_variable(expr: sp.Expr) -> "sp.Symbol | None":
    by_name = _letters(expr)
    roots = [name for name in by_name if _ROOT_NAME.fullmatch(name)]
    root = by_name[roots[0]] if len(roots) == 1 else None
    # Beside a named root, m, n or t is one more parameter; k could still be the index.
    return next(
        (by_name[name] for name in _VARIABLES if name in by_name and (not root or name in "kzs")), root
    )


@lru_cache(maxsize=256)
def counts_down(exponent: sp.Expr) -> bool:
    """Whether `exponent` is -k, or 1 - k, -k/2 and the like."""
    variable = main_variable(exponent)
    slopes = (-1, -sp.S.Half)
    return variable is not None and variable.name in ("k", "n", "j") and exponent.coeff(variable) in slopes


def is_negative_term(term: sp.Expr) -> bool:
    number = term.as_coeff_Mul()[0]
    return bool(number.p < 0 if number.is_Rational else number.is_extended_negative)


def _keeps_its_sign(expr: sp.Add, variable: "sp.Symbol | None") -> bool:
    """A polynomial in z, s or λ descends even from a minus sign, as does one in a named root λ_i."""
    name = "" if variable is None else _name(variable)
    descends = name in TRANSFORM_VARIABLES or bool(_ROOT_NAME.fullmatch(name))
    return descends and len(expr.args) > 2 and bool(expr.is_polynomial(variable))


def ordered_terms(expr: sp.Add) -> list[sp.Expr]:
    variable = main_variable(expr)
    terms = sorted(expr.args, key=lambda term: _term_key(term, variable))
    ascending = sorted(terms, key=lambda term: sum(_monomial(term)[0].values()))
    is_index = any(_name(term) in ("k_0", "n_0", "k0", "n0") for term in terms)
    has_early_one = any(term is sp.S.One for term in ascending[:-1])
    if variable is None and not is_index and has_early_one and expr.is_polynomial():
        return ascending  # 1 + r, as rates and probabilities are written
    if not is_negative_term(terms[0]) or (has_unit(expr) and expr.is_number):
        return terms
    if _keeps_its_sign(expr, variable):
        return terms
    for order in (ascending, terms[::-1]):
        if not is_negative_term(order[0]):
            return order
    first = next((at for at, term in enumerate(terms) if not is_negative_term(term)), 0)
    return [terms.pop(first), *terms]
