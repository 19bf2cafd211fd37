"""--starter: the assignment, made from model.py by taking out what students are to write."""

import ast
import textwrap
from pathlib import Path

from support import installation
from support.errors import InputError
from support.files import writing
from support.students import python_text
from support.students.model_code import Source
from support.terminal import console
from support.terminal.arguments import as_command

_CALL = "self.call_on(address) knocks there, and meets the host if it is let in."
_TASKS = {
    ("Typical", "social_behavior"): (
        "With chance self.P_Visit, visit one of self.neighbors, chosen at random. "
        f"Someone with no neighbors stays in. {_CALL}"
    ),
    ("Typical", "hello"): "A Typical welcomes everyone.",
    ("AtRisk", "social_behavior"): (
        "With chance self.P_Visit, make a visit. Choose one of self.neighbors at random, and "
        "go to the same one next time. After that, choose again. self.prior_visit is for you "
        "to remember in."
    ),
    ("AtRisk", "hello"): (
        "An AtRisk lets in its own neighbors, and nobody else. The visitor is a person, "
        "with a row and a col."
    ),
    ("Wanderer", "social_behavior"): (
        "With chance self.P_Visit, visit a new address within self.Visit_Dist. "
        "Population.neighbors can draw one."
    ),
    ("Wanderer", "hello"): "A Wanderer lets anyone in, with chance self.P_Greet.",
}


def write(path: Path) -> None:
    """Write the starter file. An existing file is refused, since it could be a student's work."""
    if path.suffix != ".py":
        raise InputError(f"--starter {path}: the name must end in .py")
    if path.exists():
        raise InputError(f"--starter {path}: that file exists already; choose another name")
    writing.check_paths({"--starter": path}, [])
    writing.write_text(path, text())
    check = as_command(["--model", str(path), "--check"])
    console.note(f"Wrote {path}. Fill in each TODO. To see what to do next, run: {check}")


def text() -> str:
    """The text of the starter."""
    source = Source.read(installation.ROOT / "model.py")
    python_text.compiled(source.text, source.path)
    classes = [node for node in ast.parse(source.text).body if isinstance(node, ast.ClassDef)]
    methods = {(cls.name, getattr(m, "name", "")): m for cls in classes for m in cls.body}
    lines = source.text.split("\n")
    if missing := _TASKS.keys() - methods.keys():
        kind, name = min(missing)
        raise InputError(f"--starter needs {kind}.{name} in model.py, so that it can take it out")
    for kind, name in sorted(_TASKS, key=lambda key: -methods[key].lineno):  # the last first
        method = methods[kind, name]
        assert isinstance(method, ast.FunctionDef)
        start = method.body[0].lineno - 1
        while lines[start - 1].strip().startswith("#"):  # a comment could give the answer away
            start -= 1
        comment = textwrap.wrap(f"TODO: {_TASKS[kind, name]}", 80)
        placeholder = "pass" if name == "social_behavior" else "raise NotImplementedError"
        body = [*(f"# {line}" for line in comment), f"{placeholder}  # replace this line"]
        lines[start : method.end_lineno] = [" " * 8 + line for line in body]
    return "\n".join(lines)
