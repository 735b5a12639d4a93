//! The connection to the daemon, and the files that the agent keeps open on it.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use ropewalk_client::{Buffer, Daemon, Error, Folders, Result, ViewId};
use ropewalk_rpc::strays::path_of;
use serde_json::json;

use crate::Connect;

/// Past this many, the file that was used longest ago is no longer kept open.
const MOST_KEPT: usize = 200;

/// Makes a workspace when one is first needed, and another when the daemon has gone.
pub(crate) struct Link {
    folders: Folders,
    connect: Connect,
    workspace: Option<Workspace>,
}

/// What a tool works with.
pub(crate) struct Workspace {
    pub daemon: Daemon,
    pub folders: Folders,
    pub author: String,
    /// Only an open buffer has changes to review, and diagnostics. Any other view is closed when its tool ends.
    kept: VecDeque<(PathBuf, ViewId)>,
}

impl Link {
    pub(crate) fn new(folders: Folders, connect: Connect) -> Self {
        Self { folders, connect, workspace: None }
    }

    /// A tool is never run twice: the connection is tried before it, and a loss during it is its error.
    pub(crate) fn with_workspace<T>(
        &mut self,
        author: &str,
        tool: impl FnOnce(&mut Workspace) -> Result<T>,
    ) -> Result<T> {
        self.workspace.take_if(|old| old.author != author || old.daemon.run("list_clients", json!({})).is_err());
        let workspace = match &mut self.workspace {
            Some(workspace) => workspace,
            none => {
                let (source, sink) = (self.connect)()?;
                let daemon = Daemon::for_program(source, sink, author)?;
                let folders = self.folders.clone();
                none.insert(Workspace { daemon, folders, author: author.into(), kept: VecDeque::new() })
            }
        };
        let outcome = tool(workspace);
        if workspace.leave_other_views().is_err() {
            self.workspace = None;
        }
        outcome
    }
}

impl Workspace {
    /// Opens a file that is on the disk or in a buffer, until the tool ends. Returns its name for a reply too.
    pub(crate) fn open(&mut self, path: &str) -> Result<(ViewId, String)> {
        let path = self.existing(path)?;
        Ok((self.daemon.open(&path)?, self.folders.name(&path)))
    }

    /// Resolves the path of a file that is on the disk or in a buffer.
    pub(crate) fn existing(&mut self, path: &str) -> Result<PathBuf> {
        let path = self.folders.resolve(&path_of(path))?;
        if !path.exists() && self.daemon.buffers()?.of_file(&path).is_none() {
            return Err(Error::Invalid(format!("{} does not exist", self.folders.name(&path))));
        }
        Ok(path)
    }

    /// Keeps a file open after the tool ends. `path` has been resolved.
    pub(crate) fn keep_open(&mut self, path: &Path) -> Result<ViewId> {
        let known = self.kept.iter().position(|(kept, _)| kept == path).and_then(|index| self.kept.remove(index));
        let view = known.map_or_else(|| self.daemon.open(path), |(_, view)| Ok(view))?;
        self.kept.push_front((path.into(), view.clone()));
        self.kept.truncate(MOST_KEPT);
        Ok(view)
    }

    /// For a file that has been deleted or renamed.
    pub(crate) fn let_go(&mut self, path: &Path) {
        self.kept.retain(|(kept, _)| kept != path);
    }

    /// The buffers that the agent may know of, each with its name for a reply.
    pub(crate) fn buffers(&mut self) -> Result<Vec<(String, Buffer)>> {
        let named = |buffer: Buffer| {
            let file = buffer.file.as_deref().filter(|file| self.folders.contains(file))?;
            Some((self.folders.name(file), buffer))
        };
        Ok(self.daemon.buffers()?.0.into_iter().filter_map(named).collect())
    }

    fn leave_other_views(&mut self) -> Result<()> {
        self.daemon.leave_views(|view| self.kept.iter().any(|(_, kept)| kept == view))
    }
}
