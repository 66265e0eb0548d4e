"""Linear equations: the coefficients of shifted sequences in one, and the constants that several fix."""

from collections.abc import Collection
from dataclasses import dataclass

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.algebra.assembly import product_of, sum_of
from dtsym.algebra.field import Field
from dtsym.algebra.row_reduction import row_reduced
from dtsym.errors import InputError, UnsupportedError
from dtsym.limits import require_within
from dtsym.notation.choices import Notation
from dtsym.render import formula_text

SHIFT = sp.Symbol("Z")
STEP_INSTEAD = "the iterate command (dtsym.iterate) steps it exactly"


class NonlinearError(UnsupportedError):
    """The equation is not linear in its sequences."""


@dataclass(frozen=True)
class LinearForm:
    """Σ coefficient · term = `right`, where each term is a value of a sequence."""

    coefficients: dict[AppliedUndef, sp.Expr]
    right: sp.Expr

    @property
    def left(self) -> sp.Expr:
        return sp.Add(*(c * term for term, c in self.coefficients.items()))

    def operator(self, name: str, index: sp.Symbol) -> dict[int, sp.Expr]:
        """The coefficients of one sequence, by shift."""
        return {shift_of(term, index): c for term, c in self.coefficients.items() if term.name == name}

    def shifts(self, index: sp.Symbol) -> list[int]:
        """In order, and never none."""
        return sorted(shift_of(term, index) for term in self.coefficients) or [0]


def _text(formula: sp.Expr) -> str:
    return formula_text(formula, Notation())


def shift_of(term: AppliedUndef, index: sp.Symbol) -> int:
    shift, rest = term.args[0].as_coeff_Add()
    if len(term.args) != 1 or rest != index or not shift.is_Integer:
        base = index / term.args[0]
        hint = f"; put {index} = {base}^m, and solve for a(m) = {term.name}({base}^m)" * (
            base.is_Integer is True
        )
        raise UnsupportedError(
            f"the index in {_text(term)} must be {index} plus or minus a whole number{hint}"
        )
    require_within("delay", abs(int(shift)), f"a shift of {term.name}")
    return int(shift)


def linear_form(left: sp.Expr, right: sp.Expr, names: Collection[str]) -> LinearForm:
    """left = right, with the terms of the sequences in `names` gathered on the left."""
    parts = _parts(left, names)
    for term, c in _parts(right, names).items():
        parts[term] = parts[term] - c if term in parts else -c
    known = parts.pop(None, sp.S.Zero)
    return LinearForm({term: c for term, c in parts.items() if c != 0}, -known)


def condition_form(left: sp.Expr, right: sp.Expr, names: Collection[str]) -> LinearForm:
    if left == right and isinstance(left, AppliedUndef):
        return LinearForm({left: sp.S.One}, left)  # y(0) = y(0) leaves that value symbolic.
    return linear_form(left, right, names)


def solved_for(gaps: list[sp.Expr], unknown: list[sp.Dummy]) -> dict[sp.Expr, sp.Expr] | None:
    """Each unknown in terms of the last ones, which stay free; None if the gaps cannot all be zero."""
    values: dict[sp.Expr, sp.Expr] = {each: each for each in unknown}
    if not gaps:
        return values
    zeros = dict.fromkeys(unknown, sp.S.Zero)
    system = sp.Matrix([[*map(gap.diff, unknown), gap.xreplace(zeros)] for gap in gaps])
    field = Field(system)
    echelon, pivots = row_reduced(field.matrix(system))
    if len(unknown) in pivots:
        return None
    for at, row in zip(pivots, field.matrix_expr(echelon).tolist(), strict=False):
        values[unknown[at]] -= sp.Add(*(c * each for c, each in zip(row, [*unknown, 1], strict=True)))
    return values


def _holds(expression: sp.Expr, names: Collection[str]) -> bool:
    is_term = isinstance(expression, AppliedUndef) and expression.name in names
    return is_term or any(_holds(part, names) for part in expression.args)


def _parts(expression: sp.Expr, names: Collection[str]) -> dict[AppliedUndef | None, sp.Expr]:
    if not _holds(expression, names):
        return {None: expression}
    if isinstance(expression, AppliedUndef) and not any(
        _holds(argument, names) for argument in expression.args
    ):
        return {expression: sp.S.One}
    if expression.is_Add:
        merged: dict[AppliedUndef | None, list[sp.Expr]] = {}
        for addend in expression.args:
            for term, c in _parts(addend, names).items():
                merged.setdefault(term, []).append(c)
        return {term: sum_of(each) for term, each in merged.items()}
    inner = [factor for factor in expression.args if _holds(factor, names)] if expression.is_Mul else []
    if len(inner) != 1:
        raise NonlinearError(
            f"the equation is not linear, because of {_text(expression)}, so it has no closed form here; "
            f"{STEP_INSTEAD}"
        )
    scale = [factor for factor in expression.args if factor is not inner[0]]
    return {term: product_of([*scale, c]) for term, c in _parts(inner[0], names).items()}


def with_shifts_applied(expression: sp.Expr, index: sp.Symbol) -> sp.Expr:
    """Carry out the shift operator: (Z² - 1) y(k) becomes y(k + 2) - y(k)."""
    if not expression.has(SHIFT):
        return expression
    terms = []
    for term in sp.Add.make_args(sp.expand(expression, power_exp=False)):
        rest, places = term.as_coeff_exponent(SHIFT)
        if rest.has(SHIFT) or not places.is_Integer:
            raise InputError(f"the shift operator Z must appear in whole powers, not as in {_text(term)}")
        moving = sp.Mul(*(factor for factor in sp.Mul.make_args(rest) if factor.has(AppliedUndef)))
        if places and rest.has(index) and moving != 1 and (rest / moving).has(index):
            raise InputError(f"it is not clear what Z shifts in {_text(term)}; write the shifts out")
        terms.append(rest.xreplace({index: index + places}))
    return sp.Add(*terms)
