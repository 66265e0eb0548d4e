"""Conditions on the parameters that an answer states, against those under which the true answer holds."""

import re
from collections.abc import Iterable, Iterator
from functools import partial, reduce

import sympy as sp

from dtsym.checking.assertions import Guard, both, guard_text
from dtsym.checking.claims import HOLDS, Claim, NotReadError
from dtsym.checking.equality import is_provably_zero, tidied
from dtsym.checking.inequalities import (
    EVERYWHERE,
    Point,
    Region,
    bounded,
    complement,
    excess,
    intersection,
    letters_of,
)
from dtsym.checking.judge import Judge
from dtsym.checking.plain_text import compact
from dtsym.checking.reading import names_in
from dtsym.checking.rounding import agree
from dtsym.checking.task import Task
from dtsym.checking.verdict import FORM, Verdict
from dtsym.checking.wording import joined
from dtsym.symbolic.substitution import term_at

_SIGNS = {"==": "=", "!=": "≠", "<=": "≤", ">=": "≥"}
_NO_CONDITION = re.compile(
    r"(?:all|every|each|any)(?: real| values? of)*(?: \S+)?|\S+ *∈ *[ℝR]|\S+ (?:is )?real"
)

Relation = tuple[sp.Expr, str, sp.Expr]


def relations_in(judge: Judge, condition: str) -> list[Relation]:
    """Those of a chain such as 0 < K < 2."""
    if _NO_CONDITION.fullmatch(condition):
        return []
    parts = re.split("([<>≤≥≠=≈])", re.sub("^all ", "", condition))
    if len(parts) < 3:
        raise NotReadError(condition, "write a condition as an inequality, such as k ≥ 1 or |a| < 1")
    ends = {"oo": sp.oo, "+oo": sp.oo, "-oo": -sp.oo}
    sides = [ends.get(compact(side)) or judge.value_of(side) for side in parts[::2]]
    if any(side.is_Matrix for side in sides):
        raise NotReadError(condition, "a condition compares two single values")
    return list(zip(sides, (sign.replace("≈", "=") for sign in parts[1::2]), sides[1:], strict=False))


def region_of(relations: Iterable[Relation]) -> Region:
    return reduce(intersection, (bounded(*each) for each in relations), EVERYWHERE)


def read_guard(judge: Judge, guard: Guard, letters: set[sp.Symbol]) -> Region:
    """The values of `letters` at which it holds."""
    region: Region = []
    for conditions in guard or [[]]:
        region += region_of(each for condition in conditions for each in relations_in(judge, condition))
    if foreign := sorted(map(judge.task.shown, letters_of(region) - letters)):
        raise NotReadError(guard_text(guard), f"the problem has no parameter {joined(foreign)}")
    return region


def true_relations(task: Task) -> list[Relation]:
    return [(c.lhs, _SIGNS.get(c.rel_op, c.rel_op), c.rhs) for c in task.conditions if isinstance(c, sp.Rel)]


def is_same_relation(first: Relation, second: Relation) -> bool:
    (a, sign, b), (c, other, d) = map(_larger_first, (first, second))
    factors = (1, -1) if sign in "=≠" else (1,)
    return sign == other and any(is_provably_zero(a - b - factor * (c - d)) for factor in factors)


def is_restated(judge: Judge, condition: str) -> bool:
    """Whether it says no more than some of the true conditions do."""
    true = true_relations(judge.task)
    digits = judge.task.digits or judge.task.result.notation.digits
    return all(
        any(is_same_relation(each, one) or (digits and _is_rounded_bound(each, one, digits)) for one in true)
        for each in relations_in(judge, condition)
    )


def _is_rounded_bound(given: Relation, true: Relation, digits: int) -> bool:
    (a, sign, b), (c, other, d) = map(_larger_first, (true, given))
    return sign == other and all(
        ours == theirs or agree(ours, theirs, digits) for ours, theirs in ((a, c), (b, d))
    )


def _larger_first(relation: Relation) -> Relation:
    left, sign, right = relation
    return (right, {"<": ">", "≤": "≥"}[sign], left) if sign in "<≤" else relation


def place_of(task: Task, point: Point) -> str:
    return (
        joined(f"{task.shown(name)} = {task.shown(value)}" for name, value in point.items()) if point else ""
    )


def proviso(judge: Judge, guards: list[Guard], formulas: sp.Tuple, special: list[Point]) -> Claim:
    """The claim that the formulas hold wherever the guards do, but at the `special` values."""
    task, guard = judge.task, reduce(both, guards)
    words = f"provided {guard_text(guard)}"
    if len(guard) == 1 and all(is_restated(judge, condition) for condition in guard[0]):
        stated = [each for condition in guard[0] for each in relations_in(judge, condition)]
        is_narrow = any(sign != "≠" for _, sign, _ in true_relations(task))
        if stated and (len(stated) >= len(true_relations(task)) or not is_narrow):
            return Claim(words, lambda: HOLDS)
    region = read_guard(judge, guard, task.parameters | task.problem.variables())
    _restrict(task, region)
    named = {each for each in task.parameters if each.name in names_in(words)}
    is_emphatic = bool(re.search(r"≠|\b(?:all|any|every)\b", words))

    def verdict() -> Verdict:
        found = _admitted(task, region, named or task.parameters, is_emphatic, formulas, special)
        return _covered(task, region) if found else found

    return Claim(words, verdict)


