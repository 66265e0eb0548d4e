import random

import pytest
import sympy as sp

from dtsym.errors import InputError
from dtsym.notation import nodes
from dtsym.notation.choices import Notation
from dtsym.parsing import Reader
from dtsym.render.formulas.latex import formula_latex
from dtsym.render.formulas.text import formula_text

a, j, k, z = sp.symbols("a j k z")
M = sp.ImmutableMatrix


@pytest.mark.parametrize(
    ("text", "value", "start"),
    [
        ("y(k) = 2^k,  k ≥ 0", 2**k, 0),
        ("2^k for k > 0", 2**k, 1),
        (r"y_k = 2^{k} \quad (k \ge 1)", 2**k, 1),
        ("y(k) = 1 + 2^k\n   - 1,  k >= 2\nprovided a != 1", 2**k, 2),
        ("y(k) = 2^k, a > 0", 2**k, None),
        ("X(z) = z/(z - a),  |z| > |a|", z / (z - a), None),
        ("y(10) = 625/3 ≈ 208.3", sp.Rational(625, 3), None),
        ("y(k) ≈ 1.5^k", sp.Rational(3, 2) ** k, None),
        ("A^k = 2^k·[k, 1; 0, k],  k ≥ 0", 2**k * M([[k, 1], [0, k]]), 0),
        ("[2^k cos(k); 2^k sin(k)]", 2**k * M([sp.cos(k), sp.sin(k)]), None),
        ("[2^k k; 0 1]", M([[2**k, k], [0, 1]]), None),
        (
            "r^k cos(kθ)\nwhere r = 2b, b = √2,\nθ = atan(3/4) ≈ 0.6435",
            sp.sqrt(8) ** k * sp.cos(k * sp.atan(sp.S(3) / 4)),
            None,
        ),
    ],
)
def test_answer(text, value, start):
    assert Reader().answer(text, "answer") == (value, start)


def test_the_expected_shape_settles_spaces():
    assert Reader().answer("[k 2^k; 3 k]", "answer", columns=1).value == M([k * 2**k, 3 * k])
    assert Reader().answer("[1 cos(k)]", "answer", columns=2).value == M([[1, sp.cos(k)]])


def test_a_sum_over_named_roots():
    text = (
        "y(k) = Σ_{i=1}^{3} [λ_i^k; 2λ_i^k] + [1; 0],  k ≥ 0\n"
        "where λ_1, …, λ_3 are the roots of λ^3 - λ - 1\nλ_1 ≈ 1.325, λ_2 ≈ -0.6624 + 0.5623i, ..."
    )
    reader = Reader()
    value = reader.answer(text, "answer").value
    perrin = [3, 0, 2, 3, 2, 5]
    assert [list(value.subs(k, index).doit()) for index in range(6)] == [[p + 1, 2 * p] for p in perrin]
    assert reader.decimals_typed == []


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("y(0) = 1, y(k) = 2^k for k ≥ 1", "one formula"),
        ("2^k, 0 ≤ k ≤ 5", "only a first index"),
        ("2^k for even k", "expected a range"),
        ("r^k where r = 2r", "in terms of itself"),
        ("x(k) = 2^k, y(k) = k for k ≥ 1", "one formula"),
        ("Σ_{i=1}^{2} λ_i^k where λ_1, λ_2 are the roots of λ^3 - 3", "all 3 roots"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        Reader().answer(text, "answer")


def random_term(rng):
    symbols = sp.symbols("a b T theta lambda_1 x0 Ts rate delta N")
    numbers = [2, -1, sp.Rational(-3, 4), sp.sqrt(2), sp.pi, sp.log(2), sp.exp(-a), 1 / (a - 1)]
    constant, shift = sp.sympify(rng.choice([*symbols, *numbers])), k - rng.randint(0, 2)
    convolution = sp.Sum(2**j * sp.Function("v")(k - j), (j, 0, k))
    choices = [constant, constant**shift, sp.cos(constant * k), shift, sp.Heaviside(shift, 1)]
    return rng.choice([*choices, sp.KroneckerDelta(shift, 0), 1 / sp.factorial(k), convolution])


@pytest.mark.parametrize("seed", range(24))
def test_what_is_printed_reads_back(seed):
    rng = random.Random(seed)
    entries = [sp.Add(*(random_term(rng) * random_term(rng) for _ in range(2))) for _ in range(1 + seed % 2)]
    value = M(entries) if seed % 2 else entries[0]
    line = nodes.listing(nodes.equals(nodes.Sample("x", k), value), nodes.relation(k, "≥", 0))
    for printer, ascii in [(formula_text, False), (formula_text, True), (formula_latex, False)]:
        notation = Notation(
            decimals=seed % 3 == 0, brackets=rng.choice(["round", "square", "subscript"]), ascii=ascii
        )
        read, start = Reader(value.free_symbols - {k}).answer(printer(line, notation), "answer")
        assert start == 0
        assert M([read - value]).subs(k, 2).doit().applyfunc(sp.simplify).is_zero_matrix


@pytest.mark.parametrize("text", ["2^k, k ≥ 1", "2^k, a > 0", "1, 2", "1 = 2"])
def test_a_formula_stands_alone_and_drops_nothing(text):
    with pytest.raises(InputError, match="expected one formula"):
        Reader().formula(text, "answer", spaces="entries")


def test_printed_functions_and_lists_of_named_roots_are_read():
    a, k, x = sp.symbols("a k x")
    assert Reader().answer(r"rising(a, k) + \operatorname{atan}_2(a, k)", "answer").value == sp.rf(
        a, k
    ) + sp.atan2(a, k)
    text = "[λ_1, λ_2, λ_3] where λ_1, λ_2, λ_3 are the roots of λ^3 - λ - 1"
    roots = Reader().formula(text, "answer", spaces="entries")
    assert list(roots) == sp.Poly(x**3 - x - 1).all_roots()
