"""What the name of a downloaded file says about who handed it in, and when."""

from dataclasses import dataclass

CANVAS, MOODLE, BLACKBOARD, BRIGHTSPACE = "Canvas", "Moodle", "Blackboard", "Brightspace"
ANONYMOUS_CANVAS = "Canvas, with anonymous names"


@dataclass(frozen=True)
class Owner:
    """The student who handed in a file. Files with the same `site` and `key` are one student's."""

    site: str  # empty for a file that a teacher named
    key: str
    name: str
    id: str = ""
    file: str = ""  # the name that the student gave it; empty for a folder
    order: tuple[int, int] = (0, 0)  # higher is later
    is_late: bool = False
    attempt: str = ""  # a time, in a form that sorts; only the last attempt counts
    other_name: str = ""  # the file's name without a number that the site may have added
    doubt: str = ""  # for the teacher, if the name can be read in more than one way
