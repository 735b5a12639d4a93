//! `ropewalk apply`, on what the real `git` and `diff` write.

use std::sync::atomic::{AtomicBool, Ordering};

use serde_json::json;

use super::{ann, quietly, sh};
use crate::support::{Home, assert_says};

const COMMIT: &str = "git add -A; git -c user.name=a -c user.email=a@example.org commit -qm change";

fn patch(name: &str, old: &str, new: &str) -> String {
    format!("--- a/{name}\n+++ b/{name}\n@@ -1 +1 @@\n-{old}\n+{new}\n")
}

/// `old` and `new` are two trees that differ in every way that a diff can tell.
fn trees() -> Home {
    let home = Home::new();
    let long: String = (0..40).map(|number| format!("line {number}\n")).collect();
    let files: [(&str, &[u8], &[u8]); 11] = [
        ("a/plain", long.as_bytes(), &[b"top\n", long.replace("line 20", "twenty").as_bytes(), b"end\n"].concat()),
        ("with space", b"1\n", b"2\n"),
        ("\"qu\u{f6}ted\"\t", b"1\n", b"2\n"),
        ("unended", b"a\nb", b"a\nc"),
        ("gains end", b"a", b"a\n"),
        ("crlf", b"a\r\nb\r\n", b"a\r\nc\r\nd\r\n"),
        ("cr", b"a\rb\r", b"a\rc\r"),
        ("latin", b"caf\xe9\nx\n", b"caf\xe9\nd\xe9j\xe0\n"),
        ("was ascii", b"cafe\n", b"caf\xe9\n"),
        ("marked", b"\xef\xbb\xbfa\nb\n", b"\xef\xbb\xbfc\nb\n"),
        ("dashes", b"-- a\nb \n", b"++ a\nb \n"),
    ];
    for (name, old, new) in files {
        home.write(&format!("old/{name}"), old).write(&format!("new/{name}"), new);
    }
    home.write("old/gone/file", "bye\n").write("new/made/deep/file", "hello\n");
    home.write("old/from", long.replace("line", "row")).write("new/to", long.replace("line", "row") + "more\n");
    home.write(".editorconfig", "[*]\ntrim_trailing_whitespace = true\ninsert_final_newline = true\n");
    home
}

#[test]
fn takes_what_git_writes() {
    for command in ["diff HEAD~", "diff --no-prefix HEAD~", "diff -U0 HEAD~", "format-patch --stdout -1", "show"] {
        let home = trees();
        quietly(&home, "touch new/empty old/was-empty; chmod +x new/crlf new/made/deep/file; chmod +x old/from new/to");
        let record = "export GIT_DIR=$HOME/repository GIT_WORK_TREE=.";
        quietly(
            &home,
            &format!("{record}; cd old; git init -q; {COMMIT}; cd ../new; {COMMIT}; git {command} >../patch"),
        );
        quietly(&home, "cd old; ropewalk apply <../patch; diff -r . ../new");
        assert_eq!(quietly(&home, "cd old; find . -type f -perm -100 | sort"), "./crlf\n./made/deep/file\n./to\n");
    }
}

#[test]
fn takes_what_diff_writes_within_a_tree_or_beside_it() {
    for line in ["cd old; ropewalk apply <../patch", "mv new aside; ropewalk apply <patch; mv aside new"] {
        let home = trees();
        quietly(&home, &format!("TZ=EST5 diff -ruN old new >patch || true; ({line}); diff -r old new"));
    }
    let home = Home::new();
    home.write("x.orig", "a\n").write("x", "b\n");
    quietly(&home, "diff -u x.orig x >patch || true; cp x.orig x; ropewalk apply <patch");
    assert_eq!([home.read_text("x"), home.read_text("x.orig")], ["b\n", "a\n"]);
}

#[test]
fn a_patch_in_utf8_fits_a_file_in_any_encoding() {
    let home = Home::new();
    home.write("latin", b"caf\xe9\n").write("wide", b"\xff\xfea\0\n\0");
    home.write("patch", patch("latin", "café", "thé") + &patch("wide", "a", "é"));
    quietly(&home, "ropewalk apply <patch");
    assert_eq!([home.read("latin"), home.read("wide")], [&b"th\xe9\n"[..], b"\xff\xfe\xe9\0\n\0"]);
}

#[test]
fn one_file_that_cannot_be_changed_keeps_all_as_they_were() {
    let home = Home::new();
    home.write("work/a", "1\n").write("work/b", "the text\n").write("work/latin", b"caf\xe9\n");
    home.write("work/locked", "1\n").write("work/.git/config", "1\n").write("outside", "1\n");
    quietly(&home, "cd work; chmod a-w locked; ln -s .. up; ln -s b link");
    let cases = [
        (patch("b", "other text", "2"), "hunk 1 of b (@@ -1 +1 @@) does not fit. The text is now:\n1\tthe text\n"),
        (patch("missing", "1", "2"), "missing does not exist"),
        (patch("latin", "café", "日本"), "cannot hold"),
        (patch("locked", "1", "2"), "locked is read-only"),
        (patch("../outside", "1", "2"), "is outside"),
        (patch("up/outside", "1", "2"), "is outside"),
        (patch(".git/config", "1", "2"), "git's own files"),
        ("--- /dev/null\n+++ b/up/new\n@@ -0,0 +1 @@\n+1\n".into(), "is outside"),
        ("--- /dev/null\n+++ b/b\n@@ -0,0 +1 @@\n+1\n".into(), "b exists already"),
        ("--- a/link\n+++ /dev/null\n@@ -1 +0,0 @@\n-the text\n".into(), "symbolic link"),
        ("Binary files a/b and b/b differ\n".into(), "a binary patch cannot be applied"),
    ];
    for (second, complaint) in cases {
        home.write("patch", patch("a", "1", "2") + &second);
        let ran = sh(&home, "cd work; ropewalk apply <../patch");
        assert_eq!(ran.status, 1);
        assert_says(ran.err, complaint);
        assert_eq!(quietly(&home, "ropewalk cat work/a outside"), "1\n1\n");
    }
    quietly(&home, "ropewalk stop");
}

