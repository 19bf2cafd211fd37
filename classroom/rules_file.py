"""Run a teacher's rules file, with the modules beside it that it imports."""

import ast
import traceback
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from classroom.harness.verdicts import Rule, RulesError, rules_in
from support.errors import InputError
from support.students import python_text
from support.students.helper_modules import PrivateImporter, single_file_helpers
from support.students.model_files import Source


@dataclass(frozen=True)
class RulesFile:
    """A rules file that has been run."""

    source: Source
    helpers: dict[str, Source]  # by the name that imports each
    variables: dict[str, Any]
    rules: list[Rule]

    @classmethod
    def read(cls, name: str | Path) -> "RulesFile":
        source = Source.read(name)
        helpers = single_file_helpers(source)
        for each in [source, *helpers.values()]:
            _refuse_asserts_that_cannot_fail(each)
        importer = PrivateImporter(helpers)
        try:
            variables = vars(importer.run("teachers_rules", source))
        except InputError:
            raise
        except (Exception, SystemExit) as error:
            raise fault(error, [each.path for each in [source, *helpers.values()]]) from None
        rules = [rule for module in importer.modules.values() for rule in rules_in(vars(module))]
        if not rules:
            advice = 'put @rule("its name", points=1) above each'
            raise RulesError(f"{source.path} has no rule; {advice}")
        return cls(source, helpers, variables, rules)

    @property
    def sources(self) -> list[Source]:
        return [self.source, *self.helpers.values()]


def fault(error: BaseException, paths: Sequence[str], advice: str = "") -> RulesError:
    """Turn an error raised in a rules file into a RulesError that names the file and the line."""
    places = [(f.f_code.co_filename, n) for f, n in traceback.walk_tb(error.__traceback__)]
    path, line = [place for place in places if place[0] in paths][-1]
    if isinstance(error, SystemExit):
        return RulesError(f"{path}, line {line}: a rules file must not end the program")
    name = "" if isinstance(error, RulesError) else f"{type(error).__name__}: "
    return RulesError(f"{path}, line {line}: {name}{error}{advice}")


def laid_out(files: Sequence[RulesFile]) -> Iterator[tuple[str, Source, bool]]:
    """Yield (relative path, source, is a rules file) for copying rule files and helpers.

    Files go directly in the folder. If a name is taken, that file and its helpers get a subfolder.
    """
    taken: dict[str, Source] = {}
    for number, file in enumerate(files, start=1):
        named = {Path(source.path).name: source for source in file.sources}
        has_a_clash = any(taken.get(name.lower(), each) != each for name, each in named.items())
        for name, source in named.items():
            if not has_a_clash:
                taken[name.lower()] = source
            yield f"rules-{number}/{name}" if has_a_clash else name, source, source is file.source


def _refuse_asserts_that_cannot_fail(source: Source) -> None:
    for node in ast.walk(python_text.parse(source.text)):
        if isinstance(node, ast.Assert) and isinstance(node.test, ast.Tuple):
            raise RulesError(
                f"{source.path}, line {node.lineno}: this assert can never fail; take out the "
                "brackets that are round both its test and its message"
            )
