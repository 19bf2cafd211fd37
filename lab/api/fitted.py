"""The result that contagion.fit returns to a script or a notebook."""

from lab.api.results import as_columns, trial_error
from lab.api.script_context import isolated
from lab.fitting.fit import open_fit
from lab.fitting.report import FitReport
from lab.trials.options import ExperimentOptions
from lab.trials.progress_bar import ProgressBar
from lab.trials.runner import TrialFailed
from worlds.recipe import Recipe


class Fitted:
    """The result of contagion.fit. `ranges`, `kept` and `data` are its CSV files, as columns."""

    def __init__(self, recipe: Recipe, options: ExperimentOptions) -> None:
        with open_fit(recipe, options, ProgressBar()) as fit:
            try:
                results = fit.run()
            except TrialFailed as stop:
                raise trial_error(stop) from None
            self._report = FitReport(results)
            if fit.folder:
                self._report.save(fit.folder, fit.notices.shown())
        self.seed = results.seed
        self.answer = self._report.answer
        self.grade = self._report.diagnosis.grade.name.lower()  # "good", "rough" or "bad"
        self.cautions = self._report.cautions
        self.forecast = self._report.forecast  # a sentence, or "" if none was asked for
        self.forecast_held = self._report.forecast_held  # None if nothing has tested it
        self.data = as_columns(results.data_rows())
        self.ranges = as_columns(results.fit_rows())
        self.kept = as_columns(results.kept_rows())
        # simulate(file, settings=best, seed=best_seed) replays the closest run.
        self.best = {each.name: each.text for each in results.best_settings()}
        self.best_seed = results.runs[0].seed

    def __repr__(self) -> str:
        return "\n\n".join(map(str, self._report.parts()))

    def _repr_html_(self) -> str:
        with isolated():
            return self._report.excerpt()
