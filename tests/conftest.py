"""Tests that need Python or a real client. `ROPEWALK` names the binary."""

import json
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
BINARY = str(Path(os.environ.get("ROPEWALK", ROOT / "target/release/ropewalk")).resolve())


@pytest.fixture
def home(tmp_path, monkeypatch):
    """The home, runtime and working folder of all that the test starts."""
    for name in [name for name in os.environ if name.startswith(("XDG_", "NVIM"))]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("XDG_RUNTIME_DIR", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    return tmp_path


def pipe(*calls):
    """Sends each `(method, params)` as a request, and returns the results."""
    script = "".join(json.dumps({"id": n, "method": m, "params": p}) + "\n" for n, (m, p) in enumerate(calls))
    output = subprocess.run([BINARY], input=script.encode(), capture_output=True, check=True, timeout=60).stdout
    responses = [message for message in map(json.loads, output.splitlines()) if "method" not in message]
    assert not [response for response in responses if "error" in response]
    return [response["result"] for response in sorted(responses, key=lambda response: response["id"])]
