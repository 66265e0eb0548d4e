"""How a time-varying solution is written, in the answer and in the steps alike."""

from typing import Any

import sympy as sp

from dtsym.notation.matrices import scalar_or_matrix
from dtsym.notation.names import Names
from dtsym.notation.nodes import (
    ELLIPSIS,
    BigOperator,
    Cases,
    Listing,
    Math,
    Sample,
    call,
    equals,
    grid,
    plus,
    relation,
    times,
)
from dtsym.topics.varying.solver.recurrence_model import Model
from dtsym.topics.varying.solver.solved_recurrence import Matrix
from dtsym.topics.varying.working import IndexRange, Quantity, Remainder, VaryingSolution


def written_formula(solution: VaryingSolution, part: Quantity, names: Names) -> Math:
    cases = solution.cases(part)
    if not cases:
        return _by_transition(solution.model, part, names)
    formulas = [shown(scalar_or_matrix(case.formula)) for case in cases]
    if len(cases) == 1:
        return formulas[0]
    conditions = [Listing(tuple(map(written_test, case.tests))) for case in cases]
    return Cases(tuple(zip(formulas, conditions, strict=True)))


def written_test(test: Remainder | IndexRange) -> Math:
    if isinstance(test, Remainder):
        return equals(sp.Mod(test.dividend, test.period, evaluate=False), test.residue)
    k, first, last = test
    if last is None:
        return relation(k, "≥", first)
    return equals(k, first) if last == first else relation(relation(first, "≤", k), "≤", last)


def _by_transition(model: Model, part: Quantity, names: Names) -> Math:
    k, j = model.index, names.unused("j", "l", "p")
    if model.x0.cols > 1:
        return ordered_product(k, model.start)
    if part == "output" and model.C is not None and model.g is not None:
        return affine(model.C, Sample("x", k), model.g)
    forced = times(call("Phi", k, j + 1), scalar_or_matrix(model.f.xreplace({k: j})))
    return plus(
        0 if model.x0.is_zero_matrix else times(call("Phi", k, model.start), scalar_or_matrix(model.x0)),
        0 if model.f.is_zero_matrix else BigOperator("sum", forced, j, model.start, k - 1),
    )


def affine(M: Matrix, x: Math, offset: Matrix) -> Math:
    """Mx + offset, without an offset that is zero."""
    return plus(times(scalar_or_matrix(M), x), 0 if offset.is_zero_matrix else scalar_or_matrix(offset))


def ordered_product(k: sp.Symbol, start: sp.Expr) -> Math:
    return times(Sample("A", k - 1), Sample("A", k - 2), ELLIPSIS, Sample("A", start))


def rising_definition(names: Names) -> tuple[Math, Math]:
    c, n = (names.unused(*letters) for letters in ("cbq", "nmp"))
    return sp.rf(c, n), times(c, plus(c, 1), ELLIPSIS, plus(c, n, -1))


def shown(formula: Any) -> Any:
    """With (k - 1)/2 for k/2 - 1/2, which SymPy does not keep, in exponents and factorials."""

    def over_one_bar(part: sp.Expr) -> sp.Expr:
        scale, whole = part.primitive()
        return sp.Mul(scale, whole, evaluate=False) if part.is_Add and scale.q > 1 else part

    values = {}
    for part in formula.atoms(sp.Pow, sp.factorial):
        *base, last = part.args
        falling = [term.could_extract_minus_sign() for term in sp.Add.make_args(last) if term.free_symbols]
        if part.is_Pow and part.base.is_Integer and falling and all(falling):
            base, last = [1 / part.base], -last
        values[part] = part.func(*base, over_one_bar(last), evaluate=False)
    changed = {old: new for old, new in values.items() if new != old}
    if formula.is_Matrix:
        return grid([_rebuilt(entry, changed) for entry in row] for row in formula.tolist())
    return _rebuilt(formula, changed)


def _rebuilt(formula: sp.Expr, values: dict[sp.Expr, sp.Expr]) -> sp.Expr:
    if formula in values or not (formula.is_Add or formula.is_Mul or formula.is_Pow):
        return values.get(formula, formula)
    return formula.func(*(_rebuilt(part, values) for part in formula.args), evaluate=False)
