"""Two sequences to convolve."""

from dataclasses import dataclass, replace
from typing import Any, Literal

import sympy as sp

from dtsym.errors import InputError
from dtsym.limits import require_within
from dtsym.notation.nodes import equals, listing
from dtsym.notation.writer import Writer
from dtsym.parsing import Reader
from dtsym.result import Problem
from dtsym.steps import Block, Step, say
from dtsym.topics.transforms.problem import OperandLike, SequenceOperand, presentation_of, read_scalar


@dataclass(frozen=True, kw_only=True)
class ConvolutionProblem(Problem):
    first: SequenceOperand
    second: SequenceOperand
    method: Literal["sum", "z"] = "sum"
    circular: int | None = None
    two_sided: bool = False

    @property
    def operands(self) -> tuple[SequenceOperand, SequenceOperand]:
        return self.first, self.second

    def answer_name(self, writer: Writer) -> str:
        choices = (name for name in "ywv" if name not in (self.first.name, self.second.name))
        return str(writer.names.unused(*choices).name)

    def variables(self) -> set[sp.Symbol]:
        return self.first.variables() | self.second.variables()

    def statement(self) -> tuple[Block, ...]:
        operands = self.operands
        earlier = [block for each in operands for block in each.background()]
        lines = [
            listing(equals(each.label, each.source), *each.stated_range)
            for each in operands
            if each.earlier is None
        ]
        kind = f"{self.circular}-point circular " if self.circular else "two-sided " * self.two_sided
        if not earlier:
            return say(f"Find the {kind}convolution of"), *lines
        ending = ", where" if lines else "."
        return (
            *earlier,
            say(
                f"Then find the {kind}convolution of {{}} and {{}}" + ending,
                *(each.label for each in operands),
            ),
            *lines,
        )

    def earlier_steps(self) -> tuple[Step, ...]:
        return *self.first.earlier_steps(), *self.second.earlier_steps()


def read_convolution_problem(
    f: OperandLike, g: OperandLike, index: str | sp.Symbol | None, method: Any, circular: Any, two_sided: Any
) -> ConvolutionProblem:
    if not isinstance(two_sided, bool):
        raise InputError(f"two_sided must be True or False, not {two_sided!r}")
    if circular is not None:
        size = Reader().expression(circular, "circular")
        if not (size.is_Integer and size > 0):
            raise InputError(f"circular must be the length, a positive whole number, not {circular!r}")
        require_within("degree", circular := int(size), "the length of a circular convolution")
    if (circular or two_sided) and (method == "z" or (circular and two_sided)):
        raise InputError("choose only one of circular, two_sided and the method z")
    if method not in ("sum", "z"):
        raise InputError(f"method must be 'sum' or 'z', not {method!r}")
    reader = Reader()
    first, second = read_scalar(reader, f, "f", "f", index), read_scalar(reader, g, "g", "g", index)
    k = _common_index(first, second)
    names = ("f", "g") if first.name == second.name else (first.name, second.name)
    first, second = (
        replace(each, index=k, name=name) for each, name in zip((first, second), names, strict=True)
    )
    return ConvolutionProblem(
        first=first,
        second=second,
        method=method,
        circular=circular,
        two_sided=two_sided,
        presentation=presentation_of(reader, f, g),
    )


def _common_index(first: SequenceOperand, second: SequenceOperand) -> sp.Symbol:
    typed = [each for each in (first, second) if each.earlier is None and each.value.has(each.index)]
    k = next(iter(typed), second if first.is_list else first).index
    for operand in typed:
        if operand.index != k and not operand.value.has(k) and {k.name, operand.index.name} == {"k", "n"}:
            raise InputError(f"f and g must have the same index, not {k} and {operand.index}")
    if len(typed) == 2 and typed[0].index.name not in ("k", "n"):
        k = typed[1].index if typed[1].index.name in ("k", "n") else k
    if any(each.earlier is not None and each.index != k and each.value.has(k) for each in (first, second)):
        raise InputError(f"{k} is the index of one sequence and a parameter of the other")
    return k
