"""One run of the grid from the command line: its text, files and options."""

import re
import sys
from pathlib import Path

import pytest
from helpers import (
    COURSE,
    NINE,
    ROOT,
    STANDARD,
    finish,
    only,
    program,
    read_csv,
    recipe,
    sets,
    square,
)
from PIL import Image

from commands.options import Options
from grid_view import STATE_COLORS
from views.drawing import pictures
from worlds import colors

ALONE = sets(*square(1), *only("Typical"), "Typical.P_Death=0")
SMALL = [STANDARD, *sets(*square(30), "Grid.Initial_Infected=3")]


def test_printed_lines(cli):
    assert cli(STANDARD, *ALONE, *sets("Typical.P_Death=1")).out.splitlines()[:8] == [
        "Day  10\t   0 symptomatic\t   1 cumulative deaths (   1 this period)",
        "Day  20\t   0 symptomatic\t   1 cumulative deaths (   0 this period)",
        "Peak 1 symptomatic on day 2",
        "Peak 1 deaths on day 3",
        "",
        "Kind      people  infected  dead  infections caused",
        "Typical        1         1     1                  0",
        "Everyone       1         1     1                  0",
    ]


@pytest.mark.parametrize("recover, end", [(5, 20), (8, 20), (9, 30), (40, 60)])
def test_the_run_ends_after_a_quiet_period_with_nobody_contagious(recover, end):
    assert finish(recipe(STANDARD, *ALONE, *sets(f"DEFAULT.T_Recover={recover}")), 1).now == end


def test_csv_and_text_agree(cli):
    out = cli(*SMALL, "--csv", "run.csv").out
    rows = read_csv("run.csv")
    assert list(rows[0])[:2] == ["day", "vulnerable"]
    assert list(rows[0])[6:9] == ["new_infections", "ever_infected", "R"]
    assert [int(row["day"]) for row in rows] == list(range(len(rows)))
    infected = sum(int(row["new_infections"]) for row in rows)
    assert infected == 900 - int(rows[-1]["vulnerable"]) == int(rows[-1]["ever_infected"]) > 90
    assert re.search(rf"Everyone +900 +{infected} +{rows[-1]['dead']} +{infected - 3}\n", out)
    peak = max(rows, key=lambda row: int(row["symptomatic"]))
    assert f"Peak {peak['symptomatic']} symptomatic on day {peak['day']}\n" in out
    assert f"Ever infected: {infected / 900:.1%}" in out


def test_r_is_the_mean_caused_by_cases_that_ended_in_the_last_ten_days():
    world = recipe(*SMALL, *sets("Typical.P_Death=0.1")).start(1)
    ended, checked = {}, 0
    while not world.finished():
        world.step()
        for person in world.people():
            if person.state.name in ("recovered", "dead"):
                ended.setdefault(person, world.now)
        recent = {person for person, day in ended.items() if day > world.now - 10}
        caused = sum(person.infected_by in recent for person in world.people())
        assert world.readings()["R"] == (round(caused / len(recent), 3) if recent else None)
        checked += caused > 0
    assert checked > 20


def test_a_drawn_seed_is_shown_and_replays(command):
    first = command(*SMALL, "--headless")
    seed = re.search(r"Seed (\d+)", first.err)[1]
    assert command(*SMALL, "--headless", "--seed", seed).out == first.out


@pytest.mark.parametrize("option, days", [("--days", 0), ("--days", 7), ("--steps", 7)])
def test_days(cli, option, days):
    cli(*SMALL, option, days, "--csv", "run.csv")
    assert len(read_csv("run.csv")) == days + 1


def test_a_fizzle_is_named(cli):
    assert "died out" in cli(STANDARD, *sets(*square(5), "DEFAULT.P_Transmit=0")).err
    assert "died out" not in cli(*SMALL).err
    assert "died out" not in cli(*SMALL, "--days", 1).err


def test_course_file_runs_with_one_note(cli):
    lines = cli(COURSE).err.splitlines()
    assert len(lines) == 2 and "two days longer" in lines[0]
    assert "two days" not in cli(COURSE, *sets("DEFAULT.Exact_Days=no")).err


