"""Arithmetic on scalars and matrices that refuses, before doing it, whatever is too large or undefined."""

import math
from collections.abc import Callable
from decimal import Decimal
from typing import TypeAlias

import sympy as sp
from sympy.core.numbers import ComplexInfinity, Infinity, NaN, NegativeInfinity

from dtsym.algebra.assembly import entries_in, matrix_from, parts_in, power_of, product_of, sum_of
from dtsym.limits import require_within

Value: TypeAlias = "sp.Expr | sp.ImmutableMatrix"

_LOG_2 = math.log10(2)
_UNCOUNTED = 100  # numbers of up to this many digits are free
_OPERATORS = {sp.Sum, sp.Product}


class UndefinedError(Exception):
    """An operation has no value. The caller adds the place."""


def is_matrix(value: Value) -> bool:
    return isinstance(value, sp.MatrixBase | sp.MatrixExpr)


def as_matrix(value: Value) -> sp.ImmutableMatrix:
    """A scalar as a matrix of one entry; a matrix as it is."""
    return value if value.is_Matrix else matrix_from(1, 1, [sp.S(value)])


def _kinds_in(value: Value) -> set[type]:
    return set(map(type, parts_in(value)))


def is_infinite(value: Value) -> bool:
    kinds = _kinds_in(value)
    return bool(kinds & {Infinity, NegativeInfinity}) and not kinds & _OPERATORS


def defined(value: Value) -> Value:
    if _kinds_in(value) & {ComplexInfinity, NaN, sp.AccumBounds}:
        raise UndefinedError("this has no finite value")
    return value


def attempt(operation: Callable[..., Value], *arguments: Value) -> Value:
    """SymPy reports an argument that it cannot handle with errors of many kinds."""
    try:
        return operation(*arguments)
    except (ValueError, TypeError, ArithmeticError, AttributeError, NotImplementedError, sp.PolynomialError):
        raise UndefinedError("this has no value that can be worked out exactly") from None


def require_no_sum(value: Value, place: str) -> None:
    """SymPy would add up the sum numerically, however long it is, to learn its sign."""
    if value.args and _kinds_in(value) & _OPERATORS:
        raise UndefinedError(f"a Σ or Π cannot stand in {place}")


def digits_in(value: Value) -> float:
    """Roughly how many digits the numbers in `value` have."""
    sizes = [max(abs(part.p), part.q) for part in parts_in(value) if isinstance(part, sp.Rational)]
    return math.log10(max(sizes, default=1))


def _degree(value: sp.Expr) -> float:
    """The degree in bracketed sums, which is what multiplying out would cost."""
    if value.is_Add:
        return max(1.0, *map(_degree, value.args))
    if value.is_Mul:
        return sum(map(_degree, value.args))
    if value.is_Pow and value.exp.is_Rational and (inner := _degree(value.base)):
        return inner * magnitude(value.exp)
    return 0.0


def magnitude(number: sp.Expr) -> float:
    if number.is_Rational:
        return float(min(abs(number.p), 10**18 * number.q) / number.q)
    size = attempt(lambda: abs(number.evalf(5)))
    return float(min(size, 10**18)) if size.is_Number and size is not sp.nan else 1.0


