"""New kinds, whole course models, beginners' mistakes, and the debugger."""

import json
import os
import pickle
import re
import shlex
import shutil
import sys
import traceback
from pathlib import Path
from xml.etree import ElementTree

import pytest
from helpers import (
    COURSE,
    COURSE_MODEL,
    NINE,
    PROGRAM,
    ROOT,
    STANDARD,
    copy_project,
    finish,
    program,
    read_csv,
    recipe,
    sets,
    square,
)

import contagion
from commands import options
from support.configuration.settings import Settings
from support.students import model_code, python_text
from views.drawing import palette
from worlds.recipe import Recipe

VISITS = "    def social_behavior(self):\n        self.call_on(self.neighbors[0])\n"
GREETS = "    def hello(self, visitor):\n        return True\n"
WITH_PUPIL = Path(NINE).read_text().replace("[Grid]", "[Grid]\nProportion_Pupil = 9")


@pytest.fixture
def pupil(write):
    """The arguments that run a class Pupil with this body."""

    def make(body, base="Individual", section="[Pupil]\nVisit_Dist = 1\n"):
        source = write("pupil.py", f"from model import *\nclass Pupil({base}):\n{body}")
        return [write("pupil.ini", WITH_PUPIL + section), "--model", source]

    return make


def init(call):
    return f"    def __init__(self, region, row, col):\n        {call}\n"


@pytest.mark.parametrize("start", ["", init('super().__init__("Pupil", region, row, col)')])
def test_a_new_kind_is_one_class(cli, pupil, start):
    result = cli(*pupil(start + VISITS + GREETS))
    assert re.search(r"\nPupil +[6-9] ", result.out) and "warning" not in result.err


def test_a_kind_and_a_state_added_to_model_py(pupil, tmp_path):
    command = copy_project(tmp_path)
    source = Path("model.py").read_text()
    source = source.replace("    dead = enum", "    asleep = enum.auto()\n    dead = enum")
    source += "\nclass Pupil(Individual):\n" + GREETS
    source += "    def social_behavior(self):\n        self.next_state = Health.asleep\n"
    Path("model.py").write_text(source)
    result = program(pupil("")[0], "--headless", "--seed", 1, "--csv", "a.csv", command=command)
    pupils = re.search(r"\nPupil +(\d) ", result.stdout)[1]
    assert read_csv("a.csv")[-1]["asleep"] == pupils


def test_settings_come_from_the_kind_then_its_base_then_default(pupil):
    arguments = pupil("    pass\n", "AtRisk", "[Pupil]\nP_Visit = 0.125\n")
    person = next(p for p in recipe(*arguments).start(1).people() if p.kind == "Pupil")
    assert (person.P_Visit, person.N_Neighbors, person.T_Recover) == (0.125, 2, 2)


def test_behavior_needs_no_python(write):
    text = WITH_PUPIL + "[Pupil]\nBehavior = Aide\nP_Visit = 0.125\n[Aide]\nBehavior = atrisk\n"
    plan = recipe(write("a.ini", text + "T_Recover = 7\n"))
    person = next(p for p in plan.start(1).people() if p.kind == "Pupil")
    assert type(person).__name__ == "AtRisk"
    assert (person.P_Visit, person.T_Recover, person.N_Neighbors) == (0.125, 7, 2)
    assert plan.take_notes() == []


@pytest.mark.parametrize("behavior", ["Nothing", "Pupil"])
def test_behavior_must_lead_to_a_class(refused, write, behavior):
    file = write("a.ini", WITH_PUPIL + f"[Pupil]\nBehavior = {behavior}")
    assert "must name one of the classes Typical, AtRisk" in refused(file)


def test_overriding_infect_as_the_course_does(pupil):
    immune = pupil("    def infect(self):\n        pass\n", "Typical")
    world = finish(recipe(*immune, *sets(*square(9), "Grid.Initial_Infected=40")), 1)
    assert world.infected > 0
    assert not any(p.infected_by for p in world.people() if p.kind == "Pupil")


SUPER = 'class Pupil must begin its __init__ with super().__init__("Pupil", region, row, col)'


