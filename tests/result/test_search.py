import math

import pytest

import dtsym


def test_terms_are_searched_one_by_one():
    assert dtsym.solve("y(k+1) = (k+1) y(k)", "y(0) = 1").first_index(">", 720) == 7
    assert dtsym.solve("y(k) = y(k-1) + 1/k", "y(0) = 0").first_index(">", 3) == 11
    assert dtsym.iterate("x(k+1) = x(k)^2 + 1", "x(1) = 1", count=2).first_index("==", 677) == 5
    assert dtsym.iterate("x(k+1) = x(k) + sqrt(2)", "x(0) = 0").first_index(">=", "sqrt(18)") == 3
    assert dtsym.inverse_z("exp(1/z)").first_index("<", "1/120") == 6


def test_a_far_and_narrow_crossing_of_an_oscillation_is_found():
    expected = next(k for k in range(1, 10**4) if math.cos(k) < -0.99999999)
    assert dtsym.sequence("cos(k)").first_index("<", "-0.99999999") == expected
    assert dtsym.sequence("0.9^k sin(k - 12)").first_index("==", 0) == 12


def test_a_search_that_finds_nothing_does_not_claim_that_there_is_nothing():
    with pytest.raises(dtsym.UnsupportedError, match="no term up to"):
        dtsym.iterate("x(k+1) = 1/x(k)", "x(0) = 2").first_index(">", 2)


@pytest.mark.parametrize(
    ("model", "initial", "message"),
    [
        ("x(k+1) = a x(k)^2", "x(0) = 1", "a number for a"),
        ("x(k+1) = y(k), y(k+1) = x(k)", "x(0) = 1, y(0) = 1", "single sequence"),
        ("x(k+1) = i x(k)", "x(0) = 1", "real sequence"),
    ],
)
def test_what_cannot_be_searched(model, initial, message):
    with pytest.raises(dtsym.InputError, match=message):
        dtsym.iterate(model, initial).first_index(">", 5)
