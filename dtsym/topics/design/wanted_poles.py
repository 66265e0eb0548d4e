"""The poles that a design is to have, and the ways in which they may be typed."""

from __future__ import annotations

import re
from typing import Any, NamedTuple

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.errors import InputError
from dtsym.models.system_model import SystemModel, Z
from dtsym.notation.nodes import equals, listing, plus, power, times
from dtsym.parsing import Reader
from dtsym.steps import Sentence, say

S, ZETA, NATURAL = sp.symbols("s zeta omega_n")

_BOTH_SIGNS = r"\s*(?:±|\+/?-|\\pm(?![A-Za-z]))\s*"
_PLAIN_NUMBER = r"[-+]?[0-9.][-+±0-9./eij]*(?<![-+±/])"
_NUMBERING = r"_?\{?[0-9₀-₉]*(?:,[0-9]\b)?\}?"
_LABEL = rf"(?:^|(?<=[,;\[{{])|(?<= and ))\s*([szSZ]){_NUMBERING}\s*=\s*"
_OWN_NAME = rf"(?:p|P|poles?|λ|\\?lambda|μ|\\?mu){_NUMBERING}|\\?\w+\([zs]\)"
_ROLES = {"damping": r"\\?(?:zeta|xi)|ζ|ξ|damping", "frequency": r"(?:w|ω|\\?omega)_?\{?[n0ₙ₀]?\}?"}
_COUNTS = {"double": 2, "twice": 2, "triple": 3}
_FORMS = 'give values of z, one polynomial in z or s, "s = -1 ± 2i", "zeta = 0.7, wn = 2" or "deadbeat"'


class Wanted(NamedTuple):
    """Poles, or else the `coefficients` of their polynomial. With neither, every pole is to be at 0."""

    poles: tuple[sp.Expr, ...] = ()
    coefficients: tuple[sp.Expr, ...] = ()
    period: sp.Expr | None = None  # if the poles are values of s
    damping: tuple[sp.Expr, ...] = ()  # ζ and ωₙ, if they gave the first two
    in_s: sp.Expr | None = None  # the polynomial, if it gave them all

    @property
    def degree(self) -> int:
        return len(self.coefficients) - 1 if self.coefficients else len(self.poles)

    @property
    def in_z(self) -> list[sp.Expr]:
        return [p if self.period is None else sp.exp(sp.expand(p * self.period)) for p in self.poles]

    def monic(self) -> list[sp.Expr]:
        """The coefficients of the polynomial. They are found apart, to keep i out of the design's field."""
        poles = [pole.replace(sp.exp, _by_euler) for pole in self.in_z]
        field = Field(poles, self.coefficients)
        polynomial = field.polynomial(map(field, self.coefficients or [1]))
        if not polynomial[self.degree] and self.coefficients:
            raise InputError("the leading coefficient of the wanted polynomial must not be zero")
        for pole in poles:
            polynomial *= field.polynomial([field.one, -field(pole)])
        if not all(map(field.is_real, (polynomial := polynomial.monic()).coefficients)):
            raise InputError("complex poles must come in conjugate pairs, as in 0.5 ± 0.5i")
        return [field.expr(c) for c in polynomial.coefficients]

    def phrase(self, opening: str) -> Sentence:
        """`opening`, and then "at z = 1/2, 1/3" or the like."""
        if self.coefficients:
            terms = (times(c, power(Z, self.degree - n)) for n, c in enumerate(self.coefficients))
            return say(f"{opening} at the roots of {{}}", plus(*terms))
        if not self.poles:
            return say(f"{opening} all at {{}}", equals(Z, 0))
        if self.in_s is not None:
            return say(f"{opening} that correspond to the roots of {{}}", self.in_s)
        if self.damping:
            pair = listing(*map(equals, (ZETA, NATURAL), self.damping))
            rest = [listing(equals(S, self.poles[2]), *self.poles[3:])] if self.poles[2:] else []
            return say(f"{opening} that correspond to {{}}{' and {}' * len(rest)}", pair, *rest)
        first, *others = self.poles
        places = listing(equals(Z if self.period is None else S, first), *others)
        if self.period is None:
            return say(f"{opening} at {{}}", places)
        return say(f"{opening} that correspond to {{}}", places)


def _by_euler(exponent: sp.Expr) -> sp.Expr:
    """So that a conjugate pair gives a cosine."""
    real, rest = sp.expand(exponent).as_independent(sp.I, as_Add=True)
    return sp.exp(real) * (sp.cos(angle := sp.expand(rest / sp.I)) + sp.I * sp.sin(angle))


