//! Creates, moves and deletes files for a plugin: all of them, or none. Buffers go with their files.
//!
//! The calls to the file system are made on the state thread, so that no key or save can come between them and the
//! edits that they belong to. Each only changes an entry of a folder. What is deleted is moved aside, which can be taken
//! back, and is removed on another thread once all have succeeded.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use ropewalk_plugin::protocol::FileOperation;
use tempfile::TempDir;
use tokio::sync::Mutex;

use crate::editor::buffer::Buffer;
use crate::editor::{Core, Owner};
use crate::error::{Error, Result};
use crate::event::Event;
use crate::files::place::Place;
use crate::ids::BufferId;

/// A buffer whose file an operation may be about.
struct OpenFile {
    buffer: BufferId,
    /// Where the operations so far have left it.
    path: PathBuf,
    has_unsaved_work: bool,
    /// Its file was created or moved.
    is_affected: bool,
}

/// What has been done to the disk, as it is taken back.
enum Done {
    MadeFolder(PathBuf),
    MadeFile(PathBuf),
    Moved { from: PathBuf, to: PathBuf },
}

struct Transaction<'a> {
    all: &'a [FileOperation],
    open: Vec<OpenFile>,
    done: Vec<Done>,
    /// The folders that hold what is deleted. Dropping one removes it.
    discarded: Vec<TempDir>,
}

fn paths_of(operation: &FileOperation) -> Vec<&Path> {
    match operation {
        FileOperation::Create { path } | FileOperation::Delete { path, .. } => vec![path],
        FileOperation::Rename { path, to } => vec![path, to],
        _ => Vec::new(),
    }
}

impl Buffer {
    /// The path of its file, in whichever spelling one of the operations is about.
    fn path_among(&self, operations: &[FileOperation]) -> Option<PathBuf> {
        let place = self.place.as_ref()?;
        let is_named = |own: &&PathBuf| operations.iter().flat_map(paths_of).any(|path| own.starts_with(path));
        [&place.target, &place.path].into_iter().find(is_named).cloned()
    }
}

impl Transaction<'_> {
    fn perform(&mut self, operation: &FileOperation) -> Result<()> {
        if !paths_of(operation).iter().all(|path| path.is_absolute() && path.file_name().is_some()) {
            return Err(Error::Invalid("a plugin must name a file by its absolute path".into()));
        }
        match operation {
            FileOperation::Create { path } => self.create(path).map_err(Error::file("create", path)),
            FileOperation::Rename { path, to } => self.rename(path, to).map_err(Error::file("move", path)),
            FileOperation::Delete { path, recursive } => {
                self.delete(path, *recursive).map_err(Error::file("delete", path))
            }
            _ => Err(Error::Invalid("a plugin asked for an unknown operation on a file".into())),
        }
    }

    fn make_folders_for(&mut self, path: &Path) -> io::Result<()> {
        let missing: Vec<_> = path.ancestors().skip(1).take_while(|folder| !folder.exists()).collect();
        for folder in missing.into_iter().rev() {
            fs::create_dir(folder)?;
            self.done.push(Done::MadeFolder(folder.into()));
        }
        Ok(())
    }

    fn create(&mut self, path: &Path) -> io::Result<()> {
        self.make_folders_for(path)?;
        fs::File::create_new(path)?;
        self.done.push(Done::MadeFile(path.into()));
        self.open.iter_mut().filter(|file| file.path == path).for_each(|file| file.is_affected = true);
        Ok(())
    }

    fn rename(&mut self, from: &Path, to: &Path) -> io::Result<()> {
        if to.symlink_metadata().is_ok() {
            return Err(io::Error::new(ErrorKind::AlreadyExists, format!("{} exists already", to.display())));
        } else if let Some(file) = self.open.iter().find(|file| file.path.starts_with(to)) {
            return Err(io::Error::other(format!("{} is open in another buffer", file.path.display())));
        }
        self.make_folders_for(to)?;
        self.move_entry(from, to)?;
        for file in &mut self.open {
            if let Ok(rest) = file.path.strip_prefix(from) {
                file.path = to.components().chain(rest.components()).collect();
                file.is_affected = true;
            }
        }
        Ok(())
    }

    fn delete(&mut self, path: &Path, is_recursive: bool) -> io::Result<()> {
        if let Some(file) = self.open.iter().find(|file| file.has_unsaved_work && file.path.starts_with(path)) {
            return Err(io::Error::other(format!("there is unsaved work in {}", file.path.display())));
        } else if path.symlink_metadata()?.is_dir() && !is_recursive && path.read_dir()?.next().is_some() {
            return Err(ErrorKind::DirectoryNotEmpty.into());
        }
        // It must not be set aside in a folder that a later operation moves or deletes.
        let is_named = |folder: &&Path| self.all.iter().flat_map(paths_of).any(|named| named == *folder);
        let beside = path.ancestors().filter(is_named).last().and_then(Path::parent).unwrap_or(path);
        let aside = tempfile::Builder::new().prefix(".ropewalk-deleted").tempdir_in(beside)?;
        self.move_entry(path, &aside.path().join("entry"))?;
        self.discarded.push(aside);
        Ok(())
    }

    fn move_entry(&mut self, from: &Path, to: &Path) -> io::Result<()> {
        fs::rename(from, to)?;
        self.done.push(Done::Moved { from: from.into(), to: to.into() });
        Ok(())
    }

    fn roll_back(self) {
        let mut is_whole = true;
        for done in self.done.into_iter().rev() {
            is_whole &= match done {
                Done::MadeFolder(path) => fs::remove_dir(path),
                Done::MadeFile(path) => fs::remove_file(path),
                Done::Moved { from, to } => fs::rename(to, from),
            }
            .is_ok();
        }
        // They may still hold something that could not be put back.
        self.discarded.into_iter().filter(|_| !is_whole).for_each(|folder| drop(folder.keep()));
    }
}

