//! Reading and writing by path, on the disk or in the browser.

use std::io::Write;
use std::path::{Path, PathBuf};

use ropewalk_core::direct::{Obstacle, SaveOptions};
use ropewalk_core::{Text, ViewId};
use ropewalk_script::to_bytes;

use super::browser::BrowserFile;
use super::{path_of, text_of};
use crate::{Buffer, Error, Result, Vi, refused};

fn not_written(error: ropewalk_core::Error) -> Error {
    Error::new(match (&error, error.obstacle()) {
        (ropewalk_core::Error::Conflict(path), _) => {
            format!("E949: File changed since it was read: {} (add ! to override)", path.display())
        }
        (ropewalk_core::Error::Unsaved { others, .. }, _) => {
            format!("E212: Not written, as it holds unsaved text by {}", others.join(", "))
        }
        (ropewalk_core::Error::File { path, .. }, Some(Obstacle::ReadOnly)) => {
            format!("E505: \"{}\" is read-only (add ! to override)", path.display())
        }
        (_, Some(Obstacle::MissingFolder(_))) => {
            format!("E212: Can't open file for writing: {error} (add ++p to make it)")
        }
        _ => format!("E212: Can't open file for writing: {error}"),
    })
}

impl Vi<'_> {
    /// A view on the file's buffer, which is shared if it is open already.
    pub(super) fn open_path(&self, path: Option<&Path>) -> Result<ViewId> {
        if let Some(file) = path.map_or(Ok(None), BrowserFile::named)? {
            return file.open(self);
        }
        self.wait(self.session.client.open(path))?.map_err(refused)
    }

    pub(super) fn reread(&self, buffer: &Buffer, encoding: Option<&str>, force: bool) -> Result<()> {
        if let Some(file) = BrowserFile::of(buffer)? {
            return file.reread(self, buffer, encoding);
        }
        self.wait(self.session.client.reopen(self.session.hold(buffer)?, encoding, force))?.map_err(refused)
    }

    /// With a `path`, that becomes the buffer's file.
    pub(super) fn save(&self, buffer: &Buffer, path: Option<&Path>, options: SaveOptions) -> Result<()> {
        if let Some(file) = path.map_or_else(|| BrowserFile::of(buffer), BrowserFile::named)? {
            return file.save(self, buffer);
        }
        let view = self.session.hold(buffer)?;
        let saving = self.wait(self.session.client.save_with(view, path, options))?;
        let explain = |error| match (&error, self.session.client.review_summary(view).clashes) {
            (ropewalk_core::Error::Conflict(path), 1..) => Error::new(format!(
                "E949: \"{}\" clashes with the disk (]c and :Settle, or add ! to override)",
                self.session.shortened(path)
            )),
            _ => not_written(error),
        };
        self.wait(saving.map_err(explain)?.finished())?.map_err(explain)
    }

    /// With `\n` for each line end.
    pub(in crate::ex) fn read_path(&self, path: &Path) -> Result<String> {
        if let Some(file) = BrowserFile::named(path)? {
            return Ok(file.read(self)?.to_string().replace("\r\n", "\n"));
        }
        match self.wait(self.session.client.read_file(path))? {
            Ok(text) => Ok(text.to_string().replace("\r\n", "\n")),
            Err(_) if !self.is_file(path)? => Err(Error::new(format!("E484: Can't open file {}", path.display()))),
            Err(error) => Err(Error::new(format!("E484: Can't open file {}: {error}", path.display()))),
        }
    }

    /// In the format of `like`.
    pub(super) fn write_path(&self, path: &Path, text: Text, like: &Buffer, options: SaveOptions) -> Result<()> {
        if let Some(file) = BrowserFile::named(path)? {
            return file.write(self, text, like);
        }
        self.wait(self.session.client.write_file(path, text, like.id, options))?.map_err(not_written)
    }

    /// In UTF-8.
    pub(crate) fn append_to_path(&self, path: &Path, text: String, may_create: bool) -> Result<()> {
        if let Some(file) = BrowserFile::named(path)? {
            return file.append(self, &text, may_create);
        }
        let path = self.session.client.resolve(path);
        let append = move || {
            // Opening a pipe would never end.
            if path.metadata().is_ok_and(|found| !found.is_file()) {
                return Err(std::io::Error::other("it is not a regular file"));
            }
            std::fs::File::options().append(true).create(may_create).open(&path)?.write_all(&to_bytes(&text))
        };
        self.off_thread(append)?.map_err(|cause| Error::new(format!("E212: Can't open file for writing: {cause}")))
    }

    pub(crate) fn empty_path(&self, path: &Path) -> Result<()> {
        self.write_path(path, Text::default(), &self.buffer(), SaveOptions::default())
    }

    pub(crate) fn is_file(&self, path: &Path) -> Result<bool> {
        if let Some(file) = BrowserFile::named(path)? {
            return file.exists(self);
        }
        let path = self.session.client.resolve(path);
        self.off_thread(move || path.is_file())
    }

    /// Whether two names are of one file.
    pub(super) fn is_same_file(&self, one: &Path, other: &Path) -> Result<bool> {
        let [one, other] = [one, other].map(|path| self.session.client.resolve(path));
        let is_linked = |one: &Path, other: &Path| Some(one.canonicalize().ok()? == other.canonicalize().ok()?);
        Ok(one == other || self.off_thread(move || is_linked(&one, &other))?.unwrap_or(false))
    }

    /// Absolute, with every link followed.
    pub(in crate::ex) fn find_folder(&self, path: &Path) -> Result<Option<PathBuf>> {
        let path = self.session.client.resolve(path);
        self.off_thread(move || path.canonicalize().ok().filter(|path| path.is_dir()))
    }

    pub(crate) fn glob(&self, wildcards: &str) -> Result<Vec<PathBuf>> {
        let found = self.call_function(&"glob".into(), &[wildcards.into(), true.into(), true.into()])?;
        found.list()?.to_vec().iter().map(|name| Ok(path_of(&name.string()?))).collect()
    }

    /// The names in a folder that start with `start`, in order. Those of folders end with a slash.
    pub(crate) fn names_in(&self, folder: &Path, start: &str) -> Result<Vec<String>> {
        if let Some(folder) = BrowserFile::named(folder)? {
            let mut names = folder.names(self)?;
            names.retain(|name| name.starts_with(start));
            names.sort();
            return Ok(names);
        }
        let (folder, start) = (self.session.client.resolve(folder), start.to_string());
        self.off_thread(move || {
            let entries = folder.read_dir().into_iter().flatten().flatten();
            let named = entries.map(|entry| (text_of(entry.file_name().as_ref()), entry.path()));
            let fitting =
                named.filter(|(name, _)| name.starts_with(&start) && name.starts_with('.') == start.starts_with('.'));
            let mut names: Vec<_> = fitting.map(|(name, path)| name + if path.is_dir() { "/" } else { "" }).collect();
            names.sort();
            names
        })
    }
}
