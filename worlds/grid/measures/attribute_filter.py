"""Find the cells whose people pass the tests of a measure's Who or First, each morning."""

from collections.abc import Iterator, Sequence

from support.errors import InputError
from worlds.attributes import NOBODY, Attributes, Value, as_text
from worlds.grid.measures.attribute_tests import AttributeTest
from worlds.grid.measures.definition import Measure

_MOST_NAMED = 6  # values, in a warning


class AttributeFilter:
    """Applies the tests in a measure's Who or First. An unknown attribute raises InputError."""

    def __init__(
        self, attributes: Attributes, measure: Measure, key: str, tests: Sequence[AttributeTest]
    ) -> None:
        self._attributes, self._start = attributes, f"[{measure.name}] {key}"
        self._sort = f"{key} {measure.name}"
        try:
            self._tests = [test._replace(name=attributes.spelled(test.name)) for test in tests]
        except InputError as error:
            raise InputError(f"{self._start}: {error}") from None
        # For each test that nobody has passed yet: some values that it has been tried on.
        self._never_passed: dict[AttributeTest, set[Value]] = {t: set() for t in self._tests}

    def narrow(self, mask: int) -> int:
        """Keep only the cells whose people pass every test. `mask` has one byte for each cell."""
        for test in self._tests:
            values = self._attributes.values(test.name)
            passes = {value: test.is_true_of(value) for value in set(values)}
            mask &= int.from_bytes(bytes(map(passes.__getitem__, values)), "little")
            if any(passes.values()):
                self._never_passed.pop(test, None)
            elif test in self._never_passed:
                self._never_passed[test].update(passes.keys() - {NOBODY})
        return mask

    def warnings(self) -> Iterator[tuple[str, str]]:
        """A warning if a test was tried, and nobody ever passed it."""
        for test, values in self._never_passed.items():
            if values:
                seen = _in_words(test.name, values)
                yield self._sort, f"warning: {self._start}: {test} was never true of anyone. {seen}"


def _in_words(name: str, values: set[Value]) -> str:
    if values == {None}:
        return f"Nobody had a value of {name}"
    numbers = [value for value in values if isinstance(value, int | float)]
    if len(numbers) > _MOST_NAMED:
        return f"Its values were from {as_text(min(numbers))} to {as_text(max(numbers))}"
    texts = sorted(map(as_text, values))
    more = ", and others" if len(texts) > _MOST_NAMED else ""
    return f"Its values were: {', '.join(texts[:_MOST_NAMED])}{more}"
