//! Reads and writes whole files, off the editor's thread.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::Path;

use super::files::{defer_deletion, with_path};
use super::{Builtin, Call, bounded};
use crate::limits::{STRING, append, check_string};
use crate::{Blob, List, Result, Value, fail, from_bytes, to_bytes};

pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin("readblob", 1..=3, readblob),
    Builtin("readfile", 1..=3, readfile),
    Builtin("writefile", 2..=3, writefile),
];

/// Reads the file that an argument names. `read` is given no more than a byte beyond what a string may hold.
fn read_with(
    call: &Call,
    index: usize,
    offset: i64,
    read: impl FnOnce(&mut dyn BufRead, &mut Vec<u8>) -> io::Result<()> + Send + 'static,
) -> Result<Vec<u8>> {
    let open_and_read = move |path: &Path| -> io::Result<Vec<u8>> {
        // A pipe or a device might never end.
        let size = path.metadata().ok().filter(fs::Metadata::is_file).ok_or(io::ErrorKind::InvalidInput)?.len();
        let mut file = File::open(path)?;
        file.seek(SeekFrom::Start(u64::try_from(offset).unwrap_or(size.saturating_add_signed(offset))))?;
        let mut bytes = Vec::new();
        read(&mut BufReader::new(file.take(STRING as u64 + 1)), &mut bytes).map(|()| bytes)
    };
    let name = call.string(index)?;
    match with_path(call, index, move |path| open_and_read(path).map_err(|_| path.is_dir()))? {
        Ok(bytes) => check_string(bytes.len()).map(|()| bytes),
        Err(true) => fail!("E17: \"{name}\" is a directory"),
        Err(false) => fail!("E484: Can't open file {}", if name.is_empty() { "<empty>" } else { &name }),
    }
}

pub(super) fn read_bytes(call: &Call, index: usize) -> Result<Vec<u8>> {
    read_with(call, index, 0, |file, bytes| file.read_to_end(bytes).map(drop))
}

fn readblob(call: &Call) -> Result<Value> {
    let size = u64::try_from(call.number_or(2, -1)?).unwrap_or(u64::MAX);
    let bytes =
        read_with(call, 0, call.number_or(1, 0)?, move |file, bytes| file.take(size).read_to_end(bytes).map(drop))?;
    Blob::new(bytes).map(Value::Blob)
}

fn readfile(call: &Call) -> Result<Value> {
    let most = call.number_or(2, i64::MAX)?;
    let binary = match &*call.string(1)? {
        "B" => return Blob::new(read_bytes(call, 0)?).map(Value::Blob),
        flags => flags == "b",
    };
    // A negative count asks for the last lines, so all are read.
    let wanted = usize::try_from(most).unwrap_or(usize::MAX);
    let bytes = read_with(call, 0, 0, move |file, bytes| {
        for _ in 0..wanted {
            if file.read_until(b'\n', bytes)? == 0 {
                break;
            }
        }
        Ok(())
    })?;
    let text = from_bytes(&bytes);
    let lines = || -> Box<dyn Iterator<Item = &str>> {
        if binary { Box::new(text.split('\n')) } else { Box::new(text.trim_start_matches('\u{feff}').lines()) }
    };
    let count = most.unsigned_abs() as usize;
    let skipped = if most < 0 { lines().count().saturating_sub(count) } else { 0 };
    bounded(lines().skip(skipped).take(count).map(|line| line.replace('\0', "\n")))
}

/// As in a file: a line feed within an item stands for a NUL.
pub(super) fn joined_lines(lines: &List) -> Result<String> {
    let mut text = String::new();
    for (index, line) in lines.items().iter().enumerate() {
        append(&mut text, if index > 0 { "\n" } else { "" })?;
        append(&mut text, &line.string()?.replace('\n', "\0"))?;
    }
    Ok(text)
}

fn writefile(call: &Call) -> Result<Value> {
    let flags = call.string(2)?;
    let bytes = match &call[0] {
        Value::Blob(blob) => blob.bytes().clone(),
        Value::List(lines) => {
            let mut bytes = to_bytes(&joined_lines(lines)?).into_owned();
            bytes.extend((!flags.contains('b') && !lines.is_empty()).then_some(b'\n'));
            bytes
        }
        _ => fail!("E475: Invalid argument: writefile() first argument must be a List or a Blob"),
    };
    if let Some(at) = flags.find(|flag| !"abDpsS".contains(flag)) {
        fail!("E5060: Unknown flag: {}", &flags[at..]);
    } else if flags.contains('D') {
        call.host.stack().running.check_can_defer()?;
    }
    let [appends, syncs, makes_folders] = ['a', 's', 'p'].map(|flag| flags.contains(flag));
    let write = move |path: &Path| {
        path.parent().filter(|_| makes_folders).map_or(Ok(()), fs::create_dir_all)?;
        let mut file = File::options().create(true).write(true).append(appends).truncate(!appends).open(path)?;
        file.write_all(&bytes)?;
        if syncs { file.sync_all() } else { Ok(()) }.map(|()| path.to_owned())
    };
    match with_path(call, 1, write)? {
        Ok(path) if flags.contains('D') => defer_deletion(call, &path, "")?,
        Ok(_) => {}
        Err(error) => fail!("E482: Can't open file {} for writing: {error}", call.string(1)?),
    }
    Ok(Value::Number(0))
}
