"""The handout, as a student meets it: its links, its tutorial, and both weeks of its brief."""

import json
import re
import shlex
import shutil
import sys
import tomllib
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import pytest
from downloads import folder_of
from helpers import RING, ROOT, STANDARD, program, sampled, slow

from classroom import checker, starter
from classroom.handout import archive

WEEK_TWO = ROOT / "examples/week2"
SOLUTION = (WEEK_TWO / "week2_solution.py").read_text()


@pytest.fixture(scope="module")
def handout(tmp_path_factory):
    folder = tmp_path_factory.mktemp("handout")
    archive.write(folder / "out.zip", "contagion.ini", None, [])
    zipfile.ZipFile(folder / "out.zip").extractall(folder)
    return folder / "assignment"


def texts_in(folder):
    files = [file for file in folder.rglob("*") if file.is_file()]
    files = [file for file in files if file.suffix not in (".png", ".gif", ".pyc")]
    return {file: file.read_text(encoding="utf-8") for file in files}


def typed(line, folder, **more):
    return program(*shlex.split(line)[1:], command=[sys.executable], cwd=folder, **more)


def blocks(text, language):
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


def test_every_link_and_path_leads_to_something_in_the_zip(handout):
    texts, links = texts_in(handout), 0
    for file, text in texts.items():
        if file.suffix == ".md":
            for link in re.findall(r"\]\(([^)#:]+)[)#]", text):
                links += 1
                assert (file.parent / link).exists(), (file.name, link)
        for path in re.findall(r"(?<![\w/])(?:docs|examples)/[\w/-]+\.[a-z]+", text):
            assert (handout / path).exists() or file.parent.name == "handout", (file.name, path)
    assert links > 60
    launches = json.loads(texts[handout / ".vscode/launch.json"])["configurations"]
    named = {word for each in launches for word in each["args"] if "." in word}
    assert len(named) == 4 and all((handout / word).is_file() for word in named)
    assert len(list(handout.glob(".run/*.xml"))) == len(launches)


def test_nothing_in_it_gives_an_answer_away(handout):
    everything = "\n".join(texts_in(handout).values()).replace("model.", "")
    given = set(map(str.strip, starter.text().splitlines()))
    ours = set(map(str.strip, (ROOT / "model.py").read_text().splitlines())) - given
    answers = {line for line in ours if len(line) > 30}
    answers |= {"random.random() < self.P_Visit", "random.choice(self.neighbors)"}
    answers |= {"self.workplace = ", "self.full_days += 1", "% 7 < self.Office_Days"}
    assert len(answers) > 10 and not [line for line in answers if line in everything]
    assert not (handout / "docs/assignments.md").exists()


def test_its_packages_are_those_of_the_project(handout):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    listed = (handout / "requirements.txt").read_text().splitlines()[1:]
    assert listed == project["dependencies"] + project["optional-dependencies"]["lab"] + [
        "pytest>=8"
    ]


def test_its_tests_pass_on_the_starter_and_each_fails_on_a_broken_model(handout, tmp_path):
    assert "4 passed" in typed("python -m pytest -p no:cacheprovider", handout).stdout
    folder = shutil.copytree(handout, tmp_path / "a")
    text = (folder / "model.py").read_text()
    for old, new in [
        ("return self.cells[row][col]", "return self.cells[0][0].region"),
        ("self.state = self.next_state\n", "pass\n"),
        ('self.notify_all("newstate")', "pass"),
        ("random.random() < self.P_Transmit", "random.random() < 0.5"),
    ]:
        assert old in text
        text = text.replace(old, new)
    (folder / "model.py").write_text(text)
    assert "4 failed" in typed("python -m pytest", folder).stdout


def test_the_ide_lists_what_a_student_reads_and_none_of_our_packages(handout):
    hidden = json.loads((handout / ".vscode/settings.json").read_text())["files.exclude"]
    folders = {path.name for path in handout.iterdir() if path.is_dir()} - {*hidden, "__pycache__"}
    assert folders == {"docs", "examples"} and "model.py" not in hidden
    pattern = (
        ElementTree.parse(handout / ".idea/scopes/Your_files.xml").find("scope").get("pattern")
    )
    assert "!file:support//*" in pattern and "docs" not in pattern


def test_the_untouched_starter_names_its_six_gaps_and_does_not_blame_luck(handout):
    err = typed("python contagion.py --headless", handout).stderr
    assert len(re.findall(r"\w+\.(?:social_behavior|hello)", err)) == 6
    assert "The model is not finished" in err
    assert "chance" not in err


def test_a_finished_model_that_dies_out_is_told_that_it_can_be_luck(cli):
    err = cli(STANDARD, "--set", "DEFAULT.P_Transmit=0", "--set", "Grid.Rows=9").err
    assert "by chance" in err and "not finished" not in err


