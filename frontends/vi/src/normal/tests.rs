//! Keys and what they make of a text, in which `|` marks the cursor.

use crate::keys::{Mode, map_command, replace_termcodes};
use crate::testing::{shown, with_vi};
use crate::{Pos, Shape, Vi};

/// Types keys as a client does, and waits until they have been dealt with.
fn press(vi: &Vi, keys: &str) {
    vi.session.input(keys);
    vi.task.wait(vi.session.idle());
}

#[track_caller]
fn check(cases: &[(&'static str, &'static str, &str)]) {
    for &(text, keys, expected) in cases {
        let after = with_vi(text, move |vi| {
            press(vi, keys);
            shown(vi)
        });
        assert_eq!(after, expected, "{keys} on {text:?}");
    }
}

#[test]
fn motions() {
    check(&[
        ("|a.b c\n\nd\n", "4w", "a.b c\n|\nd\n"),
        ("a.b c\n\n|d\n", "2B", "a.b |c\n\nd\n"),
        ("|ab cd ef\n", "2ege", "a|b cd ef\n"),
        ("|漢字かな x\n", "w", "漢字|かな x\n"),
        ("|e\u{301}x\n", "l", "e\u{301}|x\n"),
        ("ab|c\nd\nefgh\n", "jj", "abc\nd\nef|gh\n"),
        ("|ab\nefgh\n", "$j", "ab\nefg|h\n"),
        ("|a,b,c,d\n", "t,;;,", "a,|b,c,d\n"),
        ("|f(a, \")\", (b)) c\n", "%", "f(a, \")\", (b)|) c\n"),
        ("|One. Two!  Three\n", "2)", "One. Two!  |Three\n"),
        ("|a\n\n\nb\nc\n", "2}", "a\n\n\nb\n|c\n"),
        ("|a b a b a\n", "*nN", "a b |a b a\n"),
        ("|a foo b foo\n", "/fo/e+1<CR>n", "a foo b fo|o\n"),
        ("a\n|b\nc\n", "maggOx<Esc>`a", "x\na\n|b\nc\n"),
        ("|a\nb\nc\n", "2GG<C-o><C-o><Tab>", "a\n|b\nc\n"),
    ]);
}

#[test]
fn operators_and_objects() {
    check(&[
        ("a |b\n  c\n", "dw", "a| \n  c\n"),
        ("|ab cd\n", "cwx<Esc>", "|x cd\n"),
        ("  |a\nb\n\nc\n", "d}", "|\nc\n"),
        ("a|b\ncd\n", "dvj", "a|d\n"),
        ("a |bc\n", "daw", "|a\n"),
        ("f(a, (|b), c)\n", "d2i(", "f(|)\n"),
        ("{\n  |a\n}\n", "diB", "{\n|}\n"),
        ("|x \"a b\" y\n", "da\"", "x |y\n"),
        ("<a><b>|c</b></a>\n", "d2it", "<a>|</a>\n"),
        ("A b. C |d. E f.\n", "das", "A b. |E f.\n"),
        ("a\n|b\n\nc\n", "dap", "|c\n"),
        ("|a\n\nb\n", ":set sw=2<CR>3>>", "|  a\n\n  b\n"),
        ("|straße é\n", "gU$", "|STRAẞE É\n"),
        ("|// a\n// b\n", "J", "// a| b\n"),
        ("|aa bb cc dd\n", ":set tw=5<CR>gqq", "aa bb\n|cc dd\n"),
        ("|f {\na;\n}\n", "=G", "|f {\n\ta;\n}\n"),
        ("|f(\"\\\"{\") // {\na;\n", "=G", "|f(\"\\\"{\") // {\na;\n"),
        ("|x -1 0x0f 007\n", "3<C-a>w<C-a>w<C-x>", "x 2 0x10 00|6\n"),
    ]);
}

#[test]
fn selections() {
    check(&[
        ("|ab\ncd\n", "v$d", "|cd\n"),
        ("a|bc\n\ndef\n", "<C-v>jjIx<Esc>", "a|xbc\n\ndxef\n"),
        ("|a\nbcd\n", "<C-v>j$A;<Esc>", "|a;\nbcd;\n"),
        ("a|bc\n\tx\nabc\n", "<C-v>jjd", "a|c\n       x\nac\n"),
        ("|ab\ncd\n", "<C-v>jy$p", "ab|a\ncdc\n"),
        ("|a b\n", "ylwvp0P", "|ba a\n"),
        ("|0\n0\n0\n", "VGg<C-a>", "|1\n2\n3\n"),
        ("|abc\n", "vl<Esc>$gvrx", "|xxc\n"),
    ]);
}

#[test]
fn inserting() {
    check(&[
        ("|a\n", "3ixy<Esc>", "xyxyx|ya\n"),
        ("  |a\n", "2ob<Esc>", "  a\n  b\n  |b\n"),
        ("  |a\n", "o<CR><Esc>", "  a\n\n|\n"),
        ("|abc\n", "Rwxyz<BS><BS><Esc>", "w|xc\n"),
        ("|a\n", "A b c<C-w><C-o>0<C-t><Esc>", "|\ta b \n"),
        ("|\n", ":set sts=4<CR>ia<Tab><Tab><Tab><BS>b<Esc>", "a\t|b\n"),
        ("|\n", "i<C-v>u00e9<C-r>=6*7<CR><Esc>", "é4|2\n"),
        ("|\n", ":set tw=5<CR>iaa bb cc<Esc>", "aa bb\nc|c\n"),
        ("apple apricot|\n", "A ap<C-n><C-n><Esc>", "apple apricot aprico|t\n"),
        ("|abc\n", ":set im<CR>x<Esc>y<C-o>v<Right>z", "xyz|c\n"),
    ]);
}

