//! The names of keys, as the table of commands and the user spell them, and the text that keys and pastes bring.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

pub(crate) fn name(key: KeyEvent) -> String {
    let is_control = key.modifiers == KeyModifiers::CONTROL;
    let base = match key.code {
        // Most terminals send one byte for both of each of these pairs, and the rest should feel the same.
        KeyCode::Char('[') if is_control => return "Esc".into(),
        KeyCode::Char('i') if is_control => return "Tab".into(),
        KeyCode::Char('j' | 'm') if is_control => return "Enter".into(),
        KeyCode::Char('h') if is_control => return "Backspace".into(),
        KeyCode::Char('7' | '_') if is_control => "/".into(),
        KeyCode::Char(' ') => "Space".into(),
        KeyCode::Char(c) => c.to_uppercase().to_string(),
        KeyCode::BackTab => "Tab".into(),
        KeyCode::F(number) => format!("F{number}"),
        code => format!("{code:?}"),
    };
    // In kitty's protocol a capital comes without the Shift that made it.
    let mut modifiers = key.modifiers;
    if key.code.as_char().is_some_and(char::is_uppercase) {
        modifiers |= KeyModifiers::SHIFT;
    }
    let prefixes = [(KeyModifiers::CONTROL, "Ctrl-"), (KeyModifiers::ALT, "Alt-"), (KeyModifiers::SHIFT, "Shift-")];
    prefixes.iter().filter(|(held, _)| modifiers.contains(*held)).map(|(_, prefix)| *prefix).chain([&*base]).collect()
}

/// The character that a key types, if it types one.
pub(crate) fn typed(key: KeyEvent) -> Option<char> {
    key.code.as_char().filter(|_| (key.modifiers - KeyModifiers::SHIFT).is_empty())
}

/// A terminal sends a pasted line end as Enter, and a clipboard may hold any kind.
pub(crate) fn with_line_feeds(pasted: &str) -> String {
    pasted.replace("\r\n", "\n").replace('\r', "\n")
}
