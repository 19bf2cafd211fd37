"""The results of --mark: a table, the teacher's page, and each student's feedback."""

import base64
import io
import statistics
from collections.abc import Iterator, Sequence
from pathlib import Path

from PIL import Image

from classroom import checker
from classroom.gradescope_json import NOT_TRIED_PREFIX
from classroom.harness.verdicts import FAILS, REMARK, Finding, Part, wrapped
from classroom.marking import review_list, sample_outbreak
from classroom.marking.one_student import StudentMark
from classroom.marking.sample_outbreak import Outbreak
from lab.results import templates
from support.version import VERSION
from worlds import colors


def table(marks: Sequence[StudentMark]) -> Iterator[list[object]]:
    """Yield the rows of marks.csv. Newer columns are last, so older ones keep their places."""
    yield ["student", "score", "max_score", *_names(marks), "mark", "id", "late"]
    for mark in marks:
        checks = [mark.score, len(mark.findings), *mark.points]
        yield [mark.student, *checks, mark.mark, mark.id, int(mark.is_late)]


def _names(marks: Sequence[StudentMark]) -> list[str]:
    return [finding.name for finding in marks[0].findings] if marks else checker.names()


def commonest(marks: Sequence[StudentMark]) -> list[tuple[str, list[StudentMark]]]:
    """Return each failed rule with the students who fail it, the most often failed first.

    A crash that fails many rules counts once, under the first of them.
    """
    return _by_rule(marks, FAILS)


def _by_rule(marks: Sequence[StudentMark], verdict: str) -> list[tuple[str, list[StudentMark]]]:
    found: dict[str, list[StudentMark]] = {name: [] for name in _names(marks)}
    for mark in marks:
        for names in _by_text(mark.found(verdict)).values():
            found[names[0]].append(mark)
    return sorted((pair for pair in found.items() if pair[1]), key=lambda pair: -len(pair[1]))


def feedback(mark: StudentMark) -> str:
    """The text of one student's feedback file, which says nothing of any other student."""
    lines = [f"Feedback for {mark.student}"]
    if mark.parts:
        lines.append(f"Mark: {mark.mark} of {mark.out_of}")
    if mark.is_late:
        lines.append("It was handed in late. The mark takes nothing off for that.")
    lines += mark.remarks_on_files()
    lost, others = mark.lost_parts(), mark.other_failures()
    if not mark.was_checked and not mark.mark:  # one reason explains it all
        lost, others = [], []
        lines += _section("Why nothing could be checked", mark.findings[:1])
    lines += _section("Where points were lost", lost)
    is_free = " (they cost no points)" if mark.parts else ""
    lines += _section(f"Other things to put right{is_free}", others)
    return "\n".join(lines) + "\n"


def _section(heading: str, failures: Sequence[Finding | Part]) -> Iterator[str]:
    if failures:
        yield from ["", heading, "-" * len(heading)]
    for text, names in _by_text(failures).items():
        if len(names) > 1 and isinstance(failures[0], Finding):
            names = [f"{names[0]} (and {len(names) - 1} more, for the same reason)"]
        yield from (f"* {name}" for name in names)
        yield from wrapped(text.removeprefix(NOT_TRIED_PREFIX).splitlines(), indent=4)


def _by_text(findings: Sequence[Finding | Part]) -> dict[str, list[str]]:
    """Group the findings' names by their text, so that one crash is reported once."""
    names: dict[str, list[str]] = {}
    for finding in findings:
        names.setdefault(finding.text, []).append(finding.name)
    return names


def page(marks: Sequence[StudentMark], source: str, notes: Sequence[str]) -> str:
    """The text of marks.html."""
    path = Path(__file__).with_name("marks.html.j2")
    template = templates.load(path, png=_png, curve=_curve, by_text=_by_text, number=_number)
    outbreaks = [mark.outbreak for mark in marks if mark.outbreak]
    return template.render(
        source=source,
        notes=notes,
        marks=marks,
        places={mark.student: place for place, mark in enumerate(marks, 1)},
        most=len(_names(marks)),
        median=statistics.median(mark.mark for mark in marks),
        needing_a_look=review_list.needing_a_look(marks),
        remarks=_by_rule(marks, REMARK),
        commonest=commonest(marks),
        legend=_legend(outbreaks),
        peak=max([1, *(max(each.ill) for each in outbreaks)]),
        side=sample_outbreak.SIDE,
        days=sample_outbreak.DAYS,
        version=VERSION,
    )


def _number(value: float) -> str:
    return f"{value:.2f}".rstrip("0").removesuffix(".")


def _legend(outbreaks: Sequence[Outbreak]) -> list[tuple[str, str]]:
    """Return the (name, color) pairs that appear in at least one outbreak's picture."""
    used = ((code, *each.legend[code]) for each in outbreaks for code in _codes(each))
    return list(dict.fromkeys((name, color) for _, name, color in sorted(set(used))))


def _codes(outbreak: Outbreak) -> set[int]:
    return {code for row in outbreak.cells for code in row if code < len(outbreak.legend)}


def _png(outbreak: Outbreak) -> str:
    size = len(outbreak.cells[0]), len(outbreak.cells)
    image = Image.frombytes("P", size, b"".join(map(bytes, outbreak.cells)))
    image.putpalette([part for _, color in outbreak.legend for part in colors.rgb(color)])
    large = image.resize((size[0] * 4, size[1] * 4), Image.Resampling.NEAREST)
    data = io.BytesIO()
    large.save(data, "PNG")  # large, so that a printer does not blur the cells
    return base64.b64encode(data.getvalue()).decode()


def _curve(outbreak: Outbreak, peak: int) -> str:
    """Return the SVG points of the curve of ill people, in a box DAYS wide and 100 high."""
    heights = [(0, 0), *enumerate(outbreak.ill), (len(outbreak.ill) - 1, 0)]
    return " ".join(f"{day},{100 - 100 * ill / peak:.0f}" for day, ill in heights)
