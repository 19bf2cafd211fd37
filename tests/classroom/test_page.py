"""The page's Python, with no browser: what --web writes, and what the worker answers."""

import base64
import gzip
import io
import json
import re
import zipfile
from pathlib import Path

import pytest
from helpers import (
    COURSE,
    COURSE_MODEL,
    RING,
    ROOT,
    STANDARD,
    TOWN,
    read_csv,
    sampled,
    sets,
    slow,
    square,
)
from hypothesis import given
from hypothesis import strategies as st

from classroom import starter
from classroom.page import numpy_wheel, projects, toolchain
from classroom.page.worker.entry import Entry
from support.configuration import ini, ini_edit
from support.configuration.settings import Override
from support.errors import InputError
from support.students.model_code import ModelCode
from views.player import luck

pytestmark = pytest.mark.usefixtures("keep_our_model")
SMALL = [Override.parse(each) for each in [*square(12), "Grid.Initial_Infected=20"]]
TYPICAL = "import model\nclass Typical(model.Typical):\n    def social_behavior(self):\n"


class Worker:
    """The worker's entry point, on a project that has these files in it too."""

    def __init__(self, files=None, model="model.py"):
        self.project = vars(projects.from_files(STANDARD, SMALL)) | {"model": model}
        self.project["files"] |= files or {}
        self.sent = []
        self.entry = Entry(str(Path("project").absolute()), lambda text: self.sent.append(text))

    def call(self, name, /, **named):
        answer = json.loads(self.entry.call(name, json.dumps(named)))
        return answer.get("value", answer)

    def open(self):
        return self.call("open", project=self.project)

    def ask(self, *requests):
        reply = self.call("tick", requests=requests)
        while reply.get("wait") is not None:
            reply = self.call("tick", requests=[])
        return reply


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
    (compiled / "numpy.zip").touch()
    monkeypatch.setattr(toolchain, "compiled", lambda: compiled)
    monkeypatch.setattr(toolchain, "standard_library", lambda: compiled / "python_stdlib.zip")
    monkeypatch.setattr(toolchain, "precompiled", lambda archive: archive)
    monkeypatch.setattr(numpy_wheel, "folder", lambda: compiled)
    monkeypatch.setattr("support.installation.has", lambda extra: True)

    def build(*arguments, has_menu=False):
        with monkeypatch.context() as patch:
            if not has_menu:
                patch.setattr(projects, "shipped", lambda has_our_model, has_numpy: [])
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


def left_out(data):
    names = {project["settings"] for project in data["projects"]}
    others = {file.name for file in (ROOT / "examples").rglob("*.ini")} - names
    return others - {"cautious.ini", "week2_solution.ini"}


@slow
def test_the_menu_has_every_lesson_and_example(web):
    data, _ = web("--lesson", "examples/lessons/1-growth.md", has_menu=True)
    assert not left_out(data) and not data["desktop_only"]
    assert data["opening"] == data["projects"][0]["id"] == "1-growth.ini model.py 1-growth.md"
    seeds = {project["settings"]: project["seed"] for project in data["projects"]}
    assert (seeds["ring.ini"], seeds["friends.ini"], seeds["town.ini"]) == (2, 3684, 1)


@slow
def test_a_build_that_cannot_get_numpy_leaves_out_two_worlds_and_says_so(web, command, monkeypatch):
    def refuse():
        raise InputError("pip could not download NumPy for the page")

    monkeypatch.setattr(numpy_wheel, "folder", refuse)
    assert "the town and wildlife are left out" in command("--web", "a.html").err
    data, _ = web(has_menu=True)
    assert left_out(data) == {
        *("town.ini", "wildlife.ini", "wildlife_growth.ini", "8-mayor.ini", "9-rabies.ini")
    }
    assert (
        len(data["desktop_only"]) == 3
        and 'data-file="numpy.zip">' not in Path("page.html").read_text()
    )
    result = command(TOWN, "--web", "town.html")
    assert (
        result.code == 2 and "could not download" in result.err and not Path("town.html").exists()
    )


@sampled
@pytest.mark.parametrize("change", ["none", "extension", "edited", "built in"])
def test_many_runs_use_arrays_only_for_our_own_model(change, monkeypatch):
    edited = (ROOT / "model.py").read_text().replace("return True", "return self.row > 0")
    worker = Worker()
    if change == "extension":
        worker = Worker({"a.py": TYPICAL + "        pass"}, "a.py")
    elif change == "edited":
        worker = Worker({"model.py": edited})
    elif change == "built in":  # a teacher has changed model.py, and then built the page
        monkeypatch.setattr(ModelCode, "digests", lambda code: {"model.py": "another"})
    files = worker.project["files"]
    files["standard.ini"] = files["standard.ini"].replace("s = 12\n", "s = 30\n", 2)
    worker.open()
    plan = worker.call("plan_many_runs")
    del plan["seeds"]
    asked = worker.call("trial", **plan, seed=2)
    on_objects = worker.call("trial", recipes=plan["recipes"], seed=2)
    assert (asked[0]["curve"] != on_objects[0]["curve"]) == (change == "none")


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
    rows, settings = worker.call("csv", which="what-if"), worker.call("what_if_settings")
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


