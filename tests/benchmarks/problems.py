"""Seeded benchmark problems as text, each with its true values by iteration or long division."""

import random
from dataclasses import dataclass

import sympy as sp

from tests.oracles import Q, k, read, states, unrolled

x, z, a, b, j = sp.symbols("x z a b j")
PARAMETERS = {a: Q(2, 7), b: Q(-5, 7)}  # Sevenths, which no root is.
Z_POINT = 50
TERMS = 10


@dataclass(frozen=True)
class Problem:
    """`values` are the terms from k = 0, or the one value at z = Z_POINT, with PARAMETERS put in."""

    kind: str
    family: str
    arguments: tuple[str, ...]
    values: list


def _root(rng):
    return Q(rng.choice([-4, -3, -2, -1, 1, 2, 3, 4]), rng.choice([1, 1, 2, 3, 5]))


def _linear(rng, count):
    return sp.prod(x - _root(rng) for _ in range(count))


def _irreducible(rng, degree, sign=None):
    while True:
        polynomial = x**degree + sum(
            Q(rng.randint(-3, 3), rng.choice([1, 1, 2])) * x**n for n in range(degree)
        )
        if sp.Poly(polynomial).is_irreducible and sign in (None, sp.sign(sp.discriminant(polynomial))):
            return polynomial


# The characteristic polynomials, by the kind of roots that they have.
FAMILIES = {
    "distinct": lambda rng: _linear(rng, rng.randint(2, 4)),
    "repeated": lambda rng: _linear(rng, 1) ** rng.randint(2, 3) * _linear(rng, 1),
    "zero": lambda rng: x ** rng.randint(1, 2) * _linear(rng, 2),
    "surd": lambda rng: _irreducible(rng, 2, 1) * _linear(rng, 1),
    "complex": lambda rng: _irreducible(rng, 2, -1) * _linear(rng, 1),
    "repeated complex": lambda rng: _irreducible(rng, 2, -1) ** 2,
    "cubic": lambda rng: _irreducible(rng, 3),
    "quintic": lambda rng: _irreducible(rng, 5),
    "symbolic": lambda rng: (x - a) * (x - b) * _linear(rng, 1),
    "order 8": lambda rng: _irreducible(rng, 2, 1) * _irreducible(rng, 2, -1) * _linear(rng, 4),
}


def _signal(rng):
    ratio = _root(rng)
    return rng.choice(
        [
            *("1", "k", "k**2", f"({ratio})**k", f"k*({ratio})**k", "cos(pi*k/3)", "k*cos(pi*k/2)"),
            *(f"({ratio})**k*sin(pi*k/4)", "sin(k/2)", "exp(-k/2)", "step(k-3)", "delta(k-2)"),
        ]
    )


def _matrix(rng, polynomial):
    A = sp.Matrix.companion(sp.Poly(polynomial, x))
    for _ in range(2 * A.rows):
        (row, column), factor = rng.sample(range(A.rows), 2), rng.choice([-1, 1])
        A[row, :] += factor * A[column, :]
        A[:, column] -= factor * A[:, row]
    return A.expand()


def _column(rng, size):
    return sp.Matrix([rng.choice([-2, -1, 1, 2]) for _ in range(size)])


def _power(rng, polynomial):
    A = _matrix(rng, polynomial)
    return (str(A.tolist()),), [A.subs(PARAMETERS) ** n for n in range(TERMS)]


def _equation(rng, polynomial):
    coefficients, forcing = sp.Poly(polynomial, x).all_coeffs()[::-1], _signal(rng)
    order = len(coefficients) - 1
    first = [rng.randint(-3, 3) for _ in range(order)]
    left = " + ".join(f"({c})*y(k+{shift})" for shift, c in enumerate(coefficients) if c)

    def rule(y, n):
        earlier = sum(c.subs(PARAMETERS) * y[n - order + s] for s, c in enumerate(coefficients[:-1]))
        return read(forcing).subs(k, n - order) - earlier

    initial = ", ".join(f"y({n})={value}" for n, value in enumerate(first))
    return (f"{left} = {forcing}", initial), unrolled(first, rule, count=TERMS)


def _inverse(rng, polynomial):
    bottom = sp.Poly(polynomial.subs(x, z), z)
    top = [rng.choice([-2, -1, 1, 2, 3]) for _ in range(rng.randint(1, min(bottom.degree(), 4) + 1))]
    padded, divisor = [0] * (bottom.degree() + 1 - len(top)) + top + [0] * TERMS, bottom.all_coeffs()
    terms = []
    for n in range(TERMS):
        terms.append(
            padded[n] - sum(c.subs(PARAMETERS) * h for c, h in zip(divisor[1:], terms[::-1], strict=False))
        )
    return (f"({sp.Poly(top, z).as_expr()})/({bottom.as_expr()})",), terms


def _response(rng, polynomial):
    A, u = _matrix(rng, polynomial), _signal(rng)
    B, x0 = _column(rng, A.rows), _column(rng, A.rows)
    arguments = str(A.tolist()), str(B.tolist()), u, str(x0.tolist())
    return arguments, states(A.subs(PARAMETERS), B, read(u), x0, count=TERMS)


def _transform(rng, _):
    text = f"{_signal(rng)} + ({_root(rng)})*({_signal(rng)})*({rng.choice(['k', 'a**k', 'cos(pi*k/3)'])})"
    formula = read(text).subs(PARAMETERS)
    return (text,), [sum(sp.N(formula.subs(k, n) / Z_POINT**n, 50) for n in range(45))]


def _sum(rng, _):
    weight = rng.choice(["j", "a**j", "j*a**(j-1)", f"({_root(rng)})**(k-1-j)"])
    text = f"({_signal(rng).replace('k', 'j')})*({weight})"
    term = read(text).subs(PARAMETERS)
    return (text,), [sum((term.subs({k: n, j: m}) for m in range(n)), sp.S.Zero) for n in range(TERMS)]


KINDS = {
    "A^k": _power,
    "equations": _equation,
    "inverse z": _inverse,
    "responses": _response,
    "z": _transform,
    "sums": _sum,
}


def problems(seed=2026):
    """Twenty of each kind: two for each family of roots, where the kind has roots."""
    rng = random.Random(seed)
    return [
        Problem(kind, family, *make(rng, polynomial(rng)))
        for kind, make in KINDS.items()
        for family, polynomial in FAMILIES.items()
        for _ in range(2)
    ]
