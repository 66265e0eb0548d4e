"""The result that an answer is checked against, with the options of the check."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.algebra.assembly import entries_in, matrix_from
from dtsym.checking.contents import parts_of
from dtsym.checking.equality import SampleValues
from dtsym.checking.verdict import Verdict
from dtsym.checking.wording import shown
from dtsym.errors import DtsymError, UnsupportedError
from dtsym.notation.names import Family
from dtsym.notation.nodes import Math
from dtsym.result import Part, Problem, Result

_COUNTS = ("lower", "upper", "k0")  # fields of a problem whose symbols are whole numbers
_LONGEST_SHOWN = 300
_SPECIAL: dict[str, tuple[Any, ...]] = {"H": (sp.harmonic,), "zeta": (sp.zeta,)}
_SPECIAL |= {"psi": (sp.polygamma, 0), "erf": (sp.erf,)}
_SPECIAL |= {f"{c}_{n}": (f, n) for c, f in (("I", sp.besseli), ("J", sp.besselj)) for n in range(4)}
_UNREAD: tuple[Any, ...] = (
    sp.hyper,
    sp.lerchphi,
    sp.polylog,
    sp.gamma,
    sp.uppergamma,
    sp.lowergamma,
    sp.EulerGamma,
)
_UNREAD += (sp.elliptic_k, sp.elliptic_e, sp.erfi, sp.Si, sp.Shi)
Z = sp.Symbol("z")


@dataclass(frozen=True)
class Task:
    result: Result
    digits: int | None = None
    reveal: bool = True
    in_decimals: bool = False  # the answer was typed in decimals, so the verdict is too
    is_beside_exact: bool = False  # it is the rounded copy of an exact answer

    def about(self, result: Result) -> "Task":
        return replace(self, result=result)

    @property
    def whole(self) -> Result:
        """The result; or, if it is one part of another, that other."""
        return getattr(self.result, "whole", self.result)

    @cached_property
    def problem(self) -> Problem:
        """For one part of a result, the problem of the whole."""
        problem = self.result.problem
        while isinstance(problem, Part):
            problem = problem.whole
        return problem

    @cached_property
    def parameters(self) -> set[sp.Symbol]:
        return self.problem.parameters()

    @cached_property
    def terms(self) -> set[sp.Expr]:
        """The problem's terms of named sequences, such as u(k) and x₁(0)."""
        return {atom for atom in self.problem.atoms if isinstance(atom, AppliedUndef)}

    @cached_property
    def unknowns(self) -> tuple[str, ...]:
        return getattr(self.problem, "unknowns", ())

    @cached_property
    def inputs(self) -> set[str]:
        """The sequences that the problem leaves unspecified, and that the answer may therefore hold."""
        moving = {term.name for term in self.terms if term.free_symbols & self.problem.variables()}
        driving = getattr(self.problem, "u", sp.S.Zero).atoms(AppliedUndef)
        return moving and moving & {term.name for term in (*driving, *self._open_terms)}

    @cached_property
    def _open_terms(self) -> set[sp.Expr]:
        """The terms of named sequences in the answer; with no closed form, any that it might hold."""
        try:
            return self.whole.plain_expr.atoms(AppliedUndef) if self.terms else set()
        except UnsupportedError:
            return {term for term in self.terms if term.name not in self.unknowns}

    @cached_property
    def has_parameters(self) -> bool:
        """Whether the answer depends on anything but its index or variable."""
        return bool(self.parameters or self._open_terms)

    @cached_property
    def samples(self) -> SampleValues:
        counts = [*(getattr(self.problem, name, None) for name in _COUNTS), *(t.args[0] for t in self.terms)]
        whole = {symbol for count in counts if isinstance(count, sp.Expr) for symbol in count.free_symbols}
        return SampleValues(lambda: self.conditions, whole, {Z, sp.Symbol("s")} & self.problem.variables())

    @cached_property
    def _closed(self) -> Any:
        """The exact answer; or zero, if it has no closed form."""
        try:
            return self.result.plain_expr
        except UnsupportedError:
            return sp.S.Zero

    @cached_property
    def numbers(self) -> set[sp.Expr]:
        """The sizes of the fractions in the exact answer."""
        return {abs(number) for number in self._closed.atoms(sp.Rational)}

    @cached_property
    def special_functions(self) -> dict[str, Any]:
        """H, ζ, I_0 and the like mean what they usually do, if the exact answer holds them."""
        taken, closed = {atom.name for atom in self.problem.atoms}, self._closed
        used = {call.func for call in parts_of(closed, sp.Function)} if isinstance(closed, sp.Expr) else set()
        return {
            name: partial(call[0], *call[1:])
            for name, call in _SPECIAL.items()
            if call[0] in used and name not in taken
        }

    @property
    def has_unread_functions(self) -> bool:
        return isinstance(self._closed, sp.Expr) and self._closed.has(*_UNREAD)

    @property
    def families(self) -> list[Family]:
        """The roots that the printed answer names."""
        _ = self.result.answer
        return self.result.writer.names.families

    def with_root_values(self, value: sp.Expr) -> sp.Expr:
        """With its decimal value for each named root that has one."""
        pairs = (
            pair
            for each in self.families
            for pair in zip(each.members, each.approximations or (), strict=False)
        )
        return value.xreplace({root: sp.S.One * number for root, number in pairs})

    @cached_property
    def conditions(self) -> list[sp.Basic]:
        return list(map(self.in_plain_symbols, self.result.conditions))

    def shown(self, value: Math) -> str:
        notation = self.result.writer.notation
        notation = replace(notation, decimals=notation.decimals or self.in_decimals)
        write = partial(shown, notation=notation)
        if self.result.problem.presentation.inexact:
            write = partial(write, longest=20)
        text = write(_opening(value, write))
        return text if len(text) <= _LONGEST_SHOWN else f"{text[:_LONGEST_SHOWN]}…"

    def told(self, revealing: str, discreet: str) -> str:
        """One of two wordings, of which the second gives away none of the answer's values."""
        return revealing if self.reveal else discreet

    def contrast(self, given: Any, expected: Any, gap: sp.Expr) -> str:
        """How a sentence about a wrong value ends."""
        if gap.has(sp.nan, sp.zoo):
            return "has no value"
        if given is None or expected is None:
            return self.told(f"is off by {self.shown(gap)}", "is wrong")
        theirs, ours = self.shown(given), self.shown(expected)
        off = f" (a difference of {self.shown(gap)})" if theirs == ours else ""
        return self.told(
            f"gives {theirs}, but the true value is {ours}{off}", f"gives {theirs}, which is wrong"
        )

    def cannot_compare(self, error: DtsymError) -> Verdict:
        return Verdict("undecided", f"It cannot be compared{self.told(f': {error}', '')}.")

    def in_plain_symbols(self, value: sp.Basic) -> Any:
        return value.xreplace(
            {theirs: ours for ours, theirs in self.problem.presentation.user_symbols.items()}
        )

    def in_user_symbols(self, value: Any) -> Any:
        return (
            value.xreplace(self.problem.presentation.user_symbols) if isinstance(value, sp.Basic) else value
        )


def _opening(value: Math, write: Callable[[Math], str]) -> Math:
    """A matrix with zeros for the entries that come too late to be shown. Writing them out is slow."""
    if not isinstance(value, sp.MatrixBase):
        return value
    entries, letters = [], 0
    for entry in entries_in(value):
        entries.append(entry if letters <= _LONGEST_SHOWN else sp.S.Zero)
        letters += 1 if entries[-1].is_Atom else len(write(entry))
    return matrix_from(value.rows, value.cols, entries)
