"""report.html: one file that holds its own charts, and needs no network."""

import base64
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import jinja2

from lab import figures
from lab.figures import Picture
from lab.findings import Findings
from support import ini
from support.text_table import Table
from support.version import VERSION
from worlds.offers import Curves

Section = Table | Picture | str


def charts(findings: Sequence[Findings], shown: Sequence[Findings]) -> list[Section]:
    """The usual charts, and then whatever the world adds for each arm `shown`."""
    sections: list[Section] = [*figures.pictures(findings, shown)]
    for each in shown:
        world, settings = each.arm.recipe.world_class(), each.arm.recipe.settings
        kept = (trial for trial in each.trials() if trial.kept)
        for part in world.report(settings, kept):
            part = replace(part, title=part.title + f" ({each.arm.label})" * bool(each.arm.label))
            if isinstance(part, Curves):
                name = f"chart-{len(sections) + 1}"
                sections.append(figures.plain_curves(name, part, world.unit))
            else:
                sections.append(part)
    if len(shown) < len(findings):
        sections.append(f"Some charts show {len(shown)} of the {len(findings)} sets of settings.")
    return sections


def html(
    findings: Sequence[Findings],
    sections: Sequence[Section],
    seed: int,
    again: str,
    warnings: Sequence[str] = (),
) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters["base64"] = lambda data: base64.b64encode(data).decode()
    files = {each.arm.base.settings.source: each.arm.base.settings for each in findings}
    return environment.get_template("report.html.j2").render(
        title=findings[0].arm.recipe.world_class().title,
        files={Path(name).name: ini.write(settings.sections) for name, settings in files.items()},
        engine=findings[0].arm.recipe.engine,
        trials=sum(len(each.numbers) for each in findings),
        seed=seed,
        sections=sections,
        again=again,
        warnings=warnings,
        version=VERSION,
    )
