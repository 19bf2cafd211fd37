"""Where each module that has moved used to be, so that programs which import it keep working."""

import importlib
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "lab.asking": "lab.scripts.asking",
    "lab.estimates": "lab.results.estimates",
    "lab.experiment": "lab.trials.experiment",
    "lab.figures": "lab.results.figures",
    "lab.findings": "lab.results.findings",
    "lab.folder": "lab.storage.folder",
    "lab.journal": "lab.trials.journal",
    "lab.planning": "lab.planner.planning",
    "lab.pools": "lab.trials.pools",
    "lab.relay": "lab.trials.relay",
    "lab.replay": "lab.storage.replay",
    "lab.report": "lab.results.report",
    "lab.runner": "lab.trials.runner",
    "lab.search": "lab.planner.search",
    "lab.sheets": "lab.results.sheets",
    "lab.stopping": "lab.trials.stopping",
    "lab.sweeps": "lab.trials.sweeps",
    "lab.tables": "lab.results.tables",
    "lab.worker": "lab.trials.worker",
    "support.colors": "worlds.colors",
    "support.console": "support.terminal.console",
    "support.data_table": "support.configuration.data_table",
    "support.decoding": "support.files.decoding",
    "support.display": "views.screen.display",
    "support.forms": "support.configuration.forms",
    "support.grid_keys": "support.configuration.grid_keys",
    "support.ini": "support.configuration.ini",
    "support.kinds": "support.students.kinds",
    "support.mistakes": "support.students.mistakes",
    "support.options": "support.terminal.options",
    "support.raster": "views.drawing.raster",
    "support.settings": "support.configuration.settings",
    "support.spelling": "support.configuration.spelling",
    "support.student_code": "support.students.student_code",
    "support.text_table": "support.terminal.text_table",
    "support.writing": "support.files.writing",
    "views.canvas": "views.screen.canvas",
    "views.chart": "views.drawing.chart",
    "views.controls": "views.screen.controls",
    "views.counts": "views.text.counts",
    "views.dashboard": "views.drawing.dashboard",
    "views.inspector": "views.screen.inspector",
    "views.palette": "views.drawing.palette",
    "views.pictures": "views.drawing.pictures",
    "views.record": "views.text.record",
    "views.shapes": "views.drawing.shapes",
    "views.timeline": "views.drawing.timeline",
    "views.watch": "views.text.watch",
    "views.window": "views.screen.window",
    "worlds.grid.objects": "worlds.grid.adapter.objects",
}


class _Forwarder:
    """Answers an import of an old path with the very module that is at the new one."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """Python makes an empty one, which the next method replaces."""

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = importlib.import_module(MOVED[module.__name__])


# First, so that a file left at an old path by an upgrade is not found.
sys.meta_path.insert(0, _Forwarder())
