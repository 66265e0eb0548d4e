"""The sequence split into what the table transforms, and the region where the series converges."""

from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.algebra.rational import Rational
from dtsym.algebra.roots import Roots
from dtsym.algebra.sequence import Sequence
from dtsym.algebra.windows import window
from dtsym.errors import InputError
from dtsym.notation.nodes import Math
from dtsym.notation.writer import Writer
from dtsym.render import formula_text
from dtsym.topics.transforms.expansions import algebraic_terms
from dtsym.topics.transforms.forward.problem import TransformProblem
from dtsym.topics.transforms.forward.table_transforms import TransformedTerm, split_terms
from dtsym.topics.transforms.problem import Z
from dtsym.topics.transforms.regions import Radius, Ring, all_radii, ring_between
from dtsym.topics.transforms.support import as_impulses, starts_early

_LONGEST_LISTED = 6


@dataclass(frozen=True)
class SplitSequence:
    """A closed-form sequence plus the `others`. The series sums the part of `given` that is in `summed`."""

    given: Sequence
    summed: Sequence
    others: list[TransformedTerm]

    @cached_property
    def terms(self) -> list[Rational]:
        """The transform of `summed`."""
        return algebraic_terms(self.summed)


class ForwardWorking:
    def __init__(self, problem: TransformProblem) -> None:
        operand, k, two_sided = problem.operand, problem.operand.index, problem.two_sided
        if Z in problem.atoms and (operand.earlier is None or Z not in operand.source.variables()):
            raise InputError("f must be a sequence, but it holds z; inverse_z takes a function of z")

        def entry(given: Sequence, others: list[TransformedTerm]) -> SplitSequence:
            summed = given if two_sided else given.switched_on(0)
            return SplitSequence(given, as_impulses(summed, _LONGEST_LISTED), others)

        if operand.is_list or operand.solved is not None:
            self.field = Field(operand)
            self.rows = [[entry(given, []) for given in row] for row in operand.rows(self.field)]
        else:
            parts = [[split_terms(each, k, two_sided) for each in row] for row in operand.formulas]
            self.field = Field([[signal for signal, _ in row] for row in parts])
            self.rows = [
                [entry(signal.sequence(self.field), others) for signal, others in row] for row in parts
            ]
        self.entries = [each for row in self.rows for each in row]
        self.others = [other for each in self.entries for other in each.others]
        self._problem = problem

    @property
    def is_cut(self) -> bool:
        """Whether the series leaves out terms that were put before index 0 on purpose."""
        operand, k = self._problem.operand, self._problem.operand.index
        if self._problem.two_sided or operand.is_list:
            return False
        if operand.earlier is not None:
            first = getattr(operand.earlier, "shown_from", 0)
            return first is None or bool(first < 0)
        has_cases = any(bound.has(k) for bound in operand.source.atoms(sp.Lt, sp.Le, sp.Gt, sp.Ge))
        if any(
            operand.reaches_back(each.given) or (has_cases and not each.given.has_start)
            for each in self.entries
        ):
            return True
        known = (other.term for other in self.others if other.entry is not None)
        windows = (window(s, k) for term in known for s in term.atoms(sp.Heaviside) if s.has(k))
        return any(kind == "before" or edge < 0 for kind, edge in windows)

    @property
    def right_poles(self) -> dict[Roots, int]:
        """Those of the terms that go on for ever to the right, each counted once."""
        return {mode.roots: 1 for entry in self.entries for mode in entry.summed.eventual_modes}

    @property
    def left_poles(self) -> dict[Roots, int]:
        modes = (mode for entry in self.entries for mode in entry.summed.modes)
        return {mode.roots: 1 for mode in modes if mode.onset is None}

    def region_formula(self, ring: Ring) -> Math | None:
        is_early = not ring.outer and any(starts_early(each.summed) for each in self.entries)
        return ring.short_of_infinity if is_early else ring.formula

    def ring(self, writer: Writer) -> Ring | None:
        """The region, with roots as `writer` names them; None if an unknown sequence decides it."""
        inner = all_radii(writer, self.right_poles)
        inner += [Radius.of(radius) for other in self.others for radius in other.radii or ()]
        if not inner and any(entry.summed.first_nonzero(1) is not None for entry in self.entries):
            inner.append(Radius.of(sp.S.Zero))
        outer = all_radii(writer, self.left_poles)
        ring = ring_between(inner, outer)
        if ring is None:
            sides = ring_between(inner, ()), ring_between((), outer)
            right, left = (formula_text((side and side.formula) or 0, writer.notation) for side in sides)
            raise InputError(
                f"the sequence has no two-sided z-transform: its right side needs {right}, "
                f"and its left side needs {left}"
            )
        return None if any(other.radii is None for other in self.others) else ring
