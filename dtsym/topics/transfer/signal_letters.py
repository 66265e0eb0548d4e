"""What the inputs, the outputs and the index of a transfer function are called."""

import sympy as sp

from dtsym.models.state_matrices import entry_names
from dtsym.models.transfer_model import SignalNames, TransferModel
from dtsym.notation.choices import Notation
from dtsym.notation.nodes import Math, call
from dtsym.parsing.arguments import index_of


def input_names(letters: SignalNames, count: int, notation: Notation) -> list[str]:
    """Where u is the unit step, the input is x."""
    return list(letters.inputs or entry_names("x" if notation.step == "u" else "u", count))


def index_for(system: TransferModel) -> sp.Symbol:
    given = system.letters.index
    return sp.Symbol(given) if given else index_of((), system.problem.parameters())


def transform_of(name: str, z: sp.Symbol) -> Math:
    return call(name[0].upper() + name[1:], z)
