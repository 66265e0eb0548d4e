"""Read a whole text as one value, as equations, or as a chain of inequalities."""

import re

import sympy as sp

from dtsym.algebra.assembly import rational, sum_of
from dtsym.notation.nodes import Terms
from dtsym.parsing import vocabulary as words
from dtsym.parsing.as_typed import noted
from dtsym.parsing.brackets import Spaces, at_spaces, is_plain_number, join_lines, lay_out, may_be_decimal
from dtsym.parsing.clauses import Clause, clauses_of, is_label, separate_conditions, start_of
from dtsym.parsing.drawn_letters import stand_ins
from dtsym.parsing.evaluator import Evaluator
from dtsym.parsing.grammar import Tree, parse
from dtsym.parsing.misleading import refuse_unbraced_shift
from dtsym.parsing.tokens import Token, at, outer, split
from dtsym.symbolic.arithmetic import Value, as_matrix

_SHIFTED_INDEX = re.compile(r"([kn])([-+][1-9])?")


def tree_of(evaluator: Evaluator, tokens: list[Token], *, spaces: Spaces, defined: bool = False) -> Tree:
    return parse(lay_out(evaluator.context.expand(tokens, defined=defined), spaces=spaces))


def index_letters(evaluator: Evaluator) -> set[str]:
    return evaluator.context.indices - words.TRANSFORM_LETTERS or set(words.INDEX_LETTERS)


def without_label(evaluator: Evaluator, tokens: list[Token]) -> tuple[str | None, list[Token]]:
    """Drop a leading `A =` or `X(z) =`."""
    sides, signs = split(tokens, "RELATION")
    label = [token for token in sides[0] if token.type != "LINE"]
    if not (signs and signs[0].text == "=" and label and is_label(label)):
        return None, tokens
    rest = tokens[len(sides[0]) + 1 :]
    if all(token.type in ("LINE", "GAP", "COMMA", "ROW") for token in rest):
        raise signs[0].error("expected a formula after =")
    context = evaluator.context
    if len(label) == 4 and label[2].text in words.INDEX_LETTERS:
        context.indices.add(label[2].text)
        context.note_index(label[2].text)
        if label[1].text == "[":
            context.names.brackets = context.names.brackets or "square"
    elif len(label) == 4 and label[2].text == "s":
        context.indices.add("s")
    elif label[2:] and label[2].text == "q":
        context.indices.add("z")
    if len(label) == 1 and label[0].subscript in index_letters(evaluator) - {"i", "j"}:
        context.indices.add(label[0].subscript)
        context.note_index(label[0].subscript)
        context.names.brackets = context.names.brackets or "subscript"
        return label[0].text, rest
    return context.names.of(label[0]), rest


def _trimmed(tokens: list[Token]) -> list[Token]:
    kept = [place for place, token in enumerate(tokens) if token.type not in ("LINE", "ROW")]
    return tokens[kept[0] : kept[-1] + 1] if kept else []


def base_and_exponent(tokens: list[Token]) -> tuple[list[Token], list[Token]] | None:
    """The parts of a text that is one bracket raised to a power, other than an inverse or a transpose."""
    (base, *rest), _ = split(_trimmed(tokens), "POW")
    if (
        len(rest) != 1
        or not base
        or not base[0].span
        or any(len(list(outer(each))) != 1 for each in (base, *rest))
    ):
        return None
    written = "".join(token.text for token in rest[0]).strip("(){}")
    return None if written in ("T", "-1") else (base, rest[0])


