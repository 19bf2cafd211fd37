"""From a section of the INI file to a Measure."""

import math
import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple, TypeVar

from support.configuration import forms, grid_keys
from support.configuration.forms import Form
from support.configuration.ini import Entry, Section, fold
from support.configuration.settings import Key, Settings
from support.errors import InputError, did_you_mean, quoted

T = TypeVar("T")
VACCINATED = "vaccinated"
MEASURES = Key("Grid", "Measures", forms.NAME, "none")
KEYS = ["Starts", "Stops", "Who", "Share", "Doses", "P_Protect", "First"]
KEYS += ["Trace_Days", "Quarantine_Days", "Only_On"]
_MOST = 200  # measures in use
_TIMES = re.compile(r"\s*[x*\u00d7]\s*(.*)", re.IGNORECASE)
_COLUMNS = ["day", "new_infections", "ever_infected", "r", "total_deaths", VACCINATED]


class Vocabulary(NamedTuple):
    """The names that a measure may use, in the model at hand."""

    kinds: Sequence[str]
    states: Sequence[str]
    settings: Sequence[str]


class Condition(NamedTuple):
    """`sort` is "day", "after", "never", ">" or "<". The last two compare a state's count."""

    sort: str
    number: float = 0
    state: str = ""
    is_share: bool = False  # the number is a fraction of all people


class Change(NamedTuple):
    """A new value for a personal setting, or a factor for it."""

    key: str
    number: float
    multiplies: bool
    entry: Entry

    def applied_to(self, value: float) -> float:
        new = value * self.number if self.multiplies else self.number
        if self.key[:2] in ("P_", "p_"):
            return new if new < 1 else 1.0
        return math.floor(new + 0.5) if isinstance(value, int) else new

    def warning_for(self, measure: "Measure", kinds: Sequence[str]) -> str:
        return (
            f"warning: {self.entry.where}: [{measure.name}] {self.key} does nothing for "
            f"{' and '.join(kinds)} people, who do not use it once the run has begun"
        )


class Measure(NamedTuple):
    name: str
    starts: Condition
    stops: Condition
    only_on: Sequence[tuple[int, float]]  # first and last days
    kinds: Sequence[str]  # folded; none means any
    states: Sequence[str]
    is_for_contacts: bool
    share: float
    changes: Sequence[Change]
    doses: int | None
    p_protect: float
    first: Sequence[str]
    trace_days: int
    quarantine_days: int

    @property
    def cost(self) -> str:
        """What its daily numbers add up to."""
        return "person_days" if self.doses is None else "doses"


def names_in_use(settings: Settings) -> list[str]:
    """The names in [Grid] Measures, with commas or spaces between them."""
    entry = settings.find(MEASURES.section, MEASURES.name)
    if entry is None or fold(entry.text) in ("", "none"):
        return []
    parts = (part.strip() for part in entry.text.split(","))
    return [name for p in parts for name in ([p] if settings.has_section(p) else p.split())]


def sections(settings: Settings, kinds: Collection[str]) -> list[Section]:
    """The sections that are measures, whether they are in use or not."""
    taken = {"default", "grid", "chart", "world", *map(fold, kinds)}
    in_use, keys = set(map(fold, names_in_use(settings))), set(map(fold, KEYS))
    return [
        section
        for name, section in settings.sections.items()
        if name not in taken
        and (
            name in in_use
            or keys & section.entries.keys()
            or any(re.match(r"[x*\u00d7]\s*[\d.]", e.text) for e in section.entries.values())
        )
    ]


def keys(settings: Settings, kinds: Collection[str]) -> Iterator[Key[Any]]:
    """The keys that --set may name, and that are not reported as unread."""
    yield MEASURES
    for section in sections(settings, kinds):
        own = [e.key for e in section.entries.values() if _TIMES.fullmatch(e.text)]
        yield from (
            Key(section.name, key, forms.NAME) for key in [*KEYS, *grid_keys.PERSONAL, *own]
        )


def in_use(settings: Settings, words: Vocabulary) -> list[Measure]:
    """Those of [Grid] Measures, in order. Raises InputError for any mistake in them."""
    names = names_in_use(settings)
    defined = {fold(section.name): section for section in sections(settings, words.kinds)}
    if len(names) > _MOST:
        raise settings.error(MEASURES, f"but the limit is {_MOST} measures")
    for place, name in enumerate(names):
        if fold(name) not in defined:
            known = [section.name for section in defined.values()]
            problem = (
                f"[{name}] is not a measure"
                if settings.has_section(name)
                else f"there is no [{name}] section"
            )
            choice = f"; the measures are {', '.join(known)}" * bool(known)
            raise settings.error(MEASURES, f"but {problem}{choice}{did_you_mean(name, known)}")
        if fold(name) in map(fold, names[:place]):
            raise settings.error(MEASURES, f"but {name} is there twice")
        if fold(name) in map(fold, [*_COLUMNS, *words.states]):
            raise settings.error(MEASURES, f"but the CSV has a column {name}; rename the measure")
    if any("doses" in defined[fold(name)].entries for name in names):
        words = words._replace(states=list(dict.fromkeys([*words.states, VACCINATED])))
    return [_Reader(settings, defined[fold(name)], words).measure() for name in names]


def readable(settings: Settings, words: Vocabulary) -> Iterator[Measure]:
    """Every measure that the file defines and that could be put into use."""
    for section in sections(settings, words.kinds):
        with suppress(InputError):
            yield _Reader(settings.changed([]), section, words).measure()


