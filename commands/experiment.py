"""The command for many runs: show progress, print the tables, and choose the exit code."""

from typing import NoReturn

from lab.results import text_tables
from lab.run_experiment import EARLY_STOPS, ExperimentRun, FinishedExperiment, open_experiment
from lab.trials.options import ExperimentOptions
from lab.trials.progress_bar import ProgressBar
from lab.trials.runner import TrialFailed
from support.errors import InputError
from support.terminal import console
from views.text.replay_command import replay_command
from worlds.recipe import Recipe


def run(recipe: Recipe, options: ExperimentOptions) -> None:
    """Carry out an experiment. Exits with 1 if a trial fails with a traceback."""
    try:
        with open_experiment(recipe, options, ProgressBar()) as experiment:
            run_and_print(experiment)
    except TrialFailed as stop:
        report_failure(stop)


def run_and_print(experiment: ExperimentRun) -> FinishedExperiment:
    """Run the trials, write the files and print the tables."""
    console.note(f"Seed {experiment.seed} (--seed {experiment.seed} repeats this experiment)")
    try:
        finished = experiment.run_trials()
    except EARLY_STOPS:
        if not experiment.folder:  # a folder keeps the finished trials for the next time
            _print_unfinished(experiment)
        raise
    try:
        experiment.save(finished)
    finally:  # so a full disk does not lose the tables, and a closed pipe does not lose the files
        print(*finished.results, sep="\n\n")
    experiment.notices.show(finished.warnings)
    if experiment.folder:
        console.note(f"The report is {experiment.folder.path / 'report.html'}")
    return finished


def _print_unfinished(experiment: ExperimentRun) -> None:
    findings = experiment.findings()
    experiment.notices.show(experiment.warnings(findings))
    if count := sum(len(each.numbers) for each in findings):
        print(*text_tables.summary(findings), sep="\n\n")
        console.note(
            f"note: those are only the trials that finished ({count:,}), "
            "and short trials finish first, so they may mislead; "
            "with --out DIR an experiment can be carried on"
        )


def report_failure(stop: TrialFailed) -> NoReturn:
    """Say which trial failed and how to replay it, and exit."""
    failure = stop.failure
    which = f"trial {failure.number} (seed {failure.seed})"
    if failure.is_bad_input:
        raise InputError(f"{which}: {failure.message}") from None
    command = replay_command(stop.arm.recipe, failure.seed, is_shared=False)
    console.note(failure.message.rstrip(), f"error: {which} failed; to replay it: {command}")
    raise SystemExit(1) from None
