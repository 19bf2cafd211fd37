"""Friends: its rules on cases that can be worked out on paper, its questions, its messages."""

import math
import random
import statistics
from pathlib import Path

import pytest
from helpers import FRIENDS, ROOT, assert_share, finish, read_csv, recipe, sets, slow
from hypothesis import given
from hypothesis import strategies as st

import lab
from support.configuration.settings import Override, Settings
from support.errors import InputError
from views.drawing import palette
from views.drawing.dashboard import Dashboard
from worlds import colors
from worlds.friends import Diary, reading
from worlds.friends.rules import Friend, FriendGroup, Profile
from worlds.friends.world import Friends
from worlds.recipe import Recipe
from worlds.study import Trial

# Onset on the 10th day after infection, and contagious for the four days from the 8th.
CLOCKWORK = {"P_Symptoms": 1, "Onset_Mu": math.log(10), "Onset_Sigma": 0, "Contagious_Days": 4}
CLOCKWORK |= {"Earliest_Start": -2, "Latest_Start": -2}


EXAMPLE = str(ROOT / "examples" / "friends.ini")
ROUTE = "nurse (background) > Sam (flat) > me (dinner) > Gran (visit)"


def diary(meetings, p_infect=0, untrustworthy="", **disease):
    """A starts infected. Each meeting is its people's letters and its day."""
    book = Diary(days=30)
    book.disease(**CLOCKWORK | disease)
    for name in sorted({"A", *"".join(who for who, _ in meetings)}):
        book.person(name, P_Starts_Infected=int(name == "A"), Trustworthy=name not in untrustworthy)
    for number, (who, day) in enumerate(meetings):
        book.meeting(f"m{number}", Who=list(who), Day=day, P_Infect=p_infect)
    return book


def days_of(fact, book, seed=0):
    people = finish(Recipe(book.settings()), seed).group.people
    return {p.name: getattr(p, fact) for p in people if getattr(p, fact) < math.inf}


@slow
@pytest.mark.parametrize("trustworthy, known", [("yes", 0.249), ("no", 0.646)])
def test_known_answers(trustworthy, known):
    settings = recipe(FRIENDS, *sets(f"Person first.Trustworthy={trustworthy}")).settings
    assert_share(lab.ask(settings, trials=10_000, seed=1).hits, 10_000, known, known_from=400_000)


def test_a_chain_of_warnings_worked_out_on_paper():
    # A has symptoms on day 10, and so warns those met on days 4 to 9.
    meetings = [
        ("AB", 4),  # B is warned
        ("AC", 3),  # too long ago
        ("BD", 3),  # before B met A
        ("EF", 4), ("BE", 4),  # on the same day, in either order: E and F are warned
        ("FG", 9),  # G is warned
        ("GH", 8),  # before G met F
        ("BU", 5), ("UI", 6),  # U is warned, but is not trustworthy
        ("GJ", 10),  # the warning comes that morning, so this never happens
    ]  # fmt: skip
    book = diary(meetings, untrustworthy="U", Warn_Days=6)
    assert days_of("warned_on", book) == dict.fromkeys("BEFGU", 10)
    assert days_of("away_from", book) == dict.fromkeys("ABEFG", 10)


def test_a_warning_never_acts_before_it_is_sent():
    meetings = [("AB", 7), ("AC", 8), ("AD", 9), ("AE", 10), ("CF", 16), ("AG", 11), ("AH", 12)]
    assert days_of("infected_on", diary(meetings, 1)) == {"A": 0, "C": 8, "D": 9}
    careless = diary(meetings, 1, untrustworthy="A")
    assert days_of("infected_on", careless) == {"A": 0, "C": 8, "D": 9, "E": 10, "G": 11, "F": 16}


@given(
    st.lists(st.tuples(st.sampled_from(["AB", "BC", "CD", "ABD"]), st.integers(0, 29))),
    st.integers(0, 99),
)
def test_until_the_first_symptoms_warnings_change_nothing(meetings, seed):
    def early(warn_days):
        book = diary(meetings, 0.7, Earliest_Start=-9, Warn_Days=warn_days)
        assert all(day >= 10 for day in days_of("warned_on", book, seed).values())
        return {name: day for name, day in days_of("infected_on", book, seed).items() if day < 10}

    assert early(15) == early(0)


def test_the_warned_skip_events_but_keep_their_background_risk():
    book = diary([("AB", 1)])
    book.person("C")
    book.event("party", Who="B, C", Day=10, P_Infect=1)
    assert days_of("infected_on", book) == {"A": 0, "C": 10}
    book.question(Infected="B")
    settings = book.settings().changed([Override.parse("Person B.P_Background=0.02")])
    assert_share(lab.ask(settings, 2000, 1).hits, 2000, 1 - 0.98**30)


