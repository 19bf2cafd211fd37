"""Measures that test a student's own attributes, or change a student's own keys."""

from pathlib import Path

import pytest
from final_projects import start_of
from helpers import STANDARD, finish, read_csv, recipe, sets
from hypothesis import given
from hypothesis import strategies as st

from support.errors import InputError
from worlds.grid.measures import parsers

USE = sets("Grid.Measures=Mine")
READS_A_COPY = [
    ('config.get_int("School", "Contacts")):', "self.contacts):"),
    ("    def step(self):", '    def seed(self):\n        self.contacts = config.get_int("School", "Contacts")\n        super().seed()\n\n    def step(self):'),
]  # fmt: skip


def with_measure(project, *lines, edits=()):
    return [*start_of(project, "[Mine]\n" + "\n".join(lines) + "\n", edits), *USE]


@pytest.mark.parametrize(
    "project, who, is_in",
    [
        ("school", "age >= 65", lambda p: p.age >= 65),
        ("school", "18 <= age < 65", lambda p: 18 <= p.age < 65),
        ("school", "Typical, AGE > 5 and is_a_pupil", lambda p: 5 < p.age < 18),
        ("school", "symptomatic, age != 7", lambda p: p.state.name == "symptomatic" and p.age != 7),
        ("fear", "afraid", lambda p: p.afraid),
        ("fear", "not afraid", lambda p: not p.afraid),
        ("fear", "afraid = yes", lambda p: p.afraid),
        ("variants", "variant = B", lambda p: hasattr(p, "variant") and p.variant.name == "B"),
        ("variants", "variant == Variant.A", lambda p: hasattr(p, "variant") and p.variant.value == 1),
        ("hospital", "place = hospital", lambda p: p.place == "hospital"),
        ("walkers", "steps > 2", lambda p: p.steps > 2),
    ],
)  # fmt: skip
def test_who_is_asked_each_morning(project, who, is_in):
    world = recipe(*with_measure(project, f"Who = {who}", "P_Death = 0.03")).start(1)
    total = 0
    for _ in range(14):
        wanted = {id(p) for p in world.people() if is_in(p) and p.state.name != "dead"}
        world.step()
        assert {id(p) for p in world.people() if p.P_Death == 0.03} == wanted
        assert world.row()["Mine"] == len(wanted)
        total += len(wanted)
    assert total and not world.warnings()


def test_a_test_that_changes_nothing_leaves_the_run_as_it_was():
    plain = finish(recipe(*start_of("fear")), 1)
    asked = finish(recipe(*with_measure("fear", "Who = afraid", "P_Death = x 1")), 1)
    assert asked.picture() == plain.picture() and asked.now == plain.now


def test_those_who_pass_first_get_their_doses_before_anyone_else():
    start = with_measure("school", "Doses = 10", "First = age >= 65")
    world = recipe(*start, *sets("Grid.Initial_Infected=0")).start(1)
    old = sum(person.age >= 65 for person in world.people())
    for day in range(1, 9):
        world.step()
        ages = [person.age for person in world.people() if person.state.name == "vaccinated"]
        assert len(ages) == 10 * day and sum(age >= 65 for age in ages) == min(10 * day, old)
    assert 20 < old < 80


@pytest.mark.parametrize(
    "who, words",
    [
        ("agee > 5", "did you mean age"),
        ("age > old", "or a test of an attribute"),
        ("age < 5 or age > 80", "write two measures"),
        ("Tipical", "one or more of Typical"),
    ],
)
def test_a_mistake_in_a_test_is_refused(refused, who, words):
    assert words in refused(*with_measure("school", f"Who = {who}", "P_Visit = 0"))


@pytest.mark.parametrize("wanted, is_warned", [("C", True), ("B", False)])
def test_a_test_that_nobody_ever_passes_gets_a_warning_with_the_values(cli, wanted, is_warned):
    said = cli(*with_measure("variants", "Doses = 1", f"First = variant = {wanted}")).err
    assert ("never true of anyone. Its values were: A, B, None" in said) == is_warned


def test_our_own_model_and_arrays_have_no_attributes(refused, write):
    file = write("a.ini", Path(STANDARD).read_text() + "[Mine]\nWho = age > 5\nP_Visit = 0\n")
    for engine in ("objects", "arrays"):
        assert "must be one or more of" in refused(file, *USE, "--engine", engine)


@given(st.text("age <>=!,.05% notr", max_size=20))
def test_any_text_is_read_as_names_and_tests_or_is_refused(text):
    try:
        names, tests = parsers.names_and_tests(["Typical"], ["age"]).read(text, "Who")
    except InputError:
        return
    assert names or tests
    assert all(
        test.is_true_of(value) in (True, False) for test in tests for value in [1, "a", None]
    )


# A key that is named by its section.


def rows_of(cli, *arguments):
    said = cli(*arguments, "--days", 12, "--csv", "a.csv").err
    return [row["ever_infected"] for row in read_csv("a.csv")], said


