"""Splits a formula such as u[n] - u[n - N] into closed-form sequences, each with a symbolic delay."""

from collections.abc import Iterable, Iterator
from copy import copy
from dataclasses import replace
from functools import reduce
from math import lcm
from typing import NamedTuple

import sympy as sp

from dtsym.algebra.assembly import impulse, step
from dtsym.algebra.windows import linear_parts, window, without_cases
from dtsym.errors import NoClosedFormError
from dtsym.limits import require_within
from dtsym.notation.nodes import Factors, Math, Power, Quotient, Terms, listing, over, plus, power, times
from dtsym.notation.values import value_of
from dtsym.notation.writer import Writer
from dtsym.steps import Block, say
from dtsym.topics.transforms.problem import Z, shown
from dtsym.topics.transforms.typed_sequences import corners


class SwitchAt(NamedTuple):
    """A step that rises at `edge`, or an impulse there."""

    edge: sp.Expr
    is_impulse: bool = False


class Delays:
    """The formula is the sum of weight(k) times a switch, or none, over `terms`.

    Where two switches meet in a product, N is taken to come after any number, and `conditions` say so.
    """

    def __init__(self, formula: sp.Expr, k: sp.Symbol) -> None:
        self.k = k
        self._gaps: dict[sp.Expr, sp.Expr] = {}
        self._edges: list[sp.Expr] = []
        for corner in corners(formula, k):
            on = step(inside := corner.args[0] * corner.args[0].coeff(k))
            formula = formula.xreplace({corner: inside}) * on + formula.xreplace({corner: -inside}) * (1 - on)
        self.terms = self._split(without_cases(formula, k, -1))

    @property
    def conditions(self) -> list[sp.Basic]:
        bounds: dict[sp.Expr, sp.Expr] = {}
        for delay, least in self._gaps.items():
            n = sp.numer(delay.as_content_primitive()[0])
            bounds[delay / n] = max(bound := sp.ceiling(least / n), bounds.get(delay / n, bound))
        return [sp.Ge(*pair, evaluate=False) for pair in bounds.items()]

    @property
    def parts(self) -> dict[sp.Expr, sp.Expr]:
        """For each delay d a formula y(k), such that the whole is the sum of the y(k - d)."""
        k, parts = self.k, dict[sp.Expr, sp.Expr]()
        delays = {switch.edge.as_coeff_Add()[1] for switch in self.terms if switch is not None}
        own = delays.pop() if len(delays) == 1 else sp.S.Zero  # that of the term with no switch
        for switch, weight in self.terms.items():
            offset, delay = (0, own) if switch is None else switch.edge.as_coeff_Add()
            on = 1 if switch is None else (impulse if switch.is_impulse else step)(k - offset)
            parts[delay] = parts.get(delay, 0) + weight.xreplace({k: k + delay}) * on
        return dict(sorted(parts.items(), key=lambda part: (part[0] != 0, str(part[0]))))

    @property
    def typed_delays(self) -> list[sp.Expr]:
        """Every delay in the formula, even one that a later step hides."""
        return list(dict.fromkeys(self._edges))

    def tail(self, *, is_right: bool) -> sp.Expr:
        """The formula that holds far out on one side."""
        kept = (w for s, w in self.terms.items() if s is None or (is_right and not s.is_impulse))
        return sp.Add(*kept)

    def notes(self, but: sp.Expr | None = None) -> list[Block]:
        delays = [delay for delay in self.typed_delays if delay != but]
        letters = sorted({symbol for delay in delays for symbol in delay.free_symbols}, key=str)
        is_plain = all(
            weight.is_Integer for delay in delays for weight in delay.as_coefficients_dict().values()
        )
        named = letters if is_plain and all(delay.is_polynomial() for delay in delays) else delays
        noun = "is a whole number" if len(named) == 1 else "are whole numbers"
        return [say(f"Note: {{}} {noun}.", listing(*named))] if named else []

    def _split(self, term: sp.Expr) -> dict[SwitchAt | None, sp.Expr]:
        if not any(each.has(self.k) for each in term.atoms(sp.Heaviside, sp.KroneckerDelta)):
            return {None: term}
        if term.is_Add:
            return _collected(item for part in term.args for item in self._split(part).items())
        if term.is_Mul:
            return reduce(self._multiplied, map(self._split, term.args))
        if term.is_Pow and term.exp.is_Integer and term.exp > 0:
            require_within("degree", term.exp, "the power of a signal")
            return reduce(self._multiplied, [self._split(term.base)] * int(term.exp))
        if not isinstance(term, sp.Heaviside | sp.KroneckerDelta):
            raise NoClosedFormError(
                f"a step or impulse must be a factor of its term, unlike in {shown(term)}"
            )
        is_impulse = isinstance(term, sp.KroneckerDelta)
        if term.free_symbols == {self.k}:
            kind, at = window(term, self.k)
            edge, is_falling = sp.Integer(at), kind == "before"
            if kind == "nowhere":
                return {}
        else:
            argument = term.args[0] - term.args[1] if is_impulse else term.args[0]
            slope, offset = linear_parts(argument, self.k) or (sp.S.Zero, sp.S.Zero)
            if slope not in (1, -1) or not offset.as_coeff_Add()[0].is_Integer or offset.is_number:
                raise NoClosedFormError(f"{shown(term)} must switch at a whole delay, as in {self.k} - N")
            is_falling = slope == -1 and not is_impulse
            edge = sp.expand(-offset * slope) + int(is_falling)
            self._edges.append(edge.as_coeff_Add()[1])
        return (
            {None: sp.S.One, SwitchAt(edge): -sp.S.One}
            if is_falling
            else {SwitchAt(edge, is_impulse): sp.S.One}
        )

    def _multiplied(
        self, first: dict[SwitchAt | None, sp.Expr], second: dict[SwitchAt | None, sp.Expr]
    ) -> dict[SwitchAt | None, sp.Expr]:
        return _collected(
            (switch, v * w) for a, v in first.items() for b, w in second.items() for switch in self._met(a, b)
        )

    def _met(self, a: SwitchAt | None, b: SwitchAt | None) -> list[SwitchAt | None]:
        """The product of two switches: the later one, or nothing."""
        if a is None or b is None:
            return [a or b]
        number, letters = (b.edge - a.edge).as_coeff_Add()
        signs = {sp.sign(weight) for weight in (letters or number).as_coefficients_dict().values()}
        if len(signs) > 1:
            raise NoClosedFormError(
                f"it is not known which of {shown(a.edge)} and {shown(b.edge)} comes first; give one a value"
            )
        if signs == {-1}:
            return self._met(b, a)
        if a.edge == b.edge:
            return [SwitchAt(a.edge, a.is_impulse or b.is_impulse)]
        if letters:
            least = int(a.is_impulse) - number
            self._gaps[letters] = max(least, self._gaps.get(letters, least))
        return [] if a.is_impulse else [b]


