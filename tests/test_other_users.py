"""Who a socket lets in. These need root, to act as a second user."""

import os
import signal
import socket
import subprocess
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

import msgpack
import pynvim
import pytest
from conftest import BINARY
from support import PATIENCE, daemon, eventually

pytestmark = [pytest.mark.timeout(120), pytest.mark.usefixtures("home")]

ROOT, STRANGER = 0, 54321
# What is listened on, and what is connected to.
LOOPBACKS = [
    ("127.0.0.1", "127.0.0.1"),
    ("127.0.0.2", "127.0.0.2"),
    ("127.0.0.1", "::ffff:127.0.0.1"),
    ("[::ffff:127.0.0.1]", "127.0.0.1"),
    ("[::1]", "::1"),
]


@contextmanager
def acting_as(user):
    assert os.geteuid() == ROOT, "this test needs root"
    os.seteuid(user)
    try:
        yield
    finally:
        os.seteuid(ROOT)


@contextmanager
def listening(address, *flags):
    """Yields the process, and the port that it names."""
    command = [BINARY, "--headless", "--listen", address, *flags]
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as process:
        try:
            yield process, port_of(process.stderr.readline())
        finally:
            process.kill()


def port_of(address):
    return int(address.rsplit(":", 1)[1])


def connect_as(user, address):
    """To a path, or to a host and a port."""
    family = socket.AF_UNIX if isinstance(address, str) else socket.AF_INET6 if ":" in address[0] else socket.AF_INET
    with acting_as(user):
        connection = socket.socket(family)
        connection.settimeout(PATIENCE)
        connection.connect(address)
        return connection


def is_served(user, address):
    with connect_as(user, address) as connection, suppress(ConnectionError):
        connection.sendall(b'{"id":0,"method":"list_buffers"}\n')
        return connection.recv(1) != b""
    return False


@pytest.mark.parametrize(("bound", "host"), LOOPBACKS)
def test_loopback_serves_only_its_own_user(bound, host):
    with listening(f"{bound}:0") as (_, port):
        assert not is_served(STRANGER, (host, port))
        assert is_served(ROOT, (host, port))


def test_allow_remote_serves_anyone():
    with listening("127.0.0.1:0", "--allow-remote") as (_, port):
        assert is_served(STRANGER, ("127.0.0.1", port))


def test_serverstart_serves_only_its_own_user():
    with listening("127.0.0.1:0") as (_, port), pynvim.attach("tcp", address="127.0.0.1", port=port) as nvim:
        address = ("127.0.0.1", port_of(nvim.call("serverstart", "127.0.0.1:0")))
        assert not is_served(STRANGER, address)
        assert is_served(ROOT, address)


def test_a_peer_that_has_closed_is_not_taken_for_root():
    with listening("127.0.0.1:0") as (process, port):
        address = ("127.0.0.1", port)
        process.send_signal(signal.SIGSTOP)
        os.waitpid(process.pid, os.WUNTRACED)
        with connect_as(STRANGER, address) as stranger:
            stranger.sendall(msgpack.packb([2, "nvim_set_var", ["theirs", 1]]))
            theirs = stranger.getsockname()[1]
        # Once the close is acknowledged, all that is left of the socket is reported as root's.
        eventually(lambda: f":{theirs:04X} 0100007F:{port:04X} 05 " in Path("/proc/net/tcp").read_text())
        with connect_as(ROOT, address) as own:
            own.sendall(msgpack.packb([0, 1, "nvim_set_var", ["ours", 1]]))
            own.shutdown(socket.SHUT_WR)
            process.send_signal(signal.SIGCONT)
            assert msgpack.unpackb(own.makefile("rb").read()) == [1, 1, None, None]
        with pynvim.attach("tcp", address="127.0.0.1", port=port) as nvim:
            assert nvim.eval("keys(g:)") == ["ours"]


def test_a_unix_socket_serves_only_its_own_user_whatever_its_mode():
    with tempfile.TemporaryDirectory() as folder, daemon(path := f"{folder}/socket"):
        Path(folder).chmod(0o755)
        with pytest.raises(PermissionError):
            connect_as(STRANGER, path)
        Path(path).chmod(0o777)
        assert not is_served(STRANGER, path)
        assert is_served(ROOT, path)
