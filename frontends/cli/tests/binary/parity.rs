//! One editor: a job gives the same bytes through JSON and through vi, and vi's options are the core's settings.

use serde_json::json;

use crate::support::{Frontend, Home, Nvim, Terminal, assert_says};

/// What is done to a file through each frontend. A capability that both have adds its row to [`JOBS`].
struct Job {
    file: &'static str,
    editorconfig: &'static str,
    before: &'static str,
    /// Names of edit methods, and after a `'` text that is typed a character at a time.
    json: &'static [&'static str],
    vi: &'static str,
    after: &'static str,
}

const TWO_SPACES: &str = "indent_style = space\nindent_size = 2";
const HALF_TABS: &str = "indent_style = tab\nindent_size = 4\ntab_width = 8";
const END: &str = "move_to_right_end_of_line";
const ENTER: &str = "insert_newline";

/// The ordinary key of an edit method, in a Neovim UI.
#[rustfmt::skip]
const KEYS: &[(&str, &str)] = &[
    (END, "<End>"), (ENTER, "<CR>"), ("insert_tab", "<Tab>"), ("outdent", "<S-Tab>"), ("delete_backward", "<BS>"),
    ("move_left", "<Left>"), ("move_right", "<Right>"), ("move_down", "<Down>"), ("select_all", "<C-a>"),
];

#[rustfmt::skip]
const JOBS: &[Job] = &[
    Job { file: "a.py", editorconfig: TWO_SPACES, before: "def f():\n",
        json: &[END, ENTER, "'a", ENTER, "insert_tab", "'b"], vi: "A<CR>a<CR><Tab>b",
        after: "def f():\n  a\n    b\n" },
    Job { file: "a.py", editorconfig: "", before: "if a:\r\n   b\r\n",
        json: &["move_down", END, ENTER, "'else:", ENTER, "'c"], vi: "joelse:<CR>c",
        after: "if a:\r\n   b\r\nelse:\r\n   c\r\n" },
    Job { file: "a.go", editorconfig: "", before: "func f() {\n}\n",
        json: &[END, ENTER, "'switch x {", ENTER, "'case 1:", ENTER, "'g()", ENTER, "'default:", ENTER, "'}"],
        vi: "jOswitch x {<CR>case 1:<CR>g()<CR>default:<CR>}",
        after: "func f() {\n\tswitch x {\n\tcase 1:\n\t\tg()\n\tdefault:\n\t}\n}\n" },
    Job { file: "a.rs", editorconfig: "", before: "f {}",
        json: &[END, "move_left", ENTER, "'x"], vi: "$i<CR>x",
        after: "f {\n    x\n}" },
    Job { file: "a.c", editorconfig: TWO_SPACES, before: "{\nif (a) { // }\n     b;\n}\n }\n",
        json: &["select_all", "reindent"], vi: "=G",
        after: "{\n  if (a) { // }\n    b;\n  }\n}\n" },
    Job { file: "a.txt", editorconfig: HALF_TABS, before: "a\n    b\n\tc\n",
        json: &["select_all", "indent"], vi: ">G",
        after: "    a\n\tb\n\t    c\n" },
    Job { file: "a.txt", editorconfig: HALF_TABS, before: "    b\n\tc\n",
        json: &["select_all", "outdent"], vi: "<lt>G",
        after: "b\n    c\n" },
    Job { file: "a.txt", editorconfig: TWO_SPACES, before: "    a\n",
        json: &["move_right", "move_right", "move_right", "move_right", "delete_backward"], vi: "I<BS>",
        after: "  a\n" },
    Job { file: "a.go", editorconfig: "", before: "\ta\n\n\t\tb\n",
        json: &["select_all", "toggle_comment"], vi: "gcG",
        after: "\t// a\n\n\t// \tb\n" },
    Job { file: "a.html", editorconfig: "", before: "<!-- a -->\nb\n",
        json: &["toggle_comment"], vi: "gcc",
        after: "a\nb\n" },
];

impl Job {
    fn home(&self) -> Home {
        let home = Home::new();
        home.write(self.file, self.before).write(".editorconfig", format!("[*]\n{}\n", self.editorconfig));
        home
    }

