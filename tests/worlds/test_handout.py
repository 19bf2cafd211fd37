"""A student who follows the course's handout can run their model at every stage."""

from pathlib import Path

import pytest
from handout import STAGES, model_at
from helpers import COURSE, copy_project, program, read_csv, recipe, sampled
from PIL import Image

# Something that each stage lacks, and that the next one adds.
NEXT = dict(zip(STAGES, ["tick", "seed", "", "social_behavior", "neighbors", "meet", "hello", "_is_contagious"]))  # fmt: skip


def unwritten(err):
    return [line for line in err.splitlines() if "not written yet" in line]


@sampled
@pytest.mark.parametrize("stage", STAGES)
def test_every_stage_runs_and_is_drawn(cli, write, stage):
    arguments = [COURSE, "--model", write("mine.py", model_at(stage))]
    result = cli(*arguments, "--csv", "a.csv", "--png", "a.png")
    assert "warning" not in result.err
    if stage in NEXT:
        (note,) = unwritten(result.err)
        assert NEXT[stage] in note
    else:
        assert not unwritten(result.err)

    last = read_csv("a.csv")[-1]
    infected = 144 - int(last["vulnerable"])
    assert int(last["ever_infected"]) == int(last["recovered"]) == infected
    if STAGES.index(stage) >= STAGES.index("meet"):
        assert infected > 100
    else:
        assert infected == (STAGES.index(stage) >= STAGES.index("seed"))

    with Image.open("a.png") as picture:
        assert len(picture.convert("RGB").getcolors(1 << 24)) > 2
    assert [len(row) for row in recipe(*arguments).start(1).picture()] == [12] * 12


@pytest.mark.parametrize("stage", STAGES)
def test_every_stage_can_be_watched_and_clicked(cli, write, stage):
    arguments = [COURSE, "--model", write("mine.py", model_at(stage))]
    assert "(6, 6)" in cli(*arguments, "--watch", "6,6", "--days", 3).out
    assert "row 6, column 6" in recipe(*arguments).start(1).card(6, 6, 0).title


@pytest.mark.parametrize("stage", ["state", "kinds and settings"])
def test_a_stage_copied_over_our_model_py(cli, write, tmp_path, stage):
    command = copy_project(tmp_path)
    Path("model.py").write_text(model_at(stage))
    result = program(COURSE, "--headless", "--seed", 1, command=command)
    assert result.returncode == 0 and unwritten(result.stderr), result.stderr
    assert result.stdout == cli(COURSE, "--model", write("mine.py", model_at(stage))).out


def test_a_model_is_refused_when_it_calls_what_it_lacks(refused, write):
    text = model_at("meet").replace("host.meet(self)", "host.hello(self)")
    assert "hello" in refused(COURSE, "--model", write("mine.py", text))
