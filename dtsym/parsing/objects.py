"""Python, NumPy and SymPy objects to exact SymPy values with plain symbols."""

import math
import numbers
import reprlib
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, Protocol, TypeAlias

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.errors import InputError
from dtsym.limits import require_shape
from dtsym.parsing import vocabulary as words
from dtsym.parsing.evaluator import Evaluator, ragged
from dtsym.symbolic.arithmetic import Value, digits_in, is_matrix


class Array(Protocol):
    """A NumPy array or scalar."""

    def tolist(self) -> Any: ...


ExpressionLike: TypeAlias = "str | int | float | complex | Fraction | Decimal | sp.Basic | Array"
MatrixLike: TypeAlias = "ExpressionLike | sp.MatrixBase | Sequence[MatrixLike]"


def describe(value: object) -> str:
    try:
        return reprlib.repr(value)
    except ValueError:  # an integer too long to print
        return f"a very long {type(value).__name__}"


class Converter:
    def __init__(
        self,
        evaluator: Evaluator,
        user_symbols: dict[sp.Symbol, sp.Symbol],
        read: Callable[[str, str], Value],
    ) -> None:
        """`read` takes the text of an entry and a name for it."""
        self.evaluator, self.user_symbols, self.read = evaluator, user_symbols, read
        self.name = evaluator.arithmetic.name
        self._done: dict[sp.Basic, sp.Basic] = {}

    def value(self, value: Any) -> Value:
        if isinstance(value, sp.MatrixExpr) and not isinstance(value, sp.MatrixBase):
            return self._sympy(value)
        if self._is_list(value):
            return self._matrix(value)
        return self.scalar(value, self.name)

    @staticmethod
    def _is_list(value: Any) -> bool:
        if isinstance(value, list | tuple | range | sp.MatrixBase | sp.Tuple):
            return True
        return (
            not isinstance(value, sp.Basic) and hasattr(value, "tolist") and bool(getattr(value, "shape", ()))
        )

    def _items(self, value: Any) -> list[Any]:
        shape = (*value.shape, 1) if hasattr(value, "shape") else (len(value), 1)
        require_shape(shape[0], shape[1], self.name)
        if isinstance(value, sp.MatrixBase):
            return list(value.tolist())
        # An array's own scalars print a float32 at its own precision. Rows of a numpy.matrix stay 2-D.
        return list(getattr(value, "A", value))

    def _matrix(self, value: Any) -> sp.ImmutableMatrix:
        items = self._items(value)
        nested = [self._is_list(item) for item in items]
        if any(nested) and not all(nested):
            raise InputError(f"{self.name} mixes rows and single entries: {describe(value)}")
        if any(nested):
            require_shape(len(items), len(self._items(items[0])), self.name)
        rows = [self._items(item) for item in items] if any(nested) else [items]
        if not rows[0]:
            raise InputError(f"{self.name} is empty")
        entries = []
        for number, row in enumerate(rows, 1):
            if len(row) != len(rows[0]):
                raise InputError(f"{self.name}: {ragged(len(rows[0]), number, len(row))}")
            entries += [
                sp.Integer(entry)
                if type(entry) is int and abs(entry) < 1e18
                else self.scalar(entry, f"{self.name}, row {number}, column {column}")
                for column, entry in enumerate(row, 1)
            ]
        return sp.ImmutableMatrix(len(rows), len(rows[0]), entries)

    def scalar(self, value: Any, name: str) -> sp.Expr:
        if isinstance(value, str):
            return self.read(value, name)
        if isinstance(value, sp.Poly):
            value = value.as_expr()
        if isinstance(value, sp.Expr) and not is_matrix(value):
            return self._sympy(value)
        if isinstance(value, numbers.Rational) and not isinstance(value, bool):
            exact = sp.Rational(int(value.numerator), int(value.denominator))
            self.evaluator.arithmetic.spend(digits_in(exact))
            return exact
        if isinstance(value, Decimal | numbers.Real) and not isinstance(value, bool):
            return self._decimal(value, name)
        if isinstance(value, numbers.Complex) and not isinstance(value, bool):
            return self._decimal(value.real, name) + sp.I * self._decimal(value.imag, name)
        if (
            getattr(value, "shape", None) == ()
            and hasattr(value, "item")
            and not hasattr(value.item(), "item")
        ):
            return self.scalar(value.item(), name)
        raise InputError(
            f"{name} must be a number, a formula as text or a SymPy expression, not {describe(value)}"
        )

    def _decimal(self, value: Any, name: str) -> sp.Rational:
        text = str(value)
        if not Decimal(text).is_finite():
            raise InputError(f"{name} must be a finite number, not {text}")
        exact = self.evaluator.arithmetic.number(text)
        self.evaluator.habits.note_decimal(text, exact)
        return exact

    def _plain_name(self, name: str) -> str:
        stem, mark, subscript = name.removeprefix("\\").partition("_")
        stem = words.plain_letter(stem) if len(stem) == 1 else "lambda" if stem == "lamda" else stem
        return self.evaluator.context.names.spell(stem + mark + subscript.strip("{}"))

    def _sympy(self, value: sp.Basic) -> Value:
        if value.is_Rational:
            return value
        self._done.clear()
        if value.has(sp.nan, sp.zoo) or (plain := self._rebuilt(value)).has(sp.nan, sp.zoo):
            raise InputError(f"{self.name} has no finite value: {describe(value)}")
        return plain

    def _rebuilt(self, node: sp.Basic) -> sp.Basic:
        if node not in self._done:
            self._done[node] = self._rebuild(node)
        return self._done[node]

    def _rebuild(self, node: sp.Basic) -> sp.Basic:
        names = self.evaluator.context.names
        if isinstance(node, sp.Float):
            double = float(node)
            return self._decimal(double if node._prec == 53 and math.isfinite(double) else node, self.name)
        if isinstance(node, sp.Idx):
            return self._rebuilt(node.label)
        if isinstance(node, sp.Symbol):
            plain = sp.Symbol(self._plain_name(node.name))
            if plain != node and self.user_symbols.setdefault(plain, node) != node:
                raise InputError(f"{self.name} holds two different symbols called {plain}")
            if plain.name in ("e", "i", "j", "I"):
                names.parameters.add(plain.name)
            return plain
        if isinstance(node, sp.Indexed | AppliedUndef):
            indexed = isinstance(node, sp.Indexed)
            name = self._plain_name(node.base.name if indexed else node.name)
            indices = [self._rebuilt(index) for index in (node.indices if indexed else node.args)]
            if len(indices) != 1:
                raise InputError(f"{self.name}: the sequence {name} takes one index, not {len(indices)}")
            names.brackets = names.brackets or ("square" if indexed else "round")
            return self.evaluator.term(name, indices[0])
        if not node.args or isinstance(node, sp.CRootOf | sp.RootSum):
            return node
        arguments = [self._rebuilt(argument) for argument in node.args]
        if isinstance(node, sp.UnevaluatedExpr):
            return arguments[0]
        if isinstance(node, sp.Heaviside) and arguments[1] == sp.S.Half:
            return sp.Heaviside(arguments[0], 1)
        if isinstance(node, sp.KroneckerDelta) and 0 not in arguments[:2]:
            difference = arguments[0] - arguments[1]
            return sp.KroneckerDelta(-difference if arguments[0].is_number else difference, 0)
        if isinstance(node, sp.Pow):
            return self.evaluator.power(*arguments)
        return node.func(*arguments)
