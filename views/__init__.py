"""Listeners that show a world or write it down. None changes a world by itself."""

import support  # noqa: F401  # which keeps the released names working
