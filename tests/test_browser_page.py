"""The page's keyboard, mouse, widgets and looks."""

import re

import pytest
from browser_support import Tab, expect

pytest_plugins = ["browser_support"]


def test_selecting_cutting_pasting_and_undoing(editor):
    tab = editor.start("a.txt", {"a.txt": "one two\n"}).tab()
    tab.press("Control+Shift+ArrowRight", "Shift+ArrowRight", "Control+x")
    tab.clipboard_becomes("one ")
    tab.press("End", "Control+v")
    tab.has_line(1, "twoone")
    tab.press("Control+z")
    tab.has_line(1, "two")
    tab.press("Control+Shift+Z", "Control+a", "Control+c")
    tab.clipboard_becomes("twoone \n")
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
    assert editor.read("a.txt") == f"x{line * 200_000}".encode()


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
    assert editor.read("a.txt") == "é日本@".encode()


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
    tab.clipboard_becomes("alpha beta gamma\n")
    mouse.wheel(0, 600)
    expect(tab.row(0)).to_have_text("31 alpha beta gamma")


def test_clicks_at_the_edges_and_drags_by_words_and_lines(editor):
    tab = editor.start("a.txt", {"a.txt": "alpha beta gamma\nsecond line\nlast"}).tab()
    mouse, selected = tab.page.mouse, tab.rows.locator(".selected")
    mouse.dblclick(*tab.point(1, 4.8))
    expect(selected).to_have_text("alpha")
    for clicks, target, expected in [
        (2, tab.point(1, 12), ["beta gamma"]),
        (3, tab.point(2, 1), ["alpha beta gamma", "second line"]),
        (1, (100, 500), ["eta gamma", "second line", "last"]),
    ]:
        mouse.move(*tab.point(1, 7))
        mouse.down(click_count=clicks)
        mouse.move(*target, steps=3)
        mouse.up()
        expect(selected).to_have_text(expected)
    mouse.click(70, 500)
    tab.type("!")
    tab.has_line(3, "last!")


def test_a_line_that_is_copied_whole_is_pasted_whole(editor):
    tab = editor.start("a.txt", {"a.txt": "one\ntwo"}).tab()
    tab.press("Control+End", "Control+c")
    tab.clipboard_becomes("two\n")
    tab.press("Control+Home", "ArrowRight", "Control+v", "Control+x")
    tab.clipboard_becomes("one\n")
    tab.press("Control+End", "Shift+Home", "Control+v")
    tab.save()
    assert editor.read("a.txt") == b"two\none\n"


def test_undo_takes_back_a_sentence_and_the_core_indents_comments_and_wraps(editor):
    tab = editor.start("a.py", viewport={"width": 400, "height": 500}).tab()
    tab.type("def f():\nOne. Two")
    tab.press("Control+z", "Control+/")
    tab.has_line(2, "# One.")
    tab.press("Home", "Alt+ArrowUp", "End")
    tab.type("!")
    tab.press("Control+z")
    tab.type(" extraordinarily long words wrap")
    expect(tab.rows.locator(".text")).to_have_text(
        ["def f(): extraordinarily long words", "wrap", "# One. extraordinarily long", "words wrap"]
    )
    tab.press("Alt+z")
    expect(tab.rows.locator(".text")).to_have_count(2)
    expect(tab.page.locator("#cursor")).to_be_in_viewport()


def test_each_tab_keeps_its_selection(editor):
    tab = editor.start("a.txt", {"a.txt": "one two\n", "b.txt": "b\n"}).tab()
    tab.press("End", "Control+Shift+ArrowLeft")
    tab.open("b.txt")
    tab.press("End", "Alt+PageUp")
    tab.type("2")
    tab.has_line(1, "one 2")
    tab.page.get_by_role("tab", name="b.txt").click()
    tab.type("!")
    tab.has_line(1, "b!")


def test_finding(editor):
    tab = editor.start("a.txt", {"a.txt": "a<b> x\nA<B> y\n"}).tab()
    tab.press("Control+f")
    tab.type("a<b>")
    tab.press("Enter", "Escape")
    tab.type("found")
    tab.has_line(2, "found y")
    tab.has_line(1, "a<b> x")


def test_the_find_bar_starts_with_the_selection_counts_and_replaces(editor):
    tab = editor.start("a.txt", {"a.txt": "cat Cat cats\nold_name cat\n"}).tab()
    field, count = tab.page.get_by_role("textbox", name="Find"), tab.page.get_by_label("Matches", exact=True)
    tab.press("Control+Shift+ArrowRight", "Control+f")
    expect(field).to_have_value("cat")
    expect(count).to_have_text("4 matches")
    bar, first_row = tab.page.get_by_role("search").bounding_box(), tab.row(0).bounding_box()
    assert bar["y"] + bar["height"] <= first_row["y"]
    for option, matches in [("Match case", "3 matches"), ("Whole words", "2 matches")]:
        tab.button(option).click()
        expect(count).to_have_text(matches)
    tab.page.get_by_role("textbox", name="Replace with").fill("dog")
    tab.press("Control+g", "Enter")
    tab.has_line(2, "old_name dog")
    tab.button("Regular expression").click()
    field.fill("old_(")
    expect(count).to_have_text("Not valid")
    field.fill(r"old_(\w+)")
    tab.page.get_by_role("textbox", name="Replace with").fill(r"$1_old\n")
    tab.button("Replace all").click()
    tab.button("Next match").focus()
    tab.press("Escape")
    expect(tab.page.get_by_role("search")).to_be_hidden()
    tab.save()
    assert editor.read("a.txt") == b"cat Cat cats\nname_old\n dog\n"