#[test]
fn an_edit_that_the_daemon_refuses_takes_back_the_earlier_ones() {
    let home = Home::new();
    home.write(".config/ropewalk/config.toml", "max_file_size = 100")
        .write("a", "1\n")
        .write("b", "1\n")
        .write("c", "1\n");
    let rename = "diff --git a/c b/d\nrename from c\nrename to d\n";
    home.write("patch", patch("a", "1", "2") + &patch("b", "1", &"long".repeat(50)) + rename);
    let mut ann = ann(&home, "a");
    assert_eq!(sh(&home, "ropewalk apply <patch").status, 1);
    assert_eq!([ann.text(), home.read_text("a"), home.read_text("c")], ["1\n"; 3]);
    assert!(!home.path("d").exists());
    quietly(&home, "ropewalk stop");
}

#[test]
fn another_persons_typing_is_kept_and_not_saved() {
    let home = Home::new();
    home.write("a", "one two three\n").write("b", "1\n");
    home.write("patch", patch("a", "one two three", "one 2 three") + &patch("b", "1", "2"));
    let mut ann = ann(&home, "a");
    ann.insert("typed\n");
    ann.on_view("select", json!({"selections": [[14, 19]]}));
    let ran = sh(&home, "ropewalk apply --as fixer <patch");
    assert_eq!(ran.status, 0);
    assert_says(ran.err, "a is changed in the daemon, but not saved: it holds unsaved work by ann");
    assert_eq!([home.read_text("a"), home.read_text("b")], ["one two three\n", "2\n"]);
    assert_eq!(ann.on_view("get_selections", json!({})), json!([[12, 17]]));
    assert_eq!(ann.on_view("attribution", json!({"start": 10, "end": 11}))[0]["author"], "fixer");
    ann.press("undo");
    assert_eq!(ann.text(), "one 2 three\n");
}

#[test]
fn work_that_was_left_in_the_daemon_stays_its_authors() {
    let home = Home::new();
    home.write("a", "1\n").write("patch", patch("a", "1", "2"));
    let mut first = ann(&home, "a");
    first.insert("typed\n");
    first.leave();
    assert_says(sh(&home, "ropewalk apply <patch").err, "unsaved work by ann");
    let mut back = ann(&home, "a");
    assert_eq!([back.text(), home.read_text("a")], ["typed\n2\n", "1\n"]);
    back.press("undo");
    assert_eq!(back.text(), "2\n");
}

#[test]
fn a_file_is_deleted_or_renamed_only_without_unsaved_work() {
    let home = Home::new();
    home.write("a", "1\n").write("rename", "diff --git a/a b/b\nrename from a\nrename to b\n");
    home.write("delete", "--- a/a\n+++ /dev/null\n@@ -1,2 +0,0 @@\n-typed\n-1\n");
    let mut ann = ann(&home, "a");
    ann.insert("typed\n");
    for name in ["rename", "delete"] {
        assert_says(sh(&home, &format!("ropewalk apply <{name}")).err, "a holds unsaved work");
    }
    ann.save().unwrap();
    quietly(&home, "ropewalk apply <rename; test ! -e a");
    assert_eq!(ann.on_view("file_info", json!({}))["path"], json!(home.path("b")));
    assert_eq!(home.read_text("b"), "typed\n1\n");
}

#[test]
fn patches_land_in_place_while_somebody_types() {
    let home = Home::new();
    home.write("a", "\ncount 0\n");
    (0..20)
        .for_each(|n| _ = home.write(&format!("p{n}"), patch("a", &format!("count {n}"), &format!("count {}", n + 1))));
    let mut ann = ann(&home, "a");
    let mut patcher = home.command("sh");
    patcher.args(["-ec", "for n in $(seq 0 19); do \"$0\" apply <p$n; done", crate::support::BINARY]);
    let is_done = AtomicBool::new(false);
    let mut typed = String::new();
    let output = std::thread::scope(|scope| {
        let patching = scope.spawn(|| (patcher.output(), is_done.store(true, Ordering::SeqCst)).0);
        while !is_done.load(Ordering::SeqCst) {
            ann.insert("é\n");
            typed += "é\n";
        }
        patching.join().unwrap().unwrap()
    });
    assert!(output.status.success(), "{output:?}");
    assert_eq!(ann.text(), typed + "\ncount 20\n");
    assert!(!home.read_text("a").contains('é'));
}
