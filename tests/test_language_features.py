"""Real servers, each through diagnostics, references, a rename, a code action and a completion that imports."""

import json
import shutil
from dataclasses import dataclass
from pathlib import Path

import pytest
from support import eventually
from test_language_servers import Editor, write_all

pytestmark = pytest.mark.timeout(180)


@dataclass
class Project:
    """`main` uses `AreaOf`, which another file defines, and has one error."""

    server: str
    main: str
    files: dict[str, str]
    # The text under the error.
    error: str
    # A part of the title of the action that mends it, and of what that puts in. `None` if the server has none.
    fix: tuple[str, str] | None
    # What is typed over `SPOT`, the start of the label to choose, and the import that comes with it.
    completion: tuple[str, str, str]
    settings: str = ""


GO = Project(
    "gopls",
    "main.go",
    {
        "go.mod": "module example.test/m\n\ngo 1.21\n",
        "main.go": 'package main\n\nimport "example.test/m/shapes"\n\nconst SPOT = 1\n\n'
        "func main() {\n\t/* 日😀 */ println(shapes.AreaOf(2), units.Inch)\n\t_ = SPOT\n}\n",
        "shapes/shapes.go": "package shapes\n\nfunc AreaOf(width int) int { return width * width }\n",
        "units/units.go": "package units\n\nconst Inch = 25\n",
        "rounds/rounds.go": "package rounds\n\nconst Radius = 3\n",
    },
    "units",
    ("example.test/m/units", '"example.test/m/units"'),
    ("rounds.Radi", "Radius", '"example.test/m/rounds"'),
)
C = Project(
    "clangd",
    "main.c",
    {
        "main.c": '#include "shapes.h"\n\nenum { SPOT };\n\n'
        "int main(void) {\n  /* 日😀 */ int side = AreaOf(2);\n  side += sidee;\n  return SPOT;\n}\n",
        "shapes.h": "#pragma once\nint AreaOf(int width);\n",
        "rounds.h": "#pragma once\nint radius_of(int width);\n",
        "rounds.c": '#include "rounds.h"\n#include "shapes.h"\nint radius_of(int width) { return width / 2; }\n',
    },
    "sidee",
    ("change 'sidee' to 'side'", "side += side;"),
    ("radius_", "•radius_of", '#include "rounds.h"'),
)
PYTHON = Project(
    "pyright-langserver",
    "main.py",
    {
        "pyproject.toml": "",
        "main.py": 'from shapes import AreaOf\n\nSPOT = 1\nprint("日😀", AreaOf(2), missing)\nprint(SPOT)\n',
        "shapes.py": "def AreaOf(width):\n    return width * width\n\n\ndef radius_of(width):\n    return width / 2\n",
    },
    "missing",
    None,
    ("radius_", "radius_of", "import AreaOf, radius_of"),
    '[language.python]\nlanguage_server = ["pyright-langserver", "--stdio"]\n',
)
TYPESCRIPT = Project(
    "typescript-language-server",
    "main.ts",
    {
        "tsconfig.json": '{"compilerOptions": {"lib": ["es5"], "types": []}}',
        "main.ts": 'import { AreaOf } from "./shapes";\n\nconst SPOT = 1;\n'
        'export const all = ["日😀", AreaOf(2), inch];\nexport const last = SPOT;\n',
        "shapes.ts": "export function AreaOf(width: number) {\n  return width * width;\n}\n",
        "units.ts": "export const inch = 25;\n",
        "rounds.ts": "export const radiusOf = 3;\n",
    },
    "inch",
    ("Add import", 'import { inch } from "./units"'),
    ("radiusO", "radiusOf", 'import { radiusOf } from "./rounds"'),
)


def start(home, monkeypatch, project):
    assert shutil.which(project.server), f"{project.server} is not on PATH"
    folder = home.resolve() / "project"
    monkeypatch.setenv("GOPROXY", "off")
    monkeypatch.setenv("CGO_ENABLED", "0")
    settings = f'trusted_folders = ["{folder}"]\n{project.settings}'
    write_all(home, {".config/ropewalk/config.toml": settings, ".config/go/telemetry/mode": "off"})
    write_all(folder, project.files)
    if project is C:
        units = [{"directory": str(folder), "file": it, "command": f"cc -c {it}"} for it in ("main.c", "rounds.c")]
        write_all(folder, {"compile_commands.json": json.dumps(units)})
    return Editor(folder, project)


def put_cursor(editor, part):
    editor.call("select", selections=[[editor.offset(part)] * 2])


def find(editor, kind, **params):
    return editor.call("find_locations", kind=kind, **params)["locations"]


def text_at(location):
    return Path(location["path"]).read_bytes().split(b"\n")[location["line"]][location["column"] :].decode()


def check_locations(editor):
    def in_two_files():
        found = find(editor, "references", offset=editor.offset("AreaOf"))
        return len({it["path"] for it in found}) == 2 and found

    assert all(text_at(it).startswith("AreaOf") for it in eventually(in_two_files))
    assert any(it["label"].startswith("SPOT (") for it in find(editor, "symbols"))
    eventually(lambda: any("AreaOf" in it["label"] for it in find(editor, "workspace_symbols", query="AreaOf")))


