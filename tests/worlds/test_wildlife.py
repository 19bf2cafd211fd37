"""Wildlife: each stage of the week on small maps, and population files."""

import itertools
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from helpers import DATA, WILDLIFE, assert_share, finish, read_csv, recipe, sets
from hypothesis import given
from hypothesis import strategies as st

from views.drawing import palette
from worlds.wildlife import keys
from worlds.wildlife.animals import COLUMNS, CONTAGIOUS, IMMUNE, INFECTED, Animals
from worlds.wildlife.rules import Ecosystem

N = 20_000
DEATHLESS = "Life.Yearly_Death=0"
SAMPY = """col_id;age;mom_id;dad_id;gender;is_pregnant;current_mate;territory;position;extra
7;133;-1;-1;1;True;9;12;13;0.5
9.0;5;70;3;0.0;FALSE;-1;79;79;0.5
"""


def wilds(homes, *changes, **facts):
    """Animals of a year old, on the 8 x 10 map."""
    made = Ecosystem(recipe(WILDLIFE, *sets(*changes)).settings, 1)
    made.animals.add(np.array(homes), **{"female": False, "age": 52} | facts)
    return made


def assert_even(values, expected):
    counts = Counter(values.tolist())
    assert set(counts) == set(expected)
    for count in counts.values():
        assert_share(count, len(values), 1 / len(counts))


def test_old_age():
    made = wilds([0, 0, 0], age=[310, 309, 0])
    made.grow_older()
    assert sorted(made.animals.age) == [1, 310]


@pytest.mark.parametrize("age, yearly", [(51, 0.6), (52, 0.4), (259, 0.3), (260, 0.6)])
def test_natural_death_goes_by_age_and_by_the_crowd_at_home(age, yearly):
    made = wilds([0] * N + [1] * (2 * N), "Wildlife.K=1000", age=age, position=5)
    made.die_naturally()
    for home, crowd in enumerate([N, 2 * N]):
        chance = (1 - (1 - yearly) ** (1 / 52)) * crowd / 1000
        assert_share(crowd - sum(made.animals.home == home), crowd, chance)


def test_nothing_survives_where_k_is_zero(write):
    file = write("k.csv", "0;2,5\n1;0\n")
    made = wilds(
        [0, 1, 2, 3], "Wildlife.Rows=2", "Wildlife.Cols=2", f"Wildlife.K_File={file}", DEATHLESS
    )
    made.die_naturally()
    assert sorted(made.animals.home) == [1, 2]


def test_only_unweaned_orphans_die():
    made = wilds([0] * 4, age=[60, 11, 11, 12], mother=[99, 0, 99, 99])
    made.lose_orphans()
    assert sorted(made.animals.id) == [0, 1, 3]


@pytest.mark.parametrize(
    "home, around",
    [(0, [1, 10, 11]), (79, [68, 69, 78]), (19, [8, 9, 18, 28, 29]), (25, [14, 15, 16, 24, 26, 34, 35, 36])],
)  # fmt: skip
def test_each_week_starts_from_home(home, around):
    made = wilds([home] * 2 * N, "Life.P_Stay=0.3", age=[11] * N + [10] * N, position=50)
    made.roam()
    grown, young = made.animals.position.reshape(2, N)
    assert (young == home).all()
    assert_share(sum(grown == home), N, 0.3)
    assert_even(grown[grown != home], around)


def test_catching_it_goes_by_the_contagious_in_the_same_cell():
    states = [CONTAGIOUS] * 3 + [INFECTED] * 5 + [IMMUNE] * 50 + [0] * N + [0] * 100
    made = wilds([0] * len(states), state=states, position=[4] * (58 + N) + [0] * 100)
    made.spread()
    caught = made.animals.state != states
    assert_share(sum(caught[58:-100]), N, 1 - 0.9**3)
    assert sum(caught[58:-100]) == sum(caught) == len(made.caught_at)


def test_the_clock_of_an_illness():
    lengths = ["Disease.Incubation_Weeks=3", "Disease.Contagious_Weeks=2", "Disease.P_Death=0"]
    made = wilds(
        [0, 0],
        DEATHLESS,
        "Life.P_Stay=1",
        "Disease.Contact_Rate=1",
        *lengths,
        state=[CONTAGIOUS, 0],
        due=[0, -1],
    )
    states = [made.live_a_week() or made.animals.state[1] for _ in range(7)]
    assert states == [INFECTED] * 3 + [CONTAGIOUS] * 2 + [IMMUNE] * 2


