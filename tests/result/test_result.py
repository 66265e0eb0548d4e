import pickle

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import dtsym
from dtsym import InputError, UnsupportedError, solve, summation
from tests.oracles import Q, k, read, small_rationals, unrolled

a, b = sp.symbols("a b")


def as_result(formula):
    return solve(sp.Eq(sp.Function("y")(k), read(formula)))


def test_the_loan_is_paid_off_after_24_payments():
    loan = solve("x(k+1) = 1.015 x(k) - 50", "x(0) = 1000")
    balances = unrolled([1000], lambda x, n: Q(203, 200) * x[n - 1] - 50, count=30)
    assert loan.first_index("<=", 0) == next(n for n, x in enumerate(balances) if x <= 0) == 24
    assert round(float(loan.crossing()), 2) == 23.96


@pytest.mark.parametrize(
    ("formula", "comparison", "bound", "index"),
    [
        ("1 - (1/2)**k", ">=", 1, None),
        ("1 + (-1)**k", "<", 0, None),
        ("1 + (-1)**k", "==", 0, 1),
        ("cos(pi*k/3) + (1/2)**k", "<=", -1, None),
        ("2 + cos(k)", "<", "0.99", None),
        ("cos(k)", "<", "-0.9999", 22),
        ("k", ">", "10^12", 10**12 + 1),
        ("(k - 1000)**2", "==", 0, 1000),
        ("(k - 1000)**2 + 1", "<=", 0, None),
        ("(1 + 10**-6)**k", ">", 2, 693148),
        ("k*(9/10)**k", ">", 4, None),
        ("1 - 5*delta(k - 700)", "<", 0, 700),
        ("k**2", ">=", "sqrt(200)", 4),
        ("0", "!=", 0, None),
    ],
)
def test_first_index_finds_the_index_or_proves_there_is_none(formula, comparison, bound, index):
    assert as_result(formula).first_index(comparison, bound) == index


@settings(max_examples=15)
@given(small_rationals, small_rationals, st.integers(-5, 5), st.sampled_from(["<", "<=", ">", ">="]))
def test_first_index_agrees_with_iteration(p, q, bound, comparison):
    y = sp.Function("y")
    terms = unrolled([1, 2], lambda y, n: p * y[n - 1] + q * y[n - 2] + 1, count=60)
    expected = next((n for n, term in enumerate(terms) if sp.Rel(term, bound, comparison)), None)
    result = solve(sp.Eq(y(k + 2), p * y(k + 1) + q * y(k) + 1), [1, 2])
    assert result.first_index(comparison, bound) == expected


def test_first_index_says_when_it_cannot_settle(monkeypatch):
    monkeypatch.setattr(dtsym.limits.LIMITS, "iterations", 3000)
    with pytest.raises(UnsupportedError, match="could not be settled"):
        as_result("cos(k)").first_index("<=", -1)


def test_first_index_needs_numbers_and_a_known_comparison():
    with pytest.raises(InputError, match="a number for a"):
        as_result("a**k").first_index("<", 0)
    with pytest.raises(InputError, match="comparison"):
        as_result("k").first_index("=>", 0)


def test_a_crossing_with_several_modes_is_found_numerically():
    assert abs(as_result("2**k + k").crossing(100) - sp.nsolve(2**k + k - 100, 6)) < 1e-12


@pytest.mark.parametrize(
    ("result", "conditions"),
    [
        (lambda: summation("a^j", "j", 0, "k-1"), [sp.Ne(a, 1)]),
        (lambda: solve("y(k+1) = a y(k) + b^k", [0]), [sp.Ne(a, b)]),
        (lambda: solve("a y(k+1) = a y(k)", [1]), [sp.Ne(a, 0)]),
        (lambda: solve("y(k+1) = a y(k) + cos(pi k/2)", [0]), []),
        (lambda: solve("y(k+1) = y(k)/2 + cos(a k)", [0]), []),
        (lambda: solve("y(k+2) = a y(k)", "y(0) = 0, y(3) = 0"), [sp.Ne(a, 0)]),
    ],
)
def test_conditions_list_what_was_assumed(result, conditions):
    assert result().conditions == conditions


def test_subs_takes_keywords_mappings_and_other_parameters():
    result = solve("y(k+1) = lambda y(k) + b^k", [0])
    assert result.subs(lambda_=2, b=2).at(3) == result.subs({"λ": "b"}).subs({b: 2}).at(3) == 12
    assert result.particular.subs(lambda_=1, b=1).expr == k


def test_subs_names_what_is_wrong():
    result = solve("y(k+1) = y(k)/a", [1])
    with pytest.raises(InputError, match="its parameters are: a"):
        result.subs(c=1)
    with pytest.raises(InputError, match="divides by zero"):
        result.subs(a=0)
    with pytest.raises(InputError, match="must not depend on k"):
        result.subs(a="k")


def test_at_keeps_to_the_range_and_to_whole_numbers():
    result = solve("y(n) = 2y(n-1)", "y(1) = 1")
    with pytest.raises(InputError, match="holds for n ≥ 1"):
        result.at(0)
    with pytest.raises(InputError, match="whole number"):
        result.at(1.5)


def test_verify_rejects_a_wrong_formula():
    result = solve("y(k+1) = y(k)/2 + 1", [0])
    result.plain_expr += sp.KroneckerDelta(k, 400)
    assert not result.verify()


def test_the_users_own_symbols_come_back():
    n, r, y = sp.Symbol("n", integer=True), sp.Symbol("r", positive=True), sp.Function("y")
    assert solve(sp.Eq(y(n + 1), r * y(n)), {y(0): 1}).expr == r**n


def test_a_result_displays_in_a_notebook_and_its_solution_pickles():
    result = solve("y(k+3) = y(k+1) + y(k)", [1, 1, 1])
    assert r"\text{where" in result.latex()
    assert "$" in result._repr_markdown_() and "Step 1" in result.steps._repr_markdown_()
    assert dtsym.render.render(pickle.loads(pickle.dumps(result.solution(True)))) == result.render()


def test_an_exclusion_at_which_an_inequality_is_undefined_stays():
    from dtsym.result.conditions import without_implied

    a = sp.Symbol("a")
    conditions = [sp.Lt(abs(a), 1 / abs(a)), sp.Ne(a, 0)]
    assert without_implied(conditions[:1], conditions[1:]) == conditions
