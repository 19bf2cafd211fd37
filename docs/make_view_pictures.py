"""Make the pictures of docs/views.md, by doing what it says, and that of grid.md. Needs [lab].

python -m docs.make_view_pictures
"""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

from support import installation
from views.drawing import pictures
from views.drawing.shapes import Text
from views.drawing.snapshot import Snapshot

IMAGES = Path(__file__).parent / "images"
PAGE = (Path(__file__).parent / "views.md").read_text(encoding="utf-8")
WALKERS = ["walker.ini", "--model", "walker.py"]
GRID = (38, 90, 1242, 1294)  # where the cells are in a --png, in pixels
LEGEND = (1300, 80, 2260, 212)


def picture(program: Path, *arguments: str) -> Image.Image:
    """The --png of one run, without the command at its foot."""
    command = [sys.executable, "contagion.py", *arguments, "--seed", "1", "--headless"]
    subprocess.run([*command, "--png", "a.png"], cwd=program, check=True, capture_output=True)
    with Image.open(program / "a.png") as image:
        return image.crop((0, 0, image.width, 1340))


def save(image: Image.Image, name: str, width: int) -> None:
    smaller = image.resize((width, image.height * width // image.width), Image.Resampling.LANCZOS)
    smaller.quantize(128).save(IMAGES / name, optimize=True)


def replace_in(file: Path, old: str, new: str) -> None:
    text = file.read_text(encoding="utf-8")
    assert old in text
    file.write_text(text.replace(old, new), encoding="utf-8")


def experiment(program: Path) -> None:
    """The three runs side by side, each with its legend."""
    changed_line, removed_line = re.findall(r"```text\n(.*)\n```", PAGE)[:2]
    runs = [picture(program, *WALKERS, "--days", "25")]
    replace_in(program / "grid_view.py", "color = STATE_COLORS[subject.state]", changed_line)
    runs.append(picture(program, *WALKERS, "--days", "25"))
    replace_in(program / "contagion.py", removed_line, "")
    runs.append(picture(program, *WALKERS, "--days", "25"))
    titles = ["As it was", "One line of CellView changed", "No CellView attached"]
    shapes = [Text(20 + 1280 * n, 50, title, 60, bold=True) for n, title in enumerate(titles)]
    sheet = pictures.draw(Snapshot(3800, 1510, [], shapes), 1)
    for place, run in enumerate(runs):
        sheet.paste(run.crop(GRID), (20 + 1280 * place, 110))
        sheet.paste(run.crop(LEGEND).resize((1240, 170)), (10 + 1280 * place, 1330))
    save(sheet, "views-experiment.png", 1140)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        program = Path(scratch, "program")
        shutil.copytree(
            installation.ROOT, program, ignore=shutil.ignore_patterns(".*", "node_modules")
        )
        (code,) = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)
        (program / "early.py").write_text(code, encoding="utf-8")
        with_colors = picture(program, *WALKERS, "--view", "early.py", "--days", "45")
        save(with_colors, "views-early.png", 900)
        with_lines = picture(program, "sources.ini", "--view", "sources.py", "--days", "27")
        save(with_lines, "views-sources.png", 900)
        with_ages = ["ages.ini", "--model", "ages.py", "--color-by", "age", "--days", "20"]
        save(picture(program, *with_ages), "views-ages.png", 900)
        save(picture(program, "--days", "70"), "grid.png", 900)
        experiment(program)


if __name__ == "__main__":
    main()
