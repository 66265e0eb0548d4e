"""A pulse of any length times sinusoids, as a Hann window is: each wave moves the pulse's spectrum."""

from typing import NamedTuple

import sympy as sp

from dtsym.algebra.product import Product
from dtsym.errors import NoClosedFormError
from dtsym.notation.coefficients import Term, added
from dtsym.notation.nodes import Math, call, over, plus, times
from dtsym.notation.writer import Writer
from dtsym.topics.fourier.ideal.wave_terms import wave_terms
from dtsym.topics.fourier.spectra import turn


class WavePulse(NamedTuple):
    """`weights` holds the factor of exp(iθn), by θ."""

    first: sp.Expr
    length: sp.Expr
    weights: dict[sp.Expr, sp.Expr]

    @classmethod
    def of(cls, formula: sp.Expr, n: sp.Symbol) -> "WavePulse | None":
        steps = list(formula.atoms(sp.Heaviside))
        starts = [sp.expand(n - each.args[0]) for each in steps]
        if len(steps) != 2 or sp.Tuple(*starts).has(n):
            return None
        if (starts[1] - starts[0]).subs(dict.fromkeys(formula.free_symbols, 10**6)).is_negative:
            steps, starts = steps[::-1], starts[::-1]
        body = formula.xreplace({steps[0]: sp.S.One, steps[1]: sp.S.Zero})
        try:
            terms = wave_terms(body, n)
        except NoClosedFormError:
            return None
        is_cut = sp.expand(formula - body * (steps[0] - steps[1])) == 0
        if not is_cut or any(shape != 1 for _, shape in terms) or len(terms) < 2:
            return None
        return cls(starts[0], starts[1] - starts[0], {rate: weight for (rate, _), weight in terms.items()})

    @property
    def centre(self) -> sp.Expr:
        return sp.factor(self.first + (self.length - 1) / 2)

    def kernel(self, omega: sp.Symbol, rate: sp.Expr) -> Math:
        number, letters = self.length.as_coeff_Add()
        moved = plus(omega, -rate)
        return over(call("sin", over(times(moved, plus(letters, number)), 2)), call("sin", over(moved, 2)))

    def spectrum(self, writer: Writer, omega: sp.Symbol) -> Math:
        terms = []
        for rate in sorted(
            self.weights, key=lambda r: (r != 0, str(r).lstrip("-"), r.could_extract_minus_sign())
        ):
            size, phase = sp.powsimp(self.weights[rate] * sp.exp(sp.I * rate * self.centre)).as_independent(
                sp.exp, as_Add=False
            )
            terms.append(Term(Product.of(size), 1, times(phase, self.kernel(omega, rate))))
        return times(
            added(terms, writer.notation, positive_first=False), turn(sp.Mul(-1, omega, self.centre))
        )
