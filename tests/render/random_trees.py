"""Seeded random formulas, and their values worked out without the printers."""

import sympy as sp

from dtsym.notation import nodes
from dtsym.notation.nodes import BigOperator, Call, Cases, Choice, Group, Sample, Transform

k = sp.Symbol("k")
_PARAMETERS = sp.symbols("a b T p m u n r theta omega lambda_1 alpha")
_ODD_NAMES = sp.symbols("W M Phi xhat Abar rate x_max C12")


def _leaf(rng, names):
    x, y = rng.choice(names), rng.choice(names)
    number = sp.Rational(rng.choice([-1, 1]) * rng.randint(1, 30), rng.choice([1, 1, 1, 2, 3, 4, 10]))
    return rng.choice(
        [
            lambda: number,
            lambda: rng.choice([-1, 1, 2]),
            lambda: x,
            lambda: k,
            lambda: number * x * y * k,
            lambda: number * x**2 / y + k,
            lambda: number**k,
            lambda: (1 + sp.sqrt(5)) * number,
            lambda: number * sp.exp(-x * k),
            lambda: sp.cos(sp.pi * k / 5) * number * x,
            lambda: sp.sqrt(x + 2) * sp.log(2) / (y + 1),
            lambda: number + sp.I * x,
            lambda: 2 ** (1 - k) * sp.factorial(k) * sp.Abs(number + x),
        ]
    )()


def scalar(rng, depth, names=_PARAMETERS, widest=3):
    """A formula that has a value."""
    if depth == 0 or rng.random() < 0.15:
        return _leaf(rng, names)

    def part():
        return scalar(rng, depth - 1, names, widest)

    return rng.choice(
        [
            lambda: nodes.plus(*(part() for _ in range(rng.randint(2, widest)))),
            lambda: nodes.plus(*(part() for _ in range(rng.randint(2, widest)))),
            lambda: nodes.times(*(part() for _ in range(rng.randint(2, 3)))),
            lambda: nodes.times(part(), part()),
            lambda: nodes.over(part(), part()),
            lambda: nodes.minus(part()),
            lambda: nodes.power(part(), rng.choice([2, 3, -1, k, k - 1])),
            lambda: Group(part()),
            lambda: Call(rng.choice(["cos", "sin"]), (_leaf(rng, names),)),
        ]
    )()


def value(tree):
    match tree:
        case nodes.Terms(parts):
            return sp.Add(*map(value, parts))
        case nodes.Factors(parts):
            return sp.Mul(*map(value, parts))
        case nodes.Quotient(top, bottom):
            return value(top) / value(bottom)
        case nodes.Power(base, exponent):
            return value(base) ** value(exponent)
        case Group(inside):
            return value(inside)
        case Call(name, (argument,)):
            return getattr(sp, name)(value(argument))
    return sp.Integer(tree) if isinstance(tree, int) else tree


def formula(rng):
    """Anything that might be displayed, often far wider than a line."""

    def part(depth=None):
        return scalar(
            rng, rng.randint(0, 3) if depth is None else depth, _PARAMETERS + _ODD_NAMES, rng.choice([3, 7])
        )

    def matrix():
        rows, columns = rng.choice([(2, 1), (2, 2), (3, 3), (1, 12), (4, 4)])
        depth = rng.choice([0, 1, 2] if rows * columns < 5 else [0])
        return nodes.grid([part(depth) for _ in range(columns)] for _ in range(rows))

    def side():
        return rng.choice(
            [
                *[part] * 4,
                matrix,
                lambda: nodes.plus(nodes.times(part(1), matrix()), matrix()),
                lambda: Choice((matrix(), part())),
                lambda: BigOperator(
                    rng.choice(["sum", "product", "integral", "limit"]), part(), k, 0, part(0)
                ),
                lambda: Transform("Z", part(), inverse=True),
                lambda: Cases(((part(), nodes.relation(k, "<", 3)), (part(), nodes.Words("otherwise")))),
                lambda: Call(rng.choice(["sqrt", "exp", "abs", "det", "H"]), (part(),)),
                lambda: nodes.power(2, part(2)),
                lambda: Sample("y", part(1)),
                lambda: rng.getrandbits(rng.choice([100, 900])),
            ]
        )()

    def statement():
        left = rng.choice([Sample("y", k), nodes.power(sp.Symbol("A"), k), side()])
        return nodes.equals(left, *(side() for _ in range(rng.choice([1, 1, 2, 3]))))

    return rng.choice(
        [
            side,
            statement,
            lambda: nodes.listing(statement(), nodes.relation(k, "≥", 0)),
            lambda: nodes.listing(*(nodes.equals(part(0), part(1)) for _ in range(rng.randint(2, 7)))),
            lambda: nodes.relation(statement(), "⇒", statement()),
        ]
    )()
