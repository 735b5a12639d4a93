//! The terminal editor.

use rustix::process::Signal;
use serde_json::json;

use crate::support::{Frontend, Home, Terminal, assert_says};

pub(crate) const SAVE: &str = "\x13";
pub(crate) const QUIT: &str = "\x11";
const UNDO: &str = "\x1a";
pub(crate) const PALETTE: &str = "\x10";
const END_OF_FILE: &str = "\x1b[1;5F";

pub(crate) fn editing(text: &str) -> (Home, Terminal) {
    let home = Home::new();
    let terminal = Terminal::edit(home.write("file", text), "one", &["file"]);
    (home, terminal)
}

/// Leaves `typed` in a journal of the file, or with `""`, of an unnamed buffer.
pub(crate) fn crash(home: &Home, file: &str, typed: &str) {
    let mut xi = Frontend::start(home);
    xi.open(file);
    xi.insert(typed);
    xi.signal(Signal::KILL);
}

#[test]
fn two_editors_share_a_file_and_one_detaches_and_returns() {
    let (home, mut one) = editing("first\nsecond");
    let mut two = Terminal::edit(&home, "two", &["file"]);
    one.press("AAA").see("1 AAAfirst");
    two.see("1 AAAfirst").press(END_OF_FILE).press("BBB");
    one.see("2 secondBBB").see(" two ");
    one.until(|one| one.screen().cell(1, 14).unwrap().bgcolor() != one.screen().cell(1, 15).unwrap().bgcolor());

    one.press(UNDO).press(UNDO).see("1 first\n   2 secondBBB\n");
    two.see("1 first\n   2 secondBBB\n");
    one.press("CC");
    two.see("1 CCfirst").press(UNDO).see("1 CCfirst\n   2 second\n");

    assert_eq!(two.press(QUIT).see("has unsaved changes").press("d").ended(), 0);
    assert_eq!(one.press(QUIT).see("detach").press("k").ended(), 0);
    assert_says(home.say(&["status"]).unwrap(), "(detached)");
    assert_eq!(home.read_text("file"), "first\nsecond");

    let mut again = Terminal::edit(&home, "one", &[]);
    again.see("1 CCfirst").see("[modified]").press("D");
    assert_eq!(again.press(QUIT).press("s").ended(), 0);
    assert_eq!(home.read_text("file"), "CCDfirst\nsecond");
    assert_says(home.say(&["status"]).unwrap(), "Buffers: 0");
}

#[test]
fn keys_that_are_typed_ahead_all_count_as_an_editor_variable_needs() {
    let home = Home::new();
    let mut editor = Terminal::edit(home.write("message", "a\nb\n"), "one", &["+2", "message"]);
    // Select the line's text, cut it, type, paste twice.
    assert_eq!(editor.press(&format!("\x1b[1;2F\x18x\r\x16\x16{SAVE}{QUIT}")).ended(), 0);
    assert_eq!(home.read_text("message"), "a\nx\nbb\n");
    assert_says(String::from_utf8_lossy(&editor.raw), "\x1b]52;c;Yg==");
}

#[test]
fn discarding_drops_the_text_and_its_journal() {
    let (home, mut editor) = editing("kept");
    assert_eq!(editor.press("lost").press(QUIT).press("d").ended(), 0);
    assert_eq!(home.say(&["stop"]).and(home.say(&["recover"])).unwrap(), "");
    assert_eq!(home.read_text("file"), "kept");
}

#[test]
fn text_and_names_never_act_on_the_terminal_and_wide_characters_line_up() {
    let home = Home::new();
    let name = "\x1b]0;name\x07";
    let mut editor = Terminal::edit(home.write(name, "日本|\nabcd|\n\t|\n\x1b]0;text\x07\u{9b}2J\n"), "one", &[name]);
    editor.see("␛]0;text␇").see("␛]0;name␇");
    assert!((0..3).all(|row| editor.screen().cell(row, 9).unwrap().contents() == "|"));
    let raw = String::from_utf8_lossy(&editor.raw);
    assert!(!raw.contains("\x1b]0;") && !raw.contains('\u{9b}'));
}

