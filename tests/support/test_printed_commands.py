"""The commands that we print work when they are pasted, and shared ones name no private folder."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import NINE, NO_DISPLAY, ROOT, copy_project, program, sampled, slow
from PIL import Image

from support import installation
from support.terminal import shell
from support.terminal.arguments import as_command, as_shared_command

posix = pytest.mark.skipif(sys.platform == "win32", reason="it needs sh, or symbolic links")


def paste(command, **more):
    return subprocess.run(command, shell=True, capture_output=True, text=True, **more)


def make_program(path):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.touch(0o755)
    return path


@sampled
@posix
@pytest.mark.parametrize("folder", ["my project", "."])
@pytest.mark.parametrize("path", ["", str(Path(sys.executable).parent)])
def test_a_printed_command_can_be_pasted(tmp_path, folder, path):
    start = copy_project(tmp_path / "my project")
    where = {"cwd": tmp_path / folder, "env": NO_DISPLAY | {"PATH": path}}
    (tmp_path / folder / "a $b's.ini").write_text(Path(NINE).read_text())
    error = program("--model", "a $b's.ini", command=start, **where).stderr
    command = error.split("as in ")[1].strip()
    assert command.startswith("python ") == bool(path)
    assert "Peak" in paste(f"{command} --headless", **where).stdout


@posix
@pytest.mark.parametrize("word", ["a b", "$HOME", "a\\b", 'a"b', "it's", "a!", "`a`", "*", "~", ""])
def test_a_shell_reads_back_each_word(word):
    assert paste(f"printf '[%s]' {shell.quoted(word)}").stdout == f"[{word}]"


@posix
def test_the_python_of_make_run_is_named_until_it_is_activated(tmp_path, monkeypatch):
    system, ours = make_program(tmp_path / "bin/python"), tmp_path / ".venv/bin/python"
    ours.parent.mkdir(parents=True)
    ours.symlink_to(system)
    (tmp_path / "model.py").write_bytes((ROOT / "model.py").read_bytes())
    monkeypatch.setattr(installation, "ROOT", tmp_path)
    monkeypatch.setattr(sys, "executable", str(ours))
    monkeypatch.setenv("PATH", str(system.parent))
    assert as_command([]) == as_shared_command([]) == ".venv/bin/python contagion.py"
    monkeypatch.chdir("bin")
    assert as_shared_command([]) == "python contagion.py"
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(ours.parent))
    assert as_command([]) == "python contagion.py"


@posix
def test_an_installed_copy_prints_its_own_command(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(installation, "ROOT", tmp_path / "env/lib/site-packages")
        patch.setattr(sys, "executable", str(make_program(tmp_path / "env/bin/python")))
        patch.setenv("PATH", "")
        assert as_command([]) == "env/bin/python -m contagion"
        make_program(tmp_path / "env/bin/contagion")
        assert (as_command([]), as_shared_command([])) == ("env/bin/contagion", "contagion")
        patch.setenv("PATH", str(tmp_path / "env/bin"))
        assert as_command(["a b.ini"]) == 'contagion "a b.ini"'


@pytest.mark.parametrize(
    "name, start, dollar", [(shell.CMD, "", '"$a"'), (shell.POWERSHELL, "& ", "'$a'")]
)
def test_the_shells_of_windows(tmp_path, monkeypatch, name, start, dollar):
    monkeypatch.setattr(shell, "shell_in_use", lambda: name)
    assert shell.program(tmp_path / "my env/python") == f'{start}"my env{os.sep}python"'
    words = ["examples\\a.ini", "1,2", "my folder\\", "$a"]
    assert list(map(shell.quoted, words)) == ["examples\\a.ini", '"1,2"', '"my folder\\\\"', dollar]


def test_a_picture_names_no_folder_of_this_computer(cli, tmp_path, write):
    file = tmp_path / write("a.ini", (ROOT / "examples/seir.ini").read_text())
    cli(file, "--model", "examples/seir.py", "--days", 1, "--png", "a.png")
    with Image.open("a.png") as picture:
        command = picture.info["Comment"]
    assert command == "python contagion.py a.ini --seed 1 --model examples/seir.py --days 1"


@slow
def test_check_prints_a_command_for_here_and_saves_one_to_share(command, write):
    text = "import model\nclass Typical(model.Typical):\n    def hello(self, visitor): 1 / 0\n"
    out = command("--model", write("m.py", text), "--check", "--json", "a.json").out
    assert f"To see it: {as_command([])} --model m.py --sample-grid 1" in out
    saved = str(json.loads(Path("a.json").read_text()))
    assert "To see it: python contagion.py --model m.py" in saved and str(ROOT) not in saved


def test_the_comment_after_a_replay_command_is_ignored(cli):
    assert cli(NINE, "#", "with", "an", "edited", "model.py").out == cli(NINE).out
