"""The built page, in real Chromium with the network off."""

import json
import os
import re
from pathlib import Path

import mistakes
import pytest
from browser import Visitor, chromium, find_chromium
from helpers import (
    COURSE,
    COURSE_MODEL,
    DATA,
    ROOT,
    STANDARD,
    only,
    read_csv,
    sets,
    slow,
    square,
)

import contagion
from classroom import checker, starter
from support import installation

SMALL = [STANDARD, *sets(*square(20), "Grid.Initial_Infected=5")]
TYPICAL = "import model\nclass Typical(model.Typical):\n    def social_behavior(self):\n"
SHY = TYPICAL + "        if self.row % 2:\n            super().social_behavior()\n"
AXE = ROOT / "classroom/page/frontend/node_modules/axe-core/axe.min.js"
TAGS = "</script><script>window.ran = 1</script><img src=x onerror='window.ran = 1'><!--<script>"


def unavailable(reason):
    (pytest.fail if os.environ.get("CONTAGION_REQUIRE_BROWSER") else pytest.skip)(reason)


def built(folder, *arguments):
    contagion.main([*map(str, arguments), "--web", str(folder / "page.html")])
    return folder / "page.html"


@pytest.fixture(scope="module")
def browser():
    if not (find_chromium() and installation.has("web")):
        unavailable("the page's tests need Chromium, and the [web] extra")
    with chromium() as running:
        yield running


@pytest.fixture(scope="module")
def small(browser, tmp_path_factory):
    return built(tmp_path_factory.mktemp("page"), *SMALL, "--seed", 7)


@pytest.fixture
def visit(browser):
    """Open a page. Tabs of one test share their storage, unless `alone` is given."""
    contexts, visitors = [], []

    def open_tab(where, alone=False, **options):
        if alone or not contexts:
            size = {"viewport": {"width": 1366, "height": 768}}
            contexts.append(browser.new_context(offline=True, **size | options))
        url = where if isinstance(where, str) else where.as_uri()
        visitors.append(Visitor(contexts[-1], url))
        return visitors[-1]

    yield open_tab
    for context in contexts:
        context.close()
    for visitor in visitors:
        assert not visitor.errors
        assert all(url.startswith(("file:", "data:", "blob:")) for url in visitor.requests)


@pytest.fixture
def desktop_rows(cli):
    def rows(*arguments, seed=7):
        cli(*arguments, "--seed", seed, "--trials", 1, "--csv", "desktop.csv")
        return read_csv("desktop.csv")

    return rows


@slow
def test_it_gives_the_desktops_rows_for_our_model_and_a_changed_one(
    visit, small, desktop_rows, write
):
    user = visit(small)
    assert user.rows_at_the_end() == desktop_rows(*SMALL)
    user.load("shy.py", SHY)
    user.press("Run")
    assert user.rows_at_the_end() == desktop_rows(*SMALL, "--model", write("shy.py", SHY))


@slow
def test_it_gives_the_desktops_rows_for_measures_other_worlds_and_a_course_model(
    visit, small, desktop_rows
):
    user, examples = visit(small), ROOT / "examples"
    for title, name, seed in [
        ("ring of 60", "ring", 2),
        ("infects Gran", "friends", 3684),
        ("better mayor", "lessons/8-mayor", 1),
        ("wave of rabies", "lessons/9-rabies", 1),
    ]:
        user.choose(title)
        assert user.rows_at_the_end() == desktop_rows(examples / f"{name}.ini", seed=seed)
    user.choose("not contagious at first")
    seir = examples / "seir.ini", "--model", examples / "seir.py"
    assert user.rows_at_the_end() == desktop_rows(*seir, seed=1)

    text = (examples / "measures.ini").read_text().replace("s = 100\n", "s = 40\n")
    Path("m.ini").write_text(text.replace("= Lockdown", "= Lockdown, Masks, Tracing, Vaccine"))
    user.choose("would have helped")
    user.load("m.ini", Path("m.ini").read_text().encode("utf-16"))
    assert user.rows_at_the_end() == desktop_rows("m.ini", seed=1)
    user.load("course.ini", Path(COURSE).read_text())
    user.load("model.py", Path(COURSE_MODEL).read_text())
    assert user.rows_at_the_end() == desktop_rows(COURSE, "--model", COURSE_MODEL, seed=1)


