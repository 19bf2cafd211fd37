"""An experiment from start to finish: run the trials, sum them up, and write the files."""

from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from lab.planner import planning
from lab.results import csv_tables, file_differences, headlines, text_tables, ties
from lab.results.findings import Findings, leave_out_unknown, trial_warnings
from lab.results.headlines import Headline
from lab.storage import input_copies
from lab.storage.folder import JOURNAL, OWN_FILE_NAMES, ExperimentFolder
from lab.trials import stopping
from lab.trials.experiment import Experiment
from lab.trials.journal import Journal, journal_errors
from lab.trials.options import ExperimentOptions
from lab.trials.progress import Progress
from lab.trials.runner import Runner, TrialFailed
from lab.trials.trial_warnings import Notices
from support import installation
from support.errors import InputError
from support.files import writing
from support.seeds import MAX_TRIALS, new_seed
from support.terminal import console
from support.terminal.text_table import Table
from worlds.recipe import Recipe

EARLY_STOPS = (KeyboardInterrupt, TrialFailed, InputError)  # finished trials are kept after these


@dataclass
class FinishedExperiment:
    """What an experiment found, once all of its trials have been run."""

    seed: int
    findings: list[Findings]
    answer: Headline
    results: list[Table | str]  # the answer, the tables and the caveats, in the order to show them
    warnings: Sequence[str] = ()


@contextmanager
def open_experiment(
    recipe: Recipe, options: ExperimentOptions, progress: Progress | None = None
) -> Iterator["ExperimentRun"]:
    """Check an experiment and open its journal. Its findings can be read until the block ends."""
    if options.scheduler:
        installation.require("cluster", "--scheduler")
    experiment = Experiment.from_options(recipe, options)
    if (total := (options.trials or 0) * len(experiment.arms)) > MAX_TRIALS:
        raise InputError(f"that makes {total:,} trials in all; the limit is {MAX_TRIALS:,}")
    if options.csv:
        _check_csv(options.csv, experiment)
    with journal_errors(options.out, JOURNAL), closing(ExperimentRun(experiment, progress)) as run:
        yield run


