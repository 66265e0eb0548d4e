"""Whatever the text, the outcome is a value or a DtsymError."""

import random

import pytest

from tests.parsing.fuzz import METHODS, PIECES, check
from tests.parsing.table import FOLDER, table_text

# Each of these once hung, or raised an error of SymPy's.
FINDINGS = [
    "2^sum(0.5, k, 9, 1e400)",
    "cbrt(conj(sum(1, k, 0, i)))",
    "binomial(10^9/3, 1/3)",
    "arg(ln(asin(99))^cos(1/3 - pi))",
    "acos(cos(10^409))",
    "(-1e300)^factorial(ceil(cbrt(1e400)))",
    "k!/(tanh(a+b) [1,2;3,4] [a,b;c,d]) + 1",
    "mod(i^i 1e400, cos(sinc(-1)))",
]


@pytest.mark.parametrize("text", FINDINGS)
def test_findings_are_refused(text):
    assert check("value", text) is None


@pytest.mark.parametrize("method", METHODS)
def test_random_notation(method):
    rng = random.Random(method)
    pieces = [*PIECES, *"()[]{}_^,;=.<& "]
    outcomes = [check(method, "".join(rng.choices(pieces, k=rng.randint(1, 7)))) for _ in range(500)]
    assert None in outcomes
    assert method == "relation" or any(outcome is not None for outcome in outcomes)


def test_the_table_is_the_one_that_lark_builds_from_the_grammar():
    assert (FOLDER / "formula.json").read_text(encoding="utf-8") == table_text()
