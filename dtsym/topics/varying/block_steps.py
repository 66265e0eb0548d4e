"""The steps for one scalar equation, or one block with a constant matrix."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial

import sympy as sp

from dtsym.models.state_equations import relettered
from dtsym.models.state_matrices import entry_names
from dtsym.notation.matrices import scalar_or_matrix
from dtsym.notation.names import Names
from dtsym.notation.nodes import (
    BigOperator,
    Group,
    Math,
    Sample,
    call,
    column,
    equals,
    listing,
    minus,
    over,
    plus,
    power,
    times,
)
from dtsym.notation.values import at_index
from dtsym.steps import Block, Step, routine, say, step
from dtsym.symbolic.substitution import substituted
from dtsym.symbolic.whole_points import whole_poles
from dtsym.topics.varying.solver.block_reduction import turn
from dtsym.topics.varying.solver.scalar_recurrence import ScalarSolution
from dtsym.topics.varying.solver.solved_recurrence import Constant, Recurrence, Rotation, Scalar, Solved
from dtsym.topics.varying.solver.tidy_terms import tidy
from dtsym.topics.varying.varying_notation import rising_definition, shown


@dataclass(frozen=True)
class StateLetters:
    """What the state and its entries are called. `indices` renames the index in what is shown."""

    names: Names
    name: str  # empty for one column of a matrix, which goes by its entries
    entries: tuple[str, ...]
    origin: sp.Expr | None = None  # the second index of a transition matrix
    indices: Mapping[sp.Symbol, sp.Symbol] = field(default_factory=dict)
    in_decimals: bool = False

    def successor(self, name: str, size: int) -> "StateLetters":
        """For a new unknown in place of this one. A matrix has a capital."""
        choices = [each for each in dict.fromkeys((name, *"vwqr")) if each != self.name.lower()]
        is_matrix = self.origin is not None or self.name in ("V", "W", "S", "Q", "R")
        name = self.names.unused(*(each.upper() if is_matrix else each for each in choices)).name
        return StateLetters(self.names, name, entry_names(name, size), in_decimals=self.in_decimals)

    def in_terms_of(self, index: sp.Symbol, shown: sp.Symbol) -> "StateLetters":
        return replace(self, indices={index: shown})

    def in_column(self, column: int) -> "StateLetters":
        return replace(self, name="", entries=tuple(f"{entry}{column + 1}" for entry in self.entries))

    def _term(self, name: str, index: Math) -> Math:
        return Sample(name, index) if self.origin is None else call(name, index, self.origin)

    def state(self, index: Math) -> Math:
        return self._term(self.name, index)

    def entry(self, row: int, index: Math) -> Math:
        return self._term(self.entries[row], index)

    def block(self, rows: tuple[int, ...], index: Math) -> Math:
        if len(rows) == len(self.entries) and self.name:
            return self.state(index)
        return self.entry(rows[0], index) if len(rows) == 1 else column(self.entry(r, index) for r in rows)

    def shown(self, block: Step) -> Step:
        return relettered(block, tuple(self.indices.items()))


def unforced_step(recurrence: Recurrence, entries: list[Scalar], letters: StateLetters) -> Step:
    A, k = recurrence.A, recurrence.index
    is_start = recurrence.value_at(recurrence.first) == sp.eye(A.rows)
    entries = [each for each in entries if not (is_start and each.solution.value == 0)] or entries
    is_diagonal = is_start and all(each.row == each.column for each in entries)
    shape = "diagonal" if A.is_diagonal() else "triangular" if A.is_upper or A.is_lower else None
    return step(
        "The diagonal" if is_diagonal else "The entries that depend on no other",
        say(f"A product of {shape} matrices is {shape}, and its diagonal holds the products of theirs.")
        if shape and is_diagonal
        else say("At each step, such an entry is multiplied by its coefficient."),
        say("Write {} for the rising factorial {}.", *rising_definition(letters.names))
        if any(each.solution.transition.has(sp.rf) for each in entries)
        else None,
        *(_product_line(each.solution, each.row, k, letters.in_column(each.column)) for each in entries),
    )


def block_step(
    solution: Solved, working: Scalar | Constant | Rotation, letters: StateLetters, is_first: bool
) -> Step:
    recurrence = solution.recurrence
    k, A = recurrence.index, recurrence.A
    rows = (working.row,) if isinstance(working, Scalar) else working.rows
    is_column = recurrence.f.cols > 1 and (isinstance(working, Scalar) or working.value.cols == 1)
    letters = letters.in_column(working.column) if is_column else letters
    opening: list[Block] = []
    if is_first and len(rows) < A.rows:
        opening = [
            say(
                "The matrix is diagonal, so each state has an equation of its own."
                if A.is_diagonal()
                else "The matrix is triangular, so the states can be found one after another."
                if A.is_upper or A.is_lower
                else "Some states do not depend on the others, so they can be found one after another."
            )
        ]
    content = (
        _scalar_blocks(working.solution, working.row, k, letters)
        if isinstance(working, Scalar)
        else _constant_blocks(working, k, letters)
        if isinstance(working, Constant)
        else _rotation_blocks(working, k, letters)
    )
    places, plural = " and ".join(str(row + 1) for row in rows), "s" * (len(rows) > 1)
    title = "Solving the equation" if len(rows) == A.rows else f"State{plural} {places}"
    if is_column:
        column = working.column + 1
        title = f"Column {column}" if len(rows) == A.rows else f"Column {column}, row{plural} {places}"
    return step(title, *opening, *content)


def _counter(found: ScalarSolution, letters: StateLetters) -> sp.Symbol:
    taken = Names(symbol.name for symbol in sp.Tuple(found.a, found.forcing).atoms(sp.Symbol))
    return taken.unused(letters.names.unused("j", "l", "p").name, "l", "p")


def _product_line(found: ScalarSolution, row: int, k: sp.Symbol, letters: StateLetters) -> Math:
    """The solution of an equation with no forcing."""
    x, j = letters.entry(row, k), _counter(found, letters)
    if not found.a.has(k) or found.value == 0:
        return equals(x, shown(found.formula))
    product = BigOperator("product", found.a.xreplace({k: j}), j, found.first, k - 1)
    closed = [] if isinstance(found.transition, sp.Product) else [shown(found.formula)]
    return equals(x, times(found.value, product), *closed)


def _scalar_blocks(found: ScalarSolution, row: int, k: sp.Symbol, letters: StateLetters) -> Iterator[Block]:
    x, first, a, j = letters.entry(row, k), found.first, found.a, _counter(found, letters)
    equation = equals(letters.entry(row, k + 1), plus(times(a, x), found.forcing))
    opening = say("The equation is"), listing(equation, equals(letters.entry(row, first), found.value))
    yield from [routine(*opening)] if len(letters.entries) == 1 else opening
    factor = Sample(letters.names.unused("p", "P", "h").name, k)
    product = BigOperator("product", a.xreplace({k: j}), j, first, k - 1)
    sides = [product, *([] if isinstance(found.transition, sp.Product) else [found.transition])]
    if found.transition.has(sp.rf):
        yield say("Write {} for the rising factorial {}.", *rising_definition(letters.names))
    if found.forcing == 0:
        is_still = a == 1 or found.value == 0
        if a.has(k) and len(sides) > 1 and found.value not in (0, 1):
            yield routine(say("The coefficients multiply to"), equals(*sides))
        yield say("So it keeps that value:" if is_still else "Each step multiplies by the coefficient, so")
        yield _product_line(found, row, k, letters)
        return
    if a == 1 and found.unsummed == 0:
        yield from _summed_blocks(found, x, k, j)
        return
    if a.has(k):
        yield say("Without the forcing, the steps from {} to {} would multiply by", first, k)
        yield equals(factor, *sides)
        if found.transition.free_symbols <= {k} and not found.transition.has(sp.Product):
            yield from _scaled_blocks(found, x, factor, k, j, letters.in_decimals)
            return
    terms: list[Math] = []
    start_value = found.value
    scale = factor if a.has(k) else power(a, k - first)
    if found.particular != 0:
        yield from _particular_blocks(found, k)
        at_first = substituted(found.particular, {k: sp.Integer(first)})
        start_value = found.value - at_first
        terms.append(found.particular)
    terms.append(times(start_value, scale))
    if found.unsummed != 0:
        yield say(
            "Each value of the forcing {} is carried on by the coefficients that follow it, "
            "which gives the sum below.",
            found.unsummed,
        )
        terms.append(found.total)
    else:
        yield say(
            "Add the multiple of the unforced solution that gives the right value at {}.", equals(k, first)
        )
    yield equals(x, plus(*terms), shown(found.formula))


def _scaled_blocks(
    found: ScalarSolution, x: Math, factor: Sample, k: sp.Symbol, j: sp.Symbol, in_decimals: bool
) -> Iterator[Block]:
    """By the summation factor, which is never zero."""
    term = tidy(found.forcing / found.transition.xreplace({k: k + 1}), k, found.first)
    powers = (each for each in sp.Mul.make_args(found.transition) if each.as_base_exp()[0].is_Rational)
    has_fraction = any(10**12 % each.q for each in term.atoms(sp.Rational))
    growth = sp.Mul(*powers) if in_decimals and has_fraction else sp.S.One
    if growth != 1:  # 0.7^k/0.3^(k + 1), and not (10/3)(7/3)^k
        term = tidy(found.forcing / (found.transition / growth).xreplace({k: k + 1}), k, found.first)

    def difference(at: sp.Symbol) -> Math:
        return over(term.xreplace({k: at}), growth.xreplace({k: at + 1}))

    scaled = over(x, factor)
    yield say("Dividing the equation by {} leaves a difference:", at_index(factor, k, k + 1))
    yield equals(plus(at_index(scaled, k, k + 1), minus(scaled)), difference(k))
    yield say("Adding up these differences, and multiplying by {}, gives", factor)
    total = plus(found.value, BigOperator("sum", difference(j), j, found.first, k - 1))
    is_open = found.particular == 0 and found.value == 0  # The formula is then this very sum.
    yield equals(x, *[times(found.transition, total)] * (not is_open), shown(found.formula))


def _summed_blocks(found: ScalarSolution, x: Math, k: sp.Symbol, j: sp.Symbol) -> Iterator[Block]:
    term, antidifference = (each.xreplace({k: j}) for each in (found.forcing, found.particular))
    yield say("Each step adds one term.")
    if term.has(j):
        yield routine(say("It is the forward difference of {}, so the sum telescopes.", antidifference))
    yield equals(x, plus(found.value, BigOperator("sum", term, j, found.first, k - 1)), shown(found.formula))


def _particular_blocks(found: ScalarSolution, k: sp.Symbol) -> Iterator[Block]:
    following, forcing = found.particular.xreplace({k: k + 1}), found.forcing - found.unsummed
    if not (found.a * forcing).has(k):
        trial = "For the constant forcing {}, try a constant."
    elif not found.a.has(k) and not forcing.has(sp.factorial, sp.rf) and not whole_poles([forcing], k):
        trial = "For the forcing {}, try terms of the same form and match coefficients."
    else:
        trial = "For each term of the forcing {}, try that term times a rational function (Gosper's method)."
    yield say(trial + " This gives the particular solution {}.", forcing, found.particular)
    yield routine(
        say("Substitution confirms it."),
        equals(plus(following, minus(times(found.a, Group(found.particular)))), forcing),
    )


def _rotation_blocks(found: Rotation, k: sp.Symbol, letters: StateLetters) -> Iterator[Block]:
    j = letters.names.unused("j", "l", "p")
    yield say(
        "Each step is a rotation through {}. Rotations commute, and their angles add up to", found.angle
    )
    total = BigOperator("sum", found.angle.xreplace({k: j}), j, found.first, k - 1)
    yield total if found.total.has(sp.Sum) else equals(total, found.total)
    if found.factor != 1:
        yield say("Each step also scales by {}, and these factors multiply to {}.", found.factor, found.scale)
    yield say("Therefore")
    turned = times(found.scale, turn(found.total), _start(found.value))
    yield equals(letters.block(found.rows, k), turned, found.formula)


def _start(value: sp.ImmutableMatrix) -> Math:
    return 1 if value.is_square and value == sp.eye(value.rows) else scalar_or_matrix(value)


def _constant_blocks(found: Constant, k: sp.Symbol, letters: StateLetters) -> Iterator[Block]:
    state = partial(letters.block, found.rows)
    forcing = 0 if found.forcing.is_zero_matrix else scalar_or_matrix(found.forcing)
    formula, M, first = scalar_or_matrix(found.formula), scalar_or_matrix(found.M), found.first
    if found.M.is_zero_matrix:
        yield say("The coefficient is zero, so {}. After index {},", equals(state(k + 1), forcing), first)
        yield equals(state(k), formula)
        return
    if found.factor != 1 or len(found.rows) < len(letters.entries):
        yield say("The equation is")
        yield equals(state(k + 1), plus(times(found.factor, M, state(k)), forcing))
    j = letters.names.unused("j", "l", "p")
    sample = found.forcing.xreplace({k: j})
    if found.factor != 1:
        yield say("The scalar factor commutes with the matrix, so it has a product of its own,")
        product = BigOperator("product", found.factor.xreplace({k: j}), j, first, k - 1)
        yield product if isinstance(found.scale, sp.Product) else equals(product, found.scale)
        sample = sample / found.scale.xreplace({k: j + 1})
    yield say(
        "What is left has constant coefficients, and its closed form follows from the eigenvalues:"
        if found.factor != 1
        else "The coefficients are constant, so the closed form follows from the eigenvalues:"
    )
    total = BigOperator("sum", times(power(M, k - 1 - j), scalar_or_matrix(sample)), j, first, k - 1)
    free = 0 if found.value.is_zero_matrix else times(power(M, k - first), _start(found.value))
    yield equals(
        state(k), times(found.scale, plus(free, 0 if found.forcing.is_zero_matrix else total)), formula
    )
