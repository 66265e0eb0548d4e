"""Where the modes of a system lie, and what follows for its stability."""

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import combinations
from typing import Literal, TypeAlias

import sympy as sp

from dtsym.algebra.elimination import resultant
from dtsym.algebra.poles import Poles
from dtsym.algebra.roots import Roots
from dtsym.models.adjugate import AdjugateFormula
from dtsym.models.state_model import StateModel
from dtsym.models.transfer_matrix import TransferMatrix
from dtsym.models.transfer_model import TransferModel
from dtsym.notation.names import Names
from dtsym.topics.stability.jury import crossed
from dtsym.topics.stability.location import Location
from dtsym.topics.stability.region import Region, possible_signs

StabilityVerdict: TypeAlias = Literal["asymptotically stable", "marginally stable", "unstable", "conditional"]
# The verdict where a parameter has one value, or None if it cannot be found.
VerdictAt: TypeAlias = Callable[[sp.Symbol, sp.Expr], StabilityVerdict | None]


def modes_of(system: StateModel | TransferModel) -> Poles:
    if isinstance(system, StateModel):
        return system.adjugate_formula.resolvent.poles
    return system.matrix.modes


class StabilityWorking:
    """`chained` are the modes on the circle with a Jordan chain; `allowed` is where none leaves its place."""

    def __init__(
        self, system: StateModel | TransferModel, locations: list[Location], verdict_at: VerdictAt
    ) -> None:
        self.verdict_at = verdict_at
        self.source: AdjugateFormula | TransferModel = (
            system.adjugate_formula if isinstance(system, StateModel) else system
        )
        self.is_model = isinstance(system, StateModel)
        self.modes = modes_of(system)
        self.locations = locations
        self.outside = [each for each in locations if each.place == "outside"]
        self.on_circle = [each for each in locations if each.place == "on"]
        self.chained = [] if self.outside else [each for each in self.on_circle if self.block(each.roots) > 1]
        self.allowed = region_of(locations)
        self.parameter: sp.Symbol | None = None  # that of `borderline`

    def block(self, roots: Roots) -> int:
        return int(self.source.largest_block(roots)[0])

    @cached_property
    def verdict(self) -> StabilityVerdict:
        if self.outside or self.chained or self.allowed.is_always_broken:
            return "unstable"
        if not self.allowed.is_everything:
            is_hopeless = self.borderline is not None and set(self.borderline.values()) <= {"unstable"}
            return "unstable" if is_hopeless else "conditional"
        return "marginally stable" if self.on_circle else "asymptotically stable"

    @cached_property
    def borderline(self) -> dict[sp.Expr, StabilityVerdict | None] | None:
        """If no values make it stable, the verdict at each of the few that leave no mode outside the circle.

        None if some do make it stable, or if those are not separate values of one parameter.
        """
        if not self.allowed.is_empty:
            return None
        # A row whose ends have the same modulus has a root outside, unless it is its own reverse.
        tables = [each.table for each in self.locations if each.table is not None and each.method == "table"]
        gaps = [
            table.field.expr(entry)
            for table in tables
            for row in table.rows
            if row.outcome == "equal"
            for entry in crossed(row.entries)
        ]
        region = Region([*self.allowed.positives, *gaps, *(-gap for gap in gaps)])
        if region.is_always_broken:
            return {}
        if (cells := region.cells) is None or not cells.generator.is_Symbol:
            return None
        pieces = [piece for piece in cells.pieces if piece.least == 0]
        if any(piece.low is None or piece.low is not piece.high for piece in pieces):
            return None
        values = [cells.exact(piece.low, Names(())) for piece in pieces if piece.low]
        if not all(value.is_number for value in values):
            return None
        self.parameter = cells.generator
        return {value: self.verdict_at(cells.generator, value) for value in values}

    @property
    def has_stable_region(self) -> bool:
        """Whether it is asymptotically stable for some values of the parameters, but not for all."""
        return self.verdict == "conditional" and not self.on_circle and not self.allowed.is_empty

    @cached_property
    def transfer(self) -> TransferMatrix | None:
        """None for a system with no input."""
        source = self.source
        has_input = source.matrices.B.cols if isinstance(source, AdjugateFormula) else source.has_input
        return source.matrix if has_input else None

    @cached_property
    def visible(self) -> list[Location]:
        poles = {} if self.transfer is None else self.transfer.denominator.factors
        return [each for each in self.locations if each.roots in poles]

    @property
    def hides_nothing(self) -> bool:
        """Whether every mode is a pole of the transfer function."""
        return len(self.visible) == len(self.locations)

    @cached_property
    def bibo(self) -> bool | None:
        """Whether every bounded input gives a bounded output from rest."""
        if self.transfer is None:
            return None
        region = self.allowed if self.hides_nothing else region_of(self.visible)
        if any(each.place != "inside" for each in self.visible) or region.is_empty:
            return False
        return True if region.is_everything else None

    def assumed_nonzero(self) -> Iterator[sp.Expr]:
        """What must not vanish for the verdict to stand."""
        field = self.modes.field
        if self.chained:
            yield min((self.source.largest_block(each.roots)[1] for each in self.chained), key=_demand)
        elif self.verdict != "unstable":
            # Roots on the circle that meet may form a Jordan block.
            factors = [each.roots.polynomial for each in self.on_circle]
            fixed = [each.roots.polynomial for each in self.on_circle if not each.is_open]
            pairs = [*combinations(factors, 2), *((f, f.derivative()) for f in fixed)]
            yield from (field.expr(resultant(*pair)) for pair in pairs)

    def assumed_for_bibo(self) -> Iterator[sp.Expr]:
        """What must not vanish, or else a pole cancels."""
        if self.transfer is not None and self.bibo is False:
            harmful = [each.roots for each in self.visible if each.place != "inside"]
            quantities = self.transfer.cancellations(harmful or [each.roots for each in self.visible])
            yield from [min(quantities, key=_demand)] if harmful else quantities

    def assumed_nonnegative(self) -> list[sp.Expr]:
        """Coefficients were taken to be real, which a square root need not be."""
        coefficients = (c for roots in self.modes.factors for c in roots.polynomial.coefficients)
        powers = sp.Tuple(*map(self.modes.field.expr, coefficients)).atoms(sp.Pow)
        bases = {p.base for p in powers if p.base.free_symbols and p.exp.is_Rational and not p.exp.is_Integer}
        return [base for base in sorted(bases, key=str) if -1 in possible_signs(base)]


def region_of(locations: list[Location]) -> Region:
    return Region(positive for each in locations if each.is_open for positive in each.positives)


def _demand(quantity: sp.Expr) -> tuple[bool, int]:
    return not quantity.is_number, sp.count_ops(quantity)
