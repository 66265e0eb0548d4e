"""Each ordinary way of typing a formula gives the value written beside it in SymPy."""

import string

import pytest
import sympy as sp

from dtsym.errors import InputError
from dtsym.parsing import Reader

a, b, c, j, k, n, r, s, t, w, x, z, K, T = sp.symbols("a b c j k n r s t w x z K T")
theta, lambda_1, omega_0, delta, Ts = sp.symbols("theta lambda_1 omega_0 delta Ts")
half, y, M = sp.S.Half, sp.Function("y"), sp.ImmutableMatrix


def step(index):
    return sp.Heaviside(index, 1)


def impulse(index):
    offset, rest = sp.S(index).as_coeff_Add()
    return sp.KroneckerDelta(rest, -offset)


def cases(table):
    return [(text, value) for value, *texts in table for text in texts]


FORMULAS = [
    (
        half,
        ".5",
        "5e-1",
        "½",
        "0.50",
        r"\frac12",
        r"$\dfrac{1}{2}$",
        "0{,}5",
        "50%",
        "１/２",
        "1 ÷ 2",
        "1/2.",
    ),
    (z**-2, "z^-2", "z**-2", "z^{-2}", "z⁻²", "z^(−2)", "1/z²", "X(z) = 𝑧^–2", "1/z/z"),
    (2 * a * b, "2ab", "2 a b", "2·a×b", "2\u00a0a*b", r"2\,a\cdot b", "(2)(a)(b)"),
    (-(2**k), "-2^k", "--−2ᵏ"),
    (a ** (b**c), "a^b^c"),
    (k / 2, "1/2 k", "(1/2)k", "½k", r"\frac12k"),
    (sp.exp(-a * T), "e^(-aT)", "e^{-aT}", "exp(-aT)", r"\mathrm{e}^{-a T}", "Exp[-a T]"),
    (sp.exp(sp.I * w * k), "e^(jwk)", "exp(i w k)", "exp(I*w*k)"),
    (sp.pi * k, "pik", "πk", r"\pi k", "Pi k", "np.pi*k"),
    (k * Ts, "kTs"),
    (1 / (s * (T * s + 1)), "1/(s(Ts+1))"),
    (sp.exp(-s * Ts), "exp(-s Ts)"),
    (lambda_1, "λ₁", r"\lambda_1", "lambda_1", r"\lambda_{1}"),
    (2 * sp.Symbol("a1"), "a1 + a_1"),
    (sp.Symbol("rate") * sp.Symbol("Kp"), "rate Kp"),
    (sp.Symbol("xhat"), r"\hat{x}", "x̂", "xhat"),
    (sp.Add(*sp.symbols("lambda beta gamma N S E")), "lambda + beta + gamma + N + S + E"),
    (k * half**k, "k0.5^k", "k(1/2)^k", "k 0.5^k, k ≥ 0"),
    (2**k / sp.factorial(k), "2^k/k!", "2^k/factorial(k)"),
    (sp.sqrt(2), "√2", "sqrt2", r"\sqrt{2}", "2^(1/2)", "Sqrt[2]"),
    (-2, "cbrt(-8)", r"\sqrt[3]{-8}"),
    (sp.log(2), "ln2", "ln 2", "log(2)", r"\ln 2"),
    (3, "log2(8)", r"\log_2 8", "log(8, 2)", "log10(1000)"),
    (sp.cos(2 * sp.pi * t), "cos 2πt", r"\cos 2\pi t", "cos(2 pi t)"),
    (sp.cos(x) ** 2, "cos^2(x)", "cos²x", "cos(x)^2", r"\cos^2 x"),
    (2 * r * sp.cos(theta) / z, r"2r\cos\theta z^{-1}", "2rcosθ z^-1"),
    (sp.cos(omega_0 * n), r"\cos \omega_0 n"),
    (sp.tan(x), "tanx"),
    (sp.Symbol("A") * sp.sin(w * k + theta), "Asin(wk+θ)"),
    (sp.pi / 6, "30°", r"30^\circ", "30 deg", "sin^-1(1/2)", "arcsin(0.5)"),
    (sp.Abs(z - sp.Abs(a)), "|z - |a||", r"\left|z - abs(a)\right|"),
    (sp.Mod(k, 2), "k mod 2", "mod(k, 2)", r"k \bmod 2"),
    (sp.floor(k / 2), "floor(k/2)", r"\lfloor k/2 \rfloor"),
    (sp.binomial(k, 2), "binomial(k, 2)", r"\binom{k}{2}"),
    (step(k - 1), "u[k-1]", "u(k - 1)", "step(k-1)", "Heaviside(k-1)", "u_{k-1}", "UnitStep[k-1]"),
    (step(3 - k), "u(3-k)"),
    (n * a**n * step(n), "n a^nu[n]", "a^n nu[n]", "a^n ramp(n)"),
    (impulse(k - 3), "δ(k-3)", "delta[k-3]", r"\delta_{k-3}", r"\delta_{k,3}", "kroneckerDelta(k, 3)"),
    (delta**k * impulse(k - 1), "δ^k δ(k-1)"),
    (delta * (1 - a), "δ(1-a)"),
    (z * (z + 1), "z(z+1)"),
    (k * (k - 1) / 2, "k(k-1)/2"),
    (a * (1 - a) ** k, "a(1-a)^k"),
    (K * (z + 1) / (z - 1), "K(z+1)/(z-1)"),
    (K * (1 - half**k), "K[1 - (0.5)^k]", r"K\left\{1 - 0.5^k\right\}"),
    (c * (-1) ** k, "c(-1)^k"),
    (sp.cos(w * (k - 1)), "cos(w(k-1))"),
    (y(k + 2), "y(k+2)", "y[k+2]", "y_{k+2}", "yₖ₊₂"),
    (3 * y(n - 1) / 4, "3/4y[n-1]"),
    (sp.oo, "oo", "inf", "∞", r"\infty"),
    (
        sp.Sum(j * a**j, (j, 0, k - 1)) + 1,
        "sum(j a^j, j, 0, k-1) + 1",
        "Sum(j*a**j, (j, 0, k-1)) + 1",
        r"\sum_{j=0}^{k-1} j a^j + 1",
        "Σ_{j=0}^{k-1} j a^j + 1",
    ),
    (sp.Product(j + 1, (j, 1, k)), "∏_{j=1}^k (j+1)", "prod(j+1, j, 1, k)"),
]
MATRICES = [
    (
        M([[1, -half], [half, 0]]),
        "[1 -0.5; 0.5 0]",
        "A = [1, -.5; .5, 0];",
        "[[1, -5e-1], [0.5, 0]]",
        "np.array([[1, -0.5], [0.5, 0]])",
        "[[ 1.  -0.5]\n [ 0.5  0. ]]",
        "{{1, -1/2}, {1/2, 0}}",
        "((1, -1/2), (1/2, 0))",
        "1\t-0.5\r\n0.5\t0\r\n",
        "1\t-0,5\n0,5\t0",
        "1 -0.5; 0.5 0",
        "A =\n\n   1.0e-01 *\n\n  10  -5\n   5   0\n",
        "[1 ...\n −½; ½ 0]",
        "1/2[2 -1; 1 0]",
        "[1 0.5; -0.5 0]'",
        "diag(1, 0) + [0 -1; 1 0]/2",
        "[0 2; -2 4]^-1",
        "[[1; 0.5] [-0.5; 0]]",
        r"\begin{bmatrix} 1 & -\frac12 \\[2ex] \frac{1}{2} & 0 \\ \end{bmatrix}",
        r"\left(\begin{array}{cc} 1 & -0.5 \\ 0.5 & 0 \end{array}\right)",
    ),
    (M([[1, -2]]), "[1 -2]", "[1, -2]", "[[1, -2]]", "1 -2", "(1, -2)"),
    (M([[-1]]), "[1 - 2]", "[1-2]", "-1"),
    (M([a * b, 2]), "{{a b}, {2}}", r"\begin{pmatrix} a b \\[1ex] 2 \end{pmatrix}", "[ab; 2]"),
    (M([2 * k * 3**k, k]), "[[2k 3^k], [k]]"),
    (M([[a, k + 1]]), "[a (k+1)]"),
    (M([[1, 2, 3, 4], [5, 6, 7, 8]]), "[[1 2\n  3 4]\n [5 6\n  7 8]]"),
    (M(3, 3, sp.symbols("a:i")), "[a b c; d e f; g h i]"),
    (M([[7, 10], [15, 22]]), "[1 2; 3 4]^2"),
    (M([[1, -a], [0, 1]]), "[1 a; 0 1]^-1"),
    (M([[half**k, impulse(k)]]), "0.5^k [1 0] + delta(k) [0 1]"),
]


