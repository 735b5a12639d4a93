use std::cell::RefCell;
use std::path::Path;

use ropewalk_script::{call_with_range, evaluate, extent, is_unfinished, run, source};

use crate::{TestHost, check_scripts};

#[test]
fn assignments() {
    check_scripts(&[
        ("let [a, b; c] = [1, 2, 3] | let a += b | let a .= 'x' | echo a c", "3x [3]"),
        ("let l = [1, 2] | let m = l | let l += [3] | let l[1:] = [8, 9] | unlet l[0] | echo m", "[8, 9]"),
        ("let n = 'b' | let a{n} = {} | let ab.k = 1 | echo g:ab", "{'k': 1}"),
        ("let $V = 'a' | let @r = $V | let @r .= 'b' | let &tabstop += 1 | echo @r &tabstop", "ab 9"),
        ("let t =<< trim END\n  a\n   b\nEND\necho t", "['a', ' b']"),
        ("let [a, b] = [1]", "Vim(let):E688: More targets than List items"),
        ("let v:count = 1", "Vim(let):E46: Cannot change read-only variable \"v:count\""),
        ("let v:errmsg = 1 | let v:['char'] = 'c' | echo [v:errmsg, v:char]", "['1', 'c']"),
        ("call remove(v:, 'true')", "Vim(call):E742: Cannot change value of remove() argument"),
        ("call extend(v:, {'true': 0})", "Vim(call):E742: Cannot change value of extend() argument"),
        ("unlet v:['true']", "Vim(unlet):E742: Cannot change value of v:['true']"),
        ("const c = [[1]] | call add(c[0], 2)", "Vim(call):E741: Value is locked: add() argument"),
        (
            "let x = 1 | lockvar x | unlockvar x | let x = 2 | lockvar x | let x = 3",
            "Vim(let):E741: Value is locked: x",
        ),
        ("unlet! x | unlet x", "Vim(unlet):E108: No such variable: \"x\""),
    ]);
}

#[test]
fn blocks() {
    check_scripts(&[
        ("for i in range(9) | if i == 1 | con | elseif i == 3 | brea | el | ec i | en | endfo", "0; 2"),
        ("let l = [1, 2, 3] | for i in l | echo remove(l, 0) | endfor", "1; 2; 3"),
        ("let i = 2 | while i | let i -= 1 | note x | endwhile", "x; x"),
        ("if 0\n echo 1 +\n nosuch\nendif \" comment\necho 'on'", "on"),
        ("echo 1\nif 1", "1; Vim(if):E171: Missing :endif"),
        ("if 1 | else | else | endif", "Vim(else):E583: multiple :else"),
        ("endif", "Vim(endif):E580: :endif without :if: endif"),
        ("echo [1,\n \"\\ comment\n \\ 2]\r\nfinish\r\necho 3", "[1, 2]"),
        (r#"execute "normal a\nb" | execute 'echo 1 |' "echo 2\necho 3""#, "a\nb; 1; 2; 3"),
    ]);
}

#[test]
fn exceptions() {
    check_scripts(&[
        ("try | throw 'a' | catch /b/ | echo 1 | catch /a/ | echo v:exception | finally | echo 3 | endtry", "a; 3"),
        ("try | echoerr 'x' | finally | echo 1 | endtry | echo 2", "1; Vim(echoerr):x"),
        ("try | silent! call Nosuch() | echo 1 | catch | echo 2 | endtry", "1"),
        ("fu F()\n nosuch\n try | nosuch | catch | echo 'caught' | endtry\nendfu\nsilent! call F()", "caught"),
    ]);
}

#[test]
fn functions() {
    check_scripts(&[
        ("fu F(a, b = a:a + 1, ...)\n return [a:b, a:000]\nendfu\necho F(1) F(1, 5, 6)", "[2, []] [5, [6]]"),
        ("let d = {'n': 1}\nfu d.up()\n let self.n += 1\nendfu\nlet G = d.up | call G() | call d.up() | echo d.n", "3"),
        ("fu F()\n let n = 0\n fu! G() closure\n let n += 1\n endfu\n call G()\n return n\nendfu\necho F()", "1"),
        ("fu F()\n try | exe 'return 1' | finally | echo 2 | endtry\n return 3\nendfu\necho F()", "2; 1"),
        ("fu s:f()\nendfu\necho function('s:f') | note <SID>f", "<SNR>1_f; <SNR>1_f"),
        ("fu F()\nendfu\nlet R = funcref('F') | delfunction F | echo R() exists('*F')", "0 0"),
        ("fu F()\nendfu | echo 'longer than the head'", "longer than the head"),
        ("fu F()\nendfu\nfu F()\nendfu", "Vim(function):E122: Function F already exists, add ! to replace it"),
    ]);
}

#[test]
fn a_file_sourced_again_keeps_its_variables() {
    let host = TestHost::new();
    let script = "let s:n = get(s:, 'n') + 1\nfunction Count()\n return s:n\nendfunction";
    (0..2).for_each(|_| source(&host, Some(Path::new("a.vim")), script).unwrap());
    assert_eq!(evaluate(&host, "Count()"), Ok(2_i64.into()));
}

#[test]
fn no_part_of_a_block_with_a_broken_clause_runs() {
    for (block, code) in [
        ("if 1\nelse if 0\necho 'inside'\nendif", "E488"),
        ("try\ncatch /a\necho 'inside'\ncatch\nif 1\necho 'inside'\nendif\nendtry", "E654"),
        ("try\nfinally 1\necho 'inside'\nendtry", "E488"),
    ] {
        let host = TestHost::new();
        let error = source(&host, Some(Path::new("a.vim")), &format!("{block}\necho 'after'")).unwrap_err();
        assert!(error.to_string().starts_with(code), "{block}: {error}");
        assert_eq!(host.output.take(), ["after"], "{block}");
    }
}

#[test]
fn a_range_is_passed_once_or_visited_by_line() {
    let host = TestHost::new();
    run(&host, "fu Each()\nendfu\nfu Once() range\n echo a:firstline a:lastline\nendfu").unwrap();
    let visited = RefCell::new(Vec::new());
    let go_to = |line| {
        visited.borrow_mut().push(line);
        Ok(())
    };
    for call in ["Each()", " Once()"] {
        call_with_range(&host, call, 2, 4, &go_to).unwrap();
    }
    assert_eq!((visited.take(), host.output.take()), (vec![2, 3, 4, 2], vec!["2 4".into()]));
}

#[test]
fn where_commands_end() {
    let host = TestHost::new();
    for (line, first) in
        [("echo '|' || 1| note", "echo '|' || 1"), ("note a|b", "note a"), ("let x=1 \" |", "let x=1 \" |")]
    {
        assert_eq!(&line[..extent(&host, line)], first);
    }
    for (source, open) in [("if 1", true), ("if 1 | endif", false), ("fu F()\nif 1\nendif", true), ("echo (", false)] {
        assert_eq!(is_unfinished(&host, source), open, "{source}");
    }
}
