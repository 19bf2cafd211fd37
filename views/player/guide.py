"""Write the player's guide line, which says what is happening or what to try next."""

from itertools import groupby

from support.errors import listed
from support.terminal.text_table import figure
from views.player import messages, outbreak_stage
from views.player.player import Player
from worlds.what_if import BEFORE_THE_START, KeySlider, Lever, SettingSlider

_TRIES_SHOWN = 4


def message(player: Player) -> str:
    """Return the answer to the user's last request, or else the guide line for this moment."""
    return player.notice or " ".join(filter(None, _parts(player)))


def _parts(player: Player) -> list[str]:
    """Return the sentences of the guide line: what is happening, and what to try next."""
    world, is_paused = player.world, not player.playing
    if player.has_new_moves():
        press = messages.PRESS_PLAY if player.what_ifs.moves else "Press Play."
        return [_went_back(player), _changes(player), press]
    if player.is_abandoned:
        return [messages.ABANDONED]
    if not player.what_ifs.replays:
        return [messages.NO_REPLAY]
    if unknown := _unknown_past(player):
        return [unknown]
    if player.first_run:
        return [
            _against_the_data(player) or player.what_ifs.difference(player.dashboard, player.shown)
        ]
    if player.has_panel and is_paused:
        return _before_a_change(player)
    if player.is_finished():
        return _ending(player)
    if player.shown == 0:
        return [world.introduction(), "Press Play." if is_paused else ""]
    if player.shown < outbreak_stage.PERIOD or (player.is_introducing and not is_paused):
        return [world.introduction()]
    return [_trend(player), _what_to_try(player) if is_paused else ""]


def _before_a_change(player: Player) -> list[str]:
    """Return the sentences to show while the what-if panel is open and nothing is changed."""
    if player.is_finished():
        return [_ending(player)[0], messages.CHANGE_SOMETHING]
    if went_back := _went_back(player):
        return [went_back, messages.CHANGE_SOMETHING, messages.ACT_LATER]
    if player.what_ifs.has_measures() and outbreak_stage.is_too_late(
        player.dashboard, player.shown
    ):
        return [f"Nobody catches it after this {player.world.unit}.", messages.ACT_SOONER]
    return [messages.CHANGE_SOMETHING]


def _unknown_past(player: Player) -> str:
    """Return a message if the Color by attribute is not known for earlier steps, or else ""."""
    coloring = player.dashboard.coloring
    if coloring is None or coloring.covers(0):
        return ""
    first = player.dashboard.attribute_record.histories[coloring.name].first_step
    if player.shown > first:
        return ""
    return messages.colored_from(coloring.name, player.world.unit, first)


def _against_the_data(player: Player) -> str:
    """Return a sentence on whether this what-if fits the real data better than earlier tries.

    Only a what-if that changes nothing but the disease counts as a try.
    """
    tries, moves = player.what_ifs.tries, player.what_ifs.applied
    if frozenset(moves) not in tries or not player.is_finished():
        return ""
    first = player.what_ifs.first.distance()
    others = [distance for tried, distance in tries.items() if tried != frozenset(moves)]
    if first is not None:
        others.insert(0, first)
    if not others:
        return ""
    ours, best = round(tries[frozenset(moves)], 2), round(min(others), 2)
    how = "closer to the data" if ours < best else "no closer to the data"
    if len(others) == 1:
        against = f"against {best:.2f}"
    else:
        how += " than your best try"
        latest = listed(f"{distance:.2f}" for distance in others[-_TRIES_SHOWN:])
        against = f"against {best:.2f}. Your last tries had {latest}"
    return f"The what-if is {how}: its distance is {ours:.2f}, {against}."


def _went_back(player: Player) -> str:
    step = player.went_back_to
    if step != player.shown:
        return ""
    if step == 0:
        return "We went back to the start."
    why = "when the outbreak was young"
    if any(move.step == step for move in player.what_ifs.applied):
        why = "where your last change began"
    return f"We went back to {player.world.unit} {step}, {why}."


def _changes(player: Player) -> str:
    """Describe the user's changes, as in "What if: wearing masks 50% from day 30?"."""
    levers = {lever.name: lever for lever in player.what_ifs.levers}
    parts = []
    for step, moves in groupby(sorted(player.what_ifs.moves), key=lambda move: move.step):
        changes = listed(_in_words(levers[move.lever], move.value) for move in moves)
        when = "" if step == BEFORE_THE_START else f" from {player.world.unit} {step}"
        parts.append(changes + when)
    return f"What if: {'; '.join(parts)}?" if parts else "You have taken back your changes."


def _in_words(lever: Lever, value: float) -> str:
    name = messages.lever_name(lever)
    if isinstance(lever, KeySlider):
        return f"{name} = {lever.labels[value]}"
    name = name[:1].lower() + name[1:]
    if isinstance(lever, SettingSlider):
        return f"{name} set to {lever.labels[value]}"
    if lever.sort == "slider":
        return f"{name} {lever.labels[value]}"
    return name if value else f"no {name}"


def _trend(player: Player) -> str:
    """Return a sentence on whether the outbreak is growing or slowing at the step shown."""
    dashboard, step, unit = player.dashboard, player.shown, player.world.unit
    if dashboard.record.at(-1)["new_infections"] is None:
        return "The outbreak goes on."
    if not any(outbreak_stage.new_infections(dashboard)[1 : step + 1][-outbreak_stage.PERIOD :]):
        return f"There were no new infections in the last ten {unit}s."
    trend = outbreak_stage.trend(dashboard, step)
    if trend > 0:
        return f"The outbreak is growing: more people catch it than five {unit}s ago."
    if trend < 0:
        return f"The outbreak is slowing down: fewer people catch it than five {unit}s ago."
    return "The outbreak goes on."


def _what_to_try(player: Player) -> str:
    if player.world.has_levers:
        return "Press Play to go on, or try What if?"
    return "Press Play to go on."


def _ending(player: Player) -> list[str]:
    world, record = player.world, player.dashboard.record
    total = sum(record.column("new_infections"))
    infections = f", after {figure(total)} infection{'' if total == 1 else 's'}"
    if record.at(-1)["new_infections"] is None:
        infections = ""
    if world.died_out_early() and world.not_written:
        return [f"The outbreak ended{infections}.", f"{world.not_written[0]} is not written yet."]
    if world.died_out_early() and total == record.at(0)["new_infections"]:
        return [
            "The first cases infected nobody. If New seed does the same, the disease cannot spread."
        ]
    if world.died_out_early():
        return [f"The outbreak died out{infections}. That can be luck: try New seed."]
    if not total and infections:
        return ["Nobody was infected in this run. Try New seed."]
    if (distance := player.dashboard.distance()) is not None:
        return [
            f"The run has ended{infections}. Its distance from the data is {distance:.2f}.",
            "Can you get closer to 0? Try What if?" if world.has_levers else "",
        ]
    what_next = "Could it have gone better? Try What if?" if world.has_levers else "Try New seed."
    return [f"The run has ended{infections}.", world.why_so_many(total), what_next]
