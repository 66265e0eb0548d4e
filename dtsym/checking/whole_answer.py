"""Read an answer into claims with nothing left over, judge each, and give one verdict on them all."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import reduce
from itertools import chain
from typing import Any, TypeAlias

import sympy as sp

from dtsym.checking import letters
from dtsym.checking.assertions import CLAUSE, Assertion, Assertions, Guard, Wording, both, cut, guard_text
from dtsym.checking.claims import HOLDS, Claim, NotReadError, concluded, fact
from dtsym.checking.formula_claims import FormulaClaims
from dtsym.checking.judge import Judge
from dtsym.checking.labels import name_of
from dtsym.checking.notes import without_own_notes
from dtsym.checking.plain_text import compact, laid_out, plain, without_currency
from dtsym.checking.provisos import case_provisos, divergence, is_restated, proviso, special_values
from dtsym.checking.ranges import tidy_conditions
from dtsym.checking.reading import NAME, Reading, entries_in, names_in
from dtsym.checking.rounding import SHOWN_DIGITS, is_rounding, significant_digits
from dtsym.checking.task import Task
from dtsym.checking.verdict import FORM, Verdict
from dtsym.errors import InputError, LimitError, UnsupportedError
from dtsym.limits import require_within

JudgeFinder: TypeAlias = Callable[[Task], Judge]

_PARTS = {"zi": "zero_input", "zs": "zero_state", "p": "particular", "h": "homogeneous"}
_ROUNDED_COPY = re.compile(r"\b(Exactly|In decimals)[,:]")
_NAMED_ROOTS = "roots of"
_PERIODIC = re.compile(
    r"([\[{][^\[\]]*[\]}]|\\begin\{bmatrix\}.*?\\end\{bmatrix\})"
    r"(?:[ ,]|\\q?quad)*(?:with |repeating with )?period +([0-9]{1,3})\b"
)


def _period(judge: Judge, value: str) -> Claim:
    given, true = judge.value_of(value), getattr(judge.task.whole, "period", True)
    is_true = is_rounding(true, given, value) if isinstance(true, sp.Expr) and not given.is_Matrix else None
    return fact(f"the sampling period is {judge.task.shown(given)}", is_true, "The sampling period is wrong.")


_DIVERGES = Wording(
    r"(?:(?:it|the sum|the series) )?(?:diverges|(?:is )?divergent|does not (?:converge|exist))",
    fact,
    "diverge|does not",
)
_PHRASES = [
    Wording(rf"(?:the )?sampling (?:period|time) *(?:is|=) *(?P<value>{CLAUSE})", _period, "sampling"),
    _DIVERGES,
]


def verdict_on(judge: Judge, answer: Any, find: JudgeFinder) -> Verdict:
    """`find` gives the judge of a special case, or of a part such as the zero-input response."""
    if isinstance(answer, Mapping) and answer and all(isinstance(each, str) for each in answer.values()):
        answer = "\n".join(f"{label} = {text}" for label, text in answer.items())
    judge = judge.suited_to(answer)
    if not isinstance(answer, str):
        if (claims := judge.object_claims(answer)) is None:
            reading = judge.read(answer)
            claims = [Claim(", ".join(judge.shown(reading)), lambda: judge.judged(answer, reading), True)]
        return _concluded(judge, iter(claims))
    require_within("text_length", len(answer), f"the length of {NAME}")
    if not answer.strip():
        raise InputError(f"{NAME} is empty")
    text, has_picture = without_own_notes(judge.task.result, answer)
    text, amounts = without_currency(text)
    places = {significant_digits(each) * bool(re.search(r"\.[0-9]{2}", each)) for each in amounts}
    if len(places) == 1 and min(places) > 2 and not judge.task.digits:  # Money is rounded to the cent.
        judge = find(replace(judge.task, digits=min(places))).suited_to(text)
    verdict = _concluded(judge, _sections(judge, text, find), " ".join(answer.split()))
    if verdict.status == "undecided" and _is_own_answer(judge.task, answer):
        message = f"It is the exact answer, as dtsym {'rounds' if '≈' in answer else 'writes'} it."
        verdict = Verdict("correct", message, FORM, read_as=verdict.read_as or " ".join(answer.split()))
    return replace(
        verdict, message=verdict.message + " Its picture was not judged." * bool(has_picture and verdict)
    )


def _is_own_answer(task: Task, answer: str) -> bool:
    """Special functions and some rounded formulas cannot be compared. The solver's own answer need not be."""
    is_rounded = significant_digits(answer) and "≈" in str(task.result)
    if not (is_rounded or task.has_unread_functions):
        return False
    if is_rounded and (task.digits or 0) > (task.result.notation.digits or SHOWN_DIGITS):
        return False
    own = str(task.result)
    return plain(answer).replace("≈", "=").split() == plain(own).replace("≈", "=").split()


