"""N terms or N bins to transform."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from dtsym.errors import InputError
from dtsym.limits import require_within
from dtsym.notation.nodes import Math, Sample, equals
from dtsym.parsing import Reader
from dtsym.result import Result
from dtsym.steps import Block, say
from dtsym.topics.transforms.problem import (
    OperandLike,
    OperandProblem,
    SequenceOperand,
    capital,
    presentation_of,
    read_sequence,
    shown,
)


@dataclass(frozen=True, kw_only=True)
class DftProblem(OperandProblem):
    operand: SequenceOperand
    length: sp.Expr
    index: sp.Symbol  # of the answer
    is_inverse: bool

    @property
    def label(self) -> Math:
        name = self.operand.name
        return Sample(name[0].lower() + name[1:] if self.is_inverse else capital(name), self.index)

    @property
    def size(self) -> int | None:
        """N, if it is a number."""
        if self.length.is_number and not (self.length.is_Integer and self.length > 0):
            raise InputError(f"N must be a positive whole number or a letter, not {shown(self.length)}")
        if not self.length.is_number:
            return None
        require_within("degree", self.length, "the length of an exact transform")
        return int(self.length)

    def statement(self) -> tuple[Block, ...]:
        kind, N = f"{'inverse ' * self.is_inverse}discrete Fourier transform", sp.Symbol("N")
        if self.length == N or N in self.parameters():
            return self.operand.posed(f"find the {shown(self.length)}-point {kind} of")
        return self.operand.posed(f"find the {kind} of", equals(N, self.length))

    def variables(self) -> set[sp.Symbol]:
        return {*super().variables(), self.index}


def read_dft_problem(given: OperandLike, N: Any, is_inverse: bool) -> DftProblem:
    reader, name = Reader(), "X" if is_inverse else "x"
    operand = read_sequence(reader, given, name, name)
    if not operand.is_scalar:
        if operand.earlier is not None or operand.value.cols > 1:
            raise InputError(f"{name} must be a single sequence or a flat list of its terms, not a matrix")
        operand = replace(operand, source=operand.source.T, is_list=True)
    if N is not None:
        length = reader.expression(N, "N")
    elif operand.is_list:
        length = sp.Integer(len(operand.source))
    elif isinstance(given, Result) and isinstance(given.problem, DftProblem):
        length = given.problem.length
    elif isinstance(given, Result) and hasattr(given, "tolist"):
        length = sp.Integer(len(given.tolist()))
    else:
        raise InputError(f'{name} is a formula, so it needs a length, as in -N 8 (N=8) or -N N (N="N")')
    remarks = []
    if operand.earlier is None and (plain := without_twiddles(operand.source)) != operand.source:
        operand, size = replace(operand, source=plain), sp.Symbol("N")
        remarks.append(say("Here {}.", equals(sp.Symbol("W_N"), sp.exp(-2 * sp.pi * sp.I / size))))
    if operand.earlier is None and not operand.is_list and length.is_number:
        operand = replace(operand, source=operand.source.subs(sp.Symbol("N"), length))
    taken = {*operand.value.free_symbols, *length.free_symbols}
    if operand.earlier is None and (operand.is_list or not operand.value.has(operand.index)):
        operand = replace(operand, index=_free("kml" if is_inverse else "nml", taken))
    if length.has(operand.index) or length.has(sp.I):
        raise InputError(f"N must be a positive whole number or a letter of its own, not {shown(length)}")
    index = _free("nkml" if is_inverse else "kmlr", {*taken, operand.index})
    presentation = presentation_of(reader, given).including(Reader(), *remarks)
    return DftProblem(
        operand=operand, length=length, index=index, is_inverse=is_inverse, presentation=presentation
    )


def without_twiddles(value: Any, parameters: Collection[sp.Symbol] = ()) -> Any:
    """With exp(-2πi/N) for W_N, and the like for W_8."""
    for symbol in value.free_symbols.difference(parameters):
        if found := re.fullmatch(r"W_?([1-9][0-9]*|N)", symbol.name):
            angle = -2 * sp.pi * sp.I / (int(found[1]) if found[1].isdigit() else sp.Symbol("N"))
            powers = {p: sp.exp(angle * p.exp) for p in value.atoms(sp.Pow) if p.base == symbol}
            value = value.xreplace({symbol: sp.exp(angle), **powers})
    return value


def _free(letters: str, taken: set[sp.Symbol]) -> sp.Symbol:
    return next((each for each in map(sp.Symbol, letters) if each not in taken), sp.Symbol("nu"))
