"""Tables of real outbreaks, as people download them."""

import datetime
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st

from support.configuration.settings import Override, Settings
from support.errors import InputError
from support.files import decoding
from support.observations import dates, reading, where

SAMPLES = Path(__file__).parent.parent / "data" / "observations"
NEW = "New_Infections = n"
ROWS = "New_Infections = rows"


def settings_for(table, lines):
    """Settings with a table in memory. A | in either text ends a line."""
    text = "[Data]\nFile = a.csv\n" + lines.replace("|", "\n")
    settings = Settings.from_text(text, "a.ini")
    data = (SAMPLES / table).read_bytes() if table.endswith(".csv") else table.encode()
    settings.files[Path("a.csv")] = data.replace(b"|", b"\n")
    return settings


def read(table, lines=NEW):
    return reading.read(settings_for(table, lines))


def figures(table, lines=NEW):
    return {point.time: point.value for point in read(table, lines).series[0].points}


def with_times(times):
    return "day,n|" + "".join(f"{time},1|" for time in times)


def with_figures(cells):
    return "day;n|" + "".join(f"{day};{cell}|" for day, cell in enumerate(cells))


@pytest.mark.parametrize(
    ("table", "lines", "first_date"),
    [
        ("places.csv", "New_X = New Cases|Where = location is aruba", "2020-03-11"),
        ("newest_first.csv", "New_X = Fälle", "2020-06-21"),
        ("across.csv", "New_X = cells|Where = Country/Region is Aruba", "2020-01-22"),
        ("across.csv", "New_X = cells|Where = Province/State is empty", "2020-01-22"),
        ("across.csv", "New_X = Aruba", "2020-01-22"),
        ("across_steps.csv", "New_X = in bed", "None"),
        ("steps.csv", "New_X = cases", "None"),
        ("new_year.csv", "New_X = in_bed", "None"),
    ],
)
def test_each_layout_gives_the_same_points(table, lines, first_date):
    found = read(table, lines)
    assert found.series[0].points == ((0, 3, -1), (1, 1336, 0), (2, 26, 1), (4, 7, 3))
    assert str(found.first_date) == first_date


@pytest.mark.parametrize(
    ("table", "lines", "expected"),
    [
        ("cases.csv", ROWS, {0: 1, 1: 0, 2: 2, 3: 1}),
        ("cases.csv", "Total_X = rows", {0: 1, 1: 1, 2: 3, 3: 4}),
        ("cases.csv", "Total_X = rows|From = 12 Mar", {0: 1, 1: 3, 2: 4}),
        ("A list|onset|2020-03-01|NA|2020-03-03|", ROWS, {0: 1, 1: 0, 2: 1}),
        ("onset|2020-03-01|2020-03-08|2020-03-15|2020-03-29|", ROWS, {0: 1, 7: 1, 14: 1, 21: 0, 28: 1}),
        ("day,0-64,65+,a+b|1,1,2,4|2,,2,4|3,2,2,4|", "x = 65+ + 0-64+a+b", {0: 7, 2: 8}),
        ("across.csv", "x = Ontario + Quebec", {0: 0, 1: 1, 2: 2, 4: 3}),
        ("day,c,s,n|1,A and B,f,5|1,A and B,m,6|1,A,f,7|", NEW + "|Where = c is A and B and s is m", {0: 6}),
        ("steps.csv", "x = cases|From = 1|To = 3", {0: 1336, 1: 26}),
        ("new_year.csv", "x = in bed|From = 31 Dec|To = 2 Jan", {0: 1336, 1: 26}),
        ("newest_first.csv", "x = Mittel|To = 22.06.2020", {0: 1, 1: 1.25}),
        ("d,c,n|1/3/2020,A,1|2/3/2020,A,2|13/3/2020,B,3|", NEW + "|Where = c is A", {0: 1, 1: 2}),
        ("d,n|1/3/2020,1|2/3/2020,2|", NEW + "|Date_Order = month first", {0: 1, 31: 2}),
        ("week,n|3,1|4,2|", NEW, {0: 1, 7: 2}),
        ("2020-03-02,2020-03-01,what|2,1,n|", NEW, {0: 1, 1: 2}),
        ("place,week,3,4|A,n,1,2|", NEW, {0: 1, 7: 2}),
        ("day,2019,n|0E+00,9,1|1.5E+01,9,2|", NEW, {0: 1, 15: 2}),
        ("week,n|3,1|4,2|", NEW + "|Time_Unit = step", {0: 1, 1: 2}),
        ("d,n|2020-W53,1|2021-W01,2|", NEW, {0: 1, 7: 2}),
        ("d,n|20-Feb,1|27-Feb,2|5-Mar,3|", NEW, {0: 1, 7: 2, 14: 3}),
        ("d,n|28-Feb,1|1-Mar,2|", NEW, {0: 1, 1: 2}),
        ("n|made on,2024-01-01|x,day,n|,days,people|a,1,5|b,2,6|Total,3,11|", NEW, {0: 5, 1: 6}),
        (with_figures(["0", "", "NA", ".", "-4", "2"]), NEW, {0: 0, 5: 2}),
        (with_figures(["1\u00a0336", "1,336,000", "2,500"]), NEW, {0: 1336, 1: 1336000, 2: 2500}),
        (with_figures(["0.143", "1.336", "200"]), NEW, {0: 0.143, 1: 1.336, 2: 200}),
        (with_figures(["900", "1.336"]), NEW + "|Decimal_Mark = comma", {0: 900, 1: 1336}),
    ],
)  # fmt: skip
def test_figures(table, lines, expected):
    assert figures(table, lines) == expected