@slow
def test_a_lesson_from_start_to_end_with_no_name_from_the_code(visit, small, desktop_rows):
    user = visit(small)
    user.choose("flatten")
    user.frame.get_by_role("radio").first.check()
    user.press("Play")
    user.wait_for("Finished")
    user.press("What if?")
    user.slide("Fewer visits", 5)
    assert user.frame.get_by_role("slider").count() == 2  # that one, and the timeline
    rows = user.rows_at_the_end()
    assert "fewer ill at the peak" in user.frame.get_by_role("status").text_content()
    seen = user.frame.locator("#app").inner_text()
    user.press("Was it luck?")
    assert "Fewer ill at the peak in 30 of 30 runs" in user.sees("#luck", "not only luck")
    user.frame.locator("#first-run canvas").click(position={"x": 30, "y": 30})
    user.frame.get_by_text("Their habits and risks").click()
    user.frame.get_by_text("Show the explanation").click()
    seen += " " + user.frame.locator("#app").inner_text()
    assert not re.search(r"\w_\w|[a-z][A-Z]|\.py|\.ini|symptomatic|vulnerable", seen)
    user.press("Share")
    assert rows == desktop_rows(user.download("Download the what-if's settings"), seed=1)
    user.page.keyboard.press("Escape")
    assert user.download("Save picture").read_bytes().startswith(b"\x89PNG")


@slow
@pytest.mark.parametrize(
    "text",
    [
        mistakes.edited("ours", []),
        mistakes.edited("course", []),
        mistakes.edited(
            "ours", [(mistakes.AT_RISK, "(visitor.row, visitor.col) in", "visitor in")]
        ),
        TYPICAL + "        if hash(str(self.row)) % 2:\n            super().social_behavior()\n",
        "class Typical(\n",
    ],
    ids=["right", "course", "wrong hello", "does not replay", "syntax error"],
)
def test_check_gives_the_desktops_verdicts(visit, small, write, command, text):
    command(*SMALL, "--model", write("mine.py", text), "--check", "--json", "found.json")
    tests = json.loads(Path("found.json").read_text())["tests"]
    user = visit(small)
    user.load("mine.py", text)
    verdicts = user.verdicts()
    passed = {name: verdict in ("holds", "remark") for name, verdict in verdicts.items()}
    assert passed == {
        n: t["status"] == "passed" for n, t in zip(checker.names(), tests, strict=True)
    }
    if "visitor in self" in text:
        user.frame.locator('[data-verdict="fails"] .link').first.click()
        assert "def hello" in user.sees(".error-line", "def")


@slow
def test_the_assignment_can_be_finished_in_the_page_alone(visit, small, command):
    user = visit(small)
    user.choose("visit each other")
    assert user.sees(".cm-content", "TODO")
    assert "fails" in user.verdicts().values()
    user.type_over((ROOT / "model.py").read_text() + "# mine\n")
    user.press("Was it luck?")  # with no Run first
    assert "The middle run had" in user.sees("#luck-text", "Infections: from")
    user.frame.locator("#stop-luck").click()
    assert set(user.verdicts().values()) == {"holds"}
    assert command("--model", user.download("Download assignment.py"), "--check").code == 0
    user.type_over("x = (")
    assert user.sees("#check-old", "Press Check again")


