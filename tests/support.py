"""What several test files need: waiting, a daemon, and a client of xi's protocol."""

import json
import socket
import subprocess
import time
from contextlib import contextmanager

from conftest import BINARY

# In seconds. Only a test that has failed waits this long.
PATIENCE = 60


def eventually(find):
    """For what another program does without telling anyone."""
    deadline = time.monotonic() + PATIENCE
    while not (found := find()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return found


def becomes(find, expected):
    deadline = time.monotonic() + PATIENCE
    while (found := find()) != expected:
        assert time.monotonic() < deadline, f"{found!r:.500} is not {expected!r}"
        time.sleep(0.01)


@contextmanager
def daemon(address):
    """Yields the process, and its address as `ch_open()` takes it."""
    with subprocess.Popen([BINARY, "--headless", "--listen", address], stderr=subprocess.PIPE, text=True) as process:
        try:
            if address.endswith(":0"):
                yield process, process.stderr.readline().split()[-1]
            else:
                eventually(lambda: subprocess.run([BINARY, "status", "--server", address], capture_output=True).stdout)
                yield process, f"unix:{address}"
        finally:
            process.kill()


def connect(address):
    """A stream to a Unix socket, named by its path or as `daemon` names it."""
    with socket.socket(socket.AF_UNIX) as connection:
        connection.settimeout(PATIENCE)
        connection.connect(str(address).removeprefix("unix:"))
        return connection.makefile("rwb")


def send(stream, message):
    stream.write(json.dumps(message).encode() + b"\n")
    stream.flush()


class JsonClient:
    """Speaks xi's protocol. A request is about the view that `open` made, unless it names another."""

    def __init__(self, source, sink=None):
        self.source, self.sink = source, sink or source
        self.view, self.last_id, self.notifications, self.responses = None, 0, [], {}

    def open(self, path):
        self.call("client_started")
        self.view = self.call("new_view", file_path=str(path))

    def ask(self, method, /, **params):
        """Returns the id to give to `result`."""
        self.last_id += 1
        send(self.sink, {"id": self.last_id, "method": method, "params": {"view_id": self.view} | params})
        return self.last_id

    def until(self, is_so):
        while not is_so():
            message = json.loads(self.source.readline())
            if "method" in message:
                self.notifications.append(message)
            else:
                self.responses[message["id"]] = message

    def result(self, id):
        self.until(lambda: id in self.responses)
        response = self.responses.pop(id)
        assert "error" not in response, response
        return response["result"]

    def call(self, method, /, **params):
        return self.result(self.ask(method, **params))

    def edit(self, method, view=None, **params):
        return self.call("edit", view_id=view or self.view, method=method, params=params)

    def seen(self, method):
        """The parameters of each such notification so far."""
        return [it["params"] for it in self.notifications if it["method"] == method]

    def text(self, view=None):
        return self.call("debug_get_contents", view_id=view or self.view)
