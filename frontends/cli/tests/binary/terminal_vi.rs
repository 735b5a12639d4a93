//! The terminal editor with vi keys.

use std::os::unix::fs::PermissionsExt;

use rustix::process::Signal;
use serde_json::json;

use crate::support::{Home, Nvim, Terminal, assert_says};

/// As kitty's protocol sends it. The bare byte could run together with the next key.
const ESC: &str = "\x1b[27u";

fn editing(text: &str) -> (Home, Terminal) {
    let home = Home::new();
    let terminal = Terminal::edit_with_vi(home.write("file", text), "one", &["file"]);
    (home, terminal)
}

/// On a Wayland desktop whose programs are these lines of shell.
fn editing_with_clipboard(text: &str, programs: &[(&str, &str)]) -> (Home, Terminal) {
    let home = Home::new();
    for (name, script) in programs {
        let path = format!("bin/{name}");
        home.write(&path, format!("#!/bin/sh\n{script}\n"));
        std::fs::set_permissions(home.path(&path), PermissionsExt::from_mode(0o755)).unwrap();
    }
    let line = r#"PATH="$PWD/bin:/usr/bin:/bin" WAYLAND_DISPLAY=none exec "$0" edit --keys vi file"#;
    let mut terminal = Terminal::spawn_shell(home.write("file", text), line);
    terminal.see("\n~\n");
    (home, terminal)
}

#[test]
fn it_shares_a_file_with_ordinary_keys_and_quits_with_the_status_asked_for() {
    let (home, mut vi) = editing("one two\n");
    let mut ordinary = Terminal::edit(&home, "two", &["file"]);
    // Escape and the colon arrive together here, as they do from a fast typist.
    vi.press("dwA <Esc> 日本\x1b:w\r").see("two <Esc> 日本\n").see("written");
    ordinary.see("1 two <Esc> 日本").see(" one ").press("!");
    assert_eq!(vi.see("!two").press(":cq 3\r").ended(), 3);
    assert_eq!(home.read_text("file"), "two <Esc> 日本\n");
    assert_eq!(Terminal::edit_with_vi(&home, "one", &["other"]).press(":cq\r").ended(), 1);
    assert_eq!(Terminal::edit_with_vi(&home, "one", &["other"]).press("ZQ").ended(), 0);
}

#[test]
fn keys_that_arrive_together_with_escape_all_count() {
    let (_home, mut vi) = editing("");
    vi.press("ilast\x1bOfirst\x1b\x1b[Bx").see("first\nlas\n").press("o\x1bO").see("first\nlas\n\n\n~");
}

