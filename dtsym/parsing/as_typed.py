"""A formula in the order and grouping in which it was typed, for posing the question."""

import re
from copy import copy
from dataclasses import replace

import sympy as sp

from dtsym.algebra.assembly import entries_in
from dtsym.notation.nodes import (
    SIGNS,
    Cases,
    Factors,
    Group,
    Math,
    Power,
    Quotient,
    Terms,
    Words,
    call,
    in_rows,
    listing,
    minus,
    relation,
)
from dtsym.parsing.brackets import lay_out
from dtsym.parsing.drawn_letters import folded, stand_ins
from dtsym.parsing.evaluator import Evaluator
from dtsym.parsing.grammar import Tree, parse
from dtsym.parsing.habits import Habits
from dtsym.parsing.juxtaposition import gather
from dtsym.parsing.tokens import Token, split
from dtsym.parsing.vocabulary import INDEX_LETTERS
from dtsym.symbolic.arithmetic import Value

_LONGEST_TEXT = 2000
_FUNCTIONS = {name: name for name in ("cos", "sin", "tan", "cosh", "sinh", "exp", "sqrt")} | {"log": "ln"}


def noted(evaluator: Evaluator, tree: Tree, value: Value) -> Value:
    """Remembers how `value` was typed, unless there is only one way to write it."""
    entries = entries_in(value) if isinstance(value, sp.MatrixBase) else [value]
    if len(tree.first.source.text) <= _LONGEST_TEXT and not all(entry.is_Atom for entry in entries):
        typed = _Retyper(evaluator).whole(tree, value)
        evaluator.habits.typed.setdefault(value, folded(typed) if stand_ins() else typed)
    return value


class _Retyper:
    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator = evaluator

    def _value(self, tree: Tree) -> Value:
        if tree.value is not None:
            return tree.value
        evaluator = copy(self._evaluator)
        evaluator.habits = Habits()  # What is read a second time must not count twice.
        return evaluator.value(tree)

    def whole(self, tree: Tree, value: Value) -> Math:
        if not value.is_Matrix:
            return self.formula(tree)
        cells = _cells(tree)
        is_plain = isinstance(value, sp.MatrixBase) and tree.kind == "group" and len(cells) == len(value)
        return in_rows(map(self.formula, cells), value.cols) if is_plain else value

    def formula(self, tree: Tree) -> Math:
        match tree.kind:
            case "positive":
                return self.formula(tree.parts[0])
            case "negative":
                return _negated(self.formula(tree.parts[0]))
            case "sum":
                return Terms(tuple(map(self._term, tree.parts)))
            case "product" if not any(part.link and part.link.text == "mod" for part in tree.parts):
                return self._product(tree)
            case "power":
                return Power(*map(self.formula, tree.parts))
            case "fraction" if tree.first.text != "binomial":
                return Quotient(*map(self.formula, tree.parts))
            case "group" if tree.first.cases:
                return self._cases(tree)
            case "group" if tree.first.text in "([{" and len(cells := _items(tree)) == 1:
                return self.formula(cells[0])
            case "call" if tree.first.text in _FUNCTIONS and not tree.first.subscript:
                argument, *base = _items(tree.parts[0])
                if not base:
                    return call(_FUNCTIONS[tree.first.text], self.formula(argument))
        return self._value(tree)

    def _cases(self, tree: Tree) -> Math:
        """They were read as 0 plus each value times the steps of its conditions."""
        values = (self.formula(term.parts[0]) for term in _items(tree)[0].parts[1:])
        conditions = (listing(*map(self._condition, each)) for each in tree.first.cases)
        return Cases(tuple(zip(values, conditions, strict=True)))

    def _condition(self, tokens: list[Token]) -> Math:
        sides, signs = split(tokens, "RELATION")
        if not signs:
            parity = re.fullmatch("(.)(?:is)?(even|odd)", "".join(token.text for token in tokens))
            return Words(f"{parity[1]} {parity[2]}" if parity else "otherwise")
        first, *others = (self._side(side) for side in sides)
        for sign, side in zip(signs, others, strict=True):
            first = relation(first, SIGNS[sign.text], side)
        return first

    def _side(self, tokens: list[Token]) -> Math:
        if len(tokens) == 1 and tokens[0].text in INDEX_LETTERS and not tokens[0].subscript:
            return sp.Symbol(tokens[0].text)
        expanded = self._evaluator.context.expand([replace(token) for token in tokens])
        return self.formula(parse(lay_out(expanded, spaces="products")))

    def _term(self, tree: Tree) -> Math:
        term = self.formula(tree)
        term = Group(term) if isinstance(term, Terms) else term
        return _negated(term) if tree.link and tree.link.text == "-" else term

    def _product(self, tree: Tree) -> Math:
        """A slash covers everything before it, and the one factor after it."""
        factors: list[Math] = []
        parts = gather(tree.parts)
        if is_negative := parts[0].kind == "negative":
            parts[0] = replace(parts[0], kind="positive")
        for part in parts:
            if part.link and part.link.text == "/":
                factors = [Quotient(_product_of(factors), self.formula(part))]
            else:
                factors.append(self.formula(part))
        return _negated(_product_of(factors)) if is_negative else _product_of(factors)


def _product_of(factors: list[Math]) -> Math:
    return factors[0] if len(factors) == 1 else Factors(tuple(factors))


def _negated(formula: Math) -> Math:
    is_positive = isinstance(formula, sp.Rational) and formula.p > 0
    return minus(formula) if is_positive or formula is sp.oo else Factors((-1, formula))


def _items(group: Tree) -> list[Tree]:
    return [cell for row in group.parts for cell in row.parts]


def _cells(tree: Tree) -> list[Tree]:
    """The entries of a matrix in row order, whether its rows are parted by semicolons or are lists."""
    if tree.kind != "group" or not tree.first.role:
        return [tree]
    return [cell for item in _items(tree) for cell in _cells(item)]
