"""The public names. Importing this loads every solver, so that no first call waits for one."""

import dtsym.solvers.equations.solution
import dtsym.solvers.sums.fixed
import dtsym.solvers.sums.running  # noqa: F401
from dtsym.checking.interface import check, check_work
from dtsym.checking.verdict import Verdict
from dtsym.errors import DtsymError, InputError, LimitError, UnsupportedError
from dtsym.limits import set_limits
from dtsym.result import Result
from dtsym.solvers.equations.interface import solve
from dtsym.solvers.jordan.form import jordan_form
from dtsym.solvers.jordan.power import matrix_power
from dtsym.solvers.least_squares.problem import least_squares
from dtsym.solvers.stepping.problem import iterate
from dtsym.solvers.sums.problem import summation
from dtsym.solvers.transforms.convolution import convolve
from dtsym.solvers.transforms.forward import z_transform
from dtsym.solvers.transforms.inverse import inverse_z
from dtsym.solvers.transforms.operators import sequence
from dtsym.solvers.transforms.theorems import final_value, initial_value
from dtsym.systems.sampled.continuous import ContinuousStateSpace
from dtsym.systems.sampled.discretize import discretize
from dtsym.systems.sampled.interpolation import interpolate
from dtsym.systems.sampled.sampling import sample
from dtsym.systems.state_space import StateSpace
from dtsym.systems.transfer.function import TransferFunction
from dtsym.systems.varying.system import TimeVaryingStateSpace

__all__ = [
    "ContinuousStateSpace",
    "DtsymError",
    "InputError",
    "LimitError",
    "Result",
    "StateSpace",
    "TimeVaryingStateSpace",
    "TransferFunction",
    "UnsupportedError",
    "Verdict",
    "check",
    "check_work",
    "convolve",
    "discretize",
    "final_value",
    "initial_value",
    "interpolate",
    "inverse_z",
    "iterate",
    "jordan_form",
    "least_squares",
    "matrix_power",
    "sample",
    "sequence",
    "set_limits",
    "solve",
    "summation",
    "z_transform",
]
