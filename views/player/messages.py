"""The sentences that the player shows. Every front end gets its words from here."""

from collections.abc import Iterable

from support.terminal.text_table import figure
from worlds.base import World
from worlds.display import Card

PRESS_PLAY = "Press Play to see the other future."
ONLY_ONE_RUN = "There is only one run so far. Change something, and press Play."
NO_REPLAY = (
    "This model does not replay: the same seed gave another past. "
    "So there is no first run to compare with. Try --check."
)


def comparison(differences: Iterable[tuple[str, float]], when: str) -> str:
    """One line that gives each figure of a what-if minus that of the first run."""
    parts = []
    for label, difference in differences:
        amount = figure(difference).replace("-", "\u2212")
        if difference == 0:
            amount = "the same"
        elif difference > 0:
            amount = f"+{amount}"
        parts.append(f"{label} {amount}")
    return f"{when}, against the first run:  {',  '.join(parts)}.  One run can be luck."


def nothing_to_save(world: World) -> str:
    if world.has_levers:
        return "There is no what-if to save yet. Press W."
    return "There is no what-if to save yet."


def speed_label(speed: int, unit: str) -> str:
    """A speed in words, such as "5 days a second"."""
    if speed == 0:
        return "full speed"
    if speed == 1:
        return f"1 {unit} a second"
    return f"{speed} {unit}s a second"


def click_hint(world: World) -> str:
    """The invitation to click on the picture, or "" if this world has no cards to show."""
    has_cards = type(world).card is not World.card
    return "Click on anyone." if has_cards else ""


def in_state(name: str, card: Card, since: int, unit: str) -> str:
    """A person's state and when it began. `since` is the step at which their cell changed color."""
    if card.moved_in and card.moved_in >= since:  # the cell's past is someone else's
        return f"{name}; has lived here since {unit} {card.moved_in}"
    return f"{name} since {unit} {since}"
