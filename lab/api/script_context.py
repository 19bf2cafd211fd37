"""Keep a call from a script from changing that script's random numbers, settings or logging."""

from collections.abc import Iterator
from contextlib import contextmanager

from support.errors import InputError
from support.students import mistakes, model_code
from worlds.run_context import RunContext


@contextmanager
def isolated(context: RunContext | None = None) -> Iterator[None]:
    """Use this context, or a new one, in the block. A common mistake becomes an InputError."""
    try:
        with context or RunContext():
            model_code.set_logging(verbose=False)
            yield
    except Exception as error:
        if message := mistakes.explain(error):
            raise InputError(message) from None
        raise
