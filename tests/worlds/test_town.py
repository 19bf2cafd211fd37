"""The town: each rule, its known answers, and population files."""

from pathlib import Path

import numpy as np
import pytest
from helpers import (
    TOWN,
    assert_mean,
    assert_same_mean,
    assert_share,
    finish,
    read_csv,
    recipe,
    sets,
    slow,
)

from benchmarks.plain_town import PlainTown
from views.drawing import palette
from worlds import colors
from worlds.town import keys
from worlds.town.equations import seirs
from worlds.town.rules import EXPOSED, IN_BED, IN_ICU, INFECTIOUS, ISOLATING, SUSCEPTIBLE
from worlds.town.street_plan import street_plan
from worlds.what_if import Move

NO_HOSPITAL = [f"Disease.P_{case}=0 0 0 0 0 0 0 0 0" for case in ("Severe", "Critical")]
EXACT = [f"Disease.{stage}_SD=0" for stage in ("Exposed", "Mild", "Hospital")]
LARGE = ["Town.People=40000", "Town.Initial_Infectious=0"]
FULL_SIZE = [
    "Town.People=1000",
    "Town.Initial_Infectious=20",
    "Town.Steps=200",
    "Town.Beds=20",
    "Town.ICU_Beds=10",
]


def town(*changes, seed=1):
    return recipe(TOWN, *sets(*changes)).start(seed)


def from_rows(write, rows):
    lines = ["age_bracket,home,job,store", *(",".join(map(str, row)) for row in rows)]
    return f"Town.Population_File={write('people.csv', chr(10).join(lines))}"


def make_ill(epidemic, people, course=0, length=16):
    epidemic.state[people], epidemic.course[people] = INFECTIOUS, course
    epidemic.length[people] = epidemic.until[people] = length
    epidemic.ill = np.flatnonzero(epidemic.state == INFECTIOUS)


def test_who_lives_where():
    people = town(*LARGE).people
    sizes = np.bincount(people.home)
    for values, weights in [
        (sizes - 1, keys.HOME_WEIGHTS.default),
        (people.age, keys.AGE_WEIGHTS.default),
    ]:
        for count, weight in zip(np.bincount(values), weights, strict=True):
            assert_share(count, len(values), weight / sum(weights))
    assert (people.job.max() + 1, people.store.max() + 1) == (2000, 2667)


@pytest.mark.parametrize(
    "course, met",
    [(0, [2, 1] * 5 + [3, 1] * 2 + [2]), (ISOLATING, [None, 1] * 7 + [None]), (IN_BED, [None] * 15), (IN_ICU, [None] * 15)],
)  # fmt: skip
def test_whom_a_case_meets_through_the_week(write, course, met):
    # Person 0 shares a home with 1, a job with 2 and a store with 3.
    file = from_rows(write, [("30s", *places) for places in ("aaa", "abb", "cac", "dda")])
    for step, expected in enumerate(met):
        epidemic = town(file, "Town.Initial_Infectious=0", "Disease.R0=99").epidemic
        make_ill(epidemic, [0], course)
        epidemic.steps = step
        assert epidemic.spread().tolist() == [expected] * (expected is not None)


