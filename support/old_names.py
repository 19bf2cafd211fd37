"""Every released module and name that has moved, so that programs which use it keep working.

The project itself uses none of the old names. Importing `support` puts this table into effect.
"""

import functools
import importlib
import sys
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import FunctionType, MethodType, ModuleType
from typing import Any

# Each old module, and where it is now.
MOVED = {
    "classroom.checking": "classroom.harness",
    "classroom.checking.bench": "classroom.harness.model_under_test",
    "classroom.checking.findings": "classroom.harness.verdicts",
    "classroom.checking.guard": "classroom.harness.crash_guard",
    "classroom.checking.recorder": "classroom.harness.recorder",
    "classroom.checking.situation": "classroom.harness.sample_grid",
    "classroom.checks": "classroom.rules",
    "classroom.checks.assignment": "classroom.rules.three_kinds",
    "classroom.checks.checker": "classroom.checker",
    "classroom.checks.day": "classroom.rules.day",
    "classroom.checks.illness": "classroom.rules.illness",
    "classroom.checks.people": "classroom.rules.people",
    "classroom.checks.replay": "classroom.rules.replay",
    "classroom.checks.scenes": "classroom.harness.shared_grids",
    "classroom.checks.visits": "classroom.rules.visits",
    "classroom.commands": "commands.dispatch",
    "classroom.marking.choosing": "classroom.marking.file_selection",
    "classroom.marking.folder": "classroom.marking.output_folder",
    "classroom.marking.limits": "classroom.marking.limited_process",
    "classroom.marking.marker": "classroom.marking.whole_class",
    "classroom.marking.marks": "classroom.marking.one_student",
    "classroom.marking.outbreak": "classroom.marking.sample_outbreak",
    "lab.asking": "lab.api.question",
    "lab.command": "lab.run_experiment",
    "lab.estimates": "lab.results.estimates",
    "lab.experiment": "lab.trials.experiment",
    "lab.figures": "lab.results.plots",
    "lab.findings": "lab.results.findings",
    "lab.folder": "lab.storage.folder",
    "lab.journal": "lab.trials.journal",
    "lab.planning": "lab.planner.planning",
    "lab.pools": "lab.trials.pools",
    "lab.relay": "lab.trials.dask_subprocess",
    "lab.replay": "lab.storage.input_copies",
    "lab.report": "lab.results.report",
    "lab.results.answers": "lab.results.headlines",
    "lab.results.figures": "lab.results.plots",
    "lab.results.sheets": "lab.results.csv_tables",
    "lab.results.tables": "lab.results.text_tables",
    "lab.runner": "lab.trials.runner",
    "lab.scripts": "lab.api",
    "lab.scripts.asking": "lab.api.question",
    "lab.scripts.calls": "lab.api.functions",
    "lab.scripts.futures": "support.retired",
    "lab.scripts.results": "lab.api.results",
    "lab.scripts.run": "lab.api.run",
    "lab.scripts.shelter": "lab.api.script_context",
    "lab.search": "lab.planner.search",
    "lab.sheets": "lab.results.csv_tables",
    "lab.stopping": "lab.trials.stopping",
    "lab.storage.copies": "lab.storage.release_1_0",
    "lab.storage.replay": "lab.storage.input_copies",
    "lab.sweeps": "lab.trials.sweeps",
    "lab.tables": "lab.results.text_tables",
    "lab.trials.lifetime": "lab.trials.parent_process",
    "lab.trials.notices": "lab.trials.trial_warnings",
    "lab.trials.relay": "lab.trials.dask_subprocess",
    "lab.worker": "lab.trials.worker",
    "support.colors": "worlds.colors",
    "support.configuration.data_table": "support.tables.data_table",
    "support.configuration.spelling": "support.configuration.unused_settings",
    "support.console": "support.terminal.console",
    "support.data_table": "support.tables.data_table",
    "support.decoding": "support.files.decoding",
    "support.display": "views.screen.tk_setup",
    "support.forms": "support.configuration.forms",
    "support.grid_keys": "support.configuration.grid_keys",
    "support.ini": "support.configuration.ini",
    "support.kinds": "support.students.kinds",
    "support.mistakes": "support.students.mistakes",
    "support.old_paths": "support.old_names",
    "support.options": "commands.options",
    "support.raster": "views.drawing.raster",
    "support.settings": "support.configuration.settings",
    "support.spelling": "support.configuration.unused_settings",
    "support.student_code": "support.students.model_code",
    "support.students.hidden_files": "support.startup_checks",
    "support.students.memory": "support.students.model_variables",
    "support.students.script": "support.students.script_classes",
    "support.students.student_code": "support.students.model_code",
    "support.terminal.options": "commands.options",
    "support.text_table": "support.terminal.text_table",
    "support.writing": "support.files.writing",
    "views.canvas": "views.screen.canvas",
    "views.chart": "views.drawing.chart",
    "views.controls": "views.screen.controls",
    "views.counts": "views.text.counts",
    "views.dashboard": "views.drawing.dashboard",
    "views.files": "commands.outputs",
    "views.inspector": "views.screen.person_card",
    "views.palette": "views.drawing.palette",
    "views.pictures": "views.drawing.pictures",
    "views.record": "views.text.csv_rows",
    "views.screen.display": "views.screen.tk_setup",
    "views.screen.hands": "views.screen.input_handler",
    "views.screen.inspector": "views.screen.person_card",
    "views.screen.keepsakes": "views.player.export",
    "views.screen.lever_panel": "views.screen.what_if_panel",
    "views.screen.wishes": "views.player.what_ifs",
    "views.shapes": "views.drawing.shapes",
    "views.text.record": "views.text.csv_rows",
    "views.timeline": "views.drawing.timeline",
    "views.watch": "views.text.watch",
    "views.window": "views.screen.window",
    "worlds.extras": "worlds.base",
    "worlds.friends.builder": "worlds.friends.diary",
    "worlds.friends.marking": "worlds.friends.annotations",
    "worlds.friends.routes": "worlds.friends.infection_routes",
    "worlds.friends.telling": "worlds.friends.reporting",
    "worlds.grid.adapter.cautions": "worlds.grid.adapter.model_warnings",
    "worlds.grid.adapter.census": "worlds.grid.adapter.cell_tracker",
    "worlds.grid.adapter.ledger": "worlds.grid.adapter.illness_log",
    "worlds.grid.adapter.luck": "worlds.grid.adapter.model_context",
    "worlds.grid.adapter.objects": "worlds.grid.adapter.object_grid",
    "worlds.grid.adapter.shape": "worlds.grid.adapter.model_info",
    "worlds.grid.adapter.witness": "worlds.grid.adapter.contact_watcher",
    "worlds.grid.built_in": "worlds.grid.array_kinds",
    "worlds.grid.common": "worlds.grid.base",
    "worlds.grid.layout": "worlds.grid.array_neighbors",
    "worlds.grid.measures.levers": "worlds.grid.measures.what_if_levers",
    "worlds.grid.objects": "worlds.grid.adapter.object_grid",
    "worlds.offers": "worlds.display",
    "worlds.ring.sketch": "worlds.ring.annotations",
    "worlds.town.luck": "worlds.town.random_streams",
    "worlds.wildlife.founding": "worlds.wildlife.starting_population",
    "worlds.wildlife.saving": "worlds.wildlife.population_file",
}

