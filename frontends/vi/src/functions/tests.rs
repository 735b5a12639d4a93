use crate::testing::with_vi;

#[test]
fn functions_give_what_neovims_do() {
    let rows = [
        ("[getline('.'), getline(9), getline(2, '$')]", "['\té two', '', ['\té two', '', 'end']]"),
        ("[line('$'), col('.'), col('$'), virtcol('.'), charcol('.')]", "[4, 5, 8, 11, 4]"),
        ("[indent(2), indent(9), nextnonblank(3), prevnonblank(3)]", "[8, -1, 4, 2]"),
        ("[line2byte(2), line2byte(5), line2byte(6), byte2line(5)]", "[5, 18, -1, 2]"),
        (
            "[setline(4, ['a', 'b']), append(0, 1), getline(1, '$'), line('.')]",
            "[0, 0, ['1', 'one', '\té two', '', 'a', 'b'], 3]",
        ),
        ("[setline(9, 'x'), deletebufline('', 1, 2), getline(1, '$')]", "[1, 0, ['', 'end']]"),
        (
            "[cursor(1, 99), getcurpos(), setpos(\"'a\", [0, 4, 2, 0]), getpos(\"'a\")]",
            "[0, [0, 1, 3, 0, 3], 0, [0, 4, 2, 0]]",
        ),
        ("[search('e', 'n'), searchpos('ne', 'be'), search('x'), line('.')]", "[4, [1, 3], 0, 1]"),
        (
            "[setreg('a', ['x', 'y']), getreg('a'), getregtype('a'), getreg('a', 1, 1)]",
            "[0, 'x\ny\n', 'V', ['x', 'y']]",
        ),
        ("[bufadd(''), setbufline(2, 1, 'x'), getbufline(2, 1), buflisted(2), bufnr()]", "[2, 0, ['x'], 0, 1]"),
        ("[setbufvar(1, '&sw', 2), getbufvar('%', '&sw'), getwinvar(1, 'no', 5)]", "[0, 2, 5]"),
        ("[execute('xnoremap a qq'), hasmapto('qq', 'nv'), hasmapto('qq', 'no')]", "['', 1, 0]"),
        (r#"strdisplaywidth("a\r\n")"#, "5"),
        ("[has('nvim'), has('nvim-0.7'), has('nvim-0.13'), has('python3')]", "[1, 1, 0, 0]"),
        ("[expand('<cword>'), expand('%'), mode(), wordcount().words]", "['two', '', 'n', 4]"),
        ("[system('cat; exit 3', 'x'), v:shell_error, systemlist(['echo', 'a b'])]", "['x', 3, ['a b']]"),
        ("[execute('nnoremap a <C-x>'), maparg('a', 'n'), maparg('a', 'i')]", "['', '<C-X>', '']"),
    ];
    for (expression, value) in rows {
        let result = with_vi("one\n\té |two\n\nend\n", move |vi| vi.evaluate(expression).map(|value| value.repr()));
        assert_eq!(result.as_deref(), Ok(value), "{expression}");
    }
}

#[test]
fn no_argument_makes_one_panic() {
    let waits = "input inputdialog inputlist inputsecret getchar getcharstr confirm system systemlist chdir wait";
    let values = ["-1", "0", "v:numbermax", "v:numbermin", "'é'", "[v:numbermax, v:numbermax, v:numbermax]", "{}"];
    with_vi("one\ntwo\n", move |vi| {
        for name in super::names().into_iter().filter(|name| !waits.split(' ').any(|it| it == *name)) {
            for first in values.iter().chain(&["1"]) {
                for (rest, count) in values.iter().flat_map(|rest| (0..4).map(move |count| (rest, count))) {
                    let call = format!("{name}({first}{})", format!(", {rest}").repeat(count));
                    let outcome = vi.task.guard(|| vi.evaluate(&call));
                    assert!(!outcome.is_err_and(|error| error.to_string().contains("E685")), "{call}");
                }
            }
        }
    });
}
