//! Text that is piped in. The keys then come from `/dev/tty`.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::os::fd::AsFd;
use std::os::unix::fs::FileTypeExt;

use serde_json::json;

use super::target::Target;
use crate::app::App;
use crate::end::Flow;
use crate::protocol::Applied;

pub(crate) const NOT_UTF8: &str = "The piped text is not all UTF-8. The bytes that are not have become �.";

const MOST_BYTES: usize = 256 << 20;
/// JSON can take six bytes for one, and this many still fit a message.
const PIECE: usize = 32 << 20;

/// What became of standard input.
pub(crate) enum Piped {
    Nothing,
    /// Files were named, so it may be meant for whatever started the editor, such as a shell's loop.
    Unread,
    Read(Vec<u8>),
}

impl Piped {
    /// Reads to the end, if `-` is among the targets or there are none. Call it before the terminal is taken.
    pub(crate) fn take(targets: &[Target]) -> io::Result<Self> {
        let (stdin, is_asked) = (io::stdin(), targets.iter().any(Target::is_standard_input));
        let found = stdin.as_fd().try_clone_to_owned().and_then(|copy| File::from(copy).metadata());
        let is_piped = found.is_ok_and(|found| found.is_file() || found.file_type().is_fifo());
        if !is_asked && !is_piped {
            return Ok(Self::Nothing);
        } else if !is_asked && !targets.is_empty() {
            return Ok(Self::Unread);
        } else if stdin.is_terminal() {
            eprintln!("Reading standard input. Ctrl-D ends it.");
        }
        let mut bytes = Vec::new();
        stdin.take(MOST_BYTES as u64 + 1).read_to_end(&mut bytes)?;
        if bytes.len() > MOST_BYTES {
            return Err(io::Error::other(format!("standard input is over the limit of {} MiB", MOST_BYTES >> 20)));
        }
        Ok(if bytes.is_empty() && !is_asked { Self::Nothing } else { Self::Read(bytes) })
    }
}

impl App {
    /// Opens it in an unnamed buffer. It goes in by `apply_changes`, since `paste` would change its line ends.
    pub(crate) fn open_piped(&mut self, bytes: &[u8]) -> Flow {
        self.open(None, None)??;
        let text = String::from_utf8_lossy(bytes);
        let mut start = 0;
        let mut revision = 0;
        while start < text.len() {
            let end = (start..=text.len().min(start + PIECE)).rfind(|&end| text.is_char_boundary(end)).unwrap_or(start);
            let changes = json!([{"start": start, "end": start, "text": text[start..end]}]);
            let applied: Applied =
                self.try_on_view("apply_changes", json!({"rev": revision, "changes": changes}))??;
            start = end;
            revision = applied.rev;
        }
        self.edit("move_to_beginning_of_document", json!([]));
        if text.as_bytes() != bytes {
            self.alert(NOT_UTF8);
        }
        Ok(())
    }
}
