//! The browser editor and its WebSocket host.
//!
//! The host has no access to the core. It opens one connection to the daemon for each page, and relays between that and
//! the page's WebSocket: xi's JSON for ordinary keys, and Neovim's API for vi's.
//!
//! It serves the binary of this workspace, and is no part of the stable API.
#![doc(hidden)]

mod assets;
mod bucket;
mod guard;
mod http;
mod nvim;
mod options;
mod project;
mod sessions;
mod socket;
mod xi;

use std::io;
use std::net::TcpListener;
use std::os::fd::OwnedFd;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use guard::Guard;
use project::Project;
use sessions::Sessions;

/// How the host finds the daemon. Both methods may block.
pub trait DaemonAccess: Send + Sync + 'static {
    /// A socket to it. One is started if need be.
    fn connect(&self) -> io::Result<OwnedFd>;
    /// Whether it has ended in good order, and no other has been started since.
    fn has_stopped(&self) -> bool;
}

/// The core's walk over the files of a project.
pub type VisitFiles = fn(&Path, &(dyn Fn(PathBuf) -> bool + Sync));

/// Serves the page and its socket.
pub struct Host {
    listener: TcpListener,
    guard: Guard,
    project: Project,
}

impl Host {
    /// Each page starts on `path`, which is a folder or a file that need not exist, and edits as `author`.
    pub fn new(listener: TcpListener, path: &Path, author: String, visit_files: VisitFiles) -> io::Result<Self> {
        Ok(Self {
            guard: Guard::new(listener.local_addr()?)?,
            project: Project::at(path, author, visit_files)?,
            listener,
        })
    }

    /// Whoever knows it acts as the user.
    pub fn url(&self) -> String {
        self.guard.url()
    }

    /// Leads to [`Self::url`], once. It is for a command line, which other users can read.
    pub fn single_use_url(&self) -> String {
        self.guard.single_use_url()
    }

    /// Serves until the process ends. A page's session outlasts its WebSocket by `keep`.
    pub fn run(self, keep: Duration, daemon: impl DaemonAccess) -> io::Result<()> {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        let sessions = Sessions::new(self.project, keep, Arc::new(daemon));
        let (arrive, arrivals) = tokio::sync::mpsc::channel(1);
        tokio::task::LocalSet::new().block_on(&runtime, async {
            tokio::task::spawn_local(sessions.receive(arrivals));
            http::serve(self.listener, self.guard, arrive).await
        })
    }
}
