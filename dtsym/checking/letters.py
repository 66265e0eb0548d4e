"""The letters of an answer that the problem does not have: those it defines, and those that are evident."""

import re
from collections.abc import Iterator

import sympy as sp

from dtsym.checking.assertions import CLAUSE, Assertion, Assertions, Wording
from dtsym.checking.claims import Claim, NotReadError, fact
from dtsym.checking.equality import is_provably_zero
from dtsym.checking.judge import Judge
from dtsym.checking.labels import STEM
from dtsym.checking.plain_text import compact, revealed
from dtsym.checking.reading import names_in
from dtsym.checking.rounding import is_rounding
from dtsym.checking.wording import shown
from dtsym.parsing import Reader

GOLDEN_RATIO = "phi = (1 + sqrt(5))/2"
_NAME = r"(?>\\?[^\W\d]\w*(?:\{\w+\})?)"
_NAMES = rf"(?P<names>{_NAME}(?:(?: *, *| +and +)(?:{_NAME}|…))*)"
_LIST_OF_ROOTS = rf"{_NAMES} +(?:are|is) the (?:\w+ )?roots of +(?P<polynomial>{CLAUSE})"
_RISING = re.compile(r"rising\((\w),(\w)\)=\1\(\1\+1\)\.\.\.\(\1\+\2-1\)")


def _named_roots(judge: Judge, names: str, polynomial: str) -> Claim:
    numbers = {int(each) for each in re.findall("[0-9]{1,9}", compact(names))}
    is_counted = "…" in names or not numbers or max(numbers) - min(numbers) < len(numbers)
    return fact(revealed(f"{names} are the roots of {polynomial}"), is_counted or None)


def _constants(judge: Judge, names: str) -> Claim:
    is_own = not {compact(name) for name in re.split(r",|\band\b", names)} & judge.index_letters
    return fact(f"{names} constant", is_own or None)


def _rising(judge: Judge, definition: str) -> Claim:
    return fact(revealed(definition), bool(_RISING.fullmatch(compact(definition))) or None)


ROOTS = Wording(_LIST_OF_ROOTS, _named_roots, "root")
_PHRASES = [
    ROOTS,
    Wording(
        rf"(?:(?:for )?(?:any|all|some|arbitrary|free) (?:real )?constants? "
        rf"|for (?:any|some|arbitrary) (?![knt]\b)){_NAMES}",
        _constants,
        "constant|any|some|arbitrary",
    ),
    Wording(
        rf"(?:for )?(?![knt]\b){_NAMES} *(?:∈ *[ℝℂRC]|(?:(?:are|is|being) )?(?:an? |any )?"
        r"(?:(?:arbitrary|free|real|complex) )*(?:constants?|arbitrary))",
        _constants,
        "constant|arbitrary|∈",
    ),
    Wording(rf"(?P<definition>rising\([^()]*\) *={CLAUSE}…{CLAUSE})", _rising, "rising"),
]


def phrases(judge: Judge) -> list[Wording]:
    """A closing “for any a” is a condition, if a is a parameter."""
    names = "|".join(re.escape(each.name) for each in judge.task.parameters) or "(?!)"
    condition = rf"(?:for any (?-i:{names})|(?:for )?(?-i:{names}) *∈ *[ℝR])[ .]*\Z"
    return [
        each._replace(pattern=f"(?!{condition}){each.pattern}") if each.claim is _constants else each
        for each in _PHRASES
    ]


def _key(text: str) -> str:
    return compact(text).replace("_", "")


