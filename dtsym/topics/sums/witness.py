"""Real values of the parameters at which some inequalities all hold, or a proof that there are none."""

from collections.abc import Collection, Iterator
from itertools import islice, pairwise, product

import sympy as sp
from mpmath.libmp import NoConvergence

from dtsym.symbolic.linear_bounds import is_impossible

_USUAL = [sp.Rational(text) for text in ("1/2", "2", "1/4", "3", "1", "-1/2", "-2", "1/10", "10", "0")]
_MOST_POINTS = 300
_DIGITS = 30

Point = dict[sp.Symbol, sp.Expr]


def witness(bounds: Collection[sp.Basic], margin: sp.Expr = sp.S.Zero) -> Point | None:
    """Values at which each holds with room to spare. None if the search, which is complete for one
    parameter in rational functions, finds none."""
    letters = sorted({letter for bound in bounds for letter in bound.free_symbols}, key=str)
    candidates = (
        _usual_points(letters),
        _centres(bounds, letters),
        filter(None, islice(_letter_by_letter(bounds, {}), _MOST_POINTS)),
    )
    points = (point for each in candidates for point in each)
    return next((p for p in points if all(_holds(bound, p, margin) for bound in bounds)), None)


def _holds(bound: sp.Basic, point: Point, margin: sp.Expr) -> bool:
    small, large = (side.xreplace(point).evalf(_DIGITS) for side in (bound.lts, bound.gts))
    if not (small.is_real and large.is_real):
        return False
    return bool(small < large * (1 - margin - sp.Rational(1, 10 ** (_DIGITS - 5))))


def _usual_points(letters: list[sp.Symbol]) -> Iterator[Point]:
    """The simplest first, and with different values for different letters before equal ones."""
    count = max(2, int(_MOST_POINTS ** (1 / max(len(letters), 1))))
    places = islice(product(range(min(count, len(_USUAL))), repeat=len(letters)), _MOST_POINTS)
    for chosen in sorted(places, key=lambda each: (-len(set(each)), sum(each))):
        yield {letter: _USUAL[at] for letter, at in zip(letters, chosen, strict=True)}


def _centres(bounds: Collection[sp.Basic], letters: list[sp.Symbol]) -> Iterator[Point]:
    """Where linear ratios are all half their bounds."""
    gaps = [b.lts.args[0] - b.gts / 2 for b in bounds if isinstance(b.lts, sp.Abs) and b.gts.is_number]
    if len(letters) > 1 and all(gap.is_polynomial() and sp.total_degree(gap) == 1 for gap in gaps):
        for values in sp.linsolve(gaps, letters):
            yield dict(zip(letters, values.xreplace(dict.fromkeys(letters, _USUAL[0])), strict=True))


def _letter_by_letter(bounds: Collection[sp.Basic], point: Point) -> Iterator[Point]:
    """Along one letter, the truth of a bound changes only where its sides are equal."""
    open_letters = {bound: bound.free_symbols - point.keys() for bound in bounds}
    if not any(open_letters.values()):
        yield point
        return
    fewest = sorted(filter(None, open_letters.values()), key=len)[0]
    letter, x = min(fewest, key=str), sp.Dummy(real=True)
    settled = [bound for bound in bounds if open_letters[bound] == {letter}]
    gaps = (
        b.lts.xreplace(point | {letter: x}) ** 2 - b.gts.xreplace(point | {letter: x}) ** 2 for b in settled
    )
    edges = sorted({edge for gap in gaps for edge in _zeros(gap, x)})
    between = pairwise([edges[0] - 1, *edges, edges[-1] + 1] if edges else [])
    for value in [*(_simplest_between(*each) for each in between), *_USUAL]:
        is_fit = all(_holds(bound, point | {letter: value}, sp.S.Zero) for bound in settled)
        yield from _letter_by_letter(bounds, point | {letter: value}) if is_fit else [{}]


def are_contradictory(bounds: Collection[sp.Basic]) -> bool:
    """Whether it can be proved that no real values meet them all."""
    if witness(bounds) is not None:
        return False
    sides = sp.Tuple(*(side for bound in bounds for side in bound.args)).replace(
        sp.Abs, lambda inside: inside
    )
    if len(sides.free_symbols) == 1 and all(side.is_rational_function() for side in sides):
        return True
    negatives = []
    for bound in bounds:
        small, large = (_in_moduli(side) for side in (bound.lts, bound.gts))
        negatives.append(sp.expand_log(sp.log(small) - sp.log(large), force=True))
        if isinstance(bound.lts, sp.Abs) and bound.gts.is_number and not bound.has(sp.I):
            negatives += [sp.expand(sign * bound.lts.args[0] - bound.gts) for sign in (1, -1)]
    return is_impossible((-each, True) for each in negatives)


def _in_moduli(size: sp.Expr) -> sp.Expr:
    """|a|/|b| for |a/b|."""
    powers = sp.factor(size.args[0] if isinstance(size, sp.Abs) else size).as_powers_dict()
    return sp.Mul(*(sp.Abs(base) ** exponent for base, exponent in powers.items()))


def _zeros(gap: sp.Expr, x: sp.Symbol) -> list[sp.Rational]:
    try:
        if gap.is_rational_function(x):
            roots = sp.Poly(sp.fraction(sp.cancel(gap))[0], x).sqf_part().nroots(_DIGITS, maxsteps=200)
        else:
            roots = sp.solve(gap, x, check=False, simplify=False)
    except (NotImplementedError, sp.polys.polyerrors.BasePolynomialError, NoConvergence):
        return []
    values = (sp.re(root.evalf(_DIGITS)) for root in roots)
    return [sp.Rational(value) for value in values if value.is_Number and value.is_finite]


def _simplest_between(low: sp.Rational, high: sp.Rational) -> sp.Rational:
    middle = (low + high) / 2
    rounded = (middle.limit_denominator(10**places) for places in range(_DIGITS))
    return next((each for each in rounded if abs(each - middle) < (high - low) / 4), middle)
