"""Cut an answer into what it asserts, each with the conditions under which it does, leaving nothing over."""

import re
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from dtsym.checking.claims import Claim, NotReadError
from dtsym.checking.plain_text import compact, revealed
from dtsym.limits import require_within

Guard: TypeAlias = list[list[str]]  # It holds where all the conditions of some one list do.

_EVERYWHERE = r"provided(?: that)?|assuming(?: that)?"
_GUARDS = (
    r"if and only if|exactly when|exactly for|only (?:if|for|when)|as long as|whenever|iff|if|when"
    r"|valid for|(?:which |and )?converges (?:for|if|when)|for"
)
_OTHERWISE = "otherwise|elsewhere|else"
_JOINTS = r"and|or|but|so|hence|thus|therefore|then|since|because|as|where|with|given|while|i\.e\.|that is"
_WORDS = f"{_EVERYWHERE}|{_GUARDS}|{_OTHERWISE}|{_JOINTS}"
_LEADS = (
    r"(?:the |my |a )?(?:final |general |closed[- ]form |exact |total |complete |required )?"
    r"(?:answer|solution|result|response|output|sequence|sum|limit|value|formula|inverse(?: z-transform)?"
    r"|z-transform|transform|transfer function|(?:impulse|step|steady-state) response|dc gain"
    r"|(?:final|initial) value)(?: is\b| equals\b| *[:=])|we (?:get"
    r"|have|find|obtain)|exactly|in decimals|this holds"
)
_LINK = re.compile(rf"(?i:(?P<word>{_WORDS})\b|(?:{_LEADS})(?![A-Za-z]))|[\s,;:&]|\.(?![0-9])|i\.e\.")
_BOUNDARY = rf" *(?:[,;:&\n]|\.(?=\s|\Z)|\Z|(?<=[ )\]}}])(?i:{_WORDS})\b)"
CLAUSE = rf"(?:(?!{_BOUNDARY}).)+"  # for the patterns of phrases
_CLAUSE = re.compile(CLAUSE)
_RELATION = re.compile(r"[<>≤≥≠∈]|\b(?:even|odd)\b|^(?:all|every|each|any) ")
_DECIMAL_COMMA = re.compile(r"(?<![0-9,.])[0-9]+(?:,[0-9]+(?![0-9]*[,.]\S)|(?:,[0-9]{3})+(?![0-9,]))")


class Wording(NamedTuple):
    """A claim in words. `claim` takes the judge and the pattern's named groups.

    A text cannot hold it without the `cue`, a short pattern that spares compiling the long one.
    """

    pattern: str
    claim: Callable[..., Any]
    cue: str = ""


@dataclass
class Assertion:
    """A formula, an equation or a phrase. Its text and its conditions are masked."""

    text: str
    phrase: Wording | None = None
    groups: dict[str, Any] = field(default_factory=dict)
    guard: Guard = field(default_factory=list)
    is_otherwise: bool = False
    is_alternative: bool = False  # "or" comes before it

    def claim(self, judge: Any) -> Claim:
        assert self.phrase is not None
        claim: Claim = self.phrase.claim(judge, **self.groups)
        return claim


class Assertions(NamedTuple):
    items: list[Assertion]
    everywhere: list[Guard]

    @property
    def conditions(self) -> list[str]:
        guards = (*self.everywhere, *(each.guard for each in self.items))
        return [condition for guard in guards for conditions in guard for condition in conditions]


def cut(text: str, phrases: Iterable[Wording], letters: Collection[str]) -> Assertions:
    """`letters` are the index and the parameters, so that an equation for one of them is a condition."""
    if comma := _DECIMAL_COMMA.search(text):
        raise NotReadError(comma[0], "write decimals with a point, and put a space after a comma in a list")
    phrases = (each for each in phrases if re.search(each.cue, text, re.IGNORECASE))
    patterns = [(re.compile(rf"(?:{each.pattern})(?={_BOUNDARY})", re.IGNORECASE), each) for each in phrases]
    cutter, place = _Cutter(letters), 0
    while place < len(text):
        found = ((match, each) for pattern, each in patterns if (match := pattern.match(text, place)))
        match, phrase = (None, None) if text[place].isspace() else next(found, (None, None))
        if match:
            cutter.add(Assertion(match[0], phrase, match.groupdict()))
        elif match := _LINK.match(text, place):
            cutter.link((match["word"] or "").lower())
        else:
            match = _CLAUSE.match(text, place) or re.compile("(?s).").match(text, place)
            assert match is not None
            cutter.clause(match[0].strip())
        place = match.end()
    return cutter.finished()


class _Cutter:
    def __init__(self, letters: Collection[str]) -> None:
        self.letters, self.found = letters, Assertions([], [])
        self.words: list[str] = []  # the links since the last clause
        self.open: Guard | None = None  # the guard that the last clause went into
        self.coming = Assertion("")  # holds conditions that stand before their assertion
        self.conditions_lead = False

    def link(self, word: str) -> None:
        items = self.found.items
        if word not in _OTHERWISE.split("|"):
            self.words += filter(None, [word])
        elif items and not (items[-1].guard or items[-1].is_otherwise or self.conditions_lead):
            items[-1].is_otherwise = True
        else:
            self.coming.is_otherwise = True

    def _said(self, pattern: str) -> bool:
        return any(re.fullmatch(pattern, word) for word in self.words)

    def clause(self, text: str) -> None:
        items, left = self.found.items, re.split("[=≈]", text)[0]
        is_special = (
            "=" in text and "[" not in text and (compact(left) in self.letters or re.search(r"mod\b", left))
        )
        is_announced = self._said(f"{_GUARDS}|{_EVERYWHERE}")
        if not (is_announced or _RELATION.search(text) or (is_special and (items or self.open))):
            self.add(Assertion(text))
            return
        if self._said(_EVERYWHERE) or not (items or is_announced or self.open):
            self.found.everywhere.append(guard := [])
        elif self.open is not None and (
            not is_announced or (self._said("or|and") and not self.conditions_lead)
        ):
            guard = self.open
        elif not items or (self.conditions_lead and is_announced):
            guard, self.conditions_lead = self.coming.guard, True
        else:
            guard = items[-1].guard
        if not guard or self._said("or"):
            guard.append([])
        guard[-1].append(text)
        self.open, self.words = guard, []

    def add(self, assertion: Assertion) -> None:
        if self._said(f"{_GUARDS}|{_EVERYWHERE}") and not (assertion.phrase and self.found.items):
            raise NotReadError(f"{self.words[-1]} {assertion.text}", "give a condition such as k ≥ 1")
        assertion.guard, assertion.is_otherwise = self.coming.guard, self.coming.is_otherwise
        assertion.is_alternative = self._said("or")
        self.found.items.append(assertion)
        require_within("list_length", len(self.found.items), "the number of claims in the answer")
        self.coming, self.open, self.words = Assertion(""), None, []

    def finished(self) -> Assertions:
        if self.words or self.coming.is_otherwise:
            raise NotReadError(" ".join(self.words) or "otherwise", "something must follow it")
        self.found.everywhere.extend(filter(None, [self.coming.guard]))
        return self.found


def guard_text(guard: Guard) -> str:
    return revealed(" or ".join(" and ".join(conditions) for conditions in guard))


def both(first: Guard, second: Guard) -> Guard:
    """An empty guard is no condition at all."""
    require_within("list_length", len(first) * len(second), "the number of alternatives in the answer")
    return [[*a, *b] for a in first for b in second] if first and second else first or second
