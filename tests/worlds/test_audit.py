"""The daily audit: each figure is right or blank, and a measure works or stops the run."""

import re
from pathlib import Path

import pytest
from helpers import assert_same_mean, assert_share, read_csv, sampled

import contagion
from contagion import InputError

SETTINGS = """
[DEFAULT]
Exact_Days = yes
P_Transmit = 0.5
T_Incubate = 2
T_Recover = 5
P_Greet = 1
N_Neighbors = 3
P_Death = 0
P_Visit = 0.5
Visit_Dist = 2
[Typical]
[Grid]
Rows = 14
Cols = 14
Initial_Infected = 5
Proportion_Typical = 1
"""
START = """import copy, enum, random, model
from model import Health
def everyone(region):
    return [person for row in region.cells for person in row]
"""


def files(code, measure="", states=""):
    """The names of an INI file and a model file. The measure's section is [M]."""
    text = SETTINGS + (f"Measures = M\n[M]\n{measure}\n" if measure else "")
    added = f"class MoreHealth(enum.Enum):\n    {states} = enum.auto()\n" if states else ""
    Path("a.ini").write_text(text)
    Path("mine.py").write_text(START + added + code)
    return "a.ini", "mine.py"


def simulate(code, measure="", states="", seed=1, days=None, **settings):
    ini, model = files(code, measure, states)
    changes = {name.replace("__", "."): value for name, value in settings.items()}
    return contagion.simulate(ini, model=model, seed=seed, days=days, settings=changes)


def line_of(words):
    lines = Path("mine.py").read_text().split("\n")
    return f"mine.py line {next(n for n, line in enumerate(lines, 1) if words in line)}"


# Infections that infect() does not make

OTHER_FLU = """
class Typical(model.Typical):
    def step(self):
        if self.state is MoreHealth.flu and self._time_in_state >= 4:
            self.next_state = Health.recovered
        super().step()

    def meet(self, other):
        super().meet(other)
        for giver, taker in [(self, other), (other, self)]:
            if giver.state is MoreHealth.flu and taker.next_state is Health.vulnerable:
                taker.next_state = MoreHealth.flu

class Population(model.Population):
    def seed(self):
        super().seed()
        for person in self.cells[7][::3]:
            if person.state is Health.vulnerable:
                person.state = person.next_state = MoreHealth.flu
"""


def test_a_state_that_turns_out_to_be_an_illness_is_counted_from_day_0(cli):
    run = simulate(OTHER_FLU, states="flu")
    daily = run.daily
    assert daily["ever_infected"] == [196 - well for well in daily["vulnerable"]]
    assert daily["new_infections"][0] == 10 and sum(daily["new_infections"]) > 100
    assert run.outcome["infected"] == daily["recovered"][-1] and daily["R"][10] > 1

    arguments = ["a.ini", "--model", "mine.py"]
    printed = cli(*arguments, "--csv", "one.csv").out
    assert re.search(rf"^10 +{daily['ever_infected'][10] / 196:.1%} +{daily['R'][10]:.2f}$", printed, re.M)  # fmt: skip
    cli(*arguments, "--trials", 1, "--jobs", 1, "--out", "out", "--csv", "many.csv")
    for one, many in zip(read_csv("one.csv"), read_csv("many.csv"), strict=True):
        assert one.items() <= many.items()
        assert int(one["ever_infected"]) == daily["ever_infected"][int(one["day"])]
    drawn = [
        r if run.world.is_worth_drawing("R", day) else None for day, r in enumerate(daily["R"])
    ]
    assert run._dashboard.charts[1].values["R"] == drawn and any(drawn)


UNCLEAR = """
class Typical(model.Typical):
    def step(self):
        if self.state is Health.vulnerable and random.random() < 0.02:
            self.next_state = MoreHealth.waiting
        elif self.state is MoreHealth.waiting and self._time_in_state >= 3:
            self.next_state = Health.recovered
        super().step()
"""


