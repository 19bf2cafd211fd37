"""The functions start, simulate, experiment and fit, which check arguments as the command does."""

from collections.abc import Iterable, Mapping, Sequence
from os import PathLike, fspath
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any

from grid_view import STATE_COLORS
from lab.trials.options import ExperimentOptions
from support import installation
from support.configuration import forms
from support.configuration.settings import Override
from support.errors import InputError
from support.seeds import MAX_TRIALS, new_seed
from worlds.recipe import Recipe

if TYPE_CHECKING:
    from lab.api.fitted import Fitted
    from lab.api.results import Results
    from lab.api.run import Run

File = str | PathLike[str]


def start(
    file: File = "contagion.ini",
    *,
    seed: int | None = None,
    settings: Mapping[str, Any] | None = None,
    model: File | ModuleType | None = None,
    engine: str | None = None,
    days: int | None = None,
    view: File | ModuleType | None = None,
    color_by: str | None = None,
) -> "Run":
    """Return a new run at day 0, to advance with step(). The arguments are those of simulate."""
    return _start(file, seed, settings, model, engine, days, view, color_by, may_replay=False)


def simulate(
    file: File = "contagion.ini",
    *,
    seed: int | None = None,
    settings: Mapping[str, Any] | None = None,
    model: File | ModuleType | None = None,
    engine: str | None = None,
    days: int | None = None,
    view: File | ModuleType | None = None,
    color_by: str | None = None,
) -> "Run":
    """Run one simulation to its end, as in simulate("minimal.ini", settings={"Grid.Rows": 5}).

    `settings` does what --set does. The other arguments are the options of the same name.
    """
    return _start(
        file, seed, settings, model, engine, days, view, color_by, may_replay=True
    ).finish()


def experiment(
    file: File = "contagion.ini",
    *,
    trials: int | None = None,
    seed: int | None = None,
    settings: Mapping[str, Any] | None = None,
    sweep: Mapping[str, Iterable[Any]] | None = None,
    compare: File | None = None,
    model: File | ModuleType | None = None,
    engine: str | None = None,
    days: int | None = None,
    jobs: int | None = None,
    out: File | None = None,
    csv: File | None = None,
    overwrite: bool = False,
    plan: bool = False,
    budget: int | None = None,
    scheduler: str | None = None,
) -> "Results":
    """Run many trials, as in experiment(trials=50, sweep={"Grid.Rows": [10, 20]})."""
    installation.require("lab", "contagion.experiment")
    from lab.api.results import Results  # needs NumPy, which one run does without
    from lab.api.script_context import isolated

    options = ExperimentOptions(
        seed=_whole("seed", seed),
        trials=_whole("trials", trials, 1, MAX_TRIALS),
        set=_overrides(settings),
        sweep=[_swept(name, values) for name, values in _items("sweep", sweep)],
        compare=_path("compare", compare) if compare else None,
        plan=plan,
        budget=_whole("budget", budget, 100, MAX_TRIALS),
        out=Path(_path("out", out)).expanduser() if out else None,
        overwrite=overwrite,
        csv=Path(_path("csv", csv)).expanduser() if csv else None,
        jobs=_whole("jobs", jobs, 1, 256),
        scheduler=scheduler,
    )
    options.refuse_clashes()
    with isolated():
        recipe = _recipe(file, options.set, model, engine, days, is_planned=plan, is_drawn=False)
        return Results(recipe, options)


