"""Make a class's download, for the tests of --mark."""

import io
import zipfile
from pathlib import Path

from helpers import ROOT

from classroom.marking import file_selection, submissions

MODEL = (ROOT / "model.py").read_text(encoding="utf-8")
WRONG = MODEL.replace("(visitor.row, visitor.col) in self", "visitor in self")
WHOLE = "class Population: pass\n"


def zipped(files):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def folder_of(files, folder="class"):
    for name, content in files.items():
        (path := Path(folder, name)).parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return Path(folder)


def found(files, as_zip=True):
    source = (
        folder_of({"class.zip": zipped(files)}, ".") / "class.zip" if as_zip else folder_of(files)
    )
    return submissions.find(source, Path("scratch"), Path("out"))


def laid_out(files):
    (submission,), _ = found(files)
    Path("work_folder").mkdir()
    return file_selection.select_files(submission, Path("store"), Path("work_folder"))


def moodle(files):
    return {f"Ann_1_assignsubmission_file/{name}": text for name, text in files.items()}
