use crate::Vi;
use crate::keys::replace_termcodes;
use crate::testing::with_vi;

const FILES: [(&str, &str); 4] = [
    ("a", "one\n  two\nthree two two\n"),
    ("b.rs", "Two\n\ttwofold\n"),
    ("src/deep/main file.c", "int two;\n"),
    (".hidden", "two\n"),
];

/// Runs `test` in a folder that has `FILES`.
fn in_project(test: impl FnOnce(&Vi) + 'static) {
    with_vi("", |vi| {
        let folder = tempfile::tempdir().unwrap();
        std::fs::create_dir_all(folder.path().join("src/deep")).unwrap();
        FILES.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
        vi.change_folder(folder.path().to_str().unwrap()).unwrap();
        vi.execute("set shell=sh").unwrap();
        test(vi);
    });
}

fn value(vi: &Vi, expression: &str) -> String {
    vi.evaluate(expression).unwrap().display()
}

fn cursor(vi: &Vi) -> String {
    value(vi, "bufname() .. ':' .. line('.') .. ':' .. col('.')")
}

/// Each row is a command, and where the cursor is after it.
fn walk(vi: &Vi, rows: &[(&str, &str)]) {
    for (command, place) in rows {
        match command.strip_prefix("type ") {
            Some(keys) => vi.normal(&replace_termcodes(keys, true, true), true),
            None => vi.execute(command),
        }
        .expect(command);
        assert_eq!(cursor(vi), *place, "{command}");
    }
}

/// The lines of the quickfix window after a command.
fn listed(vi: &Vi, command: &str) -> Vec<String> {
    vi.execute(command).expect(command);
    vi.execute("copen").unwrap();
    let lines = vi.lines().text.to_string().lines().map(String::from).collect();
    vi.execute("cclose").unwrap();
    lines
}

fn assert_fails(vi: &Vi, command: &str, number: u16) {
    assert_eq!(vi.execute(command).expect_err(command).number(), Some(number), "{command}");
}

const ERRORS: &str = "cexpr ['noise', 'a:2:4: bad', 'a:3: worse', 'more noise', 'b.rs:2:3: worst']";

#[test]
fn moving_skips_entries_that_name_no_place() {
    in_project(|vi| {
        assert_fails(vi, "cnext", 42);
        assert_fails(vi, "lnext", 776);
        walk(vi, &[(ERRORS, "a:2:4"), ("cn", "a:3:1"), ("type ]q", "b.rs:2:3")]);
        assert_fails(vi, "cnext", 553);
        walk(vi, &[("type 9[q", "a:2:4"), ("cnfile", "b.rs:2:3"), ("cpfile", "a:3:1"), ("cc 2", "a:2:4")]);
        walk(vi, &[("type ]Q", "b.rs:2:3"), ("type <C-O>", "a:2:4")]);
        assert_eq!(value(vi, "execute('clist 3,-1')"), "\n 3 a:3: worse\n 5 b.rs:2 col 3: worst");
    });
}

#[test]
fn entries_follow_edits() {
    in_project(|vi| {
        walk(vi, &[(ERRORS, "a:2:4"), ("type ggOnew<Esc>3GIxx<Esc>:cc<CR>", "a:3:6")]);
        walk(vi, &[("call setline(4, 'other') | cnext", "a:4:1"), ("edit b.rs | 1delete | clast", "b.rs:1:3")]);
        assert_eq!(value(vi, "map(getqflist(), 'v:val.lnum')"), "[0, 3, 4, 0, 1]");
        walk(vi, &[(ERRORS, "a:2:3"), ("execute '%!tr a-z A-Z' | cc", "a:2:1"), ("cnext", "a:3:3")]);
    });
}

#[test]
fn the_window_lists_entries_and_enter_goes_to_one() {
    in_project(|vi| {
        walk(vi, &[(&format!("{ERRORS} | copen"), ":2:1")]);
        assert_eq!(
            value(vi, "[&buftype, &filetype, winheight(0), getline(2)]"),
            "['quickfix', 'qf', 10, 'a|2 col 4| bad']"
        );
        assert_fails(vi, "delete", 21);
        walk(
            vi,
            &[("type G<CR>", "b.rs:2:3"), ("caddexpr 'a:1: last' | copen | only | $", ":6:1"), ("type <CR>", "a:1:1")],
        );
        assert_eq!(value(vi, "winnr('$')"), "2");
        vi.execute("cexpr 'noise' | cwindow").unwrap();
        assert_eq!(value(vi, "winnr('$')"), "1");
    });
}

