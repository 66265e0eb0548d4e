"""Splitting a table that is wider than the page."""

from collections.abc import Sequence


def column_groups(widths: Sequence[float], room: float) -> list[list[int]]:
    """The columns of each part. Every part repeats the first column, which names the rows."""
    groups = [[0]] if widths else []
    for column in range(1, len(widths)):
        if len(groups[-1]) > 1 and sum(widths[at] for at in groups[-1]) + widths[column] > room:
            groups.append([0])
        groups[-1].append(column)
    return groups
