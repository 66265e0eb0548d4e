"""Sorts what was typed into equations, initial values and inputs, and decides what is unknown."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import partial

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.algebra.assembly import step
from dtsym.errors import InputError
from dtsym.notation.nodes import equals
from dtsym.parsing import Equation, EquationsLike, Reader
from dtsym.parsing.vocabulary import GREEK
from dtsym.render import formula_text
from dtsym.result import Presentation
from dtsym.result.formula import all_zero
from dtsym.topics.equations.input_spellings import as_formulas
from dtsym.topics.equations.past import PastClauses, with_past_values
from dtsym.topics.equations.problem import EquationProblem, Method, index_in, terms_in
from dtsym.topics.equations.shift_operators import operators_in


def read_problem(
    equation: EquationsLike, initial: EquationsLike | None, inputs: EquationsLike | None, method: Method
) -> EquationProblem:
    reader, clauses = Reader(), PastClauses()
    equation, initial, inputs = map(clauses.without, (equation, initial, inputs))
    written = reader.equations("" if equation is None else equation, "equation")
    written = list(map(_with_running_terms, written))
    stated_start = reader.stated_start
    _refuse_lost_subscripts(equation, written)
    index = index_in(written)
    typed = [each for each in written if any(term.has(index) for term in terms_in(each))]
    conditions = [each for each in written if each not in typed]
    names = [
        name for name in reader.sequence_names if any(t.name == name for e in typed for t in terms_in(e))
    ]
    listed = initial if _is_list_of_values(initial) else None
    if initial is not None and listed is None and initial != "":
        conditions += reader.equations(initial, "initial", indices=[index])
        _require_no_word(initial, conditions, typed)
    definitions, values = ({}, []) if inputs is None else _definitions(reader, inputs, index, names, typed)
    candidates = [name for name in names if name not in definitions]
    asked = [name for name in candidates if name in reader.stated_unknowns]
    unknowns = _unknowns(asked if len(asked) >= len(typed) else candidates, typed, conditions)
    if listed is not None:
        conditions += _first_values(reader, listed, unknowns)
    pasts = clauses.read(reader)

    operators = operators_in(typed, index, unknowns)
    conditions = [Equation(*map(operators.applied_to_values, each)) for each in conditions]
    sides = {
        side: reader.with_unit_steps(operators.applied(side), [*unknowns, *definitions], is_signal=False)
        for each in typed
        for side in each
    }
    signals = {each: reader.with_unit_steps(each, unknowns, is_signal=True) for each in definitions.values()}
    if strays := [t for each in signals.values() for t in each.atoms(AppliedUndef) if t.has(index)]:
        raise InputError(f"an input must be a formula in {index}, but one holds {strays[0].name}")
    presentation = Presentation.of(reader, *operators.remarks(unknowns[0]))
    retyped = {
        new: presentation.typed[old] for old, new in (sides | signals).items() if old in presentation.typed
    }
    problem = EquationProblem(
        equations=tuple(Equation(sides[left], sides[right]) for left, right in typed),
        index=index,
        unknowns=tuple(unknowns),
        inputs=tuple((name, signals[formula]) for name, formula in definitions.items()),
        pasts=pasts,
        stated_start=stated_start,
        method=method,
        presentation=replace(presentation, typed={**presentation.typed, **retyped}),
    )
    for past in pasts:
        name = past.term.name
        if name not in names or (name not in (*unknowns, *definitions) and (past.value, past.end) != (0, 0)):
            raise InputError(f"{name} has a past, but is neither an unknown nor a defined input")
    return with_past_values(_with_values(_with_its_shifts(problem), conditions + values), clauses.is_at_rest)


def _with_running_terms(equation: Equation) -> Equation:
    """Beside a sum of the a_k up to n, the name a_n is a term too."""
    terms = {
        sp.Symbol(f"{term.name}_{n}"): term.func(n)
        for side in equation
        for total in side.atoms(sp.Sum)
        for term in total.function.atoms(AppliedUndef)
        for n in total.limits[0][2].free_symbols
    }
    return Equation(*(side.xreplace(terms) for side in equation))


def _refuse_lost_subscripts(text: object, equations: list[Equation]) -> None:
    """Copied from a PDF, a_{n-1} arrives as an-1."""
    if not isinstance(text, str) or any(map(terms_in, equations)):
        return
    if found := re.search(r"([A-Za-z])([nkt])([-+−])([1-9])", text):
        ahead = rf"|\+[1-{found[4]}]" if found[3] == "+" else ""  # The 3 of an+1 = 2an+3 is no shift.
        term = rf"{found[1]}({found[2]}(?:(?:[-−][0-9]{ahead})(?![A-Za-z0-9.]))?|[0-9]+)"
        retyped = re.sub(term, rf"{found[1]}_{{\1}}", text)
        raise InputError(f"the equation seems to have lost its subscripts; if so, write {retyped}")


def _with_its_shifts(problem: EquationProblem) -> EquationProblem:
    """An equation shows whether its course writes delays or advances."""
    terms = (term for each in problem.equations for term in terms_in(each) if term.has(problem.index))
    shifts = [(term.args[0].as_coeff_Add()[0], term.name in problem.unknowns) for term in terms]
    leading = [s for s, is_unknown in shifts if is_unknown and s] or [s for s, _ in shifts if s]
    if not leading:
        return problem
    choices = {"equations": "delays", "powers": "z^-1"} if max(leading) < 0 else {"equations": "advances"}
    return problem.presented(
        replace(problem.presentation, notation=problem.presentation.notation.showing(choices))
    )


def _is_list_of_values(initial: object) -> bool:
    """[0, 1] stands for y(0) = 0, y(1) = 1."""
    items = (
        initial.tolist() if hasattr(initial, "tolist") and not isinstance(initial, sp.MatrixBase) else initial
    )
    items = items if isinstance(items, list | tuple | sp.MatrixBase) else [items]
    return initial is not None and all(_is_value(item) for item in items) and len(items) > 0


def _is_value(item: object) -> bool:
    if isinstance(item, str):
        marks = "=_,;:>" if any(map(str.isalpha, item)) else "="  # "[0, 1]" is a list too
        return bool(item.strip()) and not any(mark in item for mark in marks) and not _looks_like_term(item)
    return hasattr(item, "real") or (isinstance(item, sp.Expr) and not item.has(AppliedUndef))


def _looks_like_term(text: str) -> bool:
    return text.strip()[0].isalpha() and text.strip()[-1] in ")]" and not text.strip().startswith("sqrt")


def _is_word(text: str) -> bool:
    words = text.split() if re.fullmatch(r"[A-Za-z\s]+", text) else []
    return any(len(word) > 2 and word not in GREEK for word in words)


def _require_no_word(initial: object, conditions: list[Equation], equations: list[Equation]) -> None:
    """In y(0) = zero, the word would become a parameter that the problem has nowhere else."""
    for _, value in conditions if isinstance(initial, str) else ():
        if value.is_Symbol and _is_word(value.name) and not sp.Tuple(*equations).has(value):
            raise InputError(f"the initial value {value} is a word; give a number, or a letter such as c")


def _first_values(reader: Reader, listed: object, unknowns: list[str]) -> list[Equation]:
    if len(unknowns) != 1:
        raise InputError("with several unknowns, name each initial value, as in x(0) = 1, y(0) = 2")
    for item in listed if isinstance(listed, list | tuple) else [listed]:
        if isinstance(item, str) and _is_word(item.strip(" []")):
            raise InputError(
                f"initial must be values such as {unknowns[0]}(0) = 1, a list of them from index 0, or the "
                f"word rest; not {item!r}"
            )
    values = reader.matrix(listed, "initial")
    return [Equation(sp.Function(unknowns[0])(sp.Integer(n)), value) for n, value in enumerate(values)]


def _definitions(
    reader: Reader, inputs: EquationsLike, index: sp.Symbol, names: list[str], equations: list[Equation]
) -> tuple[dict[str, sp.Expr], list[Equation]]:
    """The formula of each input, and any single values that were given with them."""
    definitions = {}
    inputs = as_formulas(inputs, index) if isinstance(inputs, str) else inputs
    is_bare = not isinstance(inputs, dict | list | tuple | sp.Eq) and "=" not in str(inputs)
    if is_bare:
        on_left = {term.name for each in equations for term in each.left.atoms(AppliedUndef)}
        others = [name for name in names if name not in on_left] or [
            name for name in names[1:] if name == "u"
        ]
        if len(others) != 1:
            raise InputError(f"name the input, as in u({index}) = {inputs}")
        given = [Equation(sp.Symbol(others[0]), reader.expression(inputs, "inputs", indices=[index]))]
    else:
        given = reader.equations(inputs, "inputs", indices=[index])
    values = [each for each in given if isinstance(each.left, AppliedUndef) and each.left.args[0].is_Integer]
    for left, right in (each for each in given if each not in values or given == values):
        letter = left.args[0] if isinstance(left, AppliedUndef) else index
        if not isinstance(left, AppliedUndef | sp.Symbol) or not letter.is_Symbol:
            raise InputError(
                f"an input must be defined as in u({index}) = {index}, not with "
                f"{formula_text(left, reader.notation)} on the left"
            )
        if left.name not in names:
            raise InputError(f"the equation has no input {left.name}; its sequences are {', '.join(names)}")
        if left.name in definitions:
            raise InputError(f"the input {left.name} is defined twice")
        strays = {sp.Symbol("k"), sp.Symbol("n")} & right.free_symbols - sp.Tuple(*equations).free_symbols
        if strays and not right.has(letter):
            raise InputError(
                f"the input {left.name} holds {strays.pop()}, but its index is {letter}; "
                f"write {letter} for the index, or another letter for a constant"
            )
        definitions[left.name] = right.xreplace({letter: index})
    return definitions, values


def _unknowns(candidates: list[str], equations: list[Equation], conditions: list[Equation]) -> list[str]:
    """One unknown for each equation. Any other sequence is an input."""
    if len(candidates) < len(equations):
        raise InputError(f"there are {len(equations)} equations for {len(candidates)} unknown sequences")
    started = {term.name for each in conditions for term in each.left.atoms(AppliedUndef)}
    on_left = {term.name for each in equations for term in each.left.atoms(AppliedUndef)}
    ranked = sorted(
        candidates, key=lambda name: (name not in started, name == "u", name not in on_left, name != "y")
    )
    return [name for name in candidates if name in ranked[: len(equations)]]


def _with_values(problem: EquationProblem, given: list[Equation]) -> EquationProblem:
    """With the given values of the unknowns, and those of the inputs before index 0."""
    k, conditions = problem.index, []
    past_inputs: dict[sp.Expr, sp.Expr] = {}
    for condition in given:
        left, right = condition
        text, terms = partial(problem.shown, equals(left, right)), terms_in(condition)
        if left.has(k) or right.has(k):
            raise InputError(f"an initial value must not depend on {k}, as {text()} does")
        for term in terms:
            if term.args[0].is_number and not term.args[0].is_Integer:
                raise InputError(f"the index in {problem.shown(term)} must be a whole number")
        if any(term.name in problem.unknowns for term in terms):
            conditions.append(condition)
        elif left in terms and left.name == "u" not in dict(problem.inputs) and right == step(left.args[0]):
            continue  # It is the unit step, and has that value.
        elif not (left in terms and left.name in dict(problem.inputs) and left.args[0].is_Integer):
            raise InputError(
                f"{text()} gives no value of {' or '.join(problem.unknowns)}, or of a defined input"
            )
        else:
            is_past = left.args[0] < 0
            known = past_inputs.setdefault(left, right) if is_past else problem.with_inputs(left)
            if not all_zero([known - right]):
                raise InputError(f"{text()} conflicts with {problem.shown(equals(left, known))}")
    return replace(
        problem, conditions=tuple(conditions), past_inputs=tuple(map(Equation._make, past_inputs.items()))
    )
