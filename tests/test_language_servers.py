"""Real servers, on files with wide characters before every position, CRLF, and a space in the path."""

import os
import shutil
import signal
import subprocess
from dataclasses import dataclass
from pathlib import Path

import pytest
from conftest import BINARY
from support import JsonClient, eventually

pytestmark = pytest.mark.timeout(120)


@dataclass
class Project:
    server: str
    main: str
    library: str
    files: dict[str, str]
    # The line of `main` that is badly laid out, before and after formatting.
    untidy: tuple[str, str]
    # A part of the hover for `area_of`.
    described: str


C = Project(
    "clangd",
    "main.c",
    "shapes.h",
    {
        "main.c": '#include "shapes.h"\n\nint main(void) {\n  /* 日本😀 */ int side = area_of(2);\n'
        "  /* 語😀😀 */ return side   +   area_of(missing);\n}\n",
        "shapes.h": "/* 形😀 */ int area_of(int width) { return width * width; }\n",
        "compile_flags.txt": "-xc\n",
    },
    ("side   +   area_of", "side + area_of"),
    "int area_of(int width)",
)
PYTHON = Project(
    "pylsp",
    "main.py",
    "shapes.py",
    {
        "main.py": 'from shapes import area_of\n\nside = len("日本😀") + area_of(2)\n'
        'print("語😀😀", side   +   area_of(missing))\n',
        "shapes.py": '形 = "😀"; area_of = abs\n',
        "pyproject.toml": "",
    },
    ("side   +   area_of", "side + area_of"),
    "absolute value",
)


