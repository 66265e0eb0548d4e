"""The members that every result has."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from os import PathLike
from typing import Any, Literal, Self, TypeAlias, cast

import sympy as sp

import dtsym.render as rendering
from dtsym.errors import InputError
from dtsym.notation.choices import Notation
from dtsym.notation.nodes import Math, Words, equals, listing
from dtsym.notation.significant_digits import SPARE_DIGITS
from dtsym.notation.writer import Writer
from dtsym.result.conditions import chained, divisors, nonzero_conditions, without_implied
from dtsym.result.definitions import definitions
from dtsym.result.problem import Problem
from dtsym.result.shown import Shown
from dtsym.result.stand_ins import in_floats
from dtsym.result.unit_step import BRACKETS, RENAMED, beside, has_step, with_step_defined
from dtsym.steps import Block, Figure, Sentence, Solution, Step, Table, say

Detail: TypeAlias = Literal["full", "brief"]
Path: TypeAlias = str | PathLike[str]


class Steps(tuple[Step, ...]):
    """A derivation. It prints as text, and displays typeset in a notebook."""

    notation: Notation = Notation()

    def __str__(self) -> str:
        return rendering.render(Solution((), (), steps=tuple(self), notation=self.notation))

    def _repr_markdown_(self) -> str:
        return rendering.steps_markdown(self, self.notation)


def _after_a_full_stop(note: Block) -> Block:
    match note:
        case Sentence(("where ", *parts)):
            return Sentence(("Here ", *parts))
    return note


class Result:
    """An exact answer, with its conditions and its derivation.

    A solver's subclass gives `label`, `_formula`, `_derivation` and `is_answer`. It may also override
    the other members that start with an underscore.
    """

    def __init__(self, problem: Problem, writer: Writer, label: Math) -> None:
        self.problem = problem
        self.writer = writer
        self.label = label

    @cached_property
    def expr(self) -> Any:
        """The answer as a plain SymPy expression or matrix."""
        presentation = self.problem.presentation
        if presentation.inexact and self.plain_expr.has(sp.RootSum):  # Its polynomial is only a stand-in.
            digits = max(SPARE_DIGITS, presentation.notation.digits or 0)
            twin = self._solved_in(replace(presentation.notation, digits=digits, rounded_forms=True))
            return self.in_user_symbols(twin._value())
        return self.in_user_symbols(self.plain_expr)

    @cached_property
    def plain_expr(self) -> Any:
        """`expr` in symbols that carry no assumptions."""
        return self._value() if self._unrounded is self else self._unrounded.plain_expr

    @cached_property
    def conditions(self) -> list[sp.Basic]:
        """What the answer assumes about the parameters. `subs` gives the answer where they fail."""
        if not self.problem.parameters():
            return []
        return self._conditions_of([self.plain_expr, *self._shown_values()])

    def _conditions_of(self, values: list[Any]) -> list[sp.Basic]:
        variables = self.problem.variables()
        quantities = [*self._assumed_nonzero(), *(each for v in values for each in divisors(v, variables))]
        every = without_implied(list(self._other_conditions()), nonzero_conditions(quantities))
        symbols = self.problem.presentation.user_symbols
        return [
            c.func(*(side.xreplace(symbols) for side in c.args), evaluate=False) if symbols else c
            for c in every
        ]

    @cached_property
    def steps(self) -> Steps:
        """The derivation, built when first asked for."""
        _ = self.answer  # The answer has the first choice of letters.
        found = self._shown.working(lambda result: result._whole_derivation())
        notation = beside(found, self.notation)
        legend = self._step_legend(notation)
        is_defined = self._step_legend(self.notation) and self._poses_brackets
        steps = Steps(with_step_defined(found, legend) if legend and not is_defined else found)
        steps.notation = notation
        return steps

    def _step_legend(self, notation: Notation) -> Sentence | None:
        if notation.step == "step" and self.writer.notation.step == "u":
            return RENAMED
        return BRACKETS if notation.step == "cases" else None

    @cached_property
    def _poses_brackets(self) -> bool:
        posed = map(self.problem.presentation.posed, self.problem.statement())
        return has_step(tuple(posed))

    def subs(self, values: Mapping[Any, Any] | None = None, /, **named: Any) -> Self:
        """Solve the problem again with these values for its parameters."""
        if not isinstance(values, Mapping | None):
            raise InputError(f"subs takes a dictionary or keywords, as in subs(a=1), not {values!r}")
        return self._solved(self.problem.with_values({**(values or {}), **named}))

    def styled(
        self,
        *,
        decimals: bool | None = None,
        digits: int | None = None,
        phase: bool | None = None,
        ascii: bool | None = None,
        notation: str | None = None,
    ) -> Self:
        """The same result written another way.

        `decimals` chooses decimals or fractions, `digits` rounds what is shown, `phase` writes
        oscillations as A·cos(kθ + φ), and `ascii` keeps text to ASCII. `notation` is a course, "dsp",
        "control" or "maths", or single choices such as "unit=j".
        """
        if digits is not None and (not isinstance(digits, int) or not 1 <= digits <= 1000):
            raise InputError(f"digits must be a whole number from 1 to 1000, not {digits!r}")
        problem = self.problem if notation is None else self.problem.in_notation(notation)
        presentation = problem.presentation
        chosen: dict[str, Any] = {"decimals": decimals, "digits": digits, "ascii": ascii}
        written = replace(
            presentation.notation, **{name: each for name, each in chosen.items() if each is not None}
        )
        new = replace(presentation, notation=written, phase=presentation.phase if phase is None else phase)
        return self if new == self.problem.presentation else self._solved(problem.presented(new))

    def verify(self) -> bool:
        """Whether `expr` satisfies the problem, tested by a route other than the solver's."""
        if self._unrounded is not self:
            return self._unrounded.verify()
        presentation = self.problem.presentation
        if presentation.inexact and self.expr.has(sp.Float):  # It must be the rounding of an answer.
            afresh = cast(Any, type(self)).expr.func(self)
            return bool(self.expr == afresh) and self.is_answer(self.plain_expr)
        given = presentation.in_plain_symbols(self.expr)
        return self.is_answer(self.writer.names.in_printed_order(given, undo=True))

    def is_answer(self, formula: Any) -> bool:
        """Whether this formula, shaped as `plain_expr` is, satisfies the problem."""
        raise NotImplementedError

    def at(self, n: Any) -> Any:
        """The exact value at one index."""
        raise InputError("this result is not a sequence, so it has no value at an index")

    def limit(self) -> "Result":
        """The limit as the index grows. Raises, with the reason, if there is none."""
        raise InputError("a limit needs a sequence in closed form")

    def first_index(self, comparison: str, bound: Any) -> int | None:
        """The first index at which the sequence is <, <=, >, >=, == or != `bound`; None if it never is."""
        raise InputError("first_index needs a single sequence in closed form")

    def crossing(self, level: Any = 0) -> sp.Expr | None:
        """The real index at which the closed form first reaches `level`, or None if no term does."""
        raise InputError("crossing needs a single sequence of polynomials, powers and sinusoids")

    def latex(self) -> str:
        """The answer as LaTeX for maths mode, with the meaning of any letter that it introduces."""
        lines = []
        for block in (*self._shown.source.answer, *self._shown.source._definitions()):
            parts = block.parts if isinstance(block, Sentence) else [block]
            pieces = [
                Words(p) if isinstance(p, str) else p
                for p in parts
                if not isinstance(p, Table | Figure | Step)
            ]
            lines.append("".join(rendering.formula_latex(piece, self.notation) for piece in pieces))
        return r",\quad ".join(lines)

    def render(self, format: str = "text", *, steps: bool = True, detail: Detail = "full") -> str:
        """The worked solution as "text", "latex", "tex", "markdown", "html" or "json"."""
        return rendering.render(self.solution(steps), format, detail=detail)

    def save(self, path: Path, *, steps: bool = True, detail: Detail = "full") -> None:
        """Write the worked solution to a .txt, .tex, .pdf, .md, .html or .json file."""
        rendering.save(self.solution(steps), path, detail=detail)

    def plot(self, path: Path | None = None) -> Any:
        """Save the result's picture to `path`, or return it as a Matplotlib figure."""
        figure, notation = self.figure(), self.notation
        return (
            rendering.draw(figure, notation)
            if path is None
            else rendering.save_figure(figure, path, notation)
        )

    def shown_parts(self) -> list["Result"]:
        """The results whose formulas the answer shows, one to a line."""
        return [self]

    def figure(self) -> Figure:
        raise InputError("this kind of result has no plot")

    def solution(self, steps: bool) -> Solution:
        """Everything that a renderer needs."""
        presentation = self.problem.presentation
        meaning = self._step_legend(self.notation)
        legend = [meaning] if meaning and self._poses_brackets else []
        problem = self._shown.question(
            (*map(presentation.posed, self.problem.statement()), *presentation.remarks, *legend)
        )
        derivation, check = (
            (tuple(self.steps), self._shown.working(lambda result: result._check())) if steps else ((), ())
        )
        notation = self.steps.notation if steps else self.notation
        answer, notes = self._shown.closing
        if meaning is RENAMED and not legend and not has_step(derivation) and has_step(answer):
            notes = (*notes, RENAMED)
        if steps and answer and isinstance(answer[-1], Sentence):
            notes = tuple(map(_after_a_full_stop, notes))
        return Solution(problem, answer, notes, derivation, check, notation)

    @cached_property
    def notation(self) -> Notation:
        """That of the writer, but for a step that would have the name of one of the problem's signals."""
        notation = self.writer.notation
        return beside(self.problem.statement(), notation) if notation.step == "u" else notation

    @cached_property
    def formula(self) -> Math:
        """The right-hand side of the answer, as it is written."""
        return self._formula()

    @cached_property
    def answer(self) -> tuple[Block, ...]:
        return tuple(self._answer())

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        stated = self._stated_conditions()
        provided = [say("provided {}", listing(*chained(stated)))] if stated else []
        return (*self._definitions(), *provided, *filter(None, [self.problem.presentation.inexact]))

    def __str__(self) -> str:
        answer, notes = self._shown.in_full
        return "\n".join(rendering.block_line(block, self.notation) for block in (*answer, *notes))

    __repr__ = __str__

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickle or a copy keeps the problem, and solves it again."""
        return self.problem.solve, ()

    def _repr_markdown_(self) -> str:
        return rendering.answer_markdown(self.solution(steps=False))

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self.latex()}$"

    def _solved(self, problem: Problem) -> Self:
        return cast(Self, problem.solve())

    def _solved_in(self, notation: Notation) -> Self:
        return self._solved(self.problem.presented(replace(self.problem.presentation, notation=notation)))

    @cached_property
    def _unrounded(self) -> Self:
        """Itself, unless it is the twin that shows another result in decimals."""
        notation = self.problem.presentation.notation
        return self._solved_in(replace(notation, rounded_forms=False)) if notation.rounded_forms else self

    @cached_property
    def _shown(self) -> Shown[Self]:
        return Shown(self, self.problem.presentation.notation, self._twin_in)

    def _twin_in(self, notation: Notation) -> Self:
        twin = self._solved_in(notation)
        twin._unrounded = self._unrounded  # This saves solving the problem a third time.
        return twin

    def in_user_symbols(self, value: Any) -> Any:
        presentation = self.problem.presentation
        value = self.writer.names.in_printed_order(value)
        value = in_floats(value, presentation.notation.digits) if presentation.inexact else value
        return value.xreplace(presentation.user_symbols) if presentation.user_symbols else value

    def _definitions(self) -> Iterable[Block]:
        shown = tuple(part for block in self.answer for part in getattr(block, "parts", [block]))
        return definitions(shown, self.writer.names, self.writer.notation)

    def _formula(self) -> Math:
        raise NotImplementedError

    def _value(self) -> Any:
        return self.writer.value(self.formula)

    def _range(self) -> Math | None:
        """What follows the answer on its line: k ≥ 0, or a region of convergence."""
        return None

    def _answer(self) -> Iterable[Block]:
        line, valid = equals(self.label, self.formula), self._range()
        return [line if valid is None else listing(line, valid)]

    def _assumed_nonzero(self) -> Iterable[sp.Expr]:
        """What the solver divided by that the answer need not show."""
        return ()

    def _shown_values(self) -> Iterable[sp.Expr]:
        """The parts of a displayed form that differs from `expr`, and may divide where that does not."""
        return ()

    def _stated_conditions(self) -> list[sp.Basic]:
        return self.conditions

    def _other_conditions(self) -> Iterable[sp.Basic]:
        return ()

    def _derivation(self) -> Iterable[Step]:
        raise NotImplementedError

    def _whole_derivation(self) -> tuple[Step, ...]:
        return (*self.problem.earlier_steps(), *self._derivation())

    def _check(self) -> Iterable[Block]:
        """What follows the boxed answer of a derivation."""
        return ()
