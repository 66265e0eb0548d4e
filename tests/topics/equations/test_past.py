"""Rest, past values and past inputs, against plain iteration; and what is said of each convention."""

import random
from fractions import Fraction
from itertools import pairwise

import pytest
import sympy as sp

from dtsym import InputError, iterate, solve
from tests.derivations import checked_equalities, relations
from tests.oracles import Q, is_close

INPUTS = {
    "u[n]": lambda n: int(n >= 0),
    "δ[n]": lambda n: int(n == 0),
    "(1/2)^n": lambda n: Fraction(1, 2) ** n * (n >= 0),
    "n": lambda n: max(n, 0),
    "u[n+2]": lambda n: int(n >= -2),
    "δ[n+1] - 2δ[n-1]": lambda n: (n == -1) - 2 * (n == 1),
    "n (u[n+2] - u[n-6])": lambda n: n * (-2 <= n < 6),
    "u[n-2]": lambda n: int(n >= 2),
}
LEFT_SIDES = [[1], [2, -1], [1, -1], [8, -6, 1], [4, -4, 1], [1, 0, 1], [1, -3, 2]]


def terms_of(name, weights, advance):
    return " + ".join(f"({c}) {name}[n + ({advance - s})]" for s, c in enumerate(weights) if c)


def random_problem(seed):
    """The arguments of `solve`, and the terms by iteration."""
    draw = random.Random(seed)
    a, b = draw.choice(LEFT_SIDES), draw.choice([[1], [2, 1], [0, 1], [1, 0, -3]])
    formula, advance = draw.choice(list(INPUTS)), draw.choice([0, len(a) - 1])
    at_rest, given = len(a) == 1 or draw.random() < 0.5, {}
    if at_rest:
        initial, y, first = "rest", {}, -4
    else:
        y, first = {-n: draw.randint(-2, 2) for n in range(1, len(a))}, 0
        given = {-1: 3} if draw.random() < 0.4 else {}
        initial = ", ".join([*(f"y[{n}] = {v}" for n, v in y.items()), *("x[-1] = 3" for _ in given)])
    for n in range(first, 9):
        drive = sum(c * given.get(n - s, INPUTS[formula](n - s)) for s, c in enumerate(b))
        y[n] = Fraction(drive - sum(c * y.get(n - s, 0) for s, c in enumerate(a) if s), a[0])
    equation = f"{terms_of('y', a, advance)} = {terms_of('x', b, advance)}"
    return equation, initial, f"x[n] = {formula}", y


def assert_transformed_equation_holds(result):
    """With each named transform's own value put in, at one z."""
    lines = []
    for relation in relations(tuple(result.steps)):
        try:
            lines.append([result.writer.value(side).subs("z", 7) for side in relation.sides])
        except TypeError:
            continue
    names = [sp.Function(name)(7) for name in "XY"]
    known = {sides[0]: sides[-1] for sides in lines if sides[0] in names and sides[-1].is_number}
    for sides in (sides for sides in lines if sides[0].has(names[1])):
        values = [side.subs(known) for side in sides]
        assert all(is_close(a, b) for a, b in pairwise(value for value in values if value.is_number))


@pytest.mark.parametrize("seed", range(7))
def test_both_methods_and_stepping_agree_with_iteration(seed):
    equation, initial, inputs, y = random_problem(seed)
    first = min(n for n, value in y.items() if value or n >= 0)
    for method in ("coefficients", "z"):
        result = solve(equation, initial, inputs=inputs, method=method)
        assert [result.at(n) for n in range(first, 9)] == [Q(y[n]) for n in range(first, 9)]
        assert initial == "rest" or "≥ -" not in str(result).splitlines()[0]
        assert result.verify()
        checked_equalities(result)
    assert_transformed_equation_holds(result)
    assert iterate(equation, initial, inputs=inputs).at(8) == Q(y[8])


@pytest.mark.parametrize(
    "initial",
    [
        "rest",
        "at rest",
        "Initial rest.",
        "zero",
        "relaxed",
        "zero initial conditions",
        "y(k) = 0 for k < 0",
        "y(k) = 0, k <= -1",
        ["rest"],
    ],
)
def test_the_ways_to_say_rest(initial):
    result = solve("y(k) = y(k-1)/2 + y(k-2)/2 + 2", initial)
    assert [result.at(n) for n in range(3)] == [2, 3, Q(9, 2)]
    assert not result.problem.parameters()


@pytest.mark.parametrize(
    ("equation", "initial", "terms"),
    [
        ("y(k) = y(k-1) + 1, starting from rest", None, [1, 2, 3]),
        ("y(k+2) + 3y(k+1) + 2y(k) = δ(k)", "y(k) = 0 for k ≤ 0", [0, 0, 1, -3]),
        ("y(k+3) + y(k+2) = step(k+1)", "rest", [0, 0, 1, 0, 1]),
        ("a_n = a_{n-1} + a_{n-2} + a_{n-3}", "a_n = 0 for n < 0, a_0 = 1", [1, 1, 2, 4]),
        ("y(k) = y(k-1) + y(k-2)", "y(k) = 1 for k < 0", [2, 3, 5]),
        ("y(k) = y(k-1) + u(k+2)", "y(k) = 0 for k < 0", [1, 2, 3]),
        ("y(k) = k y(k-1) + 1", "rest", [1, 2, 5]),
        ("p(k) = p(k-1) + q(k-2); q(k) = 2q(k-1) + 1", "rest", [[0, 1], [0, 3], [1, 7], [4, 15]]),
        ("p(k+1) = p(k)/2 + 1; q(k) = p(k) + 2", "rest", [[0, 2], [1, 3]]),
    ],
)
def test_what_the_past_stands_for(equation, initial, terms):
    for result in (solve(equation, initial), iterate(equation, initial)):
        values = map(result.at, range(len(terms)))
        assert [list(value) if value.is_Matrix else value for value in values] == terms
        assert result.verify()
        assert result.render()


