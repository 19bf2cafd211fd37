"""--starter: the assignment, made from a solution by taking out what students are to write."""

import ast
import re
import textwrap
from pathlib import Path

from support import installation
from support.errors import InputError
from support.files import writing
from support.students import python_text
from support.students.mistakes import GAP
from support.students.model_code import ModelCode, Source
from support.terminal import console
from support.terminal.arguments import as_command

_MARKER = re.compile(r"(\s*)#+\s*(BEGIN|END)\s+SOLUTION\b", re.IGNORECASE)
_CALL = "self.call_on(address) knocks there, and meets the host if it is let in."
_TASKS = {
    ("Typical", "social_behavior"): (
        "With chance self.P_Visit, visit one of self.neighbors, chosen at random. "
        f"Someone with no neighbors stays in. {_CALL}"
    ),
    ("Typical", "hello"): "A Typical welcomes everyone.",
    ("AtRisk", "social_behavior"): (
        "With chance self.P_Visit, make a visit. Visits come in pairs. For the first of a pair, "
        "choose one of self.neighbors at random. The second goes to the same address, however "
        "many days later it is. Keep that address in self.prior_visit between the two. "
        "Someone with no neighbors stays in."
    ),
    ("AtRisk", "hello"): (
        "An AtRisk lets in its own neighbors, and nobody else. The visitor is a person, "
        "with a row and a col."
    ),
    ("Wanderer", "social_behavior"): (
        "With chance self.P_Visit, visit a new address within self.Visit_Dist. "
        "self.region.neighbors can draw one: read Population.neighbors, to see what it takes. "
        "It gives a list, which is empty if there is nowhere to go."
    ),
    ("Wanderer", "hello"): "A Wanderer lets anyone in, with chance self.P_Greet.",
}


def write(path: Path, solution: str | None = None) -> None:
    """Write the starter file. An existing file is refused, since it could be a student's work."""
    if path.suffix != ".py":
        raise InputError(f"--starter {path}: the name must end in .py")
    if path.exists():
        raise InputError(f"--starter {path}: that file exists already; choose another name")
    writing.check_paths({"--starter": path}, [])
    writing.write_text(path, without_solutions(Source.read(solution)) if solution else text())
    for _, helper in ModelCode.read(solution).helpers if solution else ():
        if has_solutions(helper.text):
            console.note(f"warning: {helper.path} has solutions too. Give it --starter as well")
    check = as_command(["--model", str(path), "--check"])
    advice = (
        "To check it, add your settings and --rules to"
        if solution
        else "To see what to do next, run"
    )
    console.note(f"Wrote {path}. Fill in each TODO. {advice}: {check}")


def has_solutions(code: str) -> bool:
    """Does this code have a part that is marked as a solution?"""
    return any(_MARKER.match(line) for line in code.split("\n"))


def refuse_solutions(source: Source, option: str) -> None:
    """Raise InputError if this file, which students would get as it is, has a solution in it."""
    if has_solutions(source.text):
        raise InputError(
            f"{option}: {source.path} has its solutions in it, and students would see them; "
            "make the students' file with --starter, and use that one"
        )


def without_solutions(source: Source) -> str:
    """A teacher's own starter: the file without what lies between its pairs of markers."""
    python_text.compiled(source.text, source.path)
    name = Path(source.path).name
    tree = python_text.parse(source.text)
    functions = [node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)]
    lines = source.text.split("\n")
    markers = [(n, m) for n, line in enumerate(lines) if (m := _MARKER.match(line))]
    if not markers:
        raise InputError(f"{name} has no ### BEGIN SOLUTION, so there is nothing to take out")
    for place, (number, marker) in enumerate(markers):
        wanted = "END" if place % 2 else "BEGIN"
        if marker[2].upper() != wanted:
            raise InputError(
                f"{name}, line {number + 1}: expected ### {wanted} SOLUTION before this"
            )
    if len(markers) % 2:
        raise InputError(f"{name}, line {markers[-1][0] + 1}: this has no ### END SOLUTION")
    for (first, begin), (last, _) in reversed(list(zip(markers[::2], markers[1::2]))):
        code = [line for line in lines[first + 1 : last] if line.strip()[:1] not in ("", "#")]
        indent = code[0][: -len(code[0].lstrip())] if code else begin[1]
        # Outside a function, an error would keep the whole file from loading.
        is_in_function = any(f.lineno <= first < (f.end_lineno or 0) + 1 for f in functions)
        placeholder = "raise NotImplementedError" if is_in_function and indent else "pass"
        todo = [f"{indent}# TODO: write this part.", f"{indent}{placeholder}  {GAP}"]
        lines[first : last + 1] = todo
    try:
        python_text.compiled("\n".join(lines), f"{name} without its solutions")
    except InputError as error:
        raise InputError(f"{error}; put the markers round whole statements") from None
    return "\n".join(lines)


def text() -> str:
    """The text of our own starter, which is made from model.py."""
    source = Source.read(installation.ROOT / "model.py")
    python_text.compiled(source.text, source.path)
    tree = python_text.parse(source.text)
    classes = [node for node in tree.body if isinstance(node, ast.ClassDef)]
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
        body = [*(f"# {line}" for line in comment), f"{placeholder}  {GAP}"]
        lines[start : method.end_lineno] = [" " * 8 + line for line in body]
    return "\n".join(lines)
