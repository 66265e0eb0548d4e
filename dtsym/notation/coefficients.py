"""Writes coefficients, polynomials and sums of terms the way they go on a blackboard."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import sympy as sp
from sympy import QQ

from dtsym.algebra.assembly import power_of, sort_key
from dtsym.algebra.factoring import irreducible_factors
from dtsym.algebra.polynomial import Polynomial
from dtsym.algebra.product import Product, common_factor
from dtsym.notation.choices import Notation
from dtsym.notation.nodes import Factors, Math, Sample, Terms, is_number, over, plus, power, times
from dtsym.notation.significant_digits import letters_of, with_decimal_sums, with_plain_sign

_LARGEST_IN_A_ROUNDED_FACTOR = 20


@dataclass(frozen=True)
class Term:
    """factor · polynomial · basis. The polynomial shares the factor's fraction bar; the basis follows it."""

    factor: Product
    polynomial: Math = 1
    basis: Math = 1

    @property
    def is_negative(self) -> bool:
        return bool(self.factor.number.p < 0) and _reversible(self.factor) is None

    def divided(self, common: Product) -> "Term":
        return Term(self.factor / common, self.polynomial, self.basis)


def is_plain(number: sp.Rational, notation: Notation) -> bool:
    """Whether the number is written without a fraction bar."""
    return number.q == 1 or notation.rounded_forms or (notation.decimals and 10**8 % number.q == 0)


def _reversible(product: Product, below_too: bool = False) -> sp.Expr | None:
    """A difference that can take a minus sign by being turned round: -(a - b) is b - a."""
    # Sorted, since SymPy finds factors by a random search, and their order varies from run to run.
    for base in sorted((base for base in product.powers if base.is_Add), key=sort_key):
        signs, exponent = [t.as_coeff_Mul(rational=True)[0].p < 0 for t in base.args], product.powers[base]
        if (
            sorted(signs) == [False, True]
            and (exponent > 0 or below_too)
            and exponent % 2
            and not base.is_number
        ):
            return base
    return None


def _is_bare_complex_number(term: Term) -> bool:
    if list(term.factor.powers.values()) != [1] or term.polynomial != 1 or term.basis != 1:
        return False
    real, rest = next(iter(term.factor.powers)).as_coeff_Add()
    return bool(real) and rest.as_coeff_Mul()[1] is sp.I


def _takes_decimal_sums(factor: Product, notation: Notation) -> bool:
    is_one_sum = list(factor.powers.values()) == [1] and not letters_of(factor).expr.is_Atom
    return notation.rounded_forms or (
        is_one_sum and factor.number.q >= 100 and is_plain(factor.number, notation)
    )


def _kept(terms: Iterable[Term], notation: Notation) -> list[Term]:
    kept = [term for term in terms if term.factor]
    if not notation.rounded_forms:
        return kept
    return [replace(t, factor=with_plain_sign(t.factor)) if t.factor.powers else t for t in kept]


def _rounded_common(factors: list[Product]) -> Product:
    """Beside rounded numbers, a number comes out only if it leaves none behind."""
    common = common_factor(factors)
    rests = (factor / common for factor in factors if factor)
    is_clean = all(rest in (letters_of(rest), -letters_of(rest)) for rest in rests)
    return common if is_clean else letters_of(common)


def written(term: Term | Product, notation: Notation) -> Math:
    is_alone = isinstance(term, Product)
    if isinstance(term, Product) and not term.powers:
        return times(term.number)
    term = Term(term) if isinstance(term, Product) else term
    if term.factor.powers and _takes_decimal_sums(term.factor, notation):
        term = replace(term, factor=with_decimal_sums(with_plain_sign(term.factor)))
    number, powers = term.factor.number, dict(term.factor.powers)
    if not powers and (is_number(term.polynomial, 1) or is_plain(number, notation)):
        return times(number, term.polynomial, term.basis)
    if is_plain(number, notation) and _is_bare_complex_number(term):
        return term.factor.expr  # 0.4 + 0.5i rather than (4 + 5i)/10
    if number.p < 0 and (difference := _reversible(term.factor, is_alone)) is not None:
        number, powers = -number, {-base if base is difference else base: n for base, n in powers.items()}
    above, below = [], []
    if notation.rounded_forms and (numbers := {b: powers.pop(b) for b in list(powers) if b.is_number}):
        is_negative = number.p < 0 and not any(base.has(sp.I) for base in numbers)
        above.append(Product(-number if is_negative else number, numbers).expr)
        number = sp.S.NegativeOne if is_negative else sp.S.One
    for base in sorted(
        powers, key=lambda base: (base.is_Add, not base.is_number, not base.is_Symbol, sort_key(base))
    ):
        # exp(aT) stays above the bar, whatever the sign of its exponent.
        if powers[base] > 0 or isinstance(base, sp.exp):
            above.append(power_of(base, powers[base]))
        else:
            below.append(power_of(base, -powers[base]))
    has_surd = (
        notation.decimals
        and not notation.rounded_forms
        and any(part.is_number and not part.has(sp.Function, sp.pi) for part in above)
    )  # √2/2, not 0.5√2
    is_whole = is_plain(number, notation) and (notation.rounded_forms or not below) and not has_surd
    top, bottom = (abs(number), 1) if is_whole else (abs(number.p), number.q)
    if top == 1 and not below and len(above) == 1 and above[0].args == (bottom, sp.S.Half) and bottom > 2:
        above, below, bottom = [], above, 1  # 1/√5 rather than √5/5
    numerator = times(top, *above, term.polynomial)
    if is_number(numerator, 1) and any(not part.is_number for part in below):
        body = over(term.basis, times(bottom, *below))
    else:
        body = times(over(numerator, times(bottom, *below)), term.basis)
    return times(-1, body) if number.p < 0 else body