@pytest.mark.parametrize(
    "line, same_as",
    [
        ("School.Contacts = 0", "School.Contacts=0"),
        ("school.contacts = x 0.5", "School.Contacts=1"),
        ("School.Contacts = +2", "School.Contacts=4"),
        ("School.Open = no", "School.Open=no"),
    ],
)
def test_a_measure_on_a_key_gives_the_run_of_that_value(cli, line, same_as):
    measured, said = rows_of(cli, *with_measure("school", line))
    assert "changed nothing" not in said
    assert measured == rows_of(cli, *start_of("school"), *sets(same_as))[0]
    assert measured != rows_of(cli, *start_of("school"))[0]


def test_the_key_changes_only_while_the_measure_is_in_force_and_only_in_its_own_run():
    seen = ("        super().step()", '        self.seen = config.get_int("School", "Contacts")\n        super().step()')  # fmt: skip
    lines = "Starts = day 2", "Stops = day 4", "School.Contacts = 0"
    plan = recipe(*with_measure("school", *lines, edits=[seen]))
    ahead, behind, values = plan.start(1), plan.start(1), []
    ahead.step()
    for _ in range(5):
        ahead.step()
        behind.step()
        values.append((ahead.population.seen, behind.population.seen))
    assert values == [(2, 2), (0, 2), (0, 0), (2, 0), (2, 2)]


def test_set_reaches_a_key_of_a_measure_that_has_a_section_in_it(cli):
    start = with_measure("school", "School.Contacts = 0")
    changed, _ = rows_of(cli, *start, *sets("Mine.School.Contacts=2"))
    assert changed == rows_of(cli, *start_of("school"))[0]


def test_a_model_that_reads_a_copy_is_told_what_to_write(cli):
    _, said = rows_of(cli, *with_measure("school", "School.Contacts = 0", edits=READS_A_COPY))
    assert "[Mine] School.Contacts changed nothing" in said
    assert 'config.get_int("School", "Contacts")' in said


@pytest.mark.parametrize("reader, is_warned", [("self", True), ("pupil", False)])
def test_an_own_setting_of_people_is_watched_for_a_read(cli, reader, is_warned):
    edits = [
        ('config.get_int("School", "Contacts")):', f"{reader}.Contacts):"),
        ("        self.age =", "        self.Contacts = 2\n        self.age ="),
        ("    def step(self):", "    Contacts = 2\n\n    def step(self):"),
    ]
    _, said = rows_of(cli, *with_measure("school", "Contacts = 0", edits=edits))
    assert ("no code read a person's Contacts" in said) == is_warned
    assert ("write School.Contacts in [Mine]" in said) == is_warned


@pytest.mark.parametrize(
    "lines, words",
    [
        (["School.Contcts = 0"], "did you mean School.Contacts"),
        (["Typical.P_Visit = 0"], "Write only P_Visit, with Who = Typical"),
        (["Grid.Rows = 5"], "only a key of your own"),
        (["School.Contacts = 0", "Share = 50%"], "one value for everyone"),
        (["School.Contacts = 0.5"], "must be a whole number"),
        (["School.Open = x 2"], "must be yes or no"),
        (["Contacts = 0"], "write School.Contacts in [Mine]"),
    ],
)
def test_a_mistake_with_a_key_is_refused(refused, lines, words):
    assert words in refused(*with_measure("school", *lines))


def test_a_starts_that_was_never_true_gives_both_numbers(cli):
    said = cli(*with_measure("hospital", "Starts = share > 10%", "P_Visit = 0")).err
    assert "share > 19.6, which is 10% of 196 people, and the highest value was 0.02551" in said
    assert "If share is a share, write 0.1" in said


def test_a_run_of_no_days_does_not_say_that_a_count_had_no_value(cli):
    said = cli(*with_measure("hospital", "Starts = in_beds > 3", "P_Visit = 0"), "--days", 0).err
    assert "The run ended before its first day" in said and "no value" not in said


@pytest.mark.parametrize(
    "starts, stops, is_said",
    [("recovered > 0", "after 3 days", True), ("day 2", "after 3 days", False), ("day 2", "day 99", False)],
)  # fmt: skip
def test_a_measure_that_always_begins_again_is_said_never_to_have_stopped(
    cli, starts, stops, is_said
):
    lines = f"Starts = {starts}", f"Stops = {stops}", "P_Visit = x 0.9"
    assert (
        "Mine never stopped" in cli(*with_measure("hospital", *lines), "--days", 30).err
    ) == is_said


def test_a_section_and_key_in_the_wrong_order_are_named(refused):
    edit = ('"Hospital", "Beds"', '"Beds", "Hospital"')
    assert 'must come first: ("Hospital", "Beds")' in refused(*start_of("hospital", edits=[edit]))


def test_a_draw_that_we_cannot_follow_is_not_said_to_be_missing(cli):
    old = "        if not self.afraid:\n            super().social_behavior()"
    new = "        goes_out = random.random() < self.P_Visit\n        if goes_out:\n"
    new += "            self.call_on(random.choice(self.neighbors))"
    edits = [(old, new), ("import config", "import random\nimport config")]
    said = cli(*with_measure("fear", "P_Visit = x 0.5", edits=edits), "--days", 2).err
    assert "we cannot tell whether all visits" in said and "not all visits" not in said
