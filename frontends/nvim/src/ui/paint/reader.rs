//! Reads lines in which each byte is a cell.

use ropewalk_core::Text;
use ropewalk_vi::buffer::is_plain;

/// Reads down the text, so that most lines cost no walk down the rope's tree.
pub(super) struct PlainReader<'a> {
    text: &'a Text,
    /// The piece that was last looked at, and its offset.
    chunk: (&'a str, usize),
    /// For a line that lies in several pieces.
    joined: Vec<u8>,
}

impl<'a> PlainReader<'a> {
    pub(super) fn new(text: &'a Text) -> Self {
        Self { text, chunk: ("", 0), joined: Vec::new() }
    }

    /// Up to `most` bytes of a line from `offset`, if each is a cell. If the line ends there, also where the next starts.
    pub(super) fn read(&mut self, offset: usize, most: usize) -> Option<(&[u8], Option<usize>)> {
        if offset >= self.chunk.1 + self.chunk.0.len() {
            self.chunk = self.text.chunk_at(offset);
        }
        // Two more show whether a line end or a combining mark comes next.
        let mut bytes = self.chunk.0.as_bytes().get(offset - self.chunk.1..)?;
        let mut feed = memchr::memchr(b'\n', bytes);
        if feed.is_none() && bytes.len() < most + 2 {
            self.joined.clear();
            self.joined.extend(bytes);
            while feed.is_none() && self.joined.len() < (most + 2).min(self.text.len() - offset) {
                let more = self.text.chunk_at(offset + self.joined.len()).0.as_bytes();
                let within = memchr::memchr(b'\n', more);
                feed = within.map(|at| self.joined.len() + at);
                self.joined.extend(&more[..within.map_or(more.len(), |at| at + 1)]);
            }
            bytes = &self.joined;
        }
        let line = feed.map_or(bytes, |feed| bytes[..feed].strip_suffix(b"\r").unwrap_or(&bytes[..feed]));
        let next_start = (line.len() <= most).then(|| offset + feed.map_or(line.len(), |feed| feed + 1));
        is_plain(&line[..line.len().min(most + 1)]).then(|| (&line[..line.len().min(most)], next_start))
    }
}
