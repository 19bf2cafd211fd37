"""Choose which of a student's Python files is the model, without running any of them."""

import ast
import re
from collections.abc import Set
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from support import installation
from support.errors import InputError
from support.files import decoding
from support.students import python_text
from support.students.model_code import SOURCE_MEGABYTES, digests_of

COURSE_FILES = {f"{name}.py" for name in installation.MODULES - {"model"} | {"graphics"}}
MODEL_NAME = re.compile(r"model(?:[ _-]*\(?(\d{1,2})\)?)?\.py", re.IGNORECASE)
_MODEL_CLASSES = {"Individual", "Typical", "AtRisk", "Wanderer", "Population"}
_CLASS = re.compile(r"^[ \t]*class\s+(\w+)", re.MULTILINE)
_KIND = re.compile(rf"^[ \t]*class\s+\w+\([\w.]*\b(?:{'|'.join(_MODEL_CLASSES)})\b", re.MULTILINE)
_IMPORTS_MODEL = re.compile(r"^[ \t]*(import|from) model\b", re.MULTILINE)
NOT_WORK = {"tests", "examples", "benchmarks"}  # folders whose files are not the student's model


@dataclass
class Candidate:
    """One of a student's Python files, with the classes and methods found in its text."""

    path: Path
    parts: tuple[str, ...]  # the upload's number, and then the file's path inside that upload
    text: str
    classes: set[str]
    compiles: bool = False
    written: set[tuple[str, str]] = field(default_factory=set)  # (class name, method name)
    unwritten: set[tuple[str, str]] = field(default_factory=set)

    @property
    def has_model_code(self) -> bool:
        return bool(self.classes & _MODEL_CLASSES or _KIND.search(self.text))

    @property
    def is_ours(self) -> bool:
        """Does this file have the same code as the model.py that comes with Contagion?"""
        return "Population" in self.classes and self.compiles and not digests_of(self.text, None)

    @property
    def behaviors(self) -> set[tuple[str, str]]:
        """The social_behavior and hello methods written in this file. A starter leaves them out."""
        return {method for method in self.written if method[1] in ("social_behavior", "hello")}

    @property
    def is_untouched_starter(self) -> bool:
        return bool(self.unwritten) and not self.behaviors

    def may_build_on(self, other: "Candidate") -> bool:
        """Is `other` named model.py, and does this file import `model`?

        In marking, that import gives Contagion's model.py, and not the student's.
        """
        return other.path.name == "model.py" and bool(_IMPORTS_MODEL.search(self.text))

    def is_behind(self, other: "Candidate") -> bool:
        """Does this file look like an earlier draft of `other`?

        It does if `other` writes a method that is unwritten here, and has lost none of the work.
        """
        has_lost = other.unwritten & self.written or self.behaviors - other.written
        if not other.compiles:  # prefer the student's work to a starter, even with a syntax error
            return self.is_untouched_starter and other.has_model_code
        return bool(self.unwritten & other.written) and not has_lost


@dataclass(frozen=True)
class Choice:
    """The file chosen as the student's model, and their other files that look like models."""

    model: Candidate
    others: list[Candidate]

    @property
    def is_doubtful(self) -> bool:
        """Does a file that was not chosen hold different work, which might get another mark?"""
        return any(
            not other.is_ours
            and not other.is_untouched_starter
            and python_text.digest(other.text) != python_text.digest(self.model.text)
            for other in self.others
        )


def choose(files: list[Path], unpacked: Path, wanted: Set[str] = frozenset()) -> Choice | None:
    """Choose the model among the files in the folder `unpacked`. Return None if there is none.

    A file that defines one of the `wanted` classes is preferred to a file that defines none.
    """
    python = [f for f in files if f.suffix.lower() == ".py" and not _is_in_our_package(f, unpacked)]
    candidates = [_read(file, unpacked) for file in python]
    candidates = [each for each in candidates if _could_be_model(each, wanted)]
    if not candidates:
        return None
    models = [c for c in candidates if c.has_model_code or MODEL_NAME.fullmatch(c.path.name)]
    models = [each for each in models if not NOT_WORK.intersection(each.parts)]
    own = [each for each in models if not each.is_ours] or models
    own = [each for each in own if each.classes & wanted] or own
    finished = [each for each in own if not any(each.is_behind(other) for other in own)]
    model = max(finished or candidates, key=_rank)
    others = [each for each in models if each is not model]
    if model.classes & wanted:  # files with no wanted class are other work, such as the tutorial's
        others = [each for each in others if each.classes & wanted or model.may_build_on(each)]
    return Choice(model, others)


def _rank(candidate: Candidate) -> tuple[object, ...]:
    """Return a sort key that is highest for the file that is most likely to be the model.

    It prefers the name model.py, then more known classes, a later upload, and a shorter path.
    """
    name, parts = candidate.path.name, candidate.parts
    named = MODEL_NAME.fullmatch(name)
    version = int(named[1] or 0) if named else 0
    known = 0 if named else len(candidate.classes & _MODEL_CLASSES)
    return bool(named), known, name.lower() not in COURSE_FILES, parts[0], -len(parts), version


def _is_in_our_package(file: Path, unpacked: Path) -> bool:
    """Is this file in one of Contagion's packages? A student may hand in the whole handout."""
    return any(
        folder.name in installation.PACKAGES
        and (folder / "__init__.py").exists()
        and (folder.parent / "contagion.py").exists()
        for folder in file.parents
        if folder.is_relative_to(unpacked)
    )


def _could_be_model(candidate: Candidate, wanted: Set[str]) -> bool:
    """Could this file be a model?

    An empty file cannot, because --check would test Contagion's own model in its place.
    """
    name = candidate.path.name
    if name.lower() in COURSE_FILES:
        return candidate.has_model_code
    if name.startswith("test") and not candidate.classes & _MODEL_CLASSES:
        return False
    if MODEL_NAME.fullmatch(name):
        return bool(candidate.classes) or not candidate.compiles
    builds_on_ours = candidate.classes and _IMPORTS_MODEL.search(candidate.text)
    return bool(candidate.has_model_code or candidate.classes & wanted or builds_on_ours)


def _read(file: Path, unpacked: Path) -> Candidate:
    try:
        text = decoding.decode(decoding.read_bytes(file, SOURCE_MEGABYTES), file.name)
    except InputError:
        text = "?"  # it does not compile, so --check will say what is wrong with the file
    candidate = Candidate(file, file.relative_to(unpacked).parts, text, set(_CLASS.findall(text)))
    with suppress(InputError, ValueError, RecursionError, MemoryError):
        python_text.compiled(text, file.name)
        candidate.compiles = True
        for kind in python_text.parse(text).body:
            if isinstance(kind, ast.ClassDef) and kind.name != "Individual":
                for method in kind.body:
                    if isinstance(method, ast.FunctionDef):
                        group = candidate.written if _is_written(method) else candidate.unwritten
                        group.add((kind.name, method.name))
    return candidate


def _is_written(method: ast.FunctionDef) -> bool:
    """Does the method have a real body, and not only `pass` or `raise NotImplementedError`?"""
    for statement in method.body:
        if isinstance(statement, ast.Return):
            return True
        if isinstance(statement, ast.Raise) and "NotImplementedError" in ast.unparse(statement):
            return False
    return not all(map(_does_nothing, method.body))


def _does_nothing(statement: ast.stmt) -> bool:
    is_docstring = isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)
    return is_docstring or isinstance(statement, ast.Pass)
