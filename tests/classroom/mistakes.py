"""Mistakes that students make, as small edits to model.py and to a model written as the course's is."""

from typing import NamedTuple

from helpers import DATA, ROOT

MODELS = DATA / "models"
BASE_MODELS = {"ours": ROOT / "model.py", "course": MODELS / "course.py"}

LOADS = "The model loads"
PHASES = "Nobody's state changes in step"
DAY = "Everyone steps and then ticks, once a day"
NEWSTATE = '"newstate" is sent on a change, and only then'
TIMESTEP = '"timestep" is sent once a day'
SHARES = "Each kind is drawn in about its share"
NEIGHBORS = "Neighbors are on the grid, in reach, distinct and not home"
HELLO = "hello answers True or False"
REFUSED = "Nobody meets a host who refused"
VISITS = "A kind with a P_Visit makes visits"
SEED = "seed starts the outbreak"
CONTAGIOUS = "Only the contagious infect"
VULNERABLE = "Only the vulnerable catch it"
BOTH_WAYS = "It passes from host to guest, and from guest to host"
STAGES = "Each stage lasts as long as its setting"
TRANSMIT = "P_Transmit is honored"
DEATH = "P_Death is honored"
TYPICAL_VISITS = "A Typical visits its neighbors, at P_Visit"
WELCOMES = "A Typical welcomes everyone"
TWICE = "An AtRisk visits each neighbor twice in a row"
LETS_IN = "An AtRisk lets in its own neighbors"
KEEPS_OUT = "An AtRisk lets in nobody else"
WANDERERS = "There are Wanderers, and they make visits"
REACH = "Wanderers reach further than Typicals"
SOMEWHERE_NEW = "A Wanderer visits a new address each time, within Visit_Dist"
GREETS = "A Wanderer lets anyone in, at P_Greet"
COUNTS = "count_in_state says how many people are in a state"
REPLAY = "The same seed gives the same run"


def edited(base, edits):
    """Each edit is (after, old, new): the first `old` that follows `after` becomes `new`."""
    text = BASE_MODELS[base].read_text(encoding="utf-8")
    for after, old, new in edits:
        start = text.index(old, text.index(after))
        text = text[:start] + new + text[start + len(old) :]
    return text


class Change(NamedTuple):
    """`both` is made in either model, and then `ours` or `course`."""

    check: str = ""
    both: list = []
    ours: list = []
    course: list = []

    def text(self, base):
        return edited(base, self.both + getattr(self, base))


TYPICAL, AT_RISK, WANDERER, POPULATION = (
    f"class {name}(" for name in ("Typical", "AtRisk", "Wanderer", "Population")
)
KNOWN = "return (visitor.row, visitor.col) in self.neighbors"
TICKS = "        for row in self.cells:\n            for person in row:\n                person.tick()\n"
OUR_TICKS = "        for person in people_in(self.cells):\n            person.tick()\n"
SEND_DAY = 'self.notify_all("timestep")'
SEND_STATE = 'self.notify_all("newstate")'
DRAW = "mix.random_person(self, row, col)"
ANY_NEIGHBOR = "random.choice(self.neighbors)"
NO_WANDERERS = Change(
    WANDERERS,
    both=[(WANDERER, "self.P_Visit", "self.P_Vist")],
    ours=[(POPULATION, DRAW, 'random.choices([Typical, AtRisk], [config.get_float("Grid", "Proportion_" + k) + 1e-9 for k in ("Typical", "AtRisk")])[0](self, row, col)')],
    course=[(POPULATION, '(Wanderer, config.get_float("Grid", "Proportion_Wanderer")),', "")],
)  # fmt: skip

