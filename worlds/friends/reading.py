"""Read the sections of a friends file as people, occasions and a question."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from support.configuration import forms
from support.configuration.forms import Form
from support.configuration.ini import fold
from support.configuration.settings import Key, Settings, keys_in
from support.errors import InputError, did_you_mean
from support.seeds import MAX_TRIALS
from worlds.friends.rules import Disease, Occasion, Profile, Range

MAX_DAYS, MAX_PEOPLE = 1000, 200


def _days(text: str) -> tuple[tuple[int, ...], bool]:
    """Parse a Day value. Return its days, and whether just one of them is meant."""
    day = forms.whole(0, 100_000).parse
    if re.search(r"\bor\b", text, re.IGNORECASE):
        if re.search("[,\u2013-]", text):
            raise forms.Unclear('mixes "or" with a list; write 3 or 4 or 5, or use two sections')
        choices = re.split(r"\s+or\s+", text, flags=re.IGNORECASE)
        return tuple(sorted(set(map(day, choices)))), True
    days: set[int] = set()
    for item in forms.split_list(re.sub(r"\s*[\u2013-]\s*", "-", text)):
        first, last = map(day, item.split("-") if "-" in item else [item, item])
        if last < first:
            raise ValueError(text)
        days.update(range(first, min(last, first + MAX_DAYS)), [last])
    if not days:
        raise ValueError(text)
    return tuple(sorted(days)), False


def _or_range(form: Form[float]) -> Form[float]:
    """Return a parser like `form` that also accepts a range of chances, such as "0.1 to 0.3"."""

    def parse(text: str) -> float:
        ends = re.split(r"(?<=[\d%.])\s*(?:to|-|\u2013)\s*", text, flags=re.IGNORECASE)
        if len(ends) != 2:
            return form.parse(text)
        if ends[0] != "0" and ends[0].endswith("%") != ends[1].endswith("%"):
            raise forms.Unclear("has % at only one end; write it at both ends, or at neither")
        low, high = map(forms.CHANCE.parse, ends)
        if low > high:
            raise forms.Unclear("goes from high to low; write the smaller number first")
        return Range.between(low, high) if low < high else low

    return Form(f'{form.allowed}, or a range such as "0.1 to 0.3"', parse)


CHANCE = _or_range(forms.CHANCE)
DAYS = Key("World", "Days", forms.whole(1, MAX_DAYS))
P_SYMPTOMS = Key("Disease", "P_Symptoms", CHANCE, 0.575)
ONSET_MU = Key("Disease", "Onset_Mu", forms.number(-10, 10), 1.63)
ONSET_SIGMA = Key("Disease", "Onset_Sigma", forms.number(0, 10), 0.5)
EARLIEST_START = Key("Disease", "Earliest_Start", forms.whole(-MAX_DAYS, MAX_DAYS), -6)
LATEST_START = Key("Disease", "Latest_Start", forms.whole(-MAX_DAYS, MAX_DAYS), 5)
CONTAGIOUS_DAYS = Key("Disease", "Contagious_Days", forms.wholes(1, MAX_DAYS), (7, 9, 11, 13, 15))
ASYMPTOMATIC_FACTOR = Key("Disease", "Asymptomatic_Factor", _or_range(forms.number(0, 1)), 0.1)
WARN_DAYS = Key("Disease", "Warn_Days", forms.whole(0, MAX_DAYS), 15)
INFECTED = Key("Question", "Infected", forms.NAME)
AT = Key("Question", "At", forms.NAME, "")
NO_SYMPTOMS_BEFORE = Key("Question", "No_Symptoms_Before", forms.NAME, "0")
UNTIL_EVENTS = Key("Question", "Until_Events", forms.whole(1, MAX_TRIALS), 25)
TRIALS_CAP = Key("Question", "Max_Trials", forms.whole(1, MAX_TRIALS), 200_000)
GENERAL = keys_in(globals())

# These go in sections that have a name after their first word.
PERSONAL = [
    Key("", "P_Background", CHANCE, 0.0),
    Key("", "P_Starts_Infected", CHANCE, 0.0),
    Key("", "Trustworthy", _or_range(forms.YES_NO_OR_CHANCE), 1.0),
]
WHO = Key("", "Who", forms.NAME)
DAY = Key(
    "", "Day", Form('days, such as "31", "0-49", "3, 10, 17" or "31 or 32"', _days, is_list=True)
)
P_HAPPENS = Key("", "P_Happens", CHANCE, 1.0)
_P_EACH_DAY = Key("", "P_Each_Day", CHANCE, 1.0)
P_INFECT = Key("", "P_Infect", CHANCE)
OCCASIONAL: list[Key[Any]] = [WHO, DAY, P_HAPPENS, _P_EACH_DAY, P_INFECT]
NAMED = {"person": PERSONAL, "event": OCCASIONAL, "meeting": OCCASIONAL}
_PLAIN_SECTIONS = ("world", "disease", "question", "default", "data", "fit")


@dataclass(frozen=True)
class Question:
    """The [Question] section: whose infection is asked about, and in which trials."""

    infected: Sequence[int]  # the answer is yes if any of these is infected...
    at: str  # ...at this occasion, if one is named
    no_symptoms_before: int


@dataclass(frozen=True)
class Scenario:
    """All that a friends file says."""

    days: int
    people: Sequence[Profile]
    occasions: Sequence[Occasion]
    disease: Disease
    question: Question | None


def keys(settings: Settings) -> list[Key[Any]]:
    """Every key that this file may have, with those of each person, event and meeting."""
    own = [
        key.within(at) for sort in NAMED for at in _sections(settings, sort) for key in NAMED[sort]
    ]
    return GENERAL + own


def read(settings: Settings) -> Scenario:
    """Check the settings, and return what they say."""
    _check_headers(settings)
    people = [
        Profile(name, *(settings[key.within(section)] for key in PERSONAL))
        for section, name in _sections(settings, "person").items()
    ]
    if not 1 <= len(people) <= MAX_PEOPLE:
        raise InputError(
            f"{settings.source}: there must be from 1 to {MAX_PEOPLE} sections like [Person me]"
        )
    names = [person.name for person in people]
    occasions = [
        _occasion(settings, section, name, sort == "meeting", names)
        for sort in ("event", "meeting")
        for section, name in _sections(settings, sort).items()
    ]
    if settings[EARLIEST_START] > settings[LATEST_START]:
        raise settings.error(LATEST_START, "but may not be less than Earliest_Start")
    disease = Disease(
        p_symptoms=settings[P_SYMPTOMS],
        onset_mu=settings[ONSET_MU],
        onset_sigma=settings[ONSET_SIGMA],
        earliest_start=settings[EARLIEST_START],
        latest_start=settings[LATEST_START],
        contagious_days=settings[CONTAGIOUS_DAYS],
        asymptomatic_factor=settings[ASYMPTOMATIC_FACTOR],
        warn_days=settings[WARN_DAYS],
    )
    question = _question(settings, names, occasions) if settings.has_section("Question") else None
    return Scenario(settings[DAYS], people, occasions, disease, question)


def idle(settings: Settings) -> Iterator[tuple[list[Key[Any]], str]]:
    """Each group of keys that the other settings leave with no effect, and the reason."""
    scenario = settings.once(read)
    background, _, trustworthy = PERSONAL
    persons = dict(zip(_sections(settings, "person"), scenario.people))
    happening = [each for each in scenario.occasions if each.p_happens and each.p_each_day]
    if not scenario.disease.p_symptoms:
        trust = [trustworthy.within(section) for section in persons]
        yield [WARN_DAYS, NO_SYMPTOMS_BEFORE, *trust], "when P_Symptoms is 0"
    elif not any(person.p_trustworthy for person in scenario.people):
        yield [WARN_DAYS, NO_SYMPTOMS_BEFORE], "when nobody is trustworthy"
    if scenario.disease.p_symptoms == 1:
        yield [ASYMPTOMATIC_FACTOR], "when P_Symptoms is 1"
    if not any(each.is_meeting for each in happening):
        yield [WARN_DAYS, ASYMPTOMATIC_FACTOR], "when there is no meeting"
    for section, person in persons.items():
        if person.p_starts_infected == 1:
            yield [background.within(section)], "when P_Starts_Infected is 1"
    for section in _sections(settings, "event") | _sections(settings, "meeting"):
        if not settings[P_HAPPENS.within(section)]:
            yield [P_INFECT.within(section), _P_EACH_DAY.within(section)], "when P_Happens is 0"
        elif not settings[_P_EACH_DAY.within(section)]:
            yield [P_INFECT.within(section), P_HAPPENS.within(section)], "when P_Each_Day is 0"
    risks = [person.p_background + person.p_starts_infected for person in scenario.people]
    if not any(risks + [each.p_infect for each in happening if not each.is_meeting]):
        meetings = [P_INFECT.within(section) for section in _sections(settings, "meeting")]
        yield meetings, "when nobody has a P_Background, a P_Starts_Infected or a risky event"
    if scenario.question and settings[UNTIL_EVENTS] > settings[TRIALS_CAP]:
        yield [UNTIL_EVENTS], "when it is more than Max_Trials"


def meeting_sections(settings: Settings) -> dict[str, str]:
    """The section of each meeting, with the meeting's name."""
    return _sections(settings, "meeting")


