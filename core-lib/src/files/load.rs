//! Reading a file.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek};
use std::os::unix::fs::OpenOptionsExt;
use std::panic::resume_unwind;
use std::path::Path;
use std::sync::mpsc;
use std::thread;

use rustix::fs::OFlags;

use super::decode::{decode, with_lf_for_cr};
use super::place::check_regular;
use super::{Encoding, Format, Hints};
use crate::text::{Text, TextBuilder};

/// How much is read at a time. The first block is shown while the rest loads.
const BLOCK: usize = 128 << 10;

/// A file whose first block has been read.
pub(crate) struct Opened {
    file: File,
    head: Vec<u8>,
    hints: Hints,
    limit: u64,
}

impl Opened {
    /// `None` if there is no such file.
    pub(crate) fn new(path: &Path, hints: Hints, limit: u64) -> io::Result<Option<Self>> {
        // Without blocking, in case a pipe has taken the file's place since it was looked up.
        let mut file = match File::options().read(true).custom_flags(OFlags::NONBLOCK.bits() as i32).open(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            other => other?,
        };
        let size = check_regular(file.metadata()?)?.len();
        check_size(size, limit)?;
        let mut head = Vec::with_capacity(BLOCK.min(size as usize + 1));
        (&mut file).take(BLOCK as u64).read_to_end(&mut head)?;
        Ok(Some(Self { file, head, hints, limit }))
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
        decode(head, self.hints.choose(head, self.is_whole()))
    }

    pub(crate) fn read_all(mut self) -> io::Result<(Text, Format)> {
        if self.hints.favour_utf8(&self.head)
            && let Some(read) = self.read_utf8()?
        {
            return Ok(read);
        }
        let mut bytes = Vec::new();
        self.file.rewind()?;
        self.file.take(self.limit.saturating_add(1)).read_to_end(&mut bytes)?;
        check_size(bytes.len() as u64, self.limit)?;
        Ok(decode(&bytes, self.hints.choose(&bytes, true)))
    }

    /// Builds the rope block by block, so that the file is never in memory twice. `None` if it is not all UTF-8.
    fn read_utf8(&mut self) -> io::Result<Option<(Text, Format)>> {
        let (mut text, is_whole) = (TextBuilder::default(), self.is_whole());
        let byte_order_mark = self.head.starts_with(Encoding::Utf8.byte_order_mark());
        let mut build = |block: String| {
            text.push(&block);
            block.into_bytes()
        };
        let is_valid = if is_whole {
            self.pass_blocks(build)?
        } else {
            // Reading and checking are a quarter of the work, which another processor can do.
            thread::scope(|scope| {
                let ((read, blocks), (spent, spares)) = (mpsc::sync_channel(1), mpsc::channel());
                let hand_over =
                    move |block| read.send(block).ok().and_then(|()| spares.try_recv().ok()).unwrap_or_default();
                let reader = thread::Builder::new().spawn_scoped(scope, || self.pass_blocks(hand_over))?;
                blocks.into_iter().for_each(|block| _ = spent.send(build(block)));
                reader.join().unwrap_or_else(|panic| resume_unwind(panic))
            })?
        };
        Ok(is_valid.then(|| with_lf_for_cr(text.finish(), Format { byte_order_mark, ..Format::default() })))
    }

    /// Gives `take` the text in order, and gets room for the next block back. Returns whether it is all UTF-8.
    fn pass_blocks(&mut self, mut take: impl FnMut(String) -> Vec<u8>) -> io::Result<bool> {
        let (mut block, mark) = (std::mem::take(&mut self.head), Encoding::Utf8.byte_order_mark());
        let (mut size, mut has_ended) = (block.len() as u64, false);
        block.drain(..if block.starts_with(mark) { mark.len() } else { 0 });
        loop {
            // The last character may be cut short, so it waits for the next block.
            let last = block.iter().rposition(|byte| byte & 0xc0 != 0x80).unwrap_or(0);
            let rest = block.split_off(if has_ended { block.len() } else { last });
            let Some(valid) = String::from_utf8(block).ok().filter(|_| rest.len() <= 4) else { return Ok(false) };
            block = take(valid);
            if has_ended {
                return Ok(true);
            }
            block.clone_from(&rest);
            block.reserve_exact(if size < BLOCK as u64 { 0 } else { BLOCK + 4 - block.len() });
            let read = (&mut self.file).take(BLOCK as u64).read_to_end(&mut block)?;
            (size, has_ended) = (size + read as u64, read == 0);
            check_size(size, self.limit)?;
        }
    }
}

fn check_size(size: u64, limit: u64) -> io::Result<()> {
    let message = || format!("it is over the limit of {limit} bytes, which `max_file_size` sets");
    if size > limit { Err(io::Error::new(ErrorKind::FileTooLarge, message())) } else { Ok(()) }
}

/// The whole of a file that must exist.
pub(crate) fn read(path: &Path, hints: Hints, limit: u64) -> io::Result<(Text, Format)> {
    Opened::new(path, hints, limit)?.ok_or(ErrorKind::NotFound)?.read_all()
}

/// The whole text of a file of settings or the like.
pub(crate) fn read_small(path: &Path) -> io::Result<String> {
    const LIMIT: u64 = 16 << 20;
    let opened = Opened::new(path, Hints::default(), LIMIT).map_err(|error| match error.kind() {
        ErrorKind::FileTooLarge => io::Error::other(format!("it is over the limit of {} MiB", LIMIT >> 20)),
        _ => error,
    });
    Ok(opened?.ok_or(ErrorKind::NotFound)?.read_all()?.0.to_string())
}

#[test]
fn a_character_may_lie_across_blocks_and_a_stray_byte_anywhere() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for (start, end) in
        [(&b""[..], &b""[..]), (b"a", b"\n"), (b"\xef\xbb\xbfab", b""), (b"", b"\xe6\x97"), (b"", b"\x80\x80")]
    {
        let bytes = [start, "日".repeat(BLOCK + 1).as_bytes(), end].concat();
        std::fs::write(&file, &bytes).unwrap();
        let (text, format) = read(file.path(), Hints::named(Some(Encoding::Utf8)), u64::MAX).unwrap();
        assert_eq!(format.strays.is_some(), !end.is_ascii());
        assert!(super::encode_all(&text, &format).unwrap() == bytes);
    }
}
