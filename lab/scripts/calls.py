"""Turn the arguments of a call into those of the command, so that both do the same."""

from collections.abc import Iterable, Mapping
from os import PathLike, fspath
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any

from support import installation
from support.configuration import forms
from support.configuration.settings import Override
from support.errors import InputError
from support.terminal.options import MAX_TRIALS, Options, new_seed
from worlds.recipe import Recipe

if TYPE_CHECKING:
    from lab.scripts.results import Results
    from lab.scripts.run import Run

File = str | PathLike[str]


def start(
    file: File = "contagion.ini",
    *,
    seed: int | None = None,
    settings: Mapping[str, Any] | None = None,
    model: File | ModuleType | None = None,
    engine: str | None = None,
    days: int | None = None,
) -> "Run":
    """One run at day 0, for you to step. The arguments are those of simulate."""
    from lab.scripts.run import Run  # here, so that the command starts sooner
    from lab.scripts.shelter import Shelter

    options = _options(file, seed, settings, model, engine, days)
    with Shelter():
        recipe = Recipe.from_options(options, with_script=True)
    return Run(recipe, new_seed() if options.seed is None else options.seed)


def simulate(
    file: File = "contagion.ini",
    *,
    seed: int | None = None,
    settings: Mapping[str, Any] | None = None,
    model: File | ModuleType | None = None,
    engine: str | None = None,
    days: int | None = None,
) -> "Run":
    """One whole run, such as simulate("minimal.ini", seed=1, settings={"Grid.Rows": 5}).

    `settings` does what --set does. The other arguments are the options of the same name.
    """
    run = start(file, seed=seed, settings=settings, model=model, engine=engine, days=days)
    return run.finish()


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
    """Many runs, such as experiment(trials=50, sweep={"Grid.Proportion_Wanderer": [0, 0.01]})."""
    installation.require("lab", "contagion.experiment")
    from lab.scripts.results import Results  # needs NumPy, which one run does without
    from lab.scripts.shelter import Shelter

    options = _options(file, seed, settings, model, engine, days)
    options.trials = _whole("trials", trials, 1, MAX_TRIALS)
    options.jobs = _whole("jobs", jobs, 1, 256)
    options.budget = _whole("budget", budget, 100, MAX_TRIALS)
    options.sweep = [_swept(name, values) for name, values in _items("sweep", sweep)]
    options.compare = compare and _path("compare", compare) or None
    options.out = Path(_path("out", out)).expanduser() if out else None
    options.csv = Path(_path("csv", csv)).expanduser() if csv else None
    options.overwrite, options.plan, options.scheduler = overwrite, plan, scheduler
    options.refuse_clashes()
    with Shelter():
        return Results(Recipe.from_options(options, with_script=True), options)


def _options(file: Any, seed: Any, settings: Any, model: Any, engine: Any, days: Any) -> Options:
    if isinstance(model, ModuleType):
        model = model.__file__
    engines = forms.one_of("objects", "arrays")
    options = Options(
        file=_path("file", file),
        seed=_whole("seed", seed),
        days=_whole("days", days),
        set=[_override(name, _text(v), "settings") for name, v in _items("settings", settings)],
        model=None if model is None else _path("model", model),
        engine=None if engine is None else engines.read(str(engine), "engine"),
    )
    options.refuse_clashes()
    return options


def _whole(name: str, value: Any, low: int = 0, high: float = float("inf")) -> int | None:
    return None if value is None else forms.whole(low, high).read(str(value), name)


def _path(name: str, value: Any) -> str:
    if not isinstance(value, str | PathLike):
        raise InputError(f"{name} is {value!r}, but must be the name of a file")
    return fspath(value)


def _items(name: str, table: Any) -> Iterable[tuple[str, Any]]:
    if table is not None and not isinstance(table, Mapping):
        example = '{"Grid.Rows": [10, 20]}' if name == "sweep" else '{"Grid.Rows": 10}'
        raise InputError(f"{name} must be a dictionary, such as {example}")
    return (table or {}).items()


def _text(value: Any) -> str:
    """A value as an INI file would give it."""
    if value is None:
        return "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if _is_a_list(value):
        return ", ".join(map(_text, value)) or "none"
    return str(value)


def _is_a_list(value: Any) -> bool:
    """Does it hold several values? An array with no dimensions, as in np.array(0.3), is one."""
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
