"""SymPy expressions as prepared trees, for both printers."""

from dataclasses import replace
from functools import lru_cache
from math import lcm
from typing import NamedTuple

import sympy as sp
from mpmath.libmp import dps_to_prec
from sympy.core.evalf import pure_complex
from sympy.core.function import AppliedUndef

from dtsym.algebra.precision import mp
from dtsym.notation.nodes import (
    SIGNS,
    BigOperator,
    Call,
    Cases,
    Grid,
    Group,
    Listing,
    Math,
    Relation,
    Sample,
    Sign,
    Words,
)
from dtsym.notation.significant_digits import SPARE_DIGITS, needed_digits, with_cents
from dtsym.render.formulas import numbers, ordering
from dtsym.render.formulas.atoms import (
    ONE,
    UNIT,
    Fence,
    Name,
    Negative,
    Phrase,
    added,
    applied,
    big_operator,
    divided,
    multiplied,
    negated,
    raised,
)
from dtsym.render.formulas.gathering import is_constant

_CONSTANTS: dict[sp.Basic, Math] = {
    sp.pi: Name("pi"),
    sp.E: Name("e"),
    sp.EulerGamma: Name("gamma_E"),
    sp.I: UNIT,
    sp.oo: Name("∞"),
    -sp.oo: Negative(Name("∞")),
    sp.zoo: Name("∞"),
    sp.nan: Words("undefined"),
    sp.true: Words("true"),
    sp.false: Words("false"),
    sp.S.EmptySet: Name("∅"),
    sp.S.Reals: Name("ℝ"),
    sp.S.Integers: Name("ℤ"),
}
_LONGEST_RATE = 9  # digits, as in 1.00416667

_LETTERS = {sp.gamma: "Gamma", sp.uppergamma: "Gamma", sp.lowergamma: "gamma", sp.lerchphi: "Phi"}
_LETTERS |= {sp.elliptic_k: "K", sp.elliptic_e: "E"}


class Style(NamedTuple):
    """All that a prepared tree depends on: a few choices of the notation, and how far numbers run."""

    brackets: str
    step: str = "step"
    hatted: frozenset[str] = frozenset()
    decimals: bool = False
    digits: int | None = None
    longest: int | None = None  # An exact decimal of so many digits is written in full.


@lru_cache(maxsize=8192, typed=True)
def _converted(expr: sp.Basic, style: Style) -> tuple[Math, int, bool]:
    leaves = Leaves(style)
    return leaves.convert(expr), leaves.roundings, leaves.has_floats


