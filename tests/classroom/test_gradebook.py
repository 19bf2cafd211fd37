"""--gradebook: the marks go in the right cells, and every other byte stays."""

from dataclasses import replace
from pathlib import Path

import pytest
from downloads import folder_of
from helpers import read_csv

from classroom.harness.verdicts import Part
from classroom.marking import one_student

# A brace pair is where a mark belongs.
CANVAS = """\
Student,ID,SIS User ID,Section,Week 3 (4711),Current Score
,,,,Manual Posting,
    Points Possible,,,,10.00,(read only)
"Doe, Zoë",1001,007,"=1+1",{},88.50
"Roe, Al",1002,008,"Lab ""A""
Monday",{},
"Poe, Ed",1003,009,A,3.00,
"""
MOODLE = """\
Identifier,"Full name","Email address",Status,Group,Grade,"Maximum Grade","Last modified (grade)","Feedback comments"
"Participant 1001","Zoë Doe",z@example.org,Submitted,"Team: A",{},10.00,-,
"Participant 1002","Al Roe",a@example.org,Submitted,"Default group",{},10.00,-,"Good, @Al"
"Participant 1003","Ed Poe",e@example.org,"No submission","Team B",,10.00,-,
"""
GERMAN = """\
ID;Vollständiger Name;Matrikelnummer;Status;Bewertung;Bestwertung;Zuletzt geändert (Bewertung)
Teilnehmer/in1001;Zoë Doe;51;Abgegeben;{};10,00;-
Teilnehmer/in1002;Al Roe;52;Abgegeben;{};10,00;-
"""
ANONYMOUS = "識別子,状態,評点,最大評点\n参加者1001,済,{},10.00\n参加者1002,済,{},10.00"
FROM_CANVAS = ["doezoe_1001_5001_a.pdf", "roeal_LATE_1002_5002_a.pdf", "new_1009_5009_a.pdf"]
FROM_MOODLE = [f"{name}_assignsubmission_file/a.pdf" for name in ("Zoë Doe_1001", "Al Roe_1002")]


@pytest.fixture
def fill(command, monkeypatch):
    """Mark a class in which the first two earn 75% and 100%. No model is run."""
    real = one_student.mark

    def run(sheet, names, *options):
        def mark(submission, *rest):
            result = real(submission, *rest)
            share = 0.75 if submission.uploads[0].path.name in names[0] else 1
            return replace(result, parts=[Part("All", share * result.out_of, result.out_of)])

        monkeypatch.setattr(one_student, "mark", mark)
        folder_of(dict.fromkeys(names, ""))
        Path("sheet.csv").write_bytes(sheet if isinstance(sheet, bytes) else sheet.encode())
        return command("--mark", "class", "--out", "out", "--gradebook", "sheet.csv", *options)

    return run


def copy():
    return Path("out/gradebook.csv").read_bytes()


@pytest.mark.parametrize(
    "sheet, names, mark, encoding, line_end",
    [
        (CANVAS, FROM_CANVAS, "7.5", "utf-8", "\n"),
        (CANVAS, FROM_CANVAS, "7.5", "cp1252", "\r\n"),
        (CANVAS.replace(",", "\t"), FROM_CANVAS, "7.5", "utf-16", "\r\n"),
        ("sep=;\n" + CANVAS.replace(",", ";").replace(".", ","), FROM_CANVAS, "7,5", "utf-8", "\r"),
        (CANVAS.replace("Points Possible", "Puntos posibles"), FROM_CANVAS, "7.5", "utf-8", "\n"),
        (MOODLE, FROM_MOODLE, "7.5", "utf-8-sig", "\n"),
        (MOODLE.replace("{}", '"{}"'), FROM_MOODLE, "7.5", "utf-16-be", "\n"),
        (MOODLE.replace("{}", '"{}"').replace("10.00", '"10,00"'), FROM_MOODLE, "7,5", "utf-8", "\n"),
        (GERMAN, FROM_MOODLE, "7,5", "cp1252", "\r\n"),
        (ANONYMOUS, [f"参加者_{n}_assignsubmission_file/a.pdf" for n in (1001, 1002)], "7.5", "utf-8", "\n"),
        (MOODLE, ["Team A_1003_assignsubmission_file/a.pdf", "Default group_assignsubmission_file/a.pdf"], "7.5", "utf-8", "\n"),
    ],
)  # fmt: skip
def test_only_the_marks_change(fill, sheet, names, mark, encoding, line_end):
    sheet = sheet.replace("\n", line_end)
    result = fill(sheet.format("", "").encode(encoding), names)
    assert result.code == 0, result.err
    assert copy() == sheet.format(mark, "10").encode(encoding)