# For each module as it is now: each old name or Class.member in it, and what that is now.
# A name in another module is written "module:name". A function there stands in for a method if
# it takes the object as its first argument, or for a class method if "(class)" follows it.
RENAMED = {
    "classroom.checker": {"run": "commands.dispatch:check"},
    "classroom.harness.model_under_test": {
        "Bench": "ModelUnderTest",
        "ModelUnderTest.crash_in": "ModelUnderTest.raise_if_crashed",
        "ModelUnderTest.shape": "ModelUnderTest.model_info",
        "ModelUnderTest.situation": "ModelUnderTest.sample_grid",
        "ModelUnderTest.watching": "ModelUnderTest.watch_command",
    },
    "classroom.harness.recorder": {"Recorder.shape": "Recorder.model_info"},
    "classroom.harness.sample_grid": {
        "Situation": "SampleGrid",
        "SampleGrid.live": "SampleGrid.run_days",
    },
    "classroom.harness.shared_grids": {"some": "require", "ward": "grid_without_visits"},
    "classroom.marking.file_selection": {"lay_out": "select_files"},
    "classroom.marking.limited_process": {"run": "run_script"},
    "classroom.marking.one_student": {"Mark": "StudentMark"},
    "classroom.marking.output_folder": {"Folder": "MarkingFolder"},
    "classroom.marking.whole_class": {"run": "commands.dispatch:mark"},
    "classroom.rules.visits": {"answers": "ask_hello"},
    "commands.dispatch": {"next_recipe": "support.retired:next_recipe"},
    "commands.outputs": {"watch": "support.retired:attach_watch"},
    "contagion_stats": {
        "R_MEANS": "views.text.grid_stats:R_MEANS",
        "Stats.__new__": "views.text.grid_stats:new_stats (class)",
        "Stats.record_spread": "support.retired:record_no_spread",
        "Stats.suited_to": "support.retired:suited_to",
    },
    "commands.options": {
        "new_seed": "support.seeds:new_seed",
        "as_command": "support.terminal.arguments:as_command",
    },
    "lab": {"run": "commands.dispatch:run_experiment"},
    "lab.api.run": {"Run.taking_over": "support.retired:taking_over (class)"},
    "lab.api.script_context": {"Shelter": "support.retired:Shelter"},
    "lab.planner.search": {"FIRST_LAP": "FIRST_ROUND_RUNS"},
    "lab.results.estimates": {"mean_of_a_measure": "mean_of_an_outcome"},
    "lab.results.findings": {"Findings.measure": "Findings.counted_values"},
    "lab.results.headlines": {"what_differs": "lab.results.file_differences:what_differs"},
    "lab.results.plots": {
        "Picture": "ChartImage",
        "pictures": "standard_charts",
        "plain_curves": "curves_chart",
        "LINES": "LINE_COLORS",
        "of_the_answer": "lab.results.answer_plot:answer_chart",
        "selection": "lab.results.plot_helpers:selection",
        "MOST_ARMS": "lab.results.plot_helpers:MOST_ARMS",
        "SAMPLES": "lab.results.time_plots:SAMPLES",
        "CHANCE": "lab.results.quantities:CHANCE",
    },
    "lab.results.text_tables": {"MEASURES_ACROSS": "OUTCOMES_ACROSS", "cautions": "caveats"},
    "lab.run_experiment": {
        "Done": "FinishedExperiment",
        "run": "commands.experiment:run",
        "carry_out": "support.retired:carry_out",
    },
    "lab.storage.folder": {"Folder": "ExperimentFolder", "OURS": "OWN_FILE_NAMES"},
    "lab.storage.input_copies": {
        "keep_inputs": "copy_inputs",
        "keep_settings": "copy_settings",
        "one_trial": "support.retired:one_trial",
    },
    "lab.trials.dask_subprocess": {"relay": "run_in_subprocess"},
    "lab.trials.experiment": {"Experiment.fingerprint": "support.retired:fingerprint"},
    "lab.trials.parent_process": {"serve_only": "exit_with_parent"},
    "lab.trials.runner": {
        "Runner.begin": "support.retired:begin_progress",
        "Runner.end": "support.retired:end_progress",
    },
    "lab.trials.trial_warnings": {
        "Notices.hear": "Notices.add_results",
        "Notices.recall": "Notices.load",
    },
    "lab.trials.worker": {"Results": "BatchResults"},
    "support.configuration.settings": {
        "Settings.note_idle": "support.retired:note_idle",
        "Settings.note_changed": "support.retired:note_changed",
    },
    "support.students.loading": {"Loaded": "LoadedModel"},
    "support.students.mistakes": {"quiet_slips": "likely_mistakes"},
    "support.students.model_variables": {"Memory": "ModelVariables"},
    "support.students.script_classes": {"Script": "ScriptClasses"},
    "views.drawing.chart": {"MOST_LANES": "MOST_MEASURES"},
    "views.drawing.dashboard": {
        "Dashboard.still_shapes": "Dashboard.static_shapes",
        "HEADING": "views.drawing.layout:HEADING",
        "LINE": "views.drawing.layout:LINE",
        "PANEL": "views.drawing.layout:PANEL",
    },
    "views.drawing.pictures": {
        "render": "support.retired:render",
        "save_gif": "support.retired:save_gif",
    },
    "views.drawing.snapshot": {"Snapshot.signed": "Snapshot.with_command"},
    "views.player.what_ifs": {
        "Wishes": "WhatIfs",
        "WhatIfs.parting": "WhatIfs.branch_step",
        "WhatIfs.shown": "WhatIfs.applied",
    },
    "views.screen.controls": {"SPEEDS": "views.player.player:SPEEDS"},
    "views.screen.input_handler": {
        "Hands": "InputHandler",
        "InputHandler.take": "InputHandler.handle",
    },
    "views.screen.person_card": {"in_state": "views.player.messages:in_state"},
    "views.screen.scene": {
        "Scene.draw_card": "support.retired:draw_card",
        "Scene.draw_news": "Scene.draw_message",
    },
    "views.screen.what_if_panel": {"LeverPanel": "WhatIfPanel"},
    "views.screen.window": {
        "NAP": "POLL_SECONDS",
        "PictureView": "views.drawing.painting:PictureView",
        "SCREEN_EDGES": "views.screen.scene:SCREEN_EDGES",
        "Window.dashboard": "Window.player.dashboard",
        "Window.follower": "Window.extra_listener",
        "Window.hands": "Window.input_handler",
        "Window.has_panel": "Window.player.has_panel",
        "Window.latest": "Window.player.latest",
        "Window.painter": "Window.scene.painter",
        "Window.playing": "Window.player.playing",
        "Window.restart_seed": "Window.player.restart_seed",
        "Window.selected": "Window.player.selected",
        "Window.shown": "Window.player.shown",
        "Window.speed": "Window.player.speed",
        "Window.timeline": "Window.player.timeline",
        "Window.wishes": "Window.player.what_ifs",
        "Window.world": "Window.player.world",
    },
    "worlds.base": {"Extras": "OptionalMembers"},
    "worlds.display": {
        "Trial": "worlds.study:Trial",
        "Curves": "worlds.study:Curves",
        "Study": "support.retired:Study",
        "Policy": "worlds.study:Policy",
        "Policies": "worlds.study:Policies",
        "WHAT_IF": "worlds.what_if:WHAT_IF",
        "Gains": "worlds.what_if:Gains",
        "Lever": "worlds.what_if:Lever",
        "Move": "worlds.what_if:Move",
    },
    "worlds.friends.reading": {"Story": "Scenario"},
    "worlds.friends.reporting": {"news": "events_so_far"},
    "worlds.friends.rules": {
        "Circle": "FriendGroup",
        "Friend.hear_warning": "Friend.receive_warning",
        "FriendGroup.live": "FriendGroup.simulate_day",
        "FriendGroup.luck": "FriendGroup.rng",
    },
    "worlds.friends.world": {
        "Friends.story": "Friends.scenario",
        "Friends.circle": "Friends.group",
    },
    "worlds.grid.adapter.cell_tracker": {
        "Census": "CellTracker",
        "News": "CellChanges",
        "CellTracker.look": "CellTracker.update",
        "CellTracker.tenant": "CellTracker.occupant",
        "CellTracker.tenants": "CellTracker.occupants",
    },
    "worlds.grid.adapter.contact_watcher": {
        "Witness": "support.retired:Witness",
        "watch": "support.retired:watch",
        "order_sets": "worlds.grid.adapter.set_order:order_sets",
    },
    "worlds.grid.adapter.illness_log": {"Ledger": "IllnessLog"},
    "worlds.grid.adapter.model_context": {"Luck": "support.retired:Luck"},
    "worlds.grid.adapter.model_info": {
        "Shape": "ModelInfo",
        "ModelInfo.check_file": "worlds.grid.adapter.model_file_checks:check_files",
    },
    "worlds.grid.adapter.model_warnings": {
        "about_luck": "support.retired:about_luck",
        "patience": "days_until_stuck",
    },
    "worlds.grid.adapter.object_grid": {
        "ObjectGrid.shape_of_model": "ObjectGrid.model_info",
        "ObjectGrid.shape": "ObjectGrid.info",
        "ObjectGrid.census": "ObjectGrid.tracker",
        "ObjectGrid.ledger": "ObjectGrid.illness_log",
        "MOST_UNSOURCED": "worlds.grid.adapter.illness_log:MOST_UNSOURCED",
    },
    "worlds.grid.base": {
        "Case": "worlds.grid.records:Case",
        "Grid.can_carry_out": "Grid.residents.can_carry_out",
        "Grid.case": "Grid.residents.case",
        "Grid.cases_behind": "Grid.residents.cases_behind",
        "Grid.moved_in": "Grid.residents.moved_in",
        "Grid.resident": "Grid.residents.resident",
        "Grid.users_of": "Grid.residents.users_of",
        "Grid.who": "Grid.residents.who",
    },
    "worlds.grid.measures.on_objects": {"OnObjects.hear": "OnObjects.end_day"},
    "worlds.grid.measures.schedule": {
        "own_luck": "random_for",
        "in_words": "worlds.grid.card:measure_in_words",
    },
    "worlds.recipe": {
        "Recipe.first_words": "Recipe.opening_notes",
        "Recipe.last_words": "Recipe.closing_notes",
        "Recipe.from_options": "commands.dispatch:recipe_from (class)",
        "Recipe.command": "views.text.replay_command:replay_command",
        "Recipe.options": "views.text.replay_command:recipe_arguments",
    },
    "worlds.ring.cities": {"note_idle": "support.retired:note_idle_in_city"},
    "worlds.ring.rules": {"make_up_minds": "decide_willingness"},
    "worlds.study": {
        "Study.measures": "Study.outcomes",
        "Study.subject": "Study.wording.subject",
        "Study.event": "Study.wording.event",
        "Study.explanation": "Study.wording.explanation",
        "Study.if_no_hits": "Study.wording.if_no_hits",
        "Study.if_none_kept": "Study.wording.if_none_kept",
        "Study.csv_names": "Study.wording.csv_names",
        "Study.parts_are": "Study.wording.parts_are",
    },
    "worlds.town.random_streams": {"IllnessLuck": "IllnessRandom"},
    "worlds.town.rules": {
        "Epidemic.act": "Epidemic.apply_policy",
        "Epidemic.luck": "Epidemic.illness_random",
        "Epidemic.mingle": "Epidemic.spread",
        "Epidemic.move_on": "Epidemic.advance_states",
    },
    "worlds.town.world": {"MEASURES": "OUTCOMES"},
    "worlds.wildlife.rules": {"Wilds": "Ecosystem"},
    "worlds.wildlife.world": {"MEASURES": "OUTCOMES", "Wildlife.wilds": "Wildlife.ecosystem"},
}

