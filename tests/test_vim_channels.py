"""Real Vim as a client of Ropewalk, and as the oracle for Ropewalk in its place."""

import json
import socket
import socketserver
import threading

import pytest
from conftest import BINARY
from support import daemon
from vim_support import run_script

MODES = ["json", "js", "lsp", "nl", "raw"]
EDITED = 'it\'s "née" ]}🙂\\\nold\n'


def check_client(home, **variables):
    (home / "notes.txt").write_text("old\n")
    assert run_script("vim", "client.vim", **variables) == [EDITED, None, -32601, []]
    assert (home / "notes.txt").read_text() == EDITED


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("listen", ["socket", "127.0.0.1:0", "[::1]:0"])
def test_vim_edits_a_file_over_a_socket(home, listen, mode):
    with daemon(listen) as (_, address):
        check_client(home, mode=mode, address=address)


@pytest.mark.parametrize("mode", MODES)
def test_vim_edits_a_file_over_a_jobs_pipes(home, mode):
    check_client(home, mode=mode, command=[BINARY])


class Echo(socketserver.StreamRequestHandler):
    """Answers each message with its body, but for the few that `sockets.vim` steers it by."""

    disable_nagle_algorithm = True

    def send(self, *messages):
        self.wfile.write("".join(map(json.dumps, messages)).encode())

    def receive(self):
        """A message ends where its JSON does."""
        text = b""
        while byte := self.rfile.read(1):
            text += byte
            if text == b"mirror\n":
                return text, [0, "mirror"]
            try:
                return text.strip(), json.loads(text)
            except ValueError:
                pass
        return text, [0, "close"]

    def handle(self):
        held = []
        while True:
            text, (number, body) = self.receive()
            match body:
                case "close":
                    return
                case "mirror":
                    while text:
                        self.wfile.write(text)
                        text = self.rfile.read1()
                    return
                case "hold":
                    held.append([number, "late"])
                case "release":
                    self.send(held.pop(), [number, body])
                case "twice":
                    self.send([number, 1], [number, 2])
                case {"quote": _}:
                    self.send([number, text.decode()])
                case {"split": pieces}:
                    for byte in pieces.encode():
                        self.wfile.write(bytes([byte]))
                case {"send": messages, "replies": count}:
                    self.send(*messages)
                    self.send([number, [self.receive()[0].decode() for _ in range(count)]])
                case _:
                    self.send([number, body])


def check_same(found, expected):
    for ours, vims in zip(found, expected, strict=True):
        assert json.dumps(ours, sort_keys=True) == json.dumps(vims, sort_keys=True)


def test_a_script_on_sockets_gives_what_it_gives_in_vim(home):
    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Echo) as server, socket.socket() as deaf:
        server.daemon_threads = True
        threading.Thread(target=server.serve_forever, daemon=True).start()
        deaf.bind(("127.0.0.1", 0))
        ports = {"address": server.server_address[1], "refusing": deaf.getsockname()[1]}
        addresses = {name: f"127.0.0.1:{port}" for name, port in ports.items()}
        expected, found = (run_script(editor, "sockets.vim", **addresses) for editor in ["vim", "ropewalk"])
        server.shutdown()
    assert ["its own callback", [["private", "once", 1]]] in expected
    check_same(found, expected)


def test_a_script_on_jobs_gives_what_it_gives_in_vim(home):
    expected, found = (run_script(editor, "jobs.vim") for editor in ["vim", "ropewalk"])
    assert ["kept", "kept"] in expected
    check_same(found, expected)
