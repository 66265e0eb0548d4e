import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from dtsym import InputError, UnsupportedError, summation
from tests.derivations import checked_equalities
from tests.oracles import Q, assert_terms, is_close, k, read, signals

j, a = sp.symbols("j a")


def added(term, lower, upper):
    limits = [(sp.S(lower).subs(k, n), sp.S(upper).subs(k, n)) for n in range(8)]
    return [
        sum((term.subs({k: n, j: m}) for m in range(first, last + 1)), term.subs({k: 1, j: 1}) * 0)
        for n, (first, last) in enumerate(limits)
    ]


limits = st.sampled_from([(0, k - 1), (1, k), (3, k), (-2, 2 * k), (k, 2 * k), (-k, k), (k, 5), (k - 2, k)])


@settings(max_examples=30)
@given(signals, st.sampled_from(["1", "(1/2)**(k - j)", "k - j", "cos(pi*(k - j)/2)"]), limits)
def test_a_sum_agrees_with_adding_its_terms(signal, weight, limits):
    term = signal.subs(k, j) * read(weight)
    result = summation(term, j, *limits)
    assert_terms(result, added(term, *limits))
    assert result.verify()
    assert checked_equalities(result) > 0 or result.expr == k  # "… = k" is read as giving k a value


@settings(max_examples=12)
@given(signals, signals)
def test_a_convolution_sum_may_hold_steps_in_both_indices(f, g):
    term = f.subs(k, j) * g.subs(k, k - j)
    assert_terms(summation(term, j, 0, k), added(term, 0, k))


def test_steps_can_bound_an_infinite_convolution_sum():
    result = summation("0.5^(k-j) step(k-j) step(j)", "j", "-oo", "oo")
    assert_terms(result, [2 - Q(1, 2) ** n for n in range(6)])


def test_a_power_of_a_matrix_is_summed():
    A = sp.Matrix([[1, 1], [0, Q(1, 2)]])
    result = summation("[1 1; 0 1/2]^j", "j", 0, "k-1")
    assert_terms(result, [sum((A**m for m in range(n)), sp.zeros(2)) for n in range(6)])
    assert summation("[1/2 1; 0 0]^j", "j", 0, "oo").expr == sp.Matrix([[Q(1, 2), -1], [0, 1]]).inv()


@pytest.mark.parametrize("ratio", [1, 0, Q(3, 7)])
def test_the_derivative_rule_at_every_ratio(ratio):
    general = summation("j a^(j-1)", "j", 0, "k-1")
    assert sp.Ne(a, 1) in general.conditions
    assert_terms(
        general.subs(a=ratio), [sum(m * sp.S(ratio) ** (m - 1) for m in range(1, n)) for n in range(6)]
    )
    assert checked_equalities(general) >= 2


@pytest.mark.parametrize(
    ("term", "lower", "upper", "value"),
    [
        ("j/2^j", 0, "oo", 2),
        ("2^j", "-oo", 0, 2),
        ("2^(-abs(j))", "-oo", "oo", 3),
        ("cos(pi j/2)/2^j", 0, "oo", Q(4, 5)),
        ("step(j) - step(j-4)", 0, "oo", 4),
        ("j^2", 1, 100, 338350),
        ("j", 5, 2, 0),
        ("1/j", 1, 4, Q(25, 12)),
    ],
)
def test_fixed_limits(term, lower, upper, value):
    result = summation(term, "j", lower, upper)
    assert result.expr == value
    assert result.verify()
    assert result.render()


def test_symbolic_limits_and_long_symbolic_sums_stay_closed():
    point = {a: Q(2, 3), "m": 2, "n": 6}
    assert is_close(summation("a^j", "j", "m", "n").expr.subs(point), sum(Q(2, 3) ** m for m in range(2, 7)))
    assert sp.count_ops(summation("a^j", "j", 0, 200).expr) < 8


