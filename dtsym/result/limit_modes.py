"""Which modes of a sequence die away, and what is left."""

from collections.abc import Iterator

import sympy as sp

from dtsym.algebra.circle import root_counts
from dtsym.algebra.domain import Element
from dtsym.algebra.roots import Roots
from dtsym.algebra.sequence import Mode, Sequence
from dtsym.algebra.tower import numeric, parameters
from dtsym.errors import InputError, UnsupportedError
from dtsym.notation.root_forms import ComplexPair, Named
from dtsym.notation.writer import Writer
from dtsym.render import formula_text
from dtsym.symbolic.simplification import modulus


class NoLimitError(InputError):
    """The sequence does not converge."""


def lasting_value(sequence: Sequence) -> Element:
    """The limit, if the other modes die away."""
    return sum((m.amplitude[0] for m in sequence.eventual_modes if m.roots.is_one), sequence.field.zero)


def decay_conditions(writer: Writer, sequences: list[Sequence]) -> list[sp.Basic]:
    """What the parameters must satisfy for every sequence to converge. Raises if nothing will do."""
    modes = [mode for sequence in sequences for mode in sequence.eventual_modes]
    for mode in modes:
        if mode.roots.is_one and mode.amplitude.degree > 0:
            raise _no_limit(writer, mode, "grows without bound")
    distinct = {mode.roots: mode for mode in reversed(modes) if not mode.roots.is_one}
    return list(dict.fromkeys(bound for mode in distinct.values() for bound in _decays_if(writer, mode)))


def _decays_if(writer: Writer, mode: Mode) -> Iterator[sp.Basic]:
    field, polynomial = writer.field, mode.roots.polynomial
    if all(map(field.is_number, polynomial.coefficients)):
        _, on, outside = root_counts(field, polynomial)
        if outside or (on and mode.amplitude.degree > 0):
            raise _no_limit(writer, mode, "grows without bound")
        if on:
            raise _no_limit(writer, mode, "oscillates for ever")
        return
    for small, large in _comparisons(writer, mode.roots):
        if parameters(small - large):
            yield sp.Lt(small, large, evaluate=False)
        elif numeric(small, 30) >= numeric(large, 30):
            raise _no_limit(writer, mode, "does not die away")


def _comparisons(writer: Writer, roots: Roots) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """Schur's reduction, down to Jury's test of a quadratic."""
    field, p = writer.field, roots.polynomial
    if roots.degree > 1 and not all(map(field.is_real, p.coefficients)):
        raise UnsupportedError("where these complex roots lie cannot be stated for general parameters")
    yield modulus(field.expr(p[0])), sp.S.One
    while p.degree > 2:
        p = (p - field.polynomial(reversed(p.coefficients)).scaled(p[0])).raised(-1).monic()
        yield modulus(field.expr(p[0])), sp.S.One
    if p.degree == 2 and p[1] and not isinstance(writer.form(roots), ComplexPair):
        yield modulus(field.expr(p[1])), field.expr(p[0] + field.one)


def _no_limit(writer: Writer, mode: Mode, behaviour: str) -> NoLimitError:
    field = writer.field
    if isinstance(writer.form(mode.roots), Named):
        factor = writer.factors({mode.roots: 1}, writer.names.unused("z", "r"))
        term = f"from the roots of {formula_text(factor, writer.notation)}"
    else:
        alone = Sequence(field, [mode.with_onset(None)])
        term = formula_text(writer.as_it_stands(alone), writer.notation)
    parts = (c for each in mode.amplitude.coefficients for c in mode.roots.coordinates(each).coefficients)
    unless = "" if all(map(field.is_number, parts)) else ", unless the parameters remove it"
    return NoLimitError(f"there is no limit: the term {term} {behaviour}{unless}")
