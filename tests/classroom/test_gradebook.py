"""--gradebook: the marks go in the right cells, and every other byte stays."""

import csv
import errno
import re
from dataclasses import replace
from pathlib import Path

import pytest
from downloads import folder_of
from helpers import read_csv

from classroom.harness.verdicts import Part
from classroom.marking import one_student, output_folder
from support.files import writing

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
    without_feedback = re.sub(r'(<br>)?Mark: [^"\r\n]*', "", copy().decode(encoding))
    assert without_feedback.replace(',-,""', ",-,") == sheet.format(mark, "10")
    if "Feedback" not in sheet:
        assert copy() == sheet.format(mark, "10").encode(encoding)


def test_a_decimal_comma_between_commas_is_quoted(fill):
    fill(MOODLE.format("", "").replace("10.00", '"10,00"'), FROM_MOODLE)
    assert [row["Grade"] for row in read_csv("out/gradebook.csv")] == ["7,5", "10", ""]


def test_who_is_on_one_side_only_and_what_is_replaced_are_listed(fill):
    said = fill(CANVAS.format("2.00", "10.00"), FROM_CANVAS).err
    page = Path("out/marks.html").read_text("utf-8")
    for words in ["as they were: Poe, Ed.", "only in marks.csv: new.", "marks: Doe, Zoë had 2.00."]:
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


def test_a_thousand_points_and_ex_and_the_file_to_upload(fill):
    sheet = (
        "Student,ID,Section,Week 2 (70),Week 3 (71)\n"
        '    Points Possible,,,10.00,"1,000"\n"Doe, Zo\xeb",1001,S,4.00,{}\n'
        '"Roe, Al",1002,S,,EX\n"Poe, Ed",1003,S,,5\n'
    )
    result = fill(sheet.format(""), FROM_CANVAS, "--column", "Week 3")
    assert copy().decode() == sheet.format("750")
    assert "Excused with EX, so left as they were: Roe, Al." in result.err
    assert "upload.csv to Canvas" in result.out
    assert Path("out/upload.csv").read_text("utf-8").splitlines() == [
        "Student,ID,Section,Week 3 (71)",
        '    Points Possible,,,"1,000"',
        '"Doe, Zo\xeb",1001,S,750',
    ]


STATUSES = """\
Identifier,{0}Status,Grade,"Maximum grade","Grade can be changed","Last modified (grade)","Feedback comments"
"Participant 11",{1}"Draft (not submitted)",,10.00,Yes,-,"Well
done"
"Participant 12",{2}"Submitted for grading - 2 days late",,10.00,Yes,-,
"Participant 13",{3}Submitted,,10.00,No,-,
"""


@pytest.mark.parametrize("names", [["Full name,", "Ana Osel,", "Bo Rix,", "Cy Tam,"], [""] * 4])
def test_anonymous_work_drafts_lateness_locks_and_feedback_in_moodle(fill, command, names):
    download = [f"Participant_{n}_assignsubmission_file/a.pdf" for n in (11, 12, 13)]
    result = fill(STATUSES.format(*names), download)
    rows = read_csv("out/gradebook.csv")
    assert [row["Grade"] for row in rows] == ["7.5", "10", ""]
    assert rows[0]["Feedback comments"].startswith("Well\ndone<br>Mark: 7.5 of 10<br>")
    assert [row["late"] for row in read_csv("out/marks.csv")] == ["0", "1", "0"]
    assert "does not let these grades be changed" in result.err
    assert Path("out/marks.html").read_text("utf-8").count("this is a draft") == 1
    assert command("--gradebook", "sheet.csv", "--out", "out").err.count("this is a draft") == 1

    fill(copy(), download, "--overwrite")  # our old feedback is replaced, and not repeated
    assert read_csv("out/gradebook.csv") == rows


def edit_marks(old, new, separator=","):
    text = Path("out/marks.csv").read_text("utf-8-sig")
    assert text.count(old) == 1
    header, *rows = csv.reader(text.replace(old, new).splitlines())
    with open("out/marks.csv", "w", newline="", encoding="cp1252") as file:
        csv.writer(file, delimiter=separator).writerows([header, *reversed(rows)])


