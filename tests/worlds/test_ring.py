"""The ring: the exercise's functions, its command, and city files."""

import random
import sys
from pathlib import Path

import pytest
from helpers import DATA, RING, ROOT, assert_share, finish, program, read_csv, recipe, sets
from hypothesis import given, settings
from hypothesis import strategies as st

from support.errors import InputError
from worlds import ring as sir
from worlds.ring import __main__ as exercise
from worlds.ring import cities, rules
from worlds.ring.outbreak import Outbreak

SEVEN = "S0 S0 S0 S0 S0 I0 S0"
CITIES = st.lists(st.tuples(st.sampled_from("SIRV"), st.integers(0, 5)), min_size=3, max_size=12)


def city(text):
    return [(word[0], int(word[1:])) for word in text.split()]


def clinic(text, willing):
    return [(*person, answer == "y") for person, answer in zip(city(text), willing)]


@pytest.fixture
def run(capsys, write):
    def run(text, *options):
        try:
            exercise.main([write("mine.txt", text), *map(str, options)])
        except SystemExit as stop:
            assert stop.code == 2
            return capsys.readouterr().err
        return capsys.readouterr().out

    return run


@pytest.mark.parametrize(
    "start, contagious, end, days",
    [
        ("S0 S0 I0", 3, "I0 I0 I1", 1),
        ("I0 S0 S0 S0 R0", 3, "R0 I2 I1 I0 R3", 3),
        ("I1 R0 S0 S0", 5, "I3 R2 I0 I1", 2),
        ("S0 R0 I0 R0", 2, "S0 R0 I0 R0", 0),
    ],
)
def test_known_answers(start, contagious, end, days):
    assert sir.run_simulation(city(start), contagious, 0.2) == (city(end), days)


@pytest.mark.parametrize(
    "start, willing, disease, seed, end, days",
    [
        ("S0 S5 S0 I0 R10", "yynnn", (3, 0.2), sir.TEST_SEED, "V4 V4 R0 R1 R14", 4),
        ("S0 S5 S0 I0 R10", "yynyy", (3, 0.2), 20170222, "I0 R0 R1 R2 R15", 5),
        (SEVEN, "yyyyyyy", (5, 0.5), 20170217, "I2 I1 I0 R0 R1 R2 R1", 7),
        (SEVEN, "yyyyyyy", (5, 0.1), 20170217, "V16 V16 R0 R3 R6 R11 V16", 16),
        (SEVEN, "ynyyyyn", (5, 0.5), 20170217, "R1 R0 I0 R0 R2 R3 R2", 8),
    ],
)
def test_known_answers_with_a_clinic(start, willing, disease, seed, end, days):
    assert sir.vaccinate_and_simulate(clinic(start, willing), *disease, seed) == (city(end), days)


@given(CITIES, st.integers(1, 4))
def test_a_day_changes_no_argument_and_draws_once_for_each_exposed_v(today, contagious):
    before = list(today)
    exposed = sum(
        p[0] == "V" and sir.has_an_infected_neighbor(today, at) for at, p in enumerate(today)
    )
    random.seed(1)
    tomorrow = sir.simulate_one_day(today, contagious, 0.5)
    twin = random.Random(1)
    assert random.random() == [twin.random() for _ in range(exposed + 1)][-1]
    assert today == before and len(tomorrow) == len(today)
    assert not sir.is_transmission_possible(sir.run_simulation(today, contagious, 0.5)[0])


@pytest.mark.parametrize("location", [-1, 3, 2])
def test_only_a_real_s_or_v_can_be_asked_about(location):
    with pytest.raises(AssertionError):
        sir.has_an_infected_neighbor(city("S0 S0 I0"), location)


@pytest.mark.parametrize("seed", [0, 7])
def test_trials_take_the_upper_median_of_successive_seeds(seed):
    people = clinic(SEVEN, "y" * 7)
    days = [sir.vaccinate_and_simulate(people, 5, 0.3, seed + trial)[1] for trial in range(4)]
    assert sir.run_trials(people, 5, 0.3, seed, 4) == sorted(days)[2]


def test_eagerness_is_a_chance_from_a_stream_of_its_own():
    random.seed(1)
    decided = rules.decide_willingness([("S", 0, 0.3)] * 5000, 1)
    assert random.random() == random.Random(1).random()
    assert_share(sum(willing for *_, willing in decided), 5000, 0.3)
    with pytest.raises(ValueError):
        sir.vaccinate_person(("S", 0, 0.3))


