"""Each equation as a rule for its latest term, and the values that the rules give."""

from dataclasses import dataclass

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.algebra.tower import parameters
from dtsym.errors import InputError, UnsupportedError
from dtsym.limits import require_within
from dtsym.notation.nodes import Sample, equals
from dtsym.parsing import Equation
from dtsym.symbolic.measures import Growth, measure
from dtsym.symbolic.simplification import reduced, shortened
from dtsym.symbolic.substitution import is_undefined, substituted, term_at
from dtsym.topics.equations.linear_forms import NonlinearError, linear_form, shift_of
from dtsym.topics.equations.problem import EquationProblem
from dtsym.topics.equations.switching import unswitched_terms

_NEWEST = sp.Function("newest term")
_LONGEST_SHOWN = 30  # digits, or parts of a formula


class MissingValueError(InputError):
    """A term is needed that is neither given nor follows from the equations."""


@dataclass(frozen=True)
class Rule:
    """`term` = `formula`, where the term is that of its sequence at the index plus `shift`."""

    term: AppliedUndef
    shift: int
    formula: sp.Expr
    equation: Equation  # as it was written


def rules_of(problem: EquationProblem) -> dict[str, Rule]:
    """One for each unknown. An equation with a lone term on its left chooses first."""
    rules: dict[str, Rule] = {}
    for equation in sorted(problem.equations, key=lambda each: not isinstance(each.left, AppliedUndef)):
        terms = [
            term
            for term in sp.Tuple(*equation).atoms(AppliedUndef)
            if term.name in problem.unknowns and term.name not in rules and term.has(problem.index)
        ]
        if not terms:
            raise UnsupportedError(
                f"{problem.shown(equals(*equation))} gives no term that the other equations do not"
            )
        own = [term for term in terms if term.name == getattr(equation.left, "name", None)]
        latest = max(own or terms, key=lambda t: (shift_of(t, problem.index), equation.left.has(t), t.name))
        rules[latest.name] = Rule(
            latest, shift_of(latest, problem.index), _solved_for(latest, equation), equation
        )
    return {name: rules[name] for name in problem.unknowns}


def _solved_for(term: AppliedUndef, equation: Equation) -> sp.Expr:
    if equation.left == term and not equation.right.has(term):
        return equation.right
    marker = _NEWEST(*term.args)
    try:
        form = linear_form(
            (equation.left - equation.right).xreplace({term: marker}), sp.S.Zero, [marker.name]
        )
    except NonlinearError:
        form = None
    if form is None or marker not in form.coefficients:
        raise UnsupportedError(f"the equation does not give {term} explicitly; write it as {term} = …")
    return form.right / form.coefficients[marker]


