"""An infinite series is a combination of standard ones, plus terms that telescope."""

from functools import partial
from itertools import product

import sympy as sp

from dtsym.errors import InputError
from dtsym.limits import require_within
from dtsym.result.proved_formula import attempted
from dtsym.symbolic.factorials import with_like_factorials
from dtsym.symbolic.simplification import reduced
from dtsym.symbolic.substitution import is_undefined
from dtsym.symbolic.whole_points import whole_poles, whole_zeros
from dtsym.topics.sums.convergence import modulus_of
from dtsym.topics.sums.finite_working import term_of
from dtsym.topics.sums.gamma_terms import GammaTerm
from dtsym.topics.sums.letter_bounds import positive, tightest
from dtsym.topics.sums.problem import SumProblem
from dtsym.topics.sums.special_functions import classical_value, named_series, proved_value, series_from
from dtsym.topics.sums.standard_series import Standard, TermShape, fraction_sum, like, shape_of
from dtsym.topics.varying.solver.gosper import telescoper

NAMING_SECONDS = 5  # for a better form of a value that is known already
_MOST_ADDED = 3
_MARGIN = 3  # Nearer to its bound, a series takes long to evaluate.
_TRIED = [sp.Rational(*each) for each in ((1, 3), (-2, 7), (1, 50), (-1, 60), (7, 2), (-9, 2), (60, 1))]


def _real_part(value: sp.Expr) -> sp.Expr:
    """Of a combination of cotangents, by cot(a + bi) = (sin 2a - i sinh 2b)/(cosh 2b - cos 2a)."""

    def split(angle: sp.Expr) -> sp.Expr:
        a, b = sp.expand(2 * angle).as_real_imag()
        return (sp.sin(a) - sp.I * sp.sinh(b)) / (sp.cosh(b) - sp.cos(a))

    parts = value.replace(sp.cot, split)
    real = {each: sp.Dummy(real=True) for each in parts.atoms(sp.sin, sp.cos, sp.sinh, sp.cosh)}
    whole, rest = sp.expand(sp.re(parts.xreplace(real))).as_independent(*real.values(), as_Add=True)
    return sp.expand(sp.radsimp(whole)) + sp.factor(rest).xreplace({new: old for old, new in real.items()})


def _growth(shape: TermShape, k: sp.Symbol) -> sp.Expr:
    """The p for which a term is about k^p·x^k, if it has as many rising factorials above as below."""
    top, bottom = sp.fraction(sp.together(shape.multiplier))
    return sp.degree(top, k) - sp.degree(bottom, k) + sp.Add(*(a * n for a, n in shape.rising.items()))


def _excess(shape: TermShape, k: sp.Symbol) -> sp.Expr:
    """Where the ratio tends to 1 in size, the series converges just if this is negative (Gauss's test)."""
    return _growth(shape, k) + int(shape.x == 1)