@pytest.mark.parametrize(
    "old, new",
    [
        ("[AtRisk]", "[At Risk]"),
        ("\nCols = 12\n", "\nCols = 24000\n"),
        ("P_Transmit =", "P_Transmitt ="),
        ("[Typical]\n", "[Typical]\nP_Deth = 0.5\n"),
    ],
)
def test_a_slip_in_the_settings_is_marked_at_its_own_line_before_the_run(old, new):
    worker = Worker()
    text = worker.project["files"]["standard.ini"].replace(old, new, 1)
    worker.project["files"]["standard.ini"] = text
    reply = worker.open()
    (message,) = reply.get("notes") or [reply["problem"]]
    assert new.split()[-1] in text.splitlines()[message["place"]["line"] - 1]


def test_a_key_that_the_model_names_is_not_taken_for_a_slip():
    reads = "        import config; config.get_float('Typical', 'P_Deaths')\n"
    worker = Worker({"mine.py": TYPICAL + reads}, "mine.py")
    files = worker.project["files"]
    files["standard.ini"] = files["standard.ini"].replace("[Typical]", "[Typical]\nP_Deaths = 1")
    assert worker.open()["notes"] == []


def test_the_cards_add_up_to_the_table_by_kind_and_the_picture_can_show_the_kinds():
    worker = Worker()
    worker.open()
    view = worker.ask(["act", "to the end"])["view"]
    rows = {row[0]: row[1:] for row in view["table"]["rows"]}
    caused = 0
    for row in range(12):
        for col in range(12):
            lines = worker.ask(["select", row, col, False])["view"]["person"]["card"]["lines"]
            caused += sum(int(line.split()[4]) for line in lines if "Has passed" in line)
    assert caused == int(rows["Everyone"][-1]) > 20
    assert view["run"]["second_chart"]["curves"][0]["limit"] == 1
    run = worker.ask(["color by", "kind"])["view"]["run"]
    codes = b"".join(map(base64.b64decode, run["picture"]))
    (at_risk,) = [entry for entry in run["legend"] if entry["name"] == "AtRisk"]
    cells = codes.count(run["palette"].index(at_risk["symbol"]))
    assert cells == at_risk["people"] == int(rows["AtRisk"][0]) > 0
    assert worker.ask(["seek", 3])["view"]["table"] is None  # it is known only for today


def test_a_kind_has_one_color_in_both_grids_even_if_a_what_if_has_nobody_of_it():
    worker = Worker()
    files = worker.project["files"]
    files["standard.ini"] = files["standard.ini"].replace("Typical = 0.79", "Typical = 0.6")
    files["standard.ini"] = files["standard.ini"].replace("Wanderer = 0.01", "Wanderer = 0.2")
    worker.open()
    worker.ask(["color by", "kind"])
    view = worker.ask(["move", "People who travel far", 0], ["act", "to the end"])["view"]
    first, second = (
        {entry["name"]: (entry["symbol"], entry["people"]) for entry in view[run]["legend"]}
        for run in ("first_run", "run")
    )
    assert first["Wanderer"][1] > second["Wanderer"][1] == 0
    assert all(first[kind][0] == second[kind][0] for kind in ["Typical", "AtRisk", "Wanderer"])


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
    assert summary["heading"] == "The what-if makes a real difference"  # it has not been played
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
    summary = luck.summary(trials, is_last=True, on_screen={"deaths": -1})
    assert summary[:2] == (
        "Yes, it could be luck",
        ["Fewer deaths in 15 of 30 runs, more deaths in 15."],
    )
    assert summary.bands[0] == ([3], [26])


@pytest.mark.parametrize(
    "lower, higher, on_screen, heading, remark",
    [
        (26, 4, (-8, -2), "No, it was not only luck", ""),
        (26, 4, (8, 2), "Yes, your run was unusual", " By luck, your run had 8 more infections."),
        (26, 4, (8, -2), "Some of it was luck", " By luck, your run had 8 more infections."),
        (26, 4, (0, 0), "The what-if makes a real difference", ""),
        (16, 14, (8, 0), "Yes, it could be luck", ""),
        (16, 14, (0, 0), "The what-if makes no clear difference", ""),
        (0, 0, (0, 0), "The what-if changed none of these figures", None),
    ],
)
def test_was_it_luck_is_answered_about_the_run_on_the_screen(
    lower, higher, on_screen, heading, remark
):
    def run(figure):
        return luck.Outcome([0], {"infections": figure, "peak": figure}, False)

    figures = [4] * lower + [6] * higher + [5] * (30 - lower - higher)
    trials = [[run(5), run(figure)] for figure in figures]
    summary = luck.summary(trials, True, dict(zip(["infections", "peak"], on_screen)))
    sentence = f"Fewer infections in {lower} of 30 runs, more infections in {higher}.{remark}"
    assert summary.heading == heading
    assert summary.sentences[0] == (sentence if lower else "Infections: the same in every run.")


def test_a_tally_accounts_for_every_run():
    runs = [[luck.Outcome([0], {"infections": n}, False) for n in (5, new)] for new in (4, 4, 5, 6)]
    said = luck.summary(runs, is_last=True).sentences
    assert said == ["Fewer infections in 2 of 4 runs, the same in 1, more infections in 1."]


@pytest.mark.parametrize("trials, heading", [(1, "It is too soon"), (30, "The chance is about 0.79%")])  # fmt: skip
def test_a_chance_is_given_only_when_all_the_runs_are_in(trials, heading):
    run = luck.Outcome([0], {}, False, (1, 127))
    assert luck.summary([[run]] * trials, is_last=True).heading.startswith(heading)


def test_check_shows_the_first_lines_that_the_model_prints():
    worker = Worker({"mine.py": TYPICAL + "        print('here', self.row)\n"}, "mine.py")
    printed = worker.call("check", project=worker.project)["printed"]
    assert len(printed) == 30 and printed[0] == "here 0"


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