# For each module: a parameter of its functions and methods, and what that used to be called. If the
# module has moved, only its old path takes the old names. The others have to take both.
OLD_PARAMETERS = {
    "classroom.harness.model_under_test": {"grid": "situation"},
    "classroom.harness.recorder": {"model_info": "shape"},
    "classroom.harness.shared_grids": {"model": "bench"},
    "classroom.rules.three_kinds": {"model": "bench"},
    "classroom.marking.file_selection": {"unpacked": "store", "run_folder": "desk"},
    "classroom.marking.limited_process": {"folder": "desk"},
    "classroom.rules.day": {"model": "bench"},
    "classroom.rules.illness": {"model": "bench"},
    "classroom.rules.people": {"model": "bench"},
    "classroom.rules.replay": {"model": "bench"},
    "classroom.rules.visits": {"model": "bench"},
    "views.player.what_ifs": {"dashboard": "board"},
    "views.screen.scene": {"what_ifs": "wishes", "dashboard": "board"},
    "worlds.friends.annotations": {"scenario": "story", "group": "circle"},
    "worlds.friends.reporting": {"scenario": "story"},
    "worlds.friends.infection_routes": {"scenario": "story", "group": "circle"},
    "worlds.friends.rules": {"rng": "luck"},
    "worlds.grid.adapter.illness_log": {"info": "shape", "watcher": "witness"},
    "worlds.town.schedule": {"rng": "luck"},
    "worlds.wildlife.population_file": {"ecosystem": "wilds"},
    "worlds.wildlife.starting_population": {"ecosystem": "wilds"},
}


