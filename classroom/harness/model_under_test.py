"""The student's model on the test bench: the situations that the checks share, and their words."""

import inspect
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

from classroom.harness import guard
from classroom.harness.recorder import Arguments
from classroom.harness.sample_grid import BUILT_IN, SEED, SampleGrid, can_infect_plainly, kind_of
from classroom.harness.verdicts import Crash, NotYet, Problem
from support.configuration.ini import fold
from support.configuration.settings import Override
from support.students import kinds, mistakes
from support.terminal.arguments import as_command
from worlds.grid.adapter.model_info import ModelInfo, Person
from worlds.grid.base import STATE_NAMES
from worlds.recipe import Recipe

T = TypeVar("T")
SIDE = 24
# The checks use these settings, and not the student's. They are close to contagion.ini's.
SHARES = {"Typical": 0.6, "AtRisk": 0.3, "Wanderer": 0.1}
USUAL: dict[str, dict[str, float]] = {
    "P_Visit": {"Typical": 0.7, "AtRisk": 0.25, "Wanderer": 0.75},
    "N_Neighbors": {"Typical": 3, "AtRisk": 2, "Wanderer": 3},
    "Visit_Dist": {"Typical": 2, "AtRisk": 1, "Wanderer": 6},
    "P_Death": {"Typical": 0.001, "AtRisk": 0.02, "Wanderer": 0.001},
    "P_Transmit": dict.fromkeys(BUILT_IN, 0.5),
    "P_Greet": dict.fromkeys(BUILT_IN, 1.0),
    "T_Incubate": dict.fromkeys(BUILT_IN, 2),
    "T_Recover": dict.fromkeys(BUILT_IN, 5),
}
Values = Mapping[str, float] | float  # by kind, or one for all


