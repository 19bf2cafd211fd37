"""Working versions of released names that the project no longer needs. See old_names.py.

Nothing in the project imports this file.
"""

import functools
import hashlib
from types import SimpleNamespace
from typing import Any, ClassVar

from lab.api.script_context import isolated
from support.students.model_variables import Globals, ModelVariables
from worlds import study
from worlds.grid.adapter import model_context, model_warnings
from worlds.grid.adapter.contact_watcher import ContactWatcher
from worlds.recipe import Recipe
from worlds.ring import cities
from worlds.run_context import RunContext


class Shelter:
    """A `with` block that has its own settings and random generators, apart from the caller's."""

    def __init__(self) -> None:
        self._context, self._open = RunContext(), list[Any]()
        with self._context:  # it copies the caller's state now
            pass

    def __enter__(self) -> None:
        self._open.append(isolated(self._context))
        self._open[-1].__enter__()

    def __exit__(self, *error: Any) -> None:
        self._open.pop().__exit__(*error)


def next_recipe(window: Any) -> Recipe:
    """The recipe of a window's next run."""
    return window.player.next_recipe()


class Luck(ModelVariables):
    """A `with` block that records each call of random.seed or numpy.random.seed."""

    def __init__(self, imports_numpy: bool) -> None:
        modules = model_context.random_modules(imports_numpy)
        self.seeded_with: set[bool] = set()
        self._real = [module.seed for module in modules]
        self.spies = {id(f): model_context.spy_on_seed(f, self.seeded_with) for f in self._real}
        super().__init__([Globals(vars(module), ["seed"]) for module in modules], self.spies)

    def seed(self, seed: int) -> None:
        for real, number in zip(self._real, [seed, [seed % 2**32, seed >> 32]]):
            real(number)


def about_luck(shape: Any, luck: Luck, memory: ModelVariables) -> dict[str, str]:
    context: Any = SimpleNamespace(seeded_with=luck.seeded_with, variables=memory)
    return model_warnings.about_randomness(shape, context)


class Witness(ContactWatcher):
    """A `with` block that records the calls of the methods that `watch` has wrapped."""

    present: ClassVar[list["Witness"]] = []
    hears_refusals = False

    def __enter__(self) -> None:
        self.present.append(self)

    def __exit__(self, *_: object) -> None:
        self.present.pop()


def watch(classes: Any, doors: bool = False) -> None:
    """Permanently wrap meet and infect of these classes, or hello if `doors` is True."""

    def for_any_witness(name: str, method: Any) -> Any:
        @functools.wraps(method)
        def wrapper(person: Any, *others: Any, **named: Any) -> Any:
            if not Witness.present:
                return method(person, *others, **named)
            witness = Witness.present[-1]
            if not doors:
                return witness.hooks[name](method)(person, *others, **named)
            answer = method(person, *others, **named)
            if witness.hears_refusals and not answer and type(person).hello is wrapper:
                witness.refusals.append(([*others, *named.values()][0], person))
            return answer

        return wrapper

    for cls in classes:
        for name in ["hello"] if doors else ["meet", "infect"]:
            if name in vars(cls) and vars(cls)[name].__globals__ is not globals():
                setattr(cls, name, for_any_witness(name, vars(cls)[name]))


class Study(study.Study):
    """Makes a Study from the arguments of 1.1.0, in which `outcomes` was called `measures`."""

    def __new__(  # type: ignore[misc]
        cls, measures: Any, charts: Any = (), subject: str = "", event: str = "",
        explanation: str = "", among_hits: bool = False, until_hits: int = 0, max_trials: int = 0,
        if_no_hits: str = "", if_none_kept: str = "", csv_names: Any = (),
        shows_trials: bool = False, costs: Any = (), parts: Any = (), parts_are: str = "",
    ) -> study.Study:  # fmt: skip
        wording = study.Wording(
            subject=subject, event=event, explanation=explanation, if_no_hits=if_no_hits,
            if_none_kept=if_none_kept, csv_names=dict(csv_names), parts_are=parts_are,
        )  # fmt: skip
        return study.Study(
            measures, charts, wording, among_hits, until_hits, max_trials, shows_trials,
            dict(costs), dict(parts),
        )  # fmt: skip


def note_idle(settings: Any, entry: Any, reason: str) -> None:
    """Settings.note_idle: leave a note that an entry has no effect."""
    settings.used.add(entry)
    settings.note(f"note: {entry.where} {entry.section}.{entry.key} has no effect, {reason}")


