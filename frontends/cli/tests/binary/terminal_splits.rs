//! The splits of the terminal editor.

use crate::support::{Terminal, assert_says};
use crate::terminal::{QUIT, editing};

const SIDE_BY_SIDE: &str = "\x1bv";
const STACKED: &str = "\x1b-";
const NEXT_SPLIT: &str = "\x1bo";
const CLOSE_SPLIT: &str = "\x1bw";
const CLOSE_FILE: &str = "\x17";

fn shows(part: &str, times: usize) -> impl Fn(&Terminal) -> bool {
    move |editor| editor.text().matches(part).count() == times
}

#[test]
fn each_split_has_its_own_cursor_and_a_click_gives_it_the_keys() {
    let (home, mut editor) = editing("one\ntwo\n");
    editor.press(&format!("\x1b[C{SIDE_BY_SIDE}R\x1b[B")).until(shows("1 oRne", 2));
    editor.press(&format!("{STACKED}B")).until(shows("2 twBo", 3));
    editor.press(&format!("{NEXT_SPLIT}\x1b[HL")).until(shows("1 LoRne", 3));
    editor.until(|editor| editor.screen().cursor_position() == (0, 6));
    editor.press("\x1b[<0;75;2M\x1b[<0;75;2m!").until(shows("2 twBo!", 3));
    editor.until(|editor| matches!(editor.screen().cursor_position(), (1, 45..)));
    // One question covers all three.
    assert_eq!(editor.press(QUIT).press("d").ended(), 0);
    assert_says(home.say(&["status"]).unwrap(), "Buffers: 0");
}

#[test]
fn closing_a_split_loses_no_file_and_asks_nothing() {
    let (_home, mut editor) = editing("text");
    editor.press(&format!("a{SIDE_BY_SIDE}\x0fother\rb")).see("other *").see("│");
    editor.press(CLOSE_SPLIT).see(" file *  other *\n   1 atext\n");
    editor.press(&format!("{STACKED}{CLOSE_FILE}{CLOSE_SPLIT}")).see("only split").until(shows("Ln ", 1));
}

#[test]
fn splits_stop_where_there_is_no_room_and_outlast_any_size() {
    let (_home, mut editor) = editing("text");
    editor.press(&STACKED.repeat(5)).see("no room").until(shows("1 text", 5)).press(SIDE_BY_SIDE).see("│");
    for (rows, cols) in [(1, 2), (3, 4), (2, 9)] {
        editor.resize(rows, cols);
        editor.press(NEXT_SPLIT).press("\x1b[<0;2;1M\x1b[<0;2;1m");
    }
    editor.resize(30, 90);
    assert_eq!(editor.until(shows("1 text", 6)).press(QUIT).ended(), 0);
}
