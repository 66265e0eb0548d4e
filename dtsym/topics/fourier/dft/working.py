"""The N values of a transform, and its closed form where the sum is geometric."""

from functools import cached_property

import sympy as sp

from dtsym.algebra.assembly import impulse
from dtsym.algebra.field import Field
from dtsym.algebra.windows import linear_parts
from dtsym.errors import InputError, NoClosedFormError
from dtsym.notation.nodes import Cases, Math, Sample, Words, call, equals, over, plus, times
from dtsym.topics.fourier.dft.geometric_bins import GeometricBins, GeometricSum, Q
from dtsym.topics.fourier.dft.phasors import Phasors, phasors_of, transformed
from dtsym.topics.fourier.dft.problem import DftProblem
from dtsym.topics.fourier.spectra import turn
from dtsym.topics.transforms.support import term_of
from dtsym.topics.transforms.typed_sequences import has_symbolic_delay


class DftWorking:
    """`values` are written out if N is a number. `bins` holds the geometric sums, if there are such."""

    def __init__(self, problem: DftProblem) -> None:
        operand, self.size = problem.operand, problem.size
        self._problem, self.sign = problem, 1 if problem.is_inverse else -1
        self.divisor = problem.length if problem.is_inverse else sp.S.One
        self.writer = problem.writer(Field(), problem.index)
        self.listed: list[sp.Expr] | None = None
        if operand.is_list:
            self.listed = list(operand.source)
        elif isinstance(operand.source, DftProblem) and operand.source.size:
            self.listed = list(operand.earlier.terms)  # type: ignore[union-attr]
        if self.listed and self.size and len(self.listed) > self.size:
            raise InputError(
                f"N is {self.size}, but the list has {len(self.listed)} terms; shorten it, or raise N"
            )
        self.formula = (
            operand.formulas[0][0] if self.listed is None else _as_impulses(self.listed, operand.index)
        )
        self.has_values = self.size is not None and not has_symbolic_delay(self.formula, operand.index)
        self.bins: GeometricBins | None = None
        if self.listed is None or not self.has_values:
            try:
                self.bins = GeometricBins(self.formula, operand.index, problem.length, self.sign)
            except NoClosedFormError:
                if not self.has_values:
                    raise
        if self.has_values:
            _ = self._phasors  # A term with no value is refused at once.

    @cached_property
    def _phasors(self) -> list[Phasors]:
        assert self.size is not None
        n, size = self._problem.operand.index, self.size
        if self.listed is not None:
            return [phasors_of(term, {}, size) for term in self.listed] + [{}] * (size - len(self.listed))
        for at, term in enumerate(self.given):
            if term.has(sp.nan, sp.zoo, sp.oo, -sp.oo):
                raise InputError(f"the sequence has no value at {n} = {at}")
        return [phasors_of(self.formula, {n: sp.Integer(at)}, size) for at in range(size)]

    @cached_property
    def given(self) -> list[sp.Expr]:
        """The N terms that are transformed."""
        assert self.size is not None
        if self.listed is not None:
            return self.listed + [sp.S.Zero] * (self.size - len(self.listed))
        return [term_of(self.formula, self._problem.operand.index, at) for at in range(self.size)]

    @property
    def leaves_terms_out(self) -> bool:
        """Whether steps or impulses put terms outside the N that are transformed."""
        n = self._problem.operand.index
        if self.listed is not None or self.size is None or not self.has_values:
            return False
        switches = (each for each in self.formula.atoms(sp.Heaviside, sp.KroneckerDelta) if each.has(n))
        lines = (
            linear_parts(s.args[0] - (s.args[1] if isinstance(s, sp.KroneckerDelta) else 0), n)
            for s in switches
        )
        edges = [int(-line[1] / line[0]) for line in lines if line and line[0] != 0]
        near = {at + side for at in edges for side in (-1, 0, 1)} | ({-1, self.size} if edges else set())
        return any(term_of(self.formula, n, at) != 0 for at in near if not 0 <= at < self.size)

    @cached_property
    def values(self) -> list[Math]:
        return transformed(self._phasors, self.sign, int(self.divisor), self.writer.notation)

    def kernel(self, multiple: sp.Expr) -> sp.Expr:
        """The factor of the term at this index. Whole periods are left out."""
        N, k = self._problem.length, self._problem.index
        if N.is_Symbol and multiple.coeff(N).is_Integer:
            multiple -= multiple.coeff(N) * N
        elif multiple.is_number and N.is_number and 2 * multiple > N and self._problem.is_inverse:
            multiple -= N
        return sp.exp(self.sign * 2 * sp.pi * sp.I * multiple * k / N)

    def general(self, each: GeometricSum) -> sp.Expr:
        """The sum wherever its ratio is not 1, with each bracket turned to read 1 - ratio."""
        factors = []
        for factor in sp.Mul.make_args(each.general):
            base, exponent = factor.as_base_exp()
            if base.is_Add and base.as_coeff_Add()[0] < 0 and exponent.is_Integer:
                factors += [(-1) ** exponent, (-base) ** exponent]
            else:
                factors.append(factor)
        powers = {p: each.base**p.exp * self.kernel(p.exp) for p in each.general.atoms(sp.Pow) if p.base == Q}
        return sp.Mul(*(f.xreplace({**powers, Q: each.base * self.kernel(sp.S.One)}) for f in factors))

    @property
    def in_sines(self) -> Math | None:
        """A pulse has a quotient of sines, times the delay to its centre."""
        assert self.bins is not None
        if self.bins.impulses or len(self.bins.sums) != 1 or (each := self.bins.sums[0]).base != 1:
            return None
        if len(each.terms) != 2 or any(degree for _, degree, _ in each.terms):
            return None
        (height, _, first), (fall, _, end) = sorted(
            each.terms, key=lambda term: _lateness((term[2], term[0]))
        )
        if height + fall != 0 or end == self._problem.length:
            return None
        half = sp.pi * self._problem.index / self._problem.length
        quotient = over(call("sin", (end - first) * half), call("sin", half))
        return times(height / self.divisor, turn(half * (first + end - 1) * self.sign), quotient)

    @cached_property
    def closed_form(self) -> Math:
        assert self.bins is not None
        k, sums = self._problem.index, self.bins.sums
        spread = (
            sp.Add(*(height * self.kernel(at) for at, height in self.bins.impulses.items())) / self.divisor
        )
        if len(self.bins.impulses) > 1 and not (real := sp.expand(spread.rewrite(sp.cos))).has(sp.I):
            spread = real
        general = [self.general(each) / self.divisor for each in sums]
        special = [(each.bin, each.special / self.divisor) for each in sums]
        level = sp.Add(spread, *(each for each in general if not each.has(k)))
        varying = [each for each in general if each.has(k)]
        if not varying:
            peaks = ((at, value - rest) for (at, value), rest in zip(special, general, strict=True))
            return plus(
                level,
                *(
                    times(v, Sample("delta", k - at))
                    for at, v in sorted(peaks, key=_lateness)
                    if at is not None
                ),
            )
        cases: list[tuple[Math, Math]] = []
        for at in dict.fromkeys(at for at, _ in special if at is not None):
            parts = (
                v if place == at else g.xreplace({k: at})
                for (place, v), g in zip(special, general, strict=True)
            )
            cases.append((sp.Add(spread.xreplace({k: at}), *parts), equals(k, at)))
        otherwise = self.in_sines or plus(level, *map(_as_quotient, varying))
        return Cases((*cases, (otherwise, Words("otherwise")))) if cases else otherwise

    @cached_property
    def closed_value(self) -> sp.Expr:
        form, value = self.closed_form, self.writer.value
        if not isinstance(form, Cases):
            return value(form)
        *special, (otherwise, _) = form.branches
        return sp.Piecewise(*((value(v), value(c)) for v, c in special), (value(otherwise), True))


def _as_impulses(terms: list[sp.Expr], index: sp.Symbol) -> sp.Expr:
    return sp.Add(*(term * impulse(index - at) for at, term in enumerate(terms)))


def _as_quotient(value: sp.Expr) -> Math:
    """With its negative powers of brackets below the bar, and its exponentials where they are."""
    below = [f for f in sp.Mul.make_args(value) if f.is_Pow and f.base.is_Add and f.exp.is_negative]
    return over(value / sp.Mul(*below), 1 / sp.Mul(*below))


def _lateness(case: tuple[sp.Expr | None, sp.Expr]) -> sp.Expr:
    place = case[0] or sp.S.Zero
    return place.subs({each: 10**6 if each.name == "N" else 1000 for each in place.free_symbols})
