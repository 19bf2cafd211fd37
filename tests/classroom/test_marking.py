"""--mark, and the scripts for Gradescope."""

import json
import os
import re
import shutil
import subprocess
import sys
import threading
from dataclasses import replace
from pathlib import Path

import pytest
from downloads import MODEL, WHOLE, WRONG, folder_of, found, laid_out, moodle, zipped
from helpers import ROOT, STANDARD, TOWN, program, read_csv, slow

from classroom import checker, starter
from classroom.harness.verdicts import FAILS, HOLDS, REMARK, Finding, Part
from classroom.marking import (
    file_selection,
    limited_process,
    one_student,
    reports,
    review_list,
    unpacking,
)
from support.errors import InputError

STARTER = starter.text()
HALF_DONE = STARTER.replace("raise NotImplementedError  # replace this line", "return True", 1)
MOST = len(checker.names())


@pytest.fixture(scope="module")
def marked(tmp_path_factory):
    """One small class with every accident in it."""
    folder = tmp_path_factory.mktemp("teacher")
    project = {
        "hw/model.py": MODEL + "import helper\n",
        "hw/helper.py": "",
        "hw/mine.ini": Path(STANDARD).read_text(),
        "hw/config.py": "1 / 0",
        "hw/random.py": "1 / 0",
    }
    files = {
        "=right_1_10_model.py": "class FirstTry(",
        "=right_1_11_project.zip": zipped(project),
        "wrong&co_LATE_2_20_model.py": WRONG,
        "wrong&co_LATE_2_21_broken.ini": "[Grid\n",
        "looper_3_30_model.py": WHOLE + "while True: pass",
        "leaver_4_40_model.py": WHOLE + "import os; os._exit(0)",
        "printer_5_50_model.py": WHOLE + "import os\nwhile True: os.write(1, b'x' * 9999)",
        "asker_6_60_model.py": WHOLE + "input() is 5",
        "mistyper_7_70_model.py": "def f(:",
        "absent_8_80_essay.pdf": "words",
        "blank_9_90_model.py": "",
        "__MACOSX/._looper_3_30_model.py": "",
    }
    (folder / "class.zip").write_bytes(zipped(files))
    ran = program("--mark", "class.zip", "--out", "out", "--jobs", 3, cwd=folder)
    assert ran.returncode == 0 and "SyntaxWarning" not in ran.stderr, ran.stderr
    return folder / "out"


@slow
def test_a_class_with_every_accident(marked):
    rows = read_csv(marked / "marks.csv")
    assert list(rows[0]) == [
        "student",
        "score",
        "max_score",
        *checker.names(),
        "mark",
        "id",
        "late",
    ]
    by_id = {row["id"]: (float(row["mark"]), row["late"]) for row in rows}
    assert by_id.pop("1") == (100, "0") and by_id["2"][0] < 100 and by_id.pop("2")[1] == "1"
    assert set(by_id.values()) == {(0, "0")}
    scores = {row["student"]: int(row["score"]) for row in rows}
    assert scores.pop("'=right") == MOST and 0 < scores.pop("wrong&co") < MOST
    assert len(scores) == 7 and set(scores.values()) == {0}

    texts = {path.stem: path.read_text("utf-8") for path in (marked / "feedback").iterdir()}
    for name, words in [
        ("right", "Marked project/hw/model.py, with the settings in mine.ini."),
        ("right", "Mark: 100 of 100"),
        ("wrong_co", "handed in late"),
        ("wrong_co", "broken.ini could not be used"),
        ("wrong_co", "AtRisk.hello, model.py line"),
        ("looper", "still running"),
        ("leaver", "ended the program"),
        ("printer", "printed or wrote more than"),
        ("asker", "input()"),
        ("mistyper", "    model.py, line 1: SyntaxError"),
        ("absent", "essay.pdf"),
        ("blank", "No model was found"),
    ]:
        assert words in texts[name], texts[name]
    for name, text in texts.items():
        assert not [other for other in scores if other != name and other in text]
        assert not [path for path in (str(ROOT), "contagion-", "class.zip") if path in text]

    page = (marked / "marks.html").read_text("utf-8")
    assert page.index("<h3>The model loads") < page.index("<h3>An AtRisk lets in its own")
    first = page[page.index("<h2>Needing a look") : page.index("<h2>The commonest")]
    assert "mistyper" in first and "essay.pdf" in first and "wrong&amp;co" not in first
    assert page.count("data:image/png") == 2 and "http" not in page
    assert "wrong&amp;co" in page and "wrong&co" not in page


