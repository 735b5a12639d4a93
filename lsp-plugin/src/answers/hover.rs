//! What a server says about a place, as plain text.

use serde_json::Value;

/// Empty if it has nothing to say.
pub(crate) fn hover(result: &Value) -> String {
    plain_text(&result["contents"])
}

/// From a string, marked-up text, or a list of those.
pub(super) fn plain_text(contents: &Value) -> String {
    let parts = contents.as_array().map_or(std::slice::from_ref(contents), Vec::as_slice);
    let texts = parts.iter().filter_map(|part| part.as_str().or(part["value"].as_str()));
    // Markdown reads well enough as it is, but for its fences. Room for a hover is scarce, so blank lines go too.
    let lines = texts.flat_map(str::lines).filter(|line| !line.trim().is_empty() && !line.starts_with("```"));
    lines.collect::<Vec<_>>().join("\n")
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn every_shape_gives_its_text() {
        let markup = json!({"kind": "markdown", "value": "```c\nint a\n```\n\nA count."});
        for contents in [markup, json!([{"language": "c", "value": "int a"}, "A count."]), json!("int a\r\nA count.")] {
            assert_eq!(hover(&json!({"contents": contents})), "int a\nA count.");
        }
        assert_eq!(hover(&Value::Null), "");
    }
}
