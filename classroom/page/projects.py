"""Build the projects in the web page's menu.

A project is a settings file, together with its model, its data and its lesson.
"""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import redirect_stdout
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from classroom import checker, starter
from classroom.harness.crash_guard import NullOutput
from classroom.page.worker.entry import plain
from classroom.page.worker.workspace import refuse_desktop_only
from grid_view import STATE_COLORS
from support import installation
from support.configuration import ini_edit
from support.configuration.settings import INI_MEGABYTES, Override, Settings
from support.errors import InputError
from support.files import decoding
from support.students import python_text
from support.students.model_code import Source
from support.terminal import console
from views.drawing.painting import Painting
from views.player.session import Session
from views.player.view_data import view_data
from worlds.attributes import HEALTH
from worlds.display import Picture, as_picture
from worlds.recipe import NEED_LAB, Recipe

DATA_MEGABYTES = 5  # of all the files of one project
_EXAMPLES = installation.ROOT / "examples"
_ASSIGNMENT = "assignment"  # a lesson whose name ends in this gets the starter as its model
_THUMBNAIL_STEP = 22  # at this step each lesson's outbreak has spread, and has not yet ended
_GROUPS = {  # the menu's headings for the examples, in order
    "plain": "Examples: an outbreak on the grid",
    "measures": "Examples: measures against it",
    "data": "Examples: real outbreaks",
    "code": "Examples: with code to read and change",
    "other": "Examples: other worlds",
}


@dataclass
class Project:
    """The files and options of one entry in the page's menu.

    frontend/src/types.ts has the same fields.
    """

    id: str
    title: str
    group: str  # its heading in the menu
    settings: str  # `settings`, `model` and `lesson` are keys of `files`
    model: str | None
    lesson: str | None
    files: dict[str, str]
    seed: int = 1
    days: int | None = None
    opens_on_code: bool = False
    rules: dict[str, str] = field(default_factory=dict)  # a teacher's files, for Check
    moves: list[Any] = field(default_factory=list)
    first_view: Any = None  # step 0, which the page shows while Python loads
    thumbnail: Any = None  # a Thumbnail, for the menu
    world: str = "grid"  # the world that the settings named when the page was built
    view: str | None = None  # a name in `files`
    color_by: str = HEALTH


class Thumbnail(NamedTuple):
    picture: Picture
    palette: list[str]


def from_files(
    file: str,
    changes: Sequence[Override] = (),
    model: str | None = None,
    lesson: Path | None = None,
    seed: int | None = None,
    days: int | None = None,
    view: str | None = None,
    color_by: str | None = None,
) -> Project:
    """Build a Project from a settings file and its options, with `changes` written into it."""
    recipe = Recipe.read(file, changes, model=model, days=days, view=view, color_by=color_by)
    refuse_desktop_only(recipe)
    recipe.check()
    path = installation.find_file(file)
    project = Project(path.name, "", "Yours", path.name, None, None, {}, days=days)
    project.seed, project.world = 1 if seed is None else seed, recipe.name
    _add_settings(project, recipe, path, changes)
    if recipe.code:
        _add_model(project, recipe.code.extra or recipe.code.base, dict(recipe.code.helpers))
    if recipe.view:
        project.view = _add_python(project, recipe.view.source, dict(recipe.view.helpers))
    if lesson:
        _add_lesson(project, lesson)
    if sum(map(len, project.files.values())) > DATA_MEGABYTES * decoding.MEGABYTE:
        raise InputError(f"{file}: its files are over the page's limit of {DATA_MEGABYTES} MB")
    names = [project.settings, project.model, project.view, project.lesson]
    project.id = " ".join(filter(None, names))
    project.first_view = _first_view(recipe, project.seed)
    project.color_by = project.first_view["color_by"] if project.first_view else color_by or HEALTH
    return project


