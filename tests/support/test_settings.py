"""INI files as people save them, and the message for each mistake."""

from contextlib import suppress
from pathlib import Path

import pytest
from helpers import NINE, sampled, sets
from hypothesis import given
from hypothesis import strategies as st

import config
from support.configuration import forms, ini
from support.configuration.settings import Key, Settings
from support.errors import InputError
from support.files import decoding

CLEAN = Path(NINE).read_text()
SAVED = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "Windows-1252": ("# café – 35%\n" + CLEAN).encode("cp1252"),
    "a comment in another code page": ("# 設定、メモ\n" + CLEAN).encode("cp932"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "upper case": CLEAN.upper(),
    "lower case": CLEAN.lower(),
    "comments": CLEAN.replace("\n", "# 5% [sic] = so\n"),
    "semicolon comments": CLEAN.replace("\n", " ; 7\n"),
    "colons": CLEAN.replace(" = ", ": "),
    "indents": CLEAN.replace("\nP_", "\n \tP_").replace("[Grid]", "  [ Grid ]"),
    "quotes": CLEAN.replace("= 0.2", '= "0.2"').replace("= yes", "= “yes” # so"),
    "percent": CLEAN.replace("0.2", "20%"),
    "bare point": CLEAN.replace("0.2", ".2"),
    "decimal comma": CLEAN.replace("0.2", "0,2"),
    "whole with a point": CLEAN.replace("Rows = 3", "Rows = 3.0"),
    "no-break spaces": CLEAN.replace(" ", "\u00a0"),
}


@sampled
@pytest.mark.parametrize("form", SAVED)
def test_saved_forms_read_like_the_clean_file(cli, write, form):
    result, clean = cli(write("saved.ini", SAVED[form])), cli(NINE)
    assert (result.out, result.err) == (clean.out, clean.err)


@pytest.mark.parametrize(
    "old, new, message",
    [
        ("[Grid]", "[Grid", "line 11: found '[Grid', but a header needs both its brackets"),
        ("[Grid]", "Grid]", "line 11: found 'Grid]', but a header needs both its brackets"),
        ("[DEFAULT]\n", "", "line 1: found 'Exact_Days = yes' before the first [Section]"),
        ("Rows = 3", "Rows 3", "line 12: found 'Rows 3', but expected Key = value"),
        ("Rows = 3", "Rows = 3\nrows = 4", "line 13: [Grid] rows is given twice (see bad.ini, line 12)"),
        ("[Chart]", "[grid]", "[grid] is given twice (see bad.ini, line 11)"),
        ("Rows = 3", "Rows = -3", "line 12: [Grid] Rows is '-3', but must be a whole number, 1 or more"),
        ("Rows = 3", "Rows = 2.5", "Rows is '2.5', but must be a whole number"),
        ("Rows = 3", "Rows =", "Rows is empty, but must be a whole number"),
        ("Rows = 3", "Rows = 1,000", "which could mean 1 or 1000"),
        ("Rows = 3", "Rows = 1.000", "which could mean 1 or 1000"),
        ("Rows = 3", "Rows = 2000000", "6,000,000 people; the limit is 4 million as objects"),
        ("Rows = 3", "Rowz = 3", "line 11: [Grid] has no Rows; add it there, as a whole number"),
        ("Rows = 3", "Rowz = 3", "(is Rowz a typing mistake? see bad.ini, line 12)"),
        ("[Grid]", "[Grud]", "there is no [Grid] section"),
        ("Death = 0.2", "Death = 20", "line 6: [DEFAULT] P_Death is '20', but must be a probability from 0 to 1"),
        ("Death = 0.2", "Death = nan", "P_Death is 'nan', but must be a probability"),
        ("Incubate = 1", "Incubate = 0", "with Exact_Days a stage lasts 1 day or more"),
        ("= yes", "= maybe", "Exact_Days is 'maybe', but must be yes or no"),
        ("Width = 480", "Width = -1", "Width is '-1', but must be a whole number, 1 or more"),
        ("Rows = 3", "Rows = 3\nPatient_Zero = 3, 0", "rows run from 0 to 2"),
        ("Rows = 3", "Rows = 3\nPatient_Zero = 1; 2", "could be a comment or more of the list"),
        ("Rows = 3", "Rows = 3\nInitial_Infected = 10", "there are only 9 people"),
        ("Rows = 3", "Rows = 3\nInitial_Infected = 2\nPatient_Zero = 0,0", "keep one key"),
        ("n_Wanderer", "n_Nobody", "Proportion_Nobody is not for a known kind; the kinds are Typical, AtRisk,"),
        ("= 0.4", "= -1", "Proportion_Typical is '-1', but must be a number, 0 or more"),
        ("[Grid]", "[Grid]" + "".join(f"\nProportion_K{n} = 0" for n in range(99)), "the limit of 100 kinds"),
        ("Proportion_", "# ", "[Grid] needs a proportion above 0"),
        ("[Wanderer]", "[Wandrer]", "class Wanderer has no [Wanderer] section"),
        ("[Wanderer]\nVisit_Dist = 2", "[Wanderer]", "[Wanderer] has no Visit_Dist"),
    ],
)  # fmt: skip
def test_mistakes(refused, write, old, new, message):
    assert old in CLEAN
    error = refused(write("bad.ini", CLEAN.replace(old, new)))
    assert message in error and error.startswith("error: bad.ini")


