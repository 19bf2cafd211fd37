"""Run a fit from start to finish: check it, run its rounds, estimate R0, and make a forecast."""

import math
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace

import numpy as np

from lab.fitting import forecast, r0, sampler, tasks, unknowns
from lab.fitting.folder import FitFolder
from lab.fitting.results import FitResults, Forecast, KeptRun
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
from support.observations import dated_settings, reading
from support.observations.keys import run_keys
from support.seeds import new_seed
from worlds import observed
from worlds.observed import Tally
from worlds.recipe import Recipe
from worlds.study import Trial

FEWEST_RUNS = 300
_SPLIT_ROUNDS = 4  # this many rounds at the start are each run in _PARTS parts
_PARTS = 4


@contextmanager
def open_fit(recipe: Recipe, options: ExperimentOptions, progress: Progress) -> Iterator["Fit"]:
    """Check a fit, and keep its journal open inside the block."""
    if options.scheduler:
        installation.require("cluster", "--scheduler")
    errors = journal_errors(options.out, FitFolder.kind.journal)
    with errors, closing(Fit(recipe, options, progress)) as fit:
        yield fit


class Fit:
    """One fit. Creating it checks every input and prints how the data were read; `run` runs it."""

    def __init__(self, recipe: Recipe, options: ExperimentOptions, progress: Progress) -> None:
        if not recipe.has_data():
            raise InputError(
                f"{recipe.settings.source}: --fit needs a [Data] section, with File = your table, "
                "and a line such as symptomatic = in_bed"
            )
        self.recipe, self.options = recipe, options
        self.budget = options.budget or sampler.BUDGET
        if self.budget < FEWEST_RUNS:
            raise InputError(
                f"--budget is {self.budget}, but a fit needs {FEWEST_RUNS} runs or more"
            )
        self.data = reading.read(recipe.settings)
        self.notices = Notices()
        self.notices.show(filter(None, [self.data.description, *self.data.notes]))
        bare = _without_the_data(recipe)
        self.unknowns = unknowns.read(bare, recipe.settings)
        self._sample = bare.changed([each.override(each.high) for each in self.unknowns])
        self._sample.check()
        world = self._sample.start(seed=1)
        self._all_targets = observed.targets(world, self.data)
        tally = Tally(world, self._all_targets)
        world.end_run()
        self.targets = [target._replace(held_back=()) for target in tally.targets]
        _refuse_too_short(self._sample, tally)
        is_dated = dated_settings.has_dates(bare.settings)
        if is_dated and dated_settings.given_first_day(self._sample.settings) is None:
            first_day = unknowns.implied_first_day(tally.earliest_first_day(), tally.span)
            self.unknowns.append(first_day)
            self._sample = self._sample.changed([first_day.override(first_day.high)])
            self._sample.check()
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
        """Make the runs that the journal does not have yet, and return the fit's results."""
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
            results.forecast = self._forecast(results)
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
            # In the first rounds the threshold falls fast. Each part gets the latest one.
            for part in np.array_split(points, _PARTS if number < _SPLIT_ROUNDS else 1):
                settings = dict(enumerate(map(self._settings_at, part), start=len(trials) + 1))
                task = tasks.Compare(self.targets, search.threshold())
                found = self._runner.results(self._arm, settings, task)
                distances = [trial.outcome["distance"] for trial in found]
                search.add(part, [math.inf if each is None else each for each in distances])
                trials += found
            if math.isinf(search.threshold()):
                raise InputError("too few runs last as long as the data do; allow more --days")
        return search, trials

    def _values_at(self, point: np.ndarray) -> list[float]:
        return [unknown.value_at(float(at)) for unknown, at in zip(self.unknowns, point)]

    def _settings_at(self, point: np.ndarray) -> tuple[Override, ...]:
        return self._settings_of(self._values_at(point))

    def _settings_of(self, values: Sequence[float]) -> tuple[Override, ...]:
        """Return one run's settings. They are not marked as the user's, so they cause no notes."""
        changes = (unknown.override(value) for unknown, value in zip(self.unknowns, values))
        return tuple(replace(change, option="a run of the fit") for change in changes)

    def _kept_run(self, trial: Trial, point: np.ndarray, weight: float) -> KeptRun:
        details, distance = trial.details, trial.outcome["distance"] or 0
        figures = details["first_day"], details["values"], details["infections"], trial.number
        return KeptRun(self._values_at(point), trial.seed, float(weight), distance, *figures)

    def _count_r0(self, runs: Sequence[KeptRun]) -> np.ndarray | None:
        """Estimate R0 for each kept run's settings, with new seeds, since kept runs were lucky."""
        changes = self._sample.world_class().without_measures(self._sample.settings)
        if changes is None:
            return None
        each_run = [(*self._settings_of(run.values), *changes) for run in runs]

        def count(repeats: range) -> np.ndarray:
            first = self.budget + 1 + repeats.start * len(runs)
            settings = dict(enumerate(each_run * len(repeats), start=first))
            self._runner.progress.start("Counting R0", len(settings))
            trials = self._runner.results(self._arm, settings, tasks.count_r0)
            return np.array([trial.outcome["R0"] for trial in trials], float).reshape(-1, len(runs))

        in_use = [n for n, each in enumerate(self.unknowns) if fold(each.section) != "data"]
        return r0.estimate(count, np.array([run.values for run in runs], float)[:, in_use])

    def _forecast(self, results: FitResults) -> Forecast | None:
        """Continue the kept runs past the fitted rows, if Fit_Until or --days asks for that."""
        series = [target for target in self._all_targets if target.sort != "final"]
        last_row = max((p.time for each in series for p in each.all_points()), default=0)
        days = self.recipe.max_steps or 0
        if not series or (self.data.fit_until is None and days <= last_row):
            return None
        last_step = max(last_row, days) + max(run.first_day for run in results.runs)
        wanted = [each for each in self._all_targets if each.sort != "final" or each.held_back]
        settings = {run.number: self._settings_of(run.values) for run in results.runs}
        self._runner.progress.start("Forecasting", len(settings))
        trials = self._runner.run_again(self._arm, settings, tasks.CarryOn(wanted, last_step))
        return forecast.make(results, wanted, [trial.details for trial in trials])

    def _first_difference(self, journal: Journal, seed: int, checks_many: bool) -> str:
        """Describe a stored first-round run whose distance has changed, or return "" if none."""
        points = Sampler(len(self.unknowns), self.budget, seed).next_points(0)
        count = len(points) if checks_many else recheck.SAMPLE
        stored = list(journal.trials(self._arm.key, range(1, count + 1)))
        # A run with no details may have been stopped early, before its distance was known.
        stored = [old for old in stored if old.details]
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
        """Show the runs' warnings, and warn of any fitted setting that the model never read."""
        self._sample.settings.used |= {
            entry
            for entry in self._sample.settings.entries()
            if self.notices.was_read(entry) or fold(entry.section) == "data"
        }
        unread = self._sample.unread_warnings() if self._runner.ran else []
        self.notices.show([*from_runs, *unread])


def _without_the_data(recipe: Recipe) -> Recipe:
    """Return the recipe without [Fit] and the data table, to send to the worker processes.

    Workers get only the figures to compare. They need the table only if a measure has a date.
    """
    kept = {fold(key.name) for key in run_keys(recipe.settings)}
    needs_table = dated_settings.has_dates(recipe.settings)
    entries = [
        entry
        for entry in recipe.settings.entries()
        if fold(entry.section) == "fit"
        or (fold(entry.section) == "data" and fold(entry.key) not in kept and not needs_table)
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