def check_signature(editor):
    put_cursor(editor, "2)")
    signature = editor.call("signature_help", automatic=True)["signature"]
    start, end = signature["active"]
    assert b"width" in signature["label"].encode()[start:end]


def run_action(editor, title):
    titles = [it["title"] for it in editor.call("code_actions")["actions"]]
    return editor.call("apply_code_action", index=next(index for index, it in enumerate(titles) if title in it))


def check_fix(editor, title, result):
    put_cursor(editor, editor.project.error)
    run_action(editor, title)
    assert result in editor.text()
    assert editor.await_errors(0) == []


def check_import(editor, typed, label, imported):
    editor.select("SPOT")
    editor.edit("insert", chars=typed)

    def offered():
        menu = editor.call("complete", automatic=True)
        chosen = [it for it in menu["items"] if it["label"].startswith(label)]
        return chosen and {"rev": menu["rev"], "start": menu["start"], "item": chosen[0]}

    editor.call("apply_completion", **eventually(offered))
    assert editor.call("await_plugins", timeout_ms=60_000)["caught_up"]
    assert imported in editor.text() and label.lstrip("•") in editor.text().split("\n", 4)[-1]


def check_rename(editor):
    changed = editor.call("rename", offset=editor.offset("AreaOf"), new_name="Square")["changed"]
    assert "Square(2)" in editor.text() and "AreaOf(2)" not in editor.text()
    # At an imported name, TypeScript gives the import an alias and leaves the other file alone.
    assert len(changed) == (1 if editor.project is TYPESCRIPT else 2)
    for each in changed:
        editor.edit("undo", each["view_id"])


@pytest.mark.parametrize("project", [GO, C, PYTHON, TYPESCRIPT], ids=lambda project: project.server)
def test_a_server_from_an_error_to_an_import(home, monkeypatch, project):
    editor = start(home, monkeypatch, project)
    with editor.process:
        assert [marked for marked, _ in editor.await_errors(1)] == [project.error]
        check_locations(editor)
        check_signature(editor)
        if project.fix:
            check_fix(editor, *project.fix)
        check_rename(editor)
        check_import(editor, *project.completion)
        assert editor.seen("alert") == []


def test_the_list_of_problems_has_those_of_files_that_are_not_open(home, monkeypatch):
    editor = start(home, monkeypatch, GO)

    def problems():
        page = editor.call("read_list", list_id=(opened := editor.call("open_list", source="diagnostics")), wait=True)
        editor.call("close_list", list_id=opened)
        return {(Path(it["path"]).name, it["line"], it["column"], it["text"]) for it in page["items"]}

    with editor.process:
        editor.await_errors(1)
        rounds = editor.folder / "rounds/rounds.go"
        rounds.write_text('package rounds\n\nconst Radius = "日" + nothing\n')
        broken = ("rounds.go", 2, 23, "error: undefined: nothing")
        eventually(lambda: broken in problems())
        assert {name for name, *_ in problems()} == {"main.go", "rounds.go"}
        rounds.write_text("package rounds\n")
        eventually(lambda: broken not in problems())


def test_renaming_a_go_package_moves_its_folder(home, monkeypatch):
    editor = start(home, monkeypatch, GO)
    with editor.process:
        editor.await_errors(1)
        check_fix(editor, *GO.fix)
        main = editor.view
        editor.view = editor.call("new_view", file_path=str(editor.folder / "shapes/shapes.go"))
        editor.edit("move_to_end_of_document")
        editor.edit("insert", chars="\n// unsaved\n")
        for each in editor.call("rename", offset=editor.offset("shapes"), new_name="forms")["changed"]:
            editor.call("save", view_id=each["view_id"])
        moved = (editor.folder / "forms/shapes.go").read_text()
        assert moved.startswith("package forms") and moved.endswith("// unsaved\n")
        assert not (editor.folder / "shapes/shapes.go").exists()
        editor.view = main
        assert '"example.test/m/forms"' in editor.text()
        definition = eventually(lambda: editor.call("find_definition", offset=editor.offset("AreaOf"))["locations"])
        assert definition[0]["path"] == str(editor.folder / "forms/shapes.go")


def test_typescript_refactors_through_its_commands(home, monkeypatch):
    editor = start(home, monkeypatch, TYPESCRIPT)
    with editor.process:
        editor.await_errors(1)
        editor.select("AreaOf(2)")
        assert "failed" not in run_action(editor, "Extract to constant")["message"]
        assert "const newLocal = AreaOf(2);" in editor.text()
        editor.select("export const last = SPOT;")
        views = {Path(it["path"]).name: it["view_id"] for it in run_action(editor, "Move to a new file")["changed"]}
        assert "const last" in editor.text(views["last.ts"]) and "const last" not in editor.text()
