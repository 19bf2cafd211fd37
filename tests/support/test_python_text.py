"""Reading a student's file without running it."""

import gc
import time
from concurrent.futures import ThreadPoolExecutor

from support.students import python_text


def let_another_thread_run(phase, details):
    time.sleep(0.001)


def parse_at_depth(depth, text):
    return parse_at_depth(depth - 1, text) if depth else python_text.parse(text)


def test_threads_can_parse_at_once():
    """Python 3.11.7 raises SystemError if a garbage collection switches threads in ast.parse."""
    text = "x = [(1, 2), f(3)]\n" * 300
    gc.callbacks.append(let_another_thread_run)
    try:
        with ThreadPoolExecutor(4) as pool:
            trees = list(pool.map(parse_at_depth, range(4), [text] * 4))
    finally:
        gc.callbacks.remove(let_another_thread_run)
    assert [len(tree.body) for tree in trees] == [300] * 4


def test_a_digest_is_the_same_in_every_python():
    """This is the digest that Python 3.11 has always given."""
    text = 'import a\nfrom b import c\ndef f(x=0):\n    return [f"{y:{x}}" for y in x if y != ""]\n'
    assert python_text.digest(text) == "8bf450779b474cd6"
