//! Whatever a peer sends, the core answers or clamps, and loses nothing.

use serde_json::{Value, json};

use crate::support::{Frontend, Home, assert_says, calls};

/// What the core says to `line`, which must leave a buffer as it was.
fn answer_to(line: impl AsRef<[u8]>) -> Value {
    let before = br#"{"method":"new_view"}
        {"id":"before","method":"edit","params":{"view_id":"view-id-1","method":"insert","params":{"chars":"kept"}}}"#;
    let after = br#"{"id":"after","method":"debug_get_contents","params":{"view_id":"view-id-1"}}"#;
    let mut output = Home::new().pipe([&before[..], line.as_ref(), b"", after].join(&b"\r\n"[..]));
    assert_eq!(output.pop(), Some(json!({"id": "after", "result": "kept"})));
    output.drain(..=output.iter().position(|message| message["id"] == "before").unwrap());
    output.retain(|message| message["method"] == "alert");
    assert_eq!(output.len(), 1, "{output:?}");
    output.remove(0)
}

#[test]
fn a_bad_request_gets_a_code_and_a_message() {
    let edit = |rest| format!(r#"{{"id":7,"method":"edit","params":{{"view_id":"view-id-1",{rest}}}}}"#);
    for (line, code, part) in [
        (r#"{"id":7,"method":"#.into(), -32700, "not JSON"),
        (r#"{"id":7}"#.into(), -32600, "no `method`"),
        (r#"{"id":7,"method":"fly"}"#.into(), -32601, "`fly`"),
        (edit(r#""method":"fly""#), -32601, "`fly`"),
        (edit(r#""method":"insert","params":{"chars":5}"#), -32602, "insert"),
        (edit(r#""method":"insert""#), -32602, "chars"),
        (edit(r#""method":"find","params":{"chars":"(","regex":true}"#), -32602, "unclosed group"),
        (r#"{"id":7,"method":"close_view","params":{"view_id":"view-id-9"}}"#.into(), -32602, "view-id-9"),
        (r#"{"id":7,"method":"set_theme","params":{"theme_name":"Plaid"}}"#.into(), -32602, "Plaid"),
        (r#"{"id":7,"method":"new_view","params":{"file_path":"/"}}"#.into(), -32000, "folder"),
        (format!(r#"{{"id":7,"method":"x","params":{}{}}}"#, "[".repeat(200), "]".repeat(200)), -32600, "128"),
    ] {
        let output = Home::new().pipe(format!("{{\"method\":\"new_view\"}}\n{line}"));
        let answer = output.iter().find(|message| message["id"] == 7).unwrap();
        assert_eq!(answer["error"]["code"], code, "{line}");
        assert_says(&answer["error"]["message"], part);
    }
}

#[test]
fn a_bad_notification_gets_an_alert() {
    for line in [&b"}{"[..], b"[1]", b"null", b"{\"method\":\"\xff\"}", br#"{"method":"save","params":7}"#] {
        assert_eq!(answer_to(line)["method"], "alert");
    }
    assert_says(answer_to(r#"{"method":"save","params":{"view_id":"view-id-1"}}"#), "a path is needed");
}

#[test]
fn a_message_over_the_limit_is_skipped() {
    assert_says(answer_to(vec![b'x'; (256 << 20) + 1]), "limit of 256 MiB");
    let mut request = br#"{"id":7,"method":"hello","params":{"name":""#.to_vec();
    request.resize((256 << 20) + 1, b'x');
    assert_eq!(Home::new().pipe(request)[0]["id"], 7);
}

#[test]
fn a_response_to_nothing_is_ignored() {
    let output = Home::new().pipe("{\"id\":3,\"result\":1}\n{\"id\":4,\"method\":\"new_view\"}");
    assert_eq!((&output[0]["id"], calls(&output, "alert").len()), (&json!(4), 0));
}

#[test]
fn positions_are_clamped() {
    let mut xi = Frontend::on("日本\ne\u{301}x");
    for (line, col, marked) in [
        (json!(0), json!(4), "日|本\ne\u{301}x"),
        (json!(0), json!(u64::MAX), "日本|\ne\u{301}x"),
        (json!(1), json!(1), "日本\n|e\u{301}x"),
        (json!(1e30), json!(0), "日本\ne\u{301}x|"),
        (json!(-3), json!(-1), "|日本\ne\u{301}x"),
    ] {
        xi.edit("gesture", json!({"line": line, "col": col, "ty": "point_select"}));
        assert_eq!(xi.cache().marked(), marked);
    }
    for rows in [json!([9, 2]), json!([u64::MAX, u64::MAX]), json!([0, u64::MAX])] {
        xi.edit("scroll", rows.clone());
        xi.edit("request_lines", rows);
        xi.press("page_down page_up");
    }
    assert_eq!(xi.cache().marked(), "|日本\ne\u{301}x");
}

#[test]
fn neither_a_file_nor_a_buffer_may_pass_the_size_limit() {
    let mut xi = Frontend::on("12345");
    xi.request("modify_user_config", json!({"domain": "general", "changes": {"max_file_size": 8}}));
    assert_says(xi.try_edit("insert", json!({"chars": "6789"})).unwrap_err(), "max_file_size");
    assert_eq!(xi.text(), "12345");
    xi.home.write("large", "123456789");
    assert_says(xi.try_request("new_view", json!({"file_path": "large"})).unwrap_err(), "limit of 8 bytes");
}
