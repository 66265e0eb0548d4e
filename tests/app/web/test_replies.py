import json
import re
from html import unescape
from pathlib import Path
from xml.etree.ElementTree import fromstring

import pytest

from dtsym.app.catalogue import KINDS
from dtsym.app.catalogue.examples import EXAMPLES
from dtsym.app.web.page_forms import forms
from dtsym.app.web.replies import reply
from dtsym.limits import LIMITS

# By iteration, y is 2, 5, 11, 23: that is, 3·2^k - 1.
PROBLEM = {"kind": "solve", "equation": "y(k+1) = 2y(k) + 1", "initial": "y(0) = 2"}


def asked(ask, keys=PROBLEM, sheet=None, **more):
    return json.loads(reply(json.dumps({"ask": ask, "keys": keys, **more}), sheet))


def words(markup):
    return unescape(re.sub(r"<[^>]*>|\s", "", markup))


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_has_examples_that_are_read_and_solved(kind):
    every = [
        {"kind": kind} | {key: str(value) for key, value in each.keys.items()} for each in EXAMPLES[kind]
    ]
    for keys in every:
        assert "<math" in asked("read", keys)["question"]
    steps = asked("solve", every[0], room=18)["steps"]
    assert words(steps[0]).startswith("Step1.") and sum("boxed" in step for step in steps[:-1]) == 0
    for picture in re.findall(r"<svg.*</svg>", steps[-1], re.DOTALL):
        assert len(fromstring(picture)) and "nan" not in picture


def test_the_forms_offer_the_choices_that_the_help_lists():
    fields = {each["name"]: each for each in forms()["kinds"]["solve"]["fields"]}
    assert fields["method"]["choices"] == ["coefficients", "z", "gf"]
    assert fields["method"]["default"] == "coefficients"
    assert (fields["equation"]["group"], fields["digits"]["group"]) == ("main", "more")


def test_neither_the_reading_nor_a_verdict_gives_the_answer_away():
    assert words(asked("read")["question"]) == "Solvey(k+1)=2y(k)+1withy(0)=2"
    verdict = asked("check", answer="k^2 + 2k + 2 + k(k-1)/2")["answer"]
    assert verdict["status"] == "incorrect" and "k=3" in words(verdict["message"])
    assert "23" not in words(json.dumps(verdict))
    assert words(asked("solve")["steps"][-1]).startswith("Answer.y(k)=3·2k−1")


def test_an_answer_is_typeset_as_it_was_read():
    verdict = asked("check", answer="3*2**n - 1")["answer"]
    assert (verdict["status"], words(verdict["reading"])) == ("correct", "3·2k−1")
    assert "<msup>" in verdict["reading"]


def test_working_and_rounded_answers_are_checked():
    verdicts = asked("check", work={"roots": "2", "particular": "1"}, answer="3*2^k - 1")
    assert (verdicts["work"]["stage"], verdicts["answer"]["status"]) == ("particular", "correct")
    thirds = PROBLEM | {"equation": "y(k+1) = y(k)/3"}
    assert asked("check", thirds, answer="2*0.333^k", digits=3)["answer"]["status"] == "correct"
    inexact = asked("check", thirds, answer="2*0.333^k")["answer"]
    assert inexact["status"] != "correct" and "beside the button" in inexact["hint"]


def test_an_article_is_not_typeset_as_a_matrix():
    assert "A mode is missing." in asked("check", answer="7")["answer"]["hint"]


def test_the_terms_that_a_problem_asks_for_are_asked_and_checked():
    keys = PROBLEM | {"at": "2, 3"}
    assert "findy(2),y(3)" in words(asked("read", keys)["question"])
    assert asked("check", keys, answer="y(2) = 11, y(3) = 23")["answer"]["status"] == "correct"


def test_an_error_has_its_field_and_its_place():
    error = asked("read", PROBLEM | {"initial": "y(0) = 2 + ) 3"})["error"]
    assert (error["field"], error["before"], error["after"]) == ("initial", "y(0) = 2 + ", ") 3")
    assert asked("read", {"kind": "convolve", "f": "k +", "g": "k +"})["error"]["field"] == "f"