@slow
def test_no_accident_loses_work_and_the_next_run_works(visit, small):
    user = visit(small)
    user.load("mine.py", SHY)
    loop = "while True:\n            try:\n                self.row + 1\n            except:\n                pass"
    accidents = {
        "if self.row": "SyntaxError",
        "1 / (self.region.day - 3)": "ZeroDivisionError",
        "input('How many?')": "input() cannot ask anyone here",
        "exit()": "The model ended the program",
        "self.social_behavior()": "RecursionError",
        "import scipy": "No module named scipy",
        "self.a = [bytes(10**8) for _ in range(100)]": "ran out of memory",
        loop: "while it was in a loop",
        "while True: print('again', self.row)": "while it was in a loop",
    }
    for line, message in accidents.items():
        text = f"{TYPICAL}        {line}\n"
        user.type_over(text)
        user.press("Run")
        if line.startswith("while"):
            user.wait_for("Busy")
            user.press("Stop")
        assert re.search(r"mine.py line [45]", user.sees("#problem", message))
        assert user.frame.locator(".error-line").count() == 1
        assert user.download("Download mine.py").read_text() == text
    printed = user.sees("#printed", "printed too much")
    assert printed.startswith("again 0\n") and len(printed) < 20_000
    user.type_over(f"{TYPICAL}        {loop}\n")
    assert user.verdicts()[mistakes.DAY] == "fails"
    assert "still running after 8 seconds" in user.sees("#check-list", "never ends")
    user.type_over(SHY)
    user.press("Run")
    assert len(user.rows_at_the_end()) > 10


@slow
def test_stop_names_the_endless_loop_and_step_through_finds_whose_it_is(visit, small):
    user = visit(small)
    user.load("mine.py", SHY)
    endless_for = "import itertools\n        for day in itertools.count():\n            pass"
    round_a_finite_one = (
        "n = 0\n        while self.row == 3:\n            n = 0\n"
        "            while n < 5000:\n                n += 1"
    )
    for code in (endless_for, round_a_finite_one):
        user.type_over(f"{TYPICAL}        {code}\n")
        user.press("Run")
        user.wait_for(re.compile("Paused|Running|Busy"))  # day 0 is the last that is shown
        user.press("Stop")
        assert re.search(r"mine.py line [56]\b", user.sees("#problem", "in a loop"))
    user.press("Step through")
    assert "at (3, " in user.sees("#debug-event", "has a loop that was still running")


@slow
def test_a_lesson_shows_its_evidence_and_says_whether_the_prediction_was_right(visit, small):
    user = visit(small, viewport={"width": 390, "height": 844}, has_touch=True)
    user.wait_for("Paused")
    user.frame.get_by_label("Color by").select_option("kind")
    user.sees("#this-run .legend", "AtRisk")
    user.choose("grow, and then stop")
    assert user.frame.locator("#this-run canvas").first.bounding_box()["y"] < 844 / 2
    for button in user.frame.locator("button:visible:not(.link)").all():
        assert button.bounding_box()["height"] >= 44, button.inner_text()
    user.press("To the end")
    user.wait_for("Finished")
    user.frame.get_by_role("slider", name="Timeline").fill("14")
    user.sees("#second-chart-key", ": 2")
    user.frame.get_by_text("Show the explanation").click()
    assert not user.frame.locator(".verdict").text_content()
    user.frame.get_by_label("Everyone catches").check()
    user.sees(".verdict", "was not right")
    user.frame.get_by_label("Most people catch").check()
    user.sees(".verdict", "was right")
    user.frame.get_by_text("Next lesson").click()
    user.sees("#title", "travellers")


@slow
def test_a_mistake_in_the_settings_is_marked_at_its_line(visit, small):
    user = visit(small)
    user.load("flu.ini", Path(STANDARD).read_text().replace("P_Transmit = ", "P_Transmit = 1"))
    user.press("Run")
    user.sees("#problem", "P_Transmit")
    assert user.sees(".error-line", "P_Transmit = 1")
    user.load("town.ini", (DATA / "town.ini").read_text())
    user.press("Run")
    assert user.sees("#day", "Step")  # the town runs, though the page opened on a grid


