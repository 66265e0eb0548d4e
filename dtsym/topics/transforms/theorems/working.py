"""The limits that the two theorems take, and whether each applies."""

from collections.abc import Iterator

import sympy as sp

from dtsym.algebra.circle import root_counts
from dtsym.algebra.domain import Element
from dtsym.algebra.field import Field
from dtsym.algebra.poles import Poles
from dtsym.algebra.rational import Rational, total
from dtsym.algebra.rational_expression import RationalExpression
from dtsym.algebra.roots import Roots
from dtsym.algebra.tower import numeric, parameters
from dtsym.errors import InputError, UnsupportedError
from dtsym.notation.root_forms import ComplexPair
from dtsym.symbolic.arithmetic import as_matrix
from dtsym.topics.transforms.expansions import inverted
from dtsym.topics.transforms.problem import Z
from dtsym.topics.transforms.regions import pole_text, radii_of
from dtsym.topics.transforms.theorems.problem import TheoremProblem


class TheoremWorking:
    """`terms` hold each entry of a rational F in lowest terms."""

    def __init__(self, problem: TheoremProblem) -> None:
        functions = [RationalExpression(each, Z, "F") for each in as_matrix(problem.operand.value)]
        self.field = Field(functions)
        self.terms = [total(self.field, each.terms(self.field)).reduced() for each in functions]

    def limit(self, term: Rational) -> Element:
        """The value, by the theorem."""
        raise NotImplementedError

    def from_inverse(self, term: Rational) -> Element:
        """The same value, read from the sequence itself."""
        raise NotImplementedError

    def denominators(self) -> list[sp.Expr]:
        """What was divided by to make the factors of the poles monic."""
        factors = (roots.polynomial for term in self.terms for roots in term.poles.factors)
        return [sp.denom(self.field.expr(c)) for factor in factors for c in factor.coefficients]


class InitialValueWorking(TheoremWorking):
    def __init__(self, problem: TheoremProblem) -> None:
        super().__init__(problem)
        if any(term.top and term.onset < 0 for term in self.terms):
            raise improper_error()

    def limit(self, term: Rational) -> Element:
        return self.field.zero if term.onset else term.top.leading

    def from_inverse(self, term: Rational) -> Element:
        return inverted(self.field, [term]).at(0)


def improper_error() -> InputError:
    return InputError(
        "the initial value theorem does not apply: F grows without bound with z, so its sequence starts "
        "before index 0"
    )


class FinalValueWorking(TheoremWorking):
    """The `poles` other than 1 lie inside the unit circle if the `bounds` on the parameters hold.

    The bounds and the refusals name roots as the answer does, so the `writer` is made here.
    """

    def __init__(self, problem: TheoremProblem) -> None:
        super().__init__(problem)
        self.writer = problem.writer(self.field, problem.operand.index)
        self._one = self.field.root(self.field.one)
        self.poles = {r: n for term in self.terms for r, n in term.poles.factors.items() if not r.is_one}
        if any(term.poles.factors.get(self._one, 0) > 1 for term in self.terms):
            raise self._refusal("the pole 1 is repeated, so the sequence grows without bound")
        self.bounds = [bound for roots in self.poles for bound in self._inside_if(roots)]

    def times_difference(self, term: Rational) -> Rational:
        field = self.field
        return (term * Rational(self._one.polynomial, Poles(field, {}))).reduced()

    def limit(self, term: Rational) -> Element:
        rest, one = self.times_difference(term), self.field.one
        return rest.top(one) / rest.poles.polynomial(one)

    def from_inverse(self, term: Rational) -> Element:
        field = self.field
        return sum((m.amplitude[0] for m in inverted(field, [term]).modes if m.roots.is_one), field.zero)

    def _refusal(self, reason: str) -> InputError:
        return InputError(f"the final value theorem does not apply: {reason}")

    def _not_inside(self, roots: Roots, place: str) -> InputError:
        pole = pole_text(self.writer, roots)
        return self._refusal(f"{pole} lies {place} the unit circle, so the sequence has no limit")

    def _inside_if(self, roots: Roots) -> Iterator[sp.Basic]:
        """What puts the roots inside the unit circle. Raises if nothing can."""
        field = self.field
        if all(map(field.is_number, roots.polynomial.coefficients)):
            inside, _, outside = root_counts(field, roots.polynomial)
            if inside < roots.degree:
                raise self._not_inside(roots, "outside" if outside else "on")
            return
        for small, large in self._comparisons(roots):
            if parameters(small - large):
                yield sp.Lt(small, large, evaluate=False)
            elif numeric(small, 30) >= numeric(large, 30):
                raise self._not_inside(roots, "on or outside")

    def _comparisons(self, roots: Roots) -> Iterator[tuple[sp.Expr, sp.Expr]]:
        """The modulus where it is plain; otherwise Schur's reduction, down to Jury's test of a quadratic."""
        field, p = self.field, roots.polynomial
        if roots.degree == 1 or isinstance(self.writer.form(roots), ComplexPair):
            yield radii_of(self.writer, roots)[0].written, sp.S.One
            return
        if not all(map(field.is_real, p.coefficients)):
            raise UnsupportedError("where these complex poles lie cannot be stated for general parameters")
        yield sp.Abs(field.expr(p[0])), sp.S.One
        while p.degree > 2:
            p = (p - field.polynomial(reversed(p.coefficients)).scaled(p[0])).raised(-1).monic()
            yield sp.Abs(field.expr(p[0])), sp.S.One
        yield sp.Abs(field.expr(p[1])), field.expr(p[0] + field.one)
