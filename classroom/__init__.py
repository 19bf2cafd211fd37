"""Tools for a course: --check tests a model, --mark marks a class, --starter sets the task."""

import support  # noqa: F401  # which keeps the released names working
