"""The page's Python, with no browser: what --web writes, and what the worker answers."""

import base64
import gzip
import io
import json
import re
import sys
import zipfile
from pathlib import Path

import pytest
from helpers import COURSE, COURSE_MODEL, RING, ROOT, STANDARD, TOWN, read_csv, sets, square
from hypothesis import given
from hypothesis import strategies as st

from classroom import starter
from classroom.page import projects, toolchain
from classroom.page.worker.entry import Entry
from support.configuration import ini, ini_edit
from support.configuration.settings import Override
from views.player import luck

SMALL = [Override.parse(each) for each in [*square(12), "Grid.Initial_Infected=20"]]
TYPICAL = "import model\nclass Typical(model.Typical):\n    def social_behavior(self):\n"


class Worker:
    """The worker's entry point, on a project that has these files in it too."""

    def __init__(self, files=None, model="model.py"):
        self.project = vars(projects.from_files(STANDARD, SMALL)) | {"model": model}
        self.project["files"] |= files or {}
        self.sent = []
        self.entry = Entry(str(Path("project").absolute()), lambda text: self.sent.append(text))

    def call(self, name, **named):
        answer = json.loads(self.entry.call(name, json.dumps(named)))
        return answer.get("value", answer)

    def open(self):
        return self.call("open", project=self.project)

    def ask(self, *requests):
        reply = self.call("tick", requests=requests)
        while reply.get("wait") is not None:
            reply = self.call("tick", requests=[])
        return reply


@pytest.fixture(autouse=True)
def keep_our_model(clean_slate):
    """The worker may put an edited model.py in the place of the one that other tests have imported."""
    ours = sys.modules["model"]
    yield
    sys.modules["model"] = ours


@pytest.fixture
def web(command, monkeypatch, tmp_path):
    """Run --web with stand-ins for the compiled files. Gives the page's data, and its Python."""
    compiled = tmp_path / "compiled"
    compiled.mkdir()
    for name in [
        "worker.js",
        "pyodide.asm.wasm",
        "python_stdlib.zip",
        "page.js",
        "page.css",
        "licenses.txt",
    ]:
        (compiled / name).touch()
    monkeypatch.setattr(toolchain, "compiled", lambda: compiled)
    monkeypatch.setattr("support.installation.has", lambda extra: True)

    def build(*arguments, has_menu=False):
        with monkeypatch.context() as patch:
            if not has_menu:
                patch.setattr(projects, "shipped", lambda has_our_model: [])
            result = command(*arguments, "--web", "page.html")
        assert result.code == 0, result.err
        text = Path("page.html").read_text(encoding="utf-8")
        data = json.loads(re.search(r'"application/json">(.*?)</script>', text)[1])
        packed = base64.b64decode(re.search(r'"contagion.zip">(.*?)<', text)[1])
        archive = zipfile.ZipFile(io.BytesIO(gzip.decompress(packed)))
        return data, {name: archive.read(name).decode() for name in archive.namelist()}

    return build


def test_a_page_holds_the_files_it_was_given_and_no_path_of_this_machine(web, write):
    write("rates.py", "HALF = 0.5\n")
    model = write("mine.py", "import rates\n" + TYPICAL + "        pass\n")
    data, python = web(STANDARD, "--model", model, *sets("Grid.Rows=5"), "--seed", 0, "--days", 9)
    (project,) = data["projects"]
    assert list(project["files"]) == ["standard.ini", "mine.py", "rates.py"]
    assert (project["seed"], project["days"], len(project["first_view"]["run"]["picture"])) == (
        0,
        9,
        5,
    )
    assert "\nRows = 5\n" in project["files"]["standard.ini"]
    assert str(ROOT) not in json.dumps([data, python]) and "graphics.py" not in python


def test_data_files_come_along_and_a_lesson_finds_the_settings_beside_it(web, write):
    Path("week").mkdir()
    write("city.txt", (ROOT / "examples/city.txt").read_text())
    write("week/3.ini", "[World]\nName = ring\n[Ring]\nCity_File = ../city.txt  # up\n")
    lesson = write("week/3.md", "# Caf\xe9?\r\n".encode("cp1252"))
    (project,) = web("--lesson", lesson)[0]["projects"]
    assert (project["title"], project["settings"], project["model"]) == ("Caf\xe9?", "3.ini", None)
    assert "City_File = city.txt    # up" in project["files"]["3.ini"]
    assert web("contagion.ini", "--lesson", lesson)[0]["projects"][0]["settings"] == "contagion.ini"


