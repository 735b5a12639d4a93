//! Prints a file's text: byte for byte to a pipe or a file, and so that it cannot act on a terminal.

use std::io::{self, BufRead, IsTerminal, Write};

use ropewalk_rpc::strays::from_bytes;

use crate::printable;

pub(super) fn is_terminal() -> bool {
    io::stdout().is_terminal()
}

pub(super) fn print(mut source: impl BufRead) -> io::Result<()> {
    let mut out = io::stdout().lock();
    if is_terminal() {
        let mut line = Vec::new();
        while source.read_until(b'\n', &mut line)? > 0 {
            out.write_all(harmless(&from_bytes(&line)).as_bytes())?;
            line.clear();
        }
    } else {
        io::copy(&mut source, &mut out)?;
    }
    out.flush()
}

/// Spells out each control character but for tabs and line ends.
pub(super) fn harmless(text: &str) -> String {
    let spell = |piece: &str| {
        let content = piece.trim_end_matches(['\t', '\n']);
        printable(content) + &piece[content.len()..]
    };
    text.replace("\r\n", "\n").split_inclusive(['\t', '\n']).map(spell).collect()
}
