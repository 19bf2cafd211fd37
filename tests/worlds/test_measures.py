"""Measures: their exact rules on tiny grids, their odds on both engines, and their mistakes."""

import math
import statistics
from pathlib import Path

import pytest
from helpers import (
    COURSE,
    COURSE_MODEL,
    ROOT,
    STANDARD,
    assert_mean,
    assert_same_mean,
    assert_share,
    read_csv,
    recipe,
    sampled,
    sets,
    slow,
)
from hypothesis import given, settings
from hypothesis import strategies as st

import contagion
from support.configuration import forms
from support.errors import InputError
from worlds.grid.measures import parsers

EXAMPLE, CROWD = ROOT / "examples/measures.ini", ROOT / "examples/crowd.ini"
TINY = {"Grid.Rows": 6, "Grid.Cols": 6, "Grid.Initial_Infected": 2}
MEDIUM = {"Grid.Rows": 24, "Grid.Cols": 24, "Grid.Initial_Infected": 6}
MODELS = {
    "model.py": (STANDARD, {}),
    "arrays": (STANDARD, {"engine": "arrays"}),
    "course": (COURSE, {"model": COURSE_MODEL}),
    **{
        name: (ROOT / f"examples/{name}.ini", {"model": ROOT / f"examples/{name}.py"})
        for name in ("moving", "births", "seir")
    },
}
both_engines = pytest.mark.parametrize("model", ["model.py", "arrays"])


def start(text, model="model.py", changes=TINY, seed=1, **more):
    """A run with each section of `text` as a measure."""
    file, arguments = MODELS[model]
    names = [line[1:-1] for line in text.splitlines() if line.startswith("[")]
    Path("a.ini").write_text(Path(file).read_text() + "\n" + text, encoding="utf-8")
    changes = {"Grid.Measures": names, **changes}
    return contagion.start("a.ini", seed=seed, settings=changes, **arguments | more)


def in_force(run, name="A"):
    return [day - 1 for day, people in enumerate(run.finish().daily[name]) if people]


@both_engines
@pytest.mark.parametrize(
    "keys, days",
    [
        ("", range(12)),
        ("Starts = day 3\nStops = day 6", [3, 4, 5]),
        ("Starts = day 3\nStops = after 2 days", [3, 4]),
        ("Starts = symptomatic > 1\nStops = symptomatic < 1", [2, 3, 4, 5, 6]),
        ("Starts = symptomatic > 2", []),
        ("Starts = recovered > 5%", range(7, 12)),
        ("Starts = recovered > 6%", []),
        ("Starts = symptomatic > 1\nStops = after 2 days", [2, 3, 4, 5, 6, 7]),
        ("Starts = vulnerable > 0\nStops = day 4", [0, 1, 2, 3]),
        ("Starts = day 1\nStops = symptomatic > 0", [1]),
        ("Only_On = 2 to 3, 6, 10 to end", [2, 3, 6, 10, 11]),
        ("Only_On = days 2-3 and 6, 10 \u2013 end", [2, 3, 6, 10, 11]),
        ("Starts = 3\nStops = 6", [3, 4, 5]),
        ("Starts = after 1 week", range(7, 12)),
        ("Starts = day 2\nStops = after 1 weeks", range(2, 9)),
        ("Starts = symptomatic >= 2\nStops = symptomatic <= 0", [2, 3, 4, 5, 6]),
        ("Starts = symptomatic\u22652\nStops = symptomatic \u2264 0", [2, 3, 4, 5, 6]),
        ("Starts = symptomatic >= 3", []),
    ],
)
def test_timing(model, keys, days):
    """Two people are symptomatic on days 2 to 6, and nobody else is ever ill."""
    calm = TINY | {"DEFAULT.P_Transmit": 0, "Typical.P_Death": 0, "AtRisk.P_Death": 0}
    run = start(f"[A]\nP_Visit = x 0.5\n{keys}", model, calm, days=12)
    assert in_force(run) == list(days)
    charged = 36 * sum(day < 7 for day in days)  # the last illness ends on day 7
    assert run.outcome["A_person_days"] == run.outcome["person_days"] == charged
    assert ("never A" in run.world.warnings()) == (not days)