def add_old_names(module: ModuleType) -> None:
    """Make the old names work in a module that has just been run."""
    if module.__name__ in OLD_PARAMETERS and module.__name__ not in MOVED.values():
        _accept_old_parameters(module, OLD_PARAMETERS[module.__name__])
    elsewhere = {}
    for old, new in RENAMED.get(module.__name__, {}).items():
        cls, _, member = old.rpartition(".")
        if cls:
            if hasattr(module, cls) and not _has_member(getattr(module, cls), member):
                setattr(getattr(module, cls), member, _OldMember(new))
        elif ":" in new:
            elsewhere[old] = new
        else:
            setattr(module, old, getattr(module, new))

    def look_elsewhere(name: str) -> Any:
        if name not in elsewhere:
            raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")
        return _find(elsewhere[name])

    if elsewhere:
        module.__getattr__ = look_elsewhere  # type: ignore[method-assign]


def _has_member(cls: type, name: str) -> bool:
    """Does this class have this member? What every object has, such as __new__, does not count."""
    return any(name in vars(base) for base in cls.__mro__[:-1])


def _accept_old_parameters(module: ModuleType, old_names: dict[str, str]) -> None:
    """In a module that has not moved, wrap each function that has one of these parameters."""
    own = [v for v in vars(module).values() if getattr(v, "__module__", "") == module.__name__]
    for holder in [module, *(value for value in own if isinstance(value, type))]:
        for name, wrapper in _wrappers(holder, module.__name__, old_names).items():
            setattr(holder, name, wrapper)


