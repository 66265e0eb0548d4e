"""H = (C adj(zI - A) B + D det(zI - A)) / det(zI - A)."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import sympy as sp

from dtsym.algebra.elimination import resultant, simplest
from dtsym.algebra.field import Field
from dtsym.algebra.polynomial import Polynomial
from dtsym.algebra.rational import Rational
from dtsym.algebra.resolvent import Resolvent
from dtsym.algebra.roots import Roots
from dtsym.errors import InputError
from dtsym.models.state_equations import pencil_entries, pencil_in
from dtsym.models.state_matrices import Matrices
from dtsym.models.system_model import Z
from dtsym.models.transfer_matrix import TransferMatrix
from dtsym.notation.matrices import scalar_or_matrix
from dtsym.notation.names import A, B, C, D
from dtsym.notation.nodes import Math, call, entry_or_grid, equals, over, plus, power, times
from dtsym.notation.quotients import expanded_and_factored
from dtsym.notation.writer import Writer
from dtsym.steps import Block, Step, routine, say, step

_LARGEST_SHOWN = 5


class AdjugateFormula:
    """The transfer matrix of a model, in z or in s, and the steps that find it."""

    def __init__(self, matrices: Matrices, variable: sp.Symbol = Z) -> None:
        self.matrices = matrices
        self.variable = variable
        self.field = Field(matrices.A, matrices.B, matrices.output, matrices.D)
        self.resolvent = Resolvent(self.field, self.field.matrix(matrices.A))

    @cached_property
    def driven(self) -> list[list[Polynomial]]:
        """adj(zI - A)·B."""
        return self.resolvent.adjugate_times(self.field.matrix(self.matrices.B))

    @cached_property
    def seen(self) -> list[list[Polynomial]]:
        """C·adj(zI - A)·B."""
        field = self.field
        return [
            [
                sum((top.scaled(c) for c, top in zip(row, column, strict=True) if c), field.polynomial([]))
                for column in zip(*self.driven, strict=True)
            ]
            for row in field.matrix(self.matrices.output).to_list()
        ]

    @cached_property
    def tops(self) -> list[list[Polynomial]]:
        """The numerators over det(zI - A)."""
        rows = zip(self.seen, self.field.matrix(self.matrices.D).to_list(), strict=True)
        determinant = self.resolvent.determinant
        return [[top + determinant.scaled(d) for top, d in zip(*pair, strict=True)] for pair in rows]

    @cached_property
    def matrix(self) -> TransferMatrix:
        modes = self.resolvent.poles
        return TransferMatrix(
            self.field, [[Rational(top, modes).cancelled() for top in row] for row in self.tops], modes
        )

    def largest_block(self, roots: Roots) -> tuple[int, sp.Expr]:
        """The order of the pole of (zI - A)⁻¹, and what must not vanish for it to be so high."""
        count = self.resolvent.poles.factors[roots]
        if count == 1:
            return 1, sp.S.One
        entries = [e.without(roots.polynomial) for row in self.resolvent.adjugate for e in row if e]
        least = min(times for _, times in entries)
        if count - least == 1:
            return 1, sp.S.One
        witnesses = (resultant(rest, roots.polynomial) for rest, times in entries if times == least)
        return count - least, simplest(self.field, witnesses)

    def verify(self) -> bool:
        """(zI - A) times adj(zI - A)·B must give det(zI - A)·B."""
        field, determinant = self.field, self.resolvent.determinant
        rows = zip(self.resolvent.matrix.to_list(), field.matrix(self.matrices.B).to_list(), strict=True)
        for at, (gains, inputs) in enumerate(rows):
            for column, b in zip(zip(*self.driven, strict=True), inputs, strict=True):
                images = (top.scaled(a) for a, top in zip(gains, column, strict=True))
                if column[at].raised(1) != sum(images, determinant.scaled(b)):
                    return False
        return True

    def determinant_line(self, writer: Writer) -> Math:
        z, resolvent = self.variable, self.resolvent
        shown = (
            [call("det", pencil_entries(self.matrices.A, z))] if 1 < resolvent.size <= _LARGEST_SHOWN else []
        )
        expanded, factored = expanded_and_factored(writer, resolvent.poles, z)
        is_triangular = resolvent.matrix.is_upper or resolvent.matrix.is_lower
        forms = [factored] if is_triangular else [expanded, factored]
        return equals(
            call("det", pencil_in(z)), *shown, *(forms if resolvent.poles.degree > 1 else [expanded])
        )

    def steps(self, writer: Writer, label: Math) -> Iterator[Step]:
        """As far as the quotient, before anything cancels. `writer` must be over this formula's field."""
        z, resolvent, matrices = self.variable, self.resolvent, self.matrices
        determinant, adjugate = call("det", pencil_in(z)), call("adj", pencil_in(z))
        has_feedthrough, left = any(entry != 0 for entry in matrices.D), 1 if matrices.C is None else C
        through = times(left, adjugate, B)
        numerator = plus(through, times(D, determinant) if has_feedthrough else 0)

        def shown(rows: list[list[Polynomial]]) -> Math:
            return entry_or_grid([writer.polynomial(entry, z) for entry in row] for row in rows)

        yield step(
            "The formula",
            say("Transform the model with zero initial state, and eliminate the state."),
            routine(say("An inverse is the adjugate over the determinant, so")),
            equals(
                label,
                plus(times(left, power(pencil_in(z), -1), B), D if has_feedthrough else 0),
                over(numerator, determinant),
            ),
        )
        is_small = 1 < resolvent.size <= _LARGEST_SHOWN
        yield step(
            "Determinant and adjugate" if is_small else "Determinant",
            say("The denominator is the characteristic polynomial of {}.", A),
            self.determinant_line(writer),
            routine(say("The adjugate is the transpose of the matrix of cofactors.")) if is_small else None,
            equals(adjugate, shown(resolvent.adjugate)) if is_small else None,
        )
        bottom = writer.polynomial(resolvent.determinant, z)
        content: list[Block] = [say("The adjugate of a single entry is 1.")] if resolvent.size == 1 else []
        if matrices.C is None or resolvent.size == 1:
            content += [say("Multiplying out,"), equals(through, shown(self.seen))]
        else:
            content.append(say("Multiply the adjugate by {} on the right and {} on the left.", B, C))
            content.append(equals(through, times(matrices.C, shown(self.driven)), shown(self.seen)))
        if has_feedthrough:
            addition = plus(shown(self.seen), times(scalar_or_matrix(matrices.D), bottom))
            content += [say("Then add the direct path."), equals(numerator, addition, shown(self.tops))]
        is_single = self.matrix.is_single
        quotient = over(shown(self.tops), bottom) if is_single else times(over(1, bottom), shown(self.tops))
        yield step("Numerator", *content, say("Dividing by the determinant,"), equals(label, quotient))


def require_transfer_function(matrices: Matrices) -> None:
    if not matrices.B.cols:
        raise InputError("the system has no input, so it has no transfer function; give it a matrix B")
    if Z in matrices.free_symbols:
        raise InputError("the matrices hold z, the variable of the transform; rename the parameter")
