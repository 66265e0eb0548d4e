"""Seeded problems of the signals and recurrences courses, against NumPy, SciPy and direct sums."""

from random import Random

import numpy as np
import pytest
import sympy as sp
from scipy import signal

import dtsym as d

N = np.arange(-150, 151)
NEAR = np.arange(-4, 5)
CIRCLE = np.exp(2j * np.pi * np.arange(512) / 512)
seeded = pytest.mark.parametrize("seed", range(2))


def terms(result, indices=NEAR):
    return [complex(result.at(int(n))) for n in indices]


def contour(function, radius):
    z = radius * CIRCLE
    return pytest.approx([np.mean(function(z) * z**n) for n in NEAR], abs=1e-7)


def is_sound(result):
    return result.verify() and result.render() and d.check(result, str(result))


@seeded
def test_a_sinc_is_shifted_reversed_and_parted(seed):
    random = Random(seed)
    a, delay, places = (random.randint(1, 4) for _ in range(3))
    given = d.sequence(text := f"sin({a} pi (n-{delay})/5)/(pi (n-{delay}))")

    def x(n):
        return a / 5 * np.sinc(a / 5 * (n - delay))

    for result, true in [
        (given.shift(places), x(NEAR + places)),
        (given.reversed(), x(-NEAR)),
        (given.even_part(), (x(NEAR) + x(-NEAR)) / 2),
        (odd := given.odd_part(), (x(NEAR) - x(-NEAR)) / 2),
    ]:
        assert terms(result) == pytest.approx(true)
    far = np.arange(-50_000, 50_001)
    assert float(odd.energy().expr) == pytest.approx(np.sum((x(far) - x(-far)) ** 2) / 4, abs=1e-4)
    assert is_sound(odd) and d.check(odd, text).status == "incorrect"


@pytest.mark.parametrize(("seed", "unit"), [(0, 0), (1, 1j), (2, 1j)])
def test_a_frequency_response_and_its_group_delay(seed, unit):
    random = Random(seed)
    b, a = ([c, *(random.randint(1, 3) + unit * random.randint(-2, 2) for _ in "12")] for c in (1, 8))
    top, bottom = (
        " + ".join(f"({int(c.real)} + ({int(c.imag)}) j) z^-{n}" for n, c in enumerate(side))
        for side in (b, a)
    )
    system = d.TransferFunction(f"({top})/({bottom})")
    curve = system.frequency_response()
    for result, omega in ((curve, -0.7), (system.frequency_response("pi/3"), np.pi / 3)):
        (true,) = signal.freqz(b, a, [omega])[1]
        found = [complex(each.subs("omega", omega)) for each in (result.expr, result.magnitude, result.phase)]
        assert found == pytest.approx([true, abs(true), np.angle(true)]) and is_sound(result)
    assert float(curve.group_delay.subs("omega", 0.7)) == pytest.approx(
        signal.group_delay((b, a), [0.7])[1][0]
    )
    assert min(curve.figure().frequencies) == pytest.approx(-np.pi if unit else 0)


def test_a_zero_in_polar_form_keeps_its_angle():
    result = d.TransferFunction("1 - r e^(j theta) z^-1").frequency_response()
    assert "√(1 + r^2 - 2r cos(ω - θ))" in str(result)
    answers = (f"|H| = sqrt(1 + r^2 - 2r cos(w {sign} theta))" for sign in "-+")
    assert [d.check(result, each).status for each in answers] == ["correct", "incorrect"]


@seeded
def test_each_region_and_a_stable_equation_against_the_contour_integral(seed):
    random = Random(seed)
    p, q = random.choice([0.5, -0.25]), random.choice([2, -3])
    text = f"z/((z - ({p}))(z - ({q})))"

    def function(z):
        return z / (z - p) / (z - q)

    every = d.inverse_z(text, "all")
    for at, radius in enumerate((0.15, 1, 4)):
        assert [complex(every.at(int(n))[at]) for n in NEAR] == contour(function, radius)
    assert terms(d.inverse_z(text, "absolutely summable")) == contour(function, 1)
    system = d.TransferFunction.from_equation(f"y[n+1] - ({p + q}) y[n] + ({p * q}) y[n-1] = x[n], stable")
    assert terms(system.impulse_response()) == contour(function, 1)


@seeded
def test_a_filter_that_looks_ahead(seed):
    taps = Random(seed).sample(range(1, 6), 3)
    system = d.TransferFunction.from_equation("y[n] = {} x[n+1] + {} x[n] + {} x[n-1]".format(*taps))
    true = np.convolve(0.5 ** abs(N), taps, "same")[146:155]
    assert terms(system.response("(1/2)^|n|")) == pytest.approx(true)