def test_an_uncertain_occasion_is_drawn_once_for_everyone():
    book = Diary(days=9)
    book.person("A")
    book.person("B")
    book.event("party", Who="A, B", Day="3 or 7", P_Happens=0.6, P_Infect=1)
    ends = [days_of("infected_on", book, seed) for seed in range(2000)]
    for end, chance in [({}, 0.4), ({"A": 3, "B": 3}, 0.3), ({"A": 7, "B": 7}, 0.3)]:
        assert_share(ends.count(end), 2000, chance)


def parties(trials=2000, **keys):
    """The calendar of each trial, for an event on days 0 to 3."""
    book = Diary(days=4)
    book.person("A")
    book.event("party", Who="A", Day="0-3", **{"P_Infect": 0} | keys)
    story = reading.read(book.settings())
    return [
        FriendGroup(story.people, story.occasions, story.disease, s).calendar for s in range(trials)
    ]


def test_each_day_can_have_a_draw_of_its_own():
    counts = [len(days) for days in parties(P_Happens=0.8, P_Each_Day=0.5)]
    for count, chance in [(0, 0.2 + 0.8 / 16), (2, 0.8 * 6 / 16), (4, 0.8 / 16)]:
        assert_share(counts.count(count), 2000, chance)


def test_a_range_is_drawn_once_a_trial():
    # Any number of days is then as likely as any other. A draw each day would favor two.
    counts = [len(days) for days in parties(P_Each_Day="0 to 1")]
    for count in range(5):
        assert_share(counts.count(count), 2000, 0.2)
    drawn = [days[0][0][0].p_infect for days in parties(P_Infect="20%-60%")]
    assert 0.2 <= min(drawn) < 0.21 and 0.59 < max(drawn) <= 0.6


def test_people_and_the_disease_take_ranges_too():
    book = Diary(days=9)
    book.disease(P_Symptoms="0.1 to 0.2", Asymptomatic_Factor="0.3 to 0.4")
    book.person("A", P_Background="0 to 1", P_Starts_Infected="0 to 0.4", Trustworthy="0.5-1")
    circles = [Friends(book.settings(), seed).group for seed in range(1000)]
    assert len({c.disease.p_symptoms for c in circles}) == 1000
    assert_share(sum(c.people[0].p_background < 0.1 for c in circles), 1000, 0.1)
    assert_share(sum(len(c.cases) for c in circles), 1000, 0.2)


@pytest.mark.parametrize(
    "text, ends",
    [("0,1 TO 0,3", (0.1, 0.3)), ("1e-3-2e-3", (0.001, 0.002)), ("0 \u2013 5 %", (0, 0.05)),
     ("1e-3", 0.001), ("0.2 to 0.2", 0.2)],
)  # fmt: skip
def test_ways_to_write_a_range(text, ends):
    chance = reading.P_INFECT.form.read(text, "P_Infect")
    assert getattr(chance, "ends", chance) == ends


def trials_of(settings, seeds):
    worlds = [finish(Recipe(settings), seed) for seed in seeds]
    return [Trial(1, w.random_seed, w.outcome(), w.details()) for w in worlds]


def test_routes_are_counted_even_for_stored_trials_that_have_none():
    settings = Settings.read(EXAMPLE)
    trials = trials_of(settings, [1, 1069, 3684])
    (table,) = Friends.explain(settings, trials)
    assert table.rows == [[ROUTE, "2", "100.0%"]]
    for trial in trials:
        trial.details.pop("route", None)
    assert Friends.explain(settings, trials) == [table]
    assert not Friends.explain(settings, trials[:1])


def test_rare_routes_share_a_row():
    book = diary([])
    for number in range(12):
        book.event(f"e{number}", Who="B", Day=number, P_Infect=0.1)
    book.person("B")
    book.question(Infected="B")
    trials = trials_of(book.settings(), range(200))
    (table,) = Friends.explain(book.settings(), trials)
    assert len(table.rows) == 8 and table.rows[-1][0] == "5 other routes"
    assert sum(int(row[1]) for row in table.rows) == sum(trial.hit for trial in trials)


def test_the_example_is_about_the_dinner():
    story = reading.read(Settings.read(EXAMPLE))
    me = story.people[2]
    assert (me.name, me.p_background, me.p_starts_infected) == ("me", 0, 0)
    assert [each.name for each in story.occasions if 2 in each.who] == ["dinner", "visit"]


def test_the_person_asked_about_has_a_chart_of_their_own():
    settings = Settings.read(EXAMPLE)
    own, everyone, _ = Friends.report(settings, trials_of(settings, [1, 3684]))
    assert own.lines == {"Gran": [0] * 34 + [50] * 12} and len(everyone.lines) == 4


