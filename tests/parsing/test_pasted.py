"""Code and LaTeX as they are pasted from other tools."""

import random
import re

import pytest
import sympy as sp

from dtsym.errors import InputError
from dtsym.parsing import Reader, function_called, unpacked
from dtsym.parsing.pasted import spellings, unpacking

a, k, n, s, z, N, mu, nu, tau = sp.symbols("a k n s z N mu nu tau")
y, half, M = sp.Function("y"), sp.S.Half, sp.ImmutableMatrix


@pytest.mark.parametrize(
    "text",
    [
        "RSolve[{y[n+1] == y[n]/2, y[0] == 3}, y[n], n] // Simplify",
        "In[1]:= RSolve[y[n+1] == y[n]/2 && y[0] == 3, y, n]",
        "(y[n] /. RSolve[{y[n+1] == y[n]/2, y[0] == 3}, y[n], n])[[1]]",
        "maxima('load(\"solve_rec\")')\nmaxima('solve_rec(y[n+1]=y[n]/2, y[n], y[0]=3)')",
        "rsolve(Eq(y(n+1), y(n)/2), y(n), {0: 3})",
        r"[tex]y{\left(n + 1 \right)} = \frac{y{\left(n \right)}}{2}, y{\left(0 \right)} = 3[/tex]",
        "solve_rec(y[n+1]=y[n]/2, y[n], y[0]=3);",
        "rsolve({y(n+1)=y(n)/2, y(0)=3}, y(n));",
        "sm.rsolve(sm.Eq(y(n+1), sm.Rational(1, 2)*y(n)), y(n), [3])",
        "from sympy import *\nn = symbols('n')\ny = Function('y')\neq = Eq(y(n+1), S(1)/2*y(n))  # decay\n"
        "sol = rsolve(eq, y(n), init={y(0): 3})\nprint(sol)",
        "syms y(n)\neqn = y(n+1) == y(n)/2;\ny(0) == 3",
        r"\boxed{y_{n+1} = y_n/2} \tag{4}, y_0 = 3",
        "y(n+1) = y(n)/2     (4)\ny(0) = 3     (5)",
        r"\begin{align} y_{n+1} &= y_n/2 \label{eq:a} \\ y_0 &= 3 \end{align}",
        "Subscript[y, n+1] == Subscript[y, n]/2, Subscript[y, 0] == 3",
        "y(n+1) = \frac{1}{2} \times y(n), y(0) = 3",
    ],
)
def test_one_recurrence_from_every_tool(text):
    assert Reader().equations(text, "equation") == [(y(n + 1), y(n) / 2), (y(0), 3)]


def test_names_of_equations_and_boundary_values():
    for name in ("eq", "f"):
        assert Reader().equations(f"{name} = y(n+1) - y(n)", "e") == [(y(n + 1) - y(n), 0)]
    assert Reader().equations("a = y(n+1) - y(n)", "e") == [(a, y(n + 1) - y(n))]
    assert Reader().equations("var(n+1) = var(n)", "e")[0].right == sp.Function("var")(n)
    assert Reader().equations("{y(0): 2, y(1): a}", "e") == [(y(0), 2), (y(1), a)]
    assert Reader().equations("y_n = y_{n-1}, y_N = 0", "e")[1] == (y(N), 0)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"\[Mu]^n Log[2, n]", mu**n * sp.log(n, 2)),
        (r"2\delta{n}", 2 * sp.KroneckerDelta(n, 0)),
        (r"\left\{\begin{aligned} a & ; n \ge 0 \\ 0 & ; n < 0 \end{aligned}\right.", a * sp.Heaviside(n, 1)),
        ("%e^n + %pi", sp.exp(n) + sp.pi),
        ("m.Rational(1, 2)*m.cos(n)", sp.cos(n) / 2),
        ("syms z\na = 1/2;\nF = z/(z - a);", z / (z - half)),
        ("z +\n  1", z + 1),
        ("z + ...\n  1", z + 1),
        ("u[n] -\nu[n-4]", sp.Heaviside(n, 1) - sp.Heaviside(n - 4, 1)),
        ("2\tau + \nu", 2 * tau + nu),
        ("\\left(\alpha\right)^k", sp.Symbol("alpha") ** k),
        ("\begin{bmatrix} a & k \\ n & z \\end{bmatrix}", M([[a, k], [n, z]])),
        ("matrix(QQ, [[1, 2], [3, 4]])", M([[1, 2], [3, 4]])),
        ("matrix([1, 2], [3, 4])", M([[1, 2], [3, 4]])),
        ("Matrix(2, 2, [1, 2, 3, 4])", M([[1, 2], [3, 4]])),
        ("np.matrix('1 2; 3 4')", M([[1, 2], [3, 4]])),
    ],
)
def test_values(text, expected):
    assert Reader().value(text, "f") == expected


