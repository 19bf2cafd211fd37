"""The rules of the second assignment. docs/assignments.md explains what a Scene can do."""

from classroom.scene import Scene, rule

BUILT_IN_RULES = False  # the students do not touch model.py


@rule("A Cautious stays in while ill", points=20)
def stays_in(scene: Scene) -> None:
    person = scene.person("Cautious", state="symptomatic")
    assert not scene.visits(person), "A Cautious with symptoms went to visit someone."
    scene.set_state(person, "recovered")
    assert scene.visits(person), "A Cautious who had recovered still stayed in."


@rule("A Cautious with no symptoms visits at P_Visit", points=20)
def goes_out(scene: Scene) -> None:
    for state, chance in (("vulnerable", 0.3), ("asymptomatic", 0.8)):
        visits = len(scene.visits(scene.person("Cautious", state, P_Visit=chance)))
        seen = (
            f"With P_Visit {chance}, a Cautious who was {state} went out on {visits} of 1000 days."
        )
        assert scene.is_about(visits, chance), seen


@rule("A Cautious opens the door only if neither has symptoms", points=30)
def opens_the_door(scene: Scene) -> None:
    for own in ("vulnerable", "asymptomatic", "symptomatic"):
        for theirs in ("vulnerable", "asymptomatic", "symptomatic"):
            welcomes = scene.welcomes(
                scene.person("Cautious", own), scene.person("Typical", theirs)
            )
            seen = f"A Cautious who was {own} let in {welcomes} of 1000 visitors who were {theirs}."
            assert welcomes == (0 if "symptomatic" in (own, theirs) else 1000), seen


@rule("A mask stops the disease at P_Mask", points=30)
def masks_work(scene: Scene) -> None:
    for mask in (0.2, 0.7):
        source = scene.person("Cautious", "asymptomatic", P_Mask=mask, P_Transmit=0.8)
        caught = scene.infections(source, scene.person("Typical"))
        seen = f"With P_Mask {mask} and P_Transmit 0.8, {caught} of 1000 meetings passed it on."
        assert scene.is_about(caught, 0.8 * (1 - mask)), seen