def verdict_on_remark(judge: Judge, text: str, find: JudgeFinder, is_whole: bool) -> Verdict:
    """Unless it `is_whole`, it need only be true, and may leave the judge's own question open."""

    def claims() -> Iterator[Claim]:
        yield from (each for each in _claims(judge, text, find) if is_whole or each.read_as)
        yield fact("", True, answers=True)

    return _concluded(judge, claims(), text)


def _sections(judge: Judge, text: str, find: JudgeFinder) -> Iterator[Claim]:
    """What stands before “Exactly,” or after “In decimals,” is the whole answer again, rounded."""
    before, *after = _ROUNDED_COPY.split(text, maxsplit=1)
    exact, rounded = (after[1], before) if after and after[0] == "Exactly" else (before, "".join(after[1:]))
    places = significant_digits(rounded)
    if not (
        exact.strip()
        and places
        and judge.has_rounded_copy
        and type(find(judge.task).suited_to(text)) is type(judge)
    ):
        yield from _claims(judge, text, find)
        return
    task = replace(judge.task, digits=min(places, SHOWN_DIGITS), is_beside_exact=True)
    other = find(task).suited_to(text)
    yield from _claims(judge, exact, find)
    if _NAMED_ROOTS not in rounded:  # One clause names the roots for both forms.
        other.definitions = tuple(each for each in judge.definitions if _NAMED_ROOTS in each)
    for claim in _claims(other, rounded, find):
        yield _aside(claim._replace(read_as=claim.read_as and f"rounded: {claim.read_as}"), "In decimals: ")


def stated(judge: Judge, answer: Any, find: JudgeFinder) -> tuple[Reading | None, set[str]]:
    """The formulas of an answer, and each of its other claims as it was read."""
    judge = judge.suited_to(answer)
    if not isinstance(answer, str):
        return judge.read(answer), set()
    claims = list(_sections(judge, without_own_notes(judge.task.result, answer)[0], find))
    reading = next((claim.reading for claim in claims if claim.reading), None)
    return reading, {claim.read_as for claim in claims if claim.read_as and not claim.reading}


def formulas_of(judge: Judge, answer: Any) -> Any:
    """What the judge's `read` takes, for an answer that is to hold formulas alone."""
    if not isinstance(answer, str):
        return answer
    judge.definitions, said = (), _said(judge, without_own_notes(judge.task.result, answer)[0])
    letters.take_definitions(judge, said)
    formulas = [each for each in said.items if not each.phrase]
    if not judge.is_sequence and (said.everywhere or any(each.phrase or each.guard for each in said.items)):
        raise NotReadError(answer, "give values alone, as in A = 1, B = 0")
    read = FormulaClaims(judge, formulas, [], _index_letter(judge, [answer]))
    if not judge.is_sequence and len(list(read.claims())) > 1:
        raise NotReadError(answer, "give each value once")
    return read.answer


def _concluded(judge: Judge, found: Iterator[Claim], text: str = "") -> Verdict:
    claims: list[Claim] = []
    try:
        for claim in found:
            claims.append(claim)  # one by one, so that those before an error are shown
        verdict = concluded(claims, judge.wanted)
    except UnsupportedError as error:
        verdict = judge.task.cannot_compare(error)
    except LimitError:
        raise
    except InputError as error:
        if not text:
            raise
        advice = re.sub(rf"^{NAME}\b(:?)", lambda m: "" if m[1] else "it", str(error).partition("\n")[0])
        reason = error if isinstance(error, NotReadError) else NotReadError(text, advice.strip())
        verdict = Verdict("undecided", str(reason), FORM)
    ordered = sorted(claims, key=lambda claim: not claim.answers)
    read_as = "; ".join(dict.fromkeys(claim.read_as for claim in ordered if claim.read_as))
    return replace(verdict, read_as=read_as or verdict.read_as)


