"""Whether a rounded answer agrees with the exact one.

Each coefficient and pole may be off by as much as half a unit in the last digit of each typed
decimal would move it. So the form in which the answer was rounded does not matter.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from decimal import Decimal, localcontext
from typing import Any, NamedTuple, TypeAlias

import sympy as sp

from dtsym.algebra.precision import Numeric, mp
from dtsym.algebra.tower import numeric
from dtsym.checking.equality import is_provably_zero, with_roots_as_numbers
from dtsym.checking.plain_text import revealed
from dtsym.checking.reading import Formulas, Reading
from dtsym.errors import DtsymError

_DECIMAL = re.compile(r"(?<![0-9.])(?:(?:[0-9]*\.[0-9]+)(?:[eE][-+]?[0-9]+)?|[0-9]+[eE][-+]?[0-9]+)")
_RECTANGULAR = re.compile(r"-? *([0-9]*\.[0-9]+) *[-+] *([0-9]*\.[0-9]+[ *·]*[ij]|[ij][ *·]*[0-9]*\.[0-9]+)")
SHOWN_DIGITS = 4  # the fewest that dtsym prints in the rounded copy of an answer
_SPARE_DIGITS = 25
_GROUPS = (1, 3, 7)
_FEW_DECIMALS = 3
_NEAR = 0.1
_SLACK = 1.05  # The effects of the decimals are added as if they were linear.

_Nudge: TypeAlias = tuple[sp.Rational, sp.Rational]


class Gap(NamedTuple):
    """A true number and the answer's. `scale` is the size of the numbers that stand beside it."""

    expected: Numeric
    given: Numeric
    scale: Numeric
    is_pole: bool = False
    fault: str = ""  # what is wrong, where no rounding could excuse it

    @property
    def error(self) -> Numeric:
        return self.given - self.expected

    @property
    def is_near(self) -> bool:
        return bool(abs(self.error) < _NEAR * self.scale)


def mismatch(fault: str) -> Gap:
    return Gap(0, 1, 0, fault=fault)


MISMATCH = mismatch("its numbers do not pair off with the true ones")
CROSSED = mismatch("rounding has moved a pole onto or across the unit circle")


def pole_sides(expected: list[Numeric], given: list[Numeric]) -> list[Gap]:
    """For poles that may move by any amount, so long as each keeps to its side of the unit circle."""
    order = nearest_order(expected, given)
    return [Gap(true, given[at], mp.inf, True) for true, at in zip(expected, order, strict=True)]


def _crosses(gap: Gap) -> bool:
    """A pole on the circle may be rounded off it, since the coefficients of z² - 1.905z + 0.9048 are."""
    noise, (true, given) = mp.mpf(10) ** (15 - mp.dps), (abs(each) - 1 for each in gap[:2])
    return bool(gap.is_pole and abs(true) > noise and (true * given < 0 or abs(given) < noise))


def gaps_between(expected: Iterable[Numeric], given: Iterable[Numeric]) -> list[Gap]:
    pairs = list(zip(expected, given, strict=True))
    scale = max((abs(true) for true, _ in pairs), default=0)
    return [Gap(true, theirs, scale) for true, theirs in pairs]


def all_gaps(parts: Iterable[list[Gap] | None]) -> list[Gap] | None:
    """None if some part has none to compare."""
    found = list(parts)
    return None if None in found else [gap for gaps in found for gap in gaps or ()]


def number(constant: sp.Expr) -> Numeric:
    return numeric(with_roots_as_numbers(constant, mp.dps), mp.dps)


def agree(expected: Any, given: Any, digits: int) -> bool | None:
    """Whether rounding to `digits` digits explains their difference; None unless both are numbers."""
    if not all(isinstance(each, sp.Expr) and each.is_number for each in (expected, given)):
        return None
    with mp.workdps(digits + _SPARE_DIGITS), suppress(DtsymError):
        true = number(expected)
        return bool(abs(number(given) - true) <= _half_unit(true, digits))
    return None


def significant_digits(text: str) -> int:
    """Those of its longest decimal."""
    return max((len(Decimal(each).as_tuple().digits) for each in _DECIMAL.findall(revealed(text))), default=0)


def is_rounding(true: sp.Expr, given: sp.Expr, text: str) -> bool | None:
    """Whether `given` is `true`, exactly or to the places that its text shows. None if it is only near."""
    if not true.has(sp.Float, sp.CRootOf) and is_provably_zero(true - given):
        return True
    if true.free_symbols or given.free_symbols:
        return None
    with mp.workdps(_SPARE_DIGITS), suppress(DtsymError):
        ours = number(true)
        error = number(given) - ours
        if parts := _RECTANGULAR.fullmatch(revealed(text).strip()):  # Neither part may excuse the other.
            errors = [(mp.re(error), parts[1]), (mp.im(error), parts[2])]
        else:
            errors = [(error, text)]
        if all(abs(each) <= _SLACK * _last_places(typed) / 2 for each, typed in errors):
            return True
        return None if abs(error) < _NEAR * abs(ours) else False
    return None


def _last_places(text: str) -> Numeric:
    """A unit in the last place of each of its decimals, added up."""
    places = (int(Decimal(each).as_tuple().exponent) for each in _DECIMAL.findall(revealed(text)))
    return sum(mp.mpf(10) ** place for place in places) * (mp.pi / 180 if "°" in text else 1)


