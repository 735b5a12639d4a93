//! `ropewalk cat`.

use std::fs::File;
use std::io::{self, BufReader, ErrorKind};
use std::path::{Path, PathBuf};

use ropewalk_client::{Daemon, Error};
use ropewalk_rpc::strays::text_of;

use super::{DEFAULT_AUTHOR, complain, connect, output};
use crate::arguments::Server;

/// Returns whether every file could be printed.
pub(super) fn run(server: &Server, files: &[PathBuf]) -> io::Result<bool> {
    let mut daemon = connect(server, DEFAULT_AUTHOR)?;
    let mut has_succeeded = true;
    for file in files {
        match print(daemon.as_mut(), file) {
            Err(closed) if closed.kind() == ErrorKind::BrokenPipe => return Err(closed),
            Err(cause) => {
                complain(format!("cannot print {}: {cause}", text_of(file)));
                has_succeeded = false;
            }
            Ok(()) => {}
        }
    }
    Ok(has_succeeded)
}

fn print(daemon: Option<&mut Daemon>, file: &Path) -> io::Result<()> {
    match daemon.map(|daemon| unsaved_bytes(daemon, file)).transpose()?.flatten() {
        Some(bytes) => output::print(&*bytes),
        None if !file.metadata()?.is_file() => Err(io::Error::other("it is not a regular file")),
        None => output::print(BufReader::new(File::open(file)?)),
    }
}

/// `None` if the daemon has nothing that the disk has not.
fn unsaved_bytes(daemon: &mut Daemon, file: &Path) -> Result<Option<Vec<u8>>, Error> {
    let buffers = daemon.buffers()?;
    if buffers.of_file(file).is_none_or(|buffer| buffer.pristine && file.exists()) {
        return Ok(None);
    }
    // Opening it by name first merges a change that the disk has just had.
    let view = daemon.open(file)?;
    if !output::is_terminal() {
        match daemon.encode(&view, None) {
            Err(Error::Refused(refusal)) => {
                complain(format!("{} is printed in UTF-8: {}", text_of(file), refusal.message))
            }
            encoded => return encoded.map(Some),
        }
    }
    Ok(Some(daemon.read(view, &text_of(file))?.text.into()))
}