def take_definitions(judge: Judge, said: Assertions) -> list[Claim]:
    """Remove the assertions that only say what a letter stands for, and give them to the judge."""
    families = [each for each in said.items if each.phrase is ROOTS]
    stems: dict[str, str] = {}
    for each in families:
        stem = _key(each.groups["names"].split(",")[0]).rstrip("0123456789")
        polynomial = compact(each.groups["polynomial"])
        if stems.setdefault(stem, polynomial) != polynomial:
            raise NotReadError(each.text, "give the roots of each polynomial a letter of their own")
    sides = {id(each): re.split("[=≈]", each.text) for each in said.items if not each.phrase}
    values = {key: " , ".join(each[1:] or each).replace("±", "+") for key, each in sides.items()}
    worded = [
        text
        for each in said.items
        if each.phrase is not ROOTS
        for group, text in each.groups.items()
        if text and group != "words"
    ]
    used = {key: names_in(text) for key, text in values.items()}
    mentioned = set().union(*map(names_in, [*said.conditions, *worded]))
    defining, approximating = [], []
    for each in said.items:
        name, *rest = sides.get(id(each), [""])
        if not rest or not re.fullmatch(STEM, compact(name)) or _key(name) in judge.index_letters:
            continue
        elsewhere = mentioned.union(*(names for key, names in used.items() if key != id(each)))
        if _key(name).rstrip("0123456789") in stems and "=" not in each.text:
            approximating.append(each)
        elif _key(name) in elsewhere - {"z", "s"}:
            defining.append(each)
    for each in (*defining, *approximating):
        if judge.has_meaning(_key(sides[id(each)][0])):
            continue  # It defines the letter, and is a claim as well.
        said.items[:] = [other for other in said.items if other is not each]
        said.everywhere.extend(filter(None, [each.guard]))
    first: dict[str, tuple[str, str]] = {}
    for each in sorted(defining, key=lambda each: "=" not in each.text):
        name, *texts = sides[id(each)]
        first.setdefault(_key(name), (name, texts[0]))
    judge.definitions += tuple(revealed(f"{name} = {text}") for name, text in first.values())
    judge.definitions += tuple(revealed(each.text) for each in families)
    for each in families:
        _require_known(judge, each)
    judge.definitions += tuple(_evident(judge, mentioned.union(*used.values()) - first.keys()))
    return [
        fact(revealed(each.text), True)
        if tuple(sides[id(each)]) in first.values()
        else _agreement(judge, each)
        for each in (*defining, *approximating)
        if not judge.has_meaning(_key(sides[id(each)][0]))
    ]


def _require_known(judge: Judge, assertion: Assertion) -> None:
    """A root of a polynomial that is not rational has no value of its own, so it must be one of dtsym's."""
    first = assertion.groups["names"].split(",")[0]
    root = judge.value_of(first)
    if not root.is_Symbol:
        return
    left, _, right = revealed(assertion.groups["polynomial"]).partition("=")
    given = Reader(judge.task.parameters).expression(f"({left}) - ({right or 0})", "answer")
    for family in judge.task.families:
        if root in family.members and given.is_polynomial(family.letter) and given.has(family.letter):
            lead = sp.Poly(given, family.letter).LC()
            if is_provably_zero(given * family.poly.LC() - lead * family.poly.as_expr()):
                judge.known_roots |= set(family.members)
                return


def _agreement(judge: Judge, assertion: Assertion) -> Claim:
    """Each further side must be the letter's value, exactly or to the digits that it shows."""
    name, *texts = re.split("[=≈]", assertion.text)
    value, words = judge.value_of(name), revealed(assertion.text)
    if value in judge.known_roots:
        value = judge.task.with_root_values(value)
    for family in judge.task.families if isinstance(value, sp.CRootOf) else ():
        if value in family.values.values() and family.approximations:
            value = sp.S.One * family.approximations[value.index]  # SymPy's own order may differ.
    if value.is_Matrix:
        raise NotReadError(words, "define a matrix by one formula")
    found = [is_rounding(value, judge.value_of(text), text) for text in texts]
    is_named_root = "=" not in words  # Its number may be the writer's own.
    return fact(words, None if None in found or (is_named_root and not all(found)) else all(found))


def _evident(judge: Judge, names: set[str]) -> Iterator[str]:
    """The problem's own matrices, and a letter that is in the wrong case."""
    parameters, matrices = {symbol.name for symbol in judge.task.parameters}, judge.given_matrices()
    for name in sorted(names & matrices.keys() - parameters):
        yield f"{name} = {shown(matrices[name], longest=10**6)}"
    indices = judge.index_letters & {"k", "n"}
    lacking = (parameters - names) | (set() if indices & names else indices)
    for name in sorted(names - parameters - judge.index_letters - matrices.keys() - set("eijzs")):
        if len(name) == 1 and name.swapcase() in lacking and not judge.takes_constants:
            yield f"{name} = {name.swapcase()}"