def _sections(settings: Settings, sort: str) -> dict[str, str]:
    """The sections of one sort, such as "Person me", each with its name, such as "me"."""
    headers = ((s.name, *s.name.partition(" ")) for s in settings.sections.values())
    return {header: name for header, first, _, name in headers if fold(first) == sort}


def _check_headers(settings: Settings) -> None:
    """Refuse a misspelt or repeated header, which would silently change the answer."""
    places = {"background": "a cause already", "the start": "a cause already"}
    for section in settings.sections.values():
        sort, _, name = fold(section.name).partition(" ")
        start = f"{section.where}: [{section.name}]"
        if sort in NAMED and (not name or "," in name):
            raise InputError(f"{start} needs a name with no comma, as in [{sort.title()} name]")
        if sort not in NAMED and fold(section.name) not in _PLAIN_SECTIONS:
            words = ["Person", "Event", "Meeting", "Disease", "Question"]
            hint = did_you_mean(sort, words) or f"; the sections are {', '.join(words)}"
            raise InputError(f"{start} is not a section of a friends file{hint}")
        if sort in ("event", "meeting"):
            if name in places:
                raise InputError(f"{start} has the name of {places[name]}; choose another")
            places[name] = f"[{section.name}]"


def _occasion(
    settings: Settings, section: str, name: str, is_meeting: bool, names: list[str]
) -> Occasion:
    who = _people(settings, WHO.within(section), names)
    if is_meeting and len(who) < 2:
        raise settings.error(WHO.within(section), "but a meeting needs two people; use an [Event]")
    days, on_one_day = settings[DAY.within(section)]
    if days[-1] >= settings[DAYS]:
        raise settings.error(DAY.within(section), _outside_the_run(settings))
    chances = (settings[key.within(section)] for key in (P_HAPPENS, P_INFECT, _P_EACH_DAY))
    return Occasion(name, is_meeting, who, days, on_one_day, *chances)


