"""Decide whether letters that touch are one name or a product: `Rm/Lm` against `Ka/(s + a)`."""

from collections.abc import Iterator
from typing import NamedTuple

import sympy as sp

from dtsym.notation.nodes import Factors, listing
from dtsym.parsing import vocabulary as words
from dtsym.parsing.brackets import ENDS_VALUE
from dtsym.parsing.habits import Habits
from dtsym.parsing.tokens import Token, at, inside
from dtsym.steps import say

_GAINS = ("kp", "ki", "kd")
_FREQUENCIES = ("wn", "wd", "wc")
_FINANCE = ("PV", "FV", "pmt", "APR", "NPV", "PMT")


class Run(NamedTuple):
    """Letters that the scanner parted, as tokens[start:end]."""

    text: str
    tokens: list[Token]
    start: int
    end: int

    @property
    def is_starred(self) -> bool:
        """Whoever writes * beside the letters would have written it between them."""
        return "*" in (at(self.tokens, self.start - 1).text, at(self.tokens, self.end).text)

    @property
    def is_divisor(self) -> bool:
        before = at(self.tokens, self.start - 1)
        return before.type == "MUL" and before.text == "/"

    @property
    def ends_in_base(self) -> bool:
        """As Ar^n and Ke^(-s) do."""
        is_numeric = at(self.tokens, self.end + 1).type == "NUMBER" and self.text[-1] != "e"
        return at(self.tokens, self.end).type == "POW" and not is_numeric

    @property
    def ends_in_term(self) -> bool:
        """As Bu(k) and ay(0) do."""
        bracket = at(self.tokens, self.end)
        if bracket.type != "OPEN" or bracket.spaced:
            return False
        held = inside(self.tokens, self.end)
        is_shift = len(held) <= 2 or any(token.text in words.INDEX_LETTERS for token in held)
        return is_shift or bracket.text.startswith("_")

    def join(self) -> None:
        self.tokens[self.start].text = self.text
        for token in self.tokens[self.start + 1 : self.end]:
            token.type, token.text = "JOINED", ""


def runs_in(formulas: list[list[Token]]) -> Iterator[Run]:
    for tokens in formulas:
        for start, token in enumerate(tokens):
            text = token.run
            letters = tokens[start : start + len(text)]
            if text and [each.text + each.subscript for each in letters] == list(text):
                yield Run(text, tokens, start, start + len(text))


def join_known(formulas: list[list[Token]], parameters: set[str]) -> None:
    for run in runs_in(formulas):
        if run.text in parameters:
            run.join()


def join_likely(formulas: list[list[Token]], letters: set[str], habits: Habits) -> set[str]:
    """Joins the runs that look like names, and gives them. `letters` gains those that stand alone."""
    if not any(runs_in(formulas)):
        letters |= _single_letters(formulas, set())
        return set()
    join_known(formulas, finance := _finance_words(formulas))
    runs: dict[str, list[Run]] = {}
    for run in runs_in(formulas):
        runs.setdefault(run.text, []).append(run)
    doubtful = {text: each for text, each in runs.items() if _may_be_name(text, each)}
    in_doubt = {
        token for each in doubtful.values() for run in each for token in run.tokens[run.start : run.end]
    }
    letters |= _single_letters(formulas, in_doubt)
    if "z" not in letters and any(text[-1] == "s" and not each[0].is_divisor for text, each in runs.items()):
        letters.add("s")  # Js + b
    likely = {text for text, each in doubtful.items() if _looks_like_name(text, each, letters)}
    if any(text[0].isupper() for text in likely):  # Kt/Jm
        likely |= {text for text in doubtful if words.is_letter_with_suffix(text) and text[1] == "t"}
    factors = {text[0] for text in runs if text not in doubtful}  # the K of Kb is that of Ka^k
    names = finance
    for text, each in runs.items():
        has_factor = text[0] in factors and not any(run.is_starred or run.is_divisor for run in each)
        if text in likely and not has_factor and not _shares_letters(text, each, letters):
            names.add(text)
            for run in each:
                run.join()
        elif text in likely or len(text) > 3 or _is_stranger(text, letters):
            remark_on_product(text, habits)
    _remark_on_names(sorted(names), habits)
    return names


def _single_letters(formulas: list[list[Token]], in_doubt: set[Token]) -> set[str]:
    return {
        token.text
        for tokens in formulas
        for token in tokens
        if token.type == "NAME" and len(token.text + token.subscript) == 1 and token not in in_doubt
    }


