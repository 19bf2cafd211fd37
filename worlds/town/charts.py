"""The town's charts, for the window and for reports."""

from dataclasses import replace

from support.configuration.settings import Settings
from worlds import colors
from worlds.display import Chart
from worlds.town import keys
from worlds.town.rules import Health
from worlds.town.schedule import Schedule

STATES = {state.name: state.name for state in Health}
_DASHES = (
    "Dashed lines are the SEIRS equations. They know nothing of isolation, masks or vaccines, "
    "so they are left out where a policy acts."
)


def live(settings: Settings) -> list[Chart]:
    """The charts of one run, for the window and pictures."""
    steps = settings[keys.STEPS]
    states = _marked(settings, Chart("Who is in each state", STATES, span=steps))
    return [states, replace(_beds(settings), shaded={"masked": "masks"})]


def of_trials(settings: Settings, people: int) -> list[Chart]:
    """The charts of a report. A journal stores their columns in this order, so keep it."""
    states = _marked(settings, Chart("Who is in each state", STATES))
    if not states.events:
        states = replace(states, reference=_equations(settings, people), dashes=_DASHES)
    actions = Chart("Actions in force", {"masked": "masked", "vaccinated": "vaccinated"})
    return [states, _marked(settings, _beds(settings)), actions]


def _marked(settings: Settings, chart: Chart) -> Chart:
    """The chart, with a line where each round of vaccination or time in masks begins."""
    calls = Schedule((), tuple(sorted(settings[keys.MASK_AT])))
    events = {spell[0]: "masks" for spell in calls.spells(settings[keys.MASK_STEPS])}
    for step in set(settings[keys.VACCINATE_AT]):
        events[step] = "vaccine with masks" if step in events else "vaccine"
    events = {step: name for step, name in events.items() if step < settings[keys.STEPS]}
    return replace(chart, events=events, event_colors={"masks": colors.BLUE})


def _beds(settings: Settings) -> Chart:
    return Chart(
        "Beds needed (dashed: capacity)",
        {"beds": "regular", "icu_beds": "ICU"},
        "beds",
        limits={"beds": settings[keys.BEDS], "icu_beds": settings[keys.ICU_BEDS]},
        span=settings[keys.STEPS],
    )


def _equations(settings: Settings, people: int) -> dict[str, list[float]]:
    from worlds.town.equations import seirs  # SciPy's solvers are slow to import

    first = settings[keys.INITIAL_INFECTIOUS]
    means = [settings[keys.EXPOSED_MEAN], settings[keys.MILD_MEAN], settings[keys.IMMUNE_STEPS]]
    lengths = [max(mean, 1) for mean in means]
    beta = settings[keys.R0] / lengths[1]
    curves = seirs([people - first, 0, first, 0], people, beta, lengths, settings[keys.STEPS])
    return dict(zip(STATES, curves.tolist()))
