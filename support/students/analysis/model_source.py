"""Find which of a model's functions run on each simulated day, and what they read and set."""

import ast
import linecache
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cached_property

from support.students.analysis.syntax_trees import Function, assignment, file_tree, is_name

STATE_ATTRIBUTES = ("state", "next_state")
_DAILY_METHODS = ["step", "tick", "hello", "meet", "infect"]
_ANY_ATTRIBUTE = "<any>"  # stands for a name that is worked out as the model runs
_WAYS_TO_SET = {"setattr", "vars", "__dict__", "__setattr__", "copy", "deepcopy"}


class ModelSource:
    """Answers questions from a model's source code. If it cannot tell, the answer is "it may"."""

    def __init__(self, functions: Sequence[Function], person_classes: Iterable[type]) -> None:
        self.functions, self.person_classes = functions, set(person_classes)
        self._read_by_kind: dict[type, set[str]] = {}

    def is_a_persons(self, function: Function) -> bool:
        """Is this function a method of a class of people?"""
        return function.owner in self.person_classes

    def reached_from(self, names: Iterable[str], kind: type | None = None) -> list[Function]:
        """The functions that a call of one of these names can lead to, apart from any __init__.

        With a `kind`, the methods of people are only those that someone of that class would run.
        """
        waiting, reached = list(names), []
        for name in waiting:
            if name == "__init__":
                continue
            for function in self._versions(name, kind):
                reached.append(function)
                waiting += sorted(function.names.difference(waiting))
        return reached

    def _versions(self, name: str, kind: type | None) -> list[Function]:
        named = [function for function in self.functions if function.name == name]
        if kind is None:
            return named
        versions = [function for function in named if not self.is_a_persons(function)]
        for cls in kind.__mro__:
            own = [function for function in named if function.owner is cls]
            versions += own
            if own and not any(name in function.names for function in own):
                break  # it does not call the method that it replaces
        return versions

    @cached_property
    def daily(self) -> list[Function]:
        """The functions that may run during a day."""
        return self.reached_from(_DAILY_METHODS)

    def uses_daily(self, kind: type, name: str) -> bool:
        """Can the code of a day use this attribute or method, for a person of class `kind`?"""
        if kind not in self._read_by_kind:
            read = {name for function in self.daily for name in _read_on_others(function)}
            for function in self.reached_from([*_DAILY_METHODS, *sorted(read)], kind):
                read.update(_read(function))
            self._read_by_kind[kind] = read
        return not self._read_by_kind[kind].isdisjoint([name, _ANY_ATTRIBUTE])

    def assignments_to(
        self, attribute: str, functions: Iterable[Function]
    ) -> Iterator[tuple[Function, ast.AST]]:
        """Each statement of these functions that sets this attribute of anything."""
        for function in functions:
            if attribute not in function.names:
                continue
            for node in function.nodes:
                targets, _ = assignment(node)
                if any(isinstance(t, ast.Attribute) and t.attr == attribute for t in targets):
                    yield function, node

    def may_set_unseen(self, attribute: str) -> bool:
        """Might daily code set or copy this attribute indirectly, as with setattr or copy?"""
        return any(
            function.names & _WAYS_TO_SET or (attribute in function.names and not function.tree)
            for function in self.daily
        )

    def looks_at_state(self, state: str) -> bool:
        """Does the model do more with this state than put people in it, or change their visits?"""
        if any(state in function.names and not function.tree for function in self.functions):
            return True
        files = {function.code.co_filename for function in self.functions}
        trees = (file_tree("".join(linecache.getlines(file))) for file in files)
        return any(_mentions_state(tree, state) for tree in trees)

    def may_write_a_set(self) -> bool:
        """Might the model make a set with curly brackets?"""
        return any(
            not function.tree or any(isinstance(n, ast.Set | ast.SetComp) for n in function.nodes)
            for function in self.functions
        )

    def may_change_with_nobody_ill(self, first_states: Collection[str]) -> bool:
        """Might daily code make someone ill, or vulnerable again, other than by a meeting?"""
        return self.may_infect_with_nobody_ill([*first_states, "vulnerable"])

    def may_infect_with_nobody_ill(self, first_states: Collection[str]) -> bool:
        """Might daily code put someone in one of these states, other than by a meeting?"""
        states = set(first_states) - {"symptomatic"}  # an old illness leads there too
        return any(
            function.names & {"infect", "seed"} or states_given(function) & states
            for function in self.daily
            if function.name not in ("meet", "maybe_transmit", "infect")
        )

    def place_of_last(self, *names: str) -> str:
        """Return the file and line of one of these methods of people, preferring a student's."""
        found = [f for f in self.functions if f.name in names and self.is_a_persons(f)]
        if not found:
            return "the model's file"
        found.sort(key=lambda f: (f.globals.get("__name__") == "model", names.index(f.name)))
        return found[0].place()


def states_given(function: Function) -> set[str]:
    """The names of the states that a function assigns, as in self.next_state = Health.exposed."""
    if not function.tree:
        return set(function.names) if "next_state" in function.names else set()
    found = set()
    for node in function.nodes:
        targets, value = assignment(node)
        if any(map(is_a_state_attribute, targets)):
            values = [value.body, value.orelse] if isinstance(value, ast.IfExp) else [value]
            found |= {each.attr for each in values if isinstance(each, ast.Attribute)}
    return found


def _read(function: Function) -> Iterator[str]:
    """The names of the attributes that a function reads."""
    if not function.tree:
        yield from function.names
    for node in function.nodes:
        if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Load):
            yield node.attr
        elif isinstance(node, ast.Call) and is_name(node.func, "getattr") and node.args[1:]:
            name = node.args[1]
            yield str(name.value) if isinstance(name, ast.Constant) else _ANY_ATTRIBUTE
    if function.names & {"vars", "__dict__", "attrgetter"}:
        yield _ANY_ATTRIBUTE


def _read_on_others(function: Function) -> Iterator[str]:
    """The names of the attributes that a function reads on anything but `self`."""
    if not function.tree:
        yield from function.names
    for node in function.nodes:
        if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Load):
            if not function.is_self(node.value):
                yield node.attr


def _mentions_state(node: ast.AST, state: str) -> bool:
    """Is the state named in here, other than as a new state or in a choice about visits?"""
    if getattr(node, "attr", None) == state or getattr(node, "value", None) == state:
        return True
    targets, value = assignment(node)
    if isinstance(value, ast.Attribute) and all(map(is_a_state_attribute, targets)):
        return False
    if isinstance(node, ast.FunctionDef) and node.name in ("hello", "social_behavior"):
        if not any(is_a_state_attribute(t) for n in ast.walk(node) for t in assignment(n)[0]):
            return False
    return any(_mentions_state(child, state) for child in ast.iter_child_nodes(node))


def is_a_state_attribute(node: ast.AST) -> bool:
    """Is this someone's `state` or `next_state`?"""
    return isinstance(node, ast.Attribute) and node.attr in STATE_ATTRIBUTES
