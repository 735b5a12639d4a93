//! Finding and replacing.

use serde_json::json;

use crate::support::{Frontend, assert_says};

#[test]
fn the_options_narrow_the_matches() {
    let mut xi = Frontend::on("Cat cat\ncatalog c.t");
    for (query, lines) in [
        (json!({"chars": "cat"}), json!([1, 1, 2])),
        (json!({"chars": "cat", "case_sensitive": true}), json!([1, 2])),
        (json!({"chars": "cat", "whole_words": true}), json!([1, 1])),
        (json!({"chars": "c.t"}), json!([2])),
        (json!({"chars": "^c.t", "regex": true}), json!([1, 2])),
        (json!({"chars": "t\\nc", "regex": true}), json!([1])),
    ] {
        xi.edit("find", query);
        assert_eq!(xi.last("find_status")["queries"][0]["lines"], lines);
    }
}

#[test]
fn stepping_wraps_only_when_asked() {
    let mut xi = Frontend::on("ab ab");
    xi.edit("find", json!({"chars": "ab"}));
    xi.press("find_next find_next find_next");
    assert_eq!(xi.cache().ranges("selection"), json!([[0, 3, 0, 5]]));
    xi.edit("find_next", json!({"wrap_around": true, "modify_selection": "add"}));
    assert_eq!(xi.cache().ranges("selection"), json!([[0, 0, 0, 2], [0, 3, 0, 5]]));
}

#[test]
fn matches_follow_edits_and_each_query_has_its_style() {
    let mut xi = Frontend::on("b a");
    xi.edit("multi_find", json!({"queries": [{"chars": "a"}, {"chars": "b"}]}));
    xi.edit("highlight_find", json!({"visible": true}));
    xi.insert("a");
    assert_eq!(xi.cache().ranges("find"), json!([[0, 0, 0, 1], [0, 3, 0, 4], [0, 1, 0, 2]]));
    let second = xi.last("def_style")["id"].clone();
    assert_eq!(xi.cache().row(0)["styles"], json!([0, 1, 1, 2, 1, 1, -3, 1, second]));
}

#[test]
fn replacing_fills_in_groups_and_is_one_undo() {
    let mut xi = Frontend::on("a=1 b=2 c=3");
    xi.edit("find", json!({"chars": "(?<key>.)=(.)", "regex": true}));
    xi.edit("replace", json!({"chars": "$2$$${key}"}));
    xi.press("replace_next");
    assert_eq!(xi.text(), "1$a b=2 c=3");
    xi.press("replace_all");
    assert_eq!(xi.text(), "1$a 2$b 3$c");
    xi.press("undo");
    assert_eq!(xi.text(), "1$a b=2 c=3");
}

#[test]
fn a_replacement_can_keep_the_case() {
    let mut xi = Frontend::on("cat Cat CAT");
    xi.edit("find", json!({"chars": "cat"}));
    xi.edit("replace", json!({"chars": "dog", "preserve_case": true}));
    xi.press("replace_all");
    assert_eq!(xi.text(), "dog Dog DOG");
}

#[test]
fn a_replace_sent_behind_a_long_search_waits_for_it() {
    let mut xi = Frontend::on("the quick brown fox\n".repeat(50_000));
    for (method, chars) in [("find", "fox"), ("replace", "badger"), ("replace_all", "")] {
        xi.notify("edit", json!({"view_id": xi.view, "method": method, "params": {"chars": chars}}));
    }
    assert!(xi.text() == "the quick brown badger\n".repeat(50_000));
}

fn replaced(text: &str, pattern: &str, replacement: &str, escapes: bool) -> Result<String, String> {
    let mut xi = Frontend::on(text);
    xi.edit("find", json!({"chars": pattern, "regex": true}));
    xi.edit("replace", json!({"chars": replacement, "escapes": escapes}));
    xi.try_edit("replace_all", json!([])).map(|_| xi.text())
}

#[test]
fn a_groups_number_ends_with_its_digits_and_a_missing_group_is_an_error() {
    let with = |replacement| replaced("old_name", r"old_(?<word>\w+)(!)?", replacement, false);
    assert_eq!(with("$1_old $1x ${1}0 $word-$2 $$1 $ ${").unwrap(), "name_old namex name0 name- $1 $ ${");
    for (replacement, name) in [("$3", "`3`"), ("$10", "`10`"), ("$word_old", "`word_old`"), ("${}", "``")] {
        assert_says(with(replacement).unwrap_err(), name);
    }
}

#[test]
fn escapes_in_a_replacement_are_asked_for() {
    let with = |text, escapes| replaced(text, ",", r"\n\t\\n\x", escapes).unwrap();
    assert_eq!([with("a,b\r\n", true), with("a,b", false)], ["a\r\n\t\\n\\xb\r\n", r"a\n\t\\n\xb"]);
}

#[test]
fn a_pattern_takes_a_crlf_for_one_line_end() {
    for (pattern, expected) in [
        (r"\n", "a,b,c"),
        (r"\r?\n", "a,b,c"),
        (r"[x\n]", "a,b,c"),
        (r"\s", "a,b,c"),
        (r"a[^\n]*", ",\r\nb\nc"),
        (r"x*", ",a,\r\n,b,\n,c,"),
        (r"\r", "a,\nb\nc"),
    ] {
        assert_eq!(replaced("a\r\nb\nc", pattern, ",", false).unwrap(), expected, "{pattern}");
    }
}
