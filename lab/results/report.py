"""Build report.html, a single file that holds its own charts and needs no network."""

import base64
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import jinja2

from lab.results import plot_helpers, plots, templates
from lab.results.answer_plot import answer_chart
from lab.results.findings import Findings
from lab.results.headlines import Headline
from lab.results.plot_helpers import ChartImage
from support.configuration import ini
from support.terminal.text_table import Table
from support.version import VERSION
from worlds.study import Curves

Section = Table | ChartImage | str
_TERMS = (
    "A trial is one run, with its own luck. A 95% interval is a range that holds the true value "
    "about 19 times in 20. More trials make it narrower."
)


def charts(findings: Sequence[Findings], shown: Sequence[Findings]) -> list[Section]:
    """The usual charts, and then whatever the world adds for each arm `shown`."""
    sections: list[Section] = [*plots.standard_charts(findings, shown)]
    usual = len(sections)
    for each in shown:
        world = each.arm.recipe.world_class()
        kept = (trial for trial in each.trials() if trial.kept)
        for part in world.report(each.arm.recipe.settings, kept):
            part = replace(part, title=each.arm.titled(part.title))
            if isinstance(part, Curves):
                name = f"chart-{len(sections) + 1}"
                sections.append(plots.curves_chart(name, part, world.unit))
            else:
                sections.append(part)
    if findings[0].study.until_hits and len(findings) == 1:  # the world's charts show the answer
        sections = sections[usual:] + sections[:usual]
    if len(shown) < len(findings):
        sections.append(f"Some charts show {len(shown)} of the {len(findings)} sets of settings.")
    return sections


def in_order(
    answer: Headline, results: Sequence[Section], pictures: Sequence[Section]
) -> list[Section]:
    """Order a report's sections: the answer, the one chart that shows it, and then the details."""
    images = (each for each in pictures if isinstance(each, ChartImage))
    best = answer_chart(answer) or next(images, None)
    rest = [each for each in [*results, *pictures] if each is not best and each != answer.text]
    return [answer.text, best, *rest] if best else [answer.text, *rest]


def html(
    findings: Sequence[Findings],
    sections: Sequence[Section],
    seed: int,
    again: str,
    warnings: Sequence[str] = (),
) -> str:
    """Return the HTML of the whole report. `again` is the command that repeats the experiment."""
    has_leading_chart = len(sections) > 1 and isinstance(sections[1], ChartImage)
    leading = 2 if has_leading_chart else 1
    files = {each.arm.base.settings.source: each.arm.base.settings for each in findings}
    return template("report.html.j2").render(
        title=findings[0].arm.recipe.world_class().title,
        files={Path(name).name: ini.write(settings.sections) for name, settings in files.items()},
        engine=findings[0].arm.recipe.engine,
        runs=f"{sum(len(each.numbers) for each in findings):,} trials",
        cautions=[],
        is_bad=False,
        is_forecast=False,
        terms=_TERMS,
        seed=seed,
        lead=sections[:leading],
        details=sections[leading:],
        again=again,
        warnings=warnings,
        version=VERSION,
    )


def excerpt(findings: Sequence[Findings], answer: Headline, results: Sequence[Section]) -> str:
    """The answer, its chart and the tables, for a notebook."""
    first = plots.standard_charts(findings, plot_helpers.selection(findings))[:1]
    sections = in_order(answer, results, first)[: len(results) + 1]
    page = template("sections.html.j2").render(sections=sections)
    return page.replace("<h2", "<h4").replace("</h2", "</h4")


def template(name: str) -> jinja2.Template:
    path = Path(__file__).with_name(name)
    return templates.load(path, base64=lambda data: base64.b64encode(data).decode())
