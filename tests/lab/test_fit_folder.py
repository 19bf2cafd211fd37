"""A fit's --out folder: it knows all its inputs, shares no files with an experiment, and loses nothing."""

import json
import re
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from helpers import DATA, ROOT, slow, words_of

SMALL = ["--fit", "--budget", 300, "--jobs", 1, "--out", "out"]
RING = """[World]
Name = ring
[Ring]
City_File = city.txt
Days_Contagious = 3
Infection_Probability = 0.3
[Data]
Total_Infections = 6
[Fit]
Ring.Infection_Probability = 0 to 1
"""


@pytest.fixture
def ring(cli, write):
    """A finished fit of a ring in out/. Gives what it printed."""
    shutil.copy(ROOT / "examples/city_eager.txt", "city.txt")
    return cli(write("ring.ini", RING), *SMALL)


def change_the_city():
    shutil.copy(ROOT / "examples/city_vax.txt", "city.txt")


def edit_manifest(change):
    manifest = json.loads(Path("out/fit.json").read_text())
    change(manifest)
    Path("out/fit.json").write_text(json.dumps(manifest))


def as_release_1_2(manifest):
    del manifest["method"]
    manifest["identity"]["sides"][0]["Ring"]["City_File"] = "city.txt"


def change_first_distance(factor):
    with closing(sqlite3.connect("out/fit.sqlite")) as journal, journal:
        (text,) = journal.execute("SELECT outcome FROM trials WHERE number = 1").fetchone()
        outcome = json.dumps({"distance": json.loads(text)["distance"] * factor})
        journal.execute("UPDATE trials SET outcome = ? WHERE number = 1", [outcome])


def test_a_worlds_own_file_is_part_of_the_fit_and_is_copied(ring, cli, refused):
    again = re.search(r"<pre>python contagion.py (.*?)</pre>", Path("out/report.html").read_text())
    change_the_city()
    assert "the file of Ring.City_File has changed" in refused("ring.ini", *SMALL)
    Path("city.txt").unlink()
    assert cli(*words_of(again[1]), "--jobs", 1).out == ring.out
    assert "Distance from the data" in cli("out/fitted.ini").out


def test_a_folder_that_kept_only_the_files_name_opens_unless_the_file_has_changed(
    ring, cli, refused
):
    edit_manifest(as_release_1_2)
    again = cli("ring.ini", *SMALL)
    assert again.out == ring.out and "300 runs were already" in again.err
    edit_manifest(as_release_1_2)
    change_the_city()
    assert "a fit that this run does not repeat" in refused("ring.ini", *SMALL)


@slow
def test_rounding_is_no_difference_and_an_old_fit_that_is_corrected_is_kept(cli, refused):
    arguments = ["out/settings.ini", *SMALL, "--engine", "arrays"]
    shutil.copytree(DATA / "released" / "fit-1", "out")
    change_first_distance(1 + 1e-14)
    assert "420 runs were already" in cli(*arguments).err  # its R0 is corrected, and kept as old-

    edit_manifest(lambda manifest: manifest.update(fingerprint="of another version"))
    change_first_distance(2)
    assert "in run 1, the distance was" in refused(*arguments)

    edit_manifest(lambda manifest: manifest.pop("method"))
    kept = Path("out/kept.csv").read_text()
    assert "this version corrects" in cli(*arguments).err
    assert Path("out/old2-kept.csv").read_text() == kept and Path("out/old2-fit.sqlite").exists()


def test_overwrite_leaves_nothing_of_the_other_kind_and_keeps_the_users_files(ring, cli, refused):
    of_the_fit = sorted(Path("out").iterdir())
    trials = ["ring.ini", "--trials", 3, "--jobs", 1, "--out", "out"]
    assert "holds a fit" in refused(*trials)
    cli(*trials, "--overwrite")
    assert not [*Path("out").glob("fit*"), *Path("out").glob("kept*")]
    assert "holds the results of an experiment" in refused("ring.ini", *SMALL)
    cli("ring.ini", *SMALL, "--overwrite")
    assert sorted(Path("out").iterdir()) == of_the_fit
