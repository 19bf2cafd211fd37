"""Find out how a model uses a personal setting, which decides how a measure can change it.

A "draw" is a test that compares a chance with a random number. A chance "governs" a call if the
call is made only after such a draw has succeeded. Then a measure need only give people another
value.
"""

import ast
from collections.abc import Collection, Iterable, Iterator, Sequence

from support.students.analysis.model_source import ModelSource, is_a_state_attribute
from support.students.analysis.syntax_trees import Function, assignment, is_name

_CONTACT_METHODS = {"meet", "maybe_transmit", "infect"}
_USUAL_PARAMETERS = {"self", "kind", "region", "row", "col"}  # of a person's __init__


class SettingUse:
    """What the source code does with one attribute of people, such as P_Visit."""

    def __init__(self, source: ModelSource, attribute: str, is_personal: bool = True) -> None:
        self.source, self.attribute = source, attribute
        self.is_personal = is_personal  # if not, the Population keeps it

    def may_change(self) -> bool:
        """Might the model set, compute or copy the setting once the run has begun?"""
        return self.may_be_derived() or any(self._later_assignments())

    def may_be_derived(self) -> bool:
        """Might the model compute the setting from its old value, or keep a copy of it?"""
        source = self.source
        is_computed = any(function.name == self.attribute for function in source.functions)
        if is_computed or source.may_set_unseen(self.attribute):
            return True
        if any(self._is_derived(*each) for each in self._later_assignments()):
            return True
        return any(self._is_stored(f, node) for f in source.daily for node in f.nodes)

    def _later_assignments(self) -> Iterator[tuple[Function, ast.AST]]:
        """Yield each assignment to the setting that can happen once the run has begun.

        These are in the functions of a day, or in an __init__ that may copy another person's value.
        """
        source = self.source
        yield from source.assignments_to(self.attribute, source.daily)
        makers = [f for f in source.functions if f.name == "__init__" and source.is_a_persons(f)]
        for function, node in source.assignments_to(self.attribute, makers):
            code, value = function.code, assignment(node)[1]
            given = set(code.co_varnames[4 : code.co_argcount + code.co_kwonlyargcount])
            for part in ast.walk(value or node):
                is_anothers = self._is_read(part) and not function.is_self(part.value)  # type: ignore[attr-defined]
                if is_anothers or getattr(part, "id", "") in given - _USUAL_PARAMETERS:
                    yield function, node

    def _is_derived(self, function: Function, node: ast.AST) -> bool:
        """Could the value of this assignment come from the setting itself?"""
        own_functions = {each.name for each in self.source.functions}
        for part in ast.walk(assignment(node)[1] or node):
            if isinstance(part, ast.Name) and not function.is_self(part):
                if part.id in function.code.co_varnames or part.id in own_functions:
                    return True
            elif self._is_read(part) or getattr(part, "attr", "") in own_functions:
                return True
        return isinstance(node, ast.AugAssign)

    def _is_stored(self, function: Function, node: ast.AST) -> bool:
        """Does this node keep the setting's value in some other attribute?"""
        if self.attribute not in function.names:
            return False
        targets, value = assignment(node)
        if value is None or all(isinstance(target, ast.Name) for target in targets):
            return False
        return any(self._is_proportional(function, part) for part in ast.walk(value))

    def _is_read(self, node: ast.AST) -> bool:
        return isinstance(node, ast.Attribute) and node.attr == self.attribute

    def first_assignment(self) -> str:
        """Return the first place where a day's code assigns to the setting, or "" if none does."""
        for function, node in self.source.assignments_to(self.attribute, self.source.daily):
            return function.place(node)
        return ""

    def bypass(self, key: str) -> str:
        """Return the place where a day uses a copy of the setting, which no measure changes.

        The result is empty if there is no such place.
        """
        copies = set(self._copies())
        for function in self.source.daily:
            resets = [node for _, node in self.source.assignments_to(self.attribute, [function])]
            harmless = {part for node in resets for part in ast.walk(node)}
            for node in function.nodes:
                is_a_copy = isinstance(node, ast.Attribute) and node.attr in copies
                is_read = is_a_copy and isinstance(node.ctx, ast.Load)  # type: ignore[attr-defined]
                if (is_read or _reads_ini_key(node, key)) and node not in harmless:
                    return function.place(node)
        return ""

    def _copies(self) -> Iterator[str]:
        """The attributes that get a value made from the setting, once, in an __init__."""
        source = self.source
        for function in source.functions:
            if (
                function.name != "__init__"
                or self.is_personal
                and not source.is_a_persons(function)
            ):
                continue
            for node in function.nodes:
                targets, value = assignment(node)
                if value and any(map(self._is_read, ast.walk(value))):
                    for name in (t.attr for t in targets if isinstance(t, ast.Attribute)):
                        is_renewed = any(source.assignments_to(name, source.daily))
                        if name != self.attribute and not is_renewed:
                            yield name

    # Does the chance govern all that it should?

    def governs_all_visits(self) -> bool:
        """Does social_behavior lead to a meeting only after a draw against this chance?"""
        return "social_behavior" not in self._unguarded_functions(_CONTACT_METHODS, ())

    def governs_visits_elsewhere(self) -> bool:
        """Does a function outside social_behavior also use this chance to decide on a meeting?"""
        inside = self.source.reached_from(["social_behavior"])
        return any(
            function not in inside
            and function.names & {"meet", "call_on"}
            and any(self._implies_success(function, node, True) for node in function.nodes)
            for function in self.source.daily
        )

    def meeting_elsewhere(self) -> str:
        """Return where people meet outside social_behavior with no draw of this chance, or ""."""
        inside = self.source.reached_from(["social_behavior", "call_on", "meet"])
        guarded = self._guarded_functions()
        for function in self.source.daily:
            if function in inside or function.name in guarded or not function.tree:
                continue
            for statement in self._unguarded(function, ast.iter_child_nodes(function.tree)):
                for node in ast.walk(statement):
                    if getattr(node, "attr", "") in ("meet", "call_on"):
                        return function.place(node)
        return ""

    def _guarded_functions(self) -> set[str]:
        """Return the names that the model uses only after a draw with this chance has succeeded."""
        unguarded, used = set(), set[str]()
        for function in self.source.daily:
            used |= function.names
            parts = ast.iter_child_nodes(function.tree) if function.tree else []
            for statement in self._unguarded(function, parts):
                for node in ast.walk(statement):
                    unguarded.add(getattr(node, "attr", None) or getattr(node, "id", None))
        return used - unguarded

    def governs_all_infections(self, illness_states: Collection[str]) -> bool:
        """Does one person infect another only after a draw against this chance?"""
        found = self._unguarded_functions({"infect"}, illness_states)
        return found.isdisjoint(["maybe_transmit", "meet", "social_behavior", "step"])

    def _unguarded_functions(self, calls: Collection[str], states: Collection[str]) -> set[str]:
        """Return the names of the functions that can make one of these calls with no draw."""
        source, found = self.source, set[str]()
        functions = [
            function
            for function in source.daily
            if function.name not in calls
            and (function.name != "step" or source.is_a_persons(function))
        ]
        while more := {
            function.name
            for function in functions
            if function.name not in found and self._acts_unguarded(function, calls, found, states)
        }:
            found |= more
        return found

    def _acts_unguarded(
        self, function: Function, calls: Collection[str], found: set[str], states: Collection[str]
    ) -> bool:
        if not isinstance(function.tree, ast.FunctionDef):
            return not function.names.isdisjoint([*calls, *found])
        in_a_meeting = function.name in ("meet", "maybe_transmit")
        for statement in self._unguarded(function, function.tree.body):
            for node in ast.walk(statement):
                name = getattr(node, "attr", None) or getattr(node, "id", None)
                if name in found:
                    return True
                if name == "infect" and isinstance(node, ast.Attribute):
                    if in_a_meeting or not function.is_self(node.value):
                        return True
                elif name in calls:
                    return True
                if states and _makes_ill(function, node, states):
                    return True
        return False

    def _unguarded(self, function: Function, body: Iterable[ast.AST]) -> Iterator[ast.AST]:
        """The parts of these statements that can run though no draw has succeeded."""
        for statement in body:
            if isinstance(statement, ast.If):
                yield statement.test
                goes_on = False  # can the next statement be reached with no success?
                for truth, branch in ((True, statement.body), (False, statement.orelse)):
                    if not self._implies_success(function, statement.test, truth):
                        yield from self._unguarded(function, branch)
                        goes_on |= not _leaves(branch)
                if not goes_on:
                    return
            elif isinstance(statement, ast.For | ast.While):
                yield statement.iter if isinstance(statement, ast.For) else statement.test
                yield from self._unguarded(function, statement.body)
                yield from self._unguarded(function, statement.orelse)
            else:
                yield statement

    def _implies_success(self, function: Function, test: ast.AST, truth: bool) -> bool:
        """Does it follow, if this test gives this result, that a draw with the chance succeeded?"""
        if isinstance(test, ast.UnaryOp) and isinstance(test.op, ast.Not):
            return self._implies_success(function, test.operand, not truth)
        if isinstance(test, ast.BoolOp):
            parts = [self._implies_success(function, part, truth) for part in test.values]
            return any(parts) if isinstance(test.op, ast.And) == truth else all(parts)
        if not isinstance(test, ast.Compare) or len(test.ops) > 1:
            return False
        if not isinstance(test.ops[0], ast.Lt | ast.LtE | ast.Gt | ast.GtE):
            return False
        is_less = isinstance(test.ops[0], ast.Lt | ast.LtE) == truth
        smaller, larger = test.left, test.comparators[0]
        if not is_less:
            smaller, larger = larger, smaller
        return self._is_proportional(function, larger) and not isinstance(smaller, ast.Constant)

    def _is_proportional(self, function: Function, node: ast.AST, depth: int = 0) -> bool:
        """Is this expression the setting, times something that does not depend on it?"""
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult | ast.Div):
            left, right = (
                self._is_proportional(function, n, depth) for n in (node.left, node.right)
            )
            return left != right if isinstance(node.op, ast.Mult) else left and not right
        if isinstance(node, ast.IfExp):
            return all(self._is_proportional(function, n, depth) for n in (node.body, node.orelse))
        if isinstance(node, ast.Name) and depth < 3:
            values = list(_values_of(function, node.id))
            return bool(values) and all(
                value is not None and self._is_proportional(function, value, depth + 1)
                for value in values
            )
        return self._is_read(node)