def add_rules(project: Project, names: Sequence[str]) -> None:
    """Add a teacher's rule files to the project, for the page's Check button to use."""
    if project.model is None:
        raise InputError("--rules applies only to the grid")
    for number, file in enumerate(checker.read_assignment(names).rule_files):
        for source in file.sources:  # see Workspace.write_rules
            project.rules[f"{number}/{Path(source.path).name}"] = source.text


def shipped(has_our_model: bool, has_numpy: bool = False) -> list[Project]:
    """Return a project for each lesson and example that comes with Contagion.

    Without Contagion's model.py, the lessons and the examples on the grid are left out.
    """
    projects = []
    for lesson in sorted((_EXAMPLES / "lessons").glob("*.md")) if has_our_model else ():
        path = lesson.with_suffix(".ini")
        if Recipe(Settings.read(path)).name in NEED_LAB and not has_numpy:
            continue
        project = from_files(str(path), lesson=lesson, seed=_typed_number(path, "--seed"))
        if lesson.stem.endswith(_ASSIGNMENT):
            _use_the_starter(project)
        projects.append(project)
        project.group = "Lessons"
        project.thumbnail = plain(_thumbnail(Recipe.read(str(path)), project.seed))
    examples = []
    for path in [*sorted(installation.ROOT.glob("*.ini")), *sorted(_EXAMPLES.glob("*.ini"))]:
        if example := _example(path, has_our_model, has_numpy):
            examples.append(example)
            example.group = _GROUPS[_sort_of(example, Recipe(Settings.read(path)))]
    order = list(_GROUPS.values())
    return projects + sorted(examples, key=lambda example: order.index(example.group))


def _sort_of(example: Project, recipe: Recipe) -> str:
    """Return the key in _GROUPS of the menu heading that this example goes under."""
    if recipe.name != "grid":
        return "other"
    if recipe.has_data():
        return "data"
    if example.model != "model.py" or example.view:
        return "code"
    return "measures" if recipe.settings.written(["Grid"], "Measures") else "plain"


def _thumbnail(recipe: Recipe, seed: int) -> Thumbnail:
    world = recipe.start(seed)
    while world.now < _THUMBNAIL_STEP and not recipe.is_over(world):
        world.step()
    record = Painting.with_usual_views(world).record
    codes, palette, _ = record.cells_at(world.now)
    return Thumbnail(as_picture(codes, record.grid.ncols), palette)


def desktop_only() -> Iterator[str]:
    """Yield the titles of the examples that a page without NumPy cannot run."""
    for path in sorted(_EXAMPLES.glob("*.ini")):
        if Recipe(Settings.read(path)).name in NEED_LAB:
            yield _title(_read(path), path)


def needs_numpy(project: Project) -> bool:
    return project.world in NEED_LAB


def is_a_whole_model(text: str) -> bool:
    """Does this code define its own Population without importing `model`, as the starter does?"""
    has_population = re.search(r"^class Population\b", text, re.MULTILINE) is not None
    return has_population and "model" not in python_text.imports(text, "the model")


def _example(path: Path, has_our_model: bool, has_numpy: bool) -> Project | None:
    """Build an example's project, with the options of the command in its INI file's comments.

    Return None if the file is not one of Contagion's examples, or if this page cannot run it.
    """
    is_ours = path.parent == _EXAMPLES or path.name in ("contagion.ini", "minimal.ini")
    world = Recipe(Settings.read(path)).name if is_ours else ""
    if not world or (world == "grid" and not has_our_model):
        return None
    if world in NEED_LAB and not has_numpy:
        return None
    return from_files(
        str(path),
        model=_typed_example(path, "--model"),
        seed=_typed_number(path, "--seed"),
        days=_typed_number(path, "--days"),
        view=_typed_example(path, "--view"),
        color_by=_typed(path, "--color-by"),
    )


def _typed(path: Path, option: str) -> str | None:
    """Return the value that `option` has in a command in the INI file's comments, or None."""
    typed = re.search(rf"^#.* {option} (\S+)", _read(path), re.MULTILINE)
    return typed[1] if typed else None


