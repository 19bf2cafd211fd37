"""What a release gave still holds: its names, its seeds, and the folders that it wrote."""

import enum
import importlib
import inspect
import json
import os
import random
import runpy
import shutil
import sqlite3
import sys
from contextlib import closing
from functools import reduce
from pathlib import Path

import pytest
from helpers import DATA, ROOT, copy_project, program, read_csv, sampled, sets, slow

from classroom.harness.model_under_test import ModelUnderTest
from classroom.page.worker.entry import Entry
from lab.results import report
from support.students.model_code import ModelCode
from support.version import VERSION
from worlds.ring.world import Ring
from worlds.town.keys import AGES
from worlds.town.schedule import Schedule, nudged

RELEASES = DATA / "released"
RELEASE = RELEASES / "1.0.0"
COMMANDS = {
    release.name: json.loads((release / "commands.json").read_text())
    for release in sorted(RELEASES.glob("*.*.*"))
}
CHECKING = "of the stored trials again"


@pytest.fixture(autouse=True)
def inputs(clean_slate, monkeypatch):
    """The release's own input files. Charts are left out, since they are slow to draw."""
    if ModelCode.read().digests() and not os.environ.get("CI"):
        pytest.skip("model.py has been edited, so it is not expected to give the release's runs")
    for release in COMMANDS:
        shutil.copytree(RELEASES / release / "inputs", ".", dirs_exist_ok=True)
    monkeypatch.setattr(report, "charts", lambda findings, shown: [])


def stored(name, release="1.0.0"):
    """Put this folder of the release in out/, and give the arguments that made it."""
    shutil.copytree(RELEASES / release / "folders" / name, "out")
    return [*COMMANDS[release]["folders"][name].split(), "--jobs", 1, "--out", "out"]


def contents():
    return {file.name: file.read_bytes() for file in Path("out").iterdir()}


def edit(file, old, new):
    text = Path(file).read_text(encoding="utf-8")
    assert old in text
    Path(file).write_text(text.replace(old, new), encoding="utf-8")


@pytest.mark.parametrize("release", COMMANDS)
def test_every_public_name_takes_the_same_arguments(release):
    parameters = runpy.run_path(str(RELEASE.parent / "record.py"))["parameters"]
    for path, names in json.loads((RELEASES / release / "names.json").read_text()).items():
        module = importlib.import_module(path)
        for name, before in names.items():
            thing = reduce(getattr, name.split("."), module)
            if before is not None and not isinstance(thing, enum.EnumType):  # that is Python's
                old, new = before.split(), parameters(thing).split()
                assert len(new) >= len(old), (path, name)
                assert all(b in (a, a + "=") for a, b in zip(old, new)), (path, name)
                assert all(added.endswith("=") for added in new[len(old) :]), (path, name)


@pytest.mark.parametrize("release, name", [(r, n) for r in COMMANDS for n in COMMANDS[r]["runs"]])
def test_a_seed_gives_the_same_run(cli, release, name):
    cli(*COMMANDS[release]["runs"][name].split(), "--csv", "run.csv")
    old, new = read_csv(RELEASES / release / "runs" / f"{name}.csv"), read_csv("run.csv")
    assert [{column: row[column] for column in old[0]} for row in new] == old


@sampled
@pytest.mark.parametrize(
    "release, name, checked",
    [("1.0.0", *each) for each in
     [("grid", 20), ("arrays", 3), ("ring", 20), ("friends", 6), ("town", 4), ("plan", 20),
      ("wildlife", 2), ("cities", 24), ("homebody", 22)]]
    + [("1.1.0", *each) for each in [("grid", 20), ("masks", 3), ("seir", 3), ("town", 2)]]
    + [("1.2.0", *each) for each in [("grid", 20), ("tracing", 3), ("hermit", 3), ("town", 2)]]
    + [("1.3.0", *each) for each in [("walker", 4), ("rumor", 3)]]
    + [("1.4.0", "ages", 4)],
)  # fmt: skip
def test_a_folder_carries_on_and_is_checked_only_once(cli, release, name, checked):
    arguments = stored(name, release)
    if release == VERSION:  # the code may be the very same, and then nothing would be checked
        edit("out/experiment.json", '"fingerprint": "', '"fingerprint": "0')
    before = read_csv("out/trials.csv")
    more = int(before[-1]["trial"]) + 1
    said = cli(*arguments, "--trials", more).err
    assert f"running {checked} {CHECKING}" in said
    assert "trials were already in out" in said
    after = [{column: row[column] for column in before[0]} for row in read_csv("out/trials.csv")]
    assert [row for row in after if row["trial"] != str(more)] == before != after
    assert CHECKING not in cli(*arguments).err