@pytest.mark.parametrize(
    "body, message",
    [
        (GREETS, "class Pupil has no social_behavior method; add def social_behavior(self)"),
        (VISITS, "class Pupil has no hello method; add def hello(self, visitor)"),
        (init("self.age = 9") + VISITS + GREETS, SUPER),
        (init("self.age = self.row") + VISITS + GREETS, SUPER),
        (init("super().__init__(region, row, col)") + VISITS + GREETS, SUPER),
        (
            VISITS + "    def hello(self, visitor):\n        config.get_int(self.kind, 'Age')\n",
            "[Pupil] has no Age; add it there",
        ),
        (
            GREETS + "    def social_behavior(self):\n        self.next_state = 'dead'\n",
            "class Pupil has the state 'dead', but a state must be a member of Health",
        ),
    ],
)
def test_beginners_mistakes(refused, pupil, body, message):
    assert message in refused(*pupil(body))


def test_a_missing_section(refused, cli, pupil):
    assert "class Pupil has no [Pupil] section" in refused(*pupil(VISITS + GREETS, section=""))
    assert "class Pupil uses [Typical]" in cli(*pupil("    pass\n", "Typical", section="")).err


def test_changing_state_without_a_tick_is_counted(cli, pupil):
    body = "    def social_behavior(self):\n        self.state = self.next_state = Health.dead\n"
    result = cli(*pupil(body + GREETS), "--days", 500)
    assert "   9 cumulative deaths" in result.out and "warning" not in result.err
    assert "Day 100" not in result.out  # patient zero's unheard death does not stall the end


def test_a_change_that_tick_undoes_is_noticed(cli, pupil):
    body = (
        "    def step(self):\n        super().step()\n        if self.state is Health.recovered:\n"
    )
    arguments = pupil(body + "            self.state = Health.vulnerable\n", "Typical")
    assert "set self.next_state instead" in cli(*arguments, "--days", 20).err


def test_likely_mistakes_are_named(cli, refused, pupil):
    assert (
        "class Pupil has a hello with no return"
        in cli(*pupil("    def hello(self, visitor):\n        True\n", "Typical")).err
    )
    named = "    def __init__(self, region, row, col):\n        super().__init__('Pupil', region, row, col)\n"
    assert "with super().__init__(region, row, col)" in refused(*pupil(named, "Typical"))
    arguments = pupil(VISITS.replace("behavior", "behaviour"), "Typical")
    assert "social_behaviour; did you mean social_behavior?" in cli(*arguments).err
    assert "has no Proportion_Pupil" in cli(NINE, *arguments[1:]).err


def test_a_students_own_error_keeps_its_traceback(pupil):
    body = GREETS + "    def social_behavior(self):\n        return 1 / 0\n"
    result = program(*pupil(body), "--headless", "--seed", 1)
    assert result.returncode == 1 and result.stderr.endswith("division by zero\n")
    assert 'pupil.py", line 6, in social_behavior' in result.stderr


def test_reinfection_counts_people_once_and_chains_end(pupil):
    body = "    def step(self):\n        super().step()\n"
    body += "        if self.state is Health.recovered:\n"
    body += "            self.next_state = Health.vulnerable\n"
    arguments = pupil(body, "Typical")
    world = finish(recipe(*arguments, *sets(*square(6), "DEFAULT.P_Death=0"), "--days", 80), 1)
    assert world.contagious and world.infected <= 36
    assert f"had had it before: {world.illness_log.later + 1 - world.infected}" in str(
        world.summary()[0]
    )
    assert all(len(world.card(p.row, p.col, 80).chain) <= 80 for p in world.people())


OUTPUTS = ["--csv", "a.csv", "--png", "a.png", "--watch", "1,1"]


def test_a_whole_course_model(cli):
    result = cli(COURSE, "--model", COURSE_MODEL, *OUTPUTS, "--gif", "a.gif", "--days", 30)
    rows = read_csv("a.csv")
    assert max(int(row["convalescent"]) for row in rows) > 0 and any(row["R"] for row in rows)
    assert int(rows[-1]["ever_infected"]) == 144 - int(rows[-1]["vulnerable"]) > 100
    assert f"At the end: {rows[-1]['convalescent']} convalescent" in result.out
    assert "is now symptomatic" in result.out and "day 1: meets Typical" in result.out
    assert "warning" not in result.err and "no class for Proportion_AtRisk" in result.err
    legend = dict(palette.legend(recipe(COURSE, "--model", COURSE_MODEL).start(1)))
    assert "convalescent" in legend and len(set(legend.values())) == len(legend)