impl Core {
    /// What holds off the saves and checks of the files that the operations are about, in the order to lock them in.
    pub(super) fn save_turns_for(&self, operations: &[FileOperation]) -> Vec<Rc<Mutex<()>>> {
        let editor = self.0.editor.borrow();
        let named = editor.buffers.values().filter(|buffer| buffer.path_among(operations).is_some());
        named.map(|buffer| buffer.save_turn.clone()).collect()
    }

    pub(super) fn operate_on_files(&self, operations: &[FileOperation], asker: &Owner) -> Result<()> {
        if operations.is_empty() {
            return Ok(());
        }
        let mut transaction =
            Transaction { all: operations, open: Vec::new(), done: Vec::new(), discarded: Vec::new() };
        for buffer in self.0.editor.borrow().buffers.values() {
            let Some(path) = buffer.path_among(operations) else { continue };
            if !buffer.saving.is_empty() {
                return Err(Error::Outdated(format!("nothing was changed, since {} is being saved", buffer.label())));
            }
            let has_unsaved_work = !buffer.is_unedited();
            transaction.open.push(OpenFile { buffer: buffer.id, path, has_unsaved_work, is_affected: false });
        }
        if let Err(error) = operations.iter().try_for_each(|operation| transaction.perform(operation)) {
            transaction.roll_back();
            return Err(error);
        }
        let Transaction { open, discarded, .. } = transaction;
        tokio::task::spawn_blocking(move || drop(discarded));
        for file in open.into_iter().filter(|file| file.is_affected) {
            match Place::of(&file.path) {
                Ok(place) => _ = self.with_buffer(file.buffer, |buffer| self.follow_moved_file(buffer, place, asker)),
                Err(cause) => asker.alert(Error::file("open", file.path)(cause)),
            }
        }
        self.0.watch.refresh();
        Ok(())
    }

    fn follow_moved_file(&self, buffer: &mut Buffer, place: Place, asker: &Owner) {
        if buffer.place.as_ref().is_some_and(|old| old.target != place.target) {
            buffer.views.iter().for_each(|view| view.owner.send(Event::Renamed(view.id)));
            buffer.moves += 1;
        }
        // The file may have been written since it was last checked.
        buffer.place = Some(place.in_doubt());
        buffer.detect_language(asker);
        self.reconfigure(buffer);
        self.write_journal(buffer);
        buffer.touch_views();
    }
}
