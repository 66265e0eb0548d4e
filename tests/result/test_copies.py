import copy
import pickle

import pytest
import sympy as sp

import dtsym

a = sp.Symbol("a", positive=True)


@pytest.mark.parametrize(
    "make",
    [
        lambda: dtsym.matrix_power(sp.Matrix([[a, 1], [1, 0]])),
        lambda: dtsym.solve("y[n+1] = 0.5y[n] + sin(n)", "y[0] = 1").particular.styled(digits=3),
        lambda: dtsym.TransferFunction("1/(z^2 - 2)").feedback("K").poles(),
        lambda: dtsym.discretize("1/(s + 1)", "T").step_response(),
    ],
)
@pytest.mark.parametrize("copied", [copy.deepcopy, lambda result: pickle.loads(pickle.dumps(result))])
def test_a_copy_is_the_same_result(make, copied):
    result = make()
    shown = str(result)
    twin = copied(result)
    assert (str(twin), twin.expr, type(twin)) == (shown, result.expr, type(result))
