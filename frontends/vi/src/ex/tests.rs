use std::path::Path;

use crate::testing::{shown, with_vi};
use crate::{Error, Session, Vi};

/// Each row is a text, a command, and the text after it.
fn check(rows: &[(&'static str, &'static str, &str)]) {
    for &(before, command, after) in rows {
        let result = with_vi(before, move |vi| vi.execute(command).map(|()| shown(vi)));
        assert_eq!(result.as_deref(), Ok(after), "{command}");
    }
}

/// Each row is a command, an expression, and what that is afterwards.
fn check_values(rows: &[(&'static str, &'static str, &str)]) {
    for &(command, expression, value) in rows {
        let result =
            in_folder(move |vi, _| vi.execute(command).and_then(|()| vi.evaluate(expression)).map(|it| it.repr()));
        assert_eq!(result.as_deref(), Ok(value), "{command}");
    }
}

/// Runs `test` in a folder that has the files `a` and `b.rs`.
fn in_folder<T: 'static>(test: impl FnOnce(&Vi, &Path) -> T + 'static) -> T {
    with_vi("", |vi| {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("a"), "one\ntwo\n").unwrap();
        std::fs::write(folder.path().join("b.rs"), "fn b() {}\r\n").unwrap();
        vi.change_folder(folder.path().to_str().unwrap()).unwrap();
        test(vi, folder.path())
    })
}

fn error(vi: &Vi, command: &str) -> String {
    vi.execute(command).expect_err(command).to_string()
}

#[test]
fn ranges_choose_lines() {
    check(&[
        ("a\nb\nc\nd\n", "2,3d", "a\n|d\n"),
        ("a\nb\nc\nd\n", "2;+1d", "a\n|d\n"),
        ("a\nb\nc\nd\n", "/c/-,$-1d", "a\n|d\n"),
        ("a\nb\na\nc\n", r"s/a/x/ | let @/ = 'b' | \&d", "x\nb\n|c\n"),
        ("a\nb\nc\nd\n", "0/a/d", "|b\nc\nd\n"),
        ("a\nb\nc\nd\n", "2ka | 'a,'a+d", "a\n|d\n"),
        ("a\nb\nc\nd\n", "2d _ 9", "|a\n"),
        ("ab|c\nd\nefg\n", "99", "abc\nd\nef|g\n"),
    ]);
}

#[test]
fn substitutes() {
    check(&[
        ("aa\n aa\n", "%s/a/b/", "ba\n |ba\n"),
        ("aa\n aa", "%s/a/b/g", "bb\n |bb"),
        ("abc\n", "s/x*/-/g", "|-a-b-c\n"),
        ("ab\n", r"s/\(a\)\(b\)/\2\r\u\1/", "b\n|A\n"),
        ("a\nb\n", r"set ff=dos | %s/$/\r;/", "a\r\n;\r\nb\r\n|;\r\n"),
        ("a\nb\nc\n", r"%s/\n/,/", "|a,b,c,\n"),
        ("a\nb", r"%s/\n//", "|ab"),
        ("a\na\n", r"%s/a/\=line('.') * 2/", "2\n|4\n"),
        ("aa\naa\n", "s/a/b/g | 2&&", "bb\n|bb\n"),
        ("a c\n", "s/a/b/ | s/c/~~/", "|b bb\n"),
        ("A\n", "s#a#/|#i", "|/|\n"),
        ("", "s/^/x/", "|x\n"),
    ]);
}

#[test]
fn a_substitution_crosses_blocks_and_is_one_change() {
    with_vi(&"some foo and foo\n".repeat(20_000), |vi| {
        let tick = vi.buffer().tick();
        assert_eq!(vi.capture(|| vi.execute("%s/foo/x/g")).unwrap(), "\n40000 substitutions on 20000 lines");
        assert_eq!((vi.lines().text.to_string(), vi.buffer().tick()), ("some x and x\n".repeat(20_000), tick + 1));
    });
}

