"""What an editor would mark on a page."""

import re

import pytest
import sympy as sp

import dtsym as d

# SymPy numbers its two complex pairs against the order of their real parts.
QUARTIC = "2500z^4 - 2500z^3 + 6425z^2 - 3350z + 1504"
COMPANION = "[0 1 0 0; 0 0 1 0; 0 0 0 1; -1504/2500 3350/2500 -6425/2500 1]"


def in_numbers(matrix):
    near = {root: root.eval_approx(20) for root in matrix.atoms(sp.CRootOf)}
    return matrix.xreplace(near).evalf().expand()


def test_named_roots_have_their_printed_values_in_expr():
    poles = d.TransferFunction(f"1/({QUARTIC})").poles()
    assert "λ_1 ≈ 0.1997 - 1.412i" in str(poles)
    assert complex(in_numbers(poles.expr)[0]) == pytest.approx(0.1997 - 1.412j, abs=1e-3)
    assert poles.verify()
    assert d.check(poles, poles.expr)


@pytest.mark.parametrize(("names", "status"), [("λ_1, λ_2", "correct"), ("λ_3, λ_4", "incorrect")])
def test_a_claim_about_named_roots_goes_by_their_printed_values(names, status):
    stability = d.TransferFunction(f"1/({QUARTIC})").stability()
    answer = str(stability).replace("The poles λ_1, λ_2", f"The poles {names}")
    assert d.check(stability, answer).status == status


def test_a_jordan_form_keeps_the_printed_order():
    form = d.jordan_form(COMPANION)
    J, T = in_numbers(form.J), in_numbers(form.T)
    assert complex(J[0, 0]) == pytest.approx(0.1997 - 1.412j, abs=1e-3)
    assert (form.problem.A * T - T * J).expand().norm() < 1e-9
    assert form.verify()


@pytest.mark.parametrize(
    "make",
    [
        lambda: d.dft([0.5, 1, 0.25]),
        lambda: d.dtft("(n + 1) 0.4^n u[n]"),
        lambda: d.TransferFunction("0.2/(z - 0.7)").dc_gain(),
        lambda: d.StateSpace("[0.9 0.1; 0 0.7]", "[0; 0.3]", "[1 0]").transfer_function(),
        lambda: d.solve("y(k+1) = 0.3(k+1)y(k) + 0.7^k (k+1)!", [1]),
        lambda: d.inverse_z("0.5z/((z - 1)^2 (z - 0.5)(z - 0.4))"),
    ],
)
def test_a_problem_in_decimals_has_no_fraction_in_its_working(make):
    page = make().render()
    working = page.split("\nAnswer")[0] + page.split("\nCheck")[-1]
    assert not re.search(r"(?<![\w.^π])\d+k?/\d+(?![.\d])", working)


def test_the_step_is_defined_where_an_input_has_its_letter():
    system = d.StateSpace("[1/2]", "[1]", "[1]")
    response = system.response("step(k - 2)").styled(notation="dsp")
    assert response.render().count("the unit step is written") == 1
    assert "unit step is written" not in d.z_transform("step(k - 2)").styled(notation="dsp").render()


def test_neighbouring_cases_with_one_formula_are_joined():
    odd = d.sequence("1 + n/3 for -3 <= n <= -1, 1 for 0 <= n <= 3, 0 elsewhere").odd_part()
    assert str(odd).count("n/6") == 1


def test_one_equation_finds_the_last_partial_fraction():
    page = d.inverse_z("z/((z - 1)^2 (z - 2))").render()
    assert (
        len(re.findall(r"^ +-?\d*A_1 .*= -?\d+$", page, re.MULTILINE)) == 2
    )  # the equation and its solution
