"""Real worker processes and a real cluster on loopback, with the accidents that befall them."""

import json
import logging
import os
import signal
import subprocess
import sys
from concurrent.futures import Future
from contextlib import ExitStack
from pathlib import Path
from unittest.mock import Mock

import pytest
from helpers import (
    NINE,
    NO_DISPLAY,
    PROGRAM,
    ROOT,
    copy_project,
    program,
    read_csv,
    slow,
    wait_until,
    words_of,
)

from support.terminal.arguments import program_here

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
# Notes each trial's process as it starts, and while "hold" exists, is slow and stops at the fifth.
MODEL = """
import os, pathlib, time
import model

class Typical(model.Typical):
    def hello(self, visitor):
        return False

class Population(model.Population):
    def seed(self):
        here = pathlib.Path({folder!r})
        with open(here / "started", "a") as file:
            print(os.getpid(), file=file)
        while (here / "hold").exists() and len((here / "started").read_text().split()) > 4:
            time.sleep(0.01)
        time.sleep(0.21 * (here / "hold").exists())
        super().seed()
"""


def started():
    return Path("started").read_text().split() if Path("started").exists() else []


@pytest.fixture
def experiment(cli, write, tmp_path):
    """Arguments for an experiment, and the trials that it gives in one process."""
    arguments = [NINE, "--model", write("mine.py", MODEL.format(folder=str(tmp_path)))]
    arguments += ["--trials", "20", "--sweep", "Grid.Rows=3,4", "--seed", "1"]
    cli(*arguments, "--jobs", 1, "--out", "alone")
    Path("started").unlink()
    return arguments, read_csv("alone/trials.csv")


@pytest.fixture
def launch():
    """Start processes, and see that none outlives the test."""
    with ExitStack() as stack:

        def start(*words, **more):
            quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "env": NO_DISPLAY}
            process = stack.enter_context(subprocess.Popen(words, text=True, **quiet | more))
            stack.callback(process.kill)
            return process

        yield start


def held(launch, *arguments, env=NO_DISPLAY):
    """An experiment that has got as far as its fifth trial, with two workers."""
    Path("hold").touch()
    run = launch(
        *PROGRAM,
        *arguments,
        "--out",
        "out",
        stderr=subprocess.PIPE,
        start_new_session=True,
        env=env,
    )
    wait_until(lambda: len(started()) > 5 or run.poll() is not None)
    return run


@pytest.fixture
def slim(tmp_path):
    """The environment of a machine with neither pgrep nor psutil."""
    (folder := tmp_path / "slim").mkdir()
    (folder / "sitecustomize.py").write_text("import sys\nsys.modules['psutil'] = None")
    return NO_DISPLAY | {"PATH": str(folder), "PYTHONPATH": str(folder)}


@slow
@posix_only
def test_workers_end_with_a_killed_run(experiment, launch):
    run = held(launch, *experiment[0], "--jobs", "2")
    run.kill()
    try:
        run.communicate(timeout=20)  # the pipe stays open while any worker lives
    finally:
        Path("hold").unlink()
    assert run.returncode == -signal.SIGKILL


@posix_only
@slow
def test_a_killed_worker_changes_nothing(experiment, launch, slim):
    arguments, expected = experiment
    run = held(launch, *arguments, "--jobs", "2", env=slim)
    os.kill(int(started()[-1]), signal.SIGKILL)
    Path("hold").unlink()
    errors = run.communicate(timeout=90)[1]
    assert run.returncode == 0 and "a worker was killed" in errors and "Traceback" not in errors
    assert read_csv("out/trials.csv") == expected


@slow
@posix_only
def test_ctrl_c_keeps_finished_trials_and_the_same_command_carries_on(
    experiment, launch, cli, refused, slim
):
    arguments, expected = experiment
    run = held(launch, *arguments, "--jobs", "2", env=slim)
    assert "another experiment is using it" in refused(*arguments, "--out", "out")
    os.killpg(run.pid, signal.SIGINT)
    errors = run.communicate(timeout=90)[1]
    assert run.returncode == 130 and "Traceback" not in errors, errors
    saved = read_csv("out/trials.csv")
    assert len(saved) == 4 and all(row in expected for row in saved)

    Path("hold").unlink()
    Path("started").unlink()
    cli(*arguments, "--jobs", 1, "--out", "out")
    assert len(started()) == 36 and read_csv("out/trials.csv") == expected