class _Reader:
    """A measure takes nothing from [DEFAULT], where the people's own values are."""

    def __init__(self, settings: Settings, section: Section, words: Vocabulary) -> None:
        self.settings, self.section, self.words = settings, section, words

    def measure(self) -> Measure:
        who = self._read(
            "Who", self._names([*self.words.kinds, *self.words.states, "everyone", "contacts"]), []
        )
        if len(who) > 1 and {"everyone", "contacts"} & set(who):
            raise self._error("Who", "but everyone and contacts must each stand alone")
        kinds = set(self.words.kinds)
        measure = Measure(
            name=self.section.name,
            starts=self._read("Starts", self._condition(stops=False), Condition("day")),
            stops=self._read("Stops", self._condition(stops=True), Condition("never")),
            only_on=self._read("Only_On", _SPELLS, [(0, math.inf)]),
            kinds=[fold(name) for name in who if name in kinds],
            states=[name for name in who if name not in {*kinds, "everyone", "contacts"}],
            is_for_contacts=who == ["contacts"],
            share=self._read("Share", _SHARE, 1.0),
            changes=list(self._changes()),
            doses=self._read("Doses", forms.whole(0), 0)
            if "doses" in self.section.entries
            else None,
            p_protect=self._read("P_Protect", forms.CHANCE, 1.0),
            first=list(map(fold, self._read("First", self._names(self.words.kinds), []))),
            trace_days=self._read("Trace_Days", forms.whole(1, 100), 3),
            quarantine_days=self._read("Quarantine_Days", forms.whole(1), 7),
        )
        self._refuse_what_does_nothing(measure)
        return measure

    def _refuse_what_does_nothing(self, measure: Measure) -> None:
        for key in ("P_Protect", "First") if measure.doses is None else ():
            if fold(key) in self.section.entries:
                raise self._error(key, "but that needs Doses, the number of doses a day")
        for key in () if measure.is_for_contacts else ("Trace_Days", "Quarantine_Days"):
            if fold(key) in self.section.entries:
                raise self._error(key, "but that needs Who = contacts")
        if measure.doses is None and not measure.changes:
            raise InputError(
                f"{self.section.where}: [{measure.name}] changes nothing; "
                "add a setting such as P_Visit = x 0.5, or Doses = 100"
            )
        if measure.doses is not None and measure.states and "vulnerable" not in measure.states:
            raise self._error("Who", "but only the vulnerable get a dose")

    def _read(self, key: str, form: Form[T], default: T) -> T:
        entry = self.settings.own_entry(self.section.name, key)
        return form.read(entry.text, self._where(entry)) if entry else default

    def _where(self, entry: Entry) -> str:
        return f"{entry.where}: [{self.section.name}] {entry.key}"

    def _error(self, key: str, problem: str) -> InputError:
        entry = self.section.entries[fold(key)]
        return InputError(f"{self._where(entry)} is {quoted(entry.text)}, {problem}")

    def _changes(self) -> Iterator[Change]:
        known = {fold(name): name for name in self.words.settings}
        for key, entry in self.section.entries.items():
            if key in map(fold, KEYS):
                continue
            if key not in known:
                raise InputError(
                    f"{self._where(entry)} is not a key of a measure. The keys are "
                    f"{', '.join(KEYS)}, and a person's settings: {', '.join(known.values())}"
                    + did_you_mean(entry.key, [*KEYS, *known.values()])
                )
            plain = grid_keys.PERSONAL.get(known[key]) or grid_keys.as_float(key)
            text = (
                self.settings.own_entry(self.section.name, key) or entry
            ).text  # with %(name)s filled in
            factor = _TIMES.fullmatch(text)
            form: Form[float] = Form(
                f"{plain.allowed}, or x and a number to multiply by, as in x 0.5",
                lambda typed: forms.number(0).parse(factor[1]) if factor else plain.parse(typed),  # noqa: B023
            )
            yield Change(known[key], self._read(key, form, 0.0), bool(factor), entry)

    def _names(self, allowed: Sequence[str]) -> Form[list[str]]:
        known = {fold(name): name for name in allowed}

        def parse(text: str) -> list[str]:
            names = [fold(word) for word in forms.split_list(text)]
            if not names or not set(names) <= known.keys():
                raise ValueError(text)
            return [known[name] for name in dict.fromkeys(names)]

        return Form(f"one or more of {', '.join(allowed)}", parse)

    def _condition(self, stops: bool) -> Form[Condition]:
        states = {fold(name): name for name in self.words.states}

        def parse(text: str) -> Condition:
            text = fold(text)
            if match := re.fullmatch(r"day ?(\S+)", text):
                return Condition("day", forms.whole(0).parse(match[1]))
            if stops and text == "never":
                return Condition("never")
            if stops and (match := re.fullmatch(r"after (\S+) days?", text)):
                return Condition("after", forms.whole(1).parse(match[1]))
            match = re.fullmatch(r"(\w+) ?([<>]) ?(.+)", text)
            if not match or match[1] not in states:
                raise ValueError(text)
            is_share = text.endswith("%")
            number = (forms.percentage(0, 1) if is_share else forms.whole(0)).parse(match[3])
            return Condition(match[2], number, states[match[1]], is_share)

        examples = "day 20, symptomatic > 200, dead < 1%" + ", after 14 days, never" * stops
        return Form(
            f"like one of these: {examples}. The states are {', '.join(states.values())}", parse
        )


def _spells(text: str) -> list[tuple[int, float]]:
    spells = []
    for part in [] if fold(text) == "none" else fold(text).split(","):
        first, to, last = (word.strip() for word in part.partition(" to "))
        end = math.inf if last == "end" else forms.whole(0).parse(last if to else first)
        spells.append((forms.whole(0, end).parse(first), end))
    return spells


_SPELLS = Form("days, as in 10 to 29, 50 to end", _spells)
_SHARE = forms.number(0, 1, "a share such as 80%, or a number")
