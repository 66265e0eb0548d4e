"""The verdict on a system's stability, and the reason for it."""

from collections.abc import Iterable
from functools import cached_property
from itertools import islice
from typing import Any, cast

import sympy as sp

import dtsym.render as rendering
from dtsym.errors import DtsymError, UnsupportedError
from dtsym.models.state_equations import relettered
from dtsym.models.state_model import StateModel
from dtsym.models.system_model import SystemResult
from dtsym.models.transfer_model import TransferModel
from dtsym.notation.nodes import listing
from dtsym.parsing.arguments import index_of
from dtsym.result import Problem
from dtsym.result.conditions import nonzero_conditions
from dtsym.steps import Block, Figure, Sentence, Step, say
from dtsym.topics.stability.location import locate
from dtsym.topics.stability.problem import StabilityProblem
from dtsym.topics.stability.region import Bound
from dtsym.topics.stability.roots.pole_zero_maps import system_map
from dtsym.topics.stability.sensitivity import is_from_floats, rounding_notes
from dtsym.topics.stability.sided.working import left_sided
from dtsym.topics.stability.trials import at_values, outermost_place, trial_values
from dtsym.topics.stability.verdict_words import conclusion, noun, reason
from dtsym.topics.stability.working import StabilityVerdict, StabilityWorking, modes_of

_ROUNDED_ZERO = 1e-11
_MOST_TRIALS = 8


