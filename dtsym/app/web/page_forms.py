"""The catalogue as the page shows it: titles, labelled fields, examples and stages. It imports no SymPy."""

import re
from typing import Any

from dtsym.app.catalogue import TOPICS
from dtsym.app.catalogue.examples import EXAMPLES
from dtsym.app.catalogue.request import REQUEST
from dtsym.app.exercises.wishes import OFFERS
from dtsym.topics.catalogue_entry import MATRIX, PLANT, Argument, Kind

_COMMON = ("solve", "iztrans", "ztrans", "power", "response", "convolve", "stability", "sum")
TITLES = {
    "power": "Powers of a matrix",
    "jordan": "The Jordan form",
    "sum": "Sums",
    "solve": "Difference equations",
    "iterate": "Stepping a model",
    "gf": "Generating functions",
    "coefficients": "Coefficients of a series",
    "recurrence": "Finding a recurrence",
    "ztrans": "The z-transform",
    "iztrans": "The inverse z-transform",
    "initial-value": "The initial value",
    "final-value": "The final value",
    "convolve": "Convolution",
    "sequence": "Operations on a sequence",
    "dtft": "The DTFT",
    "idtft": "The inverse DTFT",
    "dft": "The DFT",
    "idft": "The inverse DFT",
    "response": "The response of a system",
    "transition": "The transition matrix",
    "dc-gain": "The DC gain",
    "frequency": "The frequency response",
    "steady": "The steady state",
    "stability": "Stability",
    "ss": "State-space forms",
    "controllability": "Controllability",
    "observability": "Observability",
    "diagram": "Block diagrams",
    "sample": "Sampling a signal",
    "interpolate": "Interpolation",
    "c2d": "Discretising a plant",
    "place": "Pole placement",
    "observer": "Observers",
    "closed-loop": "The closed loop",
    "lyapunov": "The Lyapunov equation",
    "gramian": "Gramians",
    "steer": "Steering the state",
    "error": "The steady-state error",
    "margins": "Gain and phase margins",
    "locus": "The root locus",
    "state": "The state from data",
    "lstsq": "Least squares",
}
# By the argument's name, or by the kind's and the argument's. The rest are called what they are named.
_LABELS = {
    "initial": "Initial values",
    "lower": "From",
    "upper": "To",
    "count": "Steps",
    "roc": "Region",
    "f": "First",
    "g": "Second",
    "N": "Length",
    "x0": "Initial state",
    "k0": "Starting index",
    "omega": "Frequency",
    "period": "Sampling period",
    "dt": "Time step",
    "continuous": "Continuous-time",
    "two_sided": "Two-sided",
    "circular": "Circular, of length",
    "real": "Real form",
    "step": "Step response",
    "impulse": "Impulse response",
    "observer": "Observer poles",
    "integral": "Integral action",
    "set": "Parameters",
    "at": "Terms to find",
    "first": "First index with",
    "phase": "Amplitude and phase",
    "sequence period": "Period",
    "iterate count": "Terms",
    "c2d system": "Plant",
}
# Where the command's help speaks of files or options.
_HELP = {
    MATRIX.help: 'Rows are separated by semicolons, as in "[1 -0.5; 0.5 0]".',
    PLANT[0].help: "A transfer function or a difference equation.",
    PLANT[1].help: 'The state matrix, as in "[0 1; -1/4 1]".',
    "c2d system": "A function of s.",
    "response step": "",
    "response impulse": "",
    "set": 'Values for parameters, such as "a=1, b=2".',
    "digits": "Round what is shown to this many digits.",
}
_STAGES = {
    "characteristic": ("Characteristic equation", "z^2 - z - 1 = 0"),
    "roots": ("Roots", "4, -1 ± i"),
    "eigenvalues": ("Eigenvalues", "4, -1 ± i"),
    "poles": ("Poles", "0.3, 0.7 (double)"),
    "homogeneous": ("Homogeneous part", "(A + Bk) 4^k"),
    "particular": ("Particular solution", "k/2 + 7"),
    "constants": ("Constants", "A = 7, B = -4"),
    "T": ("T", "[1 4; 0 7]"),
    "J": ("J", "[7 1; 0 7]"),
    "T_inverse": ("Inverse of T", "[1 -4/7; 0 1/7]"),
    "transform": ("z-transform", "z/((z - 4)(z + 7))"),
    "partial_fractions": ("Partial fractions", "z/(z - 4) - z/(z + 7)"),
    "zero_input": ("Zero-input part", "7·4^k"),
    "zero_state": ("Zero-state part", "4^k - 1"),
}
_WORK = {
    "solve": "characteristic roots homogeneous particular constants transform partial_fractions zero_input "
    "zero_state",
    "power": "characteristic eigenvalues T J T_inverse",
    "transition": "characteristic eigenvalues T J T_inverse",
    "jordan": "characteristic eigenvalues",
    "iztrans": "poles partial_fractions",
    "convolve": "transform partial_fractions",
    "response": "characteristic poles transform partial_fractions zero_input zero_state",
    "stability": "characteristic poles",
    "poles": "characteristic",
}
_RARE = ("method", "part", "index", "k0", "transform", "observer", "integral", "prewarp")
_ABOUT_METHODS = ("c2d", "interpolate")
_DEFAULT = " (the default)"
_CHOICES = re.compile(r"(?:[^:]+: )?((?:[\w-]+, )*[\w-]+,? or [\w-]+)(?: for a [a-z ]+)?\.")


