"""Factorials, sums and products that differ by a shift, written in terms of one another.

Each becomes one standard symbol times elementary factors, as in (k + 1)! = (k + 1)·k!.
What is left is a formula in a field that has the index as one more parameter.
"""

from math import lcm

import sympy as sp

from dtsym.algebra.windows import linear_parts
from dtsym.errors import UnsupportedError
from dtsym.symbolic.formula_parts import FACTORIALS, OPERATORS, SWITCHES, outermost

_LONGEST_PERIOD = 24
_LONGEST_SHIFT = 30
_WIDEST_GAP = 48  # between two constant factorials


def with_like_factorials(value: sp.Expr) -> sp.Expr:
    """(a + 1)·a! for (a + 1)! where a! stands too, since the field sees them as unrelated."""
    arguments = [factorial.args[0] for factorial in value.atoms(sp.factorial)]
    values = {}
    for high in arguments:
        gap = max(high - low for low in arguments if (high - low).is_Integer)
        if 0 < gap <= _WIDEST_GAP:
            values[sp.factorial(high)] = sp.factorial(high - gap) * sp.rf(high - gap + 1, gap)
    return value.xreplace(values)


class _NoProofError(UnsupportedError):
    """The formula is outside what this method can treat soundly."""


def alternation_period(formula: sp.Expr, index: sp.Symbol) -> int:
    """A stride along which (-1)^k, floor(k/3), cos(πk/2) and the like stop alternating."""
    turns = [power.exp / 2 for power in formula.atoms(sp.Pow) if power.base.could_extract_minus_sign()]
    turns += [wave.args[0] / (2 * sp.pi) for wave in formula.atoms(sp.cos, sp.sin)]
    turns += [stair.args[0] for stair in formula.atoms(sp.floor, sp.ceiling)]
    turns += [rest.args[0] / rest.args[1] for rest in formula.atoms(sp.Mod)]
    periods = [
        coefficient.q * (1 if term == index else 2)
        for turn in turns
        for term, coefficient in sp.expand(turn).as_coefficients_dict().items()
        if term.free_symbols == {index} and not term.has(sp.pi)
    ]
    period = lcm(*periods)
    return period if period <= _LONGEST_PERIOD else 1


