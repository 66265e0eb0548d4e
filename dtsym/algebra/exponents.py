"""Exponents as small whole combinations of a few steps: SymPy turns e^a·e^b into e^(a+b) for numbers."""

from collections.abc import Iterable
from functools import lru_cache
from itertools import combinations, product
from math import lcm

import sympy as sp

from dtsym.errors import UnsupportedError

# How far each count may range, by the number of steps combined.
_REACH = {2: 64, 3: 4, 4: 2}
_MOST_COMBINED = 10
_MOST_FOR_A_NEW_STEP = 12


def independent(steps: Iterable[sp.Rational]) -> tuple[sp.Rational, ...]:
    """The steps, less any that is a small combination of smaller ones."""
    kept: tuple[sp.Rational, ...] = ()
    for step in sorted(set(steps), key=abs):
        counts = _combination(step, kept) if len(kept) > 1 else None
        if counts is None or sum(map(abs, counts.values())) > _MOST_FOR_A_NEW_STEP:
            kept += (step,)
    return kept


def in_steps(multiple: sp.Rational, steps: tuple[sp.Rational, ...]) -> dict[sp.Rational, int]:
    """Counts with Σ count·step = multiple."""
    if (counts := _combination(multiple, steps)) is None:
        raise UnsupportedError("this problem has too many unrelated exponentials; give rounder numbers")
    return counts


@lru_cache(maxsize=1024)
def _combination(multiple: sp.Rational, steps: tuple[sp.Rational, ...]) -> dict[sp.Rational, int] | None:
    """The one with the least counts, if there is a small one."""
    scale = lcm(multiple.q, *(step.q for step in steps))
    target, whole = int(multiple * scale), {int(step * scale): step for step in steps}
    found = [{step: target // n} for n, step in whole.items() if target % n == 0]
    sizes = range(2, min(len(steps), max(_REACH)) + 1) if len(steps) <= _MOST_COMBINED else range(2, 3)
    for size in sizes:
        for *others, last in combinations(whole, size):
            for counts in product(range(-_REACH[size], _REACH[size] + 1), repeat=size - 1):
                count, rest = divmod(target - sum(c * n for c, n in zip(counts, others, strict=True)), last)
                if not rest and count and all(counts) and abs(count) <= _REACH[2]:
                    found.append(
                        {whole[n]: c for n, c in zip((*others, last), (*counts, count), strict=True)}
                    )
    return min(found, key=lambda counts: sum(map(abs, counts.values())), default=None)