def test_a_sweep_is_not_explained_with_one_of_its_own_days():
    told = Friends.study(
        recipe(EXAMPLE, *sets("Meeting visit.Day=40")).settings
    ).wording.explanation
    assert told.endswith("symptoms before visit.\nIn friends.ini, dinner is on day 30.")


def test_the_marks_tell_the_story_so_far():
    book = diary([("AB", 8), ("AC", 10), ("BC", 3)], 1)
    world = finish(Recipe(book.settings()), 0)

    def marked(name, day):
        like = world.mark_names()[name]
        found = (m for m in world.marks(day) if (m.sort, m.color) == (like.sort, like.color))
        return [(round(row), x) for mark in found for row, x in mark.points]

    assert marked("at a meeting or event", 29) == [(1, 3), (2, 3), (0, 8), (1, 8)]
    assert marked("caught from outside", 29) == [(0, 0)]
    assert marked("who infected whom", 8) == [(0, 8), (1, 8)] and not marked("who infected whom", 7)
    assert marked("symptoms, reported", 17) == [(0, 10)]
    assert marked("gets a warning", 10) == [(1, 10)] and not marked("gets a warning", 9)


@pytest.mark.parametrize("seed", [0, 1, 2, 3684])
def test_every_color_has_a_count_that_matches_it(seed):
    world = Friends(Settings.read(EXAMPLE), seed)
    world.seed()
    board = Dashboard.listening_to(world)
    while not world.finished():
        world.step()
    for day, column in enumerate(zip(*world.picture())):
        shown = {name: column.count(code) for code, (name, _) in enumerate(board.legend) if name}
        assert world.legend_counts(board.record.at(day)) == shown
        assert len(board.facts(day)) == len(board.facts(0))
    assert not {colors.GREEN, colors.DEAD} & set(board.palette)


def test_someone_with_symptoms_is_not_called_incubating():
    world = finish(Recipe(Settings.read(EXAMPLE)), 3684)
    gran, legend = world.group.people[3], palette.legend(world)
    assert (gran.onset, gran.contagious_from) == (40, 45)
    assert [legend[code][0] for code in world.picture()[3][40:]] == [
        *["not contagious yet"] * 5,
        "contagious, at home",
    ]
    assert "incubating" not in world.charts()[0].series.values()


def test_someone_whose_symptoms_are_still_to_come_is_not_called_recovered():
    world = finish(Recipe(diary([], Earliest_Start=-6, Latest_Start=-6).settings()), 0)
    assert palette.legend(world)[world.picture()[0][9]][0] == "no longer contagious"
    assert "Day   8  A: no longer contagious\nDay  10  A: symptoms" in world.summary()[0]


def test_without_symptoms_it_passes_less_easily():
    book = diary([("AB", 11)], 0.8, P_Symptoms=0, Asymptomatic_Factor=0.25)
    book.question(Infected="B", At="m0")
    assert_share(lab.ask(book.settings(), 3000, 1).hits, 3000, 0.2)


def test_the_course_of_an_illness():
    disease, luck = reading.read(Settings.read(FRIENDS)).disease, random.Random(1)
    cases = [Friend(Profile("A", 0, 0, 1), True) for _ in range(5000)]
    for case in cases:
        case.catch(0, disease, luck)
    assert_share(sum(case.has_symptoms for case in cases), 5000, 0.575)
    assert_share(
        sum(c.onset <= 4 for c in cases), 5000, statistics.NormalDist(1.63, 0.5).cdf(math.log(4.5))
    )
    assert {case.contagious_from - case.onset for case in cases} == set(range(-6, 6))
    assert min(case.contagious_from for case in cases) == 1
    assert {case.recovered_on - case.contagious_from for case in cases} == {7, 9, 11, 13, 15}


@pytest.mark.parametrize("before, kept", [(10, 1), (11, 0.5), ("m0", 1), ("m1", 0.5)])
def test_the_condition_drops_trials_with_earlier_symptoms(before, kept):
    book = diary([("AB", 9), ("AB", 20)], 1, P_Symptoms=0.5, Asymptomatic_Factor=0)
    book.question(Infected="B", No_Symptoms_Before=before)
    answer = lab.ask(book.settings(), 400, 1)
    assert_share(answer.kept, 400, kept)
    assert_share(answer.hits, answer.kept, kept - 0.5)


