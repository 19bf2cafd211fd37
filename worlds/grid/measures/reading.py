"""Find the sections of the INI file that are measures, and read each into a Measure."""

import math
import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import pairwise
from typing import Any, TypeVar

from support.configuration import forms, grid_keys, own_keys
from support.configuration.forms import Form
from support.configuration.ini import Entry, Section, fold
from support.configuration.settings import Key, Settings
from support.errors import InputError, did_you_mean, listed, nearest, quoted
from support.students import kinds as kinds_in_file
from worlds.grid.measures import parsers
from worlds.grid.measures.attribute_tests import AttributeTest
from worlds.grid.measures.definition import (
    VACCINATED,
    Change,
    Condition,
    Measure,
    SectionChange,
    Vocabulary,
)

T = TypeVar("T")
MEASURES = Key("Grid", "Measures", forms.NAME, "none")
PART_OF_THE_MODEL = "Part_Of_The_Model"
KEYS = ["Starts", "Stops", "Who", "Share", "Doses", "P_Protect", "First"]
KEYS += ["Trace_Days", "Quarantine_Days", "Only_On", PART_OF_THE_MODEL]
_MOST = 200  # measures in use
COLUMNS = ["day", "new_infections", "ever_infected", "R", "total_deaths", VACCINATED]
_OTHER_SECTIONS = ["DEFAULT", "Grid", "Chart", "World"]
# How the model reads an own key is known only once it does. Its value is checked again then.
_NUMBER_OR_YES_OR_NO = forms.Form(
    "a number, yes or no",
    lambda text: forms.YES_OR_NO.parse(text) if text.isalpha() else forms.to_number(text),
)


def names_in_use(settings: Settings) -> list[str]:
    """The names in [Grid] Measures, each spelt as its section is, if there is one."""
    entry = settings.find(MEASURES.section, MEASURES.name)
    if entry is None or fold(entry.text) in ("", "none"):
        return []
    if settings.has_section(entry.text):  # its name may have a ; in it
        return [settings.sections[fold(entry.text)].name]
    known = parsers.spellings([section.name for section in settings.sections.values()])
    return parsers.split_names(entry.text, known)


def sections(settings: Settings, kinds: Collection[str]) -> list[Section]:
    """The sections that are measures, whether they are in use or not."""
    others = [*_OTHER_SECTIONS, *kinds]
    taken, in_use = set(map(fold, others)), set(map(fold, names_in_use(settings)))
    taken |= {"fit", "sliders"} - in_use  # their lines may look like those of a measure
    return [
        section
        for name, section in settings.sections.items()
        if name not in taken
        and (
            name in in_use
            or _is_surely_a_measure(section)
            or _names_a_key_by_section(section, settings)
            or _may_be_a_measure(section, settings, others)
        )
    ]


def _is_surely_a_measure(section: Section) -> bool:
    """Does the section have a key or a value that only a measure can have?"""
    if any(fold(key) in section.entries for key in KEYS):
        return True
    return any(parsers.is_a_factor(entry.text) for entry in section.entries.values())


def _names_a_key_by_section(section: Section, settings: Settings) -> bool:
    """Does the section have a line such as School.Contacts = 0?"""
    homes = (key.rpartition(".")[0] for key in section.entries)
    return fold(section.name) != "data" and any(map(settings.has_section, homes))


def _may_be_a_measure(section: Section, settings: Settings, others: Collection[str]) -> bool:
    """Does the section give personal settings, though it is not a kind or a misspelt kind?"""
    if not any(fold(key) in section.entries for key in grid_keys.PERSONAL):
        return False
    is_a_kind = fold(section.name) in kinds_in_file.proportions(settings)
    return not is_a_kind and not nearest(section.name, others)


def keys(settings: Settings, kinds: Collection[str]) -> Iterator[Key[Any]]:
    """The keys that --set may name, and that are not reported as unread."""
    yield MEASURES
    for section in sections(settings, kinds):
        entries = section.entries.values()
        own = [each.key for each in entries if "." in each.key or parsers.is_a_factor(each.text)]
        for key in [*KEYS, *grid_keys.PERSONAL, *own]:
            yield Key(section.name, key, forms.NAME)