def fit(
    file: File,
    *,
    seed: int | None = None,
    settings: Mapping[str, Any] | None = None,
    ranges: Mapping[str, Any] | None = None,
    model: File | ModuleType | None = None,
    engine: str | None = None,
    days: int | None = None,
    budget: int | None = None,
    jobs: int | None = None,
    out: File | None = None,
    overwrite: bool = False,
    scheduler: str | None = None,
) -> "Fitted":
    """Fit a model to [Data]. `ranges` adds to [Fit]: {"DEFAULT.P_Transmit": (0.1, 1)}."""
    installation.require("lab", "contagion.fit")
    from lab.api.fitted import Fitted  # needs NumPy, which one run does without
    from lab.api.script_context import isolated

    options = ExperimentOptions(
        fit=True,
        seed=_whole("seed", seed),
        budget=_whole("budget", budget, 100, MAX_TRIALS),
        out=Path(_path("out", out)).expanduser() if out else None,
        overwrite=overwrite,
        jobs=_whole("jobs", jobs, 1, 256),
        scheduler=scheduler,
    )
    options.refuse_clashes()
    changes = _overrides(settings)
    for name, ends in _items("ranges", ranges):
        text = " to ".join(map(str, ends)) if _is_a_list(ends) else str(ends)
        changes.append(Override("Fit", str(name), text, "ranges"))
    with isolated():
        return Fitted(_recipe(file, changes, model, engine, days, is_drawn=False), options)


def _start(
    file: Any,
    seed: Any,
    settings: Any,
    model: Any,
    engine: Any,
    days: Any,
    view: Any,
    color_by: Any,
    may_replay: bool,
) -> "Run":
    from lab.api.run import Run  # here, so that the command starts sooner
    from lab.api.script_context import isolated

    seed = _whole("seed", seed)
    STATE_COLORS.undo_changes_of_views()
    with isolated():
        shown = {"view": _python_file("view", view), "color_by": color_by and str(color_by)}
        recipe = _recipe(
            file, _overrides(settings), model, engine, days, may_open_windows=True, **shown
        )
    return Run(recipe, new_seed() if seed is None else seed, may_replay)


def _recipe(
    file: Any, changes: Sequence[Override], model: Any, engine: Any, days: Any, **more: Any
) -> Recipe:
    engines = forms.one_of("objects", "arrays")
    return Recipe.read(
        _path("file", file),
        changes,
        engine=None if engine is None else engines.read(str(engine), "engine"),
        model=_python_file("model", model),
        days=_whole("days", days),
        with_script=True,
        **more,
    )


def _python_file(name: str, value: Any) -> str | None:
    """The file that an argument names, which may be a module that has been imported."""
    if isinstance(value, ModuleType):
        value = value.__file__
    return None if value is None else _path(name, value)


def _overrides(settings: Any) -> list[Override]:
    items = _items("settings", settings)
    return [_override(name, _text(value), "settings") for name, value in items]


def _whole(name: str, value: Any, low: int = 0, high: float = float("inf")) -> int | None:
    return None if value is None else forms.whole(low, high).read(str(value), name)


def _path(name: str, value: Any) -> str:
    if not isinstance(value, str | PathLike):
        raise InputError(f"{name} is {value!r}, but must be the name of a file")
    return fspath(value)


def _items(name: str, table: Any) -> Iterable[tuple[str, Any]]:
    if table is not None and not isinstance(table, Mapping):
        example = '{"Grid.Rows": [10, 20]}' if name != "settings" else '{"Grid.Rows": 10}'
        raise InputError(f"{name} must be a dictionary, such as {example}")
    return (table or {}).items()


def _text(value: Any) -> str:
    """Convert a Python value to the text that an INI file would have for it."""
    if value is None:
        return "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if _is_a_list(value):
        return ", ".join(map(_text, value)) or "none"
    return str(value)


def _is_a_list(value: Any) -> bool:
    """Does `value` hold several values? np.array(0.3), with no dimensions, does not."""
    if isinstance(value, str) or getattr(value, "ndim", None) == 0:
        return False
    return isinstance(value, Iterable)


def _override(name: str, text: str, argument: str) -> Override:
    section, _, key = str(name).rpartition(".")
    if not section or not key:
        raise InputError(f'{argument}: {name!r} needs a section and a key, as in "Grid.Rows"')
    return Override(section.strip(), key.strip(), text, argument)


def _swept(name: str, values: Any) -> Override:
    if not isinstance(values, str) and not _is_a_list(values):
        raise InputError(f"sweep: {name} needs a list of values, such as [{values!r}]")
    if not isinstance(values, str):
        texts = map(_text, values)
        values = ",".join(f'"{text}"' if "," in text else text for text in texts)
    return _override(name, values, "sweep")
