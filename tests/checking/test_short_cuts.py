"""What spares work on a long answer gives just what the long way gives."""

import gc
from contextlib import suppress

import pytest
import sympy as sp

import dtsym
from dtsym.checking.contents import free_letters, parts_of
from dtsym.checking.reading import names_in
from dtsym.checking.task import Task
from dtsym.checking.wording import shown
from tests.oracles import k, read

j, u = sp.Symbol("j"), sp.Function("u")


@pytest.mark.parametrize(
    "value",
    [
        sp.ImmutableMatrix([[read("a*2**k + cos(k*b)"), 3], [sp.Sum(u(j) / 2**j, (j, 0, k)), read("2**k")]]),
        read("step(k - 2)*c**k"),
        sp.Integer(3),
    ],
)
def test_the_parts_and_letters_are_those_that_sympy_finds(value):
    assert free_letters(value) == value.free_symbols
    for kinds in ((sp.Pow,), (sp.Function, sp.Sum)):
        assert sorted(parts_of(value, *kinds), key=str) == sorted(value.atoms(*kinds), key=str)


def test_names_are_found_beside_and_inside_matrices():
    assert names_in("c_1·[1/2, √3; 0.5, -(1 + √2)] + 2^k·[1, b; 0, 1]") - {""} == {"c1", "1", "k", "b"}


def test_the_opening_of_a_long_matrix_is_that_of_its_whole_text():
    result = dtsym.matrix_power("[1 2 0 1; 2 1 1 0; 0 0 3 1; 0 0 -1 2]")
    assert Task(result).shown(result.expr) == f"{shown(result.expr, result.writer.notation)[:300]}…"


@pytest.mark.parametrize("answer", ["2^k", ""])
@pytest.mark.parametrize("threshold", [0, 900, 10**6])
def test_a_check_leaves_the_garbage_collector_as_it_found_it(answer, threshold):
    usual = gc.get_threshold()
    gc.set_threshold(threshold, 11, 12)
    try:
        with suppress(dtsym.InputError):
            dtsym.check(dtsym.inverse_z("z/(z - 2)"), answer)
        assert gc.get_threshold() == (threshold, 11, 12)
    finally:
        gc.set_threshold(*usual)
