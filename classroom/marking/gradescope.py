"""Mark one student for Gradescope, as --mark would. examples/gradescope/run_autograder calls it."""

import json
import sys
import threading
from pathlib import Path

from classroom.marking import one_student
from classroom.marking.one_student import StudentMark
from classroom.marking.submissions import Submission, Upload
from support.files import writing
from support.terminal import console


def _results(mark: StudentMark) -> dict[str, object]:
    tests = [
        {
            "name": finding.name,
            "status": "passed" if point else "failed",
            "score": point,
            "max_score": 1,
            "output": finding.text,
            "extra_data": {"verdict": finding.verdict, "group": finding.group},
        }
        for finding, point in zip(mark.findings, mark.points)
    ]
    return {"score": mark.score, "output": "\n".join(mark.remarks_on_files()), "tests": tests}


def _main(folder: Path, ini: Path, results: Path) -> None:
    submission = Submission("", [Upload(folder, "")] if folder.is_dir() else [])
    mark = one_student.mark(submission, ini, threading.Event(), with_outbreak=False)
    writing.write_text(results, json.dumps(_results(mark), indent=2) + "\n")


if __name__ == "__main__":
    with console.plain_errors():
        _main(*(Path(word).absolute() for word in sys.argv[1:]))