@slow
def test_stepping_through_a_day_goes_both_ways_and_leaves_the_run_alone(visit, small, desktop_rows):
    user = visit(small)
    user.tab("Code")
    user.press("One day on", "One day on")
    user.wait_for("Day 2")
    user.press("Step through")
    user.sees("#debug-event", "on day 3")
    states = []
    for _ in range(6):
        states.append((user.sees(".current-line", ""), user.sees("#debug-state", "Calls")))
        user.press("Next line")
    assert "Individual.be_ill" in states[-1][1] and "Individual.step" in states[-1][1]
    for state in reversed(states):
        user.press("Previous line")
        assert (user.sees(".current-line", ""), user.sees("#debug-state", "Calls")) == state
    user.frame.get_by_label("Day", exact=True).fill("9")
    user.page.keyboard.press("Enter")
    user.sees("#debug-event", "on day 9")
    user.wait_for("Day 8")
    assert user.rows_at_the_end() == desktop_rows(*SMALL)


def make_some_work(user):
    """A changed model, a new seed and a what-if. Gives its rows."""
    user.load("shy.py", SHY)
    user.tab("Watch")
    user.press("Play", "Pause", "New seed")
    user.frame.locator("#seed", has_not_text=re.compile("Seed 7$")).wait_for()
    user.press("One day on", "One day on", "What if?")
    user.slide("Wearing masks", 8)
    return user.rows_at_the_end()


@slow
def test_work_survives_a_reload_and_a_new_address(visit, small):
    user = visit(small)
    rows = make_some_work(user)
    user.page.reload()
    user.wait_for("Waiting")
    assert user.rows_at_the_end() == rows
    Path("other.html").write_bytes(small.read_bytes())
    other = visit(Path("other.html").absolute())
    other.wait_for("Waiting")
    assert "shy.py" in other.frame.locator("#file-list").text_content()

    user.tab("Code")
    user.open("shy.py", "# another file")
    user.press("Keep mine")
    second_tab = visit(small)
    second_tab.tab("Code")
    second_tab.type_over(SHY + "# from the second tab\n")
    user.sees(".cm-content", "from the second tab")


@slow
def test_a_link_holds_the_work_waits_for_a_click_and_asks_before_replacing(visit, small):
    user = visit(small)
    rows = make_some_work(user)
    user.press("Share")
    user.sees("#link-note", "link")
    link = user.frame.get_by_label("Link", exact=True).input_value()
    friend = visit(link, alone=True)
    friend.wait_for("Waiting")
    assert friend.rows_at_the_end() == rows

    friend.tab("Code")
    friend.type_over("# the friend's own")
    friend.page.goto(link)
    friend.press("Keep mine")
    friend.sees(".cm-content", "the friend's own")
    friend.page.goto(link[:-20])
    friend.sees("#notice", "was cut short")
    friend.page.goto(link)
    friend.press("Replace it")
    assert friend.rows_at_the_end() == rows


@slow
def test_saved_work_and_links_of_format_1_still_open_and_newer_work_is_left_alone(
    visit, small, desktop_rows
):
    link = (DATA / "released" / "page-link-1.txt").read_text().strip()
    user = visit(small.as_uri() + link)
    user.wait_for("Waiting")
    rows = user.rows_at_the_end()
    assert rows[-1]["Wearing_masks_from_day_5"] != "0" and user.sees("#seed", "Seed 3")
    key = f"contagion {small.as_posix()} work 1-growth.ini model.py 1-growth.md"
    stored = (DATA / "released" / "page-work-1.json").read_text()
    newer = stored.replace('"version":1', '"version":99')
    for text in (stored, newer):
        user = visit(small, alone=True)
        user.page.evaluate("([key, text]) => localStorage.setItem(key, text)", [key, text])
        user.page.reload()
        user.choose("grow, and then stop")
        if text == stored:
            assert user.rows_at_the_end() == rows
            user.page.evaluate("localStorage.clear()")
            user.page.reload()
            assert user.rows_at_the_end() == rows
    user.press("New seed")
    user.frame.locator("#seed", has_not_text=re.compile("Seed 1$")).wait_for()
    assert user.sees("#notice", "newer version")
    assert user.page.evaluate("key => localStorage.getItem(key)", key) == newer


