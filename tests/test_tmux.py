"""The terminal editor in a real tmux, which adds up the widths of a cluster's characters."""

import subprocess

import pytest
from conftest import BINARY, NEWEST_NVIM
from support import becomes, daemon

pytestmark = pytest.mark.timeout(120)

WORDS = [
    "ﾃﾞｰﾀﾍﾞｰｽﾊﾟﾝ",
    "क्षत्रिय हिन्दी स्त्री",
    "தமிழ்நாடு காலை",
    "বাংলা ভাষা",
    "ភាសាខ្មែរ",
    "น้ำกำลังทำ",
    "لَا السَّلَام",
    "\u1112\u1161\u11ab\u1100\u1173\u11af",
    "🇯🇵a🇩🇪b",
    "👍🏽a👨\u200d👩\u200d👧b c",
]


def letters(text):
    """tmux keeps or drops a joiner, by its version."""
    return "".join(text.replace("\u200d", "").split())


@pytest.fixture
def tmux(home):
    def run(*words):
        command = ["tmux", "-u", "-f", "/dev/null", "-S", str(home / "tmux"), *words]
        return subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, check=True).stdout

    with daemon(str(home / "socket")):
        yield run
        run("kill-server")


@pytest.fixture(autouse=True)
def locale(monkeypatch):
    monkeypatch.setenv("LC_ALL", "C.UTF-8")


def edit(tmux, home, keys, lines):
    (home / "a.txt").write_text("".join(f"{line}\n" for line in lines))
    command = [BINARY, "edit", "--server", str(home / "socket"), "--keys", keys, "a.txt"]
    tmux("new-session", "-d", "-x", "60", "-y", "24", *command)


def rows(tmux, count):
    return [letters(row).lstrip("0123456789") for row in tmux("capture-pane", "-p").splitlines()[:count]]


@pytest.mark.parametrize("keys", ["ordinary", "vi"])
def test_no_letter_is_overwritten_or_left_behind(tmux, home, keys):
    lines = [f"<{word}>" for word in WORDS]
    edit(tmux, home, keys, lines)
    becomes(lambda: rows(tmux, len(lines)), list(map(letters, lines)))
    tmux("send-keys", *["i"] * (keys == "vi"), "x", "Enter")
    becomes(lambda: rows(tmux, len(lines) + 1), ["x", *map(letters, lines)])


@pytest.mark.parametrize("word", WORDS[:3])
def test_a_wrapped_line_keeps_the_ends_of_its_rows(tmux, home, word):
    edit(tmux, home, "vi", [word * 20])
    becomes(lambda: "".join(rows(tmux, 20)).rstrip("~").replace(">", ""), letters(word * 20))


def test_the_cursor_follows_text_that_an_emoji_has_pushed(tmux, home):
    edit(tmux, home, "vi", ["👍🏽ab"])
    becomes(lambda: rows(tmux, 1), ["👍🏽ab"])
    tmux("new-window", "-d", "-n", "plain", "printf '👍🏽a'; cat")
    tmux("send-keys", "$")

    def column(window):
        return tmux("display-message", "-p", "-t", window, "#{cursor_x}").strip()

    becomes(lambda: column(":0") == column(":plain") != "0", True)


def test_neovims_own_terminal_ui_edits_and_saves(tmux, home):
    (home / "a.txt").write_text("one\n")
    command = [NEWEST_NVIM, "--remote-ui", "--server", str(home / "socket")]
    tmux("new-session", "-d", "-x", "60", "-y", "24", *command)
    becomes(lambda: rows(tmux, 2), ["", "~"])
    tmux("send-keys", f":edit {home}/a.txt", "Enter", "otwo", "C-o", ":write", "Enter")
    becomes(lambda: rows(tmux, 3), ["one", "two", "~"])
    becomes(lambda: (home / "a.txt").read_text(), "one\ntwo\n")
