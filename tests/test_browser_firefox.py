"""The browser editor's everyday work in Debian's Firefox, driven by Mozilla's Marionette."""

import shutil
import socket

import pytest
from browser_support import Host
from marionette_driver.keys import Keys
from marionette_driver.marionette import Marionette
from support import PATIENCE, becomes

# In KiB. Firefox has no way to set the quota of one site.
STORAGE = 1024


class Firefox(Host):
    def __init__(self, home):
        super().__init__(home)
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            port = probe.getsockname()[1]
        self.browser = Marionette(
            bin=shutil.which("firefox-esr"),
            port=port,
            headless=True,
            gecko_log=str(home / "firefox.log"),
            startup_timeout=PATIENCE,
            prefs={"dom.quotaManager.temporaryStorage.fixedLimit": STORAGE},
        )
        self.browser.start_session()

    def visit(self, path=".", files=None, keys="ordinary"):
        self.serve(path, files)
        self.browser.navigate(f"{self.url}&keys={keys}")
        self.has("body[data-state=connected] #position, body[data-state=connected] #rows", lambda found: found)

    def type(self, text):
        self.browser.actions.sequence("key", "keyboard").send_keys(text).perform()

    def control(self, key):
        keys = self.browser.actions.sequence("key", "keyboard")
        keys.key_down(Keys.CONTROL).send_keys(key).key_up(Keys.CONTROL).perform()

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map((it) => it.textContent.trim())"
        return self.browser.execute_script(script, [selector])

    def has(self, selector, is_right):
        becomes(lambda: bool(is_right(found := self.texts(selector))) or found, True)

    def shows(self, *lines):
        becomes(lambda: self.texts("#rows .text"), [*lines])

    def open(self, name):
        self.control("p")
        self.type(name + Keys.ENTER)
        becomes(lambda: self.texts(".tab[aria-selected=true] span"), [name.split("/")[-1]])

    def save(self):
        self.has(".tab.unsaved", lambda found: found)
        self.control("s")
        becomes(lambda: self.texts(".tab.unsaved"), [])

    def stop(self):
        self.browser.quit(in_app=False, clean=True)
        self.browser.cleanup()
        super().stop()


@pytest.fixture
def firefox(home):
    firefox = Firefox(home)
    yield firefox
    firefox.stop()


def test_opening_typing_reloading_and_saving(firefox):
    firefox.visit(files={"a.txt": "world\n"})
    firefox.open("a.txt")
    firefox.type("Hello é," + Keys.ENTER)
    firefox.shows("Hello é,", "world", "")
    firefox.browser.refresh()
    firefox.shows("Hello é,", "world", "")
    firefox.type("wide ")
    firefox.save()
    assert firefox.read("a.txt") == "Hello é,\nwide world\n".encode()


def test_vi_keys(firefox):
    firefox.visit("a.txt", {"a.txt": "one\n"}, keys="vi")
    firefox.type("yypcwtwo" + Keys.ESCAPE)
    firefox.save()
    assert firefox.read("a.txt") == b"one\ntwo\n"


def test_a_browser_file_is_kept_and_outlasts_a_full_storage(firefox):
    name = "vfs://browser/notes/todo.md"
    firefox.visit()
    firefox.open(name)
    firefox.type("milk")
    firefox.save()
    client = firefox.client()
    (buffer,) = client.call("list_buffers")
    client.view = client.call("new_view", buffer_id=buffer["buffer_id"])
    client.edit("insert", chars="line\n" * 1000 * STORAGE)
    firefox.has(".tab.unsaved", lambda found: found)
    firefox.control("s")
    firefox.has("#problem", lambda found: found[0].startswith(f"Cannot save {name}: "))
    assert firefox.texts(".tab.unsaved span") == ["todo.md"]

    client.call("shutdown", force=True)
    firefox.has("#status:not([hidden]) #restart:not([hidden])", lambda found: found)
    firefox.browser.refresh()
    firefox.shows("milk")
    firefox.has("#offers li span", lambda found: found == [name])
