"""The usual way to stop a model that runs too long: a timer thread that acts like Ctrl-C."""

import _thread
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from classroom.harness.verdicts import TimeLimitReached


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Raise TimeLimitReached if the block runs too long. In a debugger there is no limit."""
    if threading.current_thread() is not threading.main_thread() or _in_a_debugger():
        yield
        return
    expired = threading.Event()

    def interrupt() -> None:
        expired.set()
        _thread.interrupt_main()

    # A program started in the background ignores Ctrl-C, and so would ignore the timer.
    ignores_ctrl_c = signal.getsignal(signal.SIGINT) is signal.SIG_IGN
    if ignores_ctrl_c:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(seconds, interrupt)
    try:
        timer.start()
        yield
    except KeyboardInterrupt as error:
        if not expired.is_set():
            raise
        raise TimeLimitReached(f"{seconds} seconds").with_traceback(error.__traceback__) from None
    finally:
        timer.cancel()
        if ignores_ctrl_c:
            signal.signal(signal.SIGINT, signal.SIG_IGN)


def _in_a_debugger() -> bool:
    return bool(sys.gettrace()) or "pydevd" in sys.modules