@pytest.mark.parametrize(
    ("text", "expected", "period"),
    [
        ("sys = tf([1 -4], [2 0 1], 0.1);", (z - 4) / (2 * z**2 + 1), "0.1"),
        (
            ">> num = [1 -4]; den = conv([1 1], [1 0]);\n>> tf(num, den, -1) % note",
            (z - 4) / (z**2 + z),
            True,
        ),
        ("ct.tf([1], [1, a - 1], dt=True)", 1 / (z + a - 1), True),
        ("zpk([], [0.5i -0.5i], 2, 1)", 2 / (z**2 + half**2), "1"),
        ("filt([1 2], [1 0 -0.5])", (z**2 + 2 * z) / (z**2 - half), True),
        ("tf(1, [1 2], 1, 'Variable', 'z^-1')", z / (z + 2), "1"),
        ("Ts = 2; z = tf('z', Ts); H = z/(z - 1)", z / (z - 1), "2"),
    ],
)
def test_transfer_functions(text, expected, period):
    formula, dt = unpacked("TransferFunction", num=text, dt=True)
    assert sp.simplify(Reader().expression(formula, "H") - expected) == 0
    assert dt == period


def test_continuous_systems_and_state_spaces():
    plant, period, method = unpacked(
        "discretize", plant="c2d(tf(1, [1 1]), 0.5, 'tustin')", T=None, method=None
    )
    assert (Reader().expression(plant, "G"), period, method) == (1 / (s + 1), "0.5", "tustin")
    assert function_called("ss(1, 2, 3, 4)") == "ContinuousStateSpace"
    assert function_called("tf(k)") is None
    pasted = "A = [1 2; 3 4];\nsys = ss(A, [1; 0], [1 0], 0, 2)"
    matrices = dict.fromkeys("BCD")
    assert unpacked("StateSpace", A=pasted, **matrices, dt=True) == (
        "[1 2; 3 4]",
        "[1; 0]",
        "[1 0]",
        "0",
        "2",
    )


@pytest.mark.parametrize(
    ("text", "region", "index"),
    [
        ("InverseZTransform[w/(w-3), w, n]", None, "n"),
        ("InverseZTransform[z/(z-3), z, n, Assumptions -> Abs[z] < 3]", "Abs[z] < 3", "n"),
        ("syms z k\nF = z/(z-3);\niztrans(F, z, k)", None, "k"),
        (r"\mathcal{Z}^{-1}\left\{\frac{z}{z-3}\right\}", None, None),
        ("X(z) = z/(z - 3), |z| < 3", "|z| < 3", None),
        (r"\frac{z}{z-3} \quad \text{ROC: } 1 < |z| < 3", "1 < |z| < 3", None),
        ("z/(z - 3) (|z| > 3)", "|z| > 3", None),
        ("z/(z - 3), anticausal", "anticausal", None),
    ],
)
def test_inverse_transforms(text, region, index):
    formula, *others = unpacked("inverse_z", F=text, roc=None, index=None)
    assert (Reader().expression(formula, "F"), *others) == (z / (z - 3), region, index)


@pytest.mark.parametrize(
    ("text", "exponent"),
    [
        ("[1 2; 3 4]^k", k),
        ("MatrixPower[{{1, 2}, {3, 4}}, n]", n),
        ("A = [1 2; 3 4]; A^10", 10),
        ("[1 3; 2 4]^T", None),
    ],
)
def test_a_matrix_with_its_exponent(text, exponent):
    assert Reader().raised_matrix(text, "A") == (M([[1, 2], [3, 4]]), exponent)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("ZTransform[n, n, z]", "dtsym.z_transform"),
        ("RSolve[y[n+1] == y[n], y[n], n]", "dtsym.solve"),
        ("RSolve[y[n+1] == y[n], y[k], k]", r"asks for y\(k\)"),
        ("tf(1, [1 2])", "no sampling period"),
        ("tf(1, [1 2], 1, 'InputDelay', 2)", "InputDelay"),
        ("ZTransform[n, n, w]", "put z for w"),
        ("iztrans(z/(w-1), w, n)", "rename z"),
        ("a = 3; iztrans(z/(z-1))", "a = 3 has no part"),
        ("iztrans(z/(z-1), z, n)", "index is given twice"),
        ("2\nu z", "lost its backslash"),
    ],
)
def test_every_argument_is_used_or_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        unpacked("inverse_z", F=text, roc=None, index="k")


def test_a_plain_text_is_passed_on_just_as_the_long_way_leaves_it(monkeypatch):
    names = [*unpacking.CALL_NAMES, *unpacking._SIGNS_OF_CODE, *spellings._BUILDERS]
    pieces = [*names, *"akz2.^*/=()[],;%Z \n" * 12, "   (1)", *["cos", "exp", "step", "delta", "pi"] * 4]
    rng = random.Random(19)
    texts = ["".join(rng.choices(pieces, k=rng.randint(1, 6))) for _ in range(4000)]
    plain = [text for text in texts if unpacking._PLAIN.fullmatch(text)]
    assert len(plain) > 500 and not any(map(unpacking._PLAIN.fullmatch, names))
    monkeypatch.setattr(unpacking, "_PLAIN", re.compile("(?!)"))
    assert [unpacking.pasted(text, "x") for text in plain] == plain
