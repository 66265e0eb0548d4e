"""Independent routes to the expected values, in plain SymPy."""

from functools import cache

import sympy as sp

import dtsym
from dtsym.parsing import Reader

z, k = sp.symbols("z k")


@cache
def read(text):
    return Reader().expression(text, "a test value")


def divided(function, count):
    """The first coefficients of a proper rational function in powers of 1/z."""
    top, bottom = (sp.Poly(side, z) for side in sp.fraction(sp.cancel(sp.together(function))))
    quotient = sp.div(top * z ** (count - 1), bottom)[0]
    return [quotient.coeff_monomial(z ** (count - 1 - n)) for n in range(count)]


def terms(formula, indices, index=k):
    return [formula.subs(index, n).doit() for n in indices]


def close(first, second, tolerance=1e-20):
    pairs = zip(first, second, strict=True)
    return all(abs(sp.N(a - b, 30, maxn=60)) <= tolerance * (1 + abs(sp.N(b))) for a, b in pairs)


def renders(result):
    """Whether the derivation can be written, and the printed answer reads back."""
    assert all(result.render(kind) for kind in ("text", "latex"))
    return dtsym.check(result, str(result)).status == "correct"