@pytest.mark.parametrize("as_zip", [True, False])
@pytest.mark.parametrize(
    "names, students",
    [
        (["doe_jo_LATE_1_2_model.py", "doe_jo_1_3_my_2_3_file.py", "roe_4_text.html"], ["doe_jo", "roe"]),
        (["doe_1_2_model.py", "doe_3_4_model.py"], ["doe (1)", "doe (3)"]),
        (["LATE_1_2_model.py", "3_4_model.py"], ["1", "3"]),
        (["Zoë Ng_1_assignsubmission_file/model.py", "Zoë Ng_1_assignsubmission_onlinetext/a.html", "Al_2_assignsubmission_file_model.py"], ["Al", "Zoë Ng"]),
        (["all/week 3/ann/model.py", "all/week 3/bob/src/model.py", "all/.DS_Store", "__MACOSX/a.py"], ["ann", "bob"]),
        (["ann.py", "ann.ini", "bob_model.py", "config.py", "model.py", "minimal.ini", "list.csv"], ["ann", "bob"]),
        (["ann/model.py", "ann/helper.py"], ["ann"]),
    ],
)  # fmt: skip
def test_who_is_in_the_class(names, students, as_zip):
    everyone, _ = found(dict.fromkeys(names, WHOLE), as_zip)
    assert [each.student for each in everyone] == students


@pytest.mark.parametrize(
    "files",
    [
        {"a_1_9_model.py": WHOLE, "a_1_10_model-1.py": WHOLE + "# this"},
        {"a_1_9_model-10.py": WHOLE + "# this", "a_1_9_model-2.py": WHOLE},
        {"a_1_9_hw.zip": zipped({"model.py": WHOLE}), "a_1_10_model.py": WHOLE + "# this"},
        moodle({"model.py": WHOLE, "model (1).py": WHOLE + "# this"}),
        moodle({"model.py": WHOLE + "# this", "old/model.py": WHOLE, "model_old.py": WHOLE}),
        moodle({"model.py": MODEL, "assignment.py": WRONG + "# this", "tests/a.py": WHOLE}),
        moodle({"mine.py": WHOLE + "# this", "mvc.py": WHOLE, "tools.py": "class Die: pass"}),
        moodle({"a.zip": zipped({"b.zip": zipped({"Model.py": WHOLE + "# this"})}), "c.zip": "no"}),
    ],
)
def test_which_file_is_the_model(files):
    assert Path("work_folder", laid_out(files).model).read_text().endswith("# this")


@pytest.mark.parametrize(
    "files, chosen, is_doubtful",
    [
        ({"model.py": STARTER, "assignment.py": WRONG}, "assignment.py", False),
        ({"model.py": STARTER, "assignment.py": HALF_DONE}, "assignment.py", False),
        ({"model.py": STARTER, "assignment.py": WRONG + "("}, "assignment.py", False),
        ({"model.py": HALF_DONE, "assignment.py": WRONG}, "assignment.py", True),
        ({"model.py": HALF_DONE, "assignment.py": STARTER}, "model.py", False),
        ({"model.py": STARTER, "answers.py": MODEL}, "model.py", False),
        ({"model.py": STARTER, "examples/a.py": WRONG}, "model.py", False),
        ({"model.py": WRONG, "final.py": WRONG + "x = 1"}, "model.py", True),
        ({"model.py": WRONG, "backup/model.py": WRONG + "# old"}, "model.py", False),
        ({"model.py": MODEL}, "model.py", True),
        ({"contagion.py": WRONG}, "contagion.py", False),
        ({"contagion.py": WRONG, "model.py": STARTER}, "contagion.py", False),
        ({"contagion.py": (ROOT / "contagion.py").read_text("utf-8")}, "", False),
        ({"model.py": MODEL, "week2.py": "class A(model.Typical): pass"}, "week2.py", False),
        ({"contagion.py": "", "worlds/__init__.py": "", "worlds/a.py": WHOLE, "lab/b.py": WHOLE}, "b.py", False),
        ({"bar_chart.py": "import graphics\nclass Chart: pass\nclass Bar: pass"}, "", False),
        ({"tally.py": "import model, mvc\nclass Tally(mvc.Listener): pass"}, "tally.py", False),
        ({"work.rar": ""}, "", True),
        ({"model.py": MODEL, "WORK.RAR": ""}, "model.py", True),
    ],
)  # fmt: skip
def test_the_students_own_work_is_chosen(files, chosen, is_doubtful):
    work = laid_out(moodle(files))
    assert (work.model, bool(work.doubts)) == (chosen, is_doubtful)


@slow
def test_a_right_model_named_contagion_gets_everything_and_a_starter_nothing(command):
    folder_of({"ann/contagion.py": MODEL + "x = 1", "bob/model.py": STARTER})
    result = command("--mark", "class", "--out", "out", "--points", 7.5)
    assert [row["mark"] for row in read_csv("out/marks.csv")] == ["7.5", "0"]
    assert "Needing a look: ann." in result.out


