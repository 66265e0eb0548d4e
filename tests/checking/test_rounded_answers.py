"""Answers in the numbers that people write: rounded, without a unit, or as money."""

import pytest

import dtsym as d
from tests.checking.kinds import KINDS


def status(result, answer):
    return d.check(result, answer).status


@pytest.mark.parametrize(
    "name",
    [
        "equation-several",
        "solve-general",
        "response-cubic-input",
        "delayed-idtft",
        "dtft-sinc",
        "idtft-bands",
    ],
)
def test_what_is_printed_to_four_digits_reads_back(name):
    result = KINDS[name]().styled(digits=4)
    assert status(result, str(result)) == "correct"


def test_a_rounded_equation_is_judged_by_its_numbers():
    result = KINDS["equation-several"]().styled(digits=4)
    assert status(result, str(result).replace("1.333", "1.3333")) == "correct"
    assert status(result, str(result).replace("1.333", "1.343")) == "incorrect"
    assert status(result, str(result).replace("0.1667y_2(k)", "0.1767y_2(k)")) == "incorrect"


def test_pi_stays_in_a_band_edge_and_in_a_sinc():
    assert "|ω| ≤ π/4" in str(KINDS["dtft-sinc"]().styled(digits=4))
    assert "3.14" not in str(KINDS["idtft-bands"]().styled(digits=4))


def test_a_rounded_margin_with_a_parameter_reads_back_and_a_changed_one_does_not():
    result = d.TransferFunction("K(z + 0.7)/((z - 1)(z - 1/3))").margins().styled(digits=4)
    assert status(result, str(result)) == "correct"
    assert status(result, str(result).replace("2.517", "2.617")) != "correct"


def test_a_bare_phase_margin_is_in_degrees_or_radians():
    # |0.5/(z - 1)| = 1 at ω = 2 asin(1/4), where the margin is 90° - ω/2 = 75.52° = 1.318.
    margins = d.TransferFunction("0.5/(z - 1)").margins()
    for phase in ("75.5", "75.52", "1.318"):
        assert status(margins, f"GM = 4, PM = {phase}") == "correct"
    assert status(margins, "GM = 4, PM = 75.5 rad") != "correct"
    assert status(margins, "GM = 4, PM = 75.9") == "undecided"
    assert status(margins, "GM = 4, PM = 30.5") == "incorrect"


def test_money_is_right_to_the_cent():
    total = d.summation("100 * 1.05^j", "j", 0, 9)
    assert f"{sum(100 * 1.05**j for j in range(10)):.2f}" == "1257.79"
    for answer in ("£1257.79", "$1,257.79", r"\$1257.79", "1257.79 €"):
        assert status(total, answer) == "correct"
    assert status(total, "£1257.77") == "incorrect"
    assert status(total, "£1357.79") == "incorrect"
