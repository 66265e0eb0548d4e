"""A term as a rational function times powers and factorials, in which limits can be taken exactly."""

from collections import Counter
from dataclasses import dataclass
from itertools import permutations, product

import sympy as sp

from dtsym.symbolic.simplification import reduced
from dtsym.symbolic.whole_points import whole_zeros


@dataclass(frozen=True)
class GammaTerm:
    """rational · Π base^exponent · Π Γ(place)^count. What has no such form raises NotImplementedError."""

    rational: sp.Expr
    powers: sp.Expr
    gammas: tuple[tuple[sp.Expr, int], ...]

    @classmethod
    def of(cls, term: sp.Expr, *indices: sp.Symbol) -> "GammaTerm":
        rational, powers, gammas = sp.S.One, sp.S.One, list[tuple[sp.Expr, sp.Expr]]()
        for factor in sp.Mul.make_args(term):
            base, n = factor.as_base_exp()
            if isinstance(base, sp.rf | sp.binomial) and n.is_Integer:
                top, count = base.args
                is_negative = _is_negative(top)
                if isinstance(base, sp.rf):
                    top, gammas = top + count - 1, [*gammas, (count + 1, n)]
                if is_negative:
                    top, powers = count - top - 1, powers * (-1) ** (count * n)
                gammas += [(top + 1, n), (count + 1, -n), (top - count + 1, -n)]
            elif isinstance(base, sp.factorial | sp.gamma) and n.is_Integer:
                gammas.append((base.args[0] + int(isinstance(base, sp.factorial)), n))
            elif factor.is_rational_function(*indices):
                rational *= factor
            elif not base.has(*indices) and not any(n.diff(each).has(*indices) for each in indices):
                powers *= factor
            else:
                raise NotImplementedError
        if not all(place.diff(each).is_Integer for place, _ in gammas for each in indices):
            raise NotImplementedError
        return cls(rational, powers, tuple((sp.expand(place), int(n)) for place, n in gammas))

    def scaled(self, factor: sp.Expr) -> "GammaTerm":
        return GammaTerm(sp.factor(self.rational * factor), self.powers, self.gammas)

    def ratio(self, k: sp.Symbol) -> sp.Expr:
        """Of the term at k + 1 to that at k."""
        bases = (each.as_base_exp() for each in sp.Mul.make_args(self.powers))
        return sp.Mul(
            self.rational.subs(k, k + 1) / self.rational,
            *(base ** n.diff(k) for base, n in bases),
            *(sp.rf(place, place.diff(k)) ** n for place, n in self.gammas),
        )

    def limit(self, k: sp.Symbol, place: sp.Expr, n: sp.Symbol) -> tuple["GammaTerm", int]:
        """Its limit as k tends to `place`, and an n from which that holds."""
        order, first, value, gammas, e = 0, 0, sp.S.One, [], sp.Dummy()
        for factor in sp.Mul.make_args(sp.factor(self.rational)):
            base, count = factor.as_base_exp() if factor.has(k, n) else (factor, 1)
            (lowest,), c = sp.Poly(base.subs(k, place + e), e).terms()[-1]
            order, value = order + lowest * count, value * c**count
            first = max(
                [first, *(root + 1 for root in (whole_zeros(c, n) if count < 0 and c.has(n) else ()))]
            )
        for argument, count in self.gammas:
            there = sp.expand(argument.subs(k, place))
            slope, offset = there.diff(n), there.subs(n, 0)
            if slope and offset.is_Integer:
                first = max(first, int(sp.floor(-offset / slope)) + 1)
            if not offset.is_Integer or slope > 0 or (not slope and offset > 0):
                gammas.append((there, count))
            else:  # Γ has a simple pole at -m, with the residue (-1)^m/m!.
                order, value = order - count, value * ((-1) ** there / argument.diff(k)) ** count
                gammas.append((1 - there, -count))
        if order < 0 or (not order and value.has(sp.zoo, sp.nan)):
            raise NotImplementedError
        signs, value = value.as_independent(n, as_Add=False)[::-1] if not order else (1, sp.S.Zero)
        own = GammaTerm.of(sp.S(signs), n)
        return GammaTerm(own.rational * value, own.powers * self.powers.subs(k, place), tuple(gammas)), first


def _is_negative(value: sp.Expr) -> bool:
    """With every letter taken to be large and positive."""
    rest = value.as_coeff_Add()[1]
    return all(each.could_extract_minus_sign() for each in sp.Add.make_args(rest if rest != 0 else value))


