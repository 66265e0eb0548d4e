"""Builds the Typer application from the catalogue."""

import inspect
import re
import sys
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import typer

from dtsym.app.catalogue import TOPICS
from dtsym.app.catalogue.examples import EXAMPLES
from dtsym.app.catalogue.request import REQUEST
from dtsym.app.cli import documents, exercise_command, problems
from dtsym.app.cli import web_commands as web
from dtsym.app.cli.console import INTERRUPTED, show
from dtsym.app.cli.options import CHECKING, OUTPUT
from dtsym.errors import InputError
from dtsym.topics.catalogue_entry import Argument

_TYPES: dict[str, Any] = {
    "text": str | None,
    "matrix": str | None,
    "items": str | None,
    "flag": bool,
    "whole": int | None,
    "list": list[str] | None,
}
_PLACEHOLDERS = {"matrix": "MATRIX", "whole": "N", "flag": " "}


@dataclass(frozen=True)
class _Command:
    topic: str
    summary: str
    panels: dict[str | None, tuple[Argument, ...]]
    action: Callable[[dict[str, Any]], int]
    example: Mapping[str, Any]

    @property
    def arguments(self) -> list[Argument]:
        return [argument for panel in self.panels.values() for argument in panel]

    @property
    def example_words(self) -> Iterator[str]:
        """In double quotes, which every shell takes."""
        for each in self.arguments:
            if each.name in self.example:
                text = str(self.example[each.name])
                yield from () if each.positional else _spellings(each)[-1:]
                if each.form != "flag":
                    yield text if re.fullmatch(r"[\w./-]+", text) else f'"{text}"'


def _commands() -> dict[str, _Command]:
    shared: dict[str | None, tuple[Argument, ...]] = {
        "The answer": REQUEST,
        "Checking": CHECKING,
        "Output": OUTPUT,
    }
    solving = {
        kind.name: _Command(
            topic.title,
            kind.summary,
            {None: kind.arguments, **shared},
            partial(problems.answer, kind),
            {**EXAMPLES[kind.name][0].keys, "steps": True},
        )
        for topic in TOPICS
        for kind in topic.kinds
    }
    sheets, page, sheet = "Sheets", "The page for students", {"sheet": "week1.toml"}
    return {
        "serve": _Command(page, "Serve the page on this computer.", {None: web.SERVE}, web.serve, {}),
        "site": _Command(
            page,
            "Write the page as static files, for any web host.",
            {None: web.SITE},
            web.site,
            sheet | {"output": "site"},
        ),
        **solving,
        "run": _Command(
            sheets,
            "Solve a sheet of problems into one document.",
            {None: documents.RUN},
            documents.run,
            sheet | {"output": "solutions.html"},
        ),
        "mark": _Command(
            sheets,
            "Check a table of answers against a sheet.",
            {None: documents.MARK},
            documents.mark,
            sheet | {"answers": "answers.csv", "output": "marks.xlsx"},
        ),
        "exercise": _Command(
            sheets,
            "Write a sheet of fresh exercises with tidy numbers.",
            {None: exercise_command.EXERCISE},
            exercise_command.exercise,
            {"kind": "solve", "count": 5, "roots": "repeated", "output": "week2.toml"},
        ),
    }


def invoke(arguments: list[str]) -> int:
    sys.set_int_max_str_digits(0)  # The limit `digits` bounds them, and SymPy sorts terms by their text.
    commands = _commands()
    app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
    app.callback(context_settings={"help_option_names": ["-h", "--help"]})(_about)
    statuses: list[int] = []
    named = commands.get(arguments[0]) if arguments else None
    # Typer takes a while over each command, so only the one in use gets its options.
    for name, command in commands.items():
        if named is None or command is named:
            function = _function(command, statuses, with_options=command is named)
            app.command(name, help=command.summary, rich_help_panel=command.topic)(function)
    try:
        app(
            arguments if named is None else [arguments[0], *_separated(arguments[1:], named.arguments)],
            prog_name="dtsym",
        )
    except SystemExit as stop:
        if isinstance(stop.__context__, BrokenPipeError):
            raise stop.__context__ from None
        if isinstance(stop.__context__, typer.Abort):
            return INTERRUPTED
        if named and not statuses and not stop.code:  # Its help was shown, in which Typer would wrap this.
            show(f" Example:\n   {' '.join(['dtsym', arguments[0], *named.example_words])}")
        return statuses[0] if statuses else int(stop.code or 0)
    return statuses[0]


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        show(f"dtsym {version('dtsym')}")
        raise typer.Exit


