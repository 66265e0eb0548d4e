"""x(k+1) = a(k)x(k) + f(k), where a and f have no switches and a is never zero."""

from collections.abc import Callable
from dataclasses import dataclass

import sympy as sp

from dtsym.algebra.windows import linear_parts
from dtsym.symbolic.hypergeometric_terms import Kernel, rational_function, terms_of
from dtsym.symbolic.simplification import reduced
from dtsym.symbolic.substitution import substituted
from dtsym.symbolic.whole_points import whole_poles
from dtsym.topics.varying.solver.gosper import certificate
from dtsym.topics.varying.solver.tidy_terms import LARGEST_FACTORIAL, compact, tidy, written

Counters = Callable[[sp.Expr], sp.Symbol]  # gives a letter that a formula does not use


@dataclass(frozen=True)
class ScalarSolution:
    """x(k) = particular(k) + transition(k)·(value - particular(first)) + total(k), from `first` on.

    `total` is the sum for the part of the forcing, `unsummed`, that has no closed form.
    """

    a: sp.Expr
    forcing: sp.Expr
    first: int
    value: sp.Expr
    transition: sp.Expr
    particular: sp.Expr
    unsummed: sp.Expr
    total: sp.Expr
    formula: sp.Expr


def solve_scalar(
    a: sp.Expr, f: sp.Expr, k: sp.Symbol, first: int, value_at: Callable[[int], sp.Expr], counter: Counters
) -> ScalarSolution:
    particular = unsummed = total = sp.S.Zero
    for term in (written(term, k, first) for term in terms_of(f, k, first)):
        found = _particular(a, term, k, first)
        if found is None:
            unsummed += term
        else:
            particular += found
    particular = tidy(particular, k, first)
    first = max([first, *(pole + 1 for pole in whole_poles([particular], k))])
    transition, value = product_from(a, k, first, counter), value_at(first)
    weight = reduced(value - substituted(particular, {k: sp.Integer(first)}))
    if unsummed != 0:
        total = _convolution(a, unsummed, transition, k, first, counter)
    formula = tidy(particular + _with_first_term(total, transition, weight), k, first)
    return ScalarSolution(a, f, first, value, transition, particular, unsummed, total, formula)


def _particular(a: sp.Expr, term: sp.Expr, k: sp.Symbol, first: int) -> sp.Expr | None:
    """A solution that is a rational function times term/a, found by summing term(k)/Φ(k+1)."""
    ratio = rational_function((term / a).xreplace({k: k + 1}) / term, k, first)
    found = None if ratio is None else certificate(ratio, k)
    return None if found is None else found * term / a


def _convolution(
    a: sp.Expr, f: sp.Expr, transition: sp.Expr, k: sp.Symbol, first: int, counter: Counters
) -> sp.Expr:
    """Σ Φ(k, j+1)f(j). Φ(k) goes outside only where that cannot divide by zero."""
    j = counter(f)
    limits, sample = (j, first, k - 1), f.xreplace({k: j})
    if not transition.has(sp.Product) and transition.free_symbols <= {k}:
        body = tidy(f / transition.xreplace({k: k + 1}), k, first)
        number, body = body.as_independent(k, as_Add=False)
        earlier = tidy(body.xreplace({k: j - 1}), j, first + 1)
        if len(str(number * earlier)) < len(str(number * body)):  # Σ 1/j! from 1 to k, and not Σ 1/(j + 1)!
            sign, earlier = earlier.as_independent(j, as_Add=False)
            return number * sign * transition * sp.Sum(earlier, (j, first + 1, k))
        return number * transition * sp.Sum(body.xreplace({k: j}), limits)
    rising = [factor for factor in transition.atoms(sp.rf) if factor.args[1] == k - first]
    powers = transition.xreplace(dict.fromkeys(rising, sp.S.One))
    if not any(factor.as_base_exp()[0].has(k) for factor in sp.Mul.make_args(powers)):
        later = {factor: sp.rf(factor.args[0] + j + 1 - first, k - 1 - j) for factor in rising}
        carried = compact(powers / powers.xreplace({k: j + 1}), k) * (transition / powers).xreplace(later)
        return sp.Sum(carried * sample, limits)
    i = counter(f * j)
    return sp.Sum(sp.Product(a.xreplace({k: i}), (i, j + 1, k - 1)) * sample, limits)