class Editor(JsonClient):
    """An xi frontend with a view on a project's main file."""

    def __init__(self, folder, project):
        self.folder, self.project = folder, project
        self.process = subprocess.Popen([BINARY], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        super().__init__(self.process.stdout, self.process.stdin)
        self.open(folder / project.main)

    def offset(self, part):
        """Of the last place that has it."""
        return self.text().encode().rindex(part.encode())

    def select(self, part):
        start = self.offset(part)
        self.call("select", selections=[[start, start + len(part.encode())]])

    def errors(self):
        """The text under each error in the latest update, and its message."""
        lines = self.text().encode().split(b"\n")
        update = [it["update"] for it in self.seen("update") if it["view_id"] == self.view][-1]
        return [
            (lines[line][start:end].decode(), payload["message"])
            for group in update["annotations"]
            if group["type"] == "diagnostic"
            for (line, start, _, end), payload in zip(group["ranges"], group["payloads"], strict=True)
            if payload["severity"] == "error"
        ]

    def await_errors(self, count):
        """The status item counts what the server last said, and follows the annotations."""

        def has_count():
            items = [it["params"] for it in self.notifications if it["method"].endswith("_status_item")]
            status = [it.get("value", "") for it in items if it["view_id"] == self.view][-1:]
            return status and "starting" not in status[0] and ("1 error" in status[0]) == bool(count)

        self.until(has_count)
        return self.errors()

    def server_pid(self):
        table = subprocess.run(["ps", "-A", "-o", "pid=,ppid="], capture_output=True, text=True, check=True).stdout
        pairs = [tuple(map(int, line.split())) for line in table.splitlines()]
        plugins = [pid for pid, parent in pairs if parent == self.process.pid]
        (server,) = [pid for pid, parent in pairs if parent in plugins]
        return server


@pytest.fixture(params=[C, PYTHON], ids=lambda project: project.server)
def editor(home, request):
    folder = home.resolve() / "my project é"
    folder.mkdir()
    for name, text in request.param.files.items():
        (folder / name).write_bytes(text.replace("\n", "\r\n").encode())
    editor = Editor(folder, request.param)
    with editor.process:
        yield editor


def on_disk(editor, name):
    return (editor.folder / name).read_bytes().decode()


def test_a_diagnostic_lands_on_its_bytes_moves_and_clears(editor):
    ((marked, message),) = editor.await_errors(1)
    assert marked == "missing" and "missing" in message
    editor.select("語")
    editor.edit("insert", chars="😀語")
    assert editor.errors() == [(marked, message)]
    editor.select("missing")
    editor.edit("insert", chars="side")
    assert editor.await_errors(0) == []
    editor.edit("insert", chars="ways")
    assert [marked for marked, _ in editor.await_errors(1)] == ["sideways"]


def test_hover(editor):
    editor.call("select", selections=[[editor.offset("area_of(2)") + 6] * 2])
    editor.edit("request_hover", request_id=7)
    assert editor.call("await_plugins", timeout_ms=60_000)["caught_up"]
    (hover,) = editor.seen("show_hover")
    assert hover["request_id"] == 7 and editor.project.described in hover["result"]


def test_completion(editor):
    editor.await_errors(1)
    before = editor.text()
    editor.select("missing")
    editor.edit("insert", chars="sid")
    menu = editor.call("complete")
    assert (menu["prefix"], menu["start"], menu["items"][0]["text"]) == ("sid", editor.offset("sid)"), "side")
    editor.call("apply_completion", rev=menu["rev"], start=menu["start"], item=menu["items"][0])
    assert editor.text() == before.replace("missing", "side")


def test_definition(editor):
    library = editor.folder / editor.project.library
    place = {"path": str(library), "line": 0, "column": library.read_bytes().index(b"area_of")}
    assert editor.call("find_definition", offset=editor.offset("area_of"))["locations"] == [place]

    editor.call("select", selections=[[editor.offset("area_of")] * 2])
    view = editor.call("go_to_definition")["view_id"]
    assert editor.seen("view_opened") == [{"view_id": view, "path": str(library)}]
    editor.edit("insert", view, chars="|")
    assert editor.text(view) == on_disk(editor, library).replace("area_of", "|area_of")


def test_rename_is_one_undo_step(editor):
    before = editor.text()
    editor.call("rename", offset=editor.offset("side"), new_name="edge")
    assert editor.text() == before.replace("side", "edge")
    editor.edit("undo")
    assert editor.text() == before


def test_rename_reaches_another_file_and_leaves_it_unsaved(editor):
    # Without a compilation database, clangd knows only the files that it has parsed.
    if editor.project is C:
        editor.call("find_definition", view_id=editor.call("new_view", file_path=str(editor.folder / C.library)))
    before = {name: on_disk(editor, name) for name in (editor.project.main, editor.project.library)}
    changed = editor.call("rename", offset=editor.offset("area_of"), new_name="square")["changed"]
    views = {Path(each["path"]).name: each["view_id"] for each in changed}
    opened = [] if editor.project is C else [views[editor.project.library]]
    assert [each["view_id"] for each in editor.seen("view_opened")] == opened
    for name, text in before.items():
        assert (editor.text(views[name]), on_disk(editor, name)) == (text.replace("area_of", "square"), text)
        editor.edit("undo", views[name])
        assert editor.text(views[name]) == text


def test_formatting_is_one_undo_step(editor):
    before = editor.text()
    editor.call("format")
    assert editor.text() == before.replace(*editor.project.untidy)
    editor.edit("undo")
    assert editor.text() == before


def test_killing_the_server_in_the_middle_of_a_request_loses_nothing(editor):
    editor.await_errors(1)
    before, server = editor.text(), editor.server_pid()
    os.kill(server, signal.SIGSTOP)
    renaming = editor.ask("rename", offset=editor.offset("side"), new_name="edge")
    editor.select("語")
    editor.edit("insert", chars="typed meanwhile")
    assert editor.call("await_plugins", timeout_ms=200)["behind"] == ["lsp"]
    os.kill(server, signal.SIGKILL)

    editor.result(renaming)
    assert editor.text() == before.replace("side", "edge").replace("語", "typed meanwhile")
    assert [it["msg"] for it in editor.seen("alert")] == [
        f"{editor.project.server} ended (signal: 9 (SIGKILL)), and is being started again"
    ]
    assert [marked for marked, _ in editor.await_errors(1)] == ["missing"]


@dataclass
class Pull:
    """A project in which `old` is renamed from `main`, and what a checkout does to its other files."""

    server: str
    main: str
    files: dict[str, str]
    # `None` deletes a file.
    pulled: dict[str, str | None]


PYTHON_PULL = (
    "main.py",
    {
        "pyproject.toml": "",
        "main.py": "def old():\n    pass\n",
        "use.py": "from main import old\nold()\n",
        "gone.py": "from main import old\nold()\n",
    },
    {
        "use.py": "import os, sys\nfrom main import old\n\nprint(os, sys, old(), old())\n",
        "gone.py": None,
        "more/added.py": "import main\n\nmain.old()\n",
    },
)
PULLS = [
    Pull(
        "gopls",
        "main.go",
        {
            "go.mod": "module example.test/m\n\ngo 1.21\n",
            "main.go": "package main\n\nfunc main() {}\n\nfunc old() {}\n",
            "use.go": "package main\n\nfunc use() { old() }\n",
            "gone.go": "package main\n\nfunc gone() { old() }\n",
        },
        {
            "use.go": "package main\n\n// pulled\nfunc use() {\n\told()\n\told()\n}\n",
            "gone.go": None,
            "added.go": "package main\n\nfunc gone() { old() }\n",
        },
    ),
    Pull("pylsp", *PYTHON_PULL),
    Pull("pyright-langserver", *PYTHON_PULL),
]


def write_all(folder, files):
    for name, text in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.unlink(missing_ok=True)
        if text is not None:
            path.write_text(text)


@pytest.fixture(params=PULLS, ids=lambda pull: pull.server)
def pulling(home, request, monkeypatch):
    """An editor whose server has read the whole project."""
    pull, folder = request.param, home.resolve() / "my project"
    assert shutil.which(pull.server), f"{pull.server} is not on PATH"
    monkeypatch.setenv("GOPROXY", "off")
    settings = f'trusted_folders = ["{folder}"]\n'
    if pull.server == "pyright-langserver":
        settings += '[language.python]\nlanguage_server = ["pyright-langserver", "--stdio"]\n'
    write_all(home, {".config/ropewalk/config.toml": settings, ".config/go/telemetry/mode": "off"})
    write_all(folder, pull.files)
    editor = Editor(folder, pull)
    with editor.process:

        def has_read_all():
            changed = editor.call("rename", offset=editor.offset("old"), new_name="trial")["changed"]
            for view in (each["view_id"] for each in changed):
                editor.edit("undo", view)
                if view != editor.view:
                    editor.call("close_view", view_id=view)
            return len(changed) == 3

        eventually(has_read_all)
        yield editor


@pytest.mark.parametrize("is_open", [False, True], ids=["unopened", "open"])
def test_a_rename_at_once_after_a_checkout_edits_the_new_text(pulling, is_open):
    pull = pulling.project
    if is_open:
        pulling.call("new_view", file_path=str(pulling.folder / next(iter(pull.pulled))))
    pulled = pull.pulled | ({pull.main: "\n\n" + pull.files[pull.main]} if is_open else {})
    pulling.call("select", selections=[[pulling.offset("old")] * 2])
    write_all(pulling.folder, pulled)
    changed = pulling.call("rename", new_name="neu")["changed"]
    texts = {str(Path(it["path"]).relative_to(pulling.folder)): pulling.text(it["view_id"]) for it in changed}
    now = pull.files | pulled
    assert texts == {name: text.replace("old", "neu") for name, text in now.items() if "old" in (text or "")}
    assert pulling.seen("alert") == []
