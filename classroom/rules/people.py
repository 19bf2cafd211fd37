"""Rules about people: who lives on the grid, and who their neighbors are."""

import itertools
from collections.abc import Iterator

from classroom.harness.model_under_test import ModelUnderTest
from classroom.harness.sample_grid import Cell, SampleGrid, distance
from classroom.harness.sample_settings import BUILT_IN, USUAL
from classroom.harness.shared_grids import new_grid, require
from classroom.harness.verdicts import Problem, is_about, rule


@rule("Each kind is drawn in about its share")
def kinds_have_their_shares(model: ModelUnderTest) -> Iterator[Problem]:
    grid = model.once(new_grid)
    drawn = {kind.casefold(): len(people) for kind, people in grid.by_kind().items()}
    require(
        model.model_info.kinds or set(grid.by_kind()) & set(BUILT_IN), "Write class Typical first."
    )
    asked = {kind: share / sum(model.shares.values()) for kind, share in model.shares.items()}
    found = {kind: drawn.get(kind.casefold(), 0) for kind in asked}
    total = sum(found.values())

    def fits(shares: dict[str, float]) -> bool:
        return total > 0 and all(is_about(found[kind], total, shares[kind]) for kind in asked)

    if fits(asked):
        return
    counts = (f"{found[k] / len(grid.people):.0%} {k} for {asked[k]:.0%}" for k in asked)
    seen = f"The grid has {', '.join(counts)}."
    population = grid.world.population
    if all(found.values()) and any(map(fits, _one_after_another(asked))):
        seen += " That comes from drawing for one kind after another, as the handout does."
        yield model.problem(population, "__init__", seen, remark=True)
        return
    hint = "Is each kind in your draw? The proportions are fractions, from 0 to 1."
    has_own_kinds = any(
        kind.casefold() not in map(str.casefold, BUILT_IN) for kind in drawn | asked
    )
    has_built_in_kinds = all(found[kind] for kind in asked if kind in BUILT_IN)
    yield model.problem(
        population, "__init__", seen, hint, remark=has_own_kinds and has_built_in_kinds
    )


def _one_after_another(asked: dict[str, float]) -> Iterator[dict[str, float]]:
    """Yield the shares that result if a model draws for one kind after another, in each order."""
    if len(asked) > 6:  # there would be too many orders
        return
    for order in itertools.permutations(asked):
        shares = {}
        left = 1.0  # the chance that no kind has been drawn yet
        for kind in order:
            shares[kind] = left * asked[kind]
            left *= 1 - asked[kind]
        # If no kind is drawn, a model may start again, or take the last kind or a Typical.
        yield {kind: share / (1 - left) for kind, share in shares.items()}
        for kind in {order[-1], "Typical"} & asked.keys():
            yield shares | {kind: shares[kind] + left}


@rule("Neighbors are on the grid, in reach, distinct and not home")
def neighbors_are_sound(model: ModelUnderTest) -> Iterator[Problem]:
    grid = model.once(new_grid)
    has_neighbors = any(model.model_info.neighbors_of(person) for person in grid.people)
    require(has_neighbors, "First give people a list of neighbors.")
    for kind, people in grid.by_kind().items():
        reach = USUAL["Visit_Dist"].get(kind) if kind != "Wanderer" else None
        for person in people:
            home = grid.homes[0][id(person)]
            cells = model.model_info.neighbors_of(person)
            mistake = _mistake_in_neighbors(grid, home, cells, reach)
            if text := mistake or _remark_on_neighbors(home, cells, reach):
                seen = f"The {kind} at {home} has the neighbors {cells}. {text}"
                is_remark = not mistake or kind not in BUILT_IN
                yield model.problem(grid.world.population, "neighbors", seen, remark=is_remark)


def _mistake_in_neighbors(
    grid: SampleGrid, home: Cell, cells: list[Cell], reach: float | None
) -> str:
    rows, cols = grid.world.nrows, grid.world.ncols
    if any(not (0 <= row < rows and 0 <= col < cols) for row, col in cells):
        return f"One is not on the grid, which is {rows} by {cols}."
    if reach and any(grid.shortest_distance(home, cell) > reach for cell in cells):
        return f"One is further away than Visit_Dist, which is {reach}."
    if len(set(cells)) < len(cells):
        return "One is there twice."
    return ""


def _remark_on_neighbors(home: Cell, cells: list[Cell], reach: float | None) -> str:
    if home in cells:
        return "One is their own home, which the handout allows."
    if reach and any(distance(home, cell) > reach for cell in cells):
        return "The edges of the grid wrap round."
    return ""
