#!/usr/bin/env python3
"""Types seeded random keys into Neovim and into a ropewalk binary, and prints where they differ.

Each difference is tried again in fresh processes, and cut down to the fewest commands that still show it.
"""

from __future__ import annotations

import argparse
import os
import random
import re
import select
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import msgpack

FLAGS = ["-u", "NONE", "-i", "NONE", "-n", "--embed", "--headless"]
TIMEOUT = 5

LINES = [
    *["", "", "", "x", "  ", "\t", "{", "}", "  }"],
    "alpha beta_2 gamma-delta, the end",
    "    total = sum(3, -41) + x[0x1f];",
    "\tif (a) { b(c, \"d e\"); } else 'f'",
    "\t\tthe 007 deep\tcell\tnext ",
    "One two. Three (four)!  Five? six",
    "  and the rest.",
    "f(g(1), [2, {3}]) <b>the <i>e</i></b>",
    "open(a, {",
    "b}) shut",
    "// the note 9",
    "déjà vu 漢字かな the ñ 5",
    "e\u0301tude 🙂 wide",
]
LONG_LINES = ["word " * 30, "the\t" * 25 + "end", "long-" * 70]

# `{name}` stands for a random one of that rule's choices, which are separated by white space.
RULES = {
    "n": "~ ~ ~ ~ 2 3",
    "char": "e t a , ( <Space> 1",
    "move": """{n}h {n}l {n}j {n}k {n}w {n}W {n}b {n}B {n}e {n}E {n}ge {n}gE 0 ^ {n}$ {n}g_ 7| {n}f{char} {n}F{char}
        {n}t{char} {n}T{char} {n}; {n}, % {n}( {n}) {n}<Char-123> {n}<Char-125> {n}G {n}gg {n}+ {n}- {n}_ {n}<Space>
        {n}<BS> {search}""",
    "far": """[[ ]] [] ][ [( ]) [<Char-123> ]<Char-125> {n}H M {n}L {n}gj {n}gk g0 g^ g$ gm 3go 50% `a 'a `` '' `. `[ `]
        `<lt> `> `^""",
    "search": """{n}/{pattern}{offset}<CR> {n}?{pattern}<CR> {n}n {n}N {n}* # g* g#""",
    "pattern": r"the e \d\+ \<lt>t ^ $ a.  \s\+ e\n",
    "offset": "~ ~ ~ ~ /e /e-1 /s+1 /+1",
    "object": """{n}iw {n}aw {n}iW {n}aW {n}is {n}as {n}ip {n}ap {n}i( a( i[ a] iB aB i<lt> i" a" i' a' it at""",
    "target": "{move} {move} {move} {object} {object} {far} v{move} V{move} <C-v>{move} gn",
    "operator": "d d d y y > <lt> g~ gu gU g?",
    "register": '~ ~ ~ ~ ~ "a "A "_ "1 "- "0',
    "typed": """x new<Space> é a<CR>b <CR> <Tab> <BS> <BS> <C-w> <C-u> <Del> <C-t> <C-d> <Space> 12 ~""",
    "fancy": """{typed} {typed} <Left> <Right> <Up> <Down> <Home> <End> <S-Left> <S-Right> <C-o>{move} <C-o>x <C-e>
        <C-y> <C-r>" <C-r>=1+2<CR> <C-v>065 <C-v><Tab> <C-a> t<C-n> <C-p>""",
    "text": "{typed}<Esc> {typed}{typed}<Esc> {typed}{typed}{typed}<Esc>",
    "enter": "i a I A o O R s S C cc gi gI",
    "insert": "{n}{enter}{text} c{target}{text}",
    "change": """{register}{operator}{target} {register}{operator}{target} {insert} {insert} {register}{n}dd {n}yy {n}>>
        {n}<lt><lt> {n}gUU {n}x {n}X {n}D Y {n}rZ r<CR> {n}~~ {n}J {n}gJ {n}<C-a> {n}<C-x> {put}""",
    "put": "{register}{n}p {register}{n}P gp gP ]p [p",
    "select": "v v V <C-v> <C-v>",
    "adjust": "{move} {move} {move} {n}j {n}l $ {object} o O {select}",
    "finish": """d d y y x X D Y c{text} C{text} S{text} I{text} A{text} {n}> <lt> ~~ u U J gJ rZ p P <C-a> g<C-a>
        <Esc> <Esc>""",
    "visual": "{select}{adjust}{finish} {select}{adjust}{adjust}{finish} gv{finish}",
    "scroll": """{n}<C-e> {n}<C-y> <C-d> <C-u> 5<C-d> {n}<C-f> {n}<C-b> zt zz zb z<CR> z. z- z+ z^ 9j 9k 15j 15k 30j 30k
        G gg 25G 50G H M L $ {n}gj {n}gk dd ox<Esc> 9zl 4zh zs ze zL 9w""",
    "setting": """sw=4 et sw=3<Space>et ts=4 sts=4 noai sol sr nosta js ww+=h,l ic nows tw=20 nf+=alpha,octal""",
    "display": "~ ~ so=3 so=99 nowrap nu nowrap<Space>siso=5",
}
# What the commands of a case are drawn from.
FAMILIES = {
    "motion": "{move} {move} {far} ma <C-o> <Tab>",
    "change": "{change} {change} {move}",
    "insert": "{enter}{fancy}{fancy}{fancy}<Esc><Esc> {move} yw .",
    "visual": "{visual} {visual} {move} {put} .",
    "undo": "{change} {change} {move} {visual} u u u <C-r> U",
    "repeat": "{change} {move} {n}. . qq{change}{move}q {n}@q @@ g; g,",
    "format": ":set<Space>tw=20<CR> gq{target} gw{target} gqq {move} {n}J",
    "options": ":set<Space>{setting}<CR> :set<Space>{setting}<CR> {change} {change} {visual} {move}",
    "scroll": "{scroll}",
}
FACTS = {
    "cursor": "[line('.'), col('.')]",
    "wanted column": "min([winsaveview().curswant, 9999])",
    "view": "[line('w0'), winsaveview().leftcol]",
    "registers": """map(['"', 'a', '1', '2', '-', '0'], {_, name -> [getreg(name), getregtype(name)]})""",
}