def test_lengths_and_deaths():
    made = wilds([0] * N, "Disease.Contagious_Weeks=1, 5", "Disease.Contagious_Chances=0.9, 0.1")
    made.infect(np.arange(N), 0)
    assert_even(made.animals.due, [1, 2, 3, 4])
    made.animals.due[:] = 0
    made.progress()
    assert_share(sum(made.animals.due == 5), N, 0.1)
    made.animals.due[:] = 0
    made.progress()
    assert_share(made.disease_deaths, N, 0.8)
    assert sum(made.animals.state == IMMUNE) == len(made.animals) == N - made.disease_deaths


def test_pairs_are_one_to_one_and_chosen_at_random():
    chosen = []
    made = wilds([0] * 4 + [1] * 3 + [2], female=[1, 1, 1, 0, 1, 0, 0, 1], position=2)
    for _ in range(900):
        made.animals.pregnant[:] = False
        made.mate()
        first, second = np.flatnonzero(made.animals.pregnant)
        assert second == 4
        chosen.append(first)
    assert_even(np.array(chosen), [0, 1, 2])


def test_litters():
    made = wilds(np.arange(5000) % 80, female=True, pregnant=True, position=0)
    made.give_birth()
    animals = made.animals
    young = animals.age == 0
    for size, chance in zip(range(4, 10), [0.1, 0.2, 0.2, 0.2, 0.2, 0.1]):
        assert_share(sum(np.bincount(animals.mother[young]) == size), 5000, chance)
    assert_share(sum(animals.female[young]), sum(young), 0.5)
    assert (animals.position == animals.mother % 80)[young].all() and not animals.pregnant.any()


def test_dispersal_is_one_to_four_random_steps():
    made = wilds([40] * N + [40], "Wildlife.Rows=1", "Wildlife.Cols=80", age=[12] * N + [11])
    made.disperse()
    moved = made.animals.home - 40
    assert moved[-1] == 0
    for distance, chance in {
        0: (1 / 2 + 6 / 16) / 4,
        1: (1 + 6 / 8) / 4,
        4: 2 / 16 / 4,
        5: 0,
    }.items():
        assert_share(sum(abs(moved[:-1]) == distance), N, chance)


def test_the_seasons():
    world = recipe(WILDLIFE, *sets(DEATHLESS, "Wildlife.Start=couples", "Outbreak.Level=0")).start(
        1
    )
    assert Counter(world.animals.home.tolist()) == dict.fromkeys([34, 35, 44, 45], 10)
    changes = []
    for week in range(52):
        before = sum(world.animals.pregnant), world.animals.home.tolist()
        world.step()
        if before != (sum(world.animals.pregnant), world.animals.home.tolist()):
            changes.append((week, sum(world.animals.pregnant)))
    assert changes == [(15, 20), (22, 0), (40, 0)]


def test_vaccination_covers_a_disc_for_a_while():
    campaign = ["Week=1", "Cell=0, 0", "Radius=2", "Coverage=0.4", "Immune_Weeks=3"]
    made = wilds([2] * N + [12] * 99, DEATHLESS, *(f"Vaccination.{line}" for line in campaign))
    immune = [made.live_a_week() or made.animals.state == IMMUNE for _ in range(4)]
    assert [week.any() for week in immune] == [False, True, True, False]
    assert_share(sum(immune[1]), N, 0.4)
    assert not immune[1][N:].any()


def test_the_outbreak_starts_in_its_cells():
    made = wilds([12] * N + [13] * 99, "Outbreak.Cells=(1, 2), (7, 9)")
    made.start_outbreak()
    assert_share(sum(made.animals.state[:N] == INFECTED), N, 0.25)
    assert not made.animals.state[N:].any()


@given(st.lists(st.booleans(), max_size=30))
def test_removing_keeps_each_survivor_whole(dies):
    animals = Animals()
    animals.add(np.arange(len(dies)), female=dies, age=np.arange(len(dies)))
    animals.remove(np.flatnonzero(dies))
    assert sorted(animals.id) == [n for n, dead in enumerate(dies) if not dead]
    assert (animals.id == animals.age).all() and not animals.female.any()


def test_counts_by_cell_add_up_to_the_counts_by_week(cli):
    cli(WILDLIFE, "--csv", "a.csv", "--cells-csv", "b.csv")
    weeks = itertools.groupby(read_csv("b.csv"), lambda row: row["week"])
    for total, (_, cells) in zip(read_csv("a.csv"), weeks, strict=True):
        cells = list(cells)
        for name in ("susceptible", "infected", "contagious", "immune", "new_infections"):
            assert sum(int(cell[name]) for cell in cells) == int(total[name])


