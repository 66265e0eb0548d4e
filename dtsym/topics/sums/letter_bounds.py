"""Inequalities on the letters of a sum."""

from itertools import permutations

import sympy as sp

from dtsym.topics.sums.gamma_terms import is_negative


def positive(value: sp.Expr) -> sp.Basic:
    """That condition, with its letters on the left and its number on the right."""
    bound, rest = sp.expand(value).as_independent(*value.free_symbols, as_Add=True)
    if value.is_number:
        return sp.Gt(value, 0)
    scale, rest = sp.factor_terms(rest).as_coeff_Mul()
    return (sp.Gt if scale > 0 else sp.Lt)(rest, -bound / scale, evaluate=False)


def caps_letters(condition: sp.Basic) -> bool:
    """As a < 2 does. A letter in a binomial coefficient is more likely to be a large count."""
    return not condition.has(sp.Abs, sp.Ne) and is_negative(sp.expand(condition.gts - condition.lts))


def tightest(conditions: list[sp.Basic]) -> list[sp.Basic]:
    """Without a > 0 where a > 1 stands too."""
    kept = [each for each in dict.fromkeys(conditions) if each is not sp.true]
    pairs = permutations((c for c in kept if isinstance(c, sp.StrictGreaterThan | sp.StrictLessThan)), 2)
    loose = {a for a, b in pairs if (a.gts - a.lts - b.gts + b.lts).is_positive}
    return [each for each in kept if each not in loose]
