"""Every world has the shape of worlds.base.World; worlds.recipe picks one and builds it."""

import support  # noqa: F401  # which keeps the released names working
