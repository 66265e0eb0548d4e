"""How the derivations of design write matrices and wanted poles."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from dtsym.algebra.polynomial import Polynomial
from dtsym.models.system_model import Z
from dtsym.notation.nodes import Group, Math, entry_or_grid, equals, listing, minus, plus, power, times
from dtsym.notation.writer import Writer
from dtsym.steps import Block, say
from dtsym.topics.design.wanted_poles import NATURAL, ZETA, S, Wanted


def written_matrix(writer: Writer, matrix: DomainMatrix) -> Math:
    return entry_or_grid(map(writer.constant, row) for row in matrix.to_list())


def written_product(writer: Writer, *matrices: DomainMatrix) -> Math:
    written = [written_matrix(writer, each) for each in matrices]
    return times(*(Group(w) if m.shape == (1, 1) else w for w, m in zip(written, matrices, strict=True)))


def wanted_lines(
    writer: Writer, wanted: Wanted, name: Math, polynomial: Polynomial, letters: Sequence[str] = "Th"
) -> Iterator[Block]:
    """From the poles to their polynomial, which has a further root at 0 for each degree to spare."""
    z, poles = writer.index, wanted.in_z
    if wanted.period is not None:
        T = wanted.period if wanted.period.is_Symbol else writer.names.unused(*letters)
        if wanted.damping or wanted.in_s is not None:
            standard = plus(power(S, 2), times(2, ZETA, NATURAL, S), power(NATURAL, 2))
            first, *others = dict.fromkeys(wanted.poles)
            source = standard if wanted.damping else wanted.in_s
            yield say(
                "With the roots of {}, the continuous poles are {}.",
                source,
                listing(equals(S, first), *others),
            )
        yield say("Sampling takes a pole {} to {}, so the poles are", S, equals(Z, power(sp.E, times(S, T))))
        first, *others = dict.fromkeys(poles)
        yield listing(equals(z, first), *others)
    factors = (power(plus(z, *map(minus, sp.Add.make_args(p))), poles.count(p)) for p in dict.fromkeys(poles))
    product = [times(power(z, polynomial.degree - len(poles)), *factors)] if any(poles) else []
    yield equals(name, *product, writer.polynomial(polynomial, z))
