"""The docs name every key and option, link to what exists, and show code that runs."""

import re
import shlex
from pathlib import Path

import pytest
from helpers import (
    FRIENDS,
    RING,
    ROOT,
    STANDARD,
    TOWN,
    WILDLIFE,
    read_csv,
    recipe,
    sets,
    slow,
    square,
)

from commands import options

PAGES = {
    file.name: (file.parent, file.read_text(encoding="utf-8"))
    for file in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
}


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", PAGES[page][1], re.DOTALL)


@pytest.mark.parametrize(
    "page, file",
    [("ring.md", RING), ("friends.md", FRIENDS), ("town.md", TOWN), ("wildlife.md", WILDLIFE), ("settings.md", STANDARD)],
)  # fmt: skip
def test_every_key_is_explained(page, file):
    plan = recipe(file)
    for key in plan.world_class().keys(plan.settings):
        assert f"`{key.name}`" in PAGES[page][1] or key.name.startswith("Proportion_"), key.name


def test_every_option_is_explained():
    text = PAGES["running.md"][1] + PAGES["experiments.md"][1]
    for name in vars(options.Options()).keys() - {"file"}:
        assert f"`--{name.replace('_', '-')}" in text


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere_and_commands_are_understood(page):
    folder, text = PAGES[page]
    for path, heading in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", text):
        assert (folder / path).exists(), path
        if heading:
            titles = re.findall(r"^##+ (.*)", PAGES[Path(path).name][1].lower(), re.MULTILINE)
            assert heading in [re.sub(r"[^\w -]", "", title).replace(" ", "-") for title in titles]
    for line in "".join(blocks(page, "sh")).splitlines():
        # test_student_pages.py runs those that need the student's own files.
        if line.startswith("python contagion.py") and "mine.py" not in line:
            assert recipe(*shlex.split(line)[2:]).name


@pytest.mark.parametrize("page", ["your-model.md", "friends.md"])
def test_the_code_shown_is_that_of_the_examples(page):
    examples = "".join(file.read_text(encoding="utf-8") for file in (ROOT / "examples").glob("*.*"))
    shown = blocks(page, "python") + blocks(page, "ini")
    assert shown and all(block in examples for block in shown)


def test_the_readmes_new_kind_causes_fewer_infections(cli, write):
    (code,) = blocks("README.md", "python")
    text = Path(STANDARD).read_text().replace("[Grid]", "[Grid]\nProportion_Cautious = 0.2")
    arguments = [
        write("a.ini", text + "[Cautious]\n"),
        "--model",
        write("a.py", "from model import *\n" + code),
    ]
    out = cli(*arguments, *sets(*square(30), "Grid.Initial_Infected=20")).out

    def caused_by_each(kind):
        _, infected, _, caused = re.search(rf"^{kind} (.*)", out, re.MULTILINE)[1].split()
        return int(caused) / int(infected)

    assert caused_by_each("Cautious") < caused_by_each("Typical") / 2


@slow
def test_the_worked_examples_print_what_the_manual_shows(cli, command):
    def is_shown(page, printed):
        (block,) = blocks(page, "output")
        return all(line in printed for line in block.splitlines())

    assert is_shown("experiments.md", cli("--trials", 40, "--engine", "arrays", "--jobs", 1).out)
    command("--starter", "starter.py")
    assert is_shown("your-model.md", command("--check", "--model", "starter.py").out)
    assert is_shown(
        "fitting.md", cli("examples/school.ini", "--fit", "--engine", "arrays", "--jobs", 1).out
    )
    cli("--csv", "days.csv")
    rows = [read_csv("days.csv")[day] for day in (90, 96, 102, 108)]
    assert " | ".join(row["new_infections"] for row in rows) in PAGES["grid.md"][1]
    assert " | ".join(f"{float(row['R']):.2f}" for row in rows) in PAGES["grid.md"][1]
