"""How many must be vaccinated? Theory, a well-mixed crowd and the grid, in threshold.png.

python -m examples.threshold 2
The number is the trials for each point. With 40, it takes about half a minute.
"""

import math
import sys

from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

import contagion

R0 = 3  # of crowd.ini
SHARES = [tenths / 10 for tenths in range(10)]
ON_DAY_0 = {"Grid.Measures": "Vaccine", "Vaccine.Starts": "day 0", "Vaccine.P_Protect": 1}


def in_theory(vaccinated: float) -> float:
    """The share of everyone who is infected in the end."""
    infected = 1.0
    for _ in range(2000):
        infected = (1 - vaccinated) * (1 - math.exp(-R0 * infected))
    return infected


def in_our_runs(file: str, trials: int) -> list[float]:
    settings, sweep = ON_DAY_0 | {"Vaccine.Doses": 10_000}, {"Vaccine.Share": SHARES}
    results = contagion.experiment(
        file, trials=trials, seed=1, engine="arrays", settings=settings, sweep=sweep
    )
    return [infected / 10_000 for infected in results.summary["infected_mean"]]


trials = int(sys.argv[1]) if sys.argv[1:] else 40
figure = Figure((9, 4.2), layout="constrained")
axes = figure.add_subplot(xlabel="vaccinated on day 0", ylabel="infected in the end")
fine = [percent / 100 for percent in range(91)]
axes.plot(fine, list(map(in_theory, fine)), color="gray", label=f"theory, with R0 = {R0}")
axes.axvline(1 - 1 / R0, color="gray", linestyle="--", label="theory's threshold")
axes.plot(SHARES, in_our_runs("examples/crowd.ini", trials), "o", label="our crowd")
axes.plot(SHARES, in_our_runs("examples/measures.ini", trials), "s-", label="our grid")
axes.xaxis.set_major_formatter(PercentFormatter(1))
axes.yaxis.set_major_formatter(PercentFormatter(1))
axes.spines[["top", "right"]].set_visible(False)
axes.legend(frameon=False)
figure.savefig("threshold.png", dpi=130)
print("The chart is threshold.png")
