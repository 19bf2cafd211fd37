"""How many trials to run: a set number, or until an event has been seen often enough."""

from collections.abc import Sequence

from lab.trials.experiment import Arm
from lab.trials.runner import Runner
from support.seeds import MAX_TRIALS

USUAL_TRIALS = 100
Spans = dict[Arm, range]  # the trials that count in each arm


def most_trials(arm: Arm, asked: int | None) -> range:
    """The numbers of the trials that this arm may need."""
    if asked:
        return range(1, asked + 1)
    if arm.study.until_hits:
        return range(1, MAX_TRIALS + 1)
    return range(1, USUAL_TRIALS + 1)


def run_enough(arms: Sequence[Arm], runner: Runner, asked: int | None) -> Spans:
    """Run the trials `asked` for, or else as many as the study needs. Gives their numbers."""
    if asked or not arms[0].study.until_hits:
        numbers = most_trials(arms[0], asked)
        runner.progress.start("Trials", len(numbers) * len({arm.key for arm in arms}))
        runner.run(arms, numbers)
        return dict.fromkeys(arms, numbers)
    runner.progress.start("Trials", None)
    spans: Spans = {}
    for point in dict.fromkeys(arm.point for arm in arms):
        sides = [arm for arm in arms if arm.point == point]
        spans |= dict.fromkeys(sides, _until_hits(sides, runner))
    return spans


def _until_hits(sides: Sequence[Arm], runner: Runner) -> range:
    """Run until the event has happened often enough on each side. Later trials do not count."""
    wanted = sides[0].study.until_hits
    cap = sides[0].study.max_trials
    hits: dict[Arm, list[int]] = {arm: [] for arm in sides}
    done = 0
    while (fewest := min(map(len, hits.values()))) < wanted:
        if done == cap:
            return range(1, cap + 1)
        guess = int(done * min(wanted / max(fewest, 1), 2))
        more = range(done + 1, min(max(guess, done + 500), cap) + 1)
        runner.run(sides, more)
        for arm in sides:
            hits[arm] += [trial.number for trial in runner.trials(arm, more) if trial.hit]
        done = more[-1]
    return range(1, max(found[wanted - 1] for found in hits.values()) + 1)