@dataclass(frozen=True)
class Case:
    lines: tuple[str, ...]
    cursor: tuple[int, int]
    commands: tuple[str, ...]


def expand(choices: str, rng: random.Random) -> str:
    """`~` is nothing, and `~~` is the key."""
    choice = rng.choice(choices.split())
    choice = "" if choice == "~" else choice.replace("~~", "~")
    return re.sub(r"\{(\w+)\}", lambda name: expand(RULES[name[1]], rng), choice)


def make_case(family: str, rng: random.Random) -> Case:
    scrolls = family == "scroll"
    lines = rng.choices(LINES + LONG_LINES * scrolls, k=rng.randint(15, 90) if scrolls else rng.randint(1, 7))
    row = rng.randrange(len(lines))
    before = lines[row][: rng.randint(0, len(lines[row]))].removesuffix("e")
    commands = [expand(FAMILIES[family], rng) for _ in range(rng.randint(1, 6))]
    if scrolls and (display := expand(RULES["display"], rng)):
        commands.insert(0, f":set {display}<CR>")
    return Case(tuple(lines), (row + 1, len(before.encode())), tuple(commands))


class Editor:
    """One process, which runs case after case."""

    def __init__(self, binary: str, folder: Path) -> None:
        self.binary, self.folder, self.cases = binary, folder, 0
        self.start()

    def start(self) -> None:
        pipe = subprocess.PIPE
        self.process = subprocess.Popen([self.binary, *FLAGS], stdin=pipe, stdout=pipe, bufsize=0)
        self.unpacker = msgpack.Unpacker(unicode_errors="replace")

    def stop(self) -> None:
        self.process.kill()
        self.process.communicate()

    def restart(self) -> None:
        self.stop()
        self.start()

    def request(self, method: str, *arguments: Any) -> Any:
        assert self.process.stdin and self.process.stdout
        self.process.stdin.write(msgpack.packb([0, 0, method, arguments]))
        while True:
            for kind, *_, error, result in self.unpacker:
                if kind == 1:
                    return result if error is None else error
            is_ready = select.select([self.process.stdout], [], [], TIMEOUT)[0]
            if not (data := is_ready and os.read(self.process.stdout.fileno(), 1 << 16)):
                raise TimeoutError(f"no answer to {method}")
            self.unpacker.feed(data)

    def run(self, case: Case) -> dict[str, Any]:
        self.cases += 1
        path = self.folder / f"{id(self)}-{self.cases}"
        path.write_text("".join(f"{line}\n" for line in case.lines), encoding="utf-8")
        try:
            self.request("nvim_command", f"silent! bwipeout! | edit {path}")
            self.request("nvim_win_set_cursor", 0, case.cursor)
            for command in [*case.commands, "<Esc><Esc>"]:
                self.request("nvim_input", command)
            facts = dict(zip(FACTS, self.request("nvim_eval", f"[{', '.join(FACTS.values())}]"), strict=False))
            return {"lines": self.request("nvim_buf_get_lines", 0, 0, -1, True), **facts}
        except (TimeoutError, BrokenPipeError) as error:
            return {"lines": str(error)}
        finally:
            path.unlink()


