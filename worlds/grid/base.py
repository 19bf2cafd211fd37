"""The base class of the grid's two engines: when a run ends, its counts, and how it is shown."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from enum import Enum
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

from support.configuration import forms, grid_keys, own_keys
from support.configuration.ini import fold
from support.configuration.settings import Key, Override, Settings
from support.students import kinds
from support.terminal.text_table import Table, figure, percent
from worlds import colors, no_effect
from worlds.base import World
from worlds.display import Card, Chart, Frame
from worlds.grid.measures import reading, schedule
from worlds.grid.measures.definition import VACCINATED, Enforcer, Measure, Vocabulary
from worlds.grid.records import DayCount
from worlds.grid.residents import Residents
from worlds.output import PLUS, Readings
from worlds.what_if import Gains, Lever, Move, SettingSlider

if TYPE_CHECKING:
    from worlds.study import Study

STATE_NAMES = ["vulnerable", "asymptomatic", "symptomatic", "recovered", "dead"]
SYMPTOMATIC = "symptomatic"
PERIOD = 10  # days; R and the end of a run are worked out over periods of this length
FEWEST_FOR_R = 10  # illnesses that ended in a period; with fewer, the chart leaves R out
TAKES_OFF = 0.10  # an outbreak has taken off once more than this share of people is infected
_IF_CONTAINED = "the measures may be what stopped it. To find out, compare with Measures = none"
_FIGURES = ["people", "infected", "dead", "infections caused"]


class Grid(World):
    """A grid of people. An engine supplies the people, and calls close_day() after each day."""

    title = "Contagion"
    colors = {"total_deaths": colors.DEAD}
    has_levers = True
    rules_version = 4
    options: ClassVar[Sequence[str]] = ("--model", "--watch", "--engine")
    residents_class: ClassVar[type[Residents]] = Residents
    max_people: ClassVar[int]
    max_addresses: ClassVar[int]  # the limit on the total length of everyone's neighbor lists

    def __init__(self, settings: Settings, seed: int) -> None:
        super().__init__(settings, seed)
        self.nrows, self.ncols = settings[grid_keys.ROWS], settings[grid_keys.COLS]
        self.counts: dict[str, int] = {}  # by the name of the state
        self.infected = 0  # how many people have ever been infected
        self.infections = 0  # more than `infected`, if people can catch it again
        self.first_cases = 0
        self.contagious = 0  # illnesses going on, in any state
        self.unsourced = 0  # infections after day 0 that have no known source
        self.from_outside: Mapping[str, int] = {}  # infections by people on no cell, by their kind
        self.lived = [self.nrows * self.ncols]  # how many have ever lived here, by day
        self.last_change = 0  # the latest day on which an illness began, changed or ended
        self.history = [DayCount()]  # by day
        self.knows_infections = True  # if not, every figure about infections is left out
        self.ill_states: Sequence[str] = [SYMPTOMATIC]  # the states that the peak and chart count
        self.peak = self.peak_day = 0
        self.leaves_out_some_ill = False  # because they left the grid while they were ill
        self.has_chain = True  # who infected whom is known for every model
        self.extra_days: int | None = None  # added to each stage of illness, if that is known
        self.measures = settings.once(self.measures_in)
        self.schedule = schedule.Schedule(self.measures)
        self.enforcer: Enforcer | None = None  # only if there are measures

    @cached_property
    def residents(self) -> Residents:
        """The object that looks up facts about people, for a person's card and for the sliders."""
        return self.residents_class(self)

    @classmethod
    def last_correction(cls, settings: Settings) -> int:
        """Return the latest `rules_version` that fixed a wrong result for runs with these settings.

        Version 1 counted doses as changes, and charged for measures after the last illness.
        """
        return 2 if reading.names_in_use(settings) else 1

    @classmethod
    def kind_classes(cls) -> dict[str, type]:
        """Return the class of each kind of person that this engine can simulate, by name."""
        raise NotImplementedError

    @classmethod
    def kind_names(cls, settings: Settings) -> list[str]:
        return kinds.names(cls.kind_classes(), settings)

    @classmethod
    def vocabulary(cls, settings: Settings) -> Vocabulary:
        """The kinds, states and personal settings that a measure may name."""
        return Vocabulary(cls.kind_names(settings), STATE_NAMES, list(grid_keys.PERSONAL))

    @classmethod
    def measures_in(cls, settings: Settings) -> list[Measure]:
        """Read and return the measures, such as a lockdown, that [Grid] Measures names."""
        if not reading.names_in_use(settings):
            return []
        return reading.in_use(settings, cls.vocabulary(settings))

    def with_vaccinated(self, states: Any) -> Any:
        """Return `states`, with `vaccinated` added if a measure gives vaccines."""
        is_needed = any(measure.doses is not None for measure in self.measures)
        if is_needed and all(state.name != VACCINATED for state in states):
            return [*states, *schedule.Vaccinated]
        return states

    def begin_day(self) -> None:
        """Apply the measures that are in force, going by the counts of the day that just ended."""
        if self.enforcer:
            in_force = self.schedule.in_force(self.now, self.counts, self.own_counts())
            self.schedule.record(self.enforcer.act(in_force, self.now))

    def own_counts(self) -> Readings:
        """Return today's value of each count that a student's model gives in extra_counts."""
        return {}

    def by_kind(self) -> dict[str, tuple[int, int, int, int]]:
        """Count the people, the infected, the dead and the infections caused, for each kind."""
        raise NotImplementedError

    @classmethod
    def keys(cls, settings: Settings) -> Sequence[Key[Any]]:
        names = cls._kinds_known(settings)
        # A line for a kind that does not exist has an error of its own, which lists the kinds.
        shares = [f"Proportion_{name}" for name in [*names, *kinds.proportions(settings)]]
        personal = [*grid_keys.PERSONAL, "Behavior"]
        return [
            *grid_keys.KEYS,
            *reading.keys(settings, names),
            *(Key("Grid", share, forms.NAME) for share in shares),
            *(Key(name, key, forms.NAME) for name in names for key in personal),
        ]

    @classmethod
    def check(cls, settings: Settings) -> None:
        settings.check(grid_keys.KEYS)
        rows, cols = settings[grid_keys.ROWS], settings[grid_keys.COLS]
        if rows * cols > cls.max_people:
            raise settings.error(
                grid_keys.ROWS if rows >= cols else grid_keys.COLS,
                f"which makes {rows * cols:,} people; the limit is 4 million as objects, "
                "or 25 million with --engine arrays",
            )
        grid_keys.first_cases(settings, rows, cols)
        cls.kind_names(settings)  # raises InputError if there are too many kinds
        settings.once(cls.measures_in)
        if settings.has_section("Sliders"):
            from worlds.grid import key_sliders  # here, so that other runs start sooner

            key_sliders.check(settings, cls.keys(settings))
        for name in kinds.proportions(settings):
            wanted = Key(name, "N_Neighbors", grid_keys.as_int("N_Neighbors"), 0)
            side = 2 * settings[Key(name, "Visit_Dist", grid_keys.as_int("Visit_Dist"), 0)] + 1
            each = min(settings[wanted], min(side, rows) * min(side, cols) - 1)
            if each * rows * cols > cls.max_addresses:
                limit = f"the limit on people times neighbors is {cls.max_addresses:,}"
                raise settings.error(wanted, f"but {limit}")

    def close_day(self, caught: int, ended: int, caused: int, changed: bool) -> None:
        """Record a day's counts.

        `caught` illnesses began and `ended` illnesses ended. The ended ones had `caused` that many
        infections. `changed` says whether any illness began, changed stage or ended.
        """
        self.record_day(DayCount(caught, self.infected + caught, ended, caused, changed))

    def record_day(self, count: DayCount) -> None:
        """Bring the totals, the peak and the costs up to date with today's count."""
        self.history[self.now :] = [count]
        self._add_to_totals(count, self.now)
        self.schedule.charged_until = self.now if self.contagious else self.last_change
        if self.ill > self.peak:
            self.peak, self.peak_day = self.ill, self.now

    @property
    def ill(self) -> int:
        """The number of people who are ill today."""
        return sum(self.counts[state] for state in self.ill_states)

    @property
    def ill_column(self) -> str:
        """The column that counts the ill, or a sum of columns such as "mild + severe"."""
        return PLUS.join(self.ill_states)

    def revise_history(self, history: Sequence[DayCount]) -> None:
        """Replace the counts of all the days before today."""
        self.history, self.infections, self.last_change = list(history[: self.now]), 0, 0
        for day, count in enumerate(self.history):
            self._add_to_totals(count, day)
        self.revisions += 1

    def _add_to_totals(self, count: DayCount, day: int) -> None:
        self.new_infections, self.infected = count.new_infections, count.ever_infected
        self.infections += count.new_infections
        if day == 0:
            self.first_cases = count.new_infections
        if count.has_changed:
            self.last_change = day

    def revised_figures(self, step: int) -> Readings:
        if not self.knows_infections:
            return dict.fromkeys(["new_infections", "ever_infected", "R"])
        count, period = self.history[step], self._period_until(step)
        ended, caused = sum(day.ended for day in period), sum(day.caused for day in period)
        return {
            "new_infections": count.new_infections,
            "ever_infected": count.ever_infected,
            "R": round(caused / ended, 3) if ended and count.knows_r else None,
        }

    def _period_until(self, step: int) -> Sequence[DayCount]:
        return self.history[max(step + 1 - PERIOD, 0) : step + 1]

    def is_worth_drawing(self, column: str, step: int) -> bool:
        return column != "R" or sum(day.ended for day in self._period_until(step)) >= FEWEST_FOR_R

    def count_in_state(self, state: Enum) -> int:
        return self.counts.get(state._name_, 0)

    def ends_quiet_period(self) -> bool:
        """Is today the last of a ten-day period in which no change has been recorded?"""
        return self.now % PERIOD == 0 and self.last_change <= self.now - PERIOD

    def finished(self) -> bool:
        quiet = self.ends_quiet_period() and self.contagious == 0
        return quiet and self.now >= self.settings[grid_keys.MIN_DAYS]

    def is_settled(self) -> bool:
        return not self.contagious and not self._may_still_vaccinate()

    def _may_still_vaccinate(self) -> bool:
        """Was a dose given in the latest step, or has a vaccine not begun yet?"""
        vaccines = [measure.name for measure in self.measures if measure.doses is not None]
        return any(self.schedule.today[name] or not self.schedule.days[name] for name in vaccines)

    def most_still_to_come(self) -> int | None:
        return None if self.can_catch_it_twice() else self.counts["vulnerable"] + self.contagious

    def most_steps_still_in(self, state: str) -> float:
        days = self._longest_symptoms
        if state != SYMPTOMATIC or math.isinf(days):
            return math.inf
        not_ill_yet = self.counts["vulnerable"] + self.counts["asymptomatic"]
        return not_ill_yet * days + self.counts[SYMPTOMATIC] * (days - 1)

    @cached_property
    def _longest_symptoms(self) -> float:
        """The most days for which anyone can have symptoms. It is infinite if that is not known."""
        keys = [change.key for measure in self.measures for change in measure.changes]
        if self.can_catch_it_twice() or self.extra_days is None or "T_Recover" in keys:
            return math.inf
        form: Any = grid_keys.PERSONAL["T_Recover"]
        days = [self.settings.value(kind, "T_Recover", form) for kind in self.by_kind()]
        return max(max(days) + self.extra_days, 1)

    @classmethod
    def without_measures(cls, settings: Settings) -> Sequence[Override]:
        measures = settings.once(cls.measures_in)
        kept = [measure.name for measure in measures if measure.is_part_of_the_model]
        if len(kept) == len(measures):
            return []
        return [Override("Grid", "Measures", ", ".join(kept) or "none", "R0")]

    @property
    def deaths(self) -> int:
        """The number of deaths so far."""
        return self.counts["dead"]

    @property
    def share_infected(self) -> float:
        """The share of everyone who has lived here that has been infected."""
        return self.infected / max(self.lived[-1], 1)

    def people_by(self, day: int) -> int:
        """How many people have lived here, up to that day?"""
        return self.lived[min(day, len(self.lived) - 1)]

    def readings(self) -> Readings:
        # A model may replace its dead, and then the `dead` column misses some of the deaths.
        deaths = {"total_deaths": self.deaths}
        return {
            **self.revised_figures(self.now),
            **self.schedule.today,
            **deaths,
            **self.own_counts(),
        }

    def outcome(self) -> Readings:
        return {
            "infected": self.infected if self.knows_infections else None,
            "dead": self.deaths,
            "peak": self.peak,
            "peak_day": self.peak_day,
            "last_day": self.last_change,
            **self.schedule.outcome(),
        }

    def details(self) -> Mapping[str, Any]:
        if not self.knows_infections:
            return {"unknown": ["hit", "infected"]}
        return {"hit": self.share_infected > TAKES_OFF and self.infected > self.first_cases}

    @classmethod
    def study(cls, settings: Settings) -> "Study":
        from worlds.study import Study, Wording  # only experiments need it

        in_use = settings.once(cls.measures_in)
        shaded = _shaded(in_use)
        measures = [measure for measure in in_use if not measure.is_part_of_the_model]
        return Study(
            outcomes={
                "infected": "people infected",
                "dead": "deaths",
                "peak": "most ill at once",
                "peak_day": "day of that peak",
                "last_day": "days until it ends",
            },
            charts=[
                Chart("People with symptoms", {"symptomatic": "symptomatic"}, shaded=shaded),
                Chart("People infected so far", {"ever_infected": "ever infected"}, shaded=shaded),
            ],
            among_hits=not measures,
            costs={measure.cost: schedule.COSTS[measure.cost] for measure in measures},
            leads_with="dead" if measures else None,
            counted_warnings=schedule.warning_sorts(in_use),
            wording=Wording(
                csv_names={
                    "infected": "infected",
                    "dead": "dead",
                    "peak": "peak symptomatic",
                    "peak_day": "day of peak",
                    "last_day": "last change",
                },
                subject="the outbreak",
                event="takes off",
                non_event="did not take off",
                explanation=f'"Takes off" means that it spreads to over {TAKES_OFF:.0%} of people.',
                if_no_hits="try a higher P_Transmit, more Initial_Infected, or more --days",
                if_contained=_IF_CONTAINED if measures else "",
                clauses={
                    "infected": "{} people are infected",
                    "dead": "{} people die",
                    "peak": "{} people are ill on the worst day",
                    "peak_day": "the worst day comes after {} days",
                    "last_day": "the outbreak lasts {} days",
                },
                value_names={"grid.measures": " + ".join(m.name for m in in_use) or "no measures"},
            ),
        )

    def summary(self) -> Sequence[Table | str]:
        people = self.kinds_table()
        return [people, self.schedule.table()] if self.schedule.chosen else [people]

    def kinds_table(self) -> Table:
        by_size = sorted(self.by_kind().items(), key=lambda item: (-item[1][0], item[0]))
        return replace(self.table_by("Kind", dict(by_size)), footnote="\n".join(self._footnotes()))

    def table_by(self, title: str, figures: dict[str, tuple[int, int, int, int]]) -> Table:
        """Make a table with a row for each group of people. `figures` is like by_kind's result."""
        return Table("", [title, *_FIGURES], self._rows_of(list(figures.items())))

    def _rows_of(self, counts: Sequence[tuple[str, Sequence[int]]]) -> list[list[str]]:
        totals = [sum(numbers[column] for _, numbers in counts) for column in range(4)]
        totals[-1] += self.unsourced + sum(self.from_outside.values())
        rows = [[kind, *map(figure, numbers)] for kind, numbers in [*counts, ("Everyone", totals)]]
        if not self.knows_infections:
            return [[kind, people, "-", dead, "-"] for kind, people, _, dead, _ in rows]
        for kind, caused in sorted(self.from_outside.items()):
            rows.insert(-1, [f"{kind} (on no cell)", "", "", "", figure(caused)])
        if self.unsourced:
            rows.insert(-1, ["No known source", "", "", "", figure(self.unsourced)])
        return rows

    def _footnotes(self) -> Iterator[str]:
        added = [f"{n:,} {state}" for state, n in self.counts.items() if state not in STATE_NAMES]
        if added:
            yield f"At the end: {', '.join(added)}"
        if self.knows_infections and (again := self.infections - self.infected):
            yield f"Infections of people who had had it before: {again:,}"

    def warnings(self) -> Mapping[str, str]:
        unused = reading.unused_section_notes(self.settings, self.settings.once(self._kinds_known))
        return self.measure_warnings() | dict(unused)

    @classmethod
    def _kinds_known(cls, settings: Settings) -> list[str]:
        return ["Typical", "AtRisk", "Wanderer", *cls.kind_names(settings)]

    def advice(self) -> Sequence[str]:
        notes = list(self.warnings().values())
        if self.died_out_early() and self.not_written:
            notes.append(
                f"note: the outbreak ended after infecting {self.infected:,}. The model is not "
                "finished, so the disease cannot spread as it should. To see what to write "
                "next, add --check"
            )
        elif self.died_out_early():
            notes.append(
                f"note: the outbreak died out after infecting {self.infected:,}, which can "
                f"happen by chance; try another seed, such as --seed {self.random_seed + 1}. "
                "If every seed does this, the cause is in the settings or the model"
            )
        return notes

    def died_out_early(self) -> bool:
        is_unhindered = not any(self.schedule.totals.values())
        has_ended = self.finished() and not self.contagious
        is_small = self.knows_infections and 0 < self.share_infected <= TAKES_OFF
        return has_ended and is_unhindered and is_small

    def introduction(self) -> str:
        return (
            "Each square is a person. People visit each other, "
            "and someone who is infected may pass the disease on during a visit."
        )

    def frame(self) -> Frame:
        read = self.settings
        people = self.nrows * self.ncols
        if people <= 25:
            speed = 1
        elif people <= 1000:
            speed = 5
        else:
            speed = 20
        return Frame(
            width=read[grid_keys.WIDTH],
            height=read[grid_keys.HEIGHT],
            chart_width=read[grid_keys.CHART_WIDTH],
            chart_height=read[grid_keys.CHART_HEIGHT],
            steps_per_second=speed,
        )

    def charts(self) -> Sequence[Chart]:
        span = PERIOD * self.settings[grid_keys.CHART_COLS]
        series = {
            self.ill_column: f"current cases ({self.ill_column})",
            "total_deaths": "total deaths",
        }
        top = self.settings[grid_keys.CHART_MAX]
        cases = Chart(
            "Each day (line) and every ten days (bars)",
            series,
            period=PERIOD,
            bars=True,
            span=span,
            top=top,
            shaded=_shaded(self.measures),
            colors={} if self.ill_column == SYMPTOMATIC else {self.ill_column: colors.SICK},
        )
        title = "R: how many people each ill person infected"
        spread = Chart(title, {"R": ""}, "R", period=PERIOD, limits={"R": 1}, span=span, top=2)
        return [cases, spread]

    def states_chart(self) -> Chart:
        series = {state.name: state.name for state in self.states}
        cases = self.charts()[0]
        top = self.nrows * self.ncols
        return Chart("Who is in each state", series, span=cases.span, top=top, shaded=cases.shaded)

    @cached_property
    def _levers(self) -> Any:
        from worlds.grid.measures.what_if_levers import Levers  # only the window needs them

        read = {fold(entry.section) for entry in own_keys.read_so_far(self.settings)}
        may_vaccinate = VACCINATED not in map(fold, self.own_counts())  # else a duplicate column
        usable = [
            measure
            for measure in reading.readable(self.settings, self.vocabulary(self.settings))
            if self.residents.can_carry_out(measure)
            and not measure.is_part_of_the_model
            and (may_vaccinate or measure.doses is None)
        ]
        levers = Levers(self.settings, usable, self.residents.users_of, self.nrows * self.ncols)
        for lever in levers.all:
            if lever.sort == "switch" and fold(lever.name) in read and not lever.start:
                lever.is_offered = False  # the section is the model's, such as a [School]
        levers.doses.is_offered = levers.immunity.is_offered = may_vaccinate
        return levers

    def levers(self) -> Sequence[Lever]:
        return self._levers.all

    def as_settings(self, moves: Sequence[Move]) -> Sequence[Override]:
        return self._levers.as_settings(moves)

    def setting_sliders(self) -> Sequence[SettingSlider]:
        from worlds.grid import disease_sliders, key_sliders  # only the window needs them

        people = {kind: counts[0] for kind, counts in self.by_kind().items()}
        names = self.kind_names(self.settings)
        sliders = disease_sliders.sliders(self.settings, names, people, self.residents)
        own = key_sliders.sliders(self.settings, names, self.residents.texts_in_the_model())
        return [*sliders, self._levers.immunity, *own]

    def cost_columns(self) -> Collection[str]:
        return self.schedule.today.keys()

    def idle_settings(self) -> Mapping[str, str]:
        idle, warnings = {}, self.measure_warnings()
        for measure in self.measures:
            for sort in sorted(schedule.warning_sorts([measure]) & warnings.keys()):
                idle[fold(measure.name)] = no_effect.as_a_sentence(warnings[sort])
        return idle

    def measure_warnings(self) -> dict[str, str]:
        """Return a warning for each measure that has done little or nothing, by type of warning."""
        return dict(self.schedule.warnings())

    def gains(self) -> Gains:
        gains: dict[str, Any] = {"deaths": ("total_deaths", max), "peak": (self.ill_column, max)}
        if self.leaves_out_some_ill:
            del gains["peak"]
        if self.knows_infections:
            return {"infections": ("new_infections", sum), **gains}
        return gains

    def facts(self, row: Readings) -> Sequence[str]:
        ever, deaths = row["ever_infected"], row.get("total_deaths", row["dead"])
        lived = self.people_by(int(row["day"] or 0))
        if ever is None:
            fact = "Ever infected: not known"
        else:
            fact = f"Ever infected: {ever:,} ({percent(ever / max(lived, 1))})"
        if deaths != row["dead"]:
            fact += f"     Deaths in all: {deaths:,}"
        return [fact]

    def card(self, row: int, col: int, step: int) -> Card | None:
        from worlds.grid.card import card_of  # only the window needs it

        return card_of(self.residents, (row, col), step)


def _shaded(measures: Sequence[Measure]) -> dict[str, str]:
    """Return the label of each measure whose days are shaded on a chart, by the measure's name.

    Masks_from_day_30 and Masks_from_day_45 share one label, and so one place on the chart.
    """
    return {m.name: m.label for m in measures if not (m.is_part_of_the_model and m.is_always_on())}
