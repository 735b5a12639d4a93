//! A frontend's line cache always equals a fresh render.

use proptest::prelude::*;
use proptest::sample::select;
use serde_json::{Value, json};

use crate::support::{Frontend, seeded};

const PLAIN: &str = "move_up move_down move_left move_word_right move_down_and_modify_selection page_down page_up \
    move_word_left_and_modify_selection move_to_end_of_document add_selection_below collapse_selections \
    insert_newline insert_tab delete_backward delete_word_forward delete_to_end_of_paragraph duplicate_line indent \
    outdent transpose uppercase undo redo cut yank find_next find_all replace_next";

fn text(most: usize) -> impl Strategy<Value = String> {
    let pieces = select(&["a", "word", " ", " ", "\n", "\n", "\r\n", "\t", "é", "日本", "👍", "unbreakablylong"][..]);
    prop::collection::vec(pieces, 0..most).prop_map(|pieces| pieces.concat())
}

fn edit() -> impl Strategy<Value = (&'static str, Value)> {
    let gesture = select(&["point_select", "toggle_sel", "range_select", "line_select"][..]);
    prop_oneof![
        8 => select(PLAIN.split_whitespace().collect::<Vec<_>>()).prop_map(|method| (method, json!([]))),
        3 => text(6).prop_map(|chars| ("insert", json!({"chars": chars}))),
        2 => (0..40, 0..12, gesture).prop_map(|(line, col, ty)| ("gesture", json!({"line": line, "col": col, "ty": ty}))),
        2 => (0..40, 0..12).prop_map(|(top, rows)| ("scroll", json!([top, top + rows]))),
        1 => (0..40, 0..12).prop_map(|(top, rows)| ("request_lines", json!([top, top + rows]))),
    ]
}

/// A cached row as `render_lines` would give it.
fn as_rendered(row: &Value) -> Value {
    let (mut line, mut end) = (vec![row["text"].clone()], 0);
    for style in row["styles"].as_array().unwrap().chunks(3) {
        let start = end + style[0].as_i64().unwrap();
        end = start + style[1].as_i64().unwrap();
        line.extend((style[2] == 0).then(|| json!(["sel", start, end])));
    }
    line.extend(row["cursor"].as_array().unwrap().iter().map(|cursor| json!(["cursor", cursor])));
    line.into()
}

fn assert_fresh(xi: &mut Frontend, wrap_width: usize) {
    let rendered = xi.edit("render_lines", json!([0, 100_000]));
    // A new view has laid the text out from scratch.
    let edited = xi.view.clone();
    xi.open("sample");
    xi.configure(json!({"wrap_width": wrap_width}));
    xi.edit("scroll", json!([0, 100_000]));
    let (cache, fresh) = (&xi.caches[&edited], xi.cache());
    assert_eq!(cache.rows.len(), fresh.rows.len());
    for (index, row) in cache.rows.iter().enumerate().filter_map(|(index, row)| Some((index, row.as_ref()?))) {
        assert_eq!(as_rendered(row), rendered[index], "row {index}");
        assert_eq!((&row["text"], &row["ln"]), (&fresh.row(index)["text"], &fresh.row(index)["ln"]), "row {index}");
    }
    xi.on_view("close_view", json!({}));
    xi.view = edited;
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn after_random_edits(
        start in text(150),
        wrap_width in select(&[0, 7, 20][..]),
        batches in prop::collection::vec(prop::collection::vec(edit(), 1..4), 1..20),
    ) {
        let mut xi = Frontend::on(start);
        xi.configure(json!({"wrap_width": wrap_width}));
        xi.edit("find", json!({"chars": "word"}));
        xi.edit("replace", json!({"chars": "a\nword"}));
        xi.edit("highlight_find", json!({"visible": true}));
        for batch in batches {
            for (method, params) in batch {
                xi.notify("edit", json!({"view_id": xi.view, "method": method, "params": params}));
            }
            assert_fresh(&mut xi, wrap_width);
        }
        prop_assert!(xi.seen("alert").is_empty());
    }
}
