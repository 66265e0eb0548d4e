"""Writes closed-form sequences as formulas, collected by mode."""

from collections.abc import Collection, Iterable
from copy import copy
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

import sympy as sp
from sympy import QQ

from dtsym.algebra.assembly import as_power, coefficients_in, power_of, product_of, rational, sort_key, sum_of
from dtsym.algebra.domain import Element
from dtsym.algebra.field import Field
from dtsym.algebra.polynomial import Polynomial
from dtsym.algebra.precision import mp
from dtsym.algebra.product import Product, common_factor
from dtsym.algebra.roots import Roots
from dtsym.algebra.sequence import Mode, Onset, Sequence
from dtsym.notation.arrangement import arranged
from dtsym.notation.choices import Notation
from dtsym.notation.coefficients import (
    Term,
    added,
    collected,
    is_plain,
    polynomial_term,
    polynomial_terms,
    written,
)
from dtsym.notation.conjugates import with_conjugates_joined
from dtsym.notation.memory import remembered
from dtsym.notation.names import Names
from dtsym.notation.nodes import Math, Sample, Terms, call, is_number, plus, power, times
from dtsym.notation.polar import complex_exponential, rounded_wave, shifted_wave
from dtsym.notation.root_forms import RootForm, Shape, root_form
from dtsym.notation.values import summed_over, value_of

LONGEST_RETIMING = 24


@dataclass(frozen=True)
class Basis:
    """k^degree times a shape: one function of a general solution or a trial form."""

    roots: Roots
    shape: Shape
    degree: int


def _height(product: Product) -> int:
    return int(abs(product.number.p * product.number.q))


def _shifted(time: sp.Expr, places: int) -> sp.Expr:
    if not places:
        return time
    offset, rest = time.as_coeff_Add()
    return sum_of([rest, offset + places])


