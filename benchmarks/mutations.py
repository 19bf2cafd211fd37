"""Make small changes to the methods of a Python file, one at a time, by editing its syntax tree."""

import ast
import copy
from collections.abc import Collection, Iterator
from typing import NamedTuple

_COMPARISONS: dict[type, list[type[ast.cmpop]]] = {
    ast.Lt: [ast.Gt, ast.Eq],
    ast.GtE: [ast.Gt, ast.Lt, ast.Eq],
    ast.Is: [ast.IsNot],
    ast.IsNot: [ast.Is],
    ast.In: [ast.NotIn],
}
_HEALTH = ["vulnerable", "asymptomatic", "symptomatic", "recovered", "dead"]
# A name can be changed for any other in its group.
_SIMILAR = [
    ["P_Visit", "P_Greet", "P_Transmit", "P_Death"],
    ["T_Incubate", "T_Recover"],
    ["Visit_Dist", "N_Neighbors"],
    ["row", "col"],
    ["state", "next_state"],
    _HEALTH,
]
# The numbers that contagion.ini has, which a student might write in place of the setting.
_NUMBERS: dict[str, list[float]] = {
    "P_Visit": [0.25, 0.5, 0.75],
    "P_Greet": [1.0],
    "P_Transmit": [0.5],
    "P_Death": [0.001, 0.02],
    "T_Incubate": [2],
    "T_Recover": [5],
    "Visit_Dist": [2, 30],
}


class Mutant(NamedTuple):
    method: str  # such as "AtRisk.hello"
    change: str  # the old code and the new
    text: str  # of the whole file


def mutants(text: str, methods: Collection[str], wider: bool = False) -> Iterator[Mutant]:
    """Every mutant of these methods. No two have the same text. `wider` adds more sorts."""
    tree = ast.parse(text)
    seen = {ast.unparse(tree)}
    for cls in (node for node in tree.body if isinstance(node, ast.ClassDef)):
        for function in (node for node in cls.body if isinstance(node, ast.FunctionDef)):
            if (method := f"{cls.name}.{function.name}") not in methods:
                continue
            people = [argument.arg for argument in function.args.args]
            for statement in function.body:
                for node in list(ast.walk(statement)):
                    more = _wider_replacements(node) if wider else ()
                    for new in [*_replacements(node, people), *more]:
                        changed = _with(tree, node, new)
                        if changed not in seen:
                            seen.add(changed)
                            yield Mutant(method, _described(statement, node, new), changed)


def _replacements(node: ast.AST, people: list[str]) -> Iterator[ast.AST]:
    """The nodes that could stand where this one is. `people` are the method's parameters."""
    match node:
        case ast.Expr(value=ast.Constant()):
            return
        case ast.Expr():
            yield ast.Pass()
            yield ast.parse(f"for _ in range(2): {ast.unparse(node)}").body[0]
        case ast.Assign() | ast.AugAssign() | ast.Return(value=None):
            yield ast.Pass()
        case ast.Return():
            yield from (ast.Return(ast.Constant(answer)) for answer in (True, False, None))
        case ast.If():
            for test in (
                ast.Constant(True),
                ast.Constant(False),
                ast.UnaryOp(ast.Not(), node.test),
            ):
                yield ast.If(test, node.body, node.orelse)
        case ast.BoolOp():
            yield ast.BoolOp(ast.Or() if isinstance(node.op, ast.And) else ast.And(), node.values)
            yield from node.values
        case ast.Compare():
            for operator in _COMPARISONS.get(type(node.ops[0]), []):
                yield ast.Compare(node.left, [operator()], node.comparators)
        case ast.BinOp(op=ast.Add()):
            yield ast.BinOp(node.left, ast.Sub(), node.right)
            yield node.left
        case ast.Constant(value=int(number)) if not isinstance(number, bool):
            yield from (ast.Constant(number + step) for step in (-1, 1))
        case ast.Name(ctx=ast.Load()) if node.id in people and people[-1] in ("other", "visitor"):
            yield from (ast.Name(other, node.ctx) for other in people if other != node.id)
        case ast.Call(func=ast.Attribute(attr="choice")):
            for form in ("{}[0]", "{}[-1]"):
                yield ast.parse(form.format(ast.unparse(node.args[0])), mode="eval").body
        case ast.Attribute():
            yield from _other_attributes(node)


