"""A question keeps the order and grouping in which it was typed."""

import pickle

import pytest
import sympy as sp
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import dtsym
from dtsym.parsing import Reader
from dtsym.render import formula_text

LEAVES = st.sampled_from(["a", "b", "k", "2", "3", "0.5", "pi", "u(k-1)"])
SHAPES = ["{} + {}", "{} - {}", "({})({})", "{}*{}", "({})/({})", "{}/{}", "-{} + {}", "({})^-2*{}"]
SHAPES += ["{} - ({})", "{}*(-{})", "cos({})*{}", r"\frac{{{}}}{{{}}}", "(-{})^k + {}"]
FORMULAS = st.recursive(
    LEAVES, lambda parts: st.builds(str.format, st.sampled_from(SHAPES), parts, parts), max_leaves=6
)


def retyped(text):
    reader = Reader()
    value = reader.value(text, "f")
    return value, formula_text(reader.typed.get(value, value), reader.notation)


@pytest.mark.parametrize(
    "text",
    [
        "1 + 2z^(-1) + z^(-2)",
        "K·(0.3679z + 0.2642)/(z^2 + (0.3679K - 1.3679)z + 0.3679)",
        "2(z + 1)/((z - 1)(z + 1))",
        "3 - (b + a)",
        "[1 - p, p; q, 1 - q]",
    ],
)
def test_the_order_and_the_brackets_are_kept(text):
    assert retyped(text)[1].replace("·", "") == text.replace("·", "")


@settings(max_examples=70)
@given(FORMULAS)
def test_what_is_posed_is_worth_what_was_typed(text):
    try:
        value, posed = retyped(text)
    except dtsym.InputError:
        assume(False)
    point = {sp.Symbol("a"): sp.Rational(3, 7), sp.Symbol("b"): sp.Rational(5, 11), sp.Symbol("k"): 3}
    assert complex(Reader().expression(posed, "f").subs(point)) == pytest.approx(complex(value.subs(point)))


def test_a_question_is_posed_as_typed_until_a_parameter_changes_it():
    total = dtsym.summation("2(j + a)", "j", 0, "k")
    assert "2(j + a)" in pickle.loads(pickle.dumps(total)).render(steps=False)
    assert "2(j + a)" not in total.subs(a=1).render(steps=False)