@pytest.mark.parametrize(
    ("times", "lines", "since", "words"),
    [
        ([0, 7, 14, 28], "", [-7, 0, 7, 21], "no row for step 21"),
        ([0, 7, 14, 28], "Gaps = summed", [-7, 0, 7, 14], "since the row before"),
        ([0, 15, 30, 46], "", [-15, 0, 15, 30], "since the row before"),
        ([0, 15, 30, 46], "Gaps = missing", [-15, 0, 15, 31], "covers 15 steps"),
        ([0, 2, 7, 10], "From = 2", [-2, 0, 5], "3 to 5 steps apart"),
    ],
)
def test_the_time_that_each_figure_covers(times, lines, since, words):
    found = read(with_times(times), f"{NEW}|{lines}")
    assert [point.since for point in found.series[0].points] == since
    assert words in found.description


@pytest.mark.parametrize(
    ("table", "lines", "message"),
    [
        (with_figures(["900", "1.336"]), NEW, "line 3: n is '1.336', which could mean two numbers"),
        (with_figures(["900", "1,336"]), NEW, "Decimal_Mark = point to [Data] if it is 1336"),
        (with_figures(["900.0", "1.3", "1.336"]), NEW, "could mean two numbers"),
        (with_figures(["5", "five"]), NEW, "line 3: n is 'five', but must be a number"),
        (with_figures(["", "NA"]), NEW, "no row that is used"),
        ("day,n|1,900|2,1,336|", NEW, "line 3: there are 3 values for 2 columns"),
        ("day,n,x|1,900,|2,1,336,|", NEW, "line 3: there are 4 values for 3 columns"),
        ("day,n,x|1,900,a|2,13", NEW, "cut off"),
        (with_times(["1/3/2020", "2/3/2020"]), NEW, "1 Mar 2020 or 3 Jan 2020; add Date_Order = day first or"),
        (with_times(["13/3/2020", "3/14/2020"]), NEW, "line 3: day is '3/14/2020', but must have the day first"),
        (with_times(["20-03-01", "20-03-02"]), NEW, "Date_Order = year first"),
        (with_times(["2020-02-28", "2020-02-30"]), NEW, "line 3: day is '2020-02-30', but must be a real date"),
        (with_times([51, 52, 1, 2]), NEW, "line 4: day is '1', which is out of order"),
        (with_times([1, "x", 3]), NEW, "line 3: day is 'x', but must be a date"),
        (with_times([1, 99999]), NEW, "at most 40,000"),
        ("places.csv", "x = new_cases", "lines 2 and 6: two rows are for 11 Mar 2020; the column location tells"),
        ("places.csv", "x = new_cases|Where = location is Arube", "did you mean Aruba?"),
        ("places.csv", "x = new_cases|Where = locaton is Aruba", "did you mean location?"),
        ("places.csv", "x = new_cases|Where = Aruba", "as in location is Aruba"),
        ("places.csv", "x = new_case", "a.ini, line 3: [Data] x is 'new_case', but a.csv, line 1 has no column"),
        ("across.csv", "x = cells|Where = Country/Region is Canada", "Canada and Province/State is Ontario"),
        ("across.csv", "x = Arube", "did you mean Aruba?"),
        ("what,day,n|ill,1,3|dead,1,5|", "x = dead", "has no column 'dead'"),
        ("a,b,n|2020-03-01,2020-03-02,1|", NEW, "could be in a or b"),
        ("id,age|1,30|2,41|3,9|", ROWS, "name their column"),
        ("total,n|3,3|8,5|20,12|", NEW, "name their column"),
        ("2020-03-01|2020-03-02|", ROWS, "no table was found"),
        ("cases.csv", "symptomatic = rows", "starts with New_ or Total_"),
        ("cases.csv", ROWS + "|x = age", "in a list of cases it must be a date"),
        ("steps.csv", "x = cases|From = 9", "leaves no rows"),
        ("steps.csv", "x = cases + cases", "only once"),
        ("steps.csv", "Ever_Infected = 1.336", "could mean 1.336 or 1336"),
        ("steps.csv", "", "must say what was counted"),
        ("day,n|", NEW, "no rows below"),
        ("", NEW, "is empty"),
    ],
)  # fmt: skip
def test_a_mistake_gets_one_line(table, lines, message):
    with pytest.raises(InputError) as caught:
        read(table, lines)
    assert message in str(caught.value) and "\n" not in str(caught.value)


