"""Models with no `symptomatic`, with carriers on no cell, or with a setting on the Population."""

import re
from pathlib import Path

import pytest
from helpers import read_csv
from test_changed_models import SMALL, mine

STAGES = """More = MoreHealth = enum.Enum("MoreHealth", "waiting light heavy")
class Individual(model.Individual):
    def infect(self):
        if self.state is Health.vulnerable:
            self.next_state = More.waiting
    def step(self):
        super().step()
        if self.state is More.waiting:
            self.next_state = Health.asymptomatic
        if self.next_state is Health.symptomatic and random.random() < SHARE:
            self.next_state = random.choice([More.light, More.heavy])
        if self.state in (More.light, More.heavy) and self._time_in_state >= 3:
            self.next_state = Health.recovered
    def _is_contagious(self):
        return self.state in (More.light, More.heavy) or super()._is_contagious()
"""


def test_the_peak_counts_the_states_that_replace_symptomatic(cli):
    arguments = mine(STAGES.replace("SHARE", "1"))
    out = cli(*arguments, "--csv", "a.csv").out
    ill = [int(row["light"]) + int(row["heavy"]) for row in read_csv("a.csv")]
    assert max(ill) > 5 and f"Peak {max(ill)} light + heavy on day {ill.index(max(ill))}" in out

    cli(*arguments, "--trials", 2, "--jobs", 1, "--out", "out")
    trial = read_csv("out/trials.csv")[0]
    assert f"Peak {trial['peak']} light + heavy" in cli(*arguments, "--seed", trial["seed"]).out
    assert "(light + heavy)" in Path("out/report.html").read_text(encoding="utf-8")


def test_the_peak_stays_that_of_symptomatic_if_anyone_is(cli):
    out = cli(*mine(STAGES.replace("SHARE", "0.5")), "--csv", "a.csv").out
    assert f"Peak {max(int(row['symptomatic']) for row in read_csv('a.csv'))} symptomatic" in out

    arguments = [*mine(STAGES.replace("SHARE", "0.5")), "--trials", 2, "--jobs", 1]
    assert "most ill at once (symptomatic only)" in cli(*arguments).out
    assert "symptomatic only" not in cli(*mine(MOSQUITOES), "--trials", 2, "--jobs", 1).out


MOSQUITOES = """class Mosquito(model.Typical):
    pass
class Mayor(model.Typical):
    pass
class Unused(model.Typical):
    pass
class Population(model.Population):
    def __init__(self, rows, cols):
        super().__init__(rows, cols)
        self.cells[2][2] = Mayor(self, 2, 2)
        self.swarm = [Mosquito(self, row, 4) for row in range(rows)]
    def step(self):
        for mosquito in self.swarm:
            mosquito.meet(random.choice(self.cells[mosquito.row]))
            mosquito.step()
        super().step()
        for mosquito in self.swarm:
            mosquito.tick()
    def extra_counts(self):
        people = [person for row in self.cells for person in row]
        return {"bitten": sum(isinstance(p.infected_by, Mosquito) for p in people)}
"""


def test_carriers_on_no_cell_have_a_row_and_no_false_warning(cli):
    result = cli(*mine(MOSQUITOES), "--csv", "a.csv")
    bitten = int(read_csv("a.csv")[-1]["bitten"])
    assert bitten and re.search(rf"^Mosquito \(on no cell\) .* {bitten}$", result.out, re.M)
    assert "Unused" in result.err
    assert "Proportion_Mosquito" not in result.err and "Proportion_Mayor" not in result.err


def with_measure(arguments, section, grid=""):
    text = Path(SMALL[0]).read_text().replace("[Grid]", f"[Grid]\nMeasures = M\n{grid}")
    Path("m.ini").write_text(f"{text}[M]\nStarts = day 4\nStops = day 8\n{section}\n")
    return ["m.ini", *arguments[1:]]


WARD = """import config
class Population(model.Population):
    def __init__(self, rows, cols):
        super().__init__(rows, cols)
        self.Beds = config.get_int("Grid", "Beds")
        self.used = 0
    def step(self):
        self.used = self.Beds
        super().step()
    def extra_counts(self):
        return {"used": self.used}
"""


@pytest.mark.parametrize("change, beds", [("Beds = 50", 50), ("Beds = x 2", 10), ("Beds = +1", 6)])
def test_a_measure_changes_a_setting_of_the_population(cli, change, beds):
    cli(*with_measure(mine(WARD), change, "Beds = 5"), "--days", 10, "--csv", "a.csv")
    assert [int(row["used"]) for row in read_csv("a.csv")] == [0, *[5] * 4, *[beds] * 4, 5, 5]


@pytest.mark.parametrize(
    "old, new, section, words",
    [
        ("", "", "Who = AtRisk", "has one Beds for everyone"),
        ("self.used = self.Beds", "self.Beds -= 1", "", "the model itself works out Beds"),
        ("self.used = self.Beds", "pass", "", "never uses it during a day"),
    ],
)
def test_a_change_that_would_not_be_true_is_refused(refused, old, new, section, words):
    arguments = with_measure(mine(WARD.replace(old, new)), f"Beds = 50\n{section}", "Beds = 5")
    assert words in refused(*arguments)


WORK = """class Typical(model.Typical):
    def social_behavior(self):
        if self.region.day % 2:
            self.meet(self.region.cells[self.row][self.col - 1])
        else:
            super().social_behavior()
"""


def test_a_lockdown_says_once_whether_it_skips_calls_or_changes_the_value(cli):
    skipping = cli(*with_measure(mine(WORK), "P_Visit = x 0.25")).err
    assert skipping.count("skips") == 1 and "social_behavior" in skipping
    assert "only the value" in skipping
    setting = cli(*with_measure(mine(WORK), "P_Visit = 0.125")).err
    assert "P_Visit = x " in setting and setting != skipping
    assert "social_behavior" not in cli(*with_measure(SMALL, "P_Visit = x 0.25")).err
