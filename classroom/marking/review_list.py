"""Which students' marks a teacher should look at before giving them out, and why."""

from collections import Counter
from collections.abc import Iterator, Sequence

from classroom.harness.verdicts import FAILS
from classroom.marking import model_choice
from classroom.marking.one_student import StudentMark


def needing_a_look(marks: Sequence[StudentMark]) -> list[tuple[StudentMark, list[str]]]:
    """Each such student with the reasons. Those whose model could not be checked are first."""
    names = Counter(mark.work.model.lower() for mark in marks if mark.work.model)
    usual = {name for name, count in names.items() if count > max(names.total() / 2, 1)}
    found = [(mark, list(_reasons(mark, usual))) for mark in marks]
    return sorted((pair for pair in found if pair[1]), key=lambda pair: _was_checked(pair[0]))


def _was_checked(mark: StudentMark) -> bool:
    return mark.findings[0].verdict != FAILS  # the first rule is that the model loads


def _first_line(text: str) -> str:
    return text.partition("\n")[0]


def _reasons(mark: StudentMark, usual_names: set[str]) -> Iterator[str]:
    if not _was_checked(mark):
        yield _first_line(mark.findings[0].text)
        yield from (note for note in mark.work.notes if note not in mark.work.doubts)
    elif failed := mark.found(FAILS):
        if mark.has_full_marks:
            yield f'It has full marks, but fails a rule that earns no points: "{failed[0].name}".'
        elif not mark.mark and failed[0].group == "The day":
            yield f"A day does not run, so no part earned points. {_first_line(failed[0].text)}"
    yield from mark.work.doubts
    yield from mark.doubts
    name = mark.work.model.lower()
    is_expected = (
        name in usual_names
        or model_choice.MODEL_NAME.fullmatch(name)
        or name.startswith(mark.student.lower())  # a loose file, such as jo.py
    )
    if name and not is_expected:
        yield f"The model is named {mark.work.model}."