def _collected(terms: Iterator[tuple[SwitchAt | None, sp.Expr]]) -> dict[SwitchAt | None, sp.Expr]:
    total: dict[SwitchAt | None, sp.Expr] = {}
    for switch, weight in terms:
        total[switch] = total.get(switch, 0) + weight
    return {switch: weight for switch, weight in total.items() if weight != 0}


def delayed_sum(forms: Iterable[tuple[Math, Math]]) -> Math:
    """The sum of transforms, each times the factor of its delay, with equal denominators shared."""
    tops: dict[Math, list[Math]] = {}
    for form, factor in forms:
        *signs, last = form.parts if isinstance(form, Factors) else (form,)
        top, bottom = (times(*signs, last.top), last.bottom) if isinstance(last, Quotient) else (form, 1)
        tops.setdefault(bottom, []).append(_delayed(top, factor))
    return plus(*(over(plus(*each), bottom) for bottom, each in tops.items()))


def _delayed(top: Math, factor: Math) -> Math:
    """One power of z, where the numerator is a single term."""
    if isinstance(factor, Power) and factor.base == Z and not isinstance(top, Terms):
        weight, exponent = value_of(top).as_coeff_exponent(Z)
        if exponent and not weight.has(Z, sp.Add):
            return times(sp.powsimp(weight, combine="exp"), power(Z, factor.exponent + exponent))
    return times(top, factor)


def whole_values(splits: list[Delays]) -> Iterator[dict[sp.Symbol, int]]:
    """Two sets of values for the letters of the delays, late enough for every condition on them."""
    least = max([2, *(int(condition.rhs) for each in splits for condition in each.conditions)])
    delays = sp.Tuple(*(delay for each in splits for delay in each.typed_delays))
    letters, unit = sorted(delays.free_symbols, key=str), lcm(1, *(n.q for n in delays.atoms(sp.Rational)))
    return ({letter: m * unit * (least + at) for at, letter in enumerate(letters)} for m in (2, 3))


def in_delays(writer: Writer) -> Writer:
    """A writer with the same letters for a line that is in z⁻¹ whatever the notation."""
    other = copy(writer)
    other.notation = replace(writer.notation, powers="z^-1")
    return other
