"""Run a student's code so that its errors, its printing and its endless loops harm nothing."""

import _thread
import gc
import io
import logging
import signal
import sys
import threading
import traceback
from collections.abc import Collection, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path

from classroom.harness.verdicts import Crash, NotYet, Problem
from support.errors import InputError
from support.students import mistakes

SECONDS = 8  # for one situation; a right model needs well under one


class TooSlow(Crash):
    """The model was stopped."""


class _Nowhere(io.TextIOBase):
    def write(self, text: str) -> int:
        return len(text)


@contextmanager
def guarded(files: Collection[str], command: str, timed: bool = True) -> Iterator[None]:
    """Whatever goes wrong inside becomes a Crash. `files` are the student's."""
    late = threading.Event()

    def stop() -> None:
        late.set()
        _thread.interrupt_main()

    timer = threading.Timer(SECONDS, stop)
    is_deaf = False
    if timed and threading.current_thread() is threading.main_thread() and not _in_a_debugger():
        # A program started in the background ignores Ctrl-C, and so would ignore the timer.
        if is_deaf := signal.getsignal(signal.SIGINT) is signal.SIG_IGN:
            signal.signal(signal.SIGINT, signal.default_int_handler)
        timer.start()
    thresholds = gc.get_threshold()
    gc.set_threshold(100_000)  # the record of a situation is large, and none of it is garbage
    logs = logging.root.manager.disable
    logging.disable()
    keyboard, sys.stdin = sys.stdin, io.StringIO()
    try:
        with redirect_stdout(_Nowhere()), redirect_stderr(_Nowhere()):  # type: ignore[type-var]
            yield
    except (Crash, NotYet):
        raise
    except KeyboardInterrupt as error:
        if not late.is_set():
            raise
        seen = f"The model was still running after {SECONDS} seconds."
        hint = "Is there a loop that never ends?"
        raise TooSlow(Problem(seen, _where(error, files), hint, command)) from None
    except (Exception, SystemExit) as error:
        raise as_crash(error, files, command) from None
    finally:
        timer.cancel()
        if is_deaf:
            signal.signal(signal.SIGINT, signal.SIG_IGN)
        sys.stdin = keyboard
        logging.disable(logs)
        gc.set_threshold(*thresholds)


def as_crash(error: BaseException, files: Collection[str], command: str) -> Crash | NotYet:
    """The error in words, with the student's own line."""
    frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
    if isinstance(error, NotImplementedError):
        owner = type(frames[-1].f_locals.get("self")).__name__
        return NotYet(f"Write {owner}.{frames[-1].f_code.co_name} first.")
    if isinstance(error, SystemExit):
        seen = "The model ended the program, with exit() or quit()."
    elif isinstance(error, InputError):
        seen = f"{str(error).rstrip('.')}."
    else:
        seen = f"The model crashed with {type(error).__name__}: {str(error)[:300].rstrip('.')}."
    hint = mistakes.explain(error) or ""
    if isinstance(error, EOFError):
        hint = "A model must not call input()"
    building = (f.f_locals.get("self") for f in frames if f.f_code.co_name == "__init__")
    person = next((thing for thing in building if mistakes.is_person(thing)), None)
    hint = hint and f"{hint[0].upper()}{hint[1:]}."
    return Crash(Problem(seen, _where(error, files), hint, command), person)


def _where(error: BaseException, files: Collection[str]) -> str:
    """The last of the student's lines on the way to the error, and the one that called it."""
    steps = traceback.walk_tb(error.__traceback__)
    own = [(frame.f_code, line) for frame, line in steps if frame.f_code.co_filename in files]
    places = [f"{c.co_qualname}, {Path(c.co_filename).name} line {line}" for c, line in own[-2:]]
    return f"See {', called from '.join(reversed(places))}." * bool(places)


def _in_a_debugger() -> bool:
    return bool(sys.gettrace()) or "pydevd" in sys.modules
