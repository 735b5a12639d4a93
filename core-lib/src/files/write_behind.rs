//! Sets the disk going while the rest of a large file is still being made, so that its sync has less to wait for.

use std::fs::File;
use std::io::{self, Write};

/// How much gathers before the disk is asked to start on it.
const STEP: u64 = 4 << 20;

/// Writes a new file from its start. It makes nothing durable: the file still has to be synced.
pub(super) struct WriteBehind<'a> {
    file: &'a File,
    written: u64,
    started: u64,
}

impl<'a> WriteBehind<'a> {
    pub(super) fn new(file: &'a File) -> Self {
        Self { file, written: 0, started: 0 }
    }
}

impl Write for WriteBehind<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.file.write(bytes)?;
        self.written += count as u64;
        if self.written - self.started >= STEP {
            // Linux answers this advice by starting to write the dirty pages. A failure of that shows in the sync.
            #[cfg(target_os = "linux")]
            let _ = rustix::fs::fadvise(self.file, self.started, None, rustix::fs::Advice::DontNeed);
            self.started = self.written;
        }
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_of_several_steps_is_whole() {
        let bytes: Vec<u8> = (0..2 * STEP + 1000).map(|at| (at % 251) as u8).collect();
        let file = tempfile::NamedTempFile::new().unwrap();
        let mut writer = WriteBehind::new(file.as_file());
        bytes.chunks(300_001).for_each(|chunk| writer.write_all(chunk).unwrap());
        assert!(std::fs::read(file.path()).unwrap() == bytes);
    }
}
