"""Choose the model and the settings among a student's files, and copy them to a folder to run."""

import shutil
from dataclasses import dataclass, field
from pathlib import Path

from classroom.marking import download_names, hand_in, model_choice, unpacking
from classroom.marking.submissions import Submission
from support import installation
from support.errors import InputError, listed
from support.files.writing import is_full_disk

_MOST_ZIPS = 20  # for one student
_OTHER_INIS = {"pytest.ini", "tox.ini", "mypy.ini", "setup.ini"}


@dataclass
class Work:
    """The files chosen from one student's submission. If there is no model, `problem` says why."""

    model: str = ""
    ini: str = ""
    origin: str = ""  # where the model was, among the student's files
    problem: str = ""
    extends_ours: bool = False
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)  # the notes that a teacher should review

    def add_doubt(self, note: str) -> None:
        self.notes.append(note)
        self.doubts.append(note)


@dataclass(frozen=True)
class Wanted:
    """What the assignment asks for, which helps to choose among a student's files."""

    classes: frozenset[str] = frozenset()
    ini: str = ""  # the name of the teacher's settings file


_ANYTHING = Wanted()


def select_files(
    submission: Submission, unpacked: Path, run_folder: Path, wanted: Wanted = _ANYTHING
) -> Work:
    """Unpack a submission into `unpacked`, and copy what its model needs to `run_folder`."""
    work = Work()
    try:
        _note_what_is_left_out(submission, work)
        _unpack_uploads(submission, unpacked, work)
        files = [file for file in unpacking.files_in(unpacked) if not _is_a_result(file)]
        model = _choose_model(files, unpacked, work, wanted)
        ini = _choose_ini(files, model, wanted)
        _copy_helpers(files, model, unpacked, run_folder)
        for file in filter(None, [model, ini]):
            shutil.copyfile(file, run_folder / file.name)
    except InputError as error:
        work.problem = f"{error}."
    except OSError as error:
        if is_full_disk(error):
            raise
        work.problem = f"The files could not be read: {error.strerror}."
    else:
        work.model = model.name
        work.ini = ini.name if ini else ""
    return work


def _note_what_is_left_out(submission: Submission, work: Work) -> None:
    for note in submission.notes:
        work.add_doubt(note)
    attempts = {upload.attempt for upload in submission.uploads}
    latest = submission.latest()
    if len(attempts) > 1:
        work.notes.append(f"There were {len(attempts)} attempts. Only the last one counts.")
    elif names := {upload.name for upload in submission.uploads if upload not in latest}:
        work.notes.append(f"Only the last version of {listed(sorted(names))} counts.")


def _unpack_uploads(submission: Submission, unpacked: Path, work: Work) -> None:
    """Unpack each upload into a numbered folder. A later upload has a higher number."""
    allowance = unpacking.Allowance(unpacking.STUDENT_MEGABYTES, unpacking.STUDENT_FILES)
    targets = {}
    for number, upload in enumerate(submission.latest()):
        folder = unpacked / f"{number:04}"
        if upload.path.is_dir():
            files = list(unpacking.files_in(upload.path))
            for file in (latest := download_names.in_last_versions(files, upload.path)):
                targets[file] = folder / file.relative_to(upload.path)
            if len(latest) < len(files):
                work.notes.append("There were several versions. Only the last one counts.")
        else:
            targets[upload.path] = folder / (upload.name.lstrip(".") or "model.py")
    too_large = []
    # A model is small, and near the top. So it is copied before the allowance runs out.
    for file in sorted(targets, key=lambda each: (len(targets[each].parts), each.stat().st_size)):
        try:
            unpacking.copy(file, targets[file], allowance)
        except InputError:
            too_large.append(targets[file].name)
    for upload in submission.latest():
        if upload.other_name and targets[upload.path].exists():
            shutil.copyfile(targets[upload.path], targets[upload.path].with_name(upload.other_name))
    if too_large:
        work.add_doubt(unpacking.too_much(too_large))
    _unpack_archives(unpacked, allowance, work)


