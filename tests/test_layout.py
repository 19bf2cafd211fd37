"""The shape of the project: which modules are at the top, and which way imports point."""

import ast

import pytest
from helpers import ROOT

LAYERS = [
    {"support"},
    {"mvc", "config"},
    {"model", "worlds"},
    {"lab", "views", "change_listener", "contagion_stats", "grid_view"},
    {"contagion"},
]
LEVEL = {name: level for level, names in enumerate(LAYERS) for name in names}
SOURCES = [
    (name, file)
    for name in sorted(LEVEL)
    for file in [*ROOT.glob(f"{name}.py"), *ROOT.glob(f"{name}/**/*.py")]
]


def imports(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_imports_point_one_way():
    assert len(SOURCES) > 20
    for owner, file in SOURCES:
        for name in imports(ast.parse(file.read_text(encoding="utf-8"))):
            assert LEVEL.get(name.split(".")[0], 0) <= LEVEL[owner], f"{file} imports {name}"


@pytest.mark.parametrize("folder", ["views", "lab"])
def test_views_and_lab_know_no_particular_world(folder):
    for file in (ROOT / folder).glob("*.py"):
        for name in imports(ast.parse(file.read_text(encoding="utf-8"))):
            if name.startswith("worlds."):
                assert name.split(".")[1] in ("base", "offers", "recipe"), f"{file} imports {name}"


def test_worlds_never_print():
    for file in (ROOT / "worlds").rglob("*.py"):
        if file.name != "__main__.py":
            tree = ast.parse(file.read_text(encoding="utf-8"))
            assert "print" not in {n.id for n in ast.walk(tree) if isinstance(n, ast.Name)}, file
