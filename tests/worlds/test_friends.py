"""Friends: its rules on cases that can be worked out on paper, its questions, its messages."""

import math
import random
import statistics
from pathlib import Path

import pytest
from helpers import FRIENDS, assert_share, finish, read_csv, recipe, sets
from hypothesis import given
from hypothesis import strategies as st

import lab
from support.configuration.settings import Override, Settings
from support.errors import InputError
from worlds.friends import Diary, reading
from worlds.friends.rules import Friend, Profile
from worlds.recipe import Recipe

# Onset on the 10th day after infection, and contagious for the four days from the 8th.
CLOCKWORK = {"P_Symptoms": 1, "Onset_Mu": math.log(10), "Onset_Sigma": 0, "Contagious_Days": 4}
CLOCKWORK |= {"Earliest_Start": -2, "Latest_Start": -2}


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
    people = finish(Recipe(book.settings()), seed).circle.people
    return {p.name: getattr(p, fact) for p in people if getattr(p, fact) < math.inf}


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
    report = Path("out/report.html").read_text(encoding="utf-8")
    assert "Who was infected by when" in report and "<td>flat</td><td>25</td>" in report


def test_a_question_with_no_answer_says_what_to_try(cli):
    capped = [FRIENDS, "--jobs", 1, *sets("Question.Max_Trials=60")]
    assert (
        "no hits in 60 trials, so the chance is below 6.0%; try"
        in cli(*capped, *sets("Meeting flat.P_Infect=0")).out
    )
    never = sets("Disease.P_Symptoms=1", "Question.No_Symptoms_Before=49")
    assert "none of 60 trials was kept" in cli(*capped, *never, "--out", "out").out
    assert "stopped at the cap of 60 trials" in cli(*capped).out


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
        (["Person first.P_Starts_Infected=0"], "flat.P_Infect has no effect"),
    ],
)
def test_idle_keys_get_a_note(cli, changes, note):
    assert note in cli(FRIENDS, "--trials", 1, *sets(*changes)).err