    fn through_json(&self) -> String {
        let home = self.home();
        let mut xi = Frontend::start(&home);
        xi.open(self.file);
        for step in self.json {
            match step.strip_prefix('\'') {
                Some(typed) => typed.chars().for_each(|c| xi.insert(&c.to_string())),
                None => xi.press(step),
            }
        }
        xi.save().unwrap();
        home.read_text(self.file)
    }

    /// `None` if a step has no key.
    fn through_ordinary_keys(&self) -> Option<String> {
        let key = |step: &&'static str| step.strip_prefix('\'').or(KEYS.iter().find(|it| it.0 == *step).map(|it| it.1));
        let keys: String = self.json.iter().map(key).collect::<Option<_>>()?;
        let home = self.home();
        Nvim::embed(&home, &[self.file])
            .keys(&format!(":setlocal insertmode keymodel=startsel<CR><C-Home>{keys}<C-s>"));
        Some(home.read_text(self.file))
    }

    fn through_vi(&self) -> String {
        let home = self.home();
        Nvim::embed(&home, &[self.file]).keys(&format!("{}<Esc>:w<CR>", self.vi));
        home.read_text(self.file)
    }
}

#[test]
fn a_job_gives_the_same_bytes_through_json_and_vi() {
    for job in JOBS {
        assert_eq!([job.through_json(), job.through_vi()], [job.after; 2], "{}", job.vi);
    }
}

#[test]
fn ordinary_keys_on_a_grid_give_those_bytes_too() {
    let (given, expected): (Vec<_>, Vec<_>) =
        JOBS.iter().filter_map(|job| Some((job.through_ordinary_keys()?, job.after))).unzip();
    assert_eq!(given, expected);
    assert!(given.len() >= 6);
}

