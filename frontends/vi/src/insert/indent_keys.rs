//! 'indentkeys' and 'cinkeys': which keys indent their line anew.

use crate::keys::{Key, parse};
use crate::motions::is_blank;
use crate::{Pos, Vi};

/// No word of these options, and no label, is looked for further back in a line than this many bytes.
const REACH: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Trigger {
    /// A key that would only indent, and not be typed: `!^F`.
    InsteadOf(Key),
    /// A key that is about to be typed: `*;`.
    Before(Key),
    After(Key),
    Opened {
        is_above: bool,
    },
    /// A word has been completed.
    Completed,
}

/// The line before the cursor.
struct Context<'a> {
    /// Without its indent.
    text: &'a str,
    /// False if the line is long, and `text` only the end of it.
    is_whole: bool,
    is_keyword: &'a dyn Fn(char) -> bool,
}

/// The key that an item names, as `}`, `^F`, `<Tab>` or `<:>` do.
fn key_of(name: &str) -> Option<Key> {
    match name.as_bytes() {
        [b'^', letter @ b'?'..=b'_'] => Some(Key::control(char::from(*letter))),
        [b'<', c, b'>'] => Some(Key::of(char::from(*c))),
        _ => Some(parse(name)).filter(|keys| keys.len() == 1).map(|keys| keys[0]),
    }
}

impl Context<'_> {
    /// Whether the text ends with `word`, or after a completion, with a word that starts so.
    fn has_word(&self, word: &str, is_completed: bool, must_be_first: bool) -> bool {
        let fold = |text: &str| if word.starts_with('~') { text.to_lowercase() } else { text.into() };
        let text = fold(self.text);
        let word = fold(word.strip_prefix('~').unwrap_or(word));
        let before = match is_completed {
            true => Some(text.trim_end_matches(self.is_keyword)).filter(|it| text[it.len()..].starts_with(&word)),
            false => text.strip_suffix(&word),
        };
        before.is_some_and(
            |it| if must_be_first { it.is_empty() && self.is_whole } else { !it.ends_with(self.is_keyword) },
        )
    }

    fn is_label(&self) -> bool {
        let name = self.text.strip_suffix(':').unwrap_or(self.text);
        !name.ends_with(':') && (name.starts_with("case ") || !name.is_empty() && name.chars().all(self.is_keyword))
    }

    fn fits(&self, item: &str, trigger: Trigger) -> bool {
        let (key, item) = match (trigger, item.split_at_checked(1).filter(|it| !it.1.is_empty())) {
            (Trigger::InsteadOf(key), Some(("!", rest))) | (Trigger::Before(key), Some(("*", rest))) => {
                (Some(key), rest)
            }
            (Trigger::InsteadOf(_) | Trigger::Before(_), _) | (_, Some(("!" | "*", _))) => return false,
            (Trigger::After(key), _) => (Some(key), item),
            _ => (None, item),
        };
        let name = item.strip_prefix('0').filter(|name| !name.is_empty()).unwrap_or(item);
        let must_be_first = name.len() < item.len();
        let typed = key.and_then(Key::char);
        match name {
            "o" | "O" => trigger == Trigger::Opened { is_above: name == "O" },
            "e" => typed == Some('e') && self.text == "else",
            ":" => typed == Some(':') && self.is_label(),
            _ if name.len() > 1 && name.starts_with('=') => {
                let is_completed = trigger == Trigger::Completed;
                (is_completed || typed.is_some()) && self.has_word(&name[1..], is_completed, must_be_first)
            }
            _ => {
                let is_first = self.text.chars().count() <= usize::from(matches!(trigger, Trigger::After(_)));
                key.is_some() && key == key_of(name) && (!must_be_first || is_first && self.is_whole)
            }
        }
    }
}

impl Vi<'_> {
    pub(super) fn reindents_at(&self, trigger: Trigger) -> bool {
        let Some(option) = self.indent_keys_option() else { return false };
        let cursor = self.cursor();
        let start = Pos::new(cursor.line, cursor.col.saturating_sub(REACH));
        let lines = self.lines();
        let before = lines.slice(start..cursor);
        let classes = self.classes(false);
        let context = Context {
            text: before.trim_start_matches(is_blank),
            is_whole: lines.is_in_indent(start),
            is_keyword: &|c| classes.is_keyword(c),
        };
        self.items_of(option).iter().any(|item| context.fits(item.trim_start(), trigger))
    }
}
