"""Decide which names are sequences and which are parameters: `y(k+1)` against `z(z+1)`."""

import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Literal, TypeAlias

import sympy as sp

from dtsym.notation.choices import Brackets
from dtsym.parsing import letter_runs, misleading
from dtsym.parsing import vocabulary as words
from dtsym.parsing.habits import Habits
from dtsym.parsing.tokens import Token, at, inside, split
from dtsym.parsing.unit_steps import mark_ones
from dtsym.steps import say

Mode: TypeAlias = Literal["expression", "equations", "answer"]

_BRACKETS: dict[str, Brackets] = {"(": "round", "[": "square", "_(": "subscript", "_{": "subscript"}
_SCALED = r"\+?(?:0\*?)?a(?:/0)?(?:\+0)?|0\+0\*?a|a\^0|0\^a"
_NUMBERED = re.compile(r"([A-Za-z]+)_?([0-9]+)")


@dataclass
class NameRoles:
    """What a problem has shown about its names so far."""

    indices: set[str] = field(default_factory=set)
    sequences: set[str] = field(default_factory=set)
    parameters: set[str] = field(default_factory=set)  # even if called e or i
    letters: set[str] = field(default_factory=set)  # that have stood alone
    brackets: Brackets | None = None
    sampled: bool = False  # terms were written as y(kT)
    spellings: dict[str, str] = field(default_factory=dict)

    def spell(self, name: str) -> str:
        """`a1` and `a_1` are one name, written as it was first met."""
        if numbered := _NUMBERED.fullmatch(name):
            return self.spellings.setdefault(numbered[1] + numbered[2], name)
        return self.spellings.setdefault("Ts", name) if name in ("Ts", "T_s") else name

    def of(self, token: Token) -> str:
        return self.spell(f"{token.text}_{token.subscript}" if token.subscript else token.text)


@dataclass
class _Use:
    """A name with a bracket after it."""

    name: str
    token: Token
    bracket: Token
    argument: list[Token]
    raised: bool  # a power follows the bracket
    enclosed: bool  # it stands in an exponent, or in the argument of a function

    @cached_property
    def letters(self) -> set[str]:
        return {token.text for token in self.argument if token.type == "NAME" and not token.subscript}

    @property
    def is_sampled(self) -> bool:
        """Whether it is a signal at kT."""
        product = self.shape in ("aa", "a*a") and bool(self.letters & words.PERIODS)
        return product and self.name[0] in words.SIGNAL_LETTERS - {"w", "f"}

    @property
    def is_resampled(self) -> bool:
        """Whether it is a signal at 2n, -n, n/2 or n², which no one would write as a product."""
        is_signal = self.name.rstrip("_0123456789") in words.SIGNAL_LETTERS - {"w"}
        if not is_signal or self.enclosed or not self.letters <= {"k", "n"} or self.shape in ("0", "a+0"):
            return False
        return self.shape == "a" or bool(re.fullmatch(_SCALED, self.shape))

    @cached_property
    def shape(self) -> str:
        """The argument with `a` for each name and 0 for each whole number."""
        shape = "".join(
            "a" if token.type == "NAME" else "0" if token.text.isdigit() else token.text
            for token in self.argument
        ).replace("-", "+")
        return shape.replace("+(0)", "+0").replace("+(+0)", "+0").replace("++", "+")


