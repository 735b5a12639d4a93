"""The page's keyboard, mouse, widgets and looks."""

import re

import pytest
from browser_support import expect

pytest_plugins = ["browser_support"]


def clipboard_becomes(tab, text):
    wait = """async (text) => {
        const deadline = Date.now() + 60_000;
        while ((await navigator.clipboard.readText()) !== text && Date.now() < deadline) {
            await new Promise(requestAnimationFrame);
        }
        return navigator.clipboard.readText();
    }"""
    assert tab.page.evaluate(wait, text) == text


def test_selecting_cutting_pasting_and_undoing(editor):
    tab = editor.start("a.txt", {"a.txt": "one two\n"}).tab()
    tab.press("Control+Shift+ArrowRight", "Shift+ArrowRight", "Control+x")
    clipboard_becomes(tab, "one ")
    tab.press("End", "Control+v")
    tab.has_line(1, "twoone")
    tab.press("Control+z")
    tab.has_line(1, "two")
    tab.press("Control+Shift+Z", "Control+a", "Control+c")
    clipboard_becomes(tab, "twoone ")
    tab.type("new")
    tab.has_line(1, "new")


def test_a_paste_larger_than_a_frame_arrives_whole(editor):
    tab = editor.start("a.txt").tab()
    paste = """(text) => {
        const clipboardData = new DataTransfer();
        clipboardData.setData("text/plain", "x" + text.repeat(200_000));
        document.activeElement.dispatchEvent(new ClipboardEvent("paste", { clipboardData }));
    }"""
    line = "😀" * 22 + "a\n"
    tab.page.evaluate(paste, line)
    tab.save()
    assert editor.read("a.txt") == f"x{line * 200_000}\n".encode()


def test_dead_keys_altgr_and_an_input_method(editor):
    tab = editor.start("a.txt").tab()
    device = editor.context.new_cdp_session(tab.page)

    def compose(key, draft, text):
        device.send("Input.dispatchKeyEvent", {"type": "rawKeyDown", "key": key, "windowsVirtualKeyCode": 229})
        device.send("Input.imeSetComposition", {"text": draft, "selectionStart": 1, "selectionEnd": 1})
        expect(tab.page.locator("#typing")).to_have_css("opacity", "1")
        # It belongs to the input method, and must not reach the text.
        device.send("Input.dispatchKeyEvent", {"type": "rawKeyDown", "key": "Enter", "windowsVirtualKeyCode": 229})
        device.send("Input.insertText", {"text": text})

    compose("Dead", "´", "é")
    compose("Process", "にほん", "日本")
    control_and_alt = 3
    device.send(
        "Input.dispatchKeyEvent", {"type": "rawKeyDown", "key": "@", "code": "KeyQ", "modifiers": control_and_alt}
    )
    device.send("Input.dispatchKeyEvent", {"type": "char", "key": "@", "text": "@"})
    tab.has_line(1, "é日本@")
    tab.save()
    assert editor.read("a.txt") == "é日本@\n".encode()


def test_the_mouse_places_selects_and_scrolls(editor):
    tab = editor.start("a.txt", {"a.txt": "alpha beta gamma\n" * 200}).tab()
    mouse = tab.page.mouse
    mouse.click(*tab.point(1, 40))
    tab.type("!")
    tab.has_line(1, "alpha beta gamma!")
    mouse.move(*tab.point(2, 2))
    mouse.down()
    mouse.move(*tab.point(2, 8), steps=3)
    mouse.up()
    tab.type("-")
    tab.has_line(2, "al-ta gamma")
    mouse.dblclick(*tab.point(3, 7))
    tab.type("b")
    tab.has_line(3, "alpha b gamma")
    mouse.click(*tab.point(4, 7), click_count=3)
    tab.press("Control+c")
    clipboard_becomes(tab, "alpha beta gamma\n")
    mouse.wheel(0, 600)
    expect(tab.row(0)).to_have_text("31 alpha beta gamma")


def test_finding(editor):
    tab = editor.start("a.txt", {"a.txt": "a<b> x\nA<B> y\n"}).tab()
    tab.press("Control+f")
    tab.type("a<b>")
    tab.press("Enter", "Escape")
    tab.type("found")
    tab.has_line(2, "found y")
    tab.has_line(1, "a<b> x")


def test_the_completion_menu(editor):
    tab = editor.start("a.txt", {"a.txt": "\nalpha also always\n"}).tab()
    tab.type("al")
    tab.press("Control+Space")
    expect(tab.page.locator("#completion li")).to_have_text(["alpha", "also", "always"])
    tab.page.get_by_role("option", name="always").click()
    tab.has_line(1, "always")
    expect(tab.page.locator("#completion")).to_be_hidden()


