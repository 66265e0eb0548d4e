"""The rules of docs/architecture.md that the import contracts cannot state."""

import re
from collections import defaultdict
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

import grimp
import pytest

PACKAGE = Path(__file__).parent.parent / "dtsym"
FILES = [path for path in sorted(PACKAGE.rglob("*.py")) if not path.stem.startswith("__")]
ROLES = ["problem", "working", "steps", "result", "judge", "kinds"]


@pytest.fixture(scope="module")
def imports():
    """Each module's imports, with those inside functions and those for types alone."""
    graph = grimp.build_graph("dtsym", cache_dir=None)
    return {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}


def role_of(module):
    """`steps` for steps.py, and for z_steps.py beside it."""
    ending = module.rpartition(".")[2].rpartition("_")[2]
    return ending if ending in ROLES else None


@cache
def classes():
    """Each with its file, its name and the names of its bases."""
    return [
        (path.relative_to(PACKAGE), name, re.findall(r"\w+", re.sub(r"\[.*?\]", "", bases)))
        for path in FILES
        for name, bases in re.findall(r"^class (\w+)([^:]*):", path.read_text(encoding="utf-8"), re.MULTILINE)
    ]


def shared(pairs):
    places = defaultdict(list)
    for name, place in pairs:
        places[name].append(str(place))
    return {name: found for name, found in places.items() if len(found) > 1}


def test_no_files_import_each_other(imports):
    assert len(list(TopologicalSorter(imports).static_order())) > len(FILES)


def test_imports_follow_the_flow_inside_each_folder_of_a_topic(imports):
    backward = [
        f"{module} -> {other}"
        for module, others in imports.items()
        for other in others
        if module.startswith("dtsym.topics") and module.rpartition(".")[0] == other.rpartition(".")[0]
        if role_of(module) and role_of(other) and ROLES.index(role_of(other)) > ROLES.index(role_of(module))
    ]
    assert backward == []


def test_problems_results_and_judges_stand_in_the_file_of_their_role():
    bases = {name: own for _, name, own in classes()}
    assert "SequenceResult" in bases["MatrixPower"]

    def ancestors(name):
        return {name}.union(*map(ancestors, bases.get(name, ())))

    misplaced = [
        f"{path}: {name}"
        for path, name, _ in classes()
        for base in ("Problem", "Result", "Judge")
        if path.parts[0] == "topics" and base in ancestors(name) and role_of(path.stem) != base.lower()
    ]
    assert misplaced == []


def test_only_files_of_one_role_share_a_name():
    assert shared((path.stem, path.relative_to(PACKAGE)) for path in FILES if path.stem not in ROLES) == {}


def test_no_two_classes_share_a_name():
    assert shared((name, path) for path, name, _ in classes()) == {}
