"""What an answer says of where the roots lie, read as claims."""

import re
from typing import Any

import sympy as sp

from dtsym.algebra.poles import Poles
from dtsym.algebra.precision import mp
from dtsym.checking.assertions import Wording
from dtsym.checking.claims import Claim, NotReadError, fact
from dtsym.checking.equality import is_provably_zero
from dtsym.checking.plain_text import revealed
from dtsym.checking.ratios import numeric_poles
from dtsym.checking.rounding import is_rounding, number
from dtsym.errors import DtsymError
from dtsym.topics.stability.location import PLACES, Location, root_places
from dtsym.topics.stability.working import StabilityWorking

_COUNTS = {"one": 1, "a": 1, "an": 1, "two": 2, "three": 3}
_SIZES = {"less than": "inside", "<": "inside"} | dict.fromkeys(
    ["greater than", "larger than", ">"], "outside"
)
_NOUN = r"(?P<noun>(?:closed-loop |characteristic )?(?:eigenvalue|pole|root|mode|multiplier)s?)"
_AMOUNT = (
    r"(?P<amount>all(?: of)?(?: the| its)?|both(?: the)?|every|each|no|none of the|the|its|an?"
    r"|(?:some|at least one|one|two|three|[0-9]{1,3})(?: of the| of its)?)"
)
_VALUES = r"(?: (?:at )?(?P<values>(?:(?![A-Za-z]{2,} )[^\n;])+?(?: and (?:(?![A-Za-z]{2,} )[^\n;])+?)?))??"
_PLACE = (
    r"(?:(?:strictly )?(?P<place>on or outside|inside or on|inside|within"
    r"|outside(?: of)?|on) +the (?:unit )?(?:circle|disc|disk)"
    r"|(?:a )?(?:modulus|magnitude|absolute value) (?P<size>less than"
    r"|greater than|larger than|equal to|<|>|=|) ?1)"
)
_BLOCK = (
    r"(?: with (?:a Jordan block of size|multiplicity) "
    r"(?P<block>[0-9]{1,3})(?:, which gives a growing mode)?)?"
)


def _counts(each: Location) -> tuple[int, int, int] | None:
    """How many of the factor's roots lie inside, on and outside the circle, whatever the parameters."""
    if each.counts or each.is_open or (each.place == "outside" and each.method not in ("root", "modulus")):
        return each.counts
    inside, on, outside = (each.roots.degree * (each.place == place) for place in PLACES)
    return inside, on, outside


def _located(judge: Any, noun: str, amount: str | None, values: str | None, **said: str | None) -> Claim:
    working: StabilityWorking = judge.result.working
    place = (said["place"] or _SIZES.get(said["size"] or "", "on")).lower().replace("within", "inside")
    places = [at for at, each in enumerate(PLACES) if each in place.split()]
    amount = re.sub(" (?:of )?(?:the|its)$| of$", "", (amount or "the").lower())
    words = revealed(" ".join(filter(None, [amount, noun, values, f"{place} the unit circle"])))
    is_partial = not working.hides_nothing and working.transfer is not None
    locations = working.visible if "pole" in noun and is_partial else working.locations
    if values is not None:
        found = [_location_of(judge, locations, value) for value in _listed(values)]
        if None in found:
            return fact(words, None if judge.task.has_parameters else False)
        locations = list({id(each): each for each, _ in filter(None, found)}.values())
        if (amount in ("the", "its", "a", "an", "one") and len(found) == 1) or amount in ("the", "its"):
            amount = "every"
            if all(each and each[1] is not None for each in found):
                is_there = all(each[1] in places for each in filter(None, found))
                return _with_block(working, words, is_there, locations, said["block"])
    counts = [_counts(each) for each in locations]
    known = [
        (each, working.modes.factors[at.roots]) for each, at in zip(counts, locations, strict=True) if each
    ]
    there = sum(count[at] * times for count, times in known for at in places)
    distinct = sum(count[at] for count, _ in known for at in places)
    elsewhere = sum(sum(count) * times for count, times in known) - there
    is_sure, is_true = None not in counts, None
    if amount in ("a", "an", "some", "at least one") or (amount in ("the", "its") and noun[-1] != "s"):
        is_true = True if there else False if is_sure else None
    elif amount in ("no", "none"):
        is_true = False if there else is_sure or None
    elif amount in _COUNTS or amount.isdigit():
        count = _COUNTS.get(amount) or int(amount)
        is_true = False if is_sure and count > there else (is_sure and count in (there, distinct)) or None
    elif amount in ("the", "its") and there and elsewhere:
        is_true = None  # It may mean only the poles that matter.
    else:
        is_true = False if elsewhere else is_sure or None
    chosen = [
        each
        for each, count in zip(locations, counts, strict=True)
        if count and any(count[at] for at in places)
    ]
    return _with_block(working, words, is_true, chosen, said["block"])