@pytest.mark.parametrize("r0, each", [(8, 0.25), (999, 1)])
@pytest.mark.parametrize("masked_source", [False, True])
def test_the_chance_at_each_contact(write, r0, each, masked_source):
    # Each job has two cases of length 8, and four well people: one of each sort of protection.
    jobs = 3000
    file = from_rows(write, [("30s", n, n // 6, n) for n in range(6 * jobs)])
    epidemic = town(file, "Town.Initial_Infectious=0", f"Disease.R0={r0}").epidemic
    seat = np.arange(6 * jobs) % 6
    make_ill(epidemic, seat >= 4, length=8)
    epidemic.masked = np.isin(seat, [1, 3]) | ((seat >= 4) & masked_source)
    epidemic.vaccinated = np.isin(seat, [2, 3, 4])
    caught = np.bincount(seat[epidemic.spread()], minlength=4)
    for count, shield in zip(caught, [1, 0.8, 0.4, 0.32], strict=True):
        assert_share(count, jobs, 1 - (1 - each * shield * (0.8 if masked_source else 1)) ** 2)


def test_one_case_in_one_large_place_infects_r0(write):
    file = from_rows(write, [("30s", 0, 0, 0)] * 500)
    plan = recipe(
        TOWN, *sets(file, "Town.Initial_Infectious=1", "Disease.Exposed_Mean=99", "Town.Steps=32")
    )
    assert_mean([finish(plan, seed).infections - 1 for seed in range(400)], 3.32)


@pytest.mark.parametrize("immune, rest", [("3", [3] * 3 + [0] * 3), ("forever", [3] * 6)])
def test_the_clock(immune, rest):
    epidemic = town(
        "Town.Initial_Infectious=0",
        "Disease.R0=0",
        f"Disease.Immune_Steps={immune}",
        *EXACT,
        *NO_HOSPITAL,
    ).epidemic
    epidemic.expose(np.array([0]))
    states = []
    for _ in range(31):
        states.append(epidemic.state[0])
        epidemic.step()
    assert states == [EXPOSED] * 9 + [INFECTIOUS] * 16 + rest


def test_severity_isolation_and_lengths():
    epidemic = town(*LARGE).epidemic
    epidemic.expose(np.arange(40_000))
    for age in range(3, 9):
        course = epidemic.course[epidemic.people.age == age]
        assert_share(sum(course == IN_BED), len(course), keys.P_SEVERE.default[age])
        assert_share(sum(course == IN_ICU), len(course), keys.P_CRITICAL.default[age])
    mild = epidemic.course < IN_BED
    assert_share(sum(epidemic.course == ISOLATING), sum(mild), 0.3)
    for lengths, mean, deviation in [
        (epidemic.until, 9, 2),
        (epidemic.length[mild], 16, 4),
        (epidemic.length[~mild], 36, 8),
    ]:
        assert_mean(lengths.tolist(), mean)
        assert_mean(((lengths - mean) ** 2).tolist(), deviation**2 + 1 / 12)
    isolated_before = epidemic.course == ISOLATING
    epidemic.expose(np.arange(40_000))  # a second illness has luck of its own
    again = epidemic.course[isolated_before]
    assert_share(sum(again == ISOLATING), sum(again < IN_BED), 0.3)


def test_isolation_follows_p_mask_when_it_is_not_given(write):
    file = write("a.ini", Path(TOWN).read_text().replace("P_Isolate = 0.3", "P_Mask = 0.9"))
    epidemic = recipe(file, *sets(*LARGE, *NO_HOSPITAL)).start(1).epidemic
    epidemic.expose(np.arange(40_000))
    assert_share(sum(epidemic.course == ISOLATING), 40_000, 0.9)


def test_masks_last_fourteen_steps_and_vaccines_are_offered_once():
    world = town(
        *LARGE,
        "Policy.Mask_At=2",
        "Policy.Vaccinate_At=0, 4, 6",
        "Policy.Vaccinate_From_Age=60, 10, 10",
    )
    rows = [world.step() or world.readings() for _ in range(18)]
    assert [row["masked"] > 0 for row in rows] == [False] * 2 + [True] * 14 + [False] * 2
    assert_share(rows[2]["masked"], 40_000, 0.7)
    vaccinated, age = world.epidemic.vaccinated, world.people.age
    assert rows[0]["vaccinated"] == sum(vaccinated[age >= 6]) and rows[4]["vaccinated"] == sum(
        vaccinated
    )
    for bracket, chance in enumerate([0, *keys.P_VACCINE.default[1:]]):
        assert_share(sum(vaccinated[age == bracket]), sum(age == bracket), chance)


def test_a_round_of_vaccination_can_have_an_oldest_age():
    ages = ["Policy.Vaccinate_From_Age=20, 0, 70", "Policy.Vaccinate_To_Age=39, 9, Any"]
    world = town("Policy.Vaccinate_At=0, 1, 2", *ages, "Disease.P_Vaccine=1 1 1 1 1 1 1 1 1")
    for brackets in [[2, 3], [0, 2, 3], [0, 2, 3, 7, 8]]:
        world.step()
        assert (world.epidemic.vaccinated == np.isin(world.people.age, brackets)).all()


@pytest.mark.parametrize(
    "changes, texts",
    [([], ["3, 7", "0, 0"]), (["Policy.Vaccinate_To_Age=29"], ["3, 7", "none", "29, any"])],
)
def test_the_button_vaccinates_all_ages(changes, texts):
    world = town("Policy.Vaccinate_At=3", *changes)
    assert [each.text for each in world.as_settings([Move(7, "Vaccinate", 1)])] == texts


@pytest.mark.parametrize(
    "changes, message",
    [
        (["Vaccinate_To_Age=19, 29"], "one for each of Vaccinate_At"),
        (
            ["Vaccinate_To_Age=19", "Vaccinate_From_Age=20"],
            "at step 5 that is below Vaccinate_From",
        ),
    ],
)
def test_the_oldest_age_must_fit_the_rounds(refused, changes, message):
    policy = [f"Policy.{change}" for change in ["Vaccinate_At=5", *changes]]
    assert message in refused(TOWN, *sets(*policy))


@pytest.mark.parametrize("ages, is_idle", [("29, any", False), ("29, 39", False), ("29, 19", True)])
def test_a_later_round_is_idle_only_if_it_reaches_no_new_age(cli, ages, is_idle):
    changes = sets("Policy.Vaccinate_At=0, 9", f"Policy.Vaccinate_To_Age={ages}")
    assert ("no effect at step 9" in cli(TOWN, *changes).err) == is_idle


def test_the_score_adds_up(cli):
    changes = sets(
        "Policy.Mask_At=3",
        "Policy.Vaccinate_At=30",
        "Disease.R0=9",
        "Town.ICU_Beds=0",
        "Penalty.Mask=-7",
    )
    cli(TOWN, *changes, "--csv", "a.csv")
    rows = [{name: int(value) for name, value in row.items()} for row in read_csv("a.csv")]
    assert rows[0]["score"] == 0 and rows[-1]["beds"] > 2 and rows[-1]["icu_beds"] > 0
    for row in rows[1:]:
        assert (
            sum(row[state] for state in ("susceptible", "exposed", "infectious", "recovered"))
            == 200
        )
        beds = 1000 * max(row["beds"] - 2, 0) + 2000 * row["icu_beds"]
        assert (
            -row["score"]
            == 7 * row["masked"] + 10 * row["vaccinated"] + 20 * row["infectious"] + beds
        )
    assert finish(recipe(TOWN, *changes), 1).outcome()["score"] == sum(row["score"] for row in rows)


def test_scenarios_share_their_people_and_their_luck():
    plain, masked = (finish(recipe(TOWN, *sets(*more)), 1) for more in ([], ["Policy.Mask_At=0"]))
    assert list(plain.population_rows()) == list(masked.population_rows())
    both = (plain.epidemic.bouts == 1) & (masked.epidemic.bouts == 1)
    assert plain.infections != masked.infections and sum(both) > 15
    assert (plain.epidemic.length == masked.epidemic.length)[both].all()
    useless = finish(recipe(TOWN, *sets("Policy.Mask_At=0", "Disease.Mask_Factor=1")), 1)
    assert useless.picture() == plain.picture()


@slow
@pytest.mark.parametrize(
    "changes",
    [
        ["Disease.Immune_Steps=2", "Disease.R0=6", "Town.Steps=60"],
        [
            "Policy.Mask_At=0, 20",
            "Policy.Vaccinate_At=9",
            "Policy.Vaccinate_From_Age=40",
            "Disease.R0=30",
            "Town.Job_Size=3",
        ],
    ],
)
def test_it_agrees_with_a_plain_loop(changes):
    plan, ours, plain = recipe(TOWN, *sets(*changes)), [], []
    for seed in range(150):
        world, loop = finish(plan, seed), PlainTown(plan.settings, seed)
        for _ in range(world.now):
            loop.step()
        ours.append(
            [world.infections, world.totals[-1], sum(world.epidemic.state == SUSCEPTIBLE).item()]
        )
        plain.append(
            [loop.infections, loop.score, sum(p.state == "susceptible" for p in loop.people)]
        )
    for first, second in zip(zip(*ours), zip(*plain)):
        assert_same_mean(first, second)


def test_known_answers():
    assert seirs([94, 0, 12, 0], 105, 0.2075, [9, 16, 14], 50)[:, 50] == pytest.approx(
        [31.4, 18.9, 32.0, 23.6], abs=0.05
    )
    plan = recipe(TOWN, *sets(*FULL_SIZE))
    assert_mean([finish(plan, seed).totals[-1] for seed in range(12)], -3.5e6, 0.7e6, known_from=12)


def test_everyone_is_pictured_once_beside_their_household():
    home = town().people.home
    plan = street_plan(home)
    assert sorted(plan[plan >= 0]) == list(range(200))
    homes = np.append(home, -1)[plan]
    touching = (homes[:, 1:] >= 0) & (homes[:, :-1] >= 0)
    assert (homes[:, 1:] == homes[:, :-1])[touching].all() and touching.sum() == 200 - len(
        set(home)
    )


def test_the_legend_and_the_chart_never_give_one_name_two_numbers():
    world = town("Policy.Vaccinate_At=1", "Disease.R0=12")
    while not world.finished():
        world.step()
        row = world.row()
        counts = world.legend_counts(row)
        shown = {name: counts[name] for name, _ in palette.legend(world) if name}
        for column, name in world.charts()[0].series.items():
            assert shown.get(name, row[column]) == row[column]
        assert shown["unvaccinated, well"] + shown["vaccinated, well"] == row["susceptible"]
        assert f"In all: {row['susceptible']:,} susceptible" in world.facts(row)[0]
    assert shown["vaccinated, well"]


def test_a_card_counts_the_other_people_at_each_place(write):
    rows = [("30s", 0, "", 0), ("30s", 0, 1, 0), ("30s", 0, 1, 1)]
    card = town(from_rows(write, rows), "Town.Initial_Infectious=0").card(0, 0, 0)
    assert card.title == "Person aged 30 to 39"
    assert card.lines == ["Lives with 2 other people.", "Has no job.", "Shops with 1 other person."]


def test_the_legend_and_the_masks_match_the_map_even_after_rewinding():
    world = town("Policy.Mask_At=3, 9", "Policy.Vaccinate_At=5", "Disease.R0=12")
    legend, past = palette.legend(world), []
    while not world.finished():
        world.step()
        past.append((world.row(), b"".join(world.picture()), world.epidemic.masked.copy()))
    for row, codes, masked in past:
        counts = world.legend_counts(row)
        assert all(counts[name] == codes.count(n) for n, (name, _) in enumerate(legend) if name)
        (dots,) = world.marks(row["step"])
        people = [street_plan(world.people.home)[cell] for cell in dots.points[:3]]
        assert len(dots.points) == counts["masked"] == masked.sum() and masked[people].all()
    assert all(counts[name] for name, _ in legend if name)
    assert colors.DEAD not in [*dict(legend).values(), *world.colors.values()]


@pytest.mark.parametrize(
    "changes, events",
    [
        ([], {}),
        (["Policy.Mask_At=0, 14, 30"], {0: "masks", 30: "masks"}),
        (["Policy.Mask_At=4", "Policy.Vaccinate_At=9"], {4: "masks", 9: "vaccine"}),
    ],
)
def test_charts_mark_a_policy_and_then_leave_out_the_equations(changes, events):
    world = town(*changes)
    study = world.study(world.settings)
    assert study.charts[0].events == world.charts()[0].events == events
    assert bool(study.charts[0].reference) == (not events)
    assert study.curve_columns()[4:] == ["beds", "icu_beds", "masked", "vaccinated"]


def test_a_saved_population_gives_the_same_run(cli):
    saved = cli(TOWN, "--save-population", "a.csv")
    assert cli(TOWN, *sets("Town.Population_File=a.csv")).out == saved.out


def test_ages_and_places_as_people_write_them(write):
    rows = [
        (age, "Elm St", "7.0" if n else "7", n)
        for n, age in enumerate(["0-9", "10S", "20 – 29", "80+", "34", "101", "5"])
    ]
    people = town(from_rows(write, rows), "Town.Initial_Infectious=1").people
    assert people.age.tolist() == [0, 1, 2, 8, 3, 8, 0] and set(people.job) == set(people.home) == {
        0
    }


@pytest.mark.parametrize(
    "rows, message",
    [
        (
            [("30s", 1, 1, 1), ("Oct-19", 1, 1, 1)],
            "people.csv, line 3: age_bracket is 'Oct-19', but must be a bracket",
        ),
        ([("20-39", 1, 1, 1)], "line 2: age_bracket is '20-39'"),
        ([("30s", 1, "#REF!", 1)], "line 2: job is '#REF!'"),
        (
            [("30s", 1, 1, 1), ("30s", 1)],
            "line 3: there are 2 values for 4 columns; is the file cut off?",
        ),
        ([(3, 1, 1, 1), (8, 1, 1, 1)], "could be years or the numbers of brackets"),
        ([], "there is nobody in it"),
        ([("30s", 1, 1, 1)], "Initial_Infectious is '10', but there are only 1 people"),
    ],
)
def test_bad_population_files(refused, write, rows, message):
    assert message in refused(TOWN, *sets(from_rows(write, rows)))


@pytest.mark.parametrize(
    "change, message",
    [
        ("Penalty.Mask=10", "must be a number, 0 or less"),
        ("Disease.Immune_Steps=0", "or forever"),
        ("Disease.P_Severe=0.1, 0.2", "must be 9 values"),
        ("Disease.P_Severe=1 1 1 1 1 1 1 1 1", "come to over 1 for age 0-9"),
        ("Town.Home_Weights=0, 0", "at least one weight"),
        ("Policy.Vaccinate_From_Age=65", "0, 10, 20 and so on"),
        ("Policy.Vaccinate_To_Age=30", "9, 19, 29 and so on to 79, or any"),
        ("Planner.Search=deep", "basic or wide"),
        ("Town.People=2000001", "from 1 to 2,000,000"),
    ],
)
def test_bad_settings(refused, change, message):
    assert message in refused(TOWN, *sets(change))


@pytest.mark.parametrize("word", ["", "n/a", "None", "NaN", "#N/A", "-", "-1.0"])
def test_a_placeholder_is_not_a_place(write, word):
    rows = from_rows(write, [("30s", word, word, word)] * 30)
    plan = recipe(TOWN, *sets(rows, "Disease.R0=1000"))
    world = finish(plan, 1)
    assert world.infections == 10
    assert sum("for 30 of its people" in note for note in plan.take_notes()) == 3
    assert list(world.population_rows())[2] == ("30s", 1, "none", "none")
    assert not world.card(0, 0, 0).neighbors


@pytest.mark.parametrize("course, caught", [(0, [1]), (ISOLATING, [1]), (IN_BED, [])])
def test_those_with_no_job_meet_whoever_is_at_home(write, course, caught):
    rows = [("30s", 0, "", 0), ("30s", 0, "", 0), ("30s", 0, 0, 0), ("30s", 1, "", 0)]
    epidemic = town(from_rows(write, rows), "Town.Initial_Infectious=0", "Disease.R0=1000").epidemic
    make_ill(epidemic, [0], course)
    assert epidemic.spread().tolist() == caught


@pytest.mark.parametrize(
    "changes, note",
    [
        (["Disease.Mask_Factor=0.8"], "Mask_Factor has no effect in a run with no Policy.Mask_At"),
        (["Penalty.Vaccine=-1"], "Penalty.Vaccine has no effect"),
        (["Policy.Mask_At=0", "Disease.P_Mask=0"], "Mask_At has no effect when P_Mask is 0"),
        (["Policy.Vaccinate_At=0, 9"], "Vaccinate_At has no effect at step 9"),
        (["Policy.Vaccinate_From_Age=60"], "From_Age has no effect in a run with no Policy.Vacc"),
        (["Policy.Vaccinate_To_Age=29"], "To_Age has no effect in a run with no Policy.Vacc"),
        (
            [
                "Policy.Vaccinate_At=0",
                "Policy.Vaccinate_To_Age=9",
                "Disease.P_Vaccine=0 1 1 1 1 1 1 1 1",
            ],
            "when P_Vaccine is 0 for those ages",
        ),
        ([*NO_HOSPITAL, "Disease.Hospital_SD=1"], "Hospital_SD has no effect"),
        (["Town.Initial_Infectious=0", "Disease.R0=2"], "R0 has no effect"),
    ],
)
def test_idle_keys_get_a_note(cli, changes, note):
    assert note in cli(TOWN, *sets(*changes)).err


def test_the_example_gets_no_note(cli):
    assert "no effect" not in cli("examples/town.ini", "--steps", 1).err


def test_one_place_typed_in_two_ways(write):
    rows = [("30s", "1", "Caf\u00e9 A", 0), ("30s", "\uff11", "cafe\u0301\u00a0 a", 0)]
    people = town(from_rows(write, rows), "Town.Initial_Infectious=0").people
    assert people.home.tolist() == people.job.tolist() == [0, 0]
