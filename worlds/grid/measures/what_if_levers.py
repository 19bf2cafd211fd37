"""The window's sliders and switches, and the lines of INI that their moves stand for."""

import math
from collections.abc import Callable, Iterator, Sequence

from support.configuration.settings import Override, Settings
from worlds.grid.measures import reading
from worlds.grid.measures.definition import Measure
from worlds.what_if import TENTHS, WHAT_IF, Lever, Move, SettingSlider, percent_label

_VISITS, _MASKS, _ISOLATION = "Fewer visits", "Wearing masks", "Isolating the ill"
_TRAVEL, _DOSES = "Limiting travel", "Doses a day"
_IMMUNE = "Immune_at_the_start"  # the section that its slider writes


class Levers:
    """The sliders and switches that suit one grid.

    `users(key)` gives the kinds that use a setting from day to day, each with its value.
    """

    def __init__(
        self,
        settings: Settings,
        defined: Sequence[Measure],
        users: Callable[[str], dict[str, float]],
        people: int,
    ) -> None:
        self._settings, self._defined = settings, {measure.name: measure for measure in defined}
        self._in_use = reading.names_in_use(settings)
        self._travellers = users("Visit_Dist")
        shares = {share: f"{share:.0%}" for share in TENTHS}
        self.all: list[Lever] = []
        if users("P_Visit"):
            self.all.append(Lever(_VISITS, "slider", shares))
        if users("P_Transmit"):
            self.all += [Lever(_MASKS, "slider", shares), Lever(_ISOLATION, "slider", shares)]
        nearest = min(self._travellers.values(), default=0)
        if limits := [cells for cells in (20, 10, 5, 2, 1) if cells < nearest]:
            labels = {0: "no limit"} | {n: "1 cell" if n == 1 else f"{n} cells" for n in limits}
            self.all.append(Lever(_TRAVEL, "slider", labels))  # type: ignore[arg-type]
        step = 10 ** round(math.log10(max(people / 1000, 1)))
        doses = [step * n for n in (0, 1, 2, 5, 10, 20, 50) if step * n <= people]
        self.doses = Lever(_DOSES, "slider", {n: f"{n:,}" for n in doses})
        self.all.append(self.doses)
        for name in self._defined:
            if name != _IMMUNE:
                is_on = name in self._in_use
                self.all.append(Lever(name, "switch", {0: "off", 1: "on"}, int(is_on)))
        self._people = people
        is_in_use = _IMMUNE in self._in_use and _IMMUNE in self._defined
        start = self._defined[_IMMUNE].share if is_in_use else 0
        name = _IMMUNE.replace("_", " ")
        self.immunity = SettingSlider(name, TENTHS, start, percent_label, lambda share: [])

    def as_settings(self, moves: Sequence[Move]) -> list[Override]:
        """The INI lines that make the same run as these moves."""
        names = list(self._in_use)
        lines: list[tuple[str, str, str]] = []  # each a section, a key and a value
        for lever in self.all:
            own = sorted(move for move in moves if move.lever == lever.name)
            if own and lever.sort == "switch":
                if lever.name not in names:
                    names.append(lever.name)
                lines.append((lever.name, "Only_On", self._only_on(lever, own)))
            elif own:
                for name, keys in self._slider_sections(own):
                    names.append(name)
                    lines += [(name, key, text) for key, text in keys]
        for move in moves:
            if move.lever == self.immunity.name:
                names = list(dict.fromkeys([_IMMUNE, *names]))
                keys = [("Share", f"{move.value:.0%}"), ("Doses", str(self._people))]
                keys += [("P_Protect", "1"), ("Stops", "day 1")]
                lines += [(_IMMUNE, key, text) for key, text in keys]
        if not lines:
            return []
        lines.insert(0, ("Grid", "Measures", ", ".join(names) or "none"))
        return [Override(*line, WHAT_IF) for line in lines]

    def _slider_sections(self, moves: list[Move]) -> Iterator[tuple[str, list[tuple[str, str]]]]:
        """Yield a measure's name and keys for each period in which one slider is above zero."""
        for move, next_move in zip(moves, [*moves[1:], None]):
            if not move.value:
                continue
            name = f"{move.lever} from day {move.step}".replace(" ", "_")
            while self._settings.has_section(name):
                name += f"_{move.step}"
            keys = [("Starts", f"day {move.step}")]
            if next_move:
                keys.append(("Stops", f"day {next_move.step}"))
            yield name, [*keys, *self._keys(move)]

    def _keys(self, move: Move) -> Iterator[tuple[str, str]]:
        if move.lever == _VISITS:
            yield "P_Visit", f"x {1 - move.value:.2g}"
        elif move.lever == _MASKS:
            yield from [("Share", f"{move.value:.0%}"), ("P_Transmit", "x 0.5")]
        elif move.lever == _ISOLATION:
            yield "Who", "symptomatic"
            yield from [("Share", f"{move.value:.0%}"), ("P_Transmit", "x 0.1")]
        elif move.lever == _TRAVEL:
            yield from [("Who", ", ".join(self._travellers)), ("Visit_Dist", f"{move.value:g}")]
        else:
            yield from [("Doses", f"{move.value:.0f}"), ("P_Protect", "0.9")]

    def _only_on(self, lever: Lever, moves: Sequence[Move]) -> str:
        """Return Only_On's value: the file's days before the first move, then the switch's days."""
        own = self._defined[lever.name].only_on if lever.start else []
        spells = [(a, min(b, moves[0].step - 1)) for a, b in own if a < moves[0].step]
        ends = [*(move.step - 1 for move in moves[1:]), math.inf]
        spells += [(move.step, end) for move, end in zip(moves, ends) if move.value]
        return ", ".join(f"{a} to {'end' if b == math.inf else b}" for a, b in spells) or "none"