#[test]
fn each_window_has_its_own_location_lists() {
    in_project(|vi| {
        walk(
            vi,
            &[("lexpr ['a:1: x', 'a:2: y']", "a:1:1"), ("split | lnext", "a:2:3"), ("lexpr 'b.rs:1: z'", "b.rs:1:1")],
        );
        assert_eq!(
            value(vi, "[len(getloclist(1)), len(getloclist(2)), getqflist(), getloclist(-1)]"),
            "[1, 2, [], []]"
        );
        walk(vi, &[("wincmd j", "a:1:1"), ("type ]l", "a:2:3"), ("lopen", ":2:1"), ("type k<CR>", "a:1:1")]);
        assert_eq!(value(vi, "[winnr(), winnr('$')]"), "[2, 3]");
    });
}

#[test]
fn older_lists_are_kept() {
    in_project(|vi| {
        vi.execute("for n in range(12) | cgetexpr 'a:1:' .. n | endfor").unwrap();
        assert_eq!(listed(vi, "colder 9"), ["a|1| 2"]);
        assert_fails(vi, "colder", 380);
        assert_eq!(listed(vi, "cnewer"), ["a|1| 3"]);
        vi.execute("cgetexpr []").unwrap();
        assert_eq!(value(vi, "getqflist({'nr': '$'})"), "{'nr': 3}");
    });
}

#[test]
fn a_command_runs_at_each_entry_or_in_each_file() {
    in_project(|vi| {
        vi.execute("vimgrep /two/gj a b.rs | cdo normal! cwtwenty").unwrap();
        vi.execute("cfdo $put ='end' | update").unwrap();
        assert_eq!(value(vi, "readfile('a')"), "['one', '  twenty', 'three twenty twenty', 'end']");
        assert_eq!(value(vi, "readfile('b.rs')"), "['Two', '\ttwenty', 'end']");
        assert_fails(vi, "cdo cexpr []", 925);
    });
}

#[test]
fn scripts_set_and_get_lists() {
    in_project(|vi| {
        let set = "call setqflist([{'filename': 'a', 'lnum': 90, 'end_lnum': 91, 'col': 2, 'type': 'e', 'nr': 5, \
                   'text': \" x\\n y\"}, 7, {'text': 't'}, {'filename': 'a', 'pattern': 'thr'}])";
        assert_eq!(listed(vi, set), ["a|90-91 col 2 error   5| x y", "|| t", "a|thr| "]);
        assert_eq!(value(vi, "map(getqflist(), '[bufname(v:val.bufnr), v:val.lnum, v:val.valid]')[0]"), "['a', 90, 1]");
        walk(vi, &[("cfirst", "a:3:2"), ("cnext", "a:3:1")]);
        vi.execute("call setqflist([], 'a', {'lines': ['b.rs=2'], 'efm': '%f=%l', 'title': 'T', 'idx': '$'})").unwrap();
        assert_eq!(
            value(vi, "getqflist({'title': 0, 'size': 0, 'idx': 0}) == {'title': 'T', 'size': 4, 'idx': 4}"),
            "1"
        );
        assert_eq!(value(vi, "setqflist([], 'r', {'id': 99, 'items': []})"), "-1");
        assert_fails(vi, "call setqflist([], 'x')", 927);
        assert_fails(vi, "call setqflist([{'bufnr': 99}])", 92);
        assert_eq!(listed(vi, "call setqflist([], 'f')"), [""; 0]);
    });
}

