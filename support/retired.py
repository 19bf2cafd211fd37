"""Working versions of released names that the project no longer needs. See old_names.py.

Nothing in the project imports this file.
"""

import functools
from types import SimpleNamespace
from typing import Any, ClassVar

from lab.api.isolation import isolated
from support.students.model_variables import Globals, ModelVariables
from worlds import study
from worlds.grid.adapter import model_context, model_warnings
from worlds.grid.adapter.contact_watcher import ContactWatcher
from worlds.grid.adapter.illness_log import IllnessLog
from worlds.ring import cities
from worlds.run_context import RunContext


class Shelter:
    """Inside `with shelter:`, the settings and the random generators are the shelter's own."""

    def __init__(self) -> None:
        self._context, self._open = RunContext(), list[Any]()
        with self._context:  # it copies the caller's state now
            pass

    def __enter__(self) -> None:
        self._open.append(isolated(self._context))
        self._open[-1].__enter__()

    def __exit__(self, *error: Any) -> None:
        self._open.pop().__exit__(*error)


class Luck(ModelVariables):
    """Inside `with luck:`, a call of random.seed or numpy.random.seed is noticed."""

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


class Ledger(IllnessLog):
    """An IllnessLog that takes the argument names of 1.1.0."""

    def __init__(self, shape: Any, witness: ContactWatcher | None) -> None:
        super().__init__(shape, witness)


class Witness(ContactWatcher):
    """Inside `with witness:`, it sees the calls of the methods that `watch` has wrapped."""

    present: ClassVar[list["Witness"]] = []
    hears_refusals = False

    def __enter__(self) -> None:
        self.present.append(self)

    def __exit__(self, *_: object) -> None:
        self.present.pop()


def watch(classes: Any, doors: bool = False) -> None:
    """Wrap meet and infect of these classes for good, or hello if `doors` is True."""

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
        return study.Study(
            measures, charts, subject, event, explanation, among_hits, until_hits, max_trials,
            if_no_hits, if_none_kept, dict(csv_names), shows_trials, dict(costs), dict(parts),
            parts_are,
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