def forms() -> dict[str, Any]:
    return {
        "common": _COMMON,
        "chapters": [{"title": each.title, "kinds": [kind.name for kind in each.kinds]} for each in TOPICS],
        "kinds": {kind.name: _form(kind, topic.title) for topic in TOPICS for kind in topic.kinds},
    }


def _form(kind: Kind, chapter: str) -> dict[str, Any]:
    examples = EXAMPLES.get(kind.name, ())
    return {
        "title": TITLES.get(kind.name, kind.summary.rstrip(".")),
        "chapter": chapter,
        "fields": [_field(kind, each) for each in (*kind.own_arguments, *kind.shared_arguments, *REQUEST)],
        "examples": [example._asdict() for example in examples],
        "stages": [
            {"name": name, "label": _STAGES[name][0], "help": f"Written like {_STAGES[name][1]}"}
            for name in _WORK.get(kind.name, "").split()
        ],
        "hasExercises": kind.name in OFFERS,
    }


def label_of(name: str) -> str:
    return _LABELS.get(name, name if len(name) == 1 else name.replace("_", " ").capitalize())


def _field(kind: Kind, argument: Argument) -> dict[str, Any]:
    name, own = argument.name, f"{kind.name} {argument.name}"
    help = next((_HELP[key] for key in (own, name, argument.help) if key in _HELP), argument.help)
    choices = _CHOICES.fullmatch(help.replace(_DEFAULT, ""))
    default = re.search(rf"([\w-]+){re.escape(_DEFAULT)}", help)
    return {
        "name": name,
        "label": _LABELS.get(own, label_of(name)),
        "help": "" if choices else help,
        "form": argument.form,
        "choices": re.split(",? or |, ", choices[1]) if choices else None,
        "default": default and default[1],
        "required": argument.required,
        "group": _group(kind, argument),
    }


def _group(kind: Kind, argument: Argument) -> str:
    """A system is given as a "formula" or as "matrices". What is not "main" is tucked away as "more"."""
    if kind.about and argument in PLANT:
        return "matrices" if argument.form == "matrix" else "formula"
    if argument in kind.own_arguments:
        is_rare = argument.name in _RARE and not argument.positional and kind.name not in _ABOUT_METHODS
        return "more" if is_rare else "main"
    is_shown = argument not in REQUEST and any(
        argument.name in each.keys for each in EXAMPLES.get(kind.name, ())
    )
    return "main" if is_shown else "more"
