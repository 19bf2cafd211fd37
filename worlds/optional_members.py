"""The optional members of a world. Each has a default, so a new world needs none of them.

| To                                        | see                 |
|-------------------------------------------|---------------------|
| choose colors, charts and a person's card | DisplayMembers      |
| add CSV columns, tables and notes         | OutputMembers       |
| offer sliders for a what-if               | WhatIfMembers       |
| add to an experiment, or offer --plan     | StudyMembers        |
| be fitted to data, or be fitted sooner    | DataMembers         |
| take options, or say that a key is idle   | SettingsMembers     |
| wrap a student's model                    | StudentModelMembers |
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Any, ClassVar

from support.configuration.settings import Key, Settings
from support.students.own_windows import OwnWindows
from worlds.data_members import DataMembers
from worlds.display import DisplayMembers
from worlds.output import OutputMembers
from worlds.study_members import StudyMembers
from worlds.what_if import WhatIfMembers


class SettingsMembers:
    """What a world may say about the options and settings that it can use."""

    options: ClassVar[Sequence[str]] = ()  # options that only some worlds take, such as "--plan"

    @classmethod
    def last_step(cls, settings: Settings) -> tuple[int, Key[int]] | None:
        """The step that no run goes past, and the key that sets it."""
        return None

    @classmethod
    def idle_keys(cls, settings: Settings, is_planned: bool) -> Mapping[Key[Any], str]:
        """The keys that the other settings leave with no effect, each with the reason.

        A reason finishes the sentence "... has no effect", as in "when P_Mask is 0".
        unused_settings.note_idle_keys makes a note for each of these keys that the user gave.
        """
        return {}


class StudentModelMembers:
    """How a world that wraps a student's model gives access to that model."""

    population: Any = None
    attach_view: Callable[[Any, Any], None] | None = None  # the function attach of --view
    own_windows: OwnWindows | None = None  # the windows that the model or the view has opened
    waits_to_end = False  # if so, it does not call end_run itself at its last step

    def load_view(self, view: Any) -> None:
        """Run the file of a ViewCode, and set `attach_view`. Only a world with --view needs it."""
        raise NotImplementedError

    def listenable_people(self) -> Iterable[tuple[int, int, Any]]:
        """The row, column and person of everyone who can send events."""
        return ()

    def announced_states(self) -> list[list[Any]] | None:
        """Each cell's state, if nobody moved in the latest step and each change had its event."""
        return None

    def bookkeeping(self) -> AbstractContextManager[Any]:
        """A `with` block for one step. It gives the object whose `step` method is to be called.

        That is the student's Population if there is one, so a debugger steps straight into it.
        """
        return nullcontext(self)

    def running(self) -> AbstractContextManager[None]:
        """A `with` block for calls of the model's own code."""
        return nullcontext()

    def start_run(self) -> None:
        """Call run_started of each of the model's listeners that has not been told yet."""

    def end_run(self) -> None:
        """Tell the model's listeners that no more steps will be taken. Only the first call counts.

        A world does this itself at its last step, and after an error in a step. Whoever stops it
        sooner must call this.
        """

    def close(self) -> None:
        """End the run if it has not ended, and close its own windows, since nobody is watching."""
        if self.own_windows:
            self.own_windows.hide()  # or a listener could wait for a click in one
        self.end_run()
        if self.own_windows:
            self.own_windows.close()

    def release(self) -> None:
        """Let a script use the model's objects outside `running`, now that the run is over."""


class OptionalMembers(
    DataMembers,
    DisplayMembers,
    OutputMembers,
    WhatIfMembers,
    StudyMembers,
    SettingsMembers,
    StudentModelMembers,
):
    """Every member that a world may leave out, in groups by what they are for."""
