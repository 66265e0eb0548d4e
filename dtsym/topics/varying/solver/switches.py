"""Where a formula in the index switches, repeats, vanishes or is undefined."""

from collections.abc import Iterable, Iterator
from math import lcm
from typing import Any

import sympy as sp
from sympy.core.relational import Relational

from dtsym.algebra.windows import linear_parts
from dtsym.errors import InputError
from dtsym.symbolic.substitution import substituted

_SWITCHES = (sp.Heaviside, sp.KroneckerDelta, sp.Abs, sp.sign, sp.Min, sp.Max, Relational)


def _atoms(formulas: Iterable[sp.Expr], k: sp.Symbol, *kinds: type) -> set[Any]:
    return {atom for formula in formulas for atom in formula.atoms(*kinds) if atom.has_free(k)}


def _edge(switch: Any, k: sp.Symbol) -> sp.Rational | None:
    """Where the argument of a switch passes through zero, if that is a known number."""
    is_pair = len(switch.args) == 2 and not isinstance(switch, sp.Heaviside)
    parts = linear_parts(switch.args[0] - switch.args[1] if is_pair else switch.args[0], k)
    if parts is None or not parts[0] or len(switch.args) > 2 or not all(p.is_Rational for p in parts):
        return None
    return -parts[1] / parts[0]


def breaks(formulas: Iterable[sp.Expr], k: sp.Symbol) -> set[int]:
    """The indices at which a step, impulse or case may differ from what it was just before."""
    found = set()
    for switch in _atoms(formulas, k, *_SWITCHES):
        if (edge := _edge(switch, k)) is None:
            continue
        for n in {int(sp.ceiling(edge)), int(sp.floor(edge)) + 1}:
            if _in_force(switch, k, n) != _in_force(switch, k, n - 1):
                found.add(n)
    return found


def _in_force(switch: Any, k: sp.Symbol, n: int) -> Any:
    there = {k: sp.Integer(n)}
    if isinstance(switch, sp.Abs):
        return switch.args[0] if switch.args[0].xreplace(there) >= 0 else -switch.args[0]
    if isinstance(switch, sp.Min | sp.Max):
        return next(part for part in switch.args if part.xreplace(there) == switch.xreplace(there))
    return switch.xreplace(there)


def without_switches(formula: Any, k: sp.Symbol, n: int) -> Any:
    """The formula that is in force from n until the next break."""
    while known := [s for s in _atoms([formula], k, *_SWITCHES) if _edge(s, k) is not None]:
        formula = formula.xreplace({switch: _in_force(switch, k, n) for switch in known})
    return formula


def _cycles(formulas: Iterable[sp.Expr], k: sp.Symbol) -> Iterator[tuple[sp.Expr, int]]:
    """Each periodic part, with its period. A floor counts, being a line plus something periodic."""
    kinds = (sp.Pow, sp.exp, sp.cos, sp.sin, sp.tan, sp.Mod, sp.floor, sp.ceiling)
    for atom in _atoms(formulas, k, *kinds):
        if atom.is_Pow:
            if atom.base not in (-1, sp.I, -sp.I):
                continue
            turns = atom.exp / (2 if atom.base == -1 else 4)
        elif isinstance(atom, sp.Mod | sp.floor | sp.ceiling):
            turns = atom.args[0] / sp.Mul(*atom.args[1:])
        else:
            turns = atom.args[0] / (2 * sp.pi * (sp.I if isinstance(atom, sp.exp) else 1))
        if (parts := linear_parts(turns, k)) is not None and parts[0].is_Rational:
            yield atom, parts[0].q


def period_of(formulas: Iterable[sp.Expr], k: sp.Symbol) -> int:
    return lcm(*(period for _, period in _cycles(formulas, k)))


def at_residue(formula: Any, k: sp.Symbol, residue: int, period: int) -> Any:
    """The formula at the indices that leave this residue."""
    values = {}
    for atom, own in _cycles([formula], k):
        if period % own == 0:
            line = atom.args[0] if isinstance(atom, sp.floor | sp.ceiling) else sp.S.Zero
            values[atom] = line + substituted(atom - line, {k: sp.Integer(residue)})
    return formula.xreplace(values)


def on_residue(formula: Any, k: sp.Symbol, first: int, period: int) -> Any:
    """The formula at first, first + period, …, as a formula in the number of periods, called k again."""
    return at_residue(formula, k, first, period).xreplace({k: period * k + first})


def moved(formula: Any, k: sp.Symbol, origin: sp.Expr, residue: int) -> Any:
    """The formula at k + origin, for a symbolic origin with a known residue."""
    values = {k: k + origin}
    for atom, _ in _cycles([formula], k):
        line = atom.args[0] if isinstance(atom, sp.floor | sp.ceiling) else sp.S.Zero
        values[atom] = line.xreplace({k: k + origin}) + (atom - line).xreplace({k: k + residue})
    return formula.xreplace(values)


class UndefinedAtError(InputError):
    def __init__(self, k: sp.Symbol, n: sp.Expr | int) -> None:
        super().__init__(
            f"the model is undefined at {k} = {n}, as after a division by zero; start after that index"
        )
        self.index = n
