"""A spectrum to invert."""

import re
from dataclasses import dataclass

import sympy as sp

from dtsym.errors import InputError
from dtsym.notation.nodes import Math
from dtsym.parsing import Reader
from dtsym.parsing.arguments import index_of
from dtsym.result import Result
from dtsym.steps import Block
from dtsym.topics.fourier.spectra import FREQUENCIES, spectrum_label
from dtsym.topics.transforms.problem import Operand, OperandLike, OperandProblem, Z, presentation_of
from dtsym.topics.transforms.typed_sequences import braced, with_dirac

# An ending such as "for -π < ω ≤ π" or ", |ω| < π", which says only what is taken anyway.
_WHOLE_PERIOD = re.compile(
    r"(?:,|,? ?\bfor\b) ?(?:[-−] ?{pi}{below}{w}|\| ?{w} ?\|){below}{pi} ?$".format(
        pi=r"(?:\\?pi|π)", below=r" ?(?:<=?|≤|\\leq?) ?", w=r"(?:\\?(?:[oO]mega|theta)|[wωΩθ])"
    )
)


@dataclass(frozen=True, kw_only=True)
class SpectrumOperand(Operand):
    omega: sp.Symbol

    @property
    def label(self) -> Math:
        return spectrum_label(self.name, self.omega)

    def variables(self) -> set[sp.Symbol]:
        return {*super().variables(), self.omega}


@dataclass(frozen=True, kw_only=True)
class SynthesisProblem(OperandProblem):
    operand: SpectrumOperand

    def statement(self) -> tuple[Block, ...]:
        return self.operand.posed("find the inverse discrete-time Fourier transform of")


def read_synthesis_problem(X: OperandLike, index: str | sp.Symbol | None) -> SynthesisProblem:
    reader = Reader()
    letter = None if index is None else reader.symbol(index, "index")
    if isinstance(X, Result):
        omega, value, label = getattr(X.problem, "omega", None), X.plain_expr, getattr(X.label, "name", None)
        if not isinstance(omega, sp.Symbol):
            raise InputError("X must be a function of the frequency, such as a result of dtft")
        letter = letter or getattr(getattr(X.problem, "operand", None), "index", None)
    else:
        text = _WHOLE_PERIOD.sub("", braced(X)) if isinstance(X, str) else X
        value, label = reader.expression(text, "X", indices=FREQUENCIES), reader.label
        omega = next((each for each in FREQUENCIES if value.has(each)), FREQUENCIES[0])
    others = {symbol.name for symbol in value.free_symbols}
    if Z in value.free_symbols or (not value.has(omega) and others & {"k", "n", "f", "t"}):
        raise InputError("X must be a function of the frequency omega, as in 1/(1 - 0.5e^(-j omega))")
    letter = letter or (index_of((), value.free_symbols) if "n" in others else sp.Symbol("n"))
    if letter in {*value.free_symbols, omega, Z}:
        raise InputError(f"X holds {letter}, so the sequence needs another letter for its index")
    source = X.problem if isinstance(X, Result) else with_dirac(value, omega)
    name = label[0].lower() + label[1:] if label else "x"
    operand = SpectrumOperand(source=source, name=name, index=letter, omega=omega)
    return SynthesisProblem(operand=operand, presentation=presentation_of(reader, X))
