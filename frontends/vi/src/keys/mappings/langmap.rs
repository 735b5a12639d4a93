//! 'langmap', which lets a keyboard in another alphabet give commands.

use crate::keys::typeahead::Queued;
use crate::keys::{Key, Mode};
use crate::{Opt, Vi};

/// What `langmap` turns a character into. Each of its parts is `abc;ABC` or `aAbBcC`, and a backslash takes the
/// meaning from a comma, a semicolon or itself.
fn translated(langmap: &str, c: char) -> Option<char> {
    let mut chars = langmap.chars().peekable();
    while chars.peek().is_some() {
        let mut part = Vec::new();
        let mut semicolon = None;
        while let Some(next) = chars.next().filter(|next| *next != ',') {
            match next {
                ';' => semicolon = Some(part.len()),
                '\\' => part.extend(chars.next()),
                _ => part.push(next),
            }
        }
        let found = match semicolon {
            Some(at) => part[..at].iter().zip(&part[at..]).find(|(from, _)| **from == c).map(|(_, to)| *to),
            None => part.chunks_exact(2).find(|pair| pair[0] == c).map(|pair| pair[1]),
        };
        if found.is_some() {
            return found;
        }
    }
    None
}

impl Vi<'_> {
    /// What a key means as a command. Text is typed as it is.
    pub(in crate::keys) fn through_langmap(&self, mode: Mode, queued: Queued) -> Key {
        let langmap = self.editor.options.string(Opt::LangMap);
        if langmap.is_empty() || mode.is_inserting() || mode == Mode::CommandLine {
            return queued.key;
        }
        let applies = queued.is_typed || self.flag(Opt::LangRemap);
        queued.key.char().filter(|_| applies).and_then(|c| translated(&langmap, c)).map_or(queued.key, Key::of)
    }

    /// The same for the key that was read last, as the second key of a command.
    pub(crate) fn as_command_key(&self, key: Key) -> Key {
        self.local().last_key.get().map_or(key, |last| self.through_langmap(Mode::Normal, Queued { key, ..last }))
    }
}
