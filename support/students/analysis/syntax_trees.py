"""The functions of a model, each with its syntax tree, so that we can ask what their code does."""

import ast
import inspect
import linecache
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

from support.students import python_text

Definition = ast.FunctionDef | ast.Lambda


@dataclass(frozen=True)
class Function:
    """One function or method of a model."""

    name: str
    owner: type | None  # its class, if it has one
    function: FunctionType

    @property
    def code(self) -> CodeType:
        return self.function.__code__

    @property
    def globals(self) -> dict[str, Any]:
        return self.function.__globals__

    @cached_property
    def names(self) -> frozenset[str]:
        """Every attribute and global variable that the function uses."""
        return _names_in(self.code)

    @cached_property
    def tree(self) -> Definition | None:
        """The function's syntax tree, or None if it has no source, as at Python's prompt."""
        text = "".join(linecache.getlines(self.code.co_filename))
        return _definitions(text).get((self.code.co_firstlineno, self.code.co_name))

    @property
    def nodes(self) -> tuple[ast.AST, ...]:
        """Every node of the function's syntax tree."""
        return _nodes(self.tree) if self.tree else ()

    def attributes_set(self) -> Iterable[str]:
        """Return the attributes that the function sets, or all its names if it has no tree."""
        if not self.tree:
            return self.names
        attributes = (node for node in self.nodes if isinstance(node, ast.Attribute))
        return [node.attr for node in attributes if isinstance(node.ctx, ast.Store)]

    def is_self(self, node: ast.expr) -> bool:
        """Is this expression `self` or `super()`?"""
        if isinstance(node, ast.Call):
            return is_name(node.func, "super")
        is_a_method = bool(self.owner and self.code.co_argcount)
        return is_a_method and is_name(node, self.code.co_varnames[0])

    def place(self, node: ast.AST | None = None) -> str:
        """Return the file and line of the function, or of one of its nodes, for a message."""
        return place_of(self.code, getattr(node, "lineno", self.code.co_firstlineno))


def place_of(code: CodeType, line: int) -> str:
    """A line of a function in words, such as "Typical.step, mine.py line 7"."""
    return f"{code.co_qualname}, {Path(code.co_filename).name} line {line}"


def is_name(node: ast.AST, name: str) -> bool:
    """Is this node the variable of this name?"""
    return isinstance(node, ast.Name) and node.id == name


def assignment(node: ast.AST) -> tuple[list[ast.expr], ast.expr | None]:
    """Return an assignment's targets and value, or ([], None) for any other node."""
    if isinstance(node, ast.Assign):
        targets = list(node.targets)
    elif isinstance(node, ast.AugAssign | ast.AnnAssign | ast.NamedExpr) and node.value:
        targets = [node.target]
    else:
        return [], None
    for target in targets:
        if isinstance(target, ast.Tuple | ast.List):
            targets += target.elts
    return targets, node.value


def functions_in(holders: Iterable[type | ModuleType]) -> list[Function]:
    """Return the functions of these classes and modules, and those that they call.

    A called function is included only if it is in one of the same files.
    """
    holders = list(holders)
    for module in [holder for holder in holders if isinstance(holder, ModuleType)]:
        own = (v for v in vars(module).values() if getattr(v, "__module__", "") == module.__name__)
        holders += [value for value in own if isinstance(value, type)]
    found = []
    for holder in dict.fromkeys(holders):
        owner = holder if isinstance(holder, type) else None
        for name, value in list(vars(holder).items()):
            for function in _functions_behind(value):
                is_imported = not owner and function.__module__ != holder.__name__
                if not is_imported and function.__module__ != "enum":  # Health has some of those
                    found.append(Function(name, owner, function))
    for caller in found:
        for name in sorted(caller.names & caller.globals.keys()):
            callee = caller.globals[name]
            if isinstance(callee, FunctionType) and callee.__globals__ is caller.globals:
                if all(each.function is not callee for each in found):
                    found.append(Function(name, None, callee))
    return found


def _functions_behind(value: object) -> Iterator[FunctionType]:
    """Yield the plain functions inside a method, a property or a decorated function."""
    parts = [value.fget, value.fset] if isinstance(value, property) else [value]
    for part in parts:
        if isinstance(part, FunctionType | staticmethod | classmethod):
            function = inspect.unwrap(part)  # type: ignore[arg-type]
            if isinstance(function, FunctionType):
                yield function
                for cell in function.__closure__ or ():  # a decorator with no functools.wraps
                    with suppress(ValueError):
                        if isinstance(cell.cell_contents, FunctionType):
                            yield cell.cell_contents


def may_make(module: ModuleType, class_name: str) -> bool:
    """Might this module make an object of this class, and not only ask whether something is one?"""
    text = "".join(linecache.getlines(getattr(module, "__file__", None) or ""))
    return class_name in _names_used_as_values(text)


@lru_cache(maxsize=16)
def _names_used_as_values(text: str) -> frozenset[str]:
    found, waiting = set(), list[ast.AST]([file_tree(text)])
    while waiting:
        node = waiting.pop()
        children = list(ast.iter_child_nodes(node))
        if isinstance(node, ast.Name):
            found.add(node.id)
        elif isinstance(node, ast.Attribute):  # model.Pet counts, and Pet.total does not
            found.add(node.attr)
            children = [] if isinstance(node.value, ast.Name | ast.Attribute) else children
        elif isinstance(node, ast.Call):
            if any(is_name(node.func, name) for name in ("isinstance", "issubclass", "super")):
                children = []
        elif isinstance(node, ast.ClassDef | ast.FunctionDef):
            children = list(node.body)
        elif isinstance(node, ast.AnnAssign):
            children = [node.value] if node.value else []
        elif isinstance(node, ast.Compare):
            children = []
        waiting += children
    return frozenset(found)


@lru_cache(maxsize=16)
def file_tree(text: str) -> ast.Module:
    """The syntax tree of a file's text. It is empty if the text is not plain Python."""
    try:
        return python_text.parse(text)
    except (SyntaxError, ValueError):
        return ast.Module([], [])


@lru_cache(maxsize=16)
def _definitions(text: str) -> dict[tuple[int, str], Definition]:
    """Each function of a file, by its first line and its name."""
    found: dict[tuple[int, str], Definition] = {}
    for node in ast.walk(file_tree(text)):
        if isinstance(node, ast.FunctionDef):
            first = node.decorator_list[0] if node.decorator_list else node
            found[first.lineno, node.name] = node
        elif isinstance(node, ast.Lambda):
            found[node.lineno, "<lambda>"] = node
    return found


@lru_cache(maxsize=2048)
def _nodes(tree: ast.AST) -> tuple[ast.AST, ...]:
    return tuple(ast.walk(tree))


def _names_in(code: CodeType) -> frozenset[str]:
    inner = (_names_in(each) for each in code.co_consts if isinstance(each, CodeType))
    return frozenset(code.co_names).union(*inner)