# Those seen in real submissions.
SEEN = {
    "a person is looked for among addresses": Change(LETS_IN, [(AT_RISK, KNOWN, "return visitor in self.neighbors")]),
    "a chance is tested with ==": Change(WANDERERS, [(WANDERER, "< self.P_Visit", "== self.P_Visit")]),
    "AtRisk admits only the last one visited": Change(
        LETS_IN,
        ours=[(AT_RISK, KNOWN, "return (visitor.row, visitor.col) == self.prior_visit")],
        course=[(AT_RISK, KNOWN, "return visitor is self.prior_visit")],
    ),
    "hello returns on one branch only": Change(WELCOMES, [(TYPICAL, "return True", 'if visitor.kind == "Typical":\n            return True')]),
    "Wanderer is never drawn": NO_WANDERERS,
    "dice from 0 to 100 against fractions": Change(
        SHARES,
        ours=[(POPULATION, DRAW, '(AtRisk if random.randint(0, 100) < config.get_float("Grid", "Proportion_AtRisk") else Wanderer if random.randint(0, 100) < config.get_float("Grid", "Proportion_Wanderer") else Typical)(self, row, col)')],
        course=[(POPULATION, "random.random() < share", "random.randint(0, 100) > share")],
    ),
    "Population.step never ticks": Change(DAY, ours=[(POPULATION, OUR_TICKS, "")], course=[(POPULATION, TICKS, "")]),
    "the arguments of super().__init__ are swapped": Change(
        LOADS,
        ours=[(AT_RISK, "kind or type(self).__name__, region", "region, kind or type(self).__name__")],
        course=[(AT_RISK, '"AtRisk", region', 'region, "AtRisk"')],
    ),
}  # fmt: skip

