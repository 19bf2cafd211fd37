"""Mark one student for Gradescope, as --mark would. examples/gradescope/run_autograder calls it."""

import contextlib
import shlex
import sys
import threading
from pathlib import Path

from classroom import checker, gradescope_json
from classroom.assignment import Assignment
from classroom.marking import one_student
from classroom.marking.submissions import Submission, Upload
from support.configuration import forms
from support.errors import InputError
from support.files import decoding
from support.terminal import console
from support.terminal.arguments import Parser, reader


def _main(folder: Path, ini: Path, results: Path, options: Path | None = None) -> None:
    assignment = Assignment()
    if options and options.exists():
        with contextlib.chdir(options.parent):  # the files that it names are beside it
            ini, assignment = _read_options(options, ini)
    submission = Submission("", [Upload(folder, "")] if folder.is_dir() else [])
    mark = one_student.mark(submission, ini, threading.Event(), False, assignment)
    gradescope_json.write(
        results, mark.findings, mark.remarks_on_files(), mark.parts, assignment.shows_points
    )


def _read_options(path: Path, ini: Path) -> tuple[Path, Assignment]:
    """Read a file of options such as --points 10. Return the INI path and the assignment."""
    parser = Parser(prog=path.name, add_help=False, allow_abbrev=False)
    parser.add_argument("file", nargs="?", default=str(ini))
    parser.add_argument("--rules", action="append", default=[])
    parser.add_argument("--points", type=reader(forms.number(0.01, 1_000_000), "--points"))
    parser.add_argument("--partial", action="store_true")
    text = decoding.as_typed(decoding.decode(decoding.read_bytes(path, 1), path.name))
    try:
        asked, unknown = parser.parse_known_args(
            shlex.split(text.replace("\\", "/"), comments=True)
        )
    except ValueError:
        raise InputError(f"{path.name}: a quote is not closed") from None
    if unknown:
        raise InputError(
            f"{path.name}: expected an INI file, --rules, --points or --partial, not {unknown[0]}"
        )
    for name in [asked.file, *asked.rules]:
        if not Path(name).is_file():  # or an example of the same name would take its place
            raise InputError(f"{path.name}: {name} is not there; put it beside {path.name}")
    return one_student.class_settings(asked.file), checker.read_assignment(
        asked.rules, asked.points, asked.partial
    )


if __name__ == "__main__":
    with console.plain_errors():
        _main(*(Path(word).absolute() for word in sys.argv[1:]))
