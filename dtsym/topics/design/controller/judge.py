"""The three polynomials of a controller."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from dtsym.checking.formulas import FormulaJudge
from dtsym.checking.labels import name_of
from dtsym.checking.reading import Reading
from dtsym.checking.task import Z
from dtsym.checking.verdict import FORM, Verdict


class ControllerJudge(FormulaJudge):
    """R, S and T, by name or in that order. They may all be in delays."""

    has_rounded_copy = False  # Only some of the three may be said again.

    def given(self, reading: Reading) -> Any:
        named = {name_of(label): value for label, value in reading.statements}
        if not named.keys() & set("RST"):
            return super().given(reading)
        if not named.keys() <= set("RST") or len(named) < len(reading.statements):
            return None
        if any(value.is_Matrix for value in named.values()):
            return None
        if "R" in named and not named["R"].is_polynomial(Z):
            named = {name: sp.expand(v * Z ** sp.degree(self.expected[0], Z)) for name, v in named.items()}
        return sp.ImmutableMatrix([named.get(n, true) for n, true in zip("RST", self.expected, strict=True)])

    def wrong_shape(self, reading: Reading) -> Verdict:
        return Verdict("undecided", "Give the three polynomials by name: R = …, S = …, T = ….", FORM)

    def witness(self, given: sp.Expr, expected: sp.Expr, entry: tuple[int, int]) -> Verdict:
        return FormulaJudge(self.task, expected, Z, "RST"[entry[0]]).witness(given, expected, (0, 0))

    def judged(self, answer: Any, reading: Reading) -> Verdict:
        verdict, given = super().judged(answer, reading), self.given(reading)
        if given is None:
            return self.wrong_shape(reading)
        if not verdict and not (given[0].is_polynomial(Z) and self.is_zero(sp.LC(given[0], Z) - 1)):
            return Verdict("undecided", "Scale the controller so that R is a monic polynomial in z.", FORM)
        if verdict.status == "incorrect" and self._is_equivalent(*given):
            return Verdict(
                "undecided",
                "Its feedback S/R and its steady-state gain are right, but R and T are not as was asked.",
                FORM,
                hint="T has the degree of R, and its roots are the observer poles and 0.",
            )
        names = {name_of(label) for label, _ in reading.statements}
        if verdict and names < set("RST"):
            return Verdict(
                "undecided", f"It is right so far, but {min(set('RST') - names)} is not given.", FORM
            )
        return verdict

    def _is_equivalent(self, r: sp.Expr, s: sp.Expr, t: sp.Expr) -> bool:
        """Courses differ over T, and over a factor that the three share."""
        R, S, T = self.expected
        at_one = (t * S - T * s).xreplace({Z: sp.S.One})
        return bool(self.is_zero(s * R - S * r) and self.is_zero(at_one))

    def hints(self, reading: Reading) -> Iterator[str]:
        if self.matches(self.given(reading)) == [True, True, False]:
            yield "R and S are right, but T does not give unit steady-state gain."
