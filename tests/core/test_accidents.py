"""A full disk, a closed pipe and Ctrl-C, while output is being written."""

import os
import subprocess
from pathlib import Path

import pytest
from helpers import NINE, NO_DISPLAY, PROGRAM, WILDLIFE, program, sampled, slow

resource = pytest.importorskip("resource", reason="needs POSIX limits")
EXPERIMENT = [NINE, "--trials", "3", "--jobs", "1"]


def no_room_beyond(size):
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


@sampled
@pytest.mark.parametrize("option", ["--csv", "--png", "--gif", "--save-population", "--cells-csv"])
def test_a_full_disk_leaves_the_old_file(write, option):
    write("old", "before")
    result = program(
        WILDLIFE, "--headless", "--days", 9, option, "old", preexec_fn=no_room_beyond(200)
    )
    assert result.returncode == 2 and "error: old: cannot write it" in result.stderr
    assert "Traceback" not in result.stderr
    assert os.listdir() == ["old"] and Path("old").read_text() == "before"


@slow
@pytest.mark.parametrize("room", [2000, 30_000])
def test_an_experiment_carries_on_after_a_full_disk(cli, room):
    result = program(*EXPERIMENT, "--seed", 1, "--out", "out", preexec_fn=no_room_beyond(room))
    assert result.returncode == 2 and "Traceback" not in result.stderr
    assert cli(*EXPERIMENT, "--out", "out").out == cli(*EXPERIMENT).out


@pytest.mark.parametrize("arguments", [[NINE, "--headless"], EXPERIMENT])
def test_a_closed_pipe_is_quiet(arguments):
    reading, writing = os.pipe()
    os.close(reading)
    result = subprocess.run(
        [*PROGRAM, *arguments], stdout=writing, stderr=subprocess.PIPE, env=NO_DISPLAY
    )
    os.close(writing)
    assert result.returncode == 141 and b"Error" not in result.stderr


def test_ctrl_c_while_writing_leaves_the_old_file(command, write, monkeypatch):
    def rows(_):
        yield ["half"]
        raise KeyboardInterrupt

    monkeypatch.setattr("worlds.wildlife.population_file.rows", rows)
    result = command(
        WILDLIFE, "--headless", "--days", 1, "--save-population", write("old", "before")
    )
    assert result.code == 130 and os.listdir() == ["old"] and Path("old").read_text() == "before"