class ExperimentRun:
    """An experiment whose journal is open. Call `run_trials`, and then `save`."""

    def __init__(self, experiment: Experiment, progress: Progress | None = None) -> None:
        self.experiment = experiment
        self.options = options = experiment.options
        self.notices = Notices()
        self.notices.show(self.notices.on_settings(experiment))
        self.folder: ExperimentFolder | None = None
        if options.out:
            self.folder = ExperimentFolder(options.out, experiment, self.notices, progress)
            journal = self.folder.journal
            self.seed = self.folder.seed
        else:
            journal = Journal(None)
            self.seed = new_seed() if options.seed is None else options.seed
        self.runner = Runner(
            experiment, journal, self.seed, notices=self.notices, progress=progress
        )
        self._spans: stopping.Spans = {}
        self._command = ""  # the command that runs the folder's copies of the inputs

    def run_trials(self) -> FinishedExperiment:
        """Run the trials that the journal lacks, and sum them all up."""
        if self.folder:
            self._command = input_copies.copy_inputs(self.experiment, self.folder)
        try:
            with closing(self.runner):
                self._fill_journal()
        except EARLY_STOPS:
            if self.folder:
                self._save_unfinished(self.folder)
            raise
        if self.folder:
            self.folder.record(**self.notices.as_json())
        if self.runner.reused:
            console.note(f"note: {self.runner.reused:,} trials were already in {self.options.out}")

        findings = self.findings()
        answer = headlines.headline(findings, self.options.plan)
        found = [] if self.options.plan else ties.ties(findings, self.notices.was_read)
        first = [tie.text.strip() for tie in found if tie.leads]
        answer = replace(answer, text=" ".join([*first, answer.text]))
        details = [
            part
            for part in _details(findings, answer, self.options)
            if str(part) not in answer.text
        ]
        results = [answer.text, *details, *text_tables.caveats(findings)]
        results += [tie.text for tie in found if not tie.leads]
        warnings = [*self.warnings(findings), *self.notices.on_unread_keys(self.experiment)]
        return FinishedExperiment(self.seed, findings, answer, results, warnings)

    def findings(self) -> list[Findings]:
        """The findings of each arm, from the trials that have finished so far."""
        journal, spans = self.runner.journal, self._spans
        trials = (trial for arm in spans for trial in journal.trials(arm.key, spans[arm]))
        world = self.experiment.sides[0].world_class()
        studies = world.revised_studies([arm.study for arm in spans], trials)
        findings = [Findings(arm, journal, spans[arm], study) for arm, study in zip(spans, studies)]
        leave_out_unknown(findings)
        return findings

    def save(self, finished: FinishedExperiment) -> None:
        """Write the CSV file and fill the folder, if the options ask for them."""
        if self.options.csv:
            writing.write_csv(self.options.csv, csv_tables.steps(finished.findings))
        if self.folder:
            self._save_tables(finished.findings, self.folder)
            self._save_report(finished, self.folder)

    def warnings(self, findings: Sequence[Findings]) -> list[str]:
        """The new notes on the settings, and the warnings of these findings' trials."""
        return [*self.notices.on_settings(self.experiment), *trial_warnings(findings)]

    def close(self) -> None:
        self.runner.close()
        self.runner.journal.close()

    def _fill_journal(self) -> None:
        arms = self.experiment.arms
        if self.options.plan:
            arms = planning.search(self.experiment, self.runner)
        # If the run stops early, every trial that it might have run is looked for.
        self._spans = {arm: stopping.most_trials(arm, self.options.trials) for arm in arms}
        self._spans = stopping.run_enough(arms, self.runner, self.options.trials)

    def _save_tables(self, findings: Sequence[Findings], folder: ExperimentFolder) -> None:
        folder.write_csv("trials.csv", csv_tables.trials(findings))
        folder.write_csv("summary.csv", csv_tables.summary(findings))
        if self.options.compare:
            folder.write_csv("comparison.csv", csv_tables.comparison(findings))
        if self.options.plan:
            planning.save_plans(findings, folder)

    def _save_report(self, finished: FinishedExperiment, folder: ExperimentFolder) -> None:
        from lab.results import (
            plot_helpers,  # Matplotlib is slow to import
            report,  # Matplotlib is slow to import
        )

        findings = finished.findings
        charts = report.charts(findings, plot_helpers.selection(findings))
        sections = report.in_order(finished.answer, finished.results, charts)
        for section in sections:
            if isinstance(section, plot_helpers.ChartImage):
                folder.write(section.name + ".png", section.png)
        warnings = list(dict.fromkeys([*self.notices.shown(), *finished.warnings]))
        folder.write(
            "report.html", report.html(findings, sections, self.seed, self._command, warnings)
        )

    def _save_unfinished(self, folder: ExperimentFolder) -> None:
        findings = self.findings()
        self.notices.show(self.warnings(findings))
        folder.record(**self.notices.as_json())
        if any(len(each.numbers) for each in findings):
            folder.write_csv("trials.csv", csv_tables.trials(findings))
        console.note(f"note: finished trials are in {folder.path}; run the same command to go on")


def _check_csv(path: Path, experiment: Experiment) -> None:
    out = experiment.options.out
    if out and path.parent.resolve() == out.resolve():
        if OWN_FILE_NAMES.fullmatch(path.name):
            raise InputError(f"--csv {path}: --out has a file of that name; choose another")
        if not out.exists():  # it is about to be made
            return
    writing.check_paths({"--csv": path}, experiment.input_files())


def _details(
    findings: Sequence[Findings], answer: Headline, options: ExperimentOptions
) -> list[Table | str]:
    """The tables and sentences that follow the answer."""
    if options.plan:
        return planning.verdicts(findings)
    details: list[Table | str] = []
    if options.compare:
        details += file_differences.what_differs(*findings[:2])
    details += text_tables.ranking(answer.contrast)
    details += text_tables.summary(findings)
    if options.compare:
        details += text_tables.comparisons(findings)
    details += text_tables.explanations(findings)
    details += text_tables.advice(findings, options.trials)
    return details
