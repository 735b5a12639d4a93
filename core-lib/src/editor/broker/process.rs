//! A plugin's process, which never outlives the core.

use std::io::{self, PipeReader};
use std::path::Path;
use std::process::Stdio;

use ropewalk_rpc::Inbox;
use rustix::process::{Pid, Signal, kill_process_group};
use tokio::process::{Child, Command};

use crate::config::Installed;

/// The leader of a process group of its own. Dropping it kills the group.
pub(super) struct Process {
    pub child: Child,
    group: Option<Pid>,
    /// A shell in the group that kills it when its input ends, which happens however the core dies. While it lives,
    /// the group's id cannot pass to another. Bundled plugins watch their own input, and need none.
    warden: Option<Child>,
}

impl Process {
    /// It may block. Standard error is the core's own.
    pub(super) fn spawn(installed: &Installed, input: PipeReader) -> io::Result<Self> {
        let (program, folder) = (&installed.manifest.exec_path, installed.file.as_deref().and_then(Path::parent));
        // A bare name that is not beside the manifest is looked for on PATH.
        let beside = folder.map(|folder| folder.join(program));
        let beside = beside.filter(|beside| program.components().count() > 1 || beside.exists());
        let mut command = Command::new(beside.as_ref().unwrap_or(program));
        command.args(&installed.manifest.args).current_dir(folder.unwrap_or(Path::new("/")));
        let child = command.stdin(input).stdout(Stdio::piped()).process_group(0).spawn()?;
        let group = child.id().and_then(|id| Pid::from_raw(id as i32));
        let warden = group.filter(|_| folder.is_some()).and_then(|group| {
            let mut shell = Command::new("/bin/sh");
            shell.args(["-c", "read _; kill -s KILL 0"]).process_group(group.as_raw_pid());
            shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().ok()
        });
        Ok(Self { child, group, warden })
    }

    pub(super) fn take_output(&mut self) -> Inbox {
        self.child.stdout.take().map_or_else(|| Inbox::new(tokio::io::empty()), Inbox::new)
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // A bundled plugin that has been waited for has given up its id.
        if let Some(group) = self.group.filter(|_| self.warden.is_some() || self.child.id().is_some()) {
            let _ = kill_process_group(group, Signal::KILL);
        }
    }
}
