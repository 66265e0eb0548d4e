"""The named functions, applied to values."""

from collections.abc import Callable

import sympy as sp

from dtsym.algebra.assembly import impulse, unevaluated, wave
from dtsym.limits import require_within
from dtsym.parsing import vocabulary as words
from dtsym.symbolic.arithmetic import (
    Arithmetic,
    UndefinedError,
    Value,
    attempt,
    defined,
    is_infinite,
    is_matrix,
    require_no_sum,
    require_small_call,
)


def step(argument: sp.Expr, at_zero: sp.Expr = sp.S.One) -> sp.Expr:
    if argument.is_number and argument.is_extended_real is False:
        raise UndefinedError("a step needs a real argument")
    return (
        sp.Heaviside(argument, at_zero)
        if argument.is_number
        else unevaluated(sp.Heaviside, argument, at_zero)
    )


_FUNCTIONS: dict[str, tuple[tuple[int, ...], Callable[..., sp.Expr]]] = {
    name: ((1,), getattr(sp, name))
    for name in (*words.CIRCULAR, *words.INVERSES.values(), "floor", "ceiling", "sign", "factorial")
}
_FUNCTIONS |= {name: ((1,), getattr(sp, name)) for name in ("re", "im", "arg", "conjugate")}
_FUNCTIONS |= {
    "abs": ((1,), sp.Abs),
    "log": ((1, 2), sp.log),
    "log2": ((1,), lambda x: sp.log(x, 2)),
    "log10": ((1,), lambda x: sp.log(x, 10)),
    "atan2": ((2,), sp.atan2),
    "mod": ((2,), sp.Mod),
    "binomial": ((2,), sp.binomial),
    "harmonic": ((1, 2), sp.harmonic),
    "rising": ((2,), sp.RisingFactorial),
    "min": ((2, 3, 4), sp.Min),
    "max": ((2, 3, 4), sp.Max),
    "step": ((1, 2), step),
    "impulse": ((1, 2), lambda x, y=0: impulse(x - y)),
    "ramp": ((1,), lambda x: x * step(x)),
}


def root(arithmetic: Arithmetic, value: sp.Expr, order: int) -> sp.Expr:
    """An odd root of a negative number is the real one."""
    require_no_sum(value, "a root")
    if order % 2 and value.is_number and value.is_negative:
        return -arithmetic.power(-value, sp.Rational(1, order))
    return arithmetic.power(value, sp.Rational(1, order))


def apply(arithmetic: Arithmetic, name: str, arguments: list[Value]) -> Value:
    if name in ("diag", "eye", "zeros", "ones"):
        return _matrix(arithmetic, name, arguments)
    if any(is_matrix(argument) or is_infinite(argument) for argument in arguments):
        raise UndefinedError(f"{name} takes finite scalars")
    counts, function = _FUNCTIONS.get(name, ((1,), None))
    if len(arguments) not in counts:
        raise UndefinedError(
            f"{name} takes {' or '.join(map(str, counts))} argument(s), not {len(arguments)}"
        )
    if name == "exp":
        return arithmetic.power(sp.E, arguments[0])
    if name in ("sqrt", "cbrt"):
        return root(arithmetic, arguments[0], 2 if name == "sqrt" else 3)
    if function is None:
        raise UndefinedError(f"write {name} with its limits, as in {name}(a^j, j, 0, k-1)")
    require_small_call(arithmetic, name, arguments)
    value = attempt(wave, function, *arguments) if name in ("cos", "sin") else attempt(function, *arguments)
    if is_infinite(value):
        raise UndefinedError(f"{name} has no finite value here")
    if name in words.INVERSES.values() and value.is_number and not value.is_extended_real:
        raise UndefinedError(f"{name} has no real value here")
    return defined(value)


def _matrix(arithmetic: Arithmetic, name: str, arguments: list[Value]) -> sp.ImmutableMatrix:
    subject = f"the size of {arithmetic.name}"
    if name == "diag":
        if len(arguments) == 1 and isinstance(arguments[0], sp.MatrixBase) and 1 in arguments[0].shape:
            arguments = list(arguments[0])
        if any(is_matrix(block) and not isinstance(block, sp.MatrixBase) for block in arguments):
            raise UndefinedError("diag takes scalars and plain matrices")
        require_within("matrix_size", sum(max(getattr(block, "shape", [1])) for block in arguments), subject)
        return sp.ImmutableMatrix(sp.diag(*arguments))
    if len(arguments) > 2 or not all(isinstance(size, sp.Integer) and size > 0 for size in arguments):
        raise UndefinedError(f"{name} takes one or two positive whole numbers")
    require_within("matrix_size", int(max(arguments)), subject)
    return sp.ImmutableMatrix(getattr(sp, name)(arguments[0], arguments[-1]))
