"""Tables that are easy to misread: lists of cases, numbered weeks, weekends and hidden counts."""

import datetime
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from test_observations import NEW, ROWS, figures, read

from support.errors import InputError

LIST = "id,onset,died|1,2021-03-01,|2,2021-03-03,2021-03-12|3,2021-03-04,NA|4,NA,2021-03-15|"


def spans(table, lines=NEW, place=0):
    """Each figure, by the days that it covers."""
    return {(p.since, p.time): p.value for p in read(table, lines).series[place].points}


def with_cases(series):
    return {point.time: point.value for point in series.points if point.value}


def counts(header, times):
    return f"{header},n|" + "".join(f"{time},{(7 * n) % 5}|" for n, time in enumerate(times))


def refusal(table, lines):
    with pytest.raises(InputError) as caught:
        read(table, lines)
    return str(caught.value)


def test_a_list_has_no_cases_from_from_to_to():
    found = figures(LIST, f"{ROWS}|Time = onset|From = 27 Feb|To = 7 Mar")
    assert list(found.values()) == [0, 0, 1, 0, 1, 1, 0, 0, 0]
    weekly = "day|" + "|".join(f"2021-03-{day:02}" for day in (1, 8, 8, 15, 22))
    assert figures(weekly, f"{ROWS}|To = 2021-04-06") == {0: 1, 7: 2, 14: 1, 21: 1, 28: 0, 35: 0}
    assert "within 40,000 days" in refusal(LIST, f"{ROWS}|Time = onset|To = 2921-01-01")


@pytest.mark.parametrize("onsets", ["rows", "rows|Time = onset", "onset"])
def test_each_line_can_count_the_dates_in_its_own_column(onsets):
    found = read(LIST, f"New_Symptomatic = {onsets}|New_Dead = died")
    assert list(map(with_cases, found.series)) == [{0: 1, 2: 1, 3: 1}, {11: 1, 14: 1}]
    assert found.description.startswith("Read 4 rows")


def test_rows_for_two_things_and_a_column_of_flags_are_questioned():
    lines = "Time = onset|New_Symptomatic = rows|"
    assert "counted for both" in read(LIST, lines + "New_Dead = rows").notes[-1]
    assert "both" not in " ".join(read(LIST, lines + "Total_Symptomatic = rows").notes)
    assert "not 0 or 1" in refusal("onset,died|3,0|4,1|5,0", lines + "New_Dead = died")
    found = read("onset,died|3,|4,9|5,", lines + "New_Dead = died")
    assert with_cases(found.series[1]) == {6: 1}


@pytest.mark.parametrize("lines", [ROWS, NEW])
@pytest.mark.parametrize(
    ("year", "advice"), [(2012, "From = 2021-03-01"), (2022, "To = 2021-03-06")]
)
def test_a_date_far_from_the_others_is_named(lines, year, advice):
    days = ["2021-03-01", "2021-03-03", f"{year}-03-04", "2021-03-04", "2021-03-06"]
    (note,) = [note for note in read(counts("day", days), lines).notes if "most of" in note]
    assert f"line 4: day is '{year}-03-04'" in note and note.endswith(advice)
    assert not [n for n in read(counts("day", days), f"{lines}|{advice}").notes if "most of" in n]


def test_a_first_case_weeks_before_the_rest_and_two_waves_are_not_questioned():
    assert not read(counts("day", [0, 21, 22, 23, 25, 26]), f"{ROWS}|Time = day").notes
    assert not read(counts("day", [*range(10), *range(200, 210)]), f"{ROWS}|Time = day").notes


@pytest.mark.parametrize("code", ["0", "999"])
def test_a_code_for_never_is_questioned_and_the_advice_works(code):
    table = "id,onset|" + f"1,{code}|" * 9 + "2,3|3,5|4,5|5,6"
    (note,) = read(table, f"{ROWS}|Time = onset").notes
    advice = note.partition("write ")[2]
    assert advice == f"Where = onset is not {code}"
    assert figures(table, f"{ROWS}|Time = onset|{advice}") == {0: 1, 1: 0, 2: 2, 3: 1}


