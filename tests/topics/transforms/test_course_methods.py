"""The working in powers of z⁻¹, the convolution sum, stated conventions, and results made from others."""

import random

import pytest
import sympy as sp

import dtsym
from dtsym.errors import InputError
from tests.derivations import checked_equalities
from tests.topics.transforms.oracles import divided, read, terms, z

a, n = sp.symbols("a n")


def squeezed(text):
    return "".join(text.split())


@pytest.mark.parametrize(
    "function",
    [
        "(1 + 2z^-1 + z^-2)/(1 - 1.5z^-1 + 0.5z^-2)",
        "(2 + z^-3)/((1 + z^-1)(1 - z^-1/2)^3)",
        "(1 + z^-1)/((1 - z^-1 + 0.5z^-2)(1 - 0.2z^-1))",
        "(1 + z^-1)/(1 + z^-2)^2",
        "(1 - z^-4)/(1 - z^-1)^2",
        "z^-1/(1 - z^-1/3)^2 + 2/(1 - z^-1/3)^3",
        "1/(1 - z^-1 - z^-3)",
        "1/((1 - a z^-1)(1 - z^-1))",
    ],
)
def test_a_function_of_delays_is_inverted_in_delays(function):
    result = dtsym.inverse_z(function)
    assert checked_equalities(result)
    assert "X(z)/z" not in result.render()
    assert "(z - " not in result.render()
    assert [sp.expand(result.at(at) - x) for at, x in enumerate(divided(read(function), 6))] == [0] * 6


def test_an_improper_fraction_is_divided_first():
    page = squeezed(dtsym.inverse_z("(1 + 2z^-1 + z^-2)/(1 - 1.5z^-1 + 0.5z^-2)").render())
    assert "2+(-1+5z^(-1))/(1-1.5z^(-1)+0.5z^(-2))" in page
    assert "2+8/(1-z^(-1))-9/(1-0.5z^(-1))" in page


def test_a_transform_is_in_delays_only_when_asked():
    result = dtsym.z_transform("n 0.5^n u[n]")
    styled = result.styled(notation="dsp")
    assert "z^(-1)" not in str(result)
    assert "0.5z^(-1)/(1 - 0.5z^(-1))^2" in str(styled)
    assert styled.expr == result.expr
    assert checked_equalities(styled)


def test_a_left_sided_pair_is_tabulated_with_its_region():
    page = squeezed(dtsym.inverse_z("1/(1 - 2z^-1), |z| < 2").styled(notation="dsp").render())
    assert "-p^nu[-n-1]1/(1-pz^(-1))|z|<|p|" in page


def _signal(generator):
    formula = generator.choice(["1", "(1/2)^n", "(-2)^n", "n", "n (1/3)^n", "cos(pi n/2)", "(1 + 3^n)"])
    low = generator.randint(-2, 2)
    end = generator.choice(["", f" - u[n - {low + generator.randint(2, 5) + 2} + 2]"])
    extra = generator.choice(["", "", "", " + 2 delta[n - 1]"])
    return f"{formula} (u[n + 2 - {low + 2}]{end}){extra}"


@pytest.mark.parametrize("seed", range(8))
def test_each_range_of_overlap_gives_the_sum_of_products(seed):
    generator = random.Random(seed)
    f, g = _signal(generator), _signal(generator)
    result = dtsym.convolve(f, g)
    x, h = (dict(zip(range(-2, 15), terms(read(each), range(-2, 15), n), strict=True)) for each in (f, g))
    direct = {at: sum(x[j] * h[at - j] for j in x if at - j in h) for at in range(-4, 13)}
    assert {at: result.at(at) for at in direct} == direct
    assert "Partial fractions" not in result.render()
    assert dtsym.check(result, str(result)).status == "correct"
    for stretch, met in result.working.ranges(n):
        for at in range(stretch.low, stretch.low + 3 if stretch.high is None else stretch.high + 1):
            products = [
                sum(m.formula_at(j) for m in each.first.modes)
                * sum(m.formula_at(at - j) for m in each.second.modes)
                for each in met
                for j in range(each.lower.subs(n, at), each.upper.subs(n, at) + 1)
            ]
            assert sum(products) == sum(mode.formula_at(at) for mode in stretch.modes)


