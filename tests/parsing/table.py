"""Rewrite the parser's LALR table from its grammar: python tests/parsing/table.py

Lark builds the table ahead of time, since loading Lark and the grammar would add 0.1 s to every start.
"""

import json
from pathlib import Path

from lark import Lark
from lark.parsers.lalr_analysis import Shift

FOLDER = Path(__file__).parents[2] / "dtsym" / "parsing"


def table_text():
    """One state to a line, numbered breadth first so that the text never varies."""
    grammar = (FOLDER / "formula.lark").read_text(encoding="utf-8")
    table = Lark(grammar, start="sum", parser="lalr").parser.parser._parse_table
    order, lines = [table.start_states["sum"]], []
    for state in order:
        actions = {"$END": "accept"} if state == table.end_states["sum"] else {}
        for symbol, (action, target) in sorted(table.states[state].items()):
            if action is Shift:
                if target not in order:
                    order.append(target)
                actions[symbol] = order.index(target)
            else:
                builder = target.alias or ("" if target.options.expand1 else target.origin.name)
                actions[symbol] = f"{target.origin.name} {len(target.expansion)} {builder}".strip()
        lines.append(json.dumps(actions))
    return "[\n" + ",\n".join(lines) + "\n]\n"


if __name__ == "__main__":
    (FOLDER / "formula.json").write_text(table_text(), encoding="utf-8")
