"""The simulations. Each is a subclass of worlds.base.World, which worlds.recipe picks and builds.

A Recipe holds all that a world needs but its seed. contagion.py starts a world from it, attaches
listeners, and calls step() in a plain loop. Each world keeps its own random numbers and settings
in a RunContext, so that several can be stepped in turn.

To add a world:

1. Make a package here with a subclass of World. Start from row_of_desks.py, among the
   examples. It has just the members that base.py asks for. optional_members.py lists the others.
2. Draw every random number from the seed that the world is given.
3. Add its name to WORLDS in recipe.py, and to NEED_LAB if it uses NumPy.
4. Add an INI file to examples/, a small one to tests/data/, and a line to WORLDS in
   tests/core/test_every_world.py.
"""

import support  # noqa: F401  # which keeps the released names working