@pytest.mark.parametrize(
    ("cells", "key", "start"),
    [
        ([5, -2, 3], "New_X", "note: a.csv, line 3: n is -2 for step 1"),
        ([1, 2, 2, 5], "New_X", "warning: a.ini, line 3: [Data] New_X is for new cases"),
        ([5, "", 2, "", 3, "", 1], "New_X", "warning: a.ini, line 3: [Data] New_X has empty"),
        ([1, 5, 2], "Ever_Infected", "warning: a.csv, line 4: n falls from 5 to 2"),
    ],
)
def test_doubtful_figures_get_a_note(cells, key, start):
    (note,) = read(with_figures(cells), f"{key} = n").notes
    assert note.startswith(start)


def test_a_column_of_figures_beside_the_times_gets_a_note():
    notes = read("day,first,1,2,Total|n,5,3,1,9|").notes
    assert [note.split("'")[1] for note in notes] == ["first", "Total"]
    assert not read("across.csv", "x = Aruba").notes


def test_the_description_and_labels():
    found = read("newest_first.csv", "symptomatic = Fälle|Ever_Infected = 512")
    assert found.description == (
        "Read 4 rows of a.csv, from 21 Jun 2020 to 25 Jun 2020. The dates have the day first. "
        "The rows are 1 to 2 days apart. There is no row for 24 Jun 2020. "
        "The peak of symptomatic (Fälle) is 1336, on 22 Jun 2020. Ever_Infected is 512 at the end."
    )
    assert found.time_labels == {0: "21 Jun", 1: "22 Jun", 2: "23 Jun", 4: "25 Jun"}


def test_only_numbers_need_no_file_and_default_is_never_read():
    start = "[DEFAULT]\nFile = b.csv\nGaps = 3\n[Data]\n"
    found = reading.read(Settings.from_text(start + "Ever_Infected = 512"))
    assert found.finals == (("Ever_Infected", "settings, line 5", 512),) and not found.series
    with pytest.raises(InputError, match="has no File"):
        reading.read(Settings.from_text(start + NEW))