class Stability(SystemResult):
    """`verdict` is "asymptotically stable", "marginally stable", "unstable" or "conditional".

    A conditional verdict has `inequalities`, and with one parameter a `region`. `expr` is the
    condition for asymptotic stability. `bibo` is None if it depends on the parameters, or if the
    system has no input.
    """

    def __init__(self, problem: Problem, system: StateModel | TransferModel) -> None:
        modes = modes_of(system)
        index = system.letters.index if isinstance(system, TransferModel) else None
        writer = problem.writer(
            modes.field, sp.Symbol(index) if index else index_of((), problem.parameters())
        )
        super().__init__(problem, writer, sp.Symbol("p"))
        self.system = system
        self.working = StabilityWorking(
            system, [locate(writer, roots) for roots in writer.ordered(modes.factors)], self._verdict_at
        )
        self.allowed, self.on_circle = self.working.allowed, self.working.on_circle

    @property
    def verdict(self) -> StabilityVerdict:
        return self.working.verdict

    def _verdict_at(self, parameter: sp.Symbol, value: sp.Expr) -> StabilityVerdict | None:
        try:
            special: Stability = self.problem.with_values({parameter: value}).solve()
            return special.verdict
        except DtsymError:  # The system need not exist there.
            return None

    @cached_property
    def reason(self) -> str:
        """The cause, with a range in decimals too where its limits are untidy."""
        rounded = [note for note in self._shown.closing[1] if _opens_with(note, "In decimals,")]
        blocks = *reason(self.working, self.writer), *rounded
        return " ".join(rendering.block_line(block, self.notation) for block in blocks)

    @property
    def bibo(self) -> bool | None:
        """Whether every bounded input gives a bounded output from rest."""
        return self.working.bibo

    @property
    def inequalities(self) -> list[Any]:
        """Where they all hold the system is stable: asymptotically, unless a mode stays on the circle."""
        positives = self.allowed.positives if self.verdict == "conditional" else []
        return [self.in_user_symbols(sp.Gt(each, 0, evaluate=False)) for each in positives]

    @property
    def region(self) -> Any:
        """The set of values of the one parameter for which the system is asymptotically stable."""
        if not self.working.has_stable_region:
            return sp.S.Reals if self.verdict == "asymptotically stable" else sp.S.EmptySet
        if not getattr(self.allowed.variable, "is_Symbol", False):
            raise UnsupportedError(
                "region needs one parameter, which enters through polynomials or through one exponential; "
                "see inequalities, or give the other parameters values with subs"
            )
        ends = [
            (self._limit(low, -sp.oo), self._limit(high, sp.oo))
            for low, high in self.allowed.intervals(self.writer.names)
        ]
        if any(end.free_symbols for pair in ends for end in pair):
            raise UnsupportedError("SymPy has no way to write a limit of this region; see inequalities")
        return sp.Union(*(sp.Interval.open(*pair) for pair in ends), evaluate=len(ends) < 2)

    def _limit(self, bound: Bound | None, infinity: sp.Expr) -> sp.Expr:
        return infinity if bound is None else self.in_user_symbols(self.writer.value(bound.exact))

    def _value(self) -> Any:
        if not self.working.has_stable_region:
            return sp.true if self.verdict == "asymptotically stable" else sp.false
        return sp.And(*(sp.Gt(each, 0, evaluate=False) for each in self.allowed.positives))

    def _assumed_nonzero(self) -> Iterable[sp.Expr]:
        return [*self.system.assumptions(), *self.working.assumed_nonzero(), *self.working.assumed_for_bibo()]

    def _other_conditions(self) -> Iterable[sp.Basic]:
        return [sp.Ge(each, 0, evaluate=False) for each in self.working.assumed_nonnegative()]

    def _answer(self) -> Iterable[Block]:
        return conclusion(self.working, self.writer)

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        provided = []
        if self.conditions:
            is_for_bibo = self.conditions == nonzero_conditions(self.working.assumed_for_bibo())
            is_needed = not is_for_bibo or nonzero_conditions(
                [*self.system.assumptions(), *self.working.assumed_nonzero()]
            )
            opening = "This holds provided {}." if is_needed else "Note: the BIBO verdict assumes {}."
            provided.append(say(opening, listing(*self.conditions)))
        if isinstance(self.system, TransferModel) and not self.system.matrix.is_proper:
            provided.append(
                say("Note: the system is not causal. Only its finite poles decide its stability.")
            )
        inexact = filter(None, [self.problem.presentation.inexact])
        return *self._definitions(), *provided, *self._rounding_notes(), *self.system.readings(), *inexact

    def _rounding_notes(self) -> Iterable[Block]:
        working = self.working
        yield from rounding_notes(self.problem, self.system.problem, working.modes, noun(working))
        if working.has_stable_region and working.allowed.cells is not None and is_from_floats(self.problem):
            limits = (end for pair in working.allowed.cells.stretches() for end in pair if end)
            if any(0 < abs(end.value) < _ROUNDED_ZERO for end in limits):
                yield say("Note: a limit so close to 0 rests on the rounding of the decimals given.")

    def figure(self) -> Figure:
        return system_map(self.system)

    def is_answer(self, formula: Any) -> bool:
        """It must agree with the Jury table of the whole polynomial. Parameters take sample values."""
        symbols = sorted(self.problem.parameters(), key=str)
        for values in islice(trial_values(symbols, self.allowed), _MOST_TRIALS):
            nudged = {
                s: value + sp.Rational(1 + at, 10**6 + 3) for at, (s, value) in enumerate(values.items())
            }
            if found := at_values(self.working.modes, nudged):
                place = outermost_place(*found)
                if bool(formula.subs(nudged)) != (place == "inside"):
                    return False
                if not symbols and place != (
                    "outside" if self.working.outside else "on" if self.on_circle else "inside"
                ):
                    return False
        return True

    def _derivation(self) -> Iterable[Step]:
        from dtsym.topics.stability.steps import stability_steps

        steps = stability_steps(self.problem, self.working, self.writer)
        return tuple(relettered(tuple(steps), getattr(self.system, "lettering", ())))

    def _check(self) -> Iterable[Block]:
        from dtsym.topics.stability.root_checks import sum_and_product_check, trial_check

        working, field = self.working, self.writer.field
        coefficients = sp.Tuple(*map(field.expr, working.modes.polynomial.coefficients))
        if symbols := sorted(coefficients.free_symbols, key=str):
            return trial_check(working, self.writer, symbols)
        return (
            sum_and_product_check(self.writer, working.modes, working.source.variable)
            if working.locations
            else ()
        )


def _opens_with(block: Block, words: str) -> bool:
    return isinstance(block, Sentence) and str(block.parts[0]).startswith(words)


@StabilityProblem.solved_by
def decide_stability(problem: StabilityProblem) -> Stability:
    if (sidedness := left_sided(problem.system)) is not None:
        from dtsym.topics.stability.sided.result import SidedStability

        return cast(Stability, SidedStability(problem, sidedness))  # It has the members that apply.
    return Stability(problem, problem.system)
