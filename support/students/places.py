"""Find the line of a student's own code that has called us, for a message about that call."""

import sys
from collections.abc import Collection
from pathlib import Path
from types import FrameType

from support import installation

VIEW_MODULE = "student_view"  # the name under which a --view file runs
_OUR_FOLDERS = [installation.ROOT / package for package in installation.PACKAGES]


def students_frame(skipped_classes: Collection[str] = ()) -> FrameType:
    """The innermost running function that is outside our packages, and outside these classes."""
    frame = sys._getframe(1)
    while frame.f_back:
        code = frame.f_code
        is_ours = any(folder in Path(code.co_filename).parents for folder in _OUR_FOLDERS)
        if not is_ours and code.co_qualname.partition(".")[0] not in skipped_classes:
            break
        frame = frame.f_back
    return frame


def file_and_line(frame: FrameType) -> str:
    """Return a frame's file name and current line, such as "mine.py, line 7"."""
    return f"{Path(frame.f_code.co_filename).name}, line {frame.f_lineno}"