def test_recoveries_that_nothing_explains_blank_the_infections_everywhere(cli):
    ini, model = files(UNCLEAR, states="waiting")
    single = cli(ini, "--model", model, "--csv", "a.csv", "--png", "a.png")
    rows = read_csv("a.csv")
    assert {row[name] for row in rows for name in ("new_infections", "ever_infected", "R")} == {""}
    assert "Ever infected" not in single.out and re.search(r"Everyone +196 +- +0 +-", single.out)
    many = cli(ini, "--model", model, "--trials", 3, "--jobs", 1, "--out", "out")
    assert {row["infected"] for row in read_csv("out/trials.csv")} == {""}
    (summary,) = read_csv("out/summary.csv")
    assert summary["infected_mean"] == "" != summary["peak_mean"] and "takes off" not in many.out
    assert not Path("out/curves-2.png").exists() and Path("out/curves.png").exists()
    for said in (single.err, many.err):
        assert said.count("went from waiting to recovered") == 1 and "_is_contagious" in said


def test_a_vaccine_that_makes_people_recovered_infects_nobody():
    code = """
class Typical(model.Typical):
    def tick(self):
        if self.next_state is Health.vulnerable and random.random() < 0.05:
            self.next_state = Health.recovered
        super().tick()
"""
    run = simulate(code, DEFAULT__P_Transmit=0)
    assert (run.outcome["infected"], run.outcome["last_day"], run.day) == (5, 7, 20)
    assert f"{run.daily['recovered'][-1] - 5} people" in run.world.warnings()["never ill"]


def test_a_quarantine_that_comes_from_meeting_the_ill_is_no_illness():
    code = """
class Typical(model.Typical):
    def step(self):
        if self.state is MoreHealth.quarantined and self._time_in_state >= 3:
            self.next_state = Health.vulnerable
        super().step()

    def maybe_transmit(self, other):
        if self.state is Health.symptomatic and other.next_state is Health.vulnerable:
            other.next_state = MoreHealth.quarantined
        else:
            super().maybe_transmit(other)
"""
    run = simulate(code, states="quarantined", DEFAULT__P_Transmit=1)
    assert max(run.daily["quarantined"]) > 0 and not run.world.warnings()
    assert sum(run.daily["new_infections"]) == run.daily["recovered"][-1]


def test_a_long_exposure_that_is_set_by_hand_keeps_the_run_going():
    code = """
class Typical(model.Typical):
    def step(self):
        if self.state is MoreHealth.latent and self._time_in_state >= 30:
            self.next_state = Health.asymptomatic
        super().step()

    def maybe_transmit(self, other):
        if self._is_contagious() and other.state is Health.vulnerable:
            other.next_state = MoreHealth.latent
"""
    run = simulate(code, states="latent")
    assert run.daily["latent"][-1] == 0 and run.world.unsourced == 0
    assert run.outcome["infected"] == run.daily["recovered"][-1] > 50


# States that end an illness, and the end of a run

CURE = """
class Typical(model.Typical):
    def tick(self):
        if self.state is Health.symptomatic:
            self.next_state = MoreHealth.cured
        super().tick()
"""
ASKS = "    def is_cured(self):\n        return self.state is MoreHealth.cured\n"


def test_a_state_that_nothing_leads_out_of_ends_the_illness():
    plain = simulate(CURE.replace("MoreHealth.cured", "Health.recovered"), "P_Death = x 1")
    for code, sort in ((CURE, "last cured"), (CURE + ASKS, "stuck")):
        run = simulate(code, "P_Death = x 1", "cured")
        assert run.outcome == plain.outcome and run.daily["R"][: plain.day + 1] == plain.daily["R"]
        assert (run.day == plain.day) == (code == CURE)
        assert "Health.recovered" in run.world.warnings()[sort]


def test_a_stay_that_is_ended_by_a_counter_is_part_of_the_illness():
    code = """
class Typical(model.Typical):
    nights = None
    def tick(self):
        if self.nights is not None:
            self.nights += 1
            if self.nights == 6:
                self.next_state = Health.recovered
        elif self.state is Health.symptomatic:
            self.next_state, self.nights = MoreHealth.in_bed, 0
        super().tick()
"""
    run = simulate(code, states="in_bed", DEFAULT__P_Transmit=0)
    assert run.outcome["last_day"] == run.daily["R"].index(0) == 9 and not run.world.warnings()


