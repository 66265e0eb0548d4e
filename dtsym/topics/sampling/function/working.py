"""The three ways from G(s) to H(z): sampling a response, mapping the roots, and substituting for s."""

from collections import Counter
from dataclasses import replace
from functools import cached_property
from math import prod

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.algebra.poles import Poles
from dtsym.algebra.polynomial import Polynomial
from dtsym.algebra.rational import Rational, lowest_terms, total
from dtsym.algebra.rational_expression import RationalExpression
from dtsym.algebra.resolvent import Resolvent
from dtsym.algebra.sequence import Sequence
from dtsym.algebra.signal import Signal
from dtsym.algebra.transform import transform_terms
from dtsym.errors import InputError, UnsupportedError
from dtsym.models.system_model import Z
from dtsym.models.transfer_matrix import TransferMatrix
from dtsym.topics.continuous.time_writer import TimeWriter
from dtsym.topics.continuous.waveforms import integrator, inverse_laplace, s, t
from dtsym.topics.continuous.working import splitting_surds
from dtsym.topics.sampling.function.problem import FunctionDiscretisation
from dtsym.topics.sampling.period import at_multiples, k
from dtsym.topics.sampling.problem import INVARIANTS, WEIGHTS
from dtsym.topics.sampling.working import (
    NEEDS_NUMBERS,
    ROOT,
    BoundedExponentials,
    exact_constants,
    numbers_for,
    over_roots,
    root_sum,
)

Images = list[tuple[list[sp.Expr], int]]  # the coefficients of factors in z, with multiplicities


class Equivalent:
    """A subclass sets `field`, and over it `transfer` and the `factors` that the plant's poles become.

    `transfer` leaves out the dead time. `time_writer` supplies the formulas of the roots λ in e^(λT).
    Where they have none, `transfer` is in `bounded` numbers, or is missing if there are no numbers to be had.
    """

    field: Field
    transfer: Rational
    factors: list[Poles]

    def __init__(self, problem: FunctionDiscretisation) -> None:
        self.problem, self.periods = problem, problem.periods_of_delay()
        expression = RationalExpression(problem.function, s, "the plant")
        A = problem.source.matrices.A if problem.source else ()
        constants = expression, problem.T, problem.rule_period, problem.advance, A
        field = Field(constants)
        self.top, self.poles = lowest_terms(*expression.factored(field))
        if not problem.is_by_rule and (surds := splitting_surds(self.poles)):
            field = Field(constants, surds)
            self.top, self.poles = lowest_terms(*expression.factored(field))
        if problem.numbers == "mixed":
            mapped = self.poles * Poles.of(field, self.top) if problem.method == "matched" else self.poles
            field = field.extended(exact_constants(problem, mapped))
            self.top, self.poles = lowest_terms(*expression.factored(field))
        self.time_writer = TimeWriter.of(problem, field, problem.letter.name, phase=False)
        self.field, self.has_formulas = field, True
        self.bounded: BoundedExponentials | None = None

    @property
    def is_only_written(self) -> bool:
        return not (self.has_formulas or self.bounded)

    def choose_numbers(self, roots: Poles) -> None:
        """For a method that needs e^(λT) at these roots."""
        self.problem, self.has_formulas, is_bounded = numbers_for(self.problem, roots)
        if is_bounded:
            self.bounded = BoundedExponentials(self.problem, self.field, roots.factors)

    @property
    def lag(self) -> sp.Expr:
        """The factor that the dead time adds."""
        return (1 + self.problem.share * (Z - 1)) / Z**self.periods

    def over_roots(self) -> sp.Expr:
        """H(z) without the dead time, exactly, for roots that have no formulas."""
        raise NotImplementedError

    @cached_property
    def matrix(self) -> TransferMatrix:
        """H(z) with the dead time. Poles that sampling merges and cancels remain as hidden modes."""
        field, transfer = self.field, self.transfer
        if (share := self.problem.share) != 0:
            transfer *= Rational(field.polynomial([field(share), field(1 - share)]), Poles(field, {}))
        entry = replace(transfer, delay=transfer.delay + self.periods).cancelled()
        origin = field.root(field.zero)
        modes = self.product(self.factors) * Poles(field, {origin: self.periods})
        # A zero at z = 0 that meets the dead time saves a delay; it hides no mode of the plant.
        modes = Poles(field, {**modes.factors, origin: entry.poles.factors.get(origin, 0)})
        return TransferMatrix(field, [[entry]], modes)

    def require_excess(self, least: int) -> None:
        if self.poles.degree - self.top.degree < least:
            rule = "a lower degree than" if least else "no higher degree than"
            raise InputError(
                f"the method {self.problem.method!r} needs a numerator of {rule} the denominator, "
                f"but the degrees are {self.top.degree} and {self.poles.degree}"
            )

    def images(self, roots: Poles) -> Images:
        """z - e^(λT) for a real root, and a real quadratic for a complex pair."""
        T, images = self.problem.T, []
        if self.bounded:
            found = ((self.bounded.image(factor, T), count) for factor, count in roots.factors.items())
            return [(list(map(self.field.expr, image.coefficients)), count) for image, count in found]
        for factor in self.time_writer.ordered(roots.factors):
            for shape in self.time_writer.form(factor).separate_shapes:
                radius = sp.exp(self.time_writer.value(shape.base.expr) * T)
                if shape.wave is None:
                    images.append(([sp.S.One, -radius], roots.factors[factor]))
                elif shape.wave == "cos":
                    middle = -2 * radius * sp.cos(shape.angle * T)
                    images.append(([sp.S.One, middle, radius**2], roots.factors[factor]))
        return images

    def factored(self, images: Images) -> list[Poles]:
        field = self.field
        found = [(field.factor(field.polynomial(map(field, factor))), count) for factor, count in images]
        return [Poles(field, {roots: n}) for each, n in found for roots in Counter(each).elements()]

    def product(self, factors: list[Poles]) -> Poles:
        return prod(factors, start=Poles(self.field, {}))


