"""--check: try every rule on a model, and say what holds."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from contextlib import ExitStack, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from classroom import blame, gradescope_json, method_marks, teachers_rules
from classroom.assignment import GROUP, Assignment, table_of
from classroom.harness import own_project
from classroom.harness.crash_guard import TimeLimit, less_garbage_collection
from classroom.harness.model_under_test import ModelUnderTest
from classroom.harness.replay_digest import Replay
from classroom.harness.sample_settings import (
    BUILT_IN,
    FOR_A_PROJECT,
    OTHER_GRID,
    SAMPLES,
    SIDE,
    OwnGrids,
    values_for,
)
from classroom.harness.verdicts import (
    FAILS,
    HOLDS,
    NOT_TRIED,
    REMARK,
    Cause,
    Check,
    Crash,
    Finding,
    NotYet,
    Part,
    Problem,
    RulesError,
    for_this_terminal,
    rules_in,
    wrapped,
)
from classroom.rules import day, illness, people, replay, three_kinds, visits
from support import installation
from support.configuration.settings import Override, Settings
from support.errors import InputError, listed
from support.files import writing
from support.students import kinds
from support.students.model_code import ModelCode
from support.students.own_windows import OwnWindows
from support.terminal import console, shell
from worlds.recipe import Recipe

OUR_MODEL_PY = installation.ROOT / "model.py"
_LOADS = "The model loads"
_LOAD_FIRST = "First make the model load."
_OURS = Assignment()
_ASSIGNMENT = "The assignment"
_GROUPS = {
    "The day": day,
    "People": people,
    "Visits": visits,
    "Illness": illness,
    _ASSIGNMENT: three_kinds,
    "Replay": replay,
}
_ABOUT_THE_SIX_METHODS = ("Visits", _ASSIGNMENT)


def _checks(assignment: Assignment) -> Iterator[tuple[str, str, Check]]:
    """The name, the group and the function of each rule, in order."""
    for group, module in _GROUPS.items() if assignment.has_built_in_rules else ():
        for rule in rules_in(vars(module)):
            yield rule.name, group, rule.function
    for rule in assignment.rules:
        yield rule.name, GROUP, partial(teachers_rules.problems, rule, assignment)


def names(assignment: Assignment = _OURS) -> list[str]:
    """The name of every rule, in order."""
    return [_LOADS, *(name for name, _, _ in _checks(assignment))]


def read_assignment(
    rule_files: Sequence[str | Path], points: float | None = None, is_partial: bool = False
) -> Assignment:
    """The assignment that --rules, --points and --partial give."""
    assignment = Assignment.read(rule_files, points, is_partial)
    if taken := {rule.name for rule in assignment.rules} & set(names()):
        raise InputError(f'--rules: "{min(taken)}" is the name of a built-in rule; rename it')
    return assignment


@less_garbage_collection()
def check_files(
    file: str,
    changes: Sequence[Override],
    model: str | None,
    json_file: Path | None,
    assignment: Assignment = _OURS,
) -> int:
    """Check the model, print the findings, and give the exit code."""
    settings = Settings.read(file).changed(changes)
    if Recipe(settings).name != "grid":
        raise InputError(f"--check does not apply to the {Recipe(settings).name} world")
    inputs = [*assignment.files, *(installation.find_file(name) for name in (file, model) if name)]
    if json_file:
        writing.check_paths({"--json": json_file}, [*inputs, OUR_MODEL_PY])
    recipe = None
    warnings: list[str] = []
    try:
        code = ModelCode.read(model)
        warnings += code.unused_model_py()
        recipe = Recipe(settings, code=code)
        with OwnWindows(settings.note):
            findings = check(recipe, assignment=assignment)
            if not json_file and (own := own_grids_for(recipe, findings, assignment)):
                findings = check(recipe, own_grids=own)
        warnings += [note for note in recipe.take_notes() if note.startswith("warning")]
    except RulesError:
        raise
    except InputError as error:  # such as a syntax error
        recipe, findings = None, not_loaded(str(error).replace(f"{Path.cwd()}/", ""), assignment)
    shows_points = assignment.shows_points
    earned = parts(recipe, findings, assignment) if json_file or shows_points else []
    if json_file:
        gradescope_json.write(json_file, findings, parts=earned, scores_parts=shows_points)
    checked = shell.from_here(installation.find_file(model) if model else OUR_MODEL_PY)
    console.note(*warnings)  # first, so that the last line says what to do next
    # One line at a time, because IDLE hides a long text behind a button.
    for line in _lines(findings, f"Checked {checked}, with {settings.source}."):
        print(line)
    if shows_points:
        print(f"\n{table_of(earned)}")
    return int(any(finding.verdict == FAILS for finding in findings))


def on_sample_grid(recipe: Recipe, sample: int) -> Recipe:
    """Return the recipe with a sample grid's settings, so a student can repeat a rule's run."""
    if not recipe.code:
        raise InputError("--sample-grid applies only to the grid, with a Python model")
    model = ModelUnderTest(recipe)
    if sample > FOR_A_PROJECT:
        sample, model.own_grids = sample - FOR_A_PROJECT, own_project.grids_for(model)
    with suppress(Crash, NotYet):  # the run will show the error
        model.load()
    if not model.shares:
        return recipe
    changes = model.changes(SIDE, **SAMPLES[sample])
    sampled = recipe.changed([replace(change, option="--sample-grid") for change in changes])
    for kind in BUILT_IN:
        if model.own_grids and kind in model.own_grids.absent:
            continue
        values = values_for(kind, SAMPLES[sample])
        shown = ", ".join(f"{key} = {values[key]:g}" for key in SAMPLES[OTHER_GRID])
        sampled.settings.note(f"note: on sample grid {sample}, [{kind}] has {shown}")
    return sampled


def check(
    recipe: Recipe,
    only: Collection[str] | None = None,
    time_limit: TimeLimit | None = None,
    replay: Replay | None = None,
    assignment: Assignment = _OURS,
    own_grids: OwnGrids | None = None,
) -> list[Finding]:
    """Return a finding for each rule, or for the rules named in `only`. See also own_grids_for.

    `time_limit` stops a model that runs too long, and `replay` runs one in a fresh interpreter.
    The defaults use a thread and a process, so give others where Python has none:

    - time_limit(seconds) gives a context manager that raises TimeLimitReached("8 seconds") inside
      a block which runs too long. One block can be inside another.
    - replay(pickled_recipe, hash_seed) returns digest_of_run(pickled_recipe) from a fresh
      interpreter with that PYTHONHASHSEED. If the run does not end, it raises NotYet.

    A model and its settings can be text, with the names that messages will use:

        settings = Settings.from_text(ini_text, "mine.ini")
        recipe = Recipe(settings, code=ModelCode.from_text(model_text, "mine.py"))
    """
    model = ModelUnderTest(recipe, time_limit, replay, own_grids=own_grids)
    return list(findings_on(model, assignment, only))


def own_grids_for(
    recipe: Recipe,
    findings: Sequence[Finding],
    assignment: Assignment,
    time_limit: TimeLimit | None = None,
) -> OwnGrids | None:
    """Return the grids for a second check, if a student's own project fails on the usual grids.

    Work that gets marks, or that has a teacher's rules, is never taken for such a project.
    """
    is_marked = assignment.rule_files or assignment.shows_points
    if is_marked or not any(finding.verdict == FAILS for finding in findings):
        return None
    return own_project.grids_for(ModelUnderTest(recipe, time_limit))


def findings_on(
    model: ModelUnderTest, assignment: Assignment = _OURS, only: Collection[str] | None = None
) -> Iterator[Finding]:
    """Load the model, and try one rule after another."""
    try:
        model.load()
    except (Crash, NotYet) as stop:
        findings = not_loaded(stop.problem, assignment)
        yield from (finding for finding in findings if only is None or finding.name in only)
        return
    if only is None or _LOADS in only:
        yield Finding.of(_LOADS, "The model", *model.verdict_of(partial(_loads, assignment)))
    with ExitStack() as stack:
        if model.replays_in_processes and assignment.has_built_in_rules and only is None:
            from classroom.harness import replay_subprocess  # only now: a browser has no processes

            started = replay_subprocess.started_early(replay.recipe_to_replay(model))
            model.replay = stack.enter_context(started)
        for name, group, function in _checks(assignment):
            if group == _ASSIGNMENT and model.own_grids and model.own_grids.absent:
                continue
            if only is None or name in only:
                verdict, problems = model.verdict_of(function)
                if verdict == FAILS and _may_cost_points(group, problems[0].method):
                    problems = [blame.corrected(model, function, problems[0])]
                yield Finding.of(name, group, verdict, problems)


def _may_cost_points(group: str, method: str) -> bool:
    """Is `method` a social_behavior or a hello that a rule in this group gives points for?"""
    if group == GROUP:
        return method.endswith((".social_behavior", ".hello"))
    return group in _ABOUT_THE_SIX_METHODS and method in method_marks.SHARES


def _loads(assignment: Assignment, model: ModelUnderTest) -> Iterator[Problem]:
    crashes = [crash.problem for crash in model.broken.values()]
    if len(crashes) > 1:
        yield Problem("\n".join(map(str, crashes)), cause=crashes[0].cause)
    yield from crashes
    if problem := model.problem_with_own_settings:
        seen = f"With the settings in your own file, a run would stop. {problem.seen}"
        yield replace(problem, seen=seen, command="")
    if assignment.rule_files and not assignment.settings:  # in marking, the INI file is not judged
        yield from _kinds_with_no_share(model)
    if model.own_grids:
        yield Problem(" ".join(_how_it_is_tried(model.own_grids)), is_remark=True)


def _kinds_with_no_share(model: ModelUnderTest) -> Iterator[Problem]:
    """Yield a remark if the model has a kind that the settings give no Proportion_ line.

    A teacher's rules put every kind on their grids, so they would not notice that it is missing.
    """
    settings = model.as_given.settings
    with model.guarded(), model.model_info.loaded.changes:
        forgotten = kinds.forgotten(model.model_info.kinds, settings)
    for kind in forgotten[:1]:
        section = "" if settings.has_section(kind) else f", and a section [{kind}]"
        seen = (
            f"In {settings.source}, add Proportion_{kind} under [Grid]{section}. "
            f"Until then, a run has no {kind}."
        )
        yield Problem(seen, is_remark=True, cause=Cause.NOT_IN_SETTINGS)


def _how_it_is_tried(own: OwnGrids) -> Iterator[str]:
    if own.absent:
        yield (
            "A rule failed on our usual grids, which have all three kinds. Your settings have no "
            f"{listed(own.absent, 'or')} people, so it is checked again as a project of your own, "
            "with only its own kinds. The rules of the assignment are not tried."
        )
    if own.smallest_side:
        yield f"It needs room, so no grid here has fewer than {own.smallest_side} rows."


def parts(recipe: Recipe | None, findings: Sequence[Finding], assignment: Assignment) -> list[Part]:
    """Return the points for each part of the work. `recipe` is None if the model did not load."""
    found = []
    if points := assignment.method_points:
        built_in = [finding for finding in findings if finding.group != GROUP]
        if recipe and any(finding.cause != Cause.NOT_LOADED for finding in built_in[1:]):
            found += method_marks.parts(recipe, built_in, points, assignment.is_partial)
        else:
            found += [Part(name, 0, out_of, _LOAD_FIRST) for name, out_of in points.items()]
    by_name = {finding.name: finding for finding in findings}
    for rule in assignment.rules:
        finding = by_name[rule.name]
        earned = rule.points if finding.passed or finding.cause == Cause.OTHER_CODE else 0
        reason = finding.text, finding.cause, finding.place
        found.append(Part(rule.name, earned, rule.points, *reason))
    return assignment.scaled(found)


def not_loaded(reason: Problem | str, assignment: Assignment = _OURS) -> list[Finding]:
    """Return the findings for a model that does not load: one failure, and the rest not tried."""
    problem = Problem(reason, cause=Cause.ERROR) if isinstance(reason, str) else reason
    findings = [Finding.of(_LOADS, "The model", FAILS, [problem])]
    for name, group, _ in _checks(assignment):
        findings.append(Finding(name, group, NOT_TRIED, _LOAD_FIRST, Cause.NOT_LOADED))
    return findings


def _lines(findings: Sequence[Finding], what_was_checked: str = "") -> Iterator[str]:
    """The printed report. A text that several rules share is printed once."""
    first_with_text: dict[str, str] = {}
    for finding in findings:
        label = {FAILS: "FAILS", NOT_TRIED: "later"}.get(finding.verdict, finding.verdict)
        yield f"{label:7}{finding.name}"
        if finding.text in first_with_text:
            if finding.verdict == FAILS:
                yield f'{"":7}The same as for "{first_with_text[finding.text]}".'
        elif finding.text:
            first_with_text[finding.text] = finding.name
            yield from wrapped(for_this_terminal(finding.text).split("\n"), indent=7)
    yield ""
    if what_was_checked:
        yield what_was_checked
    yield from summary(findings)


def summary(findings: Sequence[Finding]) -> Iterator[str]:
    """Yield lines that say how many rules hold, and what to do next."""
    count = Counter(finding.verdict for finding in findings)
    passed = count[HOLDS] + count[REMARK]
    if passed < len(findings):
        yield (
            f"Rules that hold: {passed}. That fail: {count[FAILS]}. "
            f"To be tried later: {count[NOT_TRIED]}."
        )
        yield "Next: " + _next_to_work_on(findings).text.split("\n")[0]
    elif to_do := [finding for finding in findings if finding.cause == Cause.NOT_IN_SETTINGS]:
        yield f"The code keeps all {passed} rules, but the settings are not finished."
        yield f"Next: {to_do[0].text}"
    elif count[REMARK]:
        yield f"All {passed} rules hold. A remark is not a mistake."
    else:
        yield f"All {passed} rules hold."


def _next_to_work_on(findings: Sequence[Finding]) -> Finding:
    """Return the finding that the student should work on next, which is usually the first failure.

    A teacher's rules are in the order of the work, so one that was not tried counts as well.
    """
    not_passed = [finding for finding in findings if not finding.passed]
    for finding in not_passed:
        if finding.verdict == FAILS or finding.group == GROUP:
            return finding
    return not_passed[0]
