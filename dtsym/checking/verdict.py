"""What a check returns."""

import html
from dataclasses import dataclass, fields
from typing import Any, Literal, TypeAlias

import sympy as sp

from dtsym.checking.wording import shown

Status: TypeAlias = Literal["correct", "incorrect", "undecided"]

EXACT = "exact comparison"
PROPERTY = "defining property"
RECURRENCE = "defining recurrence"
TERMS = "term by term"
FORM = "form of the answer"
TIME = "time limit"

_COLOURS = {"correct": "#1a7f37", "incorrect": "#cf222e", "undecided": "#9a6700"}


@dataclass(frozen=True, repr=False)
class Verdict:
    """A proof that an answer is right, a witness that it is wrong, or neither. Only "correct" is true."""

    status: Status
    message: str
    test: str = EXACT
    first_difference: Any = None  # an int, unless the problem starts at a symbolic index
    entry: tuple[int, int] | None = None  # row and column, from 0
    expected: Any = None
    given: Any = None
    hint: str | None = None
    terms_agreed: int | None = None
    left_out: tuple[int, int] | None = None  # the first and last index that the answer does not cover
    stage: str | None = None
    read_as: str = "nothing"  # the answer as it was understood

    @classmethod
    def out_of_time(cls, seconds: float) -> "Verdict":
        """The verdict for a check that was stopped."""
        return cls("undecided", f"The check was stopped after {seconds:g} s.", TIME)

    def __bool__(self) -> bool:
        return self.status == "correct"

    def as_dict(self) -> dict[str, Any]:
        """Every field as plain data for JSON. Formulas become text."""
        return {each.name: _plain(getattr(self, each.name)) for each in fields(self)}

    def _remarks(self) -> list[str]:
        hint = [f"Hint: {self.hint}"] if self.hint else []
        return [*hint, f"Read as: {self.read_as}", f"Test: {self.test}."]

    def __str__(self) -> str:
        return "\n".join([f"{self.status.capitalize()}. {self.message}", *self._remarks()])

    __repr__ = __str__

    def _repr_html_(self) -> str:
        heading = f'<strong style="color: {_COLOURS[self.status]}">{self.status.capitalize()}.</strong>'
        return f"<p>{heading} {'<br>'.join(map(html.escape, [self.message, *self._remarks()]))}</p>"


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return list(value)
    return shown(value, longest=4000) if isinstance(value, sp.Basic) else value


EQUAL = Verdict("correct", "It equals the exact answer.")
UNPROVED = Verdict("undecided", "dtsym found no difference, and cannot prove that there is none.")
