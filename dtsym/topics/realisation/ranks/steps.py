"""The steps of a rank test: the matrix, and then a determinant or an elimination."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from dtsym.algebra.row_reduction import null_space
from dtsym.notation.matrices import matrix_product, product_matrix
from dtsym.notation.names import A, B, C
from dtsym.notation.nodes import ELLIPSIS, Group, Math, call, equals, grid, listing, power, relation, times
from dtsym.notation.writer import Writer
from dtsym.result.conditions import nonzero_conditions
from dtsym.steps import Block, Step, routine, say, step
from dtsym.topics.realisation.ranks.problem import NOUNS, RankKind, RankProblem, span_label
from dtsym.topics.realisation.ranks.working import Span, oriented

_LARGEST_SHOWN = 4
_LARGEST_INVERTED = 3


def rank_steps(problem: RankProblem, span: Span, writer: Writer) -> Iterator[Step]:
    kind = problem.kind
    meaning = {
        "controllable": "The input can reach exactly the states that are spanned by the columns of",
        "observable": "The output misses exactly the states that are sent to zero by",
    }[kind]
    yield step(
        f"The {NOUNS[kind]} matrix", routine(*_products(kind, span)), say(meaning), span_line(kind, span)
    )
    if span.rank == span.size:
        yield step("Its rank", *_full_rank(kind, span, writer))
    elif span.rank:
        line = "column" if kind == "controllable" else "row"
        left = f"one independent {line}" if span.rank == 1 else f"{span.rank} independent {line}s"
        yield step(
            "Its rank",
            say(f"Elimination on the {line}s leaves only {left}:"),
            oriented(span.field, kind, span.basis),
        )


def _products(kind: RankKind, span: Span) -> Iterator[Block]:
    """AB, A²B, …, each from the one before."""
    if 1 < span.size <= _LARGEST_SHOWN:
        a, *blocks = (oriented(span.field, kind, each) for each in (span.a, *span.blocks))
        yield say("Multiply by {} again and again:", A)
        for n, (before, block) in enumerate(pairwise(blocks), 1):
            product = times(a, before) if kind == "controllable" else times(before, a)
            yield equals(_block_name(kind, n), product, block)


def _block_name(kind: RankKind, n: int) -> Math:
    return times(power(A, n), B) if kind == "controllable" else times(C, power(A, n))


def rank_check(kind: RankKind, span: Span, writer: Writer) -> Iterator[Block]:
    """An inverse proves a full rank, and a vector that the matrix sends to zero a lower one."""
    field, W = span.field, span_label(kind)
    if span.rank < span.size:
        other = null_space(span.matrix.transpose())[:1, :]
        matrix, v = span.matrix.to_dense(), writer.names.unused("v", "w", "q")
        factors, names = [other, matrix], [v, W]
        yield say(
            "Every state that the input reaches is at right angles to {}:"
            if kind == "controllable"
            else "The state {} gives no output at all:",
            equals(v, oriented(field, kind, other)),
        )
    else:
        matrix = span.matrix.extract(span.pivots, span.minor[0]).to_dense()
        inverse = matrix.inv().to_dense()
        is_numeric = all(map(field.is_number, matrix.to_list_flat()))
        if is_scaled := not is_numeric and span.size > 1:  # The adjugate needs no division.
            inverse = inverse.mul(span.minor[1])
        is_whole = span.size <= _LARGEST_INVERTED - (not is_numeric)
        factors, names = [matrix, inverse if is_whole else inverse[:, -1:]], []
        line = "column" if kind == "controllable" else "row"
        subject = "The matrix" if span.matrix.is_square else f"The matrix of those {line}s"
        if is_scaled:
            part = "its adjugate" if is_whole else f"the last {line} of its adjugate"
            yield say(f"{subject} and {part} must multiply to give the determinant:")
        else:
            yield say(f"{subject} has an inverse" + (":" if is_whole else f", whose last {line} checks:"))
    shown = [
        oriented(field, kind, each)
        if each is matrix and max(each.shape) > 1
        else _written(kind, each, span, writer)
        for each in factors
    ]
    if kind == "observable":
        names, shown = names[::-1], shown[::-1]
    value = oriented(field, kind, factors[0].matmul(factors[1]))
    yield equals(*([times(*names)] if names else []), matrix_product(*shown), value)


def _written(kind: RankKind, matrix: DomainMatrix, span: Span, writer: Writer) -> Math:
    rows = (matrix if kind == "controllable" else matrix.transpose()).to_list()
    if len(rows) == len(rows[0]) == 1:
        return Group(writer.constant(rows[0][0]))
    return product_matrix([list(map(span.field.product, row)) for row in rows], writer.notation)


def _full_rank(kind: RankKind, span: Span, writer: Writer) -> Iterator[Block]:
    columns, value = span.minor
    if span.matrix.is_square:
        minor = span_label(kind)
        yield say("A square matrix has full rank when its determinant is not zero.")
    else:
        minor = oriented(span.field, kind, span.matrix.extract(span.pivots, columns))
        lines = "Columns" if kind == "controllable" else "Rows"
        yield say(f"{lines} {{}} are independent, so the rank is full.", listing(*(n + 1 for n in columns)))
    determinant = equals(call("det", minor), _written_determinant(span.field.expr(value), writer))
    if zeros := nonzero_conditions([span.field.expr(value)]):
        yield determinant
        yield say("This is not zero as long as {}.", listing(*zeros))
    else:
        yield relation(determinant, "≠", 0)


def _written_determinant(value: sp.Expr, writer: Writer) -> Math:
    """Among decimals, 0.1(a - 1.8)(a - 1.5) shows its zeros, and 0.01(5a - 9)(2a - 3) does not."""
    plain, symbols = writer.constant(writer.field(value)), list(value.free_symbols)
    if not (writer.notation.decimals and len(symbols) == 1 and value.is_polynomial(*symbols)):
        return plain
    whole = sp.Poly(value, *symbols)
    if not all(c.is_Rational for c in whole.coeffs()):
        return plain
    factors = [(factor.monic(), count) for factor, count in whole.factor_list()[1]]
    if whole.degree() == 1 or any(10**6 % c.q for factor, _ in factors for c in factor.coeffs()):
        return whole.as_expr()
    return times(whole.LC(), *(power(factor.as_expr(), count) for factor, count in factors))


def span_line(kind: RankKind, span: Span) -> Math:
    """The matrix by name, by pattern and by value."""
    return equals(span_label(kind), _pattern(kind, span.size), oriented(span.field, kind, span.matrix))


def _pattern(kind: RankKind, size: int) -> Math:
    """[B AB A²B], or its counterpart for observability."""
    parts = [_block_name(kind, n) for n in range(size)]
    shown = parts if size <= _LARGEST_SHOWN else [*parts[:2], ELLIPSIS, parts[-1]]
    return grid([shown] if kind == "controllable" else [[part] for part in shown])