def added(terms: Iterable[Term], notation: Notation, positive_first: bool = True) -> Math:
    """The terms in order, except that a short sum does not start with a minus if it need not."""
    kept = _kept(terms, notation)
    if positive_first and len(kept) <= 3 and kept and kept[0].is_negative:
        lead = next((at for at, term in enumerate(kept) if not term.is_negative), 0)
        in_decimals = notation.rounded_forms or notation.decimals
        is_offset = in_decimals and kept[-1] == Term(kept[-1].factor) and not kept[-1].is_negative
        kept.insert(0, kept.pop(-1 if is_offset else lead))
    return plus(*(written(term, notation) for term in kept))


def collected(terms: Iterable[Term], notation: Notation, bracketed: bool = False) -> Term:
    """The sum as one term, with a factor taken out only where that makes it simpler.

    If it will be `bracketed` in any case, a leading minus sign comes out too.
    """
    kept = _kept(terms, notation)
    if len(kept) <= 1:
        return kept[0] if kept else Term(Product(sp.S.Zero))
    is_flat = not any(isinstance(part, Terms | Sample) for term in kept for part in _parts(term))
    common = shared_factor([term.factor for term in kept], is_flat and len(kept) == 2)
    if notation.rounded_forms and common != _rounded_common([term.factor for term in kept]):
        common = letters_of(common)
    signs = [term.factor.number.p < 0 for term in kept]
    if (bracketed and signs[0]) or (common != Product() and all(signs)):
        common = -common
    inside = added((term.divided(common) for term in kept), notation)
    if any(n < 0 for n in common.powers.values()) and all(n < 0 for n in common.powers.values()):
        return Term(common, inside) if abs(common.number.p) == 1 else Term(common, 1, inside)
    return Term(common, 1, inside)


def _parts(term: Term) -> list[Math]:
    return [term.polynomial, *(term.basis.parts if isinstance(term.basis, Factors) else [term.basis])]


def shared_factor(factors: list[Product], plain_numbers: bool) -> Product:
    """What every one of the factors holds. Numbers come out with a denominator, or if all are one size."""
    common = common_factor(factors)
    if any(base not in factor.powers for base in common.powers for factor in factors):
        everywhere = {b: n for b, n in common.powers.items() if n > 0}
        common = Product(common.number, everywhere)
    same_size = len({abs(factor.number) for factor in factors}) == 1
    if any(n < 0 for n in common.powers.values()) or (same_size and (common.powers or plain_numbers)):
        return common
    return Product(powers={base: n for base, n in common.powers.items() if not base.is_number})


def polynomial_terms(coefficients: list[Product], variable: Math) -> list[Term]:
    """The terms of a polynomial whose coefficients descend."""
    degree = len(coefficients) - 1
    return [Term(c, power(variable, degree - at)) for at, c in enumerate(coefficients) if c]


def polynomial_term(coefficients: list[Product], variable: Math, notation: Notation) -> Term:
    """A polynomial as a single term: factored if it factors, and otherwise over one denominator."""
    coefficients = list(map(with_plain_sign, coefficients)) if notation.rounded_forms else coefficients
    terms = polynomial_terms(coefficients, variable)
    if len(terms) <= 1:
        return collected(terms, notation)
    common = common_factor(coefficients)
    if factors := _rational_factors([c / common for c in coefficients], variable, notation):
        return Term(common if terms[0].factor.number.p > 0 else -common, factors)
    if notation.rounded_forms:
        common = _rounded_common(coefficients)
    elif not any(n < 0 for n in common.powers.values()) and all(
        is_plain(c.number, notation) for c in coefficients
    ):
        common = Product(powers=common.powers)
    if terms[0].factor.number.p < 0 and (len(terms) > 2 or terms[1].factor.number.p < 0):
        common = -common
    return Term(common, added((term.divided(common) for term in terms), notation))


def _rational_factors(coefficients: list[Product], variable: Math, notation: Notation) -> Math | None:
    """k(k + 1)(2k + 1), for whole coefficients with no common factor; None if it does not factor."""
    if len(coefficients) < 3 or any(c.powers for c in coefficients):
        return None
    if notation.rounded_forms and max(abs(c.number) for c in coefficients) > _LARGEST_IN_A_ROUNDED_FACTOR:
        return None
    factors = irreducible_factors(Polynomial([QQ(c.number.p) for c in coefficients], QQ))
    if sum(factors.values()) == 1:
        return None
    parts = []
    for factor in sorted(factors, key=lambda f: (f.degree, bool(f[0]), f[0].denominator, abs(f[0]), f[0])):
        monic = [Product(QQ.to_sympy(c)) for c in factor.coefficients]
        content = common_factor(monic)
        whole = added(
            polynomial_terms([c / content for c in monic], variable), notation, positive_first=False
        )
        if factor.degree == 1 and isinstance(variable, sp.Add):  # (k - 1000) + 1001 is k + 1
            whole = (monic[0] / content).expr * variable + (monic[1] / content).expr
        parts.append(power(whole, factors[factor]))
    return times(*parts)