class Invariant(Equivalent):
    """Its response to an impulse, a step or a ramp has the same samples as the plant's."""

    def __init__(self, problem: FunctionDiscretisation) -> None:
        super().__init__(problem)
        self.order = order = INVARIANTS[problem.method]
        self.require_excess(0 if order else 1)
        self.response = inverse_laplace(Rational(self.top, self.poles * integrator(self.poles.field, order)))
        self.choose_numbers(self.poles)
        if self.is_only_written:
            return
        images = self.images(self.poles)
        if self.bounded:
            field, self.factors = self.field, self.factored(images)
            modes = self.product(self.factors) * Poles(field, {field.root(field.one): order})
            first = [
                self.bounded.value(self.response, problem.T, n, problem.advance) for n in range(modes.degree)
            ]
            self.samples = modes.fitted(first).switched_on(0)
        else:
            in_time = self.time_writer.values({sp.S.Zero: [[self.response]]})[0, 0]
            later = in_time.xreplace({t: t + problem.advance})
            self._signal = signal = Signal(at_multiples(later, problem.T), k)
            self.field = field = Field(signal, problem.T, [factor for factor, _ in images])
            self.factors = self.factored(images)
            self.samples = signal.sequence(field).switched_on(0)
        # Divide by the transform of the sampled input: 1/T, z/(z - 1) or Tz/(z - 1)².
        difference = field.polynomial([field.one, -field.one]) ** order
        inverse = Rational(
            difference.scaled(field(problem.T) ** (1 - order)), Poles(field, {}), min(order, 1)
        )
        self.transfer = total(field, transform_terms(self.samples)) * inverse

    @property
    def _sampled_input(self) -> sp.Expr:
        return [1 / self.problem.T, Z / (Z - 1), self.problem.T * Z / (Z - 1) ** 2][self.order]

    def samples_transform(self) -> sp.Expr:
        image = sp.exp(ROOT * self.problem.advance) * Z / (Z - sp.exp(ROOT * self.problem.T))
        return over_roots(self.response, image)

    def over_roots(self) -> sp.Expr:
        return self.samples_transform() / self._sampled_input

    def is_matched_by(self, function: sp.Expr) -> bool:
        """Whether this function of z turns the sampled input into the samples of the response."""
        output = RationalExpression(function * self._sampled_input, Z)
        field = Field(output, self._signal)
        found = Sequence.sum(field, (term.sequence() for term in output.terms(field)))
        return (found - self._signal.sequence(field).switched_on(0)).is_zero()


