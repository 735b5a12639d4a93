//! `:oldfiles`: the files that people have had open in this core.

use super::{path_of, text_of};
use crate::ex::Call;
use crate::messages::Kind;
use crate::{Result, Vi};

impl Vi<'_> {
    /// `v:oldfiles`: absolute, the latest first.
    pub(crate) fn old_files(&self) -> Vec<String> {
        self.editor.core.recent_files().iter().map(|path| text_of(path)).collect()
    }
}

pub(in crate::ex) fn list(vi: &Vi, _: &Call) -> Result<()> {
    list_some(vi, vi.modifiers().browse, |_| Ok(true))
}

/// With `asks`, it then edits the one whose number is typed.
pub(in crate::ex) fn list_some(vi: &Vi, asks: bool, is_wanted: impl Fn(&str) -> Result<bool>) -> Result<()> {
    let names = vi.old_files();
    if names.is_empty() {
        vi.say(Kind::Message, "No old files");
        return Ok(());
    }
    for (index, name) in names.iter().enumerate() {
        if is_wanted(name)? {
            vi.say(Kind::Echo, &format!("{}: {name}", index + 1));
        }
    }
    if !asks {
        return Ok(());
    }
    let answer = vi.ask_line("Type number and <Enter> (empty cancels): ", "")?.unwrap_or_default();
    match answer.trim().parse::<usize>().ok().and_then(|number| names.get(number.checked_sub(1)?)) {
        Some(name) => vi.edit_file(&path_of(name)),
        None => Ok(()),
    }
}
