//! What a server says about the call that the cursor is in.

use ropewalk_plugin::protocol::Signature;
use ropey::Rope;
use serde_json::Value;

use super::hover::plain_text;
use crate::text::{Encoding, is_word};

pub(crate) fn signature(result: &Value, encoding: Encoding) -> Option<Signature> {
    let index = |value: &Value| value.as_u64().map(|index| index as usize);
    let all = result["signatures"].as_array()?;
    let chosen = index(&result["activeSignature"]).and_then(|at| all.get(at)).or(all.first())?;
    let mut signature = Signature::default();
    signature.label = chosen["label"].as_str()?.replace(['\r', '\n'], " ");
    signature.documentation = plain_text(&chosen["documentation"]);
    let active = index(&chosen["activeParameter"]).or(index(&result["activeParameter"])).unwrap_or(0);
    let parameters = chosen["parameters"].as_array().and_then(|all| all.get(..=active));
    signature.active = parameters.and_then(|parameters| last_range(&signature.label, parameters, encoding));
    Some(signature)
}

/// Where the last of the parameters is in the label. Each is a pair of offsets, or a text to look for after the one
/// before it.
fn last_range(label: &str, parameters: &[Value], encoding: Encoding) -> Option<[usize; 2]> {
    let (line, opening) = (Rope::from(label), label.find('(').map_or(0, |at| at + 1));
    let offset = |units: &Value| Some(encoding.offset(&line, lsp_types::Position::new(0, units.as_u64()? as u32)));
    parameters.iter().try_fold([opening; 2], |[_, from], parameter| match parameter["label"].as_str() {
        Some(name) => {
            let mut starts = label[from..].match_indices(name).map(|(at, _)| from + at);
            starts.find(|&at| !label[..at].ends_with(is_word)).map(|at| [at, at + name.len()])
        }
        None => Some([offset(&parameter["label"][0])?, offset(&parameter["label"][1])?]),
    })
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn the_active_parameter_is_given_in_bytes() {
        let active = |parameters: Value| {
            let result = json!({"activeParameter": 1, "signatures": [{"label": "a(é, a)", "parameters": parameters}]});
            signature(&result, Encoding::Utf16).unwrap().active
        };
        assert_eq!(active(json!([{"label": "é"}, {"label": "a"}])), Some([6, 7]));
        assert_eq!(active(json!([{"label": [2, 3]}, {"label": [5, 6]}])), Some([6, 7]));
        assert_eq!(active(json!([{"label": "é"}])), None);
    }
}
