"""A transfer function and the input that drives it from rest."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Self

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.algebra.assembly import step as unit_step
from dtsym.errors import InputError
from dtsym.models.state_equations import ResponseKind
from dtsym.models.state_matrices import read_input
from dtsym.models.system_model import About
from dtsym.models.transfer_model import SignalNames, TransferModel
from dtsym.notation.matrices import scalar_or_matrix
from dtsym.notation.nodes import Math, Sample, equals
from dtsym.parsing import MatrixLike, Reader
from dtsym.parsing.arguments import index_of
from dtsym.result import Presentation
from dtsym.steps import Block, say
from dtsym.topics.transfer.signal_letters import index_for, input_names


@dataclass(frozen=True, kw_only=True)
class DrivenProblem(About):
    """`u` has a column for each experiment. An entry that is a bare term, such as u(k), is unspecified."""

    u: sp.ImmutableMatrix
    index: sp.Symbol
    kind: ResponseKind = "response"

    @classmethod
    def for_input(cls, system: TransferModel, u: MatrixLike | None) -> Self:
        known, width, own = system.problem.parameters(), system.matrix.shape[1], index_for(system)
        reader, notation = Reader(known), system.problem.presentation.notation
        if u is None:
            signal = sp.ImmutableMatrix(
                [sp.Function(name)(own) for name in input_names(system.letters, width, notation)]
            )
        else:
            signal = read_input(reader, u, width, "with an entry for each input", own.name)
            if cls._is_step_meant(system):
                signal = signal.applyfunc(lambda entry: reader.with_unit_steps(entry, (), is_signal=True))
        if signal.has(system.variable):
            raise InputError(f"u must be a sequence in time, not a function of {system.variable}")
        index = index_of(signal, known)
        index = own if signal.has(own) or not signal.has(index) else index
        remarks = [
            say("Here {} is an arbitrary input, and not the unit step.", entry)
            for entry in signal
            if u is not None and isinstance(entry, AppliedUndef) and entry.name == "u"
        ]
        return cls.of(system, system.problem.presentation.including(reader, *remarks), u=signal, index=index)

    @classmethod
    def _is_step_meant(cls, system: TransferModel) -> bool:
        """By a bare u(k), which is otherwise the unspecified input."""
        return "u" not in (system.letters.inputs or "u")

    @classmethod
    def for_test(cls, system: TransferModel, kind: ResponseKind) -> Self:
        k = index_for(system)
        signal = sp.KroneckerDelta(k, 0) if kind == "impulse response" else unit_step(k)
        return cls.of(system, u=sp.ImmutableMatrix.eye(system.matrix.shape[1]) * signal, index=k, kind=kind)

    def variables(self) -> set[sp.Symbol]:
        return {self.index, *self.source.variables()}

    def presented(self, presentation: Presentation) -> Self:
        """An unspecified input that the user did not name makes way for the step u."""
        if presentation.notation.step != "u" or self.system.letters.inputs:
            return super().presented(presentation)
        terms = (
            term for term in self.u if isinstance(term, AppliedUndef) and term.name.partition("_")[0] == "u"
        )
        renamed = self.u.xreplace({term: sp.Function("x" + term.name[1:])(*term.args) for term in terms})
        return replace(super().presented(presentation), u=renamed)

    @property
    def input_name(self) -> str:
        """Of the one input, or of the column of them."""
        letters = self.system.letters if self.u.rows == 1 else SignalNames()
        return input_names(letters, 1, self.presentation.notation)[0]

    def input_line(self) -> Math:
        label, given = Sample(self.input_name, self.index), scalar_or_matrix(self.u)
        return given if isinstance(given, AppliedUndef) else equals(label, given)

    def statement(self) -> tuple[Block, ...]:
        given = [say("from rest, to the input {}", self.input_line())] if self.kind == "response" else []
        return self.asking(f"Find the {self.kind} of", *given)
