"""The settings of the sample grids. The checks use these, and not the student's."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

BUILT_IN = ["Typical", "AtRisk", "Wanderer"]
SIDE, SMALLEST_SIDE = 24, 14
SHARES = {"Typical": 0.6, "AtRisk": 0.3, "Wanderer": 0.1}
USUAL: dict[str, dict[str, float]] = {  # close to those of contagion.ini
    "P_Visit": {"Typical": 0.7, "AtRisk": 0.25, "Wanderer": 0.75},
    "N_Neighbors": {"Typical": 3, "AtRisk": 2, "Wanderer": 3},
    "Visit_Dist": {"Typical": 2, "AtRisk": 1, "Wanderer": 6},
    "P_Death": {"Typical": 0.001, "AtRisk": 0.02, "Wanderer": 0.001},
    "P_Transmit": dict.fromkeys(BUILT_IN, 0.5),
    "P_Greet": dict.fromkeys(BUILT_IN, 1.0),
    "T_Incubate": dict.fromkeys(BUILT_IN, 2),
    "T_Recover": dict.fromkeys(BUILT_IN, 5),
}
Values = Mapping[str, float] | float  # by kind, or one for all

# Each sample grid has a number, which --sample-grid takes, and its changes to the usual settings.
USUAL_GRID, OTHER_GRID, NO_NEIGHBORS, ONE_NEIGHBOR = 1, 2, 3, 4
SAMPLES: dict[int, dict[str, Values]] = {
    USUAL_GRID: {},
    OTHER_GRID: {  # so that a number written in place of a setting cannot be right on both grids
        "P_Visit": {"Typical": 0.3, "AtRisk": 0.6, "Wanderer": 0.45},
        "N_Neighbors": {"Typical": 4, "AtRisk": 3, "Wanderer": 2},
        "Visit_Dist": {"Typical": 3, "AtRisk": 2, "Wanderer": 4},
        "P_Greet": {"Typical": 0.4, "AtRisk": 0.4, "Wanderer": 0.7},
    },
    NO_NEIGHBORS: {"N_Neighbors": {"Typical": 0, "AtRisk": 0, "Wanderer": 3}},
    ONE_NEIGHBOR: {"N_Neighbors": {"Typical": 1, "AtRisk": 1, "Wanderer": 3}},
}
FOR_A_PROJECT = len(SAMPLES)  # added to a sample's number, if the grids are a project's OwnGrids


class OwnGrids(NamedTuple):
    """How the sample grids of a student's own project differ from the usual ones."""

    absent: Sequence[str]  # the built-in kinds that the project does not use
    smallest_side: int  # the fewest rows that the project needs; 0 if every sample grid will do


def values_for(kind: str, asked: Mapping[str, Values]) -> dict[str, float]:
    """Return one kind's settings. A kind that the student added gets only the keys in `asked`."""
    found = {}
    for key, value in {**USUAL, **asked}.items():
        if kind in BUILT_IN or key in asked:
            found[key] = value.get(kind, value["Typical"]) if isinstance(value, Mapping) else value
    return found