def test_a_question_runs_until_enough_events_whatever_the_jobs(cli):
    out = cli(FRIENDS, "--out", "out", "--jobs", 2).out
    rows = read_csv("out/trials.csv")
    assert sum(int(row["hit"]) for row in rows) == 25 and rows[-1]["hit"] == "1"
    assert all((row["hit"] == "1") == (row["second_infected_on"] != "") for row in rows)
    assert f"{25 / len(rows):.1%} (" in out and cli(FRIENDS, "--jobs", 1).out == out
    assert "first (the start) > second (flat)      25  100.0%" in out
    report = Path("out/report.html").read_text(encoding="utf-8")
    assert "Who was infected by when" in report and "<td>flat</td><td>25</td>" in report


def test_a_question_with_no_answer_says_what_to_try(cli):
    capped = [FRIENDS, "--jobs", 1, *sets("Question.Max_Trials=60")]
    assert (
        "it never happened in 60 trials, so the chance is below 6.0%; try"
        in cli(*capped, *sets("Meeting flat.P_Infect=0")).out
    )
    never = sets("Disease.P_Symptoms=1", "Question.No_Symptoms_Before=49")
    assert "none of 60 trials could be counted" in cli(*capped, *never, "--out", "out").out
    assert "stopped at the limit of 60 trials" in cli(*capped).out


def test_one_trial_is_a_timeline(cli):
    assert "Day   0  first: infected from the start" in cli(FRIENDS, "--trials", 1).out
    cli(FRIENDS, "--csv", "a.csv")
    assert [row["day"] for row in read_csv("a.csv")] == list(map(str, range(50)))
    picture = finish(Recipe(diary([("AB", 1)]).settings()), 0).picture()
    assert (
        list(picture[0]) == [1] * 8 + [2, 2, 5, 5] + [3] * 18
        and list(picture[1]) == [0] * 10 + [4] * 20
    )


@pytest.mark.parametrize(
    "old, new, message",
    [
        ("first, second", "first, secnod", "line 11: [Meeting flat] Who is 'first, secnod', but no [Person] is named secnod; did you mean second?"),
        ("first, second", "first; second", "put commas between names"),
        ("first, second", "first, First", "a meeting needs two people"),
        ("0-49", "0-50", "line 12: [Meeting flat] Day is '0-50', but the run has days 0 to 49"),
        ("0-49", "-1", "but must be days"),
        ("0-49", "9-3", "but must be days"),
        ("0-49", "3, 4 or 5", 'mixes "or" with a list'),
        ("[Meeting", "[Meting", "is not a section of a friends file; did you mean Meeting?"),
        ("[Person second]", "[Person]", "needs a name"),
        ("[Question]", "[Event flat]\n[Question]", "has the name of [Meeting flat]"),
        ("0.25", "0.3 to 0.1", "write the smaller number first"),
        ("0.25", "0.1 to 30%", "has % at only one end"),
        ("0.25", "0.1 to 3", 'must be a probability from 0 to 1, or a range such as "0.1 to 0.3"'),
        ("P_Infect = 0.25", "", "[Meeting flat] has no P_Infect"),
        ("Infected = second", "Infected = Gran", "no [Person] is named Gran; there are first, second"),
        ("Infected = second", "Infected = second\nAt = pub", "no [Meeting] or [Event] is named pub"),
        ("Infected = second", "Infected = second\nNo_Symptoms_Before = 51", "the run has days 0 to 49"),
    ],
)  # fmt: skip
def test_mistakes(refused, write, old, new, message):
    assert message in refused(write("a.ini", Path(FRIENDS).read_text().replace(old, new)))


def test_a_misspelt_keyword_is_refused():
    with pytest.raises(InputError, match="did you mean P_Background"):
        Diary(5).person("A", P_Backgrond=0.1)


@given(st.text("0129 ,-or\u2013.", max_size=12))
def test_any_days_are_in_order_or_a_clear_error(text):
    try:
        days, _ = reading.DAY.form.read(text, "Day")
    except InputError as error:
        assert str(error).startswith("Day is")
    else:
        assert list(days) == sorted(set(days)) and days[0] >= 0


@pytest.mark.parametrize(
    "changes, note",
    [
        (["Disease.P_Symptoms=0", "Disease.Warn_Days=3"], "Warn_Days has no effect"),
        (["Disease.P_Symptoms=1", "Disease.Asymptomatic_Factor=1"], "Factor has no effect"),
        (["Person first.P_Background=0.1"], "first.P_Background has no effect"),
        (["Meeting flat.P_Each_Day=0"], "flat.P_Infect has no effect when P_Each_Day is 0"),
        (["Person first.P_Starts_Infected=0"], "flat.P_Infect has no effect"),
    ],
)
def test_idle_keys_get_a_note(cli, changes, note):
    assert note in cli(FRIENDS, "--trials", 1, *sets(*changes)).err