class Stepper:
    """Finds each value once, when it is first needed."""

    def __init__(self, problem: EquationProblem) -> None:
        self.problem, self.rules = problem, rules_of(problem)
        self.given = _given_values(problem)
        self.values = dict(self.given)
        self.start = min((time for _, time in self.given), default=problem.stated_start or 0)
        self._pending: set[tuple[str, int]] = set()
        known = {*self.rules, *dict(problem.inputs)}
        self._needs = {
            name: [
                (term, shift_of(term, problem.index) if term.has(problem.index) else None)
                for term in sorted(rule.formula.atoms(AppliedUndef), key=str)
                if term.name in known
            ]
            for name, rule in self.rules.items()
        }
        shifts = [
            shift_of(term, problem.index)
            for rule in self.rules.values()
            for term in (rule.term, *rule.formula.atoms(AppliedUndef))
            if term.name in self.rules and term.has(problem.index)
        ]
        self._memory = max(shifts) - min(shifts) + 1
        require_within("order", self._memory - 1, "the order of the equation")
        self.first = self._first_complete_index()
        if problem.rest_end is not None:
            self.first = max(self.first, min(0, problem.rest_end))

    def _first_complete_index(self) -> int:
        """An output such as x(k) - x(k-1) may start later than the state does."""
        refusals = []
        for time in range(self.start, self.start + self._memory + 1):
            try:
                self.row(time)
            except MissingValueError as refusal:
                refusals.append(refusal)
            else:
                return time
        raise refusals[0]

    def _term(self, name: str, time: int) -> str:
        return self.problem.shown(Sample(name, time))

    def _missing(self, name: str, time: int) -> MissingValueError:
        return MissingValueError(f"the initial values do not give {self._term(name, time)}; add it to them")

    def row(self, time: int) -> list[sp.Expr]:
        return [self.value(name, time) for name in self.rules]

    def value(self, name: str, time: int) -> sp.Expr:
        if (name, time) not in self.values:
            self.values[name, time] = self.by_rule(name, time)
        return self.values[name, time]

    def arguments(self, name: str, time: int) -> dict[sp.Expr, sp.Expr]:
        """The value of the index and of each known term in the rule that gives this term."""
        rule, k, inputs = self.rules[name], self.problem.index, dict(self.problem.inputs)
        n, stated = time - rule.shift, self.problem.stated_start
        if time < self.start or n < (min(self.start, 0) if stated is None else stated):
            raise self._missing(name, time)
        values = {k: sp.Integer(n)}
        for term, shift in self._needs[name]:
            at = term.args[0] if shift is None else n + shift
            if not isinstance(at, int | sp.Integer):
                raise UnsupportedError(f"the index in {term} must be {k} plus or minus a whole number")
            if term.name in inputs:
                values[term] = term_at(self.problem.signal(term.name), {k: sp.Integer(at)})
            elif at < self.start:
                raise self._missing(name, time)
            else:
                values[term] = self.value(term.name, int(at))
        return values

    def formula(self, name: str, time: int) -> sp.Expr:
        """The rule for this term. From rest, a forcing with no switch of its own starts at index 0."""
        rule, k = self.rules[name], self.problem.index
        if self.problem.rest_end is None or time >= rule.shift:
            return rule.formula
        samples = [term for term in rule.formula.atoms(AppliedUndef) if term.has(k)]
        return rule.formula - unswitched_terms(
            sp.expand_mul(rule.formula.xreplace(dict.fromkeys(samples, sp.S.Zero))), k
        )

    def by_rule(self, name: str, time: int) -> sp.Expr:
        if (name, time) in self._pending or len(self._pending) > 100:
            raise UnsupportedError(
                f"the equations give {self._term(name, time)} only in terms of itself or later terms, so "
                "they are not explicit"
            )
        self._pending.add((name, time))
        try:
            arguments = self.arguments(name, time)
        finally:
            self._pending.remove((name, time))
        try:
            value = substituted(self.formula(name, time), arguments)
        except (TypeError, ValueError, ZeroDivisionError) as error:  # SymPy cannot order or divide these.
            if isinstance(error, InputError):
                raise
            value = sp.nan
        if is_undefined(value):
            raise InputError(f"{self._term(name, time)} is undefined, as after a division by zero")
        return shortened(value)

    def run(self, first: int, last: int, keep: bool) -> None:
        """Step on to `last`. Without `keep`, the new values are dropped once they have been used."""
        growth = Growth(last - first + 1, self.problem.index, sp.Integer(last))
        for time in range(first, last + 1):
            growth.note(self.row(time))
            for name in self.rules:
                if (name, time) in self.given:
                    self._require_agreement(name, time)
                old = (name, time - self._memory * len(self.rules))
                if not keep and old[1] >= first and old not in self.given:
                    self.values.pop(old, None)

    def _require_agreement(self, name: str, time: int) -> None:
        try:
            follows = self.by_rule(name, time)
        except MissingValueError:
            return
        if reduced(follows - self.given[name, time]) != 0:
            raise InputError(
                f"{self._term(name, time)} is given as {self.problem.shown(self.given[name, time])}, "
                f"but the equation makes it {self.problem.shown(follows)}"
            )


def _given_values(problem: EquationProblem) -> dict[tuple[str, int], sp.Expr]:
    given: dict[tuple[str, int], sp.Expr] = {}
    for left, right in reversed(problem.conditions):  # In x(0) = y(0) = 1 the value comes last.
        if not isinstance(left, AppliedUndef) or not left.args[0].is_Integer:
            raise InputError(
                f"an initial value must give one term at a whole index, as in x(0) = 1, not "
                f"{problem.shown(equals(left, right))}"
            )
        value = right.xreplace({sp.Function(name)(sp.Integer(time)): v for (name, time), v in given.items()})
        if reduced(given.setdefault((left.name, int(left.args[0])), value) - value) != 0:
            raise InputError(f"{left} is given two different values")
    if not given and problem.rest_end is None:
        raise InputError(f"stepping needs initial values, as in {problem.unknowns[0]}(0) = 1")
    return given


def is_long(value: sp.Expr) -> bool:
    """Whether it is a number that is shown rounded."""
    size = measure(value)
    return size.digits + size.parts > _LONGEST_SHOWN and not parameters(value)