class Arithmetic:
    """The sizes of all the large numbers in one argument count towards one limit."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.digits = 0.0

    def spend(self, digits: float) -> None:
        if digits > _UNCOUNTED:
            self.digits += digits
            require_within("digits", self.digits, f"the number of digits in {self.name}")

    def require_modest(self, value: Value) -> None:
        """Roots and functions test their argument for factors, at a cost of its length squared."""
        require_within(
            "digits", digits_in(value) ** 2, f"the squared length of a function's argument in {self.name}"
        )

    def number(self, text: str) -> sp.Rational:
        if len(text) < 100 and text.isdigit():
            return sp.Integer(int(text))
        mantissa, _, exponent = text.lower().partition("e")
        self.spend(len(mantissa) + min(abs(float(exponent or 0)), 1e18))
        return sp.Rational(*Decimal(text).as_integer_ratio())

    def add(self, terms: list[Value]) -> Value:
        shapes = {term.shape if is_matrix(term) else None for term in terms if term is not sp.S.Zero}
        if shapes <= {None}:
            total = sum_of(terms)
            return defined(total) if total is sp.nan else total
        if len(shapes) > 1:
            sizes = sorted(
                "a scalar" if shape is None else "a {}×{} matrix".format(*shape) for shape in shapes
            )
            raise UndefinedError(f"cannot add {sizes[0]} and {sizes[1]}")
        matrices = [term for term in terms if is_matrix(term)]
        if all(isinstance(term, sp.MatrixBase) for term in matrices):
            rows, columns = matrices[0].shape
            return matrix_from(rows, columns, map(sum_of, zip(*map(entries_in, matrices), strict=True)))
        return sp.MatAdd(*matrices)

    def multiply(self, factors: list[Value]) -> Value:
        sizes = [digits_in(factor) for factor in factors if isinstance(factor, sp.Rational)]
        self.spend(sum(size for size in sizes if size <= _UNCOUNTED))
        scale = attempt(product_of, [factor for factor in factors if not is_matrix(factor)])
        if scale is sp.nan:
            defined(scale)
        matrices = [factor for factor in factors if is_matrix(factor)]
        if not matrices:
            return scale
        for left, right in zip(matrices, matrices[1:], strict=False):  # noqa: RUF007
            if left.cols != right.rows:
                raise UndefinedError(
                    f"cannot multiply a {left.rows}×{left.cols} matrix by a {right.rows}×{right.cols} matrix"
                )
        if all(isinstance(factor, sp.MatrixBase) for factor in matrices):
            is_symbolic = len(matrices) > 1 and any(m.free_symbols for m in matrices)
            self._require_few_terms(matrices[0], len(matrices) - 1, is_symbolic)
            product = math.prod(matrices[1:], start=matrices[0])
            scaled = (e if e is sp.S.Zero else product_of([e, scale]) for e in entries_in(product))
            return product if scale == 1 else matrix_from(product.rows, product.cols, scaled)
        return sp.MatMul(*matrices) if scale == 1 else sp.MatMul(scale, *matrices)

    def _require_few_terms(self, matrix: Value, products: float, symbolic: bool) -> None:
        if symbolic and products > 1:
            terms = max(matrix.shape) ** min(products, 60)
            require_within(
                "iterations", terms, f"the number of terms in a product of matrices in {self.name}"
            )

    def power(self, base: Value, exponent: Value) -> Value:
        if is_matrix(exponent):
            raise UndefinedError("an exponent cannot be a matrix")
        if is_matrix(base):
            return self._matrix_power(base, exponent)
        if exponent.is_Symbol and (base.is_Symbol or (base.is_Rational and max(abs(base.p), base.q) <= 10)):
            return power_of(base, exponent)  # The commonest power passes every test below.
        for part in () if exponent.is_Integer else (base, exponent):
            require_no_sum(part, "an exponent, or under one that is not a whole number")
        if base is sp.S.Zero and exponent.could_extract_minus_sign():
            raise UndefinedError("division by zero")
        if exponent is sp.S.NegativeOne:
            return power_of(base, exponent)
        if is_infinite(base) or is_infinite(exponent):
            raise UndefinedError("a power cannot hold ∞")
        self.require_small_power(base, exponent)
        return defined(attempt(power_of, base, exponent))

    def require_small_power(self, base: sp.Expr, exponent: sp.Expr) -> None:
        if not exponent.is_Integer:
            self.require_modest(base)
            self.require_modest(exponent)
        if base.is_Integer and abs(base.p) <= 1:
            return
        parts = sp.Add.make_args(exponent)
        # SymPy turns exp(c·k·log 2) into a power of 2, and multiplies the exponents of (2^k)^(c/k).
        size = sum(magnitude(part if part.is_number else part.as_coeff_Mul()[0]) for part in parts)
        constant = sum(magnitude(part) for part in parts if part.is_number)
        powers = (part for part in parts_in(base) if isinstance(part, (sp.Pow, sp.exp)))
        inner = max((magnitude(power.exp.as_coeff_Mul()[0]) for power in powers), default=1)
        if not base.is_number:
            require_within("delay", constant * inner, f"an exponent in {self.name}")
            if exponent.is_Rational:
                require_within("degree", _degree(base) * size, f"the degree of {self.name}")
        if base is sp.E and not exponent.has(sp.log):
            size = constant
        self.spend(size * max(inner, 1) * max(digits_in(base), _LOG_2 if base.is_number else 0))
        for part in parts:
            if not part.is_Integer and part.is_Rational and part.q > 2:
                # Taking a q-th root may raise the factors of the base to powers up to q.
                self.spend(
                    min(part.q, abs(part.p) if base.is_Integer and part > 0 else part.q, 10**18)
                    * digits_in(base)
                )

    def _matrix_power(self, base: Value, exponent: sp.Expr) -> Value:
        require_no_sum(exponent, "an exponent")
        if exponent == sp.Symbol("T"):
            return base.T
        if base.rows != base.cols:
            raise UndefinedError(f"only a square matrix has powers, and this one is {base.rows}×{base.cols}")
        if not exponent.is_number or not isinstance(base, sp.MatrixBase):
            return sp.MatPow(base, exponent)
        if not exponent.is_Integer:
            raise UndefinedError("the power of a matrix must be a whole number")
        size = magnitude(exponent)
        self._require_few_terms(base, size - 1, not all(entry.is_Rational for entry in base))
        self.spend(size * len(base) * (sum(map(digits_in, set(base))) + math.log10(base.rows + 1)))
        if exponent < 0:
            base = self._inverse(base)
        return base.pow(abs(exponent), method="multiply")

    def _inverse(self, matrix: sp.ImmutableMatrix) -> sp.ImmutableMatrix:
        if all(entry.is_Rational for entry in matrix):
            if matrix.to_DM().det():
                return matrix.inv()
        elif matrix.shape != (2, 2):
            raise UndefinedError(
                "an inverse can be typed only for a matrix of rational numbers, or a 2×2 one"
            )
        else:
            a, b, c, d = matrix
            if a * d - b * c != 0:
                return sp.ImmutableMatrix([[d, -b], [-c, a]]) / (a * d - b * c)
        raise UndefinedError("this matrix has no inverse")


def require_small_call(arithmetic: Arithmetic, name: str, arguments: list[sp.Expr]) -> None:
    if name in ("binomial", "rising") and arguments[1].is_number and not arguments[1].is_Integer:
        raise UndefinedError(f"the second argument of {name} must be a whole number")
    if name == "rising" and arguments[1].is_number:  # multiplied out, factor by factor
        require_within("degree", magnitude(arguments[1]), f"a rising factorial in {arithmetic.name}")
    if name == "mod" and not (
        arguments[1].is_Rational or arguments[1].free_symbols or arguments[1] / sp.pi in (1, 2)
    ):
        raise UndefinedError("a modulus must be a rational number, π or 2π")
    for argument in arguments:
        require_no_sum(argument, f"the argument of {name}")
        arithmetic.require_modest(argument)
    if name == "harmonic":
        work = math.prod(magnitude(each) for each in arguments if each.is_number)
        require_within("iterations", 10 * work, f"the work for a harmonic number in {arithmetic.name}")
    if name in ("factorial", "binomial", "rising", "sinh", "cosh") and arguments[-1].is_number:
        size = magnitude(arguments[-1])
        if name in ("binomial", "rising"):  # multiplied out, factor by factor
            limit = "iterations" if arguments[0].is_Integer else "degree"
            require_within(limit, size * 10, f"the work for a binomial coefficient in {arithmetic.name}")
        arithmetic.spend(size * math.log10(size + 1))
