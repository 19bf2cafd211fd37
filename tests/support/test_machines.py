"""Other people's computers. Those of Windows are imitated, by raising the errors that it raises."""

import ast
import codecs
import errno
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import DATA, NINE, ROOT, WILDLIFE, program

import contagion
from support.files import writing
from views.screen import tk_setup

EXPERIMENT = [NINE, "--trials", 2, "--jobs", 1, "--out", "out"]


@pytest.fixture
def lock(monkeypatch):
    """Hold files open as Excel does: from the start, or from some time during the run."""
    monkeypatch.setattr(writing, "_PAUSES", (0, 0))
    replace, open_path = os.replace, Path.open

    def hold(*names, from_the_start=False, refusals=1000):
        left = dict.fromkeys(names, refusals)

        def check(path):
            if Path(path).exists() and left.get(Path(path).name):
                left[Path(path).name] -= 1
                raise PermissionError(errno.EACCES, "Access is denied")

        def locked_open(path, mode="r", *more, **named):
            if from_the_start and mode[:2] not in ("r", "rb"):
                check(path)
            return open_path(path, mode, *more, **named)

        monkeypatch.setattr(os, "replace", lambda old, new: check(new) or replace(old, new))
        monkeypatch.setattr(Path, "open", locked_open)

    return hold


@pytest.mark.parametrize("option", ["--csv", "--png", "--gif", "--save-population", "--cells-csv"])
def test_an_open_file_is_found_before_the_run(refused, write, lock, option):
    lock(write("old", "before"), from_the_start=True)
    assert f"{option} old: it is locked, or open in" in refused(WILDLIFE, option, "old")


def test_every_other_command_looks_for_open_files_first(command, refused, write, lock):
    Path("out").mkdir()
    Path("class").mkdir()
    shutil.copy(DATA / "course_model.py", "class/ana.py")
    for name in ("a.csv", "out/summary.csv", "out/marks.csv"):
        write(name, "before")
    lock("a.csv", "summary.csv", "marks.csv", from_the_start=True)
    assert "summary.csv: it is locked" in refused(*EXPERIMENT, "--overwrite")
    assert (
        "marks.csv: it is locked" in command("--mark", "class", "--out", "out", "--overwrite").err
    )
    assert "a.csv: it is locked" in command("--check", "--json", "a.csv").err
    with pytest.raises(contagion.InputError, match="close it"):
        contagion.start(NINE, seed=1).save("a.csv")


def test_a_file_opened_during_the_run_costs_no_results(cli, write, lock):
    expected = cli(NINE, "--csv", "free.csv").out
    lock(write("a.csv", "before"), write("a-new.csv", "mine"))
    result = cli(NINE, "--csv", "a.csv")
    assert result.out == expected and "are in a-new2.csv. Close a.csv" in result.err
    assert Path("a-new2.csv").read_text() == Path("free.csv").read_text()
    assert Path("a.csv").read_text() == "before" and Path("a-new.csv").read_text() == "mine"
    assert len(os.listdir()) == 4


def test_an_experiment_keeps_one_spare_of_each_locked_file(cli, write, lock):
    Path("out").mkdir()
    write("out/trials.csv", "before")
    lock("trials.csv", "experiment.json")
    assert cli(*EXPERIMENT, "--overwrite").err.count("was not replaced") == 2
    assert {"trials-new.csv", "summary.csv", "report.html"} <= set(os.listdir("out"))
    assert "report.html" in json.loads(Path("out/experiment-new.json").read_text())["files"]


def test_a_brief_lock_is_waited_for(cli, write, lock):
    lock(write("a.csv", "before"), refusals=2)
    assert "warning" not in cli(NINE, "--csv", "a.csv").err
    assert os.listdir() == ["a.csv"] and Path("a.csv").read_text().startswith("day,")


@pytest.mark.parametrize("name, mark", [("Zoe", b""), ("Zoë", codecs.BOM_UTF8)])
def test_only_a_csv_with_accents_has_a_byte_order_mark(name, mark):
    writing.write_csv(Path("a.csv"), [["name"], [name]])
    assert Path("a.csv").read_bytes() == mark + f"name\n{name}\n".encode()
    assert os.listdir() == ["a.csv"]


def test_a_closed_pipe_on_windows_is_quiet(command, monkeypatch):
    def closed(_):
        raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(sys.stdout, "write", closed)
    monkeypatch.setattr(writing, "_ON_WINDOWS", True)
    assert command(NINE, "--headless").code == 141
    assert not writing.is_closed_pipe(OSError(errno.EINVAL, "Invalid argument", "what?.csv"))


def test_an_old_python_is_told_which_is_needed():
    for file in ("contagion.py", "support/__init__.py"):
        ast.parse((ROOT / file).read_text(), feature_version=(3, 7))
    old = f"import runpy, sys; sys.path.insert(0, {str(ROOT)!r}); sys.version_info = (3, 9); runpy.run_path(sys.argv[1])"
    result = program(ROOT / "contagion.py", command=[sys.executable, "-c", old])
    assert result.returncode == 2 and "needs Python 3.11 or later" in result.stderr


@pytest.mark.skipif(os.name != "posix" or not shutil.which("make"), reason="needs make and sh")
def test_make_refuses_an_old_python_and_replaces_its_environment(write):
    def make(python):
        words = ["make", "-f", ROOT / "Makefile", ".venv/lab-installed", "VENV=.venv"]
        return subprocess.run([*words, f"PYTHON={python}"], capture_output=True, text=True)

    write("pyproject.toml", "")
    assert "needs Python 3.11 or later" in make("false").stderr and not Path(".venv").exists()
    Path(".venv/bin").mkdir(parents=True)
    Path(".venv/bin/python").symlink_to(shutil.which("false"))
    assert "--clear" not in make("echo").stdout  # a folder that is no environment is not emptied
    write(".venv/pyvenv.cfg", "")
    assert "-m venv --clear .venv" in make("echo").stdout


@pytest.mark.parametrize(
    "error, words",
    [
        (
            "Can't find a usable init.tcl in the following directories:",
            "set .* TCL_LIBRARY to .*tcl",
        ),
        ("Can't find a usable tk.tcl in the following directories:", "Tk is broken.*install"),
        ('couldn\'t connect to display ":9"', "there is no display"),
        ("out of colors\nand more", r"Tk cannot start \(out of colors\)"),
    ],
)
def test_a_window_that_cannot_open_gives_the_cause(error, words, write, tmp_path, monkeypatch):
    tkinter = pytest.importorskip("tkinter")
    (folder := Path(f"tcl/tcl{tkinter.TkVersion}")).mkdir(parents=True)
    (folder / "init.tcl").touch()
    write("graphics.py", f"import tkinter\nraise tkinter.TclError({error!r})")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "graphics", raising=False)
    monkeypatch.setattr(sys, "base_prefix", str(tmp_path))
    with pytest.raises(tk_setup.NoDisplay, match=words):
        tk_setup.graphics()


def test_the_cluster_recipe_stays_on_this_machine():
    lines = re.findall(r"^dask .*", (ROOT / "docs/experiments.md").read_text("utf-8"), re.MULTILINE)
    assert lines and all("--host 127.0.0.1 --dashboard-address 127.0.0.1:" in x for x in lines)
