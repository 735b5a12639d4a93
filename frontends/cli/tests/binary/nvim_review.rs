//! Reviewing other authors' changes with vi's keys and commands.

use serde_json::json;

use crate::support::{Frontend, Nvim, assert_says};

const LINES: &str = "one\ntwo\nthree\nfour\nfive\n";

/// A UI on `file`, and a program that has it open too.
fn reviewing() -> (Nvim, Frontend) {
    let nvim = Nvim::on_file("file", LINES).with_ui(80, 12, json!({"ext_linegrid": true}));
    let bot = Frontend::bot(&nvim.home, "file");
    (nvim, bot)
}

#[track_caller]
fn see(nvim: &mut Nvim, part: &str) {
    nvim.until(|nvim| nvim.grid.rows().join("\n").contains(part));
}

#[track_caller]
fn after(nvim: &mut Nvim, keys: &str, part: &str) {
    nvim.keys(keys);
    assert_says(nvim.grid.rows().join("\n"), part);
}

#[test]
fn changes_are_marked_in_the_sign_column_and_gone_through() {
    let (mut nvim, mut bot) = reviewing();
    bot.replace(&[("one\n", ""), ("three", "3"), ("five\n", "five\nsix\n")]);
    see(&mut nvim, "- two\n~ 3\n  four\n  five\n+ six\n");
    see(&mut nvim, "bot changed file: +2 -2 lines (]c, :Changes)");
    assert_ne!(nvim.grid.look(0, 0)["foreground"], nvim.grid.look(4, 0)["foreground"]);
    after(&mut nvim, "]c", "Change 2 of 3 by bot, just now");
    for (keys, line) in [("2]c", 1), ("[c", 5), ("999999998[c", 1), ("``", 5)] {
        nvim.keys(keys);
        assert_eq!(nvim.eval("line('.')"), line, "{keys}");
    }
    after(&mut nvim, "d]c2G:Change<CR>", "Change by bot, just now (- before, + now)\n- three\n+ 3");
    after(&mut nvim, ":Blame<CR>", "Written by bot, just now");
    after(&mut nvim, ":Changes<CR>", "  1 file:2           bot      +1 -1   3\n");
    after(&mut nvim, ":Keep b<Tab>", ":Keep bot");
    after(&mut nvim, "<CR>", "two\n3\nfour\nfive\nsix\n");
    after(&mut nvim, "]c", "There are no changes to review");
}

#[test]
fn a_revert_is_one_undo_step_and_marks_follow() {
    let (mut nvim, mut bot) = reviewing();
    bot.replace(&[("two", "2\n2"), ("five\n", "five\nsix\n")]);
    after(&mut nvim, "A!<Esc>3GmaGmb4Gmc:%Revert<CR>", "one!\ntwo\nthree\nfour\nfive\n~");
    assert_eq!(nvim.eval("[line('.'), line(\"'c\")]"), json!([3, 3]));
    after(&mut nvim, "u", "  one!\n~ 2\n~ 2\n  three\n  four\n  five\n+ six\n");
    assert_eq!(nvim.eval("[line('.'), line(\"'a\"), line(\"'b\"), line(\"'c\")]"), json!([2, 3, 7, 4]));
    after(&mut nvim, "G:Revert<CR>.", "  five!\n~");
    after(&mut nvim, ":1,2Keep<CR>", "takes one line, or %");
    after(&mut nvim, ":set nomodifiable | Revert bot<CR>", "E21");
    after(&mut nvim, ":command Keep echo 'mine'<CR>:Keep<CR>", "mine");
}

#[test]
fn a_long_change_is_shown_in_a_window() {
    let (mut nvim, mut bot) = reviewing();
    bot.replace(&[("one\n", &"new\n".repeat(40))]);
    after(&mut nvim, ":Change<CR>", "(- before, + now)\n- one\n+ new\n");
    assert_eq!(nvim.eval("[winnr('$'), line('$')]"), json!([2, 42]));
    nvim.keys(":quit<CR>");
    assert_eq!(nvim.call("nvim_list_bufs", json!([])), json!([1]));
}

#[test]
fn marks_catch_up_with_a_program_that_has_changed_much() {
    let (mut nvim, mut bot) = reviewing();
    bot.replace(&[("five\n", &"new\n".repeat(20_000))]);
    see(&mut nvim, "  one\n  two\n  three\n  four\n~ new\n");
    bot.replace(&[("two", "2")]);
    see(&mut nvim, "  one\n~ 2\n");
}

#[test]
fn a_change_in_a_hidden_buffer_is_announced_and_reverted_by_name() {
    let (mut nvim, mut bot) = reviewing();
    nvim.keys(":edit other<CR>");
    bot.replace(&[("two", "2")]);
    see(&mut nvim, "bot changed file");
    after(&mut nvim, ":Revert bot<CR>", "Reverted 1 change");
    assert_eq!(bot.text(), LINES);
}

#[test]
fn a_merge_leaves_an_insert_whole() {
    let (mut nvim, _bot) = reviewing();
    nvim.keys("jAab");
    nvim.home.write("file", LINES.replace("one", "one\nhalf"));
    see(&mut nvim, "disk changed file");
    after(&mut nvim, "cd", "-- INSERT --");
    after(&mut nvim, "<Esc>j.", "  one\n+ half\n  twoabcd\n  threeabcd\n");
    after(&mut nvim, "uu", "  one\n+ half\n  two\n  three\n");
    assert_eq!(nvim.eval("&modified"), 0);
    nvim.keys("<C-r>");
    nvim.home.write("file", LINES.replace("one", "one\nhalf") + "six\n");
    nvim.command("checktime");
    assert_eq!(nvim.eval("[getline('$'), &modified]"), json!(["six", 1]));
    after(&mut nvim, ":w<CR>", "written");
    assert_eq!(nvim.home.read_text("file"), "one\nhalf\ntwoabcd\nthree\nfour\nfive\nsix\n");
}

#[test]
fn clashes_stop_a_write_until_they_are_settled_and_undo_brings_them_back() {
    let (mut nvim, _bot) = reviewing();
    nvim.keys("cwA<Esc>GcwE<Esc>");
    nvim.home.write("file", "1\ntwo\nthree\nfour\n5\n");
    see(&mut nvim, "2 clashes (]c, :Settle)");
    let clashing = "! A\n  two\n  three\n  four\n! E\n";
    after(&mut nvim, ":wq<CR>", "E949: \"file\" clashes with the disk");
    after(&mut nvim, ":Keep<CR>", "This is a clash");
    after(&mut nvim, ":%Settle theirs<CR>", "1\ntwo\nthree\nfour\n5\n");
    assert_eq!(nvim.eval("&modified"), 0);
    after(&mut nvim, "u", clashing);
    after(&mut nvim, ":%Settle mine<CR>u", clashing);
    after(&mut nvim, ":w<CR>", "E949");
    after(&mut nvim, "<C-r>", "A\ntwo\n");
    after(&mut nvim, "ugg:Settle both<CR>", "1 clash left");
    nvim.keys("]c:Settle m<Tab><CR>");
    nvim.send(json!([2, "nvim_input", [":wq<CR>"]]));
    assert_eq!(nvim.ended(), Some(0));
    assert_eq!(nvim.home.read_text("file"), "A\n1\ntwo\nthree\nfour\nE\n");
}
