use std::collections::HashSet;

use crate::{check_scripts, check_values};

#[test]
fn no_name_is_in_two_tables() {
    let mut seen = HashSet::new();
    assert!(ropewalk_script::function_names().all(|name| seen.insert(name)));
}

#[test]
fn strings() {
    check_values(&[
        ("[strlen('日本'), strchars('日本'), strwidth('日本'), byteidx('日本', 1)]", "[6, 2, 4, 3]"),
        ("[strpart('abcdef', -1, 3), strcharpart('日本語', 1, 1)]", "['ab', '本']"),
        ("[stridx('abab', 'b', 2), strridx('abab', 'a', 1)]", "[3, 0]"),
        ("[toupper('ßé'), tr('abc', 'ab', 'éx'), trim(' a ', ' ', 1)]", "['ßÉ', 'éxc', 'a ']"),
        ("[str2nr('0x1f', 16), str2nr(' -12x'), str2float('1.5e3x')]", "[31, -12, 1500.0]"),
        (r#"strtrans("a\t\xff")"#, "'a^I<ff>'"),
        (
            "printf('%05d|%-4s|%#x|%.2f|%e|%4S', -42, 'a', 255, 1.005, 1.5, '日')",
            "'-0042|a   |0xff|1.00|1.500000e+00|  日'",
        ),
        ("printf('%d')", "E766"),
    ]);
}

#[test]
fn patterns() {
    check_values(&[
        ("[split(' a  b '), split('a,,b,', ','), split(',a', ',', 1)]", "[['a', 'b'], ['a', '', 'b'], ['', 'a']]"),
        (r"split('aé', '\zs')", "['a', 'é']"),
        ("[match('éab', 'b'), match('abab', 'a', 0, 2), match(['x', 'ab'], 'b')]", "[3, 2, 1]"),
        (r#"[match('éabab', 'a', 1, 1), match("\xffaba", 'a', 2, 1)]"#, "[2, 3]"),
        ("matchstrpos('hello', '^l*', 2)", "['ll', 2, 4]"),
        (r"matchlist('ab', '\(x\)\=\(b\)')[:2]", "['b', '', 'b']"),
        (r"substitute('one two', '\w\+', '\u&', 'g')", "'One Two'"),
        ("substitute('abc', 'x*', '-', 'g')", "'-a-b-c-'"),
        (r"substitute('a1', '\d', '\=submatch(0) + 1', '')", "'a2'"),
        (r"substitute('a1', '\(a\)', {m -> m[1] . m[1]}, '')", "'aa1'"),
    ]);
}

#[test]
fn containers() {
    check_values(&[
        ("[range(3), range(5, 0, -2), range(2, 1)]", "[[0, 1, 2], [5, 3, 1], []]"),
        ("range(3, 1)", "E727"),
        ("map([1, 2], 'v:key . v:val')", "['01', '12']"),
        ("filter({'a': 1, 'b': 0}, {_, v -> v})", "{'a': 1}"),
        ("[sort([10, 9, 'b']), sort([10, 9], 'n'), sort([1, 2], {a, b -> b - a})]", "[['b', 10, 9], [9, 10], [2, 1]]"),
        ("uniq(['a', 'A', 'b', 'a'], 'i')", "['a', 'b', 'a']"),
        ("[flatten([1, [2, [3]]], 1), extend([1, 4], [2, 3], 1)]", "[[1, 2, [3]], [1, 2, 3, 4]]"),
        ("[remove([1, 2, 3], 1, -1), index([1, '1'], '1'), get([], 3, 'x')]", "[[2, 3], 1, 'x']"),
        ("extend({'a': 1}, {'a': 2}, 'error')", "E737"),
        ("[max([1, 3]), min({}), float2nr(-2.7), round(2.5), xor(6, 3)]", "[3, 0, -2, 3.0, 5]"),
    ]);
}

#[test]
fn json_and_the_rest() {
    check_values(&[
        (r#"json_encode({'a': [1.0, v:null, "\n\e"]})"#, r#"'{"a": [1.0, null, "\n\u001B"]}'"#),
        (r#"json_decode('{"a": [1, 2.5, true]}')"#, "{'a': [1, 2.5, v:true]}"),
        ("json_decode('[1,]')", "E474"),
        ("[exists('*abs'), exists('*line'), exists(':ec'), exists('v:count'), exists('x.y')]", "[1, 1, 1, 1, 0]"),
        ("[assert_equal(1, '1'), assert_fails('throw 1'), v:errors]", "[1, 0, ['Expected 1 but got ''1''']]"),
        ("strftime('%Y', 86400 * 400)", "'1971'"),
        ("reltimefloat(reltime([0, 0], [0, 1500000000]))", "1.5"),
    ]);
}

#[test]
fn file_names() {
    check_values(&[
        (
            "map([':h', ':t', ':r:r', ':e:e', ':h:h:h'], {_, m -> fnamemodify('a/b.c.d', m)})",
            "['a', 'b.c.d', 'a/b', 'c.d', '.']",
        ),
        ("[fnamemodify('.rc', ':e'), fnamemodify('a a', ':gs?a?b?:S')]", "['', '''b b''']"),
        ("fnamemodify(fnamemodify('x/../y', ':p'), ':.')", "'y'"),
        ("[simplify('./a//b/../c'), pathshorten('~/.abc/def/g.h')]", "['./a/c', '~/.a/d/g.h']"),
        ("fnameescape('+a b%')", r"'\+a\ b\%'"),
    ]);
}

#[test]
fn files() {
    check_scripts(&[
        (r#"call writefile(['a', "b\nc"], 'f') | echo readfile('f') getfsize('f')"#, "['a', 'b\nc'] 6"),
        ("call writefile(['a', 'b'], 'f') | echo readfile('f', 'b') readfile('f', '', -1)", "['a', 'b', ''] ['b']"),
        (
            "call mkdir('d/e', 'p') | call writefile([], 'd/e/x.c') | echo glob('**/*.{c,h}') globpath('d', '*')",
            "d/e/x.c d/e",
        ),
        (
            "call mkdir('d/e', 'p') | echo delete('d', 'd') rename('d', 'x') delete('x', 'rf') isdirectory('x')",
            "-1 0 0 0",
        ),
        ("let t = tempname() | call writefile([], t) | echo filereadable(t) t == tempname()", "1 0"),
        ("call readfile('f')", "Vim(call):E484: Can't open file f"),
    ]);
}
