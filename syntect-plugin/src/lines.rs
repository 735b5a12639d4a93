//! Reads a buffer a line at a time, holding only a window of it.

use ropewalk_plugin::{Buffer, Chunk, Result};

/// A longer line is left uncoloured, since parsing one can take time that grows faster than its length.
const LONGEST_LINE: usize = 4 << 10;
/// How much is read at once: little after a change, and more as parsing runs on.
const FIRST_WINDOW: usize = 2 * LONGEST_LINE;
const LARGEST_WINDOW: usize = 256 << 10;

/// Good for one revision.
#[derive(Default)]
pub(crate) struct Lines(Chunk);

impl Lines {
    /// The line that starts at `start`, unless it is too long, and where it ends.
    pub(crate) fn at(&mut self, buffer: &Buffer, start: usize) -> Result<(Option<&str>, usize)> {
        let (window, end) = (&self.0, self.0.offset + self.0.chunk.len());
        if start < window.offset || end < buffer.size().min(start + LONGEST_LINE + 1) {
            self.0 = buffer.read(start, (2 * window.chunk.len()).clamp(FIRST_WINDOW, LARGEST_WINDOW))?;
        }
        let (before, rest) = self.0.chunk.split_at(start - self.0.offset);
        match rest.split_inclusive('\n').next().unwrap_or_default() {
            line if line.len() <= LONGEST_LINE => Ok((Some(line), start + line.len())),
            line if line.ends_with('\n') => Ok((None, start + line.len())),
            _ => Ok((None, buffer.read_from_line(self.0.first_line + before.matches('\n').count() + 1, 0)?.offset)),
        }
    }
}
