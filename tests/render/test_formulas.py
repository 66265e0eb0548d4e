import cmath
import random
import re

import pytest
import sympy as sp

import dtsym
from dtsym.notation import nodes
from dtsym.notation.choices import Notation
from dtsym.notation.nodes import BigOperator, Sample, call, equals, over, plus, power, relation, times
from dtsym.parsing import Reader
from dtsym.render import block_line, formula_latex, formula_text
from dtsym.steps import say
from tests.render import random_trees
from tests.render.samples import DEFECTIVE, DEFECTIVE_POWER, RAMP, A, T, a, b, half, j, k, n, z

theta, root, i = sp.symbols("theta lambda_i i")
u = sp.Function("u")
PLAIN, DECIMALS, FOUR = Notation(), Notation(decimals=True), Notation(digits=4)


@pytest.mark.parametrize(
    ("math", "text", "latex"),
    [
        (1 - a, "1 - a", "1 - a"),
        (1 - b - a, "1 - a - b", "1 - a - b"),
        (z**2 + z * (a + b), "z^2 + (a + b)z", "z^2 + (a + b)z"),
        (1 - sp.exp(-a * T), "1 - e^(-aT)", "1 - e^{-aT}"),
        (1 - z**2, "1 - z^2", "1 - z^2"),
        (z**2 - 3 * z / 2 + half, "z^2 - (3/2)z + 1/2", r"z^2 - \frac{3}{2}z + \frac{1}{2}"),
        (2 * a * k, "2ak", "2ak"),
        (sp.pi * k / 4, "πk/4", r"\frac{\pi k}{4}"),
        (k * theta, "kθ", r"k\theta"),
        (sp.exp(-a * T * k), "e^(-aTk)", "e^{-aTk}"),
        ((1 + sp.sqrt(5)) / 2, "(1 + √5)/2", r"\frac{1 + \sqrt{5}}{2}"),
        (-1 + 2 * sp.I, "-1 + 2i", "-1 + 2i"),
        (sp.exp(sp.I * sp.pi / 4), "e^(iπ/4)", r"e^{i\pi/4}"),
        (a * (k + 1), "a·(k + 1)", "a(k + 1)"),
        (3 * 2**k / 4, "(3/4)·2^k", r"\frac{3}{4} \cdot 2^k"),
        (3 * half**k, "3(1/2)^k", r"3\left(\frac{1}{2}\right)^k"),
        (1 / (2 * sp.log(2)), "1/(2 ln(2))", r"\frac{1}{2\ln 2}"),
        ((a - b) ** 2 + 4 * a * b, "(a - b)^2 + 4ab", "(a - b)^2 + 4ab"),
        (sp.KroneckerDelta(k, 3), "δ(k - 3)", r"\delta(k - 3)"),
        (sp.Heaviside(k - 3, 1), "step(k - 3)", r"\operatorname{step}(k - 3)"),
        (u(k) - u(k + 1) + u(k + 2), "u(k + 2) - u(k + 1) + u(k)", "u(k + 2) - u(k + 1) + u(k)"),
        (sp.cos(theta) ** 2, "cos(θ)^2", r"\cos^2 \theta"),
        (times(sp.cos(theta), z), "cos(θ)·z", r"\cos(\theta)z"),
        (sp.atan(2), "atan(2)", r"\arctan(2)"),
        (sp.factorial(k + 1), "(k + 1)!", "(k + 1)!"),
        (sp.Sum(j + 1, (j, 0, k - 1)), "Σ_{j=0}^{k-1} (j + 1)", r"\sum_{j=0}^{k-1} (j + 1)"),
        (sp.And(a > 0, a <= 1), "0 < a ≤ 1", r"0 < a \le 1"),
        (sp.Interval.Lopen(0, 1), "(0, 1]", r"(0, \ 1]"),
        (sp.Float("625.40", 5), "625.40", "625.40"),
        (times(*sp.symbols("Abar x1")), "Āx1", r"\bar{A}x_1"),
        (times(*sp.symbols("p i")), "p·i", "pi"),
        (call("det", z * sp.Symbol("I") - A), "det(Iz - A)", r"\det(Iz - A)"),
        (plus(a, over(-1, z), times(-1, -b)), "a - 1/z + b", r"a - \frac{1}{z} + b"),
        (times(2, -a), "2(-a)", "2(-a)"),
        (times(2, half), "2(1/2)", r"2 \cdot \frac{1}{2}"),
        (power(power(a, 2), k), "(a^2)^k", "(a^2)^k"),
    ],
)
def test_a_formula_is_written_as_a_lecturer_would(math, text, latex):
    assert (formula_text(math, PLAIN), formula_latex(math, PLAIN)) == (text, latex)


WAVE = times(
    power(sp.sqrt(2), n),
    plus(sp.cos(sp.pi * n / 4), times(sp.sqrt(3), sp.sin(sp.pi * n / 4))),
    Sample("step", n - 3),
)
OVER_ROOTS = BigOperator("sum", times(over(root + 1, 3 * root**2 - 1), power(root, k)), i, 1, 3)


