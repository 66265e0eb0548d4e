"""A formula's tree to its SymPy value."""

import re
from collections.abc import Callable
from itertools import chain

import sympy as sp

from dtsym.algebra.assembly import matrix_from, rows_in
from dtsym.limits import require_shape, require_within
from dtsym.parsing import functions
from dtsym.parsing import vocabulary as words
from dtsym.parsing.brackets import DECIMAL_COMMA
from dtsym.parsing.drawn_letters import stand_ins
from dtsym.parsing.grammar import Tree
from dtsym.parsing.habits import Habits
from dtsym.parsing.juxtaposition import base_of, gather
from dtsym.parsing.name_roles import Context
from dtsym.parsing.tokens import Token
from dtsym.steps import say
from dtsym.symbolic.arithmetic import Arithmetic, UndefinedError, Value, is_matrix, magnitude, require_no_sum

_CONSTANTS = {"pi": sp.pi, "oo": sp.oo, "e": sp.E, "i": sp.I, "j": sp.I, "I": sp.I}
_CONSTANTS |= {"Catalan": sp.Catalan}
_ENCLOSING = {"|": "abs", "⌊": "floor", "⌈": "ceiling"}

# Levels of nesting. SymPy's work grows exponentially with the depth of these.
_FUNCTION, _EXPONENT = 6, 15
_SQUARED_IMPULSE = "an impulse in t has no powers, and no product with another"