def read_poles(reader: Reader, given: Any, name: str, system: SystemModel) -> Wanted:
    """A list, in which ± gives a pair and "s = " values of s; a polynomial; a damping; or "deadbeat"."""
    if not isinstance(given, str):
        if isinstance(given, list | tuple) and any(isinstance(each, str) for each in given):
            return read_poles(reader, ", ".join(map(str, given)), name, system)
        return _wanted(_entries(reader, given, name), name, system, is_in_s=False)
    if re.fullmatch(r"(?i)\s*dead[- ]?beat\s*", given):
        return Wanted()
    letters = {letter.lower() for letter in re.findall(_LABEL, given)}
    text = re.sub(r"=\s*0$", "", re.sub(_LABEL, "", given).strip())
    if len(letters) > 1:
        raise InputError(f"{name} must be all in z or all in s")
    poles: list[sp.Expr] = []
    named: dict[str, sp.Expr] = {}
    for piece in _pieces(text):
        label, equals_sign, value = piece.rpartition("=")
        role = next((r for r, names in _ROLES.items() if re.fullmatch(names, label.strip())), None)
        if role and role not in named:
            named[role] = reader.expression(value, name)
            continue
        if equals_sign and not re.fullmatch(_OWN_NAME, label.strip()):
            raise InputError(f"“{piece.strip()}” is not understood among {name}; {_FORMS}")
        value, count = _with_multiplicity(value)
        signed = (re.sub(_BOTH_SIGNS, sign, value) for sign in (" + ", " - "))
        poles += [reader.expression(each, name) for each in dict.fromkeys(signed)] * count
    if not named:
        return _wanted(poles, name, system, letters == {"s"})
    if len(named) < len(_ROLES) or (poles and letters != {"s"}):
        raise InputError(f"{name} need both zeta and wn, with any others in s: zeta = 0.7, wn = 2, s = -5")
    zeta, natural = (named[role] for role in _ROLES)
    swing = sp.sqrt(zeta**2 - 1) if (zeta - 1).is_positive else sp.I * sp.sqrt(1 - zeta**2)
    pair = [sp.expand(natural * (sign * swing - zeta)) for sign in (1, -1)]
    return _wanted([*pair, *poles], name, system, is_in_s=True)._replace(damping=(zeta, natural))


def _with_multiplicity(text: str) -> tuple[str, int]:
    words = "|".join(_COUNTS)
    if match := re.fullmatch(rf"(.+?)\s*\(?\s*\b({words})\s*\)?\s*", text):
        return match[1], _COUNTS[match[2]]
    return text, 1


def _pieces(text: str) -> list[str]:
    """Commas part the poles. So do spaces, between plain numbers."""
    text = text[1:-1] if re.fullmatch(r"\[[^\[\]]*\]|\{[^{}]*\}", text) else text
    pieces = re.split(r"(?:,? +and |[,;])(?![^()]*\))", text)
    is_plain = len(pieces) == 1 and all(re.fullmatch(_PLAIN_NUMBER, word) for word in text.split())
    return (is_plain and text.split()) or pieces


def _entries(reader: Reader, given: Any, name: str) -> list[sp.Expr]:
    matrix = reader.matrix(given, name)
    if min(matrix.shape) != 1:
        raise InputError(f"{name} must be a list, not a {matrix.rows}×{matrix.cols} matrix")
    return list(matrix)


def _wanted(entries: list[sp.Expr], name: str, system: SystemModel, is_in_s: bool) -> Wanted:
    period = system.period
    entries = [_in_z(entries[0], system)] if len(entries) == 1 else entries
    first, letters = entries[0], sp.Tuple(*entries).free_symbols & {Z, S}
    if letters and (len(entries) > 1 or is_in_s or len(letters) > 1 or not first.is_polynomial(*letters)):
        raise InputError(f"{name} are not understood; {_FORMS}")
    if Z in letters:
        return Wanted(coefficients=tuple(sp.Poly(first, Z).all_coeffs()))
    if not (is_in_s or letters):
        return Wanted(tuple(entries))
    if period is True:
        raise InputError(f"{name} in s need the sampling period; sample the plant, or give the system its dt")
    if letters:
        return Wanted(tuple(_roots_in_s(first, name)), period=period, in_s=first)
    return Wanted(tuple(entries), period=period)


def _in_z(entry: sp.Expr, system: SystemModel) -> sp.Expr:
    """A polynomial may be in the shift q or in λ, unless the system has that parameter, and in delays."""
    letters = entry.free_symbols & set(sp.symbols("q lambda")) - system.problem.parameters()
    if len(letters) == 1 and not (entry.is_Symbol or entry.has(Z, S)):
        entry = entry.xreplace({letters.pop(): Z})
    top, bottom = sp.fraction(sp.together(entry))
    is_in_delays = bottom.has(Z) and bottom.is_polynomial(Z) and sp.Poly(bottom, Z).is_monomial
    return sp.expand(top / sp.LC(bottom, Z)) if is_in_delays else entry


def _roots_in_s(polynomial: sp.Expr, name: str) -> list[sp.Expr]:
    """Parameters are taken to make a quadratic factor oscillate; the other case has the same formulas."""
    roots: list[sp.Expr] = []
    for factor, count in sp.factor_list(polynomial, S)[1]:
        _, *rest = sp.Poly(factor, S).monic().all_coeffs()
        if len(rest) > 2:
            raise InputError(f"{name} in s must come from linear and quadratic factors, unlike {factor}")
        if len(rest) == 2:
            square = sp.factor(rest[1] - rest[0] ** 2 / 4)
            swing = sp.sqrt(-square) if square.is_negative else sp.I * sp.sqrt(square)
            roots += [-rest[0] / 2 + swing, -rest[0] / 2 - swing] * count
        else:
            roots += [-c for c in rest] * count
    return roots
