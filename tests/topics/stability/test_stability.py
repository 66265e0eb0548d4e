import random

import numpy as np
import pytest
import sympy as sp

import dtsym
from dtsym import StateSpace, TransferFunction
from dtsym.algebra.circle import root_counts
from dtsym.algebra.field import Field
from dtsym.topics.stability.jury import JuryTable

z, K, a = sp.symbols("z K a")
STABLE, MARGINAL, UNSTABLE = "asymptotically stable", "marginally stable", "unstable"
HELD = "(exp(-1) z + 1 - 2exp(-1))/((z-1)(z-exp(-1)))"  # 1/(s(s+1)) behind a hold, with T = 1

# Factors with known numbers of roots inside, on and outside the circle.
REAL_FACTORS = [
    ("z", (1, 0, 0)),
    ("z - 1", (0, 1, 0)),
    ("z + 1", (0, 1, 0)),
    ("z - 1/2", (1, 0, 0)),
    ("z - 2", (0, 0, 1)),
    ("z + 3", (0, 0, 1)),
    ("z + 1/3", (1, 0, 0)),
    ("z**2 + 1", (0, 2, 0)),
    ("z**2 - 6*z/5 + 1", (0, 2, 0)),
    ("z**2 - z - 1", (1, 0, 1)),
    ("z**2 - 3*z + 1", (1, 0, 1)),
    ("z**2 - z + 1/2", (2, 0, 0)),
    ("z**2 - 2*z + 2", (0, 0, 2)),
    ("z**4 - z**3 - z**2 - z + 1", (1, 2, 1)),
    ("z - 1 - 10**-30", (0, 0, 1)),
]
OTHER_FACTORS = [
    ("z - I", (0, 1, 0)),
    ("z - (3 + 4*I)/5", (0, 1, 0)),
    ("z - (1 + I)/2", (1, 0, 0)),
    ("z - 1 - I", (0, 0, 1)),
    ("z - exp(-1)", (1, 0, 0)),
    ("z**2 - sqrt(2)*z + 1", (0, 2, 0)),
    ("z**2 - 2*cos(1)*z + 1", (0, 2, 0)),
    ("z - exp(I)", (0, 1, 0)),
]


def random_product(seed, pools):
    chosen = [random.Random(f"{seed} {n}").choice(pool) for n, pool in enumerate(pools)]
    factors = [sp.Poly(sp.sympify(text), z).all_coeffs() for text, _ in chosen]
    field = Field(factors)
    product = field.polynomial([field.one])
    for coefficients in factors:
        product *= field.polynomial(map(field, coefficients))
    return field, product, tuple(map(sum, zip(*(counts for _, counts in chosen), strict=True)))


def test_root_counts_and_the_jury_table_on_products_of_known_factors():
    for seed in range(120):
        field, product, counts = random_product(seed, [REAL_FACTORS] * (1 + seed % 5))
        assert root_counts(field, product) == counts
        expected = "outside" if counts[2] else "on" if counts[1] else "inside"
        assert JuryTable(field, product).conclusion == expected


def test_root_counts_with_complex_and_irrational_coefficients():
    for seed in range(24):
        pools = [OTHER_FACTORS, REAL_FACTORS[:13], OTHER_FACTORS[:4]][: 1 + seed % 3]
        field, product, counts = random_product(seed, pools)
        assert root_counts(field, product) == counts


def test_root_counts_against_numpy():
    generator, field = random.Random(1), Field()
    for _ in range(400):
        coefficients = [
            generator.randint(1, 4),
            *(generator.randint(-3, 3) for _ in range(generator.randint(1, 7))),
        ]
        moduli = abs(np.roots(coefficients))
        expected = sum(moduli < 0.9999), sum(abs(moduli - 1) <= 0.0001), sum(moduli > 1.0001)
        assert root_counts(field, field.polynomial(map(field, coefficients))) == expected


