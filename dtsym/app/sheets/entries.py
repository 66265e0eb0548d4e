"""A sheet as it was read: numbered problems, each with one entry or with an entry for each part."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from pathlib import Path
from typing import Any, TypeAlias

from dtsym.app.catalogue import KINDS, matrix_files, solved
from dtsym.app.catalogue.request import Request
from dtsym.app.sheets.earlier_answers import handed_on, in_habits_of, with_answer
from dtsym.app.sheets.variation import Draw, Variation, drawn_numbers
from dtsym.errors import DtsymError, InputError, TimeLimitError
from dtsym.result import Result

Points: TypeAlias = int | Decimal
EntryKey: TypeAlias = tuple[int, str, Draw]

BASIS = ""  # in `sources`, a part such as A^k, whose working is used but whose system stays the same


def total(points: Iterable[Points]) -> Points:
    """0.5 and 1.50 make 2, and not 2.00."""
    added = sum(points)
    return int(added) if added == int(added) else Decimal(added).normalize()


@dataclass(frozen=True)
class SheetEntry:
    """What has one answer: a problem, or a part of one. `fault` says why it cannot be solved as written."""

    number: int
    letter: str = ""
    name: str = ""
    title: str = ""
    statement: str = ""
    kind: str = ""
    values: Mapping[str, Any] = field(default_factory=dict)
    request: Request = field(default_factory=Request)
    plot: bool = False
    points: Points | None = None
    own_keys: Mapping[str, Any] = field(default_factory=dict)  # those that a part did not inherit
    sources: Mapping[str, "SheetEntry"] = field(default_factory=dict)  # the part that gives each argument
    draw: Draw = ()
    folder: Path = Path()
    fault: str | None = None

    @property
    def label(self) -> str:
        return f"{self.number}{self.letter}"

    @property
    def worth(self) -> Points:
        return 1 if self.points is None else total([self.points])

    @property
    def numbers(self) -> str:
        return ", ".join(f"{letter} = {value}" for letter, value in self.draw)

    @property
    def key(self) -> EntryKey:
        """It is the same for two students who have the same numbers."""
        return self.number, self.letter, self.draw

    @property
    def handed(self) -> dict[str, "SheetEntry"]:
        """The sources whose answers become its arguments."""
        return {name: source for name, source in self.sources.items() if name != BASIS}

    @property
    def ancestors(self) -> list["SheetEntry"]:
        found = {
            each.letter: each for source in self.sources.values() for each in (source, *source.ancestors)
        }
        return list(found.values())

    @property
    def description(self) -> str:
        called = self.name or self.title
        return f"problem {self.label}" + (f" ({called})" if called else "")

    def solve(self, earlier: Mapping[str, Result] | None = None) -> Result:
        """`earlier` holds the results of parts, by letter, that need not be solved again."""
        origins = self.origins(earlier or {})
        return self.solved_with(self.values_from(origins), *origins.values())

    def origins(self, earlier: Mapping[str, Result]) -> dict[str, Result]:
        """The result that gives each argument that is handed on."""
        return {} if self.fault else {name: _origin(source, earlier) for name, source in self.handed.items()}

    def values_from(self, origins: Mapping[str, Result]) -> Mapping[str, Any]:
        values = self.values
        for name, origin in origins.items():
            values = with_answer(values, name, handed_on(origin, self.sources[name].request, name))
        return values

    def solved_with(self, values: Mapping[str, Any], *origins: Result) -> Result:
        if self.fault is not None:
            raise InputError(self.fault)
        with drawn_numbers(self.draw):
            result = solved(KINDS[self.kind], values, self.folder)
            request = in_habits_of(self.request, origins)
            if self.letter and "set" not in self.own_keys and not result.problem.parameters():
                request = replace(request, set=[])  # The problem's values were for other parts.
            return request.applied_to(result)


def _origin(source: SheetEntry, earlier: Mapping[str, Result]) -> Result:
    try:
        return earlier[source.letter] if source.letter in earlier else source.solve(earlier)
    except TimeLimitError:
        raise
    except DtsymError as error:
        raise type(error)(f"it starts from ({source.letter}), which was not solved") from None


@dataclass(frozen=True)
class SheetProblem:
    """A numbered problem. Without parts, it shares its name, title and statement with its one entry."""

    number: int
    name: str
    title: str
    statement: str
    entries: tuple[SheetEntry, ...]
    variation: Variation | None = None

    @property
    def has_parts(self) -> bool:
        return bool(self.entries[0].letter)

    @property
    def draw(self) -> Draw:
        return self.entries[0].draw

    def failing(self, fault: str) -> "SheetProblem":
        entries = tuple(replace(entry, fault=entry.fault or fault) for entry in self.entries)
        return replace(self, entries=entries, variation=None)


@dataclass(frozen=True)
class Sheet:
    title: str
    problems: tuple[SheetProblem, ...]
    course: str = ""
    author: str = ""
    date: str = ""
    variant: str = ""  # the ID whose numbers it has

    @property
    def entries(self) -> list[SheetEntry]:
        return [entry for problem in self.problems for entry in problem.entries]

    @property
    def is_varied(self) -> bool:
        return any(problem.variation for problem in self.problems)

    @property
    def has_points(self) -> bool:
        return any(entry.points is not None for entry in self.entries)

    @property
    def matrix_files(self) -> list[str]:
        sound = (entry for entry in self.entries if entry.fault is None)
        return [
            path
            for each in sound
            for path in matrix_files(KINDS[each.kind], each.values, each.folder).values()
        ]
