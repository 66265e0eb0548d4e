"""The side of the unit circle on which a pole lies, which decides whether its term dies away."""

from collections.abc import Iterable
from typing import Literal, TypeAlias

import sympy as sp

from dtsym.algebra.circle import root_counts
from dtsym.algebra.field import Field
from dtsym.algebra.roots import Roots
from dtsym.errors import InputError, UnsupportedError
from dtsym.notation.root_forms import Named
from dtsym.notation.writer import Writer
from dtsym.symbolic.simplification import modulus
from dtsym.topics.transforms.problem import Z, shown
from dtsym.topics.transforms.regions import Ring, all_radii, radii_of, ring_between

Place: TypeAlias = Literal["inside", "on", "outside", "astride"]
_SIDES: tuple[Place, Place] = ("inside", "outside")


class Places:
    """A root that holds parameters is taken to lie where it is `wanted`, and `conditions` say so."""

    def __init__(self, writer: Writer, known: Iterable[sp.Basic] = ()) -> None:
        self._writer, self._known = writer, set(known)
        self.conditions: list[sp.Basic] = []

    def of(self, roots: Roots, wanted: Place | None = None) -> Place:
        """With nothing wanted, a is inside and 1/a outside."""
        writer, field = self._writer, self._writer.field
        if all(map(field.is_number, roots.polynomial.coefficients)):
            inside, on, outside = (n == roots.degree for n in root_counts(field, roots.polynomial))
            return "inside" if inside else "on" if on else "outside" if outside else "astride"
        if isinstance(writer.form(roots), Named):
            raise UnsupportedError(
                f"it is not known where the roots of {shown(writer.factors({roots: 1}, Z))} lie; "
                "give the parameters values"
            )
        sizes = [writer.value(radius.written) for radius in radii_of(writer, roots)]
        if all(size.is_number for size in sizes):
            return "on" if set(sizes) == {1} else "inside" if max(sizes) < 1 else "outside"
        bounds = {side: [_bound(size, side == "inside") for size in sizes] for side in _SIDES}
        settled = [side for side in _SIDES if {*self._known, *self.conditions}.issuperset(bounds[side])]
        usual: Place = "outside" if all(sp.numer(size).is_number for size in sizes) else "inside"
        place = settled[0] if settled else wanted or usual
        self.conditions = list(dict.fromkeys([*self.conditions, *bounds[place]]))
        return place


def _bound(size: sp.Expr, is_inside: bool) -> sp.Basic:
    is_inverted = sp.numer(size).is_number and not isinstance(size, sp.exp)
    kind = sp.Lt if is_inside != is_inverted else sp.Gt
    return kind(modulus(1 / size) if is_inverted else size, 1, evaluate=False)


def parting_surds(field: Field, poles: Iterable[Roots]) -> list[sp.Expr]:
    """What the field needs in order to part the roots of each quadratic that has one on either side."""
    quadratics = (roots.polynomial for roots in poles if roots.degree == 2)
    return [
        sp.sqrt(field.expr(each[1] * each[1] - each[0] * 4))
        for each in quadratics
        if all(map(field.is_number, each.coefficients)) and 2 not in root_counts(field, each)
    ]


class StableSides:
    """The sides of the region that holds the unit circle, with the members that `Sides` has."""

    def __init__(self, writer: Writer, poles: Iterable[Roots]) -> None:
        places = Places(writer)
        found = {roots: places.of(roots) for roots in poles}
        counts = {r: root_counts(writer.field, r.polynomial) for r in found if found[r] == "astride"}
        for roots, place in found.items():
            if place == "on" or (place == "astride" and counts[roots][1]):
                factor = shown(writer.factors({roots: 1}, Z))
                raise InputError(f"no region is stable: the unit circle holds a pole, where {factor} = 0")
        self.split = {roots: inside for roots, (inside, _, _) in counts.items()}
        self.conditions = places.conditions
        self.left = {roots for roots, place in found.items() if place == "outside"}
        inner, outer = (
            all_radii(writer, (roots for roots in found if found[roots] == side)) for side in _SIDES
        )
        for radius in all_radii(writer, self.split):
            (inner if sp.S(radius.size) < 1 else outer).append(radius)
        self.ring = ring_between(inner, outer) or Ring()
