//! The file system, for `vim.uv`. Each operation runs on another thread.

use std::ffi::OsStr;
use std::fs::{self, DirBuilder, FileType, Metadata, Permissions};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{DirBuilderExt, FileTypeExt, MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use ropewalk_script::{from_bytes, to_bytes};
use ropewalk_vi::Value;

use super::{Answer, Arguments, Call, Request};

/// Each takes a path, and gives `{result: …}`, or `{errno: …, message: …}`.
pub(super) const REQUESTS: &[Request] = &[
    Request("fs_stat", |call, arguments| run(call, arguments, fs::metadata, status)),
    Request("fs_lstat", |call, arguments| run(call, arguments, fs::symlink_metadata, status)),
    Request("fs_realpath", |call, arguments| run(call, arguments, fs::canonicalize, path_value)),
    Request("fs_readlink", |call, arguments| run(call, arguments, fs::read_link, path_value)),
    Request("fs_unlink", |call, arguments| run(call, arguments, fs::remove_file, done)),
    Request("fs_rmdir", |call, arguments| run(call, arguments, fs::remove_dir, done)),
    Request("fs_mkdir", |call, arguments| {
        let mode = arguments.get(1).number()? as u32;
        run(call, arguments, move |path| DirBuilder::new().mode(mode).create(path), done)
    }),
    Request("fs_chmod", |call, arguments| {
        let mode = Permissions::from_mode(arguments.get(1).number()? as u32);
        run(call, arguments, move |path| fs::set_permissions(path, mode), done)
    }),
    Request("fs_rename", |call, arguments| {
        let new = located(call, &arguments.get(1))?;
        run(call, arguments, move |old| fs::rename(old, new), done)
    }),
    Request("fs_copyfile", |call, arguments| {
        let new = located(call, &arguments.get(1))?;
        run(call, arguments, move |old| fs::copy(old, new), done)
    }),
    // The link comes first, and then its target as it is to be stored.
    Request("fs_symlink", |call, arguments| {
        let target = PathBuf::from(OsStr::from_bytes(&to_bytes(&arguments.get(1).string()?)));
        run(call, arguments, move |link| std::os::unix::fs::symlink(target, link), done)
    }),
    // With whether it must be new. Whoever opens it next finds it with this mode.
    Request("fs_create", |call, arguments| {
        use std::os::unix::fs::OpenOptionsExt;
        let mut options = fs::OpenOptions::new();
        options.write(true).create(true).mode(arguments.get(1).number()? as u32);
        options.create_new(arguments.get(2).is_true()?);
        run(call, arguments, move |path| options.open(path), done)
    }),
    Request("fs_entries", |call, arguments| {
        let entry =
            |(name, kind): (PathBuf, _)| Value::dict([("name", path_value(name)), ("type", kind_name(kind).into())]);
        run(call, arguments, entries, |entries| entries.into_iter().map(entry).collect())
    }),
];

fn located(call: &Call, name: &Value) -> Answer<PathBuf> {
    let name = name.string()?;
    let name = to_bytes(&name);
    // Joined to the working folder, an empty name would be that folder.
    Ok(if name.is_empty() { PathBuf::new() } else { call.session.locate(".").join(OsStr::from_bytes(&name)) })
}

fn run<T: Send + 'static>(
    call: &Call,
    arguments: Arguments,
    work: impl FnOnce(PathBuf) -> io::Result<T> + Send + 'static,
    convert: impl FnOnce(T) -> Value,
) -> Answer<Value> {
    let path = located(call, &arguments.get(0))?;
    Ok(match call.off_thread(move || work(path))? {
        Ok(result) => Value::dict([("result", convert(result))]),
        Err(error) => {
            let errno = i64::from(error.raw_os_error().unwrap_or_default());
            Value::dict([("errno", errno.into()), ("message", error.to_string().into())])
        }
    })
}

fn done<T>(_: T) -> Value {
    Value::Bool(true)
}

fn path_value(path: impl AsRef<Path>) -> Value {
    from_bytes(path.as_ref().as_os_str().as_bytes()).as_ref().into()
}

fn entries(folder: PathBuf) -> io::Result<Vec<(PathBuf, FileType)>> {
    let named = |entry: fs::DirEntry| Ok((entry.file_name().into(), entry.file_type()?));
    let mut entries: Vec<(PathBuf, _)> = fs::read_dir(folder)?.map(|entry| named(entry?)).collect::<io::Result<_>>()?;
    entries.sort_by(|(one, _), (other, _)| one.cmp(other));
    Ok(entries)
}

fn kind_name(kind: FileType) -> &'static str {
    let kinds = [
        (kind.is_file(), "file"),
        (kind.is_dir(), "directory"),
        (kind.is_symlink(), "link"),
        (kind.is_fifo(), "fifo"),
        (kind.is_socket(), "socket"),
        (kind.is_char_device(), "char"),
    ];
    kinds.into_iter().find(|(is_so, _)| *is_so).map_or("block", |(_, name)| name)
}

fn status(file: Metadata) -> Value {
    let time = |seconds: i64, nanoseconds: i64| Value::dict([("sec", seconds.into()), ("nsec", nanoseconds.into())]);
    let numbers = [
        ("dev", file.dev()),
        ("ino", file.ino()),
        ("mode", file.mode().into()),
        ("nlink", file.nlink()),
        ("uid", file.uid().into()),
        ("gid", file.gid().into()),
        ("size", file.size()),
        ("blksize", file.blksize()),
        ("blocks", file.blocks()),
    ];
    let others = [
        ("type", kind_name(file.file_type()).into()),
        ("atime", time(file.atime(), file.atime_nsec())),
        ("mtime", time(file.mtime(), file.mtime_nsec())),
        ("ctime", time(file.ctime(), file.ctime_nsec())),
    ];
    Value::dict(numbers.into_iter().map(|(name, number)| (name, Value::Float(number as f64))).chain(others))
}
