"""Merges beside `git merge-file`, on changes that this repository has had."""

import difflib
import os
import random
import subprocess
import warnings

from conftest import ROOT
from support import JsonClient, connect, daemon

CASES = int(os.environ.get("MERGE_CASES", "300"))


def git(*arguments):
    command = ["git", "-c", "safe.directory=*", "-C", ROOT, *arguments]
    return subprocess.run(command, capture_output=True, check=False).stdout


def revisions(dice):
    """Yields a file's lines before and after one commit."""
    log = git("log", "--raw", "--no-abbrev", "--diff-filter=M", "--format=", "--", "*.rs", "*.md", "*.py", "*.js")
    pairs = [line.split()[2:4] for line in log.decode().splitlines() if line]
    while pairs:
        yield [git("cat-file", "blob", blob).decode().splitlines(keepends=True) for blob in dice.choice(pairs)]
    warnings.warn("This copy has no history, so the changes are made up.", stacklevel=1)
    files = sorted((ROOT / "core-lib/src").rglob("*.rs"))
    while True:
        old = dice.choice(files).read_text().splitlines(keepends=True)
        yield old, [line if dice.random() < 0.95 else dice.choice(old) for line in old]


def cases(dice):
    """Yields a base and two sides, which share out the hunks of a commit. A few go to both."""
    for old, new in revisions(dice):
        sides = [[], []]
        for tag, *ends in difflib.SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
            takers = dice.choices([[0], [1], [0, 1]], [5, 5, 1])[0] if tag != "equal" else []
            for index, side in enumerate(sides):
                side += new[ends[2] : ends[3]] if index in takers else old[ends[0] : ends[1]]
        if old not in sides:
            yield ["".join(lines) for lines in [old, *sides]]


def test_what_git_merges_cleanly_is_merged_to_the_same_text(home):
    with daemon(str(home / "socket")) as (_, address):
        client, merged = JsonClient(connect(address)), 0
        client.call("hello", updates=False)
        for number, texts in zip(range(CASES), cases(random.Random(1)), strict=False):
            base, mine, theirs = paths = [home / f"{name}{number}" for name in ["base", "mine", "theirs"]]
            for path, text in zip(paths, texts, strict=True):
                path.write_bytes(text.encode())
            by_git = subprocess.run(["git", "merge-file", "-p", mine, base, theirs], capture_output=True, check=False)
            if by_git.returncode != 0:
                continue
            client.view = client.call("new_view", file_path=str(base))
            client.edit("select_all")
            client.edit("paste", chars=texts[1])
            theirs.rename(base)
            client.call("save")
            assert base.read_bytes() == by_git.stdout, number
            client.call("close_view")
            merged += 1
    assert merged > CASES * 0.8
