//! What a UI on the daemon shows when it starts. Neovim has no such function, since it has a command line instead.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;
use std::rc::Rc;

use ropewalk_rpc::msgpack::Reader;
use ropewalk_vi::messages::Kind;
use ropewalk_vi::{Buffer, Result, Vi};

use super::{Answer, Call};

api!(
    /// Makes `files` the argument list. Each is a name, taken as it is, and a line or nil. With none, it shows the
    /// unsaved buffers that were left in the daemon.
    #[api(since = 9)]
    fn ropewalk_open(call: &Call, files: Reader) -> Answer<()> {
        let Some(files) = read_files(files) else { invalid!("Each file must be an array of a name and a line or nil") };
        let left = left_buffers(call);
        if files.is_empty() {
            show_all(call, &left)?;
            mention_recoverable(call)?;
        } else {
            open_all(call, &files)?;
        }
        if left.iter().any(|buffer| buffer.id == call.buffer().id) {
            call.say(Kind::Message, "This buffer holds unsaved text that was left in the daemon");
        }
        Ok(())
    }
);

struct File {
    path: PathBuf,
    line: Option<i64>,
}

fn read_files(mut list: Reader) -> Option<Vec<File>> {
    let file = |mut pair: Reader| {
        pair.array().filter(|&len| len == 2)?;
        Some(File { path: OsStr::from_bytes(pair.bytes()?).into(), line: pair.integer() })
    };
    (0..list.array()?).map(|_| file(list.value()?)).collect()
}

/// Those that no client has open. Only unsaved work keeps such a buffer.
fn left_buffers(vi: &Vi) -> Vec<Rc<Buffer>> {
    let known = vi.editor.core.buffers();
    let mut buffers = vi.editor.buffers();
    buffers.retain(|buffer| known.iter().any(|info| info.id == buffer.id && info.clients.is_empty()));
    buffers
}

/// Fails only if the first file cannot be shown. Any other error, such as an autocommand's, is a message.
fn open_all(vi: &Vi, files: &[File]) -> Result<()> {
    let before = vi.buffer().id;
    let paths: Vec<_> = files.iter().map(|file| file.path.clone()).collect();
    match crate::startup::open_first_files(vi, &paths) {
        Err(error) if vi.buffer().id == before => return Err(error),
        outcome => vi.report(outcome),
    }
    // A buffer remembers where its cursor was, so each file that has a line is visited.
    for (index, file) in files.iter().enumerate().rev() {
        match file.line {
            Some(line) => vi.report(vi.execute(&format!("argument {} | {}", index + 1, line.max(1)))),
            None if index == 0 && files.iter().any(|file| file.line.is_some()) => vi.report(vi.execute("first")),
            None => {}
        }
    }
    Ok(())
}

/// The first ends up in the window, in place of the empty buffer that a session starts on.
fn show_all(vi: &Vi, buffers: &[Rc<Buffer>]) -> Result<()> {
    let empty = vi.buffer();
    buffers.iter().rev().for_each(|buffer| vi.report(vi.show_buffer(buffer)));
    if vi.buffer().id != empty.id && empty.lines().text.is_empty() { vi.delete_buffer(&empty, false) } else { Ok(()) }
}

fn mention_recoverable(vi: &Vi) -> Result<()> {
    if !vi.wait(vi.session.client.recoverable())?.unwrap_or_default().is_empty() {
        vi.say(Kind::Warning, "A crash left unsaved work. `ropewalk recover` lists it");
    }
    Ok(())
}