def test_a_gap_in_a_constructor_is_named(refused, write):
    text = "import model\nclass Typical(model.Typical):\n    def __init__(self, region, row, col):\n        raise NotImplementedError\n"
    error = refused(STANDARD, "--model", write("mine.py", text))
    assert error == "error: Typical.__init__ is not written yet; see mine.py line 4"


def test_the_debugger_does_what_the_tutorial_says(handout):
    page = (handout / "docs/tutorial.md").read_text()
    steps = re.findall(r"^\| `([^`]+)` \| (?:It|The) (.*) \|$", page, re.MULTILINE)
    (line,) = blocks(page, "text")
    out = typed(line, handout, input="".join(f"{word}\n" for word, _ in steps) + "y\n").stdout
    printed = [re.search("`(.*)`", says)[1] for _, says in steps if says.startswith("prints")]
    assert len(printed) == 2 and all(text in out for text in printed), out
    assert "hello()" in out and "***" not in out and "random.py" not in out


@slow
def test_the_tutorial_works_on_the_starter(handout, tmp_path):
    folder = shutil.copytree(handout, tmp_path / "a")
    page = (folder / "docs/tutorial.md").read_text()
    walker, *added, view = blocks(page, "python")
    (folder / "lines.py").write_text(view)
    example = (folder / "examples/walker.py").read_text()
    assert walker in example
    (folder / "mine.py").write_text("\n".join([example, "import mvc", *added]))
    out = ""
    for line in "".join(blocks(page, "sh")).splitlines():
        result = typed(f"{line} --headless", folder)
        assert result.returncode == ("--check" in line), result.stderr
        assert "warning" not in result.stderr
        out += result.stdout
    shown = "".join(blocks(page, "output")).splitlines()
    assert not [line for line in shown if line not in out.splitlines()]
    assert "The first death was on day" in out and "highest ill in the north" in out


def week_two_points(command, write, text):
    mine = write("mine.py", text)
    result = command(STANDARD, "--model", mine, "--check", "--rules", "week2_rules.py", "--json", "r.json")  # fmt: skip
    parts = json.loads(Path("r.json").read_text())["extra_data"]["parts"]
    return [round(part["earned"]) for part in parts], result.out


HELLO = "not self.is_at_work()"
AT_HOME = "self.region.day % 7 >= self.Office_Days or self.state is model.Health.symptomatic"
FULL = [10, 10, 20, 10, 15, 15, 10, 10]


def test_week_two_gives_the_answer_everything_and_the_starter_nothing(command, write):
    assert week_two_points(command, write, SOLUTION)[0] == FULL
    earned, out = week_two_points(command, write, starter.text())
    assert not any(earned) and "Next: Write class Commuter first." in out


def test_week_two_needs_nothing_from_week_one(command, write):
    classes = SOLUTION[SOLUTION.index("class Commuter") :].replace("model.", "")
    text = starter.text().split('if __name__ == "__main__"')[0] + classes
    assert week_two_points(command, write, text)[0] == FULL