def test_is_not_leaves_rows_out_unless_a_cell_says_not():
    table = "day,status,n|1,ill,4|1,not ill,9|2,ill,2|2,not ill,8"
    assert figures(table, f"{NEW}|Where = status is not ill") == {0: 9, 1: 8}
    table = table.replace("not ill", "well")
    assert figures(table, f"{NEW}|Where = status != well") == {0: 4, 1: 2}
    assert "did you mean well" in refusal(table, f"{NEW}|Where = status is not wel")
    assert "leaves no rows" in refusal("day,s,n|1,a,4", f"{NEW}|Where = s is not a")


@pytest.mark.parametrize(
    ("header", "times"),
    [
        ("week", [50, 51, 52, 1, 2]),
        ("week", [51, 52, 53, 1, 2]),
        ("week", ["2014-W51", "2014-W52", "2014-W53", "2015-W01", "2015-W02"]),  # only in the US
        ("week", ["2015-W50", "2015-W51", "2015-W52", "2016-W01", "2016-W02"]),  # ISO has a 53
        ("week", [202051, 202052.0, "2.02053E+05", 202101, 202102]),
        ("year_week", ["2020-51", "2020-52", "2020-53", "2021-01", "2021-02"]),
        ("week", ["2021-01", "2021-02", "2021-03", "2021-04", "2021-05"]),
        ("year,week", ["2019,50", "2019,51", "2019,52", "2020,1", "2020,2"]),
    ],
)
@pytest.mark.parametrize("order", [1, -1])
def test_weeks_follow_one_another(header, times, order):
    rows = [f"{time},{n}" for time, n in zip(times, [1, 5, 9, 4, 2])][::order]
    assert spans(f"{header},n|" + "|".join(rows)) == {
        (-7, 0): 1, (0, 7): 5, (7, 14): 9, (14, 21): 4, (21, 28): 2
    }  # fmt: skip


def test_from_and_to_take_the_tables_own_weeks():
    season = counts("week", [50, 51, 52, 1, 2, 3])
    assert list(read(season, f"{NEW}|From = 52|To = 2").time_labels.values()) == [
        "week 52", "week 1", "week 2"
    ]  # fmt: skip
    with_years = counts("year,week", ["2019,51", "2019,52", "2020,1", "2020,2"])
    assert figures(with_years, f"{NEW}|From = 52|To = 202001") == {0: 2, 7: 4}


def test_two_groups_of_weeks_are_not_two_years():
    table = "week,age,n|" + "".join(f"{week},{age},1|" for age in "ab" for week in range(1, 53))
    assert "the column age tells them apart" in refusal(table, NEW)
    assert set(figures(table, f"{NEW}|Add_Rows = yes").values()) == {2}
    assert "2021 has no week 53" in refusal(counts("week", [202152, 202153]), NEW)


def test_months():
    assert list(spans(counts("month", [11, 12, 1]))) == [(-30, 0), (0, 30), (30, 60)]
    assert list(figures(counts("month", [1, 2]), f"{NEW}|Time_Unit = step")) == [0, 1]
    for times in (["2021-01", "2021-02", "2021-03"], ["Jan 2021", "Feb 2021", "Mar 2021"]):
        assert list(spans(counts("month", times))) == [(-31, 0), (0, 28), (28, 59)]
    assert figures("month|2021-03|2021-01|2021-03", ROWS) == {0: 1, 28: 0, 59: 2}
    assert "a week or a month" in refusal(counts("time", ["2021-01", "2021-02"]), NEW)
    assert "one step of the model" in read(counts("year", [1, 2, 3]), NEW).notes[0]


