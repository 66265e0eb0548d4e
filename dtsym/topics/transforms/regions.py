"""Regions of convergence: the rings that the poles bound, and the side of a ring on which a pole lies."""

import re
from collections.abc import Iterable
from typing import Any, Literal, NamedTuple, TypeAlias

import sympy as sp

from dtsym.algebra.circle import root_counts
from dtsym.algebra.field import Field
from dtsym.algebra.numerics import numeric_roots
from dtsym.algebra.precision import mp
from dtsym.algebra.roots import Roots
from dtsym.algebra.tower import numeric, parameters
from dtsym.errors import InputError, UnsupportedError
from dtsym.notation.nodes import Math, Relation, call, relation
from dtsym.notation.root_forms import Named
from dtsym.notation.writer import Writer
from dtsym.parsing import Reader
from dtsym.render import formula_text
from dtsym.result.root_steps import root_values
from dtsym.symbolic.simplification import modulus
from dtsym.topics.transforms.problem import Z, shown

_SIZE_OF_Z = sp.Abs(Z, evaluate=False)
_DIGITS = 50


class Ring(NamedTuple):
    """|z| is above every inner radius and below every outer one."""

    inner: tuple[sp.Expr, ...] = ()
    outer: tuple[sp.Expr, ...] = ()

    @property
    def formula(self) -> Math | None:
        """None for the whole plane."""
        low, high = (
            call(name, *radii) if len(radii) > 1 else next(iter(radii), None)
            for name, radii in (("max", self.inner), ("min", self.outer))
        )
        if low is None:
            return None if high is None else relation(_SIZE_OF_Z, "<", high)
        return (
            relation(_SIZE_OF_Z, ">", low) if high is None else Relation((low, _SIZE_OF_Z, high), ("<", "<"))
        )

    @property
    def short_of_infinity(self) -> Math:
        """The `formula` where terms before index 0 give positive powers of z, which diverge there."""
        return self._replace(outer=self.outer or (sp.oo,)).formula or 0

    @property
    def inequality(self) -> sp.Basic:
        low, high = _extreme(sp.Max, self.inner), _extreme(sp.Min, self.outer)
        bounds = [(sp.Gt, low), (sp.Lt, high)]
        parts = [kind(_SIZE_OF_Z, radius, evaluate=False) for kind, radius in bounds if radius is not None]
        return parts[0] if len(parts) == 1 else sp.And(*parts)

    @property
    def conditions(self) -> list[sp.Basic]:
        """What the parameters must satisfy for it not to be empty."""
        pairs = [(low, high) for low in self.inner if low != 0 for high in self.outer]
        pairs = [(low, sp.S.One if low * high == 1 else high) for low, high in pairs]
        return [sp.Lt(*pair, evaluate=False) for pair in pairs if parameters(sp.Tuple(*pair))]


Region: TypeAlias = Ring | Literal["causal", "anticausal", "stable", "all"]
_WORDS: dict[str, Region] = {
    **dict.fromkeys(("causal", "rightsided"), "causal"),
    **dict.fromkeys(("anticausal", "leftsided"), "anticausal"),
    **dict.fromkeys(("stable", "bibostable", "absolutelysummable"), "stable"),
    "all": "all",
}


class Radius(NamedTuple):
    written: sp.Expr
    size: sp.Expr | None  # a Rational or a Float; None if it holds parameters

    @classmethod
    def of(cls, radius: sp.Expr) -> "Radius":
        if radius.is_Rational or parameters(radius):
            return cls(radius, radius if radius.is_Rational else None)
        return cls(radius, sp.Float(mp.re(numeric(radius, _DIGITS + 10)), _DIGITS))


def _extreme(kind: Any, radii: tuple[sp.Expr, ...]) -> sp.Expr | None:
    # Max would ask SymPy's assumptions about every pair, which is slow and settles nothing.
    return sp.Expr.__new__(kind, *radii) if len(radii) > 1 else next(iter(radii), None)