class ModelUnderTest:
    """What a check is given."""

    shape: ModelInfo

    def __init__(self, recipe: Recipe) -> None:
        assert recipe.code
        self.recipe = recipe
        self.files = [source.path for source in recipe.code.sources()]
        self.shares: dict[str, float] = {}
        self.broken: dict[str, Crash] = {}  # the kinds that cannot be built
        self._done: dict[object, Any] = {}
        self._too_slow = False
        self._arguments_for_infect: Arguments | None = None

    # Building situations.

    def load(self) -> None:
        """Run the files and build one grid. A kind that cannot be built is left out."""
        with self.guarded():
            self.shape = shape = self.recipe.world_class().model_info()  # type: ignore[attr-defined]
            written = [kind for kind in BUILT_IN if fold(kind) in shape.kinds]
            self.shares = {kind: SHARES[kind] for kind in written or BUILT_IN}
            settings = self.recipe.settings
            for name, line in kinds.proportions(settings).items():
                if name not in map(fold, BUILT_IN) and kinds.weight(line, settings):
                    self.shares[line.key[len(kinds.PREFIX) :]] = 0.15
        while True:
            try:
                with self.guarded():
                    self._learn_to_infect(self.situation())
                return
            except Crash as crash:
                kind = type(crash.person).__name__
                if kind not in self.shares or len(self.shares) == 1:
                    raise next(iter(self.broken.values()), crash) from None
                self.broken[kind] = crash
                del self.shares[kind]

    def _learn_to_infect(self, grid: SampleGrid) -> None:
        """If infect needs arguments, such as a strain, see which ones the model's seed gives."""
        with grid.world.running():
            needs_arguments = not all(map(can_infect_plainly, grid.one_of_each))
        if needs_arguments:
            with suppress(Exception):  # the rule on seed tells of it
                grid.world.seed()
                self._arguments_for_infect = grid.recorder.first_infect

    def changes(self, side: int = SIDE, **values: Values) -> list[Override]:
        """The settings of a situation."""
        settings, total = self.recipe.settings, sum(self.shares.values())
        texts = {("Grid", "Rows"): str(side), ("Grid", "Cols"): str(side)}
        for kind in dict.fromkeys([*BUILT_IN, *self.shares]):
            texts["Grid", f"Proportion_{kind}"] = self._text(
                "Proportion_", self.shares.get(kind, 0) / total
            )
            for key, by_kind in (USUAL | values).items():  # type: ignore[operator]
                if isinstance(by_kind, Mapping):
                    is_fixed = kind in BUILT_IN or key in values
                    value = by_kind.get(kind, by_kind["Typical"]) if is_fixed else None
                else:
                    value = by_kind
                if value is not None:
                    texts[kind, key] = (
                        self._text(key, value) if key.startswith("P_") else f"{value:g}"
                    )
        if self.shape.draws_with_a_mix:
            texts["Grid", "Exact_Days"] = "yes"
        if settings.find("Grid", "Patient_Zero"):
            texts["Grid", "Patient_Zero"] = "0, 0"
        elif settings.find("Grid", "Initial_Infected"):
            texts["Grid", "Initial_Infected"] = "1"
        return [Override(*name, text, "--check") for name, text in texts.items()]

    def _text(self, key: str, chance: float) -> str:
        """A chance as the student's own file writes this key: 0.5, 50 or 50%."""
        texts = [
            e.text for e in self.recipe.settings.entries() if fold(e.key).startswith(fold(key))
        ]
        if any(text.endswith("%") for text in texts):
            return f"{chance * 100:.4g}%"
        is_out_of_100 = any(re.match(r"[1-9]\d|[2-9]", text) for text in texts)
        return f"{chance * (100 if is_out_of_100 else 1):.4g}"

    def situation(self, side: int = SIDE, **values: Values) -> SampleGrid:
        """A new grid on which nobody is ill. Keywords replace the usual settings."""
        return SampleGrid(
            self.recipe.changed(self.changes(side, **values)), self._arguments_for_infect
        )

    def once(self, make: Callable[["ModelUnderTest"], T]) -> T:
        """What `make` gives, or raises. It is only run for the first check that asks."""
        if make not in self._done:
            try:
                with self.guarded():
                    self._done[make] = make(self)
            except (Crash, NotYet) as stop:
                self._done[make] = stop
        if isinstance(self._done[make], Exception):
            raise self._done[make]
        return self._done[make]

    @contextmanager
    def guarded(self, timed: bool = True) -> Iterator[None]:
        """For any call of the model. After one endless loop, no more is tried."""
        if timed and self._too_slow:
            raise NotYet("First make the model finish.")
        try:
            with guard.guarded(self.files, self.command(), timed):
                yield
        except guard.TooSlow:
            self._too_slow = True
            raise

    # What a check needs before it can be tried.

    def has(self, who: Any, method: str) -> bool:
        """Is this method written?"""
        return not mistakes.is_placeholder(getattr(who, method, None))

    def neighbors(self, situation: SampleGrid, person: Person) -> set[int]:
        """The id of each of their neighbors."""
        return {id(situation.at(cell)) for cell in self.shape.neighbors_of(person)}

    def needs(self, *methods: str, of: Any) -> None:
        """Stop, unless this person or population has these methods."""
        for method in methods:
            if not self.has(of, method):
                where = self.where(of, method) if hasattr(of, method) else ""
                raise NotYet(f"Write {type(of).__name__}.{method} first. {where}".strip())

    def people(self, situation: SampleGrid, kind: str) -> list[Person]:
        """Everyone of this kind. Stops if there is nobody."""
        if kind in self.broken:
            raise self.broken[kind]
        if found := situation.by_kind().get(kind):
            return found
        is_written = fold(kind) in self.shape.kinds
        raise NotYet(
            f"First put some {kind} people on the grid."
            if is_written
            else f"Write class {kind} first."
        )

    def crash_in(self, situation: SampleGrid, person: Person, method: str) -> None:
        """Stop, if this method of this person's class has raised an error."""
        self.needs(method, of=person)
        if found := situation.recorder.errors.get((type(person), method)):
            raise guard.as_crash(found[1], self.files, self.command())

    def is_extended(self, situation: SampleGrid) -> bool:
        """Does the model have states or settings of its own? Then its illness may differ."""
        settings = situation.world.settings
        ours = {fold(key.name) for key in situation.world.keys(settings)}
        has_keys = any(fold(entry.key) not in ours for entry in settings.used)
        return has_keys or len(self.shape.states) > len(STATE_NAMES)

    # Putting things into words.

    def problem(
        self, who: Any, method: str, seen: str, hint: str = "", remark: bool = False, show: str = ""
    ) -> Problem:
        """Something wrong in this method. In a kind of the student's own, it is only a remark."""
        remark |= not isinstance(who, self.shape.population_class) and kind_of(who) not in BUILT_IN
        command = "" if remark else show or self.command()
        seen = re.sub(r"\b([Aa]) (?=[AEIOU])", r"\1n ", seen)  # "an AtRisk"
        return Problem(seen, self.where(who, method), hint * (not remark), command, remark)

    def where(self, who: Any, method: str) -> str:
        with self.shape.loaded.changes:
            code = getattr(inspect.unwrap(getattr(type(who), method, None)), "__code__", None)  # type: ignore[arg-type]
        if code is None:
            return f"See class {type(who).__name__}."
        return f"See {code.co_qualname}, {Path(code.co_filename).name} line {code.co_firstlineno}."

    def command(self, watch: tuple[int, int] | None = None, **values: Values) -> str:
        """The command that runs the model on the settings of a situation."""
        recipe, words = self.recipe, []
        assert recipe.code
        if recipe.settings.source != "contagion.ini":
            words.append(recipe.settings.source)
        if recipe.code.extra:
            path = Path(recipe.code.extra.path)
            words += [
                "--model",
                str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path),
            ]
        words += ["--headless", "--seed", str(SEED), "--days", "30"]
        given = [e for e in recipe.settings.entries() if e.from_option]
        words += [w for e in given for w in ("--set", f"{e.section}.{e.key}={e.text}")]
        for change in self.changes(SIDE, **values) if self.shares else ():
            if not self._is_as_in_the_file(change):
                words += ["--set", f"{change.name}={change.text}"]
        return as_command(words + (["--watch", f"{watch[0]},{watch[1]}"] if watch else []))

    def watching(self, situation: SampleGrid, person: Person) -> str:
        """The command that tells this person's story."""
        return self.command(situation.homes[0].get(id(person)))

    def _is_as_in_the_file(self, change: Override) -> bool:
        entry = self.recipe.settings.find(change.section, change.key)
        if change.key.startswith("Proportion_") and _plain(change.text) == "0" and not entry:
            return True
        is_absent = change.section in BUILT_IN and change.section not in self.shares
        return is_absent or entry is not None and _plain(entry.text) == _plain(change.text)


def _plain(text: str) -> str:
    """0.5 from 50%."""
    try:
        return f"{float(text.removesuffix('%')) / (100 if text.endswith('%') else 1):g}"
    except ValueError:
        return text
