"""The interface through which a runner reports its progress, however that is shown."""

from support.terminal import console


class Progress:
    """Shows no progress. A subclass, such as ProgressBar, overrides the methods that it needs."""

    def start(self, task: str, total: int | None) -> None:
        """Begin a task of `total` trials, or of an unknown number. This ends the task before."""

    def advance(self, trials: int) -> None:
        """Count this many more trials as finished."""

    def close(self) -> None:
        """End the current task, if there is one."""

    def note(self, message: str) -> None:
        """Give the user a message while a task is going on."""
        console.note(message)