def test_fading_immunity_and_births_do_not_keep_a_run_going():
    code = """
class Typical(model.Typical):
    def step(self):
        super().step()
        if self.state is not Health.symptomatic and random.random() < 0.05:
            if self.state is not Health.asymptomatic:
                self.next_state = Health.dead if self.state is Health.vulnerable else Health.vulnerable
"""
    run = simulate(code, DEFAULT__P_Transmit=0, days=200)
    assert (run.day, run.outcome["last_day"]) == (20, 7)
    assert "before day 200" in (note := run.world.warnings()["early"]) and "Min_Days = 200" in note


def test_someone_infected_on_the_last_evening_keeps_the_run_going():
    code = """
class Population(model.Population):
    def step(self):
        super().step()
        if self.day == 20:
            next(p for p in everyone(self) if p.state is Health.vulnerable).infect()
"""
    assert simulate(code, DEFAULT__P_Transmit=0).outcome["infected"] == 6


def test_someone_in_two_cells_is_one_person():
    code = """
class Population(model.Population):
    def step(self):
        if self.day == 1:
            self.cells[0][0] = self.cells[0][1] = self.cells[5][5]
        if self.day == 3:
            self.cells[0][1] = model.Typical(self, 0, 1)
            self.cells[5][5].infect()
        super().step()
"""
    run = simulate(code, DEFAULT__P_Transmit=0, Grid__Initial_Infected=0, Grid__Min_Days=5)
    assert run.world.by_kind() == {"Typical": (197, 1, 0, 0)}
    assert "196 cells hold only 195 people" in run.world.warnings()["shared cells"]


# Lockdowns and masks work

WAYS_TO_INFECT = {
    "computed": """
    P_Transmit = property(lambda self: 0.8, lambda self, value: None)
    def maybe_transmit(self, other):
        if self._is_contagious() and random.random() < self.P_Transmit:
            other.infect()""",
    "read from the file": """
    def maybe_transmit(self, other):
        if self._is_contagious() and random.random() < 1.6 * model.config.get_float("Typical", "P_Transmit"):
            other.infect()""",
    "a sum": """
    def maybe_transmit(self, other):
        if self._is_contagious() and random.random() < self.P_Transmit + 0.3:
            other.infect()""",
    "copied at birth": """
    def __init__(self, region, row, col):
        super().__init__(region, row, col)
        self.load = 1.6 * self.P_Transmit
    def maybe_transmit(self, other):
        if self._is_contagious() and random.random() < self.load:
            other.infect()""",
    "in meet": """
    def meet(self, other):
        if self._is_contagious() and random.random() < 0.8:
            other.infect()""",
    "in meet, by hand": """
    def meet(self, other):
        if self._is_contagious() and other.state is Health.vulnerable and random.random() < 0.8:
            other.next_state = Health.asymptomatic""",
    "by the one who catches it": """
    def maybe_transmit(self, other):
        if other._is_contagious() and random.random() < 0.8:
            self.infect()""",
    "through super": """
    def maybe_transmit(self, other):
        self.P_Transmit = min(self.P_Transmit * 2, 0.8)
        super().maybe_transmit(other)""",
}
PAIRS = """
class Population(model.Population):
    def seed(self):
        for person in everyone(self)[::2]:
            person.infect()
            person.tick()
    def step(self):
        people = everyone(self)
        for ill, well in zip(people[::2], people[1::2]):
            ill.meet(well)
        super().step()
class Typical(model.Typical):"""


