"""Reads the shape of a problem, and draws another like it."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any, TypeAlias

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.algebra.roots import Roots
from dtsym.algebra.sequence import Sequence
from dtsym.app.exercises.drawing import solution_of, supply
from dtsym.app.exercises.wishes import OFFERS, ExerciseShape, shapes
from dtsym.errors import DtsymError, InputError

# Monic polynomials by their coefficients, so that those of different fields can be compared.
_Factors: TypeAlias = Counter[tuple[Any, ...]]
_ZERO, _ONE = (sp.S.One, sp.S.Zero), (sp.S.One, sp.S.NegativeOne)


def another_like(keys: Mapping[str, Any], seed: int | str = 0) -> dict[str, str] | None:
    """A fresh problem of the same kind, as near in shape as is offered. None if the kind has no exercises."""
    kind = keys.get("kind")
    if not isinstance(kind, str) or kind not in OFFERS:
        return None
    given = {key: value for key, value in keys.items() if value is not False and value not in (None, "")}
    wishes, method = {"notation": given.get("notation")}, dict[str, str]()
    with suppress(DtsymError):  # A problem that cannot be solved still shows its kind.
        wishes = wishes_of(given)
        method = {"method": given["method"]} if "method" in given and "continuous" not in given else {}
    for shape in _nearest_shapes(kind, wishes):
        for fresh in supply(shape, seed, set()):
            if any(_bare(given.get(key)) != _bare(text) for key, text in fresh.items() if key != "notation"):
                return fresh | method
    raise InputError(f"found no other {kind} exercise")


def wishes_of(keys: Mapping[str, Any]) -> dict[str, Any]:
    result: Any = solution_of(keys)
    kind, notation = keys["kind"], result.notation
    poles, driven = _roots_and_forcing(keys, getattr(result, "whole", result))
    has_fractions = any(c.is_Rational and not c.is_Integer for factor in poles for c in factor)
    shown = {"square": "dsp", "subscript": "maths"}.get(notation.brackets)
    wishes = {
        "order": _order(poles),
        "roots": _kind_of_roots(poles),
        "numbers": "decimals" if notation.decimals else "fractions" if has_fractions else "whole",
        "notation": keys.get("notation") or shown or ("dsp" if notation.powers == "z^-1" else None),
    }
    if OFFERS[kind].forcing:
        del driven[_ZERO]
        wishes |= {"forcing": _kind_of_forcing(driven), "resonance": bool(driven & poles)}
    if kind == "convolve" and {*poles} == {_ZERO}:
        wishes |= {"roots": "finite", "order": max(_order(_poles_in(keys[name])) for name in "fg")}
    if kind == "stability" and result.problem.parameters():
        wishes |= {"gain": True, "order": 2}
    return wishes


def _roots_and_forcing(keys: Mapping[str, Any], result: Any) -> tuple[_Factors, _Factors]:
    """Both are empty where there are no constant roots, as in a time-varying problem."""
    match keys["kind"]:
        case "solve" if general := getattr(getattr(result, "working", None), "general", None):
            return _factors(general.poles.field, general.poles.factors), _poles_of(general.forcings)
        case "power" | "jordan" | "response" | "stability":
            working = getattr(solution_of({**keys, "kind": "stability"}), "working", None)
            modes = getattr(working, "modes", None)
            driven = _poles_in(keys.get("input", "1" if "step" in keys else "0"))
            return _factors(modes.field, modes.factors) if modes else Counter(), driven
        case "convolve":
            return _poles_in(keys["f"]) + _poles_in(keys["g"]), Counter()
        case "ztrans" | "sum":
            return _poles_in(keys.get("sequence") or getattr(result.problem, "term", "0")), Counter()
        case "iztrans" if "roc" in keys:
            result = solution_of({key: keys[key] for key in ("kind", "transform")})
    return _poles_of(getattr(result, "entries", ())), Counter()


def _poles_in(sequence: Any) -> _Factors:
    try:
        return _poles_of(getattr(solution_of({"kind": "sequence", "sequence": sequence}), "entries", ()))
    except DtsymError:
        return Counter()


def _poles_of(sequences: Iterable[Sequence]) -> _Factors:
    poles: _Factors = Counter()
    for each in sequences:
        poles |= _factors(each.field, {mode.roots: mode.amplitude.degree + 1 for mode in each.modes})
        poles |= Counter({_ZERO: max(each.impulses, default=0)})
    return poles


def _factors(field: Field, counts: Mapping[Roots, int]) -> _Factors:
    return Counter({tuple(map(field.expr, r.polynomial.coefficients)): n for r, n in counts.items()})


def _order(poles: _Factors) -> int:
    return sum(len(factor) - 1 for factor in poles.elements())


def _bare(value: Any) -> str:
    return "".join(str(value).split())


def _kind_of_roots(poles: _Factors) -> str:
    if any(len(f) == 3 and (f[1] ** 2 - 4 * f[0] * f[2]).is_negative for f in poles):
        return "complex"
    if any(count > 1 and factor != _ZERO for factor, count in poles.items()):
        return "repeated"
    return "zero" if _ZERO in poles else "distinct"


def _kind_of_forcing(driven: _Factors) -> str:
    if any(len(factor) > 2 for factor in driven):
        return "sinusoid"
    if {*driven} - {_ONE}:
        return "geometric"
    return {0: "none", 1: "constant"}.get(driven[_ONE], "polynomial")


def _nearest_shapes(kind: str, wishes: dict[str, Any]) -> Iterator[ExerciseShape]:
    """With every wish, and then giving them up one by one."""
    orders, left = OFFERS[kind].orders, dict(wishes)
    left["order"] = min(max(left["order"], orders[0]), orders[-1]) if left.get("order") else None
    if kind == "stability" and left.get("numbers") == "whole":
        del left["numbers"]
    for name in ("order", "resonance", "numbers", "roots", "forcing", "gain", "notation", ""):
        with suppress(InputError):
            yield from shapes(kind, left)
        left.pop(name, None)
