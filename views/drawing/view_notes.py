"""Notes for the author of a view that runs with no error, but does not do what was meant."""

from pathlib import Path

import mvc
from grid_view import STATE_COLORS
from support.errors import did_you_mean
from views.drawing.picture_record import PictureRecord
from worlds.base import World

_NOTHING = (
    "note: {} changed nothing in the picture of this run. If it should have, see that its listener "
    'is added, and that it waits for an event that is sent: "newstate" by a person, or "timestep" '
    "by the Population. A state is not a text, so compare it with Health.dead, say"
)


class ViewNotes(mvc.Listener):
    """Warns if a --view file has no effect. It must listen to the world after PictureRecord."""

    def __init__(self, world: World, record: PictureRecord) -> None:
        assert world.recipe and world.recipe.view
        self._record, self._file = record, Path(world.recipe.view.source.path).name
        recolored = STATE_COLORS.names_set_in([each.path for each in world.recipe.view.sources()])
        self._has_shown = bool(recolored)
        states = [state.name for state in world.states]
        for name in recolored:
            if name not in states:
                world.settings.note(
                    f'warning: {self._file} gives a color to "{name}", but this run has no such '
                    f"state{did_you_mean(str(name), states)}"
                )

    def notify(self, subject: World, event: str) -> None:
        if event != "timestep" or self._has_shown:
            return
        record, step = self._record, subject.now
        for each in (step - 1, step):
            is_painted = record.named_at(each) or not all(record.state_colors_at(each))
            self._has_shown |= bool(is_painted or record.marks_at(each))
        if subject.own_windows is not None and subject.own_windows.was_asked_for_one():
            self._has_shown = True
        if not self._has_shown and subject.recipe.is_over(subject):
            subject.settings.note(_NOTHING.format(self._file))
