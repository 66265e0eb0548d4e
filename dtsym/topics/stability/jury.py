"""The Jury table of a real monic polynomial, with its singular cases."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from dtsym.algebra.domain import Element
from dtsym.algebra.field import Field
from dtsym.algebra.polynomial import Polynomial

# How a row's first entry compares with the size of its last. A symmetric row is ± its own reverse.
Outcome: TypeAlias = Literal["larger", "smaller", "equal", "symmetric", "open"]


@dataclass(frozen=True)
class JuryRow:
    """Coefficients in descending powers. A `derivative` stands where a row of zeros would."""

    entries: list[Element]
    outcome: Outcome
    is_derivative: bool = False


class JuryTable:
    """Every root is inside the circle exactly when both `ends` are positive and each row is "larger".

    The ends stand for the last, two-entry row, so that is added only where they do not settle the matter.
    """

    def __init__(self, field: Field, monic: Polynomial) -> None:
        self.field = field
        self.polynomial = monic
        self.is_numeric = all(map(field.is_number, monic.coefficients))
        self.ends = monic(field.one), monic(-field.one) * (-1) ** monic.degree
        self.rows = [self._row(monic.coefficients)]
        shortest = 2 if self.is_numeric and any(field.sign(end) <= 0 for end in self.ends) else 3
        while (last := self.rows[-1]).outcome not in ("smaller", "equal"):
            shortest = 2 if last.outcome == "symmetric" else shortest
            if len(last.entries) <= shortest:
                break
            self.rows.append(self._following(last))

    def _row(self, entries: list[Element], is_derivative: bool = False) -> JuryRow:
        first, last = entries[0], entries[-1]
        gap = first * first - last * last
        outcome: Outcome
        if not gap:
            is_symmetric = self.is_numeric and not any(crossed(entries))
            outcome = "symmetric" if is_symmetric else "equal"
        elif not self.is_numeric:
            outcome = "open"
        else:
            outcome = "larger" if self.field.sign(gap) > 0 else "smaller"
        return JuryRow(entries, outcome, is_derivative)

    def _following(self, row: JuryRow) -> JuryRow:
        if row.outcome == "symmetric":
            return self._row(self.field.polynomial(row.entries).derivative().coefficients, True)
        # From the fourth row on, the first entry two rows up is a positive factor of every entry.
        divisor = self.rows[-2].entries[0] if len(self.rows) > 2 else self.field.one
        return self._row([entry / divisor for entry in crossed(row.entries)])

    @property
    def conclusion(self) -> Literal["inside", "on", "outside"]:
        """Where the outermost root lies, for a polynomial with no parameters."""
        outcomes = {row.outcome for row in self.rows}
        if outcomes & {"smaller", "equal"}:
            return "outside"
        return "on" if "symmetric" in outcomes else "inside"


def crossed(entries: list[Element]) -> list[Element]:
    """first·row - last·(row reversed), without its final zero."""
    return [entries[0] * a - entries[-1] * b for a, b in zip(entries[:-1], reversed(entries), strict=False)]
