"""Ordinary slips give the right value, or a message that names their cause."""

import configparser
from pathlib import Path

import pytest
from helpers import NINE, sets

import contagion
from commands import options
from lab.trials import sweeps
from support.configuration import forms
from support.configuration.settings import Key, Override, Settings
from support.configuration.unused_settings import EvenAtDefault, OnlyFromOption, note_idle_keys
from support.errors import InputError

DATA = Path(NINE).parent
TOWN, WILDLIFE = DATA / "town.ini", DATA / "wildlife.ini"
SMALL = [*sets("Grid.Rows=5", "Grid.Cols=5"), "--days", 1]


@pytest.mark.parametrize("engine", ["objects", "arrays"])
@pytest.mark.parametrize(
    "changes, note",
    [
        ("DEFAULT.N_Neighbors=8", "no effect, since a section's own value comes first; change Typical.N"),
        ("DEFAULT.P_Transmit=1 AtRisk.P_Transmit=0", "DEFAULT.P_Transmit does not reach AtRisk,"),
        ("Wanderer.N_Neighbors=8", "Wanderer people make no use of it"),
        ("Typical.P_Greet=0", "Typical people make no use of it"),
        ("AtRisk.P_Visit=1 Grid.Proportion_AtRisk=0", "while Proportion_AtRisk is 0"),
        ("Masks.Share=1", "[Masks] is not in use; see [Grid] Measures"),
        ("Chart.Max=9", "changes only the window"),
        ("Grid.Rows=6", "only the last value, 6, is used"),
    ],
)  # fmt: skip
def test_an_idle_option_gets_one_note(cli, engine, changes, note):
    err = cli("measures.ini", *SMALL, "--engine", engine, *sets(*changes.split())).err
    assert note in err and err.count("--set") == 1


def test_options_that_work_get_none(cli):
    changes = sets("DEFAULT.P_Transmit=1", "Wanderer.P_Greet=0", "Lockdown.Share=1")
    assert "--set" not in cli("measures.ini", *SMALL, *changes).err


@pytest.mark.parametrize(
    "file, changes, note",
    [
        (TOWN, ["Town.Steps=2"], "ends at step 2; raise Town.Steps"),
        (WILDLIFE, ["Wildlife.Weeks=2"], "ends at week 2; raise Wildlife.Weeks"),
        ("friends.ini", [], "ends at day 45; raise World.Days"),
        ("friends.ini", ["DEFAULT.P_Background=0"], "does not reach Person nurse"),
        ("town.ini", ["Town.Steps=2", "Disease.Mask_Factor=0"], "with no Policy.Mask_At"),
    ],
)
def test_notes_in_other_worlds(cli, file, changes, note):
    assert note in cli(file, "--days", 400, "--csv", "a.csv", *sets(*changes)).err


@pytest.mark.parametrize(
    "file, changes, key",
    [
        (TOWN, ["Disease.Mask_Factor=0", "Town.Initial_Infectious=0"], "Disease.Mask_Factor"),
        (WILDLIFE, ["Wildlife.Couples=9"], "Wildlife.Couples"),
        (DATA / "ring.ini", ["Ring.Eagerness=0", "Ring.Infection_Probability=1"], "Ring.Infection_Probability"),
        ("friends.ini", ["Disease.P_Symptoms=0", "Disease.Warn_Days=3"], "Disease.Warn_Days"),
    ],
)  # fmt: skip
def test_a_key_with_no_effect_gets_one_note_in_every_world(cli, file, changes, key):
    err = cli(file, "--days", 1, "--csv", "a.csv", *sets(*changes)).err
    assert err.count(key) == 1 and f"note: --set {key} has no effect" in err


@pytest.mark.parametrize(
    "reason, noted",
    [(str, "changed option"), (OnlyFromOption, "option"), (EvenAtDefault, "same changed option")],
)
def test_which_idle_keys_count_as_given(reason, noted):
    settings = Settings.from_text("[S]\nsame = 1\nchanged = 2")
    settings = settings.changed([Override("S", "option", "1")])
    keys = [Key("S", name, forms.whole(), 1) for name in ("absent", "same", "changed", "option")]
    note_idle_keys(settings, dict.fromkeys(keys, reason("today")))
    notes = [note.replace("--set ", "") for note in settings.take_notes()]
    assert notes == [f"note: S.{name} has no effect today" for name in noted.split()]


def test_notes_in_experiments_and_from_python(cli, capsys):
    sweep = "--sweep", "DEFAULT.N_Neighbors=1,8", "--trials", 2, "--jobs", 1
    assert cli(*SMALL, *sweep).err.count("no effect") == 1
    contagion.start(TOWN, days=400, settings={"Town.Steps": 2})
    assert "raise Town.Steps" in capsys.readouterr().err


