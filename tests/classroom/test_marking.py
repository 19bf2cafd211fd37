"""--mark, and the scripts for Gradescope."""

import io
import json
import os
import shutil
import subprocess
import sys
import threading
import zipfile
from pathlib import Path

import pytest
from helpers import ROOT, STANDARD, TOWN, program, read_csv

from classroom import checker
from classroom.marking import file_selection, limited_process, one_student, submissions, unpacking
from support.errors import InputError

MODEL = (ROOT / "model.py").read_text(encoding="utf-8")
WRONG = MODEL.replace("(visitor.row, visitor.col) in self", "visitor in self")
WHOLE = "class Population: pass\n"
MOST = len(checker.names())


def zipped(files):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def folder_of(files, folder="class"):
    for name, content in files.items():
        (path := Path(folder, name)).parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return Path(folder)


def found(files, as_zip=True):
    source = (
        folder_of({"class.zip": zipped(files)}, ".") / "class.zip" if as_zip else folder_of(files)
    )
    return submissions.find(source, Path("scratch"), Path("out"))


def laid_out(files):
    (submission,), _ = found(files)
    Path("work_folder").mkdir()
    return file_selection.select_files(submission, Path("store"), Path("work_folder"))


def moodle(files):
    return {f"Ann_1_assignsubmission_file/{name}": text for name, text in files.items()}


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
        "asker_6_60_model.py": WHOLE + "input()",
        "mistyper_7_70_model.py": "def f(:",
        "absent_8_80_essay.pdf": "words",
        "blank_9_90_model.py": "",
        "__MACOSX/._looper_3_30_model.py": "",
    }
    (folder / "class.zip").write_bytes(zipped(files))
    ran = program("--mark", "class.zip", "--out", "out", "--jobs", 3, cwd=folder)
    assert ran.returncode == 0, ran.stderr
    return folder / "out"


def test_a_class_with_every_accident(marked):
    rows = read_csv(marked / "marks.csv")
    assert list(rows[0]) == ["student", "score", "max_score", *checker.names()]
    scores = {row["student"]: int(row["score"]) for row in rows}
    assert scores.pop("'=right") == MOST and 0 < scores.pop("wrong&co") < MOST
    assert len(scores) == 7 and set(scores.values()) == {0}

    texts = {path.stem: path.read_text("utf-8") for path in (marked / "feedback").iterdir()}
    for name, words in [
        ("right", "Marked project/hw/model.py, with the settings in mine.ini."),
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
    assert limited("bytearray(1_500_000_000)").last_line == "MemoryError"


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


@pytest.mark.skipif(os.name == "nt" or not shutil.which("bash"), reason="Gradescope runs Linux")
@pytest.mark.parametrize("files", [{"hw/model.py": WRONG}, {}])
def test_run_autograder(tmp_path, files):
    folder_of(files, "submission")
    Path("source").mkdir()
    Path("source/contagion").symlink_to(ROOT)
    Path("python").symlink_to(sys.executable)
    script = ROOT / "examples" / "gradescope" / "run_autograder"
    subprocess.run(
        ["bash", script], env=os.environ | {"AUTOGRADER_ROOT": str(tmp_path)}, check=True
    )
    results = json.loads(Path("results/results.json").read_text())
    statuses = {test["name"]: test["status"] for test in results["tests"]}
    assert list(statuses) == checker.names()
    assert statuses["The model loads"] == ("passed" if files else "failed")
    assert statuses["An AtRisk lets in its own neighbors"] == "failed"
    assert results["score"] == list(statuses.values()).count("passed")
