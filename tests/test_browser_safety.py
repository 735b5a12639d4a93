"""The ways in which text could get lost in the browser editor."""

import os
import signal
import subprocess

import pytest
from browser_support import KEEP_SOCKET, Tab, expect
from conftest import BINARY
from support import becomes

pytest_plugins = ["browser_support"]


def test_scrolling_moves_neither_cursor_nor_selection(editor):
    lines = [f"word {number}\n" for number in range(1, 5001)]
    tab = editor.start("a.txt", {"a.txt": "".join(lines)}).tab()
    mouse = tab.page.mouse
    mouse.dblclick(*tab.point(8, 2))
    mouse.wheel(0, 2000)
    expect(tab.row(0)).to_have_text("101 word 101")
    thumb = tab.page.locator("#thumb").bounding_box()
    mouse.move(thumb["x"] + 5, thumb["y"] + 5)
    mouse.down()
    mouse.move(thumb["x"] + 5, 719, steps=4)
    mouse.up()
    tab.shows("word 5000")
    tab.type("x")
    tab.has_line(8, "x 8")
    tab.save()
    assert editor.read("a.txt").decode() == "".join([*lines[:7], "x 8\n", *lines[8:]])


@pytest.mark.parametrize(
    ("choice", "shown", "on_disk"),
    [
        ("Load the disk’s", "theirs", {"a.txt": "theirs\n"}),
        ("Keep mine", "mine and more", {"a.txt": "mine and more\n"}),
        ("Save mine as…", "mine and more", {"a.txt": "theirs\n", "b.txt": "mine and more\n"}),
    ],
)
@pytest.mark.parametrize("keys", ["ordinary", "vi"])
def test_typing_on_after_a_refused_save_presses_no_button(editor, keys, choice, shown, on_disk):
    tab = editor.start("a.txt", {"a.txt": "\n"}).tab(keys)
    tab.type("imine" if keys == "vi" else "mine")
    tab.has_tabs("a.txt (unsaved)")
    (editor.folder / "a.txt").write_text("theirs\n")
    tab.press("Control+s")
    expect(tab.offers).to_contain_text("a.txt has changed on disk")
    tab.type(" and more")
    tab.shows("1 mine and more")
    assert editor.read("a.txt") == b"theirs\n"
    tab.button(choice).click()
    if "b.txt" in on_disk:
        tab.page.get_by_role("textbox", name="Save as").fill("b.txt")
        tab.press("Enter")
    expect(tab.offers).to_be_empty()
    tab.has_line(1, shown)
    assert {path.name: path.read_text() for path in editor.folder.iterdir()} == on_disk


def test_replacing_a_file_never_has_the_focus(editor):
    tab = editor.start(files={"a.txt": "old\n"}).tab()
    tab.type("new")
    tab.press("Control+Shift+S")
    tab.type("a.txt\n")
    expect(tab.page.get_by_role("dialog")).to_contain_text("exists already")
    tab.press("Space")
    expect(tab.page.get_by_role("dialog")).to_have_count(0)
    tab.has_tabs("Untitled (unsaved)")
    assert editor.read("a.txt") == b"old\n"


@pytest.mark.parametrize("keys", ["ordinary", "vi"])
def test_a_second_page_holds_only_what_it_shows_and_is_named_when_it_does(editor, keys):
    one = editor.start(files={"a.txt": "one\n"}).tab()
    one.open("a.txt")
    one.type("x")
    one.has_line(1, "xone")
    two = editor.tab(keys)
    one.press("Alt+w")
    expect(one.page.locator("#question-detail")).to_have_text("It has unsaved changes.")
    one.button("Don’t save").click()
    one.has_tabs("Untitled")
    two.open(":wall | echo 'done'")
    two.open("a.txt")
    two.has_line(1, "one")
    assert editor.read("a.txt") == b"one\n"

    one.open("a.txt")
    one.type("y")
    one.press("Alt+w")
    expect(one.page.get_by_role("dialog")).to_contain_text("another tab or editor, which keeps them")


@pytest.mark.parametrize("keys", ["ordinary", "vi"])
def test_a_browser_file_belongs_to_one_browser(editor, keys):
    editor.start()
    tabs = {"first": editor.tab(keys), "second": editor.tab(keys, editor.profile())}
    for text, tab in tabs.items():
        tab.open("vfs://browser/notes/mine.md")
        tab.type(f"i{text}" if keys == "vi" else text)
        tab.save()
    for text, tab in tabs.items():
        tab.type("!")
        tab.has_line(1, f"{text}!")
        tab.save()
        tab.press("Alt+Shift+W")
        tab.has_tabs("Untitled")
        tab.page.get_by_role("button", name="Open", exact=True).click()
        tab.type("mine\n")
        tab.has_line(1, f"{text}!")


def test_keys_typed_while_the_session_runs_out_are_shown(editor):
    editor.start("a.txt", flags=["--port", "0", "--keep", "0"]).context.add_init_script(KEEP_SOCKET)
    tab, client = editor.tab(), editor.client()
    tab.type("before")
    tab.shows("before")
    reconnect = tab.drop_connection()
    tab.type(" durinx")
    tab.press("Backspace")
    tab.type("g")
    becomes(lambda: [buffer["clients"] for buffer in client.call("list_buffers")], [[]])
    reconnect()
    tab.ready()
    expect(tab.offers.locator("pre")).to_have_text("during")
    tab.has_line(1, "before")
    tab.button("Insert at the cursor").click()
    tab.has_line(1, "before during")
    expect(tab.offers.locator("pre")).to_have_count(0)