def test_a_course_model_copied_over_ours(cli, tmp_path):
    command = copy_project(tmp_path)
    shutil.copy(COURSE_MODEL, "model.py")
    arguments = [COURSE, "--headless", "--seed", 1, *OUTPUTS]
    result = program(*arguments, command=command)
    assert result.returncode == 0 and "chatter" not in result.stderr
    assert result.stdout == cli(COURSE, "--model", COURSE_MODEL, *OUTPUTS).out
    assert "chatter" in program(*arguments, "--verbose", command=command).stderr


@pytest.mark.parametrize(
    "old, new, message",
    [
        ("def hello(self, visitor):\n        return", "def hi(self):\n        return", "no hello"),
        ('super().__init__("Typical", region, row, col)', "pass", "must begin its __init__"),
    ],
)
def test_mistakes_in_a_course_model(refused, write, old, new, message):
    source = write("whole.py", Path(COURSE_MODEL).read_text().replace(old, new))
    error = refused(COURSE, "--model", source)
    assert "class Typical" in error and message in error


def test_pdb_stops_in_social_behavior_with_a_short_stack():
    lines = (ROOT / "model.py").read_text().splitlines()
    start = lines.index("class Typical(Individual):")
    line = lines.index("    def social_behavior(self) -> None:", start) + 2
    script = f"break {ROOT / 'model.py'}:{line}\ncontinue\nwhere\np self\nquit\ny\n"
    debugger = [sys.executable, "-m", "pdb", PROGRAM[1]]
    out = program(NINE, "--headless", "--seed", 3, command=debugger, input=script).stdout
    stack = re.findall(r"\.py\(\d+\)(\w+)\(\)", out[out.rindex("<module>") :])
    assert stack == ["main", "run", "day_loop", "step", "step", "social_behavior"]
    assert re.search(r"<Typical at \(\d, \d\): \w+>", out)


def test_both_ides_are_given_the_same_valid_commands():
    launches = json.loads((ROOT / ".vscode" / "launch.json").read_text())["configurations"]
    for_vs_code = {launch["name"]: launch["args"] for launch in launches}
    for file in (ROOT / ".run").glob("*.xml"):
        run = ElementTree.parse(file).find("configuration")
        arguments = shlex.split(run.find("option[@name='PARAMETERS']").get("value"))
        assert for_vs_code.pop(run.get("name")) == arguments
        assert (ROOT / options.parse(arguments).file).exists()
    assert not for_vs_code


def test_the_first_death_example_agrees_with_the_csv(cli):
    listener = ROOT / "examples" / "first_death.py"
    deadly = sets(*square(9), "Typical.P_Death=0.2", "Grid.Initial_Infected=5")
    out = cli(STANDARD, *deadly, "--model", listener, "--csv", "a.csv").out
    day = next(row["day"] for row in read_csv("a.csv") if row["dead"] != "0")
    assert re.findall(r"First death: <.*: dead> on day (\d+)", out) == [day]


def test_our_model_py_is_known_as_ours():
    """If this fails after we edit model.py, add its new digest to SHIPPED and keep the old ones."""
    if not os.environ.get("CI"):
        pytest.skip("only for our own commits: students are meant to change model.py")
    ours = (ROOT / "model.py").read_text(encoding="utf-8")
    assert python_text.digest(ours) in model_code.SHIPPED


def test_running_a_model_file_starts_the_simulator_with_all_of_that_file(tmp_path):
    command = copy_project(tmp_path)
    words = [NINE, "--headless", "--seed", 3]
    usual = program(*words, command=command).stdout
    assert "Everyone" in usual
    assert program(*words, command=[sys.executable, "model.py"]).stdout == usual
    pasted = "class Individual(Individual):\n    def maybe_transmit(self, other):\n        pass\n"
    Path("mine.py").write_text(Path("model.py").read_text() + pasted)
    ran = program(*words, command=[sys.executable, "mine.py"])
    assert re.search(r"Everyone +9 +1 ", ran.stdout) and ran.stdout != usual