def _outside_the_run(settings: Settings) -> str:
    return f"but the run has days 0 to {settings[DAYS] - 1}; see [World] Days"


def _people(settings: Settings, key: Key[str], names: list[str]) -> list[int]:
    """The places in `names` of the people whom this key lists."""
    text = settings[key]
    entry = settings.find(key.section, key.name)
    if entry and fold(re.split("[,;]", entry.comment + ";;")[1]) in map(fold, names):
        raise settings.error(key, "and a ; starts a comment; put commas between names")
    listed = [name.strip() for name in text.split(",") if name.strip()] or [text]
    return sorted({_find(settings, key, name, names, "[Person]") for name in listed})


def _find(settings: Settings, key: Key[str], name: str, known: list[str], sort: str) -> int:
    if fold(name) not in map(fold, known):
        hint = did_you_mean(name, known) or f"; there are {', '.join(known) or 'none'}"
        raise settings.error(key, f"but no {sort} is named {name}{hint}")
    return list(map(fold, known)).index(fold(name))


def _question(settings: Settings, names: list[str], occasions: list[Occasion]) -> Question:
    def occasion(key: Key[str]) -> Occasion:
        known = [each.name for each in occasions]
        return occasions[_find(settings, key, settings[key], known, "[Meeting] or [Event]")]

    settings.check([UNTIL_EVENTS, TRIALS_CAP])
    infected = _people(settings, INFECTED, names)
    at = occasion(AT) if settings[AT] else None
    if at and not set(infected) & set(at.who):
        raise settings.error(AT, f"but {settings[INFECTED]} is not in its Who")
    if forms.NUMBER.fullmatch(settings[NO_SYMPTOMS_BEFORE]):
        day = settings.value("Question", NO_SYMPTOMS_BEFORE.name, forms.whole(0), 0)
    else:
        day = occasion(NO_SYMPTOMS_BEFORE).days[0]
    if day > settings[DAYS]:
        raise settings.error(NO_SYMPTOMS_BEFORE, _outside_the_run(settings))
    return Question(infected, at.name if at else "", day)
