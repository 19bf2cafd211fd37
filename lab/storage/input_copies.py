"""Copy an experiment's input files into its folder, and give the command that runs them."""

from dataclasses import replace
from pathlib import Path

from lab.storage.folder import ExperimentFolder
from lab.storage.output_folder import OutputFolder
from lab.trials.experiment import Experiment
from support.configuration import ini
from support.configuration.ini import fold
from support.configuration.settings import Override, Settings
from support.students.helper_modules import HELPER_COPY
from support.students.model_code import ModelCode
from support.terminal.arguments import as_shared_command
from views.text.replay_command import recipe_arguments


def copy_inputs(experiment: Experiment, folder: ExperimentFolder) -> str:
    """Copy the settings, their files and the model, and give the command that uses the copies."""
    options = experiment.options
    recipe = experiment.sides[0]
    words = [_copy_side(experiment, 0, folder, "settings.ini")]
    if options.plan:
        words.append("--plan")
    if options.compare:
        words += ["--compare", _copy_side(experiment, 1, folder, "other.ini")]
    if options.trials is not None:
        words += ["--trials", str(options.trials)]
    if options.budget is not None:
        words += ["--budget", str(options.budget)]
    words += ["--seed", str(folder.seed)]
    if recipe.code and (model := copy_code(recipe.code, folder)):
        words += ["--model", str(model)]
    words += recipe_arguments(replace(recipe, code=None))  # its --model would name the original
    for sweep in options.sweep:
        words += ["--sweep", f"{sweep.name}={_copy_swept_files(sweep, experiment, folder)}"]
    command = as_shared_command(words)
    folder.record(command=command)
    if recipe.code and recipe.code.script:
        classes = ", ".join(recipe.code.script.names)
        return f"This ran from Python, with classes that are not saved here: {classes}."
    return command


def _copy_side(experiment: Experiment, side: int, folder: ExperimentFolder, name: str) -> str:
    """Copy the settings of one of the experiment's INI files, and give the path of the copy."""
    settings = experiment.sides[side].settings
    # Only the arms have been checked, so only they know which settings name a data file.
    first_arm = next(arm for arm in experiment.arms if arm.side == side)
    settings.file_entries.update(first_arm.recipe.settings.file_entries)
    return str(copy_settings(settings, folder, name))


def copy_code(code: ModelCode, folder: OutputFolder) -> Path | None:
    """Copy the model's files, and give the path of the copy of the --model file, if any."""
    folder.write("input-model.py", code.base.text)
    for name, source in code.helpers:
        folder.write(f"{HELPER_COPY}{name}.py", source.text)
    if not code.extra:
        return None
    name = "input-extra-" + Path(code.extra.path).name.removeprefix("input-extra-")
    return folder.write(name, code.extra.text)


def _copy_swept_files(sweep: Override, experiment: Experiment, folder: ExperimentFolder) -> str:
    """Copy the data files that a sweep names, and give its values with the copies' names."""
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
    if not copies:
        return sweep.text
    return ",".join(f'"{copy}"' if "," in str(copy) else str(copy) for copy in copies)


def copy_settings(settings: Settings, folder: OutputFolder, name: str, comment: str = "") -> Path:
    """Write settings that run from the folder, with a copy of each file that they name."""
    renamed = []
    for entry in settings.entries():
        if path := settings.file_entries.get(entry):
            stem = f"input-{Path(name).stem}-{entry.key.lower()}"
            copy = folder.write(stem + path.suffix, settings.files[path])
            renamed.append(Override(entry.section, entry.key, copy.name))
    heading = f"# {comment}\n\n" if comment else ""
    return folder.write(name, heading + ini.write(settings.changed(renamed).sections))
