"""A sequence whose spectrum is wanted."""

from dataclasses import dataclass

import sympy as sp

from dtsym.errors import InputError
from dtsym.parsing import Reader
from dtsym.steps import Block
from dtsym.topics.fourier.spectra import free_frequency
from dtsym.topics.transforms.problem import (
    OperandLike,
    OperandProblem,
    SequenceOperand,
    Z,
    presentation_of,
    read_scalar,
)


@dataclass(frozen=True, kw_only=True)
class SpectrumProblem(OperandProblem):
    operand: SequenceOperand
    omega: sp.Symbol

    def statement(self) -> tuple[Block, ...]:
        return self.operand.posed("find the discrete-time Fourier transform of")

    def variables(self) -> set[sp.Symbol]:
        return {*super().variables(), self.omega}


def read_spectrum_problem(x: OperandLike, index: str | sp.Symbol | None) -> SpectrumProblem:
    reader = Reader()
    operand = read_scalar(reader, x, "x", "x", index)
    if operand.earlier is None and Z in operand.atoms:
        raise InputError("x must be a sequence, but it holds z")
    omega = free_frequency(operand.parameters())
    return SpectrumProblem(operand=operand, omega=omega, presentation=presentation_of(reader, x))