def with_plain_powers(value: sp.Expr) -> sp.Expr:
    """2n·3^(n - 1) for (2/3)n·3^n, and (-1)^n for (-1)^(n + 2)."""
    if value.is_Add:
        return sp.Add(*map(with_plain_powers, value.args))
    number, factors = value.as_coeff_mul()
    written = []
    for factor in factors:
        base, exponent = factor.as_base_exp()
        whole, rest = exponent.as_coeff_Add()
        if base == -1 and whole.is_Integer and rest != 0:
            number, factor = number * (-1) ** whole, base**rest
        elif base.is_Integer and base > 1 and rest.is_Symbol and factors[1:] and number.q % base == 0:
            count = sp.multiplicity(base, number.q)
            if base**count == number.q:
                number, factor = sp.S(number.p), base ** (exponent - count)
        written.append(factor)
    return value if tuple(written) == factors else sp.Mul(number, *written)


def written_total(terms: list[GammaTerm], n: sp.Symbol, binomials: bool = True) -> sp.Expr:
    """Like terms are added, and factorials make binomial coefficients where they can."""
    seen: list[sp.Expr] = []
    totals: dict[tuple[sp.Expr, frozenset[tuple[sp.Expr, int]]], sp.Expr] = {}
    for term in (each for each in terms if each.rational != 0):
        rational, powers, gammas = term.rational, sp.S.One, Counter[sp.Expr]()
        for base, exponent in (each.as_base_exp() for each in sp.Mul.make_args(term.powers)):
            whole, rest = sp.expand(exponent).as_coeff_Add()
            rational, powers = rational * base**whole, powers * base**rest
        for place, count in term.gammas:
            if place.is_Integer:
                rational *= sp.gamma(place) ** count
                continue
            seen.append(place)
            like = next(each for each in seen if (place - each).is_Integer)
            rational *= sp.rf(like, place - like) ** count
            gammas[like] += count
        signs = lambda p: p.is_Pow and p.base == -1 and p.exp.diff(n).is_Integer  # noqa: E731
        powers = sp.powsimp(powers).replace(
            signs, lambda p: (-1) ** sp.expand(p.exp - 2 * (p.exp.diff(n) // 2) * n)
        )
        key = powers, frozenset((place, count) for place, count in gammas.items() if count)
        totals[key] = totals.get(key, sp.S.Zero) + rational
    return sp.Add(*(_written(reduced(c), *key, binomials) for key, c in totals.items()))


def _written(
    rational: sp.Expr, powers: sp.Expr, gammas: frozenset[tuple[sp.Expr, int]], binomials: bool
) -> sp.Expr:
    def cost(value: sp.Expr) -> int:
        return sum(
            abs(f.as_base_exp()[1])
            for f in sp.Mul.make_args(value)
            if f.is_rational_function() and f.free_symbols
        )

    left = sorted(((place, sp.sign(n)) for place, n in gammas for _ in range(abs(n))), key=str)
    for trio in permutations(left, 3) if binomials and rational != 0 else ():
        (top, sign), (a, first), (b, second) = trio
        if first == second == -sign and (top - a - b).is_Integer and not Counter(trio) - Counter(left):
            options = []
            for i, j in product((0, 1, -1, 2, -2), repeat=2):
                whole = a + i + b + j - 1
                gain = sp.rf(a, i) * sp.rf(b, j) / sp.rf(top, whole - top)
                lower = min(
                    a + i - 1, b + j - 1, key=lambda each: ("-" in str(each), sp.count_ops(each), str(each))
                )
                options.append((sp.factor(rational * gain**sign), sp.binomial(whole - 1, lower) ** sign))
            rational, binomial = min(options, key=lambda each: (cost(each[0]), sp.count_ops(each[1])))
            powers, left = powers * binomial, list((Counter(left) - Counter(trio)).elements())
    for place, sign in left if rational != 0 else ():
        shifted = [
            (sp.factor(rational / sp.rf(place, i) ** sign), sp.factorial(place + i - 1) ** sign)
            for i in (0, 1, -1, 2, -2)
        ]
        rational, factorial = min(shifted, key=lambda each: (cost(each[0]), sp.count_ops(each[1])))
        powers *= factorial
    return sp.powsimp(rational * powers, combine="exp")
