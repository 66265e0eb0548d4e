"""A characteristic polynomial or equation, or difference equations that have one; and how they are read."""

import re
from dataclasses import dataclass
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.errors import InputError, UnsupportedError
from dtsym.models.system_model import Z
from dtsym.notation.nodes import Math, call, equals, listing
from dtsym.parsing import Equation, Reader, unpacked
from dtsym.parsing.clauses import clauses_of, tokens_of
from dtsym.result import Presentation, Problem
from dtsym.steps import Block, Sentence, say

# In order of preference. The last few are more often parameters, so they count only in a higher power.
_VARIABLES = sp.symbols("z lambda q Z")
_RARE_VARIABLES = sp.symbols("r x m")
_POLYNOMIAL_NAMES = ("A", "P", "p", "Q", "Delta", "chi")


@dataclass(frozen=True, kw_only=True)
class CharacteristicProblem(Problem):
    """The modes are the roots of det(`operators`). With no `unknowns`, that was given as `equations`."""

    operators: sp.ImmutableMatrix
    equations: tuple[Equation, ...]
    variable: sp.Symbol = Z
    unknowns: tuple[str, ...] = ()
    index: sp.Symbol | None = None
    shift_letters: tuple[sp.Symbol, ...] = ()
    name: str | None = None
    is_equation: bool = True
    readings: tuple[Sentence, ...] = ()

    def variables(self) -> set[sp.Symbol]:
        return {self.variable, *self.shift_letters, *filter(None, [self.index])}

    def lines(self) -> list[Math]:
        label = [call(self.name, self.variable)] if self.name else []
        sides = (label + list(map(self.presentation.as_typed, each)) for each in self.equations)
        return [
            equals(*each) if self.is_equation else equals(*each[:-1]) if label else each[0] for each in sides
        ]

    def statement(self) -> tuple[Block, ...]:
        return say("Find the characteristic polynomial of"), *self.lines()


def read_polynomial(given: Any) -> CharacteristicProblem | None:
    """None for what is a transfer function, or is called one."""
    reader = Reader()
    first, *others = clauses_of(tokens_of(given, "system")) if isinstance(given, str) else [None]
    if others or (first is not None and any(map(_is_ratio_of_signals, first.sides))):
        return None
    name, sides = None, given.split("=") if first is not None and first.signs else [given]
    if first is not None and len(sides) > 1 and _is_name(first.sides[0]):
        name, sides = first.sides[0][0].text, sides[1:]
    if len(sides) > 2 or (len(sides) == 1 and name in ("H", "G", "Y")):
        return None
    values = [reader.matrix(side, "system") for side in sides]
    is_equation, readings = len(values) == 2, []
    if any(len(value) > 1 for value in values):
        if is_equation or min(values[0].shape) > 1 or values[0].has(Z):
            return None
        left = sp.Add(*(c * Z**n for n, c in enumerate(reversed(values[0].flat()))))
        values = [sp.ImmutableMatrix([left])]
        how = "the list is read as the coefficients of the characteristic polynomial"
        readings.append(say(f"Note: {how} {{}}.", left))
    equation = Equation(values[0][0], values[1][0] if is_equation else sp.S.Zero)
    difference = equation.left - equation.right
    if (variable := _variable_of(difference)) is None or difference.has(AppliedUndef):
        if is_equation and variable is None:
            raise InputError("a characteristic equation must be in z, as z^2 - z + K = 0 is")
        return None
    is_named_in_delays = name in _POLYNOMIAL_NAMES and _is_polynomial_in_delays(difference, variable)
    if not (is_equation or difference.is_polynomial(variable) or is_named_in_delays):
        return None
    if not is_equation and not readings:
        readings.append(say("Note: the polynomial is read as the characteristic polynomial of the system."))
    return CharacteristicProblem(
        operators=sp.ImmutableMatrix([difference]),
        equations=(equation,),
        variable=variable,
        name=name,
        is_equation=is_equation,
        readings=tuple(readings),
        presentation=Presentation.of(reader),
    )


