"""Fourier transforms beside Lcapy, and sampling and design beside python-control, which works in floats."""

from functools import partial
from statistics import geometric_mean, median

import control
import lcapy
import numpy as np
import sympy as sp

import dtsym
from tests.benchmarks.measure import timed
from tests.oracles import read, with_numeric_roots

OMEGA = 0.7
SIGNALS = [
    "(1/2)**n*u(n)",
    "n*(1/3)**n*u(n)",
    "u(n) - u(n-5)",
    "(1/2)**n*cos(pi*n/3)*u(n)",
    "(-1/4)**n*u(n-2)",
]
LISTS = [[1, 2, 3, 4], [1, 1, 0, 2, 0], [3, -1, 4, 1, -5, 9], [1, 2, 3, 0, 0, 0, 0, 0], list(range(12))]
PLANTS = [[1, 1], [1, 1, 0], [1, 2, 5], [1, 2, 3, 1], [1, 3, 5, 4, 1]]
MATRICES = [
    [[0.5, 1], [0, 0.2]],
    [[0, 1], [-0.5, -1]],
    [[0.2, 1, 0], [0, 0.4, 1], [0, 0, -0.5]],
    [[0, 1, 0], [0, 0, 1], [0.1, -0.2, 0.3]],
    [[0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1], [0.1, 0, -0.2, 0.3]],
]
LOOPS = [[1, -1, 0], [1, -1.5, 0.5], [1, -1.2, 0.2], [1, -1.5, 0.5, 0], [1, -1.7, 0.8, -0.1]]


def _at(formula, point):
    return [complex(sp.N(with_numeric_roots(formula).subs(dict.fromkeys(formula.free_symbols, point))))]


def _spectrum(text):
    term = read(text.replace("u(", "step(").replace("n", "k"))
    return [sum(complex(term.subs(sp.Symbol("k"), n)) * np.exp(-1j * OMEGA * n) for n in range(60))]


def _last_input(A):
    return [[0]] * (len(A) - 1) + [[1]]


def _poles(A):
    return [number / 10 for number in range(1, len(A) + 1)]


def _held(bottom):
    return [control.sample_system(control.tf([1], bottom), 0.1)(2)]


def _gain(A):
    return control.acker(A, _last_input(A), _poles(A))


def _lyapunov(A):
    return control.dlyap(np.array(A).T, np.eye(len(A)))


def _margins(bottom):
    gain, phase, *_ = control.margin(control.tf([0.1], bottom, True))
    return [gain, np.radians(phase)]


def _own_margins(bottom):
    margins = dtsym.TransferFunction([0.1], bottom).margins()
    return [margins.gain, margins.phase]


# The inputs; dtsym's call and the peer's; how to make numbers of their answers; and the true numbers.
KINDS = {
    ("DTFT", "Lcapy"): (
        SIGNALS,
        lambda text: dtsym.dtft(text).expr,
        lambda text: lcapy.nexpr(text).DTFT(lcapy.Omega, images=0).sympy,
        lambda formula: _at(formula, OMEGA),
        _spectrum,
    ),
    ("DFT", "Lcapy"): (
        LISTS,
        lambda terms: dtsym.dft(terms).tolist(),
        lambda terms: [each.sympy for each in lcapy.seq(terms).DFT()],
        list,
        np.fft.fft,
    ),
    ("zero-order hold", "python-control"): (
        PLANTS,
        lambda bottom: dtsym.discretize(([1], bottom), "0.1").expr,
        _held,
        lambda answer: answer if isinstance(answer, list) else _at(answer, 2),
        _held,
    ),
    ("placement", "python-control"): (
        MATRICES,
        lambda A: dtsym.StateSpace(A, _last_input(A)).place(_poles(A)).expr,
        _gain,
        np.ravel,
        _gain,
    ),
    ("Lyapunov", "python-control"): (
        MATRICES,
        lambda A: dtsym.StateSpace(A).lyapunov().expr,
        _lyapunov,
        np.ravel,
        _lyapunov,
    ),
    ("margins", "python-control"): (LOOPS, _own_margins, _margins, list, _margins),
}


def _seconds(call, numbers, truth, given):
    def is_right(answer):
        return np.allclose([complex(each) for each in numbers(answer)], np.ravel(truth(given)), rtol=1e-3)

    seconds, right = timed(partial(call, given), is_right)
    return seconds if right else None


def report():
    print("| Kind | Peer | dtsym right | Peer right | dtsym median | Peer median | Peer time / dtsym time |")
    print("|---|---|---|---|---|---|---|")
    for (kind, peer), (inputs, ours, theirs, *judging) in KINDS.items():
        theirs(inputs[0])  # its lazy imports
        pairs = [[_seconds(call, *judging, given) for call in (ours, theirs)] for given in inputs]
        times = [list(filter(None, column)) for column in zip(*pairs, strict=True)]
        ratios = [other / own for own, other in pairs if own and other]
        cells = [
            *(f"{len(each)}/{len(inputs)}" for each in times),
            *(f"{1000 * median(each):.3g} ms" if each else "none" for each in times),
            f"{geometric_mean(ratios):.2g}×" if ratios else "none",
        ]
        print(f"| {kind} | {peer} | {' | '.join(cells)} |")
