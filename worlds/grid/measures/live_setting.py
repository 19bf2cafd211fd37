"""A descriptor that applies measures to a setting as it is read, and never to the stored value.

Has your debugger brought you here? Your model changes or works out a setting that a measure also
changes. Step out to get back to your own code.
"""

import inspect
import sys
from collections.abc import Iterable, Sequence
from types import FrameType
from typing import Any

from support.errors import InputError
from support.students.analysis.syntax_trees import place_of
from worlds.grid.measures.definition import Change, Measure

Person = Any
_MISSING: Any = object()


class LiveSetting:
    """Applies measures to one attribute as it is read, for a model that also sets the attribute."""

    def __init__(self, name: str, classes: Iterable[type]) -> None:
        self.name, self.classes = name, list(classes)
        self.changes: dict[int, Sequence[tuple[Measure, Change]]] = {}  # by the id of the person
        self.error: InputError | None = None  # kept, since the model may catch it
        self._installed: dict[type, tuple[_Descriptor, Any]] = {}  # and what each has replaced
        self._last_read: tuple[FrameType, int, FrameType | None, int] | None = None
        self._last_change: tuple[Measure, Change]

    def install_if_needed(self) -> None:
        """Put the descriptors on the classes while anyone is under a measure, and only then."""
        if self.changes and not self._installed:
            for cls in self.classes:
                descriptor = _Descriptor(
                    self, cls, inspect.getattr_static(cls, self.name, _MISSING)
                )
                self._installed[cls] = descriptor, vars(cls).get(self.name, _MISSING)
            for cls, (descriptor, _) in self._installed.items():
                setattr(cls, self.name, descriptor)
        elif not self.changes:
            for cls, (_, replaced) in self._installed.items():
                if replaced is _MISSING:
                    delattr(cls, self.name)
                else:
                    setattr(cls, self.name, replaced)
            self._installed, self._last_read = {}, None

    def is_intact(self) -> bool:
        """False if the model has set the attribute on a class, which removes our descriptor."""
        return all(vars(cls).get(self.name) is ours for cls, (ours, _) in self._installed.items())

    def read(self, person: Person, value: float, reader: FrameType) -> float:
        """Return the value under the measures, and remember which line of the model read it."""
        for measure, change in self.changes.get(id(person), ()):
            value, caller = change.applied_to(value), reader.f_back
            self._last_change = measure, change
            self._last_read = reader, reader.f_lineno, caller, caller.f_lineno if caller else 0
        return value

    def refuse_derived_value(self, writer: FrameType) -> None:
        """Raise InputError if the model may be storing a value that a measure already changed."""
        if self._last_read is None:
            return
        reader, line, caller, callers_line = self._last_read
        frame: FrameType | None = writer
        while frame and frame is not reader:
            frame = frame.f_back
        was_passed_on = frame is not None and frame.f_lineno == line
        was_returned = writer is caller and writer.f_lineno == callers_line
        if writer is reader or was_passed_on or was_returned:
            measure, change = self._last_change
            self.error = InputError(
                f"{change.name_in(measure)} cannot be carried out, because the model makes a new "
                f"{self.name} from the old one, which already has the measure in it. See "
                f"{place_of(writer.f_code, writer.f_lineno)}. Leave {self.name} as it is there, "
                f"and keep a factor of your own to multiply it by"
            )
            raise self.error


class _Descriptor:
    """A descriptor that replaces the attribute on one class, and applies measures on each read.

    `inner` is the slot, property or class value that the class had before.
    """

    def __init__(self, setting: LiveSetting, cls: type, inner: Any) -> None:
        self.setting, self.cls, self.inner = setting, cls, inner
        self.keeps_the_value = hasattr(inner, "__set__")

    def __get__(self, person: Person, owner: type | None = None) -> Any:
        name = self.setting.name
        if person is not None and not self.keeps_the_value and name in vars(person):
            value = vars(person)[name]
        elif self.inner is _MISSING:
            raise AttributeError(name)
        elif hasattr(self.inner, "__get__"):
            value = self.inner.__get__(person, owner)
        else:
            value = self.inner
        if type(person) is not self.cls:  # through super(), the subclass's descriptor applies it
            return value
        return self.setting.read(person, value, sys._getframe(1))

    def __set__(self, person: Person, value: Any) -> None:
        self.setting.refuse_derived_value(sys._getframe(1))
        if self.keeps_the_value:
            self.inner.__set__(person, value)
        else:
            person.__dict__[self.setting.name] = value