def made_up(student, model="model.py", verdicts=(HOLDS, HOLDS)):
    findings = [Finding(f"Rule {n}", "", v, f"Text {n}.") for n, v in enumerate(verdicts)]
    parts = [Part("First", 6, 6), Part("Second", 4 * (FAILS not in verdicts), 4, "The reason.")]
    return one_student.StudentMark(
        student, False, file_selection.Work(model), findings, None, parts
    )


def test_only_an_unusual_name_needs_a_look():
    names = {"a": "hw.py", "b": "hw.py", "c": "hw.py", "d": "contagion.py", "e": "e.py"}
    marks = [made_up(*pair) for pair in names.items()] + [made_up("f", "hw.py", [FAILS, HOLDS])]
    assert [(mark.student, why) for mark, why in review_list.needing_a_look(marks)] == [
        ("f", ["Text 0."]),
        ("d", ["The model is named contagion.py."]),
    ]


def test_a_failure_that_is_in_no_method_needs_a_look():
    broken = Finding("Everyone ticks", "The day", FAILS, "It crashed.\nTo see it: ...")
    marks = [
        replace(mark, findings=[*mark.findings, broken], parts=[Part("hello", earned, 5, "")])
        for earned in (5, 2, 0)
        for mark in [made_up(f"got {earned}", verdicts=[HOLDS])]
    ]
    why = 'It fails "Everyone ticks", which cost no points. It crashed.'
    assert review_list.needing_a_look(marks) == [(mark, [why]) for mark in marks]


def test_the_page_folds_remarks_away_and_the_feedback_shows_the_parts():
    marks = [made_up("ann", verdicts=[REMARK, FAILS]), made_up("bob", verdicts=[REMARK, HOLDS])]
    page = reports.page(marks, "class", [])
    shown = re.sub(r"<details.*?</details>", "", page, flags=re.DOTALL)
    assert "Rule 0" in page and "Rule 0" not in shown
    assert "Fails: Rule 1" in shown and "6 of 10" in shown and "Second (4)" in shown
    text = " ".join(reports.feedback(marks[0]).split())
    assert "Mark: 6 of 10" in text and "* Second The reason." in text
    assert "rules hold" not in text and "First" not in text and "Rule 0" not in text


def test_helpers_come_along_and_the_courses_files_do_not():
    names = ["model.py", "tools.py", "config.py", "contagion.py", "minimal.ini", "contagion-1.ini"]
    work = laid_out({f"a_1_{number}_{name}": WHOLE for number, name in enumerate(names)})
    assert sorted(os.listdir("work_folder")) == ["contagion.ini", "model.py", "tools.py"]
    assert work.ini == "contagion.ini" and not work.extends_ours


def test_a_file_that_leans_on_our_model_is_pointed_out():
    assert laid_out(moodle({"model.py": "import model\nclass A(model.Typical): pass"})).extends_ours


def test_a_zips_paths_stay_inside(tmp_path):
    names = ["../a.py", "b/../../a.py", "..\\a.py", f"{tmp_path}/a.py".removeprefix(tmp_path.drive)]
    Path("a.zip").write_bytes(zipped(dict.fromkeys([*names, "fine.py"], "")))
    notes = unpacking.unzip(Path("a.zip"), Path("in"), unpacking.Allowance(1, 10))
    assert len(notes) == 4 and list(Path().rglob("*.py")) == [Path("in/fine.py")]


@pytest.mark.parametrize("files", [{"a.py": "#" * 1_000_001}, dict.fromkeys("abcd", "")])
def test_a_zip_over_the_limit_is_not_unpacked(files):
    Path("a.zip").write_bytes(zipped(files))
    with pytest.raises(InputError, match="over the limit"):
        unpacking.unzip(Path("a.zip"), Path("in"), unpacking.Allowance(1, 3))
    assert not Path("in").exists()


def test_a_students_huge_zip_costs_only_their_row():
    work = laid_out(moodle({"a.zip": zipped({"model.py": "#" * 51_000_000})}))
    assert not work.model and "over the limit of 50 MB" in work.notes[0]


def limited(code):
    work_folder = folder_of({"script.py": code}, "run/work_folder").absolute()
    return limited_process.run_script(work_folder / "script.py", [], work_folder, threading.Event())


def test_the_limit_on_time(monkeypatch):
    monkeypatch.setattr(limited_process, "SECONDS", 0.3)
    assert "was stopped after" in limited("import time; time.sleep(30)").limit