#[test]
fn the_setting_chooses_the_keys_and_the_flag_overrides_it() {
    let home = Home::new();
    let config = ".config/ropewalk/config.toml";
    home.write(config, "keys = 'vi'\ntheme = 'Solarized (light)'");
    let mut vi = Terminal::spawn_shell(&home, r#"exec "$0" edit file"#);
    assert_eq!(vi.see("\n~\n").screen().cell(0, 5).unwrap().bgcolor(), vt100::Color::Rgb(0xfd, 0xf6, 0xe3));
    assert_eq!(Terminal::edit(&home, "one", &["--keys", "ordinary", "file"]).press("\x11").ended(), 0);
    assert_says(home.say(&["edit", "--keys", "emacs"]).unwrap_err(), "ordinary, vi");
    assert_says(home.write(config, "keys = 3").say(&["edit"]).unwrap_err(), r#"must be "ordinary" or "vi", not 3"#);
}

#[test]
fn each_file_opens_at_its_line_and_a_device_is_refused() {
    let home = Home::new();
    home.write("a", "1\n2\n3\n").write("b", "4\n5\n6\n").write("folder/c", "7\n");
    let mut vi = Terminal::edit_with_vi(&home, "one", &["a:2", "+3", "b", "folder/c"]);
    assert_eq!(vi.press("dd:wn\rdd:wn\rx:wq\r").ended(), 0);
    assert_eq!(["a", "b", "folder/c"].map(|name| home.read_text(name)), ["1\n3\n", "4\n5\n", "\n"]);
    let mut refused = Terminal::spawn_shell(&home, r#"exec "$0" edit --keys vi /dev/null"#);
    assert_eq!(refused.ended(), 1);
    assert_says(refused.text(), "/dev/null");
}

#[test]
fn names_and_text_are_neither_commands_nor_escape_sequences() {
    let home = Home::new();
    let name = "%|w! ran\nw! ran \x16\x1b]2;name\x07*$HOME\\";
    let mut vi = Terminal::edit_with_vi(home.write(name, "x\x1b]2;text\x07\u{9b}2J\n"), "one", &[name]);
    vi.see("]2;text").press("x\x1b[200~:w! ran\r\x1b[201~:set title\r").receive("Ropewalk\x07");
    assert_eq!(vi.press(":wq\r").ended(), 0);
    assert!(home.read_text(name).contains(":w! ran\n") && !home.path("ran").exists());
    let raw = String::from_utf8_lossy(&vi.raw);
    assert!(!raw.contains("\x1b]2;") && !raw.contains('\u{9b}'));
    assert_says(raw, "\x1b[23;0t");
}

#[test]
fn piped_text_opens_alone_or_among_files() {
    let home = Home::new();
    let mut alone = Terminal::spawn_shell(&home, r#"printf 'a\r\n\377b\r\n' | "$0" edit --keys vi"#);
    assert_eq!(alone.see("not all UTF-8").press(":w piped\r:q!\r").ended(), 0);
    assert_eq!(home.read_text("piped"), "a\r\n�b\r\n");
    let mut among = Terminal::spawn_shell(home.write("file", "named\n"), r#"echo pipe | "$0" edit --keys vi - file"#);
    assert_eq!(among.see("pipe\n~").press(":b file\r").see("named\n~").press(":qa!\r").ended(), 0);
    Terminal::spawn_shell(&home, r#"echo pipe | "$0" edit --keys vi file"#).see("Standard input was not read");
}

#[test]
fn work_that_is_detached_or_cut_off_is_returned_to_with_its_history() {
    let (home, mut vi) = editing("kept\n");
    assert_eq!(vi.press(&format!("A one{ESC}:detach\r")).ended(), 0);
    assert_says(vi.text(), "The unsaved work stays in the daemon");
    let mut again = Terminal::edit_with_vi(&home, "one", &[]);
    again.see("kept one\n").see("left in the daemon").press("A two").see("kept one two");
    assert_eq!(again.signal(Signal::TERM).ended(), 1);
    assert_eq!(Terminal::edit_with_vi(&home, "one", &["file"]).see("kept one two").press(":wq\r").ended(), 0);
    home.say(&["stop"]).unwrap();
    let mut later = Terminal::edit_with_vi(&home, "two", &["--as", "one", "file"]);
    later.press("u").see("kept one\n");
    home.say(&["stop", "--force"]).unwrap();
    assert_eq!(later.ended(), 1);
    assert_says(later.text(), "the daemon is gone");
}

#[test]
fn it_leaves_the_session_of_a_script_alone() {
    let home = Home::new();
    let mut script = Nvim::embed(&home, &["--listen", "./socket"]);
    script.command("edit theirs | split");
    let mut vi = Terminal::edit_with_vi(&home, "one", &["--server", "./socket", "mine"]);
    assert_eq!(vi.press(":echo 'windows' winnr('$')\r").see("windows 1").press(":q\r").ended(), 0);
    assert_eq!(script.eval("[bufname(), winnr('$')]"), json!(["theirs", 2]));
}

#[test]
fn the_mouse_the_cursor_and_the_size_follow_the_terminal() {
    let (_home, mut vi) = editing("日本 one\ntwo\n");
    vi.press("\x1b[<0;6;1M\x1b[<32;7;1M\x1b[<0;7;1md").see("日本 e\n").press("i").receive("\x1b[6 q");
    for (rows, cols) in [(1, 2), (3, 4), (20, 30)] {
        vi.resize(rows, cols);
    }
    vi.until(|vi| vi.text().lines().nth(18).is_some_and(|status| status.contains("file")));
    vi.press("\x1c\x0e:set mouse=\r").until(|vi| vi.screen().mouse_protocol_mode() == vt100::MouseProtocolMode::None);
    assert_eq!(vi.press(":q!\r").ended(), 0);
    assert_says(String::from_utf8_lossy(&vi.raw), "\x1b[0 q");
}

#[test]
fn colours_are_those_that_the_terminal_has() {
    let home = Home::new();
    home.write("file", "text\n");
    let first_cell = |environment: &str| {
        let mut vi = Terminal::spawn_shell(&home, &format!(r#"{environment} exec "$0" edit --keys vi file"#));
        let plain = vi.see("text\n~").screen().cell(0, 9).unwrap().bgcolor();
        (plain, vi.press("lv").see("VISUAL").screen().cell(0, 1).unwrap().inverse())
    };
    assert_eq!(first_cell(""), (vt100::Color::Rgb(0x28, 0x2c, 0x34), false));
    assert!(matches!(first_cell("COLORTERM="), (vt100::Color::Idx(_), false)));
    assert_eq!(first_cell("NO_COLOR=1"), (vt100::Color::Default, true));
}

#[test]
fn copies_and_pastes_reach_the_desktop_and_keep_their_shape() {
    let programs = [("wl-copy", "cat > board"), ("wl-paste", "cat board")];
    let (home, mut vi) = editing_with_clipboard("ab\ncd\n", &programs);
    home.write("board", "new\r\n");
    vi.press("\"+p").see("ab\nnew\ncd\n").press("\x16j\"*y").receive("\x1b]52;c;bgpj");
    vi.press("\"+P").see("ab\nnnew\nccd\n");
    home.write("board", "!");
    vi.press(":set clipboard=unnamedplus\rggp").see("a!b\n").press("ddp").see("nnew\na!b\n");
    assert_eq!(vi.press("Gyy:q!\r").ended(), 0);
    assert_eq!(home.read_text("board"), "ccd\n");
}

#[test]
fn without_a_working_program_a_paste_has_what_was_copied_here() {
    for (script, says) in [("exit 1", ""), ("exec sleep 60", "took over a second")] {
        let (_home, mut vi) = editing_with_clipboard("one\n", &[("wl-paste", script), ("wl-copy", "exit 1")]);
        vi.press("\"+yy").receive("\x1b]52;c;b25lCg==").press("\"+p").see("one\none\n").see(says);
    }
}

#[test]
fn suspending_stops_the_program_that_started_the_editor_too() {
    for (keys, first_screen, suspend, quit) in
        [("vi", "\n~\n", "\x1a", ":q\r"), ("ordinary", "Ln ", "\x10susp\r", "\x11")]
    {
        let home = Home::new();
        let job = format!(r#"sh -c '"$0" edit --keys {keys} file; echo editor gave $?' "$0""#);
        // The shell waits on a pipe, since a key pressed this soon may reach the editor before its threads have stopped.
        let pipe = home.fifo("go");
        let mut shell = Terminal::spawn_shell(&home, &format!("set -m; {job}; echo at the prompt; read line <go; fg"));
        shell.see(first_screen).press(suspend).see("at the prompt");
        std::fs::write(pipe, "\n").unwrap();
        shell.see(first_screen);
        assert_eq!(shell.press(quit).ended(), 0);
        assert_says(shell.text(), "editor gave 0");
    }
}

#[test]
fn a_buffer_that_a_live_client_has_hidden_is_not_detached() {
    let mut nvim = crate::support::Nvim::on_file("hidden", "one\n");
    nvim.keys("x:edit shown<CR>");
    assert!(!nvim.home.say(&["status", "--server", "./socket"]).unwrap().contains("detached"));
    let ordinary = Terminal::edit(&nvim.home, "ann", &["--server", "./socket"]);
    let vi = Terminal::edit_with_vi(&nvim.home, "bob", &["--server", "./socket"]);
    assert!(!ordinary.text().contains("hidden") && !vi.text().contains("hidden"));
}

#[test]
fn a_message_that_wraps_over_the_text_goes_with_the_next_key() {
    let home = Home::new();
    let mut vi = Terminal::edit_with_vi(home.write("file", "one\n"), "one", &["file"]);
    vi.press(":echo repeat('-', 200) .. toupper('end')\r")
        .see("-END")
        .press("l")
        .until(|vi| !vi.text().contains("-END"));
}

#[test]
fn an_error_in_the_configuration_stays_until_a_key() {
    let home = Home::new();
    home.write(".config/ropewalk/init.vim", "nosuchcommand\n").write("file", "one\n");
    let mut vi = Terminal::edit_with_vi(&home, "one", &["file"]);
    vi.see("one\n").see("E492").press("l").until(|vi| !vi.text().contains("E492"));
}

#[test]
fn the_first_file_keeps_what_the_configuration_gave_its_buffer_and_a_second_terminal_adds_no_buffer() {
    let home = Home::new();
    home.write(".config/ropewalk/init.lua", "vim.keymap.set('n', 'Q', 'x', { buffer = 0 })\n").write("file", "one\n");
    let mut first = Terminal::edit_with_vi(&home, "one", &["file"]);
    first.see("one\n").press("Qa-\x03").see("n-e\n");
    let mut second = Terminal::edit_with_vi(&home, "two", &["file"]);
    second.see("n-e\n").press(":echo len(getbufinfo({'buflisted': 1})) 'listed'\r").see("1 listed");
}
