"""Gather the program, the assignment and the manual, and write them as one zip."""

import io
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from classroom import checker, rules_file, starter
from classroom.handout import launch_files, manual, rehearsal
from support import installation
from support.configuration import ini_edit
from support.configuration.settings import Override, Settings
from support.errors import InputError, listed
from support.files import decoding, writing
from support.students import python_text
from support.students.mistakes import GAP
from support.students.model_code import ModelCode, Source
from support.terminal import console
from worlds.recipe import Recipe

_FOLDER = "assignment"  # inside the zip
_WEEK_TWO_RULES = installation.ROOT / "examples/week2/week2_rules.py"
_TESTS = installation.ROOT / "examples/week3/test_model.py"
_README = """\
# The assignment

{task}

You need Python 3.11 or later. Open a terminal in this folder, and type these lines. On a Mac or on
Linux you may have to type `python3`, and on Windows `py`, in place of `python`.

```sh
python -m pip install -r requirements.txt
{run}
{check}
```

The first line installs what the program needs. The second opens the window; press Q to close it.
Until your code is finished, it says what is not written yet. The third line says which rules
hold, and what to do next.

If the first line says "externally-managed-environment", type `python3 -m venv .venv` and
`source .venv/bin/activate`, and try again. Type the second of those in each new terminal.

| To | Read |
|---|---|
| begin: the window, the debugger, and adding code | [Tutorial](docs/tutorial.md) |
| look up the rules of the model, or a setting | [The grid](docs/grid.md), [Settings](docs/settings.md) |
| add a kind, a listener or a count | [Your own model](docs/your-model.md) |
| draw in your own way | [Views](docs/views.md) |
| look up a key of the window, or an option | [Running it](docs/running.md) |
| find out whether a result is luck | [Experiments](docs/experiments.md) |

To see these pages with their pictures, open this folder in VS Code and press Ctrl+Shift+V in a
page. PyCharm shows them too.

The Python files beside this page are for you to read, and `contagion.py` is where a run begins.
You need not read the program's folders. VS Code hides them, and so does PyCharm if you choose
"Your files" at the top of its list. Most of the manual's commands need a finished `model.py`.
The tutorial's do not.
"""  # noqa: E501


def write(
    path: Path,
    file: str,
    solution: str | None,
    rule_files: Sequence[str],
    brief: Path | None = None,
) -> None:
    """Write the zip. With no `solution`, it is our assignment, and model.py is the starter."""
    if path.suffix.lower() != ".zip":
        raise InputError(f"--handout {path}: the name must end in .zip")
    recipe = Recipe.read(file, model=solution)
    recipe.require_option("--model")
    recipe.check()
    assert recipe.code
    assignment = checker.read_assignment(rule_files)
    writing.check_paths({"--handout": path}, [*recipe.input_files(), *assignment.files])

    settings = installation.find_file(file)
    files = dict(_program()) | manual.files()
    model, own = _model_files(recipe.code, settings)
    _add(own, _settings_files(recipe.settings, settings))
    rules = list(rules_file.laid_out(assignment.rule_files))
    for name, source, _ in rules:
        starter.refuse_solutions(source, "--handout")
        _add(own, {name: source.text.encode()})
    if taken := own.keys() & files.keys() - {"model.py", "contagion.ini", "minimal.ini"}:
        raise InputError(f"--handout: the program has its own {min(taken)}; rename yours")
    to_fill = [name for name, data in own.items() if name.endswith(".py") and GAP.encode() in data]
    if recipe.code.extra is None:
        files[_WEEK_TWO_RULES.name] = _WEEK_TWO_RULES.read_bytes()
        files[_TESTS.name] = _TESTS.read_bytes()
        brief = brief or installation.ROOT / manual.BRIEF
    files |= own

    inputs = [settings.name] if model == "model.py" else [settings.name, "--model", model]
    run, check = [*inputs, "--seed", "1"], [*inputs, "--check"]
    for name, _, is_a_rules_file in rules:
        check += ["--rules", name] if is_a_rules_file else []
    files |= launch_files.files([*run, "--paused"], has_tests=_TESTS.name in files)
    files["README.md"] = _readme(
        listed(f"`{name}`" for name in to_fill), run, check, has_a_brief=bool(brief)
    ).encode()
    if brief:
        files |= manual.brief(installation.find_file(brief), files)

    archive = _zipped(files)
    rehearsal.rehearse(archive, _FOLDER, run, check)
    with writing.whole_file(path, binary=True) as output:
        output.write(archive)
    console.note(f"Wrote {path}, and tried its commands. Students unpack it, and read README.md.")
    if model != "model.py":
        console.note("note: it has our whole model.py, with the answers to the first assignment")


