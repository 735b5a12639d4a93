"""Fixtures that drive `ropewalk web` in Debian's headless Chromium.

PYTEST_DONT_REWRITE, since the tests import it before they load it as a plugin.
"""

import shutil
import subprocess

import pytest
from conftest import BINARY
from playwright.sync_api import expect, sync_playwright
from support import PATIENCE

expect.set_options(timeout=1000 * PATIENCE)


class Tab:
    """One page of the editor."""

    def __init__(self, page, url):
        self.page, self.keyboard, self.rows = page, page.keyboard, page.locator("#rows")
        page.goto(url)
        self.ready()

    def ready(self):
        expect(self.page.get_by_role("tab").first).to_be_visible()
        expect(self.rows).not_to_be_empty()

    def type(self, text):
        self.keyboard.type(text)

    def press(self, *keys):
        for key in keys:
            self.keyboard.press(key)

    def shows(self, text):
        expect(self.rows).to_contain_text(text)

    def row(self, index):
        return self.rows.locator("div").nth(index)

    def has_line(self, number, text):
        expect(self.row(number - 1)).to_have_text(f"{number} {text}")

    def save(self):
        expect(self.page.locator(".tab.unsaved[aria-selected=true]")).to_be_visible()
        self.press("Control+s")
        expect(self.page.locator(".tab.unsaved[aria-selected=true]")).to_have_count(0)

    def open(self, name):
        self.press("Control+p")
        self.keyboard.insert_text(name)
        self.press("Enter")
        expect(self.page.get_by_role("dialog")).to_have_count(0)

    def point(self, line, column):
        """The left edge of a character, after the four columns of the line numbers."""
        cursor, row = self.page.locator("#cursor").bounding_box(), self.row(line - 1).bounding_box()
        return row["x"] + (4.1 + column) * cursor["width"], row["y"] + row["height"] / 2

    def reload(self):
        self.page.reload()
        self.ready()


class Editor:
    """A host, its daemon and a browser profile."""

    def __init__(self, browser, home):
        self.browser, self.home, self.folder = browser, home, home / "project"
        self.folder.mkdir()
        self.host = self.context = None
        self.errors = []

    def start(self, path=".", files=None, **options):
        for name, text in (files or {}).items():
            (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
            (self.folder / name).write_text(text)
        command = [BINARY, "web", path, "--port", "0", "--no-open"]
        self.host = subprocess.Popen(
            command, cwd=self.folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
        )
        self.url = self.host.stdout.readline().strip()
        self.context = self.browser.new_context(permissions=["clipboard-read", "clipboard-write"], **options)
        self.context.set_default_timeout(1000 * PATIENCE)
        self.context.on("weberror", lambda error: self.errors.append(error.error))
        return self

    def tab(self, keys=None):
        return Tab(self.context.new_page(), self.url + (f"&keys={keys}" if keys else ""))

    def read(self, name):
        return (self.folder / name).read_bytes()

    def stop(self):
        self.context.close()
        self.host.terminate()
        log = self.host.communicate()[1]
        subprocess.run([BINARY, "stop", "--force"], capture_output=True, check=False)
        assert self.url.split("token=")[1] not in log
        assert not self.errors


@pytest.fixture(scope="module")
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        yield browser
        browser.close()


@pytest.fixture
def editor(chromium, home):
    editor = Editor(chromium, home)
    yield editor
    editor.stop()
