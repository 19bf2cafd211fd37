"""The files with which VS Code and PyCharm start the program in their debuggers."""

import json
import re
from collections.abc import Sequence
from xml.sax.saxutils import quoteattr

from support import installation

_VS_CODE = ".vscode/launch.json"
_NAME = "Your assignment"


def files(arguments: Sequence[str]) -> dict[str, bytes]:
    """The project's own launch files, and one more choice that runs with these arguments."""
    root = installation.ROOT
    found = {f".run/{file.name}": file.read_text("utf-8") for file in (root / ".run").glob("*.xml")}
    parameters = quoteattr(" ".join(f'"{word}"' if " " in word else word for word in arguments))
    text = re.sub(r'(?<=default="false" name=")[^"]*', _NAME, found[".run/minimal.run.xml"])
    text = re.sub(r'(?<="PARAMETERS" value=)"[^"]*"', lambda _: parameters, text)
    found[".run/assignment.run.xml"] = text

    launch = json.loads((root / _VS_CODE).read_text("utf-8"))
    choices = launch["configurations"]
    choices.insert(0, {**choices[0], "name": _NAME, "args": list(arguments)})
    found[_VS_CODE] = json.dumps(launch, indent=2) + "\n"
    return {name: text.encode() for name, text in found.items()}