@posix_only
@slow
def test_a_cluster_that_loses_a_worker_gives_the_local_results(experiment, launch, tmp_path):
    pytest.importorskip("distributed")
    arguments, expected = experiment
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    dask = [sys.executable, "-m", "dask"]
    launch(*dask, "scheduler", *local, "--port", "0", "--scheduler-file", "scheduler.json")
    wait_until(
        lambda: Path("scheduler.json").exists() and Path("scheduler.json").read_text().endswith("}")
    )
    address = json.loads(Path("scheduler.json").read_text())["address"]
    # The workers have a checkout of their own, with another model.py and no mine.py.
    (elsewhere := tmp_path / "elsewhere").mkdir()
    copy_project(elsewhere)
    (elsewhere / "model.py").write_text(
        (ROOT / "model.py").read_text().replace("< self.P_Visit", "< 0")
    )
    env = NO_DISPLAY | {"PYTHONPATH": str(elsewhere)}
    for _ in range(2):
        worker = launch(
            *dask,
            "worker",
            address,
            *local,
            "--no-nanny",
            "--nthreads",
            "1",
            cwd=elsewhere,
            env=env,
        )

    run = held(launch, *arguments, "--scheduler", address)
    Path("mine.py").unlink()
    worker.kill()
    Path("hold").unlink()
    errors = run.communicate(timeout=90)[1]
    assert run.returncode == 0, errors
    assert len(set(started())) == 2 and read_csv("out/trials.csv") == expected


def test_a_scheduler_lost_while_results_are_on_their_way_gets_one_line(
    refused, monkeypatch, caplog
):
    distributed = pytest.importorskip("distributed")
    client = Mock(status="running", nthreads=lambda: {"worker": 1})
    sent = []

    def submit(*_):
        sent.append(Future())  # Dask logs an error, and never finishes it
        if len(sent) == 2:
            client.status = "closed"
            logging.getLogger("tornado.application").error("Exception in callback")
        return sent[-1]

    client.get_executor().submit = submit
    monkeypatch.setattr(distributed, "Client", lambda *_, **__: client)
    assert "was lost" in refused(NINE, "--trials", 2, "--scheduler", "tcp://127.0.0.1:1")
    assert not caplog.records


def test_a_failing_trial_gives_its_traceback_and_replays(write):
    body = "    def seed(self):\n        if random.random() < 0.2:\n            1 / 0\n"
    write("mine.py", f"import model, random\nclass Population(model.Population):\n{body}")
    result = program(NINE, "--model", "mine.py", "--trials", 50, "--seed", 1, "--jobs", 2)
    assert (
        result.returncode == 1 and 'mine.py", line 5' in result.stderr and "1 / 0" in result.stderr
    )
    line = result.stderr.split(f"to replay it: {program_here()} ")[1].splitlines()[0]
    replay = words_of(line)
    assert "--seed" in replay and "ZeroDivisionError" in program(*replay).stderr


@slow
def test_a_trial_that_always_kills_its_worker_is_given_up_on(write):
    write(
        "mine.py",
        "import model, os\nclass Population(model.Population):\n  def seed(self): os._exit(9)",
    )
    result = program(NINE, "--model", "mine.py", "--trials", 3, "--jobs", 2)
    assert result.returncode == 2 and "workers died 4 times" in result.stderr


def test_a_trial_that_never_ends_is_stopped(refused, monkeypatch):
    monkeypatch.setattr("lab.trials.worker.MAX_STEPS", 50)
    error = refused(NINE, "--set", "DEFAULT.T_Incubate=999", "--trials", 2, "--jobs", 1)
    assert "trial 1 (seed 1): it was still going after 50 steps; add --days" in error
