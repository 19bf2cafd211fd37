"""A fit from start to finish: check it, run its rounds, and count R0."""

import math
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace

import numpy as np

from lab.fitting import sampler, tasks, unknowns
from lab.fitting.folder import FitFolder
from lab.fitting.results import FitResults, KeptRun, smoothed
from lab.fitting.runner import FitRunner
from lab.fitting.sampler import Sampler
from lab.storage import recheck
from lab.trials.experiment import Arm, Experiment
from lab.trials.journal import Journal, journal_errors
from lab.trials.options import ExperimentOptions
from lab.trials.progress import Progress
from lab.trials.runner import TrialFailed
from lab.trials.trial_warnings import Notices
from support import installation
from support.configuration.ini import fold
from support.configuration.settings import Override
from support.errors import InputError
from support.observations import reading
from support.seeds import new_seed
from worlds.observed import Tally
from worlds.recipe import Recipe
from worlds.study import Trial

BUDGET = 3000
FEWEST_RUNS = 300
R0_RUNS = 6  # short runs under the settings of each kept run, beyond the budget


@contextmanager
def open_fit(recipe: Recipe, options: ExperimentOptions, progress: Progress) -> Iterator["Fit"]:
    """Check a fit, and keep its journal open inside the block."""
    if options.scheduler:
        installation.require("cluster", "--scheduler")
    errors = journal_errors(options.out, FitFolder.kind.journal)
    with errors, closing(Fit(recipe, options, progress)) as fit:
        yield fit