def _with_first_term(total: sp.Expr, transition: sp.Expr, weight: sp.Expr) -> sp.Expr:
    """total + weight·transition, as one sum if the second part is the term before its first."""
    scale, summed = (total / transition).as_coeff_Mul()
    if isinstance(summed, sp.Sum) and weight.is_Rational and weight != 0 and summed.limits[-1][1] > 0:
        j, lower, upper = summed.limits[-1]
        is_nested = summed.function.has(sp.Sum, sp.Product)  # SymPy does not take a reversed range as empty.
        if not is_nested and scale * substituted(summed.function, {j: lower - 1}) == weight:
            return scale * transition * sp.Sum(summed.function, (j, lower - 1, upper))
    return total + weight * transition


def product_from(a: sp.Expr, k: sp.Symbol, first: int, counter: Counters) -> sp.Expr:
    """a(first)·a(first + 1)⋯a(k - 1). The factors that have no closed form stay under a product sign."""
    terms, j = terms_of(a, k, first), counter(a)
    if len(terms) != 1 or terms[0][0].rising or terms[0][0].others:
        return sp.Product(a.xreplace({k: j}), (j, first, k - 1))
    kernel, coefficient = terms[0]
    if any(f.is_Add and f.has(k) and not f.is_polynomial(k) for f in sp.Mul.make_args(coefficient)):
        coefficient = sp.factor(coefficient)  # 1 + m/(k + 1) is a ratio of linear factors too
    constant, varying = coefficient.as_independent(k, as_Add=False)
    rising, loose, stubborn = [], sp.S.One, {}
    for base, n in (factor.as_base_exp() for factor in sp.Mul.make_args(varying) if factor != 1):
        if (parts := linear_parts(base, k)) is None:
            sign = -1 if base.is_polynomial(k) and sp.LC(base, k).is_negative else 1
            stubborn[sign * base], constant = int(n), constant * sp.S(sign) ** n
            continue
        alpha, constant = sp.expand(parts[1] / parts[0]), constant * parts[0] ** n
        if not alpha.is_Integer or alpha > 0:
            rising.append((alpha, int(n)))
        elif -alpha > LARGEST_FACTORIAL:
            loose *= sp.rf(alpha, k) ** n
        else:  # It counts down to a zero, where this formula's range ends.
            constant *= (-1) ** n
            loose *= (sp.factorial(-alpha) / sp.factorial(-alpha - k)) ** n
    loose *= _telescoped(stubborn, k)
    closed = written((Kernel() * Kernel((constant, *kernel.bases), tuple(rising)), sp.S.One), k, first)
    rest = sp.Mul(*(base**n for base, n in stubborn.items())).xreplace({k: j - first})
    left = 1 if rest == 1 else sp.Product(reduced(rest), (j, first, k - 1))
    return tidy(closed * loose.xreplace({k: k - first}) * left, k, first)


def _telescoped(powers: dict[sp.Expr, int], t: sp.Symbol) -> sp.Expr:
    """Take each p(t + s)/p(t) out of `powers`, and give the product of them from 0 to t - 1."""
    total = sp.S.One
    for low in powers:
        for high in powers:
            shifts = [s for s in range(1, 9) if sp.expand(low.xreplace({t: t + s}) - high) == 0]
            if shifts and powers[high] * powers[low] < 0:
                n, powers[high] = powers[high], 0
                powers[low] += n
                for s in range(shifts[0]):
                    total *= (low.xreplace({t: t + s}) / low.xreplace({t: sp.Integer(s)})) ** n
    return total
