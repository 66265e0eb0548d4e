import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from dtsym.algebra.field import Field
from dtsym.algebra.products import carried_over, multiplied, resampled
from dtsym.algebra.signal import Signal
from dtsym.algebra.transform import convolved
from dtsym.errors import InputError, NoClosedFormError
from tests.oracles import is_close, k, read, signals


def sequences(*formulas):
    read_signals = [Signal(formula, k) for formula in formulas]
    field = Field(read_signals)
    return [signal.sequence(field) for signal in read_signals]


def has_terms(sequence, term, indices=range(-2, 7)):
    return all(is_close(sequence.field.expr(sequence.at(n)), term(n)) for n in indices)


@pytest.mark.parametrize(
    "text",
    [
        "2**(-Abs(k - 2))",
        "floor(k/3) + Mod(k, 2)",
        "binomial(k, 2)*cosh(k)",
        "cos(pi*k/7)*cos(pi*k/4)",
        "(sqrt(41)/10)**k*cos(k*atan(5/4))",
        "k*step(3 - k) + step(2*k - 5) + delta(2*k - 1)",
        "Piecewise((1, k < 2), (2**k, Eq(Mod(k, 2), 0)), (k, True))",
        "(53/50)**(k/12) + cos(2*pi*k/365)",
        "exp(I*k)*sin(k + 1)",
    ],
)
def test_a_formula_is_read_with_its_own_values(text):
    assert has_terms(sequences(read(text))[0], lambda n: read(text).subs(k, n))


@pytest.mark.parametrize("text", ["1/(k + 1)", "factorial(k)", "2**(k**2)", "step(k - N)", "k**k"])
def test_a_formula_outside_the_class_is_refused(text):
    with pytest.raises(NoClosedFormError):
        Signal(read(text), k)


def test_a_power_of_zero_is_an_impulse_unless_it_divides_by_zero():
    assert has_terms(sequences(read("k*0**(k - 1)"))[0], lambda n: int(n == 1), range(4))
    with pytest.raises(InputError, match="divides by zero at k = 0"):
        Signal(read("0**(k - 1)"), k)


@settings(max_examples=18)
@given(signals, signals, st.sampled_from([-2, -1, 2, 3]), st.integers(-3, 3))
def test_operations_agree_with_their_definitions(f, g, stride, offset):
    x, y = sequences(f, g)
    assert has_terms(multiplied(x, y), lambda n: (f * g).subs(k, n))
    assert has_terms(resampled(x, stride, offset), lambda n: f.subs(k, stride * n + offset))
    assert has_terms(x.running_sum(offset), lambda n: sum(f.subs(k, j) for j in range(offset, n + 1)))
    both = convolved(x.switched_on(0), y.switched_on(0))
    assert has_terms(both, lambda n: sum(f.subs(k, j) * g.subs(k, n - j) for j in range(n + 1)))


def test_zero_is_seen_however_the_steps_fall():
    first, second = sequences(
        read("2**k*(step(k) - step(k - 3))"), read("delta(k) + 2*delta(k - 1) + 4*delta(k - 2)")
    )
    assert (first - second).is_zero()


def test_the_first_difference_is_found_far_out_and_behind_early_zeros():
    late, slow = sequences(read("delta(k - 5000)"), read("k*(k - 1)*(k - 2)"))
    assert (late.first_nonzero(0), slow.first_nonzero(0), late.first_nonzero(5001)) == (5000, 3, None)


def test_a_sequence_keeps_its_values_when_its_factor_splits():
    (wave,) = sequences(read("k*cos(pi*k/2)"))
    split = carried_over(wave, wave.field.extended(sp.I))
    assert [mode.roots.degree for mode in split.modes] == [1, 1]
    assert has_terms(split, lambda n: n * sp.cos(sp.pi * n / 2))