def _said(judge: Judge, text: str) -> Assertions:
    text = judge.prepared(plain(text))
    if judge.is_sequence and judge.shape == (1, 1) and (periodic := _PERIODIC.search(text)):
        text = text.replace(periodic[0], _by_remainders(judge, text, *periodic.groups()))
    names = judge.index_letters | {compact(symbol.name) for symbol in judge.task.parameters}
    return cut(
        laid_out(text), [*judge.side_phrases, *judge.phrases(), *letters.phrases(judge), *_PHRASES], names
    )


def _by_remainders(judge: Judge, text: str, values: str, period: str) -> str:
    """One period, from the first index of the range, as cases."""
    values = re.sub(r"\\begin\{bmatrix\}(.*)\\end\{bmatrix\}", r"[\1]", values).replace("&", ",")
    entries, start = entries_in(values), re.search(r"\b([kn]) *≥ *(-?[0-9]{1,9})", text)
    if len(entries) != int(period):
        raise NotReadError(f"period {period}", "list the terms of one period")
    k, first = (start[1], int(start[2])) if start else (_index_letter(judge, [text]), 0)
    rows = (f"{entry} if {k} mod {period} = {(first + n) % len(entries)}" for n, entry in enumerate(entries))
    return f"{{{'; '.join(rows)}}}"


def _index_letter(judge: Judge, texts: list[str]) -> str:
    if any(re.fullmatch("[kn]_?0", symbol.name) for symbol in judge.task.parameters):
        texts = [re.sub(r"[kn](?:_?0|_\{0\}|₀)", "", text) for text in texts]  # k0 says nothing of the index
    typed = set(re.findall(r"(?<![A-Za-z\\])[a-z](?![A-Za-z])", " ".join(texts))).union(*map(names_in, texts))
    own = judge.index.name if judge.index else "k"
    return next((k for k in (own, *"kntm") if k in typed & judge.index_letters), own)


def _claims(judge: Judge, text: str, find: JudgeFinder) -> Iterator[Claim]:
    said = _said(judge, text)
    yield from letters.take_definitions(judge, said)
    if (worded := judge.worded_claims(said)) is not None:
        yield from worded
        return
    k = _index_letter(judge, [*said.conditions, *(re.split("[=≈]", each.text)[-1] for each in said.items)])
    shared, provisos = _apart(judge, reduce(both, said.everywhere, []), k)
    general: list[Assertion] = []
    cases: dict[str, tuple[Guard, list[Assertion]]] = {}
    for each in said.items:
        if each.phrase is _DIVERGES:
            if not (each.guard or each.is_otherwise) and judge.task.conditions:
                raise NotReadError(each.text, "say for which values")
            yield divergence(judge, each.guard)
            continue
        span, guard = _apart(judge, each.guard, k)
        if each.is_otherwise and len(cases) == 1 and "≠" in (other := next(iter(cases))):
            guard, each = [[other.replace("≠", "=")]], replace(each, is_otherwise=False)
        if each.phrase and span:
            shared, span = both(shared, span), []
        named = [a for a in said.items if "=" in a.text and not a.phrase]
        if guard and not each.phrase and "=" not in each.text and len(named) == 1:
            each = replace(each, text=f"{named[0].text.partition('=')[0]}= {each.text}")
        group = cases.setdefault(guard_text(guard), (guard, []))[1] if guard else general
        group.append(replace(each, guard=span))
    special = {words: special_values(judge, guard) for words, (guard, _) in cases.items()}
    if (everywhere := special_values(judge, provisos)) or (
        len(cases) == 1 and general and _continues(said, special)
    ):
        whole = [*general, *(each for _, group in cases.values() for each in group)]
        values = everywhere or next(iter(special.values()))
        yield from _special_claims(judge, values, whole, shared, k, find)
        return
    guards = [guard for words, (guard, _) in cases.items() if not special[words]]
    groups = [group for words, (_, group) in cases.items() if not special[words]]
    if len(guards) > 1 or (any(each.is_otherwise for each in general) and guards):
        if provisos or not all(each.is_otherwise for each in general):
            raise NotReadError("; ".join(cases), "give one formula for each case, as in “… if a < 1”")
        judges = [find(replace(judge.task)) for _ in range(len(groups) + bool(general))]
        found = []
        for case_judge, group in zip(judges, [*groups, general], strict=False):
            case_judge.definitions = judge.definitions
            found.append(_general_claims(case_judge, group, shared, k, find))
        yield from case_provisos(judges, guards, [values for _, values in found], list(special.values()))
        for (claims, _), case in zip(
            found, [*(f"if {guard_text(g)}" for g in guards), "otherwise"], strict=False
        ):
            yield from (each._replace(read_as=f"{each.read_as} {case}", reading=None) for each in claims)
    else:
        claims, values = _general_claims(judge, [*general, *chain(*groups)], shared, k, find)
        if guards or provisos:
            yield proviso(judge, [*guards, provisos], values, list(special.values()))
        yield from claims
    for words, values in special.items():
        if values:
            yield from _special_claims(judge, values, cases[words][1], shared, k, find)


