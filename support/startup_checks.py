"""Stop with a message that names any file that hides one of Python's modules, or one of ours.

Python imports the first file that has the right name. So a student's own random.py or support.py
takes the place of the real one, and the error that follows says nothing of the cause.

contagion.py imports this before anything else, and importing it runs the checks.
"""

import gc
import os
import sys

_ROOT = os.path.abspath(os.path.join(__file__, os.pardir, os.pardir))
_OURS = ["model", "mvc", "config", "change_listener", "contagion_stats", "grid_view"]
_OURS += ["support", "worlds", "views", "lab", "classroom", "commands"]
_LIBRARIES = ["graphics", "numpy", "scipy", "matplotlib", "joblib", "tqdm", "jinja2"]
# Are we run as a command, or imported by a script?
_IS_COMMAND = any(
    os.path.splitext(os.path.basename(word))[0] == "contagion"
    for word in sys.orig_argv[: len(sys.orig_argv) - len(sys.argv) + 1]
)
# The course has files of these names. Each of ours has words that the course's does not.
_TEXT_IN_OURS = {
    "config": "def use(",
    "contagion_stats": "def show_period(",
    "grid_view": "def draw_dot(",
}


def _refuse(message: str) -> None:
    if _IS_COMMAND:
        print(f"error: {message}", file=sys.stderr)
        raise SystemExit(2)
    raise ImportError(message)


def _contains(path: str, words: str) -> bool:
    with open(path, "rb") as file:
        return words.encode() in file.read()


def _first_on_path(name: str) -> str:
    """The file that `import name` gives."""
    loaded = getattr(sys.modules.get(name), "__file__", None)
    if loaded:
        return os.path.abspath(loaded)
    for folder in sys.path:
        for file in (os.path.join(name, "__init__.py"), name + ".py"):
            path = os.path.abspath(os.path.join(folder, file))
            if os.path.isfile(path):
                return path
    return ""


class _ImportBlocker:
    """An import hook that refuses to import a user's file that hides a real module.

    Such a file does no harm until it is imported, so it is not refused sooner.
    """

    def __init__(self, files: dict[str, str]) -> None:
        self.files = files

    def find_spec(self, name: str, path: object = None, target: object = None) -> None:
        if name in self.files:
            _refuse(f"{self.files[name]} hides the real {name} module; rename that file")


def _check_our_modules() -> None:
    for name in _OURS:
        file = os.path.join(_ROOT, name + ".py")
        package = os.path.join(_ROOT, name, "__init__.py")
        ours = package if os.path.isfile(package) else file
        found = _first_on_path(name)
        if not os.path.isfile(ours):
            continue
        if found and not os.path.samefile(found, ours):
            if name == "model" and name not in sys.modules:
                continue  # we load ours by its path
            advice = "give it to --model, or to model=" if name == "model" else "move or rename it"
            _refuse(f"{found} hides this program's own {name} module; {advice}")
        if ours == package and os.path.isfile(file):
            _refuse(f"{file} has the same name as this program's {name} folder; rename that file")
        if name in _TEXT_IN_OURS and not _contains(ours, _TEXT_IN_OURS[name]):
            _refuse(
                f"{ours} is not this program's own {name}.py. Was the course's file copied over "
                f"it? Put ours back (git restore {name}.py). Only model.py is yours to replace"
            )


def _hides_a_library(folder: str, name: str) -> bool:
    """Would name.py in this folder be imported in place of Python's module, or a package?"""
    if name not in sys.stdlib_module_names and name not in _LIBRARIES:
        return False
    path = os.path.join(folder, name + ".py")
    is_zelles = name == "graphics" and _contains(path, "class GraphWin")
    is_pythons = os.path.dirname(os.__file__) == folder
    return not is_zelles and not is_pythons and _first_on_path(name) == path


def _check_libraries() -> None:
    files = {}
    for folder in {os.path.abspath(sys.path[0]), _ROOT}:
        if os.path.isdir(folder) and not folder.endswith("-packages"):
            for name, ending in map(os.path.splitext, os.listdir(folder)):
                if ending == ".py" and _hides_a_library(folder, name):
                    files[name] = os.path.join(folder, name + ending)
    if files:
        blocker = _ImportBlocker(files)
        sys.meta_path.insert(0, blocker)
        for name in files.keys() & sys.modules.keys():
            blocker.find_spec(name)


_check_our_modules()
_check_libraries()
if _IS_COMMAND:
    # Importing makes many objects and little garbage. So collect less often, but more thoroughly.
    gc.set_threshold(50_000, 1, 1)
