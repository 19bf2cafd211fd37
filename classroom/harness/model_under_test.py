"""Wrap a student's model for the rules: build its sample grids, and describe its problems."""

import inspect
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from classroom.harness import bare_excepts, crash_guard
from classroom.harness.recorder import Arguments
from classroom.harness.replay_digest import NOT_FINISHED, Replay
from classroom.harness.sample_grid import (
    SampleGrid,
    can_infect_plainly,
    is_from_the_starter,
    kind_of,
)
from classroom.harness.sample_settings import (
    BUILT_IN,
    FOR_A_PROJECT,
    SAMPLES,
    SHARES,
    SIDE,
    USUAL_GRID,
    OwnGrids,
    Values,
    values_for,
)
from classroom.harness.verdicts import (
    FAILS,
    HOLDS,
    NOT_TRIED,
    REMARK,
    Check,
    Crash,
    NotYet,
    Place,
    Problem,
    with_articles,
)
from support.configuration.ini import Entry, fold
from support.configuration.settings import Override
from support.students import kinds, mistakes
from support.terminal.arguments import as_shared_command
from views.text.replay_command import recipe_arguments
from worlds.base import World
from worlds.grid.adapter.model_info import ModelInfo, Person
from worlds.grid.base import STATE_NAMES
from worlds.recipe import Recipe

T = TypeVar("T")
_MOST_REMARKS = 3  # in one check
_LONGER_STAGES = Override("Grid", "Exact_Days", "no")


def reads_own_keys(world: World) -> bool:
    """Has this world's model read a key of the settings that is not one of ours?"""
    ours = {fold(key.name) for key in world.keys(world.settings)}
    return any(fold(entry.key) not in ours for entry in world.settings.used)