@slow
def test_a_teacher_writes_a_lesson_and_saves_a_copy_and_tags_stay_text(visit, small):
    user = visit(small)
    rows = make_some_work(user)
    user.press("Share", "Write a lesson")
    user.type_over(
        f"# My {TAGS}\n\nText {TAGS} [a](javascript:window.ran=1)\n\n## Explanation\n\nSecret"
    )
    user.load("notes <script>.txt", TAGS)
    for _ in range(2):  # a copy of a copy works too
        user.press("Share")
        user = visit(user.download("Save a copy"), alone=True)
        assert user.sees("h1", "My") == f"My {TAGS}" == user.page.title()
        assert (
            TAGS in user.sees("#lesson", "Text")
            and not user.frame.get_by_text("Secret", exact=True).is_visible()
        )
        assert user.rows_at_the_end() == rows
        assert not user.page.evaluate("window.ran") and not user.frame.locator("#lesson a").count()


@slow
def test_tags_in_a_kind_the_code_a_file_name_and_a_lesson_stay_text(
    visit, browser, write, tmp_path
):
    code = f"import model\n# {TAGS}\nclass Typical(model.Typical):\n    def step(self):\n        self.kind = {TAGS!r}\n        print({TAGS!r})\n        assert self.region.day < 2, {TAGS!r}\n"
    name = "a script.py" if os.name == "nt" else "<script>.py"
    files = (
        "--model",
        write(name, code),
        "--lesson",
        write("a.md", f"# {TAGS}\n\n{{{{script}}}} {TAGS}"),
    )
    user = visit(built(tmp_path, *SMALL, *sets(*only("Typical")), *files))
    assert user.sees("#lesson", "script") == f"{{{{script}}}} {TAGS}"
    user.press("One day on")
    user.wait_for("Day 1")
    user.frame.locator("#this-run canvas").click(position={"x": 5, "y": 5})
    assert user.sees("#card-title", "row 0").startswith(TAGS)
    user.tab("Code")
    user.press("Run")
    assert f"{TAGS}. See {name} line 7" in user.sees("#problem", "AssertionError")
    assert user.sees("#printed", "script").startswith(TAGS) and not user.page.evaluate("window.ran")


@slow
def test_a_models_code_cannot_reach_the_page_or_its_storage(visit, small):
    user = visit(small)
    user.load(
        "mine.py",
        "import js\nprint([hasattr(js, n) for n in ('document', 'localStorage', 'fetch')])\n" + SHY,
    )
    user.press("Run")
    assert user.sees("#printed", "]").strip() == "[False, False, False]"
    policy = user.frame.locator("meta[http-equiv]").get_attribute("content")
    assert policy.startswith("default-src 'none'") and "connect-src" not in policy


@slow
def test_it_works_in_a_sandboxed_frame_and_says_that_work_is_not_kept(visit, small):
    frame = (
        f'<iframe sandbox="allow-scripts" src="{small.as_uri()}" width=1300 height=740></iframe>'
    )
    Path("course.html").write_text(frame)
    user = visit(Path("course.html").absolute())
    user.frame = user.page.frame_locator("iframe")
    user.sees("#notice", "not being kept")
    user.load("shy.py", SHY)
    user.choose("flatten")
    user.choose("standard")
    user.tab("Code")
    user.sees(".cm-content", "self.row % 2")
    user.press("Run", "To the end")
    user.wait_for("Finished")


@slow
def test_a_page_built_on_the_starter_runs_and_checks(visit, browser, write, tmp_path):
    user = visit(built(tmp_path, *SMALL, "--model", write("assignment.py", starter.text())))
    assert user.sees(".cm-content", "TODO")
    assert {row["new_infections"] for row in user.rows_at_the_end()[1:]} == {"0"}
    assert user.verdicts()[mistakes.LOADS] == "holds"