def test_release_1_1_can_read_the_manifest_and_will_check_its_trials(cli):
    arguments = stored("town", "1.1.0")
    before = json.loads(contents()["experiment.json"])
    cli(*arguments)
    after = json.loads(contents()["experiment.json"])
    assert after["format"] == 1 and isinstance(after["fingerprint"], str)
    assert after["identity"] == before["identity"]
    assert "source" in before and "source" not in after


def test_the_fingerprint_is_compared(cli):
    arguments = stored("ring")
    cli(*arguments)
    edit("out/experiment.json", '"fingerprint": "', '"fingerprint": "0')
    assert f"running 20 {CHECKING}" in cli(*arguments).err


def test_lab_run_prints_what_the_command_does_even_if_lab_is_imported_first(cli):
    code = "import lab\nfrom worlds.recipe import Recipe\n"
    code += "from support.terminal.options import Options\n"
    code += "lab.run(Recipe.read('ring.ini'), Options(seed=1, trials=5, jobs=1))"
    env = os.environ | {"PYTHONPATH": str(ROOT)}
    ran = program("-c", code, command=[sys.executable], env=env)
    assert ran.stdout == cli("ring.ini", "--seed", 1, "--trials", 5, "--jobs", 1).out != ""


@sampled
@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize("release, name", [("1.0.0", "lockdown"), ("1.1.0", "vaccine")])
def test_corrected_trials_are_run_again_and_the_old_table_is_kept(cli, jobs, release, name):
    arguments, before = stored(name, release), contents()
    said = cli(*arguments, "--jobs", jobs).err
    assert "figures that this version corrects: in trial " in said and "old-trials.csv" in said
    assert contents()["old-trials.csv"] == before["trials.csv"]
    cli(*arguments, "--out", "fresh")
    assert read_csv("out/trials.csv") == read_csv("fresh/trials.csv") != read_csv("out/old-trials.csv")  # fmt: skip
    assert "this version corrects" in Path("out/report.html").read_text(encoding="utf-8")
    again = cli(*arguments).err
    assert CHECKING not in again and "corrects" not in again and "old2-trials.csv" not in contents()


def test_fewer_trials_or_an_interruption_cannot_leave_old_figures_among_the_new(cli):
    arguments = stored("vaccine", "1.1.0")
    cli(*arguments, "--trials", 1)
    cli(*arguments)
    cli(*arguments, "--out", "fresh")
    assert read_csv("out/trials.csv") == read_csv("fresh/trials.csv")
    with closing(sqlite3.connect("out/old-journal.sqlite")) as journal:
        assert journal.execute("SELECT count(*) FROM trials").fetchone() == (8,)


def test_overwrite_replaces_trials_that_do_not_repeat(cli):
    arguments = [*stored("lockdown"), *sets("Grid.Rows=4")]
    before = read_csv("out/trials.csv")
    assert "already" not in cli(*arguments, "--overwrite").err
    cli(*arguments, "--out", "fresh")
    assert read_csv("out/trials.csv") == read_csv("fresh/trials.csv") != before


