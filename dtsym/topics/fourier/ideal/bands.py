"""One period of a spectrum, cut into the bands on which it keeps one formula."""

from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise, permutations
from typing import NamedTuple, TypeAlias

import sympy as sp

from dtsym.algebra.windows import linear_parts
from dtsym.errors import InputError, UnsupportedError
from dtsym.result.formula import all_zero
from dtsym.topics.transforms.problem import shown

# Values for the letters in the edges. They settle the order of the edges, which is then a stated condition.
Trial: TypeAlias = dict[sp.Symbol, sp.Expr]

_SWITCHES = (sp.Heaviside, sp.Abs, sp.sign, sp.Rel, sp.KroneckerDelta)
_MOST_LETTERS = 4


class Band(NamedTuple):
    low: sp.Expr
    high: sp.Expr
    value: sp.Expr


def has_bands(spectrum: sp.Expr, omega: sp.Symbol) -> bool:
    return any(each.has(omega) for each in spectrum.atoms(*_SWITCHES))


def trials(edges: Iterable[sp.Expr]) -> Iterator[Trial]:
    """Small values first, as for a cut-off, with a carrier ω₀ above the rest; then large ones, as for π/M."""
    letters = sorted(sp.Tuple(*edges).free_symbols, key=lambda each: (each.name.endswith("0"), each.name))
    if len(letters) > _MOST_LETTERS:
        raise UnsupportedError(f"the edges of the bands may hold {_MOST_LETTERS} letters at most")
    for values in ([sp.Rational(3**n, 101) for n in range(len(letters))], [17, 13, 11, 7][: len(letters)]):
        yield from (dict(zip(letters, map(sp.S, order), strict=True)) for order in permutations(values))


def size_at(edge: sp.Expr, trial: Trial) -> sp.Float:
    if not (size := edge.xreplace(trial).evalf(40)).is_Number:
        raise InputError(f"the edge of a band must be a real frequency, not {shown(edge)}")
    return size


def is_in_period(edges: Iterable[sp.Expr], trial: Trial) -> bool:
    return all(abs(size_at(edge, trial)) <= size_at(sp.pi, {}) for edge in edges)


def cut(edges: Iterable[sp.Expr], trial: Trial, value_at: Callable[[sp.Float], sp.Expr]) -> list[Band]:
    """`value_at` gives the formula that holds round a frequency. Equal neighbours are joined."""
    places = {size_at(edge, trial): edge for edge in (*edges, -sp.pi, sp.S.Zero, sp.pi)}
    bands: list[Band] = []
    for low, high in pairwise(sorted(places)):
        band = Band(places[low], places[high], value_at((low + high) / 2))
        if bands and all_zero([bands[-1].value - band.value]):
            band = bands.pop()._replace(high=band.high)
        bands.append(band)
    return bands


def order_of(edges: Iterable[sp.Expr], trial: Trial) -> list[sp.Basic]:
    """What the letters must satisfy for the edges to lie in the order that the trial gives them."""
    ordered = sorted({*edges, -sp.pi, sp.S.Zero, sp.pi}, key=lambda edge: size_at(edge, trial))
    gaps = {sp.expand(high - low): (low, high) for low, high in pairwise(ordered)}
    kept = sorted(
        (pair for gap, pair in gaps.items() if not gap.is_number), key=lambda p: size_at(p[0], trial)
    )
    return [sp.Lt(low, high, evaluate=False) for low, high in kept]


def edges_of(spectrum: sp.Expr, omega: sp.Symbol) -> set[sp.Expr]:
    """Every frequency at which one of its steps, moduli or cases may switch."""
    edges = set()
    for switch in (each for each in spectrum.atoms(*_SWITCHES) if each.has(omega)):
        is_paired = isinstance(switch, sp.Rel | sp.KroneckerDelta)
        arguments = [switch.args[0] - switch.args[1] if is_paired else switch.args[0]]
        for modulus in (each for each in arguments[0].atoms(sp.Abs) if each.has(omega)):
            arguments = [a.xreplace({modulus: sign * modulus.args[0]}) for a in arguments for sign in (1, -1)]
        for argument in arguments:
            if (line := linear_parts(argument, omega)) is None:
                raise UnsupportedError(
                    f"a band must have a plain edge, as in |ω| < π/4, unlike {shown(switch)}"
                )
            edges |= {sp.expand(-line[1] / line[0])} if line[0] != 0 else set()
    return edges


def bands_of(spectrum: sp.Expr, omega: sp.Symbol, trial: Trial) -> list[Band]:
    """Its values at the edges themselves do not matter."""
    edges = edges_of(spectrum, omega)
    if not is_in_period(edges, trial):
        raise InputError("give the spectrum on the period from -π to π, with every edge of a band inside it")

    def value_at(middle: sp.Float) -> sp.Expr:
        point, value = {**trial, omega: middle}, spectrum
        switches = (
            each for each in value.atoms(*_SWITCHES) if each.has(omega) and not isinstance(each, sp.Abs)
        )
        value = value.xreplace({each: each.xreplace(point) for each in switches})
        insides = (each.args[0] for each in value.atoms(sp.Abs) if each.has(omega))
        return value.xreplace({sp.Abs(each): each * sp.sign(size_at(each, point)) for each in insides})

    return cut(edges, trial, value_at)
