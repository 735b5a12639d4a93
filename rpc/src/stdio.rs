//! Standard input and output as a connection.

use std::io;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};

use rustix::fs::{FileType, OFlags, fcntl_getfl, fcntl_setfl, fstat};
use tokio::net::unix::pipe;

use crate::{Inbox, Outbox};

/// Holds standard input and output in non-blocking mode, and gives them back as they were when dropped.
///
/// Pipes and sockets are polled on the calling thread, so no thread hop lies between a key and its update.
/// Files cannot be polled and a terminal's mode belongs to the shell, so those two go through a thread.
pub struct Stdio {
    restore: Vec<(OwnedFd, OFlags)>,
}

impl Stdio {
    /// Takes over both streams.
    pub fn open() -> io::Result<(Self, Inbox, Outbox)> {
        let mut stdio = Self { restore: Vec::new() };
        let inbox = match stdio.pollable(io::stdin().as_fd())? {
            Some(fd) => Inbox::new(pipe::Receiver::from_owned_fd_unchecked(fd)?),
            None => Inbox::new(tokio::io::stdin()),
        };
        let outbox = match stdio.pollable(io::stdout().as_fd())? {
            Some(fd) => Outbox::new(pipe::Sender::from_owned_fd_unchecked(fd)?),
            None => Outbox::new(tokio::io::stdout()),
        };
        Ok((stdio, inbox, outbox))
    }

    fn pollable(&mut self, fd: BorrowedFd) -> io::Result<Option<OwnedFd>> {
        if !matches!(FileType::from_raw_mode(fstat(fd)?.st_mode), FileType::Fifo | FileType::Socket) {
            return Ok(None);
        }
        let flags = fcntl_getfl(fd)?;
        self.restore.push((fd.try_clone_to_owned()?, flags));
        fcntl_setfl(fd, flags | OFlags::NONBLOCK)?;
        fd.try_clone_to_owned().map(Some)
    }
}

impl Drop for Stdio {
    fn drop(&mut self) {
        // In reverse, since both streams may be one socket.
        for (fd, flags) in self.restore.iter().rev() {
            let _ = fcntl_setfl(fd, *flags);
        }
    }
}
