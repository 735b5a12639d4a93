"""A real Vim that runs a script or has a terminal of its own, and a client to share its file."""

import json
import os
import pty
import socket
import subprocess
import threading

from conftest import BINARY, ROOT
from support import PATIENCE, JsonClient, becomes, connect, eventually, send

SCRIPTS = ROOT / "tests/vim"
RUNTIME = ROOT / "frontends/vim/runtime"
VIM = ["vim", "-u", "NONE", "-i", "NONE", "-N", "-n", "--cmd", "set encoding=utf-8"]


def run_script(editor, name, **variables):
    """Sources a script in `vim` or in `ropewalk`, and returns its `g:results`."""
    settings = f"call extend(g:, json_decode('{json.dumps(variables | {'patience': PATIENCE / 4})}'))"
    finish = "call writefile([json_encode([get(g:, 'results', []), v:errmsg])], 'results.json')"
    start = [*VIM, "-es", "-V1"] if editor == "vim" else [BINARY, "--headless", "--clean", "--listen", "script.socket"]
    command = [*start, "--cmd", settings, "-c", f"source {SCRIPTS / name}", "-c", finish, "-c", "qall!"]
    outcome = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=PATIENCE)
    assert os.path.exists("results.json"), (editor, outcome.returncode, outcome.stderr)
    with open("results.json") as file:
        results, error = json.load(file)
    os.remove("results.json")
    assert results[-1:] == ["done"], (editor, error, results[-1:], outcome.stderr)
    return results[:-1]


class Client(JsonClient):
    """Has a view on one file."""

    def __init__(self, address, path):
        super().__init__(connect(address))
        self.call("hello", name="script")
        self.open(path)

    def replace(self, *replacements, rev=None):
        changes = [{"start": start, "end": end, "text": text} for start, end, text in replacements]
        self.call("apply_changes", rev=self.call("read_range", end=0)["rev"] if rev is None else rev, changes=changes)


class Vim:
    """Has the plugin. Keys go to its terminal, and expressions over a channel that it opens to the test."""

    def __init__(self, *arguments):
        self.terminal, inner = pty.openpty()
        self.screen = bytearray()
        with socket.create_server(("127.0.0.1", 0)) as server:
            server.settimeout(PATIENCE)
            setup = [
                f"set runtimepath^={RUNTIME} ttimeout ttimeoutlen=0 backspace=2 nomore cmdheight=5 noesckeys",
                "runtime plugin/ropewalk.vim",
                f"let g:ropewalk_command = ['{BINARY}', 'attach']",
                f"let g:test = ch_open('127.0.0.1:{server.getsockname()[1]}', #{{waittime: 10000}})",
                "let g:typed = 0 | noremap <C-B> <Cmd>let g:typed += 1<CR>| noremap! <C-B> <Cmd>let g:typed += 1<CR>",
            ]
            command = [*VIM, *(word for line in setup for word in ("--cmd", line)), *arguments]
            environment = os.environ | {"TERM": "vt100"}
            self.process = subprocess.Popen(command, stdin=inner, stdout=inner, stderr=inner, env=environment)
            os.close(inner)
            threading.Thread(target=self.watch, daemon=True).start()
            with server.accept()[0] as connection:
                connection.settimeout(PATIENCE)
                connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                self.channel = connection.makefile("rwb")
        self.typed = 0
        eventually(lambda: self.eval("v:vim_did_enter"))

    def watch(self):
        try:
            while output := os.read(self.terminal, 1 << 16):
                self.screen += output
        except OSError:
            pass  # This is how a terminal ends.
        os.close(self.terminal)

    def eval(self, expression):
        send(self.channel, ["expr", expression, -1])
        return json.loads(self.channel.readline())[1]

    def press(self, keys):
        os.write(self.terminal, keys.encode())

    def type(self, keys):
        """Returns when Vim has run them."""
        self.press(keys + "\x02")
        self.typed += 1
        becomes(lambda: self.eval("g:typed"), self.typed)

    def lines(self):
        return self.eval("getline(1, '$')")

    def shows(self, *lines):
        becomes(self.lines, list(lines))

    def sync(self):
        assert self.eval("ropewalk#sync()") == 1, self.eval("v:errmsg")