def unused_section_notes(settings: Settings, kinds: Collection[str]) -> Iterator[tuple[str, str]]:
    """A note on each measure that a run has not read, and that the user may think is in use."""
    has_line = settings.has(MEASURES)
    for section in sections(settings, kinds):
        name = section.name
        is_sure = _is_surely_a_measure(section) or _names_a_key_by_section(section, settings)
        is_expected = has_line and is_sure and fold(PART_OF_THE_MODEL) not in section.entries
        if is_expected or settings.used.intersection(section.entries.values()):
            continue
        note = f"note: {section.where}: [{name}] is not in use. "
        if has_line:
            note += f"To use it as a measure, add {name} to the Measures line of [Grid]"
        else:
            note += f"To use it as a measure, add the line Measures = {name} to [Grid]"
        if not is_sure:
            note += f". If it is a kind of person, add Proportion_{name} there"
        yield f"unused {name}", note


def in_use(settings: Settings, words: Vocabulary) -> list[Measure]:
    """Read the measures that [Grid] Measures names, in order. Raise InputError for any mistake."""
    names = names_in_use(settings)
    defined = {fold(section.name): section for section in sections(settings, words.kinds)}
    known = [section.name for section in defined.values()]
    if len(names) > _MOST:
        raise settings.error(MEASURES, f"but the limit is {_MOST} measures")
    for place, name in enumerate(names):
        if fold(name) not in defined:
            if settings.has_section(name):
                problem = f"but [{name}] is not a measure"
            else:
                problem = f"but there is no [{name}] section"
            if known:
                problem += f"; the measures are {', '.join(known)}"
            raise settings.error(MEASURES, problem + did_you_mean(name, known))
        if fold(name) in map(fold, names[:place]):
            raise settings.error(MEASURES, f"but {name} is there twice")
        if fold(name) in map(fold, [*COLUMNS, *words.states]):
            raise settings.error(MEASURES, f"but the CSV has a column {name}; rename the measure")
    if entry := settings.find(MEASURES.section, MEASURES.name):
        _check_comment(settings, entry, parsers.names(known), known)
    if any("doses" in defined[fold(name)].entries for name in names):
        words = words._replace(states=list(dict.fromkeys([*words.states, VACCINATED])))
    return [_Reader(settings, defined[fold(name)], words).measure() for name in names]


def readable(settings: Settings, words: Vocabulary) -> Iterator[Measure]:
    """Every measure that the file defines and that could be put into use."""
    words = words._replace(states=list(dict.fromkeys([*words.states, VACCINATED])))
    for section in sections(settings, words.kinds):
        with suppress(InputError):
            yield _Reader(settings.changed([]), section, words).measure()


def _check_comment(
    settings: Settings, entry: Entry, form: Form[Any], names: Collection[str] = ()
) -> None:
    """Catch a ; that was meant to come between two values, but starts a comment."""
    if not entry.comment.startswith(";"):
        return
    rest = entry.comment[1:].partition("#")[0].strip()
    start = f"{entry.where}: [{entry.section}] {entry.key} is followed by {quoted(entry.comment)}"
    try:
        form.read(rest, start)
    except InputError:
        if " " in rest or not nearest(rest, names):
            return
    if entry.comment_touches_value:
        raise InputError(
            f"{start}, and a ; starts a comment; put commas between the items of a list, "
            "and # before a comment"
        )
    settings.note(
        f"warning: {start}, which is a comment, so it is not used. Put commas between the items "
        "of a list, and # before a comment"
    )