def _about(
    version: bool = typer.Option(
        False, "--version", help="Show the version.", callback=_show_version, is_eager=True
    ),
) -> None:
    """Exact closed forms and worked solutions for discrete-time linear systems.

    Each command's help ends with an example.

    Exit status: 0 done or correct, 1 incorrect, 2 bad input, 3 unsupported, undecided or out of time.
    """


def _function(command: _Command, statuses: list[int], with_options: bool) -> Callable[..., None]:
    # Click folds the names of positional arguments to lower case, so each gets a neutral one.
    names = {f"argument_{at}": argument for at, argument in enumerate(command.arguments)}

    def act(**values: Any) -> None:
        given = {
            names[name].name: value
            for name, value in values.items()
            if value is not None and value is not False
        }
        statuses.append(command.action({name: value for name, value in given.items() if value != []}))

    panels = {argument: panel for panel, members in command.panels.items() for argument in members}
    parameters = [_parameter(name, each, panels[each]) for name, each in names.items() if with_options]
    act.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    act.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return act


def _parameter(name: str, argument: Argument, panel: str | None) -> inspect.Parameter:
    default = ... if argument.required else False if argument.form == "flag" else None
    if argument.positional:
        declaration = typer.Argument(
            default, help=argument.help, metavar=argument.name.upper(), show_default=False
        )
    else:
        declaration = typer.Option(
            default,
            *_spellings(argument),
            help=argument.help,
            metavar=_PLACEHOLDERS.get(argument.form, "TEXT"),
            show_default=False,
            rich_help_panel=panel,
        )
    kind = inspect.Parameter.KEYWORD_ONLY
    return inspect.Parameter(name, kind, default=declaration, annotation=_TYPES[argument.form])


def _spellings(argument: Argument) -> list[str]:
    short = {"output": "-o", "period": "-T"}.get(argument.name)
    return [argument.option, *([short] if short else [])]


def _separated(words: list[str], arguments: list[Argument]) -> list[str]:
    """The options, then "--", then the rest; so a value such as -z/(z-1) is not taken for an option."""
    with_value = {
        spelling: each
        for each in arguments
        if not each.positional and each.form != "flag"
        for spelling in _spellings(each)
    }
    flags: list[str] = []
    values: list[str] = []
    given: dict[Argument, list[str]] = {}
    remaining = iter(words)
    for word in remaining:
        spelling, equals, attached = word.partition("=") if word.startswith("--") else (word, "", "")
        if word == "--":
            values += remaining
        elif spelling in with_value:
            if (value := attached if equals else next(remaining, None)) is None:
                return [*flags, word]  # Typer will say that the value is missing.
            given.setdefault(with_value[spelling], []).append(value)
        elif word == "-h" or re.fullmatch(r"--[a-z][a-z0-9-]+", spelling):
            flags.append(word)
        else:
            values.append(word)
    options = [
        word for each, typed in given.items() for one in _joined(each, typed) for word in (each.option, one)
    ]
    return [*flags, *options, "--", *values]


def _joined(argument: Argument, values: list[str]) -> list[str]:
    """Typer would keep only the last value of an option that is repeated."""
    if argument.form == "list":
        return values
    if argument.form == "items":
        return [", ".join(values)]
    if len(distinct := list(dict.fromkeys(values))) > 1:
        raise InputError(
            f"{argument.option} takes one value, but was given {distinct[0]!r} and {distinct[1]!r}"
        )
    return distinct