def test_watch_tells_the_story_and_changes_nothing(cli):
    pair = [NINE, *sets("Grid.Rows=1", "Grid.Cols=2", "Grid.Patient_Zero=0,0", *only("Typical"))]
    pair += sets("DEFAULT.P_Death=0")
    assert cli(*pair, "--watch", "0,1").out.splitlines()[:6] == [
        "Watching Typical (0, 1); neighbors: (0, 0)",
        "  day 0: is vulnerable",
        "  day 1: is visited by Typical (0, 0)",
        "  day 1: visits Typical (0, 0)",
        "  day 1: is infected by Typical (0, 0)",
        "  day 1: is now asymptomatic",
    ]
    assert "  day 1: infects Typical (0, 1)\n" in cli(*pair, "--watch", "0,0").out
    story = cli(*SMALL, "--watch", "5,5").out.splitlines()
    assert [s for s in story if not s.startswith(("  day", "Watch"))] == cli(
        *SMALL
    ).out.splitlines()


def test_nobody_meets_the_dead(cli):
    deadly = sets("DEFAULT.P_Death=1", "Grid.Patient_Zero=1,1", *only("Typical"))
    story = [s for s in cli(NINE, *deadly, "--watch", "1,1").out.splitlines() if "  day" in s]
    assert story[-1] == "  day 2: is now dead"


def test_png_shows_the_last_day(cli):
    cli(STANDARD, *ALONE, "--png", "run.png")
    with Image.open("run.png") as image:
        commonest = sorted(image.getcolors(1 << 20), reverse=True)[:2]
    assert colors.rgb(STATE_COLORS["recovered"]) in [color for _, color in commonest]


def test_gif_of_a_long_run_has_few_frames(cli, monkeypatch):
    monkeypatch.setattr(pictures, "MOST_FRAMES", 10)
    cli(STANDARD, *ALONE, *sets("DEFAULT.T_Recover=2000"), "--gif", "run.gif")
    with Image.open("run.gif") as image:
        assert 5 <= image.n_frames <= 10
        first = image.convert("RGB").getpixel((60, 100))
        image.seek(image.n_frames - 1)
        last = image.convert("RGB").getpixel((60, 100))
    assert (first, last) == tuple(
        colors.rgb(STATE_COLORS[s]) for s in ("asymptomatic", "recovered")
    )


def test_outputs_are_checked_first_and_never_replace_an_input(refused, cli, write):
    mine = write("mine.ini", Path(NINE).read_text())
    assert "is an input" in refused(mine, "--csv", "./mine.ini")
    assert "there is no folder" in refused(mine, "--csv", "nowhere/run.csv")
    assert "that is a folder" in refused(mine, "--png", ".")
    assert "also the output of --csv" in refused(mine, "--csv", "a", "--png", "a")
    assert Path(mine).read_text() == Path(NINE).read_text()
    cli(mine, "--csv", write("old.csv", "old"))
    assert Path("old.csv").read_text().startswith("day,")
    assert sorted(path.name for path in Path().iterdir()) == ["mine.ini", "old.csv"]


@pytest.mark.skipif(sys.platform != "linux", reason="only X11 can be without a display")
def test_no_display_runs_as_text(cli):
    result = program(NINE, "--seed", 1)
    assert result.returncode == 0 and result.stdout == cli(NINE).out
    assert "running as text, because there is no display" in result.stderr.splitlines()[0]


def with_modules_hidden(modules, *arguments):
    hide = (
        f"import sys; sys.modules.update(dict.fromkeys({modules})); sys.path[:0] = [{str(ROOT)!r}]"
    )
    script = f"{hide}; import contagion; contagion.main()"
    return program(*arguments, command=[sys.executable, "-c", script])


def test_no_tkinter_runs_as_text():
    result = with_modules_hidden(["tkinter"], NINE)
    assert result.returncode == 0 and "python3-tk" in result.stderr and "Peak" in result.stdout


def test_a_plain_run_needs_no_extra_and_other_features_name_theirs():
    extras = ["numpy", "scipy", "matplotlib", "PIL", "joblib", "tqdm", "jinja2"]
    assert with_modules_hidden(extras, NINE, "--headless", "--csv", "a.csv").returncode == 0
    result = with_modules_hidden(extras, NINE, "--png", "a.png")
    assert result.returncode == 2 and f'pip install -e "{ROOT}[lab]"' in result.stderr


def test_help_and_version(command):
    assert "examples:" in command("--help").out
    assert re.fullmatch(r"contagion \d+\.\d+\.\d+\n", command("--version").out)


def test_the_help_fits_a_screen_and_names_every_option(command):
    text = command("--help").out
    assert len(text.splitlines()) <= 40 and text.index("--check") < text.index("--trials")
    for name in vars(Options()).keys() - {"file"}:
        assert f"--{name.replace('_', '-')}" in text
