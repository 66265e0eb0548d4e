"""How a state-space model is stated, in discrete or continuous time, constant or not."""

from collections.abc import Callable, Mapping
from dataclasses import fields, replace
from typing import Any, Literal, TypeAlias, TypeVar, cast

import sympy as sp

from dtsym.models.state_matrices import Matrices
from dtsym.notation import names
from dtsym.notation.choices import Notation
from dtsym.notation.matrices import scalar_or_matrix
from dtsym.notation.nodes import Math, Sample, equals, grid, listing, minus, plus, times
from dtsym.notation.values import at_index
from dtsym.parsing.arguments import index_of
from dtsym.steps import Sentence, Step, Table

_LETTERS = {"A": names.A, "B": names.B, "C": names.C, "D": names.D}

ResponseKind: TypeAlias = Literal["response", "impulse response", "step response"]
Lettering: TypeAlias = tuple[tuple[sp.Symbol, sp.Symbol], ...]  # each old letter, with the new
Part = TypeVar("Part")
Signals: TypeAlias = Callable[[str], Math]


def sampled_lettering(notation: Notation) -> Lettering:
    """A and B belong to the continuous plant, so its sampled model has other letters."""
    letters = sp.symbols("Phi Gamma" if notation.hold == "Phi" else "G H", commutative=False)
    return tuple(zip((names.A, names.B), letters, strict=True))


def relettered(block: Part, lettering: Lettering) -> Part:
    """Steps, or any part of one, with new letters in place of old."""
    return cast(Part, _relettered(block, lettering)) if lettering else block


def _relettered(block: Any, lettering: Lettering) -> Any:
    if isinstance(block, Step | Sentence | Table):
        parts = {each.name: _relettered(getattr(block, each.name), lettering) for each in fields(block)}
        return replace(block, **parts)
    if isinstance(block, tuple):
        return tuple(_relettered(part, lettering) for part in block)
    for old, new in lettering:
        block = at_index(block, old, new)
    return block


def pencil_in(z: sp.Symbol) -> Math:
    return plus(times(z, names.I), minus(names.A))


def pencil_entries(A: sp.ImmutableMatrix, z: sp.Symbol) -> Math:
    """zI - A, written out."""
    rows = enumerate(A.tolist())
    return grid(
        [plus(z if i == j else 0, *sp.Add.make_args(-a)) for j, a in enumerate(row)] for i, row in rows
    )


def shown_matrices(matrices: Matrices) -> dict[str, sp.ImmutableMatrix]:
    """Those that the equations name: no B without an input, and no D that is zero."""
    A, B, C, D = matrices
    is_direct = C is not None and any(entry != 0 for entry in D)
    every = {"A": A, "B": B if B.cols else None, "C": C, "D": D if is_direct else None}
    return {name: matrix for name, matrix in every.items() if matrix is not None}


def state_equations(letters: Mapping[str, Math], change: Math, signal: Signals) -> Math:
    """`change` = Ax + Bu and y = Cx + Du, with the `letters` of the matrices that are shown."""
    A, B, C, D = (letters.get(name, 0) for name in "ABCD")
    x, u = signal("x"), signal("u")
    output = [equals(signal("y"), plus(times(C, x), times(D, u)))] if "C" in letters else []
    return listing(equals(change, plus(times(A, x), times(B, u))), *output)


def plain_letters(matrices: Matrices) -> dict[str, Math]:
    return {name: _LETTERS[name] for name in shown_matrices(matrices)}


def model_equations(
    matrices: Matrices, index: sp.Symbol | None = None, letters: Mapping[str, Math] | None = None
) -> Math:
    k = index_of((), matrices.free_symbols) if index is None else index
    return state_equations(
        letters or plain_letters(matrices), Sample("x", k + 1), lambda name: Sample(name, k)
    )


def given_matrices(matrices: Matrices) -> Math:
    shown = shown_matrices(matrices).items()
    return listing(*(equals(_LETTERS[name], scalar_or_matrix(m) if name == "D" else m) for name, m in shown))


def given_start_and_input(x0: sp.ImmutableMatrix, k0: sp.Expr, u: sp.ImmutableMatrix, k: sp.Symbol) -> Math:
    """An input that is left as u(k) goes without saying."""
    given = [equals(Sample("x", k0), scalar_or_matrix(x0))]
    if u.rows and scalar_or_matrix(u) != sp.Function("u")(k):
        given.append(equals(Sample("u", k), scalar_or_matrix(u)))
    return listing(*given)


def response_letter(matrices: Matrices, kind: ResponseKind = "response") -> str:
    """What is asked for: the output, or the state if there is no C."""
    return "x" if matrices.C is None else "h" if kind == "impulse response" else "y"
