"""InputError, which users see as one sentence and not a traceback, and helpers to word it."""

from collections.abc import Iterable


class InputError(Exception):
    """An error that the user can correct. Its message says what is wrong and how to fix it."""

    def _render_traceback_(self) -> list[str]:
        """IPython shows these lines in place of a traceback, which would be of our code."""
        return [f"InputError: {self}"]


class BadValue(InputError):
    """A setting has a value that is not allowed."""

    key = ""


def nearest(name: str, known: Iterable[str]) -> str | None:
    """The known name that `name` is probably a misspelling of."""
    import difflib  # here, so that a run with no mistakes starts sooner

    by_lower = {each.lower(): each for each in known}
    close = difflib.get_close_matches(name.lower()[:100], by_lower, n=1, cutoff=0.7)
    return by_lower[close[0]] if close else None


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A suggestion to end a message with, or nothing."""
    guess = nearest(name, known)
    return f"; did you mean {guess}?" if guess else ""


def quoted(text: str) -> str:
    """Quote a user's text for a one-line message, shortened to 60 characters."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listed(names: Iterable[str], last: str = "and") -> str:
    """Join names as in "a, b and c". With more than five, name four and count the rest."""
    words = list(names)
    if len(words) > 5:
        words[4:] = [f"{len(words) - 4} more"]
    all_but_last = ", ".join(words[:-1])
    return f" {last} ".join(filter(None, [all_but_last, *words[-1:]]))