class _Reader:
    """Reads one measure. It takes nothing from [DEFAULT], where the people's own values are."""

    def __init__(self, settings: Settings, section: Section, words: Vocabulary) -> None:
        self.settings, self.section, self.words = settings, section, words

    def measure(self) -> Measure:
        kinds, states = self.words.kinds, self.words.states
        who, who_tests = self._read_list("Who", [*kinds, *states, "everyone", "contacts"])
        first, first_tests = self._read_list("First", kinds)
        if len(who) > 1 and {"everyone", "contacts"} & set(who):
            raise self._error("Who", "but everyone and contacts must each stand alone")
        condition = partial(parsers.condition, states, has_own_counts=self.words.has_own_counts)
        starts = self._dated("Starts") or self._read("Starts", condition(), Condition("day"))
        doses = self._read("Doses", forms.whole(0), 0)
        measure = Measure(
            name=self.section.name,
            starts=starts,
            stops=self._dated("Stops")
            or self._read("Stops", condition(starts), Condition("never")),
            only_on=self._read("Only_On", parsers.DAY_RANGES, [(0, math.inf)]),
            kinds=[fold(name) for name in who if name in kinds],
            states=[name for name in who if name not in {*kinds, "everyone", "contacts"}],
            is_for_contacts=who == ["contacts"],
            share=self._read("Share", parsers.SHARE, 1.0),
            changes=list(self._changes()),
            doses=doses if "doses" in self.section.entries else None,
            p_protect=self._read("P_Protect", forms.CHANCE, 1.0),
            first=list(map(fold, first)),
            trace_days=self._read("Trace_Days", forms.whole(1, 100), 3),
            quarantine_days=self._read("Quarantine_Days", forms.whole(1), 7),
            is_part_of_the_model=self._read(PART_OF_THE_MODEL, forms.YES_OR_NO, False),
            who_tests=who_tests,
            first_tests=first_tests,
            section_changes=list(self._section_changes()),
        )
        self._check_what_does_nothing(measure)
        return measure

    def _dated(self, key: str) -> Condition | None:
        """The day of the run that Starts or Stops names, if it is given as a date."""
        entry = self.settings.own_entry(self.section.name, key)
        if entry is None or re.search("[<>]|^day|^after", entry.text.lower()):
            return None
        from support.observations import dated_settings  # here, so that other runs start sooner

        if not dated_settings.is_date(entry.text):
            return None
        return Condition("day", max(dated_settings.step_of(entry, self.settings), 0))

    def _check_what_does_nothing(self, measure: Measure) -> None:
        for key in ("P_Protect", "First"):
            if fold(key) in self.section.entries and measure.doses is None:
                raise self._error(key, "but that needs Doses, the number of doses a day")
        for key in ("Trace_Days", "Quarantine_Days"):
            if fold(key) in self.section.entries and not measure.is_for_contacts:
                raise self._error(key, "but that needs Who = contacts")
        if measure.section_changes and not measure.is_for_everyone():
            key = measure.section_changes[0].change.entry.key
            raise self._error(
                key,
                "but a key has one value for everyone, and this measure has a Who or a Share. "
                f"Put {key} in a measure of its own",
            )
        if measure.doses is None and not measure.changes and not measure.section_changes:
            raise InputError(
                f"{self.section.where}: [{measure.name}] changes nothing; "
                "add a setting such as P_Visit = x 0.5, or Doses = 100"
            )
        if measure.doses is not None and not measure.covers_state("vulnerable"):
            raise self._error("Who", "but only the vulnerable get a dose")
        if measure.kinds and measure.states and self._joins_a_kind_and_a_state_with_or():
            raise self._error(
                "Who",
                "but a kind and a state together mean people who are both. For people who are "
                "either, write two measures. For both, leave out the word or",
            )
        if "dead" in measure.states:
            self._note("warning", "Who", "but the dead are never under a measure")
        named_first = [kind for kind in self.words.kinds if fold(kind) in measure.first]
        if left_out := [kind for kind in named_first if not measure.covers_kind(kind)]:
            self._note("warning", "First", f"but Who leaves out {listed(left_out)} people")

    def _joins_a_kind_and_a_state_with_or(self) -> bool:
        known = parsers.spellings([*self.words.kinds, *self.words.states])
        parts = fold(self.section.entries["who"].text).split(" or ")
        lists = [names for part in parts if (names := parsers.split_names(part, known))]
        return any(
            (before[-1] in self.words.kinds) != (after[0] in self.words.kinds)
            for before, after in pairwise(lists)
        )

    def _changes(self) -> Iterator[Change]:
        known = {fold(name): name for name in self.words.settings}
        for key, entry in self.section.entries.items():
            if key in map(fold, KEYS) or self._is_named_by_section(key):
                continue
            if key[-1:] in ("+", "-", "*") and key[:-1].strip() in known:  # as in T_Recover += 2
                right = f"{known[key[:-1].strip()]} = {key[-1]}{entry.text}"
                raise InputError(f"{self._where(entry)}= is not allowed; write {right}")
            if key not in known:
                raise InputError(
                    f"{self._where(entry)} is not a key of a measure. The keys are "
                    f"{', '.join(KEYS)}, and the model's settings: {', '.join(known.values())}"
                    + (did_you_mean(entry.key, [*KEYS, *known.values()]) or self._advice(entry))
                )
            plain: Any = grid_keys.PERSONAL.get(known[key]) or grid_keys.as_float(key)
            amount = self._read(key, parsers.amount(plain), parsers.Amount(0))
            change = Change(known[key], amount.number, amount.multiplies, entry, amount.adds)
            self._check_change(change)
            yield change

    def _is_named_by_section(self, key: str) -> bool:
        return "." in key and self.words.attributes is not None  # our own model has no own keys

    def _advice(self, entry: Entry) -> str:
        if self.words.attributes is None:
            return ""
        return own_keys.advice_to_name_by_section(self.settings, self.section.name, entry.key)

    def _section_changes(self) -> Iterator[SectionChange]:
        for name, entry in self.section.entries.items():
            if not self._is_named_by_section(name):
                continue
            section, _, key = (part.strip() for part in entry.key.rpartition("."))
            if not own_keys.is_own(section, key, self.words.kinds):
                who = f", with Who = {section}" if section in self.words.kinds else ""
                is_personal = fold(key) in map(fold, grid_keys.PERSONAL)
                advice = f". Write only {key}{who}" if is_personal else ""
                raise self._error(name, f"but only a key of your own takes its section{advice}")
            if not self.settings.written([*self.settings.lineage(section), "DEFAULT"], key):
                known = [f"{each.section}.{each.key}" for each in self.settings.entries()]
                hint = did_you_mean(entry.key, known)
                raise self._error(name, f"but the file has no {key} in [{section}]{hint}")
            amount = self._read(name, parsers.amount(_NUMBER_OR_YES_OR_NO), parsers.Amount(0))
            change = Change(key, amount.number, amount.multiplies, entry, amount.adds)
            yield SectionChange(section, change)

    def _check_change(self, change: Change) -> None:
        """Refuse a stage of illness that lasts 0 days, and tell the user how a + or - was read."""
        is_a_stage = change.key in ("T_Incubate", "T_Recover")
        if is_a_stage and change.number == 0 and not change.adds:
            if self.settings[grid_keys.EXACT_DAYS]:
                raise self._error(change.key, "but with Exact_Days a stage lasts 1 day or more")
        if change.multiplies and change.entry.text.endswith("%"):
            if not parsers.is_a_factor(change.entry.text):
                self._note("note", change.key, f"which is read as x {change.number:g}")
        elif change.number < 0 and not change.adds:
            advice = f"to take {-change.number:g} away, put a space after the minus sign"
            self._note("note", change.key, f"which is read as the new value; {advice}")

    def _read(self, key: str, form: Form[T], default: T, names: Collection[str] = ()) -> T:
        entry = self.settings.own_entry(self.section.name, key)
        if entry is None:
            return default
        if key in ("Who", "First", "Only_On"):
            _check_comment(self.settings, entry, form, names)
        return form.read(entry.text, self._where(entry))

    def _read_list(self, key: str, allowed: Sequence[str]) -> tuple[list[str], list[AttributeTest]]:
        form = parsers.names_and_tests(allowed, self.words.attributes)
        return self._read(key, form, ([], []), allowed)

    def _where(self, entry: Entry) -> str:
        return f"{entry.where}: [{self.section.name}] {entry.key}"

    def _sentence(self, key: str, remark: str) -> str:
        entry = self.section.entries[fold(key)]
        return f"{self._where(entry)} is {quoted(entry.text)}, {remark}"

    def _error(self, key: str, problem: str) -> InputError:
        return InputError(self._sentence(key, problem))

    def _note(self, level: str, key: str, remark: str) -> None:
        self.settings.note(f"{level}: {self._sentence(key, remark)}")
