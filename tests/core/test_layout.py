"""The shape of the project: its rooms, and which way imports point."""

import ast
import graphlib
import importlib
import re

import pytest
from helpers import ROOT

from support.old_names import MOVED, OLD_PARAMETERS, RENAMED

LAYERS = [
    {"support"},
    {"mvc", "config"},
    {"model", "worlds"},
    {"views", "change_listener", "contagion_stats", "grid_view"},
    {"lab"},
    {"classroom"},
    {"commands"},
    {"contagion"},
]
LEVEL = {name: level for level, names in enumerate(LAYERS) for name in names}
FILES = {
    ".".join(file.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): file
    for name in sorted(LEVEL)
    for file in [*ROOT.glob(f"{name}.py"), *ROOT.glob(f"{name}/**/*.py")]
    if "node_modules" not in file.parts
}
FOR_OLD_PROGRAMS = {"support.old_names", "support.retired"}
ROOMS = [name for name, file in FILES.items() if file.name == "__init__.py"]


def tree_of(file):
    return ast.parse(file.read_text(encoding="utf-8"))


def named(file):
    """Every dotted name that a file imports, or spells out for import_module."""
    tree = tree_of(file)
    if file == ROOT / "model.py":  # when it is run by itself, it starts the simulator
        tree.body = [node for node in tree.body if "__main__" not in ast.unparse(node)]
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Call) and "import_module" in ast.unparse(node.func):
            yield from (arg.value for arg in node.args if isinstance(arg, ast.Constant))
        elif isinstance(node, ast.Constant) and str(node.value).count(".") > 2:
            yield str(node.value)


def imports(module):
    """The modules of ours that this one uses."""
    found = set()
    for name in named(FILES[module]) if module not in FOR_OLD_PROGRAMS else ():
        while name and name not in FILES:
            name = name.rpartition(".")[0]
        found |= {name} - {"", module}
    return found


def test_imports_point_one_way():
    assert "worlds.town.world" in imports("worlds.recipe")
    for module in FILES:
        for other in imports(module):
            assert LEVEL[other.split(".")[0]] <= LEVEL[module.split(".")[0]], (module, other)


def test_there_is_no_circle_of_modules_or_of_rooms():
    graphlib.TopologicalSorter({module: imports(module) for module in FILES}).prepare()

    def room(module):
        return module if module in ROOMS else module.rpartition(".")[0]

    between = {name: set() for name in ROOMS if name.count(".") == 1}
    for module in FILES:
        if room(module) in between:
            between[room(module)] |= set(map(room, imports(module))) & between.keys() - {
                room(module)
            }
    graphlib.TopologicalSorter(between).prepare()


@pytest.mark.parametrize("room", ROOMS)
def test_a_room_says_what_belongs_there(room):
    assert ast.get_docstring(tree_of(FILES[room]))


def test_views_and_lab_know_no_particular_world():
    for module in FILES:
        if module.startswith(("views", "lab")):
            for other in imports(module):
                assert not other.startswith(tuple(r for r in ROOMS if r.startswith("worlds."))), (
                    module
                )


def test_worlds_never_print():
    for module, file in FILES.items():
        if module.startswith("worlds") and file.name != "__main__.py":
            assert "print" not in {
                n.id for n in ast.walk(tree_of(file)) if isinstance(n, ast.Name)
            }, file


def test_an_old_path_gives_the_same_module_and_nothing_here_uses_one():
    for old, new in MOVED.items():
        module = importlib.import_module(old)
        today = importlib.import_module(new)
        assert today.__spec__.name == new and module.__file__ == today.__file__
        assert module is today or any(path.startswith(new) for path in OLD_PARAMETERS)
    old_names = {*MOVED, "support.retired"}
    old_names |= {f"{module}.{name}" for module, names in RENAMED.items() for name in names}
    others = (
        file
        for folder in ("examples", "benchmarks", "docs")
        for file in ROOT.glob(f"{folder}/*.py")
    )
    for file in [*(FILES[module] for module in FILES.keys() - FOR_OLD_PROGRAMS), *others]:
        for name in named(file):
            parts = name.split(".")
            assert not old_names & {".".join(parts[:n]) for n in range(2, 7)}, (file, name)


def test_no_text_is_made_by_multiplying_with_a_truth_value():
    for file in FILES.values():
        for node in ast.walk(tree_of(file)):
            if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult):
                is_text = isinstance(node.left, ast.JoinedStr | ast.List) or isinstance(getattr(node.left, "value", None), str)  # fmt: skip
                is_test = isinstance(node.right, ast.Compare | ast.BoolOp) or re.match(r"bool\(|not |(\w+\.)*(is|has)_", ast.unparse(node.right))  # fmt: skip
                assert not (is_text and is_test), (file, node.lineno)
