"""What the text of a problem shows of its writer's notation, and the readings to tell them of."""

from dataclasses import dataclass, field
from decimal import Decimal

import sympy as sp

from dtsym.notation.nodes import Math
from dtsym.parsing.tokens import Token, at
from dtsym.steps import Sentence, say
from dtsym.symbolic.arithmetic import Value

_Z = sp.Symbol("z")


@dataclass
class Habits:
    decimals: list[tuple[sp.Rational, int]] = field(default_factory=list)
    choices: dict[str, str] = field(default_factory=dict)  # of `Notation`, as the text shows them
    remarks: list[Sentence] = field(default_factory=list)  # readings that the user should be told of
    typed: dict[Value, Math] = field(default_factory=dict)  # each whole value, in its order and grouping

    def show(self, choice: str, value: str) -> None:
        """The first place to show a choice decides it."""
        self.choices.setdefault(choice, value)

    def remark(self, sentence: Sentence) -> None:
        if sentence not in self.remarks:
            self.remarks.append(sentence)

    def remark_on_step(self, name: str) -> None:
        self.remark(say("Here {} is read as the unit step.", sp.Symbol(name)))

    def note_decimal(self, text: str, value: sp.Rational) -> None:
        self.decimals.append((value, max(0, -int(Decimal(text).as_tuple().exponent))))

    def note_powers(self, formula: list[Token], value: Value) -> None:
        """The denominators decide, so z⁻²/(z - 1) is in z, and z²/(1 - z⁻¹) in z⁻¹."""
        places = [place for place, token in enumerate(formula) if token.text == "z" and token.type == "NAME"]
        if not places or not value.has(_Z):
            return
        powers = [power for power in value.atoms(sp.Pow) if _is_negative(power.exp)]
        if sums := [power.base for power in powers if power.base.is_Add and power.base.has(_Z)]:
            delayed = any(each.has(power) for each in sums for power in powers if power.base == _Z)
        else:
            delayed = any(_has_negative_exponent(formula, place) for place in places)
        self.show("powers", "z^-1" if delayed else "z")


def _is_negative(exponent: sp.Expr) -> bool:
    return bool(exponent.p < 0 if exponent.is_Rational else exponent.could_extract_minus_sign())


def _has_negative_exponent(formula: list[Token], place: int) -> bool:
    start = place + 2 + (at(formula, place + 2).type == "OPEN")
    return at(formula, place + 1).type == "POW" and at(formula, start).text == "-"
