"""`ropewalk mcp`, driven by the protocol's own Python client."""

import asyncio
import json
import subprocess
from contextlib import contextmanager

import pytest
from anyio.from_thread import start_blocking_portal
from conftest import BINARY
from mcp import Client, StdioServerParameters
from mcp.types import Implementation
from support import JsonClient, eventually

pytestmark = pytest.mark.timeout(120)

LONGEST_REPLY = 48 << 10


class Agent:
    """Makes the client's calls block."""

    def __init__(self, portal, client):
        self.portal, self.client, self.called = portal, client, set()

    def tools(self):
        return self.portal.call(self.client.list_tools).tools

    def reply(self, tool, arguments, is_error):
        result = self.portal.call(self.client.call_tool, tool, arguments)
        [content] = result.content
        assert result.is_error == is_error, content.text
        assert len(content.text.encode()) <= LONGEST_REPLY
        self.called.add(tool)
        return content.text

    def call(self, tool, **arguments):
        return self.reply(tool, arguments, False)

    def fail(self, tool, **arguments):
        return self.reply(tool, arguments, True)


@pytest.fixture
def work(home):
    (home / "work").mkdir()
    yield home / "work"
    subprocess.run([BINARY, "stop", "--force"], capture_output=True)


@contextmanager
def agent_in(folder, home, *arguments, **options):
    environment = {"HOME": str(home), "XDG_RUNTIME_DIR": str(home)}
    server = StdioServerParameters(command=BINARY, args=["mcp", *arguments], env=environment, cwd=folder)
    client = Client(server, client_info=Implementation(name="helper", version="1"), **options)
    with start_blocking_portal() as portal, portal.wrap_async_context_manager(client):
        yield Agent(portal, client)


@pytest.fixture
def agent(work, home):
    with agent_in(work, home) as agent:
        yield agent


