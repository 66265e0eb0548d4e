"""The choices of notation that an answer follows, from the reader to every renderer."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, Self, TypeAlias

from dtsym.errors import InputError

Brackets: TypeAlias = Literal["round", "square", "subscript"]
UnitStep: TypeAlias = Literal["step", "u", "1", "epsilon", "sigma", "cases"]

CHOICES: dict[str, tuple[str, ...]] = {
    "index": ("k", "n"),
    "brackets": ("round", "square", "subscript"),
    "step": ("step", "u", "1", "epsilon", "sigma", "cases"),
    "powers": ("z", "z^-1"),
    "variable": ("z", "q"),
    "unit": ("i", "j"),
    "equations": ("advances", "delays"),
    "range": ("stated", "step"),
    "hold": ("G", "Phi"),
}
COURSES: dict[str, dict[str, str]] = {
    "dsp": {
        "index": "n",
        "brackets": "square",
        "step": "u",
        "powers": "z^-1",
        "unit": "j",
        "equations": "delays",
        "range": "step",
    },
    "control": {
        "index": "k",
        "brackets": "round",
        "step": "1",
        "powers": "z",
        "unit": "j",
        "equations": "advances",
        "hold": "Phi",
    },
    "maths": {"index": "n", "brackets": "subscript", "step": "cases", "powers": "z", "unit": "i"},
}


@dataclass(frozen=True)
class Notation:
    """What the problem shows is kept. A course fills in the rest, and a choice set alone overrides both."""

    decimals: bool = False  # 1.015 rather than 203/200, where the decimal terminates
    digits: int | None = None  # round to this many significant digits, and write ≈
    rounded_forms: bool = False  # forms are chosen for rounded numbers. Such a result is only ever displayed
    ascii: bool = False  # plain text only
    hatted: frozenset[str] = frozenset()  # matrices whose letters the problem uses for parameters

    index: str = "k"
    brackets: Brackets = "round"  # y(k), y[k] or y_k
    step: UnitStep = "step"
    powers: Literal["z", "z^-1"] = "z"  # of a transform or transfer function
    variable: Literal["z", "q"] = "z"
    unit: Literal["i", "j"] = "i"
    equations: Literal["advances", "delays"] = "advances"
    range: Literal["stated", "step"] = "stated"  # a causal answer ends in n ≥ 0, or is times u[n]
    hold: Literal["G", "Phi"] = "G"  # a sampled model has G and H, or Φ and Γ
    settled: frozenset[str] = frozenset()  # the choices that the problem showed, or that were set alone
    exchanged: tuple[str, ...] = ()  # pairs such as "kn", each letter of which is printed as the other

    def letter(self, name: str) -> str:
        """How a symbol is printed. Formulas keep their k and z, whatever the course calls them."""
        pair = next((pair for pair in self.exchanged if name in tuple(pair)), None)
        return name if pair is None else pair.replace(name, "")

    def fitted(self, parameters: Collection[str], variables: Collection[str]) -> Self:
        """For a problem with these letters, none of which may get a second meaning."""
        used, changes = {*parameters, *variables}, dict[str, Any]()
        own = "n" if self.index == "k" else "k"
        is_wanted = self.index == "n" or (self.index == "k" and "index" in self.settled and own in used)
        pairs = ["kn"] if is_wanted and self.index not in used and own not in parameters else []
        pairs += ["zq"] if self.variable == "q" and "q" not in used and "z" not in parameters else []
        other_unit = "i" if self.unit == "j" else "j"
        if self.unit in used and other_unit not in used:
            changes["unit"] = other_unit
        if self.step in used:
            changes["step"] = "step"
        return replace(self, exchanged=tuple(pairs), **changes)

    def showing(self, choices: Mapping[str, Any]) -> Self:
        """With what more of the problem shows. The first place to show a choice decides it.

        The word "step" is no course's sign, so it decides nothing.
        """
        news = {name: each for name, each in choices.items() if name not in self.settled and each != name}
        return self._with(news, settle=True)

    def joined(self, other: "Notation") -> Self:
        """With the habits of a further argument."""
        shown = self.showing({name: getattr(other, name) for name in other.settled})
        return replace(shown, decimals=self.decimals or other.decimals)

    def asked(self, request: str) -> Self:
        """With a course, single choices or both, as in "dsp, unit=i"."""
        notation = self
        for item in request.replace(";", ",").split(",") if isinstance(request, str) else [request]:
            name, _, value = (part.strip() for part in str(item).partition("="))
            if not value and name in COURSES:
                course = {n: getattr(Notation, n) for n in CHOICES} | COURSES[name]
                open_choices = {n: each for n, each in course.items() if n not in notation.settled}
                notation = notation._with(open_choices, settle=False)
            elif value in CHOICES.get(name, ()):
                notation = notation._with({name: value}, settle=True)
            elif name in CHOICES:
                raise InputError(
                    f"the notation's {name} must be one of {', '.join(CHOICES[name])}, not {value!r}"
                )
            else:
                raise InputError(
                    f"notation must be {', '.join(COURSES)}, or a choice such as unit=j for one of "
                    f"{', '.join(CHOICES)}; not {item!r}"
                )
        return notation

    def _with(self, choices: Mapping[str, Any], *, settle: bool) -> Self:
        return replace(self, **choices, settled=self.settled.union(choices if settle else ()))