def test_keys_typed_while_the_host_restarts_can_be_copied_there_and_at_its_new_address(editor):
    tab = editor.start("a.txt").tab()
    editor.stop_host()
    expect(tab.page.get_by_role("status")).to_contain_text("Reconnecting")
    tab.type("one\n")
    editor.serve("a.txt", flags=["--port", editor.url.split(":")[2].split("/")[0]])
    expect(tab.page.get_by_role("status")).to_contain_text("no longer works")
    tab.type("two")
    tab.button("Copy").click()
    tab.clipboard_becomes("one\ntwo")
    expect(Tab(tab.page, editor.url).offers.locator("pre")).to_have_text("one two")


@pytest.mark.parametrize("keys", ["ordinary", "vi"])
def test_after_a_crash_the_kept_work_is_listed(editor, keys):
    tab = editor.start("a.txt", {"a.txt": "saved\n", "b.txt": "\n"}).tab()
    tab.type("in a, ")
    for name in ["b.txt", "vfs://browser/notes/c.md", ""]:
        tab.open(name) if name else tab.press("Alt+n")
        tab.type(f"in {name or 'no file'}")
    tab.button("vi keys" if keys == "vi" else "Ordinary keys").click()
    expect(tab.page.locator("body")).to_have_attribute("data-keys", keys)
    tab.has_line(1, "in no file")
    os.kill(editor.client().call("hello")["pid"], signal.SIGKILL)

    expect(tab.offers).to_contain_text("The editor stopped unexpectedly")
    expect(tab.offers.locator("li")).to_have_count(4)
    expect(editor.tab(profile=editor.profile()).offers.locator("li")).to_have_count(3)
    tab.button("Discard b.txt").click()
    tab.page.get_by_role("dialog").get_by_role("button", name="Discard").click()
    for name, text in [
        ("a.txt", "in a, saved"),
        ("vfs://browser/notes/c.md", "in vfs://browser/notes/c.md"),
        ("Untitled", "in no file"),
    ]:
        tab.button(f"Recover {name}").click()
        tab.has_line(1, text)
    expect(tab.offers).to_be_empty()
    # The empty tab that a session starts on may stay, which costs no work.
    names = ["a.txt (unsaved)", "b.txt", "c.md (unsaved)", "Untitled (unsaved)"]
    becomes(lambda: [name for name in tab.tab_names() if name != "Untitled"], names)
    assert "b.txt" not in subprocess.run([BINARY, "recover"], capture_output=True, text=True, check=False).stdout


def test_a_new_visit_lists_the_unsaved_work_of_the_last(editor):
    first = editor.start().tab()
    first.type("no name yet")
    first.shows("no name yet")
    first.page.close()
    tab = editor.tab()
    tab.button("Open Untitled").click()
    tab.has_line(1, "no name yet")
    tab.has_tabs("Untitled (unsaved)")
    expect(tab.offers).to_be_empty()


def test_an_unsaved_file_in_another_split_has_a_tab(editor):
    tab = editor.start("a.txt", {"a.txt": "a\n", "b.txt": "b\n"}).tab("vi")
    tab.type("x:split b.txt\n")
    tab.has_tabs("b.txt", "a.txt (unsaved)")
    tab.button("Close a.txt").click()
    expect(tab.page.get_by_role("dialog")).to_contain_text("Save a.txt?")
    tab.press("Enter")
    tab.has_tabs("b.txt")
    assert editor.read("a.txt") == b"\n"


def test_recovering_over_new_typing_asks_first(editor):
    tab = editor.start("a.txt", {"a.txt": "saved\n"}).tab()
    tab.type("before ")
    tab.has_line(1, "before saved")
    os.kill(editor.client().call("hello")["pid"], signal.SIGKILL)
    expect(tab.offers).to_contain_text("last changed")
    tab.type("after ")
    tab.button("Recover a.txt").click()
    expect(tab.page.get_by_role("dialog")).to_contain_text("lacks what you have typed there since")
    tab.press("Enter")
    tab.shows("after")


def test_keys_typed_before_the_picker_has_its_list_go_into_the_file(editor):
    editor.start(files={"notes.txt": "\n"}).context.add_init_script(KEEP_SOCKET)
    tab = editor.tab()
    reconnect = tab.drop_connection()
    tab.press("Control+p")
    tab.type("not\nhello")
    reconnect()
    tab.has_line(1, "hello")
    tab.has_tabs("notes.txt (unsaved)")


def test_switching_keys_keeps_every_file_and_the_cursor_even_across_a_drop(editor):
    editor.start("a.txt", {"a.txt": "one\n"}).context.add_init_script(KEEP_SOCKET)
    tab = editor.tab()
    tab.press("End", "Alt+n")
    tab.type("untitled")
    tab.press("Alt+PageUp")
    tab.has_line(1, "one")
    reconnect = tab.drop_connection()
    tab.button("vi keys").click()
    reconnect()
    expect(tab.page.locator("body")).to_have_attribute("data-screen", "grid")
    tab.button("Ordinary keys").click()
    tab.type("!")
    tab.has_line(1, "one!")
    tab.has_tabs("a.txt (unsaved)", "Untitled (unsaved)")
