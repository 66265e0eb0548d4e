"""Two-sided signals, circular convolution and symbolic delays, against direct sums."""

from random import Random

import numpy as np
import pytest
import sympy as sp
from scipy import signal

import dtsym as d
from tests.derivations import checked_equalities

N = np.arange(-120, 121)
NEAR = range(-5, 6)


def drawn(random):
    a, at = random.choice([0.5, -0.25, 0.75]), random.randint(-2, 2)
    return random.choice(
        [
            (f"n ({a})^n u[n - ({at})]", N * a**N * (at <= N)),
            (f"({a})^(-n) u[({at}) - n]", a**-N * (at >= N)),
            (f"({a})^|n - ({at})|", a ** abs(N - at)),
            (f"(u[n - ({at})] - u[n - 4])", 1.0 * ((at <= N) & (N < 4))),
        ]
    )


def terms(result, indices=NEAR):
    return [complex(result.expr.subs(result.index, n)) for n in indices]


def is_sound(result):
    return result.verify() and d.check(result, str(result)) and checked_equalities(result)


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 8, 9])
def test_a_two_sided_convolution_is_the_direct_sum(seed):
    random = Random(seed)
    (f, x), (g, y) = drawn(random), drawn(random)
    if seed > 7:
        f, x = "cos(pi n/3) + 1", np.cos(np.pi * N / 3) + 1
    result = d.convolve(f, g, two_sided=True)
    assert terms(result) == pytest.approx(np.convolve(x, y)[235:246], abs=1e-9)
    assert result.verify() and result.render()


@pytest.mark.parametrize("seed", [0, 1, 5])
def test_parts_and_energy(seed):
    text, x = drawn(Random(seed))
    given = d.sequence(text)
    for result, true in [
        (given.reversed(), x[::-1]),
        (given.even_part(), (x + x[::-1]) / 2),
        (given.odd_part(), (x - x[::-1]) / 2),
    ]:
        assert terms(result) == pytest.approx(true[115:126]) and result.render()
    assert float(given.energy().expr) == pytest.approx(np.sum(x**2)) and is_sound(given.energy())


@pytest.mark.parametrize("size", [1, 3, 4, 12])
def test_a_circular_convolution_multiplies_the_transforms(size):
    f, g = ([Random(size + n + at).randint(-3, 3) for n in range(size)] for at in (0, 50))
    result = d.convolve(f, g, circular=size)
    assert list(map(int, result.tolist())) == pytest.approx(
        np.fft.ifft(np.fft.fft(f) * np.fft.fft(g)), abs=1e-9
    )
    assert is_sound(result)


@pytest.mark.parametrize(
    ("text", "period"),
    [("sin(pi n/2) + cos(3pi n/5)", 20), ("e^(j 3pi n/7)", 14), ("cos(pi n/8)^2", 8), ("3", 1)],
)
def test_periods(text, period):
    result = d.sequence(text).period()
    assert result.expr == period and is_sound(result)


def test_every_region_and_the_stable_one():
    function = "z/(z - 1/3) + z/(z - 4)"
    every = d.inverse_z(function, roc="all")
    assert list(every.at(-1)) == [-sp.Rational(13, 4), -sp.Rational(1, 4), 0] and every.verify()
    assert d.inverse_z(function, roc="stable").expr == every.expr[1]


def test_a_transform_shades_its_region():
    figure = d.z_transform("2^(-|n|)", two_sided=True).figure()
    assert figure.region == (0.5, 2) and len(figure.poles) == 2


def test_a_delay_may_be_a_letter():
    transform = d.z_transform("n (u[n] - u[n-N])")
    assert transform.expr.subs({"N": 4, "z": 2}) == sum(sp.Rational(n, 2**n) for n in range(4))
    back = d.inverse_z(transform)
    assert [back.at(n).subs("N", 4) for n in range(6)] == [0, 1, 2, 3, 0, 0]
    pulses = d.convolve("u[n] - u[n-N]", "u[n] - u[n-M]")
    assert [pulses.at(n).subs({"N": 4, "M": 2}) for n in range(5)] == list(np.convolve([1] * 4, [1] * 2))
    assert all(each.verify() and each.render() for each in (transform, back, pulses))
    assert d.z_transform("u[n+N]").render()


@pytest.mark.parametrize(
    ("b", "a"), [([1, 3, 3, 1], [1]), ([1, 2], [1, -0.5]), ([1, 0, -1], [1, -0.5, 0.25])]
)
def test_the_group_delay_is_that_of_scipy(b, a):
    top, bottom = (" + ".join(f"({c}) z^-{n}" for n, c in enumerate(side)) for side in (b, a))
    delay = sp.S(d.TransferFunction(f"({top})/({bottom})").frequency_response().group_delay)
    assert float(delay.subs("omega", 0.7)) == pytest.approx(signal.group_delay((b, a), [0.7])[1][0])


def test_a_centred_average_answers_before_its_input():
    average = d.TransferFunction("(z + 1 + 1/z)/3")
    assert [3 * average.step_response().at(n) for n in range(-1, 3)] == [1, 2, 3, 3]
    assert average.step_response().verify() and average.steady_state("cos(pi k/2)").at(0) == sp.Rational(1, 3)


def test_a_filter_says_what_it_is():
    assert "FIR" in str(d.TransferFunction("(1 - z^-4)/(1 - z^-1)"))
    assert "IIR, with the region of convergence |z| > 0.5" in str(d.TransferFunction("1/(1 - 0.5z^-1)"))


@pytest.mark.parametrize(
    ("ask", "cause"),
    [
        (lambda: d.convolve("u[-n]", "u[n]"), "diverges"),
        (lambda: d.convolve([1], [1], circular=0), "positive whole"),
        (lambda: d.inverse_z("z/(z - 1)", roc="stable"), "holds a pole"),
        (lambda: d.inverse_z("1/(1 - z^-N)"), "numerator"),
        (lambda: d.inverse_z("ln(1 + 2/z)", roc="stable"), "ratio of polynomials"),
    ],
)
def test_refusals(ask, cause):
    with pytest.raises(d.DtsymError, match=cause):
        ask()


@pytest.mark.parametrize(
    ("formula", "region"),
    [
        ("delta(k+1) + 2 delta(k-1)", "0 < |z| < ∞"),
        ("delta(k+1) + 2 delta(k)", "|z| < ∞"),
        ("(1/2)^k step(k+2)", "1/2 < |z| < ∞"),
        ("delta(k+N) + delta(k-N)", "0 < |z| < ∞"),
        ("delta(k) + delta(k-1)", "|z| > 0"),
    ],
)
def test_terms_before_zero_keep_infinity_out_of_the_region(formula, region):
    result = d.z_transform(formula, two_sided=True)
    assert str(result).splitlines()[0].endswith(f",  {region}")
    assert d.check(result, str(result))