@sampled
@pytest.mark.parametrize("way", WAYS_TO_INFECT)
@pytest.mark.parametrize("measure, chance", [("x 0.5", 0.4), ("0", 0)])
def test_masks_cut_the_chance_once_however_it_is_passed_on(way, measure, chance):
    sizes = {"Grid__Rows": 40, "Grid__Cols": 40, "Typical__P_Visit": 0}
    masks = f"Who = asymptomatic\nP_Transmit = {measure}"
    run = simulate(PAIRS + WAYS_TO_INFECT[way], masks, days=1, **sizes)
    assert_share(run.daily["new_infections"][1], 800, chance)
    assert run.outcome["person_days"] == 800


WAYS_TO_VISIT = {
    "or at the weekend": "if random.random() < self.P_Visit or self.region.day % 7 < 2:",
    "a fixed chance": "if random.random() < 0.8:",
    "every day": "if self.neighbors:",
    "at least a little": "if random.random() < max(self.P_Visit, 0.6):",
}


@pytest.mark.parametrize("way", WAYS_TO_VISIT)
def test_a_lockdown_cuts_the_visits_however_they_are_chosen(way):
    code = f"""
class Typical(model.Typical):
    visits = 0
    def social_behavior(self):
        {WAYS_TO_VISIT[way]}
            self.visits += 1
            self.call_on(self.neighbors[0])
"""
    free, locked = (
        [person.visits for person in simulate(code, measure, days=7).world.people()]
        for measure in ("", "P_Visit = x 0.25")
    )
    assert_same_mean([0.25 * visits for visits in free], locked)


def test_a_baby_that_is_a_copy_does_not_keep_its_parents_mask():
    code = """
class Population(model.Population):
    def step(self):
        super().step()
        self.cells[0][0] = baby = copy.copy(self.cells[0][1])
        baby._listeners = []
"""
    run = simulate(code, "Stops = day 3\nP_Transmit = x 0.5\nT_Recover = +2", days=6)
    assert {(p.P_Transmit, p.T_Recover) for p in run.world.people()} == {(0.5, 5)}


def test_a_plain_model_keeps_its_own_methods_under_measures():
    run = simulate("", "P_Visit = x 0.5\nP_Transmit = x 0.5", days=2)
    person = run.population.cells[0][0]
    with run:
        assert (person.P_Visit, person.P_Transmit) == (0.25, 0.25)
        assert not any(hasattr(m, "__wrapped__") for m in (person.social_behavior, person.meet))


# Other measures work, or stop the run


def test_a_length_that_is_drawn_at_infection_is_changed_too():
    code = """
class Typical(model.Typical):
    def infect(self):
        self.T_Recover = random.choice([8])
        super().infect()
"""
    run = simulate(code, "T_Recover = x 0.5", DEFAULT__P_Transmit=0)
    assert run.outcome["last_day"] == 2 + 4
    assert {person.T_Recover for person in run.world.people()} == {5, 8}


def test_a_property_with_no_setter_is_changed_too():
    code = """
class Typical(model.Typical):
    @property
    def P_Frail(self):
        return 0.1

    def be_ill(self):
        if random.random() < self.P_Frail:
            self.next_state = Health.dead
        else:
            super().be_ill()
"""
    assert simulate(code, "P_Frail = x 10", DEFAULT__P_Transmit=0).daily["dead"][1] == 5


