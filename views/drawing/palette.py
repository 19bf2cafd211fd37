"""The colors of a world's states and columns."""

from grid_view import STATE_COLORS
from worlds import colors
from worlds.base import World


def color_of(world: World | type[World], name: str) -> str:
    """The color of a state or a column."""
    if name in world.colors:
        return world.colors[name]
    is_state = any(state.name == name for state in getattr(world, "states", ()))
    return STATE_COLORS.checked(name) if is_state or name in STATE_COLORS else colors.BLUE


def legend(world: World) -> list[tuple[str, str]]:
    """The name and color of each code in the world's picture."""
    names = [state.name for state in world.states]
    states = [(world.state_names.get(name, name), color_of(world, name)) for name in names]
    return [*states, *world.shades]
