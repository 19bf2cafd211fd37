"""Build the card that describes one person on one day, in everyday words.

The values for a day include the measures that acted in the step from the day before to that day.
"""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from support.configuration.ini import fold
from worlds.display import Card, CardSetting, Cell
from worlds.grid.measures.definition import Measure
from worlds.grid.records import Case
from worlds.grid.residents import Residents, RunSoFar

_KIND_NAMES = {"Typical": "Typical person", "AtRisk": "At-risk person", "Wanderer": "Traveller"}
# In the order in which a card lists them. The {} is the amount.
_WORDS = {
    "P_Visit": "Visits on {} of days",
    "P_Transmit": "Passes it on at {} of meetings",
    "P_Death": "{} risk of death a day with symptoms",
    "T_Incubate": "{} before symptoms",
    "T_Recover": "{} of symptoms",
    "N_Neighbors": "Knows {}",
    "Visit_Dist": "Goes up to {}",
    "P_Greet": "Lets in {} of visitors",
}
_UNITS = {
    "T_Incubate": "day",
    "T_Recover": "day",
    "N_Neighbors": "neighbor",
    "Visit_Dist": "square",
}
_STAGES = {"T_Incubate": "Days before symptoms", "T_Recover": "Days of symptoms"}
_NOT_PASSED_ON = "Has not passed it on."
_NOT_USED_BY_ALL = ("P_Visit", "N_Neighbors", "Visit_Dist", "P_Greet")


def card_of(residents: Residents, cell: Cell, day: int) -> Card | None:
    """The card of whoever lived in this cell that day."""
    grid = residents.grid
    kind, own_values, neighbors = residents.resident(cell, day)
    if not kind:
        return None
    person = residents.who(cell, day)
    cases = residents.cases_behind(cell, day)
    chain = [cell, *(case.source for case in cases if case.source)] if cases else []
    lines = list(_infection_lines(cases))
    if cases and grid.history[day].knows_r:
        caused = residents.infections_by(cell, day)
        lines.append(f"Has passed it on {_counted(caused, 'time')}." if caused else _NOT_PASSED_ON)
    measures = grid.enforcer.applied_on(cell, day) if grid.enforcer else None
    if measures is not None:
        lines += _measure_lines(grid, person, measures, day)

    settings = []
    for key in dict.fromkeys([*_WORDS, *own_values]):
        if key not in own_values:
            continue
        if setting := _setting(
            residents, person, key, own_values[key], measures or [], len(neighbors)
        ):
            if day < grid.now and residents.may_change(key):
                # The model's own changes are not recorded, so only the latest value is known.
                setting = setting._replace(words=f"{setting.words}, as of day {grid.now}")
            settings.append(setting)
    title = f"{_KIND_NAMES.get(kind, kind)} in {_place(cell)}"
    return Card(
        title, lines, neighbors, chain, moved_in=residents.moved_in(cell, day), settings=settings
    )


def _place(cell: Cell) -> str:
    return f"row {cell[0]}, column {cell[1]}"


def _infection_lines(cases: Sequence[Case]) -> Iterator[str]:
    """Yield lines on who infected a person. `cases` is their case, their source's, and so on."""
    if not cases:
        return
    own, first = cases[0], cases[-1]
    if len(cases) > 1:
        source = f"the person in {_place(own.source)}" if own.source else "someone who has left"
        yield f"Infected on day {own.day} by {source}."
        start = "patient zero" if first.day == 0 else f"a case of day {first.day}"
        yield f"That is {_counted(len(cases) - 1, 'link')} from {start}."
    elif own.outside_source:
        yield f"Infected on day {own.day} by someone on no cell ({own.outside_source})."
    elif own.day:
        yield f"Infected on day {own.day}, with no known source."
    else:
        yield "Patient zero: infected from the start."


def _measure_lines(
    grid: RunSoFar, person: Any, applied: Sequence[Measure], day: int
) -> Iterator[str]:
    """Yield lines on the measures that this person took part in that day, and their past doses."""
    assert grid.enforcer
    names = [_name(measure) for measure in applied if not measure.is_part_of_the_model]
    for measure in grid.enforcer.takes_part(person):
        if measure.is_part_of_the_model:
            continue
        is_in_force = day - 1 in grid.schedule.days[measure.name]
        has_a_condition = (measure.states or measure.is_for_contacts) and not measure.who_tests
        if measure.changes and is_in_force and has_a_condition and measure not in applied:
            names.append(measure_in_words(measure))
    if names:
        yield f"Takes part in {', '.join(dict.fromkeys(names))}."
    for morning in grid.enforcer.dose_days(person):
        if morning < day:
            yield f"Got a vaccine dose on day {morning + 1}."


def measure_in_words(measure: Measure) -> str:
    """Return a measure's name, with any condition on it, such as "only while symptomatic"."""
    if measure.is_for_contacts:
        return f"{_name(measure)} (only after meeting someone ill)"
    if measure.states:
        return f"{_name(measure)} (only while {' or '.join(measure.states).replace('_', ' ')})"
    return _name(measure)


def _name(measure: Measure) -> str:
    """Return a measure's name in lower case: StayLocal becomes "stay local", but PPE stays PPE."""
    words = measure.label.split()
    return " ".join(word if word.isupper() else word.lower() for word in words)


def _setting(
    residents: Residents,
    person: Any,
    key: str,
    own: float,
    measures: Sequence[Measure],
    neighbors: int,
) -> CardSetting | None:
    """Describe one setting under these measures, or return None if this person does not use it."""
    if key in _NOT_USED_BY_ALL and not residents.uses_daily(person, key):
        if key in ("P_Visit", "P_Greet") or not neighbors:
            return None
        # The setting was used to choose neighbors at the start, and no measure changes that choice.
        amount = neighbors if key == "N_Neighbors" else own
        return CardSetting(_in_words(key, amount, amount, None), key, own)
    value = own
    for measure in measures:
        for change in measure.changes:
            if fold(change.key) == fold(key):
                value = change.applied_to(value)
    return CardSetting(_in_words(key, value, own, residents.grid.extra_days), key, value)


def _in_words(key: str, value: float, usual: float, extra_days: int | None) -> str:
    """A setting's value in a sentence, with the usual value too if that is different."""
    if key not in _WORDS:
        words, as_text = f"{key.replace('_', ' ')}: {_number(value)}", _number
    elif key.startswith("P_"):
        words, as_text = _WORDS[key].format(_percent(value)), _percent
    elif key in _STAGES and extra_days is None:  # we do not know how the model counts its days
        words, as_text = f"{_STAGES[key]}: set to {_number(value)}", _number
    else:
        if key in _STAGES and extra_days is not None:
            value, usual = max(value + extra_days, 1), max(usual + extra_days, 1)
        words, as_text = _WORDS[key].format(_counted(value, _UNITS[key])), _number
    if as_text(value) == as_text(usual):
        return words
    return f"{words}, usually {as_text(usual)}"


def _number(value: float) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:,}" if isinstance(value, int) else f"{value:g}"


def _percent(value: float) -> str:
    """A chance to three digits, never in the form 1e-05."""
    return f"{Decimal(f'{100 * value:.3g}'):f}%"


def _counted(number: float, noun: str) -> str:
    return f"{_number(number)} {noun}" if number == 1 else f"{_number(number)} {noun}s"