MORE = {
    "a misspelled getter": Change(LOADS, [("", "config.get_int(", "config.getint(")]),
    "infect sets state": Change(PHASES, [("def infect", "self.next_state =", "self.state = self.next_state =")]),
    "symptoms come at once": Change(PHASES, [("def step", "self.next_state = Health.symptomatic", "self.state = self.next_state = Health.symptomatic")]),
    "death comes at once": Change(PHASES, [("def step", "self.next_state = Health.dead", "self.state = self.next_state = Health.dead")]),
    "step and tick in one loop": Change(DAY, ours=[(POPULATION, OUR_TICKS, "            person.tick()\n")], course=[(POPULATION, TICKS, "                person.tick()\n")]),
    "everyone ticks twice": Change(DAY, ours=[(POPULATION, OUR_TICKS, OUR_TICKS * 2)], course=[(POPULATION, TICKS, TICKS * 2)]),
    "the last row never steps": Change(DAY, ours=[(POPULATION, "cells):\n            person.step()", "cells[:-1]):\n            person.step()")], course=[(POPULATION, "self.cells:\n            for person in row:\n                person.step()", "self.cells[:-1]:\n            for person in row:\n                person.step()")]),
    "tick is not called, only named": Change(DAY, [(POPULATION, "person.tick()", "person.tick")]),
    "newstate is never sent": Change(NEWSTATE, [("def tick", SEND_STATE, "pass")]),
    "newstate is sent every day": Change(NEWSTATE, [("def tick", "    " + SEND_STATE, "    pass"), ("def tick", "\n\n    def ", f"\n        {SEND_STATE}\n\n    def ")]),
    "newstate is misspelled": Change(NEWSTATE, [("def tick", '"newstate"', '"new_state"')]),
    "newstate is sent before the change": Change(NEWSTATE, [("def tick", SEND_STATE, "pass"), ("def tick", "self.state = self.next_state", f"{SEND_STATE}\n            self.state = self.next_state")]),
    "timestep is never sent": Change(TIMESTEP, [(POPULATION, SEND_DAY, "pass")]),
    "timestep is sent for each row": Change(TIMESTEP, [(POPULATION, SEND_DAY, f"for row in self.cells:\n            {SEND_DAY}")]),
    "the shares are ignored": Change(
        SHARES,
        ours=[(POPULATION, DRAW, "random.choice([Typical, AtRisk, Wanderer])(self, row, col)")],
        course=[(POPULATION, "random.random() < share", "random.random() < 0.1")],
    ),
    "two shares are swapped": Change(
        SHARES,
        ours=[(POPULATION, DRAW, 'random.choices([AtRisk, Typical, Wanderer], [config.get_float("Grid", "Proportion_" + k) for k in ("Typical", "AtRisk", "Wanderer")])[0](self, row, col)')],
        course=[(POPULATION, "(AtRisk, config", "(Typical,  config"), (POPULATION, "(Typical, config", "(AtRisk, config")],
    ),
    "neighbors reach one too far": Change(
        NEIGHBORS,
        ours=[("def neighbors", "row + dist + 1", "row + dist + 2")],
        course=[("def neighbors", "-dist, dist", "-dist, dist + 1")],
    ),
    "neighbors lie off the top edge": Change(
        NEIGHBORS,
        ours=[("def neighbors", "max(row - dist, 0)", "row - dist"), ("def neighbors", "self._addresses[top + place // width][left + place % width]", "(top + place // width, left + place % width)")],
        course=[("def neighbors", "0 <= r <", "r <")],
    ),
    "a neighbor is listed twice": Change(
        NEIGHBORS,
        ours=[("def neighbors", "random.sample(range(others), min(num, others))", "random.choices(range(others), k=num)")],
        course=[("def neighbors", " and (r, c) not in addresses", "")],
    ),
    "row and col are swapped for neighbors": Change(
        NEIGHBORS,
        ours=[("def choose_neighbors", "self.row, self.col", "self.col, self.row")],
        course=[("", "self.N_Neighbors, row, col", "self.N_Neighbors, col, row")],
    ),
    "hello forgets to return": Change(HELLO, [(WANDERER, "return random.random()", "random.random()")]),
    "hello answers in words": Change(HELLO, [(AT_RISK, KNOWN, 'return "yes" if (visitor.row, visitor.col) in self.neighbors else "no"')]),
    "the answer to hello is ignored": Change(
        REFUSED,
        ours=[("def call_on", "if host is not None and host.hello(self):", "host.hello(self)\n        if True:")],
        course=[(TYPICAL, "if neighbor.hello(self):", "neighbor.hello(self)\n            if True:")],
    ),
    "hello is not called, only named": Change(
        REFUSED,
        ours=[("def call_on", "host.hello(self)", "host.hello")],
        course=[(WANDERER, "neighbor.hello(self)", "neighbor.hello")],
    ),
    "the guest asks itself": Change(
        REFUSED,
        ours=[("def call_on", "host.hello(self)", "self.hello(host)")],
        course=[(TYPICAL, "neighbor.hello(self)", "self.hello(neighbor)")],
    ),
    "step never calls social_behavior": Change(VISITS, [("def step", "self.social_behavior()", "pass")]),
    "AtRisk never goes out": Change(VISITS, [(AT_RISK, "self.P_Visit", "0")]),
    "AtRisk goes out half as often": Change(VISITS, [(AT_RISK, "self.P_Visit", "self.P_Visit / 2")]),
    "Wanderer goes out by P_Greet": Change(VISITS, [(WANDERER, "self.P_Visit", "self.P_Greet")]),
    "seed infects nobody": Change(SEED, [("def seed", "patient.infect()", "patient.infect")]),
    "the recovered infect": Change(CONTAGIOUS, [("def _is_contagious", "return ", "return self.state is Health.recovered or ")]),
    "the dead infect": Change(CONTAGIOUS, [("def _is_contagious", "return ", "return self.state is Health.dead or ")]),
    "_is_contagious is not called, only named": Change(CONTAGIOUS, [("def maybe_transmit", "_is_contagious()", "_is_contagious")]),
    "anyone can catch it": Change(VULNERABLE, [("def infect", "if self.state", "if True or self.state"), ("def maybe_transmit", " and other.state", " and Health.vulnerable")]),
    "the recovered catch it again": Change(VULNERABLE, [("def infect", "if self.state", "if self.state is Health.recovered or self.state"), ("def maybe_transmit", " and other.state", " and Health.vulnerable")]),
    "only one side gives it": Change(BOTH_WAYS, [("def meet", "other.maybe_transmit(self)", "pass")]),
    "only the other side gives it": Change(BOTH_WAYS, [("def meet", "self.maybe_transmit(other)", "pass")]),
    "the clock is not reset": Change(STAGES, [("def tick", "self._time_in_state = 0", "pass")]),
    "symptoms last for T_Incubate": Change(STAGES, [("def step", "self.T_Recover", "self.T_Incubate")]),
    "incubation is a day too long": Change(STAGES, [("def step", "self.T_Incubate", "self.T_Incubate + 1")]),
    "nobody recovers": Change(STAGES, [("def step", "self.next_state = Health.recovered", "self.next_state == Health.recovered")]),
    "P_Transmit is ignored": Change(TRANSMIT, [("def maybe_transmit", "self.P_Transmit", "1")]),
    "P_Transmit is turned round": Change(TRANSMIT, [("def maybe_transmit", "< self.P_Transmit", "> self.P_Transmit")]),
    "P_Transmit is halved": Change(TRANSMIT, [("def maybe_transmit", "self.P_Transmit", "self.P_Transmit / 2")]),
    "P_Transmit is doubled": Change(TRANSMIT, [("def maybe_transmit", "self.P_Transmit", "self.P_Transmit * 2")]),
    "P_Transmit is the catcher's": Change(TRANSMIT, [("def maybe_transmit", "self.P_Transmit", "other.P_Transmit")]),
    "nobody dies": Change(DEATH, [("def step", "< self.P_Death", "== self.P_Death")]),
    "P_Death is doubled": Change(DEATH, [("def step", "self.P_Death", "self.P_Death * 2")]),
    "P_Death is halved": Change(DEATH, [("def step", "self.P_Death", "self.P_Death / 2")]),
    "P_Death is read as a percentage": Change(DEATH, [("", 'get_float(kind, "P_Death")', 'get_pcnt(kind, "P_Death")')]),
    "Typical goes out every day": Change(TYPICAL_VISITS, [(TYPICAL, "self.P_Visit", "1")]),
    "Typical goes out half as often": Change(TYPICAL_VISITS, [(TYPICAL, "self.P_Visit", "self.P_Visit / 2")]),
    "Typical's P_Visit is turned round": Change(TYPICAL_VISITS, [(TYPICAL, "< self.P_Visit", "> self.P_Visit")]),
    "Typical visits strangers": Change(TYPICAL_VISITS, [(TYPICAL, ANY_NEIGHBOR, "self.region.neighbors(1, self.row, self.col, self.Visit_Dist)[0]")]),
    "Typical visits its first neighbor only": Change(TYPICAL_VISITS, [(TYPICAL, ANY_NEIGHBOR, "self.neighbors[0]")]),
    "Typical admits only neighbors": Change(WELCOMES, [(TYPICAL, "return True", KNOWN)]),
    "Typical turns Wanderers away": Change(WELCOMES, [(TYPICAL, "return True", "return not isinstance(visitor, Wanderer)")]),
    "AtRisk never remembers": Change(TWICE, [(AT_RISK, "if self.prior_visit is None", "if True")]),
    "AtRisk never forgets": Change(TWICE, [("= self.prior_visit\n", "self.prior_visit = None", "pass")]),
    "AtRisk forgets on a day at home": Change(
        TWICE,
        ours=[(AT_RISK, "self.call_on(address)", "self.call_on(address)\n        else:\n            self.prior_visit = None")],
        course=[(AT_RISK, "            return\n", "            self.prior_visit = None\n            return\n")],
    ),
    "AtRisk swaps row and col": Change(LETS_IN, [(AT_RISK, "visitor.row, visitor.col", "visitor.col, visitor.row")]),
    "AtRisk reads the visitor's list": Change(LETS_IN, [(AT_RISK, KNOWN, "return (self.row, self.col) in visitor.neighbors")]),
    "AtRisk knows its first neighbor only": Change(LETS_IN, [(AT_RISK, KNOWN, KNOWN + "[:1]")]),
    "AtRisk admits everyone": Change(KEEPS_OUT, [(AT_RISK, KNOWN, "return True")]),
    "AtRisk admits all who live near": Change(KEEPS_OUT, [(AT_RISK, KNOWN, "return max(abs(visitor.row - self.row), abs(visitor.col - self.col)) <= self.Visit_Dist")]),
    "AtRisk admits its own kind too": Change(KEEPS_OUT, [(AT_RISK, KNOWN, KNOWN + " or visitor.kind == self.kind")]),
    "Wanderer stays next door": Change(REACH, [(WANDERER, "self.Visit_Dist", "1")]),
    "Wanderer takes Typical's reach": Change(REACH, [(WANDERER, "self.Visit_Dist", 'config.get_int("Typical", "Visit_Dist")')]),
    "dice of its own": Change(REPLAY, [("", "import config", "import config\n\ndice = random.Random()"), (TYPICAL, "random.random()", "dice.random()")]),
    "seed reseeds from the clock": Change(REPLAY, [("def seed", "patient.infect()", "random.seed(); patient.infect()")]),
}  # fmt: skip

