"""Reviewing programs' changes in the browser editor."""

from browser_support import expect

pytest_plugins = ["browser_support"]

FILES = {f"{name}.txt": f"{name} one\n{name} two\n{name} three\n" for name in "abc"}


def agent_edits(editor, replacements):
    agent = editor.client()
    agent.call("hello", name="agent", program=True, updates=False)
    for name, (old, new) in replacements.items():
        agent.view = agent.call("new_view", file_path=str(editor.folder / name))
        now = agent.call("read_range")
        start = now["text"].index(old)
        agent.call("apply_changes", rev=now["rev"], changes=[{"start": start, "end": start + len(old), "text": new}])
    return agent


def test_a_three_file_edit_is_reviewed_beside_unsaved_text(editor):
    tab = editor.start("b.txt", FILES).tab()
    for name in ["c.txt", "a.txt"]:
        tab.open(name)
    tab.type("mine ")
    tab.has_line(1, "mine a one")
    agent_edits(editor, {"a.txt": ("three", "3"), "b.txt": ("b two\n", ""), "c.txt": ("c one", "c new\nc one")})
    expect(tab.offers).to_contain_text("agent changed")
    expect(tab.rows.locator(".change")).to_have_count(1)
    tab.button("Review").click()
    expect(tab.offers.locator("del, ins")).to_have_text(["- a three", "+ a 3"])
    tab.button("Keep").click()
    expect(tab.offers.locator("del, ins")).to_have_text(["- b two"])
    tab.press("Alt+j")
    expect(tab.offers.locator("del, ins")).to_have_text(["+ c new"])
    tab.command("Who wrote")
    expect(tab.page.get_by_role("status")).to_contain_text("agent wrote this")
    tab.command("Revert all changes by one")
    tab.page.get_by_role("option", name="agent").click()
    tab.has_tabs("b.txt", "c.txt", "a.txt (unsaved)")
    tab.open("a.txt")
    tab.save()
    assert {name: editor.read(name).decode() for name in FILES} == FILES | {"a.txt": "mine a one\na two\na 3\n"}


def test_a_clash_is_settled_line_by_line(editor):
    tab = editor.start("a.txt", FILES).tab()
    tab.press("End")
    tab.type("s")
    tab.has_line(1, "a ones")
    (editor.folder / "a.txt").write_text("a 1\na two\na 3\n")
    tab.has_line(3, "a 3")
    tab.button("Choose line by line").click()
    tab.button("Both").click()
    tab.has_line(2, "a 1")
    expect(tab.offers).not_to_contain_text("has changed on disk")
    tab.save()
    assert editor.read("a.txt") == b"a ones\na 1\na two\na 3\n"


def test_a_place_that_an_agent_points_at_is_offered(editor):
    tab = editor.start("a.txt", FILES).tab()
    agent_edits(editor, {}).call("show_place", file_path=str(editor.folder / "b.txt"), line=2, message="look")
    expect(tab.offers).to_contain_text("agent points at line 3 of b.txt: look")
    tab.button("Go there").click()
    expect(tab.page.locator("#position")).to_have_text("Line 3, column 1")
    tab.has_tabs("a.txt", "b.txt")
