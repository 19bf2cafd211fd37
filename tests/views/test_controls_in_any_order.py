"""Press the player's controls in random order, and hold each sentence against what is so."""

import random
import re

import pytest
from helpers import sampled
from timer_page import WITH_LEVERS, Page, plain_run

from views.player import messages

ACTIONS = ["what if"] * 3 + ["forward", "back", "first", "last", "undo", "restart", "deselect"]


def press_something(page, dice):
    """Gives the name of what was done."""
    player = page.player
    name = dice.choice(["button"] * 4 + ["seek", "seek", "move", "move", "play", "end", "end"])
    if name == "button":
        page.press(name := dice.choice(ACTIONS))
    elif name == "seek":
        page.ask(player.seek, dice.randint(0, player.latest))
    elif name == "move":
        lever = dice.choice(player.what_ifs.levers)
        page.ask(player.move, lever, dice.choice(list(lever.labels)))
    elif name == "play":
        page.ask(player.play)
        for _ in range(dice.randint(1, 8)):
            page.wait(1)
        page.ask(player.pause)
    else:
        page.play_to_the_end()
    return name


def infections(recipe, step):
    """A recount, in a run that no player has seen."""
    return sum(plain_run(recipe)[0].record.column("new_infections")[: step + 1])


def check_sentences(page, view):
    player, message = page.player, view.message
    what_ifs = player.what_ifs
    is_unplayed = set(view.moves) != set(what_ifs.applied)
    assert 0 <= view.shown <= view.latest and not view.is_busy
    assert (view.status == "Running") == (view.playing and view.shown == view.latest)
    assert (view.status == "Finished") == view.is_finished
    assert view.status.startswith("Rewound") == (view.shown < view.latest)
    assert not (view.is_finished and is_unplayed)
    assert view.outcome.startswith(messages.NOT_PLAYED) == bool(is_unplayed and player.last_played)
    if player.notice:
        return
    assert (messages.PRESS_PLAY in message) == (is_unplayed and bool(view.moves))
    assert ("taken back your changes. Press Play." in message) == (is_unplayed and not view.moves)
    if went_back := re.search(r"went back to (?:the start|\w+ (\d+))", message):
        assert int(went_back[1] or 0) == view.shown
    if messages.CHANGE_SOMETHING in message:
        assert view.levers and not view.moves
    if "The run has ended" in message:
        assert view.is_finished and f"after {infections(page.recipe, view.shown):,} inf" in message
    if messages.ACT_SOONER in message:
        assert infections(page.recipe, view.shown) == infections(page.recipe, 999)
    if view.moves and not is_unplayed:
        assert message.startswith(
            ("In the end", f"By {view.unit} {view.shown},", "Your change did")
        )
        first, other = (infections(each, view.shown) for each in (page.recipe, what_ifs.recipe()))
        said = re.search(r"([\d,]+) (fewer|more) infection", message)
        amount = int(said[1].replace(",", "")) * (1 if said[2] == "more" else -1) if said else 0
        assert amount == other - first


@sampled
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("world", ["model.py", "town"])
def test_each_sentence_is_true_after_any_order_of_presses(world, seed):
    dice, page = random.Random(seed), Page(*WITH_LEVERS[world], days=40)
    for _ in range(50):
        before = page.view
        done = press_something(page, dice)
        view = page.view
        check_sentences(page, view)
        if done == "what if" and (before.first_run or not before.is_finished):
            assert view.shown == before.shown
