"""The sliders for the disease itself, which run the same seed again from day 0."""

from collections.abc import Callable, Iterator, Mapping, Sequence

from support.configuration import grid_keys
from support.configuration.ini import fold
from support.configuration.settings import Settings
from support.students import kinds
from worlds.grid.residents import Residents
from worlds.what_if import SettingSlider, days_label, percent_label

_CHANCES = [twentieths / 20 for twentieths in range(21)]
_DAYS = range(1, 15)
_DEATHS = [0, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2]
_TRAVELLERS = [0, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5]


def sliders(
    settings: Settings, kind_names: Sequence[str], people: Mapping[str, int], residents: Residents
) -> list[SettingSlider]:
    """Return the disease sliders whose settings this model uses.

    `people` is the number of each kind.
    """

    def duration_label(days: float) -> str:
        extra_days = residents.grid.extra_days  # None if we do not know how the model counts
        return f"set to {days:g}" if extra_days is None else days_label(days + extra_days)

    wanted: list[tuple[str, str, Sequence[float], Callable[[float], str]]] = [
        ("How contagious", "P_Transmit", _CHANCES, percent_label),
        ("How long it lasts", "T_Recover", _DAYS, duration_label),
        ("How deadly", "P_Death", _DEATHS, lambda chance: f"{percent_label(chance)} a day"),
    ]
    found = []
    for name, key, values, label in wanted:
        users = [kind for kind in residents.users_of(key) if settings.find(kind, key)]
        if users:
            commonest = max(users, key=lambda kind: people.get(kind, 0))
            setting = _ScaledSetting(settings, key, [*kind_names, *people], commonest)
            found.append(SettingSlider(name, values, setting.start, label, setting.lines))
            found[-1].is_offered = residents.has_anyone(key, [setting.start])
    if "Wanderer" in kind_names and (travel := _travel_slider(settings)):
        found.append(travel)
    return found


class _ScaledSetting:
    """A setting that each kind may have its own value of. All the values change in proportion.

    The slider shows the value of the commonest kind.
    """

    def __init__(self, settings: Settings, key: str, names: Sequence[str], commonest: str) -> None:
        form = grid_keys.as_float(key)
        self._key = key
        self.start = settings.value(commonest, key, form)
        self._values = {}  # by the section that gives it
        for name in names:
            if entry := settings.find(name, key):
                self._values[entry.section] = settings.value(name, key, form)

    def lines(self, chosen: float) -> Iterator[tuple[str, str, float]]:
        for section, value in self._values.items():
            scaled = value * chosen / self.start if self.start else max(value, chosen)
            if self._key.startswith("T_"):
                yield section, self._key, max(round(scaled), 1)
            else:
                yield section, self._key, min(scaled, 1)


def _travel_slider(settings: Settings) -> SettingSlider | None:
    """The slider for the share of Wanderers. The other kinds keep their proportions."""
    entries = kinds.proportions(settings)
    if fold("Wanderer") not in entries or not settings.has_section("Wanderer"):
        return None
    weights = {name: kinds.weight(entry, settings) for name, entry in entries.items()}
    total = sum(weights.values())
    wanderers = weights.pop(fold("Wanderer"))
    if wanderers == total:
        return None

    def lines(share: float) -> Iterator[tuple[str, str, float]]:
        yield "Grid", entries[fold("Wanderer")].key, share * total
        for name, weight in weights.items():
            scaled = weight * (1 - share) * total / (total - wanderers)
            yield "Grid", entries[name].key, round(scaled, 6)

    start = round(wanderers / total, 6)
    return SettingSlider("People who travel far", _TRAVELLERS, start, percent_label, lines)
