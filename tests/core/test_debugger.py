"""What a student sees in a debugger: plain calls, from contagion.py down to their own method."""

import json
import re
import sys
from pathlib import Path

import pytest
from helpers import NINE, ROOT, copy_project, program

from support import installation

NEW_KIND = """
class Shy(Typical):
    def social_behavior(self) -> None:
        super().social_behavior()


class Population("""


def debug(command, typed, *arguments):
    pdb = [sys.executable, "-m", "pdb", command[1]]
    words = [NINE, "--seed", 3, "--headless", *arguments]
    output = program(*words, command=pdb, input="\n".join([*typed, "q\n"])).stdout
    frames = re.findall(r"^(?:\(Pdb\) )?[> ] (\S.*\.py)\(\d+\)(\S+)\(\)", output, re.M)
    return [(Path(file), function) for file, function in frames]


def test_stepping_into_the_day_loop_reaches_the_population():
    lines = (ROOT / "contagion.py").read_text(encoding="utf-8").splitlines()
    line = next(n for n, text in enumerate(lines, 1) if "population.step()" in text)
    stops = debug([sys.executable, ROOT / "contagion.py"], [f"b {line}", "c", "s"])
    assert stops[-2:] == [(ROOT / "contagion.py", "day_loop"), (ROOT / "model.py", "step")]


@pytest.mark.parametrize("more", [[], ["--set", "Grid.Proportion_Shy=1", "--watch", "1,1"]])
def test_every_frame_under_a_visit_is_in_a_top_level_file(tmp_path, more):
    command = copy_project(tmp_path)
    if more:
        text = (tmp_path / "model.py").read_text(encoding="utf-8")
        (tmp_path / "model.py").write_text(text.replace("\nclass Population(", NEW_KIND), "utf-8")
    typed = ["import model", "b model.Typical.social_behavior", "c", "w"]
    frames = debug(command, typed, *more)
    frames = frames[frames.index((tmp_path / "contagion.py", "main")) :]
    assert [name for _, name in frames[:5]] == ["main", "run", "day_loop", "step", "step"]
    assert {name for _, name in frames[5:]} == {"social_behavior"}
    assert {file.parent for file, _ in frames} == {tmp_path}


def test_vs_code_is_told_to_skip_each_of_our_packages():
    launches = json.loads((ROOT / ".vscode" / "launch.json").read_text())["configurations"]
    for launch in launches:
        skipped = {rule["path"].split("/")[1] for rule in launch["rules"] if not rule["include"]}
        assert skipped == installation.PACKAGES


def test_a_listener_added_where_the_comment_says_hears_the_population(tmp_path):
    command = copy_project(tmp_path)
    text = (tmp_path / "contagion.py").read_text(encoding="utf-8")
    text, places = re.subn(r"# To add a listener.* write (.*) here\.", r"\1", text)
    listener = "class MyListener:\n    def notify(self, subject, event):\n"
    listener += "        print('heard', subject.day, len(subject.cells))\n\n\n"
    (tmp_path / "contagion.py").write_text(text.replace("def run(", listener + "def run("), "utf-8")
    out = program(NINE, "--headless", "--seed", 1, "--days", 2, command=command).stdout
    assert places == 1 and out.startswith("heard 1 3\nheard 2 3\n")
