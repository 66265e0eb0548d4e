"""Verdicts on sequences. The expected values are worked by hand from each problem's first terms."""

import pickle

import pytest
import sympy as sp

import dtsym
from dtsym import check
from tests.checking.kinds import KINDS, smoother

HALF = dtsym.inverse_z("1/(z - 1/2)")  # 0, 1, 1/2, 1/4, …
RIGHT = "0.5^(k-1) u(k-1)"
RAMP = KINDS["solve-ramp"]()  # 2, -1, 2, 5/2, …
WAVE = dtsym.solve("y(k+2) - y(k+1) + y(k) = 3")
RESONANT = dtsym.solve("y(k+1) = 2y(k) + 2^k", "y(0) = 1")  # 1, 3, 8, 20, …
FACTORIAL = dtsym.solve("y(k+1) = (k+1) y(k)", "y(0) = 1")
OPEN = smoother().response(None, None)
FREE = "x1(0) (1/2)^k + x2(0) (1/2)^(k-1) step(k-1)"
k = sp.Symbol("k")


@pytest.mark.parametrize(
    ("result", "answer"),
    [
        (HALF, "h[n] = (1/2)^(n-1) u[n-1]"),
        (HALF, "h(0) = 0, h(k) = 0.5^(k-1) for k ≥ 1"),
        (HALF, "{0 if k = 0; 2^(1-k) otherwise}"),
        (HALF, r"\begin{cases} 0, & k = 0 \\ 2^{1-k} & \text{for } k \geq 1 \end{cases}"),
        (HALF, f"{RIGHT} (k+1)!/(k! (k+1))"),
        (HALF, 2 * sp.S.Half**k - 2 * sp.KroneckerDelta(k, 0)),
        (HALF, dtsym.solve("y(n+1) = y(n)/2 + delta(n)", "y(0) = 0")),
        (dtsym.solve("y(k+2) = y(k)", "y(0) = 1, y(1) = 5"), "{1 if k even; 5 if k odd}"),
        (dtsym.solve("y(k+1) = 2y(k)", "y(0) = y(0)"), "y0 2^k"),
        (KINDS["solve-coupled"](), "b(n) = 2^n - 1, a(n) = 2*2^n - n - 2"),
        (KINDS["inverse-two-sided"](), "2^(-|k|)"),
        (OPEN, f"{FREE} + sum((1/2)^(m-1) u(k-m), m, 1, k)"),
        (OPEN, f"{FREE} + 2^(1-k) sum(2^j u(j), j, 0, k) - 2u(k)"),
        (WAVE, "M cos(pi k/3 + phi) + 3"),
        (WAVE, "A e^(i pi k/3) + B e^(-i pi k/3) + 3 + cos(pi k/3)"),
        (RESONANT.particular, "k 2^(k-1) + 7*2^k"),
        (FACTORIAL, "(k+1)!/(k+1)"),
        (KINDS["solve-varying-general"](), "3 B k!"),
        (KINDS["varying-triangular"](), "[n!; 3 sqrt(2)^(n^2-n)]"),
        (
            KINDS["solve-varying-rate"](),
            "prod(1+r(i), i, 0, k-1) + sum(v(m-1) prod(1+r(i), i, m, k-1), m, 1, k)",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_forms_are_correct(result, answer):
    verdict = check(result, answer)
    assert (verdict.status, verdict.left_out) == ("correct", None)


@pytest.mark.parametrize(
    ("result", "answer", "index", "hint"),
    [
        (HALF, "0.5^(k-1)", 0, "except at k = 0: add -2δ(k)"),
        (HALF, "0.5^(k-2) u(k-2)", 1, "one step late"),
        (HALF, "0.5^k", 0, "one step early"),
        (HALF, f"-{RIGHT}", 1, "sign"),
        (HALF, f"3*{RIGHT}", 1, "times 3"),
        (HALF, f"{RIGHT} + delta(k-50000)", 50000, "except at k = 50000"),
        (RAMP, "4(-1/2)^k + 2k - 3", 0, "add δ(k) + 2δ(k - 1)"),
        (RAMP, "2k - 3", 0, "only a particular solution"),
        (
            RAMP,
            "4(1/2)^k + δ(k) + 2δ(k-1) + 2k - 3",
            1,
            "not have the mode (1/2)^k. It lacks the mode (-1/2)^k",
        ),
        (RESONANT, "2^k", 1, "only the free response"),
        (RESONANT, "k 2^(k-1)", 0, "only the forced response"),
        (RESONANT, "(3 + k/2) 2^k", 0, "solves the equation, but it does not meet"),
        (RESONANT, "(1 + k) 2^k", 1, "meets the initial values, but it does not solve"),
        (RESONANT.particular, "2^k", 1, "A factor k is missing"),
        (KINDS["power-defective"](), "[k+1, k; -k, 1-k]/2^k", 1, "transposed"),
        (KINDS["power-defective"](), "[1, (-0.5)^k; 0.5^k, 0]", 0, "Each entry was raised"),
        (OPEN, f"{FREE} + sum((1/2)^(k-j) u(j), j, 0, k-1)", 1, "Only the terms in the input"),
        (OPEN, f"{FREE} + sum((1/2)^(k-1-j) u(j), j, 1, k-1)", 1, "Only the terms in the input"),
        (OPEN, FREE, 1, "leaves out the response to the input"),
        (WAVE, "A cos(pi k/3) + B sin(pi k/3)", 2, "particular solution is missing"),
        (WAVE, "A cos(pi k/4) + B sin(pi k/4) + 3", 2, "In the homogeneous part"),
        (WAVE, "(A + B) cos(pi k/3) + 3", None, "a cosine and a sine"),
        (dtsym.solve("y(k+1) = 2y(k) + v(k)"), "A 2^k + sum(2^(k-j) v(j), j, 0, k-1)", 1, "its exponent"),
        (FACTORIAL, "k! + δ(k-500)", 500, "does not solve"),
        (FACTORIAL, "2 k!", 0, "does not meet the initial values"),
        (KINDS["solve-varying-general"](), "k!", 0, "needs a free constant"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_wrong_answer_gets_a_witness_and_a_hint(result, answer, index, hint):
    verdict = check(result, answer)
    assert (verdict.status, verdict.first_difference) == ("incorrect", index)
    assert hint in verdict.hint


def test_the_witness_names_the_entry_and_both_values():
    verdict = check(dtsym.matrix_power("[1 1; 0 1]"), "[1, k^2; 0, 1]")
    assert (verdict.first_difference, verdict.entry, verdict.expected, verdict.given) == (2, (0, 1), 2, 4)
    assert not verdict


@pytest.mark.parametrize(
    ("extra", "index"), [("k! u(k-100)", 100), ("floor(k/333)", 333), ("(k-3)/(k^2-9) - 1/(k+3)", 3)]
)
def test_a_late_difference_outside_the_class_is_found(extra, index):
    assert check(HALF, f"{RIGHT} + {extra}").first_difference == index


def test_a_formula_with_no_value_far_out_is_not_correct():
    assert check(HALF, f"{RIGHT} + (k-77)/(k^2-77^2) - 1/(k+77)").first_difference == 77


def test_agreement_on_samples_is_undecided():
    verdict = check(HALF, f"{RIGHT} + floor(sqrt(k)/1000)")
    assert (verdict.status, verdict.terms_agreed) == ("undecided", 30)


def test_a_difference_that_no_admissible_value_shows_is_undecided():
    assert check(dtsym.solve("y(k+1) = a y(k)", "y(0) = 1"), "|a|^k").status == "undecided"
    assert check(dtsym.summation("a^-j", "j", 0, "oo"), "a/|a - 1|").status == "undecided"
    assert check(dtsym.summation("1", "j", "m", "n"), "(n - m + 1) cos(2 pi n)").status == "undecided"


def test_a_recurrence_proves_what_the_formulas_cannot():
    verdict = check(
        dtsym.solve("y(k+1) = 3(3k+1)(3k+2)/(k+1)^2 y(k)", "y(0) = 1"),
        "27^k rising(1/3, k) rising(2/3, k)/k!^2",
    )
    assert (verdict.status, verdict.test) == ("correct", "defining recurrence")


@pytest.mark.parametrize(
    ("result", "answer"),
    [
        (KINDS["sum-running"](), "sum(j a^(j-1), j, 0, k-1)"),
        (dtsym.summation("j", "j", 1, 10), "sum(j, j, 1, 10)"),
        (KINDS["power-singular"](), "[1/2 1; 0 0]^k"),
        (KINDS["power-singular"](), "A^k"),
        (RESONANT, "2y(k-1) + 2^(k-1)"),
        (FACTORIAL, "prod(j, j, 1, k)"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_restating_the_question_earns_nothing(result, answer):
    verdict = check(result, answer)
    assert verdict.status == "undecided"
    assert "earns nothing" in verdict.message


def test_a_stated_range_is_honoured_and_reported():
    verdict = check(RAMP, "4(-1/2)^k + 2k - 3 for k ≥ 2")
    assert (verdict.status, verdict.left_out) == ("correct", (0, 1))
    assert check(RAMP, "4(-1/2)^k + 2k - 3 for k ≥ 1").first_difference == 1


def test_given_past_values_need_not_fit_the_formula():
    result = dtsym.solve("y[n] = y[n-1]/2 + u[n] + u[n-1]", "y[-1] = 0")  # 0, 1, 5/2, …
    assert check(result, "4 - 3(1/2)^n").left_out == (-1, -1)
    assert check(result, "(4 - 3(1/2)^n) u[n]").left_out is None


def test_a_wrong_shape_is_incorrect():
    verdict = check(smoother().response(x0="[1; 0]"), "[(1/2)^k; 0]")
    assert verdict.status == "incorrect"
    assert "This is the state" in verdict.hint


@pytest.mark.parametrize(
    "answer", ["4(-1/2)^k + 2k - 3", "4(1/2)^k", "17(4(-1/2)^k + δ(k) + 2δ(k-1) + 2k - 3)"]
)
def test_a_discreet_verdict_gives_no_value_away(answer):
    verdict = check(RAMP, answer, reveal=False)
    assert verdict.expected is None
    assert verdict.hint
    assert not any(
        secret in verdict.message + verdict.hint for secret in ("true value", "δ", "-1/2", "times")
    )


def test_a_verdict_pickles_with_its_symbols_and_escapes_its_html():
    verdict = check(OPEN, FREE)
    assert pickle.loads(pickle.dumps(verdict)) == verdict
    assert verdict.as_dict()["first_difference"] == 1
    assert "&lt;b&gt;" in dtsym.Verdict("undecided", "<b>")._repr_html_()


def test_a_right_answer_with_a_floor_is_never_incorrect():
    verdict = check(dtsym.inverse_z("z/(z^2 - z - 1)"), "floor(((1 + sqrt(5))/2)^k/sqrt(5) + 1/2)")
    assert (verdict.status, verdict.terms_agreed) == ("undecided", 30)


def test_a_huge_term_is_not_worked_out():
    assert check(HALF, f"{RIGHT} + 9^9^9^k delta(k-5)").status == "undecided"


def test_a_time_out_is_undecided(monkeypatch):
    def endless(*_):
        while True:
            pass

    monkeypatch.setattr("dtsym.app.checker.dispatch.checked", endless)
    monkeypatch.setattr("dtsym.limits.LIMITS.seconds", 0.05)
    assert check(HALF, "0") == dtsym.Verdict.out_of_time(0.05)


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((HALF, ""), {}, "answer is empty"),
        ((HALF, None), {}, "answer"),
        ((HALF, smoother().stability()), {}, "of the same kind"),
        (("k", "k"), {}, "result must be"),
        ((HALF, "k"), {"digits": 0}, "digits must be"),
        ((HALF, "k"), {"seconds": -1}, "seconds must be"),
        ((HALF, "k"), {"reveal": "no"}, "reveal must be"),
    ],
)
def test_bad_input_is_an_error(arguments, options, message):
    with pytest.raises(dtsym.InputError, match=message):
        check(*arguments, **options)
