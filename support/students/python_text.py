"""Compile a student's file, list its imports and make its digest, all without running it."""

import ast
import threading
from collections.abc import Iterator
from functools import lru_cache
from types import CodeType

from support.errors import InputError

# What a PDF or a word processor puts in place of the characters that Python wants.
PASTED = {
    **dict.fromkeys("\u201c\u201d\u201e", 'a straight quote (")'),
    **dict.fromkeys("\u2018\u2019\u00b4", "a straight quote (')"),
    **dict.fromkeys("\u00a0\u2002\u2003\u2009\u202f\u3000", "an ordinary space"),
    **dict.fromkeys("\u2010\u2011\u2013\u2014\u2212", "a minus sign (-)"),
    **dict.fromkeys("\u2217\u00d7", "a star (*)"),
    "\u2264": "<=",
    "\u2265": ">=",
    "\u2260": "!=",
    "\u2192": "->",
    "\u2026": "three dots (...)",
}
_IGNORED_FIELDS = ("annotation", "returns", "type_comment", "kind", "simple")
# All the fields of Python 3.11 that can be 0, False or "". Stored digests have them.
_FIELDS_THAT_COUNT_IF_FALSE = ("value", "level", "is_async")
_PARSE_LOCK = threading.Lock()


def parse(text: str) -> ast.Module:
    """The syntax tree of the text. Unlike ast.parse, this is safe in --mark's threads.

    Some releases of Python 3.11 and 3.12 raise SystemError if two threads parse at once.
    """
    with _PARSE_LOCK:
        return ast.parse(text)  # noqa: TID251


@lru_cache(maxsize=32)
def compiled(text: str, path: str) -> CodeType:
    """Compile a file's text. For a syntax error, raise InputError that shows the line."""
    try:
        return compile(text, path, "exec", dont_inherit=True, optimize=0)  # rules need asserts
    except SyntaxError as error:
        import unicodedata

        lines = text.split("\n")
        line = lines[min(error.lineno or 1, len(lines)) - 1]
        problem = f"{type(error).__name__}: {error.msg}"
        if pasted := next((c for c in line if c in PASTED and f"U+{ord(c):04X}" in error.msg), ""):
            name = unicodedata.name(pasted).lower().replace("quotation mark", "curly quote")
            problem = (
                f"Python cannot read the {name} in this line. It was probably pasted from a PDF. "
                f"Type {PASTED[pasted]} in its place"
            )
        raise InputError(f"{path}, line {error.lineno}: {problem}:  {line.strip()[:120]}") from None


def imports(text: str, path: str) -> Iterator[str]:
    """The first part of the name of each module that the file imports."""
    compiled(text, path)  # for its message, if there is a syntax error
    yield from _imported_names(text)


@lru_cache(maxsize=32)
def _imported_names(text: str) -> tuple[str, ...]:
    names = []
    for node in ast.walk(parse(text)):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            names.append(node.module)
    return tuple(name.partition(".")[0] for name in names)


@lru_cache(maxsize=32)
def digest(text: str, is_portable: bool = True) -> str:
    """A hash of Python code that ignores comments, docstrings, type hints and layout.

    It is the same in every version of Python. `is_portable=False` gives the hash used before 1.3.0.
    """
    import hashlib  # here, so that a run of our own model starts sooner

    try:
        words = " ".join(_words(parse(text), is_portable))
    except (SyntaxError, ValueError):
        words = text
    return hashlib.sha256(words.encode(errors="replace")).hexdigest()[:16]


def _words(node: object, is_portable: bool) -> Iterator[str]:
    """Yield a syntax tree as words. Unused fields are left out, since newer Pythons add some."""
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return
    if isinstance(node, ast.AST):
        yield type(node).__name__
        for field, value in ast.iter_fields(node):
            if field in _IGNORED_FIELDS or value is None:
                continue
            if is_portable and not value and field not in _FIELDS_THAT_COUNT_IF_FALSE:
                continue
            if is_portable and isinstance(node, ast.JoinedStr):  # 3.12.0 to 3.12.2 add empty texts
                value = [part for part in value if getattr(part, "value", None) != ""]
            if inner := list(_words(value, is_portable)):
                yield from (field, "(", *inner, ")")
    elif isinstance(node, list):
        for item in node:
            yield from _words(item, is_portable)
    else:
        yield ascii(node)