def _reads_ini_key(node: ast.AST, key: str) -> bool:
    """Is this a call like config.get_float(kind, "P_Death")?"""
    if not isinstance(node, ast.Call) or not isinstance(node.func, ast.Attribute):
        return False
    keys = [str(each.value).lower() for each in node.args if isinstance(each, ast.Constant)]
    return is_name(node.func.value, "config") and key.lower() in keys


def _values_of(function: Function, variable: str) -> Iterator[ast.expr | None]:
    """Each value assigned to a local variable, with None for a +=. A *= or /= is left out."""
    for node in function.nodes:
        targets, value = assignment(node)
        if any(is_name(target, variable) for target in targets):
            if not isinstance(node, ast.AugAssign):
                yield value
            elif not isinstance(node.op, ast.Mult | ast.Div):
                yield None


def _makes_ill(function: Function, node: ast.AST, states: Collection[str]) -> bool:
    """Does this node pass on the disease by setting a state, and not by calling infect?"""
    targets, value = assignment(node)
    patients = [target.value for target in targets if is_a_state_attribute(target)]  # type: ignore[attr-defined]
    if not patients or value is None:
        return False
    if function.name == "maybe_transmit":
        return True
    if function.name != "meet" and all(map(function.is_self, patients)):
        return False
    return any(getattr(part, "attr", None) in states for part in ast.walk(value))


def _leaves(body: Sequence[ast.stmt]) -> bool:
    return bool(body) and isinstance(body[-1], ast.Return | ast.Raise | ast.Continue | ast.Break)