def test_a_saved_run_carries_on_exactly(cli):
    vaccine = sets("Vaccination.Coverage=0.2", "Vaccination.Immune_Weeks=30", "Outbreak.Level=1")
    cli(WILDLIFE, *vaccine, "--days", 18, "--save-population", "a.csv")
    original = finish(recipe(WILDLIFE, *vaccine, "--days", 18), 1)
    assert original.animals.pregnant.any() and all(map(original.count_in_state, original.states))
    loaded = recipe(WILDLIFE, *sets("Wildlife.Population_File=a.csv", "Outbreak.Level=0")).start(2)
    for world in (original, loaded):
        world.ecosystem.rng = np.random.default_rng(5)
        for _ in range(30):
            world.step()
    for name in COLUMNS.keys() - {"due", "id"}:  # weeks and newborns are numbered afresh
        assert np.array_equal(getattr(loaded.animals, name), getattr(original.animals, name)), name


def test_a_file_of_format_1_opens():
    world = recipe(
        WILDLIFE, *sets(f"Wildlife.Population_File={DATA / 'animals-1.csv'}", "Outbreak.Level=0")
    ).start(1)
    assert world.ecosystem.week_of_year == 18
    assert list(world.population_rows())[2:] == [
        [3, 70, -1, 1, 1, 12, 13, 2, "infected"],
        [8, 47, 3, 0, 0, 79, 79, 0, "immune"],
        [9, 47, 3, 1, 0, 0, 1, 30, "immune"],
    ]


def test_sampys_file(write):
    plan = recipe(
        WILDLIFE,
        *sets(
            f"Wildlife.Population_File={write('a.csv', SAMPY)}", "Wildlife.Start_Week=22", DEATHLESS
        ),
    )
    world = plan.start(1)
    assert [row[:7] for row in list(world.population_rows())[2:]] == [
        [7, 133, -1, 1, 1, 12, 13],
        [9, 5, 70, 0, 0, 79, 79],
    ]
    world.step()
    assert 9 not in world.animals.id and world.animals.id[1:].min() == 71


def test_a_file_cut_anywhere_is_refused(refused, write):
    whole = (DATA / "animals-1.csv").read_text().rstrip()
    for end in range(len(whole)):
        assert "cut.csv" in refused(
            WILDLIFE, *sets(f"Wildlife.Population_File={write('cut.csv', whole[:end])}")
        )


@pytest.mark.parametrize(
    "old, new, message",
    [
        (",79,79,", ",80,79,", "line 4: home is '80', but must be a cell on the 8 x 10 map"),
        ("\n9,", "\n8,", "line 5: its id is on an earlier line too"),
        ("3,0,0,79", "3,0,1,79", "line 4: a male cannot be pregnant"),
        ("2,infected", "0,infected", "line 3: an ill animal needs weeks_left"),
        ("format 1", "format 2", "a later version"),
        ("8 x 10", "10 x 8", "saved on a 10 x 8 map"),
        ("week 18", "week 52", "first line is damaged"),
    ],
)
def test_bad_population_files(refused, write, old, new, message):
    file = write("a.csv", Path(DATA, "animals-1.csv").read_text().replace(old, new))
    assert message in refused(WILDLIFE, *sets(f"Wildlife.Population_File={file}"))


@pytest.mark.parametrize(
    "change, message",
    [
        ("Disease.Contagious_Chances=0.5, 0.4", "which sums to 0.9, but must sum to 1"),
        ("Life.Litter_Chances=0.5, 0.5", "but Litter_Sizes has 6 values"),
        ("Outbreak.Cells=(8, 0)", "(8, 0) is off the map: rows run from 0 to 7"),
        ("Outbreak.Cells=1, 2, 3", "pairs of row and column"),
        ("Vaccination.Cell=0, -1", "(0, -1) is off the map"),
        ("Vaccination.Week=3", "[Vaccination] has no Coverage"),
        ("Wildlife.Rows=200000", "the limit is 1,000,000"),
        ("Wildlife.K=100000", "the limit is 5,000,000"),
    ],
)
def test_bad_settings(refused, change, message):
    assert message in refused(WILDLIFE, *sets(change))


