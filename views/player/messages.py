"""The sentences that the player shows. Every front end gets its words from here."""

from collections.abc import Iterable

from support.errors import listed
from support.terminal.text_table import figure
from worlds.base import World
from worlds.display import Card, in_words
from worlds.what_if import KeySlider, Lever

PRESS_PLAY = "Press Play to see the other future."
CHANGE_SOMETHING = "Change something, and then press Play."
ACT_SOONER = "To act in time, drag the timeline back."
ACT_LATER = "To start a measure later, drag the timeline first."
NOT_PLAYED = "The last change has not been played. This is the run before it."
DID_NOTHING = "Your change did nothing to the counts: they are the same all the way."
RESTARTED = "Restart has taken back your changes. New seed would have kept them."
RESEEDED = "New seed has kept your changes, and Restart would take them back. Press Play."
CHANGE_FIRST = "There is no what-if to save yet. Change something first."
ONLY_ONE_RUN = "There is only one run so far. Change something, and press Play."
ABANDONED = "The model stopped with an error, so there are no more days to show."
WHAT_IF_FAILED = "The what-if stopped with an error; see the terminal. Change it, or press Undo."
NO_REPLAY = (
    "This model does not replay: the same seed gave another past. "
    "So there is no first run to compare with. Try --check."
)


# For each figure that runs are compared by: the words for less, for more, and which is better.
_WORDS = {
    "infections": ("{} fewer infection{}", "{} more infection{}", "less"),
    "deaths": ("{} fewer death{}", "{} more death{}", "less"),
    "peak": ("{} fewer ill at the peak", "{} more ill at the peak", "less"),
    "score": ("a score that is {} worse", "a score that is {} better", "more"),
}

_EVERYDAY = {
    "vulnerable": "can catch it",
    "susceptible": "can catch it",
    "exposed": "not contagious yet",
    "asymptomatic": "infected, not ill yet",
    "symptomatic": "ill",
    "current cases (symptomatic)": "ill",
    "total deaths": "deaths so far",
    "R: how many people each ill person infected": "How many people did each case infect?",
    "R": "those whose illness ended in the last ten days",
    "Each day (line) and every ten days (bars)": "How many people are ill?",
}


def comparison(differences: Iterable[tuple[str, float]], when: str) -> str:
    """Return a sentence on what is better in a what-if than in the first run, and what is worse.

    Each difference is the what-if's figure minus that of the first run.
    """
    better: list[str] = []
    worse: list[str] = []
    for label, difference in differences:
        if difference:
            _, _, best = _words_for(label)
            group = better if (difference < 0) == (best == "less") else worse
            group.append(amount(label, difference))
    if not better and not worse:
        return f"{when}, the what-if and the first run have the same figures."
    parts = ", but ".join(listed(group) for group in (better, worse) if group)
    return f"{when}, the what-if has {parts}. One run can be luck."


def amount(label: str, difference: float) -> str:
    """Describe a difference in a figure, as in "3 fewer deaths"."""
    less, more, _ = _words_for(label)
    words = less if difference < 0 else more
    return words.format(figure(abs(difference)), "" if abs(difference) == 1 else "s")


def direction(label: str, sign: int) -> str:
    """Describe only the direction of a difference in a figure, as in "fewer deaths"."""
    if label == "score":
        return "a worse score" if sign < 0 else "a better score"
    less, more, _ = _words_for(label)
    return " ".join((less if sign < 0 else more).format("", "s").split())


def _words_for(label: str) -> tuple[str, str, str]:
    return _WORDS.get(label, ("{} less " + label, "{} more " + label, "less"))


def everyday(name: str) -> str:
    """Return the name of a state, a curve or a chart in everyday words."""
    return _EVERYDAY.get(name, name.replace("current cases (", "ill (").replace("_", " "))


def nothing_to_save(world: World) -> str:
    if world.has_levers:
        return "There is no what-if to save yet. Press W."
    return "There is no what-if to save yet."


def lever_name(lever: Lever) -> str:
    """A lever's name in words. The name of a section, such as StayLocal, becomes "Stay local"."""
    if isinstance(lever, KeySlider):
        return lever.key if lever.section.lower() in ("default", "grid") else lever.name
    if lever.sort != "switch":
        return lever.name
    return in_words(lever.name)


def ended_at(world: World) -> str:
    """Return the caption for a what-if that has ended while the first run goes on."""
    return f"ended on {world.unit} {world.now}"


def panel_title(world: World, step: int) -> str:
    return f"What if, from {world.unit} {step}?"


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
    """Describe a person's state and its start. `since` is the step when their cell changed."""
    if card.moved_in and card.moved_in >= since:  # the cell's past is someone else's
        return f"{name}; has lived here since {unit} {card.moved_in}"
    return f"{name} since {unit} {since}" if since or name != "can catch it" else name


def colored_from(name: str, unit: str, step: int) -> str:
    """Return the message that says why earlier steps cannot be colored by an attribute."""
    return (
        f"This model does not replay, so it is colored by {name} only from {unit} {step} on. "
        f"To see every {unit}, press Restart."
    )
