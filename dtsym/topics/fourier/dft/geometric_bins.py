"""The transform of a formula as geometric sums, for a length that may be a letter."""

from typing import NamedTuple

import sympy as sp

from dtsym.algebra.windows import linear_parts
from dtsym.errors import NoClosedFormError
from dtsym.limits import require_within
from dtsym.topics.transforms.problem import shown
from dtsym.topics.transforms.symbolic_delays import Delays

Q = sp.Dummy("q")
_HIGHEST_POWER = 6


class GeometricSum(NamedTuple):
    """The terms with one `base`, each a weight times a power of the index from some first index on.

    `general` is their sum, where Q stands for the ratio. At `bin` that is 1, and the sum is `special`.
    """

    base: sp.Expr
    terms: list[tuple[sp.Expr, int, sp.Expr]]
    general: sp.Expr
    bin: sp.Expr | None
    special: sp.Expr


class GeometricBins:
    """Σ formula(n)·exp(sign·2πi·kn/N) for n from 0 to N - 1. Raises NoClosedFormError for other sums."""

    def __init__(self, formula: sp.Expr, n: sp.Symbol, N: sp.Expr, sign: int) -> None:
        self._n, self._N, self._sign = n, N, sign
        self.delays = Delays(formula, n)
        self.conditions: list[sp.Basic] = list(self.delays.conditions)
        self.whole_numbers: list[sp.Expr] = []
        self.impulses: dict[sp.Expr, sp.Expr] = {}
        groups: dict[sp.Expr, list[tuple[sp.Expr, int, sp.Expr]]] = {}
        for switch, weight in self.delays.terms.items():
            edge = sp.S.Zero if switch is None else switch.edge
            if switch is not None and switch.is_impulse:
                if self._is_between(edge, N - 1):
                    self.impulses[edge] = weight.xreplace({n: edge})
            elif self._is_between(edge := sp.Max(edge, 0) if edge.is_number else edge, N):
                for term in sp.Add.make_args(
                    sp.expand_mul(sp.expand_multinomial(_in_exponentials(weight, n)))
                ):
                    scale, degree, base = self._factored(term)
                    groups.setdefault(base, []).append((scale, degree, edge))
        self.sums = [self._summed(base, terms) for base, terms in groups.items()]
        bins = [each.bin for each in self.sums if each.bin is not None]
        if any(each.general != 0 for each in self.sums):
            gaps = (a - b for at, a in enumerate(bins) for b in bins[:at])
            self.conditions += [
                sp.Ne(gap, 0) for gap in gaps if not (gap / N).is_number and not gap.is_number
            ]
        self.conditions = _strongest(self.conditions)

    def _is_between(self, value: sp.Expr, last: sp.Expr) -> bool:
        """Whether 0 ≤ value ≤ last; if that depends on letters, it is made a condition."""
        N = self._N
        for gap in (sp.expand(value), sp.expand(last - value)):
            number, letters = gap.as_coeff_Add()
            if not letters and number < 0:
                return False
            if letters and (letters / N).is_negative:
                return False
            if letters and not ((letters / N).is_positive and number >= -1):
                above = sp.Add(*(t for t in sp.Add.make_args(gap) if not t.could_extract_minus_sign()))
                self.conditions.append(sp.Ge(above, above - gap, evaluate=False))
        return True

    def _factored(self, term: sp.Expr) -> tuple[sp.Expr, int, sp.Expr]:
        """c, p and r, for the term c·n^p·r^n."""
        n, scale, degree, base = self._n, sp.S.One, 0, sp.S.One
        for factor in sp.Mul.make_args(term):
            below, exponent = factor.as_base_exp()
            if not factor.has(n):
                scale *= factor
            elif below == n and exponent.is_Integer and 0 < exponent <= _HIGHEST_POWER:
                degree += int(exponent)
            elif below != 0 and not below.has(n) and (parts := linear_parts(exponent, n)):
                base, scale = base * below ** parts[0], scale * below ** parts[1]
            else:
                raise NoClosedFormError(f"the sum of {shown(factor)} is not geometric, so N must be a number")
        return scale, degree, sp.powsimp(base)

    def _bin(self, base: sp.Expr) -> tuple[sp.Expr | None, bool]:
        """Where the ratio is 1, if that is known; and whether base^N is 1."""
        N, angle = self._N, _angle(base)
        if angle is None:
            return None, False
        place = sp.expand(-self._sign * angle * N / (2 * sp.pi))
        share = place.coeff(N) if N.is_Symbol else sp.S.Zero
        rest = sp.expand(place - share * N)
        if N.is_number and place.is_number:
            return (place % N, True) if place.is_Integer else (None, False)
        if share.is_Rational and rest == 0:
            return share % 1 * N, share.is_Integer
        is_whole = all(c.is_Integer for c in rest.as_coefficients_dict().values()) and not rest.has(sp.pi, N)
        if not (share.is_Integer and is_whole and rest.is_polynomial()):
            return None, False
        self.whole_numbers += sorted(rest.free_symbols, key=str)
        place = rest + N if rest.could_extract_minus_sign() else rest
        self._is_between(place, N - 1)
        return place, True

    def _summed(self, base: sp.Expr, terms: list[tuple[sp.Expr, int, sp.Expr]]) -> GeometricSum:
        n, N = self._n, self._N
        require_within("order", len(terms), "the number of terms with one ratio")
        place, is_periodic = self._bin(base)
        whole_turn = sp.S.One if is_periodic else base**N  # Q^N, since the kernel has the period N
        general, special, powers = sp.S.Zero, sp.S.Zero, dict[sp.Expr, sp.Expr]()

        def raised(value: sp.Expr) -> sp.Expr:
            """A letter for it, so that factoring leaves it whole."""
            return value if value.is_Rational else powers.setdefault(value, sp.Dummy())

        for scale, degree, first in terms:
            # Σ n^p Q^n is the difference of P(n)·Q^n, and each power of n applies n + Q·d/dQ to P.
            primitive = 1 / (Q - 1)
            for _ in range(degree):
                primitive = n * primitive + Q * primitive.diff(Q)
            opening = whole_turn if first == N else Q**first
            ends = primitive.subs(n, N) * raised(whole_turn) - primitive.subs(n, first) * raised(opening)
            general += raised(scale) * ends
            special += scale * (sp.bernoulli(degree + 1, N) - sp.bernoulli(degree + 1, first)) / (degree + 1)
        general = sp.factor(general).xreplace({letter: value for value, letter in powers.items()})
        if place is None and base.free_symbols:
            self.conditions.append(sp.Ne(base**N, 1, evaluate=False))
        elif place is None and not N.is_number and _angle(base) is None and sp.Abs(base).equals(1):
            raise NoClosedFormError(f"write {shown(base)} as an exponential, or give N a value")
        return GeometricSum(base, terms, general, place, sp.factor(special))


def _strongest(conditions: list[sp.Basic]) -> list[sp.Basic]:
    """Of bounds that differ only in a number, the one that asks most."""
    gaps = {each: each.lhs - each.rhs for each in conditions if isinstance(each, sp.Ge)}
    weaker = {a for a in gaps for b in gaps if (gaps[a] - gaps[b]).is_positive}
    return [each for each in dict.fromkeys(conditions) if each not in weaker]


def _in_exponentials(weight: sp.Expr, n: sp.Symbol) -> sp.Expr:
    return weight.replace(
        lambda part: isinstance(part, sp.cos | sp.sin) and part.has(n), lambda part: part.rewrite(sp.exp)
    )


def _angle(base: sp.Expr) -> sp.Expr | None:
    """θ, if the base is plainly exp(iθ)."""
    unit, rest = base.as_independent(sp.exp, as_Add=False)
    quarters = {sp.S.One: 0, sp.I: 1, -sp.S.One: 2, -sp.I: 3}.get(unit)
    exponent = sp.S.Zero if rest == 1 else rest.exp if isinstance(rest, sp.exp) else sp.S.One
    angle = sp.expand(exponent / sp.I)
    return None if quarters is None or angle.has(sp.I) else angle + quarters * sp.pi / 2