#[test]
fn the_mouse_a_paste_and_several_cursors_edit() {
    let (_home, mut editor) = editing("日本 one\ntwo two two\n");
    editor.press("\x1b[<0;8;1M\x1b[<32;12;1M\x1b[<0;12;1m").press("\x1b[200~{\r\x11}\x1b[201~");
    editor.see("1 日{\n   2 ␑}ne\n");
    editor.press("\x1b[B\x1b[H\x04\x04").see("2 cursors").press("x").see("3 x x two");
}

#[test]
fn find_replace_and_go_to_line() {
    let (home, mut editor) = editing(&format!("cat\n{}cat cat\n", "\n".repeat(200)));
    editor.press("\x06cat").see("3 matches").press("\x1b[B\r").see("202 cat cat").see("Ln 202, Col 4");
    editor.press("\x12\rdog\r").see("Replace this one?").press("y").see("202 dog cat").press("a").see("Replaced 3");
    editor.press("\x0750\r").see("Ln 50, Col 1").press(SAVE).see("Saved");
    assert_eq!(home.read_text("file").replace('\n', ""), "dogdog dog");
}

#[test]
fn long_lines_scroll_sideways_or_wrap_at_any_size() {
    let (_home, mut editor) = editing(&format!("start {}end", "word ".repeat(30)));
    editor.press("\x1b[F").see("end").until(|editor| !editor.text().contains("start"));
    editor.press("\x1bz").until(|editor| editor.text().contains("1 start") && editor.text().contains("word end"));
    for (rows, cols) in [(1, 2), (3, 4), (2, 9)] {
        editor.resize(rows, cols);
        editor.press(PALETTE).press("\x03");
    }
    editor.resize(20, 26);
    editor.press("!").see("  1 start word word word\n     word").see("end!");
}

#[test]
fn others_lines_above_leave_the_screen_where_it_is() {
    let (home, mut editor) = editing(&(1..100).map(|line| format!("line {line}\n")).collect::<String>());
    editor.press("\x0750\r").see(" 50 line 50").see("Ln 50");
    let row = |editor: &Terminal| editor.text().lines().position(|row| row.ends_with("line 50"));
    let (before, mut script) = (row(&editor), Frontend::run(&home, &["attach"]));
    script.open("file");
    script.insert("\n\n\n");
    assert_eq!(row(editor.see(" 53 line 50").see("Ln 53")), before);
}

