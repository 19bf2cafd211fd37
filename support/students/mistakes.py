"""Messages for beginners' usual mistakes in a model, which name the class and the fix."""

import ast
import dis
import inspect
import linecache
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from types import FrameType
from typing import Any

from support import installation
from support.errors import InputError
from support.students import python_text
from support.students.places import file_and_line

GAP = "# replace this line"  # marks a line of a starter file that the student must write
_USUAL_IMPORTS = ("config", "enum", "model", "mvc", "random")
METHODS = {
    "social_behavior": "def social_behavior(self), to say whom it visits",
    "hello": "def hello(self, visitor), returning True to let the visitor in",
}


def check_methods(cls: type, base: type) -> None:
    """Refuse a kind that leaves out a method that is only a placeholder in `base`."""
    for method in METHODS:
        found = getattr(cls, method, None)
        if found is getattr(base, method, None) and is_placeholder(found):
            raise InputError(_missing_method(cls.__name__, method))


def likely_mistakes(cls: type) -> Iterator[str]:
    """Warnings about a kind that would run, but not as its author means it to."""
    if "hello" in vars(cls) and _has_no_return(vars(cls)["hello"]):
        yield f"warning: class {cls.__name__} has a hello with no return, so it lets nobody in"
    for name, method in vars(cls).items():
        if inspect.isfunction(method) and (word := _state_as_text(method)):
            yield (
                f'warning: {cls.__name__}.{name} compares a state with the text "{word}". '
                f"They are never equal; write Health.{word}"
            )
    import difflib

    inherited = [name for name in dir(cls.__mro__[1]) if not name.startswith("__")]
    for name, value in vars(cls).items():
        if callable(value) and name not in inherited:
            for meant in difflib.get_close_matches(name, inherited, n=1, cutoff=0.9):
                yield f"warning: class {cls.__name__} has a method {name}; did you mean {meant}?"


def explain(error: BaseException) -> str | None:
    """A message for `error` if one of the usual mistakes caused it, and otherwise None."""
    import traceback

    frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
    for frame in frames:
        if frame.f_code.co_qualname == "Individual.__init__":
            if isinstance(frame.f_locals.get("region"), str):  # given a kind's name as region
                return _missing_super(type(frame.f_locals["self"]))
    if frames and frames[-1].f_code.co_name in ("call_on", "visit"):
        if wrong := _not_an_address(frames[-1].f_locals.get("address", (0, 0))):
            return f"a visit needs one address, such as (3, 4), but it was given {wrong}"
    if isinstance(error, AttributeError) and frames and error.obj is None:
        address = frames[-1].f_locals.get("address")
        is_seeding = frames[-1].f_code.co_qualname == "Population.seed"
        if is_seeding and address and error.name == "infect":
            return f"Patient_Zero is {address}, but nobody lives there; choose another cell"
    if isinstance(error, TypeError | ValueError) and frames[1:]:
        if frames[-1].f_code.co_name == "color_rgb" and not _is_a_students(frames[-1]):
            return f"{file_and_line(frames[-2])}: color_rgb takes whole numbers; use int(...)"
    if isinstance(error, NotImplementedError) and frames:
        method, person = frames[-1].f_code.co_name, frames[-1].f_locals.get("self")
        if method in METHODS and frames[-1].f_code.co_qualname.startswith("Individual."):
            return _missing_method(type(person).__name__, method)
        if method in METHODS and is_person(person):
            return f"{frames[-1].f_code.co_qualname} is not written yet; write {METHODS[method]}"
        if not str(error) and _is_a_students(frames[-1]):
            code = frames[-1].f_code
            place = f"{Path(code.co_filename).name} line {frames[-1].f_lineno}"
            return f"{code.co_qualname} is not written yet; see {place}"
    if isinstance(error, NameError) and error.name in _USUAL_IMPORTS and _is_a_students(frames[-1]):
        place = f"{Path(frames[-1].f_code.co_filename).name} line {frames[-1].f_lineno}"
        if error.name == "model" and Path(frames[-1].f_code.co_filename).name == "model.py":
            return f"{place} is inside model.py, so leave out the word model and its dot"
        return f"{place} uses {error.name}; add the line import {error.name} at the top"
    if isinstance(error, AttributeError | ImportError) and frames:
        if message := _name_in_an_unused_file(error, frames[-1]):
            return message
    if isinstance(error, AttributeError) and is_person(error.obj):
        if not hasattr(error.obj, "_listeners"):
            return _missing_super(type(error.obj))
        if error.name in METHODS:
            return _missing_method(type(error.obj).__name__, error.name)
    if isinstance(error, TypeError) and frames:
        if match := re.search(r"abstract class (\w+) .*?(social_behavior|hello)", str(error)):
            return _missing_method(match[1], match[2])
        person = frames[-1].f_locals.get("self")
        wrong_call = re.match(r"(Individual|Typical|AtRisk|Wanderer)\.__init__\(\)", str(error))
        if wrong_call and is_person(person):
            return _missing_super(type(person))
    return None