@slow
def test_a_teachers_own_assignment_is_checked_by_its_own_rules(visit, browser, command, tmp_path):
    folder = ROOT / "examples/cautious"
    command("--starter", "mine.py", "--model", folder / "solution.py")
    files = folder / "cautious.ini", "--model", "mine.py", "--rules", folder / "rules.py"
    user = visit(built(tmp_path, *files))
    assert list(user.verdicts().values()).count("not tried") == 4
    user.type_over((folder / "solution.py").read_text().replace(">= self.P_Mask", "< self.P_Mask"))
    failing = [name for name, verdict in user.verdicts().items() if verdict != "holds"]
    assert failing == ["A mask stops the disease at P_Mask"]
    user.frame.locator('[data-verdict="fails"] .link').click()
    assert user.sees(".error-line", "def maybe_transmit")


@slow
@pytest.mark.parametrize("width", [390, 1366])
def test_it_fits_and_axe_finds_nothing_serious(visit, small, width):
    if not AXE.exists():
        unavailable("run npm ci in classroom/page/frontend, for axe-core")
    user = visit(small, viewport={"width": width, "height": 800}, has_touch=True)
    user.page.evaluate(AXE.read_text(encoding="utf-8"))

    def check():
        found = user.page.evaluate("axe.run()")["violations"]
        serious = [v for v in found if v["impact"] in ("serious", "critical")]
        assert [(v["id"], v["nodes"][0]["html"][:200]) for v in serious] == []
        assert user.page.evaluate("document.documentElement.scrollWidth") <= width

    user.choose("flatten")
    play = user.frame.locator("#play")
    place = play.bounding_box()
    user.press("To the end")
    user.wait_for("Finished")
    user.press("What if?")
    user.frame.get_by_text("More to change").tap()
    user.slide("Fewer visits", 5)
    user.press("One day on")
    user.sees("#first-run", "First run")
    assert play.bounding_box() == place
    check()
    user.frame.locator("#this-run canvas").tap()
    user.sees("#card", "row")
    check()
    for dialog in ("Lessons", "Share"):
        user.press(dialog)
        user.sees("dialog[open]", "")
        check()
        user.page.keyboard.press("Escape")
    user.choose("visit each other")
    user.press("Step through")
    user.sees("#debug-calls", "step")
    check()
    user.verdicts()
    check()


@slow
def test_the_keyboard_alone_plays_makes_a_what_if_and_leaves_the_editor(visit, small):
    user = visit(small)
    keys = user.page.keyboard

    def go_to(selector):
        for _ in range(60):
            keys.press("Tab")
            if user.page.evaluate("s => document.activeElement.matches(s)", selector):
                return
        raise AssertionError(f"Tab never reaches {selector}")

    go_to("#this-run canvas")
    keys.press("ArrowDown")
    user.sees("#card-title", "row 10, column 10")
    go_to("#what-if")
    keys.press("Enter")
    user.sees("#levers", "Fewer visits")
    go_to("#levers input")
    keys.press("End")
    user.wait_for("fewer visits 100%")
    go_to("#to-the-end")
    keys.press("Enter")
    user.wait_for("Finished")
    assert re.search(
        r"recovered: \d+.*fewer infections", user.frame.get_by_role("status").text_content()
    )
    go_to("#code-tab")
    keys.press("Enter")
    go_to(".cm-content")
    keys.press("Escape")
    go_to("#play")


@slow
def test_a_browser_that_is_too_old_is_told_so(browser, small):
    context = browser.new_context(offline=True)
    context.add_init_script("delete window.DecompressionStream")
    user = Visitor(context, small.as_uri())
    assert user.sees("#too-old", "too old") and not user.frame.locator("#app").is_visible()
    context.close()


RED_CORNER = "from graphics import *\ndef attach(population, grid):\n    GraphWin()\n"
RED_CORNER += "    grid.fill_cell(0, 0, color_rgb(255, 0, 0), name='corner')\n"


