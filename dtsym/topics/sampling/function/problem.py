"""Discretise a function of s, which may hold a dead time."""

from dataclasses import dataclass
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.algebra.windows import linear_parts
from dtsym.errors import InputError, UnsupportedError
from dtsym.models.chains import concluded
from dtsym.models.system_model import Z
from dtsym.notation.nodes import Power, call, equals, times
from dtsym.parsing import ExpressionLike, MatrixLike, Reader
from dtsym.result import Presentation, Result
from dtsym.steps import Block, Step, say
from dtsym.topics.continuous.problem import model_lines
from dtsym.topics.continuous.transfer.problem import LaplaceTransferProblem
from dtsym.topics.continuous.waveforms import s, t
from dtsym.topics.sampling.period import k
from dtsym.topics.sampling.problem import Discretisation, Method, read_settings, require_free_of

ONE_CHANNEL = "a function of s must have one input and one output; discretize a ContinuousStateSpace instead"


@dataclass(frozen=True, kw_only=True)
class FunctionDiscretisation(Discretisation):
    """`function` is the plant without its dead time. A plant given as matrices is its `source`."""

    function: sp.Expr
    name: str = "G"
    source: LaplaceTransferProblem | None = None
    states_region: bool = False  # when the transfer function is asked for, and not the sampling

    @property
    def discrete_name(self) -> str:
        return "H_d" if self.name == "H" else "H"

    @property
    def undelayed_names(self) -> tuple[str, str]:
        """G and H, or G₀ and H₀ where a dead time has been taken out."""
        return (f"{self.name}_0", "H_0") if self.periods_of_delay() else (self.name, self.discrete_name)

    @property
    def noun(self) -> str:
        return "controller" if self.name in ("C", "D", "K") else super().noun

    @property
    def response_name(self) -> str:
        """Of the plant's own response. A loop round the plant calls its output y."""
        taken = {atom.name for atom in self.atoms} | {self.letter.name}
        return next((name for name in ("f", "g", "w", "v") if name not in taken), "y_c")

    def earlier_steps(self) -> tuple[Step, ...]:
        if self.source is None:
            return ()
        function = self.source.presented(self.presentation).solve()
        return concluded(function.steps, function.answer)

    def plant(self) -> tuple[Block, ...]:
        if self.source is not None:
            model, given = model_lines(self.source.matrices, self.delay)
            return model, say("with"), given
        typed, lag = self.presentation.typed, 1 if self.delay == 0 else Power(sp.E, -self.delay * s)
        whole = typed.get(self.function * sp.exp(-self.delay * s))
        formula = times(self.presentation.as_typed(self.function), lag) if whole is None else whole
        return (equals(call(self.name, s), formula),)


def read_function_discretisation(
    plant: Any, T: ExpressionLike, method: Method, delay: ExpressionLike, prewarp: Any
) -> FunctionDiscretisation:
    """`plant` is a formula, (num, den), or the transfer function of a continuous model."""
    reader, presentation = Reader(), Presentation()
    if isinstance(plant, Result):
        reader, presentation = Reader(plant.problem.parameters()), plant.problem.presentation
    function = _read_function(reader, plant)
    name = reader.label if reader.label and reader.label.isalpha() else "G"
    function, own_lag = _without_dead_time(function)
    settings = read_settings(reader, presentation, T, method, delay, prewarp)
    settings["delay"] += own_lag
    return FunctionDiscretisation(function=function, name=name, **settings)


def _read_function(reader: Reader, plant: Any) -> sp.Expr:
    if isinstance(plant, tuple) and len(plant) == 2:
        top, bottom = _polynomial(reader, plant[0], "num"), _polynomial(reader, plant[1], "den")
        if bottom == 0:
            raise InputError("den must not be zero")
        function = top / bottom
    else:
        given = plant.plain_expr if isinstance(plant, Result) else plant
        function = reader.value(given, "the plant", indices=[s])
    if function.is_Matrix and function.shape != (1, 1):
        raise UnsupportedError(ONE_CHANNEL)
    function = function[0, 0] if function.is_Matrix else function
    if terms := function.atoms(AppliedUndef):
        raise InputError(f"the plant must be a function of s, but it holds {min(terms, key=str)}")
    require_free_of(function.free_symbols, {k, t, Z})
    return function


def _polynomial(reader: Reader, given: MatrixLike, name: str) -> sp.Expr:
    values = reader.matrix(given, name, indices=[s])
    if len(values) > 1 and (min(values.shape) > 1 or values.has(s)):
        raise InputError(
            f"{name} must be a formula in s, or its coefficients in descending powers, not {given}"
        )
    return sp.Add(*(c * s**n for n, c in enumerate(values.flat()[::-1])))


def _without_dead_time(function: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """G₀(s) and d, for G₀(s)·e^(-ds)."""
    if not any(power.has(s) for power in function.atoms(sp.exp)):
        return function, sp.S.Zero
    rest, delay = sp.S.One, sp.S.Zero
    for factor in sp.Mul.make_args(sp.factor_terms(function) if function.is_Add else function):
        if isinstance(factor, sp.exp) and (line := linear_parts(factor.exp, s)):
            rest, delay = rest * sp.exp(line[1]), delay - line[0]
        elif any(power.has(s) for power in factor.atoms(sp.exp)):
            raise UnsupportedError(
                f"a dead time must be one factor exp(-d·s) of the whole plant, unlike {factor}; "
                "leave out the hold (1 - exp(-Ts))/s, which the method 'zoh' supplies"
            )
        else:
            rest *= factor
    return rest, delay
