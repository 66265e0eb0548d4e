"""The order in which a lecturer writes the terms and factors of a SymPy expression."""

import re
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


def _tie_break(expr: sp.Basic) -> Any:
    """Alphabetical with small letters first (aT), and Greek before Latin (ωT)."""
    names = sorted((len(name.split("_")[0]) < 3, name.swapcase()) for name in map(_name, expr.free_symbols))
    return names, sp.count_ops(expr) if expr.is_Add else 0, expr.class_key(), _small_sort_key(expr)


def _small_sort_key(expr: sp.Basic) -> Any:
    return sp.S.One.sort_key() if expr.is_Number else expr.sort_key()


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

    ordered = sorted(factors, key=key)
    # i follows numbers and comes before the rest: √3 i, e^(iπ/4), e^(iωk), i sin θ.
    later = [
        at
        for at, factor in enumerate(ordered)
        if factor is sp.pi or factor.is_Symbol or EXPONENTIAL <= factor_rank(factor) < UNIT
    ]
    if later and sp.I in ordered:
        ordered.remove(sp.I)
        ordered.insert(later[0], sp.I)
    return ordered


def _degrees(term: sp.Expr) -> dict[sp.Expr, sp.Expr]:
    pairs = (factor.as_base_exp() for factor in sp.Mul.make_args(term))
    return {base: exponent for base, exponent in pairs if base.is_Symbol and exponent.is_Rational}


def _term_key(term: sp.Expr, variable: "sp.Symbol | None") -> Any:
    degrees = _degrees(term)
    others = [
        factor
        for factor in sp.Mul.make_args(term)
        if not factor.is_Number and factor.as_base_exp()[0] not in degrees.keys() - _bases_of_modes(factor)
    ]
    moving = [factor for factor in others if variable in factor.free_symbols]
    samples = [
        factor for factor in others if isinstance(factor, AppliedUndef | sp.KroneckerDelta | sp.Heaviside)
    ]
    shifts = [(type(sample).__name__, -_shift(sample)) for sample in samples]
    switched = any(isinstance(factor, SWITCHES) for factor in moving)
    degree = degrees.pop(variable, 0)
    return (
        2 if switched else 0 if moving else 1,
        shifts,
        -degree,
        term.has(sp.I),
        any(factor.is_Pow and factor.exp is sp.S.Half for factor in others),
        -sum(degrees.values()) - sum(map(_bracket_degree, others)),
        sorted((_name(base).swapcase(), -exponent) for base, exponent in degrees.items()),
        [_tie_break(factor) for factor in others],
    )


def _bracket_degree(factor: sp.Expr) -> sp.Expr:
    """So that (a - d)^2 comes before 4bc."""
    base, exponent = factor.as_base_exp()
    return exponent + sp.S.Half if base.is_Add and exponent.is_Integer and not base.is_number else sp.S.Zero


def _bases_of_modes(factor: sp.Expr) -> set[sp.Expr]:
    base, exponent = factor.as_base_exp()
    return set() if exponent.is_Rational else {base}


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
    by_name = {_name(symbol): symbol for symbol in expr.free_symbols}
    roots = [name for name in by_name if _ROOT_NAME.fullmatch(name)]
    root = by_name[roots[0]] if len(roots) == 1 else None
    # Beside a named root, m, n or t is one more parameter; k could still be the index.
    return next(
        (by_name[name] for name in _VARIABLES if name in by_name and (not root or name in "kzs")), root
    )


def counts_down(exponent: sp.Expr) -> bool:
    """Whether `exponent` is -k, or 1 - k, -k/2 and the like."""
    variable = main_variable(exponent)
    slopes = (-1, -sp.S.Half)
    return variable is not None and variable.name in ("k", "n", "j") and exponent.coeff(variable) in slopes


def is_negative_term(term: sp.Expr) -> bool:
    return bool(term.as_coeff_Mul()[0].is_extended_negative)


def _keeps_its_sign(expr: sp.Add, variable: "sp.Symbol | None") -> bool:
    """A polynomial in z, s or λ descends even from a minus sign, as does one in a named root λ_i."""
    name = "" if variable is None else _name(variable)
    descends = name in TRANSFORM_VARIABLES or bool(_ROOT_NAME.fullmatch(name))
    return descends and len(expr.args) > 2 and bool(expr.is_polynomial(variable))


def ordered_terms(expr: sp.Add) -> list[sp.Expr]:
    variable = main_variable(expr)
    terms = sorted(expr.args, key=lambda term: _term_key(term, variable))
    ascending = sorted(terms, key=lambda term: sum(_degrees(term).values()))
    is_index = any(_name(term) in ("k_0", "n_0", "k0", "n0") for term in terms)
    if variable is None and not is_index and ascending[-1] != 1 and 1 in terms and expr.is_polynomial():
        return ascending  # 1 + r, as rates and probabilities are written
    if not is_negative_term(terms[0]) or (expr.is_number and expr.has(sp.I)):
        return terms
    if _keeps_its_sign(expr, variable):
        return terms
    for order in (ascending, terms[::-1]):
        if not is_negative_term(order[0]):
            return order
    first = next((at for at, term in enumerate(terms) if not is_negative_term(term)), 0)
    return [terms.pop(first), *terms]
