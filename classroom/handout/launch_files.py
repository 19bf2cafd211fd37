"""The files that set up VS Code and PyCharm: what they can launch, and which files they list."""

import json
import re
from collections.abc import Sequence
from xml.sax.saxutils import quoteattr

from support import installation

_VS_CODE = ".vscode/launch.json"
_NAME = "Your assignment"
_TESTS = "Your tests"
_PYCHARM_TESTS = f"""\
<component name="ProjectRunConfigurationManager">
  <configuration default="false" name="{_TESTS}" type="PythonConfigurationType" factoryName="Python">
    <option name="WORKING_DIRECTORY" value="$PROJECT_DIR$" />
    <option name="IS_MODULE_SDK" value="true" />
    <option name="ADD_CONTENT_ROOTS" value="true" />
    <option name="SCRIPT_NAME" value="pytest" />
    <option name="MODULE_MODE" value="true" />
    <method v="2" />
  </configuration>
</component>
"""  # noqa: E501
_PYCHARM_SCOPE = """\
<component name="DependencyValidationManager">
  <scope name="Your files" pattern={pattern} />
</component>
"""


def files(arguments: Sequence[str], has_tests: bool = False) -> dict[str, bytes]:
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
    if has_tests:
        usual = {key: value for key, value in choices[0].items() if key != "program"}
        choices.insert(1, {**usual, "name": _TESTS, "module": "pytest", "args": []})
        found[".run/tests.run.xml"] = _PYCHARM_TESTS
    found[_VS_CODE] = json.dumps(launch, indent=2) + "\n"
    return {name: text.encode() for name, text in (found | _file_lists(has_tests)).items()}


def _file_lists(has_tests: bool) -> dict[str, str]:
    """The settings that leave the program's own folders out of each IDE's list of files."""
    hidden = [*sorted(installation.PACKAGES), ".idea", ".run", ".venv", ".vscode", ".pytest_cache"]
    settings = {
        "files.exclude": dict.fromkeys([*hidden, "pytest.ini", "**/__pycache__"], True),
        "python.testing.pytestEnabled": has_tests,
    }
    pattern = "&&".join(["(file:*||file:*//*)", *(f"!file:{name}//*" for name in hidden)])
    return {
        ".vscode/settings.json": json.dumps(settings, indent=2) + "\n",
        ".idea/scopes/Your_files.xml": _PYCHARM_SCOPE.format(pattern=quoteattr(pattern)),
        "pytest.ini": "[pytest]\npython_files = test_*.py\n",
    }