#[test]
fn global_follows_lines_as_they_move() {
    check(&[
        ("a\nb\na\nc\n", "g/a/d", "b\n|c\n"),
        ("a\nb\nc\n", "g/^/m0", "|c\nb\na\n"),
        ("a\nb\na\n", "g/a/t.", "a\na\nb\na\n|a\n"),
        ("a\nb\nc\nd\n", "g/^/j", "a b\n|c d\n"),
        ("\n\n\nb\n", "g/^$/j", "\n|b\n"),
        ("a\na\nb\n", "g/a/+d", "a\n|b\n"),
        ("ab\na\nb\n", "g/a/v/b/s/$/!/", "ab\n|a!\nb\n"),
        ("a?b\nab\n", r"g?a\?b?d", "|ab\n"),
        ("a\nb\na\n", r"s/a/x/ | let @/ = 'b' | g\&d", "x\n|b\n"),
        ("a\nb\n", "v/a/normal! Ax", "a\nb|x\n"),
    ]);
}

#[test]
fn rearranges_lines() {
    check(&[
        ("a\nb\nc", "1m$", "b\nc\n|a"),
        ("a\nb\nc\n", "2,3t0", "b\n|c\na\nb\nc\n"),
        ("b\nA\na\nb\n", "sort u", "|A\na\nb\n"),
        ("x10\nx-2\ny\nx9\n", "sort! n", "|x10\nx9\nx-2\ny\n"),
        ("0B11\n0b10\n", "sort b", "|0b10\n0B11\n"),
        ("1 b\n2 a\n", "sort /. /", "|2 a\n1 b\n"),
        ("a\n", "0put =['x', 'y']", "x\n|y\na\n"),
        ("\ta\tb\n", "set et | retab 4", "       | a       b\n"),
        ("ab\n", "center 6", "  |ab\n"),
        ("b\na\n", "%!sort", "|a\nb\n"),
        ("a\n", "r !echo x; echo y", "a\nx\n|y\n"),
    ]);
}

#[test]
fn errors_are_numbered_as_in_neovim() {
    let rows = [
        ("lolwut", "E492: Not an editor command: lolwut"),
        ("perl 1", "E319: The command is not available in this version: :perl"),
        ("5d", "E16"),
        ("pwd x", "E488"),
        ("delmarks A-z", "E475"),
        ("yank!", "E477"),
        ("'zd", "E20"),
        ("s/x/y/", "E486: Pattern not found: x"),
        ("set ts=0", "E487: Argument must be positive: ts=0"),
        ("set nosuch", "E518"),
        ("set noma | s/^/x/", "E21"),
        ("w", "E32"),
        ("e a | w b.rs", "E13"),
        ("e a | 1w", "E140"),
        ("e a | d | e", "E37"),
        ("e a | d | bd", "E89"),
        ("e a | d | q", "E37"),
        ("e a | d | enew | q!", "E162: No write since last change for buffer \"a\""),
        ("close", "E444"),
        ("while 1 | split | endwhile", "E36"),
        ("exe 'command A A' | A", "E169"),
        ("exe 'au User X doau User X' | doau User X", "E218"),
    ];
    for (command, start) in rows {
        let message = in_folder(move |vi, _| error(vi, command));
        assert!(message.starts_with(start), "{command}: {message}");
    }
}

#[test]
fn files_and_buffers() {
    check_values(&[
        ("e +2 a", "[bufnr(), bufname(), line('.')]", "[1, 'a', 2]"),
        ("e a | e b.rs | b#", "[bufnr(), bufname('#')]", "[1, 'b.rs']"),
        ("e b.*", "[&ft, &ff, expand('%:r')]", "['rust', 'dos', 'b']"),
        ("e b.rs | set ff=unix | w", "getfsize('b.rs')", "10"),
        ("e a | 2w c | w >> c", "readfile('c')", "['two', 'one', 'two']"),
        ("e a | saveas c\\ d", "[bufname(), readfile('c d')]", "['c d', ['one', 'two']]"),
        ("e a | d | e!", "[getline(1), &modified]", "['one', 0]"),
        ("args a b.rs | next | bd", "[bufname(), buflisted(2)]", "['a', 0]"),
        ("args a b.rs | bufdo let g:last = bufnr()", "last", "2"),
        ("new | set bt=nofile bh=wipe | put ='x' | q", "bufexists(2)", "0"),
    ]);
}

