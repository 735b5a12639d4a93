//! The file that `ch_logfile()` names.

use std::cell::RefCell;
use std::fmt::Arguments;
use std::fs::File;
use std::io::Write;
use std::time::Instant;

/// With the time at which it was opened.
#[derive(Default)]
pub(crate) struct Log(RefCell<Option<(File, Instant)>>);

impl Log {
    pub(crate) fn write_to(&self, file: Option<File>) {
        self.0.replace(file.map(|file| (file, Instant::now())));
        self.note(format_args!("==== start log session ===="));
    }

    pub(crate) fn note(&self, what: Arguments) {
        if let Some((file, opened)) = &mut *self.0.borrow_mut() {
            // A full disk is no reason to fail the channel.
            let _ = file.write_all(format!("{:10.6} {what}\n", opened.elapsed().as_secs_f64()).as_bytes());
        }
    }

    pub(super) fn traffic(&self, direction: &str, id: i64, part: &str, bytes: &[u8]) {
        if self.0.borrow().is_some() {
            self.note(format_args!("{direction} on {id}({part}): '{}'", String::from_utf8_lossy(bytes)));
        }
    }
}
