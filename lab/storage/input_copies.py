"""How to run something again: the commands, and copies of what they read."""

from dataclasses import replace
from pathlib import Path

from lab.storage.folder import ExperimentFolder
from lab.trials.experiment import Arm, Experiment
from lab.trials.options import ExperimentOptions
from support.configuration import ini
from support.configuration.ini import fold
from support.configuration.settings import Override, Settings
from support.students.model_code import HELPER_COPY
from support.terminal.arguments import as_command
from views.text.replay_command import replay_command


def one_trial(options: ExperimentOptions, arm: Arm, seed: int) -> str:
    """The command that replays a trial alone."""
    return replay_command(arm.recipe, seed)


def keep_inputs(experiment: Experiment, folder: ExperimentFolder) -> str:
    """Copy the settings, their files and the model, and give the command that uses the copies."""
    options, sides = replace(experiment.options, seed=folder.seed), experiment.sides
    files = []
    for side, (name, recipe) in enumerate(zip(["settings.ini", "other.ini"], sides)):
        settings = next(arm for arm in experiment.arms if arm.side == side).recipe.settings
        recipe.settings.file_entries.update(settings.file_entries)
        files.append(str(keep_settings(recipe.settings, folder, name)))
    options.compare = files[1] if options.compare else None
    model = None
    if code := sides[0].code:
        folder.write("input-model.py", code.base.text)
        for name, source in code.helpers:
            folder.write(f"{HELPER_COPY}{name}.py", source.text)
        if code.extra:
            name = "input-extra-" + Path(code.extra.path).name.removeprefix("input-extra-")
            model = str(folder.write(name, code.extra.text))
    words = [files[0], *["--plan"] * options.plan]
    engine = "arrays" if sides[0].engine == "arrays" else None
    values = {name: getattr(options, name) for name in ("compare", "trials", "budget", "seed")}
    values |= {"engine": engine, "model": model, "days": sides[0].max_steps}
    for name, value in values.items():
        if value is not None:
            words += [f"--{name}", str(value)]
    for sweep in options.sweep:
        words += ["--sweep", f"{sweep.name}={_with_copies(sweep, experiment, folder)}"]
    folder.record(command=as_command(words))
    if code and code.script:
        classes = ", ".join(code.script.names)
        return f"This ran from Python, with classes that are not saved here: {classes}."
    return as_command(words)


def _with_copies(sweep: Override, experiment: Experiment, folder: ExperimentFolder) -> str:
    """The values of a sweep. Each that names a data file is replaced by the name of a copy."""
    files = {
        entry.text: (path.name, arm.recipe.settings.files[path])
        for arm in experiment.arms
        for entry, path in arm.recipe.settings.file_entries.items()
        if fold(f"{entry.section}.{entry.key}") == fold(sweep.name)
    }
    copies = [
        folder.write(f"input-{sweep.key.lower()}-{number}-{name}", content)
        for number, (name, content) in enumerate(files.values(), start=1)
    ]
    return ",".join(f'"{copy}"' if "," in str(copy) else str(copy) for copy in copies) or sweep.text


def keep_settings(
    settings: Settings, folder: ExperimentFolder, name: str, comment: str = ""
) -> Path:
    """Write settings that run from the folder, with a copy of each file that they name."""
    renamed = []
    for entry in settings.entries():
        if path := settings.file_entries.get(entry):
            stem = f"input-{Path(name).stem}-{entry.key.lower()}"
            copy = folder.write(stem + path.suffix, settings.files[path])
            renamed.append(Override(entry.section, entry.key, copy.name))
    heading = f"# {comment}\n\n" * bool(comment)
    return folder.write(name, heading + ini.write(settings.changed(renamed).sections))