def test_an_infinite_sum_states_when_it_converges():
    result = summation("a^j", "j", 0, "oo")
    assert result.conditions == [sp.Abs(a) < 1]
    with pytest.raises(InputError, match="diverges"):
        result.subs(a=-1)


@pytest.mark.parametrize("term", ["2^j", "1", "cos(j)", "(-1)^j", "cos(w j)", "(1 + 10^-30)^j"])
def test_a_divergent_sum_is_refused(term):
    with pytest.raises(InputError, match="diverges"):
        summation(term, "j", 0, "oo")


def test_limits_that_make_no_sense_are_refused():
    with pytest.raises(InputError, match="whole number"):
        summation("j", "j", 0, "2.5")
    with pytest.raises(InputError, match="summation index"):
        summation("j", "j", 0, "j")
    with pytest.raises(UnsupportedError, match="linear"):
        summation("j", "j", 0, "k/2")


@pytest.mark.parametrize(
    ("term", "lower"),
    [
        ("a^j", "-oo"),
        ("cos(pi j/3) exp(-i w j)", 0),
        ("a^j + (a - 3)^j", 0),
        ("(a^2 + 1)^j", 0),
        ("(a b)^j + a^-j + b^-j", 0),
        ("exp(-a j) + exp(a j)", 0),
    ],
)
def test_conditions_that_no_real_value_meets_are_a_refusal(term, lower):
    with pytest.raises(InputError, match="diverges"):
        summation(term, "j", lower, "oo")


@pytest.mark.parametrize(
    ("term", "lower", "value"),
    [("(a - 37)^j + (a - 38.5)^j", 0, Q(151, 4)), ("a^abs(j)", "-oo", Q(1, 3)), ("(2/a)^j", 1, 5)],
)
def test_conditions_that_some_value_meets_stand(term, lower, value):
    result = summation(term, "j", lower, "oo")
    assert all(condition.subs(a, value) for condition in result.conditions)
    assert result.verify()
    assert "partial sums" in result.render()


def test_a_whole_sum_may_be_pasted():
    assert summation("Sum[k^2, {k, 1, n}]").at(3) == 1 + 4 + 9


def test_the_working_has_no_idle_arithmetic_or_proviso():
    assert "+ 1 - 1" not in summation("k^2 + k^2 3^k", "k", 1, "n").render()
    assert not summation("k^2 4^k/((k+1)(k+2))", "k", 1, "m").conditions
    assert summation("r^j cos(w j)", "j", 0, "oo").conditions == [sp.Abs(sp.Symbol("r")) < 1]


@pytest.mark.parametrize("term", ["(a - 100)^n + (a + b)^n", "(a + b - 200)^n + (a - b)^n"])
def test_a_sum_that_converges_far_from_the_origin_is_not_refused(term):
    result = summation(term, "n", 0, "oo")
    assert len(result.conditions) == 2
    assert checked_values(result)


def checked_values(result):
    """Whether the last partial sum in the closing check is the answer."""
    *_, last, answer = result.render().split()
    return abs(float(last) - float(answer)) < 1e-3


@pytest.mark.parametrize("term", ["(a/b)^n + (2b/a)^n", "(a + b)^n + (a + b - 5)^n", "e^(an) + e^(-an)"])
def test_conditions_that_contradict_each_other_are_refused(term):
    with pytest.raises(InputError, match="no real values"):
        summation(term, "n", 0, "oo")


@pytest.mark.parametrize(
    "whole", ["sum(1/(k(k+2)), k = 1..n)", "sum(k k!, k, 1, n)", "sum(k/(k+1)!, k, 1, n-1)"]
)
def test_a_telescoping_sum_is_worked_as_one(whole):
    result = summation(whole)
    assert "The sum telescopes" in result.render()
    assert checked_equalities(result)


def test_a_slowly_decaying_series_is_verified():
    assert summation("exp(-k/30)/k", "k", 1, "oo").verify()
