"""Whatever a student changes in the model, each number is right or is left out."""

import itertools
import os
import re
from pathlib import Path

import pytest
from changes import CHANGES, REPLAYABLE, as_course_model, as_edit, as_model_file
from helpers import (
    COURSE,
    COURSE_MODEL,
    ROOT,
    STANDARD,
    copy_project,
    everyone,
    finish,
    only,
    population,
    program,
    read_csv,
    recipe,
    sampled,
    sets,
    slow,
    square,
)
from hypothesis import Phase, given, note, settings
from hypothesis import strategies as st
from recount import Recount, Rule

import config
import model
from views.text.csv_rows import Record

ROWS, COLS, DAYS = 7, 9, 30
SMALL = [
    STANDARD,
    *sets(f"Grid.Rows={ROWS}", f"Grid.Cols={COLS}", "Grid.Initial_Infected=4"),
    *sets("Grid.Proportion_Wanderer=0.1", "Typical.P_Death=0.06", "DEFAULT.P_Transmit=0.7"),
]
# Each way to write a mixture: the student's file, and a whole model that means the same.
FORMS = {
    "own Typical": lambda names: (as_model_file(names), as_edit(names, "Typical")),
    "own Individual": lambda names: (as_model_file(names, "Individual"), as_edit(names)),
    "copy of model.py": lambda names: (as_edit(names),) * 2,
    "course model": lambda names: (as_course_model(names),) * 2,
}


def saved(text):
    Path("mine.py").write_text(text, encoding="utf-8")
    return ["--model", "mine.py"]


def mine(text, *changes):
    """The arguments for a small run of a --model file that begins with the usual imports."""
    start = "import enum, random, model\nfrom model import Health\n"
    return [*SMALL, *sets(*changes), *saved(start + text)]


def recount(text, seed, days=DAYS, **measure):
    if "numpy" in text:  # any way of seeding it will do, so let the program choose
        recipe(*SMALL, *saved(text)).start(seed)
    config.use(recipe(*SMALL).settings)
    return Recount(text, ROWS, COLS, seed, **measure).run(days)


def history(plan, seed):
    world = plan.start(seed)
    rows = [world.row()]
    while not plan.is_over(world):
        world.step()
        rows.append(world.row())
    return rows


RULES = {
    "lockdown": Rule("P_Visit", 0),
    "masks": Rule("P_Transmit", 0),
    "isolation": Rule("P_Transmit", 0, "symptomatic"),
    "tracing": Rule("P_Transmit", 0, "contacts"),
    "stay local": Rule("Visit_Dist", 0.1, "Wanderer"),
    "vaccine": Rule(who="Typical"),
    "full hospitals": Rule("P_Death", 3),
}
# With these, giving people another value of the setting cannot be right.
DERIVE_VALUES = {"P_Visit": {"fatigue"}, "P_Transmit": {"mutation"}}


def play(text, seed, rule):
    """The world after DAYS days, its rows, its pictures, and whether it called itself finished."""
    arguments = [*SMALL, *saved(text)]
    if rule:
        Path("m.ini").write_text(Path(STANDARD).read_text() + rule.section())
        arguments = ["m.ini", *arguments[1:], *sets("Grid.Measures=M")]
    world = recipe(*arguments).start(seed)
    world.add_listener(record := Record(world))
    states, pictures, finished = [*(state.name for state in world.states), None], [], []
    for day in range(DAYS + 1):
        if day:
            world.step()
        pictures.append([[states[code] for code in line] for line in world.picture()])
        finished.append(world.finished())
        for state in world.states:
            assert world.population.count_in_state(state) == world.row()[state.name]
    return world, [record.at(day) for day in range(DAYS + 1)], pictures, finished


def recount_under(rule, names, whole, seed, pictures, rows):
    """A chance of 0 may be carried out in two ways, which use up other random numbers."""
    ways = [False, True] if rule.factor == 0 else [False]
    if DERIVE_VALUES.get(rule.key, set()) & set(names) and "own meet" not in names:
        ways = [True]
    records = [False, True] if rule.who == "contacts" and "households" not in names else [False]
    for skips_calls, own_record in itertools.product(ways, records):
        truth = recount(whole, seed, rule=rule, skips_calls=skips_calls, own_record=own_record)
        if truth.pictures == pictures and [r["M"] for r in truth.rows] == [r["M"] for r in rows]:
            break
    assert rule.key != "P_Visit" or truth.visits_made_under_the_measure == 0
    assert rule.key != "P_Transmit" or truth.infections_made_under_the_measure == 0
    return truth