def test_the_menu_has_every_lesson_and_example_and_names_those_that_need_the_desktop(web):
    data, _ = web("--lesson", "examples/lessons/1-growth.md", has_menu=True)
    names = {project["settings"] for project in data["projects"]}
    others = {file.name for file in (ROOT / "examples").rglob("*.ini")} - names - {"cautious.ini"}
    assert len(others) == len(data["desktop_only"]) and all(
        re.match("town|wild", n) for n in others
    )
    assert data["opening"] == data["projects"][0]["id"] == "1-growth.ini model.py 1-growth.md"


@pytest.mark.parametrize(
    "text", [starter.text(), Path(COURSE_MODEL).read_text()], ids=["starter", "course"]
)
def test_a_page_built_on_a_whole_model_holds_no_answers(web, write, text):
    data, python = web(COURSE, "--model", write("assignment.py", text), has_menu=True)
    everything = json.dumps(data) + json.dumps(python)
    ours = (ROOT / "model.py").read_text().splitlines()
    answers = {line.strip() for line in ours} - {
        line.strip() for line in starter.text().splitlines()
    }
    answers = {line for line in answers if len(line) > 30 and line not in text}
    assert len(answers) > 4 and not [line for line in answers if line in everything]
    assert [project["model"] for project in data["projects"]] == ["assignment.py", None, None]


@pytest.mark.parametrize(
    "arguments, message",
    [
        ([TOWN], "run it on the desktop"),
        ([STANDARD, *sets(*square(501))], "the page's limit is 250,000"),
        ([STANDARD, "--engine", "arrays"], "--engine does not apply with --web"),
        ([STANDARD, "--lesson", "none.md"], "none.md: no such file"),
        ([STANDARD, "--lesson", RING], "--lesson takes a Markdown file"),
        ([STANDARD, *sets("DEFAULT.P_Transmit=2")], "P_Transmit"),
    ],
)
def test_what_a_page_cannot_run_is_refused(web, command, arguments, message):
    result = command(*arguments, "--web", "page.html")
    assert result.code == 2 and message in result.err and not Path("page.html").exists()


def test_web_refuses_to_write_over_a_file_of_another_sort(command, refused, write):
    assert "must end in .html" in command("--web", write("flu.ini", "mine")).err
    assert Path("flu.ini").read_text() == "mine"
    assert "without --web" in refused("--lesson", "examples/lessons/1-growth.md")


def test_the_worker_gives_the_commands_rows_and_a_what_if_that_can_be_downloaded(cli):
    worker = Worker()
    worker.project["moves"] = [
        {"step": 3, "lever": "Wearing masks", "value": 0.5},
        {"step": -1, "lever": "How deadly", "value": 0.05},
        {"step": 3, "lever": "No longer there", "value": 1},
    ]
    assert len(worker.open()["view"]["moves"]) == 2
    assert worker.ask(["act", "to the end"])["view"]["status"] == "Finished"
    rows, settings = worker.call("csv"), worker.call("what_if_settings")
    Path("what-if.ini").write_text(settings)
    Path("page.csv").write_text(rows)
    cli("what-if.ini", "--csv", "desktop.csv")
    assert read_csv("page.csv") == read_csv("desktop.csv")


def test_an_edited_model_py_is_the_one_that_runs_and_its_lines_are_right():
    text = "\n" * 7 + (ROOT / "model.py").read_text().replace("return True", "return 1 / 0")
    for model in ("model.py", "mine.py"):
        worker = Worker(
            {"model.py": text, "mine.py": "import model\nclass Typical(model.Typical): pass\n"},
            model,
        )
        worker.open()
        reply = worker.ask(["play"])
        place = reply["problem"]["place"]
        assert place["file"] == "model.py" and "1 / 0" in text.splitlines()[place["line"] - 1]
        assert reply["view"]["status"] == "Stopped by an error"
        assert worker.ask(["play"])["view"]["latest"] == 0  # it does not step a broken world


def test_printing_is_sent_and_cut_short():
    worker = Worker({"a.py": TYPICAL + "        print('x' * 500)\n"}, "a.py")
    worker.open()
    worker.ask(["act", "to the end"])
    printed = "".join(json.loads(text)["printed"] for text in worker.sent)
    assert printed.count("too much") == 1 and 100_000 < len(printed) < 100_200


