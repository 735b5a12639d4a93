#!/usr/bin/env python3
"""Writes hot.ld: the functions that a release build runs to open, edit and save a file in each protocol.

usage: record.py BINARY

It needs valgrind, and the Python package msgpack.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import msgpack  # type: ignore[import-untyped]

# Long enough that each key is drawn by itself, and that timers run.
PAUSE = 0.3


def xi_messages(file: str) -> list[bytes]:
    view = {"view_id": "view-id-1"}
    edits: list[tuple[str, object]] = [
        ("scroll", [0, 50]),
        ("goto_line", {"line": 5000}),
        ("gesture", {"line": 5000, "col": 2, "ty": "point_select"}),
        *[("insert", {"chars": chars}) for chars in "abc"],
        *[(method, []) for method in ("insert_newline", "delete_backward", "move_down", "undo")],
    ]
    messages = [
        {"method": "client_started", "params": {}},
        {"id": 1, "method": "new_view", "params": {"file_path": file}},
        *[{"method": "edit", "params": view | {"method": method, "params": params}} for method, params in edits],
        {"id": 2, "method": "get_config", "params": view},
        {"method": "save", "params": view | {"file_path": file}},
    ]
    return [json.dumps(message).encode() + b"\n" for message in messages]


def nvim_messages(file: str) -> list[bytes]:
    calls: list[tuple[str, object]] = [
        ("nvim_ui_attach", [100, 40, {"ext_linegrid": True}]),
        ("nvim_command", [f"set ruler | silent edit {file}"]),
        *[("nvim_input", [keys]) for keys in ("5000Gzt", "i", "a", "b", "<CR>", "<BS>", "<Esc>", "jw", "u")],
        ("nvim_buf_set_text", [0, 1, 0, 1, 1, ["a", "b"]]),
        ("nvim_eval", ["line('$')"]),
        ("nvim_command", ["silent write"]),
    ]
    return [msgpack.packb([0, number, *call]) for number, call in enumerate(calls)]


def functions_run(binary: str, flags: list[str], messages: list[bytes], home: Path) -> set[str]:
    (home / "file").write_text("A line of plain text, in a file that is too large to load at once.\n" * 10_000)
    profile = home / "profile"
    valgrind = ["valgrind", "-q", "--tool=callgrind", "--demangle=no", "--compress-strings=no"]
    command = [*valgrind, f"--callgrind-out-file={profile}", binary, *flags]
    environment = {"PATH": os.environ["PATH"], "HOME": str(home)}
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment, bufsize=0) as core:
        assert core.stdin
        for message in messages:
            core.stdin.write(message)
            time.sleep(PAUSE)
        core.communicate()
    return set(re.findall(r"^fn=(_(?:ZN|R)\S+)$", profile.read_text(), re.MULTILINE))


def pattern(symbol: str) -> str:
    """Matches it in any build: without the hashes, and without callgrind's mark for recursion."""
    name = re.sub(r"(17h[0-9a-f]{16}E.*|\.llvm\.\d+)?('\d+)?$", "", symbol, count=1)
    return re.sub(r"Cs[0-9A-Za-z]+_", "Cs*_", name) + ("17h*" if "17h" in symbol else "*")


def main() -> None:
    binary = os.path.realpath(sys.argv[1])
    with tempfile.TemporaryDirectory() as folder:
        home, file = Path(folder), f"{folder}/file"
        names = functions_run(binary, [], xi_messages(file), home)
        names |= functions_run(binary, ["--clean", "--embed", "--headless"], nvim_messages(file), home)
    sections = "".join(f"  .text*.{name}\n" for name in sorted(set(map(pattern, names))))
    script = f"/* Written by record.py. */\nSECTIONS {{ .text.hot : {{ *(\n{sections}) }} }} INSERT BEFORE .text;\n"
    Path(__file__).with_name("hot.ld").write_text(script)


if __name__ == "__main__":
    main()
