"""People: who lives on the grid, and whom they know."""

import itertools
from collections.abc import Iterator

from classroom.harness.model_under_test import USUAL, ModelUnderTest
from classroom.harness.sample_grid import BUILT_IN, distance
from classroom.harness.shared_grids import new_grid, some
from classroom.harness.verdicts import Problem, is_about, rule


@rule("Each kind is drawn in about its share")
def kinds_have_their_shares(bench: ModelUnderTest) -> Iterator[Problem]:
    grid = bench.once(new_grid)
    drawn = {kind.casefold(): len(people) for kind, people in grid.by_kind().items()}
    some(bench.shape.kinds or set(grid.by_kind()) & set(BUILT_IN), "Write class Typical first.")
    asked = {kind: share / sum(bench.shares.values()) for kind, share in bench.shares.items()}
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
        yield bench.problem(population, "__init__", seen, remark=True)
        return
    hint = "Is each kind in your draw? The proportions are fractions, from 0 to 1."
    has_own_kinds = any(
        kind.casefold() not in map(str.casefold, BUILT_IN) for kind in drawn | asked
    )
    has_the_rest = all(found[kind] for kind in asked if kind in BUILT_IN)
    yield bench.problem(population, "__init__", seen, hint, has_own_kinds and has_the_rest)


def _one_after_another(asked: dict[str, float]) -> Iterator[dict[str, float]]:
    """The shares that come from a new draw for each kind in turn, in every order."""
    for order in itertools.permutations(asked) if len(asked) <= 6 else ():
        shares, left = {}, 1.0
        for kind in order:
            shares[kind], left = left * asked[kind], left * (1 - asked[kind])
        yield {kind: share / (1 - left) for kind, share in shares.items()}  # if none wins: again
        for kind in {order[-1], "Typical"} & asked.keys():
            yield shares | {kind: shares[kind] + left}  # or: this kind


@rule("Neighbors are on the grid, in reach, distinct and not home")
def neighbors_are_sound(bench: ModelUnderTest) -> Iterator[Problem]:
    grid = bench.once(new_grid)
    population, rows, cols = grid.world.population, grid.world.nrows, grid.world.ncols
    known = [(p, bench.shape.neighbors_of(p)) for p in grid.people]
    some([cells for _, cells in known if cells], "First give people a list of neighbors.")
    for kind, people in grid.by_kind().items():
        reach = USUAL["Visit_Dist"].get(kind) if kind != "Wanderer" else None
        for person in people:
            home, cells = grid.homes[0][id(person)], bench.shape.neighbors_of(person)
            fault, is_remark = "", False
            if any(not (0 <= row < rows and 0 <= col < cols) for row, col in cells):
                fault = f"One is not on the grid, which is {rows} by {cols}."
            elif reach and any(grid.shortest_distance(home, cell) > reach for cell in cells):
                fault = f"One is further away than Visit_Dist, which is {reach}."
            elif len(set(cells)) < len(cells):
                fault = "One is there twice."
            elif home in cells:
                fault, is_remark = "One is their own home, which the handout allows.", True
            elif reach and any(distance(home, cell) > reach for cell in cells):
                fault, is_remark = "The edges of the grid wrap round.", True
            if fault:
                seen = f"The {kind} at {home} has the neighbors {cells}. {fault}"
                is_remark |= kind not in BUILT_IN
                yield bench.problem(population, "neighbors", seen, remark=is_remark)
