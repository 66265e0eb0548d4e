"""What a formula assumes about its parameters, read from what it divides by."""

from collections.abc import Collection, Iterable, Iterator
from functools import lru_cache
from itertools import permutations

import sympy as sp

from dtsym.algebra.tower import parameters


def divisors(formula: sp.Basic, variables: Collection[sp.Symbol]) -> Iterator[sp.Expr]:
    """The bases of negative powers. a^(k-1) counts, since it divides by a at k = 0."""
    parts = formula.atoms(sp.RootSum, sp.Sum, sp.atan2, sp.Pow)
    totals = [total for total in parts if isinstance(total, sp.RootSum) and total.poly.free_symbols]
    for polynomial in {total.poly for total in totals}:
        yield from (polynomial.LC(), polynomial.discriminant())
    at_roots = {
        (total.poly, total.fun.variables[0], base)
        for total in totals
        for base in divisors(total.fun.expr, variables)
    }
    for polynomial, root, base in at_roots:
        # The derivative is zero at a root only where the discriminant is.
        if (
            base.has(root)
            and sp.Poly(base, root).monic() != sp.Poly(polynomial.as_expr(root), root).diff().monic()
        ):
            yield sp.resultant(polynomial.as_expr(root), base, root)
    bound = {total.fun.variables[0] for total in parts if isinstance(total, sp.RootSum)}
    counters = {counter for total in parts if isinstance(total, sp.Sum) for counter in total.variables}
    not_parameters = {*variables, *bound, *counters}
    for angle in (part for part in parts if isinstance(part, sp.atan2)):  # It has no value at the origin.
        if angle.free_symbols.isdisjoint(not_parameters) and not any(side.is_number for side in angle.args):
            yield sum(side**2 for side in angle.args)
    for power in (part for part in parts if part.is_Pow):
        if power.base.free_symbols.isdisjoint(not_parameters) and not power.exp.has(*counters):
            offset = power.exp.xreplace(dict.fromkeys(variables, sp.S.Zero))
            if offset.is_negative or power.exp.as_coeff_Mul()[0] < 0:
                yield power.base


def without_implied(inequalities: list[sp.Basic], exclusions: list[sp.Ne]) -> list[sp.Basic]:
    """Both lists, less any exclusion such as a ≠ 1 that an inequality such as |a| < 1 makes needless."""
    return inequalities + [
        exclusion
        for exclusion in exclusions
        if not any(_fails_at(each, {exclusion.lhs: exclusion.rhs}) for each in inequalities)
    ]


def chained(conditions: list[sp.Basic]) -> list[sp.Basic]:
    """With 0 < K < 1 in place of K > 0 and K < 1."""
    bounds = [each for each in conditions if isinstance(each, sp.Gt | sp.Ge | sp.Lt | sp.Le)]
    for low, high in permutations(bounds, 2):
        if low.gts == high.lts and low.gts.is_Symbol and low.lts.is_number and high.gts.is_number:
            both = sp.And(low, high, evaluate=False)
            return chained([both if each is low else each for each in conditions if each is not high])
    return conditions


def _fails_at(inequality: sp.Basic, point: dict[sp.Expr, sp.Expr]) -> bool:
    try:
        return inequality.xreplace(point) is sp.false
    except TypeError:  # SymPy's answer when a side is infinite or complex there
        return False


def nonzero_conditions(quantities: Iterable[sp.Expr]) -> list[sp.Ne]:
    """a ≠ 1 and the like, one for each factor that real parameters could make zero."""
    found = {condition for quantity in set(quantities) for condition in _exclusions(quantity)}
    return sorted(found, key=_place) if len(found) > 1 else list(found)


@lru_cache(maxsize=256)
def _exclusions(quantity: sp.Expr) -> tuple[sp.Ne, ...]:
    offset, term = quantity.as_coeff_Add(rational=True)
    scale, letter = term.as_coeff_Mul(rational=True)
    if letter.is_Symbol and parameters(letter):  # The usual case needs no factoring.
        return (sp.Ne(letter, -offset / scale, evaluate=False),)
    factors = _factors(quantity) if parameters(quantity) else ()
    return tuple(_as_condition(f) for f in factors if parameters(f) and not _cannot_vanish(f))


