"""The command `exercise`, which writes a sheet of fresh exercises."""

import json
import os
import shlex
from collections.abc import Iterable, Mapping
from itertools import count
from pathlib import Path
from random import SystemRandom
from typing import Any

from dtsym.app.cli.console import DONE, complain, show_file
from dtsym.app.exercises.wishes import FORCINGS, NUMBERS, OFFERS, ROOTS, WISHES
from dtsym.errors import InputError
from dtsym.topics.catalogue_entry import Argument, given

_USUAL_COUNT = 5

EXERCISE = (
    given("kind", f"{', '.join(OFFERS)}."),
    Argument("count", f"How many exercises; {_USUAL_COUNT} by default.", "whole"),
    Argument("seed", "Any number or text. The same seed gives the same sheet."),
    Argument("order", "The size of the matrix, or the number of roots; 2 by default.", "whole"),
    Argument("roots", f"{', '.join(ROOTS)}; or finite, for convolve. Several take turns.", "items"),
    Argument("forcing", f"For solve, response: {', '.join(FORCINGS)}. Several take turns.", "items"),
    Argument("resonance", "The forcing shares a root with the system.", "flag"),
    Argument("gain", "For stability: ask for the stable range of a gain in a loop.", "flag"),
    Argument("numbers", f"The roots' numbers: {', '.join(NUMBERS)}. The notation has a default."),
    Argument("notation", "dsp, control or maths: pose the exercises as that course would.", "items"),
    Argument("output", "Write the sheet to this .toml file. An earlier one is kept as a .bak file."),
)


def exercise(options: Mapping[str, Any]) -> int:
    from dtsym.app.exercises.drawing import exercises

    if "output" in options and Path(options["output"]).suffix.lower() != ".toml":
        raise InputError(
            f"exercises are written as a sheet, so the file must end in .toml, not {options['output']!r}; "
            "dtsym run then makes a document of it"
        )
    settings = {"count": _USUAL_COUNT, "seed": str(SystemRandom().randrange(10**6)), **options}
    wishes = {name: options[name] for name in WISHES if name in options}
    if not f"{settings['seed']}{''.join(map(str, wishes.values()))}".isprintable():
        raise InputError("the seed and the other options must each be one line of plain text")
    text = _sheet(settings, exercises(options["kind"], settings["count"], settings["seed"], wishes))
    if "output" in options:
        _save(options["output"], text.encode())
    else:
        show_file(text)
    return DONE


def _sheet(settings: Mapping[str, Any], problems: Iterable[Mapping[str, str]]) -> str:
    words = ["dtsym", "exercise", settings["kind"]]
    for each in EXERCISE[1:-1]:
        if each.name in settings:
            words += [each.option] if each.form == "flag" else [each.option, str(settings[each.name])]
    heading = {"title": "Exercises"} | {key: settings[key] for key in ("notation",) if settings.get(key)}
    lines = [f"# {shlex.join(words)}", "format = 1", *_assignments(heading)]
    for keys in problems:
        lines += ["", "[[problem]]", *_assignments({key: keys[key] for key in keys if key != "notation"})]
    return "\n".join(lines) + "\n"


def _assignments(keys: Mapping[str, str]) -> list[str]:
    """Printable text is quoted in TOML as it is in JSON."""
    return [f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in keys.items()]


def _save(path: str, content: bytes) -> None:
    """A sheet is edited by hand, so unlike a document it cannot be made again."""
    from dtsym.render.saving import write_atomically

    try:
        old = Path(path).read_bytes() if os.path.isfile(path) else b""
    except OSError as error:
        raise InputError(f"cannot keep a copy of {path}: {error.strerror or error}") from error
    if old and old != content:
        names = (f"{path}.bak{n if n > 1 else ''}" for n in count(1))
        backup = next(name for name in names if not os.path.lexists(name))
        write_atomically(backup, old)
        complain(f"the earlier {path} is kept as {backup}")
    write_atomically(path, content)
