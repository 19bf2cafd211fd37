"""A front end of the player that has only a timer, for tests."""

from helpers import COURSE, COURSE_MODEL, STANDARD, TOWN, recipe, sets, square

from views.drawing.dashboard import Dashboard
from views.player.session import Session
from views.player.view_data import view_data

GRID = [STANDARD, *sets(*square(16), "Grid.Initial_Infected=5")]
WITH_LEVERS = {
    "model.py": GRID,
    "course": [COURSE, "--model", COURSE_MODEL, *sets(*square(16))],
    "arrays": [*GRID, "--engine", "arrays"],
    "town": [TOWN],
}


class Page:
    """A front end that has only a timer."""

    def __init__(self, *arguments, days=20, paused=True):
        self.recipe = recipe(*arguments, "--days", days)
        self.now = 0
        self.session = Session(self.recipe, 1, self.now, paused)
        self.player = self.session.player

    @property
    def view(self):
        return view_data(self.player)

    def settle(self):
        """Tick, with the clock stopped, until every request has been carried out."""
        for _ in range(1000):
            if not self.session.is_busy():
                return self.view
            self.session.tick(self.now)
        raise AssertionError("the session is still busy")

    def ask(self, method, *arguments):
        self.session.request(method, *arguments)
        return self.settle()

    def press(self, *actions):
        for action in actions:
            self.session.request(self.player.act, action)
        return self.settle()

    def move(self, lever_number=0, place=-1):
        lever = self.player.what_ifs.levers[lever_number]
        return self.ask(self.player.move, lever, list(lever.labels)[place])

    def wait(self, seconds):
        self.now += seconds
        return self.session.tick(self.now)

    def play_to_the_end(self):
        self.ask(self.player.play)
        while self.player.playing:
            self.wait(10)
        return self.settle()

    def rows(self):
        return self.player.dashboard.record.rows


def plain_run(plan, seed=1):
    """The dashboard and the pictures of a run that no player has seen."""
    world = plan.start(seed)
    dashboard, pictures = Dashboard.listening_to(world), [world.picture()]
    while not plan.is_over(world):
        world.step()
        pictures.append(world.picture())
    return dashboard, pictures
