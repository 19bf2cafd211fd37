"""Turn an error or a warning into a sentence, with the line of the user's file that it is about."""

import re
import traceback
from typing import NamedTuple

from classroom.page.worker.workspace import Place, Workspace
from support.errors import InputError
from support.students import mistakes

_MOST_CALLS = 6  # of a traceback
_LONGEST = 500  # characters of an error's own message


class Message(NamedTuple):
    """A note, a warning or an error."""

    text: str
    place: Place | None
    calls: tuple[tuple[str, Place], ...] = ()  # the functions that led to it, outermost first


def from_text(text: str, workspace: Workspace) -> Message:
    """Return a Message that points to the first line named in the text, as in "flu.ini, line 3".

    If it suspects a typing mistake on another line, then that line is the place.
    """
    text = workspace.without_folders(text)
    names = sorted({*workspace.files, "model.py"}, key=len, reverse=True)
    place = rf"({'|'.join(map(re.escape, names))}),? line (\d+)"
    match = re.search(rf"typing mistake\? see {place}", text) or re.search(place, text)
    return Message(text, Place(match[1], int(match[2])) if match else None)


def from_error(error: BaseException, workspace: Workspace) -> Message:
    """Return a Message for an error. It points to the last line of the user's code that ran."""
    calls = [
        (frame.f_code.co_qualname, Place(name, line))
        for frame, line in traceback.walk_tb(error.__traceback__)
        if (name := workspace.name_of(frame.f_code.co_filename))
    ]
    own = [place for _, place in calls if workspace.is_users_line(place)]
    own = own or [place for _, place in calls if place.file in workspace.files]
    message = from_text(_sentence(error), workspace)
    place = message.place or next(reversed(own), None)
    return Message(message.text, place, tuple(calls[-_MOST_CALLS:]))


def _sentence(error: BaseException) -> str:
    if isinstance(error, InputError):
        return re.sub(
            "cannot read it: No such file.*", "it is not here; add it with Open", str(error)
        )
    if isinstance(error, MemoryError):
        return "The model ran out of memory. Is there a list that grows for ever?"
    if isinstance(error, SystemExit):
        return "The model ended the program, with exit() or quit()."
    if hint := mistakes.explain(error):
        return hint
    text = traceback.format_exception_only(error)[-1].strip()[:_LONGEST]
    if isinstance(error, ModuleNotFoundError):
        text = f"No module named {error.name}. The page cannot install other libraries"
    return text