def _finance_words(formulas: list[list[Token]]) -> set[str]:
    """PV is a present value, unless P or V also stands alone."""
    runs = list(runs_in(formulas))
    touching = {token for run in runs for token in run.tokens[run.start : run.end]}
    alone = {token.text for tokens in formulas for token in tokens if token not in touching}
    return {run.text for run in runs if run.text in _FINANCE and (run.text[2:] or alone.isdisjoint(run.text))}


def _is_stranger(text: str, letters: set[str]) -> bool:
    """Three small letters that stand nowhere else may be an abbreviation, such as amt."""
    return len(text) == 3 and text.islower() and (letters | set("ijknsz")).isdisjoint(text)


def remark_on_product(word: str, habits: Habits) -> None:
    habits.remark(
        say(
            f"Here {word} is read as {{}} times {{}}.",
            sp.Symbol(word[0]),
            Factors(tuple(map(sp.Symbol, word[1:]))),
        )
    )


def _remark_on_names(names: list[str], habits: Habits) -> None:
    if names:
        wording = "Here each of {} is read as one name." if names[1:] else "Here {} is read as one name."
        habits.remark(say(wording, listing(*map(sp.Symbol, names))))


def _may_be_name(text: str, runs: list[Run]) -> bool:
    """LaTeX sets touching letters as a product, and jw, aT and Kz are products anywhere."""
    if (
        not (text[1:].islower() or _is_acronym(text))
        or text[0] in "ij"
        or "z" in text
        or "\\" in runs[0].tokens[0].source.text
    ):
        return False
    return not any(run.ends_in_base or run.ends_in_term for run in runs)


def _is_acronym(text: str) -> bool:
    return len(text) > 2 and text.isupper()


def _looks_like_name(text: str, runs: list[Run], letters: set[str]) -> bool:
    is_transform = bool(letters & {"z", "s"})
    is_starred, is_divisor = any(run.is_starred for run in runs), any(run.is_divisor for run in runs)
    if _is_acronym(text) or (text in (*_GAINS, *_FREQUENCIES) and is_transform):
        return True
    if text[-1] in ("" if "z" in letters else "s" if is_transform else "knts"):
        return is_divisor and "*" in runs[0].tokens[0].source.text and text[-1] not in letters
    if is_divisor:
        return text[0].isupper() or "*" in runs[0].tokens[0].source.text
    return is_starred or (words.is_letter_with_suffix(text) and text[1] not in "ij")


def _shares_letters(text: str, runs: list[Run], letters: set[str]) -> bool:
    """K may stand beside Km, and the index k beside kp; but a beside Ka makes that a product."""
    is_stem = text.istitle() or text in _GAINS or any(run.is_divisor for run in runs)
    return not letters.isdisjoint(text[1:] if is_stem else text)


def refuse_prose(formulas: list[list[Token]], parameters: set[str], habits: Habits) -> None:
    """A word may name a parameter, as rate does, but the words of a sentence are not factors."""
    for tokens in formulas:
        for place, token in enumerate(tokens):
            word = token.run or token.text
            if token.type != "NAME" or len(word) < 2 or word in parameters or token.subscript:
                continue
            following = at(tokens, place + (len(token.run) or 1))
            has_left = token.spaced and at(tokens, place - 1).type in ENDS_VALUE
            has_right = following.spaced and following.type in ("NAME", "NUMBER", "FUNCTION", "OPEN")
            is_word = not token.run and words.is_plain_word(word) and word not in words.TWO_LETTER_NAMES
            is_called = following.type == "OPEN" and not following.spaced
            is_beside_word = has_left and not is_called and _is_long_word(tokens[place - 1])
            is_english = word.lower() in words.PROSE and (len(word) > 2 or (has_left and has_right))
            if (is_english and not is_called) or (is_word and is_beside_word):
                raise token.error(f"the word {word} is not part of the notation; give the formulas alone")
            if is_word and is_called and following.text == "{":
                raise token.error(f"{word} is not a known function, and may have lost a backslash")
            if (
                is_word
                and word.isalpha()
                and not is_called
                and (has_left or has_right or not word[1:].islower())
            ):
                _remark_on_names([word], habits)


def _is_long_word(token: Token) -> bool:
    return token.type == "NAME" and len(token.text) > 2 and words.is_plain_word(token.text)
