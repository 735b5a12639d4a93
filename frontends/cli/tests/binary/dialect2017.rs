//! What a script gets that pipes lines in and never sends `client_started`.

use serde_json::{Value, json};

use crate::support::{Home, calls};

/// Opens `text` and runs the edits. The last is sent as a request.
fn run(text: &str, edits: &[(&str, Value)]) -> Vec<Value> {
    let mut script = vec![json!({"id": 0, "method": "new_view", "params": {"file_path": "sample"}})];
    script.extend(edits.iter().map(|(method, params)| {
        json!({"method": "edit", "params": {"view_id": "view-id-1", "method": method, "params": params}})
    }));
    script.last_mut().unwrap()["id"] = json!("last");
    Home::new().write("sample", text).pipe(script.iter().map(|message| format!("{message}\n")).collect::<String>())
}

fn last_update(text: &str, edits: &[(&str, Value)]) -> Value {
    calls(&run(text, edits), "update").pop().unwrap()["update"].clone()
}

fn numbered(lines: usize) -> String {
    (0..lines).map(|line| format!("{line}\n")).collect()
}

#[test]
fn the_first_answer_names_the_view_and_updates_carry_it_twice() {
    let output = run("hello", &[("move_right", json!({}))]);
    assert_eq!(output[0], json!({"id": 0, "result": "view-id-1"}));
    let update = calls(&output, "update")[0];
    assert_eq!((&update["tab"], &update["view_id"]), (&json!("view-id-1"), &json!("view-id-1")));
}

#[test]
fn clicks_and_drags_select() {
    let update = last_update("hello", &[("click", json!([0, 5, 0, 1])), ("drag", json!([0, 4, 0]))]);
    let lines = json!([["hello", ["sel", 4, 5], ["cursor", 4]]]);
    assert_eq!(update, json!({"first_line": 0, "height": 1, "lines": lines, "scrollto": [0, 4], "pristine": true}));
    let shifted = last_update("one two", &[("click", json!([0, 1, 0, 1])), ("click", json!([0, 6, 2, 1]))]);
    assert_eq!(shifted["lines"], json!([["one two", ["sel", 1, 6], ["cursor", 6]]]));
    let double = last_update("one two", &[("click", json!([0, 5, 0, 2]))]);
    assert_eq!(double["lines"], json!([["one two", ["sel", 4, 7], ["cursor", 7]]]));
}

#[test]
fn a_toggled_cursor_types_too() {
    let toggle = ("gesture", json!({"line": 1, "col": 1, "ty": "toggle_sel"}));
    let update = last_update("a\nb", &[toggle, ("insert", json!({"chars": "é"}))]);
    assert_eq!(update["lines"], json!([["éa\n", ["cursor", 2]], ["bé", ["cursor", 3]]]));
}

#[test]
fn scrolling_sets_the_fragment_and_the_size_of_a_page() {
    let update = last_update(&numbered(1000), &[("scroll", json!([500, 510]))]);
    assert_eq!((&update["first_line"], &update["height"]), (&json!(498), &json!(1001)));
    assert_eq!((&update["lines"][0], update["lines"].as_array().unwrap().len()), (&json!(["498\n"]), 14));
    let paged = last_update(&numbered(1000), &[("scroll", json!([0, 10])), ("page_down", json!([]))]);
    assert_eq!(paged["scrollto"], json!([8, 0]));
}

#[test]
fn the_fragment_follows_the_cursor() {
    let update = last_update(&numbered(1000), &[("move_to_end_of_document", Value::Null)]);
    assert_eq!(update["lines"].as_array().unwrap().last(), Some(&json!(["", ["cursor", 0]])));
}

#[test]
fn render_lines_works_inside_edit_and_stops_at_the_end() {
    let output = run(&numbered(100), &[("render_lines", json!({"first_line": 99, "last_line": 500}))]);
    assert_eq!(output.last(), Some(&json!({"id": "last", "result": [["99\n"], [""]]})));
}

#[test]
fn a_save_at_the_end_of_input_is_finished() {
    let (home, text) = (Home::new(), numbered(200_000));
    home.write("big", &text).pipe(
        r#"{"method":"new_view","params":{"file_path":"big"}}
        {"method":"edit","params":{"tab":"view-id-1","method":"move_to_end_of_document"}}
        {"method":"edit","params":{"view_id":"view-id-1","method":"insert","params":{"chars":"end"}}}
        {"method":"save","params":{"view_id":"view-id-1","file_path":"big"}}"#,
    );
    assert!(home.read_text("big") == text + "end");
}
