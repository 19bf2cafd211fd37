"""Command lines: helpers for parsing one with argparse, and for printing one."""

import argparse
import re
from collections.abc import Callable
from typing import NoReturn, TypeVar

from support import installation
from support.configuration.forms import Form
from support.errors import InputError

T = TypeVar("T")


class Parser(argparse.ArgumentParser):
    """An argparse parser that reports a mistake in one line, as the rest of the program does."""

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see --help")


def reader(form: Form[T], option: str) -> Callable[[str], T]:
    """An argparse type that reads a value as the INI reader would."""
    return lambda text: form.read(text, option)


def as_command(words: list[str]) -> str:
    """Our command with these arguments, in double quotes where a shell needs them."""
    program = "python contagion.py" if installation.is_a_checkout() else "contagion"
    safe = re.compile(r"[\w.,:=/\\%+@-]+")
    quoted = (w if safe.fullmatch(w) else '"' + w.replace('"', '\\"') + '"' for w in words)
    return " ".join([program, *quoted])
