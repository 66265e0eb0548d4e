"""The pages of a course on digital filters, read as its lecturer would read them."""

import pytest
import sympy as sp

import dtsym
from dtsym.app.catalogue.request import Request
from dtsym.render import render


def page(result, notation="dsp"):
    return " ".join(result.styled(notation=notation).render().split())


def test_a_sequence_that_is_in_the_table_is_not_restated():
    assert "functions of the table" not in page(dtsym.z_transform("(1/2)^n u[n]"))
    assert "functions of the table" in page(dtsym.z_transform("(1/2)^n u[n-2]"))


def test_a_two_sided_transform_cites_the_left_sided_pair_with_its_region():
    text = page(dtsym.z_transform("(1/2)^n u[n] + 3^n u[-n-1]", two_sided=True))
    assert "-p^n u[-n - 1] 1/(1 - pz^(-1)) |z| < |p|" in text
    assert "inside its pole 3" in text


def test_two_lists_are_not_inverted_as_a_matrix():
    with pytest.raises(dtsym.InputError, match="--impulse"):
        dtsym.inverse_z("[1 0], [1 -2]")


def test_cases_state_only_the_conditions_that_they_need():
    result = dtsym.convolve("a^n u[n]", "u[n] - u[n-6]")
    assert str(result).endswith("provided a ≠ 1")
    assert sp.Ne(sp.Symbol("a"), 0) in result.conditions  # `expr` has a^(n - 6) at n = 0.
    assert dtsym.check(result, str(result)).status == "correct"


def test_the_overlap_sum_ends_in_the_form_of_the_answer():
    assert page(dtsym.convolve("(1/3)^n u[n-1]", "u[n+2]")).count("1/2 - (1/6)(1/3)^(n + 1)") == 2


def test_a_delayed_sinusoid_keeps_its_delay_and_a_small_coefficient():
    assert "cos(0.3(n - 15))" in str(dtsym.convolve("cos(0.3 n) u[n]", "delta[n-15]"))
    result = dtsym.inverse_z("z^-15/(1 - (9/10)z^-1 + (81/100)z^-2)")
    assert "(2√3/3)" in str(result)
    assert [result.at(n) for n in range(14, 18)] == [0, 1, sp.Rational(9, 10), 0]
    assert "switch it on earlier" in page(result)


def test_a_characteristic_polynomial_has_its_fractions_in_front():
    result = dtsym.solve("y[n] - (3/4)y[n-1] + (1/8)y[n-2] = 0", "y[-1] = 1, y[-2] = 0")
    assert "λ^2 - (3/4)λ + 1/8" in page(result)


def test_the_working_reaches_the_formula_behind_one_period():
    result = dtsym.solve("a(n) = -a(n-1) - a(n-2) - a(n-3)", "a(0)=1, a(1)=2, a(2)=5")
    assert "a(n) = 3(-1)^n - 2 cos(πn/2) + 5 sin(πn/2)" in page(result, "maths")


def test_a_course_with_no_sign_for_the_step_is_told_what_it_means():
    result = dtsym.solve("a_n = 2a_(n-1) + delta(n-3)", "a_0 = 1")
    assert page(result, "maths").count("A condition in square brackets stands for 1") == 1


def test_a_frequency_response_is_checked_by_its_squared_magnitude():
    text = page(dtsym.TransferFunction("1 + (1/2)z^-1").frequency_response("pi/3"))
    assert "|H(e^(jπ/3))|^2 = 5/4 + cos(π/3) = 7/4" in text


def test_a_steady_state_shows_its_substitutions():
    text = page(dtsym.TransferFunction.from_equation("y[n] = (1/2)y[n-1] + x[n]").steady_state("cos(pi n/2)"))
    assert "H(e^(jπ/2)) = 1/(1 - (1/2)e^(-jπ/2))" in text
    assert "y_ss[1] - (1/2) y_ss[0] =" in text


def test_a_far_term_is_the_formula_at_that_index():
    result = dtsym.solve("y[n] = (9/13)y[n-1] + 1", "y[-1] = 0")
    solution, data = Request(at=[60]).solution(result, steps=False)
    assert "y[60] = 13/4 - (9/4)(9/13)^60 ≈ 3.25000" in render(solution)
    assert sp.Rational(data["values"][0]["value"]) == sum(sp.Rational(9, 13) ** n for n in range(61))


def test_the_phase_is_worked_out_as_far_as_the_magnitude():
    text = page(dtsym.TransferFunction("0.2/(1 - 0.8z^-1)").frequency_response(0.3))
    assert "atan2(-0.4242, 0.4230) ≈ -0.7868" in text