def _is_ratio_of_signals(side: list[Any]) -> bool:
    return bool(re.fullmatch(r"[A-Z]\w*\([zq]\)/[A-Z]\w*\([zq]\)", "".join(token.text for token in side)))


def _is_name(side: list[Any]) -> bool:
    """Such as p(z) or den, where z^2 or K z would start an equation."""
    texts = [token.text for token in side]
    is_call = len(side) == 4 and texts[1] in "([" and side[2].type == "NAME"
    letters = {variable.name for variable in _VARIABLES}
    is_bare = len(side) == 1 and texts[0] != "K"
    return side[0].type == "NAME" and texts[0] not in letters and (is_call or is_bare)


def _variable_of(expression: sp.Expr) -> sp.Symbol | None:
    raised = {power.base for power in expression.atoms(sp.Pow) if power.exp.is_Integer and power.exp > 1}
    letters = [*filter(expression.has, _VARIABLES), *(each for each in _RARE_VARIABLES if each in raised)]
    return next(iter(letters), None)


def _is_polynomial_in_delays(expression: sp.Expr, variable: sp.Symbol) -> bool:
    return bool(expression.xreplace({variable: 1 / variable}).is_polynomial(variable))


def read_free_equations(given: str) -> CharacteristicProblem | None:
    """None for one equation that has a transfer function: one with an input, or with a region."""
    from dtsym.topics.equations.linear_forms import linear_form
    from dtsym.topics.equations.problem import index_in, terms_in
    from dtsym.topics.equations.shift_operators import operators_in

    if unpacked("TransferFunction", system=given, roc=None)[1] not in (None, "causal"):
        return None
    reader = Reader()
    written = reader.equations(given, "system")
    index = index_in(written)
    typed = [each for each in written if any(term.has(index) for term in terms_in(each))]
    shifts = operators_in(typed, index, reader.sequence_names)
    equations = [Equation(*map(shifts.applied, each)) for each in typed]
    names = [
        name for name in reader.sequence_names if any(t.name == name for e in equations for t in terms_in(e))
    ]
    if len(written) == 1 and len(names) > 1 and linear_form(*equations[0], names).right == 0:
        return None
    if len(names) < len(equations):
        raise InputError(f"there are {len(equations)} equations for {len(names)} unknown sequences")
    on_left = {term.name for each in equations for term in each.left.atoms(AppliedUndef)}
    ranked = sorted(names, key=lambda name: (name == "u", name not in on_left, name != "y"))
    unknowns = [name for name in names if name in ranked[: len(equations)]]
    forms = [linear_form(*each, unknowns) for each in equations]
    for coefficient in (c for form in forms for c in form.coefficients.values()):
        if coefficient.has(index) or coefficient.has(AppliedUndef):
            raise UnsupportedError(
                f"the coefficient {coefficient} varies with {index}; give a periodic system as its matrix A"
            )
    is_taken = any(side.has(Z) for each in equations for side in each) or "z" in names
    variable, rows = _VARIABLES[1] if is_taken else Z, []
    for form in forms:
        operators = [form.operator(name, index) for name in unknowns]
        lowest = min((shift for each in operators for shift in each), default=0)
        rows.append([sp.Add(*(c * variable ** (n - lowest) for n, c in each.items())) for each in operators])
    readings = []
    if any(form.right != 0 for form in forms) or len(typed) < len(written):
        sentence = "Note: only the terms in {} decide this; inputs and initial values do not."
        readings.append(say(sentence, listing(*map(sp.Symbol, unknowns))))
    return CharacteristicProblem(
        operators=sp.ImmutableMatrix(rows),
        equations=tuple(typed),
        variable=variable,
        unknowns=tuple(unknowns),
        index=index,
        shift_letters=tuple(shifts.meanings),
        readings=tuple(readings),
        presentation=Presentation.of(reader, *shifts.remarks(unknowns[0])),
    )
