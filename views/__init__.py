"""Listeners that show a world or write it down. None of them changes it."""

import support  # noqa: F401  # which keeps the released names working
