"""The lab reports its progress to whatever it is given, and prints no results itself."""

from helpers import NINE

from lab.run_experiment import open_experiment
from lab.trials.options import ExperimentOptions
from lab.trials.progress import Progress
from worlds.recipe import Recipe


class Recorded(Progress):
    def __init__(self):
        self.tasks = []
        self.trials = 0
        self.is_open = False

    def start(self, task, total):
        self.tasks.append((task, total))
        self.is_open = True

    def advance(self, trials):
        self.trials += trials

    def close(self):
        self.is_open = False


def run(progress=None, **options):
    options = ExperimentOptions(seed=1, jobs=1, **options)
    with open_experiment(Recipe.read(NINE), options, progress) as experiment:
        return experiment.run_trials()


def test_an_experiment_is_silent_by_default(capsys):
    assert len(run(trials=5).findings[0].numbers) == 5
    assert capsys.readouterr() == ("", "")


def test_new_and_stored_trials_are_each_counted_once(tmp_path):
    run(trials=3, out=tmp_path / "out")
    run(progress := Recorded(), trials=7, out=tmp_path / "out")
    assert progress.tasks == [("Trials", 7)] and progress.trials == 7 and not progress.is_open


def test_the_command_shows_a_bar(cli):
    assert "0/5" in cli(NINE, "--trials", 5, "--jobs", 1).err
