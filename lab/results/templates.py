"""Load the template of an HTML page. Values are escaped, and a missing one is an error."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import jinja2


def load(path: Path, **filters: Callable[..., Any]) -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(path.parent),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters.update(filters)
    return environment.get_template(path.name)
