"""The discrete equivalent of a continuous plant in any of its forms."""

from dataclasses import replace
from typing import Any

from dtsym.errors import InputError, UnsupportedError
from dtsym.models import peers
from dtsym.models.system_model import SystemModel
from dtsym.parsing import ExpressionLike, function_called, unpacked
from dtsym.parsing.arguments import one_of
from dtsym.result import Result
from dtsym.topics.continuous.result import ContinuousModel, read_continuous_model
from dtsym.topics.continuous.transfer.result import LaplaceTransfer, laplace_transfer_of
from dtsym.topics.sampling.function.problem import ONE_CHANNEL, read_function_discretisation
from dtsym.topics.sampling.function.result import discrete_function
from dtsym.topics.sampling.problem import METHOD_NAMES, Method
from dtsym.topics.sampling.state_space.problem import read_model_discretisation
from dtsym.topics.sampling.state_space.result import DiscreteModel


def discrete_equivalent(
    plant: Any,
    T: ExpressionLike,
    method: Method,
    delay: ExpressionLike,
    prewarp: Any = None,
) -> SystemModel:
    if function_called(plant) == "ContinuousStateSpace":
        plant = read_continuous_model(plant)
    plant, T, asked = unpacked("discretize", plant=plant, T=T, method=None if method == "zoh" else method)
    method = one_of("zoh" if asked is None and method is not None else asked, "method", METHOD_NAMES)
    plant = _own_form(plant)
    if isinstance(plant, ContinuousModel) and method == "matched" and plant.problem.matrices.B.cols:
        return _matched_model(plant, T, delay, prewarp)
    if isinstance(plant, ContinuousModel):
        return DiscreteModel(read_model_discretisation(plant.problem, T, method, delay, prewarp))
    return discrete_function(read_function_discretisation(plant, T, method, delay, prewarp))


def _matched_model(plant: ContinuousModel, T: ExpressionLike, delay: Any, prewarp: Any) -> SystemModel:
    """Matching says nothing of the state, so the outcome is realised anew, with all the plant's modes."""
    from dtsym.topics.realisation.canonical.result import realised

    if plant.problem.matrices.D.shape != (1, 1):
        raise InputError("the method 'matched' maps the zeros of a plant with one input and one output")
    function = laplace_transfer_of(plant.problem)
    problem = read_function_discretisation(function, T, "matched", delay, prewarp)
    return realised(discrete_function(replace(problem, source=function.problem)), None)


def _own_form(plant: Any) -> Any:
    """A system of python-control or SciPy as a ContinuousModel, or as (num, den)."""
    is_peer = peers.package_of(plant) is not None
    if isinstance(plant, SystemModel) or (is_peer and plant.dt not in (0, None)):
        raise InputError("the plant must be in continuous time, but this system is already discrete")
    if isinstance(plant, Result) and not isinstance(plant, ContinuousModel | LaplaceTransfer):
        raise InputError("the plant must be a ContinuousStateSpace or a function of s, not another result")
    if not is_peer:
        return plant
    if peers.has_matrices(plant):
        return read_continuous_model(plant)
    tops, bottoms = peers.coefficients_of(plant)
    if len(tops) > 1 or len(tops[0]) > 1:
        raise UnsupportedError(ONE_CHANNEL)
    return tops[0][0], bottoms[0][0]