@pytest.mark.parametrize(
    ("A", "verdict"),
    [
        ("[1/2 1; 0 0]", STABLE),
        ("[1 1; 0 1]", UNSTABLE),
        ("[1 0; 0 1]", MARGINAL),
        ("[-1 0 0; 0 -1 1; 0 0 -1]", UNSTABLE),
        ("[[1 + 10^-30]]", UNSTABLE),
        ("[[1 - 10^-30]]", STABLE),
        ("[0.6 -0.8; 0.8 0.6]", MARGINAL),
        ("[0 -1 0 0; 1 0 0 0; 0 0 0 -1; 0 0 1 0]", MARGINAL),
        ("[0 -1 1 0; 1 0 0 1; 0 0 0 -1; 0 0 1 0]", UNSTABLE),
        ("[cos(t), -sin(t); sin(t), cos(t)]", MARGINAL),
        ("[cos(t)/2, -sin(t)/2; sin(t)/2, cos(t)/2]", STABLE),
        ("[2cos(t), -2sin(t); 2sin(t), 2cos(t)]", UNSTABLE),
        ("[exp(-1) 1; 0 exp(-1)]", STABLE),
        ("exp(i w)", MARGINAL),
        ("2 + a^2", UNSTABLE),
        ("1/(2 + a^2)", STABLE),
        ("sin(t)/2", STABLE),
        ("[a, 0; 0, a + 3]", UNSTABLE),
        ("[0 1 0; 0 0 1; 1 1 0]", UNSTABLE),
        ("[a 1; 0 b]", "conditional"),
    ],
)
def test_verdicts(A, verdict):
    result = StateSpace(A).stability()
    assert result.verdict == verdict
    assert result.verify()
    assert result.reason.lower() in " ".join(str(result).splitlines()).lower().replace("note: ", "")
    assert "Answer" in result.render() and result.render("tex")


@pytest.mark.parametrize(
    ("A", "region"),
    [
        ("a", sp.Interval.open(-1, 1)),
        ("1/a", sp.Interval.open(-sp.oo, -1) | sp.Interval.open(1, sp.oo)),
        ("a^2 - 2", sp.Interval.open(-sp.sqrt(3), -1) | sp.Interval.open(1, sp.sqrt(3))),
        ("1 - a^2", sp.Interval.open(-sp.sqrt(2), 0) | sp.Interval.open(0, sp.sqrt(2))),
        ("exp(-a)", sp.Interval.open(0, sp.oo)),
        ("3exp(2a)", sp.Interval.open(-sp.oo, -sp.log(3) / 2)),
        ("a + i/2", sp.Interval.open(-sp.sqrt(3) / 2, sp.sqrt(3) / 2)),
        ("[a cos(t), -a sin(t); a sin(t), a cos(t)]", sp.Interval.open(-1, 1)),
        ("[a 1; 0 1]", sp.S.EmptySet),
        ("[0 1; 1 a]", sp.S.EmptySet),
    ],
)
def test_regions(A, region):
    result = StateSpace(A).stability()
    assert result.region == region
    assert result.render("tex")


def test_the_sampled_loop():
    result = ("K" * TransferFunction(HELD)).feedback().stability()
    assert "In decimals, the range is 0 < K < 2.392." in result.reason
    assert result.region.start == 0
    assert sp.simplify(result.region.end - (sp.E - 1) / (sp.E - 2)) == 0
    verdicts = [result.subs(K=value).verdict for value in (2.39, result.region.end, 2.4)]
    assert verdicts == [STABLE, MARGINAL, UNSTABLE]


def test_regions_against_numpy():
    generator = random.Random(2)
    for _ in range(8):
        degree = generator.randint(1, 5)
        top, bottom = ([generator.randint(-4, 4) / 10 for _ in range(degree)] for _ in range(2))
        top[-1] = top[-1] or 0.5
        region = ("K" * TransferFunction(top, [1, *bottom])).feedback().stability().region
        ends = intervals(region)
        for gain in np.linspace(-6, 6, 97) + 0.00123:
            is_stable = max(abs(np.roots(np.polyadd([1, *bottom], gain * np.array(top))))) < 1
            assert is_stable == any(low < gain < high for low, high in ends)


