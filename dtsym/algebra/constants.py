"""Takes a constant apart into the few kinds of atom from which a coefficient field is built.

One walk serves twice: first with a `Survey`, to learn which atoms a problem holds, and then with
the field built from them. That is how equal numbers in different forms become one element.
"""

from collections.abc import Iterable
from functools import lru_cache
from math import comb, lcm
from typing import Any, Protocol

import sympy as sp

from dtsym.algebra.assembly import as_power, product_of, wave
from dtsym.algebra.domain import Element
from dtsym.algebra.quoting import quoted
from dtsym.algebra.windows import multiplied_out
from dtsym.errors import InputError
from dtsym.limits import require_within

INVERSE_TRIG = (sp.asin, sp.acos, sp.atan, sp.atan2, sp.acot)
_BY_DEFINITION = {
    sp.cot: lambda x: (sp.cos(x), sp.sin(x)),
    sp.sec: lambda x: (sp.S.One, sp.cos(x)),
    sp.csc: lambda x: (sp.S.One, sp.sin(x)),
    sp.sinc: lambda x: (sp.sin(x), x),
    sp.sinh: lambda x: (sp.exp(x) - sp.exp(-x), sp.Integer(2)),
    sp.cosh: lambda x: (sp.exp(x) + sp.exp(-x), sp.Integer(2)),
    sp.tanh: lambda x: (sp.sinh(x), sp.cosh(x)),
}


class Atoms(Protocol):
    def number(self, value: sp.Rational) -> Element: ...
    def opaque(self, atom: sp.Expr) -> Element: ...
    def logarithm(self, number: sp.Rational) -> Element: ...
    def radical(self, base: sp.Expr, exponent: sp.Rational) -> Element: ...
    def exponential(self, base: sp.Expr, unit: sp.Expr, multiple: sp.Rational) -> Element: ...
    def rotation(self, unit: sp.Expr, multiple: sp.Rational) -> tuple[Element, Element]: ...
    def phasor(self, unit: sp.Expr, multiple: sp.Rational) -> Element: ...
    def tangent(self, atom: sp.tan) -> Element: ...


def evaluate(constant: sp.Expr, atoms: Atoms) -> Element:
    if constant.is_Rational:
        return atoms.number(constant)
    if constant.is_Add or constant.is_Mul:
        value, *others = (evaluate(argument, atoms) for argument in constant.args)
        for other in others:
            value = value + other if constant.is_Add else value * other
        return value
    if constant is sp.I:
        return atoms.radical(sp.S.NegativeOne, sp.S.Half)
    if constant.is_Pow or constant is sp.E or isinstance(constant, sp.exp):
        base, exponent = as_power(constant)
        return _power(base, exponent, atoms)
    if isinstance(constant, sp.cos | sp.sin):
        if not isinstance(known := wave(constant.func, *constant.args), sp.cos | sp.sin):
            return evaluate(known, atoms)
        return _turn(constant.args[0], atoms)[isinstance(constant, sp.sin)]
    if isinstance(constant, sp.tan):
        return atoms.tangent(constant)
    if constant.func in _BY_DEFINITION:
        top, bottom = _BY_DEFINITION[constant.func](constant.args[0])
        return evaluate(top, atoms) * _power(bottom, sp.S.NegativeOne, atoms)
    if isinstance(constant, sp.log):
        return _logarithm(constant, atoms)
    if constant.has(sp.oo, -sp.oo, sp.zoo, sp.nan):
        raise InputError("a value in the problem is infinite or undefined, as after a division by zero")
    if constant is sp.GoldenRatio:
        return evaluate((1 + sp.sqrt(5)) / 2, atoms)
    return atoms.opaque(constant)


@lru_cache(maxsize=1024)
def multiples(combination: sp.Expr) -> tuple[tuple[sp.Expr, sp.Rational], ...]:
    """An exponent or angle as rational multiples of units: aT/2 + 3 gives (aT, 1/2) and (1, 3)."""
    terms = (term.as_coeff_Mul() for term in multiplied_out(combination))
    return tuple((unit, multiple) for multiple, unit in terms if multiple)


