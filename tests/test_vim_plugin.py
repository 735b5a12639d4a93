"""The plugin in a real Vim, beside a JSON client."""

import random
import re
import signal
import subprocess
from collections import Counter

import pytest
from conftest import BINARY
from support import PATIENCE, becomes, daemon, eventually
from vim_support import RUNTIME, VIM, Client, Vim

ESC = "\x1b"


class Scene:
    def __init__(self, home, process, address):
        self.file, self.process, self.address, self.vims = home / "a b%.txt", process, address, []

    def vim(self):
        self.vims.append(Vim("--cmd", f"let g:ropewalk_server = '{self.address}'", self.file.name))
        return self.vims[-1]

    def share(self, text, server=""):
        self.file.write_bytes(text.encode())
        client, vim = Client(self.address, self.file), self.vim()
        vim.type(f":RopewalkAttach {server}\r")
        vim.sync()
        return vim, client


@pytest.fixture
def scene(home):
    with daemon(str(home / "socket")) as (process, address):
        scene = Scene(home, process, address)
        yield scene
        for vim in scene.vims:
            print(re.sub(rb"\0|\x1b\[[\d;]*\w|~\r\n", b"", vim.screen)[-500:])
            vim.process.kill()
            vim.process.wait()


def test_edits_go_both_ways_unasked(scene):
    vim, client = scene.share("één\ntwo\n", server="socket")
    vim.type("A 日本")
    becomes(client.text, "één 日本\ntwo\n")
    client.replace((0, 0, "zero\n🙂"), (13, 16, "2"))
    vim.shows("zero", "🙂één 日本", "2")
    vim.type(f"語{ESC}")
    becomes(client.text, "zero\n🙂één 日本語\n2\n")
    assert vim.eval("v:errmsg") == ""


@pytest.mark.parametrize(("seed", "ending", "padding"), [(1, "\n", 0), (2, "\r\n", 0), (3, "\n", 2500)])
def test_a_thousand_interleaved_edits(scene, seed, ending, padding):
    """Each insertion has characters of its own. Either side deletes only a `-`, or a line end."""
    start = ending.join(["----------"] * 20 + ["é"] * padding) + ending
    vim, client = scene.share(start)
    dice, inserted, unused = random.Random(seed), Counter(re.findall("é", start)), iter(range(2000))

    def fresh():
        text = "".join(chr(first + next(unused)) for first in dice.sample([0x4E00, 0x20000, 0xAC00], 2))
        inserted.update(text)
        return dice.choice(["", "-", " -"]) + text

    for step in range(500):
        passage = client.call("read_range")
        move = f"{dice.randint(1, 20)}G{dice.randint(1, 30)}|"
        match dice.randrange(6):
            case 0:
                edits = f"a{fresh()}\r-{ESC}"
            case 1:
                edits = f"{dice.choice('oO')}{fresh()}{ESC}"
            case 2:
                edits = dice.choice(["gJ", ":s/-//e\r", ":1,9s/-//e\r"])
            case _:
                edits = f"i{fresh()}{ESC}"
        # Vim works on these while the client edits a text that it read before them.
        (vim.press if step % 5 else vim.type)(move + edits)
        text = passage["text"]
        at = dice.choice([each.start() for each in re.finditer("(?s)\r\n|.", text[:600])])
        offset, doomed = len(text[:at].encode()), re.match("-|\r?\n(?=.)|", text[at:])[0]
        if doomed and dice.random() < 0.4:
            client.replace((offset, offset + len(doomed), ""), rev=passage["rev"])
        else:
            client.replace((offset, offset, fresh() + dice.choice(["", "", ending])), rev=passage["rev"])
        client.call("select", rev=passage["rev"], selections=[[offset, offset + dice.choice([0, 0, 20])]])
    vim.type("")
    vim.sync()
    text = client.text()
    assert ending.join(vim.lines()) + ending == text
    assert Counter(re.findall(r"[^-\s]", text)) == inserted
    assert vim.eval("v:errmsg") == ""


def test_edits_that_cross_all_survive(scene):
    vim, client = scene.share("one two three\n")
    scene.process.send_signal(signal.SIGSTOP)
    for keys in [f"I<{ESC}", f"A>{ESC}", "0fwD"]:
        vim.type(keys)
    vim.process.send_signal(signal.SIGSTOP)
    scene.process.send_signal(signal.SIGCONT)
    client.replace((0, 3, "1"), (8, 8, "and "), rev=0)
    vim.process.send_signal(signal.SIGCONT)
    vim.sync()
    assert (vim.lines(), client.text()) == (["<1 tand "], "<1 tand \n")


