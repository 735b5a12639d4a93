//! What xi 0.4's updates carry.

use serde_json::{Value, json};

use crate::support::Frontend;

fn ops(xi: &Frontend) -> String {
    let ops = xi.cache().last_ops.as_array().unwrap().iter();
    ops.map(|op| format!("{} {}", op["op"].as_str().unwrap(), op["n"])).collect::<Vec<_>>().join(", ")
}

#[test]
fn only_what_changed_is_sent() {
    let mut xi = Frontend::on((0..1000).map(|line| format!("{line}\n")).collect::<String>());
    xi.press("move_down");
    assert_eq!(ops(&xi), "update 2, copy 50, invalidate 949");
    xi.key("x");
    assert_eq!(ops(&xi), "copy 1, ins 1, skip 1, copy 50, invalidate 949");
    xi.edit("scroll", json!([3, 53]));
    assert_eq!(ops(&xi), "invalidate 1, skip 1, copy 51, ins 3, invalidate 946");
    xi.edit("request_lines", json!([900, 902]));
    assert_eq!(ops(&xi), "invalidate 1, skip 1, copy 54, invalidate 845, ins 2, invalidate 99");
    xi.edit("goto_line", json!({"line": 700}));
    assert_eq!(xi.last("scroll_to"), json!({"view_id": xi.view, "line": 700, "col": 0}));
    assert_eq!(xi.cache().row(700)["text"], "700\n");
}

#[test]
fn rows_wrap_by_columns() {
    let mut xi = Frontend::on("hello world 日本語日本語\nnext");
    xi.configure(json!({"wrap_width": 6}));
    assert_eq!(xi.cache().texts(), ["hello ", "world ", "日本語", "日本語\n", "next"]);
    let numbers: Value = (0..5).map(|row| xi.cache().row(row)["ln"].clone()).collect();
    assert_eq!(numbers, json!([1, null, null, null, 2]));
}

#[test]
fn rows_wrap_by_the_widths_that_the_frontend_measures() {
    let mut xi = Frontend::on("iii iii WWW WWW");
    xi.edit("resize", json!({"width": 45, "height": 100}));
    xi.configure(json!({"word_wrap": true}));
    let strings = xi.last("measure_width")[0]["strings"].take();
    let widths: Value = strings.as_array().unwrap().iter().map(|text| if text == "W" { 10 } else { 2 }).collect();
    let id = xi.heard.iter().find(|message| message["method"] == "measure_width").unwrap()["id"].clone();
    xi.send(&json!({"id": id, "result": [widths]}));
    xi.sync();
    assert_eq!(xi.cache().texts(), ["iii iii ", "WWW ", "WWW"]);
}

#[test]
fn a_very_long_line_is_never_sent_whole() {
    let mut xi = Frontend::on("word ".repeat(400_000));
    xi.press("move_to_end_of_document");
    xi.insert("!");
    assert!(xi.cache().texts().concat().len() < 128 << 10);
    assert!(xi.cache().marked().ends_with("word !|"));
}

#[test]
fn an_edit_that_changes_nothing_gets_its_update() {
    let mut xi = Frontend::on("");
    xi.sync();
    let before = xi.cache().updates;
    xi.press("toggle_recording");
    assert_eq!(xi.cache().updates, before + 1);
}
