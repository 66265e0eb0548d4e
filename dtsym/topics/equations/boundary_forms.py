"""How courses write the solution of a walk between two boundaries."""

import sympy as sp

from dtsym.notation.nodes import Math, over, plus, power, times
from dtsym.notation.values import length_of
from dtsym.topics.equations.working import CoefficientWorking


def between_boundaries(working: CoefficientWorking, whole: Math) -> Math:
    """A polynomial in its factors, k(N - k); anything else in its two parts, if that is shorter."""
    writer, k = working.writer, working.index
    if not (value := writer.value(whole)).is_polynomial(k):
        parts = (working.general.particular[0], working.fit.homogeneous[0])
        return min(
            whole, plus(*(writer.sequence(part, working.system.start) for part in parts)), key=length_of
        )
    scale, factors = sp.factor_list(value, k)
    if len(factors) < 2:
        return whole
    written = []
    for factor, count in sorted(factors, key=lambda each: (sp.count_ops(each[0]), str(each[0]))):
        if factor.subs(k, 0).could_extract_minus_sign():
            scale, factor = scale * (-1) ** count, -factor
        written.append(
            power(plus(*sorted(factor.as_ordered_terms(), key=sp.Expr.could_extract_minus_sign)), count)
        )
    return over(times(sp.numer(scale), *written), sp.denom(scale))