@pytest.mark.parametrize(
    "code, measure, line",
    [
        ("def tick(self):\n        super().tick()\n        self.P_Death *= 1.1", "P_Death = x 2", "*= 1.1"),
        ("def older(self):\n        return self.T_Recover + 1\n    def tick(self):\n        self.T_Recover = self.older()", "T_Recover = 3", "= self.older"),
        ("def tick(self):\n        try:\n            self.P_Visit -= 0.01\n        except Exception:\n            pass", "P_Visit = 0.9", "-= 0.01"),
        ("def be_ill(self):\n        self.next_state = Health.recovered", "P_Death = x 3", "def be_ill"),
        ("def maybe_transmit(self, other):\n        other.infect()", "P_Transmit = x 2", "def maybe_transmit"),
        ("P_Mood = 0.5\n    def step(self):\n        Typical.P_Mood = 0.4\n        self.mood = self.P_Mood", "P_Mood = 0", "Typical.P_Mood ="),
        ("def maybe_transmit(self, other):\n        other.next_state = Health.asymptomatic", "Doses = 50", "def maybe_transmit"),
        ("def __init__(self, *place):\n        super().__init__(*place)\n        self.risk = 2 * self.P_Death\n    def be_ill(self):\n        super().be_ill()\n        if random.random() < self.risk:\n            self.next_state = Health.dead", "P_Death = x 3", "< self.risk"),
        ("def be_ill(self):\n        super().be_ill()\n        import config\n        if random.random() < config.get_float(self.kind, 'P_Death'):\n            self.next_state = Health.dead", "P_Death = 0", "config.get_float"),
    ],
)  # fmt: skip
def test_a_measure_that_cannot_be_carried_out_names_itself_and_the_line(
    refused, code, measure, line
):
    ini, model = files(f"class Typical(model.Typical):\n    {code}\n", measure)
    error = refused(ini, "--model", model)
    assert f"[M] {measure.split()[0]} cannot be" in error and line_of(line) in error
    assert error.removeprefix("error: ") in refused(ini, "--model", model, "--trials", 2, "--jobs", 1)  # fmt: skip


def test_a_copy_that_only_resets_the_setting_is_no_obstacle():
    code = """
class Typical(model.Typical):
    def __init__(self, *place):
        super().__init__(*place)
        self.usual = self.P_Death

    def step(self):
        self.P_Death = self.usual
        super().step()
"""
    assert simulate(code, "P_Death = 1", DEFAULT__P_Transmit=0).outcome["dead"] == 5


@pytest.mark.parametrize("chance, is_warned", [("0.4", True), ("self.P_Visit", False)])
def test_a_lockdown_says_which_meetings_it_cannot_stop(cli, chance, is_warned):
    code = f"""
class Typical(model.Typical):
    def step(self):
        super().step()
        if random.random() < {chance}:
            self.go_to_work()

    def go_to_work(self):
        self.call_on((self.row, (self.col + 7) % 14))
"""
    ini, model = files(code, "P_Visit = 0")
    said = cli(ini, "--model", model).err
    assert ("outside social_behavior" in said and line_of("self.call_on") in said) == is_warned


@pytest.mark.parametrize(
    "measure, advice",
    [
        ("Who = Typical or symptomatic\nP_Visit = 0", "write two measures"),
        ("T_Recover += 2", "write T_Recover = +2"),
        ("P_Visit *= 0.5", "write P_Visit = *0.5"),
    ],
)
def test_a_line_that_could_be_misread_is_refused(refused, measure, advice):
    assert advice in refused(files("", measure)[0])


def test_a_model_that_knows_of_the_vaccinated_may_let_them_catch_it():
    code = """
class Typical(model.Typical):
    def maybe_transmit(self, other):
        if other.state.name == "vaccinated" and self._is_contagious() and random.random() < 0.2:
            other.next_state = Health.asymptomatic
"""
    assert simulate(code, "Doses = 200").outcome["infected"] > 5
    with pytest.raises(InputError, match="Doses cannot be carried out"):
        simulate(code.replace('other.state.name == "vaccinated" and ', ""), "Doses = 200")


def test_an_infection_with_no_meeting_is_said_to_be_untraced():
    code = """
class Typical(model.Typical):
    def step(self):
        if self._is_contagious():
            random.choice(everyone(self.region)).infect()
        super().step()
"""
    run = simulate(code, "Who = contacts\nP_Visit = 0")
    assert "tracing cannot find" in run.world.warnings()["untraced"]
    halted = simulate(code, "P_Transmit = 0")
    assert halted.outcome["infected"] == 5


def test_a_change_of_kind_takes_people_in_and_out_of_a_measure():
    code = """
class Typical(model.Typical):
    def step(self):
        if self.region.day == 2 and self.col < 7:
            self.kind = "AtRisk"
        super().step()
"""
    run = simulate(code, "Who = AtRisk\nP_Visit = 0", days=3)
    assert run.daily["M"] == [0, 0, 0, 98]
    assert [row[0] for row in run.world.by_kind().values()] == [98, 98]
