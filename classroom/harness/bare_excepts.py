"""Make a model's `except:` an `except Exception:`, so that it cannot catch the time limit."""

import ast
import re
from dataclasses import replace

from support.students import python_text
from support.students.model_code import ModelCode, Source


def narrowed(code: ModelCode) -> ModelCode:
    """Return the model's code with each bare `except:` narrowed. Line numbers do not change."""
    return replace(
        code,
        base=_narrowed(code.base),
        extra=_narrowed(code.extra) if code.extra else None,
        helpers=tuple((name, _narrowed(source)) for name, source in code.helpers),
    )


def _narrowed(source: Source) -> Source:
    if "except" not in source.text:
        return source
    try:
        tree = python_text.parse(source.text)
    except (SyntaxError, ValueError):  # loading the model will report it
        return source
    lines = source.text.split("\n")
    for node in ast.walk(tree):
        if isinstance(node, ast.ExceptHandler):
            line = lines[node.lineno - 1]
            if node.type is None:
                line = line.replace("except", "except Exception", 1)
            lines[node.lineno - 1] = re.sub(r"\bBaseException\b", "Exception", line)
    return replace(source, text="\n".join(lines))
