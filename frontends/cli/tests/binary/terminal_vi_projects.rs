//! Finding files, matches and diagnostics with vi keys, as the screen shows it.

use serde_json::json;

use crate::support::{Home, Puppet, Terminal};

fn project() -> Home {
    let home = Home::new();
    home.write("p/first", "one\nneedle 1\n").write("p/src/second", "needle 2\n");
    home
}

#[test]
fn a_folder_opens_the_finder_over_a_listing() {
    let home = project();
    let mut vi = Terminal::edit_with_vi(&home, "one", &["p"]);
    vi.see("Files>").see(" src/second").press("\x03").until(|vi| !vi.text().contains("Files>"));
    vi.see("../\nsrc/\nfirst\n").press("j\r").see("../\nsecond\n").press("j\r").see("needle 2");
    assert_eq!(vi.press("x:wq\r").ended(), 0);
    assert_eq!(home.read_text("p/src/second"), "eedle 2\n");
}

#[test]
fn a_picker_narrows_as_keys_come() {
    let home = project();
    let mut vi = Terminal::edit_with_vi(&home, "one", &["p/first"]);
    vi.press(":cd p\r:Files\r").see("2 of 2").press("scnd").see("1 of 2").see("Files> scnd").press("\r");
    vi.see("needle 2").press(":Search need\r").see("first:2  needle 1").see("src/second:1  needle 2");
    vi.press("le 1").see("1 of 1").press("\r").see("one\nneedle 1");
    assert_eq!(vi.press("x:wq\r").ended(), 0);
    assert_eq!(home.read_text("p/first"), "one\n".to_owned() + "eedle 1\n");
}

#[test]
fn a_picker_shows_the_lines_around_the_selected_entry() {
    let home = project();
    let mut vi = Terminal::edit_with_vi(&home, "one", &["p/src/second"]);
    vi.press(":cd p\r:Search needle 1\r").see("    1 one\n    2 needle 1\n").see("first:2  needle 1");
}

#[test]
fn a_replace_leaves_out_what_is_marked_and_is_taken_back_at_once() {
    let home = project();
    home.write("p/third", "needle 3\n");
    let texts = || ["p/first", "p/src/second", "p/third"].map(|name| home.read_text(name)).concat();
    let before = texts();
    let mut vi = Terminal::edit_with_vi(&home, "one", &["p/first"]);
    vi.press(":cd p\r:Replace! needle (\\d)\r").see("3 of 3").press("\x18").see("(left out)");
    vi.press("\r$1 pin\r").see("Replaced 2 in 2 files");
    assert_eq!((texts().matches(" pin").count(), texts().matches("needle").count()), (2, 1));
    vi.press(":UndoReplace\r").see("Took back 2 in 2 files");
    assert_eq!(texts(), before);
}

#[test]
fn the_quickfix_window_has_the_title_of_its_list() {
    let home = project();
    let mut vi = Terminal::edit_with_vi(&home, "one", &["p/first"]);
    vi.press(":grep needle p | copen\r").see("p/src/second|1 col 1| needle 2").see("[Quickfix List] :grep needle p");
    vi.press("j\r").see("needle 2\n~");
    assert_eq!(vi.press(":cdo s/needle/pin/\r:xall\r").ended(), 0);
    assert_eq!(["p/first", "p/src/second"].map(|name| home.read_text(name)), ["one\npin 1\n", "pin 2\n"]);
}

#[test]
fn brackets_go_round_the_diagnostics() {
    let home = Home::new();
    Puppet::install_for_user(home.write("file", "ab\ncd\nef\n"));
    let mut vi = Terminal::edit_with_vi(&home, "one", &["file"]);
    let mut puppet = Puppet::join(&home);
    vi.press("]d").see("no diagnostics");
    // The view that the plugin was started for has been closed. A command names the window's.
    vi.press(":Plugin puppet check\r");
    puppet.wire.view = puppet.wire.last("custom_command")["view_id"].as_str().unwrap().into();
    let span =
        |start, message| json!({"start": start, "end": start + 1, "data": {"severity": "error", "message": message}});
    let spans = [span(1, "early"), span(7, "late")];
    puppet.say(
        "update_annotations",
        json!({"rev": 0, "start": 0, "len": 9, "annotation_type": "diagnostic", "spans": spans}),
    );
    vi.press("]d").see("(1 of 2) early").press("]d").see("(2 of 2) late").press("]d").see("(1 of 2) early");
    vi.press("[d").see("(2 of 2) late").press(":Diagnostics early\r").see("file:1  error: early");
    assert_eq!(vi.press("\rx:wq\r").ended(), 0);
    assert_eq!(home.read_text("file"), "a\ncd\nef\n");
}
