"""Runs every example in the README and the manual.

A python block is a doctest. A console block holds commands and their output, where a line of three
dots stands for lines left out. A block whose heading has title="name" is saved under that name first.
"""

import doctest
import re
import shlex
from dataclasses import fields
from pathlib import Path

import pytest

import dtsym
from dtsym.app.catalogue import KINDS
from dtsym.limits import Limits

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r'^```(\w+)(?: title="(.+?)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)


def text_of(name):
    return (ROOT / name).read_text(encoding="utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_give_what_the_page_shows(page, command):
    names, flags = {"dtsym": dtsym}, doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    for language, title, body in BLOCK.findall(text_of(page)):
        if title:
            Path(title).write_text(body, encoding="utf-8")
        elif language == "python":
            example, report = doctest.DocTestParser().get_doctest(body, names, page.name, None, 0), []
            assert example.examples, body
            outcome = doctest.DocTestRunner(optionflags=flags, verbose=False).run(
                example, out=report.append, clear_globs=False
            )
            assert not outcome.failed, "".join(report)
            names = example.globs
        elif language == "console":
            for session in re.split(r"^\$ ", body.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
                line, _, expected = session.partition("\n")
                _, output, error = command(*shlex.split(line)[1:])
                assert doctest.OutputChecker().check_output(expected, output + error, flags), (
                    line,
                    output + error,
                )


@pytest.mark.parametrize("page", [*PAGES, ROOT / "worked_examples/README.md"], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"`.*?`", "", BLOCK.sub("", text_of(page)))
    targets = re.findall(r"\]\(([^)#]+)(?:#[^)]*)?\)", prose)
    targets += re.findall(r'src="(.+?)"', prose)
    assert [target for target in targets if "://" not in target and not (page.parent / target).exists()] == []


def test_the_reference_covers_every_name_command_and_limit():
    library, commands = text_of("docs/reference/library.md"), text_of("docs/reference/command.md")
    assert [name for name in dtsym.__all__ if f"`{name}" not in library] == []
    assert [name for name in KINDS if f"`{name}" not in commands] == []
    options = {each.option for kind in KINDS.values() for each in kind.arguments if not each.positional}
    assert [option for option in options if f"`{option}" not in commands] == []
    limits = text_of("docs/reference/limits.md")
    assert [
        each.name for each in fields(Limits) if f"| `{each.name}` | {each.default:,} |" not in limits
    ] == []
    pages = [page.relative_to(ROOT / "docs").as_posix() for page in PAGES if page.name != "README.md"]
    assert [page for page in pages if f"(docs/{page})" not in text_of("README.md")] == []
    assert [page for page in pages if f"({page})" not in text_of("docs/README.md")] == []
