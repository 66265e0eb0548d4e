"""dtsym beside SymPy and Lcapy."""

from functools import partial
from statistics import geometric_mean, median

import sympy as sp

from tests.benchmarks.measure import timed
from tests.benchmarks.problems import KINDS, PARAMETERS, Z_POINT, problems
from tests.benchmarks.solvers import DTSYM, PEER
from tests.oracles import is_close, with_numeric_roots


def is_right(problem, answer):
    """An exact closed form that gives the true values, from k = 0."""
    if answer is None or answer.has(sp.Sum, sp.Product, sp.MatPow, sp.Float):
        return False
    numbers = {symbol.name: value for symbol, value in PARAMETERS.items()}
    formula = with_numeric_roots(
        answer.subs({s: numbers[s.name] for s in answer.free_symbols if s.name in numbers})
    )
    points = [Z_POINT] if problem.kind == "z" else range(len(problem.values))
    values = (formula.subs(dict.fromkeys(formula.free_symbols, point)) for point in points)
    return all(is_close(value, expected) for value, expected in zip(values, problem.values, strict=True))


def _seconds(solvers, problem):
    seconds, right = timed(partial(solvers[problem.kind], *problem.arguments), partial(is_right, problem))
    return seconds if right else None


def _row(name, pairs):
    ours = [own for own, _ in pairs if own is not None]
    ratios = [peer / own for own, peer in pairs if own is not None and peer is not None]
    cells = [
        name,
        f"{len(ours)}/{len(pairs)}",
        f"{sum(peer is not None for _, peer in pairs)}/{len(pairs)}",
        f"{1000 * median(ours):.0f} ms",
        f"{1000 * max(ours):.0f} ms",
        f"{geometric_mean(ratios):.1f}×" if ratios else "none",
    ]
    return f"| {' | '.join(cells)} |"


def report(with_peers=True):
    every = problems()
    ours = [_seconds(DTSYM, problem) for problem in every]
    if with_peers:
        PEER["inverse z"]("z/(z-7)"), PEER["z"]("7**k"), PEER["A^k"]("[[7, 1], [2, 9]]")  # their lazy imports
    theirs = [_seconds(PEER, problem) if with_peers else None for problem in every]
    pairs = list(zip(ours, theirs, strict=True))
    print("| Kind | dtsym right | Peer right | dtsym median | dtsym slowest | Peer time / dtsym time |")
    print("|---|---|---|---|---|---|")
    for kind in KINDS:
        print(_row(kind, [pair for pair, problem in zip(pairs, every, strict=True) if problem.kind == kind]))
    print(_row("all", pairs))
    for problem, seconds in zip(every, ours, strict=True):
        if seconds is None:
            print(f"dtsym failed on {problem.arguments}")
