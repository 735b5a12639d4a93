//! Menus. They are kept for `:emenu`, and a GUI hears only that they have changed.

use super::{BLANKS, Call, first_word, split_at_blank};
use crate::messages::Kind;
use crate::{Result, Vi, fail, keys};

pub(super) struct Item {
    /// The names of its menus and its own, with dots between.
    path: String,
    keys: String,
    is_remapped: bool,
}

/// The path that starts `text`, without its shortcut marks and the text after `<Tab>`, and the rest.
fn split_path(text: &str) -> (String, &str) {
    let (path, rest) = split_at_blank(text);
    (path.split("<Tab>").next().unwrap_or(path).replace(['\\', '&'], ""), rest.trim_start_matches(BLANKS))
}

impl Item {
    fn is_under(&self, path: &str) -> bool {
        matches!(path, "" | "*") || self.path.strip_prefix(path).is_some_and(|it| it.is_empty() || it.starts_with('.'))
    }
}

fn note_change(vi: &Vi) {
    vi.editor.ex.menu_version.update(|version| version + 1);
    vi.editor.touch();
}

pub(super) fn define(vi: &Vi, call: &Call) -> Result<()> {
    let is_option = |word: &str| {
        ["<script>", "<silent>", "<special>", "enable", "disable"].contains(&word)
            || word.starts_with("icon=")
            || word.starts_with(|c: char| c.is_ascii_digit()) && word.chars().all(|c| c.is_ascii_digit() || c == '.')
    };
    let mut rest = call.argument;
    while is_option(first_word(rest).0) {
        rest = first_word(rest).1;
    }
    let ((path, keys), mut items) = (split_path(rest), vi.editor.ex.menus.borrow_mut());
    if keys.is_empty() {
        let listed = items.iter().filter(|item| item.is_under(&path));
        let rows: String = listed.map(|item| format!("\n{}  {}", item.path, item.keys)).collect();
        vi.say(Kind::Echo, &format!("--- Menus ---{rows}"));
        return Ok(());
    }
    // Of the items for several modes under one name, that for normal mode is the one to run.
    let is_for_normal = call.name.starts_with(['m', 'a', 'n']);
    let item = Item { path, keys: keys.into(), is_remapped: !call.name.contains("nore") };
    match items.iter_mut().find(|old| old.path == item.path) {
        Some(old) if is_for_normal => *old = item,
        Some(_) => {}
        None => items.push(item),
    }
    note_change(vi);
    Ok(())
}

pub(super) fn remove(vi: &Vi, call: &Call) -> Result<()> {
    let path = split_path(call.argument).0;
    if vi.editor.ex.menus.borrow_mut().extract_if(.., |item| item.is_under(&path)).count() == 0 && path != "*" {
        fail!("E329: No menu \"{path}\"");
    }
    note_change(vi);
    Ok(())
}

pub(super) fn run(vi: &Vi, call: &Call) -> Result<()> {
    let path = call.argument.replace(['\\', '&'], "");
    let found =
        vi.editor.ex.menus.borrow().iter().find(|it| it.path == path).map(|it| (it.keys.clone(), it.is_remapped));
    let Some((keys, is_remapped)) = found else { fail!("E334: Menu not found: {path}") };
    vi.normal(&keys::replace_termcodes(&keys, true, true), is_remapped)
}