def intervals(region):
    parts = region.args if isinstance(region, sp.Union) else [] if region is sp.S.EmptySet else [region]
    return [(float(part.start), float(part.end)) for part in parts]


@pytest.mark.parametrize("degree", [2, 3, 4])
def test_general_inequalities_against_numpy(degree):
    letters = sp.symbols(f"c0:{degree}")
    result = TransferFunction([1], [1, *letters]).stability()
    margins = sp.lambdify(letters, [each.lhs for each in result.inequalities])
    for values in np.random.default_rng(3).uniform(-1.5, 1.5, (500, degree)):
        assert (min(margins(*values)) > 0) == (max(abs(np.roots([1, *values]))) < 1)
    with pytest.raises(dtsym.UnsupportedError, match="one parameter"):
        _ = result.region


def test_special_values_are_named_and_solved_again():
    result = StateSpace("[1 a; 0 1]").stability()
    assert (result.verdict, result.conditions) == (UNSTABLE, [sp.Ne(a, 0)])
    assert result.subs(a=0).verdict == MARGINAL
    resonator = TransferFunction("1/(z^2 + K z + 1)").stability()
    assert "marginally stable for -2 < K < 2" in resonator.reason
    assert resonator.subs(K=2).verdict == UNSTABLE
    assert StateSpace("sqrt(a)").stability().conditions == [sp.Ge(a, 0)]


def test_bibo_stability_is_a_separate_verdict():
    hidden = StateSpace("[2 0; 0 1/2]", "[0; 1]", "[1 1]")
    cancelled = TransferFunction("1/(z-2)") * "(z-2)/(z-1/2)"
    for system in (hidden, hidden.transfer_function(), cancelled, TransferFunction([1, -2], [1, -2.5, 1])):
        assert (system.stability().verdict, system.stability().bibo) == (UNSTABLE, True)
    assert TransferFunction("1/(z-1)").stability().bibo is False
    assert TransferFunction("1/(z-a)").stability().bibo is None


def test_repeated_poles_of_transfer_functions():
    assert TransferFunction("1/(z-1)^2").stability().verdict == UNSTABLE
    assert TransferFunction("[1/(z-1), 0; 0, 1/(z-1)]").stability().verdict == MARGINAL
    assert StateSpace("[1 0; 0 1]", "[1; 1]", "[1 1]").transfer_function().stability().verdict == MARGINAL
    with pytest.raises(dtsym.UnsupportedError, match="how the system is built"):
        (TransferFunction("1/(z-1)") + "1/(z-1)").stability()
    assert TransferFunction("z + 1").stability().bibo and not TransferFunction("z^2/(z-2)").stability().bibo


def test_each_mode_is_described():
    text = str(TransferFunction("1/(z(z-1)(z+1)(z-2)(z+1/2)(z^2+1))").stability().steps)
    for words in (
        "stays constant",
        "alternates",
        "grows",
        "decays, alternating",
        "oscillates steadily",
        "vanishes",
    ):
        assert words in text
    assert "derivative" in str(TransferFunction("1/(z^2 + 1)").stability().steps)


@pytest.mark.parametrize(
    ("polynomial", "outside", "inside"),
    [
        ("z^4 - z - 1", "poles λ_2, λ_3, λ_4 lie", "pole λ_1 lies"),
        ("z^2 - z - 1", "pole (1 + √5)/2 lies", "pole (1 - √5)/2 lies"),
        ("z^3 - sqrt(2) z - 1", "pole λ_1 lies", "pole λ_2 lies"),
    ],
)
def test_the_verdict_names_the_roots_that_are_outside(polynomial, outside, inside):
    result = TransferFunction(f"1/({polynomial})").stability()
    assert f"The {outside} outside the unit circle." in str(result)
    answers = str(result), str(result).replace(outside, inside)
    assert [dtsym.check(result, each).status for each in answers] == ["correct", "incorrect"]