@pytest.mark.parametrize(("text", "expected"), cases(FORMULAS))
def test_formula(text, expected):
    assert Reader().expression(text, "f") == expected


@pytest.mark.parametrize(("text", "expected"), cases(MATRICES))
def test_matrix(text, expected):
    assert Reader().matrix(text, "A") == expected


@pytest.mark.parametrize(
    "text",
    [
        "1/2k",
        "z/(z-1)(z-2)",
        "2^k3",
        "k2^k",
        "2^2k",
        "e^-aT",
        "cos πk/2",
        "ln 2 k",
        "acos(wk)",
        "2acos(w)",
        "sqrt2k",
        "C_12^k",
        "z2/(z-1)",
        "1(k-1) + 2(k-2)",
        "1(k+1)(k+2)",
    ],
)
def test_ambiguous_forms_name_both_readings(text):
    with pytest.raises(InputError, match=r"two ways; write .* or "):
        Reader().expression(text, "f")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is empty"),
        ("foo(k)", "not a known function"),
        ("1/(z - z)", "division by zero"),
        ("tan(pi/2)", "no finite value"),
        ("oo - oo", "no finite value"),
        ("NaN", "not a number"),
        ("0,5", "decimals with a point"),
        ("(0,5)^k", "decimals with a point"),
        ("1 000 k", "between two numbers"),
        ("C_10.5^k", "before this number"),
        ("2½", "mixed number"),
        ("k!!", "double factorial"),
        ("y(k+1) = 2y(k)", "found an equation"),
        ("0.5^k, k ≥ 3", "one formula"),
        ("__import__('os')", "not part of the notation"),
        ("(1]", r"expected \)"),
        ("[1 2; 3]", "row 2 has 1"),
        ("[0,5 1; 0 0,5]", "not by both"),
        ("[1,,2]", "empty entry"),
        ("[1 2] + 1", "cannot add"),
        ("[1 2][1 2]", "cannot multiply"),
        ("[1 2; 2 4]^-1", "no inverse"),
        ("[inf]", "finite entries"),
    ],
)
def test_refusals_name_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        Reader().matrix(text, "A")


