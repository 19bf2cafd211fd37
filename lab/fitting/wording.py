"""Describe a fit in sentences and tables, for the terminal and for its report."""

from collections.abc import Iterator

from lab.fitting import verdict
from lab.fitting.diagnosis import FEW_EFFECTIVE_RUNS, Diagnosis
from lab.fitting.grading import Grade
from lab.fitting.results import FitResults
from lab.fitting.sampler import BUDGET
from lab.fitting.unknowns import Unknown
from support.errors import listed
from support.terminal.text_table import Table, figure

RANGE_MEANS = "A likely range holds nine tenths of the kept runs. It is right only if the model is."
R0_MEANS = "R0 is how many people a first case infects, with nobody immune and nothing done."


def headline(results: FitResults, diagnosis: Diagnosis) -> str:
    """Return the fit's grade and likely settings. A bad fit omits them, as they mean nothing."""
    sentences = verdict.sentences(results, diagnosis)
    if diagnosis.grade is Grade.BAD:
        return " ".join([*sentences, "Do not use the settings below."])
    places = range(len(results.unknowns))
    pressed = [
        p for p, high in diagnosis.at_an_end.items() if _could_go_on(results.unknowns[p], high)
    ]
    told = [
        f"{short_name(results, place)} is {_likely(results, place)}"
        for place in places
        if place not in diagnosis.untold and place not in pressed
    ]
    if told:
        sentences.append(f"Most likely, {listed(told)}.")
    if pressed:
        names = listed(short_name(results, place) for place in pressed)
        sentences.append(f"But the range that you gave for {names} may be too narrow.")
    if diagnosis.untold:
        names = listed((short_name(results, place) for place in diagnosis.untold), "or")
        sentences.append(f"The data cannot tell {names}.")
    return " ".join(sentences)


def settings_table(results: FitResults, diagnosis: Diagnosis) -> Table:
    rows = []
    for place, unknown in enumerate(results.unknowns):
        remark = "cannot tell" if place in diagnosis.untold else ""
        if place in diagnosis.at_an_end:
            remark = "at the high end" if diagnosis.at_an_end[place] else "at the low end"
        middle = _value(unknown, results.setting_range(place).middle)
        tried = f"{unknown.text(unknown.low)} to {unknown.text(unknown.high)}"
        rows.append([unknown.name, _likely(results, place), middle, tried, remark])
    footnote = RANGE_MEANS
    if results.r0 is not None:
        r0 = results.range_of(results.r0)
        rows.append(["R0", f"{r0.low:.1f} to {r0.high:.1f}", f"{r0.middle:.1f}", "", ""])
        footnote += f"\n{R0_MEANS}"
    title = "The settings of the closest runs" if diagnosis.grade is Grade.BAD else "The settings"
    return Table(title, ["Setting", "likely range", "middle", "range tried", ""], rows, footnote)


def sizes_table(diagnosis: Diagnosis) -> Table:
    rows = [
        [verdict.size_name(fit), figure(fit.size), verdict.span(fit.sizes), fit.grade.name.lower()]
        for fit in diagnosis.fits
    ]
    return Table("How close the kept runs are", ["Figure", "data", "kept runs", "fit"], rows)


def cautions(results: FitResults, diagnosis: Diagnosis) -> Iterator[str]:
    """Yield a warning for each reason to doubt the fit's results."""
    if diagnosis.has_more_outside and diagnosis.grade is not Grade.BAD:
        yield (
            "Many kept runs have cases before the first row or after the last. If the table has "
            f"the whole outbreak, add Total_Infections = {round(diagnosis.has_more_outside.size)} "
            "to [Data], and fit again."
        )
    for place, is_high in diagnosis.at_an_end.items():
        yield _at_an_end(results.unknowns[place], is_high)
    for fit in diagnosis.fits:
        if fit.miss and fit.target.sort != "final":
            first, last, is_above = fit.miss
            times = [results.time_label(fit.target.points[row].time) for row in (first, last)]
            when = f"At {times[0]}" if first == last else f"From {times[0]} to {times[1]}"
            side = "higher" if is_above else "lower"
            yield f"{when}, the data for {fit.target.key} are {side} than nearly all the kept runs."
    for place in diagnosis.untold if diagnosis.grade is not Grade.BAD else ():
        yield (
            f"The data cannot tell {results.unknowns[place].name}: "
            "values from most of its range fit about as well."
        )
    for first, second, correlation in diagnosis.trades:
        one, other = short_name(results, first), short_name(results, second)
        yield (
            f"{one} and {other} trade against each other: a higher {one} fits as well if {other} "
            f"is {'higher' if correlation > 0 else 'lower'}. So do not choose them one at a time."
        )
    if results.effective_runs < FEW_EFFECTIVE_RUNS:
        yield "A few runs have most of the weight, so the ranges are rough. Use a larger --budget."
    elif diagnosis.grade is Grade.ROUGH and results.budget < BUDGET:
        yield f"This fit had only {results.budget:,} runs. A larger --budget may find closer ones."


def about_the_runs(results: FitResults) -> Iterator[str]:
    """Yield facts about the kept runs, such as their total infections and their distances."""
    if infections := results.infections_range():
        yield f"The kept runs have {verdict.span(infections)} infections in all."
    unit, days = results.recipe.world_class().unit, [run.first_day for run in results.runs]
    if results.data.series and len(set(days)) > 1:
        when = verdict.span(results.range_of(days))
        yield f"The first row of the data is at {unit} {when} of a run."
    if results.r0 is None:
        yield "R0 is not given, because this model does not tell whom its first cases infect."
    yield (
        f"Of {results.budget:,} runs, the closest {len(results.runs)} were kept. Their distances "
        f"are from {results.runs[0].distance:.2f} to {results.runs[-1].distance:.2f}."
    )


def short_name(results: FitResults, place: int) -> str:
    """A setting's key, with its section only if that is needed to know what it is."""
    unknown = results.unknowns[place]
    is_alone = [each.key for each in results.unknowns].count(unknown.key) == 1
    is_general = unknown.section.lower() in ("default", "grid", "data", "disease")
    return unknown.key if is_alone and is_general else unknown.name


def _could_go_on(unknown: Unknown, is_high: bool) -> bool:
    return unknown.can_be_higher if is_high else unknown.can_be_lower


def _at_an_end(unknown: Unknown, is_high: bool) -> str:
    end, beyond = ("high", "higher") if is_high else ("low", "lower")
    value = unknown.text(unknown.high if is_high else unknown.low)
    start = f"{unknown.name} presses on the {end} end of its range, which is {value}."
    if unknown.is_implied:
        if not is_high:
            return f"{start} The outbreak may have had more first cases than the model has."
        wider = f"{unknown.text(unknown.low)} to {unknown.text(2 * unknown.high - unknown.low)}"
        return f"{start} To try more, write {unknown.name} = {wider} in [Fit]."
    if _could_go_on(unknown, is_high):
        return f"{start} The true value may be {beyond}. Make the range wider, and fit again."
    return f"{start} It can go no {beyond}, so perhaps another setting should be fitted too."


def _likely(results: FitResults, place: int) -> str:
    low, _, high = (_value(results.unknowns[place], x) for x in results.setting_range(place))
    return low if low == high else f"{low} to {high}"


def _value(unknown: Unknown, value: float) -> str:
    """Format a value with two or three significant digits, since a fit is no more exact."""
    return unknown.text(value if unknown.is_whole else float(f"{value:.{2 if value < 1 else 3}g}"))
