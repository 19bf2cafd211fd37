"""A forecast in sentences and a table."""

from collections.abc import Iterator

from lab.fitting.results import FitResults, Forecast, Outlook, Range, is_a_running_total
from lab.fitting.verdict import span
from support.terminal.text_table import Table, figure

_ENOUGH_INSIDE = 0.75  # of the held-back rows; they are not independent, so 0.9 would be too strict


def last_fitted(results: FitResults) -> int:
    """The time of the last row that the fit has used."""
    return max(target.points[-1].time for target in results.targets)


def headline(results: FitResults, forecast: Forecast, is_a_bad_fit: bool) -> str:
    """How the held-back rows lie in the band, or that nothing has tested it."""
    sentences = [f"The forecast uses the rows until {results.time_label(last_fitted(results))}."]
    if is_a_bad_fit:
        sentences.append("It comes from a bad fit, so do not trust it.")
    sides = [side for outlook in forecast.outlooks for side in outlook.sides()]
    if not sides:
        return " ".join([*sentences, "There are no later rows, so nothing has tested it."])
    inside, above, below = (sides.count(side) for side in (0, 1, -1))
    figures = "figure" if len(sides) == 1 else "figures"
    count = f"{inside} of the {len(sides)} later {figures} {'is' if inside == 1 else 'are'}"
    wrong_sums = list(_wrong_sums(forecast))
    if inside < _ENOUGH_INSIDE * len(sides):
        others = [f"{n} {side} it" for n, side in ((above, "above"), (below, "below")) if n]
        sentences.append(f"It missed: {count} in its 90% band, with {' and '.join(others)}.")
    elif wrong_sums:
        sentences.append(f"It missed: {count} in its 90% band, but {wrong_sums[0]}.")
    else:
        sentences.append(f"It held: {count} in its 90% band.")
    return " ".join(sentences)


def _wrong_sums(forecast: Forecast) -> Iterator[str]:
    """A phrase for each figure for the end, and each sum of later rows, that the runs miss."""
    for outlook in forecast.outlooks:
        key = outlook.target.key
        if outlook.target.sort == "final" and any(outlook.sides()):
            likely = Range(*outlook.band[:, 0])
            yield f"{key} is {figure(outlook.points[0].value)} at the end, and not {span(likely)}"
        if outlook.later_sum:
            seen, likely = outlook.later_sum
            if not likely.low <= seen <= likely.high:
                yield f"the later rows of {key} add up to {figure(seen)}, and not to {span(likely)}"


def table(results: FitResults, forecast: Forecast) -> Table:
    rows = [row for outlook in forecast.outlooks for row in _rows(results, outlook)]
    if forecast.infections:
        rows.append(_row("Infections in all", forecast.infections, None))
    footnote = "Some runs had not ended when they were stopped." if forecast.is_cut_short else ""
    return Table(
        "The forecast", ["Figure", "likely range", "middle", "in the data"], rows, footnote
    )


def _rows(results: FitResults, outlook: Outlook) -> Iterator[list[str]]:
    target, peak = outlook.target, outlook.peak
    if peak is None:
        yield _row(f"{target.key} at the end", Range(*outlook.band[:, 0]), outlook.points[0].value)
        return
    name = (
        f"The largest change in {target.key}"
        if is_a_running_total(target)
        else f"The peak of {target.key}"
    )
    yield _row(name, peak.height, peak.seen.value if peak.seen else None)
    low, middle, high = (results.time_label(int(time)) for time in peak.time)
    seen = results.time_label(peak.seen.time) if peak.seen else "-"
    yield ["When that is", low if low == high else f"{low} to {high}", middle, seen]
    if outlook.later_sum:
        total, likely = outlook.later_sum
        yield _row(f"The sum of {target.key} in the later rows", likely, total)


def _row(name: str, likely: Range, seen: float | None) -> list[str]:
    return [name, span(likely), figure(round(likely.middle)), figure(seen)]