#[test]
fn repeating_and_undoing() {
    check(&[
        ("|a b c d e\n", "dw2.", "|d e\n"),
        ("|a b\n", "cwxy<Esc>w.", "xy x|y\n"),
        ("|a\nb\nc\n", "dddd\"1P.", "|a\nb\nc\n"),
        ("|abcde\n", "vld.", "|e\n"),
        ("|a\nb\nc\n", "qqA;<Esc>jq999999999@q", "a;\nb;\nc|;\n"),
        ("a |b c\n", "dwx$uu<C-r>", "a |c\n"),
        ("|a\nb\nc\n", "qqddq2@qu", "|b\nc\n"),
        ("|abc\n", "xXu", "|bc\n"),
        ("|abc\n", "xxU", "|abc\n"),
    ]);
}

#[test]
fn line_ends_are_kept() {
    check(&[
        ("|a\r\nb\r\n", "Ax<Esc>j$rc", "ax\r\n|c\r\n"),
        ("|a\r\nb\r\n", "J0/b$<CR>", "a |b\r\n"),
        ("|a\nb", "ddp", "b\n|a"),
        ("a\n|b", "i<CR>c<Esc>", "a\n\n|cb"),
    ]);
}

#[test]
fn mappings() {
    check(&[
        ("|abc\n", ":nmap Q x<CR>:nnoremap x l<CR>Q", "a|bc\n"),
        ("|\n", ":inoremap jk <lt>Esc><CR>ijajkx", "|j\n"),
        ("|a\n", ":let mapleader = ','<CR>:nnoremap <lt>expr> <lt>Leader>a 'A' . v:count<CR>,a<Esc>", "a|0\n"),
        ("|a\n", ":nmap Q kx<CR>QAb<Esc>", "a|b\n"),
        ("|a b\n", ":onoremap Q :normal! v$h<lt>CR><CR>wdQ", "a| \n"),
        ("|a\n", ":nmap Q R<CR>:nmap R Q<CR>Qx", "|\n"),
        ("|a\n", "ib<M-x>", "|a\n"),
    ]);
}

#[test]
fn an_ambiguous_mapping_waits_for_the_timeout() {
    with_vi("|abc\n", |vi| {
        vi.execute("set timeoutlen=10").unwrap();
        map_command(vi, "nnoremap", false, "xy $").unwrap();
        press(vi, "x");
        assert!(vi.session.is_blocking() && shown(vi) == "|abc\n");
        while vi.session.is_blocking() {
            vi.task.wait(tokio::task::yield_now());
        }
        assert_eq!(shown(vi), "|bc\n");
    });
}

#[test]
fn others_may_edit_while_a_command_waits() {
    with_vi("a |b c\n", |vi| {
        press(vi, "c");
        assert_eq!(vi.session.mode(), Mode::Pending);
        vi.replace_lines(0..0, "new\n").unwrap();
        press(vi, "wx");
        vi.normal(&replace_termcodes(":1d<CR>", true, true), false).unwrap();
        assert_eq!(vi.session.mode(), Mode::Insert);
        vi.set_cursor(Pos::new(0, 3));
        press(vi, "y<Esc>v");
        assert_eq!((shown(vi).as_str(), vi.session.mode()), ("a x|y c\n", Mode::Visual(Shape::Chars)));
    });
}

#[test]
fn runaways_end_and_say_why() {
    for (keys, said) in [
        ("qqlh@qq@q<C-c>", "Interrupted"),
        ("yy999999999p", "256 MiB"),
        ("999999999ia<Esc>u", "256 MiB"),
        ("z=", "Not supported: z="),
    ] {
        with_vi("|ab\n", move |vi| {
            press(vi, keys);
            let history = vi.session.messages.history.borrow();
            assert!(history.iter().any(|(_, line)| line.contains(said)), "{keys}: {history:?}");
            assert_eq!(shown(vi), "|ab\n", "{keys}");
        });
    }
}

#[test]
fn a_stray_byte_is_described_as_the_file_has_it() {
    with_vi(&ropewalk_script::from_bytes(b"\xff"), |vi| {
        assert_eq!(vi.capture(|| vi.normal("g8", false)).unwrap(), "\nff ");
    });
}

#[test]
fn scrolling() {
    for (keys, top, line) in [
        ("23G", 1, 22),
        ("60G", 49, 59),
        ("60Gzt<C-y>", 58, 59),
        ("<C-f>", 20, 20),
        ("<C-f><C-b>", 0, 21),
        ("<C-d>L", 11, 32),
        (":set so=3<CR>20G", 1, 19),
    ] {
        with_vi(&"x\n".repeat(100), move |vi| {
            press(vi, keys);
            assert_eq!((vi.window().top(), vi.cursor().line), (top, line), "{keys}");
        });
    }
}

#[test]
fn a_line_taller_than_the_window_scrolls_by_rows() {
    with_vi(&"x".repeat(80 * 30), |vi| {
        press(vi, "$");
        assert_eq!((vi.window().skipped_rows.get(), vi.window().cursor_cell(false)), (8, (21, 79)));
    });
}