#[test]
fn grep_sees_unsaved_text_and_takes_flags() {
    in_project(|vi| {
        walk(vi, &[("grep two", "a:2:3"), ("type ggAtwo<Esc>", "a:1:6")]);
        assert_eq!(listed(vi, "grep! two %"), ["a|1 col 4| onetwo", "a|2 col 3| two", "a|3 col 7| three two two"]);
        assert_eq!(listed(vi, "grep! -iwg '*.rs' two"), ["b.rs|1 col 1| Two"]);
        assert_eq!(listed(vi, r#"grep! --hidden "^two\|t two;""#).len(), 2);
        assert_eq!(listed(vi, "grep! -F -- '-; touch x'"), [""; 0]);
        assert_fails(vi, "grep -z two", 475);
        assert_fails(vi, "grep 'two", 114);
        assert!(vi.execute("grep (").is_err());
        vi.execute(r"set grepprg=grep\ -Hn").unwrap();
        assert_eq!(listed(vi, "grep! one a"), ["a|1| one"]);
    });
}

#[test]
fn vimgrep_takes_patterns_and_wildcards() {
    in_project(|vi| {
        assert_eq!(
            listed(vi, r"vimgrep /\v<two;|fold/j **/*"),
            ["b.rs|2 col 5-9| twofold", "src/deep/main file.c|1 col 5-9| int two;"]
        );
        assert_eq!(value(vi, "bufexists('b.rs')"), "0");
        assert_eq!(listed(vi, "2vimgrep /two/g a").len(), 2);
        walk(vi, &[("vimgrep Two * | let done = 1", "b.rs:1:1")]);
        assert_fails(vi, "vimgrep /none/ *", 480);
        assert_fails(vi, "vimgrep /two/", 683);
    });
}

#[test]
fn make_reads_what_compilers_print() {
    in_project(|vi| {
        let output = "make[1]: Entering directory 'src/deep'\nIn file included from x.h:1:\nmain file.c:1:5: error: no\n\
                      make[1]: *** [Makefile:2: all] Error 1\nmake[1]: Leaving directory 'src/deep'\na(2,3): late\n";
        std::fs::write(vi.session.locate("$(log)"), output).unwrap();
        vi.execute(r"edit \$(log) | set makeprg=cat | autocmd QuickFixCmdPost make let made = 1").unwrap();
        walk(vi, &[("make %", "src/deep/main file.c:1:5"), ("cnext", "a:2:3")]);
        assert_eq!(value(vi, "[made, len(getqflist())]"), "[1, 4]");
    });
}

#[test]
fn an_entry_may_have_several_lines() {
    in_project(|vi| {
        let read = |formats: &str, lines: &str| listed(vi, &format!("let &efm = '{formats}' | cgetexpr {lines}"));
        assert_eq!(
            read("%Eerror[E%n]: %m,%Z%*[ ]--> %f:%l:%c,%-G%.%#", "['error[E0308]: wrong', ' --> b.rs:2:1', '  |']"),
            ["b.rs|2 col 1 error 308| wrong"]
        );
        assert_eq!(
            read("%W%f:%l: %m,%-Z%p^,%+C%.%#", "['b.rs:2: odd', ' x', '\t ^']"),
            ["b.rs|2 col 10 warning| odd x"]
        );
        walk(vi, &[("cc", "b.rs:2:3")]);
        assert_eq!(read(r"%-P[%f],%l\, %t%*\a: %m,%-Q", "['[a]', '2, info: x', '']"), ["a|2 info| x"]);
        for (formats, number) in [("%f%f", 372), ("%*[a", 374), ("%*", 375), ("%-é", 376), ("%f%é", 377), (",", 378)]
        {
            assert_fails(vi, &format!("let &efm = '{formats}' | cexpr 'x'"), number);
        }
    });
}

#[test]
fn find_goes_by_path_and_then_by_the_best_fit() {
    in_project(|vi| {
        let main = "src/deep/main file.c:1:1";
        walk(vi, &[("find a", "a:1:1"), ("find mnfl", main), ("set suffixesadd=.rs | find b", "b.rs:1:1")]);
        assert_eq!(value(vi, "writefile([], 'src/a')"), "0");
        walk(vi, &[("set path=** | 2find a", "src/a:1:1")]);
        assert_fails(vi, "3find a", 347);
        assert_fails(vi, "find zzz", 345);
    });
}

#[test]
fn a_folder_is_listed() {
    in_project(|vi| {
        vi.execute("edit .").unwrap();
        assert_eq!(value(vi, "getline(1, '$')"), "['../', 'src/', 'a', 'b.rs', '.hidden']");
        walk(vi, &[("type j<CR>-j<CR>j<CR>j<CR>", "src/deep/main file.c:1:1")]);
        assert_eq!(vi.session.buffers().len(), 1);
    });
}

#[test]
fn a_picker_takes_the_entry_that_fits_its_query() {
    in_project(|vi| {
        walk(
            vi,
            &[("type :Files<CR>mnfl<CR>", "src/deep/main file.c:1:1"), ("type :Search two<CR><Down><CR>", "a:3:7")],
        );
        walk(vi, &[("type :Buffers<CR>main<CR>", "src/deep/main file.c:1:1")]);
        assert!(vi.session.picker_rows().is_none());
        assert_fails(vi, "execute \"normal :Diagnostics\\r\\r\"", 480);
    });
}
