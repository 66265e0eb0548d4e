"""Whether a wrong answer follows rightly from the student's own wrong answer to an earlier part."""

from collections.abc import Mapping
from typing import Any

import sympy as sp

from dtsym.app.checker.entry_points import check_value, same_answer
from dtsym.app.checker.given_formulas import given_formulas
from dtsym.app.sheets.asked_values import verdict_on
from dtsym.app.sheets.earlier_answers import answer_line, with_answer
from dtsym.app.sheets.entries import BASIS, SheetEntry
from dtsym.checking.labels import name_of
from dtsym.checking.reading import Reading
from dtsym.errors import UnsupportedError
from dtsym.notation.choices import Notation
from dtsym.notation.nodes import Listing, Relation
from dtsym.render import formula_text
from dtsym.result import Result
from dtsym.result.problem import Part
from dtsym.topics.responses.result import Response


def follows(
    entry: SheetEntry, answer: str, slips: Mapping[str, str], results: Mapping[str, Result], **manner: Any
) -> bool:
    """`slips` has the student's own earlier answers by letter, and `results` the true ones."""
    origins = entry.origins(results)
    values = entry.values_from(origins)
    if theirs := {name: source for name, source in entry.handed.items() if source.letter in slips}:
        for name, source in theirs.items():
            values = with_answer(values, name, _argument(origins[name], source, name, slips[source.letter]))
        return bool(verdict_on(entry.solved_with(values, *origins.values()), entry.request, answer, **manner))
    basis = entry.sources[BASIS]
    if basis.kind not in ("power", "transition") or entry.kind != "response":
        return False
    power: Any = results[basis.letter]
    transition = _worked_out(_reading(power, slips[basis.letter]).matrix(), power.plain_expr)
    return _follows_from_power(entry, results, answer, transition, power.index, manner)


def _worked_out(given: Any, true: Any) -> Any:
    """Anything follows from 0, or from a constant in place of a formula, with no work at all."""
    if given.is_zero_matrix or (true.free_symbols and not given.free_symbols):
        raise UnsupportedError("the earlier answer leaves nothing to do")
    return given


def _reading(result: Result, answer: str, value: Any = None) -> Reading:
    if not (reading := given_formulas(result, answer, value)) or not reading.statements:
        raise UnsupportedError("the earlier answer holds no formula")
    return reading


def _argument(true: Result, source: SheetEntry, name: str, answer: str) -> Any:
    line = answer_line(true, source.request, name)
    reading = _reading(true, answer, None if isinstance(line, Relation | Listing) else line)
    if name == "system" and reading.named("A") is not None:
        unchanged: Any = true  # A student may leave out C and D where the part does not change them.
        given = {letter: reading.named(letter) for letter in "ABCD"}
        matrices = {each: getattr(unchanged, each) if given[each] is None else given[each] for each in given}
        return {letter: matrix for letter, matrix in matrices.items() if len(matrix)}
    states = [each for each in reading.statements if name_of(each.label).rstrip("0123456789") == "x"]
    others = [each for each in reading.statements if each not in states]
    chosen = reading.only(*((states or others) if name in ("x0", "target") else (others or states))).matrix()
    chosen = _worked_out(chosen, true.plain_expr if isinstance(line, Relation | Listing) else line)
    return chosen[0, 0] if chosen.shape == (1, 1) else chosen


def _follows_from_power(
    entry: SheetEntry, results: Mapping[str, Result], answer: str, power: Any, index: sp.Symbol, manner: Any
) -> bool:
    """The response as Φ(k)x(0) + Σ Φ(k - 1 - j)B u(j), with the student's own Φ."""
    from dtsym.topics.sums.result import summation

    true, wanted = results[entry.letter], entry.values.get("part")
    whole = true.problem.whole.solve() if isinstance(true.problem, Part) else true
    if not isinstance(whole, Response) or whole.problem.k0 != 0 or entry.request.first:
        return False
    problem, k, j = whole.problem, whole.index, sp.Dummy("j")
    terms = power.xreplace({index: k - 1 - j}) * problem.B * problem.u.xreplace({k: j})
    forced = terms.applyfunc(lambda term: summation(term, j, 0, k - 1).expr if term else 0)
    state = power.xreplace({index: k}) * problem.x0 + forced
    response = state if problem.C is None or wanted == "state" else problem.C * state + problem.D * problem.u
    response = response[0, 0] if response.shape == (1, 1) else response
    if len(entry.request.at) == 1:
        return bool(
            check_value(true, response.xreplace({k: sp.Integer(entry.request.at[0])}), answer, **manner)
        )
    return not entry.request.at and same_answer(true, formula_text(response, Notation()), answer, seconds=0)
