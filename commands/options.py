"""The options of the command line, and the parser that reads them."""

import argparse
import sys
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from functools import partial
from pathlib import Path
from typing import TypeVar

from commands import argument_repair
from lab.trials.options import ExperimentOptions
from support import installation
from support.configuration import forms
from support.configuration.settings import Override
from support.errors import InputError, did_you_mean, listed
from support.seeds import MAX_TRIALS
from support.terminal.arguments import Parser, program_here, reader
from support.version import VERSION
from worlds.recipe import check_file_names

T = TypeVar("T")
EXAMPLES = """\
examples:
  Nine people, a day at a time:
    python contagion.py minimal.ini --paused
  Is my model right?
    python contagion.py --model mine.py --check
  What difference do Wanderers make?
    python contagion.py --trials 20 --sweep "Grid.Proportion_Wanderer=0,0.05" --out results
"""
# Options that only some worlds have, options for one run, and options for many.
WORLD_OPTIONS = {"--model", "--watch", "--engine", "--plan", "--save-population", "--cells-csv"}
WORLD_OPTIONS |= {"--view", "--color-by"}
FILE_OPTIONS = ["--csv", "--png", "--gif", "--save-population", "--cells-csv"]
ONE_RUN = {*FILE_OPTIONS, "--watch", "--paused", "--view", "--color-by"}
MANY_RUNS = {"--sweep", "--compare", "--plan", "--budget", "--out", "--overwrite", "--jobs"}
MANY_RUNS |= {"--scheduler"}
_COMMANDS = {  # each of these commands, and the options that go with it
    "--check": {"--file", "--model", "--set", "--json", "--rules", "--points", "--partial"},
    "--mark": {"--file", "--out", "--overwrite", "--jobs", "--rules", "--points", "--gradebook"}
    | {"--column", "--partial"},
    "--gradebook": {"--out", "--overwrite", "--points", "--column"},  # if there is no --mark
    "--starter": {"--model"},
    "--handout": {"--file", "--model", "--rules", "--brief"},
    "--fit": {"--file", "--model", "--set", "--seed", "--days", "--engine", "--budget", "--out"}
    | {"--overwrite", "--jobs", "--scheduler", "--verbose"},
    "--web": {"--file", "--model", "--set", "--lesson", "--seed", "--days", "--rules", "--view"}
    | {"--color-by"},
}


