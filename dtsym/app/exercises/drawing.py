"""Chooses exercises: the easiest drafts that are unlike those before, each solved before it is set."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import replace
from itertools import cycle, islice
from random import Random
from typing import TYPE_CHECKING, Any

from dtsym.app.catalogue import KINDS, solved
from dtsym.app.exercises.draft import Draft
from dtsym.app.exercises.equation_drafts import equation_draft
from dtsym.app.exercises.matrix_drafts import matrix_draft, response_draft
from dtsym.app.exercises.sequence_drafts import convolution_draft, forward_draft, inverse_draft, sum_draft
from dtsym.app.exercises.stability_drafts import stability_draft
from dtsym.app.exercises.wishes import ExerciseShape, shapes
from dtsym.errors import InputError

if TYPE_CHECKING:
    from dtsym.result import Result

MOST = 200

_DRAFTERS: dict[str, Callable[[Random, ExerciseShape], Draft | None]] = {
    "power": matrix_draft,
    "jordan": matrix_draft,
    "solve": equation_draft,
    "response": response_draft,
    "iztrans": inverse_draft,
    "ztrans": forward_draft,
    "coefficients": inverse_draft,
    "convolve": convolution_draft,
    "sum": sum_draft,
    "stability": stability_draft,
}
_FRUITLESS_DRAWS = 3000  # in a row, after which the supply counts as spent
_UNTIDY_SOLUTIONS = 60  # likewise
_RIVALS = 8  # fresh drafts for each one that is chosen
_DRAWS_FOR_RIVALS = 80
_LUCK = 8  # in effort, or every seed would start with the same few easiest drafts
_COST_OF_LIKENESS = 2
_NUMBER = re.compile(r"\d+(?:\.\d+)?")


def exercises(
    kind: str, count: int = 1, seed: int | str = 0, wishes: Mapping[str, Any] | None = None
) -> list[dict[str, str]]:
    """The sheet keys of `count` different exercises. A larger count continues the list of a smaller one."""
    wanted = shapes(kind, wishes or {})
    if type(count) is not int or not 1 <= count <= MOST:
        raise InputError(f"count must be a whole number from 1 to {MOST}, not {count!r}")
    seen: set[Hashable] = set()
    supplies = [(shape, supply(shape, seed, seen)) for shape in wanted]
    found: list[dict[str, str]] = []
    for shape, each in islice(cycle(supplies), count):
        if (keys := next(each, None)) is None:
            raise InputError(_shortage(shape, len(found), count))
        found.append(keys)
    return found


def supply(shape: ExerciseShape, seed: int | str, seen: set[Hashable]) -> Iterator[dict[str, str]]:
    """Exercises of one shape until they run out. `seen` gathers the essences that have come up."""
    drafts, uses = _drafts(Random(str(seed)), shape, seen), Counter[Hashable]()
    pool, failures = _rivals(drafts), 0
    while failures < _UNTIDY_SOLUTIONS:
        pool += _rivals(drafts)
        pool = pool or list(islice(filter(None, drafts), 1))
        if not pool:
            return
        best = min(pool, key=lambda d: d.effort + _COST_OF_LIKENESS * sum(uses[theme] for theme in d.themes))
        pool.remove(best)
        keys = {"kind": shape.kind, **best.keys, **({"notation": shape.notation} if shape.notation else {})}
        if _is_for_hand(solution_of(keys), shape):
            uses.update(best.themes)
            failures = 0
            yield keys
        else:
            uses.update(best.themes[:1])  # Others with these roots are likely to fail too.
            failures += 1


def solution_of(keys: Mapping[str, Any]) -> "Result":
    kind = KINDS[keys["kind"]]
    result = solved(kind, {each.name: keys[each.name] for each in kind.arguments if each.name in keys})
    return result.styled(notation=keys.get("notation") or None)


def _drafts(dice: Random, shape: ExerciseShape, seen: set[Hashable]) -> Iterator[Draft | None]:
    """None stands for a draw that gave nothing new."""
    fruitless = 0
    while fruitless < _FRUITLESS_DRAWS:
        draft = _DRAFTERS[shape.kind](dice, shape)
        if draft is None or draft.essence in seen:
            draft, fruitless = None, fruitless + 1
        else:
            seen.add(draft.essence)
            draft, fruitless = replace(draft, effort=draft.effort + dice.randrange(_LUCK)), 0
        yield draft


def _rivals(drafts: Iterator[Draft | None]) -> list[Draft]:
    return list(islice(filter(None, islice(drafts, _DRAWS_FOR_RIVALS)), _RIVALS))


def _is_for_hand(result: "Result", shape: ExerciseShape) -> bool:
    """Judged on the text that dtsym prints. The zero before a decimal point counts only in the answer."""
    if any(len(number.replace(".", "")) > 3 for number in _NUMBER.findall(str(result))):
        return False
    exact = re.sub(r"≈ -?[\d.]+", "", str(result.steps))
    longest = 3 if shape.order <= 2 else 4
    return all(
        len(number.removeprefix("0.").replace(".", "")) <= longest for number in _NUMBER.findall(exact)
    )


def _shortage(shape: ExerciseShape, found: int, count: int) -> str:
    forcing = "" if shape.forcing == "none" else f" and a {shape.forcing} forcing"
    described = f"{shape.kind} exercises of order {shape.order} with {shape.roots} roots{forcing}"
    if not found:
        advice = "try other numbers or a lower order"
        return f"found no {described} whose working in {shape.numbers} stays tidy; {advice}"
    return (
        f"found only {found} of the {count} exercises: the tidy {described} ran out; "
        "ask for fewer, or for several kinds of roots, another order or other numbers"
    )
