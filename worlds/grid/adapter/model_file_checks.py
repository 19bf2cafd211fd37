"""Refuse a student's file that would run, but cannot do what its author meant."""

import ast
from collections.abc import Iterable, Iterator
from enum import Enum
from pathlib import Path
from types import ModuleType
from typing import Any

from support.errors import InputError
from support.students import python_text
from support.students.analysis.syntax_trees import file_tree, is_name
from worlds.grid.adapter.model_info import ModelInfo


def check_files(info: ModelInfo) -> Iterator[str]:
    """Yield warnings about the model's files. Raise InputError for a mistake that spoils a run."""
    for module in info.modules:
        _refuse_two_enums_of_one_name(module)
    if not info.extends_ours:
        return
    main, base, source = info.loaded.main, info.loaded.base, info.loaded.code.extra
    for function in info.facts.functions:
        if function.owner in info.classes and function.globals is not vars(base):
            _refuse_second_health(base, function.globals, function.nodes, function.code.co_filename)
    if source is None:
        return
    _refuse_second_health(base, vars(main), ast.walk(file_tree(source.text)), source.path)
    individual = getattr(main, "Individual", base.Individual)
    if isinstance(individual, type) and not issubclass(individual, base.Individual):
        raise InputError(
            f"{info.file} has a class Individual that model.py's Population cannot use. To "
            "change everyone, write class Individual(model.Individual). "
            "To write a whole model, add a class Population of your own"
        )
    ours = list(vars(base).values())
    used = [info.population_class, individual, *info.kinds.values(), *map(type, info.states)]
    if all(cls in ours for cls in used) and not info.loaded.changes_our_model:
        message = f"{info.file} defines no kind of person, no Population and no Health"
        advice = ". If it is a view, give it to --view" if hasattr(main, "attach") else ""
        if "model" not in python_text.imports(source.text, source.path):
            raise InputError(f"{message}, so there is nothing in it to run{advice}")
        yield f"warning: {message}, so these are the results of model.py alone{advice}"


def _refuse_two_enums_of_one_name(module: ModuleType) -> None:
    """Refuse a second class named Health, since lists such as CONTAGIOUS still hold the first's."""
    values: list[object] = []
    for value in vars(module).values():
        values += value if isinstance(value, tuple | list | set) else [value]
    for enum in (type(value) for value in values if isinstance(value, Enum)):
        is_hidden = getattr(module, enum.__qualname__, enum) is not enum
        if is_hidden and enum.__module__ == module.__name__:
            raise InputError(
                f"{Path(module.__file__ or '').name} has two classes named {enum.__name__}, and "
                "uses both. Delete the second, and add its new states to the first, as in: "
                "exposed = enum.auto()"
            )


def _refuse_second_health(
    base: ModuleType, variables: dict[str, Any], nodes: Iterable[ast.AST], file: str
) -> None:
    """Refuse a state such as Health.dead from a second Health, since it never equals model.py's."""
    ours, theirs = getattr(base, "Health", None), variables.get("Health")
    is_an_enum = isinstance(theirs, type) and issubclass(theirs, Enum)
    if not ours or not is_an_enum or theirs is ours:
        return
    added = [name for name in variables["Health"].__members__ if name not in ours.__members__]
    uses = [n for n in nodes if isinstance(n, ast.Attribute) and is_name(n.value, "Health")]
    for node in sorted(uses, key=lambda node: node.lineno):
        if node.attr in ours.__members__:
            raise InputError(
                f"{Path(file).name}, line {node.lineno}: "
                f"this Health.{node.attr} is not the one in model.py, because there is a "
                f"second class Health. Write model.Health.{node.attr} here. For the new states, "
                f"write class MoreHealth(enum.Enum): {added[0] if added else 'new'} = enum.auto()"
            )