def test_classes_pasted_at_the_end_of_model_py(tmp_path):
    command, ours = copy_project(tmp_path), Path("model.py").read_text()
    masks = "class Individual(Individual):\n    def maybe_transmit(self, other):\n        pass\n"
    Path("model.py").write_text(ours + masks)
    assert re.search(r"Everyone +9 +1 ", program(NINE, "--headless", command=command).stdout)
    Path("model.py").write_text(
        ours + ours[ours.index("class Health") : ours.index("CONTAGIOUS =")]
    )
    assert "two classes named Health" in program(NINE, "--headless", command=command).stderr


def test_a_setting_read_at_the_top_of_a_file_follows_a_sweep(write):
    code = "import config, model\nSHUT = config.get_bool('Grid', 'Shut')\nclass Individual(model.Individual):\n"
    code += "    def meet(self, other):\n        if not SHUT:\n            super().meet(other)\n"
    file = write("a.ini", Path(NINE).read_text().replace("[Grid]", "[Grid]\nShut = no"))
    results = contagion.experiment(
        file,
        model=write("a.py", code),
        sweep={"Grid.Shut": [False, True]},
        trials=3,
        seed=3,
        jobs=1,
    )
    assert results.trials["infected"][3:] == [1, 1, 1] != results.trials["infected"][:3]


def test_a_state_compared_with_text_is_named(cli, pupil):
    body = "    def hello(self, visitor):\n        return visitor.state != 'symptomatic'\n"
    assert "Pupil.hello compares a state with the text" in cli(*pupil(body, "Typical")).err


# A model given as text

STAYS_HOME = (
    "import model\nclass Typical(model.Typical):\n    def social_behavior(self):\n        pass\n"
)


def from_text(text, name="mine.py"):
    settings = Settings.from_text(Path(NINE).read_text())
    return Recipe(settings, code=model_code.ModelCode.from_text(text, name), max_steps=20)


def last_row(plan):
    return finish(plan, 3).row()


def test_a_model_from_text_runs_as_its_file_does(write):
    row = last_row(from_text("\ufeff" + STAYS_HOME.replace("\n", "\r\n")))
    assert list(Path().iterdir()) == []
    assert row == last_row(recipe(NINE, "--model", write("a.py", STAYS_HOME), "--days", 20))
    edited = STAYS_HOME.replace("pass", "super().social_behavior()")
    edited_row = last_row(recipe(NINE, "--model", write("b.py", edited), "--days", 20))
    assert last_row(from_text(STAYS_HOME)) == row
    assert last_row(from_text(edited)) == edited_row != row


def test_a_model_from_text_runs_in_another_process():
    plan = from_text(STAYS_HOME)
    Path("plan.pickle").write_bytes(pickle.dumps(plan))
    script = f"""import pickle, sys
sys.path.insert(0, {str(ROOT)!r})
plan = pickle.load(open("plan.pickle", "rb"))
world = plan.start(3)
while not plan.is_over(world):
    world.step()
print(world.row())"""
    assert program("-c", script, command=[sys.executable]).stdout == f"{last_row(plan)}\n"


def test_a_traceback_shows_the_text_and_not_a_file_of_its_name(write):
    write("week3.py", "# another file\n" * 9)
    with pytest.raises(ZeroDivisionError) as caught:
        last_row(from_text(STAYS_HOME.replace("pass", "1 / 0"), "week3.py"))
    last = traceback.extract_tb(caught.tb)[-1]
    assert (last.filename, last.lineno, last.line) == ("week3.py", 4, "1 / 0")


def test_a_model_from_text_takes_nothing_from_the_current_folder(write):
    write("random.py", "")
    write("my_helper.py", "")
    assert list(from_text("import random\n").code.hidden_helpers()) == []
    with pytest.raises(ModuleNotFoundError):
        last_row(from_text("import my_helper\n" + STAYS_HOME))