class InfiniteSeries:
    """term = Σ weight·standard term + ΔF from `start` on, where F = certificate·term tends to `end`.

    `way` names the proof of `value`. With none, NotImplementedError is raised.
    """

    def __init__(self, problem: SumProblem) -> None:
        self.problem = problem
        self.conditions: list[sp.Basic] = []
        self.parts: list[tuple[sp.Expr, Standard]] = []
        try:
            self._by_ratio()
        except NotImplementedError:
            self._by_zeta()
        self.conditions = tightest(self.conditions)

    def _by_ratio(self) -> None:
        problem, k = self.problem, self.problem.counter
        for top, bottom in (each.args for each in problem.term.atoms(sp.binomial) if each.args[0].has(k)):
            parts = sp.Add.make_args(sp.expand(top).as_coeff_Add()[1])
            if bottom.free_symbols - {k} and any(each.could_extract_minus_sign() for each in parts):
                raise NotImplementedError  # Where the top is negative, whole letters are a case apart.
        self.term = GammaTerm.of(sp.factor_terms(sp.together(problem.term)), k)
        self.shape, self.ratio = shape_of(self.term, k), reduced(self.term.ratio(k))
        self.start = self._beyond(self.ratio, problem.lower - 1) + 1
        head = [term_of(problem, place) for place in range(problem.lower, self.start + 1)]
        if head[-1] == 0:
            self.way, self.value = "ends", sp.Add(*head)
            return
        self._require_convergence()
        if self._by_standard_series():
            return
        sign, own = self.shape.x, self.shape.multiplier
        term = sp.factor(own * self._scale(own * sign**k))
        if self.shape.rising or sign not in (1, -1):
            try:
                self._by_zeta()
            except NotImplementedError:
                self._by_sympy()
            return
        if sign == -1:  # The terms are taken in pairs.
            pair = (term.subs(k, 2 * k + problem.lower + i) * (-1) ** (problem.lower + i) for i in (0, 1))
            value = fraction_sum(sp.Add(*pair), k, 0)
        else:
            value = fraction_sum(term, k, problem.lower)
        if value is None:
            raise NotImplementedError
        is_real = value.is_number and not term.has(sp.I)
        value = _real_part(value) if is_real and shortest(value).has(sp.I) else shortest(value)
        self.way, self.value, self.fractions = "fractions", value, sign**k * sp.apart(term, k)

    def _by_zeta(self) -> None:
        """For a multiple of x^k·(k + offset)^-s. The last factor over its derivative is -(k + offset)/s."""
        problem, k = self.problem, self.problem.counter
        if any(each.has(k) for each in problem.term.atoms(sp.Function) - problem.term.atoms(sp.exp)):
            raise NotImplementedError
        powers = sp.Mul(*(f for f in sp.Mul.make_args(problem.term) if f.as_base_exp()[1].has(k)))
        x, rest = GammaTerm.of(powers, k).ratio(k), problem.term / powers
        quotient = sp.factor(rest / rest.diff(k))
        if not rest.has(k) or not quotient.is_polynomial(k) or sp.degree(quotient, k) != 1:
            raise NotImplementedError
        s = sp.factor(-1 / quotient.diff(k))
        offset = sp.cancel(-s * quotient - k)
        q, scale = offset + problem.lower, rest.subs(k, 1 - offset)
        converges = positive(1 - size if (size := modulus_of(x)) != 1 else s - int(x == 1))
        if converges is sp.false:
            raise InputError("the sum diverges: its terms do not tend to zero fast enough")
        if q.is_number and not q > 0:
            raise NotImplementedError
        self.conditions = [each for each in (converges, positive(q)) if each is not sp.true]
        if size == 1 and x.free_symbols and not (s - 1).is_positive:
            self.conditions.append(sp.Ne(x, 1))
        if q.is_Integer:
            require_within("list_length", q, "the number of terms to add")
            skipped = sp.Add(*(term_of(problem, n) for n in range(1 - offset, problem.lower)))
            function, self.defining = sp.polylog(s, x), "the polylogarithm"
            if x == 1:
                self.defining = "Riemann's zeta function"
            elif x == -1:
                function = (2 ** (1 - s) - 1) * sp.zeta(s)
                self.defining = "Riemann's zeta function, with the signs of its odd terms changed"
                self.conditions += [sp.Ne(s, 1)] * bool(s.free_symbols)
            self.value = scale * powers.subs(k, -offset) * function - skipped
        else:
            function = sp.zeta(s, q) if x == 1 else sp.lerchphi(x, s, q)
            self.value = scale * powers.subs(k, problem.lower) * function
            self.defining = "Hurwitz's zeta function" if x == 1 else "Lerch's transcendent"
        self.way = "zeta"

    def _by_sympy(self) -> None:
        """The series is a pFq by definition, which SymPy may know by another name."""
        problem = self.problem
        start, series = self._shortest_series()
        for each in dict.fromkeys(b for b in series.bq if b.free_symbols):
            bound = each - max(start - problem.lower, 0) - int(each - 1 in series.ap)
            self.conditions.append(positive(bound))
        before = sp.Add(*(term_of(problem, n) for n in range(problem.lower, start)))
        before -= sp.Add(*(term_of(problem, n) for n in range(start, problem.lower)))
        first = term_of(problem, start)
        named = named_series(series)
        self.way, self.value = "defined", before + first * named
        if named != series and not named.has(sp.lerchphi):
            return
        points = sample_points(problem, self.conditions)
        if not points:
            raise NotImplementedError
        for way, find in (("classical", classical_value), ("hypergeometric", proved_value)):
            value = attempted(partial(find, series), NAMING_SECONDS)
            if value is not None and all(
                abs(value.subs(p).n(40) - (near := series.subs(p).n(40))).n() < 1e-30 * (1 + abs(near))
                for p in points
            ):
                total = before + first * value
                orders = (each.args[0] for each in value.atoms(sp.lowergamma))
                self.conditions += [positive(each) for each in orders if each.free_symbols]
                self.way, self.value = way, shortest(sp.gammasimp(total) if way == "classical" else total)
                return

    def _shortest_series(self) -> tuple[int, sp.hyper]:
        """Where to start it. The ratio must hold from there on, as it does not at 0 for C(2k - 1, k)."""
        problem, k = self.problem, self.problem.counter
        found, cancelled = [(self.start, series_from(self.ratio, k, self.start))], sp.cancel(self.ratio)
        for place in range(self.start - 1, problem.lower - _MOST_ADDED - 1, -1):
            ratio, series = cancelled.subs(k, place), series_from(self.ratio, k, place)
            if ratio == 0 or is_undefined(ratio) or is_undefined(problem.term.subs(k, place)):
                break
            if sp.simplify(term_of(problem, place + 1) - ratio * term_of(problem, place)) != 0:
                break
            found.append((place, series))
        return min(found, key=lambda each: (len(each[1].bq), abs(each[0] - problem.lower)))

    def _beyond(self, rational: sp.Expr, least: int) -> int:
        k = self.problem.counter
        last = max([int(least), -1, *whole_zeros(rational, k), *whole_poles([reduced(rational)], k)])
        require_within("list_length", last - self.problem.lower, "the number of terms to add")
        return last + 1

    def _require_convergence(self) -> None:
        k, excess = self.problem.counter, sum(self.shape.rising.values())
        self.limit = sp.S.Zero if excess < 0 else self.shape.x
        size = modulus_of(self.limit)
        if excess > 0 or (size.is_number and size > 1):
            raise InputError("the sum diverges: its terms do not tend to zero")
        if size == 1 and self.limit.free_symbols:
            self.conditions = [sp.Ne(self.limit, 1)]
        if not size.is_number:
            scale, rest = size.as_independent(*size.free_symbols, as_Add=False)
            self.conditions = [sp.Lt(rest, 1 / scale, evaluate=False)]
        elif size == 1 and not _excess(self.shape, k).is_negative:
            if (growth := _growth(self.shape, k)).free_symbols:
                self.conditions.append(positive(-_excess(self.shape, k)))
                return
            slowly = "tend to zero too slowly" if growth < 0 else "do not tend to zero"
            raise InputError(f"the sum diverges: its terms {slowly}")

    def _is_negative(self, value: sp.Expr) -> bool:
        """Wherever the series itself converges."""
        gap = sp.expand(value - _excess(self.shape, self.problem.counter))
        return bool(value.is_negative or gap.is_nonpositive)

    def _scale(self, other: sp.Expr) -> sp.Expr:
        """The term over a constant multiple of it."""
        at = self.start + 1
        return reduced(term_of(self.problem, at) / sp.expand_func(other.subs(self.problem.counter, at)))

    def _by_standard_series(self) -> bool:
        k, own, is_edge = self.problem.counter, self.shape.multiplier, modulus_of(self.limit) == 1
        known, multipliers = [], []
        for each in like(self.shape, k):
            shape = shape_of(GammaTerm.of(each.term, k), k)
            if not is_edge or self._is_negative(_excess(shape, k)):
                known.append(each)
                multipliers.append(
                    reduced(shape.multiplier / own / self._scale(each.term * own / shape.multiplier))
                )
        if (found := telescoper(self.ratio, [*multipliers, sp.S.One], k)) is None:
            return False
        weights, self.certificate = found
        self.parts = [(-c, each) for c, each in zip(weights, known, strict=False) if c != 0]
        self.end = sp.S.Zero
        if is_edge and self.certificate != 0:
            if self.limit == 1 and not self.shape.rising:
                self.end = sp.limit(sp.cancel(self.certificate * own), k, sp.oo) * self._scale(own)
            elif not self._is_negative(_growth(self.shape._replace(multiplier=own * self.certificate), k)):
                return False
        start = self._beyond(self.certificate or sp.S.One, self.start)
        value = sp.Add(*(term_of(self.problem, n) for n in range(self.problem.lower, start))) + self.end
        value -= self.certificate.subs(k, start) * term_of(self.problem, start)
        for c, (term, first, total) in self.parts:
            value += c * (total - sp.Add(*(sp.expand_func(term.subs(k, n)) for n in range(first, start))))
        value = value.replace(lambda part: part.is_Pow and part.base == 0, lambda _: sp.S.Zero)  # (1 - 1)^a
        self.way, self.value = "standard", shortest(value)
        return True