class ModelUnderTest:
    """The model that is being checked. Each rule is given one."""

    model_info: ModelInfo  # set by load

    def __init__(
        self,
        recipe: Recipe,
        time_limit: crash_guard.TimeLimit | None = None,
        replay: Replay | None = None,
        replaced: Collection[str] = (),
        is_isolated: bool = False,
        own_grids: OwnGrids | None = None,
    ) -> None:
        """The methods in `replaced`, such as "AtRisk.hello", get stand-ins. See SampleGrid."""
        assert recipe.code
        self.recipe = replace(recipe, code=bare_excepts.narrowed(recipe.code))
        self.replaced = replaced
        self.is_isolated = is_isolated
        self.own_grids = own_grids  # only for a project of the student's own
        self.as_given = recipe
        self.time_limit = time_limit
        self.replay = replay or _default_replay
        self.replays_in_processes = replay is None
        self.files = [source.path for source in recipe.code.sources()]
        self.shares: dict[str, float] = {}  # of each kind, on the sample grids
        self.broken: dict[str, Crash] = {}  # the kinds that cannot be built
        self.kinds_that_visit_rightly: set[str] = set()  # passed visits_at_its_chance
        self.problem_with_own_settings: Problem | None = None
        self._own_kinds: list[str] = []  # those that the settings name
        self._results: dict[object, Any] = {}
        self._too_slow = False
        self._arguments_for_infect: Arguments | None = None

    # Building sample grids.

    def load(self, with_absent_kinds: bool = False) -> None:
        """Run the files and build one grid. A kind that cannot be built is left out.

        `with_absent_kinds` gives a share also to each class whose Proportion_ line is 0.
        """
        with self.guarded():
            self.model_info = self.recipe.world_class().model_info()  # type: ignore[attr-defined]
            written = [kind for kind in BUILT_IN if fold(kind) in self.model_info.kinds]
            self.shares = {kind: SHARES[kind] for kind in written or BUILT_IN}
            for kind in self.own_grids.absent if self.own_grids else ():
                self.shares.pop(kind, None)
            settings = self.recipe.settings
            has_own_kinds = not self.replaced and not self.is_isolated
            for name, line in kinds.proportions(settings).items():
                if name in map(fold, BUILT_IN):
                    continue
                is_wanted = with_absent_kinds and name in self.model_info.kinds
                self._own_kinds.append(kind := line.key[len(kinds.PREFIX) :])
                if has_own_kinds and (is_wanted or kinds.weight(line, settings)):
                    self.shares[kind] = 0.15
        self.problem_with_own_settings = self._try_own_settings()
        while True:
            try:
                with self.guarded():
                    self._find_arguments_for_infect(self.sample_grid())
                return
            except Crash as crash:
                kind = type(crash.person).__name__
                if kind not in self.shares or len(self.shares) == 1:
                    raise next(iter(self.broken.values()), crash) from None
                self.broken[kind] = crash
                del self.shares[kind]

    def _try_own_settings(self) -> Problem | None:
        """Return any problem that stops the model from starting with the student's settings.

        The sample grids use other values, so they would not show such a problem.
        """
        try:
            with self.guarded():
                self.recipe.check()
                SampleGrid(self.recipe.changed([*self._size(SIDE), *self.one_first_case()]))
        except crash_guard.TooSlow:
            raise
        except Crash as crash:
            return crash.problem
        return None

    def _find_arguments_for_infect(self, grid: SampleGrid) -> None:
        """If infect needs arguments, such as a strain, see which ones the model's seed gives."""
        with grid.world.running():
            needs_arguments = not all(map(can_infect_plainly, grid.one_of_each))
        if needs_arguments:
            with suppress(Exception):  # the rule about seed reports the error
                grid.world.seed()
                self._arguments_for_infect = grid.recorder.first_infect

    def changes(self, side: int = SIDE, **values: Values) -> list[Override]:
        """The settings of a sample grid, as changes to the student's own."""
        settings = self.recipe.settings
        total = sum(self.shares.values())
        texts = {(each.section, each.key): each.text for each in self._size(side)}
        texts |= {("Grid", f"Proportion_{kind}"): "0" for kind in self._own_kinds}
        for kind in dict.fromkeys([*BUILT_IN, *self.shares]):
            share = self.shares.get(kind, 0) / total
            texts["Grid", f"Proportion_{kind}"] = self._chance_text("Proportion_", share)
            for key, value in values_for(kind, values).items():
                is_chance = key.startswith("P_")
                texts[kind, key] = self._chance_text(key, value) if is_chance else f"{value:g}"
        if self.model_info.draws_with_a_mix:
            texts["Grid", "Exact_Days"] = "yes"
        if settings.written(["Grid"], "Measures"):
            texts["Grid", "Measures"] = "none"
        changes = [Override(*name, text, self._place_of(*name)) for name, text in texts.items()]
        return changes + self.one_first_case()

    def _size(self, side: int) -> list[Override]:
        side = max(side, self.own_grids.smallest_side if self.own_grids else 0)
        return [Override("Grid", key, str(side)) for key in ("Rows", "Cols")]

    def one_first_case(self) -> list[Override]:
        """If the settings give first cases, return a change to one case that fits a small grid."""
        for key, text in (("Patient_Zero", "0, 0"), ("Initial_Infected", "1")):
            if self.recipe.settings.find("Grid", key):
                return [Override("Grid", key, text, self._place_of("Grid", key))]
        return []

    def _place_of(self, section: str, key: str) -> str:
        """Where the student's file has this key, for messages about it."""
        entry = self.recipe.settings.written([section, "DEFAULT"], key)
        return entry.where if entry else self.recipe.settings.source

    def _chance_text(self, key: str, chance: float) -> str:
        """Format a chance in the way that the student's file writes this key: 0.5, 50 or 50%."""
        if any(entry.text.endswith("%") for entry in self._entries(key)):
            return f"{chance * 100:.4g}%"
        return f"{chance * (100 if self.reads_chances_out_of_100(key) else 1):.4g}"

    def reads_chances_out_of_100(self, start_of_key: str) -> bool:
        """Does the model accept a chance such as 50 for a key that begins with `start_of_key`?"""
        refusal = self.problem_with_own_settings
        entries = self._entries(start_of_key)
        large = [each.key for each in entries if re.fullmatch(r"([1-9]\d|[2-9])[^%]*", each.text)]
        return bool(large) and not (refusal and refusal.refused_key in large)

    def _entries(self, start_of_key: str) -> list[Entry]:
        entries = self.recipe.settings.entries()
        return [entry for entry in entries if fold(entry.key).startswith(fold(start_of_key))]

    def sample_grid(self, side: int = SIDE, **values: Values) -> SampleGrid:
        """A new grid on which nobody is ill. Keywords replace the usual settings."""
        return self.grid_with(self.changes(side, **values))

    def grid_with(self, changes: Sequence[Override], sample: int = USUAL_GRID) -> SampleGrid:
        """A new grid on which nobody is ill, with these changes to the student's settings."""
        recipe = self.recipe.changed(changes)
        arguments = self._arguments_for_infect
        return SampleGrid(recipe, arguments, sample, self.replaced, self.is_isolated)

    def numbered_grid(self, sample: int) -> SampleGrid:
        """A new grid on which nobody is ill, with the settings that SAMPLES has for this number."""
        return self.grid_with(self.changes(SIDE, **SAMPLES[sample]), sample)

    def grid_with_longer_stages(self, side: int, **values: Values) -> SampleGrid:
        """Build a sample grid with Exact_Days = no, on which each stage of illness lasts longer."""
        return self.grid_with([*self.changes(side, **values), _LONGER_STAGES])

    def once(self, make: Callable[["ModelUnderTest"], T]) -> T:
        """Call `make` once, and cache its result. A cached Crash or NotYet is raised again."""
        if make not in self._results:
            try:
                with self.guarded():
                    self._results[make] = make(self)
            except (Crash, NotYet) as stop:
                self._results[make] = stop
        if isinstance(self._results[make], Exception):
            raise self._results[make]
        return self._results[make]

    @contextmanager
    def guarded(self, timed: bool = True, sample: int = USUAL_GRID) -> Iterator[None]:
        """Turn an error or an endless loop into a Crash. After a timeout, refuse to run more."""
        if timed and self._too_slow:
            raise NotYet(NOT_FINISHED)
        try:
            with crash_guard.guarded(self.files, self._command(sample), timed, self.time_limit):
                yield
        except crash_guard.TooSlow:
            self._too_slow = True
            raise

    def verdict_of(self, check: Check) -> tuple[str, list[Problem]]:
        """Run one check, and return its verdict and its problems. The first mistake ends it."""
        remarks: dict[Place | str, Problem] = {}
        try:
            with self.guarded(timed=False):
                for problem in check(self):
                    if not problem.is_remark:
                        return FAILS, [problem]
                    remarks.setdefault(problem.where, problem)
        except Crash as crash:
            return FAILS, [crash.problem]
        except NotYet as reason:
            return NOT_TRIED, [reason.problem]
        return (REMARK if remarks else HOLDS), list(remarks.values())[:_MOST_REMARKS]

    # What a check needs before it can be tried.

    def has(self, who: Any, method: str) -> bool:
        """Is this method written?"""
        if f"{type(who).__name__}.{method}" in self.replaced:
            return True
        if self.is_isolated and method in ("step", "tick"):  # they are not needed
            return True
        return not mistakes.is_placeholder(getattr(who, method, None))

    def neighbors(self, grid: SampleGrid, person: Person) -> set[int]:
        """The id() of each of this person's neighbors."""
        return {id(grid.at(cell)) for cell in self.model_info.neighbors_of(person)}

    def needs(self, *methods: str, of: Any) -> None:
        """Raise NotYet unless this person or population has these methods."""
        for method in methods:
            if not self.has(of, method):
                where = self.where(of, method) if hasattr(of, method) else ""
                raise NotYet(f"Write {type(of).__name__}.{method} first. {where}".strip())

    def people(self, grid: SampleGrid, kind: str) -> list[Person]:
        """Everyone of this kind. Raises NotYet or a Crash if there is nobody."""
        if kind in self.broken:
            raise self.broken[kind]
        if found := grid.by_kind().get(kind):
            return found
        if fold(kind) in self.model_info.kinds:
            raise NotYet(f"First put some {kind} people on the grid.")
        raise NotYet(f"Write class {kind} first.")

    def raise_if_crashed(self, grid: SampleGrid, person: Person, method: str) -> None:
        """Raise a Crash if this method of this person's class has had an error on the grid."""
        self.needs(method, of=person)
        if found := grid.recorder.errors.get((type(person), method)):
            raise crash_guard.as_crash(found[1], self.files, self._command(grid.sample))

    def is_from_the_starter(self) -> bool:
        """Is the model based on our starter or our model.py, and not on the course's handout?"""
        return is_from_the_starter(self.model_info)

    def is_extended(self, grid: SampleGrid) -> bool:
        """Does the model have states or settings of its own? Then its illness may differ."""
        has_states = len(self.model_info.states) > len(STATE_NAMES)
        return reads_own_keys(grid.world) or has_states or self.own_grids is not None

    # Describing problems.

    def problem(
        self, who: Any, method: str, seen: str, hint: str = "", remark: bool = False, show: str = ""
    ) -> Problem:
        """Return a Problem in `who`'s method. For a kind that the student added, it is a remark.

        `show` is the command that reproduces the problem, if the usual command does not.
        """
        is_person = not isinstance(who, self.model_info.population_class)
        seen = with_articles(seen)
        if remark or (is_person and kind_of(who) not in BUILT_IN):
            return Problem(seen, self.place(who, method), is_remark=True)
        return Problem(seen, self.place(who, method), hint, show or self.command())

    def place(self, who: Any, method: str) -> Place:
        """The file and the line of this method."""
        with self.model_info.loaded.changes:
            code = getattr(inspect.unwrap(getattr(type(who), method, None)), "__code__", None)  # type: ignore[arg-type]
        if code is None:
            return Place(type(who).__name__)
        return Place(code.co_qualname, Path(code.co_filename).name, code.co_firstlineno)

    def where(self, who: Any, method: str) -> str:
        """A sentence that gives the place of this method."""
        return str(self.place(who, method))

    def command(self, watch: tuple[int, int] | None = None, **values: Values) -> str:
        """The command that runs the model on `sample_grid(**values)`."""
        changes = self.changes(SIDE, **values) if values else []
        return self._command(USUAL_GRID, watch, [each for each in changes if each.key in values])

    def watch_command(self, grid: SampleGrid, person: Person) -> str:
        """The command that prints what happens to this person."""
        return self._command(grid.sample, grid.homes[0].get(id(person)))

    def command_with_longer_stages(self) -> str:
        """The command that prints the stages of a first case, with Exact_Days = no."""
        first_case = Override("Grid", "Patient_Zero", "0,0")
        return self._command(None, (0, 0), [_LONGER_STAGES, first_case])

    def _command(
        self,
        sample: int | None,
        watch: tuple[int, int] | None = None,
        changes: Collection[Override] = (),
    ) -> str:
        recipe = self.as_given
        if sample and self.own_grids:
            sample += FOR_A_PROJECT
        grid = ["--sample-grid", str(sample)] if sample else ["--days", "30"]
        words = [*recipe_arguments(recipe), *grid, "--headless"]
        if recipe.settings.source != "contagion.ini":
            words.insert(0, recipe.settings.source)
        for entry in recipe.settings.asked_for():
            words += ["--set", f"{entry.section}.{entry.key}={entry.text}"]
        for change in changes:
            words += ["--set", f"{change.name}={change.text}"]
        if watch:
            words += ["--watch", f"{watch[0]},{watch[1]}"]
        return as_shared_command(words)


def _default_replay(pickled_recipe: bytes, hash_seed: int) -> str:
    from classroom.harness import replay_subprocess  # only now: a browser has no processes

    return replay_subprocess.replay(pickled_recipe, hash_seed)
