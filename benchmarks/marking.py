"""--mark on a made-up class of 100, as Canvas and as Moodle would give it.

python -m benchmarks.marking [canvas] [moodle] [--keep FOLDER]
"""

import argparse
import csv
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks import harness
from support.installation import ROOT

_STUDENTS = 100
_MODEL = (ROOT / "model.py").read_text(encoding="utf-8")


def _changed(old: str, new: str) -> str:
    assert old in _MODEL, old
    return _MODEL.replace(old, new, 1)


def _each_day(line: str) -> str:
    return _changed("self.day += 1", f"self.day += 1\n        {line}")


_NOBODY_LET_IN = _changed("(visitor.row, visitor.col) in self", "visitor in self")
_MISTAKES = [
    _NOBODY_LET_IN,
    _changed("if random.random() < self.P_Visit:", "if random.random() == self.P_Visit:"),
    _NOBODY_LET_IN,
    _changed("self.prior_visit = address", "pass"),
    _NOBODY_LET_IN,
    _changed("        return True\n", "        if visitor.kind == 'Typical': return True\n"),
    _changed("        other.maybe_transmit(self)\n", ""),
    _changed("            person.tick()", "            pass"),
]
_ACCIDENTS = {
    7: {"model.py": _each_day("while True: pass")},
    17: {"model.py": _each_day("raise SystemExit")},
    27: {"model.py": _each_day("while True: print('day', self.day)")},
    37: {"model.py": _changed("class Typical(Individual):", "class Typical(Individual)")},
    47: {"essay.pdf": "There is no model here."},
    57: {"model.py": _each_day("input('Press Enter')")},
}


def _class() -> Iterator[tuple[int, str, dict[str, str], bool]]:
    """Each student's number, name and files, and whether their model is right."""
    for number in range(1, _STUDENTS + 1):
        name = "=" * (number == _STUDENTS) + f"student{number:03}"
        text = _MISTAKES[number // 2 % len(_MISTAKES)] if number % 2 else _MODEL
        files = _ACCIDENTS.get(number, {"model.py": f"{text}\nAUTHOR = {name!r}\n"})
        if number % 10 == 4:
            files["contagion.ini"] = (ROOT / "contagion.ini").read_text(encoding="utf-8")
            files["config.py"] = "raise RuntimeError('the course has its own config.py')"
        yield number, name, files, number % 2 == 0


def canvas(archive: zipfile.ZipFile) -> None:
    for number, name, files, _ in _class():
        start = f"{name}_{'LATE_' * (number % 12 == 3)}{1000 + number}"
        if number % 10 == 6:
            archive.writestr(f"{start}_{40000 + number}_model.py", "class FirstTry(")
            files = {"model-1.py": files["model.py"]}
        for place, (file, text) in enumerate(files.items()):
            archive.writestr(f"{start}_{50000 + 10 * number + place}_{file}", text)


def _moodle(archive: zipfile.ZipFile) -> None:
    for number, name, files, _ in _class():
        for file, text in files.items():
            archive.writestr(f"{name}_{1000 + number}_assignsubmission_file/{file}", text)


_SITES = {"canvas": canvas, "moodle": _moodle}


def _mark(site: str, folder: Path) -> None:
    download, out = folder / f"{site}.zip", folder / site
    with zipfile.ZipFile(download, "w", zipfile.ZIP_DEFLATED) as archive:
        _SITES[site](archive)
        archive.writestr("__MACOSX/._model.py", b"\0\5\26\7")
    command = [sys.executable, ROOT / "contagion.py", "--mark", download, "--out", out]
    seconds, _ = harness.timed(subprocess.check_call, [*command, "--overwrite", "--jobs", "2"])
    with (out / "marks.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    full = {row["student"].lstrip("'"): row["score"] == row["max_score"] for row in rows}
    marks = {row["student"].lstrip("'"): row["mark"] for row in rows}
    right = [name for _, name, _, is_right in _class() if is_right]
    agreed = sum(full.get(name) == is_right for _, name, _, is_right in _class())
    harness.target(f"{site}: seconds for {_STUDENTS} students", seconds, most=300)
    harness.target(f"{site}: students who pass every check only if right", agreed, least=_STUDENTS)
    with_all = sum(marks.get(name) == "100" for name in right)
    harness.target(f"{site}: right models with a mark of 100", with_all, least=len(right))


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("sites", nargs="*", help="canvas, moodle or both")
    parser.add_argument("--keep", type=Path, help="a folder for the zips and the results")
    asked = parser.parse_args()
    if set(asked.sites) - set(_SITES):
        parser.error("the sites are canvas and moodle")
    with tempfile.TemporaryDirectory() as scratch:
        (folder := asked.keep or Path(scratch)).mkdir(parents=True, exist_ok=True)
        for site in asked.sites or _SITES:
            _mark(site, folder)


if __name__ == "__main__":
    harness.run(main)