class Evaluator:
    def __init__(self, name: str, context: Context, habits: Habits) -> None:
        self.context, self.habits = context, habits
        self.arithmetic = Arithmetic(name)
        self.definitions: dict[str, Tree | None] = {}  # from `where`; None while being worked out
        self.roots: dict[str, sp.Poly] = {}  # the polynomial whose roots a letter names
        self._known: dict[str, Value] = {}
        self._bound: list[str] = []
        self._depth = 0

    def value(self, tree: Tree) -> Value:
        method: Callable[[Tree], Value] = getattr(self, f"_{tree.kind}")
        try:
            tree.value = method(tree)
        except UndefinedError as error:
            raise (tree.mark or tree.first).error(str(error)) from None
        return tree.value

    def scalar(self, tree: Tree) -> sp.Expr:
        value = self.value(tree)
        if not is_matrix(value):
            return value
        if value.shape == (1, 1) and isinstance(value, sp.MatrixBase):
            return value[0, 0]
        raise tree.first.error(f"expected a single value but found a {value.rows}×{value.cols} matrix")

    def _deeper(self, tree: Tree, levels: int = 1) -> Value:
        """Brackets are counted as they are paired, but a chain such as a^b^c nests without them."""
        self._depth += levels
        weights = f"a function counts {_FUNCTION} and an exponent {_EXPONENT}"
        require_within("nesting", self._depth, f"the depth of {self.arithmetic.name} ({weights})")
        value = self.value(tree)
        self._depth -= levels
        return value

    def _number(self, tree: Tree) -> Value:
        text = tree.first.text
        value = self.arithmetic.number(text)
        if not text.isdigit():
            self.habits.note_decimal(text, value)
        return value

    def _name(self, tree: Tree) -> Value:
        name = tree.first.text
        if name in self._bound:
            return sp.Symbol(name)
        if name in self.definitions:
            return self._defined(tree.first)
        if stand_in := stand_ins().get(name):
            stand_in.is_used = True
            self.habits.decimals += stand_in.decimals
            return stand_in.value
        if name in _CONSTANTS and name not in self.context.indices and name not in self.context.parameters:
            if name in ("i", "j"):
                self.habits.show("unit", name)
            if self._may_be_real(tree.first):
                self.habits.remark(
                    say(f"Here {name} is the imaginary unit; a real parameter needs another letter.")
                )
            return _CONSTANTS[name]
        if name.lower() == "nan":
            raise UndefinedError("NaN is not a number")
        return sp.Symbol(name)

    def _may_be_real(self, token: Token) -> bool:
        """As the interest rate is in 1 + i, and investment in Y = C + I."""
        text, place = token.source.text, token.position
        is_rate = token.text == "i" and re.search(r"\( *1 *\+ *$", text[max(place - 8, 0) : place])
        is_named = token.text == "I" and self.context.mode == "equations" and "*" not in text
        return self.context.mode != "answer" and bool(is_rate or is_named)

    def _defined(self, token: Token) -> Value:
        if token.text not in self._known:
            tree, self.definitions[token.text] = self.definitions[token.text], None
            if tree is None:
                raise token.error(f"{token.text} is defined in terms of itself")
            self._known[token.text] = self._deeper(tree)
        return self._known[token.text]

    def _positive(self, tree: Tree) -> Value:
        return self.value(tree.parts[0])

    def _negative(self, tree: Tree) -> Value:
        return -self.value(tree.parts[0])

    def _sum(self, tree: Tree) -> Value:
        values = [(self.value(part), part.link) for part in tree.parts]
        return self.arithmetic.add([-value if link and link.text == "-" else value for value, link in values])

    def _product(self, tree: Tree) -> Value:
        factors: list[Value] = []
        for part in gather(tree.parts):
            value = self.value(part)
            try:
                if part.link and part.link.text == "/":
                    value = self.arithmetic.power(value, sp.S.NegativeOne)
                elif part.link and part.link.text == "mod":
                    value = self._apply("mod", self.arithmetic.multiply(factors), value)
                    factors = []
            except UndefinedError as error:
                raise part.first.error(str(error)) from None
            factors.append(value)
        if len(factors) > 1 and sum(map(_is_dirac, factors)) > 1:
            raise UndefinedError(_SQUARED_IMPULSE)
        return factors[0] if len(factors) == 1 else self.arithmetic.multiply(factors)

    def _power(self, tree: Tree) -> Value:
        base, exponent = map(self._deeper, tree.parts, (_FUNCTION, _EXPONENT))
        if _is_dirac(base):
            raise UndefinedError(_SQUARED_IMPULSE)
        return self.power(base, exponent)

    def power(self, base: Value, exponent: Value) -> Value:
        """A power of z may be a mere delay, and an answer may hold a^1000 as a term of a^k."""
        value = self.arithmetic.power(base, exponent)
        for factor in () if is_matrix(value) else sp.Mul.make_args(value):
            letter = factor.base.name if factor.is_Pow and factor.base.is_Symbol else "z"
            if letter == "s" or (letter not in ("z", "Z") and self.context.mode != "answer"):
                require_within("degree", _degree_of(factor.exp), f"the degree of {self.arithmetic.name}")
        return value

    def _marked(self, tree: Tree) -> Value:
        operand, mark = tree.parts[0], tree.mark.text if tree.mark else ""
        if mark == "!" and operand.mark and operand.mark.text == "!":
            raise UndefinedError("double factorials are not supported; for a factorial twice, write (k!)!")
        value = self._deeper(operand, _FUNCTION)
        if mark == "!":
            return self._apply("factorial", value)
        if mark == "'":
            if not is_matrix(value):
                raise UndefinedError("' transposes a matrix; write a shift as y(k+1)")
            return value.T
        return value * (sp.pi / 180 if mark == "°" else sp.Rational(1, 100))

    def _fraction(self, tree: Tree) -> Value:
        top, bottom = map(self._deeper, tree.parts)
        if tree.first.text == "binomial":
            return self._apply("binomial", top, bottom)
        return self.arithmetic.multiply([top, self.arithmetic.power(bottom, sp.S.NegativeOne)])

    def _root(self, tree: Tree) -> Value:
        value = self._deeper(tree.parts[0], _FUNCTION)
        if is_matrix(value):
            raise UndefinedError("a root takes a scalar")
        return functions.root(self.arithmetic, value, int(tree.first.text))

    def _apply(self, name: str, *arguments: Value) -> Value:
        return functions.apply(self.arithmetic, name, list(arguments))

    def _function(self, tree: Tree) -> Value:
        raise UndefinedError(f"expected what {tree.first.text} applies to, in brackets")

    _big = _function

    def _term(self, tree: Tree) -> Value:
        name, arguments = tree.first.text, _arguments(tree.parts[0])
        if (name, len(arguments), self.context.mode) == ("zeta", 2, "answer"):  # Hurwitz's, for the checker
            return sp.Function(name)(*map(self.scalar, arguments))
        if len(arguments) > 1:
            raise arguments[1].first.error(f"the sequence {name} takes one index")
        return self.term(name, self.scalar(arguments[0]))

    def term(self, name: str, index: sp.Expr) -> sp.Expr:
        index = self._in_samples(index)
        if name in self.context.step_names:
            self.habits.show("step", name)
            if self._may_be_input(name):
                self.habits.remark_on_step(name)
            return self._apply("step", index)
        return sp.Function(name)(index)

    def _may_be_input(self, name: str) -> bool:
        """As u may be beside y(k), or in the argument that is itself called u. u[n] is the step."""
        has_company = (
            bool(self.context.sequences - self.context.step_names - {"delta"}) or name == self.arithmetic.name
        )
        return has_company and self.context.names.brackets != "square"

    def _in_samples(self, index: sp.Expr) -> sp.Expr:
        """y(kT + T) is y(k + 1), and from then on y(2T) is y(2)."""
        periods = [symbol for symbol in index.free_symbols if symbol.name in words.PERIODS]
        if len(periods) != 1:
            return index
        samples = sp.Add(*[term / periods[0] for term in sp.Add.make_args(index)])
        if samples.has(periods[0]) or not (samples.free_symbols or self.context.names.sampled):
            return index
        self.context.names.sampled = True
        return samples

    def _call(self, tree: Tree) -> Value:
        arguments = _arguments(tree.parts[0])
        if tree.first.text in ("sum", "product") and len(arguments) > 1:
            limits = _arguments(arguments[1]) if arguments[1].kind == "group" else arguments[1:]
            if len(limits) == 3 and limits[0].kind == "name" and len(arguments) in (2, 4):
                return self._over(tree.first.text, limits[0].first.text, limits[1:], arguments[0])
            arguments = arguments[:1]
        return self._function_of(tree.first, [self._deeper(argument, _FUNCTION) for argument in arguments])

    def _function_of(self, token: Token, arguments: list[Value]) -> Value:
        name = token.text
        if name in words.SIGNALS and arguments[0].has(sp.Symbol("n")) and "n" not in self._bound:
            self.habits.show("index", "n")
        for spelling in ("step", "1") if name == "step" else ():
            if token.source.text.startswith(spelling, token.position):
                self.habits.show("step", spelling)
        if (name, token.subscript) == ("atan", "2"):  # as LaTeX has it
            name = "atan2"
        elif token.subscript:
            if name != "log" or not token.subscript.isdigit():
                raise token.error(f"{name} takes no such subscript")
            arguments.append(self.arithmetic.number(token.subscript))
        if name in ("asin", "acos") and token.source.text.startswith(name, token.position):
            letters = {symbol.name for argument in arguments for symbol in argument.free_symbols}
            touching = token.source.text[: token.position][-1:].isalnum()
            if letters & {"k", "n", "t", *self.context.indices} or (letters and touching):
                raise token.ambiguous(name, f"a*{name[1:]}", f"arc{name[1:]}")
        return self._apply(name, *arguments)

    def _applied(self, tree: Tree) -> Value:
        head, body = tree.parts
        if head.kind == "big" and head.mark:
            return self._over(head.first.text, head.mark.text, head.parts, body)
        value = self._deeper(body, _FUNCTION)
        if head is base_of(head):
            return self._function_of(head.first, [value])
        exponent = self.scalar(head.parts[1])
        if exponent == -1 and head.first.text in words.INVERSES:
            return self._apply(words.INVERSES[head.first.text], value)
        return self.arithmetic.power(self._function_of(head.first, [value]), exponent)

    def _over(self, kind: str, letter: str, limits: list[Tree], body: Tree) -> Value:
        """A sum or product, entry by entry if its body is a matrix."""
        index, (lower, upper) = sp.Symbol(letter), map(self.scalar, limits)
        for limit, written in zip((lower, upper), limits, strict=True):
            require_no_sum(limit, "a limit")
            if limit.is_number and not (limit.is_Integer or limit in (sp.oo, -sp.oo)):
                raise written.first.error("a limit must be a whole number or ∞")
        if (count := upper - lower).is_Integer:
            require_within(
                "iterations", count.p, f"the number of terms of a {kind} in {self.arithmetic.name}"
            )
        self._bound.append(letter)
        value = self._deeper(body, _FUNCTION)
        self._bound.pop()
        if is_matrix(value) and (kind == "product" or not isinstance(value, sp.MatrixBase)):
            raise UndefinedError(f"this {kind} of matrices is not supported")
        named = [name for name in self.roots if value.has(sp.Function(name)(index))]

        def total(entry: sp.Expr) -> sp.Expr:
            if not named:
                return (sp.Sum if kind == "sum" else sp.Product)(entry, (index, lower, upper))
            polynomial = self.roots[named[0]]
            entry = entry.xreplace({sp.Function(named[0])(index): polynomial.gen})
            if kind != "sum" or (lower, upper) != (1, polynomial.degree()) or entry.has(index):
                raise UndefinedError(f"expected a sum over all {polynomial.degree()} roots")
            if not entry.has(polynomial.gen):
                return entry * upper
            return sp.RootSum._new(sp.PurePoly(polynomial), sp.Lambda(polynomial.gen, entry))

        return value.applyfunc(total) if is_matrix(value) else total(value)

    def _group(self, tree: Tree) -> Value:
        if tree.first.role == "list":
            return self._matrix(tree)
        first, *others = _arguments(tree)
        if others:
            raise (others[0].link or tree.first).error(f"expected ) but found a comma; {DECIMAL_COMMA}")
        if tree.first.text in _ENCLOSING:
            return self._apply(_ENCLOSING[tree.first.text], self._deeper(first, _FUNCTION))
        return self.value(first)

    def _matrix(self, tree: Tree) -> Value:
        rows = [row.parts for row in tree.parts]
        if len(rows) == 1 and all(
            cell.kind == "group" and cell.first.role and len(cell.parts) == 1 for cell in rows[0]
        ):
            rows = [[cell] for cell in rows[0]]  # a list of rows, as in Python
        values = [[self.value(cell) for cell in row] for row in rows]
        if len(values) == 1 and len(values[0]) == 1:
            return values[0][0]  # square brackets that only group
        entries: list[list[sp.Expr]] = []
        for row, blocks in zip(rows, values, strict=True):
            added = _side_by_side(blocks, row[0].first)
            if entries and len(added[0]) != len(entries[0]):
                raise row[0].first.error(ragged(len(entries[0]), len(entries) + 1, len(added[0])))
            entries += added
            require_shape(len(entries), len(entries[0]), self.arithmetic.name)
        return matrix_from(len(entries), len(entries[0]), chain(*entries))