GREET = "return random.random() < self.P_Greet"
NEW_ADDRESS = "self.region.neighbors(1, self.row, self.col, self.Visit_Dist)"
IN_THE_STARTERS_WORDS = {
    "Wanderer lets nobody in": Change(GREETS, [(WANDERER, GREET, "return False")]),
    "Wanderer lets everyone in": Change(GREETS, [(WANDERER, GREET, "return True")]),
    "Wanderer's P_Greet is turned round": Change(GREETS, [(WANDERER, "< self.P_Greet", "> self.P_Greet")]),
    "Wanderer decides once whether to greet": Change(GREETS, [(WANDERER, GREET, 'return vars(self).setdefault("mood", random.random()) < self.P_Greet')]),
    "Typical greets at P_Greet": Change(WELCOMES, [(TYPICAL, "return True", GREET)]),
    "Typical turns away those who have recovered": Change(WELCOMES, [(TYPICAL, "return True", "return visitor.state is not Health.recovered")]),
    "Wanderer always calls on (0, 0)": Change(SOMEWHERE_NEW, [(WANDERER, NEW_ADDRESS, "[(0, 0)]")]),
    "Wanderer goes anywhere": Change(SOMEWHERE_NEW, [(WANDERER, "self.Visit_Dist", "1000" )], course=[(WANDERER, "1000", "12")]),
    "Wanderer keeps a list": Change(SOMEWHERE_NEW, [(WANDERER, NEW_ADDRESS, 'random.sample(vars(self).setdefault("kept", self.region.neighbors(5, self.row, self.col, self.Visit_Dist)), 1)')]),
    "Wanderer stops one short": Change(SOMEWHERE_NEW, [(WANDERER, "self.Visit_Dist", "self.Visit_Dist - 1")]),
    "Wanderer makes three visits a day": Change(WANDERERS, [(WANDERER, "if random.random() < self.P_Visit:", "for _ in range(3 * (random.random() < self.P_Visit)):")]),
    "AtRisk has 0.25 for P_Visit": Change(TWICE, [(AT_RISK, "self.P_Visit", "0.25")]),
    "Wanderer has 0.75 for P_Visit": Change(WANDERERS, [(WANDERER, "self.P_Visit", "0.75")]),
    "Typical never chooses the last neighbor": Change(TYPICAL_VISITS, [(TYPICAL, ANY_NEIGHBOR, "self.neighbors[random.randrange(len(self.neighbors) - 1)]")]),
    "AtRisk never chooses the last neighbor": Change(TWICE, [(AT_RISK, ANY_NEIGHBOR, "random.choice(self.neighbors[:2])")]),
    "Typical needs two neighbors to go out": Change(TYPICAL_VISITS, ours=[(TYPICAL, "and self.neighbors:", "and self.neighbors[1:]:")], course=[(TYPICAL, "< self.P_Visit:", "< self.P_Visit and self.neighbors[3:]:")]),
    "Typical takes its neighbors in turn": Change(TYPICAL_VISITS, [(TYPICAL, ANY_NEIGHBOR, 'next(vars(self).setdefault("turns", __import__("itertools").cycle(self.neighbors)))')]),
    "Typical meets its host twice": Change(
        TYPICAL_VISITS,
        ours=[(TYPICAL, "address = random.choice(self.neighbors)\n            self.call_on(address)", "for address in [random.choice(self.neighbors)] * 2:\n                self.call_on(address)")],
        course=[(TYPICAL, "neighbor.meet(self)", "neighbor.meet(self); self.meet(neighbor)")],
    ),
    "the recovered never go out": Change(VISITS, [("def step", "self.social_behavior()", "self.state is Health.recovered or self.social_behavior()")]),
    "a new case is contagious before its tick": Change(CONTAGIOUS, ours=[("def _is_contagious", "self.state in CONTAGIOUS", "self.state in CONTAGIOUS or self.next_state in CONTAGIOUS")], course=[("def _is_contagious", "return ", "return self.next_state is Health.asymptomatic or ")]),
    "only one stage gets the extra days": Change(STAGES, ours=[("def be_ill", "self.T_Recover + self.region.extra_days", "self.T_Recover")], course=[("def step", "> self.T_Recover", "> self.T_Recover - 2")]),
    "count_in_state gives 0": Change(COUNTS, [("def count_in_state", "sum(", "0 * sum(")]),
}  # fmt: skip

