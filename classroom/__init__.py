"""What a class asks of the program: which command to carry out, checking, and marking."""

import support  # noqa: F401  # which keeps the released names working
