//! The bundled highlighter, and the commands that follow the language.

use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::sample::select;
use serde_json::{Value, json};
use syntect::easy::HighlightLines;
use syntect::parsing::SyntaxSet;
use two_face::theme::EmbeddedThemeName;

use crate::support::{Frontend, Home, assert_says, seeded};

/// The colour of each byte of each of the rows, or 0.
fn colours(xi: &mut Frontend, rows: [usize; 2]) -> Vec<Vec<u64>> {
    let of_row = |row: &Value| {
        let mut bytes = vec![0; row[0].as_str().unwrap().len()];
        for span in row.as_array().unwrap().iter().filter(|span| span[0] == "fg") {
            let [start, end, colour] = [1, 2, 3].map(|at| span[at].as_u64().unwrap());
            bytes[start as usize..end as usize].fill(colour);
        }
        bytes
    };
    xi.edit("render_lines", json!(rows)).as_array().unwrap().iter().map(of_row).filter(|row| !row.is_empty()).collect()
}

/// The same from one pass of syntect itself.
fn afresh(text: &str, theme: EmbeddedThemeName) -> Vec<Vec<u64>> {
    static SYNTAXES: LazyLock<SyntaxSet> = LazyLock::new(two_face::syntax::extra_newlines);
    let themes = two_face::theme::extra();
    let mut highlighter = HighlightLines::new(SYNTAXES.find_syntax_by_name("Rust").unwrap(), themes.get(theme));
    let of_line = |line| {
        let pieces = highlighter.highlight_line(line, &SYNTAXES).unwrap().into_iter();
        let argb = |c: syntect::highlighting::Color| u64::from(u32::from_be_bytes([c.a, c.r, c.g, c.b]));
        pieces.flat_map(|(style, piece)| vec![argb(style.foreground); piece.len()]).collect()
    };
    text.split_inclusive('\n').map(of_line).collect()
}

const FUNCTION: &str = "/// Doc.\nfn f(x: u8) -> &str {\n    \"é\" // c\n}\n";

fn edit() -> impl Strategy<Value = (&'static str, Value)> {
    let typed = select(&["/*", "*/", "\"", "\n", "{", "}", "fn g", " ", "日", "//", "r#\"", "\"#", FUNCTION][..]);
    let plain =
        select(&["delete_backward", "delete_word_forward", "undo", "redo", "duplicate_line", "toggle_comment"][..]);
    let gesture = select(&["point_select", "point_select", "toggle_sel", "range_select"][..]);
    prop_oneof![
        3 => typed.prop_map(|chars| ("insert", json!({"chars": chars}))),
        2 => plain.prop_map(|method| (method, json!([]))),
        3 => (0..130, 0..24, gesture).prop_map(|(line, col, ty)| ("gesture", json!({"line": line, "col": col, "ty": ty}))),
        1 => (0..130).prop_map(|top| ("scroll", json!([top, top + 10]))),
    ]
}

proptest! {
    #![proptest_config(seeded(12))]

    /// Each edit within a batch is sent without waiting for the plugin, so spans arrive for old revisions.
    #[test]
    fn incremental_spans_equal_those_of_a_fresh_pass(batches in prop::collection::vec(prop::collection::vec(edit(), 1..12), 12)) {
        let mut xi = Frontend::on_file("main.rs", FUNCTION.repeat(30));
        for batch in batches {
            batch.into_iter().for_each(|(method, params)| drop(xi.edit(method, params)));
            xi.await_plugins();
            prop_assert!(colours(&mut xi, [0, 100_000]) == afresh(&xi.text(), EmbeddedThemeName::InspiredGithub));
        }
    }
}

#[test]
fn spans_move_with_the_text_and_a_theme_restyles_them_at_once() {
    let mut xi = Frontend::on_file("main.rs", FUNCTION);
    xi.await_plugins();
    let before = xi.cache().row(1)["styles"].clone();
    xi.press("insert_newline");
    assert_eq!(xi.cache().row(2)["styles"], before);
    xi.request("set_theme", json!({"theme_name": "Nord"}));
    assert_eq!(colours(&mut xi, [1, 9]), afresh(FUNCTION, EmbeddedThemeName::Nord));
}

#[test]
fn colours_come_and_go_with_the_language() {
    let mut xi = Frontend::on("");
    xi.await_plugins();
    xi.insert(FUNCTION);
    for (language, is_coloured) in [("Rust", true), ("Plain Text", false), ("Rust", true)] {
        xi.on_view("set_language", json!({"language_id": language}));
        xi.await_plugins();
        assert_eq!(colours(&mut xi, [0, 9]) == afresh(FUNCTION, EmbeddedThemeName::InspiredGithub), is_coloured);
    }
    xi.on_view("plugin", json!({"command": "stop", "plugin_name": "syntect"}));
    assert_eq!(xi.cache().row(1)["styles"], json!([]));
}

