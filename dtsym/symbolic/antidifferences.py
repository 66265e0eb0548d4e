"""Sums that telescope as they stand, or that come to harmonic numbers and logarithms of factorials."""

from collections.abc import Callable, Iterable

import sympy as sp

from dtsym.algebra.windows import linear_parts
from dtsym.symbolic.formula_parts import OPERATORS, SWITCHES
from dtsym.symbolic.substitution import is_undefined

_WIDEST_GAP = 12


def antidifference(term: sp.Expr, j: sp.Symbol, first: sp.Expr) -> sp.Expr | None:
    """F with F(j) - F(j - 1) = term for j ≥ first, if every piece of the term has a value there."""
    if term.has(sp.Piecewise, *SWITCHES, *OPERATORS):
        return None
    total, weights = sp.S.Zero, dict[sp.Expr, sp.Expr]()
    for piece in _pieces(term, j, first):
        weight, shape = piece.as_independent(j, as_Add=False)
        weights[shape] = weights.get(shape, sp.S.Zero) + weight
    # f(j + s) is f(j) plus a difference, so each piece is moved back onto the earliest of its shape.
    for shape in list(weights):
        moved = [_shifted(shape, j, -s) for s in range(_WIDEST_GAP + 1)]
        gap = max(s for s, each in enumerate(moved) if each in weights)
        if gap and not shape.is_polynomial(j) and not shape.has(sp.harmonic):
            weight = weights.pop(shape)
            total += sp.Add(*(weight * each for each in moved[:gap]))
            weights[moved[gap]] += weight
    for shape, weight in weights.items():
        if sp.expand(weight) != 0:
            if (known := _standard(shape, j, first)) is None:
                return None
            total += weight * known
    return None if is_undefined(total.subs(j, first - 1)) else total


def _shifted(shape: sp.Expr, j: sp.Symbol, places: int) -> sp.Expr:
    moved = shape.xreplace({j: j + places})
    return moved.replace(lambda part: part.is_Add and part.is_polynomial(j), sp.expand)


def _pieces(term: sp.Expr, j: sp.Symbol, first: sp.Expr) -> list[sp.Expr]:
    """In partial fractions, with no root below a bar and no product inside a logarithm."""

    def split(inside: sp.Expr) -> sp.Expr:
        powers = [each.as_base_exp() for each in sp.Mul.make_args(sp.factor(inside))]
        is_positive = all(_is_positive(base, j, first) for base, _ in powers)
        return sp.Add(*(n * sp.log(base) for base, n in powers)) if is_positive else sp.log(inside)

    bottom = sp.denom(term)
    if bottom.is_Add and not bottom.is_rational_function(j):
        term = sp.radsimp(term)
    term = term.replace(lambda part: isinstance(part, sp.log) and part.has(j), lambda log: split(log.args[0]))
    parts = sp.Add.make_args(term if term.is_rational_function(j) else sp.expand_mul(term, deep=False))
    rational = sp.Add(*(part for part in parts if part.is_rational_function(j)))
    fractions = sp.Add.make_args(sp.apart(rational, j) if rational.has(j) else rational)
    others = (part for part in parts if not part.is_rational_function(j))
    return [_shifted(piece, j, 0) for piece in (*fractions, *others) if piece != 0]


def _is_positive(factor: sp.Expr, j: sp.Symbol, first: sp.Expr) -> bool:
    later = sp.Dummy(nonnegative=True)
    return bool(sp.expand(factor.xreplace({j: first + later})).is_positive)


def _standard(shape: sp.Expr, j: sp.Symbol, first: sp.Expr) -> sp.Expr | None:
    powers = (
        p for p in shape.atoms(sp.Pow) if p.base.is_Rational and p.base != 0 and p.exp.diff(j).is_Integer
    )
    if shape.xreplace({p: sp.S.One for p in powers if p.has(j)}).is_polynomial(j):
        i = sp.Dummy(integer=True)
        total = sp.summation(shape.xreplace({j: i}), (i, 1, j))
        return None if total.has(sp.Sum, sp.Piecewise) else total
    if harmonics := [each for each in sp.Mul.make_args(shape) if isinstance(each, sp.harmonic)]:
        return _by_parts(shape / harmonics[0], harmonics[0], j, first)
    base, power = (shape.args[0], sp.S.Zero) if isinstance(shape, sp.log) else shape.as_base_exp()
    line = linear_parts(base, j)
    if line is None or not power.is_Integer or not _is_positive(base, j, first):
        return None
    slope, offset = line[0], line[1] / line[0]
    if offset.is_integer:
        if not power:
            return j * sp.log(slope) + sp.log(sp.factorial(j + offset))
        return slope**power * sp.harmonic(j + offset, -power)
    if power and (2 * offset).is_Integer:  # The odd numbers are all of them less the even ones.
        half = j + offset + sp.S.Half
        return slope**power * (sp.harmonic(2 * half, -power) / 2**power - sp.harmonic(half, -power))
    return None


def _by_parts(factor: sp.Expr, harmonic: sp.harmonic, j: sp.Symbol, first: sp.Expr) -> sp.Expr | None:
    place, order = (*harmonic.args, sp.S.One)[:2]
    if not factor.is_rational_function(j) or not (place - j).is_Integer or not order.is_Integer:
        return None
    summed = antidifference(factor, j, first)
    if summed is None or not summed.is_rational_function(j):
        return None
    rest = antidifference(sp.cancel(summed.xreplace({j: j - 1}) / place**order), j, first)
    return None if rest is None else summed * harmonic - rest


def gathered(
    formula: sp.Expr,
    functions: Iterable[type] = (sp.harmonic,),
    tidy: Callable[[sp.Expr], sp.Expr] = sp.factor,
) -> sp.Expr:
    """With one tidy coefficient for each call of these functions."""
    if not (letters := {each: sp.Dummy() for each in formula.atoms(*functions)}):
        return formula
    parts = sp.collect(sp.expand_mul(formula.xreplace(letters)), list(letters.values()), evaluate=False)
    total = sp.Add(*(sp.Mul(*sp.Mul.make_args(tidy(c)), letter) for letter, c in parts.items()))
    return total.xreplace({letter: each for each, letter in letters.items()})


def with_sums_closed(formula: sp.Expr) -> sp.Expr:
    """Each sum from a whole number that has such an antidifference is replaced by its value."""

    def closed(total: sp.Sum) -> sp.Expr:
        (j, lower, upper), *others = total.limits
        if others or not lower.is_Integer or not upper.free_symbols.isdisjoint(total.function.free_symbols):
            return total
        # Summing by parts would divide by zero at H(0).
        later = {sp.harmonic(j - lower): sp.harmonic(j - lower + 1) - 1 / (j - lower + 1)}
        found = antidifference(total.function.xreplace(later), j, lower)
        return total if found is None else found.subs(j, upper) - found.subs(j, lower - 1)

    changed = formula.replace(lambda part: isinstance(part, sp.Sum), closed)
    return formula if changed == formula else gathered(changed)
