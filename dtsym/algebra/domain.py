"""What dtsym's own fields share, so that SymPy's DomainMatrix can compute in them as it does in QQ."""

from typing import Any, Self, TypeAlias

from sympy.polys.domains.field import Field as SympyField

Domain: TypeAlias = Any  # QQ, Fractions or Extension
Element: TypeAlias = Any  # a member of a Domain


class ExactField(SympyField):  # type: ignore[misc]
    """A subclass gives `zero`, `one` and `rational`. Two fields are equal only if they are one object."""

    has_assoc_Ring = False
    has_assoc_Field = True
    rep = "dtsym field"

    def __init__(self) -> None:
        pass

    def rational(self, numerator: int, denominator: int = 1) -> Element:
        raise NotImplementedError

    def __call__(self, numerator: int, denominator: int = 1) -> Element:
        return self.rational(numerator, denominator)

    def of_type(self, element: object) -> bool:
        return isinstance(element, Member) and element.domain is self

    def convert(self, element: Any, base: Domain = None) -> Element:
        return element if self.of_type(element) else self.rational(element.numerator, element.denominator)

    def __eq__(self, other: object) -> bool:
        return self is other

    def __hash__(self) -> int:
        return id(self)


class Member:
    """The operators that follow from +, -x, * and `inverse`. Whole numbers mix in freely."""

    __slots__ = ("domain",)
    domain: Any

    def __add__(self, other: Any) -> Self:
        raise NotImplementedError

    def __neg__(self) -> Self:
        raise NotImplementedError

    def __mul__(self, other: Any) -> Self:
        raise NotImplementedError

    def inverse(self) -> Self:
        raise NotImplementedError

    def __radd__(self, other: Any) -> Element:
        return self + other

    def __rmul__(self, other: Any) -> Element:
        return self * other

    def __sub__(self, other: Any) -> Element:
        return self + (-other)

    def __rsub__(self, other: Any) -> Element:
        return -self + other

    def __truediv__(self, other: Any) -> Element:
        return self * self.domain.convert(other).inverse()

    def __rtruediv__(self, other: Any) -> Element:
        return self.inverse() * other

    def __pow__(self, exponent: int) -> Element:
        if exponent < 0:
            return self.inverse() ** -exponent
        if exponent <= 1:
            return self if exponent else self.domain.one
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half
