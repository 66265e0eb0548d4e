"""What a lecturer may ask of an exercise, and which of those wishes can hold together."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, fields
from itertools import product
from typing import Any

from dtsym.errors import InputError

ROOTS = ("distinct", "repeated", "complex", "zero")
FORCINGS = ("none", "constant", "polynomial", "geometric", "sinusoid")
NUMBERS = ("whole", "fractions", "decimals")


@dataclass(frozen=True)
class Offer:
    """The exercises of one kind. `forcing` is the default, for a kind that has one."""

    orders: range
    roots: tuple[str, ...] = ROOTS
    forcing: str | None = None


OFFERS = {
    "power": Offer(range(2, 5)),
    "jordan": Offer(range(2, 5)),
    "solve": Offer(range(1, 5), forcing="none"),
    "response": Offer(range(1, 4), forcing="constant"),
    "iztrans": Offer(range(1, 5)),
    "ztrans": Offer(range(1, 4)),
    "coefficients": Offer(range(1, 5)),
    "convolve": Offer(range(2, 5), (*ROOTS, "finite")),
    "sum": Offer(range(1, 4), ROOTS[:3]),
    "stability": Offer(range(2, 5)),
}


@dataclass(frozen=True)
class ExerciseShape:
    """Wishes that can hold together, with the defaults filled in."""

    kind: str
    order: int
    roots: str
    forcing: str
    resonance: bool
    gain: bool
    numbers: str
    notation: str

    @property
    def course(self) -> str:
        return _course_of(self.notation)


WISHES = tuple(each.name for each in fields(ExerciseShape) if each.name != "kind")


def shapes(kind: str, wishes: Mapping[str, Any]) -> list[ExerciseShape]:
    """One shape for each pairing of the roots and the forcings that are listed."""
    offer = OFFERS[_among(kind, "the kind of exercise", OFFERS)]
    asked = {_among(name, "a wish", WISHES): each for name, each in wishes.items() if each not in (None, "")}
    for name in ("forcing", "resonance"):
        if asked.get(name) and offer.forcing is None:
            forced = " and ".join(name for name, each in OFFERS.items() if each.forcing)
            raise InputError(f"{kind} exercises have no forcing, so {name} is only for {forced}")
    if asked.get("gain") and kind != "stability":
        raise InputError(f"gain asks for a stable range, so it is only for stability, not {kind}")
    if "notation" in asked:
        from dtsym.notation.choices import Notation

        Notation().asked(asked["notation"])
    pairings = product(
        _listed(asked.get("roots"), f"the roots of {kind} exercises", offer.roots),
        _listed(asked.get("forcing"), "forcing", FORCINGS),
    )
    return [_possible(_completed(kind, asked, roots, forcing)) for roots, forcing in pairings]


def _completed(kind: str, asked: Mapping[str, Any], roots: str, forcing: str) -> ExerciseShape:
    resonance, notation = bool(asked.get("resonance")), asked.get("notation", "")
    roots = roots or ("complex" if resonance and forcing == "sinusoid" else "distinct")
    resonant = "sinusoid" if roots == "complex" else "geometric"
    forcing = forcing or (resonant if resonance else OFFERS[kind].forcing or "none")
    needs_real_root = kind == "convolve" or (resonance and forcing != "sinusoid")
    needs_third = roots == "complex" and needs_real_root
    by_course = {"dsp": "fractions", "control": "decimals"}.get(_course_of(notation))
    usual = by_course or ("decimals" if kind == "stability" else "whole")
    numbers = asked.get("numbers", "fractions" if (usual, roots) == ("decimals", "complex") else usual)
    order = asked.get("order", 3 if needs_third else 2)
    gain = bool(asked.get("gain"))
    return ExerciseShape(
        kind, order, roots, forcing, resonance, gain, _among(numbers, "numbers", NUMBERS), notation
    )


def _possible(shape: ExerciseShape) -> ExerciseShape:
    if fault := _conflict(shape):
        raise InputError(fault)
    return shape


def _conflict(shape: ExerciseShape) -> str | None:
    kind, order, roots, orders = shape.kind, shape.order, shape.roots, OFFERS[shape.kind].orders
    if type(order) is not int or order not in orders:
        return f"{kind} exercises to work by hand have order {orders[0]} to {orders[-1]}, not {order!r}"
    if order == 1 and roots != "distinct":
        alone = {"zero": "a root at zero alone leaves no mode"}.get(roots, f"one root cannot be {roots}")
        return f"{alone}, so the order must be at least 2"
    if kind == "convolve" and roots == "complex" and order == 2:
        return (
            "a complex pair fills one factor and the other needs a pole too, so the order must be at least 3"
        )
    if kind == "stability" and shape.numbers == "whole":
        return "no whole number but 0 lies inside the unit circle, so stability needs fractions or decimals"
    if shape.gain and order != 2:
        return f"at order {order} the ends of a stable range are seldom tidy, so gain needs order 2"
    if not shape.resonance:
        return None
    if shape.forcing == "none":
        return "resonance needs a forcing"
    if shape.forcing == "sinusoid" and roots != "complex":
        return f"a sinusoid resonates only with complex roots, not with {roots} ones"
    if shape.forcing != "sinusoid" and roots == "complex" and order == 2:
        return (
            f"a {shape.forcing} forcing resonates with a real root, and a complex pair of order 2 has none; "
            "choose a sinusoid, or order 3"
        )
    return None


def _course_of(notation: str) -> str:
    named = [word.strip() for word in notation.replace(";", ",").split(",") if "=" not in word]
    return named[-1] if named else ""


def _listed(text: Any, name: str, choices: Collection[str]) -> list[str]:
    if text is None:
        return [""]
    return list(dict.fromkeys(_among(word.strip(), name, choices) for word in str(text).split(",")))


def _among(word: Any, name: str, choices: Collection[str]) -> str:
    if not isinstance(word, str) or word not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}; not {word!r}")
    return word