def test_measures_apply_in_order_to_own_values_which_come_back():
    text = "[A]\nStops = day 2\nP_Visit = 0.3\nT_Recover = x 0.5\n[B]\nStarts = day 1\nStops = day 3\nP_Visit = x 2\nP_Transmit = x 9"
    run, seen = start(text), []
    person = next(p for p in run.world.people() if p.kind == "Typical")
    person.P_Visit = 0.125
    for _ in range(4):
        run.step()
        seen.append((person.P_Visit, person.T_Recover, person.P_Transmit))
    assert seen == [(0.3, 3, 0.5), (0.6, 3, 1), (0.25, 5, 1), (0.125, 5, 0.5)]


def test_a_value_that_the_model_sets_meanwhile_is_the_one_that_comes_back(write):
    code = "import model\nclass Typical(model.Typical):\n    def tick(self):\n        if self.region.day == 2:\n            self.P_Visit = 0.2\n        super().tick()\n"
    seen = []
    start("[A]\nStops = day 4\nP_Visit = x 0.5")  # for its a.ini
    run = contagion.start(
        "a.ini", seed=1, settings=TINY | {"Grid.Measures": "A"}, model=write("mine.py", code)
    )
    person = next(p for p in run.world.people() if p.kind == "Typical")
    for _ in range(5):
        run.step()
        with run:
            seen.append(person.P_Visit)
    assert seen == [0.25, 0.1, 0.1, 0.1, 0.2]


@sampled
@pytest.mark.parametrize("model", MODELS)
def test_rows_are_the_same_until_the_first_measure_and_then_it_acts(model):
    size = MEDIUM if model != "course" else {"Grid.Rows": 24, "Grid.Cols": 24}
    text = "[A]\nStarts = day 12\nP_Transmit = 0\nP_Death = x 2\n[B]\nStarts = day 14\nDoses = 9"
    plain = start("", model, size, days=20).finish().daily
    run = start(text, model, size, days=20).finish().daily
    assert all(run[name][:13] == values[:13] for name, values in plain.items())
    assert sum(run["new_infections"][13:]) == 0 < sum(plain["new_infections"][13:])
    assert (
        run["B"][14:] == [0, 9, 9, 9, 9, 9, 9]
        and run["vaccinated"][14] == 0 < run["vaccinated"][15]
    )


@settings(max_examples=12)
@given(
    st.sampled_from(["model.py", "moving", "births", "seir"]),
    st.sampled_from(["Typical", "symptomatic", "Typical, vulnerable, recovered"]),
    st.integers(0, 99),
)
def test_exactly_those_who_are_named_have_the_new_value(model, who, seed):
    run = start(
        f"[A]\nWho = {who}\nStops = day 15\nT_Incubate = 3",
        model,
        TINY | {"Typical.P_Death": 0.2},
        seed,
    )
    words, everyone = who.split(", "), set()
    for day in range(18):
        morning = [(p, p.state.name) for p in run.world.people()]
        run.world.step()
        states = [word for word in words if word.islower()] or [
            s for _, s in morning if s != "dead"
        ]
        named = {
            p
            for p, state in morning
            if day < 15 and state in states and (p.kind == "Typical" or "Typical" not in words)
        }
        everyone |= set(run.world.people())
        assert {p for p in everyone if p.T_Incubate == 3} == named & set(run.world.people())
        assert run.world.row()["A"] == len(named)


