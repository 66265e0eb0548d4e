"""Problems of each kind in a sheet's keys, for the page, the help and the tests. The plainest is first."""

from collections.abc import Mapping
from typing import NamedTuple


class Example(NamedTuple):
    title: str
    keys: Mapping[str, str | int | bool]


def _of(title: str, **keys: str | int | bool) -> Example:
    return Example(title, keys)


_A, _B, _C = "[0 1; -1/6 5/6]", "[0; 1]", "[1 0]"
_INTEGRATORS, _THRUST = "[1 1; 0 1]", "[1/2; 1]"
_SECOND_ORDER = "(z + 1)/(z^2 - 0.9z + 0.2)"

EXAMPLES: dict[str, tuple[Example, ...]] = {
    "power": (
        _of("Distinct eigenvalues", A="[4 -2; 1 1]"),
        _of("A repeated eigenvalue", A="[3 1; -1 1]"),
        _of("A complex pair", A="[1 -0.5; 0.5 0.5]"),
    ),
    "jordan": (
        _of("A Jordan block", A="[3 1; -1 1]"),
        _of("Real form", A="[1 -2; 1 3]", real=True),
    ),
    "sum": (
        _of("Squares", term="j^2", index="j", lower="1", upper="n"),
        _of("With a parameter", term="j a^(j-1)", index="j", lower="0", upper="k"),
        _of("An infinite series", term="j (1/3)^j", index="j", lower="0", upper="oo"),
    ),
    "solve": (
        _of("Second order", equation="y(k+2) - 5y(k+1) + 6y(k) = 2", initial="y(0) = 2, y(1) = 6"),
        _of("Fibonacci", equation="a_n = a_(n-1) + a_(n-2)", initial="a_0 = 0, a_1 = 1"),
        _of("A loan", equation="x(k+1) = 1.015 x(k) - 50", initial="x(0) = 1000", first="<= 0"),
        _of(
            "By z-transform",
            equation="y[n] - 0.5y[n-1] = x[n]",
            initial="y[-1] = 2",
            input="x[n] = 0.25^n",
            method="z",
        ),
    ),
    "iterate": (_of("The logistic map", equation="x(k+1) = 2x(k)(1 - x(k))", initial="x(0) = 1/4", count=5),),
    "gf": (
        _of("A formula", sequence="n 2^n"),
        _of("A recurrence", sequence="a_n = a_(n-1) + 2a_(n-2)", initial="a_0 = 1, a_1 = 4"),
    ),
    "coefficients": (_of("Two poles", function="x/(1 - 5x + 6x^2)"),),
    "recurrence": (_of("The towers of Hanoi", terms="0, 1, 3, 7, 15, 31"),),
    "ztrans": (
        _of("A damped ramp", sequence="k 0.5^k"),
        _of("A sinusoid", sequence="cos(pi k/3)"),
        _of("Two-sided", sequence="0.5^n u[n] - 2^n u[-n-1]", two_sided=True),
    ),
    "iztrans": (
        _of("Simple poles", transform="z/((z - 1)(z - 0.5))"),
        _of("A double pole", transform="z(z + 1)/(z - 2)^2"),
        _of("In a ring", transform="z/((z - 1/2)(z - 2))", roc="1/2 < |z| < 2"),
    ),
    "initial-value": (_of("A ratio", transform="(3z^2 + z)/(z^2 - z + 1/2)"),),
    "final-value": (_of("A step response", transform="z/((z - 1)(z - 1/2))"),),
    "convolve": (
        _of("Two exponentials", f="(1/2)^k", g="(1/3)^k"),
        _of("Two lists", f="[1, 2, 3]", g="[1, 1]"),
        _of("Circular", f="[1, 2, 3, 4]", g="[1, 0, 1]", circular=4),
    ),
    "sequence": (
        _of("A running sum", sequence="k 2^k", running_sum=True),
        _of("Energy", sequence="0.5^n u[n]", energy=True),
    ),
    "dtft": (_of("An exponential", sequence="0.5^n u[n]"), _of("A pulse", sequence="u[n] - u[n-5]")),
    "idtft": (_of("A raised cosine", spectrum="cos(omega)^2"),),
    "dft": (_of("Four points", sequence="[1, 2, 3, 4]"), _of("Padded", sequence="[1, 1]", N="4")),
    "idft": (_of("Four points", transform="[2, 1-j, 0, 1+j]"),),
    "response": (
        _of("A step response", system=_SECOND_ORDER, step=True),
        _of("An impulse response", system="y[n] - 0.5y[n-1] = x[n] + x[n-1]", impulse=True),
        _of("From a state", A=_A, B=_B, C=_C, input="1", x0="[1; 0]"),
    ),
    "transition": (
        _of("Discrete", A=_A),
        _of("Continuous", A="[0 1; -2 -3]", continuous=True),
    ),
    "tf": (
        _of("From an equation", system="y(k+2) - y(k+1) + 0.25y(k) = u(k+1) + u(k)"),
        _of("From matrices", A=_A, B=_B, C=_C),
    ),
    "equation": (_of("Second order", system=_SECOND_ORDER),),
    "dc-gain": (_of("Second order", system=_SECOND_ORDER),),
    "frequency": (
        _of("A low-pass filter", system="1/(1 - 0.5z^-1)"),
        _of("At one frequency", system="z/(z - 1/2)", omega="pi/2"),
    ),
    "steady": (_of("A sinusoid", system="z/(z - 1/2)", input="cos(pi k/2)"),),
    "stability": (
        _of("A cubic", system="z^3 - 1.2z^2 + 0.07z + 0.3"),
        _of("A range of gains", system="1/((z - 1)(z - 1/2))", gain="K", feedback="1"),
    ),
    "poles": (_of("A complex pair", system="z/(z^2 - z + 0.5)"),),
    "zeros": (_of("A moving average", system="1 + z^-1 + z^-2 + z^-3"),),
    "ss": (
        _of("Controllable form", system=_SECOND_ORDER),
        _of("Modal form", system=_SECOND_ORDER, form="modal"),
    ),
    "controllability": (_of("Two states", A=_A, B=_B),),
    "observability": (_of("Two states", A=_A, C=_C),),
    "diagram": (_of("Second order", system=_SECOND_ORDER),),
    "sample": (_of("A decay", signal="t exp(-2t)", period="T"),),
    "interpolate": (_of("Straight lines", samples="[0, 2, 1, 3]", method="linear"),),
    "c2d": (
        _of("Zero-order hold", system="1/(s + 1)", period="T"),
        _of("Tustin's rule", system="2/(s + 2)", period="0.1", method="tustin"),
        _of("A double integrator", A="[0 1; 0 0]", B="[0; 1]", period="T"),
    ),
    "place": (
        _of("State feedback", A=_INTEGRATORS, B=_THRUST, poles="0.5 ± 0.5i"),
        _of("Deadbeat", A=_INTEGRATORS, B=_THRUST, poles="deadbeat"),
    ),
    "observer": (_of("Deadbeat", A=_INTEGRATORS, C=_C, poles="deadbeat"),),
    "closed-loop": (_of("A step response", A=_INTEGRATORS, B=_THRUST, C=_C, poles="1/2, 1/4", step=True),),
    "lyapunov": (_of("Two states", A="[1/2 1; 0 0]"),),
    "gramian": (_of("Two states", A="[1/2 1; 0 0]", B=_B),),
    "steer": (_of("To rest", A=_INTEGRATORS, B=_THRUST, x0="[1; 0]"),),
    "error": (_of("Following a ramp", system="0.5/(z - 1)", reference="ramp"),),
    "margins": (_of("A delayed integrator", system="0.5/(z(z - 1))"),),
    "locus": (_of("Two poles and a zero", system="(z + 0.5)/((z - 1)(z - 0.5))"),),
    "state": (_of("Two measurements", A=_A, C=_C, outputs="[5, 7]"),),
    "lstsq": (_of("A line through three points", A="[1 0; 1 1; 1 2]", b="[1; 2; 2]"),),
}
