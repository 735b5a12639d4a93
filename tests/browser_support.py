"""Fixtures that drive `ropewalk web` in Debian's headless Chromium.

PYTEST_DONT_REWRITE, since the tests import it before they load it as a plugin.
"""

import shutil
import subprocess

import pytest
from conftest import BINARY
from playwright.sync_api import expect, sync_playwright
from support import PATIENCE, JsonClient, becomes, connect

expect.set_options(timeout=1000 * PATIENCE)

# The first socket is the editor's own.
KEEP_SOCKET = "window.WebSocket = class extends WebSocket { constructor(url) { super(url); window.socket ??= this; } }"

POINT_IN_ROW = """(row, column) => {
    const { x, y, height } = row.querySelector(".text").getBoundingClientRect();
    return [x + (0.1 + column) * parseFloat(cursor.style.width), y + height / 2];
}"""


class Tab:
    """One page of the editor."""

    def __init__(self, page, url):
        self.page, self.keyboard, self.rows = page, page.keyboard, page.locator("#rows")
        self.offers = page.locator("#offers")
        page.goto(url)
        self.ready()

    def ready(self):
        expect(self.page.locator("body")).to_have_attribute("data-state", "connected")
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
        """Just inside the left edge of a character, with ordinary keys. It may be past the end of the line."""
        return self.row(line - 1).evaluate(POINT_IN_ROW, column)

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def tab_names(self):
        """An unsaved one has ` (unsaved)` after its name."""
        return self.page.get_by_role("tab").evaluate_all("(all) => all.map((it) => it.ariaLabel)")

    def has_tabs(self, *names):
        becomes(self.tab_names, [*names])

    def command(self, title):
        self.press("Alt+p")
        self.keyboard.insert_text(title)
        self.press("Enter")

    def clipboard_becomes(self, text):
        becomes(lambda: self.page.evaluate("navigator.clipboard.readText()"), text)

    def drop_connection(self):
        """Needs `KEEP_SOCKET`. Returns what lets the page connect again."""
        probes, url = [], self.page.url
        self.page.route(url, lambda route: probes.append(route), times=1)
        with self.page.expect_request(url):
            self.page.evaluate("socket.close()")
        expect(self.page.get_by_role("status")).to_contain_text("Reconnecting")
        return lambda: probes[0].continue_()

    def reload(self):
        self.page.reload()
        self.ready()


class Host:
    """`ropewalk web` on a new folder, and its daemon."""

    def __init__(self, home):
        self.home, self.folder = home, home / "project"
        self.folder.mkdir()

    def serve(self, path=".", files=None, flags=("--port", "0")):
        for name, text in (files or {}).items():
            (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
            (self.folder / name).write_text(text)
        command = [BINARY, "web", path, "--no-open", *flags]
        self.host = subprocess.Popen(
            command, cwd=self.folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
        )
        self.url = self.host.stdout.readline().strip()

    def read(self, name):
        return (self.folder / name).read_bytes()

    def client(self):
        return JsonClient(connect(self.home / "ropewalk/socket"))

    def stop_host(self):
        self.host.terminate()
        assert self.url.split("token=")[1] not in self.host.communicate()[1]

    def stop(self):
        self.stop_host()
        subprocess.run([BINARY, "stop", "--force"], capture_output=True, check=False)


class Editor(Host):
    """A host and a profile of Chromium."""

    def __init__(self, browser, home):
        super().__init__(home)
        self.browser, self.contexts, self.errors = browser, [], []

    def start(self, path=".", files=None, flags=("--port", "0"), **options):
        self.serve(path, files, flags)
        self.context = self.profile(**options)
        return self

    def profile(self, **options):
        context = self.browser.new_context(permissions=["clipboard-read", "clipboard-write"], **options)
        context.set_default_timeout(1000 * PATIENCE)
        context.on("weberror", lambda error: self.errors.append(error.error))
        self.contexts.append(context)
        return context

    def tab(self, keys=None, profile=None):
        return Tab((profile or self.context).new_page(), self.url + (f"&keys={keys}" if keys else ""))

    def stop(self):
        for context in self.contexts:
            context.close()
        super().stop()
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
