"""Working versions of released names that the project no longer needs. See old_names.py.

Nothing in the project imports this file.
"""

from typing import Any

from worlds import study


class Study(study.Study):
    """Makes a Study from the arguments of 1.1.0, in which `outcomes` was called `measures`."""

    def __new__(  # type: ignore[misc]
        cls, measures: Any, charts: Any = (), subject: str = "", event: str = "",
        explanation: str = "", among_hits: bool = False, until_hits: int = 0, max_trials: int = 0,
        if_no_hits: str = "", if_none_kept: str = "", csv_names: Any = (),
        shows_trials: bool = False, costs: Any = (), parts: Any = (), parts_are: str = "",
    ) -> study.Study:  # fmt: skip
        return study.Study(
            measures, charts, subject, event, explanation, among_hits, until_hits, max_trials,
            if_no_hits, if_none_kept, dict(csv_names), shows_trials, dict(costs), dict(parts),
            parts_are,
        )  # fmt: skip
