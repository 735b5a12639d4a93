//! Reads a server's list of edits and operations on files.
//!
//! The server's are in one order, so an edit names its file as that is called at that point. The core wants every edit
//! under the name that the file has before any is moved.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use lsp_types::{DocumentChangeOperation, DocumentChanges, OneOf, ResourceOp, TextEdit, Uri, WorkspaceEdit};
use ropewalk_plugin::protocol::FileOperation;
use serde_json::Value;

use super::{Result, Scene, decode, path_of, sendable};
use crate::project::real_path;
use crate::uri;

#[derive(Default)]
pub(crate) struct Plan {
    pub edits: BTreeMap<PathBuf, Vec<TextEdit>>,
    pub files: Vec<FileOperation>,
}

impl Plan {
    pub(crate) fn creates(&self, file: &Path) -> bool {
        self.files.iter().any(|operation| matches!(operation, FileOperation::Create { path } if path == file))
    }

    /// The first name of what is at `path` after the operations so far.
    fn origin(&self, path: &Path) -> PathBuf {
        self.files.iter().rev().fold(path.into(), |path: PathBuf, operation| match operation {
            FileOperation::Rename { path: from, to } => match path.strip_prefix(to) {
                Ok(rest) => from.components().chain(rest.components()).collect(),
                Err(_) => path,
            },
            _ => path,
        })
    }

    fn exists(&self, path: &Path) -> bool {
        let origin = self.origin(path);
        self.creates(&origin) || origin.symlink_metadata().is_ok()
    }
}

impl Scene {
    pub(crate) fn plan(&self, result: &Value) -> Result<Plan> {
        let edit: WorkspaceEdit = decode::<Option<_>>(result)?.unwrap_or_default();
        let mut plan = Plan::default();
        let steps = match edit.document_changes {
            Some(DocumentChanges::Operations(all)) => all,
            Some(DocumentChanges::Edits(all)) => all.into_iter().map(DocumentChangeOperation::Edit).collect(),
            None => {
                for (address, edits) in edit.changes.into_iter().flatten() {
                    self.add_edits(&mut plan, &address, None, edits)?;
                }
                Vec::new()
            }
        };
        for step in steps {
            match step {
                DocumentChangeOperation::Op(operation) => self.add_operation(&mut plan, operation)?,
                DocumentChangeOperation::Edit(each) => {
                    let edits = each.edits.into_iter().map(|edit| match edit {
                        OneOf::Left(edit) => edit,
                        OneOf::Right(annotated) => annotated.text_edit,
                    });
                    self.add_edits(&mut plan, &each.text_document.uri, each.text_document.version, edits.collect())?;
                }
            }
        }
        Ok(plan)
    }

    fn add_edits(&self, plan: &mut Plan, address: &Uri, version: Option<i32>, edits: Vec<TextEdit>) -> Result<()> {
        let path = path_of(address.as_str())?;
        if version.zip(self.known.get(&path)).is_some_and(|(version, sent)| version != sent.version) {
            return Err(format!("it is for another version of {}", path.display()));
        } else if plan.edits.insert(plan.origin(&path), edits).is_some() {
            return Err(format!("it edits {} twice", path.display()));
        }
        Ok(())
    }

    fn add_operation(&self, plan: &mut Plan, operation: ResourceOp) -> Result<()> {
        let (operation, is_skipped) = match operation {
            ResourceOp::Create(create) => {
                let path = self.entry(&create.uri)?;
                let may_skip = create.options.is_some_and(|it| may_exist(it.ignore_if_exists, it.overwrite));
                let is_skipped = may_skip && plan.exists(&path);
                (FileOperation::Create { path }, is_skipped)
            }
            ResourceOp::Rename(rename) => {
                let (path, to) = (self.entry(&rename.old_uri)?, self.entry(&rename.new_uri)?);
                let may_skip = rename.options.is_some_and(|it| may_exist(it.ignore_if_exists, it.overwrite));
                let is_skipped = path == to || may_skip && plan.exists(&to);
                (FileOperation::Rename { path, to }, is_skipped)
            }
            ResourceOp::Delete(delete) => {
                let (path, options) = (self.entry(&delete.uri)?, delete.options.as_ref());
                let is_skipped = options.is_some_and(|it| it.ignore_if_not_exists == Some(true)) && !plan.exists(&path);
                let recursive = options.is_some_and(|it| it.recursive == Some(true));
                (FileOperation::Delete { path, recursive }, is_skipped)
            }
        };
        plan.files.extend((!is_skipped).then_some(operation));
        Ok(())
    }

    /// An entry of one of the project's folders. If that is a link, the link is meant and not its target.
    fn entry(&self, address: &Uri) -> Result<PathBuf> {
        let path = uri::path(address.as_str()).and_then(|path| Some(real_path(path.parent()?).join(path.file_name()?)));
        let is_inside = |path: &PathBuf| {
            path.parent().is_some_and(|folder| folder.starts_with(&self.root)) && path.iter().all(|name| name != "..")
        };
        let outside = || format!("it would create, move or delete {:.200}, outside the project", address.as_str());
        path.filter(is_inside).map(|path| sendable(&path)).ok_or_else(outside)
    }
}

/// Whether an operation is left out if its target is there.
fn may_exist(ignore_if_exists: Option<bool>, overwrite: Option<bool>) -> bool {
    ignore_if_exists == Some(true) && overwrite != Some(true)
}
