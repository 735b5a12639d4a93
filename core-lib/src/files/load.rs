//! Reading a file.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek};
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

use rustix::fs::OFlags;

use super::decode::{decode, with_lf_for_cr};
use super::detect::{detect, from_start};
use super::place::check_regular;
use super::{Encoding, Format};
use crate::text::{Text, TextBuilder};

/// How much is read at a time. The first block is shown while the rest loads.
const BLOCK: usize = 128 << 10;

/// A file whose first block has been read.
pub(crate) struct Opened {
    file: File,
    head: Vec<u8>,
    encoding: Option<Encoding>,
    limit: u64,
}

impl Opened {
    /// `None` if there is no such file. Without an `encoding`, it is detected.
    pub(crate) fn new(path: &Path, encoding: Option<Encoding>, limit: u64) -> io::Result<Option<Self>> {
        // Without blocking, in case a pipe has taken the file's place since it was looked up.
        let mut file = match File::options().read(true).custom_flags(OFlags::NONBLOCK.bits() as i32).open(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            other => other?,
        };
        let size = check_regular(file.metadata()?)?.len();
        check_size(size, limit)?;
        let mut head = Vec::with_capacity(BLOCK.min(size as usize + 1));
        (&mut file).take(BLOCK as u64).read_to_end(&mut head)?;
        Ok(Some(Self { file, head, encoding, limit }))
    }

    pub(crate) fn is_whole(&self) -> bool {
        self.head.len() < BLOCK
    }

    /// The text of the first block.
    pub(crate) fn preview(&self) -> (Text, Format) {
        let head = match std::str::from_utf8(&self.head) {
            Err(cut) if cut.error_len().is_none() && !self.is_whole() => &self.head[..cut.valid_up_to()],
            _ => &self.head,
        };
        decode(head, self.encoding.unwrap_or_else(|| detect(head, self.is_whole())))
    }

    pub(crate) fn read_all(mut self) -> io::Result<(Text, Format)> {
        if self.encoding.or(from_start(&self.head)).is_none_or(|encoding| encoding == Encoding::Utf8)
            && let Some(read) = self.read_utf8()?
        {
            return Ok(read);
        }
        let mut bytes = Vec::new();
        self.file.rewind()?;
        self.file.take(self.limit.saturating_add(1)).read_to_end(&mut bytes)?;
        check_size(bytes.len() as u64, self.limit)?;
        Ok(decode(&bytes, self.encoding.unwrap_or_else(|| detect(&bytes, true))))
    }

    /// Builds the rope block by block, so that the file is never in memory twice. `None` if it is not all UTF-8.
    fn read_utf8(&mut self) -> io::Result<Option<(Text, Format)>> {
        let (mut text, mut block) = (TextBuilder::default(), std::mem::take(&mut self.head));
        let (mark, mut size) = (Encoding::Utf8.byte_order_mark(), block.len() as u64);
        let format = Format { byte_order_mark: block.starts_with(mark), ..Format::default() };
        block.drain(..if format.byte_order_mark { mark.len() } else { 0 });
        loop {
            // The last character may be cut short, so it waits for the next block.
            let whole = block.iter().rposition(|byte| byte & 0xc0 != 0x80).unwrap_or(0);
            let Ok(valid) = std::str::from_utf8(&block[..whole]) else { return Ok(None) };
            text.push(valid);
            block.drain(..whole);
            match (&mut self.file).take(BLOCK as u64).read_to_end(&mut block)? {
                0 => break,
                read if block.len() - read > 4 => return Ok(None),
                read => size += read as u64,
            }
            check_size(size, self.limit)?;
        }
        Ok(std::str::from_utf8(&block).ok().map(|last| {
            text.push(last);
            with_lf_for_cr(text.finish(), format)
        }))
    }
}

fn check_size(size: u64, limit: u64) -> io::Result<()> {
    let message = || format!("it is over the limit of {limit} bytes, which `max_file_size` sets");
    if size > limit { Err(io::Error::new(ErrorKind::FileTooLarge, message())) } else { Ok(()) }
}

/// The whole of a file that must exist.
pub(crate) fn read(path: &Path, encoding: Option<Encoding>, limit: u64) -> io::Result<(Text, Format)> {
    Opened::new(path, encoding, limit)?.ok_or(ErrorKind::NotFound)?.read_all()
}

/// The whole text of a file of settings or the like.
pub(crate) fn read_small(path: &Path) -> io::Result<String> {
    const LIMIT: u64 = 16 << 20;
    let opened = Opened::new(path, None, LIMIT).map_err(|error| match error.kind() {
        ErrorKind::FileTooLarge => io::Error::other(format!("it is over the limit of {} MiB", LIMIT >> 20)),
        _ => error,
    });
    Ok(opened?.ok_or(ErrorKind::NotFound)?.read_all()?.0.to_string())
}