def shortest(value: sp.Expr) -> sp.Expr:
    """With the rational function before each function or root in its lowest terms."""
    value = (
        sp.expand(value, log=True, complex=False, power_base=False, multinomial=False)
        if value.is_number
        else value
    )
    kernels: dict[sp.Expr, sp.Expr] = {}

    def hidden(part: sp.Expr) -> sp.Expr:
        base, exponent = part.as_base_exp()
        whole, rest = exponent.as_coeff_Add() if base.is_Symbol and exponent.is_Add else (0, exponent)
        return base**whole * kernels.setdefault(base**rest, sp.Dummy())

    named = (p for p in value.atoms(sp.Function, sp.Pow) if not p.is_rational_function() and p.free_symbols)
    general = value.xreplace({p: hidden(p) for p in sorted(named, key=str)})
    parts = sp.collect(sp.expand_mul(general), list(kernels.values()), evaluate=False)
    plain = sp.Add(*(sp.factor(c) * each for each, c in parts.items())).xreplace(
        {d: p for p, d in kernels.items()}
    )
    by_powers = sp.expand(
        plain.replace(lambda part: isinstance(part, sp.sinh | sp.cosh), lambda part: part.rewrite(sp.exp))
    )
    best = min(
        sp.expand(plain),
        by_powers,
        sp.factor(plain),
        sp.powsimp(plain),
        sp.factor(with_like_factorials(plain)),
        key=sp.count_ops,
    )
    best = best.replace(sp.log, lambda x: sp.log(sp.together(x) if x.free_symbols else x))
    return sp.powsimp(best, combine="exp").replace(sp.coth, lambda x: 1 / sp.tanh(x))


def sample_points(problem: SumProblem, conditions: list[sp.Basic]) -> list[dict[sp.Symbol, sp.Expr]]:
    """A few values of the parameters, of both signs, at which a series converges."""
    letters = sorted(problem.parameters(), key=str)
    rows = ({s: value + sp.Rational(at, 11) for at, s in enumerate(letters)} for value in _TRIED)
    mixed = (dict(zip(letters, each, strict=True)) for each in product(_TRIED[::3], repeat=len(letters)))
    fit = [p for p in (*rows, *mixed) if all(c.subs(p) == sp.true for c in conditions)]
    bounds = [c for c in conditions if isinstance(c, sp.Rel) and not c.has(sp.Abs) and c.func != sp.Ne]
    fit.sort(
        key=lambda p: any(abs((c.lhs - c.rhs).subs(p)) < _MARGIN for c in bounds if len(c.free_symbols) > 1)
    )
    return fit[: 2 if letters else 1]