@pytest.mark.parametrize("typed, separator", [("8.5", ","), ('"8,5"', ";")])
@pytest.mark.parametrize("has_a_record", [True, False], ids=["now", "from 1.2.0"])
def test_edited_marks_reach_the_gradebook(fill, command, typed, separator, has_a_record):
    fill(MOODLE.format("", ""), FROM_MOODLE)
    if not has_a_record:
        Path("out/marking.json").unlink()
    edit_marks(",7.5,1001", f",{typed},1001", separator)
    Path("twenty.csv").write_text(MOODLE.format("", "").replace("10.00", "20.00"), "utf-8")
    result = command("--gradebook", "twenty.csv", "--out", "out")
    assert "edited: 1" in result.out and "scaled to 20" in result.err
    first, second, _ = read_csv("out/gradebook.csv")
    assert (first["Grade"], second["Grade"]) == ("17", "20")
    assert first["Feedback comments"].startswith("Mark: 17 of 20 (set by your teacher)")
    assert "Mark: 8.5 of 10 (set by" in Path("out/feedback/Zo\xeb_Doe.txt").read_text("utf-8")


def test_marking_again_keeps_a_copy_of_edited_marks_and_only_of_those(fill, command):
    again = [CANVAS.format("", ""), FROM_CANVAS, "--overwrite"]
    fill(*again)
    assert "your own marks" not in fill(*again).err
    edit_marks(",7.5,1001", ",lots,1001")
    result = command("--gradebook", "sheet.csv", "--out", "out")
    assert result.code == 2 and "mark is 'lots', but must be a number" in result.err
    edit_marks(",lots,1001", ",9,1001")
    edited = Path("out/marks.csv").read_bytes()
    assert "had your own marks for doezoe" in fill(*again).err
    assert Path("out/marks-edited-1.csv").read_bytes() == edited


def test_a_gradebook_needs_marks(command):
    assert "add --out" in command("--gradebook", "a.csv").err
    assert "has no marks.csv" in command("--gradebook", "a.csv", "--out", "nowhere").err


def test_moodle_gets_only_the_rows_that_were_filled_and_a_zero_is_listed(fill, command):
    result = fill(MOODLE.format("", ""), FROM_MOODLE)
    assert "upload.csv to Moodle" in result.out and "skip an uploaded 0" not in result.err
    assert read_csv("out/upload.csv") == read_csv("out/gradebook.csv")[:2]
    table = Path("out/marks.csv")
    table.write_text(table.read_text("utf-8").replace(",7.5,", ",0,"), "utf-8")
    result = command("--gradebook", "sheet.csv", "--out", "out")
    assert "skip an uploaded 0, so enter these there yourself: Zoë Doe." in result.err


def test_a_folder_that_another_marking_is_using_is_refused(fill, command):
    fill(MOODLE.format("", ""), FROM_MOODLE)
    before = {path: path.read_bytes() for path in Path("out").glob("*.*")}
    with output_folder.locked(Path("out")):
        for again in (["--mark", "class", "--overwrite"], ["--gradebook", "sheet.csv"]):
            result = command(*again, "--out", "out")
            assert result.code == 2 and "another marking is using it" in result.err
    assert before == {path: path.read_bytes() for path in Path("out").glob("*.*")}


def test_a_full_disk_leaves_edited_marks_as_they_were(fill, command, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    fill(MOODLE.format("", ""), FROM_MOODLE)
    table = Path("out/marks.csv")
    table.write_bytes(edited := table.read_bytes().replace(b",7.5,", b",9,"))
    monkeypatch.setattr(writing, "_put_in_place", full)
    result = command("--mark", "class", "--out", "out", "--overwrite")
    assert result.code == 2 and "marks-edited-1.csv: cannot write it" in result.err
    assert table.read_bytes() == edited and not list(Path("out").glob("*edited*"))
