"""Read an answer, with its range, its `where` definitions and its named roots."""

from typing import NamedTuple

import sympy as sp

from dtsym.limits import require_within
from dtsym.parsing.brackets import Spaces
from dtsym.parsing.clauses import Clause, clauses_of, is_label, separate_conditions, start_of
from dtsym.parsing.evaluator import Evaluator
from dtsym.parsing.tokens import Token
from dtsym.parsing.whole_text import index_letters, tree_of, whole_value, without_label
from dtsym.symbolic.arithmetic import Value


class Answer(NamedTuple):
    value: Value
    start: int | None  # the first index, if the answer states one


class Statement(NamedTuple):
    """One of the formulas in an answer such as `T = ..., J = ...`."""

    label: str  # what stood before `=`, with no spaces; empty if nothing did
    value: Value


def _exact_side(clause: Clause) -> list[Token]:
    """What follows the last `=`, which leaves out both the name and a rounded tail."""
    signs = [sign.text for sign in clause.signs]
    if "=" in signs:
        return clause.sides[len(signs) - signs[::-1].index("=")]
    return clause.sides[1 if signs and is_label(clause.sides[0]) else 0]


def read_answer(
    evaluator: Evaluator, tokens: list[Token], *, spaces: Spaces, is_bare: bool = False
) -> Answer:
    """One formula and its definitions. Named roots are numbered as CRootOf has them.

    A bare formula has no name before it and no condition after it.
    """
    if not is_bare:
        without_label(evaluator, tokens)  # A label such as y[n] shows the index.
    statements, conditions = separate_conditions(clauses_of(tokens), index_letters(evaluator))
    start, _ = start_of(conditions, index_letters(evaluator))
    polynomials = [clause for clause in statements if clause.signs and clause.signs[0].type == "ROOTS"]
    if not statements or statements[0] in polynomials or _defines(statements[0], []):
        raise tokens[0].error("expected an answer")
    letters = {clause.first.text for clause in polynomials}
    first, *others = statements
    definitions = [
        clause
        for clause in others
        if clause.first.type != "DOTS"
        and not (clause.first.text in letters and (clause.keyword or clause.signs))
    ]
    extra = [clause for clause in definitions if not _defines(clause, first.sides[-1])]
    if extra := [*conditions, *extra, *([first] if first.signs else [])] if is_bare else extra:
        raise extra[0].first.error("expected one formula")

    formulas = [_exact_side(clause) for clause in [first, *definitions]]
    names = [evaluator.context.names.of(clause.first) for clause in definitions]
    evaluator.context.parameters.update(names)
    evaluator.context.mark([*formulas, *(clause.sides[1] for clause in polynomials)])
    tree, *meanings = (tree_of(evaluator, formula, spaces=spaces) for formula in formulas)
    evaluator.definitions.update(zip(names, meanings, strict=True))
    for clause in polynomials:
        evaluator.roots[clause.first.text] = _polynomial(evaluator, clause)
    value = whole_value(evaluator, tree)
    for letter, roots in evaluator.roots.items():
        if all(c.is_Rational for c in roots.all_coeffs()):
            members = {sp.Symbol(f"{letter}_{n + 1}"): n for n in range(roots.degree())}
            shown = value.free_symbols & set(members)
            value = value.xreplace({member: sp.CRootOf(roots, members[member]) for member in shown})
    return Answer(value, start)


def _defines(clause: Clause, formula: list[Token]) -> bool:
    named = bool(clause.signs) and len(clause.sides[0]) == 1 and clause.first.type == "NAME"
    if clause.keyword in ("where", "with", "given"):
        if not named:
            raise clause.first.error("expected a definition, as in θ = atan(3/4)")
        return True
    name = (clause.first.text, clause.first.subscript)
    used = any((token.text, token.subscript) == name for token in formula)
    return named and used


def _polynomial(evaluator: Evaluator, clause: Clause) -> sp.Poly:
    sides = [evaluator.scalar(tree_of(evaluator, side, spaces="products")) for side in clause.sides[1:3]]
    value, variable = sides[0] - sum(sides[1:]), sp.Symbol(clause.first.text)
    if not value.has(variable) and len(value.free_symbols) == 1:
        (variable,) = value.free_symbols
    if not (value.has(variable) and value.is_polynomial(variable)):
        raise clause.sides[1][0].error(f"expected a polynomial in {variable}")
    exponents = [power.exp for power in value.atoms(sp.Pow) if power.base == variable]
    require_within("degree", int(max(exponents, default=1)), "the degree of the roots' polynomial")
    polynomial = sp.Poly(value, variable)
    if polynomial.degree() < 1:
        raise clause.sides[1][0].error(f"expected a polynomial in {variable}")
    return polynomial