def _power(base: sp.Expr, exponent: sp.Expr, atoms: Atoms) -> Element:
    if exponent.is_Integer and base is not sp.E:
        if base.is_Add and not base.is_number:
            require_within("degree", abs(exponent), "the power of a sum")
            terms = comb(abs(exponent) + len(base.args) - 1, len(base.args) - 1)
            require_within("iterations", 10 * terms, "the work to multiply out a power")
        value = evaluate(base, atoms)
        if exponent < 0 and not value:
            raise InputError(f"the problem divides by {quoted(base)}, which is zero")
        return value ** int(exponent)
    inner_base, inner_exponent = as_power(base)
    is_positive = inner_base is sp.E or (inner_base.is_Rational and inner_base > 0)
    if base is not inner_base and is_positive and not inner_exponent.has(sp.I):
        return _power(inner_base, inner_exponent * exponent, atoms)
    value = atoms.number(sp.S.One)
    for unit, multiple in multiples(exponent):
        value = value * _simple_power(base, unit, multiple, atoms)
    return value


def _simple_power(base: sp.Expr, unit: sp.Expr, multiple: sp.Rational, atoms: Atoms) -> Element:
    """base^(multiple · unit)."""
    factors = sp.Mul.make_args(unit)
    if base is sp.E and sp.I in factors:
        return atoms.phasor(unit / sp.I, multiple)
    if base is sp.E and (logarithms := [factor for factor in factors if isinstance(factor, sp.log)]):
        return _power(logarithms[0].args[0], multiple * unit / logarithms[0], atoms)
    if base is not sp.E and unit is sp.S.One:
        if base is sp.S.NegativeOne and multiple.q > 2:
            return _power(sp.E, sp.I * sp.pi * multiple, atoms)
        value = _power(base, sp.Integer(multiple.p // multiple.q), atoms)
        return value if multiple.q == 1 else value * atoms.radical(base, multiple % 1)
    if base.is_Rational and base < 0 and base != -1:
        return atoms.exponential(sp.S.NegativeOne, unit, multiple) * atoms.exponential(-base, unit, multiple)
    return atoms.exponential(base, unit, multiple)


def euler(unit: sp.Expr, multiple: sp.Rational, atoms: Atoms) -> Element:
    """exp(i · multiple · unit), by way of its cosine and sine."""
    cosine, sine = _simple_turn(unit, multiple, atoms)
    return cosine + evaluate(sp.I, atoms) * sine


def _turn(angle: sp.Expr, atoms: Atoms) -> tuple[Element, Element]:
    """The cosine and sine of an angle, by the addition formulas."""
    turn = atoms.number(sp.S.One), atoms.number(sp.S.Zero)
    for unit, multiple in multiples(angle):
        turn = angle_sum(turn, _simple_turn(unit, multiple, atoms))
    return turn


def _simple_turn(unit: sp.Expr, multiple: sp.Rational, atoms: Atoms) -> tuple[Element, Element]:
    if isinstance(unit, INVERSE_TRIG) and multiple.is_Integer and abs(multiple) <= 64:
        return multiple_angle(evaluate(sp.cos(unit), atoms), evaluate(sp.sin(unit), atoms), int(multiple))
    if unit is sp.pi or unit.has(sp.I):
        values = [wave(function, product_of([multiple, unit])) for function in (sp.cos, sp.sin)]
        if not any(value.has(sp.cos, sp.sin) for value in values):
            return evaluate(values[0], atoms), evaluate(values[1], atoms)
    return atoms.rotation(unit, multiple)


def sine_over_cosine(angle: sp.Expr, atoms: Atoms) -> Element:
    return evaluate(sp.sin(angle), atoms) * _power(sp.cos(angle), sp.S.NegativeOne, atoms)


def angle_sum(first: tuple[Element, Element], second: tuple[Element, Element]) -> tuple[Element, Element]:
    """The cosine and sine of a sum of two angles, from those of each."""
    (cosine, sine), (c, s) = first, second
    return cosine * c - sine * s, sine * c + cosine * s


def multiple_angle(cosine: Element, sine: Element, times: int) -> tuple[Element, Element]:
    """cos(nθ) and sin(nθ) from cos θ and sin θ, for n ≠ 0."""
    c, s = cosine, sine
    for bit in f"{abs(times):b}"[1:]:
        c, s = c * c - s * s, s * c + s * c
        if bit == "1":
            c, s = angle_sum((c, s), (cosine, sine))
    return c, s if times > 0 else -s


def _logarithm(constant: sp.log, atoms: Atoms) -> Element:
    argument = constant.args[0]
    if argument.is_Rational:
        return atoms.logarithm(argument)
    expanded = sp.expand_log(constant) if argument.is_number else constant
    return atoms.opaque(constant) if expanded == constant else evaluate(expanded, atoms)


class _Anything:
    """Stands for every value while a survey is made."""

    def _same(self, *_: object) -> "_Anything":
        return self

    __add__ = __sub__ = __mul__ = __pow__ = __neg__ = _same


class Survey:
    """Records the atoms in constants. Dictionaries keep the order in which they were met."""

    def __init__(self, constants: Iterable[sp.Expr], *, for_proof: bool = False) -> None:
        self.opaques: dict[sp.Expr, _Anything] = {}
        self.logarithms: dict[sp.Rational, _Anything] = {}
        self.radicals: dict[sp.Expr, int] = {}
        self.exponentials: dict[tuple[sp.Expr, sp.Expr], set[sp.Rational]] = {}
        self.rotations: dict[sp.Expr, set[sp.Rational]] = {}
        self._phasors: dict[tuple[sp.Expr, sp.Rational], None] = {}
        self._tangents: dict[sp.tan, _Anything] = {}
        for constant in constants:
            evaluate(constant, self)
        # So that a lone tangent stays one, it is a generator unless there is an angle to be related to.
        is_related = for_proof or self.rotations or self._phasors or len(self._tangents) > 1
        for tangent in list(self._tangents):
            if is_related or tangent.has(sp.I, *INVERSE_TRIG):
                sine_over_cosine(tangent.args[0], self)
            else:
                self.opaque(tangent)
        # exp(iω) is a generator in its own right, unless cos ω or sin ω is there to be related to.
        for unit, multiple in self._phasors:
            if unit in self.rotations or unit is sp.pi or unit.has(sp.I) or isinstance(unit, INVERSE_TRIG):
                euler(unit, multiple, self)
            else:
                self.exponential(sp.E, sp.I * unit, multiple)

    def phasor(self, unit: sp.Expr, multiple: sp.Rational) -> Any:
        self._phasors[unit, multiple] = None
        if unit is sp.pi:
            euler(unit, multiple, self)  # Its surds must come before any radical that holds it.
        return _Anything()

    def tangent(self, atom: sp.tan) -> Any:
        return self._tangents.setdefault(atom, _Anything())

    def number(self, value: sp.Rational) -> Any:
        return _Anything()

    def opaque(self, atom: sp.Expr) -> Any:
        return self.opaques.setdefault(atom, _Anything())

    def logarithm(self, number: sp.Rational) -> Any:
        return self.logarithms.setdefault(number, _Anything())

    def radical(self, base: sp.Expr, exponent: sp.Rational) -> Any:
        evaluate(base, self)  # Inner radicals come first in the tower.
        self.radicals[base] = lcm(self.radicals.get(base, 1), exponent.q)
        return _Anything()

    def exponential(self, base: sp.Expr, unit: sp.Expr, multiple: sp.Rational) -> Any:
        self.exponentials.setdefault((base, unit), set()).add(multiple)
        return _Anything()

    def rotation(self, unit: sp.Expr, multiple: sp.Rational) -> tuple[Any, Any]:
        self.rotations.setdefault(unit, set()).add(abs(multiple))
        return _Anything(), _Anything()
