"""A paper and a solution for each student, in folders of their own so that the papers can be handed out."""

import re
from collections.abc import Mapping, Sequence
from functools import partial
from hashlib import sha256
from pathlib import Path

from dtsym.app.sheets.entries import Sheet
from dtsym.app.sheets.pool import outcomes
from dtsym.app.sheets.solving import Failures, Writing, all_solved
from dtsym.app.sheets.variants import Variants
from dtsym.app.sheets.variation import variant_key
from dtsym.errors import DtsymError, InputError
from dtsym.render import Document, save

FOLDERS = {"questions": "papers", "answers": "answers", "solutions": "solutions"}

_EXTENSIONS = {"text": "txt", "latex": "tex", "markdown": "md"}
_SAFE_NAME = re.compile(r"(?!(?:con|prn|aux|nul|com\d|lpt\d)\b)\w[\w.@+-]{0,59}", re.IGNORECASE)


def paths_of(names: Sequence[str], shows: Sequence[str], folder: Path, format: str) -> list[dict[str, Path]]:
    """For each ID, the file of each document."""
    extension = _EXTENSIONS.get(format, format)
    return [{show: folder / FOLDERS[show] / f"{_stem(name)}.{extension}" for show in shows} for name in names]


def _stem(name: str) -> str:
    """An ID that is no safe file name gets a mark that keeps it apart from any other."""
    if _SAFE_NAME.fullmatch(name):
        return name
    mark = sha256(variant_key(name).encode(errors="replace")).hexdigest()[:8]
    return "_".join([*re.findall(r"\w+", name[:50]), mark])


def write_papers(
    sheet: Sheet, names: Sequence[str], paths: Sequence[Mapping[str, Path]], writing: Writing
) -> tuple[int, Failures]:
    """How many students have their files. One whose problems were not all solved gets none."""
    drawing, shows = Variants(sheet, writing.seconds, writing.processes), list(paths[0])
    written = all_solved([drawing.variant(name) for name in names], shows, writing)
    failures = {name: each.failures for name, each in zip(names, written, strict=True) if each.failures}
    jobs = {
        name: [(each.documents[show], files[show]) for show in shows]
        for name, each, files in zip(names, written, paths, strict=True)
        if not each.failures
    }
    for folder in {path.parent for files in jobs.values() for _, path in files}:
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot make the folder {folder}: {error.strerror or error}") from None
    saved = outcomes(partial(_save, writing), list(jobs.values()), 0, writing.processes, "Writing")
    failures |= {
        name: [("writing", e)] for name, e in zip(jobs, saved, strict=True) if isinstance(e, DtsymError)
    }
    return len(names) - len(failures), _gathered(failures)


def _save(writing: Writing, files: list[tuple[Document, Path]]) -> None:
    for document, path in files:
        save(document, path, format=writing.format, detail=writing.detail)


def _gathered(failures: Mapping[str, Failures]) -> Failures:
    """A fault that many students share is named once."""
    sharing: dict[tuple[str, str], tuple[DtsymError, list[str]]] = {}
    for name, own in failures.items():
        for subject, error in own:
            sharing.setdefault((subject, str(error)), (error, []))[1].append(name)
    return [
        (f"{subject}, for {first}" + (f" and {len(others)} more" if others else ""), error)
        for (subject, _), (error, (first, *others)) in sharing.items()
    ]