@sampled
@pytest.mark.parametrize("upgraded", [False, True])
@pytest.mark.parametrize(
    "name, change, message",
    [
        ("grid", sets("Grid.Rows=4"), "Grid.Rows was 3 and is now 4"),
        ("grid", ["--days", 5], "--days was not given and is now 5"),
        ("grid", ["--engine", "arrays"], "--engine was objects and is now arrays"),
        ("grid", ["--sweep", "Grid.Rows=3,4"], "--sweep Grid.Rows was not given and is now 3,4"),
        ("grid", ["--model", "homebody.py"], "the --model file is new"),
        ("grid", ("nine.ini", "[Chart]", "[Mine]\n[Chart]"), "[Mine] is new"),
        ("ring", ("city.txt", "I 0", "I 1"), "the file of Ring.City_File has changed"),
        ("ring", ["--compare", "ring.ini"], "--compare was not given and is now given"),
        ("town", ("careful.ini", "0.8", "0.7"), "in the --compare file, Disease.P_Isolate was 0.8 and is now 0.7"),
        ("homebody", ("homebody.py", "pass", "return"), "the --model file has changed"),
    ],
)  # fmt: skip
def test_what_differs_is_named_and_the_data_is_kept(cli, refused, upgraded, name, change, message):
    arguments = stored(name)
    if upgraded:
        cli(*arguments)
    before = contents()
    if isinstance(change, tuple):
        edit(*change)
    else:
        arguments += change
    assert f"another model: {message}. Nothing there was changed" in refused(*arguments)
    assert contents() == before


def test_an_edited_file_of_a_sweep_is_noticed(cli, refused):
    arguments = stored("cities")
    edit("village.txt", "S 0 False", "S 0 False\nS 0 False")
    assert "City_File village.txt" in refused(*arguments)
    shutil.copy(RELEASE / "inputs" / "village.txt", ".")
    cli(*arguments)
    edit("village.txt", "S 0 False", "S 0 True")
    assert "the file village.txt has changed" in refused(*arguments)


@pytest.mark.parametrize("lost", ["settings.ini", "input-settings-city_file.txt", "command"])
def test_without_a_copy_every_trial_is_checked(cli, refused, lost):
    arguments = stored("ring")
    if lost == "command":
        edit("out/experiment.json", '"command"', '"other"')
    else:
        Path("out", lost).unlink()
    shutil.copy("village.txt", "city.txt")
    assert "does not repeat" in refused(*arguments)
    shutil.copy(RELEASE / "inputs" / "city.txt", ".")
    assert f"running 24 {CHECKING}" in cli(*arguments).err


def test_a_copy_that_is_run_proves_nothing(cli, refused):
    arguments = ["out/settings.ini", *stored("ring")[1:]]
    edit("out/settings.ini", "= 0.5", "= 0.1")
    assert "does not repeat" in refused(*arguments)
    edit("out/settings.ini", "= 0.1", "= 0.5")
    assert f"running 24 {CHECKING}" in cli(*arguments).err


def test_a_curve_that_differs_is_named(refused):
    arguments = stored("arrays")
    with closing(sqlite3.connect("out/journal.sqlite")) as journal, journal:
        journal.execute("UPDATE trials SET curves = (SELECT curves FROM trials WHERE number = 1)")
    assert " on day " in refused(*arguments)


def test_newer_rules_check_every_trial_and_older_rules_are_refused(cli, refused, monkeypatch):
    arguments = stored("ring")
    monkeypatch.setattr(Ring, "rules_version", 2)
    assert f"running 24 {CHECKING}" in cli(*arguments).err and "old-trials.csv" not in contents()
    monkeypatch.setattr(Ring, "rules_version", 1)
    assert "rules were version 2 and are now version 1" in refused(*arguments)


@slow
def test_our_comments_may_change_but_not_our_rules(cli, tmp_path):
    arguments = ["ring.ini", "--trials", 30, "--jobs", 1, "--out", "out"]
    cli(*arguments)
    command, before = copy_project(tmp_path / "next"), contents()
    rules = "next/worlds/ring/outbreak.py"
    edit(rules, "random.random() < self.", "random.random() > self.")
    ran = program(*arguments, command=command)
    assert ran.returncode == 2 and "does not repeat: in trial " in ran.stderr
    assert contents() == before
    edit(rules, "random.random() > self.", "random.random() < self.")
    edit(rules, "import random\n", "import random  # a new comment\n")
    ran = program(*arguments, command=command)
    assert ran.returncode == 0 and f"running 20 {CHECKING}" in ran.stderr
    assert "30 trials were already" in ran.stderr
    assert contents()["trials.csv"] == before["trials.csv"]
    sources = [
        json.loads(files["experiment.json"])["fingerprint"] for files in (before, contents())
    ]
    assert sources[0] != sources[1]


