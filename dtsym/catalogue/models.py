"""Builds the system that a problem is about, from the arguments that every system problem shares."""

import re
from typing import Any

from dtsym.catalogue.arguments import Argument
from dtsym.errors import InputError

PLANT = (
    Argument("system", "A transfer function or a difference equation; or give matrices.", positional=True),
    Argument("A", "The state matrix, typed or in a file. It may depend on k.", "matrix"),
    Argument("B", "The input matrix.", "matrix"),
    Argument("C", "The output matrix. Without it the output is the state.", "matrix"),
    Argument("D", "The feedthrough matrix.", "matrix"),
)
MODEL = (
    *PLANT,
    Argument("continuous", "The matrices describe a continuous-time plant.", "flag"),
    Argument("period", "The plant is continuous; sample it at this period with a zero-order hold."),
    Argument("gain", "A gain or controller in series with the system."),
    Argument("feedback", "Close a negative feedback loop through this; 1 for unity feedback."),
)

_TERM_OF_A_SEQUENCE = re.compile(r"[A-Za-z]\w*\s*[(\[_]\s*\{?\s*[kn]\b")


def plant(system: Any = None, **matrices: Any) -> Any:
    """A continuous plant: a function of s as it was typed, or a ContinuousStateSpace."""
    _require_one_description(system, matrices)
    if system is not None:
        return system
    from dtsym.systems.sampled.continuous import ContinuousStateSpace

    return ContinuousStateSpace(**matrices)


def model(
    system: Any = None,
    continuous: bool = False,
    period: Any = None,
    gain: Any = None,
    feedback: Any = None,
    **matrices: Any,
) -> Any:
    _require_one_description(system, matrices)
    if period is not None:
        from dtsym.systems.sampled.discretize import discretize

        built = discretize(plant(system, **matrices), period)
    elif continuous and system is not None:
        raise InputError("continuous goes with matrices; to sample a function of s, give its period")
    else:
        built = plant(**matrices) if continuous else _discrete(system, matrices)
    if gain is None and feedback is None:
        return built
    if continuous and period is None:
        raise InputError("a gain or a feedback loop needs a discrete system; give the sampling period")
    built = transfer_function(built)
    built = built if gain is None else built.series(gain)
    return built if feedback is None else built.feedback(feedback)


def _require_one_description(system: Any, matrices: dict[str, Any]) -> None:
    if system is not None and matrices:
        raise InputError("give either a transfer function or equation, or matrices; not both")
    if system is None and "A" not in matrices:
        raise InputError("give a transfer function, a difference equation, or the matrix A")


def _discrete(system: Any, matrices: dict[str, Any]) -> Any:
    if system is not None:
        from dtsym.systems.transfer.function import TransferFunction

        is_equation = isinstance(system, str) and _TERM_OF_A_SEQUENCE.search(system)
        return TransferFunction.from_equation(system) if is_equation else TransferFunction(system)
    if any(_varies(value) for value in matrices.values()):
        from dtsym.systems.varying.system import TimeVaryingStateSpace

        return TimeVaryingStateSpace(**matrices)
    from dtsym.systems.state_space import StateSpace

    return StateSpace(**matrices)


def _varies(matrix: Any) -> bool:
    """Whether it holds k, or is a list of matrices, one for each index of a period."""
    from dtsym.parsing import Reader

    try:
        return any(symbol.name == "k" for symbol in Reader().matrix(matrix, "a matrix").free_symbols)
    except InputError:
        return isinstance(matrix, list) or bool(re.match(r"\s*\[\s*\[.*;", matrix))


def method_of(system: Any, name: str, subject: str) -> Any:
    """A method of the system; or else of its transfer function or state space, if that has one."""
    for convert in (None, "transfer_function", "state_space"):
        form = system if convert is None else getattr(system, convert)() if hasattr(system, convert) else None
        if hasattr(form, name):
            return getattr(form, name)
    raise InputError(f"{subject} is not defined for this kind of system")


def transfer_function(system: Any) -> Any:
    return (
        system
        if hasattr(system, "feedback")
        else method_of(system, "transfer_function", "a transfer function")()
    )
