"""Friends as a world, for the window, pictures and the lab."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from support.configuration import spelling
from support.configuration.settings import Key, Settings
from support.terminal.text_table import Table
from worlds import colors
from worlds.base import World
from worlds.friends import reading, telling
from worlds.friends.rules import Circle, Friend, Health
from worlds.offers import Chart, Curves, Frame, Picture, Readings, Study, Trial

WELL_AND_AWAY, ILL_AND_AWAY, TO_COME = range(len(Health), len(Health) + 3)


class Friends(World):
    """Step n shows the evening of day n, so day 0 is lived as the run starts."""

    title = "Friends"
    states = Health
    shades = [("warned, staying away", colors.GREEN), ("contagious, at home", colors.PINK)]
    shades += [("", colors.PAPER)]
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
        spelling.note_hidden_defaults(settings, cls.keys(settings))

    @classmethod
    def last_step(cls, settings: Settings) -> tuple[int, Key[int]]:
        return settings[reading.DAYS] - 1, reading.DAYS

    def __init__(self, settings: Settings, seed: int) -> None:
        super().__init__(settings, seed)
        self.story = story = settings.once(reading.read)
        self.circle = Circle(story.people, story.occasions, story.disease, seed)
        self._rows = [bytearray() for _ in story.people]

    def seed(self) -> None:
        self.circle.live(0)
        self.new_infections = len(self.circle.cases)

    def step(self) -> None:
        self.now += 1
        before = len(self.circle.cases)
        self.circle.live(self.now)
        self.new_infections = len(self.circle.cases) - before
        self.notify_all("timestep")

    def finished(self) -> bool:
        return self.now + 1 >= self.story.days

    def count_in_state(self, state: Health) -> int:
        return sum(person.state_on(self.now) is state for person in self.circle.people)

    def picture(self) -> Picture:
        for person, row in zip(self.circle.people, self._rows):
            row.extend([_code(person, day) for day in range(len(row), self.now + 1)])
        return [bytes(row).ljust(self.story.days, bytes([TO_COME])) for row in self._rows]

    def frame(self) -> Frame:
        days = self.story.days
        every = next(gap for gap in (1, 5, 10, 50, 100) if days / gap <= 12)
        return Frame(
            "A row a person, a column a day.",
            width=700,
            chart_height=180,
            tallest_cell=5,
            row_labels=dict(enumerate(person.name for person in self.circle.people)),
            col_labels={day: str(day) for day in range(0, days, every)},
            steps_per_second=10,
        )

    def charts(self) -> Sequence[Chart]:
        series = {state.name: state.name for state in Health if state is not Health.susceptible}
        return [Chart("People infected", series, span=self.story.days - 1, top=len(self._rows))]

    def _verdict(self) -> tuple[bool, bool]:
        """Does this trial meet the question's condition, and did the event happen in it?"""
        question, people = self.story.question, self.circle.people
        if not question:
            return True, False
        limit = min(question.no_symptoms_before, self.now + 1)
        kept = all(person.reports_on >= limit for person in self.circle.cases)
        causes = [people[place].cause for place in question.infected]
        return kept, kept and (question.at in causes if question.at else any(causes))

    def outcome(self) -> Readings:
        kept, hit = self._verdict()
        outcome: dict[str, float | None] = {"kept": int(kept), "hit": int(hit)}
        outcome["infected"] = len(self.circle.cases)
        for person in self.circle.people:
            outcome[telling.day_column(person.name)] = person.infected_on if person.cause else None
        return outcome

    def details(self) -> Mapping[str, Any]:
        kept, hit = self._verdict()
        return {"kept": kept, "hit": hit, "causes": {p.name: p.cause for p in self.circle.cases}}

    def summary(self) -> Sequence[str]:
        news = [item for person in self.circle.people for item in telling.news(person, self.now)]
        news.sort(key=lambda item: item[0])
        parts = ["\n".join(f"Day {day:3}  {text}" for day, text in news) or "Nobody was infected."]
        if self.story.question:
            kept, hit = self._verdict()
            verdict = "a hit" if hit else "kept, but no hit" if kept else "dropped for its symptoms"
            so_far = "" if self.finished() else "so far "
            parts.append(f"For the question, this trial is {so_far}{verdict}.")
        return parts

    @classmethod
    def asks_a_question(cls, settings: Settings) -> bool:
        return settings.has_section("Question")

    @classmethod
    def study(cls, settings: Settings) -> Study:
        return telling.study(settings)

    @classmethod
    def report(cls, settings: Settings, trials: Iterable[Trial]) -> Sequence[Table | Curves]:
        return telling.report(settings.once(reading.read), trials)


def _code(person: Friend, day: int) -> int:
    state = person.state_on(day)
    if day >= person.away_from and state in (Health.susceptible, Health.contagious):
        return WELL_AND_AWAY if state is Health.susceptible else ILL_AND_AWAY
    return state.value - 1