def _unpack_archives(unpacked: Path, allowance: unpacking.Allowance, work: Work) -> None:
    for _ in range(_MOST_ZIPS):
        if not (archive := next(filter(unpacking.is_zip, unpacking.files_in(unpacked)), None)):
            break
        try:
            if archive.stat().st_size:  # one that was too large is empty, and has its note
                work.notes += unpacking.unzip(archive, archive.with_suffix(""), allowance)
        except InputError as error:
            work.add_doubt(f"{error}.")
        archive.unlink()
    for file in list(filter(hand_in.is_one, unpacking.files_in(unpacked))):
        try:
            hand_in.unpack(file)
        except InputError as error:
            work.add_doubt(f"{error}.")
    packed = {".zip", *unpacking.OTHER_ARCHIVES}
    left = unpacking.files_in(unpacked)
    if names := [file.name for file in left if file.suffix.lower() in packed]:
        work.add_doubt(f"Not unpacked: {listed(names)}. Another program may be able to unpack it.")


def _is_a_result(file: Path) -> bool:
    """Is this file in the results of an experiment or a fit? Those hold old copies of models."""
    return any(file.with_name(name).exists() for name in ("experiment.json", "fit.json"))


def _shown(file: Path, unpacked: Path) -> str:
    return "/".join(file.relative_to(unpacked).parts[1:])


def _choose_model(files: list[Path], unpacked: Path, work: Work, wanted: Wanted) -> Path:
    choice = model_choice.choose(files, unpacked, wanted.classes)
    if not choice:
        raise _no_model([_shown(file, unpacked) for file in files])
    model = choice.model
    work.origin = _shown(model.path, unpacked)
    work.extends_ours = "Population" not in model.classes and model.compiles
    if choice.others:
        others = listed(_shown(other.path, unpacked) for other in choice.others)
        note = f"{work.origin} was marked, and not {others}."
        if choice.is_doubtful:
            work.add_doubt(note)
        else:
            work.notes.append(note)
    if model.is_ours:
        work.add_doubt(f"The code of {work.origin} is the same as Contagion's own model.py.")
    return model.path


def _no_model(names: list[str]) -> InputError:
    shown = ", ".join(names[:8])
    if len(names) > 8:
        shown += ", and more"
    seen = f"These files were handed in: {shown}" if names else "No file could be used"
    what = "A model is a .py file with the classes that the assignment asks for"
    return InputError(f"No model was found. {what}. {seen}")


def _choose_ini(files: list[Path], model: Path, wanted: Wanted) -> Path | None:
    def rank(file: Path) -> tuple[object, ...]:
        name = file.stem.lower()
        is_an_example = file.parent.name in model_choice.NOT_WORK and file.parent != model.parent
        is_named_so = name == model.stem.lower(), file.name.lower() == wanted.ini.lower()
        is_small = name in ("minimal", "tiny")
        is_beside = file.parent == model.parent
        return not is_an_example, is_named_so, name == "contagion", not is_small, is_beside, file

    inis = [f for f in files if f.suffix.lower() == ".ini" and f.name.lower() not in _OTHER_INIS]
    return max(inis, key=rank, default=None)


def _copy_helpers(files: list[Path], model: Path, unpacked: Path, run_folder: Path) -> None:
    """Copy the modules and data that are beside the model, or were uploaded with it."""
    ours = model_choice.COURSE_FILES | installation.PACKAGES | {"model.py"}
    for file in files:
        if file.is_relative_to(model.parent):
            place = file.relative_to(model.parent)
        elif file.parent.parent == unpacked:
            place = Path(file.name)
        else:
            continue
        if place.parts[0].lower() not in ours and place.suffix.lower() != ".ini":
            (run_folder / place).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, run_folder / place)
