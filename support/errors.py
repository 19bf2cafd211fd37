"""The one error that users see as a sentence rather than a traceback."""

from collections.abc import Iterable


class InputError(Exception):
    """Something the user can put right; the message says what and how."""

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
    """The user's own words, short and safe enough for a one-line message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listed(names: Iterable[str], last: str = "and") -> str:
    """The first few names, as in "a, b and c"."""
    words = list(names)
    if len(words) > 5:
        words[4:] = [f"{len(words) - 4} more"]
    all_but_last = ", ".join(words[:-1])
    return f" {last} ".join(filter(None, [all_but_last, *words[-1:]]))
