import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from dtsym import InputError, LimitError, UnsupportedError, solve
from tests.derivations import checked_equalities, relations
from tests.oracles import (
    Q,
    assert_terms,
    elementary_divisors,
    is_close,
    k,
    matrices,
    read,
    signals,
    states,
    unrolled,
)

y = sp.Function("y")


@st.composite
def equations(draw):
    """An equation in forward shifts, with first values, and its terms by iteration."""
    coefficients = sp.prod(draw(elementary_divisors(most=4))).all_coeffs()[::-1]
    order, forcing = len(coefficients) - 1, draw(signals)
    first = draw(st.lists(st.integers(-3, 3), min_size=order, max_size=order))

    def rule(known, n):
        return forcing.subs(k, n - order) - sum(
            c * known[n - order + s] for s, c in enumerate(coefficients[:-1])
        )

    return sp.Eq(sum(c * y(k + s) for s, c in enumerate(coefficients)), forcing), first, unrolled(first, rule)


@settings(max_examples=25)
@given(equations())
def test_the_solution_agrees_with_iteration(case):
    equation, first, terms = case
    result = solve(equation, first)
    assert_terms(result, terms)
    assert result.verify()
    assert result.render()


@settings(max_examples=15)
@given(equations())
def test_the_parts_add_up_and_each_solves_its_own_problem(case):
    equation, first, terms = case
    result = solve(equation, first)
    for n, term in enumerate(terms):
        assert is_close(result.homogeneous.at(n) + result.particular.at(n), term)
        assert is_close(result.zero_input.at(n) + result.zero_state.at(n), term)
    assert [result.zero_state.at(n) for n in range(len(first))] == [0] * len(first)
    for part in (result.homogeneous, result.zero_input):
        assert is_close(equation.lhs.subs(k, 1).replace(y, part.at), 0)


@settings(max_examples=10)
@given(equations())
def test_the_derivations_linear_systems_are_solved_by_its_constants(case):
    result = solve(case[0], case[1])
    lines = [[result.writer.value(side) for side in r.sides[-2:]] for r in relations(tuple(result.steps))]
    found = {left: right for left, right in lines if left.is_Symbol and left.name[0] in "BC"}
    count = 0
    for left, right in lines:
        if left.free_symbols & found.keys() and not (left - right).has(
            y, sp.Function("y_h"), sp.Function("y_p")
        ):
            count += 1
            gap = (left - right).subs(found).subs(k, 3)
            assert is_close(gap.xreplace({r: r.eval_approx(60) for r in gap.atoms(sp.CRootOf)}), 0), (
                left,
                right,
            )
    assert count + checked_equalities(result) > 0


@settings(max_examples=8)
@given(matrices(most=3), signals)
def test_a_coupled_system_agrees_with_iteration(A, u):
    names = [sp.Function(name) for name in "pqr"[: A.rows]]
    now, B = sp.Matrix([f(k) for f in names]), sp.ones(A.rows, 1)
    system = [sp.Eq(f(k + 1), right) for f, right in zip(names, A * now + B * u, strict=True)]
    result = solve(system, {f(0): at for at, f in enumerate(names)})
    terms = states(A, B, u, sp.Matrix(range(A.rows)), count=5)
    order = [[f.name for f in names].index(name) for name in result.problem.unknowns]
    assert_terms(result, [term[0] if A.rows == 1 else [term[at] for at in order] for term in terms])
    assert result.render()


@pytest.mark.parametrize(
    ("equation", "initial", "inputs", "start", "first", "rule"),
    [
        (
            "y(n) = y(n-1) + 10y(n-2)",
            "y(1)=1, y(2)=2",
            None,
            1,
            [1, 2],
            lambda y, n: y[n - 1] + 10 * y[n - 2],
        ),
        (
            "y[n] = y[n-1] - y[n-2]/2 + u[n] + u[n-1]",
            "y[-1]=1, y[-2]=3",
            None,
            -2,
            [3, 1],
            lambda y, n: y[n - 1] - y[n - 2] / 2 + (2 if n else 1),
        ),
        (
            "y[n+2] - 0.6y[n+1] = 0.16y[n] + 5x[n+2]",
            "y[-1]=0, y[-2]=25/4",
            "x[n] = 4^-n",
            -2,
            [Q(25, 4), 0],
            lambda y, n: Q(3, 5) * y[n - 1] + Q(4, 25) * y[n - 2] + 5 * Q(1, 4) ** n,
        ),
        (
            "y(k) = y(k-1)/3 + u(k-3)",
            "y(0)=1",
            "u(k) = k + 1",
            0,
            [1],
            lambda y, n: y[n - 1] / 3 + max(n - 2, 0),
        ),
        ("y(k+1) = 2y(k) + k", "y(2020)=1", None, 2020, [1], lambda y, n: 2 * y[n - 1] + n - 1),
        ("y(k+3) = y(k+2) + k", "y(2)=1", None, 2, [1], lambda y, n: y[n - 1] + n - 3),
        ("(Z^2 - Z + 1/4) y(k) = 1", [0, 0], None, 0, [0, 0], lambda y, n: y[n - 1] - y[n - 2] / 4 + 1),
        ("y(k) = 3u(k-1)", None, "2^k", 0, [0], lambda y, n: 3 * 2 ** (n - 1)),
        ("y(k+1) = y(k)/2 + exp(-k ln 2)", [0], None, 0, [0], lambda y, n: y[n - 1] / 2 + Q(1, 2) ** (n - 1)),
    ],
)
def test_the_conventions_for_ranges_and_inputs(equation, initial, inputs, start, first, rule):
    result = solve(equation, initial, inputs=inputs)
    assert_terms(result, unrolled(first, rule, start), start)
    assert f"≥ {max(start, 0)}" in str(result)
    assert result.verify()
    assert result.render()


