"""Builds the system that a problem is about, from the arguments that every system problem shares."""

import re
from typing import Any

from dtsym.errors import InputError
from dtsym.topics.catalogue_entry import transfer_function

_PERIOD_OF_MATRICES = re.compile(r";[^\[\]]*\]\s*,\s*\[")


def plant(system: Any = None, **matrices: Any) -> Any:
    """A continuous plant: a function of s as it was typed, or a plain model."""
    _require_one_description(system, matrices)
    if _called(system) == "ContinuousStateSpace":
        matrices = {"A": system}
    elif system is not None:
        return system
    from dtsym.topics.continuous.result import read_continuous_model

    return read_continuous_model(**matrices)


def model(
    question: str = "",
    /,
    system: Any = None,
    continuous: bool = False,
    period: Any = None,
    dt: Any = None,
    sampling: Any = None,
    delay: Any = None,
    prewarp: Any = None,
    gain: Any = None,
    feedback: Any = None,
    **matrices: Any,
) -> Any:
    """`question` is the name of the kind of problem."""
    _require_one_description(system, matrices)
    if period is not None and dt is None and _is_in_z(system):
        period, dt = None, period
    if dt is not None and (period is not None or continuous):
        raise InputError(
            "dt is the period of a discrete system, and period samples a continuous one; give one"
        )
    if period is None and (sampling, delay, prewarp) != (None, None, None):
        raise InputError("sampling, delay and prewarp go with a continuous plant; give its sampling period")
    is_alone = period is None and gain is None and feedback is None and not continuous
    if question in ("stability", "poles") and is_alone and (free := _without_input(system)) is not None:
        return free
    if _called(system) == "ContinuousStateSpace" and (continuous or period is not None):
        system, matrices = None, {"A": system}
    if period is not None:
        from dtsym.systems.sampled import discretize

        built = discretize(
            plant(system, **matrices), period, sampling or "zoh", delay=delay or 0, prewarp_frequency=prewarp
        )
    elif continuous and system is not None:
        raise InputError("continuous goes with matrices; to sample a function of s, give its period")
    elif continuous:
        from dtsym.systems.continuous_state_space import ContinuousStateSpace

        built = ContinuousStateSpace(**matrices)
    else:
        built = _discrete(system, matrices, True if dt is None else dt)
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


def _is_in_z(system: Any) -> bool:
    from dtsym.parsing.clauses import tokens_of

    if not isinstance(system, str) or _called(system):
        return False
    names = "".join(token.text for token in tokens_of(system, "system") if token.type == "NAME")
    return "z" in names and "s" not in re.sub("cos|sin|sqrt", "", names)


def _discrete(system: Any, matrices: dict[str, Any], dt: Any = True) -> Any:
    from dtsym.systems.discrete import DiscreteSystem, StateSpace, TransferFunction

    if isinstance(system, DiscreteSystem) and dt is True:  # the answer to an earlier part of a sheet
        return system
    if system is not None:
        if _called(system) == "StateSpace":
            return StateSpace(system, dt=dt)
        is_equation = isinstance(system, str) and not _called(system) and _is_equation(system)
        return TransferFunction.from_equation(system, dt) if is_equation else TransferFunction(system, dt=dt)
    if any(_varies(value) for value in matrices.values()):
        from dtsym.systems.time_varying import TimeVaryingStateSpace

        if dt is not True:
            raise InputError("a time-varying model takes no dt")
        return TimeVaryingStateSpace(**matrices)
    return StateSpace(**matrices, dt=dt)


def _called(system: Any) -> str | None:
    from dtsym.parsing import function_called

    return function_called(system)


def _without_input(system: Any) -> Any:
    """Where a characteristic polynomial, free equations or a bare state matrix may stand. Else None."""
    from dtsym.systems.discrete import DiscreteSystem, TransferFunction
    from dtsym.topics.stability.characteristic.problem import read_free_equations, read_polynomial
    from dtsym.topics.stability.characteristic.result import FreeSystem
    from dtsym.topics.transfer.coefficient_lists import pair_in
    from dtsym.topics.transfer.result import read_beside_polynomials

    if system is None or isinstance(system, DiscreteSystem) or _called(system) or pair_in(system):
        return None
    is_equation = isinstance(system, str) and _is_equation(system)
    problem = read_free_equations(system) if is_equation else read_polynomial(system)
    if problem is not None:
        return DiscreteSystem(FreeSystem(problem))
    if is_equation:
        return None
    given = read_beside_polynomials(system)
    rows, columns = given.matrix.shape
    is_state_matrix = rows == columns > 1 and given.variable not in given.plain_expr.free_symbols
    return _discrete(None, {"A": system}) if is_state_matrix else TransferFunction(given)


def _is_equation(text: str) -> bool:
    """Whether it holds a term such as y(k+1) or y_n, and z only as a sequence or as its operator."""
    from dtsym.parsing.clauses import tokens_of
    from dtsym.parsing.tokens import at

    tokens, letters = tokens_of(text, "system"), ("k", "n", "t", "m")
    is_term = {
        token: token.subscript in letters
        or (at(tokens, place + 1).type == "OPEN" and at(tokens, place + 2).text in letters)
        for place, token in enumerate(tokens)
        if token.type == "NAME"
    }
    names = {token.text for token in is_term if is_term[token]}
    has_operator = len(names) > 1 and "y" in names and "=" in text
    return bool(names) and (has_operator or all(is_term[token] for token in is_term if token.text == "z"))


def _varies(matrix: Any) -> bool:
    """Whether it holds k, or is a list of matrices, one for each index of a period."""
    from dtsym.parsing import Reader

    if isinstance(matrix, str) and _PERIOD_OF_MATRICES.search(matrix) and not re.match(r"\s*\[\s*\[", matrix):
        return True
    try:
        letters = {symbol.name for symbol in Reader().matrix(matrix, "a matrix").free_symbols}
    except InputError:
        return isinstance(matrix, list)
    if "n" in letters and "k" not in letters:
        raise InputError(
            "n in a matrix may be the index or a parameter; write k for the index, or N for a parameter"
        )
    return "k" in letters
