"""The limit of a formula outside the closed-form class, one term at a time."""

from dataclasses import replace

import sympy as sp

from dtsym.symbolic.hypergeometric_terms import Kernel, terms_of

_ORIGIN = 3  # late enough for the usual factorials to be defined


def formula_limit(formula: sp.Expr, m: sp.Symbol) -> sp.Expr:
    """Infinite if the terms are unbounded, and nan if it is not found for every value of the parameters."""
    try:
        limits = [_term_limit(*term, m) for term in terms_of(formula, m, _ORIGIN)]
        if sp.nan not in limits and sum(bool(each.is_infinite) for each in limits) <= 1:
            return sp.zoo if any(each.is_infinite for each in limits) else sp.Add(*limits)
        return sp.nan if formula.has(sp.Sum, sp.Product) else _by_sympy(formula, m)
    except (NotImplementedError, ValueError, TypeError, sp.PoleError):
        return sp.nan


def _by_sympy(formula: sp.Expr, m: sp.Symbol) -> sp.Expr:
    """SymPy takes a parameter to be general, which is safe only where no power of m can drop out."""
    weight, shape = sp.factor_terms(formula).as_independent(m, as_Add=False)
    base, count = shape.as_base_exp()
    if count.has(m) and base.is_rational_function(m) and _by_sympy(base, m) == 1:  # as in (1 + a/m)^m
        rate = _by_sympy(sp.together(count * (base - 1)), m)
        if not rate.has(sp.nan, sp.zoo, sp.oo, -sp.oo):
            return weight * sp.exp(rate)
    is_safe = shape.is_rational_function(m) and sp.LC(sp.denom(sp.together(shape)), m).is_number
    if shape.free_symbols - {m} and not is_safe:
        return sp.nan
    value = sp.limit(shape.rewrite(sp.gamma), m, sp.oo)
    if value.has(sp.Limit, sp.AccumBounds, m) or (
        value.has(sp.oo, -sp.oo, sp.zoo) and formula.free_symbols - {m}
    ):
        return sp.nan
    return weight * value


def _term_limit(kernel: Kernel, coefficient: sp.Expr, m: sp.Symbol) -> sp.Expr:
    """(α)_m grows as m!·m^(α - 1)/Γ(α), which spares SymPy its slow comparison of factorials."""
    excess, base = sum(n for _, n in kernel.rising), sp.Mul(*kernel.bases)
    is_numeric = base.is_number and all(alpha.is_number for alpha, _ in kernel.rising)
    if kernel.bases[1:] or not (is_numeric or (excess < 0 and not kernel.others)):
        return sp.nan
    if not kernel.others and (excess or abs(base) != 1):
        is_small = excess < 0 or (not excess and abs(base) < 1)
        return sp.S.Zero if is_small else sp.nan if coefficient.free_symbols - {m} else sp.zoo
    scale = sp.gammasimp(sp.Mul(*(sp.gamma(alpha) ** -n for alpha, n in kernel.rising)))
    power = m ** sp.Add(*((alpha - 1) * n for alpha, n in kernel.rising))
    others = sp.Mul(*(each**n for each, n in kernel.others))
    like = scale * coefficient * power * base**m * sp.factorial(m) ** excess * others
    if not others.has(sp.Sum, sp.Product):
        return _by_sympy(like, m)
    if not isinstance(others, sp.Sum) or others.limits[1:] or others.function.has(m):
        return sp.nan
    (j, lower, upper), weight = others.limits[0], _term_limit(replace(kernel, others=()), coefficient, m)
    counter = sp.Dummy(integer=True, nonnegative=True)
    series = sp.Sum(others.function.subs(j, counter + lower), (counter, 0, sp.oo))
    if series.free_symbols or lower.has(m) or not upper.diff(m).is_positive:
        return sp.nan
    is_quick = formula_limit(m**2 * series.function.subs(counter, m), m).is_finite  # It falls as 1/m² does.
    if is_quick or series.is_convergent():
        value = sp.S.Zero if weight == 0 else series.doit()
        return sp.nan if value.has(sp.Sum, sp.Piecewise) else weight * value
    # Stolz's theorem, on which `limit_seq` rests, needs a divisor that grows steadily.
    is_steady = weight == 0 and base.is_positive and like.free_symbols == {m}
    value = sp.limit_seq(like, m) if is_steady else None
    return sp.nan if value is None or value.has(sp.AccumBounds, m) else value
