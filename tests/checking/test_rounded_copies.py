"""The copy “In decimals” of a large answer, whose small modes are lost among the others in its values."""

import pytest

import dtsym

SMALL_MODES = "1000 (-3)^k + (1/7)(283/100)^k + (1/3)(1/3)^k + (53 - 1/700)(3/5)^k + (1/70) sin(5k/7)"
ROUNDED = "1000 (-3)^k + 0.1429·2.83^k + 0.3333·0.3333^k + 53.00·0.6^k + 0.01429 sin(0.7143k)"


def _with_copy(exact, rounded):
    result = dtsym.solve(f"y(k) = {exact}")
    return dtsym.check(result, f"{exact}\nIn decimals,\n{rounded}", seconds=20)


def test_small_modes_and_a_decimal_that_is_whole_are_excused():
    assert _with_copy(SMALL_MODES, ROUNDED).status == "correct"


@pytest.mark.parametrize(
    ("old", "new"), [("0.1429", "0.1449"), ("2.83^", "2.85^"), ("0.01429", "0.01529"), ("53.00", "53.20")]
)
def test_each_small_mode_is_still_tested(old, new):
    assert _with_copy(SMALL_MODES, ROUNDED.replace(old, new)).status == "incorrect"


@pytest.mark.parametrize(("small", "is_right"), [("0.1429", True), ("0.1629", False)])
def test_a_small_power_of_a_parameter_is_tested(small, is_right):
    exact = "(1000a/3 + 1/7 + a^2 b/7) (1/3)^k"
    assert bool(_with_copy(exact, f"(333.3a + {small} + 0.1429a^2 b) 0.3333^k")) == is_right


@pytest.mark.parametrize(
    "A",
    [
        "[1 6 0 8 6; 1 11/2 -1 8 13/2; -1 -8 -1 -14 -8; 0 7/2 1 6 5/2; -1 -29/2 -1 -23 -27/2]",
        "[-3 1/7 0; 0 0 1/2; 0 1/9 1/3]",
    ],
)
def test_a_printed_power_reads_back(A):
    result = dtsym.matrix_power(A)
    assert dtsym.check(result, str(result), seconds=20).status == "correct"


def test_every_decimal_has_its_allowance_however_many_there_are():
    entries = [(9 * n + 1) / 7 for n in range(70)]
    terms = " + ".join(f"({9 * n + 1}/7) δ(k - {n})" for n in range(70))
    result = dtsym.z_transform(terms)
    rounded = " + ".join(f"(0.3333)({3 * value:.4g}) z^-{n}" for n, value in enumerate(entries))
    assert dtsym.check(result, rounded, digits=4).status == "correct"


@pytest.mark.parametrize("F", ["z/(z^3 - z - 1)", "z/(z^3 - z - 1)^2 + z/(z^3 + z^2 - 3)"])
def test_sympy_s_sum_over_roots_is_read(F):
    result = dtsym.inverse_z(F)
    assert dtsym.check(result, str(result.expr)).status == "correct"
    assert dtsym.check(result, str(2 * result.expr)).status == "incorrect"


def test_a_radius_that_is_a_named_root_is_no_free_parameter():
    result = dtsym.z_transform("sin(k/2) cos(pi k/3)")  # Its poles lie on the unit circle.
    assert dtsym.check(result, str(result)).status == "correct"
    assert dtsym.check(result, f"{result.expr}, |z| > 1").status != "incorrect"
    assert dtsym.check(result, f"{result.expr}, |z| > 2").status == "incorrect"


@pytest.mark.parametrize("f", ["exp(-k/2) + a^k", "exp(-k/2) a^k", "exp(-k/2) a^k + exp(-k)"])
def test_a_radius_with_a_parameter_may_be_rounded(f):
    result = dtsym.z_transform(f)
    assert "0.6065" in str(result) and dtsym.check(result, str(result)).status == "correct"
    assert dtsym.check(result, f"{result.expr}, |z| > max(0.62, |a|)", digits=4).status == "incorrect"


@pytest.mark.parametrize("term", ["j 0.863^j a^j", "0.48^j sin(pi j/4) a^j"])
def test_three_digits_with_a_parameter_are_no_witness(term):
    result = dtsym.summation(term, "j", 0, "k-1").styled(digits=3)
    formula = str(result).partition("≈")[2]
    assert dtsym.check(result, f"S ≈ {formula}").status == "undecided"
    assert dtsym.check(result, f"S ≈ 2.5 + {formula}").status == "incorrect"


@pytest.mark.parametrize(("root", "is_right"), [("0.5623i", True), ("0.5626i", False)])
def test_the_real_part_of_a_root_does_not_excuse_its_imaginary_part(root, is_right):
    result = dtsym.inverse_z("z/(z^3 - z - 1)")  # Its complex roots are -0.662359 ± 0.562280i.
    assert "-0.6624 + 0.5623i" in str(result)
    assert bool(dtsym.check(result, str(result).replace("-0.6624 + 0.5623i", f"-0.662 + {root}"))) == is_right


OVER_ROOTS = "Σ_{m=1}^{3} λ_m^k/(3λ_m^2 - a)"
NAMED = "\nwhere λ_1, λ_2, λ_3 are the roots of λ^3 - aλ - 1/3"


@pytest.mark.parametrize(
    ("answer", "status"),
    [
        (f"x(k) ≈ 0.3333 {OVER_ROOTS}\nExactly,\nx(k) = (1/3) {OVER_ROOTS}{NAMED}", "correct"),
        (f"(1/3) {OVER_ROOTS}{NAMED}{NAMED.replace('1/3', '0.3333')}", "undecided"),
        (f"(1/3) {OVER_ROOTS}{NAMED.replace('λ_3', 'λ_7')}", "undecided"),
    ],
)
def test_roots_are_named_once_for_both_forms(answer, status):
    assert dtsym.check(dtsym.inverse_z("z/(3z^3 - 3a z - 1)"), answer).status == status


@pytest.mark.parametrize("index", "kn")
def test_a_sum_over_roots_that_sympy_would_rescale_is_proved(index):
    result = dtsym.solve("y(k+3) = 9y(k+1) + 27y(k)", "y(0) = 0, y(1) = 0, y(2) = 1")
    answer = f"Σ_{{m=1}}^{{3}} λ_m^{index}/(3λ_m^2 - 9) where λ_1, λ_2, λ_3 are the roots of λ^3 - 9λ - 27"
    assert dtsym.check(result, answer).status == "correct"


def test_a_rounded_radius_that_decides_at_no_sample_value_is_still_compared():
    result = dtsym.z_transform("1 + exp(-k/2) a^k")
    answer = "z/(z - 1) + z/(z - a exp(-1/2)), |z| > max(1, {}|a|)"
    assert dtsym.check(result, answer.format(0.6065), digits=4).status == "correct"
    assert dtsym.check(result, answer.format(0.62), digits=4).status != "correct"


def test_a_printed_answer_names_its_roots_once_for_both_forms():
    result = dtsym.solve("y(k+3) + (0.2437 - a) y(k+1) - a y(k)/7 = exp(-k/2)", "y(0)=1, y(1)=0, y(2)=0")
    assert "Exactly," in str(result) and str(result).count("roots of") == 1
    assert dtsym.check(result, str(result)).message.startswith("It equals the exact answer")
