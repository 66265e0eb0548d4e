"""Reads the matrices, inputs and initial state of a state-space model, and checks that they fit."""

from __future__ import annotations

import re
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.algebra.assembly import impulse
from dtsym.errors import InputError
from dtsym.notation.names import Names
from dtsym.parsing import MatrixLike, Reader
from dtsym.parsing.arguments import fitted, require_square
from dtsym.symbolic.arithmetic import as_matrix


class Matrices(NamedTuple):
    """C is None when the output is the state. B and D have no columns when there is no input."""

    A: sp.ImmutableMatrix
    B: sp.ImmutableMatrix
    C: sp.ImmutableMatrix | None
    D: sp.ImmutableMatrix

    @property
    def output(self) -> sp.ImmutableMatrix:
        """C, with the identity in place of None."""
        return sp.ImmutableMatrix.eye(self.A.rows) if self.C is None else self.C

    @property
    def free_symbols(self) -> set[sp.Symbol]:
        return {symbol for matrix in self if matrix is not None for symbol in matrix.free_symbols}


def with_meanings(matrix: sp.ImmutableMatrix, names: Names) -> sp.ImmutableMatrix:
    """With a value for each named root. Re and Im stay as they are, since SymPy is slow to expand them."""
    if not names.families:
        return matrix
    meanings = {symbol: names.meaning(symbol) for symbol in matrix.free_symbols}
    parts = {p: p.func(p.args[0].xreplace(meanings), evaluate=False) for p in matrix.atoms(sp.re, sp.im)}
    return matrix.xreplace(meanings | parts)


def approximated(matrices: Matrices, names: Names) -> list[sp.ImmutableMatrix]:
    """A, B, C and D, with a float for each named root that is a number."""
    floats: dict[sp.Symbol, sp.Expr] = {}
    for family in names.families:
        near = family.formulas or [
            sp.Float(x.real, 20) + sp.I * sp.Float(x.imag, 20) for x in family.approximations or ()
        ]
        floats.update(zip(family.members, near, strict=False))
    return [each.xreplace(floats) for each in (matrices.A, matrices.B, matrices.output, matrices.D)]


def read_matrices(
    reader: Reader, A: MatrixLike, B: MatrixLike | None, C: MatrixLike | None, D: MatrixLike | None
) -> Matrices:
    a = require_square(reader.matrix(A, "A"), "A")
    b = a[:, :0] if B is None else fitted(reader.matrix(B, "B"), "B", a.rows, None, "as A has")
    c = None if C is None else fitted(reader.matrix(C, "C"), "C", None, a.rows, "as A has")
    outputs = a.rows if c is None else c.rows
    layout = "with a row for each output and a column for each input"
    d = fitted(reader.matrix(0 if D is None else D, "D"), "D", outputs, b.cols, layout)
    if c is None and any(entry != 0 for entry in d):
        c = sp.ImmutableMatrix.eye(a.rows)
    return Matrices(a, b, c, d)


def entry_names(stem: str, size: int) -> tuple[str, ...]:
    """x₁, x₂ and so on; or just x."""
    return (stem,) if size == 1 else tuple(f"{stem}_{n + 1}" for n in range(size))


def read_initial_state(
    reader: Reader, x0: MatrixLike | None, size: int, start: sp.Expr
) -> sp.ImmutableMatrix:
    """None leaves the state symbolic: x₁(0), x₂(0), …"""
    if x0 is None:
        return sp.ImmutableMatrix([sp.Function(name)(start) for name in entry_names("x", size)])
    return fitted(reader.matrix(x0, "x0"), "x0", size, 1, "with an entry for each state")


def read_input(
    reader: Reader,
    u: MatrixLike | None,
    size: int,
    reason: str = "with an entry for each column of B",
    index: str = "k",
) -> sp.ImmutableMatrix:
    """None, or just "u(k)", leaves the input unspecified. In any longer formula u is the unit step.

    A list for a single input gives its terms from index 0.
    """
    if isinstance(u, str) and u.strip() in ("step", "impulse", "ramp", "delta", "δ"):
        u = f"{u.strip()}({index})"
    letter = _bare_input_letter(u)
    if letter is not None:
        if isinstance(u, str):
            reader.expression(u, "u", sequences=["u"])  # for its bracket style
        given = sp.ImmutableMatrix(size, 1, [sp.Function(name)(letter) for name in entry_names("u", size)])
    else:
        given = reader.value(u, "u") if size > 1 or _is_list(u) else reader.expression(u, "u")
        if size == 1 and index != "t" and given.is_Matrix and min(given.shape) == 1 < len(given):
            given = sp.Add(*(height * impulse(sp.Symbol(index) - n) for n, height in enumerate(given)))
        given = as_matrix(given)
    if not size and (letter is not None or any(entry != 0 for entry in given)):
        raise InputError("the system has no input; give it a matrix B")
    return fitted(given, "u", size, 1, reason)


def _is_list(u: MatrixLike | None) -> bool:
    return not isinstance(u, str) or bool(re.fullmatch(r"\s*\[[^\[\]a-zA-Z]*\]\s*", u))


def _bare_input_letter(u: MatrixLike | None) -> sp.Symbol | None:
    if u is None:
        return sp.Symbol("k")
    if isinstance(u, AppliedUndef) and u.name == "u" and u.args[0].is_Symbol:
        return sp.Symbol(u.args[0].name)
    if not isinstance(u, str) or not u.lstrip().startswith("u"):
        return None
    match = re.fullmatch(r"\s*u\s*(?:[(\[_]\s*([a-z])\s*[)\]]?)?\s*", u)
    return match and sp.Symbol(match[1] or "k")