@lru_cache(maxsize=256)
def _place(condition: sp.Ne) -> tuple[int, str]:
    return sp.count_ops(condition), str(condition)


def _factors(quantity: sp.Expr) -> Iterator[sp.Expr]:
    if quantity.is_Mul:
        for factor in quantity.args:
            yield from _factors(factor)
    elif quantity.is_Pow:
        if not quantity.exp.is_negative:
            yield from _factors(quantity.base)
    elif quantity.is_Add and quantity.is_polynomial() and len(quantity.args) <= 30:
        # SymPy takes exp(-1/2) for a fraction, and then refuses the polynomial.
        names = {p: sp.Dummy() for p in quantity.atoms(sp.exp, sp.Pow) if p.exp.could_extract_minus_sign()}
        values = {name: power for power, name in names.items()}
        yield from (factor.xreplace(values) for factor, _ in sp.factor_list(quantity.xreplace(names))[1])
    else:
        yield quantity


def _cannot_vanish(factor: sp.Expr) -> bool:
    constant, waves = factor.as_coeff_add()
    weights = [wave.as_coeff_Mul() for wave in waves]
    is_bounded = all(_is_wave(part) for _, w in weights for part in sp.Mul.make_args(w))
    if is_bounded and abs(constant) > sum(abs(weight) for weight, _ in weights):
        return True
    if len(surds := [p for p in factor.atoms(sp.Pow) if p.exp is sp.S.Half and p.free_symbols]) == 1:
        norm = sp.expand(factor * factor.xreplace({surds[0]: -surds[0]}))
        if norm.is_Rational and norm != 0:
            return True
    if len(symbols := parameters(factor)) == 1 and factor.is_polynomial(*symbols):
        polynomial = sp.Poly(factor, *symbols)
        if polynomial.domain.is_QQ or polynomial.domain.is_ZZ:
            return bool(polynomial.count_roots() == 0)
        if polynomial.degree() == 2 and polynomial.discriminant().evalf(30).is_negative:
            return True
    if is_bounded and len(symbols) == 1 and 1 < len(waves) <= 12 and _has_no_zero_in_cosine(factor, *symbols):
        return True
    real = factor.xreplace({symbol: sp.Dummy(real=True) for symbol in symbols})
    return len(waves) <= 12 and real.is_zero is False


def _has_no_zero_in_cosine(factor: sp.Expr, angle: sp.Symbol) -> bool:
    """For c₀ + c₁cos ω + c₂cos 2ω + …, which is a polynomial in cos ω."""
    x = sp.Dummy()
    multiples = {wave: wave.args[0] / angle for wave in factor.atoms(sp.cos)}
    if not all(n.is_Integer and n <= 24 for n in multiples.values()):
        return False
    total = factor.xreplace({wave: sp.chebyshevt_poly(abs(n), x) for wave, n in multiples.items()})
    if total.free_symbols != {x} or not total.is_polynomial(x):
        return False
    polynomial = sp.Poly(total, x)
    return bool((polynomial.domain.is_QQ or polynomial.domain.is_ZZ) and not polynomial.count_roots(-1, 1))


def _is_wave(part: sp.Expr) -> bool:
    """Whether it is exp(iω) or a power of a sinusoid, and so at most 1 in size."""
    base, exponent = part.as_base_exp()
    if base is sp.E:
        return not (exponent / sp.I).has(sp.I)
    return isinstance(base, sp.cos | sp.sin) and bool(exponent.is_positive)


def _as_condition(factor: sp.Expr) -> sp.Ne:
    """Solved for a parameter where that is simple, and otherwise set against zero."""
    terms = sp.Add.make_args(factor)
    if len(terms) <= 2 and (
        factor.as_coeff_Add()[0] or len({t.could_extract_minus_sign() for t in terms}) == len(terms)
    ):
        for term in sorted(
            terms, key=lambda term: (not term.as_coeff_Mul()[1].is_Symbol, str(term).lstrip("-"))
        ):
            scale, unknown = term.as_independent(*parameters(factor), as_Add=False)
            if unknown != 1:
                return sp.Ne(unknown, (term - factor) / scale, evaluate=False)
    return sp.Ne(factor, 0, evaluate=False)
