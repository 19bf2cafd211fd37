"""Drive a built page in real Chromium with the network off, as a visitor would."""

import os
import shutil
from contextlib import contextmanager
from pathlib import Path

from helpers import read_csv

PATIENCE = 100_000  # milliseconds; CI shares two cores between its tests
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


def find_chromium():
    names = [os.environ.get("CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome"]
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=find_chromium(), args=QUIET)


class Visitor:
    """One tab. `frame` is where the page is: the tab itself, or a frame in it."""

    def __init__(self, context, url):
        self.page = self.frame = context.new_page()
        self.page.set_default_timeout(PATIENCE)
        self.errors, self.requests = [], []
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.on("request", lambda request: self.requests.append(request.url[:200]))
        self.page.goto(url)

    def press(self, *names):
        for name in names:
            self.frame.get_by_role("button", name=name, exact=True).click()

    def tab(self, name):
        self.frame.get_by_role("tab", name=name).click()

    def choose(self, title):
        self.press("Lessons")
        self.frame.locator("#menu-list button", has_text=title).click()

    def wait_for(self, status):
        self.frame.get_by_role("status").filter(has_text=status).wait_for()

    def sees(self, selector, text):
        """Wait for these words, and give all the text of the element that has them."""
        found = self.frame.locator(selector, has_text=text).first
        found.wait_for()
        return found.inner_text()

    def open(self, name, contents):
        data = contents if isinstance(contents, bytes) else contents.encode()
        file = {"name": name, "mimeType": "text/plain", "buffer": data}
        self.frame.get_by_label("Open", exact=True).set_input_files(file)

    def load(self, name, contents):
        self.open(name, contents)
        self.sees('#file-list [aria-pressed="true"]', name)

    def type_over(self, text):
        self.frame.locator(".cm-content").click()
        self.page.keyboard.press("Control+a")
        self.page.keyboard.insert_text(text)

    def slide(self, name, place):
        self.frame.get_by_role("slider", name=name).fill(str(place))

    def download(self, button):
        with self.page.expect_download() as started:
            self.press(button)
        path = Path("downloads", started.value.suggested_filename).absolute()
        started.value.save_as(path)
        return path

    def rows_at_the_end(self):
        self.press("To the end")
        self.wait_for("Finished")
        return read_csv(self.download("Download CSV"))

    def verdicts(self):
        self.press("Check")
        self.frame.locator("#check-summary", has_text="hold").wait_for()
        rows = self.frame.locator("#check-list li").all()
        return {r.locator("span").text_content(): r.get_attribute("data-verdict") for r in rows}