@pytest.mark.parametrize(
    "arguments, message",
    [
        (sets("Grid.P_Transmit=0.2"), "did you mean DEFAULT.P_Transmit?"),
        (sets("Grid.P_Transmt=0.2"), "did you mean DEFAULT.P_Transmit?"),
        (sets("Grid.P_Visit=1"), "Typical.P_Visit, AtRisk.P_Visit or Wanderer.P_Visit?"),
        (["--model", NINE], "--model takes a Python file"),
        ([TOWN, "--sweep", "Town.Beds=500,1,000"], "1,000 could be one number or two"),
        ([TOWN, "--sweep", "Town.Beds=500,", "1,500"], "1,500 could be one number or two"),
        ([TOWN, "--sweep", "Disease.R0=0,05"], "0,05 could be one number or two"),
    ],
)
def test_messages_name_the_cause(refused, arguments, message):
    assert message in refused(*arguments)


@pytest.mark.parametrize("name", ["town.ini.txt", "town.ini.ini"])
def test_a_misnamed_file_does_not_lose_to_ours(refused, write, name):
    write(name, TOWN.read_text())
    assert f"but there is {name}" in refused("town.ini")


@pytest.mark.parametrize("world", ["town", "ring", "wildlife", "friends"])
def test_a_file_that_does_not_name_its_world(refused, write, world):
    text = (DATA / f"{world}.ini").read_text().replace("[World]", "[DEFAULT]")
    assert f"add one, with Name = {world}" in refused(write("a.ini", text))


@pytest.mark.parametrize(
    "line, form, value",
    [
        ("Office = \u201310", forms.number(), -10),
        ("O\ufb03ce = \ufb01lled", forms.one_of("filled"), "filled"),
        ("Of\u00adfice = o\ufb00", forms.YES_OR_NO, False),
        ("Office\uff1d\uff13\uff15\uff05", forms.CHANCE, 0.35),
        ("\u200eOffice = \u20141\uff0c2\u202c", forms.wholes(-9, 9), (-1, 2)),
        ("Office = a\u2013b.csv", forms.FILE, "a\u2013b.csv"),
        ("Office = 1, 2,  # so far\n  3\n\n  4\nB = 1", forms.wholes(0, 9), (1, 2, 3, 4)),
        ("Office =\n  me\n  Gran", forms.NAME, "me, Gran"),
        ("Office = 3 or\n  4", forms.NAME, "3 or 4"),
    ],
)
def test_pasted_and_continued_values(line, form, value):
    assert Settings.from_text(f"[Sta\ufb00]\n{line}")[Key("Staff", "Office", form)] == value


@pytest.mark.parametrize("text, value", [("0.7%", 0.007), ("-1,1 %", -0.011), ("7.E+1%", 0.7)])
def test_a_percentage_is_exactly_the_number_that_it_stands_for(text, value):
    assert forms.to_number(text) == value


def test_a_power_is_not_read_as_more_digits():
    with pytest.raises(InputError, match="must be a number"):
        forms.number().read("10\u00b2", "K")


def test_keys_that_use_other_keys_read_as_in_configparser():
    text = "[DEFAULT]\na = 1\nb = %(a)s0%%\n[S]\na = 2\n[T]\nc = %(B)s\n[DEFAULT]\nd = 4"
    ours, theirs = Settings.from_text(text), configparser.ConfigParser()
    theirs.read_string(text)
    for section in "ST":
        for key, value in theirs[section].items():
            assert ours.value(section, key, forms.NAME) == value
    assert ours.changed([Override("DEFAULT", "a", "7")]).value("T", "c", forms.CHANCE) == 0.7


@pytest.mark.parametrize("value, message", [("%(a)s", "in a circle"), ("%(z)s", "is not there")])
def test_a_key_that_cannot_be_filled_in(value, message):
    with pytest.raises(InputError, match=f"line 2.*{message}"):
        Settings.from_text(f"[S]\na = {value}").value("S", "a", forms.NAME)


@pytest.mark.parametrize("typed", ["=0.1, 0.2, 0.3", "=0.1 0.2 0.3", " = 0.1 , 0.2 ,0.3"])
def test_spaces_in_a_sweep(typed):
    found = options.parse(f"--sweep A.b{typed} my.ini".split())
    assert (found.file, sweeps.values(*found.sweep)) == ("my.ini", ["0.1", "0.2", "0.3"])


def test_several_values_after_one_option():
    found = options.parse(["–set", "A.b=1", "C.d=2,", "3", "--watch", "1,", "2"])
    assert found.set == [Override("A", "b", "1"), Override("C", "d", "2, 3")]
    assert found.watch == (1, 2)


def test_a_comma_in_a_list_is_never_misread():
    with pytest.raises(InputError, match="write 1000, or put a space"):
        forms.wholes(0, 9999).read("14, 1,000", "Mask_At")
    assert forms.wholes(0, 9999).read("0,14,100", "Mask_At") == (0, 14, 100)
    assert forms.numbers(forms.number(0), are_weights=True).read("1,2", "Home_Weights") == (1, 2)
