"""The claims in the formulas of an answer: each side of each equation, on its range."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.checking.assertions import Assertion, Guard, guard_text
from dtsym.checking.claims import HOLDS, Claim, NotReadError
from dtsym.checking.judge import Judge
from dtsym.checking.labels import SINGLE_TERM, name_of
from dtsym.checking.letters import GOLDEN_RATIO
from dtsym.checking.plain_text import compact, revealed
from dtsym.checking.ranges import StatedCase, StatedCases
from dtsym.checking.reading import Formulas, Reading, entries_in
from dtsym.checking.rounding import SHOWN_DIGITS, significant_digits
from dtsym.checking.verdict import FORM, Verdict
from dtsym.checking.wording import counted
from dtsym.errors import InputError
from dtsym.parsing.vocabulary import is_plain_word

_SUM_OF_PARTS = re.compile(r"([a-z])_?(?:h|c|zi)(?:\([kn]\))?\+\1_?(?:p|zs)(?:\([kn]\))?")
_SHORT_WORD = re.compile("(?i)a[mnt]|b[ey]|do|he|i[nst]|m[ey]|not?|o[fn]|to|up|we")
_NUMBER = r"[-+]?[0-9.]+(?:/[0-9]+)?"


@dataclass
class _Quantity:
    """One named thing, by its cases. Each case has its sides, the most exact first."""

    label: str
    stretches: list[StatedCase] = field(default_factory=list)
    sides: list[list[tuple[str, bool]]] = field(default_factory=list)  # a text, and whether ≈ marks it

    def add(self, sides: list[tuple[str, bool]], guard: Guard, is_term: bool) -> None:
        at = next((at for at, each in enumerate(self.stretches) if each.guard == guard), len(self.sides))
        if at == len(self.sides):
            self.stretches.append(StatedCase("", guard, is_term))
            self.sides.append([])
        ordered = sides if all(is_rounded for _, is_rounded in sides) else sides[::-1]  # 0.375 ≈ 0.38
        self.sides[at] = sorted(dict.fromkeys([*self.sides[at], *ordered]), key=_looseness)
        self.stretches[at] = self.stretches[at]._replace(text=self.sides[at][0][0])


def _looseness(side: tuple[str, bool]) -> tuple[bool, bool, int]:
    text, is_rounded = side
    places = sum(map(len, re.findall(r"\.([0-9]+)", text)))
    return (
        bool(re.search(r"[Σ∑Π∏]|[sS]um|prod|\]\^", text)) and not is_rounded,
        is_rounded,
        min(places, 1) if is_rounded else places,
    )


class FormulaClaims:
    """`shared` is the range of the whole answer, and `k` the answer's letter for the index."""

    def __init__(self, judge: Judge, formulas: list[Assertion], shared: Guard, k: str) -> None:
        self.judge, self.k, self.is_open_list = judge, k, False
        self.quantities = self._gathered(judge.relabelled(formulas))
        if not self.quantities:
            raise NotReadError(formulas[0].text, f"give {judge.wanted}")
        unranged = [each for each in self.quantities if not any(guard for _, guard, _ in each.stretches)]
        last = self.quantities[-1].stretches
        if unranged and len(last) == 1 and last[0].guard and not (shared or last[0].is_term):
            shared, last[0] = last[0].guard, last[0]._replace(guard=[])  # x = …, y = …, k ≥ 0
        self.cases = [StatedCases(judge, k, each.stretches, shared) for each in self.quantities]
        self.answer = self._answer(self.cases)
        self.reading = judge.read(self.answer)

    def _parted(self, assertion: Assertion) -> tuple[list[str], list[tuple[str, bool]]]:
        """Its labels, and its other sides."""
        judge = self.judge
        if judge.takes_equations:
            return [], [(each, False) for each in judge.equations_in(revealed(assertion.text))]
        parts = [part.strip() for part in re.split("([=≈])", assertion.text)]
        if not all(parts[::2]):
            raise NotReadError(assertion.text, "a formula must stand on each side of =")
        labels, sides = list[str](), list[tuple[str, bool]]()
        if words := self._words_in(parts[-1]):
            raise NotReadError(
                assertion.text,
                f"“{words[0]}” is no part of a formula; leave out remarks in words",
            )
        for at, (sign, text) in enumerate(zip(["", *parts[1::2]], parts[::2], strict=True)):
            is_last = at == len(parts) // 2
            label = "" if is_last else compact(text)
            if not is_last and not sides and (judge.is_name(label) or self._term(label)):
                labels.append(label)
            elif labels and not is_last and _SUM_OF_PARTS.fullmatch(label):
                continue
            elif not is_last and not sides and not self._is_formula(text):
                asked = judge.task.shown(judge.task.result.label)
                raise NotReadError(text, f"it names something other than {asked}")
            else:
                is_rounded = sign == "≈" or (not sign and parts[1:2] == ["≈"] and "." in revealed(text))
                sides.append((self._written(revealed(text)), is_rounded))
        return labels, sides

    def _words_in(self, text: str) -> list[str]:
        known = " ".join([*(symbol.name for symbol in self.judge.task.parameters), *self.judge.definitions])
        words = re.findall(r"(?<!\S)[A-Za-z]{2,}(?![^\s'’?!])", text)
        letters = self.judge.index_letters | set(known)
        return [
            word
            for word in words
            if word not in known
            and not set(word) <= letters
            and (is_plain_word(word) or _SHORT_WORD.fullmatch(word))
        ]

    def _is_formula(self, text: str) -> bool:
        try:
            value = self.judge.value_of(text, self.judge.index)
        except NotReadError:
            return False
        names = {term.name for term in value.atoms(AppliedUndef)}
        known = {*self.judge.task.parameters, self.judge.index}
        return not names - self.judge.task.inputs and value.free_symbols <= known

    def _written(self, text: str) -> str:
        """Numbers in a row are a list; or, for a constant, a mixed number."""
        is_constant = self.judge.shape == (1, 1) and self.judge.index is None
        if is_constant and (mixed := re.fullmatch(r"(-?)([0-9]+) +([0-9]+/[0-9]+)", text)):
            return "{}({} + {})".format(*mixed.groups())
        if re.fullmatch(rf"{_NUMBER}(?: +{_NUMBER})+", text):
            return f"[{text}]"
        if (entries := entries_in(text))[-1:] == ["…"]:
            self.is_open_list = entries[-2] != "0"
            return f"[{', '.join(entries[:-1])}]"
        return text

    def _term(self, label: str) -> tuple[str, int] | None:
        """The name and index in h(0), a_0 or A^0."""
        match, task = SINGLE_TERM.fullmatch(label), self.judge.task
        if not match or not self.judge.is_sequence:
            return None
        is_entry = "(" not in label and "^" not in label and self.judge.shape_of(match[1]) != (1, 1)
        return None if is_entry and match[1] not in task.unknowns else (name_of(match[1]), int(match[2]))

    def _gathered(self, formulas: list[Assertion]) -> list[_Quantity]:
        judge, found = self.judge, dict[Any, _Quantity]()
        key: Any = None
        for at, assertion in enumerate(formulas):
            if assertion.text == "…" and at > 1 and at == len(formulas) - 1 and judge.is_sequence:
                self.is_open_list = formulas[at - 1].text != "0"
                continue
            labels, sides = self._parted(assertion)
            is_one_thing = judge.shape is not None and not all(
                self._term(each) or name_of(each)[-1:].isdigit() or name_of(each) in judge.task.unknowns
                for each in labels
            )
            for label in (labels[:1] if is_one_thing else labels) or [""]:
                guard, term = assertion.guard, self._term(label)
                if term:
                    if guard:
                        raise NotReadError(assertion.text, "a single value takes no range")
                    label, guard = term[0], [[f"{self.k} = {term[1]}"]]
                is_case = bool(guard or assertion.is_otherwise) and any(
                    each.guard for each in (found[key].stretches if key in found else ())
                )
                if judge.repeats(label):
                    key = len(found)
                elif label:
                    key = name_of(label) if judge.index_letters else label
                elif not (is_case or (assertion.is_alternative and key is not None)):
                    key = len(found)
                quantity = found.setdefault(key, _Quantity(label))
                quantity.label = label if label and not term else quantity.label
                is_single = len(guard) == 1 and re.fullmatch(rf"{self.k} *= *-?[0-9]+", " ".join(guard[0]))
                quantity.add(sides, guard, bool(is_single))
        return _with_terms_joined(list(found.values()))

    def _answer(self, cases: list[StatedCases], variant: tuple[int, str] | None = None) -> Formulas:
        written = [next(each.formulas()) for each in cases]
        if len(starts := {start for _, start in written if start is not None}) > 1:
            ranges = "; ".join(guard_text(s.guard) for each in cases for s in each.stretches if s.guard)
            raise NotReadError(ranges, "give all the formulas from the same index")
        texts = [variant[1] if variant and variant[0] == at else text for at, (text, _) in enumerate(written)]
        labelled = tuple(zip((each.label for each in self.quantities), texts, strict=True))
        return Formulas(labelled, self.judge.definitions, next(iter(starts), None))

    def claims(self) -> Iterator[Claim]:
        yield Claim(self._read_as(), self._main_verdict, True, self.reading)
        for at, (quantity, cases) in enumerate(zip(self.quantities, self.cases, strict=True)):
            for text, _ in list(cases.formulas())[1:]:
                yield Claim("", partial(self._overlap_verdict, self._answer(self.cases, (at, text))))
            for place, sides in enumerate(quantity.sides):
                for text, is_rounded in sides[1:]:
                    changed = [cases.with_text(place, text) if each is cases else each for each in self.cases]
                    reading = self.judge.read(answer := self._answer(changed))
                    sign = "≈" if is_rounded else "="
                    words = f"also {sign} {' '.join(text.split())}"
                    yield Claim(words, partial(self._side_verdict, answer, reading, text, is_rounded))

    def _overlap_verdict(self, answer: Formulas) -> Verdict:
        if self._verdict(answer):
            return HOLDS
        return Verdict("undecided", "Two of its cases overlap, and they differ there.", FORM)

    def _read_as(self) -> str:
        judge, shared = self.judge, self.cases[0].shared
        if all(len(each.stretches) == 1 and not each.stretches[0].guard for each in self.cases):
            lines = [", ".join(judge.shown(self.reading))]
        else:
            texts = (text for _, text in self.answer.texts)
            known = {text: value for text, (_, value) in zip(texts, self.reading.statements, strict=False)}
            known = known if type(judge).read is Judge.read else {}  # Others may rearrange the statements.
            lines = [
                f"{quantity.label} = " * bool(quantity.label)
                + judge.task.shown(known[text] if text in known else judge.value_of(text, judge.index))
                + (f" for {guard_text(guard)}" if guard else " otherwise")
                for quantity in self.quantities
                for text, guard, _ in quantity.stretches
            ]
        return "; ".join(lines) + (f" for {guard_text(shared)}" if shared else "")

    def _main_verdict(self) -> Verdict:
        judge, task = self.judge, self.judge.task
        verdict = self._verdict(self.answer, self.reading)
        if verdict.status == "undecided" and sp.Symbol("phi") in self.reading.symbols - task.parameters:
            golden = replace(self.answer, definitions=(*self.answer.definitions, GOLDEN_RATIO))
            if not judge.takes_constants and (other := self._verdict(golden)):
                return replace(other, message=f"{other.message} φ is read as the golden ratio.")
        is_rounded = any(sides[0][1] for quantity in self.quantities for sides in quantity.sides)
        digits = task.result.notation.digits
        if verdict or task.digits or not (is_rounded or (digits and judge.takes_equations)):
            return verdict
        missed, is_sampled = judge.sampled_misses(self.answer, self.reading, None)
        if missed and digits:  # A whole number such as 42667 may have been rounded too.
            missed, is_sampled = judge.sampled_misses(self.answer, self.reading, digits)
        agrees_at_samples = is_sampled and missed == []
        shown = min(digits or SHOWN_DIGITS, SHOWN_DIGITS)
        if verdict.status == "incorrect" and (
            agrees_at_samples or (missed is None and judge.is_close(self.reading, shown))
        ):
            return Verdict(
                "undecided", "Its first terms are close, but only an exact answer can be proved.", FORM
            )
        if missed != [] or is_sampled:
            return verdict
        if digits is not None:
            test = counted(digits, "significant digit")
            message = "Its numbers agree with the exact ones to the digits that it shows."
            return judge.on_range(Verdict("correct", message, test), self.reading)
        return Verdict(
            "undecided", "It agrees to the digits given, but the exact answer was asked for.", FORM
        )

    def _verdict(self, answer: Formulas, reading: Reading | None = None) -> Verdict:
        """A formula by cases is taken as zero where it is silent, which is no witness against it."""
        verdict = self.judge.judged(answer, reading or self.judge.read(answer))
        index = verdict.first_difference
        if verdict.status == "incorrect" and not all(each.covers(index) for each in self.cases):
            place = "some times" if index is None else f"{self.k} = {self.judge.task.shown(sp.S(index))}"
            return Verdict("undecided", f"It does not say what holds at {place}.", FORM)
        count = len(getattr(self.judge, "listed", lambda _: ())(self.reading))
        if self.is_open_list and (verdict or (index is not None and index >= (answer.start or 0) + count)):
            return Verdict("undecided", "The list ends in dots; give every term, or a formula.", FORM)
        return verdict

    def _side_verdict(self, answer: Formulas, reading: Reading, text: str, is_rounded: bool) -> Verdict:
        """A further side is exact, or restates the question, or agrees to the digits that it shows."""
        judge = self.judge
        may_be_rounded = is_rounded or "." in text
        if is_rounded and significant_digits(text) >= SHOWN_DIGITS and judge.is_close(reading, SHOWN_DIGITS):
            return HOLDS
        missed = judge.misses(answer, reading, None) if may_be_rounded else None
        if missed == [] or self._is_the_question(text) or (verdict := self._verdict(answer, reading)):
            return HOLDS
        if may_be_rounded and verdict.status == "incorrect" and all(gap.is_near for gap in missed or ()):
            verdict = Verdict("undecided", "Its numbers are not the exact ones rounded to the digits shown.")
        return replace(verdict, message=f"Of “{' '.join(text.split())[:60]}”: {verdict.message}", hint=None)

    def _is_the_question(self, text: str) -> bool:
        judge = self.judge
        try:
            asked, given = (
                judge.value_of(each, judge.index)
                for each in (judge.task.shown(judge.task.result.label), text)
            )
        except InputError:
            return False
        if isinstance(given, sp.MatPow):
            return bool(given.base == judge.given_matrices().get("A") and given.exp == judge.index)
        if not (isinstance(asked, sp.Sum) and isinstance(given, sp.Sum)):
            return False
        same = given.xreplace({given.variables[0]: asked.variables[0]})
        return same.limits == asked.limits and bool(
            judge.task.samples.is_zero(same.function - asked.function)
        )


def _with_terms_joined(quantities: list[_Quantity]) -> list[_Quantity]:
    """In “y(0) = 1, 2^k for k ≥ 1” the formula with no name is the rest of y."""
    match quantities:
        case [first, second] if bool(first.label) != bool(second.label):
            named, bare = (first, second) if first.label else (second, first)
            if all(each.is_term for each in named.stretches):
                return [_Quantity(named.label, named.stretches + bare.stretches, named.sides + bare.sides)]
    return quantities
