"""An assignment: which rules apply, and what each is worth. A teacher's rules come from files."""

import linecache
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from classroom.harness.verdicts import Part
from support.errors import InputError
from support.students import python_text
from support.students.model_code import Source
from support.terminal.text_table import Table

USUAL_POINTS = 100
GROUP = "Your teacher's rules"
RULES_VARIABLE = "__rules__"  # in a rules file, the list that @rule adds to


@dataclass(frozen=True)
class TeachersRule:
    """A function of a rules file. It takes a Scene, and uses assert."""

    name: str
    points: float
    function: Callable[[Any], None]


@dataclass(frozen=True)
class Assignment:
    """With no rule files this is our own assignment, which is the starter's six methods."""

    files: tuple[Path, ...] = ()
    rules: tuple[TeachersRule, ...] = ()
    has_built_in_rules: bool = True
    built_in_points: float = USUAL_POINTS  # shared among the six methods
    points: float | None = None  # as --points gives them

    @classmethod
    def read(cls, names: Sequence[str | Path] = (), points: float | None = None) -> "Assignment":
        """Run the rule files, which are the teacher's own code."""
        if not names:
            return cls(points=points)
        sources = [Source.read(name) for name in names]
        files = [_run(source) for source in sources]
        rules = [rule for source, file in zip(sources, files) for rule in _rules_in(source, file)]
        rule_names = [rule.name for rule in rules]
        if twice := next((name for name in rule_names if rule_names.count(name) > 1), None):
            raise InputError(f'--rules: there are two rules named "{twice}"; rename one')
        built_in_points = max(_built_in_points(*each) for each in zip(sources, files))
        if not built_in_points and not any(rule.points for rule in rules):
            raise InputError("--rules: no rule has any points, so there would be nothing to earn")
        has_built_in = bool(built_in_points) or any(file.get("BUILT_IN_RULES") for file in files)
        paths = tuple(Path(source.path) for source in sources)
        return cls(paths, tuple(rules), has_built_in, built_in_points, points)

    @property
    def out_of(self) -> float:
        return self.points or USUAL_POINTS

    def scaled(self, parts: Sequence[Part]) -> list[Part]:
        """The parts, with points that add up to the assignment's."""
        factor = self.out_of / sum(part.out_of for part in parts)
        return [Part(p.name, p.earned * factor, p.out_of * factor, p.text) for p in parts]


def total(parts: Sequence[Part]) -> float:
    """The mark, to two decimals."""
    mark = round(sum(part.earned for part in parts), 2)
    return int(mark) if mark == int(mark) else mark


def table_of(parts: Sequence[Part]) -> Table:
    """The points of each part, and the mark."""
    whole = Part("Mark", total(parts), sum(part.out_of for part in parts))
    rows = [[p.name, f"{round(p.earned, 2):g}", f"{round(p.out_of, 2):g}"] for p in [*parts, whole]]
    return Table("", ["Part", "points", "out of"], rows)


def _run(source: Source) -> dict[str, Any]:
    variables: dict[str, Any] = {"__name__": "teachers_rules", "__file__": source.path}
    linecache.cache[source.path] = 0, None, source.text.splitlines(keepends=True), source.path
    python_text.compiled(source.text, source.path)  # for its message, if there is a syntax error
    try:
        exec(compile(source.text, source.path, "exec", optimize=0), variables)  # keeps its asserts
    except InputError:
        raise
    except Exception as error:
        import traceback

        lines = [n for f, n in traceback.walk_tb(error.__traceback__) if f.f_globals is variables]
        raise InputError(
            f"{source.path}, line {lines[0]}: {type(error).__name__}: {error}"
        ) from None
    return variables


def _rules_in(source: Source, variables: dict[str, Any]) -> list[TeachersRule]:
    rules = variables.get(RULES_VARIABLE, [])
    if not rules:
        raise InputError(f'{source.path} has no rule; put @rule("its name", points=1) above each')
    return rules


def _built_in_points(source: Source, variables: dict[str, Any]) -> float:
    points = variables.get("BUILT_IN_POINTS", 0)
    if not is_a_number_of_points(points):
        raise InputError(f"{source.path}: BUILT_IN_POINTS must be a number, 0 or more")
    return points


def is_a_number_of_points(value: object) -> bool:
    return isinstance(value, int | float) and 0 <= value < 1e9
