"""Checks a closed form by exact substitution into its recurrence."""

import sympy as sp

from dtsym.symbolic.hypergeometric_terms import vanishes
from dtsym.symbolic.substitution import substituted
from dtsym.topics.varying.solver.solved_recurrence import Solved
from dtsym.topics.varying.solver.switches import on_residue


def satisfies(solution: Solved) -> bool:
    """Whether substitution into the equation leaves zero at every index."""
    recurrence, period = solution.recurrence, len(solution.formulas)
    k = recurrence.index
    for n in range(solution.first, solution.first + period):
        now, following = (on_residue(solution.formulas[i % period], k, i, period) for i in (n, n + 1))
        A, f = (on_residue(part, k, n, period) for part in (recurrence.A, recurrence.f))
        if not all(vanishes(_last_terms_out(entry), k, 0) for entry in following - A * now - f):
            return False
    return True


def _last_terms_out(formula: sp.Expr) -> sp.Expr:
    """Write a sum or product up to k + 1 in terms of the same one up to k."""
    totals, values = formula.atoms(sp.Sum, sp.Product), {}
    for total in totals:
        (j, lower, upper), *others = total.limits
        shorter = total.func(total.function, (j, lower, upper - 1))
        if not others and shorter in totals:
            last = substituted(total.function, {j: upper})
            values[total] = shorter + last if isinstance(total, sp.Sum) else shorter * last
    return formula.xreplace(values)
