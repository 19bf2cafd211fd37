"""The released names that the project no longer uses still do their work."""

import random
from contextlib import ExitStack
from importlib import import_module as old
from types import SimpleNamespace

from helpers import NINE, RING, STANDARD, finish, recipe, sets, square, words_of

from commands import options
from lab.trials.experiment import Experiment
from lab.trials.journal import Journal
from lab.trials.options import ExperimentOptions
from lab.trials.progress_bar import ProgressBar
from lab.trials.runner import Runner
from support import retired
from support.configuration import forms
from support.configuration.settings import Key, Settings
from support.students.model_variables import ModelVariables
from views.drawing.dashboard import Dashboard
from views.drawing.timeline import Timeline
from worlds.ring import cities


def experiment(*changes):
    return Experiment.from_options(recipe(NINE, *sets(*changes)), ExperimentOptions(trials=2))


def test_a_shelter_keeps_its_own_random_numbers():
    shelter, outside = old("lab.scripts.shelter").Shelter(), random.getstate()
    with shelter:
        random.seed(1)
    assert random.getstate() == outside
    with shelter:
        assert random.random() == random.Random(1).random()


def test_luck_notices_a_model_that_seeds_the_generator():
    module = old("worlds.grid.adapter.luck")
    luck, real = module.Luck(False), random.seed
    luck.seed(5)
    assert random.random() == random.Random(5).random()
    info = recipe(NINE).start(1).info
    about_luck = old("worlds.grid.adapter.cautions").about_luck
    assert not about_luck(info, luck, ModelVariables([]))
    with luck:
        random.seed(3)
    assert random.seed == real and "seed" in " ".join(
        about_luck(info, luck, ModelVariables([])).values()
    )


def test_a_study_takes_and_gives_its_old_fields():
    study = old("worlds.offers").Study(
        {"a": "A"}, (), "it", "ends", among_hits=True, if_no_hits="wait"
    )
    assert (study.measures, study.subject, study.event) == ({"a": "A"}, "it", "ends")
    assert study.among_hits and study.wording.if_no_hits == study.if_no_hits == "wait"


def test_the_old_notes_on_settings():
    settings = Settings.from_text("[A]\nSame = 1\nOther = 2\n")
    settings.note_changed(
        [Key("A", name, forms.whole(), 1) for name in ("Same", "Other")], "is odd"
    )
    settings.note_idle(settings.find("A", "Same"), "today")
    assert settings.take_notes() == [
        "note: A.Other is odd",
        "note: settings, line 2 A.Same has no effect, today",
    ]
    settings = Settings.from_text("[Ring]\nInfection_Probability = 0.5\n")
    cities.note_idle(settings, [])
    assert "Ring.Infection_Probability has no effect" in settings.take_notes()[0]


def test_a_run_takes_over_where_the_command_left_off():
    plan = recipe(STANDARD, *sets(*square(10)))
    world = plan.start(3)
    dashboard, timeline = Dashboard.listening_to(world), Timeline(world)
    world.step()
    run = old("lab.scripts.run").Run.taking_over(dashboard, timeline).finish()
    assert run.daily["day"][:3] == [0, 1, 2]
    assert run.outcome["infected"] == finish(plan, 3).outcome()["infected"]


def test_carry_out_prints_what_the_command_does(cli, capsys):
    words = [str(RING), "--trials", "4", "--jobs", "1", "--seed", "1"]
    expected = cli(*words).out
    with ExitStack() as stack:
        old("lab.command").carry_out(recipe(*words), options.parse(words), stack)
    assert capsys.readouterr().out == expected != ""


def test_the_command_for_one_trial_replays_it(cli):
    (arm,) = experiment("DEFAULT.P_Transmit=1").arms
    command = old("lab.replay").one_trial(None, arm, 7)
    words = words_of(command[command.index("contagion.py") + len("contagion.py") :].lstrip('"'))
    assert cli(*words).out == cli(NINE, *sets("DEFAULT.P_Transmit=1"), "--seed", 7).out


def test_a_fingerprint_changes_with_the_settings_alone():
    assert experiment().fingerprint() == experiment().fingerprint()
    assert experiment().fingerprint() != experiment("Grid.Rows=4").fingerprint()


def test_a_runner_begins_and_ends_a_progress_bar_unless_it_is_quiet():
    for is_quiet in (True, False):
        runner = Runner(experiment(), Journal(None), 1, quiet=is_quiet)
        runner.begin("Trying", 3)
        assert isinstance(runner.progress, ProgressBar) != is_quiet
        runner.end()
        runner.journal.close()


def test_next_recipe_is_that_of_the_windows_player():
    window = SimpleNamespace(player=SimpleNamespace(next_recipe=lambda: "the next"))
    assert retired.next_recipe(window) == "the next"


def test_a_stats_that_is_given_the_world_still_prints_its_tables(cli, capsys):
    class Mine(old("contagion_stats").Stats):
        def show_period(self):
            super().show_period()

    expected = cli(NINE).out
    for make in (Mine, Mine.suited_to, old("contagion_stats").Stats):
        plan = recipe(NINE)
        world = plan.start(1)
        world.add_listener(stats := make(world))
        while not plan.is_over(world):
            world.step()
        stats.show_summary()
        assert capsys.readouterr().out == expected and "Everyone" in expected
    assert isinstance(Mine.suited_to(world), Mine)
    assert type(Mine.suited_to(recipe(RING).start(1))).__name__ == "Counts"