@pytest.mark.parametrize(
    "arguments, message",
    [
        (["minimal.in"], "minimal.in: no such file; did you mean minimal.ini?"),
        (["."], "cannot read it"),
        ([NINE, "--set", "Rows=3"], "expected Section.Key=VALUE"),
        ([NINE, "--set", "Grid.Row=3"], "--set Grid.Row: there is no such setting; did you mean Rows?"),
        ([NINE, "--set", "Typcal.P_Visit=1"], "did you mean Typical.P_Visit?"),
        ([NINE, "--set", "Grid.P_Visit=1"], "there is no such setting"),
        ([NINE, "--set", "Grid.Rows=x"], "--set: [Grid] Rows is 'x', but must be"),
        ([NINE, "--days", "-1"], "--days is '-1', but must be a whole number, 0 or more"),
        ([NINE, "--dayz", "1"], "--dayz is not an option; did you mean --days?"),
        ([NINE, "--watch", "3,0"], "rows run from 0 to 2"),
        ([NINE, "--compare", NINE, f"--compare={NINE}"], "--compare takes one file, but is given 2 times"),
        (["--web", "a.html", "--lesson", "1-growth.md", "--lesson", "3-flatten.md"], "--lesson takes one file"),
        (["mine.py"], "try --model mine.py"),
        ([NINE, "--watch", "3"], "must be 2 values"),
        ([NINE, "--paused"], "--paused does not apply with --headless"),
        ([NINE, "--model", "nothing.py"], "nothing.py: no such file"),
        (
            [NINE, *sets("Grid.Rows=999", "Grid.Cols=999", "Typical.Visit_Dist=9", "Typical.N_Neighbors=99")],
            "the limit on people times neighbors",
        ),
    ],
)  # fmt: skip
def test_mistakes_in_options(refused, arguments, message):
    assert message in refused(*arguments)


def test_files_that_are_not_settings(refused, write):
    assert "limit of 1 MB" in refused(write("big.ini", CLEAN + "#" * 1_000_000))
    assert "not a text file" in refused(write("binary.ini", b"\x89PNG\0\x81" + b"x" * 99))
    assert "save it as plain text" in refused(write("word.ini", b"PK\x03\x04"))


def test_warnings(cli, write):
    err = cli(write("a.ini", CLEAN.replace("[Typical]", "[Typical]\nP_Visti = 0"))).err
    assert "line 21: [Typical] P_Visti was never read; did you mean P_Visit?" in err
    err = cli(write("b.ini", CLEAN.replace("Proportion_Wanderer", "# "))).err
    assert "b.ini has no Proportion_Wanderer in [Grid], so nobody" in err
    assert "has no effect" in cli(NINE, *sets("DEFAULT.Visit_Dist=1")).err
    assert "warning" not in cli(NINE).err


def test_warnings_stop_at_twenty(cli, write):
    junk = "".join(f"\nkey{number} = 1" for number in range(50))
    assert cli(write("a.ini", CLEAN + junk)).err.count("was never read") == 20


def test_getters_read_any_key(write):
    config.configure(write("a.ini", "[DEFAULT]\nA = 35\n[Mine]\nB = 35%\nP_C = 35\nD = no"))
    assert config.get_int("mine", "a") == 35
    assert config.get_float("Mine", "B") == 0.35
    assert [config.get_pcnt("Mine", key) for key in ("A", "B", "P_C")] == [0.35] * 3
    assert config.get_bool("Mine", "D") is False


@pytest.mark.parametrize(
    "text", ["0.25, 0.75", "0.25,0.75", ".25 .75", "0,25, 0,75", "0,25 0,75", "25%, 75 %"]
)
def test_lists_of_numbers(text):
    assert forms.numbers(forms.CHANCE).parse(text) == (0.25, 0.75)


@given(st.floats(0, 1))
def test_any_probability_reads_back(value):
    assert forms.CHANCE.parse(repr(value)) == value
    assert forms.CHANCE.parse(repr(value).replace(".", ",")) == value


@given(st.text("ab #;=:'[]%\\", max_size=12).map(str.strip))
def test_written_settings_read_back(text):
    section = ini.Section("S", "", {"k": ini.Entry("S", "K", text, "")})
    assert ini.parse(ini.write({"s": section}), "")["s"].entries["k"].text == text


@given(st.binary(max_size=60) | st.text("[]=:#;\n SK01.,%e-\"'", max_size=40).map(str.encode))
def test_any_bytes_give_a_value_in_range_or_a_clear_error(data):
    with suppress(InputError):
        found = Settings.from_text("[S]\nK=" + decoding.decode(data, "fuzz"))
        assert 0 <= found[Key("S", "K", forms.CHANCE)] <= 1
