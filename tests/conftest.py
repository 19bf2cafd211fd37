import os
import sys
from collections import Counter
from typing import NamedTuple

import pytest
from hypothesis import settings

import contagion
from lab.api import run as script_run
from support.students.model_code import ModelCode

pytest.register_assert_rewrite("helpers")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_collection_modifyitems(config, items):
    """Leave two in three cases of each sampled test to the slow run."""
    if os.environ.get("SLOW_TESTS"):
        return
    seen, left_out = Counter(), set()
    for item in items:
        if item.get_closest_marker("sampled"):
            seen[item.function] += 1
            if seen[item.function] % 3 != 1:
                left_out.add(item)
    config.hook.pytest_deselected(items=list(left_out))
    items[:] = [item for item in items if item not in left_out]


@pytest.fixture(autouse=True, scope="session")
def quick_charts():
    """Reports' charts are built, but only the slow run paints them, since that is slow."""
    from matplotlib.figure import Figure

    with pytest.MonkeyPatch.context() as patch:
        if not os.environ.get("SLOW_TESTS"):
            patch.setattr(Figure, "savefig", lambda figure, file, **options: file.write(b"PNG"))
        yield


class Result(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture(autouse=True)
def clean_slate(tmp_path, monkeypatch):
    """Each test works in an empty folder, and leaves no student's kinds behind."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(script_run, "_said", set())
    yield
    ModelCode.read().load()


@pytest.fixture
def keep_our_model(clean_slate):
    """The page's worker may replace the model.py that other tests have imported."""
    ours = sys.modules["model"]
    yield
    sys.modules["model"] = ours


@pytest.fixture
def command(capsys):
    """Run the command line in this process."""

    def run(*arguments):
        try:
            contagion.main(list(map(str, arguments)))
            code = 0
        except SystemExit as stop:
            code = stop.code
        return Result(code, *capsys.readouterr())

    return run


@pytest.fixture
def cli(command):
    """Run without a window and on a fixed seed, and expect success."""

    def run(*arguments):
        result = command("--headless", "--seed", 1, *arguments)
        assert result.code == 0, result.err
        return result

    return run


@pytest.fixture
def refused(command):
    """Expect exit code 2, and give the one line that says why."""

    def run(*arguments):
        result = command("--headless", "--seed", 1, *arguments)
        errors = [line for line in result.err.splitlines() if line.startswith("error: ")]
        assert result.code == 2 and len(errors) == 1, result
        assert result.err.endswith(errors[0] + "\n")
        return errors[0]

    return run


@pytest.fixture
def write(tmp_path):
    """Make a file, and give its name."""

    def make(name, content):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return name

    return make