def test_the_next_release_will_offer_only_the_top_level_and_what_the_manual_names(monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    runpy.run_path(str(RELEASES / "record.py"))["record_names"](ROOT, Path())
    names = json.loads(Path("names.json").read_text())
    assert "simulate" in names["contagion"] and "Run.step" in names["lab.api.run"]
    assert not any(path.startswith(("views", "worlds.grid")) for path in names)


@pytest.mark.parametrize("name", ["school", "ring"])
def test_a_fit_of_release_1_2_opens_and_keeps_the_same_runs(cli, name):
    arguments, before = stored(f"fit-{name}", "1.2.0"), contents()
    said = cli(*arguments).err
    assert CHECKING in said and "runs were already in out" in said
    assert contents()["kept.csv"] == before["kept.csv"]
    assert ("R0 was 2.91 to 6.51, and is now 3.14 to 5.63" in said) == (name == "school")
    assert contents().get("old-fit.csv", contents()["fit.csv"]) == before["fit.csv"]
    assert "corrects" not in cli(*arguments).err and not list(Path("out").glob("old2-*"))


@slow
def test_a_sparse_fit_of_release_1_2_is_run_again_and_its_results_are_kept(cli):
    arguments, before = stored("fit-sparse", "1.2.0"), contents()
    assert "figures that this version corrects" in cli(*arguments).err
    assert contents()["old-kept.csv"] == before["kept.csv"] != contents()["kept.csv"]


@pytest.mark.parametrize("release", [each.parent.name for each in sorted(RELEASES.glob("*/page-copy.json"))])  # fmt: skip
def test_the_work_in_a_saved_copy_of_a_releases_page_gives_the_same_run(keep_our_model, release):
    project = json.loads((RELEASES / release / "page-copy.json").read_text(encoding="utf-8"))
    entry = Entry(str(Path("project").absolute()), lambda text: None)

    def call(name, **named):
        return json.loads(entry.call(name, json.dumps(named)))["value"]

    call("open", project=project)
    requests = [["act", "to the end"]]
    while call("tick", requests=requests)["wait"] is not None:
        requests = []
    Path("run.csv").write_text(call("csv", which="what-if"), encoding="utf-8", newline="")
    old, new = read_csv(RELEASES / release / "page-copy.csv"), read_csv("run.csv")
    assert project["moves"] and [{column: row[column] for column in old[0]} for row in new] == old


def test_only_the_old_path_of_a_moved_module_takes_the_old_parameters():
    from classroom.checks import replay as old_rules

    from classroom.rules import replay as rules
    from worlds.friends import reporting, telling

    assert "story" in inspect.signature(telling.report).parameters
    assert "bench" in inspect.signature(old_rules.a_seed_replays).parameters
    for function in (reporting.report, rules.a_seed_replays, ModelUnderTest.people):
        names = function.__code__.co_varnames[: function.__code__.co_argcount]
        assert tuple(inspect.signature(function).parameters)[: len(names)] == names
        assert not {"story", "bench", "situation"} & {*names} and not hasattr(
            function, "__signature__"
        )
    bench = importlib.import_module("classroom.checking.bench").Bench
    assert (
        issubclass(bench, ModelUnderTest)
        and "situation" in inspect.signature(bench.people).parameters
    )


def test_a_renamed_parameter_can_be_given_by_either_name():
    plan = Schedule(doses=(20,) * len(AGES), masks=(30,))
    new = nudged(plan, 100, 10, rng=random.Random(1))
    assert nudged(plan, 100, 10, luck=random.Random(1)) == new != plan


def test_the_old_witness_sees_a_meeting_only_while_it_is_present():
    old = importlib.import_module("worlds.grid.adapter.witness")

    class Person:
        state = next_state = "well"

        def meet(self, other):
            other.next_state = "ill"

    old.watch([Person])
    witness, (one, other, third) = old.Witness(Person), (Person(), Person(), Person())
    with witness:
        one.meet(other)
    one.meet(third)
    assert [cause[:2] for cause in witness.sources.values()] == [(other, one)]
