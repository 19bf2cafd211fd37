"""Record what a release gives, for tests/core/test_releases.py to hold later ones to.

Make a folder here with `inputs/` and `commands.json`, like the others. Then run

    python tests/data/released/record.py CHECKOUT_OF_THE_RELEASE FOLDER

What has been recorded is never edited.
"""

import contextlib
import importlib
import inspect
import json
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

# What the manual names outside the top level. Releases 1.0.0 and 1.1.0 offered every public name.
DOCUMENTED = {
    "classroom.checker": ["check"],
    "classroom.harness.replay_digest": ["digest_of_run"],
    "classroom.harness.verdicts": ["Finding", "NotYet", "TimeLimitReached"],
    "classroom.scene": ["rule", "Scene"],
    "lab": ["ask"],
    "lab.api.fitted": ["Fitted"],
    "lab.api.question": ["Answer"],
    "lab.api.results": ["Results"],
    "lab.api.run": ["Run"],
    "support.configuration.settings": ["Settings", "Settings.from_text"],
    "support.students.model_code": ["ModelCode.from_text"],
    "worlds.recipe": ["Recipe"],
}
WHOLE_MODULES = ["worlds.friends", "worlds.ring"]  # they list their names in __all__
LEFT_OUT = ("*.png", "*.html", "summary.csv", "comparison.csv", "plan.ini")


def parameters(thing):
    """Their names, with = after each that may be left out. None for what is not called."""
    try:
        found = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return None
    many = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)
    return " ".join(p.name + "=" * (p.default is not p.empty or p.kind in many) for p in found)


def public_names(module):
    for name, thing in vars(module).items():
        is_code = inspect.isclass(thing) or inspect.isfunction(thing)
        is_own = is_code and thing.__module__ == module.__name__
        is_constant = name.isupper() and "." not in module.__name__
        is_listed = name in getattr(module, "__all__", ())
        if name.startswith("_") or not (is_own or is_constant or is_listed):
            continue
        yield name, parameters(thing) if is_code else None
        for member in vars(thing) if inspect.isclass(thing) else ():
            if not member.startswith("_") and inspect.isroutine(getattr(thing, member, None)):
                yield f"{name}.{member}", parameters(getattr(thing, member))


def record_names(release, folder):
    sys.path.insert(0, str(release))
    whole = [*sorted(file.stem for file in release.glob("*.py")), *WHOLE_MODULES]
    names = {path: dict(public_names(importlib.import_module(path))) for path in whole}
    for path, offered in DOCUMENTED.items():
        found = dict(public_names(importlib.import_module(path)))
        if path.startswith(
            ("lab.api.", "classroom.scene")
        ):  # a script uses all the methods of what it is given
            offered = [name for name in found if name.split(".")[0] in offered]
        names[path] = {name: found[name] for name in offered}
    (folder / "names.json").write_text(json.dumps(names, indent=0) + "\n")


def record_results(release, folder, work):
    """Every path is relative, so that nothing recorded names this machine."""
    commands = json.loads((folder / "commands.json").read_text())
    for inputs in sorted(folder.parent.glob("*/inputs")):  # those of earlier releases too
        shutil.copytree(inputs, work, dirs_exist_ok=True)
    program = [sys.executable, release / "contagion.py", "--headless", "--seed", "1"]
    (folder / "runs").mkdir()
    for name, words in commands["runs"].items():
        table = ["--csv", folder / "runs" / f"{name}.csv"]
        subprocess.run([*program, *words.split(), *table], cwd=work, check=True)
    for name, words in commands["folders"].items():
        subprocess.run([*program, *words.split(), "--jobs=1", "--out=out"], cwd=work, check=True)
        kept = folder / "folders" / name
        shutil.copytree(work / "out", kept, ignore=shutil.ignore_patterns(*LEFT_OUT))
        shutil.rmtree(work / "out")


def record_page(release, folder, work):
    """The work in a saved copy of the page, and its rows. The rest of a copy is the page."""
    sys.path.insert(0, str(Path(__file__).parents[2] / "classroom"))
    sys.path.insert(0, str(Path(__file__).parents[2]))
    from browser import Visitor, chromium

    lesson, page = release / "examples/lessons/1-growth.md", work / "page.html"
    program = [sys.executable, release / "contagion.py", "--lesson", lesson, "--web", page]
    subprocess.run(program, check=True)
    link = Path(__file__).with_name("page-link-1.txt").read_text().strip()
    with chromium() as browser, contextlib.chdir(work):
        user = Visitor(browser.new_context(), page.as_uri() + link)
        user.wait_for("Waiting")
        user.press("To the end")
        user.wait_for("Finished")
        shutil.copy(user.download("Download CSV"), folder / "page-copy.csv")
        user.press("Share")
        copy = user.download("Save a copy").read_text(encoding="utf-8")
    data = json.loads(re.search(r'"application/json"[^>]*>(.*?)</script>', copy)[1])
    (project,) = [each for each in data["projects"] if each["id"] == data["opening"]]
    text = json.dumps(project | {"first_view": None}, indent=1)
    (folder / "page-copy.json").write_text(text + "\n", encoding="utf-8")


if __name__ == "__main__":
    release, folder = (Path(word).resolve() for word in sys.argv[1:])
    record_names(release, folder)
    with tempfile.TemporaryDirectory() as work:
        record_results(release, folder, Path(work))
        record_page(release, folder, Path(work))
