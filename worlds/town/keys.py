"""The town's settings, each with its default."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from support.configuration import forms
from support.configuration.forms import CHANCE, Form
from support.configuration.settings import Key, Settings, keys_in

MAX_PEOPLE, MAX_STEPS = 2_000_000, 20_000
FOREVER = 10**9
AGES = ["0-9", "10s", "20s", "30s", "40s", "50s", "60s", "70s", "80+"]
ANY_AGE = 10 * len(AGES) - 1  # an upper limit that leaves out nobody


class Round(NamedTuple):
    """A round of vaccination: its step, and the youngest and the oldest age that it reaches."""

    step: int
    youngest: int = 0
    oldest: int = ANY_AGE

    def brackets(self) -> range:
        """The places in AGES of the age brackets that the round reaches."""
        return range(self.youngest // 10, self.oldest // 10 + 1)


def _by_age(section: str, name: str, *values: float) -> Key[tuple[float, ...]]:
    return Key(section, name, forms.numbers(CHANCE, len(AGES)), values)


def _decades(text: str) -> tuple[int, ...]:
    ages = forms.wholes(0, 80).parse(text)
    if any(age % 10 for age in ages):
        raise ValueError(text)
    return ages


def _decade_ends(text: str) -> tuple[int, ...]:
    limit = forms.or_word(forms.whole(9, 79), "any", ANY_AGE)
    ages = tuple(map(limit.parse, forms.split_list(text)))
    if not ages or any(age % 10 != 9 for age in ages):
        raise ValueError(text)
    return ages


WEIGHT, FACTOR, LENGTH = forms.number(0), forms.number(0, 1), forms.number(0, MAX_STEPS)
PENALTY = forms.number(-math.inf, 0)
SOME_STEPS = forms.or_none(forms.wholes(0, math.inf))

PEOPLE = Key("Town", "People", forms.whole(1, MAX_PEOPLE), 1000)
INITIAL_INFECTIOUS = Key("Town", "Initial_Infectious", forms.whole(0), 20)
STEPS = Key("Town", "Steps", forms.whole(1, MAX_STEPS), 200)
BEDS = Key("Town", "Beds", forms.whole(0), 20)
ICU_BEDS = Key("Town", "ICU_Beds", forms.whole(0), 10)
POPULATION_FILE = Key("Town", "Population_File", forms.FILE, "")
JOB_SIZE = Key("Town", "Job_Size", forms.whole(1), 20)
STORE_SIZE = Key("Town", "Store_Size", forms.whole(1), 15)
HOME_WEIGHTS = Key(
    "Town",
    "Home_Weights",
    forms.numbers(WEIGHT, are_weights=True),
    (0.329, 0.362, 0.138, 0.113, 0.057),
)
AGE_WEIGHTS = Key(
    "Town", "Age_Weights", forms.numbers(WEIGHT, len(AGES)),
    (.092, .109, .154, .135, .112, .127, .125, .093, .058),
)  # fmt: skip

R0 = Key("Disease", "R0", forms.number(0), 3.32)
IMMUNE_STEPS = Key(
    "Disease", "Immune_Steps", forms.or_word(forms.whole(1, FOREVER), "forever", FOREVER), 28
)
P_ISOLATE = Key("Disease", "P_Isolate", CHANCE, math.nan)  # P_Mask, if it is not given
P_MASK = Key("Disease", "P_Mask", CHANCE, 0.7)
MASK_STEPS = Key("Disease", "Mask_Steps", forms.whole(1, MAX_STEPS), 14)
MASK_FACTOR = Key("Disease", "Mask_Factor", FACTOR, 0.8)
VACCINE_FACTOR = Key("Disease", "Vaccine_Factor", FACTOR, 0.4)
EXPOSED_MEAN = Key("Disease", "Exposed_Mean", LENGTH, 9.0)
EXPOSED_SD = Key("Disease", "Exposed_SD", LENGTH, 2.0)
MILD_MEAN = Key("Disease", "Mild_Mean", LENGTH, 16.0)
MILD_SD = Key("Disease", "Mild_SD", LENGTH, 4.0)
HOSPITAL_MEAN = Key("Disease", "Hospital_Mean", LENGTH, 36.0)
HOSPITAL_SD = Key("Disease", "Hospital_SD", LENGTH, 8.0)
# fmt: off
P_SEVERE = _by_age("Disease", "P_Severe",
                   .0005, .00165, .0072, .0208, .0343, .0765, .1328, .20655, .2457)
P_CRITICAL = _by_age("Disease", "P_Critical",
                     .00003, .00008, .00036, .00104, .00216, .00933, .03639, .08923, .1742)
P_VACCINE = _by_age("Disease", "P_Vaccine",
                    .251, .771, .819, .851, .883, .885, .940, .982, .990)
# fmt: on

PER_MASK = Key("Penalty", "Mask", PENALTY, -10.0)
PER_VACCINE = Key("Penalty", "Vaccine", PENALTY, -10.0)
PER_INFECTIOUS = Key("Penalty", "Infectious", PENALTY, -20.0)
PER_BED = Key("Penalty", "Bed", PENALTY, -1000.0)
PER_ICU_BED = Key("Penalty", "ICU_Bed", PENALTY, -2000.0)

MASK_AT = Key("Policy", "Mask_At", SOME_STEPS, ())
VACCINATE_AT = Key("Policy", "Vaccinate_At", SOME_STEPS, ())
FROM_AGE = Key(
    "Policy", "Vaccinate_From_Age", forms.or_none(Form("0, 10, 20 and so on to 80", _decades)), ()
)
TO_AGE = Key(
    "Policy",
    "Vaccinate_To_Age",
    forms.or_none(Form("9, 19, 29 and so on to 79, or any", _decade_ends)),
    (),
)

SEARCH = Key("Planner", "Search", forms.one_of("basic", "wide"), "basic")
KEYS = keys_in(globals())


def check(settings: Settings) -> None:
    """Raise InputError if a value is wrong, or does not fit with the others."""
    settings.check(KEYS)
    for weights in (HOME_WEIGHTS, AGE_WEIGHTS):
        if not sum(settings[weights]):
            raise settings.error(weights, "but at least one weight must be above 0")
    for age, severe, critical in zip(AGES, settings[P_SEVERE], settings[P_CRITICAL]):
        if severe + critical > 1 + 1e-9:
            key = P_SEVERE if settings.has(P_SEVERE) else P_CRITICAL
            raise settings.error(key, f"but P_Severe and P_Critical come to over 1 for age {age}")
    for ages in (FROM_AGE, TO_AGE):
        if len(settings[ages]) not in (0, 1, len(settings[VACCINATE_AT])):
            raise settings.error(ages, "but must be one age, or one for each of Vaccinate_At")
    for each in vaccination_rounds(settings):
        if each.oldest < each.youngest:
            why = f"but at step {each.step} that is below Vaccinate_From_Age, {each.youngest}"
            raise settings.error(TO_AGE, why)
    for steps in (MASK_AT, VACCINATE_AT):
        if max(settings[steps], default=0) >= settings[STEPS]:
            last = settings[STEPS] - 1
            settings.note(f"note: {steps.name} goes past step {last}, the last at which it can act")


def idle(settings: Settings, is_planned: bool) -> Iterator[tuple[list[Key[Any]], str]]:
    """Each group of keys that the other settings leave with no effect, and the reason."""
    if settings.has(POPULATION_FILE):
        yield [JOB_SIZE, STORE_SIZE, HOME_WEIGHTS, AGE_WEIGHTS], "with a Population_File"
    yield from _idle_mask_keys(settings, is_planned)
    yield from _idle_vaccine_keys(settings, is_planned)
    for chances, beds, penalty in [(P_SEVERE, BEDS, PER_BED), (P_CRITICAL, ICU_BEDS, PER_ICU_BED)]:
        if not any(settings[chances]):
            yield [beds, penalty], f"when {chances.name} is 0 for every age"
        elif not settings[penalty]:
            yield [beds], f"on the score when Penalty.{penalty.name} is 0"
    if not any(settings[P_SEVERE] + settings[P_CRITICAL]):
        yield [HOSPITAL_MEAN, HOSPITAL_SD], "when P_Severe and P_Critical are 0 for every age"
    if not settings[INITIAL_INFECTIOUS]:
        disease = [key for key in KEYS if key.section == "Disease"]
        costly = (P_MASK, MASK_STEPS, P_VACCINE)  # they cost something, even with nobody ill
        yield [key for key in disease if key not in costly], "when Initial_Infectious is 0"


def _idle_mask_keys(settings: Settings, is_planned: bool) -> Iterator[tuple[list[Key[Any]], str]]:
    masks: list[Key[Any]] = [MASK_STEPS, MASK_FACTOR, PER_MASK]
    if not settings[MASK_AT]:
        if settings.has(P_ISOLATE):  # otherwise P_Mask is also the chance of isolating
            masks.append(P_MASK)
        yield masks, "if the plan has no masks" if is_planned else "in a run with no Policy.Mask_At"
    elif not settings[P_MASK]:
        yield [MASK_AT, *masks], "when P_Mask is 0"


def _idle_vaccine_keys(
    settings: Settings, is_planned: bool
) -> Iterator[tuple[list[Key[Any]], str]]:
    rounds = vaccination_rounds(settings)
    if not settings[VACCINATE_AT]:
        if is_planned:
            yield [VACCINE_FACTOR, P_VACCINE, PER_VACCINE], "if the plan has no vaccination"
        reason = "in a run with no Policy.Vaccinate_At"
        yield [VACCINE_FACTOR, P_VACCINE, PER_VACCINE], reason
        yield [ages for ages in (FROM_AGE, TO_AGE) if settings[ages]], reason
    elif not any(settings[P_VACCINE][age] for each in rounds for age in each.brackets()):
        yield [VACCINATE_AT, VACCINE_FACTOR, PER_VACCINE], "when P_Vaccine is 0 for those ages"
    offered: set[int] = set()
    for each in sorted(rounds):
        if offered.issuperset(each.brackets()):
            why = "Those ages have had their offer, and nobody is asked twice"
            yield [VACCINATE_AT], f"at step {each.step}. {why}"
            return
        offered.update(each.brackets())


def vaccination_rounds(settings: Settings) -> list[Round]:
    """Each round of vaccination, in the order given."""
    youngest = itertools.cycle(settings[FROM_AGE] or (0,))
    oldest = itertools.cycle(settings[TO_AGE] or (ANY_AGE,))
    return list(map(Round, settings[VACCINATE_AT], youngest, oldest))


def vaccination_texts(rounds: Sequence[Round], settings: Settings) -> dict[Key[Any], str]:
    """The text of each key that puts these rounds in place of those in `settings`.

    Vaccinate_To_Age is left out if it is not needed, because a journal finds a policy's stored
    trials by these texts, and releases 1.0.0 and 1.1.0 did not have that key.
    """
    texts: dict[Key[Any], str] = {
        VACCINATE_AT: list_text(each.step for each in rounds),
        FROM_AGE: list_text(each.youngest for each in rounds),
    }
    if any(each.oldest < ANY_AGE for each in rounds):
        texts[TO_AGE] = list_text("any" if r.oldest == ANY_AGE else r.oldest for r in rounds)
        if not any(each.youngest for each in rounds):
            texts[FROM_AGE] = "none"
    elif settings[TO_AGE]:
        texts[TO_AGE] = "none"
    return texts


def list_text(values: Iterable[object]) -> str:
    """A list as it is written in an INI file."""
    return ", ".join(map(str, values)) or "none"