def test_the_switch_changes_the_keys_and_the_cursor_and_is_remembered(editor):
    tab = editor.start("a.txt").tab()
    cursor = tab.page.locator("#cursor")
    tab.type("dd")
    expect(cursor).to_have_attribute("data-shape", "vertical")
    tab.page.get_by_role("button", name="vi keys").click()
    expect(cursor).to_have_attribute("data-shape", "block")
    tab.type("xr")
    tab.press("Escape")
    tab.has_line(1, "d")
    tab.type("R")
    expect(cursor).to_have_attribute("data-shape", "horizontal")
    expect(editor.tab().page.get_by_role("button", name="vi keys")).to_have_attribute("aria-pressed", "true")
    tab.page.get_by_role("button", name="Ordinary keys").click()
    tab.type("x")
    tab.has_line(1, "xd")
    tab.press("F1")
    expect(tab.page.get_by_role("dialog")).to_contain_text("Undo, redo")


def test_picking_files_and_closing_tabs(editor):
    tab = editor.start(files={"src/main.rs": "fn main() {}\n", "notes.md": "# Notes\n"}).tab()
    labels = tab.page.locator(".tab span")
    for query, first_line in [("smrs", "fn main() {}"), ("notes", "# Notes"), ("main", "fn main() {}")]:
        tab.open(query)
        tab.has_line(1, first_line)
    expect(labels).to_have_text(["main.rs", "notes.md"])
    tab.page.get_by_role("tab", name="notes.md").click()
    tab.type("x")
    tab.page.get_by_role("button", name="Close notes.md").click()
    tab.page.get_by_role("button", name="Don’t save").click()
    expect(labels).to_have_text(["main.rs"])
    tab.type("x")
    tab.page.get_by_role("button", name="Close main.rs").click()
    tab.page.get_by_role("dialog").get_by_role("button", name="Save", exact=True).click()
    expect(labels).to_have_text(["Untitled"])
    assert (editor.read("notes.md"), editor.read("src/main.rs")) == (b"# Notes\n", b"xfn main() {}\n")


def test_a_text_without_a_name_asks_for_one_and_before_it_replaces_a_file(editor):
    tab = editor.start(files={"my notes.txt": "old\n"}).tab()
    expect(tab.page.locator("#welcome")).to_be_visible()
    tab.type("new")
    expect(tab.page.locator("#welcome")).to_be_hidden()
    tab.press("Control+s")
    tab.page.get_by_role("textbox", name="Save as").fill("my notes.txt")
    tab.press("Enter")
    expect(tab.page.get_by_role("dialog")).to_contain_text("exists already")
    assert editor.read("my notes.txt") == b"old\n"
    tab.page.get_by_role("button", name="Replace").click()
    expect(tab.page).to_have_title("my notes.txt - Ropewalk")
    tab.type("er")
    tab.save()
    assert editor.read("my notes.txt") == b"newer\n"


def test_the_theme_follows_the_system_until_one_is_chosen(editor):
    tab = editor.start("a.txt", color_scheme="dark").tab()
    body = tab.page.locator("body")
    expect(body).to_have_css("background-color", "rgb(30, 30, 46)")
    tab.page.emulate_media(color_scheme="light")
    expect(body).to_have_css("background-color", "rgb(255, 255, 255)")
    tab.page.get_by_label("Theme").select_option(label="Nord")
    for page in [tab.page, editor.tab().page]:
        expect(page.locator("body")).to_have_css("background-color", "rgb(46, 52, 64)")


@pytest.mark.parametrize("ratio", [1, 1.25, 2])
def test_cells_lie_on_whole_pixels_and_the_grid_follows_the_window(editor, ratio):
    tab = editor.start("a.txt", {"a.txt": "日本語 שלום e\u0301 😀 end\n"}, device_scale_factor=ratio).tab()
    tab.press("End")
    tab.shows("1:21")
    tab.page.set_viewport_size({"width": 720, "height": 300})
    expect(tab.rows.locator("div")).to_have_count(12)
    cursor = tab.page.locator("#cursor").bounding_box()
    for length in [cursor["width"], cursor["height"]]:
        assert length * ratio == pytest.approx(round(length * ratio), abs=0.05)
    end = tab.row(0).locator("span", has_text=re.compile("end")).bounding_box()
    assert (cursor["x"], end["x"]) == pytest.approx((24 * cursor["width"], 20 * cursor["width"]), abs=0.5)


def test_a_name_that_is_not_utf8_is_picked_and_saved(editor):
    tab = editor.start(files={"caf\udce9.txt": "one\n"}).tab()
    tab.press("Control+p")
    tab.page.get_by_role("option").filter(has_text="caf").click()
    tab.shows("one")
    tab.type("x")
    tab.save()
    assert [(path.name, path.read_text()) for path in editor.folder.iterdir()] == [("caf\udce9.txt", "xone\n")]
