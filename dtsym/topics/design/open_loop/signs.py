"""Signs of quantities with positive parameters: proved, or taken from one point and kept as conditions."""

from collections.abc import Iterator

import sympy as sp

from dtsym.algebra.field import Field

_MOST_DERIVATIVES = 8


class SignChoices:
    """Whatever is derived with `of` holds wherever every one of `assumed` is positive."""

    def __init__(self, point: dict[sp.Symbol, sp.Expr]) -> None:
        self.point, self.assumed = point, list[sp.Expr](point)

    def value(self, quantity: sp.Expr) -> float:
        return float(quantity.xreplace(self.point).evalf(20))

    def of(self, quantity: sp.Expr) -> int:
        field = Field(quantity)
        if not (element := field(quantity)):
            return 0
        product = field.product(element)
        sign = int(sp.sign(product.number))
        for base, exponent in product.powers.items():
            own = 1 if self.value(base) > 0 else -1
            if not (own * base in self.assumed or is_positive(own * base)):
                self.assumed.append(own * base)
            sign *= own ** abs(exponent)
        return sign

    def essential(self) -> list[sp.Expr]:
        """The parameters come first. Any that exceeds another is left out."""
        kept = list(self.assumed)
        for each in self.assumed:
            others = (other for other in kept if other != each)
            if any(
                is_positive(each - other) and ((each - other).is_number or each not in self.point)
                for other in others
            ):
                kept.remove(each)
        return kept


def is_positive(quantity: sp.Expr) -> bool:
    """True is a proof, for all positive parameters."""
    positive = {symbol: sp.Dummy(positive=True) for symbol in quantity.free_symbols}
    whole = sp.expand(quantity.xreplace(positive))
    if whole.is_positive is not None:
        return bool(whole.is_positive)
    growing = sorted({s for power in whole.atoms(sp.exp) for s in power.free_symbols}, key=str)
    return any(_rises_from_zero(whole, symbol) for symbol in growing)


def _rises_from_zero(function: sp.Expr, x: sp.Symbol) -> bool:
    """It does not start below 0 and its slope is positive, as for 1 - e^(-x) - xe^(-x)."""
    for _ in range(_MOST_DERIVATIVES):
        function = sp.expand(function / min(_exponentials(function, x), key=_rate, default=1))
        if not sp.expand(function.xreplace({x: sp.S.Zero})).is_nonnegative:
            return False
        if (function := sp.expand(function.diff(x))).is_positive:
            return True
    return False


def _exponentials(function: sp.Expr, x: sp.Symbol) -> Iterator[sp.Expr]:
    for term in sp.Add.make_args(function):
        yield sp.Mul(*(f for f in sp.Mul.make_args(term) if isinstance(f, sp.exp) and f.has(x)))


def _rate(exponential: sp.Expr) -> float:
    return float(exponential.xreplace(dict.fromkeys(exponential.free_symbols, sp.S.One)).evalf())