@pytest.mark.parametrize("forcing", ["cos(w*k)", "exp(I*w*k)", "k*sin(w*k + 1)"])
def test_resonance_is_seen_at_a_symbolic_frequency(forcing):
    result, w = solve(f"y(k+2) - 2cos(w) y(k+1) + y(k) = {forcing}", [0, 1]), Q(2, 3)
    drive = read(forcing).subs("w", w)
    terms = unrolled([0, 1], lambda y, n: 2 * sp.cos(w) * y[n - 1] - y[n - 2] + drive.subs(k, n - 2), count=4)
    assert_terms(result, terms, w=w)


def test_two_point_values_at_a_symbolic_index():
    ruin = solve("p(k) = q p(k+1) + (1-q) p(k-1)", "p(0) = 0, p(N) = 1")
    assert_terms(ruin, [Q(2**n - 1, 31) for n in range(6)], q="1/3", N=5)
    assert ruin.subs(q="1/2").expr == k / sp.Symbol("N")
    assert ruin.verify()


@pytest.mark.parametrize(
    ("equation", "initial", "free"),
    [
        ("y(k+3) - y(k+2) - y(k+1) + y(k) = k", None, 3),
        ("y(k+3) + y(k+2) = 1", None, 3),
        ("y(k+2) = -y(k)", "y(0) = 1", 1),
        ("y(k+2) = -y(k)", "y(0) = 1, y(2) = -1", 1),
        ("y(k+3) = y(k+1) + y(k)", None, 3),
    ],
)
def test_missing_values_leave_free_constants(equation, initial, free):
    result = solve(equation, initial)
    constants = sorted(result.expr.free_symbols - {k}, key=str)
    point = {constant: at + 2 for at, constant in enumerate(constants)}
    left, right = map(read, equation.replace("y(", "Y(").split("="))
    gap = (left - right).subs(k, 0).replace(sp.Function("Y"), lambda n: result.expr.subs(k, n).subs(point))
    assert len(constants) == free
    assert abs(sp.N(gap.xreplace({r: r.eval_approx(40) for r in gap.atoms(sp.CRootOf)}))) < 1e-20
    assert result.verify()
    assert result.render()


def test_an_undefined_input_gives_a_convolution_sum():
    result, v = solve("y(k+2) = y(k+1) + y(k) + v(k+1) - v(k)", [1, 0]), sp.Function("v")
    for n, term in enumerate(
        unrolled([1, 0], lambda y, n: y[n - 1] + y[n - 2] + v(n - 1) - v(n - 2), count=4)
    ):
        assert sp.expand(result.at(n) - term) == 0
        assert sp.expand(result.expr.subs(k, n).doit() - term) == 0
    assert result.verify()


def test_the_unit_step_reading_is_announced():
    assert "unit step" in solve("y(k+1) = y(k)/2 + u(k)", [0]).render(steps=False)
    assert "unit step" not in solve("u(k+1) = u(k)/2", [1]).render(steps=False)


@pytest.mark.parametrize(
    ("arguments", "error", "cause"),
    [
        (("y(k+1) = 4y(k)(1 - y(k))", "y(0) = 1/3"), UnsupportedError, "not linear"),
        (("y(k+1) = 2y(k)", "y(0) = 1, y(1) = 3"), InputError, "conflict"),
        (("y(k+2) = -y(k)", "y(0) = 1, y(2) = 1"), InputError, "conflict"),
        (("y(k+1) = 2y(k)", "x(0) = 1"), InputError, "gives no value of y"),
        (("y(k+1) = 2y(k)", "y(1/2) = 1"), InputError, "whole number"),
        (("y(k^2) = y(k)",), UnsupportedError, "plus or minus a whole number"),
        (("y(k) = y(k) + 1",), InputError, "cancel"),
        (("x(k+1) = y(k); 2x(k+1) = 2y(k)",), InputError, "not independent"),
        (("x^2 = 4",), InputError, "must hold a sequence"),
        (("y(k+1000000000) = y(k)",), LimitError, "limit"),
    ],
)
def test_a_bad_problem_is_refused_with_its_cause(arguments, error, cause):
    with pytest.raises(error, match=cause):
        solve(*arguments)
