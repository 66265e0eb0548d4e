import pytest
import sympy as sp

import dtsym
from dtsym.parsing import Reader

k = sp.Symbol("k")


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("{0 if k < 2; 2^{k} otherwise}", [0, 0, 4, 8, 16]),
        ("{0 if k < 2.5; 1 else}", [0, 0, 0, 1, 1]),
        ("{7 if k > 2.5 and k < 3.2; 0 otherwise}", [0, 0, 0, 7, 0]),
        ("{1 if 3 <= k < oo; 0 otherwise}", [0, 0, 0, 1, 1]),
        ("{ 5, k = 1; k, k >= 0 }", [0, 5, 2, 3, 4]),
        ("{1 if k even; -1 if k is odd}", [1, -1, 1, -1, 1]),
        ("{1 if k mod 3 = 1; 2 if mod(k+1, 3) = 0}", [0, 1, 2, 0, 1]),
        (r"2\begin{cases} k, & 1 \leqslant k < 3 \\ 0 & \text{otherwise} \end{cases}", [0, 2, 4, 0, 0]),
        (r"\left\{\begin{array}{ll} 1 & k > 2 \\ 3 & \text{else} \end{array}\right.", [3, 3, 3, 1, 1]),
    ],
)
def test_cases_give_their_terms(text, terms):
    formula = Reader().expression(text, "f")
    assert [formula.subs(k, n) for n in range(5)] == terms


def test_a_bound_on_continuous_time_is_not_rounded():
    formula = Reader().expression("{1 if t > 0; 0 otherwise}", "x")
    assert formula.subs(sp.Symbol("t"), sp.Rational(1, 2)) == 1


@pytest.mark.parametrize(
    "condition",
    ["k = 0 or 1", "k < 0 or k > 3", "a ≠ 1", "mod(k, 3) = 1 1", "k = 0, 1", "k = 0\n-1 if k > 0"],
)
def test_other_conditions_are_refused(condition):
    with pytest.raises(dtsym.InputError):
        Reader().expression(f"{{1 if {condition}; 0 otherwise}}", "f")
