"""x(N) = A^N x(0) + [A^(N-1)B … B]·U, solved for the shortest U."""

from __future__ import annotations

from functools import cached_property

from sympy.polys.matrices import DomainMatrix

from dtsym.algebra.crossing import first_with_sign
from dtsym.algebra.domain import Element
from dtsym.algebra.field import Field
from dtsym.algebra.products import multiplied
from dtsym.algebra.resolvent import Resolvent
from dtsym.algebra.row_reduction import linear_solution, null_space
from dtsym.algebra.sequence import Sequence
from dtsym.errors import UnsupportedError


class Horizon:
    """In `count` steps the inputs add `matrix`·U to the `drift` of the state, and must add `gap`."""

    def __init__(self, field: Field, given: list[DomainMatrix], count: int) -> None:
        """`given` are A, B, the start and the target."""
        self._given = a, b, x0, target = given
        self.field, self.count, self.a, self.b, self.x0, self.target = field, count, a, b, x0, target
        blocks, self.drift = [b], x0
        for _ in range(count):
            blocks.append(a.matmul(blocks[-1]))
            self.drift = a.matmul(self.drift)
        self.matrix = DomainMatrix.hstack(*reversed(blocks[:-1])) if count else b.mul(field.zero)
        self.gap = target.sub(self.drift)

    def lasting(self, count: int) -> Horizon:
        return Horizon(self.field, self._given, count)

    @cached_property
    def blind(self) -> DomainMatrix:
        """Rows v for which no input changes v·x(N)."""
        return null_space(self.matrix.transpose())

    @property
    def has_one_solution(self) -> bool:
        rows, columns = self.matrix.shape
        return bool(rows - self.blind.shape[0] == columns)

    @cached_property
    def obstacle(self) -> DomainMatrix | None:
        """One such row for which the gap is not zero, if there is any."""
        rows = (self.blind[n : n + 1, :] for n in range(self.blind.shape[0]))
        return next(
            (v for v in rows if self.field.is_surely_nonzero(v.matmul(self.gap).to_list()[0][0])), None
        )

    @cached_property
    def gramian(self) -> DomainMatrix:
        return self.matrix.matmul(self.matrix.transpose())

    @cached_property
    def multiplier(self) -> DomainMatrix:
        """The shortest U is a combination of the rows of `matrix`, with these weights."""
        found = linear_solution(self.gramian, self.gap)
        assert found is not None
        return found

    @cached_property
    def stacked(self) -> DomainMatrix:
        return self.matrix.transpose().matmul(self.multiplier)

    @cached_property
    def energy(self) -> Element:
        return sum((u * u for u in self.stacked.to_list_flat()), self.field.zero)

    @cached_property
    def inputs(self) -> DomainMatrix:
        """A column for each step."""
        values, width = self.stacked.to_list_flat(), self.b.shape[1]
        return self.field.matrix_of([values[j::width] for j in range(width)])

    def states(self) -> list[DomainMatrix]:
        found = [self.x0]
        for k in range(self.count):
            found.append(self.a.matmul(found[-1]).add(self.b.matmul(self.inputs[:, k : k + 1])))
        return found


def first_arrival(full: Horizon) -> int | None:
    """From n steps on the inputs reach nothing new, so what they cannot move must drift to the target."""
    field = full.field
    if not all(
        field.is_number(e) for m in (full.a, full.x0, full.target, full.blind) for e in m.to_list_flat()
    ):
        raise UnsupportedError(
            f"no input reaches the target within {full.count} steps; "
            "whether one does later depends on the parameters"
        )
    drift = [row[0] for row in Resolvent(field, full.a).powers_times(full.x0)]
    gaps = [
        Sequence.sum(field, (x.scaled(c) for x, c in zip(drift, row, strict=True)))
        - Sequence.constant(field, goal)
        for row, goal in zip(full.blind.to_list(), full.blind.matmul(full.target).to_list_flat(), strict=True)
    ]
    return first_with_sign(Sequence.sum(field, (multiplied(gap, gap) for gap in gaps)), full.count, {0})