@sampled
@pytest.mark.parametrize(
    "old, new, lost, said",
    [
        ('config.get_int("Commuter", "Office_Days")', "5", [0], "With Office_Days = 2 in the file"),
        ("self.Visit_Dist)[0]", "1)[0]", [1], "all near home"),
        ("% 7 <", "% 7 <=", [2], "on day 2"),
        ("self.call_on(self.workplace)", "self.call_on(self.neighbors[0])", [2], "but went to"),
        ("self.call_on(self.workplace)", "self.meet(self.region.visit(self.workplace))", [2], "had not let it in"),
        ("self.call_on(self.workplace)", "self.region.visit(self.workplace).hello(self) and self.call_on(self.workplace)", [2], "called the host's hello 2 times"),
        ("self.call_on(self.workplace)", "self.call_on(*self.workplace)", [2], "TypeError"),
        ("return not self.is_at_work()", "return True", [4], "let a visitor in"),
        ("> self.beds", ">= self.beds", [5], "With 2 beds and 2 people"),
        ("> self.beds", "> 200", [5], "Compare self.beds"),
        ("add_listener(self.hospital)", "add_listener(Hospital(200))", [6], "See Population.__init__, mine.py line 44. The Population keeps one Hospital"),
        ("region.neighbors(1, row, col, self.Visit_Dist)[0]", "min(self.neighbors)", [1], "are above home"),
        ("region.neighbors(1, row, col, self.Visit_Dist)[0]", "next(a for a in region.neighbors(99, row, col, self.Visit_Dist) if a[0] != row and a[1] != col)", [1], "are ever chosen"),
        ("region.neighbors(1, row, col, self.Visit_Dist)[0]", "next(a for a in region.neighbors(99, row, col, self.Visit_Dist) if max(a[0] - row, a[1] - col) < self.Visit_Dist)", [1], "do not look random"),
        ("region.neighbors(1, row, col, self.Visit_Dist)[0]", "(lambda r, c: (r, min(c, region.nrows - 1)))(*region.neighbors(1, row, col, self.Visit_Dist)[0])", [1], "Commuter at"),
        ("self.call_on(self.workplace)", "self.call_on(self.workplace); self.workplace = self.neighbors[0] if self.region.visit(self.workplace).state.name == 'dead' else self.workplace", [1], "workplace changed"),
        ("self.call_on(self.workplace)", "(host := self.region.visit(self.workplace)).hello(self) and self.maybe_transmit(host)", [2], "met the host 0 times"),
        (HELLO, HELLO + " and visitor.state.name != 'symptomatic'", [4], "every visitor must get the same answer"),
        ("cols: int) -> None:\n        super().__init__(rows, cols)\n        self.hospital = Hospital(beds=200)", "cols, shared=Hospital(200)):\n        super().__init__(rows, cols)\n        self.hospital = shared", [6], "A new Population began with"),
        ("beds=200", "beds=20", [6], "has 20 beds"),
        ("self.add_listener(self.hospital)", "pass", [6], "No Hospital is listening"),
        ("if isinstance(person, Commuter)", "", [7], "Commuters had symptoms, but"),
        (HELLO, AT_HOME.replace(">=", ">"), [4], "on day 2 a Commuter who was"),
        (HELLO, AT_HOME.replace("self.Office_Days", "5"), [4], "did not let a visitor in"),
        (HELLO, AT_HOME.replace("is model.Health.symptomatic", "in model.CONTAGIOUS"), [4], "asymptomatic let a visitor in"),
        ("len(ill)", "vars(self).setdefault('all', []).extend(ill) or len(self.all)", [7], "Commuters had symptoms, but"),
        ("len(ill)", "len(ill) * (self.day % 7 < 5)", [7], "extra_counts gave 0"),
        ("self.add_listener(self.hospital)", "for _ in self.cells: self.add_listener(self.hospital)", [6], "Call add_listener just once"),
        ("count_in_state(model.Health.symptomatic)", 'count_in_state("symptomatic")', [5], "called from Hospital.notify, mine.py line"),
        ("self.Visit_Dist)[0]", "self.Visit_Dist)", [1], "It must be one address"),
        ('__init__("Commuter"', '__init__("Typical"', [0, 1], 'has the kind "Commuter"'),
        ("self.call_on(self.workplace)", "self.workplace = self.neighbors[0]; self.call_on(self.workplace)", [1], "workplace changed"),
    ],
)  # fmt: skip
def test_a_mistake_in_week_two_costs_its_own_rules(command, write, old, new, lost, said):
    earned, out = week_two_points(command, write, SOLUTION.replace(old, new))
    assert earned == [0 if place in lost else points for place, points in enumerate(FULL)]
    assert said in " ".join(out.split())


COUNT_IN_TICK = """
    def tick(self):
        was_ill = self.state is model.Health.symptomatic
        super().tick()
        self.region.sick += (self.state is model.Health.symptomatic) - was_ill

    def hello("""
PLAN_IN_TICK = """
    def tick(self):
        super().tick()
        self.plan = (self.region.day + 1) % 7 < self.Office_Days and self.state.name != "symptomatic"

    def is_at_work(self):
        return getattr(self, "plan", 1 < self.Office_Days)

    def hello("""


@sampled
@pytest.mark.parametrize("added", [COUNT_IN_TICK, PLAN_IN_TICK], ids=["a count", "a plan"])
def test_what_is_kept_up_to_date_in_tick_is_right(command, write, added):
    text = SOLUTION.replace("\n    def hello(", added) + "    sick = 0\n"
    if added == COUNT_IN_TICK:
        text = text.replace("len(ill)", "self.sick")
    assert week_two_points(command, write, text)[0] == FULL


def test_the_last_line_asks_for_the_lines_of_the_ini_file_only_if_they_are_missing(command, write):
    check = ["--model", write("b.py", SOLUTION), "--check", "--rules", "week2_rules.py"]
    out = command(STANDARD, *check).out
    assert "All 9" not in out and out.splitlines()[-1].startswith("Next: In ")
    assert "add Proportion_Commuter under [Grid], and a section [Commuter]." in out.splitlines()[-1]
    assert command(WEEK_TWO / "week2_solution.ini", *check).out.endswith("All 9 rules hold.\n")


@slow
def test_an_error_in_other_code_that_stops_whole_days_needs_a_look(command):
    broken = SOLUTION + "\n\nclass AtRisk(model.AtRisk):\n    def tick(self):\n        1 / 0\n"
    folder_of({"ann/mine.py": broken, "bob/mine.py": SOLUTION})
    assert "Needing a look: ann." in command("--mark", "class", "--rules", "week2_rules.py", "--out", "out").out  # fmt: skip


