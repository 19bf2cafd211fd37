"""The two kinds of --out folder, and the names of the files that each holds."""

import re
from typing import NamedTuple


class FolderKind(NamedTuple):
    contents: str  # how a message names what such a folder holds
    manifest: str
    journal: str
    own_names: re.Pattern[str]  # matches the name of every file that we may write there
    result_names: re.Pattern[str]  # matches the files that hold results, and not inputs
    main_table: str


EXPERIMENT = FolderKind(
    contents="results",
    manifest="experiment.json",
    journal="journal.sqlite",
    own_names=re.compile(
        r"(trials|summary|comparison)\.csv|report\.html|(settings|other|plan)(-\d+)*\.ini"
        r"|(answer|curves|spread|sweep|chart)(-\d+)?\.png|input-[^/\\]*"
        r"|journal\.sqlite|experiment\.json"
    ),
    result_names=re.compile(r".*\.(png|html)|(trials|summary|comparison)\.csv|plan(-\d+)*\.ini"),
    main_table="trials.csv",
)
FIT = FolderKind(
    contents="a fit",
    manifest="fit.json",
    journal="fit.sqlite",
    own_names=re.compile(
        r"(fit|kept|data(-\d+)*)\.csv|report\.html|(settings|fitted)(-\d+)*\.ini"
        r"|(fit|settings)\.png|input-[^/\\]*|fit\.sqlite|fit\.json"
    ),
    result_names=re.compile(r".*\.(png|html)|(fit|kept|data(-\d+)*)\.csv|fitted(-\d+)*\.ini"),
    main_table="fit.csv",
)