def nearest_order(expected: list[Numeric], given: list[Numeric]) -> list[int]:
    """For each expected number the place of its partner in `given`, closest pairs first."""
    pairs = sorted((abs(a - b), i, j) for i, a in enumerate(expected) for j, b in enumerate(given))
    partners: dict[int, int] = {}
    for _, i, j in pairs:
        if i not in partners and j not in partners.values():
            partners[i] = j
    return [partners[i] for i in range(len(expected))]


def misses(
    gaps_of: Callable[[Reading], list[Gap] | None],
    read: Callable[[Any], Reading],
    answer: Any,
    reading: Reading,
    digits: int | None,
) -> list[Gap] | None:
    """The numbers that disagree to `digits` significant digits, or else to the digits typed.

    None if that cannot be tested.
    """
    typed = sorted({(abs(value), places) for value, places in reading.decimals if value})
    longest = max((places for _, places in typed), default=0)
    with mp.workdps((digits or longest) + _SPARE_DIGITS), suppress(DtsymError):
        if (gaps := gaps_of(reading)) is None:
            return None
        # However the decimals combine, an error this large is no rounding.
        most = 3 * mp.mpf(10) ** (1 - max(digits, 2)) if digits else _NEAR
        if gross := [g for g in gaps if abs(g.error) > max(_half_unit(g.expected, digits), most * g.scale)]:
            return gross
        if digits and any(map(_crosses, gaps)):
            return [CROSSED]
        gaps = _with_moduli(gaps)

        def moved_by(group: list[_Nudge]) -> list[Numeric]:
            with suppress(DtsymError):
                others = _with_moduli(gaps_of(_reread(read, answer, reading, dict(group))) or [])
                if len(others) == len(gaps) and not any(other.fault for other in others):
                    return [abs(other.error - gap.error) for other, gap in zip(others, gaps, strict=True)]
            return []

        return _unexcused(gaps, list(_nudges(typed, digits)), moved_by, digits)
    return None


def _unexcused(
    gaps: list[Gap],
    nudges: list[_Nudge],
    moved_by: Callable[[list[_Nudge]], list[Numeric]],
    digits: int | None,
) -> list[Gap]:
    """`moved_by` reads the whole answer again, so decimals are nudged together wherever that is sound."""

    def still_off(groups: Iterable[list[_Nudge]], digits: int | None) -> list[int]:
        moves = list(filter(None, map(moved_by, groups)))
        return [
            at for at in left if abs(gaps[at].error) > _allowed(gaps[at], sum(m[at] for m in moves), digits)
        ]

    def relevant(group: list[_Nudge]) -> list[_Nudge]:
        """Without the halves that move none of the numbers left. Uneven nudges do not cancel."""
        if len(group) <= _FEW_DECIMALS:
            return group
        moved = moved_by([(old, old + (new - old) * (1000 + n) / 1000) for n, (old, new) in enumerate(group)])
        if moved and all(moved[at] <= _allowed(gaps[at], 0, None) for at in left):
            return []
        return relevant(group[: len(group) // 2]) + relevant(group[len(group) // 2 :])

    left = list(range(len(gaps)))
    for count in (count for count in _GROUPS if _FEW_DECIMALS * count <= len(nudges)):
        # Nudges in one group may cancel, so these can excuse a number, but not condemn it.
        if not (left := still_off((nudges[first::count] for first in range(count)), None)):
            return []
    return [gaps[at] for at in still_off(([each] for each in relevant(nudges)), digits)]


def _with_moduli(gaps: list[Gap]) -> list[Gap]:
    """The allowance for the angle of a pole must not excuse its modulus."""
    poles = (gap for gap in gaps if gap.is_pole and mp.isfinite(gap.scale) and mp.im(gap.expected))
    return [*gaps, *(Gap(abs(gap.expected), abs(gap.given), gap.scale) for gap in poles)]


def _allowed(gap: Gap, moved: Numeric, digits: int | None) -> Numeric:
    """A number that no decimal moves was rounded as a whole, as 3333 is."""
    whole, noise = _half_unit(gap.expected, digits), mp.mpf(10) ** (10 - mp.dps) * gap.scale
    return (_SLACK * moved if 100 * moved > whole else whole) + noise


def _half_unit(value: Numeric, digits: int | None) -> Numeric:
    if digits is None or not value:
        return mp.mpf(0)
    return mp.mpf(10) ** (mp.floor(mp.log10(abs(value)) + 1e-12) + 1 - digits) / 2


def _nudges(typed: list[tuple[sp.Rational, int]], digits: int | None) -> Iterator[_Nudge]:
    """Each decimal, and what it becomes when it is moved by half a unit."""
    for value, places in typed:
        if digits is not None:
            if value.q == 1 and value * 10**places < 10 ** (digits - 1):
                continue  # 1.0, where 1.00 would be a rounded number, is 1 as a program prints it.
            places = digits - 1 - int(mp.floor(mp.log10(number(value)) + 1e-12))
        yield value, value + sp.Rational(1, 2) / sp.Integer(10) ** places


def _reread(
    read: Callable[[Any], Reading], answer: Any, reading: Reading, nudged: dict[sp.Rational, sp.Rational]
) -> Reading:
    if not isinstance(answer, Formulas):
        return reading.substituted(
            {s * old: s * new for old, new in nudged.items() if old.q > 1 for s in (1, -1)}
        )
    with localcontext(prec=mp.dps + _SPARE_DIGITS):
        texts = {Decimal(old.p) / old.q: f"{Decimal(new.p) / new.q:f}" for old, new in nudged.items()}
    return read(answer.retyped(lambda text: _DECIMAL.sub(lambda m: texts.get(Decimal(m[0]), m[0]), text)))