def _name_in_an_unused_file(error: AttributeError | ImportError, frame: FrameType) -> str:
    """Explain a missing name, if the student has a file like config.py and ours is used instead."""
    module, missing = error.name, "what this line imports"
    if isinstance(error, AttributeError):
        module, missing = error.obj.__name__ if inspect.ismodule(error.obj) else "", str(error.name)
    theirs = Path(frame.f_code.co_filename).with_name(f"{module}.py")
    ours = installation.ROOT / theirs.name
    if module not in installation.MODULES - {"model"} or theirs == ours or not theirs.is_file():
        return ""
    return (
        f"{file_and_line(frame)}: this program uses its own {ours}, which does not have {missing}. "
        f"Your {theirs} is not used. Move what you need to a file with a new name, and import that"
    )


def _is_a_students(frame: FrameType) -> bool:
    """Is this frame in a model's file, or on a line that a starter has left to be replaced?"""
    module = frame.f_globals.get("__name__", "")
    line = linecache.getline(frame.f_code.co_filename, frame.f_lineno)
    return module == "model" or module.startswith("student_") or GAP in line


def _not_an_address(value: Any) -> str:
    """Describe this value for a message, if it is not a row and a column."""
    if is_person(value):
        return "a person"
    if not isinstance(value, list | tuple):
        return f"{value!r:.40}"
    if len(value) == 2 and all(isinstance(number, int | float) for number in value):
        return ""
    return f"the {type(value).__name__} {value!r:.60}"


def is_placeholder(method: Any) -> bool:
    """Is this method missing, or does it only raise NotImplementedError?"""
    code = getattr(inspect.unwrap(method), "__code__", None)
    if code is None:
        return method is None
    return code.co_names[:1] == ("NotImplementedError",)


def is_a_gap(method: Any) -> bool:
    """Is this method a placeholder, or a `pass` that a starter has left to be replaced?"""
    if is_placeholder(method):
        return True
    code = getattr(inspect.unwrap(method), "__code__", None)
    if code is None or code.co_names:  # then it does something
        return False
    return any(GAP in linecache.getline(code.co_filename, n or 0) for _, _, n in code.co_lines())


@cache
def _state_as_text(method: Any) -> str:
    """The word in a comparison such as `self.state == "dead"`, if the method has one."""
    steps = [(step.opname, step.argval) for step in dis.get_instructions(inspect.unwrap(method))]
    for (_, name), (loads, word), (compares, _) in zip(steps, steps[1:], steps[2:]):
        if name in ("state", "next_state") and loads == "LOAD_CONST" and isinstance(word, str):
            if compares in ("COMPARE_OP", "IS_OP"):
                return word
    return ""


@cache
def _has_no_return(method: Any) -> bool:
    import textwrap

    try:
        tree = python_text.parse(textwrap.dedent(inspect.getsource(method)))
    except (OSError, TypeError, SyntaxError):
        return False
    return not any(isinstance(node, ast.Return | ast.Raise | ast.Lambda) for node in ast.walk(tree))


def is_person(thing: object) -> bool:
    """Is this an Individual of any model?"""
    return any(cls.__name__ == "Individual" for cls in type(thing).__mro__)


def _missing_method(name: str, method: str) -> str:
    return f"class {name} has no {method} method; add {METHODS[method]}"


def _missing_super(cls: type) -> str:
    direct = cls.__mro__[1].__name__ == "Individual"
    arguments = f'"{cls.__name__}", region, row, col' if direct else "region, row, col"
    return f"class {cls.__name__} must begin its __init__ with super().__init__({arguments})"
