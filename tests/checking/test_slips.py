"""Wrong answers that circulate in lecture notes."""

import pytest

import dtsym
from tests.checking.kinds import KINDS, held, smoother, third

SYMBOLIC = "y(k+2) - a1 y(k+1) - a0 y(k) = b2 u(k+2) + b1 u(k+1)"

SLIPS = {
    "the transition matrix at 0": (
        lambda: smoother().transition(),
        "[2^-k, 2*2^-k; 0, 0] for k ≥ 0",
        "right except at k = 0",
    ),
    "a free part without the second state": (
        lambda: smoother().response(None, None),
        "x1(0) (1/2)^k + sum((1/2)^(k-1-j) u(j), j, 0, k-1)",
        "x_2(0) are missing",
    ),
    "cofactors for the adjugate": (
        lambda: third().transfer_function(),
        # The last row of the adjugate is [0.41z, 0.41 - 1.21z, z²].
        "1 + 0.01 (7*0.41z - 73(0.41 - 1.21z) + 170z^2)/(z^3 - 1.8z^2 + 1.21z - 0.41)",
        "must be transposed",
    ),
    "signs in a denominator": (
        lambda: dtsym.TransferFunction.from_equation(SYMBOLIC),
        "(b2 z^2 + b1 z)/(z^2 + a1 z + a0)",
        "signs in the denominator",
    ),
    "a Jordan block on the circle": (KINDS["unstable"], "marginally stable", "Jordan blocks have size 1"),
    "a free response run backwards": (lambda: held().response(x0="[1; 1]").state, "[1; 2^t]", "e^(At)"),
    "factors in the wrong order": (
        lambda: dtsym.TimeVaryingStateSpace("[[1, k], [0, 2]]").transition(),
        "[1, 2^k - k - 1; 0, 2^k]",
        "wrong order",
    ),
    "an inexact least-squares solution": (
        lambda: dtsym.least_squares("[1 0; 1 1; 1 0; 1 1]", "[1; -1; 1; -1]"),
        "[0.99; -1.99]",
        "can be met exactly",
    ),
}


@pytest.mark.parametrize("slip", SLIPS)
def test_the_slip_is_caught_with_a_hint(slip):
    result, answer, hint = SLIPS[slip]
    verdict = dtsym.check(result(), answer)
    assert verdict.status == "incorrect"
    assert hint in verdict.hint