#[test]
fn scripts_write_and_run_registers() {
    check_values(&[
        (r#"let @a = 'x' | let @A = "y\n""#, "[@a, getregtype('a')]", "['xy\n', 'V']"),
        ("call setreg('a', [])", "@a", "''"),
        ("let n = 0 | let @a = 'let n += 1' | @a | @@ | @", "n", "3"),
    ]);
}

#[test]
fn a_file_name_stays_text_in_a_shell_command() {
    in_folder(|vi, folder| {
        let name = "x';\"$(touch bad) `touch bad`; touch bad";
        vi.edit_file(Path::new(name)).unwrap();
        vi.execute(r#"r !printf '\%s\n' % "%" '%' %:S"#).unwrap();
        assert_eq!(vi.lines().slice_lines(1..5), format!("{name}\n").repeat(4));
        assert!(!folder.join("bad").exists());
    });
}

#[test]
fn a_program_is_waited_for_until_an_interrupt_but_its_children_are_not() {
    in_folder(|vi, folder| {
        // Reading a pipe that nobody has opened lasts for ever.
        vi.execute("!mkfifo first second; cat first &").unwrap();
        std::fs::write(folder.join("first"), "").unwrap();
        vi.session.spawn(|vi| {
            vi.session.interrupt();
            Ok(())
        });
        assert_eq!(vi.execute("!cat second"), Err(Error::Interrupted));
    });
}

#[test]
fn a_file_that_changed_on_disk_needs_a_bang() {
    in_folder(|vi, folder| {
        vi.execute("e a | d").unwrap();
        std::fs::write(folder.join("a"), "theirs\n").unwrap();
        assert!(error(vi, "w").starts_with("E949"));
        vi.execute("w!").unwrap();
        assert_eq!(std::fs::read_to_string(folder.join("a")).unwrap(), "two\n");
    });
}

#[test]
fn unsaved_work_is_discarded_only_by_its_last_keeper() {
    in_folder(|vi, _| {
        vi.execute("e a | d").unwrap();
        let buffer = vi.buffer();
        let other = vi.task.wait(Session::start(&vi.editor, vi.editor.core.connect(), Some(buffer.id))).unwrap();
        vi.execute("bd").unwrap();
        assert!(vi.buffer_numbered(buffer.number).is_none());
        assert_eq!(buffer.lines().text.to_string(), "two\n");
        let other = Vi::new(&other, vi.task);
        assert!(error(&other, "q").starts_with("E37"));
        other.execute("q!").unwrap();
        assert!(other.session.has_ended() && !buffer.is_open() && !vi.session.has_ended());
    });
}

#[test]
fn windows_have_the_sizes_of_neovims() {
    let sizes = "map(range(1, winnr('$')), {_, n -> winheight(n) . 'x' . winwidth(n)})->join()";
    check_values(&[
        ("split", sizes, "'11x80 10x80'"),
        ("vsplit | vsplit", sizes, "'22x26 22x26 22x26'"),
        ("split | vsplit | botright 3split", sizes, "'11x40 11x39 6x80 3x80'"),
        ("split | split | resize 15", sizes, "'15x80 1x80 4x80'"),
        ("split | split | close", sizes, "'11x80 10x80'"),
        ("split | wincmd L", sizes, "'22x39 22x40'"),
        ("tabnew | set ls=0 ch=2", sizes, "'21x80'"),
        ("split | vsplit | wincmd j | wincmd k", "[winnr(), winnr('#'), winnr('l')]", "[1, 3, 2]"),
        ("tabnew | tabnew | tabmove 0 | tabprevious", "[tabpagenr(), bufnr()]", "[3, 2]"),
    ]);
}

#[test]
fn windows_stay_within_any_screen() {
    with_vi("", |vi| {
        vi.execute("tabnew | split | vsplit | split").unwrap();
        for (columns, rows) in [(1, 1), (2, 3), (500, 2), (3, 200), (80, 24)] {
            vi.session.ui.size.set((columns, rows));
            vi.session.arrange();
            for key in "=_|HjKxrsvwc+<".chars() {
                let _ = vi.window_command(key, None);
                for area in vi.session.windows().iter().map(|window| window.area.get()) {
                    assert!(area.height > 0 && area.row + area.height <= rows, "{area:?}");
                    assert!(area.width > 0 && area.column + area.width <= columns, "{area:?}");
                }
            }
        }
    });
}

#[test]
fn options_are_set_in_every_form() {
    check_values(&[
        ("set nu invic nowrap sw=2 sw+=1 ts:4 ts&", "[&nu, &ic, &wrap, &sw, &ts]", "[1, 1, 0, 3, 8]"),
        ("set ww+=h ww^=l ww-=b ww+=h fo+=t stl=a\\ b", "[&ww, &fo, &stl]", "['l,s,h', 'cqjt', 'a b']"),
        ("setlocal sw=2 so=3 | new", "[&sw, &so, &g:so]", "[8, 3, 0]"),
        ("set path-=/usr/include cb=unnamed cb-=unnamed", "[&path, &cb]", "['.,,', '']"),
        ("set sw=2 | new", "&sw", "2"),
        ("", "execute('set ts? list?')", "'\n  tabstop=8\nnolist'"),
    ]);
}

#[test]
fn autocommands_and_user_commands() {
    check_values(&[
        ("exe 'au BufRead *.{c,rs} let g:f = expand(\"<afile>\")' | e b.rs | e a", "f", "'b.rs'"),
        ("let n = 0 | exe 'au User X ++once let n += 1' | doau User X | doau User X", "n", "1"),
        ("let n = 0 | exe 'au WinEnter * let n += 1' | split | noautocmd split", "n", "1"),
        ("aug G | exe 'au User * :' | au! | aug END", "[exists('#G'), exists('#G#User')]", "[1, 0]"),
        ("exe 'au FileType rust setlocal sw=4' | e b.rs", "&sw", "4"),
        ("exe 'com -nargs=* -bang Ab let g:a = [<f-args>, <q-bang>]' | A! x\\ y \"", "a", "['x y', '\"', '!']"),
        ("e a | exe 'com -range=% R let g:a = [<line1>, <line2>]' | R", "a", "[1, 2]"),
        ("redir => said | silent echo 1 | redir END", "said", "'\n1'"),
        ("hi A guifg=Red | hi link B A", "synIDattr(synIDtrans(hlID('b')), 'fg', 'gui')", "'#ff0000'"),
    ]);
}

#[test]
fn a_script_goes_on_after_an_error_and_its_commands_keep_its_variables() {
    in_folder(|vi, folder| {
        std::fs::write(folder.join("s.vim"), "let s:own = 7\npackadd x\ncommand Get let g:got = s:own\n").unwrap();
        assert!(error(vi, "set rtp=. | runtime! none.vim s.vim").starts_with("E919"));
        vi.execute("Get").unwrap();
        assert_eq!(vi.evaluate("got").unwrap().repr(), "7");
    });
}

#[test]
fn a_mapping_calls_a_function_of_its_script() {
    with_vi("", |vi| {
        let mappings = "nnoremap a :call <SID>F()<CR>\nnnoremap b <Cmd>call <SID>F()<CR>";
        vi.source(&format!("let n = 0\nfunction s:F()\nlet g:n += 1\nendfunction\n{mappings}")).unwrap();
        vi.execute("normal ab").unwrap();
        assert_eq!(vi.evaluate("n").unwrap().repr(), "2");
    });
}

#[test]
fn a_substitution_asks_before_each_match() {
    check(&[("a a\na a\n", "exe \"normal :%s/a/bb/gc\\rynl\"", "bb a\n|bb a\n")]);
}

#[test]
fn completes_commands_options_and_files() {
    in_folder(|vi, _| {
        for (line, start, word) in
            [("1,2subs", 3, "substitute"), ("silent set tabs", 11, "tabstop"), ("e b", 2, "b.rs")]
        {
            assert_eq!(vi.complete_command(line), (start, vec![word.into()]));
        }
    });
}