@pytest.mark.parametrize(
    ("f", "g"),
    [("a^k", "k^2"), ("cos(pi k/3)", "(1/2)^k"), ("sin(pi k/2)", "cos(pi k/2)"), ("2^k - 1", "k 2^k")],
)
def test_the_split_sums_are_equal(f, g):
    assert checked_equalities(dtsym.convolve(f, g)) >= 2


def test_a_power_and_a_pulse_give_two_geometric_sums():
    page = squeezed(str(dtsym.convolve("a^n u[n]", "u[n] - u[n-5]")))
    assert "(1-a^(n+1))/(1-a)if0≤n≤4" in page
    assert "δ" not in page


def test_lists_are_convolved_in_a_table():
    assert "f(1)g(k-1)8-10" in squeezed(dtsym.convolve([1, 2, 3], [4, -5]).render())


def test_the_method_changes_only_the_working():
    by_sum, by_z = (dtsym.convolve("0.5^k", "k", method=method) for method in ("sum", "z"))
    assert str(by_sum) == str(by_z)
    assert "Partial fractions" in by_z.render()
    with pytest.raises(InputError, match="'sum' or 'z'"):
        dtsym.convolve("1", "1", method="fft")


@pytest.mark.parametrize(
    ("formula", "is_cut"),
    [
        ("-n 3^n u[-n-1]", True),
        ("0.5^|n|", True),
        ("delta[n+1] + delta[n]", True),
        ("u[n+2]/(n+3)", True),
        ("a^n", False),
        ("a^n + delta[n-1]", False),
        ("1 - u[n-3]", False),
        ("(n + 1) u[n+1]", False),
        ("y(k-1)", False),
    ],
)
def test_dropped_terms_are_said(formula, is_cut):
    assert ("--two-sided" in str(dtsym.z_transform(formula))) == is_cut


def test_a_formula_made_causal_is_said():
    assert "Note: g[n] has no step" in str(dtsym.convolve("u[n]", "0.5^n"))
    assert "Note" not in str(dtsym.convolve("u[n]", "0.5^n u[n]"))
    assert "Note: x(k) has no step" in str(dtsym.sequence("2^k").difference())


def test_a_function_with_no_z_is_not_passed_over():
    with pytest.raises(InputError, match=r"command coefficients .1/\(1 - 4x\)."):
        dtsym.inverse_z("1/(1-4x)")
    assert "no z in it" in str(dtsym.inverse_z("1/(1-4w)"))


def test_a_power_before_index_0_needs_a_base():
    assert dtsym.sequence("a^n u[n+2]").conditions == [sp.Ne(a, 0)]
    assert dtsym.sequence("a^(n+2) u[n+2]").conditions == []
    for result in dtsym.inverse_z("z/(z-a)", "anticausal"), dtsym.z_transform("a^n u[-n-1]", two_sided=True):
        assert sp.Ne(a, 0) in result.conditions


@pytest.mark.parametrize("formula", ["2^k/k! + k", "y(k+1) - 2y(k) + x(k-1)", "sinh(2k)"])
def test_a_formula_from_the_table_is_tested(formula):
    result = dtsym.z_transform(formula)
    assert result.verify()
    assert not result.is_answer(result.expr + 1 / z**2)


def test_a_result_made_from_another_is_posed_and_derived_from_the_origin():
    solution = dtsym.solve("y(k+1) = y(k)/2 + 1", "y(0) = 0")
    result = dtsym.final_value(dtsym.z_transform(solution))
    question = result.render(steps=False).partition("Answer")[0]
    assert "y(k + 1)" in question
    assert "(1/2)^k" not in question
    assert "z - 1" not in question
    titles = [each.title for each in result.steps]
    assert titles[: len(solution.steps)] == [each.title for each in solution.steps]
    assert "Apply the table" in titles
    assert result.expr == 2


def test_a_message_is_in_the_notation_of_answers():
    with pytest.raises(InputError, match=r"2\^n·n! has no z-transform"):
        dtsym.z_transform("2^n n!")
