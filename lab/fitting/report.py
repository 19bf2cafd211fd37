"""The text and the files of a finished fit."""

from dataclasses import replace
from pathlib import Path

from lab.fitting import corrections, diagnosis, forecast_verdict, forecast_wording, wording
from lab.fitting.folder import FitFolder
from lab.fitting.grading import Grade
from lab.fitting.results import FitResults
from lab.storage import input_copies
from support.configuration import ini
from support.terminal.arguments import as_shared_command
from support.terminal.text_table import Table
from support.version import VERSION
from views.text.replay_command import recipe_arguments
from worlds.recipe import Recipe


class FitReport:
    def __init__(self, results: FitResults) -> None:
        self.results = results
        self.diagnosis = diagnosis.diagnose(results)
        self.answer = wording.headline(results, self.diagnosis)
        self.cautions = list(wording.cautions(results, self.diagnosis))
        self._is_bad = self.diagnosis.grade is Grade.BAD
        self._tables = [
            wording.settings_table(results, self.diagnosis),
            wording.sizes_table(self.diagnosis),
        ]
        self.forecast = ""
        self.forecast_held: bool | None = None
        if results.forecast:
            verdict = forecast_verdict.judge(results.forecast)
            self.forecast_held = verdict.has_held
            self.forecast = forecast_wording.headline(results, verdict, self._is_bad)
            self._tables.insert(0, forecast_wording.table(results, results.forecast))
        self._lead = [self.answer, self.forecast] if self.forecast else [self.answer]
        self._facts = list(wording.about_the_runs(results))

    def parts(self) -> list[Table | str]:
        """Return the paragraphs and tables to print in the terminal."""
        paragraphs = ["\n".join(lines) for lines in (self.cautions, self._facts) if lines]
        return [*self._lead, *self._tables, *paragraphs]

    def save(self, folder: FitFolder, warnings: list[str]) -> list[str]:
        """Write the fit's files, and return the arguments that replay the closest run."""
        from lab.fitting import plots  # Matplotlib is slow to import
        from lab.results.report import template

        results, recipe = self.results, self.results.recipe
        if changes := list(corrections.differences(folder.path, results, self.forecast_held)):
            folder.keep_old_results("; ".join(changes))
        folder.write_csv("fit.csv", results.fit_rows())
        folder.write_csv("kept.csv", results.kept_rows())
        folder.write_csv("data.csv", results.data_rows())
        options = _options(recipe, folder)
        copy = input_copies.copy_settings(recipe.settings, folder, "settings.ini")
        again = [str(copy), "--fit", "--budget", str(results.budget), "--seed", str(results.seed)]
        replay = self._save_fitted(folder, options)
        charts = [plots.fit_chart(results), plots.settings_chart(results, self.diagnosis)]
        for chart in charts:
            folder.write(f"{chart.name}.png", chart.png)
        page = template("report.html.j2").render(
            title="A fit",
            files={Path(recipe.settings.source).name: ini.write(recipe.settings.sections)},
            engine=recipe.engine,
            runs=f"{results.budget:,} runs",
            seed=results.seed,
            lead=[*self._lead, charts[0]],
            cautions=self.cautions,
            is_bad=self._is_bad,
            is_forecast=bool(self.forecast),
            terms=_TERMS,
            details=[
                *self._tables,
                *self._facts,
                *filter(None, [results.data.description]),
                charts[1],
                _TO_WATCH,
                as_shared_command(replay),
            ],
            again=as_shared_command([*again, *options]),
            warnings=[each for each in warnings if each != results.data.description],
            version=VERSION,
        )
        folder.write("report.html", page)
        return replay

    def excerpt(self) -> str:
        """Return the answer, its chart and its tables as HTML, for a notebook."""
        from lab.fitting import plots
        from lab.results.report import template

        sections = [*self._lead, plots.fit_chart(self.results), *self._tables, *self.cautions]
        return template("sections.html.j2").render(sections=[*sections, *self._facts])

    def _save_fitted(self, folder: FitFolder, options: list[str]) -> list[str]:
        best = self.results.runs[0]
        settings = self.results.recipe.settings
        fitted = settings.changed(self.results.best_settings())
        fitted.file_entries = dict(settings.file_entries)
        words = ["--seed", str(best.seed), *options]
        comment = f"The closest run of a fit, at a distance of {best.distance:.2f}. "
        comment += f"To replay it, add {' '.join(words)}"
        return [str(input_copies.copy_settings(fitted, folder, "fitted.ini", comment)), *words]


_TERMS = (
    "The model was run many times, with settings from the ranges that you gave. "
    "The kept runs are those that came closest to the data."
)
_TO_WATCH = "This command shows the closest run with the data as dots. You can try a what-if on it:"


def _options(recipe: Recipe, folder: FitFolder) -> list[str]:
    """Copy the model's code into the folder, and return the options that run that copy."""
    model = input_copies.copy_code(recipe.code, folder) if recipe.code else None
    words = ["--model", str(model)] if model else []
    return [*words, *recipe_arguments(replace(recipe, code=None))]