def test_the_caret_stands_under_the_fault():
    with pytest.raises(InputError) as raised:
        Reader().equations("y(0) = 1\ny(k+1) = 2 + * y(k)", "equation")
    assert str(raised.value).split("\n") == [
        "equation, line 2: expected a number, a name or a bracket but found *",
        "    y(k+1) = 2 + * y(k)",
        "                 ^",
    ]


def test_declared_names_override_the_defaults():
    reader = Reader()
    assert reader.expression("j u(j)", "f", indices=["j"], sequences=["u"]) == j * sp.Function("u")(j)
    assert "step" not in reader.notation.settled
    assert reader.expression("K/(Ts+1)", "G", indices=["s"]) == K / (T * s + 1)
    assert Reader(["e", "x0"]).expression("e x_0", "f") == sp.Symbol("e") * sp.Symbol("x0")


def test_the_reader_remembers_how_it_was_typed():
    reader = Reader()
    reader.expression("x[n] = 0.250^n u[n] + 1.5e-3", "f")
    assert (reader.label, reader.notation.brackets, reader.notation.decimals) == ("x", "square", True)
    assert (reader.notation.step, reader.notation.index, reader.remarks) == ("u", "n", [])
    assert reader.decimals_typed == [(sp.Rational(1, 4), 3), (sp.Rational(3, 2000), 4)]


def test_a_symbolic_matrix_power_stays_unevaluated():
    assert Reader().value("[1 2; 3 4]^k", "f") == sp.MatPow(M([[1, 2], [3, 4]]), k)


def test_relations_and_symbols():
    assert Reader().relation("1/2 < |z| ≤ 2", "roc") == ((half, sp.Abs(z), 2), ("<", "<="))
    assert Reader().relation(sp.Abs(z) > a, "roc") == ((sp.Abs(z), a), (">",))
    assert [Reader().symbol(name, "index") for name in ("j", "λ₁")] == [j, lambda_1]
    with pytest.raises(InputError, match="one name"):
        Reader().symbol("k+1", "index")


def test_multiples_of_matrices_add_up_as_in_sympy():
    a, k = sp.symbols("a k")
    A, B = sp.ImmutableMatrix([[1, 0], [a + 1, -2]]), sp.ImmutableMatrix([[a, 0], [2**k, 4]])
    read = Reader().matrix("2^k*[1, 0; a + 1, -2] + [a, 0; 2^k, 4]/2 - 3*[1, 0; a + 1, -2]", "A")
    assert read == 2**k * A + B / 2 - 3 * A


@pytest.mark.parametrize("indices", [[], ["j"], ["n"]])
def test_short_arguments_are_read_just_as_the_long_way_reads_them(indices):
    def outcome(method, text, **roles):
        reader = Reader(["a"])
        value = getattr(reader, method)(text, "index", **roles)
        return value, reader.notation, reader.typed, reader.remarks, reader._names

    for text in ("k", "n", "k-1", "n+2", "n-9"):
        assert outcome("value", text, indices=indices) == outcome("value", f"{text} ", indices=indices)
    for letter in string.ascii_letters:
        assert outcome("symbol", letter) == outcome("symbol", f"{letter} ")