class Leaves:
    """Converts in one style, and counts the constants that it had to round."""

    def __init__(self, style: Style) -> None:
        self.style = style
        self.roundings = 0
        self.has_floats = False  # numbers that came already rounded

    def tree(self, expr: "sp.Basic | sp.MatrixBase") -> Math:
        """Equal expressions give one and the same tree, which a printer then measures once."""
        if isinstance(expr, sp.MatrixBase):
            return Grid(tuple(tuple(self.tree(entry) for entry in row) for row in expr.tolist()))
        tree, roundings, has_floats = _converted(expr, self.style)
        self.roundings += roundings
        self.has_floats |= has_floats
        return tree

    def convert(self, expr: sp.Basic) -> Math:
        if expr.is_Symbol and isinstance(expr, sp.Symbol):
            is_hatted = not expr.is_commutative and expr.name in self.style.hatted
            return Name(expr.name + "hat" * is_hatted)
        if expr.is_Integer:
            return numbers.whole(int(expr))
        if expr.is_Rational:
            return self._rational(expr)
        if expr.is_Float:
            self.has_floats = True
            is_long = self.style.digits and expr._prec > dps_to_prec(self.style.digits + SPARE_DIGITS // 2)
            return self._rounded(expr) if is_long else numbers.floating(expr, expr._prec)
        if self._rounds(expr):
            return self._rounded(expr)
        if expr in _CONSTANTS:
            return _CONSTANTS[expr]
        if expr.is_Add:
            return self._sum(expr)
        if expr.is_Mul or expr.is_Pow:
            return self._product(expr)
        if isinstance(expr, sp.Function) and not isinstance(expr, sp.Piecewise):
            return self._function(expr)
        return self._structure(expr)

    def _exact(self, expr: sp.Basic) -> Math:
        return Leaves(Style(self.style.brackets, self.style.step, self.style.hatted)).tree(expr)

    def _rational(self, value: sp.Rational) -> Math:
        if digits := self.style.digits:
            size, spared = mp.mpf(value.p) / value.q, self.style.longest or 0
            if spared:  # Nobody asked for this rounding, so it spares a rate of interest, and the cents.
                digits = with_cents(size, digits)
                spared = _LONGEST_RATE if 1 < size < 1.02 else spared
            exact = numbers.exact_decimal(value, max(needed_digits(size, digits), spared))
            return exact or self._rounded(value, digits)
        decimal = numbers.exact_decimal(value, self.style.longest) if self.style.decimals else None
        return decimal or numbers.fraction(value)

    def _rounds(self, expr: sp.Basic) -> bool:
        if not self.style.digits or not is_constant(expr):
            return False
        return not all(term.is_Number or pure_complex(term) for term in sp.Add.make_args(expr))

    def _rounded(self, value: sp.Expr, digits: int | None = None) -> Math:
        self.roundings += 1
        return numbers.rounded(value, digits or self.style.digits or 15)

    def _sum(self, expr: sp.Add) -> Math:
        terms = ordering.ordered_terms(expr)
        if self.style.digits:
            terms = _with_like_terms_joined(terms)
            constants = [term for term in terms if is_constant(term)]
            if 1 < len(constants) < len(terms):
                terms = [*(term for term in terms if term not in constants), sp.Add(*constants)]
            return added(map(self.tree, terms))
        bottom = _shared_denominator(terms)
        if bottom == 1:
            return added(map(self.tree, terms))
        sign = -1 if all(map(ordering.is_negative_term, terms)) and not ordering.has_unit(expr) else 1
        quotient = divided(added(self.tree(term * (bottom * sign)) for term in terms), numbers.whole(bottom))
        return negated(quotient) if sign < 0 else quotient

    def _product(self, expr: sp.Expr) -> Math:
        if not expr.is_commutative:
            parts = expr.args
            return raised(*map(self.tree, parts)) if expr.is_Pow else multiplied(map(self.tree, parts))
        factors = list(sp.Mul.make_args(expr))
        if self.style.digits:
            constants = [factor for factor in factors if is_constant(factor) and factor is not sp.I]
        else:
            constants = [factor for factor in factors if factor.is_Number][:1]
        top: list[sp.Expr] = []
        bottom: list[sp.Expr] = []
        for factor in ordering.ordered_factors([factor for factor in factors if factor not in constants]):
            if factor.is_Pow and factor.exp.is_Rational and factor.exp.p < 0:
                bottom.append(
                    factor.base if factor.exp == -1 else sp.Pow(factor.base, -factor.exp, evaluate=False)
                )
            else:
                top.append(factor)
        return self._fraction(constants[0] if len(constants) == 1 else sp.Mul(*constants), top, bottom)

    def _fraction(self, number: sp.Expr, top: list[sp.Expr], bottom: list[sp.Expr]) -> Math:
        irrational = any(ordering.factor_rank(factor) == ordering.NUMBER for factor in top)
        irrational |= any(factor.is_number for factor in bottom)
        coefficient = self._exact(number) if irrational else self.tree(number)
        over: Math = ONE
        if number.is_Rational and coefficient == numbers.fraction(number):
            coefficient, over = numbers.whole(number.p), numbers.whole(number.q)
        # A numerical fraction stands in front of a mode, a function or a power of z: (3/4)·2^k.
        apart = all(factor.is_number for factor in bottom) and any(map(_stands_apart, top))
        outside = [factor for factor in top if apart and ordering.factor_rank(factor) != ordering.NUMBER]
        above = multiplied([coefficient, *(self._factor(factor) for factor in top if factor not in outside)])
        below = multiplied([over, *map(self._factor, bottom)])
        return multiplied([divided(above, below), *map(self._factor, outside)])

    def _factor(self, factor: sp.Expr) -> Math:
        if not factor.is_Pow:
            return self.tree(factor)
        if factor.base.is_Integer and ordering.counts_down(factor.exp):
            # SymPy turns (1/2)^k into 2^-k.
            return raised(self.tree(1 / factor.base), self._exponent(-factor.exp))
        base = self.tree(factor.base)
        if factor.exp is sp.S.Half:
            return Call("sqrt", (base,))
        return raised(base, self._exponent(factor.exp))

    def _exponent(self, expr: sp.Expr) -> Math:
        """(k - 1)/2 rather than k/2 - 1/2."""
        bottoms = {term.as_coeff_Mul(rational=True)[0].q for term in sp.Add.make_args(expr)}
        if not expr.is_Add or len(bottoms) > 1:
            return self._exact(expr)
        return divided(self._exact(expr * min(bottoms)), numbers.whole(min(bottoms)))

    def _function(self, expr: sp.Function) -> Math:
        if isinstance(expr, sp.KroneckerDelta):
            return Sample("delta", self._exact(ordering.impulse_argument(expr)))
        if isinstance(expr, sp.Heaviside):
            return self.step(expr.args[0])
        name = type(expr).__name__
        if isinstance(expr, sp.polylog) and expr.args[0].is_Atom:
            return Call(f"Li_{expr.args[0]}", (self.argument(expr.args[1]),))
        if isinstance(expr, sp.polygamma) and expr.args[0] == 0:
            return Call("psi", (self.argument(expr.args[1]),))
        if isinstance(expr, sp.hyper):
            lists = (Listing(tuple(map(self._exact, each))) for each in (expr.ap, expr.bq))
            return Call(name, (*lists, self.argument(expr.argument)))
        if isinstance(expr, sp.besseli | sp.besselj):
            return Call(f"{name[-1].upper()}_{expr.order}", (self.argument(expr.argument),))
        if isinstance(expr, AppliedUndef) and len(expr.args) == 1:
            continuous = {symbol.name for symbol in expr.free_symbols} & {"z", "s", "t", "tau"}
            index = self._exact(expr.args[0])
            return (
                Call(name, (index,))
                if continuous and self.style.brackets == "square"
                else Sample(name, index)
            )
        if isinstance(expr, sp.DiracDelta):
            name = "delta" + "'" * int(sum(expr.args[1:]))
            return Call(name, (self.argument(expr.args[0]),))
        return applied(_LETTERS.get(expr.func, name), tuple(map(self.argument, expr.args)))

    def step(self, switch: sp.Expr) -> Math:
        """A course with no sign for the step writes its condition in brackets, as [n ≥ 3]."""
        letters = {symbol.name: symbol for symbol in switch.free_symbols}
        if self.style.step == "cases" and "t" not in letters:
            for index in (letters[name] for name in "knmjl" if name in letters):
                if not (bound := index - switch).has(index):
                    return Fence("[", self._exact(sp.Ge(index, bound, evaluate=False)), "]")
                if not (bound := index + switch).has(index):
                    return Fence("[", self._exact(sp.Le(index, bound, evaluate=False)), "]")
        return Sample("step", self._exact(switch))

    def argument(self, expr: sp.Basic) -> Math:
        """An angle such as πk/4 is never rounded."""
        is_angle = expr.has(sp.pi) and not expr.atoms(sp.Function, sp.Float)
        is_angle = is_angle and all(each.base.is_Symbol for each in expr.atoms(sp.Pow))
        return self._exact(expr) if is_angle else self.tree(expr)

    def _structure(self, expr: sp.Basic) -> Math:
        if isinstance(expr, sp.core.relational.Relational):
            return self._relation(expr)
        if isinstance(expr, sp.And | sp.Or | sp.Union):
            return self._joined(expr)
        if isinstance(expr, sp.Not):
            return Phrase((Words("not"), Group(self.tree(expr.args[0]))))
        if isinstance(expr, sp.Piecewise):
            return Cases(
                tuple(
                    (self.tree(value), Words("otherwise") if condition is sp.true else self.tree(condition))
                    for value, condition in expr.args
                )
            )
        if isinstance(expr, sp.Sum | sp.Product | sp.Integral):
            return self._repeated(expr)
        if isinstance(expr, sp.Interval):
            ends = Listing((self.tree(expr.start), self.tree(expr.end)))
            return Fence("(" if expr.left_open else "[", ends, ")" if expr.right_open else "]")
        if isinstance(expr, sp.FiniteSet | sp.Tuple):
            items = Listing(tuple(map(self.tree, expr.args)))
            return Group(items) if isinstance(expr, sp.Tuple) else Fence("{", items, "}")
        if isinstance(expr, sp.Indexed) and len(expr.indices) == 1:
            return Sample(expr.base.name, self._exact(expr.indices[0]))
        if isinstance(expr, sp.CRootOf | sp.RootSum):
            return self._roots(expr)
        if isinstance(expr, sp.MatPow):
            return raised(self.tree(expr.base), self._exact(expr.exp))
        if isinstance(expr, sp.Poly):
            return self.tree(expr.as_expr())
        if isinstance(expr, sp.UnevaluatedExpr):
            return self.tree(expr.args[0])
        if isinstance(expr, sp.MatrixSymbol) or not expr.args:
            return Name(str(expr))
        return Call(type(expr).__name__, tuple(map(self.tree, expr.args)))

    def _relation(self, expr: sp.core.relational.Relational) -> Math:
        before = self.roundings
        sides = (self.tree(expr.lhs), self.tree(expr.rhs))
        sign = SIGNS[expr.rel_op]
        return Relation(sides, ("≈" if sign == "=" and self.roundings > before else sign,))

    def _joined(self, expr: sp.Basic) -> Math:
        if isinstance(expr, sp.And) and len(expr.args) == 2 and all(hasattr(arg, "lts") for arg in expr.args):
            for low, high in (expr.args, expr.args[::-1]):
                if low.gts == high.lts and not low.gts.is_number:
                    signs: tuple[Sign, ...] = tuple("≤" if "=" in arg.rel_op else "<" for arg in (low, high))
                    return Relation(tuple(map(self.tree, (low.lts, low.gts, high.gts))), signs)
        word = Words("and" if isinstance(expr, sp.And) else "or" if isinstance(expr, sp.Or) else "∪")
        trees = [Group(tree) if isinstance(tree, Phrase) else tree for tree in map(self.tree, expr.args)]
        return Phrase(tuple(part for tree in trees for part in (word, tree))[1:])

    def _repeated(self, expr: "sp.Sum | sp.Product | sp.Integral") -> Math:
        node = self.tree(expr.function)
        for variable, *ends in expr.limits:
            lower, upper = [*map(self._exact, ends), Words(""), Words("")][:2]
            operator = BigOperator("sum", node, self.tree(variable), lower, upper)
            if not isinstance(expr, sp.Sum):
                operator = replace(operator, kind="product" if isinstance(expr, sp.Product) else "integral")
            node = big_operator(operator)
        return node

    def _roots(self, expr: "sp.CRootOf | sp.RootSum") -> Math:
        taken = {symbol.name for symbol in expr.free_symbols}
        root = sp.Symbol(next((name for name in ("lambda", "rho", "xi") if name not in taken), "lambda_0"))
        polynomial = self._exact(expr.poly.as_expr(root))
        if isinstance(expr, sp.CRootOf):
            return Call(f"root_{expr.index + 1}", (polynomial,))
        return big_operator(BigOperator("sum", self.tree(expr.fun(root)), polynomial, numbers.whole(0)))


def _with_like_terms_joined(terms: list[sp.Expr]) -> list[sp.Expr]:
    """(1 + √2)a for a + √2·a, so that it is rounded to one number."""
    like: dict[sp.Expr | frozenset[sp.Expr], list[sp.Expr]] = {}
    for term in terms:
        letters = frozenset(each for each in sp.Mul.make_args(term) if not is_constant(each))
        like.setdefault(letters if letters and not ordering.has_unit(term) else term, []).append(term)
    return [
        sp.Mul(sp.Add(*(term / sp.Mul(*letters) for term in own)), *letters) if own[1:] else own[0]
        for letters, own in like.items()
    ]


def _stands_apart(factor: sp.Expr) -> bool:
    if factor.is_number:
        return False
    base = factor.as_base_exp()[0]
    transform_variable = base.is_Symbol and base.name in ordering.TRANSFORM_VARIABLES
    return bool(transform_variable or ordering.factor_rank(factor) >= ordering.EXPONENTIAL)


def _shared_denominator(terms: list[sp.Expr]) -> int:
    """The 2 of (1 + √5)/2; otherwise 1."""
    coefficients = [term.as_coeff_Mul()[0] for term in terms]
    factors = [factor for term in terms for factor in sp.Mul.make_args(term)]
    if not all(coefficient.is_Rational for coefficient in coefficients):
        return 1
    powers = [factor.exp for factor in factors if factor.is_Pow]
    if sp.S.Half not in powers or not all(exponent.is_positive and exponent.is_number for exponent in powers):
        return 1
    bottoms = {int(coefficient.q) for coefficient in coefficients}
    if sp.I not in factors and all(term.is_number for term in terms) and 1 not in bottoms:
        return lcm(*bottoms)
    return bottoms.pop() if len(bottoms) == 1 else 1