def radii_of(writer: Writer, roots: Roots) -> list[Radius]:
    form = writer.form(roots)
    if not isinstance(form, Named):
        return [Radius.of(modulus(base)) for base in dict.fromkeys(s.base.expr for s in form.shapes)]
    is_known = form.family.approximations is not None
    found = numeric_roots(writer.field, roots.polynomial, _DIGITS) if is_known else [None] * roots.degree
    with mp.workdps(_DIGITS):
        return [
            Radius(sp.Abs(member, evaluate=False), None if root is None else sp.Float(abs(root), _DIGITS))
            for member, root in zip(form.family.members, found, strict=True)
        ]


def all_radii(writer: Writer, poles: Iterable[Roots]) -> list[Radius]:
    return [radius for roots in poles for radius in radii_of(writer, roots)]


def pole_text(writer: Writer, roots: Roots) -> str:
    """For a message."""
    if roots.degree == 1:
        return f"the pole {formula_text(root_values(writer, roots), writer.notation)}"
    return f"a root of {formula_text(writer.factors({roots: 1}, Z), writer.notation)}"


def match_named_roots(writer: Writer) -> None:
    """Give each named root the CRootOf that has its printed value, for a formula that tells them apart."""
    for family in writer.names.families:
        family.values.update(zip(family.members, family.printed_roots, strict=False))


def as_printed(value: Any, writer: Writer) -> Any:
    """A value read from text, where the m-th named root was taken for SymPy's m-th."""
    for family in writer.names.families:
        own = [root for root in family.values.values() if isinstance(root, sp.CRootOf)]
        same = (root for root in value.atoms(sp.CRootOf) if root in own)
        value = value.xreplace({root: own[root.index] for root in same})
    return value


def ring_between(inner: Iterable[Radius], outer: Iterable[Radius]) -> Ring | None:
    """The ring with only the radii that can matter, or None if it is empty."""
    low, high = _deciding(inner, max), _deciding(outer, min)
    low = [radius for radius in low if radius.written != 0] or low
    for a, b in ((a, b) for a in low for b in high):
        if a.written == b.written or (a.size is not None and b.size is not None and a.size >= b.size):
            return None
    return Ring(tuple(radius.written for radius in low), tuple(radius.written for radius in high))


def _deciding(radii: Iterable[Radius], extreme: Any) -> list[Radius]:
    listed = list(dict.fromkeys(radii))
    known = [radius for radius in listed if radius.size is not None]
    best = [extreme(known, key=lambda radius: radius.size)] if known else []
    return best + sorted((radius for radius in listed if radius.size is None), key=str)


def read_region(reader: Reader, roc: Any) -> Region:
    word = re.sub(r"[-\s]", "", roc.lower()) if isinstance(roc, str) else ""
    if word in _WORDS:
        return _WORDS[word]
    if roc is sp.true:
        return Ring()
    refusal = InputError(
        f"roc must be causal, anticausal, stable, all or a ring such as '1/2 < |z| < 2', not {roc!r}"
    )
    if not isinstance(roc, sp.Basic) and not any(sign in word for sign in "<>≤≥\\"):
        raise refusal
    inner: list[sp.Expr] = []
    outer: list[sp.Expr] = []
    for part in roc.args if isinstance(roc, sp.And) else [roc]:
        sides, signs = reader.relation(part, "roc")
        for left, sign, right in zip(sides, signs, sides[1:], strict=False):
            if sign not in ("<", ">"):
                raise InputError(f"a region of convergence is open, so roc takes < and >, not {sign}")
            small, large = (left, right) if sign == "<" else (right, left)
            if large == _SIZE_OF_Z and not small.has(Z):
                inner += small.args if isinstance(small, sp.Max) else [small]
            elif small == _SIZE_OF_Z and not large.has(Z):
                outer += large.args if isinstance(large, sp.Min) else [large]
            else:
                raise refusal
    return Ring(tuple(inner), tuple(radius for radius in outer if radius is not sp.oo))