def test_a_recording_follows_one_person_and_calls_none_of_the_models_code():
    code = (
        TYPICAL
        + "        self.call_on((0, 0))\n    def __repr__(self):\n        raise SystemExit\n"
    )
    worker = Worker({"a.py": code}, "a.py")
    kinds = worker.open()["view"]["run"]["kinds"]
    col = kinds[5].index("Typical")
    moments = worker.call("record", row=5, col=col, day=2, in_first_run=False)["moments"]
    outermost = [moment["calls"][0] for moment in moments]
    assert list(dict.fromkeys(c["function"] for c in outermost)) == [
        "Individual.step",
        "Individual.tick",
    ]
    assert {call["owner"] for call in outermost} == {f"Typical at (5, {col})"}
    hello = next(m for m in moments if m["event"].startswith("hello returns"))
    assert hello["other"] == [0, 0] and ["visitor", f"Typical at (5, {col})"] in hello["variables"]
    assert hello["calls"][1]["place"] == {"file": "a.py", "line": 4}
    assert worker.call("csv").count("\n") == 2  # the run on the screen is still at day 0
    for row, day in [(12, 1), (0, 0), (0, 999)]:
        assert worker.call("record", row=row, col=0, day=day, in_first_run=False)["problem"]


def test_a_recording_reaches_the_line_of_a_crash_and_skips_a_long_loop():
    code = TYPICAL + "        for n in range(500): n + 1\n        self.region.day == 1 or 1 / 0\n"
    worker = Worker({"a.py": code}, "a.py")
    col = worker.open()["view"]["run"]["kinds"][0].index("Typical")
    found = worker.call("record", row=0, col=col, day=2, in_first_run=False)
    assert found["note"] == "This person's day ends in an error: ZeroDivisionError."
    assert found["moments"][-1]["calls"][-1]["place"]["line"] == 5 and len(found["moments"]) < 200
    later = worker.call("record", row=11, col=0, day=2, in_first_run=False)
    assert later["cell"] == [0, col] and "stopped before it got to (11, 0)" in later["note"]
    assert any("skipped" in moment["event"] for moment in found["moments"])


def test_many_runs_repeat_both_futures_on_the_next_seeds():
    worker = Worker()
    worker.open()
    worker.ask(["move", "Fewer visits", 1])
    plan = worker.call("plan_many_runs")
    assert plan["seeds"] == list(range(2, 32))
    for seed in plan["seeds"][:8]:
        trial = worker.call("trial", recipes=plan["recipes"], seed=seed)
        summary = worker.call("add_trial", trial=trial, is_last=False)
    assert trial[1]["figures"]["infections"] == 20 and summary["heading"] == "8 more runs so far"
    summary = worker.call("add_trial", trial=None, is_last=True)
    assert summary["heading"] == "No, it was not only luck"
    assert summary["sentences"][0] == "Fewer infections in 8 of 8 runs."
    assert max(summary["bands"][1]["high"]) == 20 < max(summary["bands"][0]["high"])


def test_the_sign_test_is_scipys_and_an_even_split_could_be_luck():
    from scipy.stats import binomtest

    for lower, higher in [(0, 1), (5, 5), (20, 10), (3, 27)]:
        assert luck.chance_by_luck(lower, higher) == pytest.approx(
            binomtest(lower, lower + higher).pvalue
        )
    trials = [
        [luck.Outcome([n], {"deaths": d}, False) for d in (5, 4 + 2 * (n % 2))] for n in range(30)
    ]
    summary = luck.summary(trials, is_last=True)
    assert summary[:2] == ("Yes, it could be luck", ["Fewer deaths in 15 of 30 runs."])
    assert summary.bands[0] == ([3], [26])


NAMES = st.sampled_from(["Grid", "grid", "DEFAULT", "New one"])


@given(
    st.lists(
        st.tuples(
            NAMES,
            st.sampled_from(["Rows", "list", "Other"]),
            st.sampled_from(["1", "a # b", "x 0.5"]),
        )
    )
)
def test_changing_the_text_of_settings_gives_the_changed_values_and_keeps_the_comments(changes):
    text = "# top\n[Grid]\nROWS: 3 ; mine\nList = 1,\n   2\n# note\n\n[DEFAULT]\nA = 1"

    def values(each):
        return {
            (n, k): e.text for n, s in ini.parse(each, "a").items() for k, e in s.entries.items()
        }

    changed = ini_edit.with_changes(text, "a", [Override(*change) for change in changes])
    assert values(changed) == values(text) | {(s.lower(), k.lower()): v for s, k, v in changes}
    assert all(comment in changed for comment in ("# top", "; mine", "# note"))
