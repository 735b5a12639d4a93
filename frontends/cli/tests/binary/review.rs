//! Other authors' changes: listing, marking, keeping and reverting them.

use serde_json::{Value, json};

use crate::support::{Dice, Frontend, Home, assert_says};

const LINES: &str = "one\ntwo\nthree\nfour\nfive\n";

/// A person and a program, each with `file` open.
fn pair(text: &str) -> (Frontend, Frontend) {
    let home = Home::new();
    let (mut ann, mut bot) = (Frontend::host(home.write("file", text)), Frontend::guest(&home));
    ann.request("hello", json!({"name": "ann", "kinds": true}));
    bot.request("hello", json!({"name": "bot", "program": true}));
    ann.open("file");
    bot.open("file");
    (ann, bot)
}

/// Each as `author line old>new`.
fn hunks(client: &mut Frontend, which: Value) -> Vec<String> {
    let text = |value: &Value| value.as_str().unwrap().to_string();
    let all = client.on_view("list_changes", which);
    let describe =
        |it: &Value| format!("{} {} {}>{}", text(&it["author"]), it["line"], text(&it["old"]), text(&it["new"]));
    all.as_array().unwrap().iter().map(describe).collect()
}

/// Each as its kind, and its first and last row.
fn marks(client: &mut Frontend) -> Vec<String> {
    client.sync();
    let groups = client.cache().annotations.as_array().unwrap();
    let Some(group) = groups.iter().find(|group| group["type"] == "change") else { return Vec::new() };
    let pairs = group["ranges"].as_array().unwrap().iter().zip(group["payloads"].as_array().unwrap());
    pairs.map(|(range, payload)| format!("{} {}-{}", payload["kind"].as_str().unwrap(), range[0], range[2])).collect()
}

#[test]
fn hunks_move_with_the_text_and_are_marked_and_announced_once() {
    let (mut ann, mut bot) = pair(LINES);
    bot.replace(&[("one\n", ""), ("three", "3")]);
    bot.replace(&[("five\n", "five\nsix\nseven\n")]);
    ann.until(|ann| ann.seen("notice").last().is_some_and(|notice| notice["added"] == 3));
    assert_says(ann.last("notice")["message"].as_str().unwrap(), "bot changed file: +3 -2 lines");
    ann.press("move_to_end_of_paragraph insert_newline");
    ann.insert("typed");
    assert_eq!(hunks(&mut ann, json!({})), ["bot 0 one\n>", "bot 2 three\n>3\n", "bot 5 >six\nseven\n"]);
    assert_eq!(marks(&mut ann), ["removed 0-0", "changed 2-2", "added 5-6"]);
    assert_eq!(ann.last("changes_status")["authors"], json!(["bot"]));
    bot.press("undo");
    assert_eq!(marks(&mut ann), ["removed 0-0", "changed 2-2"]);
}

#[test]
fn a_revert_spares_later_typing_and_what_was_kept_and_can_be_undone() {
    let (mut ann, mut bot) = pair(LINES);
    bot.replace(&[("one", "first"), ("three", "third"), ("five", "fifth")]);
    assert_eq!(ann.on_view("next_change", json!({}))["index"], 1);
    ann.on_view("keep_changes", json!({"at": "cursor"}));
    assert_says(ann.try_on_view("revert_changes", json!({"at": "cursor"})).unwrap_err(), "no unreviewed change");
    assert_eq!(ann.on_view("previous_change", json!({}))["change"]["old"], "one\n");
    ann.press("move_to_end_of_paragraph");
    ann.insert("!");
    assert_eq!(ann.request("revert_changes", json!({"author": "bot"}))["count"], 2);
    assert_eq!((ann.text(), marks(&mut ann).len()), ("one!\ntwo\nthird\nfour\nfive\n".into(), 0));
    ann.press("undo");
    assert_eq!(hunks(&mut ann, json!({})), ["bot 0 one!\n>first!\n", "bot 4 five\n>fifth\n"]);
    ann.on_view("keep_changes", json!({}));
    assert_eq!((ann.text(), marks(&mut ann).len()), ("first!\ntwo\nthird\nfour\nfifth\n".into(), 0));
}

#[test]
fn reverting_all_unsaved_changes_leaves_the_buffer_saved() {
    let (mut ann, mut bot) = pair(LINES);
    bot.replace(&[("two", "2")]);
    ann.on_view("revert_changes", json!({}));
    assert!(ann.cache().pristine);
}

#[test]
fn the_next_change_may_be_in_another_view() {
    let (mut ann, mut bot) = pair(LINES);
    let first = ann.view.clone();
    ann.home.write("other", LINES);
    let other = ann.open("other");
    bot.open("other");
    bot.replace(&[("four", "4")]);
    let stop = ann.request("next_change", json!({"view_id": first}));
    assert_eq!((&stop["view_id"], &ann.last("show_view")["view_id"]), (&json!(other), &json!(other)));
    assert_eq!(ann.on_view("who_wrote", json!({}))["author"], "bot");
}

