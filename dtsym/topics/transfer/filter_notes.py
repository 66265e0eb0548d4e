"""What a signals course says of every transfer function: its region, and whether it is FIR or IIR."""

import sympy as sp

from dtsym.algebra.numerics import numeric_roots
from dtsym.algebra.roots import Roots
from dtsym.models.transfer_model import TransferModel
from dtsym.notation.nodes import Math, Relation, Words, relation
from dtsym.notation.quotients import is_in_delays
from dtsym.notation.root_forms import Named
from dtsym.notation.values import length_of
from dtsym.result.definitions import decimal
from dtsym.steps import Block, say
from dtsym.topics.stability.sided.working import left_sided
from dtsym.topics.transforms.problem import Z
from dtsym.topics.transforms.regions import Ring, all_radii, ring_between

_HIGHEST_SOLVED = 12
_LONGEST_RADIUS = 12


def filter_notes(model: TransferModel) -> list[Block]:
    matrix, sidedness = model.matrix, left_sided(model)
    noun = "filter" if is_in_delays(model.writer, model.variable) else "system"
    lead = f"Note: the {noun} is" + ("" if matrix.is_proper and not sidedness else " not causal. It is")
    poles = [roots for roots in matrix.denominator.factors if not roots.is_zero]
    if sidedness:
        region = sidedness.region.formula if isinstance(sidedness.region, Ring) else None
    elif poles:
        region = _outside(model, poles)
    else:
        region = relation(sp.Abs(Z), ">", 0) if matrix.denominator.degree else Words("all z")
    if region is None:
        return [region_in_words(lead, "inside its smallest" if sidedness else "outside its largest")]
    if not matrix.is_proper and not sidedness:  # It has a pole at infinity.
        size = relation(region.sides[1], "<", sp.Abs(Z)) if isinstance(region, Relation) else sp.Abs(Z)
        region = relation(size, "<", sp.oo)
    ending = ", to the figures shown." if _is_rounded(region) else "."
    return [say(f"{lead} {'IIR' if poles else 'FIR'}, with the region of convergence {{}}{ending}", region)]


def region_in_words(lead: str, side: str) -> Block:
    return say(f"{lead} IIR, and its region of convergence lies {side} pole.")


def _is_rounded(region: Math) -> bool:
    return any(isinstance(side, sp.Float) for side in getattr(region, "sides", ()))


def _may_be_real(coefficient: sp.Expr) -> bool:
    """With cos(√(4b - a²)) the poles are a pair of one modulus only while that root is real."""
    roots = (root for wave in coefficient.atoms(sp.cos, sp.sin) for root in wave.atoms(sp.Pow))
    return any(root.free_symbols and not root.exp.is_Integer for root in roots)


def _outside(model: TransferModel, poles: list[Roots]) -> Math | None:
    """Exactly if that is short, and otherwise in decimals. None if the poles have neither form."""
    writer, field = model.writer, model.matrix.field
    is_numeric = all(field.is_number(c) for roots in poles for c in roots.polynomial.coefficients)
    if is_numeric:
        if sum(roots.degree for roots in poles if roots.degree > 1) > _HIGHEST_SOLVED:
            return None
        sizes = {roots: max(map(abs, numeric_roots(field, roots.polynomial))) for roots in poles}
        poles = [max(poles, key=sizes.__getitem__)]
    elif any(_may_be_real(field.expr(c)) for roots in poles for c in roots.polynomial.coefficients):
        return None
    if all(roots.degree <= 2 and not isinstance(writer.form(roots), Named) for roots in poles):
        ring = ring_between(all_radii(writer, poles), ()) or Ring()
        is_tidy = not writer.notation.decimals or all(radius.is_Rational for radius in ring.inner)
        if not is_numeric or (is_tidy and length_of(ring.inner) <= _LONGEST_RADIUS):
            return ring.formula
    return relation(sp.Abs(Z), ">", decimal(sizes[poles[0]])) if is_numeric else None