def test_an_ex_command_that_asks_runs_from_the_picker(editor):
    tab = editor.start("a.txt", {"a.txt": "a a a\n"}).tab()
    tab.open(":%s/a/b/gc")
    tab.shows("replace with b")
    tab.type("yny")
    expect(tab.page.locator("body")).to_have_attribute("data-screen", "rows")
    tab.press("End")
    tab.type("!")
    tab.has_line(1, "b a b!")


def test_a_new_name_makes_a_file_and_ignored_files_are_not_listed(editor):
    tab = editor.start(files={"big.rs": "big\n", ".gitignore": "out\n", "out/lib.rs": ""}).tab()
    tab.press("Control+p")
    expect(tab.page.locator("#picker li span")).to_have_text([".gitignore", "big.rs"])
    tab.press("Escape")
    tab.open("b.rs")
    tab.has_tabs("b.rs")
    tab.open("big.r")
    tab.has_tabs("b.rs", "big.rs")


def test_the_palette_the_menu_and_the_toolbar_work_by_keyboard(editor):
    tab = editor.start("a.txt", {"a.txt": "one two\n"}).tab()
    tab.page.mouse.dblclick(*tab.point(1, 1))
    tab.command("upper")
    tab.has_line(1, "ONE two")
    expect(tab.rows.locator(".selected")).to_have_text("ONE")
    tab.page.mouse.click(*tab.point(1, 1), button="right")
    tab.press("ArrowDown", "Enter")
    tab.clipboard_becomes("ONE")
    tab.page.mouse.click(*tab.point(1, 20), button="right")
    tab.page.get_by_role("menuitem", name="Paste").click()
    tab.has_line(1, "twoONE")
    tab.press("F6", "Tab")
    expect(tab.button("Save")).to_be_focused()
    tab.press("Enter")
    tab.has_tabs("a.txt")
    tab.press("Alt+w")
    tab.has_tabs("Untitled")


def test_vi_reads_the_clipboard(editor):
    tab = editor.start("a.txt").tab("vi")
    tab.page.evaluate("navigator.clipboard.writeText('from outside')")
    tab.type('"+p')
    tab.has_line(1, "from outside")


def test_notices_are_plain_and_go_with_their_cause(editor):
    tab = editor.start("a.txt", {"a.txt": "one\n"}).tab()
    (editor.folder / "a.txt").unlink()
    expect(tab.offers).to_contain_text("a.txt has been removed from the disk.")
    (editor.folder / "a.txt").write_text("back\n")
    tab.has_line(1, "back")
    tab.button("Keep all").click()
    expect(tab.offers).to_be_empty()
    tab.open("new/b.txt")
    tab.type("x")
    tab.press("Control+s")
    tab.button("Make the folder").click()
    expect(tab.offers).to_be_empty()
    tab.has_tabs("a.txt", "b.txt")
    assert editor.read("new/b.txt") == b"x"


def test_every_control_has_a_name_and_fits_a_phone(editor):
    tab = editor.start("a.txt", {"a.txt": "one\ntwo\n"}, viewport={"width": 375, "height": 667}).tab()
    tab.press("ArrowDown")
    expect(tab.page.get_by_role("textbox", name="Editor")).to_have_accessible_description("2: two")
    tab.button("Find").click()
    controls = tab.page.locator("button:visible, input:visible, select:visible, [role=scrollbar], [role=tab]").all()
    assert len(controls) > 20
    for control in controls:
        expect(control).to_have_accessible_name(re.compile(r"\w\w"))
        expect(control).to_be_in_viewport(ratio=1)
    tab.button("Help").click()
    expect(tab.page.get_by_role("dialog")).to_be_in_viewport(ratio=1)


def test_the_page_holds_only_the_rows_in_sight_of_a_large_file(editor):
    lines = 300_000
    editor.start("big.txt", {"big.txt": "".join(f"line {number + 1}\n" for number in range(lines))})
    page, received = editor.context.new_page(), []
    page.on("websocket", lambda socket: socket.on("framereceived", lambda frame: received.append(len(frame))))
    tab = Tab(page, editor.url)
    bar = page.get_by_role("scrollbar").bounding_box()
    page.mouse.click(bar["x"] + 5, bar["y"] + bar["height"] - 2)
    tab.shows(f"line {lines}")
    assert sum(received) < 200_000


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
    tab.button("Ordinary keys").click()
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
    tab.page.get_by_role("button", name="Replace", exact=True).click()
    expect(tab.page).to_have_title("my notes.txt - Ropewalk")
    tab.type("er")
    tab.save()
    assert editor.read("my notes.txt") == b"newer"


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
    tab = editor.start("a.txt", {"a.txt": "日本語 שלום e\u0301 😀 end\n"}, device_scale_factor=ratio).tab("vi")
    tab.type("A")
    tab.shows("1:21")
    tab.page.set_viewport_size({"width": 1000, "height": 300})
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
