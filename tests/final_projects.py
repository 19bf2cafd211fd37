"""Five final projects of the sort that students write, and a way to start each."""

from helpers import DATA

FOLDER = DATA / "projects"
SETTINGS = FOLDER / "projects.ini"
# Each project's attribute, and the key that it has a slider for.
PROJECTS = {
    "school": ("age", "School.Contacts"),
    "walkers": ("steps", "Walkers.Empty"),
    "variants": ("variant", "Variants.P_Mutate"),
    "hospital": ("place", "Hospital.Beds"),
    "fear": ("afraid", "Fear.Days_Afraid"),
}


def start_of(name, more="", edits=()):
    """The arguments that run a project, with more INI text and (old, new) edits of its code."""
    code = (FOLDER / f"{name}.py").read_text(encoding="utf-8")
    for old, new in edits:
        assert old in code
        code = code.replace(old, new)
    with open("mine.py", "w", encoding="utf-8") as file:
        file.write(code)
    with open("mine.ini", "w", encoding="utf-8") as file:
        file.write(SETTINGS.read_text(encoding="utf-8") + more)
    return ["mine.ini", "--model", "mine.py"]
