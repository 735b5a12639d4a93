#!/usr/bin/env python3
"""A plugin that sorts the selected lines, or all of them. It needs nothing but Python."""

import json
import sys
from collections import deque
from typing import Any

Message = dict[str, Any]
early: deque[Message] = deque()  # Calls that arrived while we were waiting for a response.
buffers: dict[str, tuple[int, int]] = {}  # The revision and the size of each, as far as we have heard.


def send(message: Message) -> None:
    print(json.dumps(message), flush=True)


def receive() -> Message:
    message: Message = json.loads(sys.stdin.buffer.readline() or '{"method": "shutdown"}')
    if message.get("method") == "shutdown":
        sys.exit()
    return message


def request(method: str, **params: object) -> Any:
    send({"id": 0, "method": method, "params": params})
    while "method" in (message := receive()):
        early.append(message)
    if "error" in message:
        raise RuntimeError(message["error"]["message"])
    return message["result"]


def sort_lines(view: str, descending: bool) -> None:
    # Everything here is about one revision. The core moves the edit over what is typed meanwhile.
    rev, size = buffers[view]
    text = b""  # Offsets count UTF-8 bytes.
    while len(text) < size:
        text += request("get_data", view_id=view, rev=rev, start=len(text), unit="utf8", max_size=size)[
            "chunk"
        ].encode()
    first = request("get_selections", view_id=view, rev=rev)[0]
    start, end = (first["start"], first["end"]) if first["start"] < first["end"] else (0, size)
    start = text.rfind(b"\n", 0, start) + 1
    end = text.find(b"\n", end - 1) + 1 or size
    lines = text[start:end].splitlines(keepends=True)
    contents = [line.rstrip(b"\r\n") for line in lines]
    endings = [line[len(content) :] for line, content in zip(lines, contents, strict=True)]
    result = b"".join(a + b for a, b in zip(sorted(contents, reverse=descending), endings, strict=True))
    delta = {"base_len": size, "els": [{"copy": [0, start]}, {"insert": result.decode()}, {"copy": [end, size]}]}
    send({"method": "edit", "params": {"view_id": view, "edit": {"rev": rev, "delta": delta}}})


def handle(message: Message) -> None:
    method, params = message["method"], message["params"]
    if method in ("initialize", "new_buffer"):
        buffers.update({info["views"][0]: (info["rev"], info["buf_size"]) for info in params["buffer_info"]})
    elif method == "update":
        buffers[params["view_id"]] = (params["rev"], params["new_len"])
    elif method == "did_close":
        del buffers[params["view_id"]]
    elif method == "custom_command" and params["method"] == "sort":
        sort_lines(params["view_id"], bool(params["params"].get("descending")))


while True:
    call = early.popleft() if early else receive()
    try:
        handle(call)
    except RuntimeError as error:
        send({"method": "alert", "params": {"msg": f"cannot sort: {error}"}})
    if "id" in call:
        send({"id": call["id"], "result": 1})
