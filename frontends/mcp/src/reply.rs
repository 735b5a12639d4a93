//! The text of a reply, which never fills an agent's context.

use ropewalk_client::Error;

/// In bytes.
pub(crate) const LONGEST: usize = 48 << 10;
const CUT: &str = "\n[The rest is left out, since the reply is at its limit. Ask about one file.]";

/// Cuts a text that is too long, after a whole line if there is one, and says so.
pub(crate) fn bounded(mut text: String) -> String {
    if text.len() > LONGEST {
        let room = text.floor_char_boundary(LONGEST - CUT.len());
        text.truncate(text[..room].rfind('\n').filter(|&end| end > room / 2).unwrap_or(room));
        text.push_str(CUT);
    }
    text
}

pub(crate) fn of_error(error: Error) -> String {
    bounded(match error {
        Error::Misfit { message, excerpt } if excerpt.is_empty() => {
            format!("Nothing was changed: {message}. The file is empty.")
        }
        Error::Misfit { message, excerpt } => format!("Nothing was changed: {message}. The text is now:\n{excerpt}"),
        other => other.to_string(),
    })
}

/// One item on each line, or `none`.
pub(crate) fn list(items: Vec<String>, none: &str) -> String {
    if items.is_empty() { none.into() } else { items.join("\n") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_reply_is_cut_and_says_so() {
        for piece in ["é", "a line\n"] {
            let reply = bounded(piece.repeat(LONGEST));
            assert!(reply.len() <= LONGEST && reply.ends_with(&format!("{}{CUT}", piece.trim_end())));
        }
    }
}
