"""Solutions such as the solvers build, written out so that the renderers can be tested alone."""

import sympy as sp

from dtsym.notation.nodes import (
    BigOperator,
    Choice,
    Group,
    Sample,
    Transform,
    call,
    column,
    equals,
    grid,
    listing,
    minus,
    over,
    plus,
    power,
    relation,
    times,
)
from dtsym.notation.style import Style
from dtsym.steps import Solution, Table, say, step

k, n, j, z, a, b, A, T, J = sp.symbols("k n j z a b A T J")
lam = sp.Symbol("lambda")
half = sp.Rational(1, 2)
FROM_ZERO = relation(k, "≥", 0)


def y(index):
    return Sample("y", index)


def u(index):
    return Sample("u", index)


RAMP_ANSWER = plus(times(4, power(-half, k)), Sample("delta", k), times(2, Sample("delta", k - 1)), 2 * k, -3)
C1, C2, C3, lam1, lam2, lam3 = sp.symbols("C1 C2 C3 lambda_1 lambda_2 lambda_3")
RAMP = Solution(
    problem=(
        say("Solve the difference equation"),
        equals(plus(times(2, y(k + 3)), y(k + 2)), plus(times(7, u(k + 1)), minus(u(k)))),
        say("with {} and {}.", equals(u(k), k), listing(equals(y(0), 2), equals(y(1), -1), equals(y(2), 2))),
    ),
    steps=(
        step(
            "The forcing function",
            say("Substitute the input into the right-hand side."),
            equals(plus(times(7, u(k + 1)), minus(u(k))), plus(times(7, k + 1), -k), 6 * k + 7),
            detail=True,
        ),
        step(
            "The characteristic equation",
            say("Trying {} in the homogeneous equation gives", equals(y(k), lam**k)),
            equals(2 * lam**3 + lam**2, times(lam**2, 2 * lam + 1), 0),
            say("so the roots are {}.", listing(equals(lam1, -half), equals(lam2, lam3, 0))),
            step(
                "The zero roots",
                say("A double root at zero contributes two impulses."),
                equals(
                    Sample("y_h", k),
                    plus(
                        times(C1, power(-half, k)),
                        times(C2, Sample("delta", k)),
                        times(C3, Sample("delta", k - 1)),
                    ),
                ),
            ),
        ),
        step(
            "The transform",
            equals(
                call("Y", z),
                Transform("Z", y(k)),
                plus(over(4 * z, z + half), 1, 2 / z, over(2 * z, (z - 1) ** 2), over(-3 * z, z - 1)),
            ),
        ),
    ),
    answer=(listing(equals(y(k), RAMP_ANSWER), FROM_ZERO),),
    check=(
        say("The formula agrees with direct iteration."),
        Table((k, 0, 1, 2, 3, 4), ((y(k), 2, -1, 2, 5 * half, sp.Rational(21, 4)),)),
    ),
)

DEFECTIVE_MATRIX = sp.Matrix([[1, -half], [half, 0]])
DEFECTIVE_POWER = times(power(half, k), sp.Matrix([[k + 1, -k], [k, 1 - k]]))
DEFECTIVE_STATE = column(
    [plus(12, times(-1, 4 * k + 10, power(half, k))), plus(4, times(-1, 4 * k + 6, power(half, k)))]
)
_T, _J = sp.Matrix([[half, 1], [half, 0]]), sp.Matrix([[half, 1], [0, half]])
_JK = grid([[power(half, k), times(k, power(half, k - 1))], [0, power(half, k)]])
DEFECTIVE = Solution(
    problem=(say("Find the state for {} and a unit step.", equals(A, DEFECTIVE_MATRIX)),),
    steps=(
        step("The Jordan form", listing(equals(T, _T), equals(J, _J), equals(power(T, -1), _T.inv()))),
        step(
            "The power",
            equals(
                power(A, k), times(T, power(J, k), power(T, -1)), times(_T, _JK, _T.inv()), DEFECTIVE_POWER
            ),
        ),
        step(
            "The sum",
            equals(
                BigOperator("sum", times(j, power(half, j - 1)), j, 0, k - 1),
                over(
                    plus(1, times(-k, power(half, k - 1)), times(k - 1, power(half, k))),
                    power(Group(plus(1, -half)), 2),
                ),
                plus(4, times(-4, k + 1, power(half, k))),
            ),
        ),
    ),
    answer=(listing(equals(Sample("x", k), DEFECTIVE_STATE), FROM_ZERO),),
    style=Style(decimals=True),
)

_MODES = [
    power(2, k),
    times(k, power(2, k)),
    times(power(sp.sqrt(2), k), sp.cos(sp.pi * k / 4)),
    times(power(sp.sqrt(2), k), sp.sin(sp.pi * k / 4)),
]
_WEIGHTS = [
    sp.Matrix(4, 4, lambda r, c, m=m: sp.Rational((3 * r + 5 * c + m * r * c) % 7 - 3, 2)) for m in range(4)
]
WIDE_MATRIX = grid(
    [
        plus(*(times(weight[r, c], mode) for weight, mode in zip(_WEIGHTS, _MODES, strict=True)))
        for c in range(4)
    ]
    for r in range(4)
)
MODE_SUM = plus(*map(times, _MODES, _WEIGHTS))
_LONG = plus(*(times(sp.Rational((-1) ** m * (m + 2), 7), k**m, power(m + 2, k)) for m in range(12)))
WIDE = Solution(
    problem=(say("Some wide formulas."),),
    steps=(
        step("Entry by entry", listing(equals(power(A, k), WIDE_MATRIX), FROM_ZERO)),
        step("A long bracket", equals(y(k), times(power(a, k), _LONG), plus(_LONG, 1))),
        step("A long fraction", equals(call("H", z), over(sp.expand((3 * z + a) ** 11), (z - 1) ** 3))),
        step(
            "Two long halves",
            equals(call("H", z), over(sp.expand((3 * z + a) ** 9), sp.expand((z - 2 * b) ** 10))),
        ),
        step("A large number", equals(Sample("F", 1000), sp.fibonacci(1000))),
    ),
    answer=(listing(equals(power(A, k), Choice((WIDE_MATRIX, MODE_SUM))), FROM_ZERO),),
    check=(Table((k, *range(24)), ((y(k), *(3**m for m in range(24))),)),),
)
