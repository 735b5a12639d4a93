"""Tests that need Python or a real client. `ROPEWALK` names the binary."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
BINARY = str(Path(os.environ.get("ROPEWALK", ROOT / "target/release/ropewalk")).resolve())
# Neovim 0.12.2, where the `nvim` on the path is an older one.
NEWEST_NVIM = os.environ.get("NEWEST_NVIM", "nvim")


@pytest.fixture
def home(tmp_path, monkeypatch):
    """The home, runtime and working folder of all that the test starts."""
    for name in [name for name in os.environ if name.startswith(("XDG_", "NVIM"))]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("XDG_RUNTIME_DIR", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    return tmp_path
