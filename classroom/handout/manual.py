"""The pages of the manual that a student gets, with the pictures and examples that they name."""

import posixpath
import re
from collections.abc import Collection, Mapping
from pathlib import Path
from urllib.parse import unquote

from support import installation
from support.errors import InputError
from support.files import decoding

BRIEF = "docs/brief.md"
_PAGES = ["tutorial", "your-model", "model-reference", "running", "grid", "settings", "measures"]
_PAGES += ["ideas", "views", "experiments", "python", "fitting", "ring", "friends"]
_PAGES += ["town", "wildlife"]
_TEACHERS_ROW = re.compile(r"\|.*\b(assignments|lessons)\.md")
_LINK = re.compile(r"!?\[([^\]\n]*)\]\(([^)\s#]*)[^)\n]*\)")  # its text, and its file
_MEGABYTES = 50  # for a brief, and for each file that it links to


def files() -> dict[str, bytes]:
    """The pages, pictures and examples, by their names in the zip."""
    root = installation.ROOT
    names = [f"docs/{page}.md" for page in _PAGES]
    pages = {name: _for_students((root / name).read_text("utf-8"), names) for name in names}
    found = {name: text.encode() for name, text in pages.items()}
    for text in pages.values():
        found |= {n: (root / n).read_bytes() for n in _targets(text) if n.startswith("docs/images")}
    return found | _examples("\n".join(pages.values()))


def brief(path: Path, others: Mapping[str, bytes]) -> dict[str, bytes]:
    """The brief, and each file beside it that it links to. `others` are in the zip already."""
    text = decoding.decode(decoding.read_bytes(path, _MEGABYTES), str(path))
    found = {BRIEF: text.encode()}
    for name in _targets(text):
        link = posixpath.relpath(name, "docs")
        if name in others or name == BRIEF:
            continue
        if not name.startswith("docs/") or not (path.parent / link).is_file():
            raise InputError(
                f"{path}: the link to {link} would lead nowhere. In the zip this page is {BRIEF}, "
                "so link to the files beside it, or to ones such as tutorial.md and ../model.py"
            )
        found[name] = decoding.read_bytes(path.parent / link, _MEGABYTES)
    return found


def _targets(page: str) -> list[str]:
    """The files that a page in docs/ links to, by their names in the zip."""
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page, flags=re.DOTALL)
    links = [unquote(link[2]) for link in _LINK.finditer(prose)]
    return [_in_zip(link) for link in links if link and ":" not in link]


def _in_zip(link: str) -> str:
    return posixpath.normpath(f"docs/{link}")


def _for_students(page: str, pages: Collection[str]) -> str:
    """The page without its rows for teachers. A link to a page that is left out becomes text."""

    def kept(link: re.Match[str]) -> str:
        name = _in_zip(link[2])
        is_left_out = name.endswith(".md") and name not in [*pages, "README.md"]
        return link[1] if is_left_out else link[0]

    lines = page.split("\n")
    lines = [line for line in lines if not _TEACHERS_ROW.match(line)]
    return _LINK.sub(kept, "\n".join(lines))


def _examples(text: str) -> dict[str, bytes]:
    """The examples that this text names, and those that they name in turn."""
    found: dict[str, bytes] = {}
    waiting = [text]
    for naming in waiting:
        for file in sorted((installation.ROOT / "examples").glob("*.*")):
            name = f"examples/{file.name}"
            is_named = re.search(rf"\b({re.escape(file.name)}|examples\.{file.stem})\b", naming)
            if is_named and name not in found:
                found[name] = file.read_bytes()
                waiting.append(found[name].decode(errors="replace"))
    return found
