"""Margins and root loci with parameters, against numbers wherever their conditions hold."""

import random

import control
import numpy as np
import pytest
import sympy as sp

from dtsym import InputError, TransferFunction, UnsupportedError, check, discretize

K, T, z = sp.symbols("K T z")


def admitted(result, count=4):
    """Seeded values of the parameters that meet the conditions."""
    draws, symbols = random.Random(1), sorted(result.problem.parameters(), key=str)
    points = ({s: sp.Rational(round(10 ** draws.uniform(1.5, 4)), 1009) for s in symbols} for _ in range(200))
    found = (point for point in points if all(c.xreplace(point) for c in result.conditions))
    return [next(found) for _ in range(count)]


def coefficients(system, point):
    sides = sp.fraction(sp.together(system.expr.xreplace(point).evalf(30)))
    return [np.array(sp.Poly(side, z).all_coeffs(), dtype=float) for side in sides]


def built(loop):
    return discretize(*loop) if isinstance(loop, tuple) else TransferFunction(loop)


@pytest.mark.parametrize(
    "loop",
    [
        "K/(z(z - 0.5))",
        "b/(z - a)",
        "K(z + 0.5)/((z - 1)(z - 0.4))",
        ("K/(s + 1)", "T"),
        ("1/(s(s + 1))", "T"),
    ],
)
def test_margins_hold_wherever_their_conditions_do(loop):
    system = built(loop)
    margins = system.margins()
    for point in admitted(margins):
        peer = control.tf(*coefficients(system, point), True)
        values = margins.gain, margins.phase, margins.phase_crossover, margins.gain_crossover
        gain, phase, first, second = (float(each.xreplace(point)) for each in values)
        assert peer(np.exp(1j * first)) == pytest.approx(-1 / gain)
        assert peer(np.exp(1j * second)) == pytest.approx(-np.exp(1j * phase))
        assert max(abs(control.feedback(0.99 * gain * peer).poles())) < 1


@pytest.mark.parametrize(
    "loop", ["1/((z - 1)(z - a))", "(z + b)/((z - 1)(z - a))", "(1 - e^-T)z/((z - 1)(z - e^-T))"]
)
def test_a_locus_holds_wherever_its_conditions_do(loop):
    system = built(loop)
    locus = system.root_locus()
    for point in admitted(locus):
        top, bottom = coefficients(system, point)
        for place, gain in sp.Tuple(*locus.breakaways).xreplace(point):
            assert np.allclose(np.roots(np.polyadd(bottom, float(gain) * top)), float(place), atol=1e-5)
        for gain, angle in sp.Tuple(*locus.crossings).xreplace(point):
            assert abs(np.polyval(np.polyadd(bottom, float(gain) * top), np.exp(1j * float(angle)))) < 1e-8
    assert locus.breakaways
    assert locus.crossings


def test_the_sampled_integrator():
    margins = discretize("1/s", "T").margins()
    assert (margins.gain, margins.phase) == (2 / T, sp.acos(T / 2))
    assert "0 < T < 2" in margins.render()
    assert margins.verify()
    assert check(margins, str(margins))
    assert check(margins, "GM = 1/T, PM = acos(T/2)").status == "incorrect"
    assert margins.subs(T=1).phase == sp.pi / 3


def test_a_typed_gain_is_that_of_the_locus():
    assert TransferFunction("K/(z(z - 1))").root_locus().breakaways == [(sp.S.Half, sp.Rational(1, 4))]
    with pytest.raises(InputError, match="factor of the whole loop"):
        TransferFunction("1/(z - K)").root_locus()


def test_a_higher_order_needs_numbers():
    with pytest.raises(UnsupportedError, match="up to order 2"):
        TransferFunction("K/(z^2 (z - 1))").margins()