def _add(files: dict[str, bytes], more: Mapping[str, bytes]) -> None:
    for name, contents in more.items():
        if files.setdefault(name, contents) != contents:
            raise InputError(f"--handout: two of your files are named {name}; rename one")


def _settings_files(settings: Settings, path: Path) -> dict[str, bytes]:
    """The INI file and its data files. One from outside its folder is moved, and so is renamed."""
    files, changes = {}, []
    for number, (entry, data) in enumerate(settings.file_entries.items(), start=1):
        written = Path(entry.text).expanduser()
        name = written.as_posix()
        if written.is_absolute() or ".." in written.parts:
            name = f"data/{number}/{data.name}"
            changes.append(Override(entry.section, entry.key, name))
        files[name] = settings.files[data]
    contents = path.read_bytes()
    if changes:
        text = decoding.decode(contents, path.name)
        contents = ini_edit.with_changes(text, path.name, changes).encode()
    return {path.name: contents, **files}


def _readme(to_fill: str, run: Sequence[str], check: Sequence[str], has_a_brief: bool) -> str:
    task = f"Fill in each TODO in {to_fill}, and hand that in."
    if has_a_brief:
        task = f"**[The brief]({manual.BRIEF}) says what to do, and what to hand in.**"
    return _README.format(task=task, run=_command(run), check=_command(check))


def _command(arguments: Sequence[str]) -> str:
    """A command that every shell reads alike."""
    words = [f'"{word}"' if " " in word else word for word in arguments]
    return " ".join(["python contagion.py", *words])


def _zipped(files: Mapping[str, bytes]) -> bytes:
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as writer:
        for name, contents in files.items():
            writer.writestr(f"{_FOLDER}/{name}", contents)
    return archive.getvalue()


def _model_files(code: ModelCode, settings: Path) -> tuple[str, dict[str, bytes]]:
    """The name of the file that students fill in, and each file of the model."""
    texts = {_helper_name(module, source): source for module, source in code.helpers}
    name = "model.py"
    if code.extra is None:
        texts[name] = replace(code.base, text=starter.text())
    elif "model" in python_text.imports(code.extra.text, code.extra.path):  # it is built on ours
        name = "assignment.py" if settings.stem in installation.MODULES else f"{settings.stem}.py"
        texts |= {"model.py": code.base, name: code.extra}
    else:
        texts[name] = code.extra
    if code.extra and not any(starter.has_solutions(each.text) for each in texts.values()):
        starter.without_solutions(code.extra)  # for its message
    return name, {each: _for_students(source) for each, source in texts.items()}


def _helper_name(module: str, source: Source) -> str:
    path = module.replace(".", "/")
    return f"{path}/__init__.py" if Path(source.path).name == "__init__.py" else f"{path}.py"


def _for_students(source: Source) -> bytes:
    has_solutions = starter.has_solutions(source.text)
    return (starter.without_solutions(source) if has_solutions else source.text).encode()


def _program() -> Iterator[tuple[str, bytes]]:
    """Our code, our two settings files, and the list of packages to install."""
    root = installation.ROOT
    yield "requirements.txt", Path(__file__).with_name("requirements.txt").read_bytes()
    paths = [root / f"{module}.py" for module in sorted(installation.MODULES)]
    paths += [root / "contagion.ini", root / "minimal.ini"]
    for package in sorted(installation.PACKAGES):
        paths += sorted(p for p in (root / package).rglob("*") if p.suffix in (".py", ".j2"))
    for path in paths:
        if "frontend" not in path.relative_to(root).parts:
            yield path.relative_to(root).as_posix(), path.read_bytes()