class Matched(Equivalent):
    """Each pole and zero λ becomes e^(λT), and the gain agrees at low frequencies."""

    def __init__(self, problem: FunctionDiscretisation) -> None:
        super().__init__(problem)
        self.require_excess(0)
        old, origin = self.poles.field, self.poles.field.root(self.poles.field.zero)
        self.zeros = Poles.of(old, self.top) if self.top else Poles(old, {})
        zeros_at_origin, poles_at_origin = (each.factors.get(origin, 0) for each in (self.zeros, self.poles))
        self.integrators = poles_at_origin - zeros_at_origin
        self.low_gain = old.expr(self.top[zeros_at_origin] / self.poles.polynomial[poles_at_origin])
        hidden = Poles(old, {})
        if problem.source is not None:
            hidden = Resolvent(old, old.matrix(problem.source.matrices.A)).poles.without(self.poles)
        self.choose_numbers(self.zeros * self.poles * hidden)
        if self.is_only_written:
            raise UnsupportedError(NEEDS_NUMBERS.replace("further work", "matching them"))
        above, below, unseen = map(self.images, (self.zeros, self.poles, hidden))
        constants = [factor for factor, _ in above + below + unseen]
        self.field = field = Field(self.low_gain, problem.T, problem.share, constants)
        self.factors = self.factored(below + unseen)
        self.above, self.below = (self.product(self.factored(each)) for each in (above, below))
        one = field.root(field.one)
        at_one = tuple(each.factors.get(one, 0) for each in (self.above, self.below))
        if at_one != (zeros_at_origin, poles_at_origin):
            raise InputError(
                f"with the period {problem.T} a pole or zero away from s = 0 lands on z = 1, "
                "so the gain cannot be matched; choose another period"
            )
        top, bottom = (
            each.polynomial.without(one.polynomial)[0](field.one) for each in (self.above, self.below)
        )
        self.unit_gain = top / bottom / field(problem.T) ** self.integrators
        self.gain = field(self.low_gain) / self.unit_gain
        self.transfer = Rational(self.above.polynomial.scaled(self.gain), self.below)

    def over_roots(self) -> sp.Expr:
        field, T = self.poles.field, self.problem.T
        scaled = (Z - sp.exp(ROOT * T)) / (1 - sp.exp(ROOT * T))  # It is 1 at z = 1.

        def product(factors: Poles) -> sp.Expr:
            # SymPy has a sum over the roots of a polynomial, but no product.
            pairs = ((roots, count) for roots, count in factors.factors.items() if not roots.is_zero)
            return sp.Mul(*(sp.exp(root_sum(field, roots, sp.log(scaled))) ** n for roots, n in pairs))

        return self.low_gain * (T / (Z - 1)) ** self.integrators * product(self.zeros) / product(self.poles)


class Substituted(Equivalent):
    """s = (z - 1)/(T(αz + 1 - α))."""

    def __init__(self, problem: FunctionDiscretisation) -> None:
        super().__init__(problem)
        field = self.field
        weight, T = field(WEIGHTS[problem.method]), field(problem.rule_period)
        self._above = field.polynomial([field.one, -field.one])
        self._below = field.polynomial([weight * T, (field.one - weight) * T])
        self.degree = max(self.top.degree, self.poles.degree)
        excess, scale, self.factors = self.degree - self.poles.degree, field.one, []
        images = [(self._image(r.polynomial, r.degree), count) for r, count in self.poles.factors.items()]
        for image, count in [*images, (self._below, excess)]:
            scale *= image.leading**count
            self.factors.append(Poles(field, {roots: n * count for roots, n in field.factor(image).items()}))
        top = self._image(self.top, self.degree).scaled(field.one / scale)
        self.transfer = Rational(top, self.product(self.factors))

    def _image(self, polynomial: Polynomial, degree: int) -> Polynomial:
        """With the denominator of s cleared."""
        terms = (
            (self._above**n * self._below ** (degree - n)).scaled(polynomial[n]) for n in range(degree + 1)
        )
        return sum(terms, self.field.polynomial([]))


def equivalent_of(problem: FunctionDiscretisation) -> Equivalent:
    if problem.method in INVARIANTS:
        return Invariant(problem)
    return Substituted(problem) if problem.is_by_rule else Matched(problem)