@pytest.mark.parametrize("model", ["model.py", "course"])
def test_contacts_are_those_who_met_a_new_case(model):
    size = {
        "Grid.Rows": 9,
        "Grid.Cols": 9,
        "Typical.P_Death": 0,
        "AtRisk.P_Death": 0,
        "DEFAULT.P_Transmit": 0.9,
        "DEFAULT.T_Recover": 5,
    }
    run = start(
        "[A]\nWho = contacts\nTrace_Days = 2\nQuarantine_Days = 4\nT_Recover = 4", model, size
    )
    met, until, was_ill, sizes = [], {}, set(), set()
    for day in range(30):
        ill = {p for p in run.world.people() if p.state.name == "symptomatic"}
        for pair in (pair for meetings in met[-2:] for pair in meetings):
            until |= {
                b: day + 4 for a, b in (pair, pair[::-1]) if a in ill - was_ill and a is not b
            }
        run.world.step()
        met, was_ill = [*met, list(run.world.meetings)], ill
        assert {p for p in run.world.people() if p.T_Recover == 4} == {
            p for p, end in until.items() if end > day
        }
        sizes.add(run.world.row()["A"])
    assert len(sizes) > 3


@both_engines
def test_doses(model):
    changes = {"Grid.Rows": 40, "Grid.Cols": 40, "Grid.Initial_Infected": 0, "Grid.Min_Days": 20}
    run = start("[A]\nDoses = 100\nP_Protect = 0.7\nFirst = AtRisk\nShare = 50%", model, changes)
    run.step()
    kinds, code = (
        sum(run.world.kinds(), []),
        [state.name for state in run.world.states].index("vaccinated"),
    )
    assert {kind for kind, c in zip(kinds, b"".join(run.world.picture())) if c == code} == {
        "AtRisk"
    }
    doses = sum(run.finish().daily["A"])
    assert [n for n in run.daily["A"] if n][:-1] == [100] * ((doses - 1) // 100)
    assert_share(doses, 1600, 0.5)
    assert_share(run.daily["vaccinated"][-1], doses, 0.7)
    assert (
        run.outcome["infected"] == 0 and sum(n for _, n, _, _ in run.world.by_kind().values()) == 0
    )


@both_engines
def test_a_measure_changes_illnesses_that_have_already_begun(model):
    changes = {
        "Grid.Rows": 50,
        "Grid.Cols": 50,
        "Grid.Initial_Infected": 2500,
        "Grid.Proportion_AtRisk": 0,
        "Typical.P_Death": 0,
        "Wanderer.P_Death": 0,
    }
    run = start(
        "[A]\nStarts = day 3\nStops = day 5\nP_Death = 0.2\n[B]\nStarts = day 4\nT_Recover = 8",
        model,
        changes,
        days=11,
    ).finish()
    assert run.daily["dead"][3] == 0 and run.daily["dead"][5] == run.daily["dead"][-1]
    assert_share(run.daily["dead"][-1], 2500, 1 - 0.8**2)
    assert run.daily["recovered"][9] == 0 == run.daily["symptomatic"][10]


@sampled
@pytest.mark.parametrize(
    "name, infected, dead",
    [
        ("Lockdown", (5807, 479), (83.1, 12)),
        ("Isolation", (2384, 1029), (31.2, 15)),
        ("Vaccine", (3449, 509), (24.7, 6)),
        ("FullHospitals", (7779, 95), (292.8, 20)),
    ],
)
def test_known_answers_on_arrays(name, infected, dead):
    trials = contagion.experiment(
        EXAMPLE, trials=8, seed=1, engine="arrays", jobs=1, settings={"Grid.Measures": name}
    ).trials
    assert_mean(trials["infected"], *infected, known_from=400)
    assert_mean(trials["dead"], *dead, known_from=400)


@slow
def test_both_engines_give_the_same_odds():
    text = "[A]\nStarts = day 5\nShare = 70%\nP_Transmit = x 0.6\n[B]\nWho = symptomatic\nP_Visit = x 0.3\n[C]\nWho = Wanderer\nVisit_Dist = 1"
    objects, arrays = (
        [start(text, model, MEDIUM, seed, days=25).finish().outcome for seed in range(20)]
        for model in ("model.py", "arrays")
    )
    for column in ("infected", "B_person_days"):
        assert_same_mean([run[column] for run in objects], [run[column] for run in arrays])


def test_theory_gives_the_final_size_and_the_threshold():
    def infected(share):
        more = {"trials": 6, "seed": 1, "engine": "arrays", "jobs": 1}
        return (
            statistics.fmean(
                contagion.experiment(CROWD, settings={"Vaccine.Share": share}, **more).trials[
                    "infected"
                ]
            )
            / 10_000
        )

    z = infected(0)
    assert abs(z - (1 - math.exp(-3 * z))) < 0.01 and infected(0.75) < 0.01 < 0.2 < infected(0.5)


@pytest.mark.parametrize(
    "text, message",
    [
        (
            "[A]\nStarts = soon\nP_Visit = 0",
            "line 43: [A] Starts is 'soon', but must be like one of these: day 20",
        ),
        ("[A]\nStarts = sick > 3\nP_Visit = 0", "The states are vulnerable, asymptomatic"),
        ("[A]\nStarts = never\nP_Visit = 0", "must be like"),
        ("[A]\nStarts = dead > 1\nStops = 20\nP_Visit = 0", "could mean day 20 or after 20 days"),
        (
            "[A]\nWho = AtRisk; Typical\nP_Visit = 0",
            "followed by '; Typical', and a ; starts a comment",
        ),
        ("[A]\nWho = AtRisk;Tipical\nP_Visit = 0", "a ; starts a comment"),
        ("[A]\nDoses = 1\nFirst = AtRisk; wanderers  # both", "a ; starts a comment"),
        ("[A]\nOnly_On = 1-3; 7-9\nP_Visit = 0", "a ; starts a comment"),
        ("[A]\nT_Recover = 0", "[A] T_Recover is '0', but with Exact_Days a stage lasts 1 day"),
        ("[A]\nT_Incubate = x 0", "with Exact_Days a stage lasts 1 day"),
        ("[A]\nP_Visit = -150%", "must be"),
        ("[A]\nT_Recover = +1.5", "must be a whole number"),
        (
            "[A]\nWho = Tipical\nP_Visit = 0",
            "line 43: [A] Who is 'Tipical', but must be one or more of",
        ),
        ("[A]\nWho = contacts, AtRisk\nP_Visit = 0", "stand alone"),
        ("[A]\nP_Vist = 0", "line 43: [A] P_Vist is not a key of a measure"),
        ("[A]\nP_Visit = 2", "from 0 to 1, or x and a number"),
        ("[A]\nShare = 80\nP_Visit = 0", "a share such as 80%"),
        ("[A]\nShare = 80%", "line 42: [A] changes nothing"),
        ("[A]\nP_Visit = 0\nFirst = AtRisk", "needs Doses"),
        ("[dead]\nP_Visit = 0", "rename the measure"),
    ],
)
@both_engines
def test_mistakes(model, text, message):
    with pytest.raises(InputError) as error:
        start(text, model)
    assert message in str(error.value)


def test_what_cannot_act_is_never_silent(refused, cli, write):
    assert "there is no [Mask] section; the measures are Lockdown, Masks" in refused(
        EXAMPLE, *sets("Grid.Measures=Mask")
    )
    assert "leave out --engine" in refused(
        EXAMPLE, *sets("Grid.Measures=Tracing"), "--engine", "arrays"
    )
    for engine in ("objects", "arrays"):
        small = [
            EXAMPLE,
            "--engine",
            engine,
            "--days",
            1,
            *sets("Grid.Rows=9", "Grid.Measures=StayLocal"),
        ]
        assert "warning" not in cli(*small).err
        assert (
            "Visit_Dist does nothing for AtRisk and Typical"
            in cli(*small, *sets("StayLocal.Who=everyone")).err
        )
        assert (
            "N_Neighbors does nothing for Wanderer"
            in cli(*small, *sets("StayLocal.N_Neighbors=1")).err
        )
    text = (ROOT / "examples/vaccine.ini").read_text() + "[Push]\nP_Vaccine = x 3\n"
    arguments = [
        write("b.ini", text),
        *sets("Grid.Measures=Push"),
        "--model",
        ROOT / "examples/vaccine.py",
        "--days",
        1,
    ]
    assert float(cli(*arguments, "--csv", "a.csv") and read_csv("a.csv")[1]["vaccinated"]) > 50
    code = (
        (ROOT / "examples/vaccine.py")
        .read_text()
        .replace("self.P_Vaccine = config", "config")
        .replace("self.P_Vaccine", "0")
    )
    assert "write self.P_Vaccine = " in refused(*arguments[:3], "--model", write("b.py", code))


def test_a_sweep_shows_the_cost_beside_the_gain_and_a_person_tells_of_it(cli):
    small = [
        EXAMPLE,
        *sets(
            "Grid.Rows=10",
            "Grid.Cols=10",
            "Masks.Share=1",
            "Masks.Starts=day 2",
            "Vaccine.Starts=day 0",
        ),
    ]
    out = cli(
        *small,
        "--sweep",
        "Grid.Measures=none,Masks,Masks Vaccine",
        "--trials",
        3,
        "--jobs",
        1,
        "--out",
        "out",
    ).out
    summary = read_csv("out/summary.csv")
    assert "person-days" in out and [row["doses_mean"] for row in summary] == ["0", "0", "90"]
    assert summary[0]["person_days_mean"] == "0" != summary[1]["person_days_mean"]
    story = cli(*small, *sets("Grid.Measures=Masks Vaccine"), "--watch", "0,0").out
    assert "day 1: gets a dose" in story and "day 3: is now under Masks" in story


# Measures as people type them


def measures_of(text, **changes):
    return start(text, changes=TINY | changes).world.measures


@both_engines
@pytest.mark.parametrize(
    "line, key, value",
    [
        ("P_Transmit = +50%", "P_Transmit", 0.75),
        ("P_Transmit = -50%", "P_Transmit", 0.25),
        ("P_Transmit = 50%", "P_Transmit", 0.5),
        ("P_Transmit = 0.5x", "P_Transmit", 0.25),
        ("P_Transmit = 0,5 \u00d7", "P_Transmit", 0.25),
        ("P_Transmit = +0.75", "P_Transmit", 1),
        ("P_Transmit = \u22120.75", "P_Transmit", 0),
        ("T_Recover = +2", "T_Recover", 7),
        ("T_Recover = - 2", "T_Recover", 3),
    ],
)
def test_an_amount_gives_the_run_of_the_value_that_it_stands_for(model, line, key, value):
    typed, plain = (
        start(f"[A]\n{text}", model, MEDIUM, days=15).finish().daily
        for text in (line, f"{key} = {value}")
    )
    assert typed == plain


@pytest.mark.parametrize(
    "text, kinds, states",
    [
        ("at risk", ["atrisk"], []),
        ("Wanderers and At-Risk people", ["wanderer", "atrisk"], []),
        ("at_risk or typicals, Symptomatic", ["atrisk", "typical"], ["symptomatic"]),
        ("everybody", [], []),
        ("AtRisk; the old and the frail", ["atrisk"], []),
    ],
)
def test_who_as_people_type_it(text, kinds, states):
    (measure,) = measures_of(f"[A]\nWho = {text}\nP_Visit = 0")
    assert (measure.kinds, measure.states) == (kinds, states)


@given(st.text("dayfterwksympoic 0123456789<>=%+-x.,;\u2265\u2013", max_size=14))
def test_no_text_crashes_a_parser(text):
    plain = forms.whole(0)
    for form in (parsers.condition(["dead"]), parsers.amount(plain), parsers.DAY_RANGES):
        try:
            assert form.read(text, "here") is not None
        except InputError as error:
            assert str(error).startswith("here is ")


def small_file(write, grid_lines, sections):
    text = Path(STANDARD).read_text().replace("[Grid]", f"[Grid]\n{grid_lines}")
    return [write("b.ini", text + sections), *sets("Grid.Rows=8", "Grid.Cols=8")]


TWO = "[Lockdown]\nP_Visit = x 0.5\n[Stay\u2013home]\nWho = symptomatic\nP_Visit = 0\n"


def test_a_semicolon_in_the_list_of_measures_is_never_silent(cli, refused, write):
    assert "a ; starts a comment" in refused(*small_file(write, "Measures = Lockdown; Stay-home", TWO))  # fmt: skip
    result = cli(*small_file(write, "Measures = Lockdown ; Stay-home", TWO))
    assert "which is a comment, so it is not used" in result.err and "Stay" not in result.out
    assert "warning" not in cli(*small_file(write, "Measures = Lockdown; the first try", TWO)).err
    for text in ("Lockdown; Stay-home", "lockdown and stay home"):
        out = cli(*small_file(write, "", TWO), *sets(f"Grid.Measures={text}")).out
        assert "Lockdown" in out and "Stay\u2013home" in out


def test_a_name_with_a_long_dash_has_a_switch(write):
    world = recipe(*small_file(write, "Measures = Stay\u2013home", TWO)).start(1)
    switches = {lever.name: lever.start for lever in world.levers() if lever.sort == "switch"}
    assert switches == {"Lockdown": 0, "Stay\u2013home": 1}


def test_a_measure_that_is_not_in_use_gets_the_right_advice(cli, write):
    assert "add the line Measures = Lockdown to [Grid]" in cli(*small_file(write, "", TWO)).err
    many = cli(*small_file(write, "", TWO), "--trials", 2, "--jobs", 1).err
    assert many.count("add the line Measures = Lockdown") == 1
    assert "Lockdown" not in cli(*small_file(write, "Measures = none", TWO)).err
    err = cli(*small_file(write, "Measures = none", "[Lockdown]\nP_Visit = 0.1\n")).err
    assert "add Lockdown to the Measures line" in err and "DEFAULT" not in err
    err = cli(*small_file(write, "Measures = none", "[Tipical]\nP_Visit = 0.1\n")).err
    assert "did you mean Typical.P_Visit" in err


@both_engines
def test_a_measure_that_stops_at_once_says_why(model):
    run = start("[A]\nStarts = day 5\nStops = symptomatic < 50\nP_Visit = 0", model).finish()
    assert "Stops was already true when it started on day 5" in run.world.warnings()["one day A"]
    run = start("[A]\nStarts = day 5\nStops = after 1 day\nP_Visit = 0", model).finish()
    assert not run.world.warnings()


@both_engines
def test_nobody_is_charged_for_whom_a_measure_does_nothing(model, capsys):
    text = "[A]\nWho = dead\nP_Visit = 0\n[B]\nVisit_Dist = 1\nStops = day 1"
    run = start(text, model, MEDIUM | {"Typical.P_Death": 0.5}).finish()
    assert run.outcome["dead"] > 0 == run.outcome["A_person_days"]
    assert run.outcome["B_person_days"] == run.world.by_kind()["Wanderer"][0]
    assert "the dead are never under a measure" in capsys.readouterr().err


# The end of a run


@pytest.mark.parametrize("model", ["model.py", "arrays", "course"])
def test_doses_neither_lengthen_a_run_nor_add_to_its_cost(model):
    masks = "[A]\nP_Transmit = 0\n"
    without, with_doses = (
        start(text, model, {"Grid.Rows": 12, "Grid.Cols": 12}).finish()
        for text in (masks, masks + "[B]\nDoses = 2")
    )
    last = without.outcome["last_day"]
    assert with_doses.day == without.day and with_doses.outcome["last_day"] == last
    assert with_doses.outcome["person_days"] == without.outcome["person_days"]
    assert with_doses.outcome["person_days"] == sum(without.daily["A"][: last + 1])
    assert with_doses.outcome["doses"] == 2 * last < sum(with_doses.daily["B"])
