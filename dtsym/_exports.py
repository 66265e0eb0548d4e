"""The public names."""

from dtsym.errors import DtsymError, InputError, LimitError, UnsupportedError
from dtsym.limits import set_limits
from dtsym.result import Result
from dtsym.solvers.equations.interface import solve
from dtsym.solvers.jordan.form import jordan_form
from dtsym.solvers.jordan.power import matrix_power
from dtsym.solvers.sums.problem import summation
from dtsym.systems.state_space import StateSpace

__all__ = [
    "DtsymError",
    "InputError",
    "LimitError",
    "Result",
    "StateSpace",
    "UnsupportedError",
    "jordan_form",
    "matrix_power",
    "set_limits",
    "solve",
    "summation",
]
