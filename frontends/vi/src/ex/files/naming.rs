//! Which buffers a session knows, and finding one by its number or its name.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::{path_of, text_of};
use crate::autocommands::Wildcards;
use crate::{Buffer, Error, Opt, Result, Session, Vi, fail};

impl Session {
    /// Every client's open buffers, by number, but for those that this one has deleted.
    pub fn buffers(&self) -> Vec<Rc<Buffer>> {
        let mut all = self.editor.buffers();
        all.retain(|buffer| self.holds(buffer) || !self.ex.deleted.borrow().contains(&buffer.id));
        all
    }

    /// The same, with those that it has closed and not wiped out.
    pub(crate) fn known_buffers(&self) -> Vec<Rc<Buffer>> {
        let mut all = self.buffers();
        let mut closed = self.ex.files.closed.borrow_mut();
        if !closed.is_empty() {
            // Another client may have opened the file since.
            let paths: BTreeSet<_> = all.iter().filter_map(|buffer| buffer.properties().path).collect();
            let numbers: BTreeSet<_> = all.iter().map(|buffer| buffer.number).collect();
            closed.retain(|number, it| {
                !numbers.contains(number) && it.path.as_ref().is_none_or(|it| !paths.contains(it))
            });
            all.extend(closed.values().map(|it| it.buffer.clone()));
            all.sort_by_key(|buffer| buffer.number);
        }
        all
    }

    pub(super) fn listed_buffers(&self) -> Vec<Rc<Buffer>> {
        self.known_buffers().into_iter().filter(|buffer| buffer.is_listed()).collect()
    }

    /// As `bufloaded()`.
    pub fn has_loaded(&self, buffer: &Buffer) -> bool {
        let is_unloaded = self.ex.files.unloaded.borrow().contains(&buffer.id);
        buffer.is_open() && (!is_unloaded || buffer.properties().is_edited)
    }

    /// Its file, even if the buffer has been closed.
    pub(crate) fn file_of(&self, buffer: &Buffer) -> Option<PathBuf> {
        match buffer.is_open() {
            true => buffer.properties().path,
            false => self.ex.files.closed.borrow().get(&buffer.number)?.path.clone(),
        }
    }

    /// The buffer that it has closed and that had the file at an absolute path.
    pub(crate) fn closed_buffer_at(&self, path: &Path) -> Option<Rc<Buffer>> {
        let closed = self.ex.files.closed.borrow();
        closed.values().find(|it| it.path.as_deref() == Some(path)).map(|it| it.buffer.clone())
    }

    /// Its working folder.
    pub(crate) fn folder(&self) -> PathBuf {
        self.client.resolve(Path::new("."))
    }

    /// The file that a script means by `name`.
    pub fn locate(&self, name: &str) -> PathBuf {
        self.client.resolve(&path_of(name))
    }

    /// As `bufname()`: relative to the working folder where it lies in it, and empty if there is none.
    pub fn name_of(&self, buffer: &Buffer) -> String {
        self.file_of(buffer).map(|path| self.shortened(&path)).unwrap_or_default()
    }

    pub(crate) fn shortened(&self, path: &Path) -> String {
        text_of(path.strip_prefix(self.folder()).unwrap_or(path))
    }

    /// The name for a message.
    pub fn label_of(&self, buffer: &Buffer) -> String {
        Some(self.name_of(buffer)).filter(|name| !name.is_empty()).unwrap_or_else(|| self.label_without_name(buffer))
    }
}

impl Buffer {
    pub(crate) fn is_listed(&self) -> bool {
        self.options.flag(Opt::BufListed)
    }
}

/// A buffer that one of these gives may be a closed one.
impl Vi<'_> {
    pub(crate) fn alternate(&self) -> Option<Rc<Buffer>> {
        let buffer = self.window().alternate.borrow().upgrade()?;
        (buffer.is_open() || self.session.ex.files.closed.borrow().contains_key(&buffer.number)).then_some(buffer)
    }

    pub(crate) fn buffer_numbered(&self, number: i64) -> Option<Rc<Buffer>> {
        let is_deleted = |buffer: &Buffer| self.session.ex.deleted.borrow().contains(&buffer.id);
        match self.editor.buffer(number) {
            Some(buffer) => (self.session.holds(&buffer) || !is_deleted(&buffer)).then_some(buffer),
            None => self.session.ex.files.closed.borrow().get(&number).map(|it| it.buffer.clone()),
        }
    }

    /// The one with exactly this file.
    pub(crate) fn buffer_at(&self, name: &str) -> Option<Rc<Buffer>> {
        let path = self.session.locate(name);
        let open = self.session.buffers().into_iter().find(|buffer| buffer.properties().path.as_ref() == Some(&path));
        open.or_else(|| self.session.closed_buffer_at(&path))
    }

    /// By `%`, `#`, or wildcards that match the whole of one name, or else its start, its end or any part.
    pub(crate) fn buffer_named(&self, name: &str) -> Result<Rc<Buffer>> {
        let exact = match name {
            "" | "%" => Some(self.buffer()),
            "#" => Some(self.alternate().ok_or_else(|| Error::new("E23: No alternate file"))?),
            _ => self.buffer_at(name),
        };
        if let Some(buffer) = exact {
            return Ok(buffer);
        }
        let (start, part) = name.strip_prefix('^').map_or(("*", name), |rest| ("", rest));
        let (end, part) = part.strip_suffix('$').map_or(("*", part), |rest| ("", rest));
        for is_listed in [true, false] {
            for (before, after) in [("", ""), ("", end), (start, ""), (start, end)] {
                let wildcards = Wildcards::new(&format!("{before}{part}{after}"))?;
                let mut found = self.session.known_buffers().into_iter().filter(|buffer| {
                    let fits = |path: PathBuf| {
                        wildcards.matches(&self.session.shortened(&path)) || wildcards.matches(&text_of(&path))
                    };
                    buffer.is_listed() == is_listed && self.session.file_of(buffer).is_some_and(fits)
                });
                match (found.next(), found.next()) {
                    (Some(only), None) => return Ok(only),
                    (Some(_), Some(_)) => fail!("E93: More than one match for {name}"),
                    _ => {}
                }
            }
        }
        fail!("E94: No matching buffer for {name}")
    }
}
