"""What holds on every page, whatever its topic: one kind of number to a line, and the course's own step."""

import re
from fractions import Fraction

import pytest
import sympy as sp

import dtsym as d
from dtsym.result.conditions import chained
from tests.derivations import checked_equalities

FRACTION = re.compile(r"(?<![\w.^π])\d+/\d+(?![.\d])")


def tank():
    return d.StateSpace("[0.9 0.1; 0 0.7]", "[0; 0.3]", "[1 0]")


IN_DECIMALS = {
    "loan": lambda: d.solve("y(k+1) = 1.0075y(k) - 320", "y(0)=15000"),
    "inverse": lambda: d.inverse_z("(1 + 0.5z^-1)/(1 - 0.9z^-1 + 0.18z^-2)"),
    "wave": lambda: d.inverse_z("z^2/(z^2 - 0.4z + 0.2)"),
    "sum": lambda: d.summation("j 0.7^j", "j", 0, "n"),
    "jordan": lambda: d.jordan_form("[0.6 0.3; 0.4 0.7]"),
    "response": lambda: tank().response("1", "[1; 0]"),
    "varying": lambda: d.TimeVaryingStateSpace("[0.7 0; k 0.4]").transition(),
}


@pytest.mark.parametrize("name", IN_DECIMALS)
def test_a_problem_in_decimals_is_worked_in_decimals(name):
    result = IN_DECIMALS[name]()
    page = result.render()
    assert not FRACTION.search(page.partition("\nAnswer")[0])
    assert not [line for line in page.splitlines() if FRACTION.search(line) and re.search(r"\d\.\d", line)]
    assert d.check(result, str(result)).status == "correct"


def test_an_answer_that_is_rounded_to_whole_numbers_reads_back():
    result = IN_DECIMALS["loan"]().styled(digits=4)
    assert "42667" in str(result)
    assert d.check(result, str(result)).status == "correct"
    assert d.check(result, str(result).replace("42667", "42767")).status == "incorrect"


@pytest.mark.parametrize(
    ("notation", "step"), [("maths", "[n ≥ 3]"), ("dsp", "u(n - 3)"), ("control", "1(n - 3)")]
)
def test_the_word_step_gives_way_to_the_course(notation, step):
    page = d.solve("a(n+1) = 2a(n) + step(n-3)", [1]).styled(notation=notation).render()
    assert step in page
    assert "step(" not in page
    assert page.count("A condition in square brackets") == (notation == "maths")


def test_a_condition_in_brackets_is_a_step():
    result, terms = d.solve("a(n+1) = 2a(n) + 5·[n > 2] - [n ≤ 1]", [1]), [1]
    for n in range(7):
        terms.append(2 * terms[n] + 5 * (n > 2) - (n <= 1))
    assert [result.at(n) for n in range(8)] == terms
    # After a space it may be a range, so it is not taken for a factor.
    assert d.check(d.solve("a(n+1) = 2a(n)", [1]), "2^n [n ≥ 1]").status != "incorrect"


def test_a_convolution_with_an_unknown_input_reads_back_with_brackets():
    result = d.solve("a(n+1) = 2a(n) + step(n-3) + x(n)", [1]).styled(notation="maths")
    assert "[n ≥ " in str(result)
    assert d.check(result, str(result)).status == "correct"


@pytest.mark.parametrize("notation", ["maths", "control"])
def test_a_state_that_switches_is_written_by_cases(notation):
    system = d.StateSpace("[1/2 1; 0 1/3]", "[0; 1]")
    result = system.response("step(k) - step(k-4)", "[1; 0]").styled(notation=notation)
    cases = re.findall(r"\[(.*?); (.*?)\] if (?:0 ≤ k ≤ (\d)|k ≥ \d)", str(result))
    (*early, last), (*late, _) = cases
    x = [Fraction(1), Fraction(0)]
    for k in range(9):
        for text, value in zip(early if k <= int(last) else late, x, strict=True):
            assert d.sequence(text).at(k) == value
        x = [x[0] / 2 + x[1], x[1] / 3 + (k < 4)]
    assert d.check(result, str(result)).status == "correct"


@pytest.mark.parametrize(
    "A", ["[1/2 0; k 1]", "[k+1 1; 0 2]", "[k+2 1; 1 k+2]", "[0 1; 2 0], [1 0; 0 2]", "[0 k+1; -(k+1) 0]"]
)
def test_a_transition_matrix_is_worked_under_its_own_name(A):
    result = d.TimeVaryingStateSpace(A).transition()
    working = str(result.steps)
    assert "φ" not in working
    assert "x_1" not in working
    assert checked_equalities(result) > 0
    for letter in "Φφ":
        assert d.check(result, str(result).replace("Φ", letter)).status == "correct"


@pytest.mark.parametrize(
    "make",
    [
        lambda: d.TimeVaryingStateSpace("[k 1; 1 0]").transition(),
        lambda: d.TimeVaryingStateSpace("[k 1; 1 0]", "[1; 0]", "[1 k]"),
        lambda: tank().response("1", "[1; 2]", k0="k0"),
    ],
)
def test_subscripts_read_back(make):
    result = make().styled(notation="maths")
    assert d.check(result, str(result)).status == "correct"


def test_powers_take_in_their_own_base():
    assert str(d.solve("y(k+1) = 2y(k) + 3", [1])).startswith("y(k) = 2^(k + 2) - 3")
    assert "(1 + r)^(-n)" in str(d.summation("P/(1+r)^j", "j", 1, "n"))


def test_a_proviso_says_only_what_can_fail():
    assert "provided" not in str(d.TransferFunction("1/(z^2 - z + 1/2)").frequency_response())
    assert "provided" in str(d.TransferFunction("1/(z^2 - z + 1)").frequency_response())
    K, a = sp.symbols("K a")
    assert chained([K > 0, a > 0, K < 1]) == [sp.And(K > 0, K < 1), a > 0]


def test_a_step_that_counts_down_is_not_a_product():
    assert d.sequence("1(5 - k - 1)").at(2) == 1


def test_a_complex_pair_has_the_smallest_whole_eigenvector():
    result = d.matrix_power("[0 -4 -4; 0 1 0; 2 -5 -4]")
    assert "/" not in str(result.steps).partition("Step 3")[2].partition("Step 4")[0]
    assert checked_equalities(result) > 0
