"""From what a student handed in, choose the model and its settings, and lay them out to run."""

import re
import shutil
from dataclasses import dataclass, field
from pathlib import Path

from classroom.marking import unpacking
from classroom.marking.submissions import Submission
from support import installation
from support.errors import InputError
from support.files import decoding
from support.students import python_text
from support.students.model_code import SOURCE_MEGABYTES, digests_of

# The limits for one student.
_MOST_MEGABYTES = 50
_MOST_FILES = 2000
_MOST_ZIPS = 20
_COURSE_FILES = {f"{name}.py" for name in installation.MODULES - {"model"} | {"graphics"}}
_OTHER_INIS = {"pytest.ini", "tox.ini", "mypy.ini", "setup.ini"}
_MODEL_NAME = re.compile(r"model(?:[ _-]*\(?(\d{1,2})\)?)?\.py", re.IGNORECASE)
_CLASS = re.compile(r"^\s*class\s+(\w+)", re.MULTILINE)
_MODEL_CLASSES = {"Individual", "Typical", "AtRisk", "Wanderer", "Population"}


@dataclass
class Work:
    """The names of the files to run. Without a model, `problem` says why."""

    model: str = ""
    ini: str = ""
    origin: str = ""  # where the model was, among the student's files
    problem: str = ""
    extends_ours: bool = False
    notes: list[str] = field(default_factory=list)


def select_files(submission: Submission, unpacked: Path, run_folder: Path) -> Work:
    """Unpack a submission into `unpacked`, and copy what its model needs to `run_folder`."""
    work = Work()
    try:
        _unpack_uploads(submission, unpacked, work.notes)
        files = list(unpacking.files_in(unpacked))
        model = _choose_model(files, unpacked, work)
        ini = _choose_ini(files, model)
        _copy_helpers(files, model, unpacked, run_folder)
        for file in filter(None, [model, ini]):
            shutil.copyfile(file, run_folder / file.name)
    except InputError as error:
        work.problem = f"{error}."
    except OSError as error:
        work.problem = f"The files could not be read: {error.strerror}."
    else:
        work.model = model.name
        work.ini = ini.name if ini else ""
    return work


def _unpack_uploads(submission: Submission, unpacked: Path, notes: list[str]) -> None:
    """Unpack each upload into a numbered folder. A later upload has a higher number."""
    allowance = unpacking.Allowance(_MOST_MEGABYTES, _MOST_FILES)
    for number, upload in enumerate(submission.latest()):
        folder = unpacked / f"{number:04}"
        if upload.path.is_dir():
            for file in unpacking.files_in(upload.path):
                unpacking.copy(file, folder / file.relative_to(upload.path), allowance)
        else:
            unpacking.copy(upload.path, folder / (upload.name.lstrip(".") or "model.py"), allowance)
    for _ in range(_MOST_ZIPS):
        if not (archive := next(filter(unpacking.is_zip, unpacking.files_in(unpacked)), None)):
            break
        try:
            notes += unpacking.unzip(archive, archive.with_suffix(""), allowance)
        except InputError as error:
            notes.append(f"{error}.")
        archive.unlink()


def _shown(file: Path, unpacked: Path) -> str:
    return "/".join(file.relative_to(unpacked).parts[1:])


def _choose_model(files: list[Path], unpacked: Path, work: Work) -> Path:
    python = [f for f in files if f.suffix.lower() == ".py" and f.name.lower() not in _COURSE_FILES]
    classes = {file: set(_CLASS.findall(_text(file))) for file in python}
    candidates = [file for file in python if _could_be_model(file, classes[file])]
    if not candidates:
        raise _no_model([_shown(file, unpacked) for file in files])
    whole = [f for f in candidates if "Population" in classes[f] and not _is_a_test(f, unpacked)]
    copies = [file for file in whole if _compiles(file) and not digests_of(_text(file), None)]
    if len(copies) < len(whole):  # the student handed in our model.py beside their own
        candidates = [file for file in candidates if file not in copies]

    def rank(file: Path) -> tuple[object, ...]:
        """Prefer the name model.py, then more known classes, a later upload, a higher folder."""
        named = _MODEL_NAME.fullmatch(file.name)
        parts = file.relative_to(unpacked).parts
        version = int(named[1] or 0) if named else 0
        known = len(classes[file] & _MODEL_CLASSES)
        return bool(named), 0 if named else known, parts[0], -len(parts), version

    model = max(candidates, key=rank)
    work.origin = _shown(model, unpacked)
    work.extends_ours = "Population" not in classes[model] and _compiles(model)
    if others := [_shown(file, unpacked) for file in whole if file != model]:
        work.notes.append(f"{work.origin} was marked, and not {', '.join(others[:5])}.")
    if model in copies:
        work.notes.append("Its code is the same as that of Contagion's own model.py.")
    return model


def _no_model(names: list[str]) -> InputError:
    listed = ", ".join(names[:8])
    if len(names) > 8:
        listed += ", and more"
    seen = f"These files were handed in: {listed}" if names else "No file could be used"
    return InputError(f"No model was found. A model is a .py file with classes in it. {seen}")


def _is_a_test(file: Path, unpacked: Path) -> bool:
    return "tests" in file.relative_to(unpacked).parts


def _could_be_model(file: Path, classes: set[str]) -> bool:
    """Could this file be a model? An empty one cannot: --check would pass our own for it."""
    is_named = bool(_MODEL_NAME.fullmatch(file.name))
    if file.name.startswith("test") and not classes & _MODEL_CLASSES:
        return False
    return bool(classes) or (is_named and not _compiles(file))


def _text(file: Path) -> str:
    try:
        return decoding.decode(decoding.read_bytes(file, SOURCE_MEGABYTES), file.name)
    except InputError:
        return "?"  # it does not compile, so --check will say what is wrong with the file


def _compiles(file: Path) -> bool:
    try:
        python_text.compiled(_text(file), file.name)
    except (InputError, ValueError, RecursionError, MemoryError):
        return False
    return True


def _choose_ini(files: list[Path], model: Path) -> Path | None:
    def rank(file: Path) -> tuple[object, ...]:
        name = file.stem.lower()
        is_usual = name == "contagion"
        is_small = name in ("minimal", "tiny")
        return name == model.stem.lower(), is_usual, not is_small, file.parent == model.parent, file

    inis = [f for f in files if f.suffix.lower() == ".ini" and f.name.lower() not in _OTHER_INIS]
    return max(inis, key=rank, default=None)


def _copy_helpers(files: list[Path], model: Path, unpacked: Path, run_folder: Path) -> None:
    """Copy the modules and data that are beside the model, or were uploaded with it."""
    for file in files:
        if file.is_relative_to(model.parent):
            place = file.relative_to(model.parent)
        elif file.parent.parent == unpacked:
            place = Path(file.name)
        else:
            continue
        is_ours = place.parts[0].lower() in _COURSE_FILES | installation.PACKAGES | {"model.py"}
        if not is_ours and place.suffix.lower() != ".ini":
            (run_folder / place).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, run_folder / place)
