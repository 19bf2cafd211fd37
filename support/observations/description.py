"""Say in a few sentences how a table was read."""

from collections.abc import Sequence

from support.errors import listed
from support.observations import periods
from support.observations.columns import Selection
from support.observations.series import Final, Series
from support.observations.timeline import Timeline
from support.observations.times import Times

_NUMBERINGS = {
    periods.ISO_WEEKS: "Each week is dated by its Monday.",
    periods.US_WEEKS: "The weeks are numbered as in the US, and each is dated by its Sunday.",
    periods.MONTHS: "Each month is dated by its last day.",
}


def number_in_words(value: float) -> str:
    """Format a number with no thousands separator, since countries use different ones."""
    return f"{value:.3f}".rstrip("0").removesuffix(".")


def of_finals(finals: Sequence[Final]) -> list[str]:
    return [f"{final.key} is {number_in_words(final.value)} at the end." for final in finals]


def of_table(
    selection: Selection, times: Times, timeline: Timeline, series: Sequence[Series]
) -> list[str]:
    """Sentences on the rows, the first and last time, the gaps, and the peak of each series."""
    noun = "column" if selection.is_across else "row"
    first, last = timeline.numbers[0], timeline.numbers[-1]
    count = len(timeline.rows)
    if selection.cases:  # a row may have several times
        count = len({selection.time.lines[row] for row in timeline.rows})
    sentences = [
        f"Read {_amount(count, noun)} of {selection.time.file}, "
        f"from {times.phrase(first)} to {times.phrase(last)}."
    ]
    if times.order:
        sentences.append(f"The dates have the {times.order}.")
    if not times.has_dates and not selection.is_across:
        sentences.append(f"The times are in the column {selection.time.heading}.")
    if times.unit != "step":
        sentences.append(
            f"A {times.unit} is {times.steps_each} days; Time_Unit = step would make it 1 step."
        )
    if times.new_year:
        sentences.append(f"A new year begins after {times.unit} {times.new_year.length}.")
    if times.numbering:
        sentences.append(_NUMBERINGS[times.numbering])
    if times.is_numbering_a_guess:
        taken, other = ("ISO", "US") if times.numbering == periods.ISO_WEEKS else ("US", "ISO")
        sentences.append(f"They are taken to be {taken} weeks; if not, add Weeks = {other}.")
    if times.has_ranges:
        sentences.append("A range of days is dated by its last.")
    if not selection.cases:
        if count > len(timeline.numbers):
            sentences.append("Rows with the same time are added up.")
        if times.numbering != periods.MONTHS:
            sentences += _of_gaps(times, timeline, noun, any(each.sort == "new" for each in series))
    else:
        unit = {7: "week", 31: "month"}.get(timeline.usual_gap, _unit(times))
        sentences.append(f"Each row is one case, and a {unit} with no row has no cases.")
    fitted = timeline.fitted_numbers()
    if len(fitted) < len(timeline.numbers):
        sentences.append(f"What comes after {times.phrase(fitted[-1])} is held back.")
    for each in series:
        peak = max(each.points, key=lambda point: point.value)
        when = times.phrase(first + peak.time // times.steps_each)
        sentences.append(
            f"The peak of {each.key} ({each.heading}) is {number_in_words(peak.value)}, "
            f"{'on' if times.has_dates else 'in'} {when}."
        )
        if missing := len(fitted) - len(each.points):
            sentences.append(f"It has no figure in {_amount(missing, noun)}.")
    return sentences


def _of_gaps(times: Times, timeline: Timeline, noun: str, has_new_cases: bool) -> list[str]:
    numbers, usual = timeline.numbers, timeline.usual_gap
    gaps = [after - before for before, after in zip(numbers, numbers[1:])]
    usual_time = _amount(usual, _unit(times))
    if not gaps:
        return [f"Its new cases cover {usual_time}."] if has_new_cases else []
    if min(gaps) == max(gaps):
        return [f"The {noun}s are {usual_time} apart, with no gaps."]
    sentences = [f"The {noun}s are {min(gaps)} to {_amount(max(gaps), _unit(times))} apart."]
    if timeline.is_summed:
        covered, other = f"the time since the {noun} before", "missing"
    else:
        covered, other = usual_time, "summed"
        absent = [n for a, b in zip(numbers, numbers[1:]) for n in range(a + usual, b, usual)]
        if absent and all(gap % usual == 0 for gap in gaps):
            sentences.append(f"There is no {noun} for {listed(map(times.phrase, absent))}.")
    if has_new_cases:
        sentences.append(
            f"Each figure of new cases covers {covered}; if that is wrong, add Gaps = {other}."
        )
    return sentences


def _unit(times: Times) -> str:
    if times.has_dates:
        return "day"
    return times.unit


def _amount(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count} {noun}s"
