"""The side of the region, and of the unit circle, on which each pole lies."""

from functools import cached_property

from dtsym.algebra.circle import root_counts
from dtsym.algebra.field import Field
from dtsym.errors import InputError, UnsupportedError
from dtsym.models.transfer_model import TransferModel
from dtsym.topics.transforms.regions import Region, Sides, numbers_in


class Sidedness:
    """`within` counts the roots of each factor that lie between the region and the origin."""

    def __init__(self, system: TransferModel, region: Region) -> None:
        if not system.matrix.is_single:
            raise InputError("a region of convergence goes with one transfer function, not a matrix")
        self.region, self.field = region, Field(system.matrix, numbers_in(region))
        self.writer = system.problem.writer(self.field, system.variable)
        self.poles = system.matrix.over(self.field).denominator
        factors = self.writer.ordered(roots for roots in self.poles.factors if not roots.is_zero)
        self.sides = sides = Sides(self.writer, region, factors)
        self.within = {r: 0 if r in sides.left else sides.split.get(r, r.degree) for r in factors}

    @property
    def has_left_side(self) -> bool:
        return bool(self.sides.left or self.sides.split)

    @property
    def is_numeric(self) -> bool:
        return all(map(self.field.is_number, self.poles.polynomial.coefficients))

    @cached_property
    def is_stable(self) -> bool:
        """Whether the region, widened as far as the poles allow, holds the unit circle."""
        if not self.is_numeric:
            raise UnsupportedError("the stability of a system with a left side needs numbers for its poles")
        return all(root_counts(self.field, r.polynomial)[:2] == (n, 0) for r, n in self.within.items())


def left_sided(system: object) -> Sidedness | None:
    """None unless the system's impulse response goes back for ever."""
    sidedness: Sidedness | None = getattr(system, "sidedness", None)
    return sidedness if sidedness is not None and sidedness.has_left_side else None
