"""Which students' marks a teacher should look at before giving them out, and why."""

from collections import Counter
from collections.abc import Iterator, Sequence

from classroom.assignment import GROUP
from classroom.harness.verdicts import Cause
from classroom.marking import model_choice
from classroom.marking.one_student import StudentMark


def needing_a_look(marks: Sequence[StudentMark]) -> list[tuple[StudentMark, list[str]]]:
    """Return each mark that needs review, with the reasons. Unchecked models come first."""
    names = Counter(mark.work.model.lower() for mark in marks if mark.work.model)
    usual = {name for name, count in names.items() if count > max(names.total() / 2, 1)}
    rules = _rules_in_doubt(marks)
    found = [(mark, list(_reasons(mark, usual, rules))) for mark in marks]
    return sorted((pair for pair in found if pair[1]), key=lambda pair: pair[0].was_checked)


def _rules_in_doubt(marks: Sequence[StudentMark]) -> dict[str, str]:
    """Return a warning for each of the teacher's rules that nobody passes. It may be wrong."""
    doubts = {}
    checked = [mark.findings for mark in marks if mark.was_checked]
    for findings in zip(*checked):
        if findings[0].group != GROUP or any(finding.passed for finding in findings):
            continue
        name = findings[0].name
        doubts[name] = f'Nobody keeps the rule "{name}". Try it on your own solution.'
    return doubts


def _first_line(text: str) -> str:
    return text.partition("\n")[0]


def _reasons(mark: StudentMark, usual_names: set[str], rules: dict[str, str]) -> Iterator[str]:
    if not mark.was_checked:
        yield _first_line(mark.findings[0].text)
        yield from (note for note in mark.work.notes if note not in mark.work.doubts)
    else:
        for failure in mark.other_failures()[:1]:
            yield f'It fails "{failure.name}", which cost no points. {_first_line(failure.text)}'
        yield from list(rules.values())[:1]
        for part in mark.lost_parts():
            if part.cause == Cause.RULE_STOPPED and not rules:  # the work may be right, but unusual
                yield f'It lost the points for "{part.name}". {_first_line(part.text)}'
                break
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