def pixels_of(user, color):
    count = """(canvas, color) => {
        const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
        return data.filter((_, n) => n % 4 == 0 && color.every((c, k) => data[n + k] == c)).length;
    }"""
    return user.frame.locator("#this-run canvas").first.evaluate(count, color)


@slow
def test_a_view_is_carried_drawn_edited_and_kept_in_a_link(browser, visit):
    page = built(Path.cwd(), *SMALL, "--seed", 7, "--view", ROOT / "examples/sources.py")
    user = visit(page)
    user.rows_at_the_end()
    assert pixels_of(user, [75, 0, 130]) > 500
    user.slide("Timeline", 0)
    user.wait_for("Rewound")
    assert pixels_of(user, [75, 0, 130]) == 0
    user.tab("Code")
    user.sees('#file-list [aria-pressed="true"]', "sources.py")
    user.type_over("def attach(population, grid):\n    grid.draw_dot((1, 1), 'blu')\n")
    user.press("Run")
    assert "did you mean blue" in user.sees("#problem", "sources.py line 2")
    user.load("corner.py", RED_CORNER)
    user.press("Run")
    user.sees("#notes", "corner.py line 3: this window is left out")
    user.sees("#this-run .legend", "corner")
    user.press("Share")
    user.sees("#share-list", "corner.py")
    other = visit(user.frame.locator("#link").input_value(), alone=True)
    other.wait_for("Waiting")
    assert other.rows_at_the_end() == visit(page, alone=True).rows_at_the_end()
    other.slide("Timeline", 0)
    other.wait_for("Rewound")
    assert pixels_of(other, [255, 0, 0]) > 50


@slow
def test_color_by_and_an_own_slider_work_and_last_through_a_reload(visit, small):
    user = visit(small)
    user.choose("Who should be vaccinated first")
    user.wait_for("Paused")
    user.sees("#this-run .legend", "75 to 89")
    user.frame.get_by_label("Color by").select_option("infected_on")
    user.press("What if?")
    user.slide("Ages.Old_From", 0)
    user.press("To the end")
    user.wait_for("Finished")
    user.sees("#guide", "more deaths")
    user.sees("#first-run .legend", "infected on")
    user.page.wait_for_timeout(1000)  # work is stored a moment after a change
    user.page.reload()
    user.sees("#guide", "Ages.Old_From = 0")
    user.sees("#this-run .legend", "infected on")


@slow
def test_the_debugger_keeps_to_the_day_on_the_screen_even_in_an_endless_loop(visit, small):
    user = visit(small)
    endless = TYPICAL + "        print('day', self.region.day) if self.row + self.col < 2 else 0\n"
    endless += "        while self.region.day == 6:\n            pass\n"
    user.load("mine.py", endless)
    user.tab("Watch")
    for day in range(1, 6):
        user.press("One day on")
        user.sees("#day", f"Day {day}")
    assert user.sees("#last-printed", "day 5")
    user.press("One day on")
    user.wait_for("Busy")
    user.frame.locator("#stop-slow").press("Enter")
    user.frame.locator("#play:focus").wait_for()
    user.press("One day back")
    user.wait_for("Rewound from day 5")
    assert user.sees("#day", "Day") == "Day 4"
    user.tab("Code")
    user.press("Step through")
    user.sees("#debug-event", "on day 5")
    user.press("One day back")
    user.sees("#debug-event", "on day 4")
    user.press("To the end")
    user.wait_for("Busy")
    user.press("Step through")
    user.sees("#debug-event", "on day")
    assert int(user.frame.locator("#debug-day").input_value()) >= 4

    user.frame.locator("#file-list").get_by_role("button", name="mine.py").click()
    user.type_over(TYPICAL + "        1 / 0\n")
    user.press("Run")
    user.sees("#problem", "ZeroDivisionError")
    user.type_over(TYPICAL + "        print('checked')\n")
    assert "ZeroDivision" not in user.sees("#problem", "changed since this error")
    user.press("Check")
    user.sees("#check-printed", "checked")
