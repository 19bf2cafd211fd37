"""--handout: a zip of the program and the assignment for students, with no answers in it."""

import zipfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from classroom import starter
from support import installation
from support.errors import InputError
from support.files import writing
from support.students import python_text
from support.students.model_code import ModelCode, Source
from support.terminal import console
from worlds.recipe import Recipe

_FOLDER = "assignment"  # inside the zip
_README = """\
# The assignment

Fill in each TODO in `{model}`. You need Python 3.11 or later. In this folder, type:

    python -m pip install graphics.py
    {run}
    {check} --check

The second line shows the outbreak. The third says which rules hold, and what to do next.
Hand in `{model}`.
"""


def write(path: Path, file: str, solution: str | None, rule_files: Sequence[str]) -> None:
    """Write the zip. With no `solution`, it is our assignment, and model.py is the starter."""
    if path.suffix.lower() != ".zip":
        raise InputError(f"--handout {path}: the name must end in .zip")
    recipe = Recipe.read(file, model=solution)
    recipe.require_option("--model")
    recipe.check()
    assert recipe.code
    rules = [Source.read(name) for name in rule_files]
    writing.check_paths({"--handout": path}, recipe.input_files())

    settings = installation.find_file(file)
    files = dict(_program())
    own = {settings.name: settings.read_bytes()}
    own |= {data.name: contents for data, contents in recipe.settings.files.items()}
    own |= {Path(source.path).name: source.text.encode() for source in rules}
    model, code = _model_files(recipe.code, settings)
    own |= code
    if taken := own.keys() & files.keys() - {"model.py", "contagion.ini", "minimal.ini"}:
        raise InputError(f"--handout: the program has its own {min(taken)}; rename yours")
    run = f"python contagion.py {settings.name}" + (
        "" if model == "model.py" else f" --model {model}"
    )
    check = " ".join([run, *(f"--rules {Path(source.path).name}" for source in rules)])
    own["README.md"] = _README.format(model=model, run=run, check=check).encode()
    with (
        writing.whole_file(path, binary=True) as output,
        zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive,
    ):
        for name, contents in (files | own).items():
            archive.writestr(f"{_FOLDER}/{name}", contents)
    console.note(f"Wrote {path}. Students unpack it, and fill in {model}. Its README.md says how.")
    if model != "model.py":
        console.note("note: it has our whole model.py, with the answers to the first assignment")


def _model_files(code: ModelCode, settings: Path) -> tuple[str, dict[str, bytes]]:
    """The name of the file that students fill in, and each file of the model."""
    if code.extra is None:
        return "model.py", {"model.py": starter.text().encode()}
    text = starter.without_solutions(code.extra)
    name = "model.py"
    if "model" in python_text.imports(text, code.extra.path):  # it is built on ours
        name = "assignment.py" if settings.stem in installation.MODULES else f"{settings.stem}.py"
    files = {f"{module.replace('.', '/')}.py": source.text for module, source in code.helpers}
    return name, {each: contents.encode() for each, contents in (files | {name: text}).items()}


def _program() -> Iterator[tuple[str, bytes]]:
    """Our code and our two settings files. The examples, docs and tests would give answers away."""
    root = installation.ROOT
    paths = [root / f"{module}.py" for module in sorted(installation.MODULES)]
    paths += [root / "contagion.ini", root / "minimal.ini"]
    for package in sorted(installation.PACKAGES):
        paths += sorted(p for p in (root / package).rglob("*") if p.suffix in (".py", ".j2"))
    for path in paths:
        if "frontend" not in path.relative_to(root).parts:
            yield path.relative_to(root).as_posix(), path.read_bytes()
