"""Each kind of problem from text to a SymPy expression, by dtsym and by its peer."""

import sympy as sp

import dtsym
from tests.oracles import read

RESULTS = {
    "A^k": dtsym.matrix_power,
    "equations": dtsym.solve,
    "inverse z": dtsym.inverse_z,
    "responses": lambda A, B, u, x0: dtsym.StateSpace(A, B).response(u, x0).state,
    "z": dtsym.z_transform,
    "sums": lambda term: dtsym.summation(term, "j", 0, "k-1"),
}
DTSYM = {kind: lambda *texts, solve=solve: solve(*texts).expr for kind, solve in RESULTS.items()}

# The peers do better when they know what an index is.
k, j = sp.symbols("k j", integer=True, nonnegative=True)


def _read(text):
    return read(text).xreplace({sp.Symbol("k"): k, sp.Symbol("j"): j})


def _rsolve(equation, initial):
    left, right = map(_read, equation.split("="))
    values = dict(map(_read, condition.split("=")) for condition in initial.split(","))
    return sp.rsolve(left - right, sp.Function("y")(k), values)


def _response(*texts):
    A, B, u, x0 = map(_read, texts)
    power = A**k
    summand = power.subs(k, k - 1 - j) * B * u.subs(k, j)
    return power * x0 + summand.applyfunc(lambda entry: sp.summation(entry, (j, 0, k - 1)))


def _lcapy_inverse(F):
    import lcapy

    return lcapy.zexpr(F).IZT(causal=True).sympy


def _lcapy_transform(f):
    import lcapy

    return lcapy.nexpr(f.replace("k", "n").replace("step", "u")).ZT().sympy


PEER = {
    "A^k": lambda A: _read(A) ** k,
    "equations": _rsolve,
    "inverse z": _lcapy_inverse,
    "responses": _response,
    "z": _lcapy_transform,
    "sums": lambda term: sp.summation(_read(term), (j, 0, k - 1)),
}
