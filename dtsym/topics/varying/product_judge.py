"""A response with no closed form, which is written with the transition matrix Φ as a product."""

import re
from typing import Any

import sympy as sp

from dtsym.checking.assertions import CLAUSE, Wording
from dtsym.checking.claims import Claim, fact
from dtsym.checking.equality import is_provably_zero
from dtsym.checking.plain_text import compact, revealed
from dtsym.symbolic.arithmetic import as_matrix

_LINE = rf"(?:[xy][(\[][kn][)\]] *= *{CLAUSE}(?:[, ]*[kn] *≥ *{CLAUSE})?[,\s]*)"
_PATTERN = (
    rf"(?P<lines>{_LINE}+where +)?(?P<definition>{CLAUSE}…{CLAUSE})(?:[, ]*[kn] *≥ *(?P<start>{CLAUSE}))?"
    rf"[,\s]*where +A[(\[][kn][)\]] *= *(?P<matrix>{CLAUSE})"
)
_PHI = r"(?:[Φφ]|\\?[Pp]hi) ?[(\[][kn], *{}[)\]] *[·*]?"
_SUM = r"(?:Σ|\\?sum)_\{{j={}\}}\^\{{[kn]-1\}} *" + _PHI.format(r"j \+ 1")


def _product(judge: Any, lines: str | None, definition: str, matrix: str, start: str | None) -> Claim:
    task, model = judge.task, judge.model
    k, first = (task.shown(each) for each in (judge.index, model.start))
    given, words = judge.value_of(matrix, judge.index), compact(definition).replace("n", k)
    since = "j" if lines else first
    is_true = (
        _is_same(given, model.A)
        and words.replace("phi", "Phi") == f"Phi({k},{since})=A({k}-1)A({k}-2)...A({since})"
        and compact(start or first) == first
        and (_is_response(judge, lines, first) if lines else judge.is_state and model.x0.cols > 1)
    )
    read_as = " ".join(revealed(f"{lines or ''}{definition}").split())
    return fact(f"{read_as} with A = {task.shown(given)}", is_true or None, answers=True)


def _is_response(judge: Any, lines: str, first: str) -> bool:
    """Each Φ, and the state in the output, is given arbitrary entries, so that their factors must match."""
    model, size = judge.model, judge.model.A.rows
    if not all(compact(each) == first for each in re.findall(rf"≥ *({CLAUSE})", lines)):
        return False
    said = re.findall(rf"([xy])[(\[][kn][)\]] *= *({CLAUSE})", lines)

    def arbitrary(number: int, columns: int) -> tuple[str, Any]:
        rows = (", ".join(f"q_{number}{i}0{j}" for j in range(columns)) for i in range(size))
        text = f"[{'; '.join(rows)}]"
        return f" {text}*", as_matrix(judge.value_of(text))

    (free, P), (forced, Q), (state, x) = arbitrary(1, size), arbitrary(2, size), arbitrary(3, 1)
    for name, text in said:
        text = revealed(text)
        if name == "x":
            text = re.sub(_SUM.format(re.escape(first)), forced, text)
            text = re.sub(_PHI.format(re.escape(first)), free, text)
            true = P * model.x0 + Q * model.f.xreplace({judge.index: sp.Symbol("j")})
        elif model.C is None:
            return False
        else:
            text, true = re.sub(r"x[(\[][kn][)\]]", f"{state}1", text), model.C * x
            true += 0 * true if model.g is None else model.g
        if not _is_same(judge.value_of(text, judge.index), true):
            return False
    return {name for name, _ in said} >= set("x" if judge.is_state else "xy")


def _is_same(given: Any, true: Any) -> bool:
    return as_matrix(given).shape == true.shape and all(map(is_provably_zero, as_matrix(given) - true))


PRODUCT = Wording(_PATTERN, _product)
