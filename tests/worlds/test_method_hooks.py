"""The wrappers that a run puts around a model's methods."""

from pathlib import Path

from helpers import STANDARD, copy_project, program, sets, square

from worlds.grid.adapter.method_hooks import MethodHooks


def person_class():
    class Person:
        def meet(self):
            return ["meet"]

    return Person


def adding(word):
    return lambda method: lambda person: [word, *method(person)]


def test_methods_are_wrapped_only_inside_the_block_and_the_last_hook_is_outermost():
    cls, first = person_class(), adding("first")
    plain, hooks = cls.meet, MethodHooks([cls])
    hooks.add("meet", first)
    with hooks:
        hooks.add("meet", first)
        with hooks:
            hooks.add("meet", adding("second"))
        assert cls().meet() == ["second", "first", "meet"]
    assert cls.meet is plain


def test_a_method_that_the_model_swaps_out_and_back_is_wrapped_once():
    cls = person_class()
    hooks = MethodHooks([cls])
    hooks.add("meet", adding("hook"))
    with hooks:
        saved, cls.meet = cls.meet, lambda person: ["lockdown"]
    with hooks:
        assert cls().meet() == ["hook", "lockdown"]
        cls.meet = saved
    with hooks:
        assert cls().meet() == ["hook", "meet"]


def test_a_line_that_does_nothing_changes_nothing(tmp_path):
    command = copy_project(tmp_path)
    arguments = [STANDARD, *sets(*square(12)), "--headless", "--seed", "3", "--days", "900"]
    before = program(*arguments, "--csv", "a.csv", command=command)
    Path("model.py").write_text(Path("model.py").read_text() + "UNUSED = 1\n")
    after = program(*arguments, "--csv", "b.csv", command=command)
    assert before.returncode == 0 and before.stdout == after.stdout
    assert Path("a.csv").read_text() == Path("b.csv").read_text()
