"""The one entry point of the page's Python. Arguments and results are JSON."""

import base64
import dataclasses
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from classroom.page.worker import checking, many_runs, problems
from classroom.page.worker.loops import SlowLoopReporter
from classroom.page.worker.output import Output
from classroom.page.worker.watching import Watching
from classroom.page.worker.workspace import Workspace
from support.files import decoding
from support.students import model_code


class Entry:
    """The functions that the page can call.

    The project's files are kept in `folder`. `send` passes a JSON message to the page at once,
    even while a model is in an endless loop.
    """

    def __init__(self, folder: str, send: Callable[[str], None]) -> None:
        model_code.set_logging(verbose=False)
        self._workspace = Workspace(Path(folder))
        self._output = Output(lambda text: send(json.dumps({"printed": text})))
        self._loops = SlowLoopReporter(
            self._workspace, lambda place: send(json.dumps({"loop": place}))
        )
        watching = Watching(self._workspace, self._output)
        self._functions: dict[str, Callable[..., Any]] = {
            "open": watching.open,
            "tick": watching.tick,
            "csv": watching.csv,
            "what_if_settings": watching.what_if_settings,
            "record": watching.record,
            "plan_many_runs": watching.plan_many_runs,
            "add_trial": watching.add_trial,
            "prepare_trials": many_runs.prepare,
            "trial": many_runs.trial,
            "check": lambda **named: checking.check(self._workspace, **named),
            "digest": checking.digest,
            "decode": _decode,
        }

    def call(self, name: str, arguments: str) -> str:
        """Call a function with named arguments. Gives its "value", or a "problem" if it failed."""
        try:
            with self._output.capturing(), self._loops.reporting():
                result = {"value": plain(self._functions[name](**json.loads(arguments)))}
        except BaseException as error:  # a model may even call exit()
            result = {"problem": plain(problems.from_error(error, self._workspace))}
        return json.dumps(result)


class Decoded(NamedTuple):
    text: str
    warning: str


def _decode(name: str, data: str) -> Decoded:
    """The text of a file that the user has opened, from its bytes in base 64."""
    contents = base64.b64decode(data)
    return Decoded(decoding.decode(contents, name), decoding.doubt_about(contents, name))


def plain(value: Any) -> Any:
    """Convert a value for JSON. A named tuple becomes an object, and bytes become base 64."""
    if isinstance(value, list | tuple) and not hasattr(value, "_fields"):
        if value and isinstance(value[0], int | float):  # most of a view is lists of numbers
            return value
        return [plain(each) for each in value]
    if isinstance(value, tuple):
        return plain(value._asdict())  # type: ignore[attr-defined]
    if isinstance(value, dict):
        return {key: plain(each) for key, each in value.items()}
    if isinstance(value, bytes):
        return base64.b64encode(value).decode()
    if dataclasses.is_dataclass(value):
        return plain(vars(value))
    return value