class StandardForm:
    """`formula` equals the one given wherever the index is at least `first`."""

    def __init__(self, formula: sp.Expr, index: sp.Symbol) -> None:
        self.first, self._index = 1, index
        self._counters = [sp.Dummy(integer=True) for _ in range(4)]
        formula = formula.replace(
            lambda part: part.is_Pow and part.base.is_Rational and part.base < -1 and part.exp.is_integer,
            lambda part: (-1) ** part.exp * (-part.base) ** part.exp,
        )
        formula = formula.replace(sp.binomial, self._with_rising_top)
        formula = formula.replace(lambda part: isinstance(part, FACTORIALS), _as_gamma)
        formula = formula.replace(sp.harmonic, lambda *arguments: sp.harmonic(*arguments).rewrite(sp.Sum))
        if any(switch.has(index) for switch in formula.atoms(*SWITCHES)):
            raise _NoProofError
        uppers = [self._upper(operator)[1] for operator in formula.atoms(*OPERATORS)]
        self._offset = min(uppers, default=0)
        standard = self._standard(formula, 0)
        letters = {atom: sp.Dummy(positive=True) for atom in standard.atoms(sp.gamma, *OPERATORS)}
        self.formula = standard.xreplace(letters)
        for power in self.formula.atoms(sp.Pow):
            if power.exp.could_extract_minus_sign() and power.base.has(index):
                self._avoid_zeros(power.base)

    def _with_rising_top(self, top: sp.Expr, count: sp.Expr) -> sp.Expr:
        """C(1/2, k) by the rule for a negated top, since Γ must not run backwards."""
        if top.is_Rational and not top.is_Integer and count.is_integer:
            return (-1) ** count * sp.binomial(count - top - 1, count)
        return sp.binomial(top, count)

    def _upper(self, operator: sp.Expr) -> tuple[sp.Expr, int]:
        """The upper limit, once a numeric lower limit is moved to 0, as a moving part and a whole number."""
        _, _, lower, upper = outermost(operator)
        offset, moving = (upper - lower if lower.is_Integer else upper).as_coeff_Add()
        if not offset.is_Integer or abs(offset) > _LONGEST_SHIFT:
            raise _NoProofError
        return moving, int(offset)

    def _standard(self, part: sp.Expr, depth: int) -> sp.Expr:
        if isinstance(part, OPERATORS):
            return self._operator(part, depth)
        if isinstance(part, sp.gamma):
            return self._gamma(part.args[0])
        if not part.has(sp.gamma, *OPERATORS):
            return part
        return part.func(*(self._standard(argument, depth) for argument in part.args))

    def _gamma(self, argument: sp.Expr) -> sp.Expr:
        argument = sp.expand(argument)
        shift = sp.floor(argument.as_coeff_Add()[0])
        line = linear_parts(argument, self._index)
        if abs(shift) > _LONGEST_SHIFT or line is None or line[0].is_negative:
            raise _NoProofError
        base = argument - shift
        if argument.is_number or (shift < 0 and argument.has(*self._counters)):
            return sp.gamma(argument)
        self.first = max(self.first, 1 - int(shift))
        if line[0].is_Integer and (whole := line[0] * self._index) == base - sp.S.Half:
            doubled = self._gamma(2 * whole + 1) / self._gamma(whole + 1) / 4**whole  # Legendre's formula
            return sp.sqrt(sp.pi) * doubled * sp.RisingFactorial(base, shift)
        return sp.gamma(base) * sp.RisingFactorial(base, shift)

    def _operator(self, operator: sp.Sum | sp.Product, depth: int) -> sp.Expr:
        """The terms up to a limit that all sums and products share, and the last few written out."""
        body, counter, lower, upper = outermost(operator)
        combine = sp.Add if isinstance(operator, sp.Sum) else sp.Mul

        def term(place: sp.Expr, level: int = depth) -> sp.Expr:
            return self._standard(body.xreplace({counter: place}), level)

        if (count := upper - lower + 1).is_Integer and count <= _LONGEST_SHIFT:
            return combine(*(term(lower + n) for n in range(count)))
        (moving, offset), start = self._upper(operator), lower if lower.is_Integer else 0
        if depth == len(self._counters):
            raise _NoProofError
        j, last = self._counters[depth], moving + self._offset
        # The shortened range must not have a negative length.
        is_nested = depth > 0 and lower - self._counters[depth - 1] in (0, 1)
        if (moving / self._index).is_positive and (moving / self._index).is_Integer:
            if not (lower.is_Integer or is_nested) or offset < self._offset:
                raise _NoProofError
            self.first = max(self.first, -self._offset)
        else:
            last = moving + offset
        peeled = [term(start + last + n) for n in range(1, moving + offset - last + 1)]
        inside, limits = term(start + j, depth + 1), (j, lower - start, last)
        if combine is sp.Mul:
            return sp.Mul(sp.Product(sp.factor(inside), limits), *peeled)
        pieces = (piece.as_independent(j, as_Add=False) for piece in sp.Add.make_args(_opened(inside)))
        return sp.Add(*(factor * sp.Sum(rest, limits) for factor, rest in pieces), *peeled)

    def _avoid_zeros(self, divisor: sp.Expr) -> None:
        index = self._index
        if divisor.is_zero is False:
            return
        if divisor.is_rational_function(index):
            for factor, _ in sp.factor_list(divisor.as_numer_denom()[0])[1]:
                line = linear_parts(factor, index)
                if line is not None and line[0] != 0 and (root := -line[1] / line[0]).is_Integer:
                    self.first = max(self.first, int(root) + 1)
        elif divisor.free_symbols == {index}:
            raise _NoProofError


def _as_gamma(factorial: sp.Expr) -> sp.Expr:
    return factorial.rewrite(sp.gamma, piecewise=False, deep=False)


def _opened(body: sp.Expr) -> sp.Expr:
    """Multiplied out, with a^(k - j) split so that its part in k can leave the sum."""
    split = body.replace(lambda part: part.is_Pow or isinstance(part, sp.exp), sp.expand_power_exp)
    return sp.expand_mul(split, deep=False)
