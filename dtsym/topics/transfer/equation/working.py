"""The polynomials in the shift that relate each output to the inputs."""

from dtsym.models.state_matrices import entry_names
from dtsym.models.state_model import StateModel
from dtsym.models.transfer_model import Stated, TransferModel
from dtsym.notation.choices import Notation
from dtsym.topics.transfer.equation_writing import is_written_in_delays
from dtsym.topics.transfer.result import transfer_of
from dtsym.topics.transfer.signal_letters import index_for, input_names


class DifferenceEquationWorking:
    """Each of `rows` is the equation of one output."""

    def __init__(self, system: StateModel | TransferModel, notation: Notation) -> None:
        self.system = system
        if isinstance(system, TransferModel):
            self.transfer, self.rows = system, system.stated()
        else:
            # Nothing cancels, so that the equation holds from every initial state.
            self.transfer, formula = transfer_of(system), system.adjugate_formula
            self.rows = [Stated(tops, formula.resolvent.determinant) for tops in formula.tops]
        self.index = index_for(self.transfer)
        self.outputs = entry_names(self.transfer.letters.output, len(self.rows))
        self.inputs = input_names(self.transfer.letters, len(self.rows[0].tops), notation)
        self.is_in_delays = is_written_in_delays(notation)
        self.delays = [row.bottom.degree if self.is_in_delays else 0 for row in self.rows]
