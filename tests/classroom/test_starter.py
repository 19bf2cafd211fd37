"""--starter, and a student who fills it in one method at a time."""

import ast
import re
from pathlib import Path

from helpers import NINE, ROOT, STANDARD, recipe, slow, words_of

from classroom import checker

OURS = (ROOT / "model.py").read_text(encoding="utf-8")


def method(text, kind, name):
    cls = next(node for node in ast.parse(text).body if getattr(node, "name", "") == kind)
    node = next(node for node in cls.body if getattr(node, "name", "") == name)
    return slice(node.lineno - 1, node.end_lineno)


@slow
def test_following_each_next_step_ends_with_everything_holding(command, cli):
    assert command("--starter", "mine.py").code == 0
    assert (
        "not written yet: Typical.social_behavior, Typical.hello, AtRisk"
        in cli(NINE, "--model", "mine.py").err
    )
    names = [
        name for name in checker.names() if re.search("Typical|AtRisk|Wanderer|hello|visits", name)
    ]
    for _ in range(6):
        text = Path("mine.py").read_text()
        findings = checker.check(recipe(STANDARD, "--model", "mine.py"), only=names)
        kind, name = re.search(
            r"Next: .*See (\w+)\.(\w+), mine.py line", list(checker._lines(findings))[-1]
        ).groups()
        lines = text.split("\n")
        assert "TODO" in "".join(lines[method(text, kind, name)])
        lines[method(text, kind, name)] = OURS.split("\n")[method(OURS, kind, name)]
        Path("mine.py").write_text("\n".join(lines))
    assert Path("mine.py").read_text() == OURS
    result = command(STANDARD, "--model", "mine.py", "--check")
    assert result.code == 0 and result.out.endswith(f"All {len(checker.names())} rules hold.\n")


def test_a_students_work_is_never_replaced(refused, command, write):
    result = command("--starter", write("mine.py", "# my work\n"))
    assert result.code == 2 and Path("mine.py").read_text() == "# my work\n"
    assert "--seed does not apply with --check" in refused("--check")


def test_the_command_of_a_failure_shows_it(command, write):
    write("mine.py", OURS.replace("(visitor.row, visitor.col) in", "visitor in"))
    (finding,) = checker.check(
        recipe(STANDARD, "--model", "mine.py"), only=["An AtRisk lets in its own neighbors"]
    )
    story = command(*words_of(finding.text.split("To see it: ")[1])[2:]).out
    neighbors = re.findall(r"\(\d+, \d+\)", story.splitlines()[0].split("neighbors")[1])
    assert (
        set(re.findall(r"turns away \w+ (.*)", story)) & set(neighbors)
        and "is visited by" not in story
    )