def _continues(said: Assertions, special: dict[str, Any]) -> bool:
    """Whether a closing “for a = 1” governs several different things before it."""
    labels = [name_of(compact(each.text.partition("=")[0])) for each in said.items if "=" in each.text]
    return any(special.values()) and len(set(labels)) == len(said.items)


def _apart(judge: Judge, guard: Guard, k: str) -> tuple[Guard, Guard]:
    """Its conditions on the index, and those on the parameters."""

    def is_range(condition: str) -> bool:
        if not (
            judge.index_letters and re.search(rf"(?<![A-Za-z_\\]){k}(?![A-Za-z_0-9])|even|odd", condition)
        ):
            return False
        is_limited = any(each.has(judge.index) for each in judge.task.conditions)
        return not (is_limited and is_restated(judge, condition))

    if judge.is_sequence and judge.start is not None and hasattr(judge.task.problem, "operand"):
        # A signal is zero before it starts, so “for all integers” says something of that.
        everywhere = rf"(?:all|every) integers? {k}|(?:all )?{k} *∈ *[ℤZ]"
        guard = [[f"-∞ < {k} < ∞"] if re.fullmatch(everywhere, " ".join(each)) else each for each in guard]
    ranges = [tidy_conditions([c for c in conditions if is_range(c)], k) for conditions in guard]
    others = [[c for c in conditions if not is_range(c)] for conditions in guard]
    if len(guard) > 1 and any(ranges) and any(others):
        raise NotReadError(guard_text(guard), "state the range apart from the conditions on the parameters")
    return ranges if all(ranges) else [], others if all(others) else []


def _general_claims(
    judge: Judge, assertions: list[Assertion], shared: Guard, k: str, find: JudgeFinder
) -> tuple[list[Claim], sp.Tuple]:
    """The claims, and the values of the formulas among them."""
    claims, formulas, whole = [], [], judge.task.whole
    for each in assertions:
        name = name_of(compact(re.split("[=≈]", each.text)[0])) if re.search("[=≈]", each.text) else ""
        part = _PARTS.get(name[1:]) if judge.is_sequence and whole is judge.task.result else None
        if each.phrase:
            claims.append(each.claim(judge))
        elif part and len(assertions) > 1 and hasattr(whole, part):
            other = find(judge.task.about(getattr(whole, part)))
            other.definitions = judge.definitions
            found = FormulaClaims(other, [each], shared, k).claims()
            claims += [_aside(claim, f"For {name}: ", is_unique=part != "homogeneous") for claim in found]
        else:
            formulas.append(each)
    if not formulas:
        if shared:
            raise NotReadError(guard_text(shared), "give the formula that holds there")
        return claims, sp.Tuple()
    read = FormulaClaims(judge, formulas, shared, k)
    return [*read.claims(), *claims], sp.Tuple(*(value for _, value in read.reading.statements))


def _aside(claim: Claim, title: str, is_unique: bool = True) -> Claim:
    """A claim about something besides the general answer. What is not unique may differ and be right."""

    def verdict() -> Verdict:
        found = claim.verdict()
        status = found.status if is_unique else "undecided"
        message = title + found.message[:1].lower() + found.message[1:]
        return replace(found, status=status, message=message) if not found else HOLDS

    return Claim(claim.read_as, verdict)


def _special_claims(
    judge: Judge,
    values: dict[sp.Symbol, sp.Expr],
    assertions: list[Assertion],
    shared: Guard,
    k: str,
    find: JudgeFinder,
) -> Iterator[Claim]:
    task = judge.task
    given = [f"{task.shown(name)} = {task.shown(value)}" for name, value in values.items()]
    other = find(task.about(task.result.subs(values)))
    other.definitions = (*judge.definitions, *given)
    for claim in _general_claims(other, assertions, shared, k, find)[0]:
        words = claim.read_as and f"{claim.read_as} if {', '.join(given)}"
        yield _aside(claim._replace(read_as=words), f"For {', '.join(given)}: ")
