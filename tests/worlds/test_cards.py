"""A person's card on the grid: everyday words, and the values of the day that is shown."""

import re
from pathlib import Path

import pytest
from helpers import COURSE, COURSE_MODEL, ROOT, STANDARD, only, slow

import contagion
from views.drawing.shapes import Box, Text, text_width
from views.screen.person_card import card_shapes
from worlds.display import CardSetting

MODELS = {
    "model.py": (STANDARD, {}),
    "arrays": (STANDARD, {"engine": "arrays"}),
    "course": (COURSE, {"model": COURSE_MODEL}),
    **{
        name: (ROOT / f"examples/{name}.ini", {"model": ROOT / f"examples/{name}.py"})
        for name in ("moving", "births", "seir")
    },
}
CELLS = [(row, col) for row in range(8) for col in range(8)]
LOCKDOWN = "[Fewer_visits_from_day_2]\nStarts = day 2\nStops = day 4\nP_Visit = x 0.2\n"
SOME = """
[StayHome]
Who = symptomatic
Share = 60%
P_Visit = x 0.5
[Masks]
Starts = day 3
Stops = day 9
Share = 50%
P_Transmit = x 0.5
[Vaccine]
Doses = 1
"""


def start(measures="", model="model.py", kind=None, **more):
    """A run of 64 people, with each section of `measures` in use."""
    file, arguments = MODELS[model]
    Path("a.ini").write_text(Path(file).read_text() + "\n" + measures, encoding="utf-8")
    changes = {"Grid.Rows": 8, "Grid.Cols": 8, "Grid.Initial_Infected": 4, "Grid.Min_Days": 20}
    changes["Grid.Measures"] = re.findall(r"\[(\w+)\]", measures) or "none"
    if kind:
        changes |= dict(change.split("=") for change in only(kind))
    return contagion.start("a.ini", seed=1, settings=changes, days=20, **arguments | more)


def settings_on(world, day, cell=(3, 4)):
    return {setting.key: setting for setting in world.card(*cell, day).settings}


@pytest.mark.parametrize("model", ["model.py", "arrays"])
def test_a_lockdown_shows_on_its_own_days_only(model):
    world = start(LOCKDOWN, model, "Typical").finish().world
    visits = [settings_on(world, day)["P_Visit"] for day in range(6)]
    assert [setting.value for setting in visits] == [0.5, 0.5, 0.5, 0.1, 0.1, 0.5]
    assert visits[3] == CardSetting("Visits on 10% of days, usually 50%", "P_Visit", 0.1)
    assert visits[5].words == "Visits on 50% of days"
    takes_part = ["Takes part in fewer visits." in world.card(3, 4, day).lines for day in range(6)]
    assert takes_part == [False, False, False, True, True, False]


@slow
@pytest.mark.parametrize("model", MODELS)
def test_rewound_cards_are_as_they_were_and_agree_with_the_csv(model):
    run = start(SOME, model)
    world, seen = run.world, {}
    while world.now < 20:
        run.step()
        seen[world.now] = [world.card(*cell, world.now) for cell in CELLS]
    for day, cards in seen.items():
        for cell, card in zip(CELLS, cards):
            if card:
                again = world.card(*cell, day)
                assert (again.title, again.lines) == (card.title, card.lines)
                assert again.settings[:5] == card.settings[:5]  # the others depend on neighbors
                words = [card.title, *card.lines, *(setting.words for setting in card.settings)]
                assert not re.search(r"[_=]|[a-z][A-Z]", " ".join(words))
        for measure, place in [("StayHome", 0), ("Masks", 1)]:
            under = sum("usually" in card.settings[place].words for card in cards if card)
            if model != "births":  # there, someone may be replaced on the day
                assert under == run.daily[measure][day]
    assert any(run.daily["StayHome"]) and any(run.daily["Masks"])


@pytest.mark.parametrize("model", ["model.py", "arrays"])
def test_a_card_leaves_out_what_a_kind_does_not_use(model):
    at_risk = start("[Local]\nVisit_Dist = 0", model, "AtRisk").finish().world
    assert at_risk.card(3, 4, 0).title == "At-risk person in row 3, column 4"
    assert "P_Greet" not in settings_on(at_risk, 2)
    assert settings_on(at_risk, 2)["Visit_Dist"].words == "Goes up to 1 square"
    wanderer = start("[Local]\nVisit_Dist = 2", model, "Wanderer").finish().world
    assert "N_Neighbors" not in settings_on(wanderer, 2)
    assert settings_on(wanderer, 2)["Visit_Dist"].words.startswith("Goes up to 2 squares, usually")


@pytest.mark.parametrize("model", ["model.py", "arrays"])
def test_a_dose_shows_from_its_day(model):
    world = start("[Vaccine]\nDoses = 99", model).finish().world
    for day, doses in [(0, 0), (1, 60)]:
        cards = [world.card(*cell, day) for cell in CELLS]
        assert sum("Got a vaccine dose on day 1." in card.lines for card in cards) == doses


def test_a_stage_has_the_length_that_it_really_lasts():
    for exact, words in [("yes", "3 days before symptoms"), ("no", "5 days before symptoms")]:
        changes = {"DEFAULT.Exact_Days": exact, "DEFAULT.T_Incubate": 3}
        world = contagion.start(STANDARD, seed=1, settings=changes).world
        assert settings_on(world, 0)["T_Incubate"] == (words, "T_Incubate", 3)


def test_a_students_own_settings_and_changes(write):
    text = """
import model
class Tired(model.Typical):
    Mask_Quality = 0.3
    def step(self):
        self.P_Death = 0.001 * self.region.day
        super().step()
"""
    measure = "[Hospitals]\nP_Death = x 2\n"
    Path("a.ini").write_text(Path(STANDARD).read_text() + "\n[Tired]\n" + measure)
    changes = dict(change.split("=") for change in only("nobody"))
    changes |= {"Grid.Proportion_Tired": 1, "Grid.Measures": "Hospitals", "Grid.Rows": 5}
    run = contagion.simulate("a.ini", model=write("m.py", text), seed=1, days=5, settings=changes)
    assert run.world.card(3, 4, 5).title == "Tired in row 3, column 4"
    today = settings_on(run.world, 5)
    assert today["Mask_Quality"] == ("Mask Quality: 0.3", "Mask_Quality", 0.3)
    assert today["P_Death"].words == "1% risk of death a day with symptoms, usually 0.5%"
    assert settings_on(run.world, 2)["P_Death"].words.endswith(", as of day 5")


@pytest.mark.parametrize("width", [400, 460])
def test_the_window_has_room_for_every_setting_and_its_key(width):
    world = start(SOME).finish().world
    box = Box(0, 0, width, 170)
    for cell in CELLS:
        card = world.card(*cell, 8)
        texts = [s for s in card_shapes(card, "recovered", "#000000", box) if isinstance(s, Text)]
        assert {f"{s.words} ({s.key})" for s in card.settings} <= {text.text for text in texts}
        for text in texts[2:]:
            assert box.contains(text.x + text_width(text.text, text.size), text.y + text.size / 2)