#[test]
fn a_persons_typing_is_marked_only_if_asked_and_never_taken_for_a_programs() {
    let (mut ann, mut bot) = pair(LINES);
    let mut bob = Frontend::guest(&ann.home);
    bob.request("hello", json!({"name": "bob"}));
    bob.open("file");
    bob.insert("bob ");
    assert_eq!((marks(&mut ann).len(), hunks(&mut ann, json!({})).len()), (0, 0));
    assert_eq!(hunks(&mut ann, json!({"author": "bob"})), ["bob 0 one\n>bob one\n"]);
    ann.configure(json!({"review_typing": true}));
    ann.press("move_to_end_of_document");
    ann.insert("own");
    assert_eq!(marks(&mut ann), ["changed 0-0"]);

    bot.request("hello", json!({"name": "bob", "program": true}));
    bot.replace(&[("three", "3")]);
    ann.request("revert_changes", json!({"author": "bob"}));
    assert_eq!(ann.text(), format!("bob {LINES}own"));
}

#[test]
fn a_program_can_save_its_own_work_and_nobody_elses() {
    let (mut ann, mut bot) = pair(LINES);
    ann.insert("undone");
    ann.press("undo");
    bot.replace(&[("two", "2")]);
    bot.on_view("save", json!({"only_own": true}));
    ann.insert("x");
    bot.replace(&[("three", "3")]);
    bot.try_on_view("save", json!({"only_own": true})).unwrap_err();
    assert_eq!(ann.home.read_text("file"), LINES.replace("two", "2"));
}

#[test]
fn a_place_is_pointed_out_and_no_cursor_moves() {
    let (mut ann, mut bot) = pair(LINES);
    assert_eq!(
        bot.request("show_place", json!({"file_path": "file", "line": 2, "message": "here"})),
        json!({"told": 1})
    );
    let notice = ann.last("notice");
    assert_eq!([&notice["kind"], &notice["line"], &notice["text"]], [&json!("pointed"), &json!(2), &json!("here")]);
    assert!(ann.cache().marked().starts_with("|one"));
}

/// Every character is different, so each shows where it came from. The typist's are below this one.
const FIRST_OF_PROGRAMS: char = '\u{7000}';

/// A random run of characters or lines in `text`, and a new one for its place.
fn program_edit(
    text: &str,
    dice: &mut Dice,
    letters: &mut impl Iterator<Item = char>,
) -> (std::ops::Range<usize>, String) {
    let offsets: Vec<_> = text.char_indices().map(|(offset, _)| offset).chain([text.len()]).collect();
    let start = dice.below(offsets.len());
    let end = (start + dice.below(5)).min(offsets.len() - 1);
    let mut new: String = letters.take(dice.below(4)).collect();
    new.extend((dice.below(3) == 0).then_some('\n'));
    (offsets[start]..offsets[end], new)
}

#[test]
fn with_a_typist_a_disk_writer_and_a_patcher_reverting_the_programs_gives_the_typists_text() {
    for seed in 0..12 {
        let (mut dice, mut own, mut others) = (Dice::new(seed), '\u{4e00}'.., FIRST_OF_PROGRAMS..);
        let mut expected: String =
            (0..12).flat_map(|_| own.by_ref().take(6).chain(['\n']).collect::<Vec<_>>()).collect();
        let (mut ann, mut bot) = pair(&expected);
        for _ in 0..40 {
            let text = ann.text();
            match dice.below(6) {
                0 => {
                    let mut on_disk = ann.home.read_text("file");
                    let unsaved: Vec<_> = text.chars().filter(|c| *c != '\n' && !on_disk.contains(*c)).collect();
                    let (range, new) = program_edit(&on_disk, &mut dice, &mut others);
                    on_disk.replace_range(range, &new);
                    ann.home.write("file", &on_disk);
                    // Opening a file brings its buffer up to date.
                    bot.open("file");
                    let merged = ann.text();
                    assert!(unsaved.iter().all(|c| merged.contains(*c)), "seed {seed}");
                }
                1 => {
                    let (range, new) = program_edit(&text, &mut dice, &mut others);
                    let rev = bot.on_view("read_range", json!({"end": 0}))["rev"].clone();
                    let changes = json!([{"start": range.start, "end": range.end, "text": new}]);
                    bot.on_view("apply_changes", json!({"rev": rev, "changes": changes}));
                }
                2 => {
                    let _ = ann.try_on_view("settle_clash", json!({"side": "mine"}));
                    ann.save().unwrap();
                }
                _ => {
                    let typed: Vec<_> =
                        text.char_indices().filter(|(_, c)| *c < FIRST_OF_PROGRAMS && *c != '\n').collect();
                    let (offset, after) = typed[dice.below(typed.len())];
                    let (cursor, letter) = (offset + after.len_utf8(), own.next().unwrap());
                    ann.on_view("select", json!({"selections": [[cursor, cursor]]}));
                    ann.insert(&letter.to_string());
                    expected = expected.replace(after, &format!("{after}{letter}"));
                }
            }
        }
        for author in if seed % 2 == 0 { ["disk", "bot"] } else { ["bot", "disk"] } {
            ann.request("revert_changes", json!({"author": author}));
        }
        assert_eq!(ann.text(), expected, "seed {seed}");
    }
}
