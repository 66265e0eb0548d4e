"""Choosing where lines end and wide tables split, for both the terminal and the page."""

from collections.abc import Sequence
from itertools import accumulate

_COST_OF_A_LINE = 1.0
_COST_OF_DEPTH = 0.45
_COST_OF_OVERFLOW = 1000.0


def line_starts(
    widths: Sequence[float], depths: Sequence[float], first_room: float, room: float
) -> list[int]:
    """The pieces that begin lines: few lines of even length, broken outside brackets where possible.

    `depths[i]` says how bad a break before piece i is. Only a piece alone on its line may overflow.
    """
    reach = [0.0, *accumulate(widths)]
    best: list[tuple[float, int]] = [(0.0, 0)]
    for end in range(1, len(widths) + 1):
        options: list[tuple[float, int]] = []
        for start in range(end - 1, -1, -1):
            used = reach[end] - reach[start]
            if options and used > max(room, first_room):
                break
            spare = 1 - used / (room if start else first_room)
            raggedness = spare**2 * (0.2 if end == len(widths) else 0.6 if start else 0.7)
            cost = _COST_OF_A_LINE + (_COST_OF_OVERFLOW * (1 - spare) if spare < 0 else raggedness)
            options.append((best[start][0] + cost + _COST_OF_DEPTH * depths[start] * bool(start), start))
        best.append(min(options))
    starts = [len(widths)]
    while starts[-1]:
        starts.append(best[starts[-1]][1])
    return starts[:0:-1]


def column_groups(widths: Sequence[float], room: float) -> list[list[int]]:
    """The columns of each part of a table. Every part repeats the first column, which names the rows."""
    groups = [[0]] if widths else []
    for column in range(1, len(widths)):
        if len(groups[-1]) > 1 and sum(widths[at] for at in groups[-1]) + widths[column] > room:
            groups.append([0])
        groups[-1].append(column)
    return groups
