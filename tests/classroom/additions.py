"""Things that an ambitious student adds to a right model, outside its six methods."""

from mistakes import POPULATION, edited

VISIT = "        self.social_behavior()\n"
BUILT = 'self.Visit_Dist = config.get_int(kind, "Visit_Dist")\n'
HOUSEMATE = "self.region.cells[self.row][self.col - 1]"
# Each is an edit, as `edited` takes them, that suits both our model and the course's.
ADDITIONS = {
    "housemates meet daily": [("def step", VISIT, f"        if self.col % 2:\n            self.meet({HOUSEMATE})\n{VISIT}")],
    "housemates knock": [("def step", VISIT, f"{VISIT}        if {HOUSEMATE}.hello(self):\n            self.meet({HOUSEMATE})\n")],
    "nobody goes out on Sundays": [("def step", VISIT, f"        self.age = getattr(self, 'age', 0) + 1\n        if self.age % 7 == 0:\n            return\n{VISIT}")],
    "pets": [
        ("class Typical(", "class Typical(", "class Pet(Individual):\n    def social_behavior(self):\n        self.meet(self.owner)\n    def hello(self, visitor):\n        return True\n\n\nclass Typical("),
        ("def step", VISIT, f"        if self.row % 3 == 0 and type(self) is not Pet:\n            if not hasattr(self, 'pet'):\n                self.pet = Pet('Typical', self.region, self.row, self.col)\n                self.pet.owner = self\n            self.meet(self.pet)\n            self.pet.step()\n            self.pet.tick()\n{VISIT}"),
    ],
    "the old go out less": [("class Individual", BUILT, f"{BUILT}        if random.random() < 0.5:\n            self.P_Visit /= 2\n")],
    "people get bored": [("def step", VISIT, f"        self.P_Visit *= 0.97\n{VISIT}")],
    "a market": [(POPULATION, "        self.notify_all(", "        for guest in self.cells[0][1:]:\n            guest.meet(self.cells[0][0])\n        self.notify_all(")],
    "a count": [(POPULATION, "    def visit(", "    def extra_counts(self):\n        return {'rows': len(self.cells)}\n\n    def visit(")],
}  # fmt: skip
# These change code that only our starter has.
IN_THE_STARTER = {
    "shops close on Sundays": [("def call_on", "        host = ", "        if self.region.day % 7 == 0:\n            return\n        host = ")],
    "a guest meets the whole house": [("def call_on", "            self.meet(host)\n", "            self.meet(host)\n            self.meet(self.region.cells[host.row][host.col - 1])\n")],
    "everyone reaches further": [("def neighbors", "        top = ", "        dist += 1\n        top = ")],
}  # fmt: skip


def with_additions(base, names, more=()):
    edits = [edit for name in names for edit in (ADDITIONS | IN_THE_STARTER)[name]]
    return edited(base, [*more, *edits])
