"""An experiment from start to finish: run the trials, print the tables, fill the folder."""

import sqlite3
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from lab.planner import planning
from lab.results import csv_tables, headlines, text_tables
from lab.results.findings import Findings, leave_out_unknown, trial_warnings
from lab.results.headlines import Headline
from lab.storage import input_copies
from lab.storage.folder import JOURNAL, OURS, ExperimentFolder
from lab.trials import stopping
from lab.trials.experiment import Experiment
from lab.trials.journal import Journal
from lab.trials.notices import Notices
from lab.trials.options import ExperimentOptions
from lab.trials.runner import Runner, TrialFailed
from lab.trials.stopping import Spans
from support import installation
from support.errors import InputError
from support.files import writing
from support.seeds import MAX_TRIALS, new_seed
from support.terminal import console
from support.terminal.text_table import Table
from worlds.recipe import Recipe


@dataclass
class Done:
    """An experiment whose trials have all been run."""

    seed: int
    findings: list[Findings]
    answer: Headline
    results: list[Table | str]


def run(recipe: Recipe, options: ExperimentOptions) -> None:
    try:
        with ExitStack() as stack:
            carry_out(recipe, options, stack)
    except TrialFailed as stop:
        _report_failure(stop, options)


def carry_out(
    recipe: Recipe, options: ExperimentOptions, stack: ExitStack, for_a_script: bool = False
) -> Done:
    """The journal stays open until `stack` is closed. For a script, no tables are printed."""
    if options.scheduler:
        installation.require("cluster", "--scheduler")
    experiment = Experiment.from_options(recipe, options)
    if (total := (options.trials or 0) * len(experiment.arms)) > MAX_TRIALS:
        raise InputError(f"that makes {total:,} trials in all; the limit is {MAX_TRIALS:,}")
    if options.csv:
        _check_csv(options.csv, experiment)
    notices = Notices()
    notices.show(notices.on_settings(experiment))
    try:
        folder = ExperimentFolder(options.out, experiment, notices) if options.out else None
        journal = folder.journal if folder else Journal(None)
        stack.callback(journal.close)
        seed = folder.seed if folder else new_seed() if options.seed is None else options.seed
        if not for_a_script:
            console.note(f"Seed {seed} (--seed {seed} repeats this experiment)")
        runner = Runner(experiment, journal, seed, notices=notices)
        runner.keeps_curves |= for_a_script
        stack.callback(runner.close)
        return _carry_out(experiment, runner, folder, prints=not for_a_script)
    except sqlite3.Error as error:
        where = f"--out {options.out}: {JOURNAL}" if options.out else "a temporary file"
        hint = "; another experiment is using it" * ("locked" in str(error))
        hint += "; delete it to start again" * (type(error) is sqlite3.DatabaseError)
        raise InputError(f"{where}: {error}{hint}") from None


def _check_csv(path: Path, experiment: Experiment) -> None:
    out = experiment.options.out
    if out and path.parent.resolve() == out.resolve():
        if OURS.fullmatch(path.name):
            raise InputError(f"--csv {path}: --out has a file of that name; choose another")
        if not out.exists():  # it is about to be made
            return
    writing.check_paths({"--csv": path}, experiment.input_files())


