"""Run a small outbreak with a student's model, and save the data to draw. This is a script."""

import json
import sys
from dataclasses import asdict, dataclass
from pathlib import Path

from classroom.harness import crash_guard
from support.configuration.settings import Override, Settings
from support.students import model_code
from views.drawing import palette
from worlds.recipe import Recipe

SIDE = 40
DAYS = 120
_SEEDS = range(1, 6)  # an outbreak can die out by chance, and then it shows nothing
_ENOUGH = SIDE * SIDE // 10  # cases


@dataclass(frozen=True)
class Outbreak:
    """What the teacher's page shows of one run."""

    seed: int
    cases: int
    ill: list[int]  # on each day
    cells: list[list[int]]  # on the last day; each is an index into `legend`
    legend: list[tuple[str, str]]  # names and colors


def _run(recipe: Recipe, seed: int) -> Outbreak:
    world = recipe.start(seed)
    rows = [world.row()]
    while not recipe.is_over(world):
        world.step()
        rows.append(world.row())
    ill = [sum(int(row.get(s) or 0) for s in ("asymptomatic", "symptomatic")) for row in rows]
    cases = ill[0] + sum(int(row["new_infections"] or 0) for row in rows[1:])
    return Outbreak(seed, cases, ill, list(map(list, world.picture())), palette.legend(world))


def _recipe(ini: str, model: str) -> Recipe:
    settings = Settings.read(ini)
    changes = [f"Grid.Rows={SIDE}", f"Grid.Cols={SIDE}"]
    if settings.find("Grid", "Patient_Zero"):
        changes.append(f"Grid.Patient_Zero={SIDE // 2},{SIDE // 2}")
    code = model_code.ModelCode.read(model)
    return Recipe(settings.changed(map(Override.parse, changes)), code=code, max_steps=DAYS)


def _main(ini: str, model: str, target: str) -> None:
    model_code.set_logging(verbose=False)
    most = -1
    with crash_guard.guarded([], ""):
        recipe = _recipe(ini, model)
        for seed in _SEEDS:
            if (outbreak := _run(recipe, seed)).cases > most:
                most = outbreak.cases
                Path(target).write_text(json.dumps(asdict(outbreak)), encoding="utf-8")
            if most >= _ENOUGH:
                break


if __name__ == "__main__":
    _main(*sys.argv[1:])
