//! Keys and the mouse, as Neovim's API spells them.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEventKind};

const PREFIXES: [(KeyModifiers, &str); 4] = [
    (KeyModifiers::CONTROL, "C-"),
    (KeyModifiers::ALT, "M-"),
    (KeyModifiers::SHIFT, "S-"),
    (KeyModifiers::SUPER, "D-"),
];

pub(super) fn modifiers(held: KeyModifiers) -> String {
    PREFIXES.iter().filter(|(modifier, _)| held.contains(*modifier)).map(|(_, prefix)| *prefix).collect()
}

/// `None` for a key that vi has no name for.
pub(super) fn key(key: KeyEvent) -> Option<String> {
    let mut held = key.modifiers;
    let is_control = held.contains(KeyModifiers::CONTROL);
    // Shift has already gone into a character, unless Ctrl is held too.
    if key.code.as_char().is_some_and(|c| !c.is_lowercase()) && !is_control {
        held.remove(KeyModifiers::SHIFT);
    }
    let name = match key.code {
        KeyCode::Char('<') => "lt",
        KeyCode::Char(c) if held.is_empty() => return Some(c.into()),
        // These are the bytes 0x1c to 0x1f, which crossterm names by the digits that also send them.
        KeyCode::Char('4') if is_control => "\\",
        KeyCode::Char('5') if is_control => "]",
        KeyCode::Char('6') if is_control => "^",
        KeyCode::Char('7') if is_control => "_",
        KeyCode::Char(' ') => "Space",
        KeyCode::Char('>') => "Char-62",
        KeyCode::Char(c) => &c.to_string(),
        KeyCode::F(number @ 1..=20) => &format!("F{number}"),
        KeyCode::Enter => "CR",
        KeyCode::Esc => "Esc",
        KeyCode::Tab | KeyCode::BackTab => "Tab",
        KeyCode::Backspace => "BS",
        KeyCode::Delete => "Del",
        KeyCode::Insert => "Insert",
        KeyCode::Up => "Up",
        KeyCode::Down => "Down",
        KeyCode::Left => "Left",
        KeyCode::Right => "Right",
        KeyCode::Home => "Home",
        KeyCode::End => "End",
        KeyCode::PageUp => "PageUp",
        KeyCode::PageDown => "PageDown",
        _ => return None,
    };
    Some(format!("<{}{name}>", modifiers(held)))
}

/// The button and the action of `nvim_input_mouse`.
pub(super) fn mouse(kind: MouseEventKind) -> Option<(&'static str, &'static str)> {
    let name = |button| match button {
        MouseButton::Left => "left",
        MouseButton::Right => "right",
        MouseButton::Middle => "middle",
    };
    Some(match kind {
        MouseEventKind::Down(button) => (name(button), "press"),
        MouseEventKind::Drag(button) => (name(button), "drag"),
        MouseEventKind::Up(button) => (name(button), "release"),
        MouseEventKind::ScrollUp => ("wheel", "up"),
        MouseEventKind::ScrollDown => ("wheel", "down"),
        MouseEventKind::ScrollLeft => ("wheel", "left"),
        MouseEventKind::ScrollRight => ("wheel", "right"),
        MouseEventKind::Moved => return None,
    })
}