def _typed_example(path: Path, option: str) -> str | None:
    name = _typed(path, option) or ""
    return str(installation.ROOT / name) if name.startswith("examples/") else None


def _typed_number(path: Path, option: str) -> int | None:
    typed = _typed(path, option) or ""
    return int(typed) if typed.isdigit() else None


def _read(path: Path) -> str:
    return decoding.decode(decoding.read_bytes(path, INI_MEGABYTES), str(path))


def _add_settings(
    project: Project, recipe: Recipe, path: Path, changes: Sequence[Override]
) -> None:
    """Add the INI file and the data files that it names to the project, and set the title."""
    changes, is_changed = list(changes), bool(changes)  # changes may make the title untrue
    for entry, file in recipe.settings.file_entries.items():
        project.files[file.name] = decoding.decode(recipe.settings.files[file], file.name)
        if entry.text != file.name:
            changes.append(Override(entry.section, entry.key, file.name))
    text = ini_edit.with_changes(_read(path), path.name, changes)
    project.files = {path.name: text, **project.files}
    project.title = _title(text, path) if not is_changed else path.stem


def _title(text: str, path: Path) -> str:
    """Choose a title: the opening comment's first question or sentence, or the file's name."""
    opening = re.match(r"(?:\s*#.*\n)*", text)
    lines = [line.strip("# ") for line in opening[0].splitlines()] if opening else []
    prose = " ".join(line for line in lines if line and "contagion.py" not in line)
    sentences = re.split(r"(?<=[.?]) ", prose)
    questions = [sentence for sentence in sentences if sentence.endswith("?")]
    title = (questions or sentences)[0].rstrip(".")
    return title if 0 < len(title) <= 100 else path.stem


def _add_model(project: Project, model: Source, helpers: dict[str, Source]) -> None:
    project.model = _add_python(project, model, helpers)
    project.opens_on_code = "TODO" in model.text


def _add_python(project: Project, source: Source, helpers: dict[str, Source]) -> str:
    """Add a Python file and the helpers that it imports. Return the file's name in the page."""
    for name, helper in helpers.items():
        if "." in name or os.path.basename(helper.path) != f"{name}.py":
            raise InputError(
                f"{helper.path}: a page cannot hold a package; put its code in one file"
            )
    for each in [source, *helpers.values()]:
        name = os.path.basename(each.path)
        if project.files.setdefault(name, each.text) != each.text:
            raise InputError(f"{each.path}: the page has another {name} already; rename one")
    return os.path.basename(source.path)


def _add_lesson(project: Project, path: Path) -> None:
    project.lesson = path.name
    project.files[path.name] = text = _read(path)
    if doubt := decoding.doubt_about(path.read_bytes(), str(path)):
        console.note(f"warning: {doubt}")
    if heading := re.search(r"^# +(.+)", text, re.MULTILINE):
        project.title = heading[1].strip()


def _use_the_starter(project: Project) -> None:
    """Replace the project's model.py with the starter.

    The saved view of step 0 is still right, because nobody has made a visit by then.
    """
    del project.files["model.py"]
    _add_model(project, Source(f"{_ASSIGNMENT}.py", starter.text()), {})
    project.id = project.id.replace("model.py", f"{_ASSIGNMENT}.py")


def _first_view(recipe: Recipe, seed: int) -> Any:
    """Return the data that the page draws for step 0, or None if the model crashes.

    A crash is only a warning, because fixing the model may be the student's task.
    """
    try:
        with redirect_stdout(NullOutput()):  # type: ignore[type-var]
            return plain(view_data(Session(recipe, seed, now=0, paused=True).player))
    except InputError:
        raise
    except Exception as error:
        console.note(f"warning: the model does not start, and the page will show why: {error!r}")
        return None
    finally:
        STATE_COLORS.undo_changes_of_views()
