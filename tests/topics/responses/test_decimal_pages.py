"""How the problems of a control course read when they are typed in decimals."""

import pytest
import sympy as sp

import dtsym as d


def page(result):
    return " ".join(result.render().split())


def test_decimals_lead_where_the_exact_answer_has_thirds():
    chain = d.StateSpace("[0.9 0.2; 0.1 0.8]", C="[1 0]").response(x0="[1; 0]").output
    assert str(chain).splitlines() == [
        "y(k) ≈ 0.6667 + 0.3333·0.7^k,  k ≥ 0",
        "Exactly,",
        "y(k) = 2/3 + (1/3)(7/10)^k,  k ≥ 0",
    ]
    assert d.check(chain, str(chain)).status == "correct"


def test_a_question_with_a_third_keeps_its_fractions():
    assert "≈" not in str(d.matrix_power("[0.5 1; 0 1/3]"))


def test_a_sum_of_money_keeps_its_cents():
    page = d.solve("x(k+1) = 1.0041667x(k) - 1073.64", [200000]).render()
    level = 1073.64 / 0.0041667
    assert f"x(k) ≈ {level:.2f} - {level - 200000:.2f}·1.0041667^k" in page
    assert f"{1.0041667 * 200000 - 1073.64:.1f}" in page


def test_a_simple_angle_is_not_rounded():
    assert "≈" not in str(d.z_transform("0.5^n cos(pi n/3)"))
    assert "cos(πk/4 - π/4)" in str(d.inverse_z("z^2/(z^2 - z + 0.5)"))


def test_a_constant_input_is_summed_from_its_equilibrium():
    system = d.StateSpace("[0.6 -0.4; 0.4 0.6]", "[0; 1]", "[1 0]")
    assert "x_e = (I - A)^(-1)·B u(0) = ⎡ -1.25 ⎤" in page(system.step_response())
    integrator = d.StateSpace("[1 1; 0 0.5]", "[0; 1]", "[1 0]")
    assert "equilibrium" not in page(integrator.response(1, method="cayley-hamilton"))


def test_the_period_is_not_a_change_of_basis():
    sampled = d.discretize(d.ContinuousStateSpace("[0 1; 0 -1]", "[0; 1]", "[1 0]"), "0.5")
    assert "y(k) ≈ 0.5k - 1 + 0.6065^k" in str(sampled.step_response())
    assert "columns of T" not in page(sampled.step_response()) + page(sampled.transition())


def test_rounded_conditions_have_one_term_in_the_gain():
    loop = (d.discretize("4/(s+2)", "0.1") * d.TransferFunction("K z/(z-1)")).feedback()
    text = page(loop.stability().styled(digits=4))
    assert "z^2 + (0.3625K - 1.819)z + 0.8187" in text
    assert "3.637 - 0.3625K > 0 ⇒ K < 10.03" in text


def test_every_condition_of_a_jury_table_is_accounted_for():
    text = page(d.TransferFunction("1/(z^3 + (K-1.5)z^2 + 0.7z + 0.1K - 0.1)").stability())
    assert "the last condition comes down to" in text
    assert "0.09K^2 - 0.23K + 0.44 > 0 always holds" in text
    assert "Exactly, the range is -1/11 < K < 3." in text


def test_a_determinant_with_a_parameter_is_not_called_nonzero():
    text = page(d.StateSpace("[0.5 1; 0 a]", "[1; 1]").controllability())
    assert "≠ 0" not in text
    assert "not zero as long as a ≠ 1.5" in text


@pytest.mark.parametrize("corner", ["1", "a"])
def test_a_jordan_form_with_named_roots_is_tested_against_the_matrix(corner):
    result = d.jordan_form(f"[0 1 0; 0 0 1; {corner} 1 0]")
    assert result.verify()
    assert not result.is_answer(sp.ImmutableMatrix(result.plain_expr[::-1, ::-1]))
