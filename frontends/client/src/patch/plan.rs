//! Works out what each file of a patch is to become. Nothing is changed here.

use std::fs;
use std::path::{Path, PathBuf};

use super::{FilePatch, Operation, decode, fit};
use crate::error::invalid;
use crate::transaction::Target;
use crate::{Buffers, Daemon, Error, Folders, Result, excerpt};

struct Plan<'a> {
    daemon: &'a mut Daemon,
    folders: &'a Folders,
    buffers: Buffers,
    /// A file that the patch names again goes on from what is planned for it so far.
    targets: Vec<Target>,
}

pub(super) fn targets(daemon: &mut Daemon, folders: &Folders, files: &[FilePatch]) -> Result<Vec<Target>> {
    let mut plan = Plan { buffers: daemon.buffers()?, daemon, folders, targets: Vec::new() };
    files.iter().try_for_each(|file| plan.add(file))?;
    Ok(plan.targets)
}

impl Plan<'_> {
    fn add(&mut self, file: &FilePatch) -> Result<()> {
        let folders = self.folders;
        let only_adds =
            !file.hunks.is_empty() && file.hunks.iter().all(|it| it.line == 0 && it.old_lines().count() == 0);
        let target = match &file.operation {
            Operation::Change(names) if only_adds && !names.iter().any(|name| self.exists(name)) => {
                self.create(names)?
            }
            Operation::Change(names) => self.existing(self.choose(names))?,
            Operation::Create(names) => self.create(names)?,
            Operation::Delete(names) => self.removable(self.choose(names))?,
            Operation::Rename { from, to } => self.rename(from, to)?,
            Operation::Copy { from, to } => self.copy(from, to)?,
        };
        let name = folders.name(&target.path);
        patch_text(target, file, &name)?;
        target.executable = file.executable.or(target.executable);
        if matches!(file.operation, Operation::Delete(_))
            && let Some(rest) = target.text.take().filter(|rest| !rest.is_empty())
        {
            let message = format!("{name} has text that the patch does not delete");
            return Err(Error::Misfit { message, excerpt: excerpt::most_like(&target.document.text, &rest, 0) });
        }
        Ok(())
    }

    /// Whether a file would be there after what is planned so far.
    fn exists(&self, name: &Path) -> bool {
        let Ok(path) = self.folders.resolve(name) else { return false };
        match self.targets.iter().find(|target| target.path == path) {
            Some(target) => target.text.is_some(),
            None => !self.is_vacated(&path) && (path.exists() || self.buffers.of_file(&path).is_some()),
        }
    }

    fn is_vacated(&self, path: &Path) -> bool {
        self.targets.iter().any(|target| target.source == path && target.path != path)
    }

    /// The first that exists, or else the first, for the error.
    fn choose<'a>(&self, names: &'a [PathBuf]) -> &'a Path {
        names.iter().find(|name| self.exists(name)).or(names.first()).map_or(Path::new(""), PathBuf::as_path)
    }

    fn target(&mut self, name: &Path) -> Result<&mut Target> {
        let path = self.folders.resolve(name)?;
        if self.is_vacated(&path) {
            invalid!("the patch names {} again after it has renamed that file", self.folders.name(&path));
        }
        let index = self.targets.iter().position(|target| target.path == path).unwrap_or(self.targets.len());
        if index == self.targets.len() {
            self.targets.push(Target::open(self.daemon, self.folders, path)?);
        }
        Ok(&mut self.targets[index])
    }

    fn existing(&mut self, name: &Path) -> Result<&mut Target> {
        let folders = self.folders;
        match self.target(name)? {
            Target { text: None, path, .. } => invalid!("{} does not exist", folders.name(path)),
            target => Ok(target),
        }
    }

    /// Its path has had its links followed, so removing that would remove the wrong file.
    fn removable(&mut self, name: &Path) -> Result<&mut Target> {
        self.folders.resolve(name)?;
        if self.folders.is_link(name) {
            invalid!("{} is a symbolic link, so it cannot be deleted or renamed", name.display());
        }
        self.existing(name)
    }

    fn create(&mut self, names: &[PathBuf]) -> Result<&mut Target> {
        let folders = self.folders;
        // Of `old/x`, `new/x` and `x`, a tree that is not here is not meant.
        let top_exists = |name: &&PathBuf| {
            name.iter().next().is_some_and(|top| folders.resolve(top.as_ref()).is_ok_and(|top| top.is_dir()))
        };
        let name = match names {
            [old, new, rest] if !old.ends_with(rest) || !new.ends_with(rest) => Some(old),
            [old, _, rest] => Some(old).filter(top_exists).or(Some(rest)),
            _ => names.first(),
        };
        let target = self.target(name.map_or(Path::new(""), PathBuf::as_path))?;
        if target.text.replace(String::new()).is_some_and(|text| !text.is_empty()) {
            invalid!("{} exists already", folders.name(&target.path));
        }
        Ok(target)
    }

    fn rename(&mut self, from: &Path, to: &Path) -> Result<&mut Target> {
        let path = self.folders.resolve(to)?;
        let is_planned = self.targets.iter().any(|target| target.path == path || target.source == path);
        if is_planned || self.exists(to) {
            invalid!("{} exists already", self.folders.name(&path));
        }
        let target = self.removable(from)?;
        target.permissions = fs::metadata(&target.source).ok().map(|file| file.permissions());
        target.path = path;
        Ok(target)
    }

    /// git states a copy against the original as it was before the patch.
    fn copy(&mut self, from: &Path, to: &Path) -> Result<&mut Target> {
        let original = Target::open(self.daemon, self.folders, self.folders.resolve(from)?)?;
        let name = self.folders.name(&original.path);
        if !original.existed {
            invalid!("{name} does not exist");
        } else if !original.document.pristine {
            invalid!("{name} holds unsaved work, so it cannot be copied");
        }
        let target = self.create(&[to.into()])?;
        target.permissions = fs::metadata(&original.path).ok().map(|file| file.permissions());
        (target.text, target.format) = (original.text, original.format);
        Ok(target)
    }
}

fn patch_text(target: &mut Target, file: &FilePatch, name: &str) -> Result<()> {
    let text = target.text.as_deref().unwrap_or_default();
    let mut first_failure = None;
    for reading in decode::readings(&file.hunks, text, &target.format) {
        match fit::apply(text, &reading.hunks) {
            Ok(patched) => {
                (target.text, target.format) = (Some(patched), reading.format);
                return Ok(());
            }
            Err(misfit) => _ = first_failure.get_or_insert((misfit, reading.hunks)),
        }
    }
    let Some((misfit, hunks)) = first_failure else {
        invalid!("{name} is in {}, and the patch has bytes that are not", target.format.encoding);
    };
    let hunk = &hunks[misfit.index];
    let remark = if misfit.seems_applied { "; it seems to have been applied already" } else { "" };
    Err(Error::Misfit {
        message: format!("hunk {} of {name} ({}) does not fit{remark}", misfit.index + 1, hunk.header),
        excerpt: excerpt::most_like(text, &hunk.old_lines().map(String::as_str).collect::<String>(), misfit.line),
    })
}
