"""The command for a fit: show progress, print the answer, and write the folder."""

from commands.experiment import report_failure
from lab.fitting.fit import open_fit
from lab.fitting.report import FitReport
from lab.trials.options import ExperimentOptions
from lab.trials.progress_bar import ProgressBar
from lab.trials.runner import TrialFailed
from support.terminal import console
from support.terminal.arguments import as_command
from worlds.recipe import Recipe


def run(recipe: Recipe, options: ExperimentOptions) -> None:
    """Carry out --fit. Exits with 1 if a run fails with a traceback."""
    with open_fit(recipe, options, ProgressBar()) as fit:
        console.note(f"Seed {fit.seed} (--seed {fit.seed} repeats this fit)")
        try:
            report = FitReport(fit.run())
        except TrialFailed as stop:
            report_failure(stop)
        except KeyboardInterrupt:
            if fit.folder:
                console.note(f"note: finished runs are in {options.out}; run this again to go on")
            raise
        if fit.reused:
            console.note(f"note: {fit.reused:,} runs were already in {options.out}")
        try:
            replay = report.save(fit.folder, fit.notices.shown()) if fit.folder else None
        finally:  # so that a full disk does not lose the answer
            print(*report.parts(), sep="\n\n")
        if fit.folder and replay:
            console.note(f"The report is {fit.folder.path / 'report.html'}")
            console.note(f"To watch the closest run: {as_command(replay)}")
        else:
            console.note("note: add --out DIR for a report with charts, and the best settings")
