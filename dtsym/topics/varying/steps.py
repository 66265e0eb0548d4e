"""The steps of a time-varying solution, from the working that the solver recorded."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TypeGuard

import sympy as sp

from dtsym.models.state_matrices import entry_names
from dtsym.notation.matrices import scalar_or_matrix
from dtsym.notation.names import Names
from dtsym.notation.nodes import (
    BigOperator,
    Call,
    Group,
    Math,
    Power,
    Sample,
    call,
    equals,
    listing,
    plus,
    relation,
    times,
)
from dtsym.notation.writer import Writer
from dtsym.steps import Block, Step, routine, say, step
from dtsym.topics.varying.block_steps import StateLetters, block_step, unforced_step
from dtsym.topics.varying.solver.recurrence_model import Model, matrix_at
from dtsym.topics.varying.solver.solved_recurrence import (
    Constant,
    Lifted,
    NewBasis,
    Recurrence,
    Rotation,
    Scalar,
    Solved,
    Working,
)
from dtsym.topics.varying.solver.switches import period_of
from dtsym.topics.varying.varying_notation import affine, ordered_product, written_formula, written_test
from dtsym.topics.varying.working import Remainder, VaryingSolution


def state_steps(
    solution: VaryingSolution, writer: Writer, label: Math, entries: tuple[str, ...]
) -> Iterator[Step]:
    """The state is called `label`, and its entries have the names `entries`."""
    model, names = solution.model, writer.names
    if model.A.rows > 1:
        yield replace(_formula_step(model, names), detail=solution.is_found)
    if not solution.is_found:
        yield _no_closed_form_step(model)
        return
    is_transition = isinstance(label, Call)
    name = "Phi" if is_transition else entries[0] if model.A.rows == 1 else "x"
    origin = model.start if is_transition else None
    entries = entry_names(name, model.A.rows) if is_transition else entries
    letters = StateLetters(names, name, entries, origin, in_decimals=writer.notation.decimals)
    solutions = solution.forms[0].solutions or []
    if model.start.is_Integer:
        yield from _form_steps(model, solutions, letters)
    else:
        yield from _symbolic_start_steps(solution, letters)
    if not _is_whole_answer(solution, solutions[-1]):
        is_renamed = not model.start.is_Integer or len(solutions[-1].formulas) > 1
        yield step(
            "The transition matrix" if is_transition else "The state" if model.A.rows > 1 else "The solution",
            say("Written in terms of {}, these results give", model.index)
            if is_renamed
            else say("Together these give"),
            equals(label, written_formula(solution, "state", names)),
        )


def response_steps(solution: VaryingSolution, writer: Writer) -> Iterator[Step]:
    model = solution.model
    x, y = Sample("x", model.index), Sample("y", model.index)
    yield from state_steps(solution, writer, x, entry_names("x", model.A.rows))
    if solution.is_found and model.C is not None and model.g is not None:
        yield step(
            "The output",
            say("Substitute the state into the output equation."),
            equals(y, affine(model.C, x, model.g), written_formula(solution, "output", writer.names)),
        )


def _is_whole_answer(solution: VaryingSolution, last: Solved) -> bool:
    """Whether the steps of `last` already end with the answer."""
    blocks = _side_by_side(list(last.working), last.recurrence)
    is_one_block = any(isinstance(e, Constant | Rotation) and e.formula == last.formulas[0] for e in blocks)
    is_whole = (
        solution.model.A.rows == 1 or is_one_block or any(isinstance(e, NewBasis) for e in last.working)
    )
    return is_whole and [case.formula for case in solution.cases("state")] == [last.formulas[0]]


def _formula_step(model: Model, names: Names) -> Step:
    k, j = model.index, names.unused("j", "l", "p")
    start, identity = model.start, sp.Symbol("I")
    if model.x0.cols > 1:
        return step(
            "The transition matrix as a product",
            say("Each step multiplies the state on the left by the matrix of that step, so"),
            equals(call("Phi", k, start), ordered_product(k, start)),
            routine(
                say("That is,"),
                listing(
                    equals(call("Phi", k + 1, start), times(Sample("A", k), call("Phi", k, start))),
                    equals(call("Phi", start, start), identity),
                ),
            ),
        )
    is_forced = not model.f.is_zero_matrix
    forced = BigOperator("sum", times(call("Phi", k, j + 1), Sample("f", j)), j, start, k - 1)
    equation = equals(Sample("x", k + 1), plus(times(Sample("A", k), Sample("x", k)), Sample("f", k)))
    return step(
        "The general solution",
        say("The equation is {}, with the forcing {}.", equation, equals(Sample("f", k), model.f))
        if is_forced
        else None,
        say("Repeated substitution gives"),
        equals(
            Sample("x", k), plus(times(call("Phi", k, start), Sample("x", start)), forced if is_forced else 0)
        ),
        say(
            "where the transition matrix is {}, in that order, and {}.",
            equals(call("Phi", k, j), ordered_product(k, j)),
            equals(call("Phi", j, j), identity),
        ),
    )


def _no_closed_form_step(model: Model) -> Step:
    k = model.index
    lines = []
    for n in (model.start, model.start + 1) if model.start.is_Integer else ():
        forcing = matrix_at(model.f, k, n)
        product = times(matrix_at(model.A, k, n), model.state(n))
        label = call("Phi", n + 1, model.start) if model.x0.cols > 1 else Sample("x", n + 1)
        lines.append(
            equals(label, plus(product, 0 if forcing.is_zero_matrix else forcing), model.state(n + 1))
        )
    return step(
        "Multiplying out",
        say("No closed form was found for the product, so it is multiplied out one index at a time."),
        *lines,
    )


def _symbolic_start_steps(solution: VaryingSolution, letters: StateLetters) -> Iterator[Step]:
    k, start, forms = solution.model.index, solution.model.start, solution.forms
    t = letters.names.reserve("t", "n", "r")
    shifted = letters.successor("w", len(letters.entries))
    for residue, form in enumerate(forms):
        case = [say("Suppose that {}.", written_test(Remainder(start, len(forms), residue)))]
        yield step(
            "Time since the start",
            *(case if len(forms) > 1 else []),
            say(
                "Put {} and {}, so that the equation starts from {}:",
                equals(t, k - start),
                equals(Sample(shifted.name, t), letters.state(start + t)),
                equals(t, 0),
            ),
            _equation(form.model.A.xreplace({k: t}), form.model.f.xreplace({k: t}), t, shifted),
        )
        yield from _form_steps(form.model, form.solutions or [], shifted.in_terms_of(k, t))


def _equation(A: sp.ImmutableMatrix, f: sp.ImmutableMatrix, k: sp.Symbol, letters: StateLetters) -> Math:
    return equals(letters.state(k + 1), affine(A, 0 if A.is_zero_matrix else letters.state(k), f))


def _form_steps(model: Model, solutions: list[Solved], letters: StateLetters) -> Iterator[Step]:
    reached = int(model.start)
    for each in solutions:
        first, last = each.recurrence.first, each.recurrence.last
        if first > model.start or last is not None:
            yield letters.shown(_range_step(model, each.recurrence, reached, letters))
            reached = first if last is None else last
        yield from map(letters.shown, _solved_steps(each, letters))
    final = solutions[-1]
    if early := range(final.recurrence.first, final.first):
        yield step(
            "The first terms",
            say("This working holds from index {} on. Before that, direct steps give", final.first),
            _values(model, early, letters),
        )


def _range_step(model: Model, recurrence: Recurrence, reached: int, letters: StateLetters) -> Step:
    """The equation in one range of the index. The state is known up to `reached`."""
    k, first, last = model.index, recurrence.first, recurrence.last
    span = relation(k, "≥", first) if last is None else relation(relation(first, "≤", k), "≤", last)
    direct: list[Block] = []
    if passed := range(max(reached + 1, first - 5), first + 1):
        direct = [
            say(
                "Step the equation directly, past the indices at which a term switches or a "
                "coefficient vanishes:"
            ),
            _values(model, passed, letters),
        ]
    return step(
        "The next range of the index" if reached > model.start else "The first range of the index",
        *direct,
        say("For {} the equation is", span),
        _equation(recurrence.A, recurrence.f, k, letters),
    )


def _values(model: Model, indices: range, letters: StateLetters) -> Math:
    return listing(*(equals(letters.state(n), scalar_or_matrix(model.state(n))) for n in indices))


def _solved_steps(solution: Solved, letters: StateLetters) -> Iterator[Step]:
    recurrence = solution.recurrence
    unforced = [each for each in solution.working if _is_unforced_entry(each, recurrence)]
    if unforced:
        yield unforced_step(recurrence, unforced, letters)
    for at, working in enumerate(
        _side_by_side([e for e in solution.working if e not in unforced], recurrence)
    ):
        if isinstance(working, Lifted):
            yield from _lifted_steps(solution, working, letters)
        elif isinstance(working, NewBasis):
            yield from _new_basis_steps(solution, working, letters)
        else:
            yield block_step(solution, working, letters, is_first=at == 0 and not unforced)
    if not solution.working:
        yield step(
            "The state",
            say("With no forcing and a zero state at index {}, it stays at zero.", recurrence.first),
        )


def _side_by_side(workings: list[Working], recurrence: Recurrence) -> list[Working]:
    """The columns of a transition matrix as one block, where each is found from the whole of A."""
    size = recurrence.A.rows
    blocks = [each for each in workings if isinstance(each, Constant | Rotation) and len(each.rows) == size]
    if len(blocks) < max(2, recurrence.f.cols) or len({(type(each), each.first) for each in blocks}) > 1:
        return workings
    parts = ["value", "formula", *["forcing"] * isinstance(blocks[0], Constant)]
    joined = {part: sp.ImmutableMatrix.hstack(*(getattr(each, part) for each in blocks)) for part in parts}
    return [replace(blocks[0], **joined)]


def _is_unforced_entry(working: Working, recurrence: Recurrence) -> TypeGuard[Scalar]:
    """Whether it is an entry of a transition matrix that is simply a product."""
    return recurrence.f.cols > 1 and isinstance(working, Scalar) and working.solution.forcing == 0


def _new_basis_steps(solution: Solved, working: NewBasis, letters: StateLetters) -> Iterator[Step]:
    k, inner = solution.recurrence.index, working.inner.recurrence
    T = letters.names.unused("T", "P", "S")
    new = letters.successor("v", inner.A.rows)
    shape = "diagonal" if inner.A.is_diagonal() else "triangular"
    yield step(
        "A common basis",
        say(
            "The matrices at all indices have the same eigenvectors. Take these as the columns of"
            if shape == "diagonal"
            else "The matrices at all indices share an eigenvector. Extend it to a basis, the columns of"
        ),
        equals(T, working.T),
        say(f"With {{}} the equation becomes {shape}:", equals(letters.state(k), times(T, new.state(k)))),
        _equation(inner.A, inner.f, k, new),
        say(
            "It starts from {}.",
            equals(
                Sample(new.name, inner.first),
                times(Power(T, -1), letters.state(inner.first)),
                inner.value_at(inner.first),
            ),
        ),
    )
    yield from _solved_steps(working.inner, new)
    yield step(
        "Back to the first basis",
        equals(letters.state(k), times(working.T, working.inner.formulas[0]), solution.formulas[0]),
    )


def _lifted_steps(solution: Solved, working: Lifted, letters: StateLetters) -> Iterator[Step]:
    recurrence, inner, period = solution.recurrence, working.inner.recurrence, len(working.partial) - 1
    k, m, anchor = recurrence.index, inner.index, working.anchor
    new = letters.successor("s", inner.A.rows)
    is_periodic = period_of(recurrence.A, k) > 1
    reason = "The pattern of the coefficients repeats every" if is_periodic else "The states form a cycle of"
    factors = [] if inner.A.has(m) or period > 4 else [*reversed(range(anchor, anchor + period))]
    product = times(*(_bracketed(matrix_at(recurrence.A, k, n)) for n in factors))
    yield step(
        "One period at a time" if is_periodic else f"{period} steps at a time",
        say(
            f"{reason} {period} steps, so follow the samples {{}}. One period multiplies them by",
            equals(Sample(new.name, m), letters.state(period * m + anchor)),
        ),
        equals(letters.names.unused("M", "P"), *([product] if factors else []), scalar_or_matrix(inner.A)),
        say("With the forcing that builds up over the period," if not inner.f.is_zero_matrix else "Hence"),
        _equation(inner.A, inner.f, m, new),
    )
    yield from _solved_steps(working.inner, new)
    lines = [
        equals(letters.state(period * m + n), affine(transition, Sample(new.name, m), forced))
        for n, (transition, forced) in enumerate(working.partial[1:-1], anchor + 1)
    ]
    yield step("Within a period", say("Single steps from each sample give the terms in between."), *lines)


def _bracketed(matrix: sp.ImmutableMatrix) -> Math:
    return Group(matrix[0, 0]) if matrix.shape == (1, 1) else matrix