@pytest.mark.parametrize(
    ("text", "function"),
    [
        ("log(1 - 2z), |z| < 1/2", lambda z: np.log(1 - 2 * z)),
        ("exp(z)/z + z/(z - 2), left-sided", lambda z: np.exp(z) / z + z / (z - 2)),
    ],
)
def test_a_series_inside_a_circle(text, function):
    result = d.inverse_z(text)
    assert terms(result) == contour(function, 0.4) and is_sound(result)
    assert [complex(result.expr.subs(result.index, n)) for n in NEAR] == contour(function, 0.4)


@seeded
def test_a_period_is_the_first_repeat(seed):
    a, b, c, e = Random(seed).sample(range(1, 9), 4)
    n = np.arange(300)
    x = np.cos(a * np.pi * n / b) + 2 * np.sin(c * np.pi * n / e)
    first = next(size for size in range(1, 150) if np.allclose(x[size:], x[:-size]))
    assert d.sequence(f"cos({a} pi n/{b}) + 2 sin({c} pi n/{e})").period().expr == first


@seeded
def test_a_length_that_is_a_letter(seed):
    random = Random(seed)
    size, a = random.randint(3, 7), random.choice([2, -3])
    x, text = (N + a) * ((N >= 0) & (size > N)), f"(n + ({a}))(u[n] - u[n-N])"
    values = {"N": size, "z": 1.1, "omega": 0.7}
    for result, true in [
        (d.z_transform(text), np.sum(x * 1.1**-N)),
        (d.dtft(text), np.sum(x * np.exp(-0.7j * N))),
        (d.dtft("1 - |n|/N for |n| <= N, 0 otherwise"), np.maximum(1 - abs(N) / size, 0) @ np.cos(0.7 * N)),
        (d.sequence(text).energy(), np.sum(x**2)),
    ]:
        assert complex(result.expr.subs(values)) == pytest.approx(true)
    output, bins = d.convolve(text, "(1/2)^n u[n]"), d.dft(f"n + ({a})", "N")
    true = np.convolve(x, 0.5 ** abs(N) * (N >= 0), "same")[150:160]
    assert [complex(output.at(n).subs(values)) for n in range(10)] == pytest.approx(true)
    true = np.fft.fft(np.arange(size) + a)
    assert [complex(bins.at(k).subs(values)) for k in range(size)] == pytest.approx(true)


@seeded
def test_a_limit_and_a_halving_against_iteration(seed):
    random = Random(seed)
    a, b, parts = random.randint(-4, 4), random.randint(1, 9), random.randint(1, 5)
    late = signal.lfilter([1], [1, -a / 10, -0.2], np.full(200, b))[-1]
    assert float(d.solve(f"y(k) = ({a}/10) y(k-1) + y(k-2)/5 + {b}", "rest").limit().expr) == pytest.approx(
        late
    )
    cost = b
    for m in range(1, 7):
        cost = parts * cost + 2**m
    assert d.solve(f"T(n) = {parts} T(n/2) + n", f"T(1) = {b}").at(64) == cost


@pytest.mark.parametrize(
    ("ask", "shown"),
    [
        (lambda: d.dtft("{1, 2, ↑3, 2, 1}"), "= 3 + 4 cos(ω) + 2 cos(2ω)"),
        (lambda: d.dft("{1, ↑2, 3}", 4), "is taken for 0 ≤ n ≤ 3"),
        (lambda: d.inverse_dft("X[k] = 3 for k = 0, 1 for 1 <= k <= 9", 10), "= 1/5 + δ[n]"),
        (lambda: d.dtft("1 - |n|/M for |n| <= M, 0 otherwise"), "sin(ωM/2)^2/(M sin(ω/2)^2)"),
    ],
)
def test_textbook_forms(ask, shown):
    assert shown in str(ask())


def test_a_spectrum_may_state_its_period():
    assert d.inverse_dtft("e^(-jw/2) for -pi <= w <= pi").at(0) == 2 / sp.pi


def test_the_stability_command_heeds_a_region_after_an_equation(command):
    assert "BIBO stable. It is not causal" in str(command("stability", "y[n] - 2y[n-1] = x[n], anticausal"))


def test_an_unknown_word_for_a_region_is_not_read_as_letters():
    with pytest.raises(d.InputError, match="roc must be"):
        d.inverse_z("z/(z - 2), not stable")


def test_an_even_sinc_leaves_no_trace_in_the_odd_part():
    assert d.sequence("sin(n)/n + δ[n-1]").odd_part().at(1) == sp.S.Half


def test_the_transform_of_a_solution_with_varying_coefficients_is_posed_from_its_equation():
    result = d.z_transform(d.solve("(n+1) y(n+1) = y(n)", [1]))
    assert result.expr == sp.exp(1 / sp.Symbol("z")) and "Solve" in result.render()
