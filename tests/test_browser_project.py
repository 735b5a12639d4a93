"""Working on a project in the browser editor."""

from browser_support import expect

pytest_plugins = ["browser_support"]

FILES = {"a.txt": "one\ncolour a\n", "src/b.txt": "colour b\ncolour c\n", "src/c.md": "Colour\n"}


def test_a_match_is_previewed_and_gone_to_and_back_from(editor):
    tab = editor.start("a.txt", FILES).tab()
    tab.type("colours ")
    tab.press("Control+Shift+F")
    tab.type("colour")
    labels = tab.page.locator("#picker li span")
    expect(labels).to_have_text(["colours one", "colour a", "colour b", "colour c", "Colour"])
    tab.page.get_by_role("dialog").get_by_role("button", name="Whole words").click()
    tab.page.get_by_label("Files to search").fill("src/*.txt")
    expect(labels).to_have_text(["colour b", "colour c"])
    tab.page.get_by_role("combobox", name="Name").focus()
    tab.press("ArrowDown")
    expect(tab.page.locator("#picker-preview mark")).to_have_text("colour c")
    tab.press("Enter")
    tab.type("2")
    tab.has_line(2, "2colour c")
    tab.press("Alt+ArrowLeft")
    tab.type("1")
    tab.has_line(1, "colours 1one")
    tab.press("Alt+ArrowRight")
    tab.type("3")
    tab.has_line(2, "23colour c")


def test_replacing_leaves_out_what_is_unticked_and_is_taken_back(editor):
    tab = editor.start("a.txt", FILES).tab()
    tab.press("Control+Shift+F")
    tab.type("colour")
    expect(tab.page.locator("#picker-note")).to_have_text("4 matches.")
    tab.page.get_by_label("Replace at src/b.txt:1").uncheck()
    tab.page.get_by_role("dialog").get_by_label("Replace with").fill("hue")
    tab.button("Replace the ticked matches").click()
    expect(tab.offers).to_contain_text("Replaced 3 matches in 3 files.")
    tab.has_line(2, "hue a")
    assert [editor.read(name) for name in FILES] == [b"one\nhue a\n", b"colour b\nhue c\n", b"hue\n"]
    tab.button("Take it all back").click()
    expect(tab.offers).to_contain_text("Took back 3 matches")
    assert {name: editor.read(name).decode() for name in FILES} == FILES


def test_vi_keys_have_the_same_picker(editor):
    tab = editor.start("a.txt", FILES).tab("vi")
    tab.press("Control+Shift+F")
    tab.type("r c\nx")
    tab.has_line(2, "colou c")