@pytest.mark.parametrize(
    ("math", "notation", "text"),
    [
        (RAMP.answer[0], PLAIN, "y(k) = 4(-1/2)^k + δ(k) + 2δ(k - 1) + 2k - 3,  k ≥ 0"),
        (
            RAMP.answer[0],
            Notation(ascii=True),
            "y(k) = 4(-1/2)^k + delta(k) + 2delta(k - 1) + 2k - 3,  k >= 0",
        ),
        (
            RAMP.answer[0],
            Notation(brackets="subscript"),
            "y_k = 4(-1/2)^k + δ(k) + 2δ(k - 1) + 2k - 3,  k ≥ 0",
        ),
        (DEFECTIVE.answer[0], DECIMALS, "x(k) = [12 - (4k + 10)·0.5^k; 4 - (4k + 6)·0.5^k],  k ≥ 0"),
        (DEFECTIVE_POWER, DECIMALS, "0.5^k·[k + 1, -k; k, 1 - k]"),
        (WAVE, Notation(brackets="square"), "(√2)^n (cos(πn/4) + √3 sin(πn/4))·step[n - 3]"),
        (OVER_ROOTS, PLAIN, "Σ_{i=1}^{3} (λ_i + 1)/(3λ_i^2 - 1)·λ_i^k"),
        (sp.Rational(203, 200) ** k + k / 2, DECIMALS, "1.015^k + 0.5k"),
        (2 ** (k / 2) * sp.cos(sp.pi * k / 4) / 3, DECIMALS, "(1/3)·2^(k/2) cos(πk/4)"),
        (sp.Rational(1, 1024), DECIMALS, "1/1024"),
        (equals(a, over(plus(1, sp.sqrt(5)), 2)), FOUR, "a ≈ 1.618"),
        (equals(a, sp.Rational(2, 3) * k + 123456), FOUR, "a ≈ 0.6667k + 123456"),
        (equals(a, k / 8 + 123456), FOUR, "a = 0.125k + 123456"),
        (equals(a, (-1 + sp.sqrt(3) * sp.I) / 2), FOUR, "a ≈ -0.5 + 0.8660i"),
        (equals(a, sp.Rational(2, 3 * 10**40)), FOUR, "a ≈ 6.667·10^(-41)"),
        (equals(a, sp.cos(1) ** 2 + sp.sin(1) ** 2 - 1), FOUR, "a ≈ 0"),
        (relation(equals(a, sp.sqrt(2)), "≈", sp.sqrt(2)), FOUR, "a = √2 ≈ 1.414"),
        (say("So α – {} – is ≥ {}.", theta, 0), Notation(ascii=True), "So alpha - theta - is >= 0."),
    ],
)
def test_styles(math, notation, text):
    assert block_line(math, notation) == text


def test_an_integer_past_pythons_limit_prints():
    assert formula_text(-sp.Integer(10**9000 + 7), PLAIN) == "-1" + "0" * 8999 + "7"


def test_a_matrix_may_have_more_columns_than_bmatrix():
    assert r"\begin{array}{" + "c" * 12 + "}" in formula_latex(nodes.grid([range(12)]), PLAIN)


def _number(expr):
    values = {x: sp.Rational(sum(map(ord, x.name)) % 37 + 3, 17) for x in expr.free_symbols}
    return complex(expr.xreplace(values | {k: sp.Integer(3)}).evalf())


@pytest.mark.parametrize(
    "notation", [PLAIN, DECIMALS, Notation(ascii=True)], ids=["plain", "decimals", "ascii"]
)
def test_text_reads_back_to_the_same_value(notation):
    rng = random.Random(repr(notation))
    trees = [random_trees.scalar(rng, 2) for _ in range(50)]
    for tree in (tree for tree in trees if not random_trees.value(tree).has(sp.zoo, sp.nan)):
        text = formula_text(tree, notation)
        read = Reader().answer(text, "answer", indices=["k"])[0]
        assert cmath.isclose(_number(read), _number(random_trees.value(tree)), abs_tol=1e-9), text
        assert text.isascii() or not notation.ascii


def test_no_formula_has_a_blemish():
    rng = random.Random(0)
    for tree in (random_trees.scalar(rng, 3) for _ in range(100)):
        for written in (formula_text(tree, PLAIN), formula_latex(tree, PLAIN)):
            assert not re.search(r"[+-] ?-|(?<![\w.^/-])1(\^| \\cdot|·)", written), written


def test_a_remembered_leaf_is_never_given_for_another_style_or_precision():
    term = sp.Rational(2, 5) * u(k)
    styles = (PLAIN, DECIMALS, Notation(brackets="square"), PLAIN)
    assert [formula_text(term, each) for each in styles] == [
        "(2/5) u(k)",
        "0.4u(k)",
        "(2/5) u[k]",
        "(2/5) u(k)",
    ]
    halves = (half, sp.Float(0.5), sp.Float(0.5, 3))
    assert [formula_text(each, PLAIN) for each in halves] == ["1/2", "0.5", "0.500"]
    for _ in range(2):
        assert formula_text(equals(a, sp.sqrt(2)), FOUR) == "a ≈ 1.414"


@pytest.mark.parametrize("places", [3, 20, 60])
def test_rounding_survives_terms_that_nearly_cancel(places):
    small = sp.Rational(1, 10**places)
    assert formula_text(3 * (sp.exp(2 * small) - sp.exp(-small)) / small, Notation(digits=2)) == "9.0"


def test_a_bessel_function_has_its_order_below():
    assert formula_latex(sp.besseli(0, 2) + sp.besselj(1, a), PLAIN) == "I_0(2) + J_1(a)"


def test_like_terms_are_rounded_to_one_number():
    result = dtsym.matrix_power("[a + sqrt(2) a + 1, 0; 0, 1]").styled(digits=3)
    assert "1 + 2.41a" in str(result)
