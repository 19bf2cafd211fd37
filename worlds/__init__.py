"""Every world has the shape of worlds.base.World; worlds.recipe picks one and builds it."""
