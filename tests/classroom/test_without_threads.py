"""--check as a browser needs it: on a model given as text, with no thread, signal or process."""

import pickle
import signal
import subprocess
import sys
import threading
from contextlib import contextmanager
from pathlib import Path

import mistakes
import pytest
from helpers import STANDARD, slow

from classroom import checker, harness
from classroom.harness.replay_digest import digest_of_run
from classroom.harness.verdicts import TimeLimitReached
from support.configuration.settings import Settings
from support.students.model_code import ModelCode
from worlds.recipe import Recipe

DEFAULTS = ["timer_thread", "replay_subprocess"]
TYPICAL = "import model\nclass Typical(model.Typical):\n    def social_behavior(self):\n"
MOST_LINES = 200_000


@pytest.fixture(autouse=True)
def as_in_a_browser(monkeypatch):
    def refuse(*_, **__):
        pytest.fail("a browser cannot do this")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    monkeypatch.setattr(signal, "signal", refuse)
    monkeypatch.setattr(subprocess, "Popen", refuse)
    for name in DEFAULTS:
        monkeypatch.delitem(sys.modules, f"classroom.harness.{name}", raising=False)
        monkeypatch.delattr(harness, name, raising=False)
    yield
    assert not [name for name in DEFAULTS if f"classroom.harness.{name}" in sys.modules]


@contextmanager
def line_limit(seconds):
    """Stop the block when it has run too many lines of mine.py."""
    lines = 0

    def trace(frame, event, _):
        nonlocal lines
        if frame.f_code.co_filename != "mine.py":
            return None
        lines += event == "line"
        if lines > MOST_LINES:
            raise TimeLimitReached(f"{MOST_LINES:,} lines")
        return trace

    outer = sys.gettrace()
    sys.settrace(trace)
    try:
        yield
    finally:
        sys.settrace(outer)


def replay_here(pickled_recipe, hash_seed):
    """A new comment makes the model's text run afresh."""
    recipe = pickle.loads(pickled_recipe)
    code = ModelCode.from_text(f"{recipe.code.extra.text}\n# {hash_seed}")
    return digest_of_run(pickle.dumps(Recipe(recipe.settings, code=code)))


def check(text, only=None):
    settings = Settings.from_text(Path(STANDARD).read_text(), "mine.ini")
    recipe = Recipe(settings, code=ModelCode.from_text(text))
    findings = checker.check(recipe, only, time_limit=line_limit, replay=replay_here)
    return {finding.name: finding for finding in findings}


@slow
def test_a_right_model_keeps_every_rule():
    findings = check(TYPICAL + "        super().social_behavior()\n")
    assert [name for name, found in findings.items() if found.verdict == "holds"] == checker.names()


def test_an_endless_loop_is_stopped_at_its_line_even_if_it_catches_errors():
    loop = (
        "        while True:\n            try: self.row + 1\n            except Exception: pass\n"
    )
    findings = check(TYPICAL + loop)
    stopped = findings[mistakes.DAY]
    assert stopped.verdict == "fails"
    assert (
        "still running after 200,000 lines. See Typical.social_behavior, mine.py line"
        in stopped.text
    )
    assert findings[mistakes.SEED].text == "First make the model finish."


def test_a_model_that_does_not_replay_fails():
    visit = "        if random.SystemRandom().random() < 0.7:\n            self.call_on(self.neighbors[0])\n"
    found = check("import random\n" + TYPICAL + visit, [mistakes.REPLAY])[mistakes.REPLAY]
    assert found.verdict == "fails" and "Two runs with one seed were different" in found.text


def test_a_crash_names_the_text_and_its_line():
    found = check(TYPICAL + "        1 / 0\n", [mistakes.VISITS])[mistakes.VISITS]
    assert (
        "ZeroDivisionError: division by zero. See Typical.social_behavior, mine.py line 4"
        in found.text
    )
    assert "contagion.py mine.ini --model mine.py --sample-grid 1 --headless" in found.text


def test_a_syntax_error_fails_the_loading():
    findings = check("import model\nclass Typical(model.Typical)\n")
    assert [name for name, found in findings.items() if found.verdict == "fails"] == [
        mistakes.LOADS
    ]
    assert findings[mistakes.LOADS].text.startswith("mine.py, line 2: SyntaxError")