MISTAKES = SEEN | MORE | IN_THE_STARTERS_WORDS

# The course asks less of a Wanderer than our starter does.
RIGHT_FOR_THE_COURSE = ["Wanderer lets everyone in", "Wanderer keeps a list"]

# Those that are easiest to miss.
SUBTLE = [
    "the shares are ignored",
    "two shares are swapped",
    "P_Death is read as a percentage",
    "Typical's P_Visit is turned round",
]

# Other ways to write a rule, which look like mistakes and are not, with the check most at risk.
HARMLESS = {
    "hello is asked twice": Change(
        TYPICAL_VISITS,
        ours=[("def call_on", "host.hello(self)", "host.hello(self) and host.hello(self)")],
        course=[(TYPICAL, "neighbor.hello(self)", "neighbor.hello(self) and neighbor.hello(self)")],
    ),
    "hello is asked before P_Visit is drawn": Change(
        TYPICAL_VISITS,
        ours=[(TYPICAL, "if random.random() < self.P_Visit and self.neighbors:", "if self.neighbors:"), (TYPICAL, "address = random.choice(self.neighbors)\n            self.call_on(address)", "host = self.region.visit(random.choice(self.neighbors))\n            if host.hello(self) and random.random() < self.P_Visit:\n                self.meet(host)")],
        course=[(TYPICAL, "if random.random() < self.P_Visit:", "if True:"), (TYPICAL, "hello(self):", "hello(self) and random.random() < self.P_Visit:")],
    ),
    "a Wanderer chooses among several new addresses": Change(SOMEWHERE_NEW, [(WANDERER, NEW_ADDRESS, "[random.choice(self.region.neighbors(self.N_Neighbors, self.row, self.col, self.Visit_Dist))]")]),
    "an AtRisk chooses someone else after two visits": Change(TWICE, [(AT_RISK, ANY_NEIGHBOR, '(last := random.choice([n for n in self.neighbors if n != getattr(self, "last", 0)] or self.neighbors), setattr(self, "last", last))[0]')]),
    "people with symptoms stay at home": Change(VISITS, [("def step", "self.social_behavior()", "self.state is Health.symptomatic or self.social_behavior()")]),
    "meet asks hello": Change(
        REFUSED,
        ours=[("def call_on", "if host is not None and host.hello(self):", "if True:"), ("def meet", "        if self.region.meetings", "        if not other.hello(self):\n            return\n        if self.region.meetings")],
        course=[*[("", "if neighbor.hello(self):", "if True:")] * 3, ("def meet", "self.maybe_transmit(other)", "if not self.hello(other):\n            return\n        self.maybe_transmit(other)")],
    ),
    "seed sets the state by hand": Change(SEED, [("def seed", "patient.infect()", "patient.next_state = Health.asymptomatic")]),
    "only infect looks at who is vulnerable": Change(VULNERABLE, [("def maybe_transmit", " and other.state", " and Health.vulnerable")]),
    "only maybe_transmit looks at who is vulnerable": Change(VULNERABLE, [("def infect", "if self.state", "if True or self.state")]),
    "the dead do not open the door": Change(WELCOMES, [(TYPICAL, "return True", "return self.state is not Health.dead"), (AT_RISK, KNOWN, KNOWN + " and self.state is not Health.dead")]),
}  # fmt: skip
