"""The steps of a transition matrix, which are those of A^k in other letters."""

from collections.abc import Iterable

from dtsym.models.chains import relabelled
from dtsym.models.state_equations import relettered
from dtsym.notation.names import A
from dtsym.notation.nodes import Power, Sample, call, equals, times
from dtsym.notation.writer import Writer
from dtsym.steps import Step, say, step
from dtsym.topics.powers.resolvent_steps import transform_variable
from dtsym.topics.responses.problem import TransitionProblem


def transition_steps(
    problem: TransitionProblem, power_steps: Iterable[Step], writer: Writer
) -> Iterable[Step]:
    k, k0, z = problem.index, problem.k0, transform_variable(writer)
    opening = step(
        "The transition matrix",
        say(
            "Each step multiplies the state by {}, so {} with",
            A,
            equals(Sample("x", k), times(problem.label, Sample("x", k0))),
        ),
        equals(problem.label, Power(A, k - k0)),
        say("We find {}, and then write {} for {}.", Power(A, k), k - k0, k) if k0 != 0 else None,
    )
    steps = relabelled((opening, *power_steps), call("Phi", z), call(problem.name, z))
    return [relettered(each, problem.lettering) for each in steps]
