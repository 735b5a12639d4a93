//! Seeded nonsense in each language that a Neovim client can send. No piece names a shell command or a path.

use serde_json::json;

use crate::support::{Dice, Nvim};

const TEXTS: &[&[u8]] = &[
    b"",
    b"one two\n  three (four [5]) \"x y\"\n\n\tfoo.bar -0x1f\n<a><b>t</b></a>\n{\n}\nEnd. Next",
    "é日本 e\u{301} 👨‍👩‍👧 x\r\n\t日\r\n\u{301}a\r\nßİ\r\n".as_bytes(),
    b"a\xff\xfeb\n\0 c\r\r\n\xe6\x97",
];

const KEYS: &str = r#"h j k l w b e 0 ^ $ | ; G H L ( ) { } % n N * x X s S C D J ~ p P u U . & i a I A o O R v V d c y
    <lt> > = 2 3 é 日 <Esc> <Esc> <Esc> <CR> <BS> <Del> <Tab> <C-v> <C-r> <C-a> <C-o> <C-e> <C-d> <C-u> <C-f> <C-n> <Up>
    <End> gg ge g_ gm g$ gj go gn gv gi gJ gp g~ gq g; iw as ip ab i" it fo r日 r<CR> ma `a `[ `> "a "A zt zb zL <C-w>s
    <C-w>v <C-w>x <C-w>H <C-w>o /o<CR> ?é?e+1<CR> /\n<CR> /$"#;
const PATTERNS: &str = r"a o é 日 . * \+ \= \{2} \{-} \{3,1} \( \) \%( \| \& ^ $ \< \> \zs \ze \n \_. \_^ \s \w [a-z] [^a] [ ]
    \_[a] \%[ab] \@= \@! \@<= \@> \1 \v \V \c \%^ \%$ \%d233 \%U7fffffff ~ ( ) + { } @ \ \(.\)";
const REPLACEMENTS: &str = r"x é & \1 \r \n \u \U ~ \=submatch(0) \=[1,2]";
const ADDRESSES: &str = r", ; % . $ 0 2 'a '< /o/ ?é? + -2 99999999999999999999 +9223372036854775807";
const COMMANDS: &str = "delete yank put copy move join sort retab center left < > & ~ print list mark goto undo redo
    buffer bnext bdelete! resize wincmd tabmove tabnext only marks delmarks highlight map command set echo let";
const WORDS: &str =
    r#"0 1 -1 $ é a " u n 99999999999999999999 'a /o/ ts=3 so=99 nu nowrap list tw=4 sw=0 ch=99 ff=dos"#;
const VALUES: &str = r#"0 1 -1 3 v:numbermax v:numbermin '' 'é日' "\xff" "a\nb" '.' '$' '%' '%5.2s%c' [] [1,[2]] ['a','é']
    [0,2,99,0] {} {'a':1} v:null 1.5 0.0/0 {a,b->a} @a &ts"#;
const OPERATORS: &str = "+ - * / % . == =~ is < &&";
const FUNCTIONS: &str = "abs add append byte2line byteidx charidx col count cursor deepcopy deletebufline escape extend
    flatten float2nr get getline getpos indent index insert join json_decode json_encode line2byte list2str map match
    matchstrpos nr2char printf remove reverse search setline setpos setreg sort split str2nr strcharpart strgetchar
    stridx string strpart strridx substitute tr trim uniq virtcol winrestview";

/// So many of the blank-separated pieces, run together.
fn pick(dice: &mut Dice, pieces: &str, count: usize) -> String {
    let pieces = Vec::from_iter(pieces.split_whitespace());
    (0..count).map(|_| pieces[dice.below(pieces.len())]).collect()
}

fn up_to(dice: &mut Dice, pieces: &str, most: usize) -> String {
    let count = dice.below(most + 1);
    pick(dice, pieces, count)
}

fn expression(dice: &mut Dice, depth: usize) -> String {
    let inner = |dice: &mut Dice| match depth > 0 && dice.below(4) == 0 {
        true => expression(dice, depth - 1),
        false => pick(dice, VALUES, 1),
    };
    match dice.below(8) {
        0 => format!("({}) {} {}", inner(dice), pick(dice, OPERATORS, 1), inner(dice)),
        1 => format!("({})[{} : {}]", inner(dice), inner(dice), inner(dice)),
        _ => {
            let arguments = Vec::from_iter((0..=dice.below(3)).map(|_| inner(dice)));
            format!("{}({})", pick(dice, FUNCTIONS, 1), arguments.join(", "))
        }
    }
}

/// Sends what `next` makes to a UI on each text. Anything may fail, but not by a panic, and typing still works.
fn survives(method: &str, rounds: usize, next: impl Fn(&mut Dice) -> String) {
    for (seed, text) in (1..).zip(TEXTS) {
        let (mut nvim, mut dice) = (Nvim::on(text).with_ui(24, 8, json!({"ext_linegrid": true})), Dice::new(seed));
        for _ in 0..rounds {
            let input = next(&mut dice);
            let answer = nvim.try_call(method, json!([input]));
            let said = format!("{answer:?} {}", nvim.eval("execute('messages') . execute('messages clear')"));
            assert!(!said.contains("E685"), "seed {seed}, {input}: {said}");
        }
        nvim.keys("<Esc><Esc><Esc>");
        nvim.command("enew!");
        nvim.keys("ialive<Esc>");
        assert_eq!(nvim.lines(), json!(["alive"]), "seed {seed}");
    }
}

#[test]
fn keys() {
    survives("nvim_input", 100, |dice| pick(dice, KEYS, 8));
}

#[test]
fn ex_commands() {
    survives("nvim_command", 300, |dice| {
        let (range, name) = (up_to(dice, ADDRESSES, 2), pick(dice, COMMANDS, 1));
        format!("{range}{name} {} {}", up_to(dice, WORDS, 1), up_to(dice, WORDS, 1))
    });
}

#[test]
fn expressions() {
    survives("nvim_eval", 300, |dice| expression(dice, 2));
}

#[test]
fn patterns() {
    survives("nvim_command", 100, |dice| {
        let (pattern, new) = (up_to(dice, PATTERNS, 5), up_to(dice, REPLACEMENTS, 2));
        match dice.below(3) {
            0 => format!("%s/{pattern}/{new}/g | undo"),
            1 => format!("call search('{pattern}', 'be')"),
            _ => format!("call substitute(\"aé日\\no a\", '{pattern}', '{new}', 'g')"),
        }
    });
}