def difference(editors: list[Editor], case: Case, afresh: bool) -> dict[str, tuple[Any, Any]]:
    for editor in editors if afresh else []:
        editor.restart()
    theirs, ours = (editor.run(case) for editor in editors)
    return {name: (fact, ours.get(name)) for name, fact in theirs.items() if fact != ours.get(name)}


def shrink(editors: list[Editor], case: Case) -> Case:
    for index in reversed(range(len(case.commands))):
        shorter = replace(case, commands=case.commands[:index] + case.commands[index + 1 :])
        case = shorter if difference(editors, shorter, afresh=True) else case
    return case


def describe(case: Case, differences: dict[str, tuple[Any, Any]]) -> None:
    text = list(case.lines) if len(case.lines) < 10 else f"line lengths {[len(line) for line in case.lines]}"
    print(" ".join(case.commands), " at", case.cursor, "in", text)
    for name, (theirs, ours) in differences.items():
        if name in ("lines", "registers") and isinstance(ours, list) and len(theirs) == len(ours):
            theirs, ours = zip(*(pair for pair in zip(theirs, ours, strict=True) if pair[0] != pair[1]), strict=True)
        print(f"    {name}: nvim {theirs!r:.300}, ours {ours!r:.300}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("--nvim", default="nvim")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--cases", type=int, default=200, help="of each family")
    parser.add_argument("--only", nargs="+", choices=FAMILIES, default=list(FAMILIES))
    parser.add_argument("--show", type=int, default=5, help="how many differences of each family to print")
    args = parser.parse_args()
    failed: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        editors = [Editor(binary, Path(folder)) for binary in (args.nvim, args.binary)]
        for family in args.only:
            rng, afresh = random.Random(f"{args.seed} {family}"), True
            for case in (make_case(family, rng) for _ in range(args.cases)):
                differs = bool(difference(editors, case, afresh))
                # What an earlier case left behind is no part of this one.
                if differs and (afresh or difference(editors, case, afresh=True)):
                    failed[family] += 1
                    if failed[family] <= args.show:
                        small = shrink(editors, case)
                        describe(small, difference(editors, small, afresh=True))
                afresh = differs or any(":set" in command or "5<C-d>" in command for command in case.commands)
        for editor in editors:
            editor.stop()
    print(", ".join(f"{family} {args.cases - failed[family]}/{args.cases}" for family in args.only))
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
