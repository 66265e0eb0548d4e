import pytest
import sympy as sp

import dtsym

k, z = sp.symbols("k z")


def test_a_moving_sum_is_a_pulse():
    h = dtsym.TransferFunction("(1 - z^-1000)/(1 - z^-1)").impulse_response()
    assert h.expr == 1 - sp.Heaviside(k - 1000, 1)
    assert h.verify()


def test_an_echo_keeps_its_own_time():
    h = dtsym.TransferFunction("(1 + z^-1000)/(1 - 0.5z^-1)").impulse_response()
    half = sp.S.Half
    assert [h.expr.subs(k, n) for n in (0, 999, 1001)] == [1, half**999, half**1001 + half]
    assert not h.expr.has(sp.KroneckerDelta)
    assert "z^(-1000)" in str(h.steps)


def test_a_delay_does_not_change_stability():
    stability = dtsym.TransferFunction("z^-1000/(z - 1/2)").stability()
    assert stability.verdict == "asymptotically stable"
    assert stability.verify()


@pytest.mark.parametrize("signal", ["cos(w k)", "exp(-a k)"])
@pytest.mark.parametrize("pulse", ["{0} (step(k) - step(k-80))", "{0} - {0} step(k-80)"])
def test_a_long_pulse_converges_wherever_z_is_not_zero(signal, pulse):
    assert dtsym.z_transform(pulse.format(signal)).roc == (abs(z) > 0)


def test_a_long_pulse_has_a_sum_and_an_end():
    total = dtsym.summation("cos(j) - cos(j) step(j-20)", "j", 0, "oo").expr
    assert abs(sp.N(total - sum(sp.cos(j) for j in range(20)))) < 1e-12
    assert dtsym.sequence("cos(k) (1 - step(k-20))").first_index("==", 0) == 20


def test_a_comb_verifies():
    assert dtsym.inverse_z("1/(1 - 0.5z^-8)").verify()


def test_roots_whose_product_is_a_number_bring_no_condition():
    y = dtsym.solve("y(k+2) = a y(k+1) + y(k) + step(k-30)", [1, 0])
    assert [str(condition) for condition in y.conditions] == ["Ne(a, 0)"]