def test_a_changed_copy_shares_the_result_until_the_table_or_its_keys_change(monkeypatch):
    settings = settings_for(with_times([1, 2, 3]), NEW)
    first = reading.read(settings)
    copy = settings.changed([Override("Data", "Reported", "50%")])
    with monkeypatch.context() as patch:
        patch.delattr(decoding, "decode")
        assert reading.read(copy) is first
    assert (copy.used, copy.file_entries) == (settings.used, settings.file_entries)
    assert len(reading.read(settings.changed([Override("Data", "To", "2")])).time_labels) == 2
    assert figures(with_times([1, 5])) == {0: 1, 4: 1}


@pytest.mark.parametrize("limit", ["MOST_ROWS", "MOST_CHOSEN_ROWS"])
def test_too_many_rows_are_refused(monkeypatch, limit):
    monkeypatch.setattr(where, limit, 5)
    assert len(figures(with_times(range(5)))) == 5
    with pytest.raises(InputError, match=" 5 rows"):
        read(with_times(range(6)))


DATES = st.dates(datetime.date(1970, 1, 1), datetime.date(2060, 1, 1))
DATE_FORMS = {
    "{0:%Y-%m-%d}": "day first",
    "{0:%Y%m%d}": "day first",
    "{0:%Y-%m-%d}T23:30:00.000+02:00": "day first",
    "{0:%Y/%m/%d} 00:00:00+00": "day first",
    "{0.day}/{0:%m/%Y}": "day first",
    "{0:%d.%m.%Y}": "day first",
    "{0:%d.%m.%y}": "day first",
    "{0.month}/{0.day}/{0:%y}": "month first",
    "{0:%m/%d/%Y} 5:00 PM": "month first",
    "{0:%d-%b-%y}": "day first",
    "{0:%A, %B %d, %Y}": "day first",
}


@given(DATES, st.sampled_from(list(DATE_FORMS)))
def test_a_date_is_read_back(date, form):
    found = dates.readings(form.format(date))
    assert found[DATE_FORMS[form]] == (date.year, date.month, date.day)


@given(
    first=DATES,
    gaps=st.lists(st.integers(1, 20), min_size=2, max_size=8),
    form=st.sampled_from(list(DATE_FORMS)),
    separator=st.sampled_from([",", ", ", ";", "\t"]),
    changes=st.sets(st.sampled_from(["newest first", "across", "title", "footer"])),
)
def test_any_layout_is_read_rightly_or_asks_for_the_date_order(
    first, gaps, form, separator, changes
):
    expected = {sum(gaps[:count]): 7 * count % 5 for count in range(len(gaps) + 1)}
    rows = [
        [f'"{form.format(first + datetime.timedelta(t))}"', str(n)] for t, n in expected.items()
    ]
    rows = [["date", "n"], *(rows[::-1] if "newest first" in changes else rows)]
    lines = [separator.join(row) for row in (zip(*rows) if "across" in changes else rows)]
    if "title" in changes:
        lines.insert(0, "Cases, by day")
    if "footer" in changes:
        lines.append("Source: made up")
    try:
        found = figures("|".join(lines))
    except InputError as error:
        assert "add Date_Order" in str(error)
        found = figures("|".join(lines), f"{NEW}|Date_Order = {DATE_FORMS[form]}")
    assert found == expected


@hypothesis_settings(max_examples=200)
@given(
    st.lists(
        st.sampled_from([*'||,,,;"n12 ', "-3", "1/2/20", "29-Feb", "0001-01-01"]), max_size=20
    ),
    st.sampled_from(["", "day,n|", "day,n|1,2|", "x,1,2|n,"]),
    st.sampled_from([NEW, ROWS, "x = cells", NEW + "|From = 1 Jan", NEW + "|Where = day is 1"]),
)
def test_any_text_gives_sound_points_or_one_line(scraps, header, lines):
    try:
        points = read(header + "".join(scraps), lines).series[0].points
    except InputError as error:
        assert "\n" not in str(error)
    else:
        assert points and all(point.since < point.time and point.value >= 0 for point in points)