def note_changed(settings: Any, keys: Any, remark: str) -> None:
    """Settings.note_changed: remark on each key from an option, or not at its default."""
    for key in keys:
        entry = settings.find(key.section, key.name)
        if entry and (entry.from_option or settings[key] != key.default):
            settings.note(f"note: {key.section}.{key.name} {remark}")


def note_idle_in_city(settings: Any, people: Any) -> None:
    """cities.note_idle: leave a note for each given key that has no effect in this city."""
    for key, when in cities.idle(people).items():
        if settings.find("Ring", key):
            settings.note(f"note: Ring.{key} has no effect {when}")


def taking_over(dashboard: Any, timeline: Any) -> Any:
    """Return a Run that continues, with no window, a run that the command line started."""
    from lab.api.run import Run

    world = dashboard.world
    run: Any = Run.__new__(Run)
    run._listen_to(world)
    run._record = dashboard.record
    run._lazy_dashboard.get = lambda: dashboard
    run._warn = lambda: None
    run._save_gif = lambda path: save_gif(dashboard, timeline, path)
    world._listeners[:] = [*dashboard.listeners(), timeline]
    return run


def carry_out(recipe: Any, options: Any, stack: Any, for_a_script: bool = False) -> Any:
    """Carry out an experiment. Its journal stays open until `stack` is closed."""
    from commands.experiment import run_and_print
    from lab.api.results import run_for_a_script
    from lab.run_experiment import open_experiment
    from lab.trials.progress_bar import ProgressBar

    if for_a_script:
        return run_for_a_script(recipe, options, stack)
    return run_and_print(stack.enter_context(open_experiment(recipe, options, ProgressBar())))


def one_trial(options: Any, arm: Any, seed: int) -> str:
    """The command that replays one trial."""
    from views.text.replay_command import replay_command

    return replay_command(arm.recipe, seed)


def fingerprint(experiment: Any) -> str:
    """A digest that changes with anything that could change a trial."""
    from lab.storage.identity import Identity

    return hashlib.sha256(repr(Identity.of(experiment)).encode()).hexdigest()


def begin_progress(runner: Any, task: str, total: int | None) -> None:
    """Start a new progress bar, unless the runner is quiet."""
    from lab.trials.progress_bar import ProgressBar

    if not runner.quiet and not isinstance(runner.progress, ProgressBar):
        runner.progress = ProgressBar()
    runner.progress.start(task, total)


def end_progress(runner: Any) -> None:
    """Remove the progress bar."""
    runner.progress.close()


def attach_watch(options: Any, world: Any) -> None:
    """Attach the listener for --watch."""
    from views.text.watch import Watch

    if options.watch:
        world.add_listener(Watch(world.population, options.watch, world))


def _suited_to(cls: Any, world: Any) -> Any:
    """Stats.suited_to: a Stats for the grid, and plain counts for any other world."""
    from views.text.counts import Counts
    from views.text.grid_stats import is_a_grid

    return cls(world) if is_a_grid(world) else Counts(world)


suited_to: Any = classmethod(_suited_to)


def record_no_spread(stats: Any) -> None:
    """Stats.record_spread: record an empty spread, for a Population that has no World."""
    stats.spread = []


def render(board: Any, layout: Any, step: int, codes: bytes, scale: int) -> Any:
    """One step as an image, from the codes of the world's own picture."""
    from views.drawing import pictures

    return pictures.draw(pictures.snapshot_of(board, layout, step, codes, board.palette), scale)


def save_gif(dashboard: Any, timeline: Any, path: Any) -> None:
    """Save an animation of the states that a Timeline has recorded."""
    from views.drawing import pictures

    animation, last = pictures.Animation(dashboard), dashboard.world.now
    for step in range(0, last, last // pictures.MOST_FRAMES + 1):
        animation.keep(step, b"".join(timeline.picture_at(step)), dashboard.palette)
    animation.save(path)


def draw_card(
    scene: Any, board: Any, timeline: Any, cell: Any, step: int, is_first_run: bool = False
) -> bool:
    """Scene.draw_card: draw the card of the person in this cell. False if there is nobody."""
    from views.player.selection import person_at

    return scene.draw_person(person_at(board, timeline, cell, step), cell, is_first_run)
