"""The functions that a sum may be given in, and SymPy's ways to them. Each value is proved here."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import permutations

import sympy as sp

from dtsym.steps import Block, say
from dtsym.symbolic.antidifferences import gathered
from dtsym.symbolic.substitution import term_at
from dtsym.topics.sums.gamma_terms import GammaTerm, is_negative, written_total

_NAMES = {
    sp.zeta: "Hurwitz's zeta function",
    sp.polygamma: "the digamma function",
    sp.besselj: "a Bessel function of the first kind",
    sp.besseli: "a modified Bessel function of the first kind",
    sp.lowergamma: "the lower incomplete gamma function",
    sp.uppergamma: "the upper incomplete gamma function",
    sp.polylog: "a polylogarithm",
    sp.lerchphi: "Lerch's transcendent",
    sp.elliptic_k: "the complete elliptic integral of the first kind, of the squared modulus",
    sp.elliptic_e: "the complete elliptic integral of the second kind, of the squared modulus",
    sp.erf: "the error function",
    sp.erfi: "the imaginary error function",
    sp.Si: "the sine integral",
    sp.Shi: "the hyperbolic sine integral",
    sp.hyper: "a hypergeometric function",
}
_ELEMENTARY = (sp.exp, sp.log, sp.sin, sp.cos, sp.sinh, sp.cosh, sp.asin, sp.atan, sp.asinh, sp.atanh)
# The place of s among the arguments, and f(s + 1) from f(s).
_STEPS: dict[type, tuple[int, Callable[..., sp.Expr]]] = {
    sp.uppergamma: (0, lambda f, s, x: s * f + x**s * sp.exp(-x)),
    sp.lerchphi: (2, lambda f, x, s, a: (f - a**-s) / x),
}
# The terms of their defining series.
_TERMS: dict[type, Callable[..., sp.Expr]] = {
    sp.lerchphi: lambda i, x, s, a: x**i / (i + a) ** s,
    sp.polylog: lambda i, s, x: x ** (i + 1) / sp.S(i + 1) ** s,
    sp.lowergamma: lambda i, s, x: (-x) ** i * x**s / (sp.factorial(i) * (s + i)),
}
_MOST_WRITTEN_OUT = 3
_EXPANDED_TERMS = 12
_FURTHEST_PARAMETER = 4


def has_special_function(value: sp.Expr) -> bool:
    return bool(value.has(*_NAMES))


def function_notes(value: sp.Expr) -> Iterator[Block]:
    shown = {each.func: each for each in sorted(value.atoms(*_NAMES), key=str, reverse=True)}
    if value.has(sp.EulerGamma):
        yield say("Note: {} is Euler's constant.", sp.EulerGamma)
    for each in sorted(shown.values(), key=str):
        if (
            each.func == sp.hyper
            and any(is_negative(b) for b in each.bq if b.free_symbols)
            and any(map(is_negative, each.ap))
        ):
            yield say("Note: {} is a hypergeometric function. Its series stops at a term that is zero.", each)
        elif each.func != sp.zeta or each.args[1:]:
            yield say(f"Note: {{}} is {_NAMES[each.func]}.", each)


def series_from(ratio: sp.Expr, k: sp.Symbol, start: sp.Expr) -> sp.hyper:
    """The series whose first term is 1, and whose terms have this ratio from k = start on."""
    sides = [sp.Poly(side, k) for side in sp.fraction(sp.cancel(ratio))]
    above, below = ([sp.expand(start - root) for root in sp.roots(side, multiple=True)] for side in sides)
    if [len(above), len(below)] != [side.degree() for side in sides] or not all(
        each.is_Rational or (each.free_symbols and each.is_polynomial()) for each in above + below
    ):
        raise NotImplementedError
    return sp.hyper([*above, 1], below, sp.factor(sides[0].LC() / sides[1].LC()))


def named_series(series: sp.hyper) -> sp.Expr:
    """The few that everyone knows by another name."""
    above, below, x = list(series.ap), list(series.bq), series.argument
    if any(a in range(-_MOST_WRITTEN_OUT, 1) for a in above):
        return sp.factor(term_at(series, {}))
    if not below and len(above) < 2 and (x != 1 or not above):
        if above and x.is_Rational and not is_negative(above[0]):
            return (1 / (1 - x)) ** above[0]
        return (1 - x) ** -above[0] if above else sp.exp(x)
    if len(set(below)) == 1 and sorted(above, key=str) == sorted([1, *(b - 1 for b in below)], key=str):
        a, s = below[0] - 1, len(below)
        return a**s * (sp.zeta(s, a) if x == 1 else sp.lerchphi(x, s, a))
    return series


def _is_written_plainly(value: sp.Expr) -> bool:
    known = all(isinstance(each, (*_ELEMENTARY, *_NAMES, sp.gamma)) for each in value.atoms(sp.Function))
    return known and not value.has(sp.I, sp.nan, sp.zoo, sp.oo, -sp.oo, sp.hyper, sp.Limit)


def _is_zero(value: sp.Expr) -> bool:
    value = sp.expand(sp.expand_func(value))
    return bool(value == 0 or sp.cancel(value) == 0 or sp.simplify(value) == 0)


def _is_too_hard(series: sp.hyper) -> bool:
    """SymPy would take minutes over these, and give something longer than the pFq."""
    places = sp.Tuple(*series.ap, *series.bq)
    is_far = any(abs(each.as_coeff_Add()[0]) > _FURTHEST_PARAMETER for each in places)
    halves = [each for each in places if each.free_symbols and sp.denom(each.as_coeff_Add()[1]) != 1]
    is_far |= series.argument.could_extract_minus_sign() and any(
        each.as_coeff_Add()[0] >= 1 for each in halves
    )
    return is_far or bool(places.free_symbols and (series.argument in (1, -1) or len(series.ap) > 2))


def proved_value(series: sp.hyper) -> sp.Expr | None:
    """SymPy's value for it, as a solution of the same differential equation that starts in the same way.

    The proof holds for small arguments, so the caller must confirm the branch.
    """
    if _is_too_hard(series):
        return None
    t, sign = sp.Dummy(positive=True), -1 if series.argument.could_extract_minus_sign() else 1
    general = sp.hyperexpand(sp.hyper(series.ap, series.bq, sign * t)).replace(sp.exp_polar, sp.exp)
    general = sp.simplify(general) if general.has(sp.I) else general
    if not _is_written_plainly(general):
        return None
    left, right = t * general.diff(t), general
    for b in series.bq:
        left = t * left.diff(t) + (b - 1) * left
    for a in series.ap:
        right = t * right.diff(t) + a * right
    if not _is_zero(left - sign * t * right) or not _starts_like(general, series, sign, t):
        return None
    size = sign * series.argument
    value = sp.limit(general, t, 1, "-") if size == 1 and general.subs(t, 1).has(sp.nan, sp.zoo) else general
    return value if _is_written_plainly(value := value.subs(t, size)) else None


def _starts_like(general: sp.Expr, series: sp.hyper, sign: int, t: sp.Symbol) -> bool:
    """Any other solution differs from the series in a power 1 - b of t. A b with letters is positive."""
    order = max([1, *(int(sp.floor(2 - b)) for b in series.bq if b.is_number)])
    first = sum(
        sp.Mul(*(sp.rf(a, i) for a in series.ap), *(1 / sp.rf(b, i) for b in (*series.bq, 1)))
        * (sign * t) ** i
        for i in range(order)
    )
    expanded = sp.powsimp(sp.expand(as_first_terms(general, order)))
    return _is_zero(sp.series(expanded, t, 0, order).removeO() - first)


def as_first_terms(value: sp.Expr, order: int) -> sp.Expr:
    """With the start of its series for each function that SymPy cannot expand about 0."""
    places = range(_EXPANDED_TERMS + order)
    return value.xreplace(
        {each: sp.Add(*(_TERMS[each.func](i, *each.args) for i in places)) for each in value.atoms(*_TERMS)}
    )


def classical_value(series: sp.hyper) -> sp.Expr | None:
    """Of 2F1 at 1 or -1, by the theorems of Gauss and Kummer."""
    if (len(series.ap), len(series.bq)) != (2, 1) or series.argument not in (1, -1):
        return None
    value = sp.gammasimp(sp.hyperexpand(series))
    return value if _is_written_plainly(value) else None


def _in_earliest(value: sp.Expr) -> sp.Expr:
    """With f(s + 1) written by f(s), wherever both occur."""
    for earlier, later in permutations(sorted(value.atoms(*_STEPS), key=str), 2):
        at, rule = _STEPS[earlier.func]
        gaps = [sp.expand(b - a) for a, b in zip(earlier.args, later.args, strict=False)]
        if earlier.func == later.func and gaps == [int(i == at) for i in range(len(gaps))]:
            return _in_earliest(value.xreplace({later: rule(earlier, *earlier.args)}))
    return value


def proved_total(term: sp.Expr, k: sp.Symbol, first: int, n: sp.Symbol) -> sp.Expr | None:
    """SymPy's sum of the terms from `first` to n, by induction on n."""
    counter, last, x = (
        sp.Dummy(integer=True, nonnegative=True),
        sp.Dummy(integer=True, positive=True),
        sp.Dummy(),
    )
    # With a letter for a negative base, SymPy keeps its powers off the branch cut.
    bases = [p.base for p in term.atoms(sp.Pow) if p.exp.has(k) and p.base.could_extract_minus_sign()]
    for base in [None, *bases[:1]]:
        general = term.replace(lambda p, base=base: p.is_Pow and p.base == base, lambda p: x**p.exp)
        value = sp.piecewise_fold(sp.summation(general.subs(k, counter), (counter, first, last)))
        value = value.args[0].expr if isinstance(value, sp.Piecewise) else value
        value = value.replace(sp.exp_polar, sp.exp).replace(
            sp.lowergamma, lambda s, y: sp.gamma(s) - sp.uppergamma(s, y)
        )
        if not value.has(*_STEPS) or value.has(sp.Sum, sp.Piecewise, sp.I, sp.nan, sp.zoo):
            continue
        value = gathered(_in_earliest(value), _STEPS, _in_factorials)
        gaps = (
            value.subs(last, last + 1) - value - general.subs(k, last + 1),
            value.subs(last, first) - general.subs(k, first),
        )
        if all(_is_zero(_in_earliest(gap).replace(sp.factorial, lambda s: sp.gamma(s + 1))) for gap in gaps):
            return gathered(value.subs({last: n, x: base or x}), _STEPS, partial(_gathered_terms, n=n))
    return None


def _in_factorials(coefficient: sp.Expr) -> sp.Expr:
    return sp.powsimp(sp.factor(sp.gammasimp(coefficient)).rewrite(sp.factorial))


def _gathered_terms(coefficient: sp.Expr, n: sp.Symbol) -> sp.Expr:
    terms = sp.Add.make_args(sp.expand_mul(coefficient, deep=False))
    return written_total([GammaTerm.of(sp.factor_terms(each), n) for each in terms], n)
