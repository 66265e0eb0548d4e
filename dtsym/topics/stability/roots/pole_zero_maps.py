"""The picture of a system's poles and zeros."""

from dtsym.algebra.poles import Poles
from dtsym.models.state_model import StateModel
from dtsym.models.system_model import SystemModel
from dtsym.models.transfer_model import TransferModel
from dtsym.render import PoleZeroMap
from dtsym.steps import Figure
from dtsym.topics.stability.roots.working import source_of
from dtsym.topics.transforms.region_map import root_points


def pole_zero_map(poles: Poles, zeros: Poles) -> PoleZeroMap:
    return PoleZeroMap(root_points(poles), root_points(zeros))


def system_map(model: SystemModel) -> Figure:
    """The pole-zero map of a state space or a transfer function."""
    if isinstance(model, TransferModel):
        return pole_zero_map(model.matrix.poles, model.matrix.zeros)
    assert isinstance(model, StateModel)
    formula = model.adjugate_formula
    poles = formula.resolvent.poles
    has_zeros = model.matrices.B.cols and any(top for row in formula.tops for top in row)
    return pole_zero_map(poles, source_of(model, "zero").roots if has_zeros else Poles(poles.field, {}))
