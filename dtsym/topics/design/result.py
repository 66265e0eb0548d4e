"""What the results of design share."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from dtsym.algebra.poles import Poles
from dtsym.models.state_equations import relettered
from dtsym.models.system_model import SystemResult
from dtsym.models.transfer_model import TransferModel
from dtsym.notation.nodes import Math
from dtsym.notation.writer import Writer
from dtsym.result import FormulaResult
from dtsym.steps import Block, Step, say
from dtsym.topics.design.steps import written_matrix
from dtsym.topics.stability.location import locate
from dtsym.topics.stability.region import Region


class DesignResult(SystemResult, FormulaResult):
    """A subclass gives `_own_steps` and `_own_check` in the letters A and B, and may give `_remarks`."""

    def _own_steps(self) -> Iterable[Step]:
        raise NotImplementedError

    def _own_check(self) -> Iterable[Block]:
        raise NotImplementedError

    def _remarks(self) -> Iterable[Block]:
        return ()

    def _lettered(self, blocks: Iterable[Any]) -> tuple[Any, ...]:
        return relettered(tuple(blocks), getattr(self.problem.system, "lettering", ()))

    def _derivation(self) -> Iterable[Step]:
        return self._lettered(self._own_steps())

    def _check(self) -> Iterable[Block]:
        return self._lettered(self._own_check())

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        return (*super().notes, *self._lettered(self._remarks()))


class MatrixDesign(DesignResult):
    """Its answer is `matrix`."""

    matrix: DomainMatrix

    def _formula(self) -> Math:
        return written_matrix(self.writer, self.matrix)

    def _value(self) -> Any:
        return self.writer.field.matrix_expr(self.matrix)


def stability_conditions(writer: Writer, poles: Poles) -> list[sp.Basic] | None:
    """What the parameters must satisfy for every pole to be inside the circle. None if they never are."""
    locations = [locate(writer, roots) for roots in poles.factors]
    region = Region(positive for each in locations for positive in each.positives)
    if region.is_empty or any(each.place != "inside" for each in locations):
        return None
    return region_conditions(writer, region)


def region_conditions(writer: Writer, region: Region) -> list[sp.Basic]:
    """The ends of its interval, if it is one."""
    if (
        region.variable is None
        or len(intervals := region.intervals(writer.names)) != 1
        or writer.names.families
    ):
        return [sp.Gt(positive, 0, evaluate=False) for positive in region.positives]
    ends = zip((sp.Gt, sp.Lt), intervals[0], strict=True)
    return [sign(region.variable, end.exact, evaluate=False) for sign, end in ends if end is not None]


def hidden_mode_remarks(system: TransferModel) -> Iterator[Block]:
    if hidden := system.matrix.hidden.factors:
        factor = system.writer.factors(hidden, system.variable)
        yield say(
            "Note: the factor {} cancels from the transfer function, and no feedback moves its roots.", factor
        )