@contextmanager
def person(path, name="ann"):
    with subprocess.Popen([BINARY, "attach"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        ann = JsonClient(process.stdout, process.stdin)
        ann.call("hello", name=name)
        ann.open(path)
        yield ann
        process.stdin.close()
        process.stdout.read()


def test_every_tool(agent, work):
    source = work / "main.c"
    source.write_text("int main(void) {\n  return price;\n}\n")
    with person(source) as ann:
        ann.edit("insert", chars="// typed\n")
        ann.call("select", selections=[[3, 8]])
        assert agent.call("list_open_files") == "main.c (C, unsaved)\n  ann: cursor at 1:9, selection 1:4-1:9"
        assert agent.call("read", path="main.c", end_line=2) == (
            "main.c (unsaved, lines: 4)\n1\t// typed\n2\tint main(void) {\n"
        )

        assert "Not saved: it holds unsaved work by ann" in agent.call(
            "replace", path="main.c", old="price", new="cost"
        )
        assert "unsaved work by ann" in agent.fail("save", path="main.c")
        assert "typed" not in source.read_text()
        assert "3\t  return cost;" in agent.fail("replace", path="main.c", old="return price;", new="return 0;")
        assert "main.c:3:10: error: " in eventually(
            lambda: (reply := agent.call("list_diagnostics", path="main.c")).count("cost") and reply
        )

        assert agent.call("show_place", path="main.c", line=3, message="Is this right?") == "Told 1 person."
        assert ann.call("get_selections") == [[3, 8]]
        assert "Is this right?" in json.dumps(ann.notifications)

        ann.edit("undo")
        ann.call("save")
        assert agent.call("save", path="main.c") == "main.c has nothing to save."

        patch = "--- /dev/null\n+++ b/docs/notes\n@@ -0,0 +1 @@\n+a note\n"
        assert agent.call("apply_patch", patch=patch) == "Created docs/notes. Saved."
        assert (work / "docs/notes").read_text() == "a note\n"

        changes = agent.call("list_changes")
        assert "@@ helper\n int main(void) {\n-  return price;\n+  return cost;\n" in changes
        assert "+a note\n" in changes
        assert agent.call("revert_changes", path="main.c") == "Changes reverted in main.c: 1. Saved."
        assert ann.text() == source.read_text() == "int main(void) {\n  return price;\n}\n"
    assert all("properties" in tool.input_schema for tool in agent.tools())
    assert agent.called == {tool.name for tool in agent.tools()}


@pytest.mark.parametrize("mode", ["legacy", "auto"])
@pytest.mark.parametrize(("arguments", "author"), [([], "helper"), (["--as", "named"], "named")])
def test_the_author_is_the_flag_or_else_the_client(work, home, mode, arguments, author):
    with agent_in(work, home, *arguments, mode=mode) as agent:
        agent.call("replace", path="new", old="", new="text\n")
        listed = json.loads(subprocess.check_output([BINARY, "changes", "--json"]))
        assert [change["author"] for change in listed] == [author]


def test_save_writes_what_was_left_under_its_own_name(agent, work):
    with person(work / "a", name="helper") as earlier:
        earlier.edit("insert", chars="left unsaved\n")
    assert agent.call("save", path="a") == "Saved a."
    assert (work / "a").read_text() == "left unsaved\n"


def test_replace_wants_one_place_and_keeps_line_ends(agent, work):
    (work / "a").write_bytes(b"x = 1\r\ny = 1\r\n")
    assert "in 2 places" in agent.fail("replace", path="a", old="1", new="2")
    assert "must not be empty" in agent.fail("replace", path="a", old="", new="2")
    assert "missing field `new`" in agent.fail("replace", path="a", old="1")
    assert agent.call("replace", path="a", old="1", new="2", all=True).startswith("Places replaced: 2")
    agent.call("replace", path="a", old="2\ny", new="2\nz = 3\ny")
    assert (work / "a").read_bytes() == b"x = 2\r\nz = 3\r\ny = 2\r\n"


def test_calls_that_come_together_all_land(agent, work):
    (work / "a").write_text("".join(f"<{number}>\n" for number in range(20)))

    async def replace_all():
        edits = [{"path": "a", "old": f"<{number}>", "new": "done"} for number in range(20)]
        await asyncio.gather(*(agent.client.call_tool("replace", edit) for edit in edits))

    agent.portal.call(replace_all)
    assert (work / "a").read_text() == "done\n" * 20


def test_paths_stay_within_the_folders(agent, work, home):
    secret = home / "secret"
    secret.write_text("hidden\n")
    (work / "link").symlink_to(secret)
    (work / "up").symlink_to(home)
    (work / "dangling").symlink_to(home / "new")
    with person(work / "link") as ann:
        subprocess.run([BINARY, "ex", "--as", "helper", "s/hidden/changed/", secret], check=True)
        for path in ["../secret", str(secret), "link", "up/secret", "up/new", "dangling", "no/../../new"]:
            for tool in ["read", "save", "list_diagnostics", "list_changes", "revert_changes"]:
                assert "is outside" in agent.fail(tool, path=path)
            assert "is outside" in agent.fail("show_place", path=path, line=1)
            assert "is outside" in agent.fail("replace", path=path, old="", new="text")
            assert "is outside" in agent.fail("apply_patch", patch=f"--- /dev/null\n+++ {path}\n@@ -0,0 +1 @@\n+a\n")
        assert agent.call("list_open_files") == "No file is open."
        assert agent.call("list_changes") == agent.call("revert_changes")
        assert ann.text() == "changed\n"
    assert not (home / "new").exists()


def test_files_that_name_programs_are_refused_within_the_folders(work, home):
    with agent_in(home, home, "work", ".") as agent:
        own = [".config/ropewalk/config.toml", ".local/state/ropewalk/trusted-projects.json", "work/.git/config"]
        for path in own:
            assert "own files" in agent.fail("replace", path=str(home / path), old="", new="text")
            assert not (home / path).exists()
        assert agent.call("replace", path="../notes", old="", new="text") == f"Created {home / 'notes'}. Saved."


def test_a_long_text_is_read_in_parts(agent, work):
    (work / "lines").write_text("a line\n" * 50_000)
    (work / "line").write_text("é" * 30_000 + "end")
    assert "[Go on with start_line " in agent.call("read", path="lines")
    assert agent.call("read", path="lines", start_line=50_000).endswith("\n50000\ta line\n")
    assert agent.call("read", path="line").endswith("[Go on with start_line 1 and start_column 40961.]")
    assert agent.call("read", path="line", start_column=40961).endswith("\t" + "é" * 9520 + "end\n")
    agent.call("replace", path="lines", old="a", new="one", all=True)
    assert "The rest is left out" in agent.call("list_changes")


def test_reading_discards_no_work_that_was_left(agent, work):
    with person(work / "draft") as ann:
        ann.edit("insert", chars="typed\n")
    for _ in range(2):
        assert agent.call("read", path="draft") == "draft (unsaved, lines: 1)\n1\ttyped\n"


def test_it_outlives_the_daemon(agent, work):
    agent.call("replace", path="a", old="", new="one\n")
    subprocess.run([BINARY, "stop"], check=True)
    assert agent.call("replace", path="a", old="one", new="two") == "Changed a. Saved."
    assert (work / "a").read_text() == "two\n"