@dataclass
class Options:
    """What the user asked for. Each field is the option of the same name."""

    file: str = "contagion.ini"
    headless: bool = False
    seed: int | None = None
    days: int | None = None
    set: list[Override] = field(default_factory=list)
    csv: Path | None = None
    png: Path | None = None
    gif: Path | None = None
    save_population: Path | None = None
    cells_csv: Path | None = None
    model: str | None = None
    watch: tuple[int, ...] | None = None
    paused: bool = False
    verbose: bool = False
    engine: str | None = None
    trials: int | None = None
    sweep: list[Override] = field(default_factory=list)
    compare: str | None = None
    plan: bool = False
    budget: int | None = None
    out: Path | None = None
    overwrite: bool = False
    jobs: int | None = None
    scheduler: str | None = None
    check: bool = False
    json: Path | None = None
    mark: Path | None = None
    starter: Path | None = None
    web: Path | None = None
    lesson: Path | None = None
    fit: bool = False
    rules: list[str] = field(default_factory=list)
    points: float | None = None
    gradebook: Path | None = None
    column: str | None = None
    handout: Path | None = None
    sample_grid: int | None = None
    brief: Path | None = None
    partial: bool = False
    view: str | None = None
    color_by: str | None = None

    def refuse_clashes(self) -> None:
        """Refuse options that do not go together."""
        for file in filter(None, [self.file, self.compare]):
            check_file_names(file, self.model)
        given = [option for option in self.given() if option != "--headless"]
        for command, allowed in _COMMANDS.items():
            if command not in given or (command == "--gradebook" and self.mark):
                continue
            for option in given:
                if option != command and option not in allowed:
                    name = self.file if option == "--file" else option
                    raise InputError(f"{name} does not apply with {command}")
        for option in ("--json", "--lesson", "--rules", "--points", "--partial", "--brief"):
            commands = [command for command, allowed in _COMMANDS.items() if option in allowed]
            if option in given and not any(command in given for command in commands):
                raise InputError(f"{option} does not apply without {listed(commands, 'or')}")
        if self.column is not None and not self.gradebook:
            raise InputError("--column does not apply without --gradebook")
        if self.mark and not self.out:
            raise InputError("--mark needs a folder for its results; add --out marks")
        if self.gradebook and not self.out:
            raise InputError("--gradebook needs the folder that --mark wrote; add --out marks")
        if self.paused and self.headless:
            raise InputError("--paused does not apply with --headless: there is no window to pause")
        self.for_experiment().refuse_clashes()

    def is_started_from_the_model(self) -> bool:
        """Did the user run the model's file itself? Its last line then adds --model for them."""
        return self.model is not None and self.model == _script()

    def for_experiment(self) -> ExperimentOptions:
        """The part of these options that an experiment needs."""
        names = [each.name for each in fields(ExperimentOptions)]
        return ExperimentOptions(**{name: getattr(self, name) for name in names})

    def given(self) -> list[str]:
        """Return the names of the options that differ from their defaults, such as "--seed"."""
        unused = Options()
        names = [f.name for f in fields(self) if getattr(self, f.name) != getattr(unused, f.name)]
        return ["--" + name.replace("_", "-") for name in names]

    def draws(self) -> bool:
        """Might a window or a picture be made?"""
        return self.needs_a_picture() or self.may_open_windows()

    def needs_a_picture(self) -> bool:
        """Must listeners paint the grid, even if there is no window?"""
        return bool(self.png or self.gif or self.view)

    def may_open_windows(self) -> bool:
        """Is this one run, with a window?"""
        many = self.sweep or self.compare or self.plan or self.fit or (self.trials or 1) > 1
        return not (self.headless or many)

    def output_files(self) -> dict[str, Path]:
        """The files to write after one run, by option."""
        paths = {option: getattr(self, option[2:].replace("-", "_")) for option in FILE_OPTIONS}
        return {option: path for option, path in paths.items() if path}

    def wants_many_runs(self, by_default: bool) -> bool:
        """Is this an experiment? A mixture of options for one run and for many is refused."""
        one = [option for option in self.given() if option in ONE_RUN]
        many = [option for option in self.given() if option in MANY_RUNS]
        if self.trials == 1 and not many and (one or by_default):
            return False
        asked = [o for o in self.given() if o in ("--trials", "--sweep", "--compare", "--plan")]
        experiment = bool(asked) or (by_default and not one)
        if asked and "--csv" in one:  # an experiment can write a CSV too
            one.remove("--csv")
        if experiment and one:
            raise InputError(
                f"{one[0]} does not apply to an experiment ({asked[0]}); "
                "use --out for its results, or replay one trial with its --seed"
            )
        if many and not experiment:
            raise InputError(f"{many[0]} does not apply to a single run; add --trials N")
        return experiment


def parse(arguments: Sequence[str] | None = None) -> Options:
    """Read the command line."""
    parser = _parser()
    flags = [flag for action in parser._actions for flag in action.option_strings]
    if arguments is None:
        arguments = sys.argv[1:]
    words = [argument_repair.with_plain_dashes(word, flags) for word in arguments]
    added = words[-2:] if words[-2:] == ["--model", _script()] else []
    words = argument_repair.without_comment(words[: len(words) - len(added)])
    found, unknown = parser.parse_known_args(argument_repair.join_split_values(words))
    if unknown:
        hint = did_you_mean(unknown[0].partition("=")[0], flags) or "; see --help"
        if unknown[0].endswith(".py"):
            hint = "; put --model or --view before it"
        raise InputError(f"{unknown[0]} is not an option{hint}")
    options = Options(**vars(found))
    if options.lesson and "file" not in found:  # a lesson's settings are beside it
        beside = installation.find_file(options.lesson).with_suffix(".ini")
        options.file = str(beside) if beside.exists() else options.file
    typed = [word.partition("=")[0] for word in words]
    for option in ("--compare", "--model", "--view", "--lesson"):
        if typed.count(option) > 1:
            raise InputError(f"{option} takes one file, but is given {typed.count(option)} times")
    is_for_teachers = options.mark or options.starter or options.handout
    if added and options.model is None and not is_for_teachers:
        options.model = _script()
    options.refuse_clashes()
    if options.sample_grid:  # --check uses this seed, for about this long
        options.seed = 1 if options.seed is None else options.seed
        options.days = 30 if options.days is None else options.days
    return options


def _script() -> str | None:
    """The file that Python was asked to run."""
    return getattr(sys.modules.get("__main__"), "__file__", None)