@pytest.mark.parametrize("name", ["A.csv", " A.CSV ", "@A.csv", "-"])
def test_a_request_can_name_no_file(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("A.csv").write_text("3,0\n0,5\n")
    assert "reads no files" in asked("read", {"kind": "power", "A": name})["error"]["message"]


@pytest.mark.parametrize("key", ["output", "plot", "limit", "timeout"])
def test_a_request_can_write_no_file_and_raise_no_limit(key, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    limits = dict(vars(LIMITS))
    assert key in asked("solve", PROBLEM | {key: "order=500.svg"})["error"]["message"]
    assert (list(tmp_path.iterdir()), vars(LIMITS)) == ([], limits)


def test_an_error_names_no_option_of_the_command():
    message = asked("read", {"kind": "solve", "equation": "y(k+900) = y(k+1) + y(k)"})["error"]["message"]
    assert "past the limit" in message and "--" not in message


@pytest.mark.parametrize(
    ("keys", "advice"),
    [
        ({"kind": "ztrans", "sequence": "u[n+2]"}, "“Two-sided” keeps them."),
        ({"kind": "tf", "system": "1/(s+1)"}, "with “Sampling period”"),
        (
            {"kind": "ss", "A": "[1 0; 0 2]", "B": "[1; 0]", "C": "[1 1]", "form": "controllable"},
            "“Form: minimal”, has",
        ),
        (PROBLEM | {"equation": "y(k+1) = y(k)^2 + 1"}, "; “Stepping a model” steps it"),
    ],
)
def test_advice_names_the_fields_of_the_page(keys, advice):
    assert advice in json.dumps(asked("solve", keys), ensure_ascii=False)


@pytest.mark.parametrize(
    "text", ["", "[]", '{"ask": []}', '{"ask": "read", "keys": 1}', '{"ask": "read", "keys": {"kind": [1]}}']
)
def test_a_malformed_request_gets_an_error(text):
    assert "must be" in json.loads(reply(text))["error"]["message"]


def test_typed_text_stays_text():
    question = asked("read", PROBLEM | {"statement": "<script>x</script>"})["question"]
    verdict = asked("check", answer="2 <blink onclick=x> 3")["answer"]
    assert "&lt;script&gt;" in question and "<script" not in question
    assert "&lt;b" in verdict["message"] and "<b" not in json.dumps(verdict)


def test_another_is_a_fresh_problem_of_the_kind():
    fresh = asked("another", seed=1)["keys"]
    assert fresh["kind"] == "solve" and fresh != PROBLEM and "question" in asked("read", fresh)


def test_a_part_does_not_show_the_answer_that_it_starts_from(sheet):
    # Held for 3 s, 1/s is 3/(z - 1), and its loop has the pole 1 - 3K.
    question = words(asked("read", sheet=sheet, label="2b")["question"])
    assert "(b)" in question and "z−1" not in question
    assert asked("check", sheet=sheet, label="2b", answer="0 < K < 2/3")["answer"]["status"] == "correct"
    assert "no problem" in asked("read", sheet=sheet, label="2")["error"]["message"]


@pytest.fixture
def varied(tmp_path):
    (tmp_path / "varied.toml").write_text("""format = 2
        [[problem]]
        kind = "solve"
        equation = "x(k+1) = x(k) - c"
        initial = "x(0) = 10"
        first = "<= 0"
        vary = { c = [3] }
        [[problem]]
        equation = "y[n] = y[n-1]/2 + x[n]"
        part = [{ kind = "tf" }, { kind = "iztrans", from = "a" }, { kind = "iztrans", from = "a", at = 3 }]
    """)
    return str(tmp_path / "varied.toml")


def test_a_problem_that_needs_numbers_asks_for_a_variant(varied):
    assert "variant ID" in asked("read", sheet=varied, label="1")["error"]["message"]
    # x is 10, 7, 4, 1, -2.
    assert asked("check", sheet=varied, label="1", variant="s1", answer="4")["answer"]["status"] == "correct"


def test_a_later_part_stands_by_itself(varied):
    assert words(asked("read", sheet=varied, label="2c")["question"]).startswith("Considery[n]=")
    first, *_, last = map(words, asked("solve", sheet=varied, label="2c")["steps"])
    assert "Answer" not in first and "h[3]=18" in last
    assert asked("another", sheet=varied, label="2c")["keys"]["kind"] == "iztrans"