@pytest.mark.parametrize(
    ("before", "keys", "after"),
    [
        ("a\r\nb\r\n", "ox\ry", "a\r\nx\r\ny\r\nb\r\n"),
        ("a\r\nb\r\n", "Gdd", "a\r\n"),
        ("a\r\nb\nc\n", "Gox", "a\r\nb\nc\nx\n"),
        ("a\nb", "Goc", "a\nb\nc"),
        ("a\nb", "Gdd", "a"),
        ("a\nb\n", "dG", ""),
        ("", "inew", "new\n"),
        ("\ufeffe\u0301\n", "A\u0302", "\ufeffe\u0301\u0302\n"),
    ],
)
def test_bytes_that_were_not_edited_stay(scene, before, keys, after):
    vim, _ = scene.share(before)
    for key in keys if keys[-1] not in "dG" else [keys]:
        vim.type(key)
        vim.sync()
    vim.type(f"{ESC}:w\r")
    assert scene.file.read_bytes() == after.encode()


def test_others_may_edit_the_end_of_the_text(scene):
    vim, client = scene.share("a\n")
    for replacement, lines in [
        ((2, 2, "b"), "ab"),
        ((3, 3, "\n\n"), ["a", "b", ""]),
        ((1, 5, ""), "a"),
        ((0, 1, ""), [""]),
    ]:
        client.replace(replacement)
        vim.shows(*lines)
    client.replace((0, 0, "x\ny\n"))
    vim.shows("x", "y")


def test_the_cursor_the_selection_and_marks_stay_on_their_text(scene):
    vim, client = scene.share("one\ntwo three\nfour\n")
    vim.type("Gmakwvll")
    client.replace((0, 0, "new\n"), (4, 4, "é "))
    vim.shows("new", "one", "é two three", "four")
    vim.type("y")
    assert vim.eval("[@0, line('.'), col('.'), line(\"'a\")]") == ["thr", 3, 8, 4]


def test_cursors_are_shown_on_both_sides(scene):
    vim, client = scene.share("één two\n" * 900)
    vim.type("800Gw")
    client.call("select", selections=[[798 * 10 + 2, 798 * 10 + 2]])
    shown = "prop_list(799)->filter('v:val.type =~# \"Cursor\"')->map('[v:val.col, v:val.length]')"
    becomes(lambda: vim.eval(shown), [[3, 2]])
    eventually(lambda: b"script" in vim.screen)

    def seen_by_client():
        client.text()
        update = client.seen("update")[-1]["update"]
        return [(each["ranges"], each["payloads"][0]["name"]) for each in update["annotations"][1:]]

    becomes(seen_by_client, [([[799, 6, 799, 6]], "vim")])
    vim.type(":RopewalkDetach\r")
    assert vim.eval("prop_list(799)") == []


def test_undo_takes_back_only_the_users_own_edits(scene):
    vim, client = scene.share("one\n")
    for keys in [f"A!{ESC}", "ot", "w"]:
        vim.type(keys)
        vim.sync()
    client.replace((0, 0, "theirs "))
    vim.shows("theirs one!", "tw")
    vim.type(f"o{ESC}u")
    assert vim.lines() == ["theirs one!"]
    vim.type("uu")
    assert (vim.lines(), client.text()) == (["theirs one"], "theirs one\n")
    vim.type("2\x12")
    assert client.text() == "theirs one!\ntwo\n"


def test_the_daemon_does_the_writing(scene, home):
    vim, client = scene.share("one\n")
    vim.type(":let g:events = []\r:autocmd BufWritePre * call add(g:events, 'pre') | s/ *$//\r")
    vim.type(":autocmd BufWritePost * call add(g:events, 'post')\r")
    vim.type(f"Atwo  {ESC}:w\r")
    assert (scene.file.read_text(), client.call("file_info")["pristine"]) == ("onetwo\n", True)
    assert vim.eval("[g:events, &modified]") == [["pre", "post"], 0]

    client.replace((0, 0, "!"))
    eventually(lambda: vim.eval("&modified"))
    client.call("save")
    eventually(lambda: not vim.eval("&modified"))
    vim.type(f":checktime\rA?{ESC}:w copy\r")
    assert ((home / "copy").read_text(), scene.file.read_text()) == ("!onetwo?\n", "!onetwo\n")

    scene.file.write_text("from outside\n")
    vim.type(":wq\r")
    assert "ropewalk:" in vim.eval("v:errmsg")
    vim.press(":wq!\r")
    assert (vim.process.wait(PATIENCE), scene.file.read_text()) == (0, "!onetwo?\n")


@pytest.mark.parametrize("server", ["", "socket"])
def test_vim_keeps_its_text_when_the_daemon_dies(scene, server):
    vim, _ = scene.share("one\n", server)
    vim.type(f"Atwo{ESC}")
    scene.process.kill()
    eventually(lambda: b"text kept" in vim.screen)
    assert vim.eval("[getline(1), &modified, ropewalk#is_attached(), maparg('u')]") == ["onetwo", 1, 0, ""]
    vim.type(":w\r")
    assert scene.file.read_text() == "onetwo\n"


