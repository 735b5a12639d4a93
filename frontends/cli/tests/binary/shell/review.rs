//! `ropewalk changes`, `keep` and `revert`.

use serde_json::Value;

use super::{ann, quietly, sh};
use crate::support::{Frontend, Home, assert_says};

const TEXT: &str = "1\n2\n3\n4\n5\n6\n7\n8\n9\nlast";

/// `one` has changed the first line of `a b`, and `two` its last line and the file `c`.
fn edited() -> (Home, Frontend) {
    let home = Home::new();
    home.write("a b", TEXT).write("c", b"caf\xe9\r\n");
    let mut ann = ann(&home, "c");
    ann.open("a b");
    quietly(&home, "ropewalk ex --as one 1s/1/first/ 'a b'; ropewalk ex --as two '$s/a/o/' 'a b' c");
    (home, ann)
}

#[test]
fn none_of_them_starts_a_daemon() {
    let home = Home::new();
    assert_eq!(quietly(&home, "ropewalk changes; ropewalk changes --json"), "[]\n");
    for command in ["keep", "revert"] {
        assert_says(home.say(&[command, "--by", "bot"]).unwrap_err(), "there are no unreviewed changes by bot");
    }
    assert!(!home.path("ropewalk/socket").exists());
}

#[test]
fn changes_names_the_authors_in_a_diff_that_git_and_patch_take() {
    let (home, _ann) = edited();
    let expected = "--- a/a b\t\n+++ b/a b\t\n@@ -1,4 +1,4 @@ one\n-1\n+first\n 2\n 3\n 4\n\
        @@ -7,4 +7,4 @@ two\n 7\n 8\n 9\n-last\n\\ No newline at end of file\n+lost\n\\ No newline at end of file\n";
    assert_eq!(quietly(&home, "ropewalk changes 'a b'"), expected);
    for tool in ["git apply --whitespace=nowarn", "patch -s --binary -p1", "ropewalk apply"] {
        home.write("copy/a b", TEXT).write("copy/c", b"caf\xe9\r\n");
        quietly(&home, &format!("ropewalk changes | (cd copy; {tool}); cmp c copy/c; cmp 'a b' 'copy/a b'"));
    }
    let listed: Value = serde_json::from_str(&quietly(&home, "ropewalk changes --json --by one")).unwrap();
    assert_eq!([&listed[0]["old"], &listed[0]["new"], &listed[1]], [&"1\n".into(), &"first\n".into(), &Value::Null]);
    let elsewhere = sh(&home, "cd copy; ropewalk changes");
    assert_eq!(elsewhere.out, "");
    assert_says(elsewhere.err, "has changes too, but is not in the working folder");
}

#[test]
fn keep_and_revert_say_what_they_did() {
    let (home, _ann) = edited();
    assert_says(home.say(&["keep", "--by", "three"]).unwrap_err(), "by three; there are some by one, two");
    assert_eq!(quietly(&home, "ropewalk keep c --by two"), "Kept 1 change by two in c\n");
    assert_eq!(quietly(&home, "ropewalk revert --by two"), "Reverted 1 change by two in a b\n");
    assert_eq!(home.read_text("a b"), TEXT.replace('1', "first"));
    assert_eq!(home.read("c"), b"cof\xe9\r\n");
    assert_eq!(quietly(&home, "ropewalk keep --by one; ropewalk changes"), "Kept 1 change by one in a b\n");
}

#[test]
fn a_revert_leaves_typing_alone_and_unsaved() {
    let (home, mut ann) = edited();
    ann.press("move_to_end_of_document");
    ann.insert(" typed");
    let ran = sh(&home, "ropewalk revert --by two 'a b'");
    assert_eq!(ran.status, 0);
    assert_says(ran.err, "not saved: it holds unsaved work by ann");
    assert!(ann.text().ends_with("last typed") && home.read_text("a b").ends_with("lost"));
}

#[test]
fn a_clash_is_shown_and_left_to_be_settled() {
    let home = Home::new();
    home.write("a", "word\n");
    let mut ann = ann(&home, "a");
    ann.press("select_all");
    ann.insert("mine\n");
    home.write("a", "theirs\n");
    ann.last("file_conflict");
    assert_says(quietly(&home, "ropewalk changes"), "@@ -1 +1 @@ disk (clash)\n-theirs\n+mine\n");
    assert_says(home.say(&["keep", "--by", "disk"]).unwrap_err(), "a has a clash with the disk");
}