def test_rows_are_added_up_if_asked():
    table = "day,age,n|1,young,1|1,old,2|2,young,NA|2,old,5|3,young,3|3,old,4|4,old,1"
    assert "write Add_Rows = yes" in refusal(table, NEW)
    found = read(table, f"{NEW}|Add_Rows = yes")
    assert with_cases(found.series[0]) == {0: 3, 2: 7, 3: 1}
    assert "only 1 for step 4" in found.notes[0]
    assert "count cases twice" in read(table + "|4,All,1", f"{NEW}|Add_Rows = yes").notes[0]
    across = "place,part,1/30/20,1/31/20|A,x,1,2|A,y,30,20|B,x,5,5"
    assert figures(across, "New_X = A|Add_Rows = yes") == {0: 31, 1: 22}


@pytest.mark.parametrize("cell", ["<5", "< 10", "\u22644", "1-4", "*"])
def test_a_hidden_count_is_missing_and_is_not_summed_into_the_next(cell):
    table = f"day,n|1,{cell}|2,7|3,{cell}|4,6|5,{cell}"
    assert spans(table, f"{NEW}|Gaps = summed") == {(0, 1): 7, (2, 3): 6}
    assert "hides a small count" in read(table).notes[0]


def with_weekends(cell, is_total=False):
    """Four weeks from a Monday, with 3 cases a day. With no `cell`, weekends have no rows."""
    rows, total = [], 0
    for day in range(29):
        date = datetime.date(2021, 3, 1) + datetime.timedelta(day)
        if date.weekday() < 5:
            cases = 9 if date.weekday() == 0 and day else 3
            total += cases
            rows.append(f"{date},{total if is_total else cases}")
        elif cell:
            rows.append(f"{date},{total if is_total else cell}")
    return "date,n|" + "|".join(rows)


@pytest.mark.parametrize(("cell", "key"), [("NA", "New_X"), ("0", "New_X"), ("0", "Total_X")])
def test_weekends_with_no_reports_get_a_hint_that_works(cell, key):
    table, without_rows = (with_weekends(each, key == "Total_X") for each in (cell, ""))
    (note,) = read(table, f"{key} = n").notes
    assert "any Saturday or Sunday" in note and "Gaps = summed" in note
    lines = f"{key} = n|Gaps = summed"
    assert spans(table, lines) == spans(without_rows, lines) and spans(table, lines)[4, 7] >= 9
    assert not read(table, lines).notes


def test_chance_zeros_are_seldom_taken_for_days_with_no_reports():
    """A weekday with 8 expected cases has none once in 3,000 times, so 300 tables should give 0 or 1."""
    dice, hints = random.Random(1), 0
    for number in range(300):
        rate = 0.2 * (1 + number % 10)
        cases = [sum(dice.random() < rate / 20 for _ in range(20)) for _ in range(60)]
        table = "day,n|" + "|".join(f"{day},{n}" for day, n in enumerate(cases))
        hints += any("Gaps" in note for note in read(table).notes)
    assert hints <= 2


def test_reported_warns_about_deaths_until_they_have_their_own():
    table, lines = "day,a,b|1,1,0|2,3,1", "Total_Symptomatic = a|Total_Dead = b"
    for reported in ("Reported = 30%", "[Fit]|Data.Reported = 0.1 to 1"):
        (note,) = read(table, f"{lines}|{reported}").notes
        assert "add Reported_Total_Dead = 1" in note
        assert not read(table, f"{lines}|Reported_Total_Dead = 1|{reported}").notes
    assert not read(table, lines).notes


@given(
    times=st.sets(st.integers(0, 40), min_size=1, max_size=12),
    later=st.sets(st.integers(41, 90), max_size=12),
    lines=st.sampled_from([NEW, ROWS, "Total_X = n"]),
    every=st.sampled_from([1, 7]),
)
def test_the_fitted_rows_do_not_depend_on_those_that_are_held_back(times, later, lines, every):
    first = datetime.date(2021, 1, 1)
    lines += f"|Fit_Until = {first + datetime.timedelta(40 * every)}"
    days = [
        *(time * every for time in sorted(times)),
        *(40 * every + time for time in sorted(later)),
    ]
    dates = [first + datetime.timedelta(day) for day in days]
    whole, cut = (read(counts("day", each), lines) for each in (dates, dates[: len(times)]))
    assert whole.series[0].points == cut.series[0].points
    assert not later or whole.series[0].held_back


