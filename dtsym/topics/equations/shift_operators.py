"""Equations written with an operator: (E² - 3E + 2) y(k) = 0, Δy(k) = k, (1 - L) y(k) = 1."""

from collections.abc import Collection
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.errors import InputError
from dtsym.notation.nodes import Sample, equals, minus, plus, times
from dtsym.parsing import Equation
from dtsym.steps import Sentence, say
from dtsym.topics.equations.linear_forms import SHIFT, with_shifts_applied
from dtsym.topics.equations.problem import terms_in

_DIFFERENCE = sp.Symbol("Delta")
_MEANINGS = {_DIFFERENCE: SHIFT - 1} | dict.fromkeys(sp.symbols("E q z"), SHIFT)
_MEANINGS |= dict.fromkeys(sp.symbols("L B"), 1 / SHIFT)


class Operators(NamedTuple):
    """The letters that act on sequences, each as a function of the forward shift."""

    meanings: dict[sp.Symbol, sp.Expr]
    index: sp.Symbol

    def applied(self, side: sp.Expr) -> sp.Expr:
        return with_shifts_applied(side.xreplace(self.meanings), self.index)

    def applied_to_values(self, side: sp.Expr) -> sp.Expr:
        """As in Δy(0)."""
        if not self.meanings or not side.has(*self.meanings):
            return side
        k = self.index
        moving = side.xreplace({term: term.func(term.args[0] + k) for term in side.atoms(AppliedUndef)})
        return self.applied(moving).xreplace({k: sp.S.Zero})

    def remarks(self, name: str) -> list[Sentence]:
        term, following = Sample(name, self.index), Sample(name, self.index + 1)
        difference = equals(times(_DIFFERENCE, term), plus(following, minus(term)))
        return [
            say("Here {} is read as the forward difference: {}.", letter, difference)
            if letter == _DIFFERENCE
            else say(f"Here {{}} is read as the {'forward shift' if meaning == SHIFT else 'lag'}.", letter)
            for letter, meaning in self.meanings.items()
        ]


def operators_in(equations: list[Equation], index: sp.Symbol, unknowns: Collection[str]) -> Operators:
    """Z is always the shift. The other letters are parameters if any unknown is already shifted."""
    meanings = {SHIFT: SHIFT} if sp.Tuple(*equations).has(SHIFT) else {}
    terms = {term for each in equations for term in terms_in(each) if term.name in unknowns}
    if any(term.args != (index,) for term in terms):
        for term in terms if any(left.has(_DIFFERENCE) for left, _ in equations) else ():
            if any(left.as_coeff_exponent(_DIFFERENCE)[0] == term != left for left, _ in equations):
                raise InputError(
                    f"Δ{term.name} beside a shifted term may be a difference or a name; write the "
                    f"differences out, or name the sequence {term.name} alone"
                )
        return Operators(meanings, index)
    weights = [(left - right).diff(term) for left, right in equations for term in terms]
    acting = {letter for weight in weights for letter in weight.free_symbols}
    return Operators(meanings | {each: _MEANINGS[each] for each in _MEANINGS if each in acting}, index)
