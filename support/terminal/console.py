"""Print notes and errors to standard error, and exit with the code for each kind of failure."""

import errno
import io
import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager

from support.errors import InputError
from support.files.writing import is_closed_pipe
from support.students import mistakes

BAD_INPUT, INTERRUPTED, PIPE_CLOSED = 2, 130, 141


def note(*messages: str) -> None:
    """Tell the user something that is not a result."""
    for message in messages:
        sys.stdout.flush()  # keeps the order when both streams go to one place
        print(message, file=sys.stderr)


@contextmanager
def plain_errors() -> Iterator[None]:
    """Exit with one line for what a user can put right. A bug keeps its whole traceback."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # names an old console cannot show
    try:
        yield
        sys.stdout.flush()
    except InputError as error:
        _exit(BAD_INPUT, f"error: {error}")
    except KeyboardInterrupt:
        _exit(INTERRUPTED, "interrupted")
    except MemoryError:
        _exit(BAD_INPUT, "error: out of memory; try fewer people, or fewer --jobs")
    except Exception as error:
        if is_closed_pipe(error):
            _exit(PIPE_CLOSED)
        if isinstance(error, OSError) and error.errno == errno.ENOSPC:
            _exit(BAD_INPUT, f"error: cannot write the output: {error.strerror}")
        if message := mistakes.explain(error):
            _exit(BAD_INPUT, f"error: {message}")
        raise


def show_error(error: Exception) -> None:
    """Print an error as `plain_errors` would, but do not exit."""
    message = str(error) if isinstance(error, InputError) else mistakes.explain(error)
    note(f"error: {message}" if message else "".join(traceback.format_exception(error)).rstrip())


def _exit(code: int, message: str = "") -> None:
    try:
        sys.stdout.flush()
    except OSError:  # Python would try again on its way out, and complain
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    if message:
        print(message, file=sys.stderr)
    raise SystemExit(code) from None