/// A method, and the offset of the one hunk that it is about, if any.
type Request = (&'static str, Option<usize>);

/// After a program has changed the first and the last of three lines: a review through JSON, the same in vi, and the text.
#[rustfmt::skip]
const REVIEWS: &[(&[Request], &str, &str)] = &[
    (&[("keep_changes", Some(0)), ("revert_changes", None)], ":Keep<CR>:%Revert<CR>", "1\ntwo\nthree\n"),
    (&[("revert_changes", Some(0)), ("keep_changes", None)], ":Revert<CR>:Keep bot<CR>", "one\ntwo\n3\n"),
];

#[test]
fn keeping_and_reverting_give_the_same_bytes_through_json_and_vi() {
    for (requests, keys, after) in REVIEWS {
        for is_vi in [false, true] {
            let mut nvim = Nvim::on_file("file", "one\ntwo\nthree\n");
            let mut xi = Frontend::guest(&nvim.home);
            xi.open("file");
            Frontend::bot(&nvim.home, "file").replace(&[("one", "1"), ("three", "3")]);
            if is_vi {
                nvim.keys(&format!("{keys}:w<CR>"));
            } else {
                requests.iter().for_each(|(method, at)| _ = xi.on_view(method, json!({"at": at})));
                xi.save().unwrap();
            }
            assert_eq!((&*nvim.home.read_text("file"), xi.request("list_changes", json!({}))), (*after, json!([])));
        }
    }
}

const OPTIONS: &str = "[&tabstop, &shiftwidth, &expandtab, &softtabstop, &commentstring]";

#[test]
fn options_show_the_settings_and_setting_one_overrides_it() {
    let home = Home::new();
    home.write(".editorconfig", "[*.py]\nindent_size = 2\ntab_width = 8\n").write("a.py", "a\n").write("a.go", "a\n");
    let mut nvim = Nvim::embed(&home, &["a.py"]);
    assert_eq!(nvim.eval(OPTIONS), json!([8, 2, 1, 2, "# %s"]));
    nvim.keys(":set shiftwidth=3 commentstring=(*%s*)<CR>>>gcc");
    assert_eq!((nvim.eval(OPTIONS), nvim.lines()), (json!([8, 3, 1, 3, "(*%s*)"]), json!(["   (* a *)"])));

    // What the language asks for wins over a global value.
    nvim.command("edit! a.go");
    assert_eq!(nvim.eval(OPTIONS), json!([4, 4, 0, 0, "// %s"]));
    nvim.command("setlocal tabstop=8");
    assert_eq!(nvim.eval("[&tabstop, &shiftwidth]"), json!([8, 4]));
    nvim.command("edit a.txt");
    assert_eq!(nvim.eval("&shiftwidth"), 3);
}

#[test]
fn a_clean_start_keeps_neovims_defaults() {
    for flags in [&["--clean", "a.py"][..], &["-u", "NONE", "a.py"]] {
        let home = Home::new();
        let mut nvim =
            Nvim::embed(home.write(".editorconfig", format!("[*]\n{TWO_SPACES}\n")).write("a.py", "if a:\n"), flags);
        nvim.keys("ob<Esc>k>><Esc>");
        assert_eq!((nvim.eval(OPTIONS), nvim.lines()), (json!([8, 8, 0, 0, "# %s"]), json!(["\tif a:", "b"])));
    }
}

#[test]
fn gc_is_an_operator_and_a_text_object() {
    for (keys, after) in [
        ("gcc.", ["a", "# b", "# c", "d"].as_slice()),
        ("2gcc", &["# a", "# # b", "# c", "d"]),
        ("jgcgc", &["a", "b", "c", "d"]),
        ("jjdgc", &["a", "d"]),
        ("dgc", &["a", "# b", "# c", "d"]),
        ("jvjgcGgccu", &["a", "b", "c", "d"]),
    ] {
        let mut nvim = Nvim::on_file("a.py", "a\n# b\n# c\nd\n");
        nvim.keys(keys);
        assert_eq!(nvim.lines(), json!(after), "{keys}");
    }
    assert_says(Nvim::on("a\n").try_call("nvim_command", json!(["normal gcc"])).unwrap_err(), "has no comments");
}

#[test]
fn a_closing_bracket_goes_into_every_line_of_a_block() {
    let mut nvim = Nvim::on_file("a.rs", "f {\n    a\n    b\n");
    nvim.keys("jw<C-v>jI}<Esc>");
    assert_eq!(nvim.lines(), json!(["f {", "    }a", "    }b"]));
}

#[test]
fn the_cursor_and_the_mouse_go_by_what_extmarks_leave_on_the_grid() {
    let mut nvim = Nvim::on("**one**\ntwo\n").with_ui(20, 8, json!({}));
    nvim.command("setlocal nonumber conceallevel=2 concealcursor=n mouse=a");
    let namespace = nvim.call("nvim_create_namespace", json!(["test"]));
    let options = json!({"end_col": 2, "conceal": "", "virt_lines": [[["note"]]]});
    nvim.call("nvim_buf_set_extmark", json!([0, namespace, 0, 0, options]));
    let options = json!({"virt_text": [[">>"]], "virt_text_pos": "inline"});
    nvim.call("nvim_buf_set_extmark", json!([0, namespace, 1, 0, options]));
    nvim.keys("fn");
    assert_eq!(nvim.grid.rows()[..3], ["one**", "note", ">>two"]);
    assert_eq!(nvim.grid.cursor, (0, 1));
    nvim.call("nvim_input_mouse", json!(["left", "press", "", 0, 2, 3]));
    nvim.until(|nvim| nvim.grid.cursor == (2, 3));
    assert_eq!(nvim.eval("[line('.'), col('.')]"), json!([2, 2]));
}

#[test]
fn extmarks_show_in_the_terminal_editor() {
    let mut nvim = Nvim::on_file("file", "one two\n");
    let mut terminal = Terminal::edit(&nvim.home, "ann", &["--server", "./socket", "file"]);
    nvim.command("highlight Mine guibg=#102030");
    let namespace = nvim.call("nvim_create_namespace", json!(["test"]));
    let options =
        json!({"end_col": 7, "hl_group": "Mine", "virt_text": [["note\u{1b}[2J", "Comment"]], "sign_text": "->"});
    let id = nvim.call("nvim_buf_set_extmark", json!([0, namespace, 0, 4, options]));
    let column = terminal.see("->  1 one two note").text().find("two").unwrap() as u16;
    let background = |terminal: &Terminal| terminal.screen().cell(0, column).unwrap().bgcolor();
    assert_eq!(background(&terminal), vt100::Color::Rgb(0x10, 0x20, 0x30));

    nvim.command("highlight Mine guibg=#405060");
    terminal.until(|terminal| background(terminal) == vt100::Color::Rgb(0x40, 0x50, 0x60));
    nvim.call("nvim_buf_del_extmark", json!([0, namespace, id]));
    terminal.until(|terminal| !terminal.text().contains("note"));
    assert_ne!(background(&terminal), vt100::Color::Rgb(0x40, 0x50, 0x60));
}

#[test]
fn a_sign_shows_on_the_grid_and_over_json() {
    let mut nvim = Nvim::on_file("file", "one\ntwo\n").with_ui(20, 5, json!({"ext_linegrid": true}));
    let mut frontend = Frontend::guest(&nvim.home);
    frontend.open("file");
    nvim.command("set number | highlight Mine guifg=#102030");
    let namespace = nvim.call("nvim_create_namespace", json!(["test"]));
    let mut sign = |text| {
        nvim.try_call("nvim_buf_set_extmark", json!([0, namespace, 1, 0, {"sign_text": text, "sign_hl_group": "Mine"}]))
    };
    assert!(sign("abc").is_err() && sign("\u{1b}").is_err());
    let id = sign("!").unwrap();
    nvim.keys("Ozero<Esc>");
    assert_eq!(nvim.grid.rows()[..3], ["    1 zero", "    2 one", "!   3 two"]);
    assert_eq!((&nvim.grid.look(2, 0)["foreground"], nvim.grid.cursor), (&json!(0x10_2030), (0, 9)));
    let expected = json!({"type": "sign", "n": 1, "ranges": [[2, 0, 2, 0]], "payloads": [{"text": "! ", "fg_color": 0xff10_2030_u32}]});
    frontend.sync();
    assert!(frontend.cache().annotations.as_array().unwrap().contains(&expected));

    nvim.keys(":set signcolumn=no<CR>");
    assert_eq!(nvim.grid.rows()[2], "  3 two");
    nvim.keys(":set signcolumn=auto<CR>");
    nvim.call("nvim_buf_del_extmark", json!([0, namespace, id]));
    nvim.until(|nvim| nvim.grid.rows()[2] == "  3 two");
}

#[test]
fn the_grid_draws_every_selection_and_the_matches_of_a_view() {
    let mut nvim = Nvim::on("abc\nabc\n").with_ui(20, 5, json!({"ext_linegrid": true}));
    nvim.keys(":setlocal insertmode keymodel=startsel<CR><M-Down><S-Right>");
    let backgrounds = |nvim: &Nvim, row| [0, 1, 2].map(|column| nvim.grid.look(row, column)["background"].clone());
    let [selected, cursor, plain] = backgrounds(&nvim, 0);
    assert_eq!(backgrounds(&nvim, 1), [selected.clone(), plain.clone(), plain.clone()]);
    assert!(selected != plain && cursor != plain && cursor != selected);
    nvim.keys("<Esc><C-f>c<CR>");
    assert_ne!(backgrounds(&nvim, 1)[2], plain);
    nvim.keys("<Esc>");
    assert_eq!(backgrounds(&nvim, 1)[2], plain);
}

#[test]
fn many_lines_are_commented_in_one_step() {
    let mut nvim = Nvim::on_file("a.py", "a\n".repeat(5000));
    nvim.command("normal gcG");
    assert_eq!(nvim.eval("uniq(getline(1, '$'))"), json!(["# a"]));
    nvim.command("undo");
    assert_eq!(nvim.eval("uniq(getline(1, '$'))"), json!(["a"]));
}

#[test]
fn a_typed_mapping_is_ones_own_and_any_other_is_shared() {
    let mut first = Nvim::on("a\n").with_ui(40, 10, json!({"ext_linegrid": true}));
    let mut second = Nvim::guest(&first.home).with_ui(40, 10, json!({"ext_linegrid": true}));
    first.home.write("keys.vim", "nnoremap s sourced\n");
    first.command("nnoremap a api| nnoremap u api");
    first.command("autocmd User Go nnoremap <buffer> e event");
    first.keys(":nnoremap t typed<CR>:nnoremap a typed<CR>:nunmap u<CR>:source keys.vim<CR>:doautocmd User Go<CR>");
    let mapped = "map(['t', 'a', 'u', 's', 'e'], 'maparg(v:val, \"n\")')";
    assert_eq!(first.eval(mapped), json!(["typed", "typed", "", "sourced", "event"]));
    assert_eq!(second.eval(mapped), json!(["", "api", "api", "sourced", "event"]));

    first.keys(":nnoremap j dd<CR>");
    second.keys("j");
    assert_eq!(second.lines(), json!(["a"]));
    first.keys("j");
    assert_eq!(second.lines(), json!([""]));
}
