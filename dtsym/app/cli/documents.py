"""The commands that work on a whole sheet: `run` and `mark`."""

import re
import sys
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dtsym.app.cli import options as shared
from dtsym.app.cli.console import BAD_INPUT, DONE, UNSETTLED, complain, show, show_file
from dtsym.errors import InputError
from dtsym.topics.catalogue_entry import Argument, given

if TYPE_CHECKING:
    from dtsym.app.sheets.entries import Sheet
    from dtsym.app.sheets.solving import Failures, Writing

_SHEET = given("sheet", "A problem sheet in TOML.")
_JOBS = Argument("jobs", "How many processes to use; one for each core by default.", "whole")

RUN = (
    _SHEET,
    Argument("variant", "Draw the numbers for this ID, such as a student number."),
    Argument("variants", "A file of IDs. Each gets a paper and a solution, in the folder that -o names."),
    Argument("show", "solutions (the default), answers or questions."),
    shared.BRIEF,
    Argument("notation", "dsp, control or maths, in place of the sheet's own notation.", "items"),
    shared.FORMAT,
    shared.OUTPUT_FILE,
    shared.ASCII,
    _JOBS,
    *shared.LIMITING,
)
MARK = (
    _SHEET,
    given("answers", "A CSV or .xlsx file with problem and answer columns, or a column for each problem."),
    Argument("output", "Write the verdicts to this CSV or .xlsx file."),
    Argument("scores", "Write each student's score to this CSV or .xlsx file."),
    Argument(
        "column", 'Say which problem a column answers, as in "Task A=1"; "Task A=" leaves it out.', "list"
    ),
    Argument("variant", "Mark every row with the numbers of this ID."),
    Argument("variants", "The file of IDs that the papers were made for; any other ID is then an error."),
    Argument("follow_through", "Give the points for an answer that follows from an earlier slip.", "flag"),
    Argument("digits", "Accept answers that are rounded to this many digits.", "whole"),
    shared.HINT_ONLY,
    _JOBS,
    *shared.LIMITING,
)


def run(options: Mapping[str, Any]) -> int:
    from dtsym.app.sheets.solving import Writing, solved
    from dtsym.app.sheets.variants import Variants

    seconds, sheet = shared.apply_limits(options), _sheet(options)
    writing = Writing("", shared.detail_of(options), seconds=seconds, processes=options.get("jobs"))
    if "variants" in options:
        return _run_for_class(sheet, writing, options)
    writing = replace(writing, format=shared.output_format(options), ascii=shared.wants_ascii(options))
    shared.protect_inputs(options, [options["sheet"], *sheet.matrix_files])
    if "variant" in options:
        sheet = Variants(sheet, seconds, writing.processes).variant(options["variant"])
    elif sheet.is_varied:
        complain("this is the sheet in its letters; for numbers, add --variant ID or --variants FILE")
    document, failures = solved(sheet, options.get("show", "solutions"), writing)
    status = _reported(failures)
    if "output" in options and len(failures) >= len(sheet.entries):
        complain(f"no problem was solved, so {options['output']} was not written")
    else:
        shared.deliver(document, options)
    return status


def _sheet(options: Mapping[str, Any]) -> "Sheet":
    from dtsym.app.sheets.sheet_file import read_sheet

    if "variant" in options and "variants" in options:
        raise InputError("give --variant for one ID or --variants for a file of them, not both")
    return read_sheet(options["sheet"], options.get("notation"))


def _reported(failures: "Failures") -> int:
    for name, error in failures:
        complain(f"{name}: {error}")
    if not failures:
        return DONE
    return BAD_INPUT if any(isinstance(error, InputError) for _, error in failures) else UNSETTLED


def _run_for_class(sheet: "Sheet", writing: "Writing", options: Mapping[str, Any]) -> int:
    from dtsym.app.sheets.class_list import read_ids
    from dtsym.app.sheets.papers import paths_of, write_papers
    from dtsym.app.sheets.solving import SHOWS
    from dtsym.parsing.arguments import one_of

    folder, format = _folder_and_format(options)
    shows = [one_of(options["show"], "show", SHOWS)] if "show" in options else ["questions", "solutions"]
    names, notes = read_ids(options["variants"])
    paths = paths_of(names, shows, folder, format)
    for path in (path for files in paths for path in files.values() if path.exists()):
        shared.protect_inputs(
            {"output": str(path)}, [options["sheet"], options["variants"], *sheet.matrix_files]
        )
    if not sheet.is_varied:
        notes.append("No problem has the key vary, so every paper has the same numbers.")
    writing = replace(writing, format=format, ascii=bool(options.get("ascii")))
    count, failures = write_papers(sheet, names, paths, writing)
    places = " and ".join(str(path.parent) for path in paths[0].values())
    show("\n".join([*notes, f"Wrote {count} of {len(names)} variants" + f" to {places}." * bool(count)]))
    return _reported(failures)


def _folder_and_format(options: Mapping[str, Any]) -> tuple[Path, str]:
    """-o class.pdf is the folder class, with PDF files in it."""
    from dtsym.parsing.arguments import one_of
    from dtsym.render import FORMATS, format_of

    if "output" not in options:
        raise InputError("--variants writes files for each ID; name their folder with -o")
    folder, format = Path(options["output"]), "html"
    with suppress(InputError):
        folder, format = folder.with_suffix("") if folder.suffix else folder, format_of(folder)
    return folder, one_of(options.get("format", format), "--format", (*FORMATS, "pdf"))


def mark(options: Mapping[str, Any]) -> int:
    from dtsym.app.sheets.class_list import read_ids
    from dtsym.app.sheets.marking import Manner, marked, verdict_table
    from dtsym.app.sheets.submissions import in_variants, read_answers
    from dtsym.app.sheets.summary import score_table, summary_lines, wrong_answer_table
    from dtsym.app.sheets.table_files import csv_text, save_tables
    from dtsym.app.sheets.variants import Variants

    seconds, sheet, processes = shared.apply_limits(options), _sheet(options), options.get("jobs")
    manner = Manner(
        seconds, options.get("digits"), not options.get("hint_only"), processes, "follow_through" in options
    )
    inputs = [options[name] for name in ("sheet", "answers", "variants") if name in options]
    shared.protect_inputs(options, [*inputs, *sheet.matrix_files])
    answers = read_answers(options["answers"], sheet, options.get("column", ()))
    if sheet.is_varied:
        listed = read_ids(options["variants"])[0] if "variants" in options else []
        answers = in_variants(answers, Variants(sheet, seconds, processes), options.get("variant"), listed)
    marks = marked(answers, manner)
    verdicts, scores = verdict_table(sheet, answers, marks, manner), score_table(answers, marks, manner)
    wrong = wrong_answer_table(answers, marks, manner)
    if "output" in options:
        tables = {"Verdicts": verdicts, "Scores": scores, "Wrong answers": wrong}
        save_tables(options["output"], tables, answers.delimiter)
    else:
        show_file(csv_text(verdicts, answers.delimiter).replace("\r\n", "\n"))
    if "scores" in options:
        save_tables(options["scores"], {"Scores": scores}, answers.delimiter)
    report = "\n".join([*answers.account, "", *summary_lines(marks, scores, wrong)])
    show(re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", report), None if "output" in options else sys.stderr)
    return DONE