def _wrappers(holder: Any, module_name: str, old_names: dict[str, str]) -> dict[str, Any]:
    """A wrapper for each public function of a module or class that has one of these parameters."""
    found = {}
    for name, value in vars(holder).items():
        is_public = name == "__init__" or not name.startswith("_")
        if is_public and isinstance(value, FunctionType) and value.__module__ == module_name:
            if old_names.keys() & value.__code__.co_varnames[: value.__code__.co_argcount]:
                found[name] = _with_old_parameters(value, old_names)
    return found


class _OldModule(ModuleType):
    """The module at the old path of a module in OLD_PARAMETERS, or of a package that held one.

    Its functions and methods accept the old parameter names. All else comes from the new module.
    """

    def __init__(self, name: str, new: ModuleType) -> None:
        super().__init__(name, new.__doc__)
        old_names = OLD_PARAMETERS.get(new.__name__, {})
        vars(self).update(_wrappers(new, new.__name__, old_names), _new=new)
        subclasses: dict[type, type] = {}
        for key, value in vars(new).items():
            if isinstance(value, type) and (methods := _wrappers(value, new.__name__, old_names)):
                subclass = type(key, (value,), {"__module__": name, **methods})
                vars(self)[key] = subclasses.setdefault(value, subclass)

    def __getattr__(self, name: str) -> Any:
        if f"{self.__name__}.{name}" in MOVED:
            return importlib.import_module(f"{self.__name__}.{name}")
        if name == "__all__" and not hasattr(self._new, name):
            return [each for each in vars(self._new) if not each.startswith("_")]
        return getattr(self._new, name)

    def __setattr__(self, name: str, value: Any) -> None:
        """Set the name in the new module too, since that is the one that our code reads."""
        if name.startswith("__") or isinstance(value, ModuleType) or name in vars(self):
            vars(self)[name] = value
        if not name.startswith("__") and not isinstance(value, ModuleType):
            setattr(self._new, name, value)


