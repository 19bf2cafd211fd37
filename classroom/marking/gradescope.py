"""Mark one student for Gradescope, as --mark would. examples/gradescope/run_autograder calls it."""

import sys
import threading
from pathlib import Path

from classroom import gradescope_json
from classroom.marking import one_student
from classroom.marking.submissions import Submission, Upload
from support.terminal import console


def _main(folder: Path, ini: Path, results: Path) -> None:
    submission = Submission("", [Upload(folder, "")] if folder.is_dir() else [])
    mark = one_student.mark(submission, ini, threading.Event(), with_outbreak=False)
    gradescope_json.write(results, mark.findings, mark.remarks_on_files())


if __name__ == "__main__":
    with console.plain_errors():
        _main(*(Path(word).absolute() for word in sys.argv[1:]))