@pytest.mark.parametrize(
    ("initial", "inputs", "cause"),
    [
        ("unknown", "1", "the word rest"),
        ("y(-1) = zero", "1", "is a word"),
        ("rest, y(-1) = 2", "1", "one or the other"),
        ("rest", "u(-k-1)", "zero before some index"),
        ("y(-1) = 0, x(0) = 5", "1", "conflicts"),
        ("w(k) = 0 for k < 0", "1", "neither an unknown"),
    ],
)
def test_a_past_that_cannot_be_used_is_refused(initial, inputs, cause):
    with pytest.raises(InputError, match=cause):
        solve("y(k) = y(k-1)/2 + x(k-1)", initial, inputs=f"x(k) = {inputs}")


@pytest.mark.parametrize("function", [solve, iterate])
@pytest.mark.parametrize(
    ("right", "initial", "inputs", "note"),
    [
        ("x(k-1)", "y(-1) = 0", "x(k) = 2^k", "x(-1) = 0"),
        ("x(k-1)", "y(0) = 0", "x(k) = 2^k", None),
        ("x(k-1)", "y(-1) = 0", "x(k) = k + 1", None),
        ("x(k-1)", "y(-1) = 0, x(-1) = 0", "x(k) = 2^k", None),
        ("δ(k)", "y(0) = 0", None, "--initial rest"),
        ("δ(k-1)", "y(0) = 0", None, None),
    ],
)
def test_a_convention_is_noted_just_when_it_had_an_effect(function, right, initial, inputs, note):
    printed = str(function(f"y(k) = y(k-1)/2 + {right}", initial, inputs=inputs))
    assert "Note" not in printed if note is None else note in printed


def test_a_problem_in_delays_is_worked_in_delays():
    for equation, method in (("a_n = 5a_{n-1} - 6a_{n-2}", "z"), ("a_n = n a_{n-1} + 1", "coefficients")):
        initial = [1, 2] if method == "z" else [1]
        assert "a_{n+1}" not in solve(equation, initial, method=method).render()


@pytest.mark.parametrize("method", ["coefficients", "z"])
def test_an_equation_is_rewritten_when_the_notation_asks(method):
    result = solve("y(k+2) = y(k)/4 + k", [1, 2], method=method).styled(notation="equations=delays")
    assert "y(k - 2)" in str(result.steps)
    assert checked_equalities(result) > 0


@pytest.mark.parametrize("method", ["coefficients", "z"])
def test_each_response_is_derived_by_itself(method):
    whole = solve("y[n] - y[n-1]/3 = x[n] + x[n-1]", "y[-1] = 6", inputs="x[n] = u[n]", method=method)
    assert [part.at(0) for part in (whole.zero_input, whole.zero_state)] == [2, 1]
    for part in (whole.zero_input, whole.zero_state):
        assert checked_equalities(part) > 0


@pytest.mark.parametrize("equation", ["y[n] - y[n-1] - 2y[n-2] = 1", "y[n+2] - y[n+1] - 2y[n] = 1"])
@pytest.mark.parametrize("first", [-2, -1, 0])
def test_the_transformed_equation_is_true_wherever_the_values_are_given(equation, first):
    result = solve(equation, f"y[{first}] = 3, y[{first + 1}] = 5", method="z")
    assert result.at(first + 2) == 12
    assert "v[n]" not in result.render()
    assert_transformed_equation_holds(result)


def test_a_message_names_the_index_as_it_was_typed():
    with pytest.raises(InputError, match="n = 3"):
        solve("f[n] = f[n-1] + 1/(n-3)", "f[0] = 0")


@pytest.mark.parametrize(
    ("equation", "point"),
    [
        ("y(k+2) - (a + b) y(k+1) + a b y(k) = 0", {"a": 2, "b": 2}),
        ("y(k+2) - 2a y(k+1) + a^2 y(k) = 0", {"a": 0}),
        ("y(k+2) - 2cos(w) y(k+1) + y(k) = 0", {"w": 0}),
        ("y(k+2) = a y(k+1)", {"a": 0}),
    ],
)
def test_a_general_solution_excludes_the_values_at_which_it_loses_a_constant(equation, point):
    assert any(condition.subs(point) is sp.false for condition in solve(equation).conditions)


def test_a_long_run_of_spaces_is_read_at_once():
    assert solve("y(k) = y(k-1) + 1", "y(0) =" + " " * 1900 + "2").at(1) == 3


def test_a_proviso_that_only_the_past_needs_is_kept_but_not_shown():
    result = solve("y[n] = 2a y[n-1] - a^2 y[n-2] + δ[n]", "rest")
    assert result.conditions == [sp.Ne(sp.Symbol("a"), 0)]
    assert "provided" not in str(result)
