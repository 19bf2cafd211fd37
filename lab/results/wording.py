"""Put figures and arms into words, for the sentences of headlines, tables and captions."""

from collections.abc import Iterable, Sequence

from lab.results import estimates
from lab.results.findings import Findings
from lab.results.quantities import CHANCE, quantity_label
from support.configuration.ini import fold
from support.terminal.text_table import figure, percent
from worlds.study import Study


def listed(items: Sequence[str]) -> str:
    """Join items for a sentence, as in "a, b and c"."""
    return items[0] if len(items) == 1 else f"{', '.join(items[:-1])} and {items[-1]}"


def sentence(text: str) -> str:
    """The text with a capital letter and a full stop."""
    return f"{text[0].upper()}{text[1:]}."


def amount(study: Study, name: str, value: float) -> str:
    """The value of a quantity, as a sentence gives it. A score is given as penalty points."""
    if name == CHANCE:
        return percent(value).replace(".0%", "%")
    return figure(-value if name == study.score else value)


def statement(study: Study, name: str, value: float) -> str:
    """A clause that gives the value of a quantity, such as "122 people die"."""
    number = amount(study, name, value)
    if name == CHANCE:
        return f"the {quantity_label(study, name)} is {number}"
    if name not in study.wording.clauses:
        return f'"{study.outcomes[name]}" is {number}'
    return study.wording.clauses[name].format(
        "1.0" if number == "1" else number
    )  # clauses are plural


def condition(each: Findings, column: str) -> str:
    """Describe an arm's value in one column: "with Masks", or "when P_Transmit is 0.5"."""
    if column == "scenario":
        return f"with {each.arm.scenario}"
    if fold(column) in each.study.wording.value_names:
        return f"with {each.study.wording.value_names[fold(column)]}"
    return f"when {key_name(each, column)} is {each.arm.columns[column]}"


def key_name(each: Findings, column: str) -> str:
    """The name of a swept key, without its section if that is [DEFAULT] or the world's own."""
    section, _, key = column.rpartition(".")
    return key if fold(section) in ("default", each.arm.recipe.name) else column


def trials_in_range(counts: Iterable[int]) -> str:
    """Say how many trials the range from low to high holds, for groups of these sizes."""
    sizes = {count for count in counts if count}
    if len(sizes) == 1:
        (size,) = sizes
        inside = estimates.count_in_spread(size)
        if inside < size:
            return f"the middle {inside:,} of the {size:,} trials"
        return f"all {size} trials" if size > 1 else "the one trial"
    if all(estimates.count_in_spread(size) == size for size in sizes):
        return "all of the trials"
    if min(sizes) >= 20:
        return "about nine in ten of the trials"
    return "at least eight in ten of the trials"