def _with_old_parameters(function: FunctionType, old_names: dict[str, str]) -> Any:
    """Wrap a function to accept its old keywords too. The signature shows the old names."""
    import inspect  # not at the top: a student's file may hide it, and that is checked later

    new_names = {old: new for new, old in old_names.items()}

    @functools.wraps(function)
    def wrapper(*values: Any, **named: Any) -> Any:
        return function(*values, **{new_names.get(key, key): named[key] for key in named})

    signature = inspect.signature(function)
    parameters = [
        p.replace(name=old_names.get(p.name, p.name)) for p in signature.parameters.values()
    ]
    wrapper.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    renames = ", ".join(f"{old} is now {new}" for old, new in new_names.items())
    wrapper.__doc__ = f"{function.__doc__ or ''}\n\nEither name of a parameter works: {renames}."
    return wrapper


def _find(place: str) -> Any:
    module, _, name = place.removesuffix(" (class)").partition(":")
    return getattr(importlib.import_module(module), name)


class _OldMember:
    """A descriptor that forwards an old method or attribute name to its new place."""

    def __init__(self, new: str) -> None:
        self.new = new

    def __get__(self, instance: Any, cls: type) -> Any:
        if ":" not in self.new:
            found = cls if instance is None else instance
            for name in self.new.split(".")[1:]:
                # On a class, a part such as `residents` is stood for by `residents_class`.
                part = getattr(found, f"{name}_class", None) if instance is None else None
                found = part or getattr(found, name)
            return found
        function = _find(self.new)
        if isinstance(function, classmethod):
            return function.__get__(instance, cls)
        if self.new.endswith("(class)"):
            return function
        return _as_method(function) if instance is None else MethodType(function, instance)

    def __set__(self, instance: Any, value: Any) -> None:
        *path, last = self.new.split(".")[1:]
        for name in path:
            instance = getattr(instance, name)
        setattr(instance, last, value)


