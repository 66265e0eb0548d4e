"""What is asked for holds in each exercise. The roots are found by SymPy, from the text of the sheet."""

import re
from collections import Counter

import pytest
import sympy as sp
from sympy.polys.matrices import DomainMatrix

import dtsym
from dtsym.app.exercises.drawing import exercises, solution_of
from dtsym.app.exercises.likeness import another_like
from dtsym.app.exercises.wishes import OFFERS, shapes
from dtsym.parsing import Reader

z = sp.Symbol("z")
TERMS = 14


def factors(polynomial):
    return Counter({sp.Poly(f, z).monic().as_expr(): int(n) for f, n in sp.factor_list(polynomial, z)[1]})


def recurrence_of(terms):
    """The factors of the least recurrence that the terms obey, from the kernel of a Hankel matrix."""
    half = len(terms) // 2
    hankel = sp.Matrix(half, half, lambda i, j: terms[i + j])
    reduced, pivots = DomainMatrix.from_Matrix(hankel).convert_to(sp.QQ).rref()
    order, rows = len(pivots), reduced.to_Matrix()
    return factors(z**order - sum(rows[n, order] * z**n for n in range(order)))


def terms_of(formula, read=True):
    formula = Reader().expression(formula.split("=")[-1], "a formula") if read else formula
    return [
        sp.expand(formula.xreplace(dict.fromkeys(formula.free_symbols, sp.Integer(k)))) for k in range(TERMS)
    ]


def kind_of_roots(roots):
    facts = {
        "complex": sum(bool(sp.degree(f, z) == 2 and sp.discriminant(f, z) < 0) for f in roots),
        "repeated": sum(count > 1 for count in roots.values()),
        "zero": z in roots,
    }
    assert sum(sp.degree(f, z) != 1 for f in roots) == facts["complex"], "a real root is irrational"
    return "+".join(name for name, count in facts.items() for _ in range(count)) or "distinct"


def kind_of_forcing(driven):
    if not driven:
        return "none"
    ((factor, count),) = driven.items()
    if factor == z - 1:
        return "constant" if count == 1 else "polynomial"
    assert count == 1
    return "geometric" if sp.degree(factor, z) == 1 else "sinusoid"


def matrix_roots(text):
    A = sp.Matrix(Reader().matrix(text, "A"))
    powers = sp.Matrix([list(A**n) for n in range(A.rows)])
    assert powers.rank() == A.rows, "a repeated eigenvalue needs a chain"
    assert A.rows == 1 or not (A.is_upper or A.is_lower)
    return factors(A.charpoly(z).as_expr())


def equation_roots(keys, result):
    ((left, right),) = result.problem.equations
    unknown, k = sp.Function(result.problem.unknowns[0]), result.index
    whole = sp.expand(left - right)
    shifts = {term: term.args[0] - k for term in whole.atoms(unknown)}
    lowest = min(0, *shifts.values())
    polynomial = sum(whole.coeff(term) * z ** (shift - lowest) for term, shift in shifts.items())
    rest = whole.subs(dict.fromkeys(shifts, 0))
    forcing = terms_of(keys["input"]) if "input" in keys else terms_of(rest, read=False)
    return factors(polynomial), recurrence_of(forcing)


def denominator_roots(text, letter):
    function = Reader().expression(text.split("=")[-1], "a function")
    function = function.subs(sp.Symbol(letter), z if letter == "z" else 1 / z)
    return (
        factors(sp.denom(sp.cancel(sp.together(function))))
        if function.is_polynomial(z) is not True
        else factors(function)
    )


def poles_of(text):
    """Those of the z-transform: δ(k) is in the recurrence, but is no pole."""
    return recurrence_of(terms_of(text)) - Counter([z])


def assert_holds(keys, shape):
    result, driven, kind = solution_of(keys), Counter(), shape.kind
    assert all(len(number.replace(".", "")) <= 3 for number in re.findall(r"\d[\d.]*", str(result)))
    if shape.roots == "finite":
        assert max(keys[name].count(",") for name in "fg") == shape.order
        return
    if "A" in keys:
        roots, driven = matrix_roots(keys["A"]), recurrence_of(terms_of(keys.get("input", "0")))
    elif kind == "solve":
        roots, driven = equation_roots(keys, result)
    elif kind == "convolve":
        roots = poles_of(keys["f"]) + poles_of(keys["g"])
        if "-1" in keys["g"].replace("(-1", "") or re.search(r"[kn]-[23]", keys["g"]):
            roots -= Counter({z: 3})  # a delay
    elif kind in ("ztrans", "sum"):
        roots = poles_of(keys.get("sequence") or keys["term"].replace("j", "k"))
    elif kind == "coefficients":
        roots = denominator_roots(keys["function"], "x")
    else:
        roots = denominator_roots(keys.get("transform") or keys["system"], "z")
    assert sum(sp.degree(f, z) for f in roots.elements()) == shape.order
    assert (kind_of_roots(roots), kind_of_forcing(driven)) == (shape.roots, shape.forcing)
    assert bool(roots & driven) == shape.resonance
    if kind in ("solve", "response"):
        output = result.output if kind == "response" else result
        terms = [sp.expand(output.at(k)) for k in range(TERMS)]
        assert recurrence_of([sum(t) if t.is_Matrix else t for t in terms]) == roots + driven, (
            "a mode is lost"
        )


