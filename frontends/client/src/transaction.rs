//! Changes several files, or none of them.
//!
//! All that can be checked is checked before anything changes. Then the buffers are renamed and edited, which is taken
//! back if one fails. Only after that are files saved and removed.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use ropewalk_rpc::strays::text_of;
use serde::Deserialize;
use serde_json::json;

use crate::document::Format;
use crate::error::invalid;
use crate::replacements::between;
use crate::{Daemon, Document, Error, Folders, Result, Saved};

/// One file, as it is and as it is to be.
pub(crate) struct Target {
    pub document: Document,
    /// Where it is now.
    pub source: PathBuf,
    /// Whether it is on the disk, or has text in a buffer.
    pub existed: bool,
    pub path: PathBuf,
    /// `None` if it is not to exist.
    pub text: Option<String>,
    pub format: Format,
    /// Those of the file that it is a copy of, or was renamed from.
    pub permissions: Option<Permissions>,
    pub executable: Option<bool>,
}

/// What was done to one file.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Outcome {
    /// Where it is now, or was until it was deleted.
    pub path: PathBuf,
    /// What became of it.
    pub action: Action,
    /// Whether the disk shows that.
    pub saved: Saved,
}

/// What became of a file.
#[derive(Debug, Clone, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Action {
    Changed,
    Created,
    Deleted,
    RenamedFrom(PathBuf),
}

#[derive(Deserialize)]
struct Settings {
    read_only: bool,
}

impl Target {
    /// Reads a file, to be left as it is. `path` has been resolved.
    pub(crate) fn open(daemon: &mut Daemon, folders: &Folders, path: PathBuf) -> Result<Self> {
        let view = daemon.open(&path)?;
        let document = daemon.read(view, &folders.name(&path))?;
        let existed = path.exists() || !document.text.is_empty();
        Ok(Self {
            text: existed.then(|| document.text.clone()),
            format: document.format.clone(),
            source: path.clone(),
            permissions: None,
            executable: None,
            document,
            existed,
            path,
        })
    }

    fn action(&self) -> Action {
        match &self.text {
            None => Action::Deleted,
            Some(_) if !self.existed => Action::Created,
            Some(_) if self.path != self.source => Action::RenamedFrom(self.source.clone()),
            Some(_) => Action::Changed,
        }
    }

    fn check(&self, daemon: &mut Daemon, folders: &Folders) -> Result<()> {
        let (name, view) = (folders.name(&self.source), &self.document.view);
        let is_removed = self.text.is_none() || self.path != self.source;
        if is_removed && !self.document.pristine {
            invalid!("{name} holds unsaved work, so it cannot be deleted or renamed");
        } else if !is_removed && daemon.call::<Settings>("get_config", json!({"view_id": view}))?.read_only {
            invalid!("{name} is read-only");
        }
        for path in [&self.source, &self.path].into_iter().filter(|path| is_removed || !path.exists()) {
            let folder = path.ancestors().skip(1).find(|folder| folder.exists()).unwrap_or(path);
            if !folder.is_dir() || rustix::fs::access(folder, rustix::fs::Access::WRITE_OK).is_err() {
                invalid!("{} is not in a folder that can be written to", folders.name(path));
            }
        }
        if self.format == self.document.format && self.format.encoding != "UTF-8" {
            match daemon.encode(view, self.text.as_deref()) {
                Err(Error::Refused(refusal)) => invalid!("{name}: {}", refusal.message),
                encoded => drop(encoded?),
            }
        }
        Ok(())
    }

    fn set_format(&self, daemon: &mut Daemon, Format { encoding, bom, .. }: &Format) -> Result<()> {
        daemon.run("set_encoding", json!({"view_id": self.document.view, "encoding": encoding, "bom": bom}))
    }

    /// Saves, removes and sets permissions.
    fn write(&self, daemon: &mut Daemon, folders: &Folders) -> Result<Saved> {
        let is_unchanged = self.existed && self.text.as_ref() == Some(&self.document.text);
        let saved = match &self.text {
            None => Saved::Yes,
            Some(_) if is_unchanged && self.document.pristine && self.format == self.document.format => Saved::Yes,
            Some(_) => daemon.save(&self.document.view)?,
        };
        Ok(self.finish_on_disk(folders).map_or_else(|cause| Saved::Failed(cause.to_string()), |()| saved))
    }