def test_attaching_loses_nobodys_unsaved_work(scene):
    vim, client = scene.share("one\n")
    vim.type(f":RopewalkDetach\rAours{ESC}")
    assert client.text() == "one\n"
    vim.type(":RopewalkAttach\r")
    becomes(client.text, "oneours\n")

    vim.type(":RopewalkDetach\rx")
    client.replace((0, 0, "theirs "))
    vim.type(":RopewalkAttach\r")
    assert "both" in vim.eval("v:errmsg")
    assert vim.lines() == ["oneour"]
    vim.type(":RopewalkAttach!\r")
    assert vim.lines() == ["theirs oneours"]


@pytest.mark.parametrize("completeopt", ["menu", ""])
def test_edits_wait_for_a_completion_and_for_a_text_lock(scene, completeopt):
    vim, client = scene.share("alpha alps\n")
    vim.type(f":set t_Co=8 completeopt={completeopt}\r")
    vim.press("oal\x0e")
    becomes(client.text, "alpha alps\nalpha\n")
    client.replace((11, 11, "> "))
    vim.eval("execute('sleep 50m')")
    vim.type(f"\x0e {ESC}")
    vim.shows("alpha alps", "> alps ")

    vim.type(":nnoremap <expr> Q [execute('let g:locked = 1'), nr2char(getchar())][1]\r")
    vim.press("Q")
    eventually(lambda: vim.eval("exists('g:locked')"))
    client.replace((0, 6, ""))
    vim.eval("execute('sleep 50m')")
    vim.type("x")
    vim.shows("alps", "> alps")


def test_an_autocommand_attaches_whenever_the_file_is_read(scene):
    vim, client = scene.share("one\n")
    client.replace((0, 0, "unsaved\n"))
    vim.type(":autocmd BufReadPost *.txt RopewalkAttach\r:edit!\r")
    vim.shows("unsaved", "one")
    vim.type("ggdd")
    becomes(client.text, "one\n")
    assert (len(client.call("list_buffers")[0]["views"]), vim.eval("v:errmsg")) == (2, "")


def test_a_hidden_buffer_follows_too(scene):
    vim, client = scene.share("one\n")
    vim.type(":set hidden | enew\r")
    client.replace((0, 0, "zero\n"))
    becomes(lambda: vim.eval("getbufline(1, 1, '$')"), ["zero", "one"])
    vim.type(":call appendbufline(1, '$', 'two') | bwipeout! 1\r")
    assert (client.text(), vim.eval("v:errmsg")) == ("zero\none\ntwo\n", "")


def test_a_vim_that_falls_behind_the_log_reads_the_text_again(scene):
    vim, client = scene.share("one\n")
    client.call("hello", updates=False)
    vim.process.send_signal(signal.SIGSTOP)
    for size in [1 << 20, 17 << 20]:
        client.replace((0, 0, "x\n" * 3 + "x" * size))
        client.replace((0, 6 + size, ""))
    client.replace((4, 4, "two\n"))
    vim.process.send_signal(signal.SIGCONT)
    vim.shows("one", "two")
    vim.type("x")
    becomes(client.text, "ne\ntwo\n")


def test_a_nul_ends_the_sharing(scene):
    vim, client = scene.share("\\u0000\n")
    client.replace((0, 0, "a\0b"))
    eventually(lambda: "NUL" in vim.eval("v:errmsg"))
    assert vim.lines() == ["\\u0000"]


def test_it_starts_the_daemon_and_says_why_it_cannot(home):
    vim = Vim("new.txt")
    try:
        vim.type(":RopewalkAttach missing/socket\r")
        assert "did not start" in vim.eval("v:errmsg")
        vim.press(f":RopewalkAttach\rinew{ESC}:wq\r")
        assert (vim.process.wait(PATIENCE), (home / "new.txt").read_text()) == (0, "new\n")
    finally:
        vim.process.kill()
        subprocess.run([BINARY, "stop", "--force"], check=True)


def test_it_installs_as_a_package_with_its_help(home):
    package = home / ".vim/pack/ropewalk/start/ropewalk"
    package.parent.mkdir(parents=True)
    subprocess.run(["cp", "-R", RUNTIME, package], check=True)
    commands = f"packloadall | execute 'helptags' '{package}/doc' | help :RopewalkAttach"
    report = "call writefile([expand('%:t'), exists(':RopewalkAttach')], 'found') | qall!"
    subprocess.run([*VIM, "-es", "-c", commands, "-c", report], timeout=PATIENCE)
    assert (home / "found").read_text().split() == ["ropewalk.txt", "2"]
