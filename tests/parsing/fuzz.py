"""Fuzz the parser: the only allowed outcomes are a result or a DtsymError.

    python tests/parsing/fuzz.py -max_total_time=600 -timeout=5 -max_len=120     (needs atheris)

test_fuzz.py runs the same check on seeded inputs.
"""

import contextlib
import sys

from dtsym.errors import DtsymError

# Each byte from 128 up stands for a piece of notation, so that mutations stay near the grammar.
_WORDS = r"""
    y(k+1) y(k) y[n-1] a_{n+1} a_n x_1 u(k) δ(k) step( delta[ ramp( k n z s T Ts e i pi oo λ θ λ_i
    sin( cos tan( exp( ln log( sqrt( √ cbrt( abs( floor( mod binomial( atan2( asin( sinh( max( sign(
    sum( Σ_{j=0}^{k} Σ_{i=1}^{2} ∏_{j=1}^k diag( eye( zeros( ,j,0,k) ° ! % ' ² ⁻¹ ₁ ₙ₊₁ ½ · − ≥ ≈ ≠ …
    \frac \sqrt[3] \left( \right) \begin{bmatrix} \end{bmatrix} \\ \quad \text{ \binom \hat{x}
    0 1 2 9 10 99 0.5 1e9 1e-300 10^9 ^9 ^99 ^k ^-1 ^(1/3) /0 1/2 (-1) (a+b) (1+√2) ) ) ( ( [ ] | |z|
"""
PIECES = [
    *_WORDS.split(),
    *[" for ", " where ", " provided ", " are the roots of ", "λ^2 - 2", ", k ≥ 0", "[1 2; 3 4]", "[a, b]"],
    *[" = ", " + ", " - ", "\n", "\t", "; ", ", ", " ", "sep=;\n", "1,234", "1.234", "Title"],
]
METHODS = ["expression", "matrix", "value", "equations", "relation", "answer", "symbol", "table"]


def text_of(data):
    return "".join(chr(byte) if byte < 128 else PIECES[(byte - 128) % len(PIECES)] for byte in data)


def check(method, text):
    """Return what was read, or None if it was refused."""
    from dtsym.parsing import Reader, read_table
    from dtsym.parsing.spreadsheets import matrix_in

    with contextlib.suppress(DtsymError):
        if method == "table":
            read_table(text)
            return Reader().matrix(matrix_in(text, "input"), "input")
        return getattr(Reader(), method)(text, "input")
    return None


def main():
    import atheris

    with atheris.instrument_imports(include=["dtsym.parsing"]):
        import dtsym.parsing  # noqa: F401

    atheris.Setup(sys.argv, lambda data: data and check(METHODS[data[0] % len(METHODS)], text_of(data[1:])))
    atheris.Fuzz()


if __name__ == "__main__":
    main()