class Writer:
    """One writer serves a result and its derivation, so that both use the same letters.

    `index` may be an expression such as k - k₀. With `phase`, a pair of complex modes is written
    A·cos(kθ + φ).
    """

    def __init__(
        self, field: Field, index: sp.Expr, notation: Notation, taken: Iterable[str], phase: bool = False
    ):
        self.field = field
        self.index = index
        self.phase = phase
        self.keeps_delays = False  # whether a delayed power always counts time from its own step
        self.names = Names([*taken, notation.unit, *(symbol.name for symbol in index.free_symbols)])
        self.notation = replace(notation, hatted=self.names.hatted) if self.names.hatted else notation
        self._forms: dict[Roots, RootForm] = {}
        self.memory: dict[Any, Any] = {}

    def in_terms_of(self, index: sp.Expr, field: Field | None = None) -> "Writer":
        """A writer with the same letters for another index, such as k - 1 - j, or another field."""
        other = copy(self)
        other.index = index
        if field is not None:
            other.field, other._forms = field, {}
        return other

    def form(self, roots: Roots) -> RootForm:
        if roots not in self._forms:
            self._forms[roots] = root_form(self.field, roots, self.names, self.notation)
        return self._forms[roots]

    def time(self, onset: Onset) -> sp.Expr:
        """The index, counted from there."""
        return _shifted(self.index, -(onset or 0))

    def value(self, formula: Math) -> Any:
        return value_of(formula, self.names)

    def constant(self, element: Element) -> Math:
        return written(self.field.product(element), self.notation)

    def polynomial(self, polynomial: Polynomial, variable: Math) -> Math:
        """In descending powers, with nothing taken out."""
        terms = polynomial_terms([self.field.product(c) for c in polynomial.coefficients], variable)
        apart = (term if term.factor.powers else Term(term.factor, 1, term.polynomial) for term in terms)
        return added(apart, self.notation, positive_first=False)  # (3/4)λ, as the equation has (3/4)y

    def factors(self, factors: dict[Roots, int], variable: Math) -> Math:
        """A monic polynomial as the product of its irreducible factors."""
        ordered = sorted(self.ordered(factors), key=lambda roots: not roots.is_zero)
        return times(*(power(self._factor(roots, variable), factors[roots]) for roots in ordered))

    @remembered
    def _factor(self, roots: Roots, variable: Math) -> Math:
        if roots.degree == 1 and self.field.product(roots.root).powers:
            if polar := complex_exponential(self.field, roots.root):
                return plus(variable, written(-polar, self.notation))
            constant = self.field.expr(-roots.root)  # z - a + b, and not z + (b - a)
            terms = sorted(sp.Add.make_args(constant), key=lambda t: (t.is_number, sp.default_sort_key(t)))
            return plus(variable, *terms)
        return self.polynomial(roots.polynomial, variable)

    def ordered(self, factors: Iterable[Roots]) -> list[Roots]:
        """The root 1, then real roots from the largest, then pairs and families; zero comes last."""
        listed = list(factors)
        others = [roots for roots in listed if not roots.is_one]
        ones = [roots for roots in listed if roots.is_one]
        return ones + (sorted(others, key=self._place) if len(others) > 1 else others)

    @remembered
    def _place(self, roots: Roots) -> tuple[Any, ...]:
        constant = roots.polynomial[0]
        if self.field.domain is QQ:
            return roots.is_zero, roots.degree, -abs(constant), constant
        if not self.field.is_number(constant):
            return False, roots.degree, 0, sort_key(self.field.expr(-constant))
        size = self.field.approximate(constant)
        return roots.is_zero, roots.degree, 1, -abs(size), mp.re(size), -mp.im(size)

    def sequence(self, sequence: Sequence, start: int | None = 0, last: Collection[Roots] = ()) -> Math:
        """The shortest form that is right from `start` on, or everywhere. Modes in `last` go at the end."""
        if start is None:
            return self.as_it_stands(sequence, last, two_sided=True)
        return self._sequence(sequence, start, frozenset(last))

    @remembered
    def _sequence(self, sequence: Sequence, start: int, last: frozenset[Roots]) -> Math:
        return self.as_it_stands(arranged(sequence, start), last)

    def as_it_stands(self, sequence: Sequence, last: Collection[Roots] = (), two_sided: bool = False) -> Math:
        """With every step and impulse just where the sequence has it."""
        return written(collected(self.terms(sequence, last, two_sided), self.notation), self.notation)

    def terms(self, sequence: Sequence, last: Collection[Roots] = (), two_sided: bool = False) -> list[Term]:
        leftward: list[Term] = []
        if two_sided:
            sequence, leftward = self._split_left_side(sequence)
        steady = [mode for mode in sequence.modes if mode.onset is None]
        terms = self.mode_terms([mode for mode in steady if mode.roots not in last])
        for at, height in sequence.impulses.items():
            terms.append(Term(self.field.product(height), 1, Sample("delta", self.time(at))))
        terms += self.mode_terms([mode for mode in steady if mode.roots in last])
        delayed = sorted((mode for mode in sequence.modes if mode.onset is not None), key=lambda m: m.origin)
        for onset, modes in groupby(delayed, lambda mode: mode.origin):
            terms.append(self._switched(modes, self.time(onset)))
        return terms + leftward

    def _switched(self, modes: Iterable[Mode], switch: sp.Expr) -> Term:
        term = collected(self.mode_terms(modes, retimed=True), self.notation, bracketed=True)
        return replace(term, basis=times(term.basis, Sample("step", switch)))

    def _split_left_side(self, sequence: Sequence) -> tuple[Sequence, list[Term]]:
        """Cut the modes that reach back for ever at the first step, so that each side stands alone."""
        edge = min((mode.onset for mode in sequence.modes if mode.onset is not None), default=None)
        endless = [mode for mode in sequence.modes if mode.onset is None]
        if edge is None or not endless:
            return sequence, []
        modes = [mode.with_onset(edge) if mode.onset is None else mode for mode in sequence.modes]
        rest = Sequence(self.field, modes, sequence.impulses.items())
        return rest, [self._switched(endless, edge - 1 - self.index)]

    def _retimed(self, modes: list[Mode]) -> list[Mode]:
        """Count time from zero if that is simpler: k·step(k - 3), and not ((k - 3) + 3)·step(k - 3).

        The powers behind one step agree in this.
        """
        fixed, movable = [], []
        for mode in modes:
            if mode.roots.is_one and sum(map(bool, mode.amplitude.coefficients)) > 1:
                fixed.append(mode.with_onset(None))
            elif self.keeps_delays or abs(mode.origin) > LONGEST_RETIMING or mode.roots.degree > 2:
                fixed.append(mode)
            else:
                movable.append(mode)
        moved = [mode.with_onset(None) for mode in movable]
        return fixed + min(movable, moved, key=lambda each: sum(map(self.size, each)))

    def size(self, mode: Mode) -> int:
        """Roughly how much there is to read in its coefficients."""
        shapes = self.form(mode.roots).shapes
        products = [shape.coefficient(c) for shape in shapes for c in mode.amplitude.coefficients if c]
        is_decimal = self.notation.decimals or self.notation.rounded_forms
        return sum(
            12 * (1 + len(p.powers) + bool(is_decimal and 10**8 % p.number.q)) + _height(p).bit_length()
            for p in products
            if p
        )

    def mode_terms(self, modes: Iterable[Mode], retimed: bool = False) -> list[Term]:
        """The formulas of modes with distinct roots, without their steps."""
        if not (modes := list(modes)):
            return []
        field, joined = with_conjugates_joined(self.field, modes)
        writer = self if field is self.field else self.in_terms_of(self.index, field)
        by_roots = {mode.roots: mode for mode in (writer._retimed(list(joined)) if retimed else joined)}
        return [term for roots in writer.ordered(by_roots) for term in writer._terms_of(by_roots[roots])]

    @remembered
    def _terms_of(self, mode: Mode) -> list[Term]:
        terms = []
        for _, group in groupby(self.form(mode.roots).shapes, lambda shape: (shape.base, shape.angle)):
            shapes = list(group)
            terms += self._wave_terms(shapes, mode) if shapes[0].wave else self._plain_terms(shapes[0], mode)
        return terms

    def _plain_terms(self, shape: Shape, mode: Mode) -> list[Term]:
        time = self.time(mode.onset)
        variable, amplitude = self.amplitude(shape, mode)
        term = polynomial_term(amplitude, variable, self.notation)
        if is_number(self.envelope(shape, time), 1):
            is_factored = not isinstance(term.polynomial, Terms)
            return [term] if is_factored else polynomial_terms(amplitude, variable)
        if spread := self._by_powers_of_base(shape, amplitude, variable, time):
            return spread
        factor, shift = self.absorbed(term.factor, shape)
        base = shape.base
        has_content = (time.is_Add or term.polynomial != 1) and not base.powers and base.number.q == 1
        if not shift and has_content and 1 < base.number.p == common_factor(amplitude).number.p:
            # (k - 1)·2^(k + 1) for (2k - 2)·2^k, unless a subclass has no such powers.
            shift = self.absorbed(base, shape)[1]
            term = polynomial_term([c / base**shift for c in amplitude], variable, self.notation)
            factor = term.factor
        elif (
            not (shift or time.is_Add or factor.powers)
            and not base.powers
            and base.number.q == 1 < base.number.p
        ):
            # 2^(k + 2) for 4·2^k, as there is 2^(k + 1) for 2·2^k.
            count, is_exact = sp.integer_log(abs(factor.number.p), base.number.p)
            if is_exact and factor.number.q == 1 and term.polynomial == 1 and base.number != 10:
                factor, shift = factor / base**count, count
        basis = self.envelope(shape, _shifted(time, shift))
        if shape.family is None:
            return [Term(factor, term.polynomial, basis)]
        sign = -Product() if factor.number.p < 0 else Product()
        body = written(Term(factor * sign, term.polynomial, basis), self.notation)
        return [Term(sign, 1, summed_over(shape.family, body))]

    def amplitude(self, shape: Shape, mode: Mode) -> tuple[sp.Expr, list[Product]]:
        """The amplitude in k rather than k - k₀, unless that is longer: k - 4, not (k - 2) - 2."""
        time = self.time(mode.onset)
        amplitude = [shape.coefficient(c) for c in mode.amplitude.coefficients]
        if not time.is_Add or sum(map(bool, amplitude)) < 2:
            return time, amplitude
        letters = [term for term in time.args if term.is_Symbol]
        offset = time - sum(letters)
        is_known = offset.free_symbols <= set(self.field.tower.transcendentals) and offset.is_polynomial()
        if len(letters) != 1 or not is_known:
            return time, amplitude
        moved = mode.amplitude.translated(mode.roots.embed(self.field(offset))).coefficients
        other = [shape.coefficient(c) for c in moved]
        is_shorter = sum(bool(c.powers) for c in other) <= sum(bool(c.powers) for c in amplitude)
        return (letters[0], other) if is_shorter else (time, amplitude)

    def _by_powers_of_base(
        self, shape: Shape, amplitude: list[Product], variable: sp.Expr, time: sp.Expr
    ) -> list[Term]:
        """k·a^(k-1) - (k - 1)·a^k, as tables have it, rather than ((1 - a)k + a)·a^(k-1)."""
        base = shape.base.expr
        if not base.is_Symbol or shape.family or sum(map(bool, amplitude)) < 2:
            return []
        common = common_factor(amplitude)
        rests = [(c / common).expr for c in amplitude]
        if sp.Tuple(*rests).free_symbols != {base} or not self.absorbed(shape.base, shape)[1]:
            return []
        if not all(rest.is_polynomial(base) for rest in rests):
            return []
        polynomials, terms = [coefficients_in(rest, base) for rest in rests], []
        for n in range(max(map(max, polynomials)) + 1):
            column = [Product.of(p.get(n, sp.S.Zero)) for p in polynomials]
            term = polynomial_term(column, variable, self.notation)
            factor, shift = self.absorbed(term.factor * common, shape)
            terms.append(Term(factor, term.polynomial, self.envelope(shape, _shifted(time, shift + n))))
        return terms

    def absorbed(self, factor: Product, shape: Shape) -> tuple[Product, int]:
        """Move powers of the base into the exponent: a^(k-1) for a^k/a, and 2^(k+1) for 2·2^k."""
        base = shape.base
        if base.number is sp.S.One and list(base.powers.values()) == [1] and not base.expr.is_number:
            shift = factor.powers.get(next(iter(base.powers)), 0)
            return factor / base**shift, shift
        if base.powers and factor in (base, -base):
            return factor / base, 1
        if base.powers or base.number.p < 0 or shape.wave:
            return factor, 0
        is_exact = not (self.notation.decimals or self.notation.rounded_forms)
        if not (base.number.is_Integer or is_exact) or base.number is sp.S.One:
            return factor, 0
        if (abs(factor.number.p), factor.number.q) == (base.number.p, base.number.q):
            return factor / base, 1
        if not is_plain(factor.number, self.notation) and is_plain((factor * base).number, self.notation):
            return factor * base, -1
        return factor, 0

    def waves(self, shapes: list[Shape], mode: Mode) -> list[Term]:
        """The cosine and sine terms of a mode, without their envelope."""
        time = self.time(mode.onset)
        if self.phase or self._is_rounded(shapes[0], *mode.amplitude.coefficients):
            amplitudes = [[shape.coefficient(c) for c in mode.amplitude.coefficients] for shape in shapes]
            pairs = zip(range(mode.amplitude.degree, -1, -1), *amplitudes, strict=True)
            return [self._with_phase(shapes[0], a, b, time, degree) for degree, a, b in pairs if a or b]
        if not mode.amplitude.degree and (
            shifted := shifted_wave(*(s.coefficient(mode.amplitude[0]) for s in shapes))
        ):
            size, name, shift = shifted
            angle = sp.expand_mul(value_of(self.wave_argument(shapes[0], time)) + shift)
            return [Term(size, 1, call(name, angle))]
        polynomials = [self.amplitude(shape, mode) for shape in shapes]
        return [
            replace(polynomial_term(amplitude, variable, self.notation), basis=self.wave(shape, time))
            for shape, (variable, amplitude) in zip(shapes, polynomials, strict=True)
            if any(amplitude)
        ]

    def _is_rounded(self, shape: Shape, *coefficients: Element) -> bool:
        """Whether these coefficients will be shown as real decimals."""
        values = (shape.coefficient(c).expr for c in coefficients)
        return self.notation.rounded_forms and all(c.is_number and not c.has(sp.I) for c in values)

    def _wave_terms(self, shapes: list[Shape], mode: Mode) -> list[Term]:
        time, waves = self.time(mode.onset), self.waves(shapes, mode)
        if is_number(self.envelope(shapes[0], time), 1) and not any(wave.factor.powers for wave in waves):
            return waves
        term = collected(waves, self.notation, bracketed=True)
        if len(waves) > 1 and is_number(term.basis, 1):
            term = Term(term.factor, 1, term.polynomial)
        factor, shift = self.absorbed(term.factor, shapes[0])
        base = shapes[0].base
        if mode.origin and not (shift or base.powers or self.notation.rounded_forms):
            # A sine that is zero at its onset is a table entry one step later, over the base.
            shift = -(_height(factor * base) < _height(factor))
            factor = factor * base if shift else factor
        return [
            Term(factor, term.polynomial, times(self.envelope(shapes[0], _shifted(time, shift)), term.basis))
        ]

    def _with_phase(self, shape: Shape, a: Product, b: Product, time: sp.Expr, degree: int) -> Term:
        """a cos x + b sin x = √(a² + b²) cos(x + φ)."""
        if not b:
            return Term(a, power(time, degree), self.wave(shape, time))
        if not a and not self.phase:
            return Term(b, power(time, degree), call("sin", self.wave_argument(shape, time)))
        is_transient = not self.phase and not is_number(self.envelope(shape, time), 1)
        if self.notation.rounded_forms and (wave := rounded_wave(a, b, self.notation, is_transient)):
            argument = plus(self.wave_argument(shape, time), wave[1])
            return Term(wave[0], power(time, degree), call("cos", argument))
        common = common_factor([a, b])
        x, y = (a / common).expr, (b / common).expr
        field = Field(square := x**2 + y**2)
        size, shift = Product.of(common.expr * sp.sqrt(field.expr(field(square)))), sp.atan2(-y, x)
        argument = plus(self.wave_argument(shape, time), *sp.Add.make_args(shift))
        return Term(size, power(time, degree), call("cos", argument))

    def envelope(self, shape: Shape, time: sp.Expr) -> Math:
        """base^time. A subclass for continuous time overrides this, `wave_argument` and `absorbed`."""
        return self._envelope(shape, time) if shape.base.powers else power(shape.base.number, time)

    @remembered
    def _envelope(self, shape: Shape, time: sp.Expr) -> Math:
        if self.notation.rounded_forms and shape.base.expr.is_number and not shape.base.expr.has(sp.I):
            return power(shape.base.expr, time)
        exponentials = {
            base: n for base, n in shape.base.powers.items() if isinstance(base, sp.exp) or base is sp.E
        }
        rest = shape.base / Product(powers=exponentials)
        rate = sum_of(product_of([rational(n), as_power(base)[1]]) for base, n in exponentials.items())
        decay = power_of(sp.E, product_of([rate, time])) if exponentials else 1
        if rest.number == 1 and len(rest.powers) == 1 and rest.expr.is_Pow and not rest.expr.exp.is_Rational:
            return times(power(rest.expr.base, rest.expr.exp * time), decay)
        if rest.number == 1 and list(rest.powers.values()) == [-1] and not rest.expr.is_number:
            return times(power(next(iter(rest.powers)), -time), decay)
        is_rate = (
            rest.expr.is_Add and not rest.expr.is_number and rest.expr.as_coeff_Add()[0] == 1
        )  # 1 + r/12
        return times(power(rest.expr if is_rate else written(rest, self.notation), time), decay)

    def wave_argument(self, shape: Shape, time: sp.Expr) -> Math:
        is_bracketed = time.is_Add and shape.angle.is_Rational and shape.angle != 1
        if is_bracketed:  # SymPy would multiply out.
            return times(shape.angle, time)
        return product_of([shape.angle, time])

    def wave(self, shape: Shape, time: sp.Expr) -> Math:
        return 1 if shape.wave is None else call(shape.wave, self.wave_argument(shape, time))

    def basis(self, roots: Roots, degrees: Iterable[int]) -> list[Basis]:
        """The functions k^degree·λ^k for these non-zero roots, in real form."""
        listed = list(degrees)
        return [
            Basis(roots, shape, degree) for shape in self.form(roots).separate_shapes for degree in listed
        ]

    def function(self, basis: Basis, time: sp.Expr | None = None) -> Math:
        time = self.index if time is None else time
        return times(
            power(time, basis.degree), self.envelope(basis.shape, time), self.wave(basis.shape, time)
        )
