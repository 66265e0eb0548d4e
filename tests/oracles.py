"""Expected values by plain iteration, and ways to compare a closed form with them using SymPy alone."""

import sympy as sp
from hypothesis import strategies as st

k = sp.Symbol("k")
Q = sp.Rational


def read(text):
    """SymPy's own reading of a test's formula."""
    names = {"delta": lambda n: sp.KroneckerDelta(n, 0), "step": lambda n: sp.Heaviside(n, 1)}
    value = sp.sympify(text, {**names, "N": sp.Symbol("N")}, rational=True)
    return sp.Matrix(value) if isinstance(value, list) else value


def with_numeric_roots(expr):
    expr = expr.replace(
        lambda e: isinstance(e, sp.RootSum), lambda e: sp.Add(*map(e.fun, e.poly.nroots(60, maxsteps=500)))
    )
    return expr.xreplace({root: root.eval_approx(60) for root in expr.atoms(sp.CRootOf)})


def is_close(got, want):
    pairs = zip(got, want, strict=True) if hasattr(want, "__len__") else [(got, want)]
    gaps = [(sp.N(a - b, 40, maxn=80), sp.N(b)) for a, b in pairs]
    return all(gap.is_finite and abs(gap) < 1e-25 * (1 + abs(size)) for gap, size in gaps)


def assert_terms(result, expected, start=0, **values):
    """Both `.expr` and `.at` give the expected terms, once the parameters have these values."""
    values = {sp.Symbol(name): read(str(value)) for name, value in values.items()}
    assert not result.expr.has(sp.Float)
    formula = with_numeric_roots(result.expr.xreplace(values))
    for n, want in enumerate(expected, start):
        assert is_close(formula.xreplace({result.index: sp.Integer(n)}), want), f"expr at {n}"
        assert is_close(result.at(n).xreplace(values), want), f"at({n})"


def unrolled(first, rule, start=0, count=8):
    """`rule(y, n)` gives term n from the earlier terms y."""
    y = dict(enumerate(map(sp.sympify, first), start))
    for n in range(start + len(first), start + len(first) + count):
        y[n] = sp.expand(rule(y, n))
    return list(y.values())


def states(A, B, u, x0, count=8):
    return unrolled([x0], lambda x, n: A * x[n - 1] + B * u.subs(k, n - 1), count=count)


small_rationals = st.builds(Q, st.integers(-4, 4), st.integers(1, 3))

_x = sp.Symbol("x")
_IRREDUCIBLE = [_x**2 + 1, _x**2 - _x - 1, _x**2 - _x + Q(1, 2), _x**2 + _x + 3, _x**3 - _x - 1, _x**3 - 2]
factors = st.one_of(small_rationals.map(lambda root: _x - root), st.just(_x), st.sampled_from(_IRREDUCIBLE))


@st.composite
def elementary_divisors(draw, most=5):
    """Polynomials f^m, one for each Jordan block, of total degree at most `most`."""
    pool = draw(st.lists(factors, min_size=1, max_size=2))
    blocks = draw(st.lists(st.tuples(st.sampled_from(pool), st.integers(1, 3)), min_size=1, max_size=3))
    kept, room = [], most
    for factor, length in blocks:
        if length := min(length, room // sp.degree(factor)):
            kept.append(sp.Poly(factor**length, _x))
            room -= kept[-1].degree()
    return kept


@st.composite
def matrices(draw, most=5):
    """A matrix with a random Jordan structure, hidden by row and column operations."""
    A = sp.diag(*map(sp.Matrix.companion, draw(elementary_divisors(most))))
    places = st.integers(0, A.rows - 1)
    for i, j, factor in draw(st.lists(st.tuples(places, places, st.integers(-2, 2)), max_size=6)):
        if i != j:
            A[i, :] += factor * A[j, :]
            A[:, j] -= factor * A[:, i]
    return A


signals = st.sampled_from(
    [
        *("1", "k", "k**2 - 1", "(1/2)**k", "(-1)**k", "k*2**k", "cos(pi*k/2)", "k*sin(pi*k/2)", "sin(k/2)"),
        *("sin(pi*k/4)/sqrt(2)**k", "exp(-k/2)", "delta(k)", "3*delta(k - 2)", "step(k - 3)"),
        *("step(k - 1) - step(k - 4)", "k*step(k - 2)*(-1)**k"),
    ]
).map(read)
