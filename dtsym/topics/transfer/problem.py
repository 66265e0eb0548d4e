"""A transfer function as it is given: by a formula, by coefficients or by a state-space model."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.errors import InputError
from dtsym.models import peers
from dtsym.models.system_model import About, Period, Z, read_period
from dtsym.notation.nodes import (
    Factors,
    Grid,
    Math,
    Quotient,
    Words,
    call,
    entry_or_grid,
    equals,
    listing,
    over,
)
from dtsym.notation.values import value_of
from dtsym.parsing import Reader, unpacked
from dtsym.result import FormulaResult, Presentation, Problem
from dtsym.steps import Block, Sentence, say
from dtsym.topics.transfer.coefficient_lists import (
    coefficients_in,
    convention_of,
    descending,
    lone_list_error,
    pair_in,
)
from dtsym.topics.transforms.regions import Region, Ring, checked, read_region

# The middle of H(z) = Y(z)/U(z) = …
_RATIO_OF_SIGNALS = re.compile(r"=\s*[A-Z]\w*\(z\)\s*/\s*[A-Z]\w*\(z\)\s*=")


@dataclass(frozen=True, kw_only=True)
class TransferProblem(Problem):
    """Tops and bottoms are kept apart, so that SymPy does not cancel what a parameter's value makes equal.

    `given` is what was read, as one value or as two, and `readings` are notes on how.
    """

    tops: sp.ImmutableMatrix
    bottoms: sp.ImmutableMatrix
    given: tuple[sp.Basic, ...] = ()
    readings: tuple[Sentence, ...] = ()
    name: str = "H"
    is_named: bool = False
    dt: Period = True
    variable: sp.Symbol = Z
    region: Region | None = None

    def variables(self) -> set[sp.Symbol]:
        return {self.variable}

    def statement(self) -> tuple[Block, ...]:
        rows = zip(self.tops.tolist(), self.bottoms.tolist(), strict=True)
        formula = self.typed() or entry_or_grid(map(over, *pair) for pair in rows)
        return say("A system has the transfer function"), self.line(formula)

    def line(self, formula: Math) -> Math:
        """H(z) = the formula, with any region that was given."""
        return self.with_region(equals(call(self.name, self.variable), formula))

    def with_region(self, system: Math) -> Math:
        region = self.region.formula if isinstance(self.region, Ring) else self.region and Words(self.region)
        return listing(system, region) if region else system

    def typed(self) -> Math | None:
        """None unless it was given as text."""
        if not any(each in self.presentation.typed for each in self.given):
            return None
        top, *bottom = map(self.presentation.as_typed, self.given)
        return over(top, *bottom) if bottom else top


@dataclass(frozen=True, kw_only=True)
class TransferOf(About):
    def variables(self) -> set[sp.Symbol]:
        return {Z, *self.source.variables()}

    def statement(self) -> tuple[Block, ...]:
        return self.asking("Find the transfer function of")


def read_transfer_function(num: Any, den: Any, dt: Any, takes_list: bool = False) -> TransferProblem:
    """One list of constants is a matrix of gains only if `takes_list`, as beside a system with channels."""
    reader, given, readings = Reader(), tuple[sp.Basic, ...](), list[Sentence]()
    remarks: list[Sentence] = []
    roc, inherited = None, None
    if den is None:
        num, dt, roc = unpacked("TransferFunction", num=num, dt=dt, roc=None)
        num = _RATIO_OF_SIGNALS.sub("=", num) if isinstance(num, str) else num
    if den is None and peers.package_of(num):
        dt = peers.period_of(num, dt)
        tops, bottoms = (
            sp.ImmutableMatrix([[descending(coefficients_in(reader, e, name)) for e in row] for row in side])
            for side, name in zip(peers.coefficients_of(num), ("num", "den"), strict=True)
        )
    elif den is None and (pair := pair_in(num)):
        sides = coefficients_in(reader, pair.num, "num"), coefficients_in(reader, pair.den, "den")
        length, has_effect = max(map(len, sides)) * pair.is_filter, len(sides[0]) != len(sides[1])
        tops, bottoms = (sp.ImmutableMatrix([descending(side, length)]) for side in sides)
        dt = pair.dt if dt is True else dt
        (readings if has_effect else remarks).append(convention_of(pair, has_effect))
    elif den is None:
        whole = reader.matrix(num.expr if isinstance(num, FormulaResult) else num, "H", indices=["z"])
        is_meant = takes_list or isinstance(num, sp.MatrixBase | FormulaResult)
        if len(whole) > 1 and not whole.has(Z) and not is_meant:
            readings.append(_constant_matrix_note(whole))
        if isinstance(ring := getattr(num, "two_sided_ring", None), Ring) and ring.outer:
            inherited = ring
        given = (whole if len(whole) > 1 else whole[0],)
        readings += _cancellation_notes(reader.typed.get(given[0]))
        tops, bottoms = _split(whole)
    else:
        given = tuple(descending(coefficients_in(reader, *side)) for side in ((num, "num"), (den, "den")))
        tops, bottoms = (sp.ImmutableMatrix([side]) for side in given)
    label = reader.label or ""
    is_named = den is None and label.replace("_", "").isalnum() and label not in "UXY"
    _require_function_of_z(sp.Tuple(*tops, *bottoms))
    region = inherited if roc is None else read_region(reader, roc)
    period, presentation = read_period(reader, dt), Presentation.of(reader, *remarks)
    if den is None and not given and (pair := pair_in(num)) and pair.is_filter:
        presentation = replace(presentation, notation=presentation.notation.showing({"powers": "z^-1"}))
    return TransferProblem(
        tops=tops,
        bottoms=bottoms,
        given=given,
        readings=tuple(readings),
        name=label if is_named else "H",
        is_named=is_named,
        dt=period,
        region=checked(region) if isinstance(region, Ring) else region,
        presentation=presentation,
    )


def _constant_matrix_note(matrix: sp.ImmutableMatrix) -> Sentence:
    if min(matrix.shape) == 1:
        raise lone_list_error(matrix)
    return say(
        "Note: this is read as a matrix of constant gains; "
        "a state matrix is given as A, and a numerator and a denominator as two lists."
    )


def _cancellation_notes(typed: Math | None) -> list[Sentence]:
    """SymPy drops a factor that was typed alike above and below, so it is not even a hidden mode."""
    if not isinstance(typed, Quotient) or isinstance(typed.top, Grid | sp.MatrixBase):
        return []
    above, below = (
        {value_of(part).as_base_exp()[0] for part in (side.parts if isinstance(side, Factors) else [side])}
        for side in (typed.top, typed.bottom)
    )
    shared = sorted((base for base in above & below if base.is_Add and base.has(Z)), key=str)
    sentence = (
        "Note: {} is cancelled from above and below; "
        "to keep it as a hidden mode, give the numerator and the denominator separately."
    )
    return [say(sentence, listing(*shared))] if shared else []


def _require_function_of_z(entries: sp.Tuple) -> None:
    if terms := entries.atoms(AppliedUndef):
        raise InputError(
            f"H must be a function of z, but it holds {min(terms, key=str)}; "
            "TransferFunction.from_equation takes a difference equation"
        )
    names = {symbol.name for symbol in entries.free_symbols}
    if "z" not in names and "s" in names:
        raise InputError("H must be a function of z; sample a function of s with --period (dtsym.discretize)")
    if "z" not in names and "Z" in names:
        raise InputError("H must be a function of z, not of Z")


def _split(matrix: sp.ImmutableMatrix) -> tuple[sp.ImmutableMatrix, sp.ImmutableMatrix]:
    def part(entry: sp.Expr, is_bottom: bool) -> sp.Expr:
        factors: Iterable[sp.Expr] = sp.Mul.make_args(entry)
        kept = [f for f in factors if is_bottom == bool(f.is_Pow and f.exp.is_negative and f.has(Z))]
        return sp.Mul(*(1 / factor if is_bottom else factor for factor in kept))

    return matrix.applyfunc(lambda e: part(e, False)), matrix.applyfunc(lambda e: part(e, True))
