"""Whatever dtsym prints must check as correct, and a changed number in it must not."""

import json
import pickle

import pytest

import dtsym
from tests.checking.kinds import KINDS

# A table, a picture, a restated model, roots with no formula, and LaTeX's (a)ₖ are beyond the parser.
KNOWN_BY_TEXT = {"jordan-unnamed", "solve-rising", "diagram", "varying", "varying-no-formula", "iteration"}


@pytest.mark.parametrize("kind", KINDS)
def test_every_printed_form_is_correct(kind):
    result = KINDS[kind]()
    for text in dict.fromkeys([str(result), str(result.styled(ascii=True)), result.latex()]):
        verdict = dtsym.check(result, text)
        assert verdict.status == "correct", text
        assert verdict.test != "identical text" or kind in KNOWN_BY_TEXT, text


@pytest.mark.parametrize(
    "kind", [kind for kind in KINDS if kind.endswith(("-open", "-cubic", "-general"))][::2]
)
def test_a_result_and_its_expression_are_correct(kind):
    result = KINDS[kind]()
    assert dtsym.check(result, KINDS[kind]()).status == "correct"
    assert dtsym.check(result, result.expr).status == "correct"


@pytest.mark.parametrize(
    "kind",
    [
        "power-cubic",
        "sum-two-limits",
        "solve-late",
        "response-from-k0",
        "inverse-logarithm",
        "gain",
        "plant-cubic",
    ],
)
def test_a_doubled_answer_is_incorrect_and_its_verdict_travels(kind):
    result = KINDS[kind]()
    verdict = dtsym.check(result, 2 * result.expr)
    assert verdict.status == "incorrect"
    assert pickle.loads(pickle.dumps(verdict)) == verdict
    assert json.loads(json.dumps(verdict.as_dict()))["message"] == verdict.message
