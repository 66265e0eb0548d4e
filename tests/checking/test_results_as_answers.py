"""A result may itself be given as the answer."""

from dtsym import TransferFunction, check


def test_a_system_is_compared_with_another():
    H = TransferFunction("1/(z - 1/2)")
    assert check(H, H)
    assert check(H, TransferFunction("1/z")).status == "incorrect"
