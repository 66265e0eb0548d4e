"""A difference equation with an output and inputs, and how it is read."""

from __future__ import annotations

from dataclasses import dataclass, replace

import sympy as sp

from dtsym.errors import InputError, UnsupportedError
from dtsym.models.system_model import Z, read_period
from dtsym.notation.nodes import Math, equals
from dtsym.notation.values import at_index
from dtsym.parsing import Equation, EquationsLike, ExpressionLike, Reader, unpacked
from dtsym.parsing.arguments import index_of
from dtsym.result import Presentation
from dtsym.steps import Block, Sentence, say
from dtsym.topics.equations.linear_forms import SHIFT, linear_form
from dtsym.topics.equations.problem import EquationProblem, index_in, terms_in
from dtsym.topics.equations.shift_operators import operators_in
from dtsym.topics.transfer.problem import TransferProblem
from dtsym.topics.transforms.regions import Ring, checked, read_region

_Q = sp.Symbol("q")
_LIKELY_GAINS = sp.symbols("E L B")  # as in y(k) = B u(k)


@dataclass(frozen=True, kw_only=True)
class EquationTransferProblem(TransferProblem):
    """`lag` is how far the equation was advanced to leave no delayed term."""

    equation: Equation
    index: sp.Symbol
    output: str
    inputs: tuple[str, ...]
    lag: int
    operator_form: Equation | None = None  # as it was read, before its shift operator was carried out
    shift_letters: tuple[sp.Symbol, ...] = ()

    def variables(self) -> set[sp.Symbol]:
        return {self.variable, self.index, *self.shift_letters}

    def written(self) -> Math:
        ordering = EquationProblem(equations=(), index=self.index, unknowns=(self.output,))
        sides = zip(self.operator_form or self.equation, self.equation, strict=True)
        return equals(
            *(self.presentation.typed.get(given) or ordering._by_shift(side) for given, side in sides)
        )

    def statement(self) -> tuple[Block, ...]:
        return say("Find the transfer function of"), self.with_region(self.written())


def read_equation(given: EquationsLike, dt: ExpressionLike | bool) -> EquationTransferProblem:
    reader = Reader()
    bare, roc = unpacked("TransferFunction", equation=given, roc=None)
    equations = reader.equations(given if roc is None else bare, "equation")
    if len(equations) != 1:
        raise InputError(
            "equation must be one difference equation with no initial values, "
            f"but it has {len(equations)} parts"
        )
    equations = [_with_indices(equations[0], reader)]
    index = index_in(equations)
    if index == Z:
        raise InputError(
            "equation must be in sequences such as y(k); give a function of z to TransferFunction itself"
        )
    (read,) = equations
    names = [name for name in reader.sequence_names if any(t.name == name for t in terms_in(read))]
    if len(names) < 2:
        raise InputError(
            f"the equation must have an output and an input, as in y({index}+1) = y({index}) + u({index})"
        )
    output = min(names, key=lambda name: (name != "y", name == "u"))
    inputs = tuple(name for name in names if name != output)
    shifts, on_output = (operators_in(equations, index, each) for each in (names, [output]))
    for letter in set(_LIKELY_GAINS) - set(on_output.meanings):
        shifts.meanings.pop(letter, None)
    equation = Equation(*map(shifts.applied, read))
    form = linear_form(*equation, names)
    if form.right != 0:
        raise InputError(f"every term must hold the output or an input, but {form.right} holds neither")
    for coefficient in form.coefficients.values():
        if coefficient.has(index):
            raise UnsupportedError(
                f"the coefficient {coefficient} varies with {index}, so there is no transfer function"
            )
        if coefficient.has(Z):
            raise InputError("the equation holds z, the variable of the transform; write Z for the shift")
    operators = [form.operator(name, index) for name in (output, *inputs)]
    if not operators[0]:
        raise InputError(f"the output {output} cancels from the equation")
    lag = -min(shift for each in operators for shift in each)
    bottom, *tops = (sp.Add(*(c * Z ** (n + lag) for n, c in each.items())) for each in operators)
    shown: dict[str, str] = {}
    if max(operators[0]) > 0:
        shown |= {"equations": "advances"}
    elif lag > 0:
        shown |= {"equations": "delays", "powers": "z^-1"}
    region = None if roc is None else read_region(reader, roc)
    period, presentation = read_period(reader, dt), Presentation.of(reader, *shifts.remarks(output))
    if _Q in shifts.meanings:
        shown |= {"variable": "q"}
        read, presentation = Equation(*sp.Tuple(*read).xreplace({_Q: Z})), _with_z_for_q(presentation)
    return EquationTransferProblem(
        tops=-sp.ImmutableMatrix([tops]),
        bottoms=sp.ImmutableMatrix([[bottom] * len(tops)]),
        dt=period,
        region=checked(region) if isinstance(region, Ring) else region,
        equation=equation,
        index=index,
        output=output,
        inputs=inputs,
        lag=lag,
        operator_form=read if shifts.meanings else None,
        shift_letters=tuple(Z if letter == _Q else letter for letter in shifts.meanings),
        presentation=replace(presentation, notation=presentation.notation.showing(shown)),
    )


def _with_z_for_q(presentation: Presentation) -> Presentation:
    """Formulas hold z, which the notation prints as q."""
    typed = {value.xreplace({_Q: Z}): at_index(form, _Q, Z) for value, form in presentation.typed.items()}
    remarks = tuple(Sentence(at_index(each.parts, _Q, Z)) for each in presentation.remarks)
    return replace(presentation, typed=typed, remarks=remarks)


def _with_indices(equation: Equation, reader: Reader) -> Equation:
    """In (Z - 1) y = u the letters stand for sequences."""
    sides = sp.Tuple(*equation)
    if terms_in(equation) or not sides.has(SHIFT):
        return equation
    k = index_of((), sides.free_symbols)
    letters = [letter for letter in sp.symbols("y u x") if sides.has(letter)]
    reader.sequence_names += [letter.name for letter in letters]
    return Equation(*sides.xreplace({letter: sp.Function(letter.name)(k) for letter in letters}))