class Fit:
    """Everything is checked, and how the data were read is said, before the first run."""

    def __init__(self, recipe: Recipe, options: ExperimentOptions, progress: Progress) -> None:
        if not recipe.has_data():
            raise InputError(
                f"{recipe.settings.source}: --fit needs a [Data] section, with File = your table, "
                "and a line such as symptomatic = in_bed"
            )
        self.recipe, self.options = recipe, options
        self.budget = options.budget or BUDGET
        if self.budget < FEWEST_RUNS:
            raise InputError(
                f"--budget is {self.budget}, but a fit needs {FEWEST_RUNS} runs or more"
            )
        self.data = reading.read(recipe.settings)
        self.notices = Notices()
        self.notices.show(filter(None, [self.data.description, *self.data.notes]))
        bare = _without_the_data(recipe)
        self.unknowns = unknowns.read(bare, recipe.settings.sections.get("fit"))
        self._sample = bare.changed([each.override(each.high) for each in self.unknowns])
        self._sample.check()
        tally = Tally.for_data(self._sample.start(seed=1), self.data)
        tally.world.end_run()
        self.targets = tally.targets
        _refuse_too_short(self._sample, tally)
        self.notices.show(self._sample.take_notes())

        # The sample has read the world's own files, such as a City_File. They are inputs too.
        recipe.settings.files |= self._sample.settings.files
        recipe.settings.file_entries |= self._sample.settings.file_entries

        self._arm, self._progress = Arm(bare), progress
        self.folder = None
        if options.out:
            whole = Experiment(options, [recipe], [()], [Arm(recipe)])
            whole.arms[0].recipe = recipe  # a changed copy would not know its files
            self.folder = FitFolder(
                options.out, whole, self.notices, self.budget, self._first_difference
            )
            self.seed, journal = self.folder.seed, self.folder.journal
        else:
            self.seed = new_seed() if options.seed is None else options.seed
            journal = Journal(None)
        self._runner = self._new_runner(journal, self.seed)

    def _new_runner(self, journal: Journal, seed: int) -> FitRunner:
        experiment = Experiment(self.options, [self._arm.base], [()], [self._arm])
        return FitRunner(experiment, journal, seed, True, self.notices, self._progress)

    @property
    def reused(self) -> int:
        """How many runs the journal already had."""
        return self._runner.reused

    def run(self) -> FitResults:
        """Make the runs that the journal lacks."""
        with closing(self._runner):
            self._runner.progress.start("Fitting", self.budget)
            search, trials = self._search()
            places, weights = search.kept()
            runs = [
                self._kept_run(trials[place], search.points[place], weight)
                for place, weight in zip(places, weights)
            ]
            positions = search.points[places]
            results = FitResults(
                self.recipe,
                self.data,
                self.targets,
                self.unknowns,
                self.seed,
                self.budget,
                runs,
                positions,
            )
            results.r0 = self._count_r0(runs)
        warnings = (text for place in places for text in trials[place].details["warnings"].values())
        self._warn(list(warnings)[:1])
        return results

    def close(self) -> None:
        self._runner.close()
        self._runner.journal.close()

    def _search(self) -> tuple[Sampler, list[Trial]]:
        search = Sampler(len(self.unknowns), self.budget, self.seed)
        trials: list[Trial] = []
        for number in range(sampler.ROUNDS):
            points = search.next_points(number)
            settings = dict(enumerate(map(self._settings_at, points), start=len(trials) + 1))
            task = tasks.Compare(self.targets, search.threshold())
            found = self._runner.results(self._arm, settings, task)
            distances = [trial.outcome["distance"] for trial in found]
            search.add(points, [math.inf if each is None else each for each in distances])
            trials += found
            if math.isinf(search.threshold()):
                raise InputError("too few runs last as long as the data do; allow more --days")
        return search, trials

    def _values_at(self, point: np.ndarray) -> list[float]:
        return [unknown.value_at(float(at)) for unknown, at in zip(self.unknowns, point)]

    def _settings_at(self, point: np.ndarray) -> tuple[Override, ...]:
        return self._settings_of(self._values_at(point))

    def _settings_of(self, values: Sequence[float]) -> tuple[Override, ...]:
        return tuple(unknown.override(value) for unknown, value in zip(self.unknowns, values))

    def _kept_run(self, trial: Trial, point: np.ndarray, weight: float) -> KeptRun:
        details, distance = trial.details, trial.outcome["distance"] or 0
        figures = details["first_day"], details["values"], details["infections"]
        return KeptRun(self._values_at(point), trial.seed, float(weight), distance, *figures)

    def _count_r0(self, runs: Sequence[KeptRun]) -> np.ndarray | None:
        """R0 under each kept run's settings. New seeds are used, since kept runs were lucky."""
        changes = self._sample.world_class().without_measures(self._sample.settings)
        if changes is None:
            return None
        each_run = [(*self._settings_of(run.values), *changes) for run in runs]
        settings = dict(enumerate(each_run * R0_RUNS, start=self.budget + 1))
        self._runner.progress.start("Counting R0", len(settings))
        trials = self._runner.results(self._arm, settings, tasks.count_r0)
        counts = np.array([trial.outcome["R0"] for trial in trials], float).reshape(R0_RUNS, -1)
        if np.isnan(counts).mean() > 0.1 or np.isnan(counts).all(axis=0).any():
            return None
        in_use = [place for place, each in enumerate(self.unknowns) if self._may_change_r0(each)]
        values = np.array([run.values for run in runs], float)[:, in_use]
        return smoothed(np.nanmean(counts, axis=0), values)

    def _may_change_r0(self, unknown: unknowns.Unknown) -> bool:
        return fold(unknown.section) != "data"

    def _first_difference(self, journal: Journal, seed: int, checks_many: bool) -> str:
        """Describe a stored run of the first round that now gives another distance, or give ""."""
        points = Sampler(len(self.unknowns), self.budget, seed).next_points(0)
        count = len(points) if checks_many else recheck.SAMPLE
        stored = list(journal.trials(self._arm.key, range(1, count + 1)))
        if not stored:
            return ""
        recheck.announce(len(stored))
        settings = {old.number: self._settings_at(points[old.number - 1]) for old in stored}
        with closing(self._new_runner(journal, seed)) as runner:
            runner.progress.start("Checking", len(stored))
            try:
                again = runner.run_again(self._arm, settings, tasks.Compare(self.targets, math.inf))
            except TrialFailed as stop:
                return f"run {stop.failure.number} now fails"
        for old, new in zip(stored, again):
            for change in recheck.value_changes(old, new):
                return f"in run {old.number}, the {change}"
        return ""

    def _warn(self, from_runs: list[str]) -> None:
        """Give the runs' notes, and say if a fitted setting was never read."""
        self._sample.settings.used |= {
            entry
            for entry in self._sample.settings.entries()
            if self.notices.was_read(entry) or fold(entry.section) == "data"
        }
        unread = self._sample.unread_warnings() if self._runner.ran else []
        self.notices.show([*from_runs, *unread])


def _without_the_data(recipe: Recipe) -> Recipe:
    """The recipe for the workers. They are sent the few figures that count, and not the table."""
    kept = [fold(key.name) for key in (reading.FIRST_DAY, reading.REPORTED)]
    entries = [
        entry
        for entry in recipe.settings.entries()
        if fold(entry.section) == "fit"
        or (fold(entry.section) == "data" and fold(entry.key) not in kept)
    ]
    return replace(recipe, settings=recipe.settings.without(entries))


def _refuse_too_short(recipe: Recipe, tally: Tally) -> None:
    world = recipe.world_class()
    needed = max(tally.first_day or 0, 0) + tally.span
    limits = {"--days": recipe.max_steps}
    if end := world.last_step(recipe.settings):
        limits[f"{end[1].section}.{end[1].name}"] = end[0]
    for name, limit in limits.items():
        if limit is not None and limit < needed:
            raise InputError(
                f"the data go on until {world.unit} {needed}, but a run ends at {world.unit} "
                f"{limit}; raise {name}"
            )
