//! The terminal editor's picker.

use crate::support::{Home, Terminal};

fn project() -> Home {
    let home = Home::new();
    home.write("p/a.txt", "one\ncolour a\n").write("p/src/b.txt", "colour b\ncolour c\n");
    home
}

#[test]
fn a_folder_opens_the_finder_which_previews_and_takes_keys_typed_ahead() {
    let home = project();
    let mut editor = Terminal::edit(&home, "ann", &["p"]);
    editor.see("src/b.txt").see("2 colour a");
    editor.press("sb\rx\x13").see("Saved");
    assert_eq!(home.read_text("p/src/b.txt"), "xcolour b\ncolour c\n");
}

#[test]
fn a_match_is_gone_to_and_back_from() {
    let home = project();
    let mut editor = Terminal::edit(&home, "ann", &["p"]);
    editor.press("a.txt\r\x1b/r c\r2\x1bg1").see("1one");
    editor.press("\x1bG3").see("colou23r c");
}

#[test]
fn a_replace_leaves_out_a_match_and_is_taken_back() {
    let home = project();
    let mut editor = Terminal::edit(&home, "ann", &["p"]);
    editor.press("a.txt\r\x1b/colour").see("a.txt:2  colour a").see("src/b.txt:2  colour c").see("Search: colour");
    editor.press("\x1b[B\t").see("[left out] src/b.txt:1");
    editor.press("\x12hue\r").see("Replaced 2 in 2 files");
    assert_eq!(["p/a.txt", "p/src/b.txt"].map(|name| home.read_text(name)), ["one\nhue a\n", "colour b\nhue c\n"]);
    editor.press("\x10Take back the last\r").see("Took back 2");
    assert_eq!(home.read_text("p/src/b.txt"), "colour b\ncolour c\n");
}
