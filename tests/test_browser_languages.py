"""The browser editor with a real clangd."""

import json

import pytest
from browser_support import expect

pytest_plugins = ["browser_support"]

HEADER = "struct point { int across; int down; };\nint twice(int number);\n"
MAIN = """#include "shapes.h"
int main(void) {
  struct point p;

  return twice(1);
}
"""


@pytest.fixture
def project(editor):
    commands = [{"directory": str(editor.folder), "file": "main.c", "command": "cc -c main.c"}]
    return editor.start("main.c", {"main.c": MAIN, "shapes.h": HEADER, "compile_commands.json": json.dumps(commands)})


def test_completion_types_nothing_until_one_is_chosen(project):
    tab = project.tab()
    tab.page.mouse.click(*tab.point(4, 0))
    tab.type("p.")
    tab.press("Control+Space")
    expect(tab.page.locator("#completion li span")).to_have_text(["across", "down"])
    tab.has_line(4, "p.")
    tab.type("d")
    tab.press("Enter")
    tab.has_line(4, "p.down")


def test_hover_a_diagnostic_and_formatting(project):
    tab = project.tab()
    tab.page.set_viewport_size({"width": 375, "height": 600})
    name = "a_name_that_nobody_declared"
    tab.page.mouse.click(*tab.point(4, 0))
    tab.type(f"p  =  {name};")
    diagnostic = tab.page.locator("#diagnostic")
    expect(diagnostic).to_contain_text(f"Use of undeclared identifier '{name}'")
    assert diagnostic.evaluate("(it) => it.scrollWidth <= it.clientWidth && it.scrollHeight <= it.clientHeight")
    tab.page.mouse.move(*tab.point(5, 11))
    expect(tab.page.get_by_role("tooltip")).to_contain_text("int twice(int number)")
    tab.press("Alt+Shift+F")
    expect(tab.row(3).locator(".text")).to_have_js_property("textContent", f"  p = {name}; ")


def test_a_definition_gets_a_tab_and_the_unsaved_file_keeps_its_own(project):
    tab = project.tab()
    tab.type(" ")
    tab.keyboard.down("Control")
    tab.page.mouse.click(*tab.point(5, 11))
    tab.keyboard.up("Control")
    tab.has_line(2, "int twice(int number);")
    tab.has_tabs("main.c (unsaved)", "shapes.h")


@pytest.mark.parametrize("keys", ["ordinary", "vi"])
def test_the_files_that_a_rename_changes_get_tabs_and_closing_asks(project, keys):
    tab = project.tab(keys)
    if keys == "vi":
        tab.type("/twice\n:Rename doubled\n")
    else:
        tab.page.mouse.click(*tab.point(5, 11))
        tab.press("F2")
        tab.type("doubled\n")
    tab.has_tabs("main.c (unsaved)", "shapes.h (unsaved)")
    tab.button("Close shapes.h").click()
    tab.page.get_by_role("dialog").get_by_role("button", name="Save", exact=True).click()
    tab.has_tabs("main.c (unsaved)")
    assert project.read("shapes.h").decode() == HEADER.replace("twice", "doubled")


def test_completion_and_the_signature_come_unasked_and_enter_stays_a_new_line(project):
    tab = project.tab()
    tab.page.mouse.click(*tab.point(4, 0))
    tab.type("twi")
    expect(tab.page.locator("#completion")).to_contain_text("twice")
    tab.press("Enter")
    tab.has_line(4, "twi")
    tab.type("twice(")
    expect(tab.page.get_by_role("note").locator("b")).to_have_text("int number")


def test_a_problem_is_listed_and_fixed_and_references_are_gone_to(project):
    tab = project.tab()
    tab.page.mouse.click(*tab.point(4, 0))
    tab.keyboard.insert_text("p.acros = twice(2);")
    expect(tab.page.locator("#facts")).to_contain_text("1 error")
    tab.press("F8")
    expect(tab.page.get_by_role("option").filter(has_text="No member named 'acros'")).to_be_visible()
    tab.press("Enter", "Control+.")
    tab.page.get_by_role("option", name="across").click()
    tab.has_line(4, "p.across = twice(2);")
    tab.page.mouse.click(*tab.point(5, 11))
    tab.press("Shift+F12")
    tab.page.get_by_role("option", name="twice(2)").click()
    expect(tab.page.locator("#position")).to_have_text("Line 4, column 12")