def _wider_replacements(node: ast.AST) -> Iterator[ast.AST]:
    """The slips that suit a class, a listener and a count of a student's own."""
    forms: list[str] = []
    match node:
        case ast.Compare(ops=[ast.Is() | ast.IsNot() as operator]):
            word = "in" if isinstance(operator, ast.Is) else "not in"
            forms = [f"{ast.unparse(node.left)} {word} model.CONTAGIOUS"]
        case ast.Compare(ops=[ast.Lt() | ast.Gt() | ast.GtE()]):
            sides = ast.unparse(node.left), ast.unparse(node.comparators[0])
            forms = [f" {sign} ".join(sides) for sign in ("<", "<=", ">", ">=", "==", "!=")]
        case ast.Compare(ops=[ast.NotIn()]):
            yield ast.Compare(node.left, [ast.In()], node.comparators)
        case ast.UnaryOp(op=ast.Not()):
            yield node.operand
        case ast.BinOp(op=ast.Mod()):
            yield node.left
            yield ast.BinOp(node.left, ast.FloorDiv(), node.right)
        case ast.Tuple(ctx=ast.Load()):
            yield from (ast.Tuple([each], node.ctx) for each in node.elts)
        case ast.comprehension(ifs=[_]):
            yield ast.comprehension(node.target, node.iter, [], node.is_async)
        case ast.Constant(value=str(word)) if " " not in word:
            yield ast.Constant("Typical" if word[0].isupper() else word + "s")
        case ast.AugAssign():
            yield ast.Assign([node.target], node.value, lineno=0)
        case ast.Attribute(attr="day" | "Office_Days" | "beds" | "P_Mask", ctx=ast.Load()):
            code = ast.unparse(node)
            forms = {"Office_Days": ["5"], "beds": ["200"], "P_Mask": ["0.5"]}.get(node.attr, [])
            forms += [f"{code} + 1", f"{code} - 1"]
        case ast.Attribute(attr="symptomatic"):
            forms = ["'symptomatic'"]
    yield from (ast.parse(form, mode="eval").body for form in forms)


def _other_attributes(node: ast.Attribute) -> Iterator[ast.AST]:
    for group in (group for group in _SIMILAR if node.attr in group):
        yield from (ast.Attribute(node.value, name, node.ctx) for name in group)
    if not isinstance(node.ctx, ast.Load):
        return
    yield from map(ast.Constant, _NUMBERS.get(node.attr, []))
    code = ast.unparse(node)
    others = []
    if node.attr.startswith("P_"):
        others = [f"{code} / 2", f"{code} * 2", f"{code} ** 2", f"1 - {code}"]
    elif node.attr in ("Visit_Dist", "T_Incubate", "T_Recover", "row", "col"):
        others = [f"{code} - 1", f"{code} + 1"]
    elif node.attr == "neighbors" and code == "self.neighbors":
        others = [f"{code}[1:]", f"{code}[:-1]"]
    yield from (ast.parse(other, mode="eval").body for other in others)


def _with(tree: ast.AST, old: ast.AST, new: ast.AST) -> str:
    """The text of the tree, with one node replaced."""
    return ast.unparse(ast.fix_missing_locations(copy.deepcopy(tree, {id(old): new})))


def _described(statement: ast.stmt, old: ast.AST, new: ast.AST) -> str:
    """The first line that differs, before and after."""
    before = ast.unparse(statement).split("\n")
    after = _with(statement, old, new).split("\n")
    one, other = next((a, b) for a, b in zip([*before, ""], [*after, ""]) if a != b)
    return f"{one.strip()}  ->  {other.strip()}"