def _parser() -> Parser:
    program = program_here()
    parser = Parser(
        prog="contagion",
        usage=f"{program.replace('%', '%%')} [FILE.ini] [options]",
        epilog=EXAMPLES.replace("python contagion.py", program),
        formatter_class=partial(
            argparse.RawDescriptionHelpFormatter, max_help_position=29, width=100
        ),
        add_help=False,
        argument_default=argparse.SUPPRESS,
        allow_abbrev=False,  # or adding an option could break someone's script
    )
    parser.add_argument("file", nargs="?", help=argparse.SUPPRESS)
    parser.add_argument("-h", "--help", action="help", help=argparse.SUPPRESS)

    def flag(name: str, text: str) -> None:
        group.add_argument(name, action="store_true", help=text)

    def value(names: str, metavar: str, form: forms.Form[T], text: str) -> None:
        flags = names.split()
        group.add_argument(*flags, metavar=metavar, type=reader(form, flags[0]), help=text)

    def setting(name: str, metavar: str, text: str) -> None:
        group.add_argument(
            name,
            metavar=metavar,
            action="append",
            type=lambda s: Override.parse(s, name),
            help=text,
        )

    path = forms.Form("a file name", lambda text: Path(forms.FILE.parse(text)).expanduser())

    group = parser.add_argument_group("for students")
    value("--model", "FILE.py", forms.FILE, "run your own kinds, or your own whole model")
    value("--view", "FILE.py", forms.FILE, "draw on the grid with listeners of your own")
    value("--color-by", "NAME", forms.NAME, "color people by an attribute, such as age")
    flag("--check", "say which rules of the assignment the model keeps")
    value("--seed", "N", forms.whole(0), "replay a run exactly")
    value("--days --steps", "N", forms.whole(0), "stop after N days")
    setting("--set", "Section.Key=VALUE", "change a setting for this run")
    flag("--paused", "open the window, but wait")
    flag("--headless", "run with no window")
    value("--watch", "ROW,COL", forms.wholes(0, 4_000_000, 2), "print what happens to one person")
    value("--csv", "FILE", path, "save the counts of each day")
    value("--png", "FILE", path, "save a picture of the last day")
    value("--gif", "FILE", path, "save an animation")

    group = parser.add_argument_group("for experiments")
    value("--trials", "N", forms.whole(1, MAX_TRIALS), "run N times")
    setting("--sweep", "Section.Key=a,b", "try each of these values")
    value("--compare", "OTHER.ini", forms.FILE, "also run other settings, on the same seeds")
    flag("--fit", "find the settings that fit the real data of [Data]")
    value("--out", "DIR", path, "keep the results and a report here; --overwrite replaces them")
    value(
        "--engine",
        "arrays",
        forms.one_of("objects", "arrays"),
        "use a much faster copy of our rules",
    )

    group = parser.add_argument_group("for teachers")
    value("--handout", "FILE.zip", path, "write all that a student needs for the assignment")
    value("--mark", "FOLDER_OR_ZIP", path, "check a whole class; needs --out")
    value("--web", "FILE.html", path, "write a page that runs in a browser; --lesson adds a text")

    hidden = argparse.SUPPRESS  # named in one line below, so that the help fits on a screen
    group = parser.add_argument_group("more, explained in docs/running.md")
    group.add_argument("--version", action="version", version=f"contagion {VERSION}", help=hidden)
    flag("--verbose", hidden)
    value("--sample-grid", "N", forms.whole(1, 8), hidden)
    value("--json", "FILE", path, hidden)
    value("--lesson", "FILE.md", path, hidden)
    group.add_argument("--rules", action="append", type=reader(forms.FILE, "--rules"), help=hidden)
    value("--points", "N", forms.number(0.01, 1_000_000), hidden)
    flag("--partial", hidden)
    value("--gradebook", "FILE.csv", path, hidden)
    group.add_argument("--column", help=hidden)
    value("--starter", "FILE.py", path, hidden)
    value("--brief", "FILE.md", path, hidden)
    flag("--plan", hidden)
    value("--budget", "N", forms.whole(100, MAX_TRIALS), hidden)
    flag("--overwrite", hidden)
    value("--jobs", "N", forms.whole(1, 256), hidden)
    value("--scheduler", "ADDRESS", forms.NAME, hidden)
    value("--save-population", "FILE", path, hidden)
    value("--cells-csv", "FILE", path, hidden)
    group.description = " ".join(action.option_strings[0] for action in group._group_actions)
    return parser
