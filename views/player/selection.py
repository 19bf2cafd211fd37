"""What to show about the person in a selected cell."""

from typing import NamedTuple

from views.drawing.dashboard import Dashboard
from views.drawing.timeline import Timeline
from views.player import messages
from worlds.display import Card, Cell


class SelectedPerson(NamedTuple):
    """A person's card, with their state at one step."""

    card: Card
    state: str  # such as "recovered since day 12"
    color: str  # of their cell
    state_in_words: str  # the same, with the state's name in everyday words


def person_at(
    dashboard: Dashboard, timeline: Timeline, cell: Cell | None, step: int
) -> SelectedPerson | None:
    """The person who was in this cell at that step, if there was one."""
    if cell is None:
        return None
    row, col = cell
    step = min(step, dashboard.world.now)  # this run may have ended before the other
    card = dashboard.world.card(row, col, step)
    if card is None:
        return None
    name, _ = dashboard.legend[timeline.picture_at(step)[row][col]]
    codes, palette = dashboard.pictures.cells_at(step)
    color = palette[codes[row * dashboard.shape[1] + col]]
    since = timeline.last_change(row, col, step)
    state, in_words = (
        messages.in_state(each, card, since, dashboard.world.unit)
        for each in (name, messages.everyday(name))
    )
    return SelectedPerson(card, state, color, in_words)
