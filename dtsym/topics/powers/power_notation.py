"""How the powers of an eigenvalue, and of a matrix, are written."""

from itertools import pairwise
from math import factorial

import sympy as sp

from dtsym.algebra.roots import Roots
from dtsym.algebra.sequence import Sequence
from dtsym.notation.coefficients import Term, added
from dtsym.notation.matrices import sequence_matrix
from dtsym.notation.nodes import Math, Sample, grid, over, power, times
from dtsym.notation.root_forms import Named
from dtsym.notation.writer import Writer
from dtsym.result.sequence_result import Rows


def derived_power(
    writer: Writer, roots: Roots, which: int, order: int, k: sp.Expr, *, real: bool, divisor: int = 1
) -> tuple[Math, Math]:
    """The derivative of λ^k of this order, at one root; if `real`, as its real and imaginary parts."""
    form, time = writer.form(roots), k - order

    def scaled(*basis: Math) -> Math:
        return times(over(_falling(k, order), divisor), *basis)

    if roots.is_zero:
        return times(factorial(order) // divisor, Sample("delta", time)), 0
    if real:
        shapes = [s for s in form.shapes if roots.degree == 2 or s.root == form.values[which]]
        cosine, sine = (scaled(writer.envelope(s, time), writer.wave(s, time)) for s in shapes)
        return cosine, sine
    if roots.degree > 2 and not isinstance(form, Named):
        return scaled(power(form.values[which], time)), 0
    return scaled(writer.envelope(form.separate_shapes[which], time)), 0


def _falling(k: sp.Expr, order: int) -> Math:
    return times(*(k - n for n in range(order)))


def written_power(writer: Writer, rows: Rows) -> Math:
    """A^k. Where a repeated eigenvalue shows only off the diagonal, it has a Jordan block's pattern."""
    repeated = [(i, j) for i, row in enumerate(rows) for j, entry in enumerate(row) if _degree(entry)]
    is_linear = all(mode.roots.degree == 1 for row in rows for entry in row for mode in entry.modes)
    if not repeated or not is_linear or any(i == j for i, j in repeated):
        return sequence_matrix(writer, rows)
    return grid([_in_pattern(writer, entry) for entry in row] for row in rows)


def _degree(entry: Sequence) -> int:
    return max((mode.amplitude.degree for mode in entry.modes), default=0)


def _in_pattern(writer: Writer, entry: Sequence) -> Math:
    """As a sum of c·C(k, d)·λ^(k-d), if it is one repeated mode. The d-th difference at 0 gives c."""
    if not _degree(entry) or len(entry.modes) > 1 or entry.impulses or entry.modes[0].roots.is_one:
        return writer.sequence(entry)
    field, k, (mode,) = writer.field, writer.index, entry.modes
    root, (shape,) = mode.roots.root, writer.form(mode.roots).shapes
    differences, terms = [mode.amplitude(field(n)) for n in range(_degree(entry) + 1)], []
    for order in range(len(differences)):
        weight, lag = field.product(differences[0] * root**order), order
        if order and weight in (shape.base, -shape.base) and shape.base.expr != -1:
            weight, lag = weight / shape.base, order - 1
        binomial = over(_falling(k, order), factorial(order))
        terms.append(Term(weight, 1, times(binomial, writer.envelope(shape, k - lag))))
        differences = [after - before for before, after in pairwise(differences)]
    return added(terms, writer.notation)
