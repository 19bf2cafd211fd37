"""Read [Data] and its table."""

import datetime

from support.configuration import forms
from support.configuration.data_table import DataTable
from support.configuration.ini import fold
from support.configuration.settings import Key, Settings, keys_in
from support.observations.series import Final, Observations, Point, Series

FILE = Key("Data", "File", forms.FILE)
TIME = Key("Data", "Time", forms.NAME, "")
FIRST_DAY = Key("Data", "First_Day", forms.or_word(forms.whole(), "fitted", None), None)  # type: ignore[misc]
REPORTED = Key("Data", "Reported", forms.number(1e-6, 1, "a share"), 1.0)
KEYS = keys_in(globals())  # every other key of [Data] names something that was counted


def read(settings: Settings) -> Observations:
    """Check [Data], and give what it says."""
    reserved = {fold(key.name) for key in KEYS}
    keys = [key for key in settings.sections["data"].entries if key not in reserved]
    entries = [entry for key in keys if (entry := settings.own_entry("Data", key))]
    numbers = [entry for entry in entries if forms.NUMBER.fullmatch(entry.text)]
    finals = tuple(Final(entry.key, entry.where, float(entry.text)) for entry in numbers)
    entries = [entry for entry in entries if entry not in numbers]
    if not entries:
        return Observations((), finals, False, None, {}, "There is no table.", ())
    columns = [fold(entry.text) for entry in entries]
    table = DataTable(*settings.read_file(FILE), columns, column_name=fold)
    time = settings.own_entry("Data", "Time")
    rows = [row for _, row in table.rows([fold(time.text) if time else table.header[0], *columns])]
    has_dates = not rows[0][0].isdigit()
    days = [datetime.date.fromisoformat(r[0]).toordinal() if has_dates else int(r[0]) for r in rows]
    times = [day - days[0] for day in days]
    since = [-times[1], *times]
    series = []
    for place, entry in enumerate(entries, 1):
        sorts = {"new": "new", "total": "total", "ever": "total"}
        sort = sorts.get(fold(entry.key).split("_")[0], "now")
        points = [Point(t, float(r[place]), s) for t, r, s in zip(times, rows, since) if r[place]]
        series.append(Series(entry.key, entry.where, sort, entry.text, tuple(points)))
    first = datetime.date.fromordinal(days[0]) if has_dates else None
    labels = {time: row[0] for time, row in zip(times, rows)}
    description = f"{table.name} has {len(rows)} rows."
    return Observations(tuple(series), finals, has_dates, first, labels, description, ())
