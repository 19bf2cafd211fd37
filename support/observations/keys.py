"""The keys of [Data], and the lines that a user wrote there."""

from dataclasses import dataclass, replace
from typing import Any, TypeVar

from support.configuration import forms
from support.configuration.forms import Form
from support.configuration.ini import Entry, fold
from support.configuration.settings import Key, Settings, keys_in
from support.errors import InputError, quoted

T = TypeVar("T")
_STEP_OR_FITTED: Form[int | None] = forms.or_word(forms.whole(), "fitted", None)  # type: ignore[arg-type]

FILE = Key("Data", "File", forms.FILE)
# With the default "", the table decides.
TIME = Key("Data", "Time", forms.NAME, "")
TIME_UNIT = Key("Data", "Time_Unit", forms.one_of("step", "week", "month"), "")
DATE_ORDER = Key("Data", "Date_Order", forms.one_of("day first", "month first", "year first"), "")
DECIMAL_MARK = Key("Data", "Decimal_Mark", forms.one_of("point", "comma"), "")
WEEKS = Key("Data", "Weeks", forms.one_of("ISO", "US"), "")
DASH = Key("Data", "Dash", forms.one_of("zero", "missing"), "")
GAPS = Key("Data", "Gaps", forms.one_of("missing", "summed"), "")
ADD_ROWS = Key("Data", "Add_Rows", forms.YES_OR_NO, False)
WHERE = Key("Data", "Where", Form("a column, the word is, and a value", str), "")
FROM = Key("Data", "From", Form("a date or a whole number", str), "")
TO = Key("Data", "To", FROM.form, "")
FIT_UNTIL = Key("Data", "Fit_Until", FROM.form, "")
FIRST_DAY = Key("Data", "First_Day", _STEP_OR_FITTED, None)
REPORTED = Key("Data", "Reported", forms.number(1e-6, 1, "a share"), 1.0)
KEYS = keys_in(globals())  # every other key of [Data] names something that was counted


def reported_key(counted: str) -> Key[float]:
    """The key for the reported share of one line alone, such as Reported_Total_Dead."""
    return replace(REPORTED, name=f"{REPORTED.name}_{counted}")


def run_keys(settings: Settings) -> list[Key[Any]]:
    """Return the keys of [Data] that can be fitted: First_Day and the Reported shares."""
    section = settings.sections.get("data")
    entries = section.entries.values() if section else ()
    shares = {fold(reported_key(entry.key).name) for entry in entries}
    taken = shares | {fold(key.name) for key in KEYS}
    counted = [entry.key for entry in entries if fold(entry.key) not in taken]
    return [FIRST_DAY, REPORTED, *map(reported_key, counted)]


@dataclass(frozen=True)
class DataSection:
    """The lines of [Data] that say how to read the table. Nothing is taken from [DEFAULT]."""

    entries: tuple[Entry, ...]

    @classmethod
    def read(cls, settings: Settings) -> "DataSection":
        """Collect the lines, and count them as read."""
        section = settings.sections.get("data")
        names = section.entries if section else ()
        for_a_run = {fold(key.name) for key in run_keys(settings)}
        found = [settings.own_entry("Data", name) for name in names if name not in for_a_run]
        return cls(tuple(entry for entry in found if entry))

    def entry(self, key: Key[Any]) -> Entry | None:
        return next((entry for entry in self.entries if fold(entry.key) == fold(key.name)), None)

    def __getitem__(self, key: Key[T]) -> T:
        entry = self.entry(key)
        return key.form.read(entry.text, place_of(entry)) if entry else key.default

    def error(self, key: Key[Any], problem: str) -> InputError:
        """An error about a key that the user gave."""
        entry = self.entry(key)
        assert entry is not None
        return entry_error(entry, problem)

    def counted(self) -> list[Entry]:
        """The lines that name something that was counted."""
        reserved = {fold(key.name) for key in KEYS}
        return [entry for entry in self.entries if fold(entry.key) not in reserved]


def sort_of(entry: Entry) -> str:
    """Whether a key counts "new" cases, the "total" so far, or how many there are "now"."""
    key = fold(entry.key)
    if key.startswith("new_"):
        return "new"
    return "total" if key.startswith(("total_", "ever_")) else "now"


def place_of(entry: Entry) -> str:
    """The start of a message about a line of [Data]."""
    return f"{entry.where}: [{entry.section}] {entry.key}"


def entry_error(entry: Entry, problem: str) -> InputError:
    """An error that quotes a line of [Data]. The problem starts with a word such as "but"."""
    return InputError(f"{place_of(entry)} is {quoted(entry.text)}, {problem}")