#[test]
fn long_lines_are_passed_over_and_far_into_a_file_only_what_is_in_sight_is_coloured() {
    let minified = format!("{}\n", "let x = 1;".repeat(3000));
    let mut xi = Frontend::on_file("main.rs", minified.repeat(150) + &FUNCTION.repeat(2000));
    xi.edit("scroll", json!([6150, 6154]));
    xi.await_plugins();
    assert_eq!(colours(&mut xi, [6150, 6154]), afresh(FUNCTION, EmbeddedThemeName::InspiredGithub));
    for row in [0, 4000] {
        assert!(colours(&mut xi, [row, row + 1])[0].iter().all(|&colour| colour == 0));
    }
}

#[test]
fn a_user_can_add_a_syntax_and_a_theme() {
    let home = Home::new();
    let syntax = |name: &str, pattern: &str| {
        format!(
            "%YAML 1.2\n---\nname: {name}\nscope: source.x\ncontexts:\n  main:\n    - match: '{pattern}'\n      scope: keyword\nfile_extensions: [{name}]\n"
        )
    };
    home.write("xi/syntaxes/knot.sublime-syntax", syntax("knot", "tie"))
        .write("xi/syntaxes/bad.sublime-syntax", syntax("bad", "("));
    home.write("xi/themes/Broken.tmTheme", "<plist").write(
        ".config/ropewalk/themes/Red.tmTheme",
        "<plist><dict><key>settings</key><array><dict><key>settings</key><dict/></dict><dict><key>scope</key><string>keyword</string>\
        <key>settings</key><dict><key>foreground</key><string>#ff0000</string></dict></dict></array></dict></plist>",
    );
    let mut xi = Frontend::start(home.write("a.knot", "untie"));
    assert!(xi.last("available_languages")["languages"].as_array().unwrap().contains(&json!("knot")));
    assert!(xi.last("available_themes")["themes"].as_array().unwrap().contains(&json!("Red")));
    assert_says(xi.try_request("set_theme", json!({"theme_name": "Broken"})).unwrap_err(), "Broken.tmTheme");
    xi.request("set_theme", json!({"theme_name": "Red"}));
    xi.open("a.knot");
    xi.await_plugins();
    assert_eq!(colours(&mut xi, [0, 1]), [[0xff00_0000, 0xff00_0000, 0xffff_0000, 0xffff_0000, 0xffff_0000]]);
    xi.open("a.bad");
    xi.alert("bad.sublime-syntax");
}

#[test]
fn indentation_and_comments_need_no_plugin() {
    let mut xi = Frontend::start(Home::new().write(".config/ropewalk/config.toml", "disabled_plugins = ['syntect']"));
    xi.open("main.go");
    xi.insert("func f() {");
    xi.press("insert_newline");
    xi.insert("g()");
    xi.press("toggle_comment insert_newline");
    xi.insert("}");
    assert_eq!(xi.cache().marked(), "func f() {\n\t// g()\n}|");
    xi.press("select_all outdent reindent");
    assert_eq!((&*xi.text(), xi.seen("plugin_started").len()), ("func f() {\n\t// g()\n}", 0));
}

#[test]
#[cfg(target_os = "linux")]
fn plain_text_starts_no_process() {
    let has_children = |xi: &Frontend| {
        let threads = std::fs::read_dir(format!("/proc/{}/task", xi.process.as_ref().unwrap().id())).unwrap();
        threads.flatten().any(|thread| std::fs::read(thread.path().join("children")).is_ok_and(|ids| !ids.is_empty()))
    };
    let mut xi = Frontend::on("words");
    xi.about("syntect", "plugin_started", 1);
    xi.await_plugins();
    assert!(!has_children(&xi));
    xi.on_view("save", json!({"file_path": xi.home.path("main.rs")}));
    xi.await_plugins();
    assert!(has_children(&xi));
    assert_eq!(xi.seen("plugin_started").iter().filter(|news| news["plugin"] == "syntect").count(), 1);
}

#[test]
fn awaiting_one_file_does_not_wait_for_another() {
    let home = Home::new();
    home.write("large.rs", "fn f(a: u8) -> u8 { a + 1 }\n".repeat(100_000)).write("small.rs", "// note\n".repeat(500));
    let mut busy = Frontend::host(&home);
    busy.open("large.rs");
    let mut xi = Frontend::guest(&home);
    xi.open("small.rs");
    xi.await_plugins();
    assert_ne!(colours(&mut xi, [499, 500])[0][0], 0);
    assert_eq!(colours(&mut busy, [99_999, 100_000])[0][0], 0);
}
