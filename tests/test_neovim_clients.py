"""Real Neovim clients, unchanged. `.ci/run` fetches them into `target/clients`."""

import json
import os
import re
import subprocess
import sys

import pynvim
import pytest
from conftest import BINARY, ROOT
from support import PATIENCE, daemon, eventually

CLIENTS = ROOT / "target/clients"
# They need Lua or a Python host.
OUT_OF_SCOPE = {"test_python3", "test_python3_ex_eval", "test_python_cwd"}


def run(*command, **options):
    return subprocess.run(command, capture_output=True, text=True, check=True, timeout=PATIENCE, **options).stdout


@pytest.fixture
def socket(home):
    path = str(home / "socket")
    with daemon(path):
        yield path


def test_pynvims_own_tests(home):
    names = "buffer window tabpage vim events client_rpc concurrency".split()
    outcome = subprocess.run(
        [sys.executable, "-m", "pytest", "-rA", "-p", "no:cacheprovider", *(f"test/test_{name}.py" for name in names)],
        cwd=CLIENTS / "pynvim-0.6.0",
        env=os.environ | {"NVIM_CHILD_ARGV": json.dumps([BINARY, "--clean", "-n", "--embed", "--headless"])},
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert set(re.findall(r"^(?:FAILED|ERROR) \S+::(\w+)", outcome.stdout, re.M)) <= OUT_OF_SCOPE, outcome.stdout
    assert len(re.findall(r"^PASSED ", outcome.stdout, re.M)) >= 63, outcome.stdout


def test_neovim_remote(home, socket):
    nvr = ["nvr", "--nostart", "--servername", socket]
    (home / "a b.txt").write_text("one\n")
    run(*nvr, "--remote", "a b.txt")
    run(*nvr, "--remote-send", "Atwo<Esc>:w<CR>")
    assert run(*nvr, "--remote-expr", "getline(1) . expand('%:e')") == "onetwotxt\n"
    assert (home / "a b.txt").read_text() == "onetwo\n"

    with subprocess.Popen([*nvr, "--remote-wait", "message"]) as waiting, pynvim.attach("socket", path=socket) as nvim:
        eventually(lambda: nvim.eval("exists('b:nvr')"))
        assert waiting.poll() is None
        nvim.input("idone<Esc>:w | bdelete<CR>")
        assert waiting.wait(timeout=PATIENCE) == 0
    assert (home / "message").read_text() == "done\n"


def test_the_node_client(home, socket):
    script = """
        const nvim = require('neovim').attach({socket: process.argv[1]});
        (async () => {
            await nvim.command('vsplit');
            const buffer = await nvim.buffer;
            const heard = new Promise((resolve) => buffer.listen('lines', (...event) => resolve(event[4])));
            await nvim.eval('1');
            await buffer.replace(['é', 'two'], 0);
            const found = [(await nvim.windows).length, await buffer.lines, await heard];
            process.stdout.write(JSON.stringify(found), () => process.exit(0));
        })();
    """
    assert json.loads(run("node", "-e", script, socket, cwd=CLIENTS)) == [2, ["é", "two"], ["é", "two"]]


def test_neovim_qt_edits_and_saves(home, monkeypatch):
    (home / "a.zig").write_text("fn main() {}\n")
    monkeypatch.setenv("NVIM_LISTEN_ADDRESS", str(home / "socket"))
    with subprocess.Popen(["Xvfb", "-displayfd", "1"], stdout=subprocess.PIPE, text=True) as display:
        try:
            monkeypatch.setenv("DISPLAY", ":" + display.stdout.readline().strip())
            with subprocess.Popen(["nvim-qt", "--nofork", "--nvim", BINARY, "a.zig"]) as gui:
                try:
                    eventually(lambda: (home / "socket").exists())
                    with pynvim.attach("socket", path=str(home / "socket")) as nvim:
                        eventually(nvim.api.list_uis)
                        window = run("xdotool", "search", "--sync", "--onlyvisible", "--class", "nvim-qt").split()[0]
                        run("xdotool", "windowfocus", "--sync", window, "type", "O// hi")
                        eventually(lambda: nvim.current.line == "// hi")
                        assert nvim.eval("[execute('messages'), v:errmsg]") == ["", ""]
                    run("xdotool", "key", "Escape", "type", "ZZ")
                    assert gui.wait(timeout=PATIENCE) == 0
                finally:
                    gui.kill()
        finally:
            display.terminate()
    assert (home / "a.zig").read_text() == "// hi\nfn main() {}\n"
