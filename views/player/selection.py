"""Track the person whom the user has clicked, and gather what their card shows."""

from dataclasses import replace
from typing import NamedTuple

from views.drawing.dashboard import Dashboard
from views.drawing.timeline import Timeline
from views.player import messages
from worlds.attributes import as_text
from worlds.base import World
from worlds.display import Card, Cell


class Selection:
    """The position of a person who has been clicked. It is updated when they move."""

    def __init__(self, cell: Cell, step: int) -> None:
        self.cell, self._step = cell, step  # where they were when they were last on the grid
        self.is_on_the_grid = True

    def follow(self, world: World, step: int) -> None:
        """Update `cell` to where the person is at this step."""
        step = min(step, world.now)
        cell = world.follow(self.cell, min(self._step, world.now), step)
        self.is_on_the_grid = cell is not None
        if cell:
            self.cell, self._step = cell, step


class SelectedPerson(NamedTuple):
    """A person's card, with their state at one step."""

    card: Card
    state: str  # such as "recovered since day 12"
    color: str  # of their cell
    state_in_words: str  # like `state`, but with the state's name in everyday words


def absent_person(world: World, step: int) -> SelectedPerson:
    """Return the card of someone who has left the grid, or has not arrived yet."""
    words = f"not on the grid on {world.unit} {step}"
    return SelectedPerson(Card("The person whom you chose", []), words, "", words)


def person_at(
    dashboard: Dashboard, timeline: Timeline, cell: Cell | None, step: int
) -> SelectedPerson | None:
    """Return the card and state of the person who was in this cell at that step, or None."""
    if cell is None:
        return None
    row, col = cell
    step = min(step, dashboard.world.now)  # this run may have ended before the other
    card = dashboard.world.card(row, col, step)
    if card is None:
        return None
    card = replace(card, own=_own_attributes(dashboard, card, cell, step))
    name, _ = dashboard.legend[timeline.picture_at(step)[row][col]]
    cells = dashboard.cells_at(step)
    color = cells.palette[cells.codes[row * dashboard.shape[1] + col]]
    since = timeline.last_change(row, col, step)
    state, in_words = (
        messages.in_state(each, card, since, dashboard.world.unit)
        for each in (name, messages.everyday(name))
    )
    return SelectedPerson(card, state, color, in_words)


def _own_attributes(dashboard: Dashboard, card: Card, cell: Cell, step: int) -> list[str]:
    """Return a line such as "age: 67" for each attribute of the person that is not a setting."""
    world, lines = dashboard.world, []
    if world.attributes is None:
        return []
    settings = {setting.key for setting in card.settings}
    for name in world.attributes.own_names_at(cell, step):
        if name in settings:
            continue
        if dashboard.attribute_record.has(name, step):
            values = dashboard.attribute_record.histories[name].at(step)
            lines.append(f"{name}: {as_text(values[cell[0] * dashboard.shape[1] + cell[1]])}")
        else:
            when = "" if step == world.now else f", as of {world.unit} {world.now}"
            lines.append(
                f"{name}: {as_text(world.attributes.latest_value(name, cell, step))}{when}"
            )
    return lines
