"""The sentences that say whether the model could have made the data, and why."""

from lab.fitting.diagnosis import Diagnosis
from lab.fitting.grading import Grade, TargetFit
from lab.fitting.results import FitResults, Range, is_a_running_total
from support.terminal.text_table import figure

_WITHIN_LUCK = 1.25  # times as far from the runs' middle as the runs themselves
_OPENINGS = {
    Grade.GOOD: "The model can follow these data.",
    Grade.ROUGH: "This is only a rough fit.",
    Grade.BAD: "This is a bad fit: the model cannot make these data with settings in these ranges.",
}


def sentences(results: FitResults, diagnosis: Diagnosis) -> list[str]:
    """Return sentences that give the fit's grade, and a reason from the worst line of [Data]."""
    worst = max(diagnosis.fits, key=lambda fit: (fit.grade, len(fit.target.points)))
    if diagnosis.grade is Grade.GOOD:
        reasons = [_agrees(worst), _good_shape(diagnosis)]
        if diagnosis.has_more_outside and (infections := results.infections_range()):
            total = f"{span(infections)} in all"
            reasons.append(f"But the runs have more cases outside the table's time: {total}.")
    elif worst.size_grade is worst.grade:
        reasons = [_wrong_size(worst)]
    else:
        reasons = [_wrong_shape(worst)]
    return [_OPENINGS[diagnosis.grade], *filter(None, reasons)]


def size_name(fit: TargetFit) -> str:
    """Name the figure that is used as a line's size, such as "The sum of New_Infections"."""
    target = fit.target
    if target.sort == "new":
        return f"The sum of {target.key}"
    if target.sort == "final":
        return f"{target.key} at the end"
    return f"The {'last' if is_a_running_total(target) else 'highest'} figure for {target.key}"


def span(found: Range) -> str:
    low, high = (figure(round(end) if end >= 3 else end) for end in (found.low, found.high))
    return low if low == high else f"{low} to {high}"


def _in_the_data(fit: TargetFit) -> str:
    return f"{size_name(fit)} is {figure(fit.size)} in the data"


def _agrees(fit: TargetFit) -> str:
    return f"{_in_the_data(fit)}, and {span(fit.sizes)} in the kept runs."


def _good_shape(diagnosis: Diagnosis) -> str:
    shapes = [fit.times_as_far for fit in diagnosis.fits if fit.times_as_far is not None]
    if not shapes:
        return "There are too few rows to judge a shape."
    if max(shapes) <= _WITHIN_LUCK:
        return "The data are about as close to those runs as the runs are to each other."
    return "The shape is close too, though not as close as the runs are to each other."


def _wrong_size(fit: TargetFit) -> str:
    if fit.size > fit.sizes.high:
        return f"{_in_the_data(fit)}, but only {span(fit.sizes)} even in the closest runs."
    if fit.size < fit.sizes.low:
        return f"{_in_the_data(fit)}, but as much as {span(fit.sizes)} even in the closest runs."
    return f"{_in_the_data(fit)}, but the closest runs do not agree: they have {span(fit.sizes)}."


def _wrong_shape(fit: TargetFit) -> str:
    return (
        f"The data for {fit.target.key} have another shape: they lie {fit.times_as_far:.1f} times "
        "as far from the middle of the closest runs as those runs themselves do."
    )
