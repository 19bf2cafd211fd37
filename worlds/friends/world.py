"""Friends as a world, for the window, pictures and the lab."""

import textwrap
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from support.configuration import unused_settings
from support.configuration.settings import Key, Settings
from support.terminal.text_table import Table
from worlds import colors
from worlds.base import World
from worlds.display import Chart, Frame, Mark, Picture
from worlds.friends import annotations, infection_routes, reading, reporting
from worlds.friends.rules import Friend, FriendGroup, Health
from worlds.output import Readings
from worlds.study import Curves, Study, Trial
from worlds.what_if import TENTHS, Gains, SettingSlider, percent_label

WELL_AND_AWAY, ILL_AND_AWAY, TO_COME = range(len(Health), len(Health) + 3)
_GRAY = "#B4BDC8"
_FACT_WIDTH, _FACT_LINES = 56, 4
_MOST_SLIDERS = 4  # for meetings


class Friends(World):
    """The friends world. Step n is the evening of day n, so `seed` simulates day 0."""

    title = "Friends"
    states = Health
    has_levers = True
    stages = ("incubating", "contagious", "recovered")
    shades = [("warned, at home", _GRAY), ("contagious, at home", colors.PINK), ("", colors.PAPER)]
    # A state says only whether someone is contagious. Symptoms can begin in any of the three.
    state_names = {"incubating": "not contagious yet", "recovered": "no longer contagious"}
    colors = {
        "susceptible": colors.WELL,
        "incubating": colors.INCUBATING,
        "contagious": colors.SICK,
        "recovered": colors.IMMUNE,
    }

    @classmethod
    def keys(cls, settings: Settings) -> Sequence[Key[Any]]:
        return reading.keys(settings)

    @classmethod
    def check(cls, settings: Settings) -> None:
        settings.once(reading.read)
        unused_settings.note_hidden_defaults(settings, cls.keys(settings))

    @classmethod
    def idle_keys(cls, settings: Settings, is_planned: bool) -> Mapping[Key[Any], str]:
        return unused_settings.one_reason_each(reading.idle(settings))

    @classmethod
    def last_step(cls, settings: Settings) -> tuple[int, Key[int]]:
        return settings[reading.DAYS] - 1, reading.DAYS

    def __init__(self, settings: Settings, seed: int) -> None:
        super().__init__(settings, seed)
        self.scenario = scenario = settings.once(reading.read)
        self.group = FriendGroup(scenario.people, scenario.occasions, scenario.disease, seed)
        self._rows = [bytearray() for _ in scenario.people]

    def seed(self) -> None:
        self.group.simulate_day(0)
        self.new_infections = len(self.group.cases)

    def step(self) -> None:
        self.now += 1
        before = len(self.group.cases)
        self.group.simulate_day(self.now)
        self.new_infections = len(self.group.cases) - before
        self.notify_all("timestep")

    def finished(self) -> bool:
        return self.now + 1 >= self.scenario.days

    def count_in_state(self, state: Health) -> int:
        return sum(person.state_on(self.now) is state for person in self.group.people)

    def picture(self) -> Picture:
        for person, row in zip(self.group.people, self._rows):
            row.extend([_code(person, day) for day in range(len(row), self.now + 1)])
        return [bytes(row).ljust(self.scenario.days, bytes([TO_COME])) for row in self._rows]

    def introduction(self) -> str:
        return "Each row is a person, and each column is a day. The disease passes at meetings."

    def setting_sliders(self) -> Sequence[SettingSlider]:
        keys = {"Shows symptoms": reading.P_SYMPTOMS}
        for section, name in list(reading.meeting_sections(self.settings).items())[:_MOST_SLIDERS]:
            keys[f"Chance of {name}"] = reading.P_HAPPENS.within(section)
        chances = [
            SettingSlider.for_key(name, self.settings, key, TENTHS, percent_label)
            for name, key in keys.items()
        ]
        return [*chances, *self._day_sliders()]

    def _day_sliders(self) -> Iterator[SettingSlider]:
        """A slider for the day of the meeting that the question is about, if it has one day."""
        name = self.scenario.question.at if self.scenario.question else ""
        sections = {each: at for at, each in reading.meeting_sections(self.settings).items()}
        entry = self.settings.find(sections[name], reading.DAY.name) if name in sections else None
        if entry and entry.text.isdecimal():
            yield SettingSlider(
                f"Day of {name}",
                range(self.scenario.days),
                int(entry.text),
                "day {:g}".format,
                lambda day: [(sections[name], reading.DAY.name, day)],
            )

    def gains(self) -> Gains:
        return {"infections": ("new_infections", sum)}

    def frame(self) -> Frame:
        days = self.scenario.days
        every = next(gap for gap in (1, 5, 10, 50, 100) if days / gap <= 12)
        return Frame(
            "Each row is a person, and each column is a day. The counts are for the latest day.",
            width=700,
            chart_height=120,
            tallest_cell=max(days // 5, 5),
            row_labels=dict(enumerate(person.name for person in self.group.people)),
            col_labels={day: str(day) for day in range(0, days, every)},
            steps_per_second=10,
        )

    def charts(self) -> Sequence[Chart]:
        title = "People infected: are they contagious?"
        series = {
            "incubating": "not yet",
            "contagious": "yes, at home or not",
            "recovered": "no longer",
        }
        return [Chart(title, series, span=self.scenario.days - 1, top=len(self._rows))]

    def legend_counts(self, row: Readings) -> Mapping[str, float | None]:
        codes = Counter(_code(person, int(row[self.unit] or 0)) for person in self.group.people)
        names = [self.state_names.get(state.name, state.name) for state in Health]
        names += [name for name, _ in self.shades]
        return {name: codes[code] for code, name in enumerate(names) if name}

    def marks(self, step: int) -> Sequence[Mark]:
        return annotations.marks(self.scenario, self.group, step)

    def mark_names(self) -> Mapping[str, Mark]:
        return annotations.names(self.scenario)

    def facts(self, row: Readings) -> Sequence[str]:
        """Return the question and its answer so far, padded or cut to a fixed number of lines."""
        if not self.scenario.question:
            return []
        sentences = self._answer(self.scenario.question, int(row[self.unit] or 0))
        lines = [line for text in sentences for line in textwrap.wrap(text, _FACT_WIDTH)]
        if len(lines) > _FACT_LINES:
            lines[_FACT_LINES - 1] += " ..."
        return (lines + [""] * _FACT_LINES)[:_FACT_LINES]

    def _answer(self, question: reading.Question, day: int) -> list[str]:
        """The question, and this trial's answer to it on that day."""
        where = f" at {question.at}" if question.at else ""
        asking = f"Is {reporting.asked_about(self.scenario, question)} infected{where}?"
        kept, reached = self._verdict(day)
        if not kept:
            limit = question.no_symptoms_before
            return [
                asking,
                f"This trial does not count: symptoms were reported before day {limit}.",
            ]
        if reached:
            answer = f"In this one trial: yes, on day {reached.infected_on}."
            return [asking, answer, f"Route: {infection_routes.route(reached)}"]
        return [
            asking,
            f"In this one trial: {'no' if day + 1 >= self.scenario.days else 'not yet'}.",
        ]

    def _verdict(self, day: int) -> tuple[bool, Friend | None]:
        """Return whether this trial counts by that day, and the person who makes the answer yes."""
        question = self.scenario.question
        if not question:
            return True, None
        limit = min(question.no_symptoms_before, day + 1)
        kept = all(person.reports_on >= limit for person in self.group.cases)
        if not kept:
            return False, None
        return True, infection_routes.first_reached(question, self.group, day)

    def outcome(self) -> Readings:
        kept, reached = self._verdict(self.now)
        outcome: dict[str, float | None] = {"kept": int(kept), "hit": int(bool(reached))}
        outcome["infected"] = len(self.group.cases)
        for person in self.group.people:
            outcome[reporting.day_column(person.name)] = (
                person.infected_on if person.cause else None
            )
        return outcome

    def details(self) -> Mapping[str, Any]:
        kept, reached = self._verdict(self.now)
        causes = {person.name: person.cause for person in self.group.cases}
        details = {"kept": kept, "hit": bool(reached), "causes": causes}
        return {**details, "route": infection_routes.route(reached)} if reached else details

    def summary(self) -> Sequence[str]:
        events = [
            item
            for person in self.group.people
            for item in reporting.events_so_far(person, self.now)
        ]
        events.sort(key=lambda item: item[0])
        parts = [
            "\n".join(f"Day {day:3}  {text}" for day, text in events) or "Nobody was infected."
        ]
        if self.scenario.question:
            parts.append("\n".join(self._answer(self.scenario.question, self.now)))
        return parts

    @classmethod
    def asks_a_question(cls, settings: Settings) -> bool:
        return settings.has_section("Question")

    @classmethod
    def study(cls, settings: Settings) -> Study:
        return reporting.study(settings)

    @classmethod
    def explain(cls, settings: Settings, trials: Iterable[Trial]) -> Sequence[Table]:
        return infection_routes.tables(settings.once(reading.read), trials)

    @classmethod
    def report(cls, settings: Settings, trials: Iterable[Trial]) -> Sequence[Table | Curves]:
        return reporting.report(settings.once(reading.read), trials)


def _code(person: Friend, day: int) -> int:
    """The color code of one person on one day."""
    state = person.state_on(day)
    if day >= person.away_from and state in (Health.susceptible, Health.contagious):
        return WELL_AND_AWAY if state is Health.susceptible else ILL_AND_AWAY
    return state.value - 1
