"""A term as a rational function times powers and factorials, in which limits can be taken exactly."""

from collections import Counter
from dataclasses import dataclass
from itertools import permutations, product

import sympy as sp

from dtsym.symbolic.simplification import reduced
from dtsym.symbolic.whole_points import whole_zeros

_HIGHEST_RATIO_DEGREE = 48


@dataclass(frozen=True)
class GammaTerm:
    """rational · Π base^exponent · Π Γ(place)^count. What has no such form raises NotImplementedError."""

    rational: sp.Expr
    powers: sp.Expr
    gammas: tuple[tuple[sp.Expr, int], ...]

    @classmethod
    def of(cls, term: sp.Expr, *indices: sp.Symbol) -> "GammaTerm":
        rational, powers, gammas = sp.S.One, sp.S.One, list[tuple[sp.Expr, sp.Expr]]()
        term = term.replace(sp.catalan, lambda x: sp.binomial(2 * x, x) / (x + 1))
        term = term.replace(sp.factorial2, _doubled)
        for factor in sp.Mul.make_args(term):
            base, n = factor.as_base_exp()
            if isinstance(base, sp.rf | sp.binomial) and n.is_Integer:
                top, count = base.args
                is_turned = is_negative(top)
                if isinstance(base, sp.rf):
                    top, gammas = top + count - 1, [*gammas, (count + 1, n)]
                if is_turned:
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
        if sum(abs(place.diff(indices[0]) * n) for place, n in gammas) > _HIGHEST_RATIO_DEGREE:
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


def _doubled(value: sp.Expr) -> sp.Expr:
    """value!!, if it is always even or always odd."""
    offset, rest = value.as_coeff_Add()
    half = sp.ceiling(offset / 2) + rest / 2
    if not offset.is_Integer or sp.denom(sp.together(half)) != 1:
        raise NotImplementedError
    even = 2**half * sp.factorial(half)
    return sp.factorial(2 * half) / even if offset % 2 else even


def is_negative(value: sp.Expr) -> bool:
    """With every letter taken to be large and positive."""
    rest = value.as_coeff_Add()[1]
    return all(each.could_extract_minus_sign() for each in sp.Add.make_args(rest if rest != 0 else value))


def falling_weights(polynomial: sp.Expr, k: sp.Symbol, offset: sp.Expr) -> dict[int, sp.Expr]:
    """Its coefficients in 1, m, m(m - 1), …, where m = k + offset; the highest first."""
    weights, rest = {}, sp.expand(polynomial)
    for r in range(sp.degree(rest, k) + 1):
        weights[r] = sp.factor(rest.subs(k, -offset) / sp.factorial(r))
        rest = sp.expand(rest.subs(k, k + 1) - rest)
    return {r: c for r, c in reversed(weights.items()) if c != 0}


def plain_term(term: sp.Expr, k: sp.Symbol, place: sp.Expr) -> sp.Expr:
    """The term there, with n for C(n, n - 1)."""

    def plain(top: sp.Expr, bottom: sp.Expr) -> sp.Expr:
        top, bottom = top.subs(k, place), bottom.subs(k, place)
        if top.is_Integer and top < 0 and not bottom.is_number:  # SymPy gives it no value.
            return (-1) ** bottom * sp.binomial(bottom - top - 1, -top - 1)
        bottom = min(bottom, sp.expand(top - bottom), key=lambda each: not (each.is_Integer and each >= 0))
        return sp.expand_func(sp.binomial(top, bottom)) if bottom in (0, 1, 2) else sp.binomial(top, bottom)

    value = sp.powsimp(term.replace(sp.binomial, plain).subs(k, place), combine="exp")
    whole = {each: sp.Dummy(integer=True) for each in place.free_symbols}
    even = (p for p in value.atoms(sp.Pow) if p.base == -1 and p.xreplace(whole).is_Integer)
    return value.xreplace({p: p.xreplace(whole) for p in even})


def with_fractions_gathered(value: sp.Expr) -> sp.Expr:
    """Its rational terms as one, where that is shorter."""
    terms = sp.Add.make_args(value)
    loose = sp.Add(*(each for each in terms if each.is_rational_function() and not each.has(sp.Function)))
    return value - loose + min(loose, sp.expand(loose), sp.factor(loose), key=sp.count_ops)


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


def _multiplied(term: GammaTerm) -> GammaTerm:
    """Γ(m) for Γ(m/2)·Γ(m/2 + 1/2), and so on, by Gauss's multiplication formula."""
    for place, count in term.gammas:
        size = sp.denom(sp.together(place.as_coeff_Add()[1]))
        if not size.is_Integer or size == 1:
            continue
        left, rational = list(term.gammas), term.rational
        for member in (place + sp.Rational(i, size) for i in range(size)):
            like = next((each for each in left if each[1] == count and (each[0] - member).is_Integer), None)
            if like is None:
                break
            left.remove(like)
            rational *= sp.rf(member, like[0] - member) ** count
        else:
            scale = (2 * sp.pi) ** ((size - 1) / 2) * size ** (sp.S.Half - size * place)
            powers = (each.as_base_exp() for each in sp.Mul.make_args(term.powers * scale**count))
            primes = (
                sp.S(p) ** (m * n)
                for base, n in powers
                for p, m in (sp.factorrat(base) if base.is_Rational else {base: 1}).items()
            )
            gammas = (*left, (sp.expand(size * place), count))
            return _multiplied(GammaTerm(rational, sp.powsimp(sp.Mul(*primes), combine="exp"), gammas))
    return term


def written_total(terms: list[GammaTerm], n: sp.Symbol, binomials: bool = True) -> sp.Expr:
    """Like terms are added, and factorials make binomial coefficients where they can."""
    seen: list[sp.Expr] = []
    totals: dict[tuple[sp.Expr, frozenset[tuple[sp.Expr, int]]], sp.Expr] = {}
    for term in (_multiplied(each) for each in terms if each.rational != 0):
        rational, powers, gammas = term.rational, sp.S.One, Counter[sp.Expr]()
        for base, exponent in (each.as_base_exp() for each in sp.Mul.make_args(term.powers)):
            whole, rest = sp.expand(exponent).as_coeff_Add()
            rational, powers = rational * base**whole, powers * base**rest
        for place, count in term.gammas:
            if place.is_Integer:
                rational *= sp.gamma(place) ** count
                continue
            seen.append(place)
            like = next(each for each in seen if sp.cancel(place - each).is_Integer)
            rational *= sp.rf(like, sp.cancel(place - like)) ** count
            gammas[like] += count
        signs = lambda p: p.is_Pow and p.base == -1 and p.exp.diff(n).is_Integer  # noqa: E731
        powers = sp.powsimp(powers).replace(
            signs, lambda p: (-1) ** sp.expand(p.exp - 2 * (p.exp.diff(n) // 2) * n)
        )
        key = powers, frozenset((place, count) for place, count in gammas.items() if count)
        totals[key] = totals.get(key, sp.S.Zero) + rational
    return sp.Add(*(_written(reduced(c), *key, binomials) for key, c in totals.items()))


def _awkwardness(bottom: sp.Expr) -> tuple[bool, int, int, str]:
    return "-" in str(bottom), sp.count_ops(bottom), len(bottom.free_symbols), str(bottom)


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
                lower = min(a + i - 1, b + j - 1, key=_awkwardness)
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
