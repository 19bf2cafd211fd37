"""--web: write the page, which is one HTML file with Python, our code and the projects in it."""

import base64
import gzip
import hashlib
import html
import io
import json
import re
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from pathlib import Path

from classroom import starter
from classroom.page import numpy_wheel, projects, toolchain
from classroom.page.projects import Project
from support import installation
from support.configuration.settings import Override
from support.errors import InputError
from support.files import writing
from support.students import model_code
from support.students.model_code import Source
from support.terminal import console
from support.version import VERSION

# The code that runs in the page. What needs SciPy, Pillow, Tk or processes is left out.
_PYTHON = ["mvc.py", "config.py", "grid_view.py", "support", "worlds", "views"]
_PYTHON += ["classroom/__init__.py", "classroom/checker.py", "classroom/gradescope_json.py"]
_PYTHON += ["classroom/assignment.py", "classroom/scene.py", "classroom/method_marks.py"]
_PYTHON += ["classroom/rules_file.py", "classroom/teachers_rules.py", "classroom/blame.py"]
_PYTHON += ["classroom/harness", "classroom/rules"]
_PYTHON += ["classroom/page/__init__.py", "classroom/page/worker"]
_LEFT_OUT = re.compile(r"/screen/|equations|pictures|retired")
_RUNTIME_FILES = ["worker.js", "pyodide.asm.wasm"]


def write(
    path: Path,
    file: str,
    changes: Sequence[Override] = (),
    model: str | None = None,
    lesson: Path | None = None,
    seed: int | None = None,
    days: int | None = None,
    rules: Sequence[str] = (),
    view: str | None = None,
    color_by: str | None = None,
) -> None:
    """Write the HTML page. It opens with the project that these files make."""
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"--web {path}: the name must end in .html")
    if lesson:
        lesson = installation.find_file(lesson)
        if lesson.suffix.lower() in (".ini", ".py"):
            raise InputError(f"--lesson takes a Markdown file, such as week3.md, and not {lesson}")
    installation.require("web", "--web")
    writing.check_paths({"--web": path}, [lesson] if lesson else [])
    first = projects.from_files(file, changes, model, lesson, seed, days, view, color_by)
    if rules:
        projects.add_rules(first, rules)
    for name, text in (first.files | first.rules).items():
        if name.endswith(".py"):
            starter.refuse_solutions(Source(name, text), "--web")

    model_py = (installation.ROOT / "model.py").read_text(encoding="utf-8-sig")
    has_our_model = "TODO" not in model_py
    if model and first.model and projects.is_a_whole_model(first.files[first.model]):
        model_py, has_our_model = first.files[first.model], False  # ours would give the answers
    starter.refuse_solutions(Source("model.py", model_py), "--web")
    numpy = _numpy(projects.needs_numpy(first)) if has_our_model or first.model is None else None
    written = writing.write_text(path, _page(first, model_py, has_our_model, numpy))
    megabytes = written.stat().st_size / 1e6
    console.note(f"Wrote {written} ({megabytes:.1f} MB). Double-click it, or put it on a website.")


def _numpy(is_needed: bool) -> Path | None:
    """Return the folder of the page's NumPy, or None if it is not available and not needed."""
    try:
        installation.require("lab", "building the town and wildlife")
        return numpy_wheel.folder()
    except InputError as error:
        if is_needed:
            raise
        console.note(f"warning: the town and wildlife are left out of the page: {error}")
        return None


def _page(first: Project, model_py: str, has_our_model: bool, numpy: Path | None = None) -> str:
    """Return the page's HTML. The data for the first picture comes first in it."""
    try:
        menu = projects.shipped(has_our_model, has_numpy=numpy is not None)
    except InputError as error:
        if not model_code.is_edited():
            raise
        console.note(f"note: our lessons are left out, since your model.py needs more: {error}")
        menu = projects.shipped(has_our_model=False, has_numpy=numpy is not None)
    for place, project in enumerate(menu):
        if project.files == first.files:  # it is one of ours, so it keeps its place in the menu
            first.group, first.thumbnail = project.group, project.thumbnail
            menu[place] = first
            break
    else:
        first.id = f"yours: {first.id}"
        menu.insert(0, first)
    compiled = toolchain.compiled()
    data = {
        "version": VERSION,
        "opening": first.id,
        "projects": [asdict(p) if p is first else _without_model_py(p, model_py) for p in menu],
        "desktop_only": [] if numpy else list(projects.desktop_only()),
        "model_py": model_py,
    }
    runtime = {name: (compiled / name).read_bytes() for name in _RUNTIME_FILES}
    runtime["python_stdlib.zip"] = toolchain.standard_library().read_bytes()
    runtime["contagion.zip"] = _our_python(model_py)
    licenses = [compiled / "licenses.txt"]
    if numpy:
        runtime["numpy.zip"] = toolchain.precompiled(numpy / "numpy.zip").read_bytes()
        licenses.append(numpy / "licenses.txt")
    script = (compiled / "page.js").read_text(encoding="utf-8")
    parts = {
        "title": html.escape(first.title),
        "script_hash": base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        "style": (compiled / "page.css").read_text(encoding="utf-8"),
        "data": json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
        "script": script,
        "licenses": html.escape("\n\n".join(each.read_text(encoding="utf-8") for each in licenses)),
        "runtime": "\n".join(_embedded(name, contents) for name, contents in runtime.items()),
    }
    template = (toolchain.FRONTEND / "src" / "page.html").read_text(encoding="utf-8")
    return re.sub(r"\{\{(\w+)\}\}", lambda match: parts[match[1]], template)


def _without_model_py(project: Project, model_py: str) -> dict[str, object]:
    """Return the project as a dict, with None for the text of the page's shared model.py.

    Many projects use that file, so the page stores it once, and main.ts puts it back.
    """
    files = {name: None if text == model_py else text for name, text in project.files.items()}
    return asdict(project) | {"files": files}


def _embedded(name: str, contents: bytes) -> str:
    """Return an HTML element that holds a compressed file, and that the browser does not run."""
    text = base64.b64encode(gzip.compress(contents, mtime=0)).decode()
    return f'<script type="application/gzip" data-file="{name}">{text}</script>'


def _our_python(model_py: str) -> bytes:
    """Return a zip of the page's Python files, uncompressed and the same in every build."""
    files = {name: (installation.ROOT / name).read_bytes() for name in _python_files()}
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, contents in {**files, "model.py": model_py.encode()}.items():
            archive.writestr(zipfile.ZipInfo(name), contents)
    return data.getvalue()


def _python_files() -> Iterator[str]:
    for name in _PYTHON:
        path = installation.ROOT / name
        for file in sorted(path.rglob("*.py")) if path.is_dir() else [path]:
            relative = file.relative_to(installation.ROOT).as_posix()
            if not _LEFT_OUT.search(relative):
                yield relative