def test_the_command(run):
    text, vax = (DATA / "city.txt").read_text(), ["--task-type", "vax", "--random-seed", 20170217]
    vax += ["--days-contagious", 5, "--infection-probability", 0.5]
    assert run(text, *vax) == (
        "Running one vax clinic and simulation ...\n"
        f"Final city: {city('I2 I1 I0 R0 R1 R2 R1')}\nDays simulated: 7\n"
    )
    assert run(text, *vax, "--num-trials", 5) == (
        "Running multiple trials of the vax clinic and simulation ...\n"
        "Median number of days until infection transmission stops: "
        f"{sir.run_trials(clinic(SEVEN, 'y' * 7), 5, 0.5, 20170217, 5)}\n"
    )
    Path("plain.txt").write_text("S 0\nS 0\nI 0\n")
    module = [sys.executable, "-m", "worlds.ring"]
    assert program(Path("plain.txt").absolute(), command=module, cwd=ROOT).stdout == (
        "Running simulation ...\nFinal city: [('I', 0), ('I', 0), ('I', 1)]\nDays simulated: 1\n"
    )


@pytest.mark.parametrize(
    "text",
    [
        "\n\ns 0 true\n\n  i\t12\tFALSE \nS   3 0.5",
        "S,0,yes\nI, 12, no\nS,3,.5\n",
        "S;0;Yes;;\n;;;\nI;12;No;;\nS;3,0;0,5;;\n",
        'sep=,\nMy city, 2026\nState,Days,Willing\n"S","0","True"\nI,12,False\nS,3,"0,5"\n',
        "# mine\n('S', 0, True),\nI 12 n # ill\nS 3 50%\n",
        'name,state,days,eagerness\nAnn Lee,S,0,1\n"Roe, Al",I,12,0\nJ,S,3,0.5',
        "state;days;eagerness;name;\nS;0;1;Ann Lee;\nI;12;0\nS;3;0,5;J;",
        "Status,Days,Eagerness\nS,0,1\nI,12,0\nS,3,0.5",
        "id willing days state\n1 yes 0 S\n2 no 12 I\n3 0.5 3 S",
        'state,days,willing,notes\nS,0,1,"5 feet\n,,,\nI,12,0,x # ill\nS,3,0.5',
        "# a comment\n" * 40 + "days|state|vax\n0|S|y\n12|I|n\n3|S|50%",
    ],
)
def test_city_files_as_people_save_them(text):
    assert cities.parse(text, "a").people == [("S", 0, 1), ("I", 12, 0), ("S", 3, 0.5)]


@pytest.mark.parametrize(
    "text, message",
    [
        ("S 0\n\nX 0\nI 0", "line 3: the state is 'X', but must be S, I, R or V"),
        ("S 0\nS -1\nI 0", "line 2: the number of days is '-1'"),
        ("S 0\nS 0\nI", "line 3: found 'I', but expected S 0"),
        ("S 0\nS 0 True\nI 0", "line 2: there are 3 fields, but line 1 has 2"),
        ("S 0 maybe\nS 0 y\nI 0 y", "line 1: willing is 'maybe'"),
        ("S 0 y y\nS 0 y\nI 0 y", "line 1: willing is 'y y'"),
        ("S 0 y\nS 0 y\nI 0 y", "add --task-type vax"),
        ("S 0 #DIV/0!\nS 0 #N/A\nI 0 #N/A", "line 1: willing is '#DIV/0!'"),
        (
            "My city\nS 0\nS 0\nI 0",
            "line 1: found 'My city', but expected S 0 or S 0 True; start a title with #",
        ),
        ("name,state,days,shot\nA,S,0,1", "line 1: the column 'shot' is not known"),
        ("name,state,days\nA,S,0\nS,0", "line 3: there are 2 values for 3 columns"),
        ("#\nid,state,status,days\n1,S,S,0", "line 2: the header has state twice"),
        ("S 0\nI 0", "there are 2 people, but a ring needs from 3"),
    ],
)
def test_bad_city_files(run, text, message):
    assert message in run(text)


@given(st.lists(st.text('SsIV 0159,;.\t#yn"-', max_size=9), max_size=6))
def test_any_city_file_gives_people_or_a_clear_error(lines):
    try:
        people = cities.parse("\n".join(["S 0", "I 0", *lines]), "a.txt").people
    except InputError as error:
        assert str(error).startswith("a.txt")
    else:
        assert all(state in "SIRV" and days >= 0 for state, days, _ in people)


