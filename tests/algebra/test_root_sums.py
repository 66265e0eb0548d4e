import pytest
import sympy as sp

from dtsym.algebra.field import Field
from dtsym.algebra.products import carried_over
from dtsym.algebra.signal import Signal, Signals
from dtsym.errors import NoClosedFormError
from tests.oracles import is_close, k, read

x, a = sp.symbols("x a")
CUBIC = x**3 - x - 1


def _over_roots(body, polynomial=CUBIC):
    return sp.RootSum._new(sp.PurePoly(polynomial, x), sp.Lambda(x, body))


@pytest.mark.parametrize("polynomial", [CUBIC, (x - 3) * (x**2 + 2)])
@pytest.mark.parametrize(
    "body",
    [
        x**k,
        (3 * x) ** (k - 1) * (x + k),
        (2 * x + 5) * x**k / (3 * x**2 - 1),
        (k * x + k**2 / (x + 2) + sp.sqrt(2)) * x ** (k - 2),
        x ** (k + 1) / (x + 1) ** 2 - k * x**k / (1 + 1 / x),
    ],
)
def test_a_sum_over_roots_has_the_values_of_its_terms(body, polynomial):
    signal = Signal(_over_roots(body, polynomial), k)
    sequence, roots = signal.sequence(Field(signal)), sp.Poly(polynomial).nroots(40)
    for n in range(-1, 5):
        total = sum(body.xreplace({k: sp.Integer(n), x: root}).evalf(40) for root in roots)
        assert is_close(sequence.field.expr(sequence.at(n)), total)


@pytest.mark.parametrize(
    "body",
    [
        x**k + 1,
        k * x,
        x ** (2 * k),
        x**k * (x**k + x ** (k + 1)),
        x**k / (k + x),
        x**k / CUBIC,
        x**k * sp.cos(x),
    ],
)
def test_any_other_sum_over_roots_is_refused(body):
    with pytest.raises(NoClosedFormError):
        signal = Signal(_over_roots(body), k)
        signal.sequence(Field(signal))


def test_signals_that_share_parts_keep_their_own_values_in_each_field():
    texts = ["3*2**k*cos(k) + k", "2**k*cos(k)/5 - k*step(k - 2)", "2**k*cos(k)*step(k - 2) + 3", "3"]
    signals = Signals(map(read, texts), k)
    for field in (Field(signals), Field(signals, sp.sqrt(7))):
        for text, sequence in zip(texts, signals.sequences(field), strict=True):
            assert all(is_close(field.expr(sequence.at(n)), read(text).subs(k, n)) for n in range(4))


@pytest.mark.parametrize("more", [sp.sqrt(3), sp.Symbol("A")])
def test_a_sequence_with_a_parameter_is_the_same_in_a_wider_field(more):
    signal = Signal(a**k / (a - 1) ** 2 + sp.sqrt(2) * k / (a + sp.sqrt(2)), k)
    field = Field(signal)
    wider = field.extended(more)
    assert (carried_over(signal.sequence(field), wider) - signal.sequence(wider)).is_zero()
