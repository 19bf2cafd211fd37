"""Keep a call from a script from changing that script's random numbers, settings or logging."""

from collections.abc import Iterator
from contextlib import contextmanager

from support.errors import InputError
from support.students import mistakes, model_code
from worlds.run_context import RunContext


@contextmanager
def isolated(context: RunContext | None = None) -> Iterator[None]:
    """Run the block in a RunContext, which has its own settings and random numbers.

    An error that comes from a common beginner's mistake is raised as an InputError.
    """
    try:
        with context or RunContext():
            model_code.set_logging(verbose=False)
            yield
    except Exception as error:
        if message := mistakes.explain(error):
            raise InputError(message) from None
        raise