def _carry_out(
    experiment: Experiment, runner: Runner, folder: ExperimentFolder | None, prints: bool
) -> Done:
    options, arms = experiment.options, experiment.arms
    again = input_copies.keep_inputs(experiment, folder) if folder else ""
    spans: Spans = {}
    try:
        if options.plan:
            arms = planning.search(experiment, runner)
        spans = {arm: stopping.most_trials(arm, options.trials) for arm in arms}
        spans = stopping.run_enough(arms, runner, options.trials)
    except (KeyboardInterrupt, TrialFailed, InputError):
        runner.close()
        if folder or prints:
            _save_what_finished(experiment, spans, runner, folder)
        raise
    runner.close()
    if folder:
        folder.record(**runner.notices.as_json())
    if runner.reused:
        console.note(f"note: {runner.reused:,} trials were already in {options.out}")

    findings = _findings(spans, runner)
    answer = headlines.headline(findings, options.plan)
    details = [part for part in _results(findings, options) if str(part) not in answer.text]
    results = [answer.text, *details, *text_tables.cautions(findings)]
    done = Done(runner.seed, findings, answer, results)
    notices = runner.notices
    warnings = [*_warnings(experiment, findings, notices), *notices.on_unread_keys(experiment)]
    try:
        if options.csv:
            writing.write_csv(options.csv, csv_tables.steps(findings))
        if folder:
            every_warning = list(dict.fromkeys([*notices.shown(), *warnings]))
            _save(done, folder, options, again, every_warning)
    finally:  # neither a full disk nor a closed pipe costs both the files and the tables
        if prints:
            print("\n\n".join(map(str, results)))
    notices.show(warnings)
    if folder and prints:
        console.note(f"The report is {folder.path / 'report.html'}")
    return done


def _findings(spans: Spans, runner: Runner) -> list[Findings]:
    findings = [Findings(arm, runner.journal, span) for arm, span in spans.items()]
    leave_out_unknown(findings)
    return findings


def _results(findings: Sequence[Findings], options: ExperimentOptions) -> list[Table | str]:
    if options.plan:
        return planning.verdicts(findings)
    comparisons = text_tables.comparisons(findings) if options.compare else ()
    differences = headlines.what_differs(*findings[:2]) if options.compare else ()
    details = [
        *differences,
        *comparisons,
        *text_tables.summary(findings),
        *text_tables.explanations(findings),
    ]
    return [*details, *text_tables.advice(findings, options.trials)]


def _save(
    done: Done,
    folder: ExperimentFolder,
    options: ExperimentOptions,
    again: str,
    warnings: Sequence[str],
) -> None:
    from lab.results import (
        plots,  # Matplotlib is slow to import
        report,  # Matplotlib is slow to import
    )

    findings = done.findings
    folder.write_csv("trials.csv", csv_tables.trials(findings))
    folder.write_csv("summary.csv", csv_tables.summary(findings))
    if options.compare:
        folder.write_csv("comparison.csv", csv_tables.comparison(findings))
    if options.plan:
        planning.save_plans(findings, folder)
    charts = report.charts(findings, plots.selection(findings))
    sections = report.in_order(done.answer, done.results, charts)
    for section in sections:
        if isinstance(section, plots.ChartImage):
            folder.write(section.name + ".png", section.png)
    folder.write("report.html", report.html(findings, sections, folder.seed, again, warnings))


def _save_what_finished(
    experiment: Experiment, spans: Spans, runner: Runner, folder: ExperimentFolder | None
) -> None:
    findings = _findings(spans, runner)
    finished = sum(len(each.numbers) for each in findings)
    runner.notices.show(_warnings(experiment, findings, runner.notices))
    if folder:
        folder.record(**runner.notices.as_json())
        if finished:
            folder.write_csv("trials.csv", csv_tables.trials(findings))
        console.note(f"note: finished trials are in {folder.path}; run the same command to go on")
    elif finished:
        print("\n\n".join(map(str, text_tables.summary(findings))))
        console.note(
            f"note: those are the {finished:,} trials that finished, "
            "and short trials finish first, so they may mislead; "
            "with --out DIR an experiment can be carried on"
        )


def _report_failure(stop: TrialFailed, options: ExperimentOptions) -> None:
    failure = stop.failure
    which = f"trial {failure.number} (seed {failure.seed})"
    if failure.is_bad_input:
        raise InputError(f"{which}: {failure.message}") from None
    command = input_copies.one_trial(options, stop.arm, failure.seed)
    console.note(failure.message.rstrip(), f"error: {which} failed; to replay it: {command}")
    raise SystemExit(1) from None


def _warnings(experiment: Experiment, findings: Sequence[Findings], notices: Notices) -> list[str]:
    return [*notices.on_settings(experiment), *trial_warnings(findings)]
