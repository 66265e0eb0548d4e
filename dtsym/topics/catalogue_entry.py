"""How a topic declares its kinds of problem, for the command and the sheets alike.

The checker needs no entry: it calls `judge_of` in the `judge.py` of the topic that defines a result.

Neither this nor any `kinds.py` imports SymPy when it loads, so that `dtsym --help` is instant.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

from dtsym.errors import InputError

if TYPE_CHECKING:
    from dtsym.result import Result


@dataclass(frozen=True)
class Argument:
    """A "matrix" may also name a file. A "list" option may be repeated; so may "items", joined by commas."""

    name: str
    help: str
    form: Literal["text", "matrix", "flag", "whole", "list", "items"] = "text"
    positional: bool = False
    required: bool = False

    @property
    def option(self) -> str:
        return f"-{self.name}" if len(self.name) == 1 else f"--{self.name.replace('_', '-')}"


def given(name: str, help: str, form: Literal["text", "matrix"] = "text") -> Argument:
    """A required, positional argument."""
    return Argument(name, help, form, positional=True, required=True)


MATRIX = given(
    "A", 'A matrix such as "[1 -0.5; 0.5 0]", a file such as A.csv, or - for standard input.', "matrix"
)
START = Argument("k0", "The index to start from; 0 by default.")
PLANT = (
    Argument("system", "A transfer function or a difference equation; or give matrices.", positional=True),
    Argument("A", "The state matrix, typed or in a file. It may depend on k.", "matrix"),
    Argument("B", "The input matrix.", "matrix"),
    Argument("C", "The output matrix. Without it the output is the state.", "matrix"),
    Argument("D", "The feedthrough matrix.", "matrix"),
)
SAMPLING_METHODS = "zoh (the default), foh, tustin, euler, backward_diff, impulse or matched"
SAMPLING_OPTIONS = (
    Argument("delay", "A dead time at the input of the continuous plant, in the units of the period."),
    Argument("prewarp", "For tustin, the frequency to keep exactly, in radians per unit of time."),
)
MODEL = (
    *PLANT,
    Argument("continuous", "The matrices describe a continuous-time plant.", "flag"),
    Argument("period", "The plant is continuous; sample it at this period."),
    Argument("dt", "The sampling period of a system that is already discrete."),
    Argument("sampling", f"How to sample it: {SAMPLING_METHODS}."),
    *SAMPLING_OPTIONS,
    Argument("gain", "A gain or controller in series with the system."),
    Argument("feedback", "Close a negative feedback loop through this; 1 for unity feedback."),
)


@dataclass(frozen=True)
class Kind:
    """`function` takes the arguments that were given, and its docstring is the help.

    With `about`, it first takes the system or continuous plant that the shared arguments describe.
    """

    name: str
    function: Callable[..., "Result"]
    own_arguments: tuple[Argument, ...] = ()
    about: Literal["system", "plant"] | None = None

    @property
    def shared_arguments(self) -> tuple[Argument, ...]:
        return {"system": MODEL, "plant": PLANT, None: ()}[self.about]

    @property
    def arguments(self) -> tuple[Argument, ...]:
        return (*self.shared_arguments, *self.own_arguments)

    @property
    def summary(self) -> str:
        return self.function.__doc__ or ""


@dataclass(frozen=True)
class Topic:
    """A heading of the help, with its commands. A topic that has no command of its own needs none."""

    title: str
    kinds: tuple[Kind, ...]


def asking(name: str, method: str, summary: str) -> Kind:
    """A problem that is one method of the system, with no arguments of its own."""

    def ask(system: Any) -> Any:
        return method_of(system, method, summary.rstrip(".").partition(",")[0].lower())()

    ask.__doc__ = summary
    return Kind(name, ask, about="system")


def member(result: Any, part: str | None, parts: tuple[str, ...]) -> "Result":
    """The named part of a result, or all of it."""
    name = part and part.replace("-", "_")
    if name and (name not in parts or not hasattr(result, name)):
        known = ", ".join(each.replace("_", "-") for each in parts if hasattr(type(result), each))
        raise InputError(f"part must be one of: {known or 'none, for this problem'}; not {part!r}")
    chosen: Result = getattr(result, name) if name else result
    return chosen


def method_of(system: Any, name: str, subject: str) -> Any:
    """A method of the system; or else of its transfer function or state space, if that has one."""
    for convert in (None, "transfer_function", "state_space"):
        form = system if convert is None else getattr(system, convert)() if hasattr(system, convert) else None
        if hasattr(form, name):
            return getattr(form, name)
    kind = "a time-varying" if hasattr(system, "state_from_data") else "a continuous"
    raise InputError(f"{subject} cannot be found for {kind} system")


def transfer_function(system: Any) -> Any:
    return (
        system
        if hasattr(system, "from_equation")
        else method_of(system, "transfer_function", "a transfer function")()
    )