def _as_method(function: FunctionType) -> FunctionType:
    """A copy of a function, whose first parameter is named self."""
    code = function.__code__
    code = code.replace(co_varnames=("self", *code.co_varnames[1:]))
    return FunctionType(code, function.__globals__, None, function.__defaults__)


class _Loader(SourceFileLoader):
    """Loads a module as usual, and then adds its old names."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        add_old_names(module)


class _Finder:
    """An import hook that makes an old path give the new module itself, or an _OldModule."""

    def find_spec(self, name: str, path: Any = None, target: object = None) -> ModuleSpec | None:
        if name in MOVED:
            return ModuleSpec(name, self)  # type: ignore[arg-type]
        has_old_names = name in RENAMED or name in OLD_PARAMETERS
        spec = PathFinder.find_spec(name, path) if has_old_names else None
        if spec and spec.origin and isinstance(spec.loader, SourceFileLoader):
            spec.loader = _Loader(name, spec.origin)
        return spec

    def create_module(self, spec: ModuleSpec) -> None:
        """Let Python make an empty module, which exec_module then replaces."""

    def exec_module(self, module: ModuleType) -> None:
        old = module.__name__
        new = importlib.import_module(MOVED[old])
        inside = [path for each, path in MOVED.items() if f"{each}.".startswith(f"{old}.")]
        has_old_parameters = any(path in OLD_PARAMETERS for path in inside)
        sys.modules[old] = _OldModule(old, new) if has_old_parameters else new


# It goes first, so that a file which an upgrade has left at an old path is not found.
sys.meta_path.insert(0, _Finder())