def test_a_decimal_comma_between_commas_is_quoted(fill):
    fill(MOODLE.format("", "").replace("10.00", '"10,00"'), FROM_MOODLE)
    assert [row["Grade"] for row in read_csv("out/gradebook.csv")] == ["7,5", "10", ""]


def test_who_is_on_one_side_only_and_what_is_replaced_are_listed(fill):
    said = fill(CANVAS.format("EX", "10.00"), FROM_CANVAS).err
    page = Path("out/marks.html").read_text("utf-8")
    for words in ["as they were: Poe, Ed.", "only in marks.csv: new.", "marks: Doe, Zoë had EX."]:
        assert words in said and words in page


def test_an_id_that_two_students_have_gets_no_mark(fill):
    said = fill(CANVAS.format("", ""), [*FROM_CANVAS, "other_1002_5003_a.pdf"]).err
    assert "share an id" in said and copy().decode() == CANVAS.format("7.5", "")


TWO = "Student,ID,Week 3 (4711),Week 4 (4712)\nPoints Possible,,10,20\nDoe,1001,1{}\n"


@pytest.mark.parametrize("column", ["Week 4 (4712)", "week 4", "4712"])
def test_a_column_is_chosen_by_its_header_title_or_number(fill, column):
    fill(TWO.format(""), FROM_CANVAS, "--column", column)
    assert copy().decode() == TWO.format(",15")


def test_points_are_needed_if_the_sheet_has_none(fill):
    sheet = "Student,ID,Week 3 (4711)\nDoe,1001,"
    assert "add --points" in fill(sheet, FROM_CANVAS).err
    assert fill(sheet, FROM_CANVAS, "--points", 4).code == 0 and copy().decode() == sheet + "3"


@pytest.mark.parametrize(
    "sheet, names, options, words",
    [
        (TWO, FROM_CANVAS, [], 'Add --column with one of "Week 3 (4711)", "Week 4 (4712)"'),
        (TWO, FROM_CANVAS, ["--column", "Week 5"], "no such column"),
        (TWO, FROM_CANVAS, ["--column", "ID"], "not for marks"),
        (CANVAS, FROM_CANVAS, ["--column", "Current Score"], "(read only)"),
        (CANVAS, FROM_CANVAS, ["--points", 100], "is out of 10"),
        (MOODLE, FROM_MOODLE, ["--points", 100], "is out of 10"),
        (MOODLE.replace("10.00", "Pass"), FROM_MOODLE, [], "and not a scale"),
        (
            GERMAN.replace("52;Abgegeben;{}", "52;Abgegeben;x") + "Teilnehmer/in7;Di;53;;;10,00;-",
            FROM_MOODLE,
            [],
            "line 3: \"Bewertung\" is 'x'",
        ),
        (MOODLE, FROM_CANVAS, [], "do not have Moodle's names"),
        (MOODLE, ["Team C_1001_assignsubmission_file/a.pdf"], [], "nobody in it"),
        (CANVAS, ["doe_7_5001_a.pdf"], [], "nobody in it"),
        (CANVAS, ["anon_01001_5001_a.pdf"], [], "anonymous"),
        (CANVAS.replace('"Poe, Ed"', '"Poe'), FROM_CANVAS, [], "line 7: a quote is not closed"),
        (CANVAS.replace("A,3.00,", "A,B,3.00,1"), FROM_CANVAS, [], "line 7: this row has more"),
        ("name,mark\nJo,1\n", FROM_CANVAS, [], "expected a Canvas gradebook"),
        ("", FROM_CANVAS, [], "expected a Canvas gradebook"),
        ("PK\3\4", FROM_CANVAS, [], "workbook"),
    ],
)
def test_a_bad_gradebook_is_refused_before_any_marking(fill, sheet, names, options, words):
    result = fill(sheet.replace("{}", ""), names, *options)
    assert result.code == 2 and words in result.err and not Path("out").exists()


def test_the_teachers_own_sheet_is_never_replaced(command):
    folder_of({"class/" + FROM_CANVAS[0]: "", "out/gradebook.csv": CANVAS.format("", "")}, ".")
    arguments = ["--mark", "class", "--out", "out", "--overwrite"]
    assert "an input of this run" in command(*arguments, "--gradebook", "out/gradebook.csv").err
    assert "gradebook.csv is not from this marking" in command(*arguments).err
    assert "without --gradebook" in command(*arguments, "--column", "a").err
    assert copy().decode() == CANVAS.format("", "")