def test_a_dash_must_be_explained_and_us_letters_are_missing():
    table = "week,n|1,-|2,3|3,U|4,11|5,N|6,\u2013"
    assert "add Dash = zero or Dash = missing" in refusal(table, NEW)
    assert figures(table, f"{NEW}|Dash = zero") == {0: 0, 7: 3, 21: 11, 35: 0}
    assert figures(table, f"{NEW}|Dash = missing") == {7: 3, 21: 11}


@pytest.mark.parametrize(
    "form",
    [
        "{} Apr 2024 - {} Apr 2024", "{} Apr \u2013 {} Apr 2024", "{}-{} April 2024", "Apr {}-{} 2024",
        "2024-04-{:02} to 2024-04-{:02}", "2024-04-{:02}/2024-04-{:02}", "{}/4/2024 - {}/4/2024",
    ],
)  # fmt: skip
@pytest.mark.parametrize("is_across", [False, True])
def test_a_range_of_days_is_dated_by_its_last(form, is_across):
    weeks, cases = [form.format(day, day + 6) for day in (1, 8, 15, 22)], ["2", "5", "9", "8"]
    table = "dates,n|" + "|".join(map(",".join, zip(weeks, cases)))
    if is_across:
        table = f"Area,{','.join(weeks)}|North,1,2,4,3|n,{','.join(cases)}"
    assert read(table, NEW).first_date == datetime.date(2024, 4, 7)
    assert spans(table) == {(-7, 0): 2, (0, 7): 5, (7, 14): 9, (14, 21): 8}


@pytest.mark.parametrize(
    "header, cell, line, day, advice",
    [
        ("epiweek", "2026{:02}", "", "2026-01-04", ""),
        ("MMWR", "2026{:02}", "", "2026-01-04", ""),
        ("MMWR Year,week", "2026,{}", "From = 2026-W01", "2026-01-04", ""),
        ("ISO week", "2026{:02}", "", "2025-12-29", ""),
        ("week", "2026{:02}", "", "2025-12-29", "add Weeks = US"),
        ("week", "2026{:02}", "Weeks = US", "2026-01-04", ""),
        ("epiweek", "2026{:02}", "Weeks = iso", "2025-12-29", ""),
    ],
)
def test_weeks_are_numbered_as_the_heading_or_the_key_says(header, cell, line, day, advice):
    found = read(counts(header, map(cell.format, range(1, 6))), f"{NEW}|{line}")
    assert found.first_date.isoformat() == day
    assert advice in found.description and ("add Weeks" in found.description) == bool(advice)


def test_a_column_of_years_counts_even_while_the_weeks_only_rise():
    table = "year,week,n|2024,10,2|2024,11,5|2024,12,9|2025,13,14|2025,14,8"
    assert figures(table, NEW) == {0: 2, 7: 5, 14: 9, 385: 14, 392: 8}
    assert "from the start of the outbreak, delete the column year" in read(table, NEW).notes[0]
    assert not read(counts("year,week", ["2024,51", "2024,52", "2025,1"]), NEW).notes
    assert figures(table, f"{NEW}|From = 2025-W13") == {0: 14, 7: 8}
    assert figures(table, f"{NEW}|Where = year is 2024|From = 2024-W11") == {0: 5, 7: 9}


def test_the_largest_fall_of_a_total_is_named():
    (note,) = read("day,n|1,10|2,9|3,50|4,20|5,60", "Total_Symptomatic = n").notes
    assert "falls from 10 to 9" in note and "2 times, and most from 50 to 20 for step 4, on line 5" in note  # fmt: skip