def hold_against_recount(names, form, seed, rule=None):
    text, whole = FORMS[form](names)
    world, rows, pictures, finished = play(text, seed, rule)
    truth = (
        recount_under(rule, names, whole, seed, pictures, rows) if rule else recount(whole, seed)
    )
    assert pictures == truth.pictures
    outcome, symptomatic = world.outcome(), [row["symptomatic"] for row in truth.rows]
    assert outcome["dead"] == len(truth.deaths)
    assert (outcome["peak"], symptomatic[outcome["peak_day"]]) == (max(symptomatic),) * 2
    if rule and rule.key:
        assert [getattr(p, rule.key) for p in world.people()] == truth.own_values(rule.key)
    if "unclear state" in world.warnings():  # the second strain was never passed on
        assert not any(i.source and i.source.person.state.name == "other_flu" for i in truth.illnesses)  # fmt: skip
        blank = dict.fromkeys(["new_infections", "ever_infected", "R"])
        assert rows == [row | blank for row in truth.rows] and outcome["infected"] is None
        return truth

    assert [{"total_deaths": row["dead"], **row} for row in rows] == truth.rows
    assert not any(map(all, zip(finished, truth.is_anyone_ill)))
    assert (outcome["infected"], outcome["last_day"]) == (len(truth.infected()), truth.last_change)
    if rule:
        assert outcome["M_person_days" if rule.key else "M_doses"] == truth.cost()
    assert world.share_infected == pytest.approx(len(truth.infected()) / len(truth.state))
    assert {kind: tuple(row) for kind, row in world.by_kind().items()} == truth.by_kind()
    assert world.unsourced == truth.unsourced()
    for day in (DAYS // 3, DAYS):
        for cell, chain in truth.chains(day).items():
            shown = world.card(*cell, day).chain
            assert len(shown) == len(chain) and all(a in b for a, b in zip(shown, chain))
    return truth


# Every number, against the recount.


@sampled
@pytest.mark.parametrize("form", ["own Typical", "course model"])
@pytest.mark.parametrize("name", REPLAYABLE)
def test_one_change(name, form):
    truth = hold_against_recount([name], form, seed=1)
    assert any(illness.source for illness in truth.illnesses)
    assert truth.rows != recount(FORMS[form]([])[1], 1).rows  # the change did something


MIXTURES = int(os.environ.get("MIXTURES", 12 if os.environ.get("SLOW_TESTS") else 3))


@slow
@settings(max_examples=MIXTURES, phases=[Phase.generate])  # shrinking would take minutes
@given(
    st.sets(st.sampled_from(REPLAYABLE), min_size=1).map(sorted),
    st.sampled_from(list(FORMS)),
    st.integers(0, 9999),
)
def test_mixtures_of_changes_with_and_without_each_measure(names, form, seed):
    hold_against_recount(names, form, seed)
    for name, rule in RULES.items():
        if (name, form) != ("stay local", "course model"):  # which has no Wanderers
            note(name)
            hold_against_recount(names, form, seed, rule)


@slow
@pytest.mark.parametrize(
    "name, measure",
    [
        ("fatigue", "lockdown"),
        ("fear", "lockdown"),
        ("mutation", "masks"),
        ("own chance", "isolation"),
        ("households", "tracing"),
        ("bad winter", "full hospitals"),
        ("growing up", "vaccine"),
        ("imported", "vaccine"),
    ],
)
@pytest.mark.parametrize("form", ["own Individual", "course model"])
def test_a_change_under_the_measure_that_it_gets_in_the_way_of(name, measure, form):
    truth = hold_against_recount([name], form, 1, RULES[measure])
    assert truth.cost() > 0 and truth.pictures != recount(FORMS[form]([name])[1], 1).pictures


@sampled
@pytest.mark.parametrize("form", FORMS)
def test_every_change_at_once(form):
    assert hold_against_recount(REPLAYABLE, form, seed=2).deaths


def as_text(rows):
    return [
        {key: "" if value is None else str(value) for key, value in row.items()} for row in rows
    ]


@pytest.mark.parametrize(
    "names",
    [
        ["exposed", "hospital", "births", "moving", "own maybe_transmit", "waning"],
        ["empty cells", "own meet", "vaccine by hand", "dead reset", "numpy", "imported"],
    ],
)
def test_changes_made_in_model_py_itself(tmp_path, names):
    command = copy_project(tmp_path)
    Path("model.py").write_text(as_edit(names), encoding="utf-8")
    run = ["--headless", "--seed", 1, "--days", DAYS, "--csv", "a.csv"]
    result = program(*SMALL, *run, command=command)
    assert result.returncode == 0, result.stderr
    assert read_csv("a.csv") == as_text(recount(as_edit(names), 1).rows)


def test_the_printed_lines_agree_with_the_recount(cli):
    names = ["births", "ill by hand", "waning", "empty cells", "moving"]
    truth = recount(as_edit(names, "Typical"), 1)
    out = cli(*SMALL, *saved(as_model_file(names)), "--days", DAYS, "--png", "a.png").out
    for day in (10, 20, 30):
        now, then = truth.rows[day], truth.rows[day - 10]
        line = re.search(rf"^Day +{day}\t.*", out, re.MULTILINE)[0]
        deaths = [now["total_deaths"], now["total_deaths"] - then["total_deaths"]]
        assert list(map(int, re.findall(r"\d+", line))) == [day, now["symptomatic"], *deaths]
    daily = [b["total_deaths"] - a["total_deaths"] for a, b in zip(truth.rows, truth.rows[1:])]
    assert f"Peak {max(daily)} deaths on day {daily.index(max(daily)) + 1}" in out
    for kind, numbers in truth.by_kind().items():
        assert re.search(rf"^{kind} +{' +'.join(map(str, numbers))}$", out, re.MULTILINE)
    assert re.search(rf"^No known source +{truth.unsourced()}$", out, re.MULTILINE)
    assert f"Ever infected: {len(truth.infected()) / len(truth.state):.1%}" in out


def test_after_reinfection_every_chain_still_reaches_day_0():
    world = finish(recipe(*SMALL, *saved(as_model_file(["waning"])), "--days", 60), 1)
    truth = recount(as_edit(["waning"], "Typical"), 1, 60)
    first_cases = {illness.cell for illness in truth.illnesses if illness.began == 0}
    chains = [world.card(*cell, 60).chain for cell in truth.homes[60].values()]
    assert len(truth.illnesses) > 1.5 * len(truth.infected())
    assert {chain[-1] for chain in chains if chain} <= first_cases and max(map(len, chains)) > 8


def test_a_chain_shows_someone_who_has_gone_at_their_last_home():
    text = """
class Population(model.Population):
    def step(self):
        left, middle, right = self.cells[0]
        if self.day == 0:
            left.meet(middle)
        super().step()
        if self.day == 2:
            self.cells[0] = [right, middle, left]
            left.col, right.col = 2, 0
        if self.day == 3:
            self.cells[0][2] = model.Typical(self, 0, 2)
"""
    line = ["Grid.Rows=1", "Grid.Cols=3", "Grid.Initial_Infected=1", "Grid.Patient_Zero=0,0"]
    rules = [*only("Typical"), "Typical.P_Visit=0", "DEFAULT.P_Transmit=1"]
    world = finish(recipe(*mine(text, *line, *rules), "--days", 4), 1)
    assert list(world.card(0, 1, 4).chain) == [(0, 1), (0, 2)]


def test_an_illness_can_end_and_another_begin_on_one_day():
    text = """
class Population(model.Population):
    def step(self):
        super().step()
        for row in self.cells:
            for person in row:
                if person.state is Health.recovered:
                    person.state = person.next_state = Health.symptomatic
"""
    rows = history(recipe(*mine(text, *NO_SPREAD), "--days", 7), 1)
    assert [row["new_infections"] for row in rows] == [4, 0, 0, 0, 0, 0, 0, 4]


def test_r_is_left_out_with_the_reason_when_sources_are_unknown(cli):
    text = """
class Typical(model.Typical):
    def social_behavior(self):
        if random.random() < 0.1:
            self.infect()
"""
    result = cli(*mine(text), "--csv", "a.csv")
    assert {row["R"] for row in read_csv("a.csv")} == {""}
    assert re.search(r"\bR\b.*source", result.out + result.err)


@pytest.mark.parametrize(
    "method",
    [
        "def meet(self, other):\n        if self._is_contagious():\n            other.infect()",
        "def meet(self, other):\n        if other._is_contagious():\n            self.infect()",
        "def call_on(self, address):\n        self.maybe_transmit(self.region.visit(address))",
        "def maybe_transmit(self, other):\n        if self._is_contagious() and other.state is Health.vulnerable:\n            other.next_state = Health.asymptomatic",
    ],
)
def test_other_ways_to_pass_it_on_have_a_source(method):
    world = finish(recipe(*mine(f"class Individual(model.Individual):\n    {method}\n")), 1)
    caused = sum(row[3] for row in world.by_kind().values())
    assert world.unsourced == 0 and caused == world.outcome()["infected"] - 4 > 0


def test_meet_asks_both_people_whatever_their_states(monkeypatch):
    one, other = everyone(population(*square(3)))[:2]
    calls = []
    monkeypatch.setattr(model.Individual, "maybe_transmit", lambda *pair: calls.append(pair))
    one.meet(other)
    assert calls == [(one, other), (other, one)]


# count_in_state


def test_count_in_state_is_a_recount_between_days():
    people = population(*square(5))
    people.seed()
    people.step()
    for person in everyone(people)[:3]:
        before = people.count_in_state(model.Health.recovered)
        person.state = model.Health.recovered
        assert people.count_in_state(model.Health.recovered) == before + 1
    people.cells[0][0] = None
    assert people.count_in_state(model.Health.recovered) == 2


COUNTS_READS = """
class Row(list):
    def __iter__(self):
        self[0].region.reads += len(self)
        return super().__iter__()

class Individual(model.Individual):
    def step(self):
        self.region.answers.add(self.region.count_in_state(Health.asymptomatic))
        super().step()

class Population(model.Population):
    def __init__(self, rows, cols):
        super().__init__(rows, cols)
        self.reads, self.answers = 0, set()
        self.cells = [Row(row) for row in self.cells]
"""
OWN_LOOP = """
    def step(self):
        self.day += 1
        people = [person for row in self.cells for person in row]
        for person in people:
            person.step()
        for person in people:
            person.tick()
        self.notify_all("timestep")
"""


@pytest.mark.parametrize("step", ["", OWN_LOOP], ids=["our step", "own step"])
def test_count_in_state_is_cheap_when_everyone_asks(step):
    world = recipe(*mine(COUNTS_READS + step, *square(15))).start(1)
    for _ in range(4):
        people, expected = world.population, world.row()["asymptomatic"]
        people.reads, people.answers = 0, set()
        world.step()
        assert people.answers == {expected}
        assert 0 < people.reads <= 12 * 15 * 15


# The end of a run

STAY = """
class MoreHealth(enum.Enum):
    {state} = enum.auto()

class Individual(model.Individual):
    def step(self):
        super().step()
        if self.next_state is Health.{before} and self.state is not self.next_state:
            self.next_state = MoreHealth.{state}
        elif self.state is MoreHealth.{state} and self._time_in_state == {days}:
            self.next_state = Health.{before}
"""
NO_SPREAD = ["DEFAULT.P_Transmit=0", *(f"{k}.P_Death=0" for k in ("Typical", "AtRisk", "Wanderer"))]


def test_a_long_exposure_does_not_end_the_run():
    text = as_model_file(["exposed"], "Individual").replace("state >= 2", "state >= 24")
    rows = history(recipe(*SMALL, *saved(text)), 1)
    assert rows[0]["new_infections"] == rows[20]["exposed"] == 4
    assert rows[-1]["ever_infected"] == ROWS * COLS - rows[-1]["vulnerable"] > 30
    assert rows[-1]["exposed"] == 0 and max(row["R"] or 0 for row in rows) > 1


def test_a_long_stay_in_hospital_does_not_end_the_run():
    text = STAY.format(state="hospitalized", before="recovered", days=35)
    world = finish(recipe(*mine(text, *NO_SPREAD)), 1)
    assert (world.now, world.row()["recovered"]) == (60, 4) and not world.warnings()


def test_a_state_outside_any_illness_does_not_keep_the_run_going():
    text = """
class MoreHealth(enum.Enum):
    vaccinated = enum.auto()

class Typical(model.Typical):
    def step(self):
        if self.state is Health.vulnerable:
            self.next_state = MoreHealth.vaccinated
        super().step()
"""
    world = finish(recipe(*mine(text, *NO_SPREAD)), 1)
    assert (world.now, world.outcome()["infected"]) == (20, 4) and not world.warnings()


@pytest.mark.parametrize("longest", [5, 40])
def test_a_state_with_no_way_out_stops_the_run(cli, longest):
    text = STAY.format(state="hospitalized", before="recovered", days=-1)
    arguments = mine(text, *NO_SPREAD, f"DEFAULT.T_Recover={longest}")
    err = cli(*arguments, "--csv", "a.csv").err
    assert "4 in hospitalized" in err and "leads out of hospitalized" in err
    last_change = 2 + longest
    assert 0 <= int(read_csv("a.csv")[-1]["day"]) - (last_change + longest + 100) <= 1


NEVER_TICKS = """
class Population(model.Population):
    def step(self):
        for row in self.cells:
            for person in row:
                person.step()
        self.notify_all("timestep")
"""


def test_a_forgotten_tick_is_named(cli):
    err = cli(*mine(NEVER_TICKS)).err
    assert "4 in asymptomatic" in err and "tick is never called" in err


COMES_BACK = """
class Population(model.Population):
    def step(self):
        if self.day == 44:
            next(p for row in self.cells for p in row if p.state is Health.vulnerable).infect()
        super().step()
"""


@pytest.mark.parametrize("least, end, infected", [(0, 20, 4), (40, 40, 4), (45, 70, 5)])
def test_min_days_waits_for_the_disease_to_come_back(least, end, infected):
    wait = [f"Grid.Min_Days={least}"] if least else []
    world = finish(recipe(*mine(COMES_BACK, *NO_SPREAD, *wait)), 1)
    assert (world.now, world.outcome()["infected"]) == (end, infected)


def test_one_note_after_ten_years(cli):
    text = """
class Population(model.Population):
    def step(self):
        if self.day > 3800:
            raise SystemExit(0)
        for person in self.cells[0]:
            if person.state is Health.recovered:
                person.next_state = Health.asymptomatic
        super().step()
"""
    result = cli(*mine(text, *NO_SPREAD, *square(2)))
    (note,) = (line for line in result.err.splitlines() if "years" in line)
    assert "--days" in note


# A seed replays


@pytest.mark.parametrize("form", FORMS)
def test_a_run_owes_nothing_to_the_one_before(form):
    names = ["class flag", "module counter", "module list", "numpy", "set of people", "births"]
    plan = recipe(*SMALL, *saved(FORMS[form](names)[0]), "--days", 15)
    first, other = history(plan, 1), history(plan, 2)
    assert history(plan, 1) == first != other


def test_a_flag_on_a_kind_is_not_carried_over():
    text = """
class Typical(model.Typical):
    warned = False
    def meet(self, other):
        if not Typical.warned:
            super().meet(other)
        Typical.warned |= self.region.day == 8
"""
    plan = recipe(*mine(text))
    assert history(plan, 1) == history(plan, 1)


def test_numpy_follows_the_seed():
    text = "import numpy\nclass Population(model.Population):\n    def seed(self):\n"
    plan = recipe(
        *mine(text + "        self.draw = numpy.random.random()\n        super().seed()\n")
    )
    first, again, other = (plan.start(seed).population.draw for seed in (1, 1, 2))
    assert first == again != other


@slow
@pytest.mark.parametrize("form", ["own Individual", "course model"])
def test_a_trial_is_its_single_run_on_any_number_of_jobs(cli, form):
    arguments = [*SMALL, *saved(FORMS[form](list(CHANGES))[0]), "--days", 20]
    for jobs in (1, 2):
        cli(*arguments, "--trials", 4, "--jobs", jobs, "--out", f"on-{jobs}")
    trials = read_csv("on-1/trials.csv")
    assert trials == read_csv("on-2/trials.csv") and len(trials) == 4
    for trial in reversed(trials):
        (single,) = as_text([finish(recipe(*arguments), int(trial["seed"])).outcome()])
        assert single.items() <= trial.items() and int(trial["dead"]) > 0


@pytest.mark.parametrize(
    "text",
    [
        "class Population(model.Population):\n    def seed(self):\n        random.seed(7)\n        super().seed()\n",
        "from random import seed\nclass Typical(model.Typical):\n    def step(self):\n        seed(7)\n        super().step()\n",
    ],
    ids=["in seed", "imported by name"],
)
def test_a_model_that_seeds_itself_is_told(cli, text):
    assert "alike" in cli(*mine(text), "--days", 3).err


def test_seeding_as_the_file_loads_does_not_make_runs_alike():
    plan = recipe(*mine("random.seed(7)\nclass Typical(model.Typical):\n    pass\n"))
    assert history(plan, 1) != history(plan, 2)


def test_an_experiment_gives_each_warning_once_and_reports_it(cli):
    arguments = mine(NEVER_TICKS + "        random.seed(7)\n", *square(3))
    single = cli(*arguments).err
    many = cli(*arguments, "--trials", 3, "--jobs", 2, "--out", "out").err
    report = Path("out/report.html").read_text(encoding="utf-8")
    for words in ("alike", "tick is never called"):
        assert (single.count(words), many.count(words), report.count(words)) == (1, 1, 1)


# Unfinished and unusual files


@pytest.mark.parametrize("text", ["", "import model\nRATE = 3\n", "class Nurse:\n    pass\n"])
def test_a_file_with_nothing_that_we_use_says_so(command, text):
    result = command("--headless", "--seed", 1, *SMALL, *saved(text))
    assert re.search(r"mine\.py.*(nothing|no )", result.err)


def test_empty_cells_gets_a_sentence(refused):
    text = "class Population(model.Population):\n    def __init__(self, rows, cols):\n"
    text += "        super().__init__(rows, cols)\n        self.cells = []\n"
    assert "no cells" in refused(*mine(text))


PERFECT_MASKS = "    def maybe_transmit(self, other):\n        pass\n"


def test_a_class_named_individual_changes_every_kind_for_its_own_runs_only():
    masks = mine("class Individual(model.Individual):\n" + PERFECT_MASKS)
    assert finish(recipe(*masks), 1).outcome()["infected"] == 4
    assert finish(recipe(*SMALL), 1).outcome()["infected"] > 20


def test_a_second_health_is_refused_with_the_lines_to_write(refused):
    names = ["vulnerable", "quarantined", "asymptomatic", "symptomatic", "recovered", "dead"]
    text = "import enum, model\nclass Health(enum.Enum):\n"
    text += "".join(f"    {name} = enum.auto()\n" for name in names)
    text += "class Typical(model.Typical):\n    def hello(self, visitor):\n"
    error = refused(*SMALL, *saved(text + "        return self.state is Health.vulnerable\n"))
    assert "class MoreHealth" in error and "quarantined = enum.auto()" in error


@pytest.mark.parametrize("name", ["Typical", "Individual"])
@pytest.mark.parametrize("masks_last", [True, False])
def test_of_a_class_defined_twice_the_later_counts(name, masks_last):
    bodies = ["    pass\n", PERFECT_MASKS] if masks_last else [PERFECT_MASKS, "    pass\n"]
    text = "".join(f"class {name}(model.{name}):\n{body}" for body in bodies)
    world = finish(recipe(*mine(text)), 1)
    assert (world.by_kind()["Typical"][3] == 0) == masks_last


@pytest.mark.parametrize(
    "line, words",
    [
        ("def step(self)", ["SyntaxError"]),
        ("  x = 1", ["IndentationError"]),
        ("name = \u201cNurse\u201d", ["curly", '(")']),
        ("name = \u2018Nurse\u2019", ["curly", "(')"]),
        ("x =\u00a01", ["no-break space", "ordinary space"]),
    ],
)
def test_a_syntax_error_shows_the_students_line(refused, line, words):
    error = refused(*mine(line + "\n"))
    assert "mine.py, line 3" in error and all(word in error for word in words)


BREAKS_A_CHECKOUT = {
    "random.py": "print(4)\n",
    "graphics.py": "def draw():\n    pass\n",
    "lab.py": "answer = 42\n",
    "support.py": "answer = 42\n",
    "config.py": "import configparser\nCONF = configparser.ConfigParser()\n",
    "contagion_stats.py": "class Stats:\n    pass\n",
    "model.py": "import enum\nclass Health(enum.Enum)\n",
}


@sampled
@pytest.mark.parametrize("name", BREAKS_A_CHECKOUT)
def test_a_file_that_breaks_a_checkout_is_named(tmp_path, write, name):
    command = copy_project(tmp_path)
    write(name, BREAKS_A_CHECKOUT[name])
    window = [] if name == "graphics.py" else ["--headless"]
    result = program(*SMALL, *window, "--seed", 1, command=command)
    assert result.returncode == 2 and "Traceback" not in result.stderr, result.stderr
    assert name in result.stderr.splitlines()[-1]


def test_a_course_model_on_the_courses_settings_has_sources():
    world = finish(recipe(COURSE, "--model", COURSE_MODEL), 1)
    people, infected, _, caused = world.by_kind()["Typical"]
    assert people == 144 and caused == infected - 1 > 100


# The examples


def example(name, *changes, days=None):
    files = [ROOT / "examples" / f"{name}.{ending}" for ending in ("ini", "py")]
    return recipe(
        files[0], "--model", files[1], *sets(*changes), *(["--days", days] if days else [])
    )


def outcomes(plan):
    worlds = [finish(plan, seed) for seed in (1, 2, 3)]
    assert not any(world.warnings() for world in worlds)
    return {key: sum(w.outcome()[key] for w in worlds) for key in worlds[0].outcome()}


@slow
def test_seir_a_longer_wait_gives_a_later_lower_peak_and_infects_as_many():
    short, long = (
        outcomes(example("seir", *square(16), f"Typical.T_Exposed={n}")) for n in (1, 10)
    )
    assert long["peak_day"] > 1.5 * short["peak_day"] and long["peak"] < 0.7 * short["peak"]
    assert long["infected"] == pytest.approx(short["infected"], rel=0.1)


def test_seir_the_wait_is_as_long_as_its_setting():
    rows = history(example("seir", *square(5), "Typical.T_Exposed=4", days=4), 1)
    assert [row["exposed"] for row in rows] == [5, 5, 5, 5, 0]


def test_moving_people_raise_the_peak():
    small = [*square(24), "Grid.Initial_Infected=2"]
    still, moving = (outcomes(example("moving", *small, f"Grid.P_Move={p}")) for p in (0, 0.05))
    assert moving["peak"] > 1.5 * still["peak"] and moving["last_day"] < still["last_day"]


def test_births_keep_the_disease_going():
    without, births = (
        history(example("births", *square(25), f"Typical.P_Old_Age={p}", days=200), 1)[-1]
        for p in (0, 0.02)
    )
    assert without["day"] < 200 and without["symptomatic"] == 0
    assert births["day"] == 200 and births["symptomatic"] > 0
    assert births["dead"] == 0 and min(births["total_deaths"], births["ever_infected"]) > 25 * 25


def test_someone_who_leaves_and_comes_back_has_one_illness():
    text = """
class Population(model.Population):
    def step(self):
        self.day += 1
        if self.day == 2:
            self.traveller, self.cells[0][0] = self.cells[0][0], None
        if self.day == 5:
            self.cells[0][0] = self.traveller
        person = self.cells[0][0] or self.traveller
        person.step()
        person.tick()
"""
    alone = [
        "Grid.Rows=1",
        "Grid.Cols=1",
        "Grid.Initial_Infected=1",
        *only("Typical"),
        "Typical.P_Death=0",
        "DEFAULT.T_Incubate=3",
    ]
    world = finish(recipe(*mine(text, *alone)), 1)
    assert (world.illness_log.later, world.infected, world.lived[-1], world.warnings()) == (
        0,
        1,
        1,
        {},
    )
    assert world.counts["recovered"] == 1