def checked(ring: Ring) -> Ring:
    """The same ring with no spare radius. Raises if it is empty or malformed."""
    for radius in (*ring.inner, *ring.outer):
        if not parameters(radius) and not radius.is_nonnegative:
            raise InputError(
                f"a radius in roc must be a finite number that is not negative, not {shown(radius)}"
            )
    tidy = ring_between(map(Radius.of, ring.inner), map(Radius.of, ring.outer))
    if tidy is None or 0 in ring.outer:
        raise InputError(f"the region {shown(ring.formula or 0)} is empty")
    return tidy


def numbers_in(region: Region) -> list[sp.Expr]:
    """The radii that a field must hold for `Sides` to be exact."""
    radii = (*region.inner, *region.outer) if isinstance(region, Ring) else ()
    return [radius for radius in radii if not parameters(radius)]


class Sides:
    """`left` holds the poles beyond the region, whose terms are left-sided.

    Where the region runs between the roots of one factor, `split` says how many lie within it.
    """

    def __init__(self, writer: Writer, region: Region, poles: Iterable[Roots]) -> None:
        self._writer = writer
        self.split: dict[Roots, int] = {}
        self.conditions: list[sp.Basic] = region.conditions if isinstance(region, Ring) else []
        self.left = {
            roots
            for roots in dict.fromkeys(poles)
            if (self._is_beyond(region, roots) if isinstance(region, Ring) else region == "anticausal")
        }

    def _is_beyond(self, ring: Ring, roots: Roots) -> bool:
        field, degree = self._writer.field, roots.degree
        if all(map(field.is_number, roots.polynomial.coefficients)):
            lows, highs = ([r for r in side if not parameters(r)] for side in ring)
            within = max((sum(_counts(field, roots, radius)[:2]) for radius in lows), default=0)
            beyond = max((sum(_counts(field, roots, radius)[1:]) for radius in highs), default=0)
            if degree in (within, beyond):
                return beyond == degree
            if within + beyond == degree:
                self.split[roots] = within
                return False
            if not parameters(sp.Tuple(*ring.inner, *ring.outer)):
                raise self._holds_pole(ring, roots)
        return self._is_assumed_beyond(ring, roots)

    def _is_assumed_beyond(self, ring: Ring, roots: Roots) -> bool:
        sizes = [self._writer.value(radius.written) for radius in radii_of(self._writer, roots)]
        for is_beyond, radii in enumerate(ring):
            if set(sizes) <= {*radii, *map(modulus, radii)}:
                return bool(is_beyond)
        inner = [radius for radius in ring.inner if radius != 0]
        if not inner and not ring.outer:
            raise self._holds_pole(ring, roots)
        if (inner and ring.outer) or (roots.degree > 2 and parameters(sp.Tuple(*sizes))):
            factor = formula_text(self._writer.factors({roots: 1}, Z), self._writer.notation)
            raise UnsupportedError(
                f"it is not known on which side of the region the roots of {factor} lie; "
                "give the parameters values, or bound the region by the poles, as in |a| < |z| < |b|"
            )
        kind, bound = (
            (sp.Ge, _extreme(sp.Min, ring.outer)) if ring.outer else (sp.Le, _extreme(sp.Max, (*inner,)))
        )
        self.conditions += [kind(size, bound, evaluate=False) for size in sizes]
        return bool(ring.outer)

    def _holds_pole(self, ring: Ring, roots: Roots) -> InputError:
        notation, pole = self._writer.notation, pole_text(self._writer, roots)
        region = "" if ring.formula is None else f" {formula_text(ring.formula, notation)}"
        return InputError(f"the region{region} contains {pole}, and a region of convergence holds no pole")


def _counts(field: Field, roots: Roots, radius: sp.Expr) -> tuple[int, int, int]:
    """How many of the roots lie inside, on and outside the circle."""
    if radius == 0:
        return 0, 0, roots.degree
    return root_counts(field, roots.polynomial.with_roots_times(field.one / field(radius)))