def test_the_world_ends_as_the_functions_do_with_a_row_a_day(cli):
    world = finish(recipe(RING), sir.TEST_SEED)
    assert (world.city, world.now) == (city("I2 I1 I0 R0 R1 R2 R1"), 7)
    assert [list(world.picture()[day]) for day in (0, 7, 8)] == [
        [3, 3, 3, 3, 3, 1, 3],
        [1, 1, 1, 2, 2, 2, 2],
        [4] * 7,
    ]
    cli(RING, *sets("Ring.Eagerness=0"), "--csv", "a.csv")
    assert [row["new_infections"] for row in read_csv("a.csv")] == ["1", "2", "2", "2"]


def test_idle_settings_get_a_note(cli, capsys):
    assert "no effect" not in cli(RING, *sets("Ring.Eagerness=0.5")).err
    assert "Infection_Probability has no effect" in cli(RING, *sets("Ring.Eagerness=0")).err
    Path("plain.txt").write_text("S 0\nS 0\nI 0\n")
    exercise.main(["plain.txt", "--infection-probability", "0.9"])
    assert "--infection-probability has no effect" in capsys.readouterr().err


@settings(derandomize=True, max_examples=200)
@given(
    st.lists(st.tuples(st.sampled_from("SSSVVVIRX"), st.integers(-2, 6)), max_size=40),
    st.integers(0, 6),
    st.sampled_from([0, 0.2, 0.5, 0.9, 1]),
    st.integers(0, 99),
)
def test_the_fast_ring_has_the_days_and_the_draws_of_the_plain_one(start, contagious, chance, seed):
    random.seed(seed)
    days = [(start, random.getstate())]
    while sir.is_transmission_possible(days[-1][0]):
        days.append((sir.simulate_one_day(days[-1][0], contagious, chance), random.getstate()))
    random.seed(seed)
    fast = Outbreak(start, contagious, chance)
    for today, random_state in days[1:]:
        fast.step()
        assert (fast.city(), random.getstate()) == (today, random_state)
    for day, (then, _) in enumerate(days):
        assert ["SIRVX"[fast.code_on(day, at)] for at in range(len(then))] == [p[0] for p in then]
    assert fast.counts == [sum(p[0] == state for p in days[-1][0]) for state in "SIRVX"]
    random.seed(seed)
    assert sir.run_simulation(start, contagious, chance) == (days[-1][0], len(days) - 1)
    assert random.getstate() == days[-1][1]


def test_a_long_run_prints_few_lines_and_passes_the_limit_of_the_lab(cli, write, monkeypatch):
    large = sets("Ring.City_File=" + write("large.txt", "I 0\n" + "S 0\n" * 6100))
    days = [line.split()[1] for line in cli(RING, *large).out.splitlines() if line[:4] == "Day "]
    assert days[99:] == ["990", "1000", "2000", "3000", "3050"]
    monkeypatch.setattr("lab.trials.worker.MAX_STEPS", 50)
    assert "3,050" in cli(RING, *large, "--trials", 2, "--jobs", 1).out


def test_the_lab_still_stops_a_ring_in_which_nothing_happens(refused, monkeypatch):
    monkeypatch.setattr("lab.trials.worker.MAX_STEPS", 50)
    stuck = sets("Ring.Infection_Probability=0", "Ring.Days_Contagious=999")
    assert "still going after 50 steps" in refused(RING, *stuck, "--trials", 2, "--jobs", 1)


@pytest.mark.parametrize("people, said", [(21, "21"), (99, "more than 20")])
def test_too_many_people_are_refused(run, monkeypatch, people, said):
    monkeypatch.setattr(cities, "MAX_PEOPLE", 20)
    assert "Days simulated: 0" in run("state days\n" + "S 0\n# a comment\n\n" * 20)
    assert f"there are {said} people, but a ring needs from 3 to 20" in run("S 0\n" * people)


def test_the_picture_marks_the_days_and_where_the_vaccine_held_or_failed():
    example = ROOT / "examples" / "ring.ini"
    world = finish(recipe(example, *sets("Ring.Days_Shown=30")), 2)
    *labels, failed, held = world.marks(39)  # the first row is day 10
    assert [(mark.text, mark.points[0][0]) for mark in labels[:2]] == [("day 10", 0), ("day 15", 5)]
    assert (failed.points, held.points) == ([(25, 58)], [(2, 37), (29, 57)])
    assert [mark.points for mark in world.marks(5)[-2:]] == [[(4, 32)], []]
    counts = world.legend_counts(world.row())
    assert [counts[name] for name in world.mark_names()] == [3, 2]
    for day, counted in [(0, [43, 1, 0, 16]), (39, [8, 0, 39, 13])]:
        dots = [mark.color for mark in world.inset(day).marks if mark.sort == "dot"]
        assert [dots.count(color) for color in world.colors.values()] == counted