    fn finish_on_disk(&self, folders: &Folders) -> std::io::Result<()> {
        if self.text.is_some() && (self.permissions.is_some() || self.executable.is_some()) && self.path.exists() {
            let mode = self.permissions.clone().unwrap_or(fs::metadata(&self.path)?.permissions()).mode();
            let mode = match self.executable {
                // Whoever may read it may run it.
                Some(true) => mode | (mode & 0o444) >> 2,
                Some(false) => mode & !0o111,
                None => mode,
            };
            fs::set_permissions(&self.path, Permissions::from_mode(mode))?;
        }
        if (self.text.is_none() || self.path != self.source) && self.source.exists() {
            remove(&self.source, folders)?;
        }
        Ok(())
    }
}

/// Removes a file, and as git does, the folders that this leaves empty.
fn remove(path: &Path, folders: &Folders) -> std::io::Result<()> {
    fs::remove_file(path)?;
    let mut above = path.ancestors().skip(1).take_while(|folder| folders.roots().all(|root| root != *folder));
    let _ = above.try_for_each(fs::remove_dir);
    Ok(())
}

/// Something that has been done to a buffer, and can be taken back.
enum Step<'a> {
    Renamed(&'a Target),
    Edited(&'a Target),
    Converted(&'a Target),
}

impl Step<'_> {
    fn take_back(&self, daemon: &mut Daemon, folders: &Folders) -> Result<()> {
        match self {
            Self::Edited(target) => daemon.run("edit", json!({"view_id": target.document.view, "method": "undo"})),
            Self::Converted(target) => target.set_format(daemon, &target.document.format),
            Self::Renamed(target) => {
                let saved = daemon.save_with(&target.document.view, json!({"file_path": text_of(&target.source)}))?;
                match saved.obstacle() {
                    Some(obstacle) => invalid!("{} stays, since {obstacle}", folders.name(&target.path)),
                    None => Ok(remove(&target.path, folders)?),
                }
            }
        }
    }
}

/// An error means that nothing has changed, unless it says otherwise or the connection is lost.
pub(crate) fn commit(daemon: &mut Daemon, folders: &Folders, mut targets: Vec<Target>) -> Result<Vec<Outcome>> {
    targets.retain(|target| target.existed || target.text.is_some());
    // Deletions go first, which leaves the least time after their last check.
    targets.sort_by_key(|target| target.text.is_some());
    targets.iter().try_for_each(|target| target.check(daemon, folders))?;
    let mut steps = Vec::new();
    if let Err(error) = change_buffers(daemon, folders, &targets, &mut steps) {
        let failures: Vec<_> = steps.iter().rev().filter_map(|step| step.take_back(daemon, folders).err()).collect();
        match failures.first() {
            Some(failure) => invalid!("{error}; and not all that was done could be taken back: {failure}"),
            None => return Err(error),
        }
    }
    let outcome = |target: &Target| {
        Ok(Outcome { path: target.path.clone(), action: target.action(), saved: target.write(daemon, folders)? })
    };
    targets.iter().map(outcome).collect()
}

fn change_buffers<'a>(
    daemon: &mut Daemon,
    folders: &Folders,
    targets: &'a [Target],
    steps: &mut Vec<Step<'a>>,
) -> Result<()> {
    // A save under the new name takes along everyone who has the file open.
    for target in targets.iter().filter(|target| target.text.is_some() && target.path != target.source) {
        let params = json!({"file_path": text_of(&target.path), "keep_existing": true});
        if let Some(obstacle) = daemon.save_with(&target.document.view, params)?.obstacle() {
            invalid!("{} cannot be renamed: {obstacle}", folders.name(&target.source));
        }
        steps.push(Step::Renamed(target));
    }
    for target in targets {
        let (Some(text), document) = (&target.text, &target.document) else { continue };
        let changes = between(&document.text, text);
        if !changes.is_empty() {
            match daemon
                .run("apply_changes", json!({"view_id": document.view, "rev": document.rev, "changes": changes}))
            {
                Err(Error::Refused(refusal)) => invalid!("{}: {}", folders.name(&target.path), refusal.message),
                applied => applied?,
            }
            steps.push(Step::Edited(target));
        }
        if target.format != document.format {
            target.set_format(daemon, &target.format)?;
            steps.push(Step::Converted(target));
        }
    }
    // Someone may have begun to type since the check. After this, their text at least stays in the buffer.
    for target in targets.iter().filter(|target| target.text.is_none()) {
        if daemon.revision(&target.document.view)? != target.document.rev {
            invalid!("{} has just been edited, so it cannot be deleted", folders.name(&target.source));
        }
    }
    Ok(())
}
