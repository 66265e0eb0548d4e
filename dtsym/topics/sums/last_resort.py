"""SymPy's own summation, for what every other method refuses, and the functions that it may name."""

from collections.abc import Callable
from dataclasses import replace

import sympy as sp

from dtsym.topics.sums.problem import SumProblem

FUNCTIONS = {
    sp.zeta: "Hurwitz's zeta function",
    sp.besselj: "a Bessel function of the first kind",
    sp.besseli: "a modified Bessel function of the first kind",
    sp.lowergamma: "the lower incomplete gamma function",
    sp.uppergamma: "the upper incomplete gamma function",
    sp.polylog: "the polylogarithm, with its order first",
    sp.lerchphi: "Lerch's transcendent",
    sp.elliptic_k: "the complete elliptic integral of the first kind, of the squared modulus",
    sp.elliptic_e: "the complete elliptic integral of the second kind, of the squared modulus",
    sp.erf: "the error function",
    sp.erfi: "the imaginary error function",
    sp.Si: "the sine integral",
    sp.Shi: "the hyperbolic sine integral",
    sp.hyper: "the generalised hypergeometric function of these upper and lower parameters",
}
# f(s + 1) from f(s), and the place of s among the arguments.
_STEPS: dict[type, tuple[int, Callable[..., sp.Expr]]] = {
    sp.uppergamma: (0, lambda f, s, x: s * f + x**s * sp.exp(-x)),
    sp.lerchphi: (2, lambda f, x, s, a: (f - a**-s) / x),
}


def sympy_sum(problem: SumProblem) -> sp.Expr:
    """Its general branch, which the caller must verify."""
    counter, n = sp.Dummy(integer=True, nonnegative=True), sp.Dummy(integer=True, positive=True)
    whole = {problem.counter: counter} | ({problem.index: n} if problem.upper.free_symbols else {})
    term, lower, upper = (each.xreplace(whole) for each in (problem.term, problem.lower, problem.upper))
    value = sp.piecewise_fold(sp.summation(term, (counter, lower, upper)))
    value = value.args[0].expr if isinstance(value, sp.Piecewise) else value
    return value.replace(sp.exp_polar, sp.exp).xreplace({new: old for old, new in whole.items()})


def proved_primitive(problem: SumProblem, n: sp.Symbol) -> sp.Expr | None:
    """The sum up to n, if its difference is the term. The caller compares the first value."""
    if not problem.lower.is_Integer or problem.term.has(n) or not (problem.upper - n).is_Integer:
        return None
    value = sympy_sum(replace(problem, upper=n))
    value = value.replace(sp.lowergamma, lambda s, x: sp.gamma(s) - sp.uppergamma(s, x))
    named = [each for each in value.atoms(*_STEPS) if each.has(n)]
    if not named or value.has(sp.Sum, sp.Piecewise, sp.I, sp.nan, sp.zoo):
        return None
    free, later = {each: sp.Dummy() for each in named}, {}
    for each, letter in free.items():
        at, rule = _STEPS[each.func]
        if [arg.diff(n) for arg in each.args] != [int(i == at) for i in range(len(each.args))]:
            return None
        later[letter] = rule(letter, *each.args)
    plain = value.xreplace(free)
    gap = plain.subs(n, n + 1).xreplace(later) - plain - problem.term.subs(problem.counter, n + 1)
    if sp.simplify(sp.expand(sp.expand_func(gap.rewrite(sp.gamma)))) != 0:
        return None
    parts = sp.collect(sp.expand_mul(plain), list(free.values()), evaluate=False)
    tidy = sp.Add(
        *(sp.powsimp(sp.factor(sp.gammasimp(c)).rewrite(sp.factorial)) * f for f, c in parts.items())
    )
    return tidy.xreplace({letter: each for each, letter in free.items()})