def _degree_of(exponent: sp.Expr) -> float:
    """Beside the index, a constant in an exponent is a delay."""
    parts = [part for part in sp.Add.make_args(exponent) if exponent.is_number or not part.is_number]
    return max(magnitude(part.as_coeff_Mul()[0]) for part in parts)


def _is_dirac(value: Value) -> bool:
    return isinstance(value, sp.KroneckerDelta) and value.has(sp.Symbol("t"))


def ragged(width: int, row: int, found: int) -> str:
    return f"every row needs as many entries as the first, which has {width}, but row {row} has {found}"


def _arguments(group: Tree) -> list[Tree]:
    if len(group.parts) > 1:
        raise group.parts[1].first.error("rows belong in square brackets, as in [1 2; 3 4]")
    return group.parts[0].parts


def _side_by_side(blocks: list[Value], place: Token) -> list[list[sp.Expr]]:
    if not any(map(is_matrix, blocks)):
        return [blocks]
    if any(is_matrix(block) and not isinstance(block, sp.MatrixBase) for block in blocks):
        raise place.error("a matrix to a symbolic power cannot be a block of another matrix")
    grids = [rows_in(block) if is_matrix(block) else [[block]] for block in blocks]
    if len(set(map(len, grids))) > 1:
        raise place.error("blocks side by side need the same number of rows")
    return [[entry for part in parts for entry in part] for parts in zip(*grids, strict=True)]