def _with_block(
    working: StabilityWorking, words: str, is_true: bool | None, locations: list[Location], block: str | None
) -> Claim:
    if block and is_true:
        sizes = [{working.block(each.roots), working.modes.factors[each.roots]} for each in locations]
        return fact(f"{words} with a block of size {block}", all(int(block) in each for each in sizes))
    return fact(words, is_true)


def _listed(values: str) -> list[str]:
    texts = [re.sub(r"^.*[=≈]", "", each) for each in re.split(r",| and ", values) if each.strip(" …")]
    return list(dict.fromkeys(text.replace("±", f" {sign} ") for text in texts for sign in "+-"))


def _location_of(judge: Any, locations: list[Location], text: str) -> tuple[Location, int | None] | None:
    """The factor that has this root, and which of the three places the root has, if it is a number."""
    writer = judge.result.writer
    value, field = judge.value_of(text), writer.field
    if value.is_Matrix or value.free_symbols - judge.task.parameters - judge.known_roots:
        raise NotReadError(text, "list the roots by their values")
    value = writer.names.in_printed_order(value)
    for each in locations:
        polynomial = each.roots.polynomial
        total = field.polynomial_expr(polynomial, value)
        members = (
            f.members for f in judge.task.families if value in f.members and f.polynomial == polynomial
        )
        if names := next(members, None):
            places = root_places(writer, each) if each.counts else None
            return each, PLACES.index(places[names.index(value)]) if places else None
        if not value.has(sp.CRootOf) and is_provably_zero(total) and not each.counts:
            return each, None
    for each in (each for each in locations if each.counts and not value.free_symbols):
        with mp.workdps(40):
            for root in numeric_poles(Poles(field, {each.roots: 1})):
                try:
                    is_it = abs(number(value) - root) < 1e-30 or is_rounding(sp.S.One * root, value, text)
                except DtsymError:
                    continue
                if is_it:
                    near = abs(abs(root) - 1) < 1e-25
                    return each, 1 if near else 0 if abs(root) < 1 else 2
    return None


def _simple(judge: Any, words: str) -> Claim:
    working: StabilityWorking = judge.result.working
    on = [each for each in working.locations if (_counts(each) or (0, 1))[1]]
    if "Jordan" in words:
        return fact(words, all(working.block(each.roots) == 1 for each in on))
    meant = on if re.search("on (?:it|the)", words) or working.on_circle else working.locations
    return fact(words, all(working.modes.factors[each.roots] == 1 for each in meant))


def _roots(judge: Any, noun: str, values: str) -> Claim:
    locations = judge.result.working.locations
    is_true = all(_location_of(judge, locations, value) for value in _listed(values))
    return fact(revealed(f"{noun} at {values}"), is_true or (None if judge.task.has_parameters else False))


_NUMBERS = r"(?P<values>(?:[zpλ]\S{0,6} *= *)?(?:(?![A-Za-z]{2,}\b)[^\n;<>≤≥]|(?<= )and(?= +[-+±0-9.]))+?)"
REASONS = [
    Wording(
        rf"(?:(?:it has|there (?:is|are)) )?(?:{_AMOUNT} )?{_NOUN}{_VALUES}(?: +"
        rf"(?:lies?|is|are|has|have))?(?: all| both)? +{_PLACE}{_BLOCK}",
        _located,
    ),
    Wording(
        r"(?P<words>on it (?:none is repeated|every Jordan block has size 1)"
        r"|(?:(?:they|it) (?:are|is) )?(?:simple|distinct|not repeated))",
        _simple,
    ),
    Wording(
        rf"(?:(?:it has|there (?:is|are)|of) )?(?:(?:the|its|an?) )?{_NOUN}"
        rf"(?: *[:=]| (?:at|are at|is at|are|is))? +{_NUMBERS}"
        r"(?= *(?:[;\n]|\.(?:\s|\Z)|\Z|,? +(?:so|hence|thus|therefore"
        r"|and [A-Za-z]{2}|the |it )|, *[A-Za-z]{3}))",
        _roots,
    ),
]