#[test]
fn the_palette_has_keys_themes_and_plugin_commands_with_arguments() {
    let home = Home::new();
    let manifest = r#"name = "echo"
        exec_path = "sh"
        args = ["-c", "grep -m1 shout >heard; echo >done; exec cat >/dev/null"]
        [[commands]]
        title = "Shout"
        rpc_cmd = { method = "shout" }
        args = [{ title = "Times", key = "times", arg_type = "PosInt" }]"#;
    home.write(".config/ropewalk/plugins/echo/manifest.toml", manifest).write("main.rs", "fn main() {}");
    let done = home.fifo(".config/ropewalk/plugins/echo/done");
    let mut editor = Terminal::edit(&home, "one", &["main.rs"]);
    let colours = |editor: &Terminal, column| {
        editor.screen().cell(0, column).map(|cell| (cell.fgcolor(), cell.bgcolor())).unwrap()
    };
    editor.until(|editor| colours(editor, 5).0 != colours(editor, 8).0);
    editor.press(PALETTE).press("undo").see("Ctrl-Z").press("\x15theme github\r");
    editor.until(|editor| colours(editor, 5).1 == vt100::Color::Rgb(255, 255, 255));
    editor.press(PALETTE).press("shout\r").see("Times").press("many\r3\r");
    std::fs::read(done).unwrap();
    assert_says(home.read_text(".config/ropewalk/plugins/echo/heard"), r#""times":3"#);
}

#[test]
fn several_files_have_tabs_and_an_unnamed_one_asks_for_a_name() {
    let home = Home::new();
    let mut editor = Terminal::edit(home.write("a", "in a").write("folder/b", "in b"), "one", &["a"]);
    editor.press("\x0ff\t\t\r").see(" a  b").see("1 in b").press("\x1b[5;5~").see("1 in a");
    editor.press("\x0enew").press(SAVE).see("Save as:").press("c\r").see(" a  b  c\n");
    assert_eq!(editor.press("\x17").see(" a  b\n").press(QUIT).ended(), 0);
    assert_eq!(home.read_text("c"), "new");
}

#[test]
fn saving_over_an_outside_change_asks_first() {
    let (home, mut editor) = editing("old");
    editor.press("x").see("xold");
    home.write("file", "theirs");
    editor.see("changed on disk").press(SAVE).see("overwrite it");
    assert_eq!(home.read_text("file"), "theirs");
    editor.press("o").see("Saved");
    assert_eq!(home.read_text("file"), "xold");
}

#[test]
fn the_terminal_is_restored_after_a_signal_or_the_death_of_the_daemon() {
    let (home, mut editor) = editing("");
    assert_eq!(editor.press("typed").see("typed").signal(Signal::TERM).ended(), 1);

    let mut editor = Terminal::edit(&home, "one", &["file"]);
    let mut script = Frontend::run(&home, &["attach"]);
    let pid = script.request("hello", json!({}))["pid"].as_i64().unwrap();
    rustix::process::kill_process(rustix::process::Pid::from_raw(pid as i32).unwrap(), Signal::KILL).unwrap();
    assert_eq!(editor.ended(), 1);
    assert_says(editor.text(), "the daemon is gone");

    let mut editor = Terminal::edit(&home, "one", &["file"]);
    editor.see("Alt-R recovers it").press("\x1br").see("1 typed");
}

#[test]
fn replacing_one_by_one_makes_one_pass_whatever_is_put_in() {
    let (_home, mut editor) = editing("foo\nfoo foo");
    editor.press("\x1b[B\x12foo\rmy_foo\r").see("(3 left)").press("yyy").see("Replaced 3");
    editor.see("1 my_foo\n   2 my_foo my_foo\n");
    editor.press("\x12\rx\rnnn").see("Replaced 0");
    editor.press("\x12\x1bx$\r;\ryy").see("Replaced 2").see("1 my_foo;\n   2 my_foo my_foo;\n");

    let (_home, mut editor) = editing("aaaaaa");
    editor.press("\x12aa\ra\ryya").see("Replaced 3").see("1 aaa\n");
}

#[test]
fn all_the_rest_leaves_what_was_declined_or_replaced() {
    let (_home, mut editor) = editing("a1\na2 a3 a4 a5");
    editor.press("\x1b[B\x12\x1bxa(.)\ra$1$1\rnyna").see("Replaced 3").see("1 a11\n   2 a2 a33 a4 a55\n");
}

#[test]
fn an_answer_about_a_match_that_another_client_changed_replaces_nothing() {
    let (home, mut editor) = editing("foo foo");
    editor.press("\x12foo\rbar\r").see("(2 left)");
    let mut script = Frontend::run(&home, &["attach"]);
    script.open("file");
    script.press("delete_forward");
    editor.press("y").see("(1 left)").see("1 oo foo\n").press("y").see("1 oo bar\n");
}

#[test]
fn lines_that_are_cut_in_a_row_add_up() {
    let (_home, mut editor) = editing("a\nb\nc\nd\n");
    // The pointer passing over the window is no action.
    editor.press("\x0b\x1b[<35;9;9M\x0b\x1b[B\x16").see("1 c\n   2 a\n   3 b\n   4 d\n");
    editor.press("\x0b\x0b\x16\x16").see("1 c\n   2 a\n   3 b\n   4 d\n   5 d\n");
}

#[test]
fn a_recovery_that_is_undone_stays_on_offer() {
    let home = Home::new();
    crash(home.write("file", "saved"), "file", "lost ");
    let mut editor = Terminal::edit(&home, "one", &["file"]);
    editor.see("Alt-R recovers it").press("\x1br").see("1 lost saved").see("Recovered");
    assert_eq!(editor.press(UNDO).see("1 saved").see("Alt-R recovers it").press(QUIT).ended(), 0);
    assert_eq!(home.say(&["recover", "file"]).unwrap(), "lost saved");

    let mut editor = Terminal::edit(&home, "one", &["file"]);
    editor.see("Alt-R recovers it").press("\x1br").see("Recovered").press(UNDO).see("Alt-R recovers it");
    assert_eq!(editor.press("\x19").see("All commands").press(QUIT).press("d").ended(), 0);
    assert_eq!(home.say(&["recover"]).unwrap(), "");
}

#[test]
fn a_bare_start_tells_of_the_work_that_a_crash_left() {
    let home = Home::new();
    crash(home.write("file", "saved"), "file", "lost ");
    crash(&home, "", "thought");
    let mut editor = Terminal::edit(&home, "one", &[]);
    editor.see("and 1 more. Alt-R recovers it").press("\x1brunnamed\r").see("1 thought");
    editor.press("\x1br").see("Recover:").press("\r").see("1 lost saved").see("Recovered");
    editor.press("\x1br").see("no unsaved work to recover");
}

#[test]
fn a_detached_buffer_says_that_it_is_unsaved_and_what_became_of_its_file() {
    let (home, mut editor) = editing("old");
    assert_eq!(editor.press("x\x1bq").ended(), 0);
    assert_says(home.say(&["status"]).unwrap(), "(detached)");
    let mut editor = Terminal::edit(&home, "one", &["file"]);
    editor.see("file holds unsaved text that was left");
    home.write("file", "theirs");
    assert_eq!(editor.see("Reload from the disk").press("\x1bq").ended(), 0);

    let mut editor = Terminal::edit(&home, "one", &["file"]);
    assert!(!editor.see("file has changed on disk").see("Reload from the disk").text().contains("force"));
    editor.press(SAVE).see("reload it").press("r").see("1 theirs").press(UNDO).see("1 xold");
}

#[test]
fn saving_under_another_name_alerts_the_others() {
    let (home, mut one) = editing("text");
    let mut two = Terminal::edit(&home, "two", &["file"]);
    two.press("\x1bscopy\r").see("Saved");
    one.see("two saved").until(|one| one.text().lines().any(|row| row.starts_with(" copy ") && row.contains("Ln 1")));
}

#[test]
fn the_find_prompt_gives_the_whole_reason_for_a_bad_regex() {
    let (_home, mut editor) = editing("text");
    editor.press("\x06\x1bxt(e").see("cannot search for `t(e`: unclosed group").see("Find: t(e").see("regex ✓");
    editor.press(")").see("1 match").until(|editor| !editor.text().contains("unclosed"));
}

#[test]
fn piped_text_opens_in_an_unnamed_buffer() {
    for arguments in ["", "-"] {
        let home = Home::new();
        let mut editor = Terminal::shell(&home, &format!(r#"printf 'one\r\ntwo\n' | "$0" edit {arguments}"#));
        editor.see("1 one\n   2 two\n").see("(unnamed) [modified]");
        assert_eq!(editor.press(&format!("x{SAVE}out\r{QUIT}")).ended(), 0);
        assert_eq!(home.read_text("out"), "xone\r\ntwo\n");
    }
}

#[test]
fn a_pipe_beside_files_is_read_only_when_asked_for() {
    let home = Home::new();
    let mut editor = Terminal::shell(home.write("file", "text"), r#"echo kept | { "$0" edit file; cat >rest; }"#);
    assert_eq!(editor.see("Standard input was not read").press(QUIT).ended(), 0);
    assert_eq!(home.read_text("rest"), "kept\n");

    let mut editor = Terminal::shell(&home, r#"printf 'a\377' | "$0" edit file -"#);
    editor
        .see("not all UTF-8")
        .see("1 text")
        .press("\x1b.")
        .until(|editor| editor.screen().cell(1, 5).unwrap().contents() == "a");
    assert_eq!(editor.press(QUIT).press("d").ended(), 0);
}

#[test]
fn the_line_that_is_cut_is_the_one_at_the_cursor() {
    let (home, mut editor) = editing("a\n\nb\nc\nd\ne");
    // An empty line, the start of a line, two selected lines, and then nothing.
    editor.press("\x1b[B\x0b\x1b[B\x0b\x1b[1;2B\x1b[1;2C\x0b\x0b").press(SAVE).see("Saved");
    assert_eq!(home.read_text("file"), "a\nb\n");
}

#[test]
fn matches_selections_and_the_palette_can_be_read() {
    let (home, mut editor) = editing("cat cat");
    let colours = |editor: &Terminal, row, column| {
        editor.screen().cell(row, column).map(|cell| (cell.fgcolor(), cell.bgcolor())).unwrap()
    };
    editor.press("\x06cat\r").see("2 matches").see("Col 4");
    editor.until(|editor| colours(editor, 0, 9).0 == vt100::Color::Rgb(0, 0, 0));
    let selected = colours(&editor, 0, 5);
    let mut script = Frontend::run(&home, &["attach"]);
    script.open("file");
    script.press("select_all");
    editor.until(|editor| colours(editor, 0, 8).1 != colours(editor, 0, 20).1);
    assert_eq!(colours(&editor, 0, 5), selected);
    editor.press(PALETTE).see("Command:");
    assert_eq!(colours(&editor, 3, 1).0, colours(&editor, 0, 20).0);
}

#[test]
fn xterm_sends_alt_as_escape_while_the_editor_runs() {
    let home = Home::new();
    let mut editor = Terminal::shell(&home, r#"XTERM_VERSION=1 "$0" edit"#);
    assert_says(String::from_utf8_lossy(&editor.raw), "\x1b[?1036h");
    assert_eq!(editor.press(QUIT).ended(), 0);
    assert_says(String::from_utf8_lossy(&editor.raw), "\x1b[?1036r");
}

#[test]
fn a_theme_from_the_palette_outlasts_opening_a_file() {
    let home = Home::new();
    home.write(".config/ropewalk/config.toml", "theme = 'Nord'").write("a", "in a").write("b", "in b");
    let paper = |editor: &Terminal| editor.screen().cell(5, 20).unwrap().bgcolor();
    let (nord, white) = (vt100::Color::Rgb(46, 52, 64), vt100::Color::Rgb(255, 255, 255));
    let mut editor = Terminal::edit(&home, "one", &["a"]);
    editor.until(|editor| paper(editor) == nord).press(PALETTE).press("theme github\r");
    editor.until(|editor| paper(editor) == white).press("\x0fb\r").see("1 in b");
    assert_eq!(paper(editor.press("x").see("1 xin b")), white);
}

#[test]
fn a_click_on_a_tab_that_slips_selects_nothing() {
    let home = Home::new();
    let mut editor = Terminal::edit(home.write("a", "one\ntwo").write("b", ""), "one", &["a", "b"]);
    editor.see(" a  b\n   1 one\n   2 two");
    editor.press("\x1b[<0;7;3M\x1b[<0;7;3m").press("\x1b[<0;1;1M\x1b[<32;2;1M\x1b[<0;2;1m");
    editor.press("x").press(SAVE).see("Saved");
    assert_eq!(home.read_text("a"), "one\ntxwo");
}

#[test]
fn a_prompt_takes_a_paste_whole_or_not_at_all() {
    let (home, mut editor) = editing("foo");
    let paste = |text: &str| format!("\x1b[200~{text}\x1b[201~");
    editor.press("\x12foo\r").see("With:").press(&paste(&"x".repeat(4097))).see("limit of 4096");
    editor.press(&paste("a\r\nb")).press("\ry").see("Replaced 1").press(SAVE).see("Saved");
    assert_eq!(home.read_text("file"), "a\nb");
}

#[test]
fn undo_takes_back_a_sentence_at_a_time() {
    let (_home, mut editor) = editing("");
    editor.press("One. Two? Three").see("Three").press(UNDO).see("1 One. Two?\n").press(UNDO).see("1 One.\n");
}

#[test]
fn kittys_keys_are_asked_for_and_understood() {
    let (home, mut editor) = editing("");
    // Ctrl-Z, Ctrl-Shift-Z, Ctrl-M, Ctrl-S and Ctrl-Q.
    editor.receive("\x1b[>5u").press("a\x1b[122;5u\x1b[122:90;6u\x1b[109;5u\x1b[115;5u\x1b[113;5u");
    assert_eq!(editor.ended(), 0);
    assert_eq!(home.read_text("file"), "a\n");
}
