import pytest
import sympy as sp

from dtsym.errors import LimitError
from dtsym.parsing import Reader

TOO_LARGE = [
    *[
        "9^9^9^9",
        "(10^9)!",
        "1e999999999",
        "1e-999999999",
        "2^(k+10^9)",
        "exp(exp(exp(10)))",
        "exp(10^9*ln2)",
    ],
    *[
        "(a+b)^100000",
        "((a+b)^100+1)^100",
        "z^-1000000000",
        "sqrt(10^5000+1)",
        "binomial(k,10^6)",
        "eye(10^6)",
    ],
    "[1 1; 1 0]^(10^9)",
    "[a b; c d]^100",
    "(" * 100_000 + "z" + ")" * 100_000,
    "(" * 1000 + "z" + ")" * 1000,
    "a^" * 5000 + "a",
    "a" + "^(1/3)" * 26,
    "√" * 5000 + "a",
    "1" + "%" * 5000,
    "[" + "1 " * 2001 + "]",
    "[" + "1;" * 2001 + "]",
    [[0] * 2001],
    [[0] * 101] * 2,
]


@pytest.mark.parametrize("value", TOO_LARGE, ids=lambda value: str(value)[:24])
def test_past_a_limit(value):
    with pytest.raises(LimitError, match="past the limit"):
        Reader().value(value, "f")


def test_long_but_ordinary_input_is_read():
    k, z = sp.symbols("k z")
    assert Reader().expression("+".join(["k"] * 5000), "f") == 5000 * k
    assert Reader().expression("-" * 5001 + "k", "f") == -k
    assert Reader().expression("z^-1000 0.5^(k-1000)", "f") == z**-1000 * sp.S.Half ** (k - 1000)
    assert Reader().expression("9" * 5000, "f") - 10**5000 == -1
    assert Reader().expression("(" * 59 + "k" + ")" * 59, "f") == k
