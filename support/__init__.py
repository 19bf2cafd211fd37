"""Supporting code that students need not read.

It handles settings, tables, files and the terminal, and loads students' code.
"""

import sys

# This is the first of our code to run, so an old Python must be able to read it.
if sys.version_info < (3, 11):  # noqa: UP036
    print(
        f"error: Contagion needs Python 3.11 or later, and {sys.executable} is Python "
        f"{sys.version.split()[0]}; install a newer one, and make .venv again with it",
        file=sys.stderr,
    )
    raise SystemExit(2)

from support import old_names  # noqa: F401  # importing it makes the released names work
