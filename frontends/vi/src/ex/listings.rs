//! Buffers that list things, in which Enter opens what the cursor's line stands for.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use unicode_width::UnicodeWidthStr;

use super::path_of;
use super::quickfix::{Stack, moving};
use crate::messages::Kind;
use crate::{Buffer, Error, Opt, Pos, Result, Session, Value, Vi};

#[derive(Clone)]
pub(crate) enum Listing {
    /// The current quickfix or location list.
    Places(Rc<Stack>),
    /// A history, in the command-line window.
    Commands,
    /// An absolute path, and the name in each line.
    Folder(PathBuf, Rc<[String]>),
}

impl Buffer {
    pub(crate) fn listing(&self) -> Option<Listing> {
        self.ex.listing.borrow().clone()
    }

    pub fn lists_folder(&self) -> bool {
        matches!(self.listing(), Some(Listing::Folder(..)))
    }
}

impl Session {
    /// What a buffer without a file is called.
    pub(super) fn label_without_name(&self, buffer: &Buffer) -> String {
        match buffer.listing() {
            Some(Listing::Places(stack)) => format!("{} {}", stack.label(), stack.title()).trim_end().into(),
            Some(Listing::Commands) => "[Command Line]".into(),
            Some(Listing::Folder(path, _)) => super::text_of(&path.join("")),
            None => match buffer.help_page() {
                Some(page) => page,
                None if matches!(&*buffer.options.string(Opt::BufType), "nofile" | "acwrite") => "[Scratch]".into(),
                None => "[No Name]".into(),
            },
        }
    }
}

impl Vi<'_> {
    /// Shows items down each column first, with at least `gap` blanks between the columns.
    pub(crate) fn say_in_columns(&self, items: &[String], gap: usize) {
        let Some(width) = items.iter().map(|item| item.width() + gap).max() else { return };
        let columns = ((self.session.ui.size.get().0 + 1) / width.max(1)).max(1);
        let rows = items.len().div_ceil(columns);
        for row in 0..rows {
            let padded = |(column, item): (usize, &String)| {
                item.clone() + &" ".repeat(if column + 1 < columns { width - item.width() } else { 0 })
            };
            self.say(Kind::Echo, &items[row..].iter().step_by(rows).enumerate().map(padded).collect::<String>());
        }
    }

    /// An empty buffer that cannot be edited, and goes with its last window.
    pub(super) fn create_listing(&self, listing: Listing) -> Result<Rc<Buffer>> {
        let buffer = self.create_buffer(false, true)?;
        buffer.options.store(Opt::BufHidden, "wipe".into());
        buffer.options.store(Opt::Modifiable, Value::Bool(false));
        buffer.ex.listing.replace(Some(listing));
        Ok(buffer)
    }

    /// The buffer of the command-line window, which can be edited.
    pub(crate) fn create_command_buffer(&self, text: &str) -> Result<Rc<Buffer>> {
        let buffer = self.create_listing(Listing::Commands)?;
        self.write_listing(&buffer, 0, text)?;
        self.close_undo_group();
        buffer.options.store(Opt::Modifiable, Value::Bool(true));
        Ok(buffer)
    }

    /// Replaces its lines from `first` on.
    pub(crate) fn write_listing(&self, buffer: &Buffer, first: usize, text: &str) -> Result<()> {
        let (end, was_modifiable) = (buffer.lines().count(), buffer.options.get(Opt::Modifiable));
        buffer.options.store(Opt::Modifiable, Value::Bool(true));
        // These lines are the editor's, and not a program's for someone to review.
        let write = || self.replace_in(buffer, Pos::new(first.min(end), 0)..Pos::new(end, 0), text);
        let written = self.on_behalf_of(None, || self.unlocking_text(write));
        buffer.options.store(Opt::Modifiable, was_modifiable);
        written
    }

    /// A listing of a folder, with the folders first. `None` if the path is of no folder.
    pub(super) fn list_folder(&self, path: &Path) -> Result<Option<Rc<Buffer>>> {
        let Some(folder) = self.find_folder(path)? else { return Ok(None) };
        let mut names = [vec!["../".into()], self.names_in(&folder, "")?, self.names_in(&folder, ".")?].concat();
        names.sort_by_key(|name| !name.ends_with('/'));
        let text: String = names.iter().map(|name| name.replace(['\n', '\r'], "?") + "\n").collect();
        let buffer = self.create_listing(Listing::Folder(folder, names.into()))?;
        self.write_listing(&buffer, 0, &text)?;
        self.say(Kind::Echo, "Enter opens a name, - goes up, and :Files finds a file");
        Ok(Some(buffer))
    }

    /// What a key of normal mode does in a listing, if that is not what it does elsewhere.
    pub(crate) fn press_in_listing(&self, key: &str) -> Option<Result<()>> {
        if !matches!(key, "<CR>" | "<NL>" | "<C-C>" | "-") {
            return None;
        }
        let (listing, line) = (self.buffer().listing()?, self.cursor().line);
        Some(match (listing, key) {
            (Listing::Places(stack), "<CR>") => moving::jump(self, &stack, line, false),
            (Listing::Commands, "<CR>" | "<NL>" | "<C-C>") if self.is_in_command_window() => {
                self.choose_in_command_window(key != "<C-C>");
                Ok(())
            }
            (Listing::Folder(folder, names), "<CR>" | "-") => match names.get(if key == "-" { 0 } else { line }) {
                Some(name) => self.edit_file(&folder.join(path_of(name))),
                None => Err(Error::Beep),
            },
            _ => return None,
        })
    }
}