def case_provisos(
    judges: list[Judge], guards: list[Guard], formulas: list[sp.Tuple], special: list[Point]
) -> Iterator[Claim]:
    """The same for a formula on each of several regions. A judge with no guard has all that is left."""
    task = judges[0].task
    regions = [read_guard(judges[0], guard, task.parameters) for guard in guards]
    if len(judges) > len(guards):
        regions.append(_without(complement([bounds for each in regions for bounds in each]), special))
    for judge, region, values in zip(judges, regions, formulas, strict=True):
        if values.has(sp.oo, -sp.oo, sp.zoo):
            raise NotReadError("∞", "write “diverges” where there is no value")
        _restrict(judge.task, region)
        yield Claim("", partial(_admitted, task, region, letters_of(region), False, values, special))
    whole = [bounds for each in regions for bounds in each]
    yield Claim("", partial(_covered, task, whole))


def _restrict(task: Task, region: Region) -> None:
    """No witness is then sought anywhere else."""
    alternatives = (
        sp.And(*((sp.Gt if b.is_strict else sp.Ge)(b.quantity, 0) for b in each)) for each in region
    )
    task.samples.restrict(sp.Or(*alternatives))


def _without(region: Region, special: list[Point]) -> Region:
    points = (region_of((name, "=", value) for name, value in each.items()) for each in special if each)
    return reduce(intersection, map(complement, points), region)


def _needed(task: Task, region: Region) -> list[Relation]:
    """The true inequalities in the letters that the region speaks of."""
    letters = letters_of(region) or task.parameters
    return [
        (a, s, b) for a, s, b in true_relations(task) if s != "≠" and sp.Tuple(a, b).free_symbols & letters
    ]


def _admitted(
    task: Task,
    region: Region,
    letters: set[sp.Symbol],
    is_emphatic: bool,
    formulas: sp.Tuple,
    special: list[Point],
) -> Verdict:
    """A condition such as a > 0 may only say what a is, so a value that it overlooks is no witness."""
    if excess(region, []) is None:
        return Verdict("undecided" if letters_of(region) else "incorrect", "Its condition never holds.", FORM)
    bounds = _needed(task, region)
    if (point := excess(region, region_of(bounds))) is not None:
        truth = task.told(
            f": it needs {joined(f'{task.shown(a)} {s} {task.shown(b)}' for a, s, b in bounds)}", ""
        )
        return Verdict("incorrect", f"Its condition admits {place_of(task, point)}, where it fails{truth}.")
    for left, sign, right in true_relations(task):
        point = {left: right}
        if (
            sign != "≠"
            or not left.is_Symbol
            or not (left - right).free_symbols <= letters
            or point in special
        ):
            continue
        if excess(intersection(region, bounded(left, "=", right)), []) is None:
            continue
        if term_at(formulas, point).has(sp.nan, sp.zoo):
            is_edge = any(sp.expand(b.quantity.xreplace(point)) == 0 for each in region for b in each)
            message = f"Its condition admits {place_of(task, point)}, where the formula has no value."
            return Verdict("incorrect" if is_emphatic or is_edge else "undecided", message)
    return HOLDS


def _covered(task: Task, region: Region) -> Verdict:
    if _needed(task, region) and (point := excess(region_of(true_relations(task)), region)) is not None:
        return Verdict("undecided", f"Its condition leaves out {place_of(task, point)}, and need not.", FORM)
    return HOLDS


def divergence(judge: Judge, guard: Guard) -> Claim:
    """The claim that there is no value where the guard holds; or, with none, wherever there is no other."""
    task = judge.task
    needed = region_of(each for each in true_relations(task) if each[1] != "≠")
    region = read_guard(judge, guard, task.parameters) if guard else complement(needed)

    def verdict() -> Verdict:
        if (point := excess(region, complement(needed))) is None and region:
            return HOLDS
        return Verdict("incorrect", f"It has a value{f' at {place_of(task, point)}' if point else ''}.")

    return Claim(f"it diverges {f'for {guard_text(guard)}' if guard else 'otherwise'}", verdict)


def special_values(judge: Judge, guard: Guard) -> dict[sp.Symbol, sp.Expr]:
    """The values that a guard such as a = 1 gives to parameters; nothing, if it has no equation."""
    conditions = [condition for each in guard for condition in each]
    if not any("=" in condition for condition in conditions):
        return {}
    values = {}
    for left, sign, right in (each for condition in conditions for each in relations_in(judge, condition)):
        if sign == "≠" and left not in values:
            continue
        is_known = left.is_Symbol and (left - right).free_symbols <= judge.task.parameters
        if len(guard) > 1 or sign != "=" or not is_known or right.has(left) or left in values:
            raise NotReadError(guard_text(guard), "write a special case as in “for a = 1”, one at a time")
        values[left] = tidied(right)
    return values
