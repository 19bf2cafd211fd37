"""Read a student's model as text, which can be sent to another process and loaded there."""

from dataclasses import dataclass, replace
from pathlib import Path
from types import ModuleType

from support import installation
from support.configuration.settings import Settings
from support.files import decoding
from support.students import loading
from support.students.helper_modules import find_helpers
from support.students.kinds import MODULE_PREFIX as MODULE_PREFIX
from support.students.loading import LoadedModel
from support.students.model_files import SHIPPED as SHIPPED
from support.students.model_files import SOURCE_MEGABYTES as SOURCE_MEGABYTES
from support.students.model_files import ModelFiles, is_our_model_py
from support.students.model_files import Source as Source
from support.students.model_files import digests_of as digests_of


@dataclass(frozen=True)
class ModelCode(ModelFiles):
    """The files of a model, with the ways to read them and to load them."""

    @classmethod
    def read(
        cls, extra: str | Path | None = None, with_script: bool = False, model_py: str | None = None
    ) -> "ModelCode":
        """Read model.py, the file `extra` and the helper modules beside them.

        `model_py` is a file to use in place of the project's own model.py.
        """
        return cls._with_model_py(Source.read(extra) if extra else None, with_script, model_py)

    @classmethod
    def from_text(cls, text: str, name: str = "mine.py") -> "ModelCode":
        """The model that a --model file with this text would give. No such file need exist.

        Tracebacks and messages call it `name`. A syntax error is raised when it is loaded.
        """
        text = decoding.decode(text.encode(errors="replace"), name)
        return cls._with_model_py(Source(name, text, is_on_disk=False), with_script=False)

    @classmethod
    def _with_model_py(
        cls, extra: Source | None, with_script: bool, model_py: str | None = None
    ) -> "ModelCode":
        base = Source.read(model_py or installation.ROOT / "model.py")
        helpers: dict[str, Source] = {}
        if extra and extra.is_on_disk:
            find_helpers(extra, helpers)
        if not is_our_model_py(base.text):
            find_helpers(base, helpers)
        code = cls(base, None if extra == base else extra, tuple(helpers.items()))
        if not with_script:
            return code
        from support.students.script_classes import ScriptClasses

        modules = loading.modules_from({source.path for source in code.sources()})
        return replace(code, script=ScriptClasses.find(["model", *modules]))

    def open(self, settings: Settings | None = None) -> LoadedModel:
        """Run the files, unless that has been done. They may read `settings` as they run."""
        return loading.load(self, settings)

    def load(self) -> ModuleType:
        """Load the model, and return its main module: the --model file, or else model.py."""
        return self.open().main


def set_logging(verbose: bool) -> None:
    """Hide log messages unless `verbose`, since course models log a line for every person."""
    import logging  # it is slow to import, and our own model.py does not need it

    logging.disable(logging.NOTSET if verbose else logging.INFO)


def is_edited() -> bool:
    """Might model.py be something other than ours?"""
    path = installation.ROOT / "model.py"
    return not path.is_file() or not is_our_model_py(path.read_text("utf-8", "replace"))