def _as_table(tokens: list[Token]) -> list[Token]:
    """Put brackets round rows that were written without them."""
    if [token.type for token in tokens[:3]] == ["NUMBER", "MUL", "LINE"] and tokens[1].text == "*":
        rest = _trimmed(tokens[3:])  # MATLAB prints a common scale factor above the rows
        return [*tokens[:2], *_as_table(rest)] if rest and at(rest, 1).type != "MUL" else tokens
    tokens = join_lines(tokens, in_matrix=True)
    kinds = {token.type for _, token in outer(tokens)}
    if kinds & {"RELATION", "KEYWORD"} or may_be_decimal(tokens):
        return tokens
    pieces = at_spaces(tokens)
    if not (kinds & {"ROW", "LINE", "COMMA"} or (len(pieces) > 1 and all(map(is_plain_number, pieces)))):
        return tokens
    opening = tokens[0].beside("OPEN", "[")
    opening.span = len(tokens) + 1
    return [opening, *tokens, tokens[-1].beside("CLOSE", "]")]


def read_value(evaluator: Evaluator, tokens: list[Token], *, spaces: Spaces) -> Value:
    clauses = clauses_of(_as_table(_trimmed(tokens)) if spaces == "entries" else tokens)
    statements, conditions = separate_conditions(clauses, index_letters(evaluator))
    start, others = start_of(conditions, index_letters(evaluator))
    if start and statements[:1] == statements and not others:
        index = next((side[0].text for side in conditions[0].sides if side[0].type == "NAME"), "k")
        raise conditions[0].first.error(
            "expected one formula and nothing after it; "
            f"to start it there, multiply it by step({sp.Symbol(index) - start})"
        )
    if extra := [*statements[1:], *others, *(conditions if start or not statements else [])]:
        raise extra[0].first.error("expected one formula and nothing after it")
    if statements[0].signs:
        raise statements[0].signs[0].error("expected a formula but found an equation")
    formula = statements[0].sides[0]
    evaluator.context.mark([formula])
    tree = tree_of(evaluator, formula, spaces=spaces)
    value = whole_value(evaluator, tree) if spaces == "entries" else evaluator.scalar(tree)
    evaluator.habits.note_powers(formula, value)
    return noted(evaluator, tree, value)


def shifted_index(evaluator: Evaluator, text: str) -> sp.Expr | None:
    """What `read_value` makes of k or n - 1, which most limits are, without its passes."""
    context, found = evaluator.context, _SHIFTED_INDEX.fullmatch(text)
    if not found or context.mode != "expression" or stand_ins():
        return None
    context.note_index(found[1])
    context.names.letters |= {found[1], *context.indices, *context.parameters, *context.sequences}
    if not found[2]:
        return sp.Symbol(found[1])
    terms = sp.Symbol(found[1]), rational(int(found[2]))
    evaluator.habits.typed.setdefault(value := sum_of(terms), Terms(terms))
    return value


def whole_value(evaluator: Evaluator, tree: Tree) -> Value:
    """Square brackets round everything make a matrix even of one entry."""
    value = evaluator.value(tree)
    bracketed = tree.kind == "group" and tree.first.role == "list"
    return as_matrix(value) if bracketed else value


def equation_clauses(evaluator: Evaluator, clauses: list[Clause]) -> tuple[list[Clause], int | None]:
    """The equations among the clauses, with their names settled, and the first index if one is stated."""
    evaluator.context.mark([side for clause in clauses if not clause.is_condition for side in clause.sides])
    statements, conditions = separate_conditions(clauses, index_letters(evaluator))
    start, others = start_of(conditions, index_letters(evaluator))
    if unread := others or (conditions if not statements else []):
        raise unread[0].first.error("expected an equation, or a first index as in k ≥ 0")
    for clause in statements:
        for sign in clause.signs:
            if sign.text != "=":
                raise sign.error(f"expected = but found {sign.text}")
    if not evaluator.context.names.indices:
        refuse_unbraced_shift(
            [side for clause in statements for side in clause.sides], index_letters(evaluator)
        )
    return statements, start


def read_sides(evaluator: Evaluator, clause: Clause) -> list[sp.Expr]:
    trees = (
        tree_of(evaluator, side, spaces="products", defined=place < len(clause.signs))
        for place, side in enumerate(clause.sides)
    )
    return [noted(evaluator, tree, evaluator.scalar(tree)) for tree in trees]
