"""The command line of the SIR exercise that the ring follows:  python -m worlds.ring CITY.txt"""

import argparse
import random
from collections.abc import Sequence

from support import installation
from support.configuration import forms
from support.configuration.settings import DATA_MEGABYTES
from support.configuration.unused_settings import no_effect_note
from support.errors import InputError
from support.files import decoding
from support.seeds import MAX_TRIALS, new_seed
from support.terminal import console, shell
from support.terminal.arguments import Parser, reader
from worlds.ring import cities, rules
from worlds.ring.world import DAYS_CONTAGIOUS, INFECTION_PROBABILITY


def main(arguments: Sequence[str] | None = None) -> None:
    with console.plain_errors():
        options = _parse(arguments)
        file = _read(options.city, for_clinic=options.task_type == "vax")
        disease = options.days_contagious, options.infection_probability
        seed = options.random_seed
        if seed is None and (file.has_clinic or any(p[0] == "V" for p in file.people)):
            seed = new_seed()
            console.note(f"Seed {seed} (--random-seed {seed} replays this run)")

        _note_idle_options(options, file)
        if options.task_type == "no_vax":
            if options.num_trials > 1:
                console.note("note: --num-trials applies only with --task-type vax")
            print("Running simulation ...")
            random.seed(seed)
            _show(*rules.run_simulation([person[:2] for person in file.people], *disease))
        elif options.num_trials == 1:
            print("Running one vax clinic and simulation ...")
            _show(*rules.vaccinate_and_simulate(file.people, *disease, seed))
        else:
            print("Running multiple trials of the vax clinic and simulation ...")
            days = rules.run_trials(file.people, *disease, seed, options.num_trials)
            print("Median number of days until infection transmission stops:", days)


def _note_idle_options(options: argparse.Namespace, file: cities.CityFile) -> None:
    """Print a note for each option that was given but has no effect in this city."""
    reasons = cities.idle(file.people)
    for key in (DAYS_CONTAGIOUS, INFECTION_PROBABILITY):
        name = key.name.lower()
        if key.name in reasons and getattr(options, name) != key.default:
            console.note(no_effect_note("--" + name.replace("_", "-"), reasons[key.name]))
    if options.random_seed is not None and INFECTION_PROBABILITY.name in reasons:
        if not any(0 < willing < 1 for _, _, willing in file.people):
            reason = "since nothing in this city is left to chance"
            console.note(no_effect_note("--random-seed", reason))


def _show(city: rules.City, days: int) -> None:
    print("Final city:", city)
    print("Days simulated:", days)


def _read(name: str, for_clinic: bool) -> cities.CityFile:
    data = decoding.read_bytes(installation.find_file(name), DATA_MEGABYTES)
    file = cities.parse(decoding.decode(data, name), name)
    if file.has_clinic and not for_clinic:
        raise InputError(f"{name}: its lines say who is willing; add --task-type vax")
    if for_clinic and not file.has_clinic:
        raise InputError(f"{name}: --task-type vax needs a third field, as in S 0 True")
    return file


def _parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    program = f"{shell.python()} -m worlds.ring"
    parser = Parser(prog=program, description="Spread a disease round a ring.")
    parser.add_argument("city", metavar="CITY.txt", help="a person to a line: S 0, or S 0 True")
    days, chance = DAYS_CONTAGIOUS, INFECTION_PROBABILITY
    for flag, form, default, text in [
        ("--days-contagious", days.form, days.default, "how long the illness lasts"),
        ("--task-type", forms.one_of("no_vax", "vax"), "no_vax", "vax holds a clinic first"),
        ("--infection-probability", chance.form, chance.default, "for a V beside an I, each day"),
        ("--random-seed", forms.whole(), None, "replay a run exactly"),
        ("--num-trials", forms.whole(1, MAX_TRIALS), 1, "with vax, the median of this many"),
    ]:
        if default is not None:
            text += f" (default: {default})"
        parser.add_argument(flag, type=reader(form, flag), default=default, help=text)  # type: ignore[arg-type]
    return parser.parse_args(arguments)


if __name__ == "__main__":
    main()
