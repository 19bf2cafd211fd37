"""Read [Data] and its table."""

from support.configuration import forms
from support.configuration.settings import Key, Settings, keys_in
from support.observations.series import Observations

FILE = Key("Data", "File", forms.FILE)
FIRST_DAY = Key("Data", "First_Day", forms.or_word(forms.whole(), "fitted", None), None)  # type: ignore[misc]
REPORTED = Key("Data", "Reported", forms.number(1e-6, 1, "a share"), 1.0)
KEYS = keys_in(globals())  # every other key of [Data] names something that was counted


def read(settings: Settings) -> Observations:
    """Check [Data], and give what it says."""
    raise NotImplementedError