KNOCK = "        host = self.region.visit(address)\n"
OWN_KNOCK = "if (host := self.region.visit(self.workplace)).hello(self): self.meet(host)"
OWN_MEETING = OWN_KNOCK.replace("meet(host)", "maybe_transmit(host); host.maybe_transmit(self)")
EMPTY_CELLS = "for row in self.cells: row[::2] = [None] * len(row[::2])\n        self.hospital = "
ANOTHER_HOSPITAL = "self.add_listener(Hospital(20))\n        self.hospital = "


@sampled
@pytest.mark.parametrize(
    "old, new, is_elsewhere",
    [
        (KNOCK, "        if self.region.day % 7 == 0:\n            return\n" + KNOCK, True),
        (KNOCK, "        if random.random() < 0.2:\n            return\n" + KNOCK, True),
        ("self.hospital = ", ANOTHER_HOSPITAL, False),
        ("self.call_on(self.workplace)", OWN_KNOCK, False),
        ("self.call_on(self.workplace)", OWN_MEETING, False),
        ("self.hospital = ", EMPTY_CELLS, False),
        ("> self.beds:", "/ self.beds > 1:", False),
        (
            "region.neighbors(1, row, col, self.Visit_Dist)[0]",
            "random.choice(self.neighbors)",
            False,
        ),
    ],
)
def test_an_addition_in_week_two_costs_nothing(command, write, old, new, is_elsewhere):
    classes = SOLUTION[SOLUTION.index("class Commuter") :].replace("model.", "")
    text = (ROOT / "model.py").read_text().split('if __name__ == "__main__"')[0] + classes
    assert old in text
    earned, out = week_two_points(command, write, text.replace(old, new))
    assert earned == FULL and "See Commuter.social_behavior" not in out
    assert ("So look at the code around it" in " ".join(out.split())) == is_elsewhere


def test_week_two_is_asked_for_in_the_order_of_the_brief(command, write):
    out = week_two_points(command, write, SOLUTION[: SOLUTION.index("class Hospital")])[1]
    assert "FAILS" in out and "Next: Write class Hospital first." in out


@slow
def test_a_teacher_can_replace_the_brief(command, write):
    write("map.png", b"picture")
    brief = write("mine.md", "Read [this](tutorial.md#x), `a[0](b)` and ![it](map.png).")
    assert command("--handout", "a.zip", "--brief", brief).code == 0
    files = zipfile.ZipFile("a.zip")
    assert files.read("assignment/docs/brief.md").startswith(b"Read")
    assert files.read("assignment/docs/map.png") == b"picture"
    result = command("--handout", "b.zip", "--brief", write("bad.md", "[notes](notes.pdf)"))
    assert result.code == 2 and "notes.pdf would lead nowhere" in result.err


def test_a_handout_that_would_not_run_is_not_written(command, write):
    write("data.txt", "1")
    text = "import model\nopen('data.txt').close()\ndef f():\n    ### BEGIN SOLUTION\n    pass\n    ### END SOLUTION\n"
    result = command(STANDARD, "--model", write("mine.py", text), "--handout", "a.zip")
    assert result.code == 2 and "fails for a student" in result.err and "data.txt" in result.err
    assert not Path("a.zip").exists()


def test_another_model_py_in_the_folder_is_not_passed_over_in_silence(command, cli, write):
    rules = ["--check", "--rules", "week2_rules.py"]
    assert "not used" not in command(STANDARD, *rules).err
    write("model.py", starter.text())
    result = command(STANDARD, *rules)
    assert f"Checked {checker.OUR_MODEL_PY}," in result.out
    assert "the model.py in this folder is not used" in result.err
    assert "the model.py in this folder is not used" in cli(STANDARD, "--days", 0).err
    result = command(STANDARD, "--model", "model.py", *rules)
    assert "Checked model.py," in result.out and "not used" not in result.err
    assert "not used" not in cli(RING).err


@pytest.mark.parametrize(
    "arguments", [[RING], ["minimal.ini", "--engine", "arrays"], ["walker.ini", "--model", "walker.py"]]
)  # fmt: skip
def test_running_model_py_blames_no_option_that_nobody_typed(arguments):
    result = program(*arguments, "--headless", "--days", 1, command=[sys.executable, ROOT / "model.py"])  # fmt: skip
    assert result.returncode == 0, result.stderr


def test_a_missing_import_and_a_kind_with_no_share_are_named(refused, command, write):
    error = refused(STANDARD, "--model", write("a.py", "import model\nclass A(mvc.Listener): pass"))
    assert error == "error: a.py line 2 uses mvc; add the line import mvc at the top"
    err = command(STANDARD, "--model", write("b.py", SOLUTION), "--check", "--rules", "week2_rules.py").err  # fmt: skip
    assert "has no Proportion_Commuter" in err