class Context:
    """The names of one argument. `mark` must see all its formulas at once."""

    def __init__(
        self, names: NameRoles, habits: Habits, mode: Mode, indices: set[str], sequences: set[str]
    ) -> None:
        self.names, self.habits, self.mode = names, habits, mode
        self.indices = names.indices | indices
        self.sequences = names.sequences | sequences
        taken = sequences | (names.sequences | names.parameters) - {"u"}
        self.step_names = frozenset() if mode == "equations" else words.STEP_LETTERS - taken
        self.parameters = set(names.parameters)
        self.bound: set[str] = set()  # the indices of sums
        self._split_ts = False  # Ts is T·s, as in 1/(Ts + 1)

    def mark(self, formulas: list[list[Token]]) -> None:
        """Give each name its full spelling, and retype those that are sequences."""
        self._settle_words(formulas)
        self._find_variable([token for tokens in formulas for token in tokens if token.type == "NAME"])
        uses = [use for tokens in formulas for use in self._uses(tokens)]
        applied = {use.token for use in uses}
        plain = [token for tokens in formulas for token in tokens if token.type == "NAME"]
        bare = {self.names.of(token) for token in plain if token not in applied}
        if {"d", "f"} <= bare:  # [a b c; d e f; g h i]
            self.parameters |= {"e", "i"} if {"g", "h"} <= bare else {"e"}
        self._find_index(uses, plain)
        if mark_ones(formulas, lambda letter: self.is_index(letter) or letter in ("k", "n", "t", "m")):
            self.habits.remark(say("Here 1 before a bracket is read as the unit step."))
        for letter in sorted({token.subscript or token.text for token in plain}):
            self.note_index(letter)
        uses = [use for use in uses if not self.is_index(use.token.subscript)]  # a_n(n + 1) is a product
        alone = len(formulas) == 1 and bool(uses) and len(formulas[0]) == len(uses[0].argument) + 3
        found = {use.name for use in uses if self._shows_sequence(use, bare, alone)}
        if self.mode == "equations" and not found | self.sequences:
            found = {use.name for use in uses if self._is_shift(use)}
        self.sequences |= found | {token.text for token in plain if self._is_term(token)}
        counts = Counter(use.name for use in uses)
        for use in uses:
            self._settle(use, counts[use.name], bare)
        self._split_ts = "s" in self.indices | {token.text for token in plain} and not any(
            map(_multiplies_ts_by_s, formulas)
        )
        misleading.refuse_lost_signs(formulas, self.indices | self.bound, self.parameters)
        if self.mode == "equations":
            misleading.refuse_mixed_uses(formulas)

    def note_index(self, letter: str) -> None:
        """An n that is not the index must not be taken for it, while a k is kept whatever it is."""
        if letter == "k" or (letter == "n" and letter in self.indices - self.bound):
            self.habits.show("index", letter)

    def _settle_words(self, formulas: list[list[Token]]) -> None:
        """An answer brings no names of its own, so its letters join only as its problem's did."""
        letter_runs.join_known(formulas, self.parameters)
        if self.mode != "answer":
            letter_runs.refuse_prose(formulas, self.parameters, self.habits)
            misleading.refuse_foreign_functions(formulas, self.parameters | self.sequences)
            for tokens in formulas:
                misleading.refuse_lost_exponents(tokens)
            self.names.letters |= self.indices | self.parameters | self.sequences
            self.names.parameters |= letter_runs.join_likely(formulas, self.names.letters, self.habits)
            self.parameters |= self.names.parameters
        self._settle_capital_e(formulas)

    def _settle_capital_e(self, formulas: list[list[Token]]) -> None:
        """E is Mathematica's e where it is always raised to a power. In an equation E² may be a shift."""
        found = [
            (token, at(tokens, place + 1).type == "POW", at(tokens, place + 2).text.isdigit())
            for tokens in formulas
            for place, token in enumerate(tokens)
            if token.type == "NAME" and token.text + token.subscript == "E"
        ]
        is_base = all(raised and not (whole and self.mode == "equations") for _, raised, whole in found)
        if found and is_base and self.parameters.isdisjoint("Ee"):
            self.habits.remark(say("Here E is read as {}, the base of natural logarithms.", sp.E))
            for token, _, _ in found:
                token.text = "e"

    def _find_variable(self, names: list[Token]) -> None:
        """Where a function of z is expected and there is no z, the shift q stands for it."""
        letters = [token for token in names if not token.subscript]
        if "z" not in self.indices or "q" in self.parameters or self.habits.choices.get("variable") == "z":
            return
        if any(token.text == "z" for token in letters):
            self.habits.show("variable", "z")
            return
        for token in letters:
            if token.text == "q":
                token.text = "z"
                self.habits.show("variable", "q")

    def _uses(self, tokens: list[Token]) -> list[_Use]:
        uses, enclosed_until = [], -1
        for place, token in enumerate(tokens):
            if token.type not in ("NAME", "FUNCTION", "POW", "BIG"):
                continue
            bracket = at(tokens, place + 1)
            if token.type == "BIG":
                self.bound.add(at(tokens, place + 2).text)
            elif token.text in ("sum", "product") and bracket.type == "OPEN":
                limits = split(inside(tokens, place + 1), "COMMA")[0][1:2]
                self.bound.update([each.text for part in limits for each in part if each.type == "NAME"][:1])
            elif token.type != "NAME":
                enclosed_until = max(enclosed_until, place + 1 + bracket.span)
            elif bracket.type == "OPEN" and (argument := _argument_of(tokens, place)) is not None:
                raised = at(tokens, place + bracket.span + 2).type == "POW"
                uses.append(
                    _Use(self.names.of(token), token, bracket, argument, raised, place <= enclosed_until)
                )
        return uses

    def _find_index(self, uses: list[_Use], plain: list[Token]) -> None:
        if self.indices - words.TRANSFORM_LETTERS:
            return
        votes = Counter(
            letter
            for use in uses
            if use.shape in ("a", "a+0", "0+a")
            or use.bracket.text != "("
            or use.is_sampled
            or use.is_resampled
            for letter in sorted(use.letters - words.TRANSFORM_LETTERS - words.PERIODS - {use.name})
        )
        usual = [letter for letter in words.INDEX_LETTERS if letter in votes]
        if self.mode == "equations" and votes:
            self.indices.add(max([*usual, *votes], key=lambda letter: votes[letter]))
        elif usual:
            self.indices.add(usual[0])
        elif any(token.subscript == "k" for token in plain):
            self.indices.add("k")
        elif any(token.subscript == "n" and token.text in ("u", "x", "y", "delta") for token in plain):
            self.indices.add("n")
        elif self.mode == "equations" and not any(token.text in ("z", "s") for token in plain):
            terms = [token for token in plain if token.text in "axyY" and token.subscript in ("n", "t")]
            self.indices.update(token.subscript for token in terms[:1])

    def is_index(self, letter: str) -> bool:
        return (letter in self.indices or letter in self.bound) and letter not in words.TRANSFORM_LETTERS

    def _is_term(self, token: Token) -> bool:
        """Whether its subscript is the index. ω_n is a natural frequency."""
        frequency = (
            token.text in ("omega", "w") and token.subscript == "n" and token.text not in self.sequences
        )
        return self.is_index(token.subscript) and not frequency

    def _is_shift(self, use: _Use) -> bool:
        """Whether the argument is an index plus an offset."""
        if use.name in use.letters or self.is_index(use.name) or use.name == "pi":
            return False
        simple = re.fullmatch(r"[a0+*/^()]+", use.shape) and not re.search(r"a\^|\^\(?\+?a|a\(", use.shape)
        return bool(simple) and any(map(self.is_index, use.letters))

    def _shows_sequence(self, use: _Use, bare: set[str], alone: bool) -> bool:
        if use.bracket.text.startswith("_"):
            return True
        if use.name in use.letters or self.is_index(use.name) or use.name in ("pi", "oo"):
            return False
        if use.shape == "a" and self._is_shift(use):
            return True
        if use.bracket.spaced or use.name in bare or use.name in self.parameters:
            return False
        if use.shape in ("a", "0", "+0"):
            variable = self.mode != "equations" and use.name in ("z", "s", "k", "n")
            return not (use.raised or variable or use.letters == {"pi"})
        if use.is_resampled:
            return True
        if not self._is_shift(use):
            is_step = use.name == "u" or (use.name in self.step_names and not use.enclosed)
            usual = is_step or (use.shape == "a+0" and use.name in ("x", "y"))
            return usual and bool(use.letters & {"k", "n", "t", "m"}) and "u" not in use.letters
        if use.bracket.text == "[" or use.name == "u" or use.is_sampled:
            return True
        if use.enclosed:
            return False
        signal = use.name.rstrip("_0123456789") in words.SIGNAL_LETTERS or use.name in self.step_names
        return self.mode == "equations" or signal or (alone and self.mode == "expression")

    def _settle(self, use: _Use, count: int, bare: set[str]) -> None:
        token = use.token
        if use.name == "delta" and use.name not in self.names.sequences:
            usual = not use.letters or any(self.is_index(x) or x in words.INDEX_LETTERS for x in use.letters)
            if usual and (use.name in self.sequences or not use.bracket.spaced or use.name not in bare):
                token.type, token.text = "FUNCTION", "impulse"
                self._note_brackets(use.bracket)
                return
        known = use.name in self.sequences
        if len(token.text.rstrip("0123456789")) > 2 and token.text.rstrip("0123456789") not in words.GREEK:
            introduced = known and (self.mode == "equations" and count > 1)
            if not (
                introduced or use.bracket.spaced or use.name in self.names.sequences | bare | self.parameters
            ):
                raise token.error(
                    f"{token.text} is not a known function; for a product, write * between its factors"
                )
        if known and not (use.bracket.spaced and use.name in bare):
            token.type, token.text, token.subscript = "SEQUENCE", use.name, ""
            use.bracket.spaced = False
            if use.letters - words.TRANSFORM_LETTERS or self.mode == "equations":
                self._note_brackets(use.bracket)

    def _note_brackets(self, bracket: Token) -> None:
        self.names.brackets = self.names.brackets or _BRACKETS[bracket.text]

    def expand(self, tokens: list[Token], *, defined: bool = False) -> list[Token]:
        """Write `a_n` as a sequence with a bracket. `defined` says that `=` follows these tokens."""
        expanded: list[Token] = []
        grown: list[int] = []  # the open brackets, whose spans change
        for token in tokens:
            if token.type == "OPEN":
                grown.append(len(expanded))
            elif token.type == "CLOSE":
                start = grown.pop()
                expanded[start].span = len(expanded) - start
            if token.type == "NAME" or (token.type == "FUNCTION" and token.subscript):
                expanded += self._expand_name(token, defined and len(tokens) == 1)
            elif token.type != "JOINED":
                expanded.append(token)
        return expanded

    def _is_product(self, word: str) -> bool:
        """Whether what looks like one name is, in this problem, a product of letters."""
        if len(word) == 1 or word in self.parameters or word in words.GREEK or word == "oo":
            return False
        if len(word) == 3 and word.istitle() and set(word[1:]) <= self.names.letters:  # Kab/((s + a)(s + b))
            letter_runs.remark_on_product(word, self.habits)
            return True
        return (word == "Ts" and self._split_ts) or set(word) <= self.parameters | self.indices

    def _expand_name(self, token: Token, defined: bool) -> list[Token]:
        name, below = token.text, token.subscript
        if defined and not below and (numbered := _NUMBERED.fullmatch(name)):
            name, below = numbered[1], numbered[2]
        if token.type == "FUNCTION":
            if name not in words.SIGNALS:
                return [token]
        elif self._is_term(token):
            token.type, name = ("FUNCTION", "impulse") if name == "delta" else ("SEQUENCE", name)
            if self.mode == "equations" or below not in self.bound:
                self.names.brackets = self.names.brackets or "subscript"
        elif below.isdigit() and name in self.sequences and self.names.of(token) not in self.sequences:
            if defined or self.names.brackets == "subscript":
                token.type = "SEQUENCE"
        elif len(below) == 1 and name in self.sequences and self.names.brackets == "subscript":
            is_boundary = self.mode == "equations" and (defined or below.isupper())  # w_N = 0
            if is_boundary and self.names.of(token) not in self.sequences | self.parameters:
                token.type = "SEQUENCE"
        elif not below and self._is_product(name):
            token.text = name[0]
            return [token, *(token.beside("NAME", letter) for letter in name[1:])]
        if token.type == "NAME":
            token.text, token.subscript = self.names.of(token), ""
            return [token]
        token.text, token.subscript = self.names.spell(name), ""
        opening = token.beside("OPEN", "_(")
        opening.span = 2
        return [
            token,
            opening,
            token.beside("NUMBER" if below.isdigit() else "NAME", below),
            token.beside("CLOSE", ")"),
        ]


def _argument_of(tokens: list[Token], place: int) -> list[Token] | None:
    """Braces hold an argument only in LaTeX's δ{n}, and in y{(n)} as SymPy prints it."""
    bracket, held = tokens[place + 1], inside(tokens, place + 1)
    if bracket.text == "{" and held and not bracket.spaced and at(tokens, place - 1).type != "FRACTION":
        if held[0].text in ("(", "[") and held[0].span == len(held) - 1:
            bracket.text, held = held[0].text, held[1:-1]
        elif tokens[place].text in ("delta", "u") and any(each.text in ("k", "n") for each in held):
            bracket.text = "("
    return held if bracket.text in _BRACKETS else None


def _multiplies_ts_by_s(tokens: list[Token]) -> bool:
    texts = [token.text for token in tokens if token.text != "*"]
    return any({left, right} == {"s", "Ts"} for left, right in pairwise(texts))
