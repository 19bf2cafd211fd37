"""An assignment: which rules apply, and what each is worth. A teacher's rules come from files."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from classroom.harness.verdicts import Part, Rule, RulesError, is_a_number_of_points
from classroom.method_marks import SHARES
from classroom.rules_file import RulesFile
from support.configuration.settings import Settings
from support.errors import did_you_mean
from support.terminal.text_table import Table

USUAL_POINTS = 100
GROUP = "Your teacher's rules"


@dataclass(frozen=True)
class Assignment:
    """The rules and points of an assignment. The default is for the starter's six methods."""

    rule_files: tuple[RulesFile, ...] = ()
    has_built_in_rules: bool = True
    method_points: Mapping[str, float] = field(default_factory=SHARES.copy)
    points: float | None = None  # as --points gives them
    is_partial: bool = False  # as --partial asks
    settings: Settings | None = None  # the teacher's settings during marking, for their rules

    @classmethod
    def read(
        cls, names: Sequence[str | Path] = (), points: float | None = None, is_partial: bool = False
    ) -> "Assignment":
        """Build an Assignment by running the teacher's rule files."""
        if not names:
            return cls(points=points, is_partial=is_partial)
        files = tuple(map(RulesFile.read, names))
        rules = [rule for file in files for rule in file.rules]
        rule_names = [rule.name for rule in rules]
        if twice := next((name for name in rule_names if rule_names.count(name) > 1), None):
            raise RulesError(f'--rules: there are two rules named "{twice}"; rename one')
        method_points = max(map(_method_points, files), key=lambda each: sum(each.values()))
        if not method_points and not any(rule.points for rule in rules):
            raise RulesError("--rules: no rule has any points, so there would be nothing to earn")
        if is_partial and not method_points:
            raise RulesError("--partial is for the six methods, but --rules gives them no points")
        asks_for_ours = any(file.variables.get("BUILT_IN_RULES") for file in files)
        return cls(files, bool(method_points) or asks_for_ours, method_points, points, is_partial)

    @property
    def rules(self) -> list[Rule]:
        return [rule for file in self.rule_files for rule in file.rules]

    @property
    def files(self) -> list[Path]:
        """The rule files, and the modules that they import."""
        return [Path(source.path) for file in self.rule_files for source in file.sources]

    @property
    def shows_points(self) -> bool:
        """Has the user asked for marks, and not only for the number of rules that hold?"""
        return bool(self.points or self.is_partial)

    @property
    def out_of(self) -> float:
        return self.points or USUAL_POINTS

    def scaled(self, parts: Sequence[Part]) -> list[Part]:
        """Return the parts with their points scaled, so that the maximum is the assignment's."""
        factor = self.out_of / sum(part.out_of for part in parts)
        return [replace(p, earned=p.earned * factor, out_of=p.out_of * factor) for p in parts]


def total(parts: Sequence[Part]) -> float:
    """The mark, to two decimals."""
    mark = round(sum(part.earned for part in parts), 2)
    return int(mark) if mark == int(mark) else mark


def table_of(parts: Sequence[Part]) -> Table:
    """The points of each part, and the mark."""
    whole = Part("Mark", total(parts), sum(part.out_of for part in parts))
    rows = [[p.name, f"{round(p.earned, 2):g}", f"{round(p.out_of, 2):g}"] for p in [*parts, whole]]
    return Table("", ["Part", "points", "out of"], rows)


def _method_points(file: RulesFile) -> dict[str, float]:
    """Read a rules file's BUILT_IN_POINTS as the points for each of the starter's six methods.

    A single number is divided among the methods. A method with no points is left out.
    """
    points = file.variables.get("BUILT_IN_POINTS", 0)
    if is_a_number_of_points(points):
        points = {method: points * share / USUAL_POINTS for method, share in SHARES.items()}
    where = f"{file.source.path}: BUILT_IN_POINTS"
    if not isinstance(points, dict) or not all(map(is_a_number_of_points, points.values())):
        example = '{"AtRisk.hello": 5}'
        raise RulesError(f"{where} must be a number, 0 or more, or a table such as {example}")
    for name in points.keys() - SHARES.keys():
        advice = did_you_mean(str(name), SHARES) or f"; they are {', '.join(SHARES)}"
        raise RulesError(f"{where} has {name!r}, which is not one of the six methods{advice}")
    return {method: points[method] for method in SHARES if points.get(method)}
