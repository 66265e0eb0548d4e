"""The public names. Importing this loads every solver, so that no first call waits for one."""

from dtsym.app.checker.entry_points import check, check_work
from dtsym.checking.verdict import Verdict
from dtsym.errors import DtsymError, InputError, LimitError, UnsupportedError
from dtsym.limits import set_limits
from dtsym.result import Result
from dtsym.systems.continuous_state_space import ContinuousStateSpace
from dtsym.systems.discrete import StateSpace, TransferFunction
from dtsym.systems.sampled import discretize
from dtsym.systems.time_varying import TimeVaryingStateSpace
from dtsym.topics.equations.iteration.result import iterate
from dtsym.topics.equations.result import solve
from dtsym.topics.fourier.dft.result import dft, inverse_dft
from dtsym.topics.fourier.dtft.result import dtft
from dtsym.topics.fourier.idtft.result import inverse_dtft
from dtsym.topics.fourier.signals import convolve, sequence
from dtsym.topics.powers.jordan_result import jordan_form
from dtsym.topics.powers.result import matrix_power
from dtsym.topics.sampling.interpolation.result import interpolate
from dtsym.topics.sampling.samples.result import sample
from dtsym.topics.series.coefficients.result import coefficients
from dtsym.topics.series.fitting.result import find_recurrence
from dtsym.topics.series.generating.result import generating_function
from dtsym.topics.sums.result import summation
from dtsym.topics.transforms.forward.result import z_transform
from dtsym.topics.transforms.inverse.result import inverse_z
from dtsym.topics.transforms.theorems.result import final_value, initial_value
from dtsym.topics.varying.least_squares.result import least_squares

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
    "coefficients",
    "convolve",
    "dft",
    "discretize",
    "dtft",
    "final_value",
    "find_recurrence",
    "generating_function",
    "initial_value",
    "interpolate",
    "inverse_dft",
    "inverse_dtft",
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
