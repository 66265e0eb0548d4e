"""Reads the argument that is a function of z, and refuses what is a function of something else."""

import re
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.errors import InputError, UnsupportedError
from dtsym.parsing import Reader
from dtsym.parsing.arguments import index_of
from dtsym.result import Result, SequenceResult
from dtsym.topics.transforms.problem import Operand, OperandLike, Z, shown

_TWO_LISTS = re.compile(r"[\s(]*(\w+\s*=\s*)?\[[^][;z]*]\s*(,|/|and)?\s*(\w+\s*=\s*)?\[[^][;z]*][\s)]*")


def read_function(reader: Reader, given: OperandLike, index: str | sp.Symbol | None = None) -> Operand:
    """A function of z, with the name and index of its sequence."""
    letter = None if index is None else reader.symbol(index, "index")
    if isinstance(given, Result):
        if isinstance(given, SequenceResult):
            raise InputError(f"F must be a function of z, and this result is a sequence in {given.index}")
        value, label = given.plain_expr, getattr(given.label, "name", None)
        if not value.has(Z) and getattr(given.label, "arguments", None) != (Z,):
            raise InputError("F must be a function of z, such as a transform or a transfer function")
        letter = letter or getattr(getattr(given.problem, "operand", given.problem), "index", None)
    else:
        if isinstance(given, str) and _TWO_LISTS.fullmatch(given):
            raise InputError(
                'F must be a function of z, such as "z/(z - 2)", not two lists. If they are a numerator '
                f'and a denominator, ask for their impulse response: response "{given}" --impulse'
            )
        is_system = not isinstance(given, sp.Basic) and hasattr(given, "expr")
        value = reader.value(getattr(given, "expr") if is_system else given, "F", indices=[Z])  # noqa: B009
        label = reader.label
    if value.is_Matrix and not (isinstance(value, sp.MatrixBase) and len(value)):
        raise InputError("F must be a function of z, or a matrix of them with its entries written out")
    if not value.has(Z):
        _refuse_other_variable(value)
    if unknown := [term for term in value.atoms(AppliedUndef) if term.has(Z)]:
        raise UnsupportedError(f"F must be a known function of z, but it holds {shown(unknown[0])}")
    letter = letter or index_of((), value.free_symbols)
    if letter in value.free_symbols or letter == Z:
        raise InputError(f"F holds {letter}, so the sequence needs another letter for its index")
    name = label[0].lower() + label[1:] if label else "x"
    if not isinstance(given, Result):
        return Operand(source=value, name=name, index=letter)
    operand = Operand(source=given.problem, name=name, index=letter)
    vars(operand)["earlier"] = given
    return operand


def _refuse_other_variable(value: Any) -> None:
    for symbol in sorted(value.free_symbols, key=str):
        if symbol.name == "x":
            raise InputError(
                "F must be a function of z, not of x. For the coefficients of a power series in x, "
                f'use the command coefficients "{shown(value)}", or dtsym.coefficients'
            )
        if symbol.name in ("s", "Z", "q", "k", "n"):
            raise InputError(f"F must be a function of z, not of {symbol}")
