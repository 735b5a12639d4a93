"""The Python example, installed as the manual says."""

import json
import shutil
import subprocess

import pytest
from conftest import BINARY, ROOT
from support import PATIENCE

VIEW = {"view_id": "view-id-1"}


def pipe(*calls):
    """Sends each `(method, params)` as a request, and returns the results."""
    script = "".join(json.dumps({"id": n, "method": m, "params": p}) + "\n" for n, (m, p) in enumerate(calls))
    output = subprocess.run([BINARY], input=script.encode(), capture_output=True, check=True, timeout=PATIENCE).stdout
    responses = [message for message in map(json.loads, output.splitlines()) if "method" not in message]
    assert not [response for response in responses if "error" in response]
    return [response["result"] for response in sorted(responses, key=lambda response: response["id"])]


@pytest.mark.parametrize(
    ("moves", "descending", "expected"),
    [
        ([], False, "a\r\nb\r\nc\r\né"),
        (["move_down", "move_right", "move_down_and_modify_selection"], True, "c\r\né\r\na\r\nb"),
    ],
)
def test_sorts_the_selected_lines_or_all(home, moves, descending, expected):
    shutil.copytree(ROOT / "plugin-lib/examples/sort_lines", home / ".config/ropewalk/plugins/sort_lines")
    (home / "list").write_bytes("c\r\na\r\né\r\nb".encode())
    rpc = {"method": "sort", "params": {"descending": descending}}
    *_, waited, text = pipe(
        ("new_view", {"file_path": "list"}),
        *[("edit", VIEW | {"method": move}) for move in moves],
        ("plugin", VIEW | {"command": "plugin_rpc", "receiver": "sort-lines", "rpc": rpc}),
        ("await_plugins", VIEW),
        ("debug_get_contents", VIEW),
    )
    assert (waited["caught_up"], text) == (True, expected)