@pytest.mark.skipif(sys.platform != "linux", reason="other systems use the watcher")
def test_the_limit_on_memory():
    assert "more than 1,000 MB of memory" in limited("bytearray(1_500_000_000)").limit


def test_the_watcher_of_memory():
    code = (
        "from classroom.marking import limits\nlimits.MEMORY_MEGABYTES = 1\nlimits._watch_memory()"
    )
    assert "MB of memory" in limited(code).limit


def test_no_model_starts_after_a_cancel():
    (submission,), _ = found(moodle({"model.py": MODEL}))
    (cancel := threading.Event()).set()
    assert (
        one_student.mark(submission, Path(STANDARD), cancel).findings[0].text
        == "The marking was stopped."
    )


def test_nothing_is_replaced_without_overwrite(command):
    folder_of(
        {"ann/a.pdf": "", "Ann!/a.pdf": "", "out/marks.csv": "mine", "out/feedback/x.txt": "mine"}
    )
    arguments = ["--mark", "class", "--out", "class/out"]
    result = command(*arguments)
    assert result.code == 2 and "--overwrite" in result.err
    assert Path("class/out/marks.csv").read_text() == "mine"
    result = command(*arguments, "--overwrite")
    assert result.code == 0 and "not from this marking: x.txt" in result.err
    assert [row["student"] for row in read_csv("class/out/marks.csv")] == ["ann", "Ann!"]
    assert sorted(os.listdir("class/out/feedback")) == ["Ann_2.txt", "ann.txt", "x.txt"]


@pytest.mark.parametrize(
    "arguments, words",
    [
        (["--mark", "nowhere"], "no such folder"),
        (["--mark", "cut.zip"], "damaged"),
        (["--mark", "empty.zip"], "no student's work"),
        (["--mark", "a.py"], "--check"),
        (["--mark", "out"], "the students' work is there"),
        ([TOWN, "--mark", "."], "town world"),
        (["bad.ini", "--mark", "."], "Rows"),
    ],
)
def test_bad_input(command, arguments, words):
    bad = Path(STANDARD).read_text().replace("Rows = 100", "Rows = many")
    files = {"cut.zip": zipped({"a.py": MODEL})[:99], "empty.zip": zipped({}), "bad.ini": bad}
    folder_of(files | {"a.py": "", "out/a.py": ""}, ".")
    result = command(*arguments, "--out", "out")
    assert result.code == 2 and words in result.err


needs_bash = pytest.mark.skipif(
    os.name == "nt" or not shutil.which("bash"), reason="Gradescope runs Linux"
)


def autograder(files, own_files):
    """Run run_autograder. Like Gradescope's, its folder has the project and the teacher's files."""
    folder_of(files, "submission")
    folder_of(own_files, "source").mkdir(exist_ok=True)
    Path("source/contagion").symlink_to(ROOT)
    Path("python").symlink_to(sys.executable)
    script = ROOT / "examples" / "gradescope" / "run_autograder"
    env = os.environ | {"AUTOGRADER_ROOT": str(Path.cwd())}
    return subprocess.run(["bash", script], env=env, capture_output=True, text=True)


@needs_bash
def test_gradescope_takes_a_teachers_rules_and_points():
    example = {file.name: file.read_bytes() for file in (ROOT / "examples/cautious").glob("*.*")}
    wrong = example.pop("solution.py").replace(b">= self.P_Mask", b">= 0.5")
    options = "\ufeff# Week 2\r\ncautious.ini --rules rules.py\r\n--points 10\r\n"
    ran = autograder({"week2.py": wrong, "model.py": MODEL}, example | {"options.txt": options})
    results = json.loads(Path("results/results.json").read_text())
    assert results["score"] == 7 and "Population" not in results["output"], ran.stderr
    assert sum(test["max_score"] for test in results["tests"]) == 10


@needs_bash
@pytest.mark.parametrize(
    "options, words", [("--rules rules.py", "rules.py is not there"), ("--jobs=2", "not --jobs")]
)
def test_a_mistake_in_gradescopes_options_is_named(options, words):
    ran = autograder({}, {"options.txt": options})
    assert ran.returncode == 2 and words in ran.stderr


@needs_bash
@pytest.mark.parametrize("files", [pytest.param({"hw/model.py": WRONG}, marks=slow), {}])
def test_run_autograder(files):
    assert autograder(files, {}).returncode == 0
    results = json.loads(Path("results/results.json").read_text())
    statuses = {test["name"]: test["status"] for test in results["tests"]}
    assert list(statuses) == checker.names()
    assert statuses["The model loads"] == ("passed" if files else "failed")
    assert statuses["An AtRisk lets in its own neighbors"] == "failed"
    assert results["score"] == list(statuses.values()).count("passed")