ALL_ROOTS = "distinct, repeated, complex, zero"
CASES = [
    *(
        (kind, {"roots": ", ".join(offer.roots), "order": 3})
        for kind, offer in OFFERS.items()
        if kind != "jordan"
    ),
    ("jordan", {"roots": "repeated"}),
    *((kind, {"roots": "repeated", "notation": "dsp"}) for kind in ("ztrans", "convolve", "stability")),
    *((kind, {"roots": "complex", "notation": "control"}) for kind in ("power", "iztrans")),
    ("power", {"order": 4, "roots": "repeated, complex"}),
    ("stability", {"order": 4, "roots": ALL_ROOTS}),
    ("stability", {"gain": True, "roots": ALL_ROOTS}),
    ("iztrans", {"roots": "zero", "notation": "dsp"}),
    ("solve", {"roots": "distinct, zero", "forcing": "polynomial, sinusoid", "notation": "maths"}),
    ("solve", {"order": 1, "forcing": "none, constant, geometric", "notation": "dsp"}),
    *(
        (kind, {"resonance": True, "notation": notation, **wishes})
        for kind, notation in (("solve", "dsp"), ("response", "control"))
        for wishes in ({"forcing": "constant, polynomial, geometric, sinusoid"}, {"roots": "repeated"})
    ),
]


@pytest.mark.parametrize(("kind", "wishes"), CASES, ids=str)
def test_each_exercise_has_the_shape_that_was_asked_for(kind, wishes):
    wanted = shapes(kind, wishes)
    for keys, shape in zip(exercises(kind, len(wanted), 7, wishes), wanted, strict=True):
        assert_holds(keys, shape)


def test_thirty_matrices_differ_by_more_than_signs_and_order():
    def disguises(A):
        swap, flip = sp.Matrix([[0, 1], [1, 0]]), sp.diag(1, -1)
        changes = (sp.eye(2), swap, flip, swap * flip)
        return frozenset(tuple(s * P * M * P.T) for M in (A, A.T) for P in changes for s in (1, -1))

    drawn = exercises("power", 30, 3, {"roots": "repeated"})
    assert len({disguises(Reader().matrix(keys["A"], "A")) for keys in drawn}) == 30


def test_thirty_solutions_are_not_multiples_of_each_other():
    def direction(keys):
        result = solution_of(keys)
        terms = [result.at(k) for k in range(4)]
        return tuple(term / next(filter(None, terms)) for term in terms)

    assert len({direction(keys) for keys in exercises("solve", 30, 3)}) == 30


def test_the_eigenvectors_of_a_matrix_have_a_whole_inverse():
    for keys in exercises("power", 4, 1, {"order": 3}):
        form = dtsym.jordan_form(keys["A"])
        assert abs(form.T.det()) == 1
        assert all(entry.is_Integer and abs(entry) <= 2 for entry in (*form.T, *form.T.inv()))


def test_a_sheet_on_stability_has_every_verdict():
    verdicts = Counter(solution_of(keys).verdict for keys in exercises("stability", 12, 2))
    assert min(verdicts[each] for each in ("asymptotically stable", "marginally stable", "unstable")) >= 2


@pytest.mark.parametrize(
    ("keys", "wishes"),
    [
        ({"kind": "power", "A": "[1 -0.5; 0.5 0]"}, {"roots": "repeated"}),
        ({"kind": "power", "A": "[0 1 0; -1 0 0; 0 0 2]"}, {"roots": "complex", "order": 3}),
        ({"kind": "solve", "equation": "a_n = 5a_{n-1} - 6a_{n-2} + 2^n"}, {"resonance": True}),
        ({"kind": "solve", "equation": "y(k+1) = a y(k) + k"}, {"order": 1, "forcing": "polynomial"}),
        ({"kind": "solve", "equation": "y(k+1) = k y(k)", "initial": ""}, {}),
        ({"kind": "solve", "equation": "y(k+1) = = 3"}, {}),
        ({"kind": "response", "system": "1/(z^2 - z + 1/2)", "step": True}, {"roots": "complex"}),
        ({"kind": "response", "A": "[1 1; 0 0]", "x0": "[1; 2]"}, {"roots": "zero", "forcing": "none"}),
        ({"kind": "iztrans", "transform": "z/(z-2)^5"}, {"roots": "repeated", "order": 4}),
        ({"kind": "convolve", "f": "[1, 2, 3]", "g": "[1, 1]", "circular": 3}, {"roots": "finite"}),
        ({"kind": "ztrans", "sequence": "0.5^k cos(pi k/3)"}, {"roots": "complex"}),
        ({"kind": "stability", "system": "z^2 + Kz + 0.5"}, {"gain": True}),
    ],
    ids=str,
)
def test_another_problem_has_the_shape_of_the_first(keys, wishes):
    assert_holds(another_like(keys, 5), *shapes(keys["kind"], wishes))


def test_another_problem_keeps_the_course_and_the_method_but_not_the_numbers():
    (first,) = exercises("solve", 1, 4, {"notation": "dsp", "forcing": "geometric"})
    fresh = another_like({key: first[key] for key in first if key != "notation"} | {"method": "z"}, 4)
    assert (fresh["notation"], fresh["method"], fresh["equation"][:4]) == ("dsp", "z", "y[n]")
    assert {key: fresh[key] for key in first} != first
    assert another_like({"kind": "dft", "sequence": "[1, 2]"}, 4) is None
