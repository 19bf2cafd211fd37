"""Describe a forecast in sentences and a table."""

from collections.abc import Iterator

from lab.fitting.forecast_verdict import Figure, Rows, Verdict
from lab.fitting.results import FitResults, Forecast, Outlook, Range, is_a_running_total
from lab.fitting.verdict import span
from support.terminal.text_table import Table, figure


def last_fitted(results: FitResults) -> int:
    """The time of the last row that the fit has used."""
    return max(target.points[-1].time for target in results.targets)


def headline(results: FitResults, verdict: Verdict, is_a_bad_fit: bool) -> str:
    """Say whether the forecast matched the held-back rows, or that no rows have tested it."""
    sentences = [f"The forecast uses the rows until {results.time_label(last_fitted(results))}."]
    if is_a_bad_fit:
        sentences.append("It comes from a bad fit, so do not trust it.")
    total = Rows("", *(sum(counts) for counts in zip(*(each[1:] for each in verdict.rows))))
    missed = [each for each in verdict.rows if each.has_missed]
    if verdict.has_held is None:
        rows = (
            "Any forecast would fit the later rows" if total.too_easy else "There are no later rows"
        )
        return " ".join([*sentences, f"{rows}, so nothing has tested it."])
    if missed and (total.has_missed or not verdict.misses):
        rows_that_missed = total if total.has_missed else missed[0]
        sides = {"above": rows_that_missed.above, "below": rows_that_missed.below}
        others = " and ".join(f"{count} {side} it" for side, count in sides.items() if count)
        sentences.append(f"It missed: {_inside(rows_that_missed)}, with {others}.")
        sentences += [f"Also, {_miss_in_words(results, miss)}." for miss in verdict.misses[:1]]
    elif verdict.misses:
        start = f"{_inside(total)}, but " if total.counted else ""
        sentences.append(f"It missed: {start}{_miss_in_words(results, verdict.misses[0])}.")
    else:
        sentences.append(f"It held: {_inside(total)}.")
    if total.too_easy:
        sentences.append(
            f"That leaves out {total.too_easy} that any forecast would fit, "
            "such as those after the end."
        )
    return " ".join(sentences)


def _inside(rows: Rows) -> str:
    figures = "figure" if rows.counted == 1 else "figures"
    whose = f" of {rows.key}" if rows.key else ""
    verb = "is" if rows.inside == 1 else "are"
    return f"{rows.inside} of the {rows.counted} later {figures}{whose} {verb} in its 90% band"


def _miss_in_words(results: FitResults, miss: Figure) -> str:
    key, seen, likely = miss.target.key, figure(miss.seen), span(miss.likely)
    if miss.sort == "end":
        return f"{key} is {seen} at the end, and not {likely}"
    if miss.sort == "sum":
        return f"the later rows of {key} add up to {seen}, and not to {likely}"
    name = f"the {'largest change in' if is_a_running_total(miss.target) else 'peak of'} {key}"
    if miss.sort == "peak":
        return f"{name} is {seen}, and not {likely}"
    seen, likely = results.time_label(int(miss.seen)), _times(results, miss.likely)
    return f"the time of {name} is {seen}, and not {likely}"


def _times(results: FitResults, times: Range) -> str:
    low, high = (results.time_label(int(time)) for time in (times.low, times.high))
    return low if low == high else f"{low} to {high}"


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
    middle = results.time_label(int(peak.time.middle))
    seen = results.time_label(peak.seen.time) if peak.seen else "-"
    yield ["When that is", _times(results, peak.time), middle, seen]
    if outlook.later_sum:
        total, likely = outlook.later_sum
        yield _row(f"The sum of {target.key} in the later rows", likely, total)


def _row(name: str, likely: Range, seen: float | None) -> list[str]:
    return [name, span(likely), figure(round(likely.middle)), figure(seen)]