@pytest.mark.parametrize("change", ["Wildlife.K=0", "Life.Max_Age=60"])
def test_a_population_that_dies_out_ends_cleanly(cli, change):
    out = cli(
        WILDLIFE,
        *sets(change, "Wildlife.Start=couples"),
        "--png",
        "a.png",
        "--save-population",
        "a.csv",
    ).out
    assert "The population died out by week" in out
    assert "died out by week 0" in cli(WILDLIFE, *sets("Wildlife.Population_File=a.csv")).out


@pytest.mark.parametrize(
    "place, cells", [([], [34, 35, 44, 45]), (["Vaccination.Cell=1, 2"], [12])]
)
def test_a_radius_of_0_is_the_cells_at_the_center(place, cells):
    made = wilds(range(80), "Vaccination.Coverage=1", "Vaccination.Radius=0", *place)
    made.vaccinate()
    assert made.animals.home[made.animals.state == IMMUNE].tolist() == cells


@pytest.mark.parametrize("text", ["0,1", "1,0", "(0,1)", "0,1,0,1", "0.5, 0,1"])
def test_a_list_that_may_hold_decimal_commas_is_refused(refused, text):
    assert "could mean" in refused(WILDLIFE, *sets(f"Life.Yearly_Death={text}"))


@pytest.mark.parametrize(
    "key, text, values",
    [
        (keys.YEARLY_DEATH, "0, 1", (0, 1)),
        (keys.YEARLY_DEATH, "0,6", (0.6,)),
        (keys.YEARLY_DEATH, "0,6,0,4", (0.6, 0.4)),
        (keys.YEARLY_DEATH, "0,0,1", (0, 0, 1)),
        (keys.CONTAGIOUS_CHANCES, "0,1", (0, 1)),
    ],
)
def test_a_list_with_one_reading(key, text, values):
    assert key.form.parse(text) == values


@pytest.mark.parametrize(
    "changes, note",
    [
        (["Wildlife.Couples=9"], "Couples has no effect unless Start is couples"),
        (["Vaccination.Coverage=0", "Vaccination.Radius=3"], "Radius has no effect"),
        (["Vaccination.Coverage=1", "Vaccination.Cell=1, 1"], "Cell has no effect without"),
        (["Outbreak.Level=0", "Disease.P_Death=1"], "P_Death has no effect"),
        (["Wildlife.Start=couples", "Outbreak.Cells=0, 0"], "Level has no effect"),
    ],
)
def test_idle_keys_get_a_note(cli, changes, note):
    assert note in cli(WILDLIFE, "--steps", 1, *sets(*changes)).err


def test_a_population_from_a_smaller_map_gets_a_note(cli, write):
    file = f"Wildlife.Population_File={write('a.csv', SAMPY)}"
    assert "size of map" not in cli(WILDLIFE, *sets(file)).err
    said = cli(WILDLIFE, *sets(file, "Wildlife.Rows=100", "Wildlife.Cols=100")).err
    assert "no animal lives past row 0" in said and "Level has no effect" in said


CAMPAIGN = "Vaccination.Coverage=1", "Vaccination.Week=0, 3, 9999", "Vaccination.Radius=1"


def test_the_map_outlines_the_campaign_and_the_charts_mark_its_weeks():
    world = recipe(WILDLIFE, *sets(*CAMPAIGN, "Vaccination.Cell=0, 0")).start(1)
    (outline,) = world.marks(0)
    corners = {(-0.5, -0.5), (1.5, -0.5), (1.5, 0.5), (0.5, 0.5), (0.5, 1.5), (-0.5, 1.5)}
    assert set(outline.points) == corners | {(0.5, -0.5)}
    for chart in [*world.charts(), *world.study(world.settings).charts]:
        assert chart.events == {0: "vaccination", 3: "vaccination"}
    idle = recipe(WILDLIFE, *sets("Vaccination.Coverage=0")).start(1)
    assert not (idle.marks(0) or idle.mark_names() or idle.charts()[0].events)


def test_each_color_of_the_map_has_its_count_of_cells_in_any_week():
    world = recipe(WILDLIFE, *sets(*CAMPAIGN, "Vaccination.Cell=0, 0")).start(1)
    legend, weeks = palette.legend(world), []
    for _ in range(4):
        weeks.append((world.row(), Counter(legend[code][0] for code in b"".join(world.picture()))))
        world.step()
    for row, cells in weeks:
        assert +Counter(world.legend_counts(row)) == cells
    assert [cells["most vaccinated"] for _, cells in weeks[:2]] == [0, 3]
    assert not any("K" in name for name, _ in legend)
