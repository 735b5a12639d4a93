//! The file system, which is only touched off the editor's thread.

use std::fs::{self, DirBuilder, Metadata};
use std::io;
use std::os::unix::fs::{DirBuilderExt, FileTypeExt, MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use rustix::fs::{Access, access};

use super::paths::{locate, path_text, simplified};
use super::{Builtin, Call, bounded, callbacks};
use crate::host::blocking;
use crate::{Func, Result, Value, fail};

pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin("delete", 1..=2, delete),
    Builtin("executable", 1..=1, |c| Ok(program(c)?.is_some().into())),
    Builtin("exepath", 1..=1, |c| Ok(path_text(&program(c)?.unwrap_or_default()).into())),
    Builtin("filecopy", 2..=2, filecopy),
    Builtin("filereadable", 1..=1, |c| on_path(c, |path| path.is_file() && may(path, Access::READ_OK))),
    Builtin("filewritable", 1..=1, |c| {
        on_path(c, |path| i64::from(may(path, Access::WRITE_OK)) << u8::from(path.is_dir()))
    }),
    Builtin("getfperm", 1..=1, |c| {
        on_path(c, |path| path.metadata().map(|file| permissions(&file)).unwrap_or_default())
    }),
    Builtin("getfsize", 1..=1, |c| number_of(c, |file| if file.is_dir() { 0 } else { file.len() as i64 })),
    Builtin("getftime", 1..=1, |c| number_of(c, Metadata::mtime)),
    Builtin("getftype", 1..=1, |c| on_path(c, |path| path.symlink_metadata().map_or("", |file| kind(&file)))),
    Builtin("isdirectory", 1..=1, |c| on_path(c, Path::is_dir)),
    Builtin("mkdir", 1..=3, mkdir),
    Builtin("readdir", 1..=2, readdir),
    Builtin("rename", 2..=2, rename),
    Builtin("resolve", 1..=1, resolve),
    Builtin("setfperm", 2..=2, setfperm),
    Builtin("tempname", 0..=0, tempname),
];

const PERMISSIONS: &str = "rwxrwxrwx";

/// Works on the file that an argument names.
pub(super) fn with_path<T: Send + 'static>(
    call: &Call,
    index: usize,
    work: impl FnOnce(&Path) -> T + Send + 'static,
) -> Result<T> {
    let path = locate(call.host, &call.string(index)?);
    blocking(call.host, move || work(&path))
}

fn on_path<T: Into<Value> + Send + 'static>(
    call: &Call,
    work: impl FnOnce(&Path) -> T + Send + 'static,
) -> Result<Value> {
    with_path(call, 0, work).map(Into::into)
}

fn number_of(call: &Call, property: fn(&Metadata) -> i64) -> Result<Value> {
    on_path(call, move |path| path.metadata().map_or(-1, |file| property(&file)))
}

fn status(outcome: io::Result<()>) -> i64 {
    outcome.map_or(-1, |()| 0)
}

fn may(path: &Path, kind: Access) -> bool {
    access(path, kind).is_ok()
}

fn permissions(file: &Metadata) -> String {
    PERMISSIONS
        .char_indices()
        .map(|(index, letter)| if file.mode() & 0o400 >> index == 0 { '-' } else { letter })
        .collect()
}

fn setfperm(call: &Call) -> Result<Value> {
    let letters = call.string(1)?;
    if letters.len() != PERMISSIONS.len() {
        fail!("E475: Invalid argument: {letters}");
    }
    let mode = letters.bytes().fold(0, |mode, letter| mode << 1 | u32::from(letter != b'-'));
    on_path(call, move |path| fs::set_permissions(path, fs::Permissions::from_mode(mode)).is_ok())
}

fn kind(file: &Metadata) -> &'static str {
    let kind = file.file_type();
    let names = [
        (kind.is_file(), "file"),
        (kind.is_dir(), "dir"),
        (kind.is_symlink(), "link"),
        (kind.is_block_device(), "bdev"),
        (kind.is_char_device(), "cdev"),
        (kind.is_fifo(), "fifo"),
        (kind.is_socket(), "socket"),
    ];
    names.into_iter().find_map(|(is, name)| is.then_some(name)).unwrap_or("other")
}

fn program(call: &Call) -> Result<Option<PathBuf>> {
    let name = call.string(0)?;
    let search = call.host.globals().environment_variable("PATH").unwrap_or_default();
    let candidates: Vec<_> = match name.contains('/') {
        true => vec![locate(call.host, &name)],
        false => search.split(':').map(|folder| locate(call.host, folder).join(&*name)).collect(),
    };
    blocking(call.host, move || candidates.into_iter().find(|path| path.is_file() && may(path, Access::EXEC_OK)))
}

fn delete(call: &Call) -> Result<Value> {
    let remove: fn(&Path) -> io::Result<()> = match &*call.string(1)? {
        _ if call.string(0)?.is_empty() => fail!("E474: Invalid argument"),
        "" => |path| fs::remove_file(path),
        "d" => |path| fs::remove_dir(path),
        "rf" => |path| fs::remove_file(path).or_else(|_| fs::remove_dir_all(path)),
        flags => fail!("E15: Invalid expression: {flags}"),
    };
    on_path(call, move |path| status(remove(path)))
}

fn rename(call: &Call) -> Result<Value> {
    let to = locate(call.host, &call.string(1)?);
    on_path(call, move |from| {
        status(fs::rename(from, &to).or_else(|error| match error.kind() {
            io::ErrorKind::CrossesDevices => fs::copy(from, &to).and_then(|_| fs::remove_file(from)),
            _ => Err(error),
        }))
    })
}

/// Nothing is overwritten.
fn filecopy(call: &Call) -> Result<Value> {
    let to = locate(call.host, &call.strict_string(1)?);
    on_path(call, move |from| match fs::read_link(from) {
        _ if to.symlink_metadata().is_ok() => false,
        Ok(target) => std::os::unix::fs::symlink(target, to).is_ok(),
        Err(_) => from.is_file() && fs::copy(from, to).is_ok(),
    })
}

/// Has `delete()` called with these flags when the running function ends.
pub(super) fn defer_deletion(call: &Call, path: &Path, flags: &str) -> Result<()> {
    call.host.stack().running.defer(Func::new("delete".into(), None), vec![path_text(path).into(), flags.into()])
}

fn mkdir(call: &Call) -> Result<Value> {
    let flags = call.string(1)?;
    let parents = flags.contains('p');
    let mode = call.number_or(2, 0o755)? as u32;
    let deletion = [('R', "rf"), ('D', "d")].into_iter().find(|(flag, _)| flags.contains(*flag));
    if deletion.is_some() {
        call.host.stack().running.check_can_defer()?;
    }
    // Gives the outermost folder that is new.
    let make = move |path: &Path| {
        let outermost = path.ancestors().take_while(|folder| folder.symlink_metadata().is_err()).last();
        DirBuilder::new().recursive(parents).mode(mode).create(path).map(|()| outermost.map(Path::to_owned))
    };
    match (with_path(call, 0, make)?, deletion) {
        (Ok(Some(made)), Some((_, how))) => defer_deletion(call, &made, how)?,
        (Ok(_), _) => {}
        (Err(error), _) => fail!("E739: Cannot create directory {}: {error}", call.string(0)?),
    }
    Ok(true.into())
}

fn readdir(call: &Call) -> Result<Value> {
    let read = |path: &Path| fs::read_dir(path)?.map(|entry| Ok(path_text(entry?.file_name().as_ref()))).collect();
    let names: io::Result<Vec<_>> = with_path(call, 0, read)?;
    let Ok(mut names) = names else { fail!("E484: Can't open file {}", call.string(0)?) };
    names.sort();
    let Some(test) = call.get(1) else { return bounded(names.into_iter()) };
    let expression = callbacks::callback(call)?;
    let mut kept = Vec::new();
    for name in names.into_iter().map(Value::from) {
        let verdict = match test {
            Value::Func(_) => crate::call(call.host, test, std::slice::from_ref(&name), None)?,
            _ => expression(kept.len().into(), name.clone())?,
        };
        match verdict.number()? {
            ..0 => break,
            0 => {}
            _ => kept.push(name),
        }
    }
    bounded(kept.into_iter())
}

fn resolve(call: &Call) -> Result<Value> {
    let (name, folder) = (call.string(0)?, call.host.folder());
    let relative = !name.starts_with('/');
    let real = with_path(call, 0, move |path| {
        let real = path.ancestors().find_map(|known| {
            let missing = path.strip_prefix(known).ok()?;
            Some(known.canonicalize().ok()?.components().chain(missing.components()).collect::<PathBuf>())
        })?;
        let inside = real.strip_prefix(folder.canonicalize().ok()?).ok().filter(|_| relative);
        Some(simplified(&path_text(inside.unwrap_or(&real)))).filter(|real| !real.is_empty())
    })?;
    Ok(real.unwrap_or_else(|| simplified(&name)).into())
}

fn tempname(call: &Call) -> Result<Value> {
    let globals = call.host.globals();
    let known = globals.temporary.borrow().as_ref().map(|folder| folder.path().to_owned());
    let folder = match known {
        Some(folder) => folder,
        None => {
            let private =
                || tempfile::Builder::new().prefix("ropewalk").permissions(PermissionsExt::from_mode(0o700)).tempdir();
            let made =
                blocking(call.host, private)?.or_else(|error| fail!("E483: Can't get temp file name: {error}"))?;
            globals.temporary.borrow_mut().get_or_insert(made).path().to_owned()
        }
    };
    Ok(path_text(&folder.join(globals.next_serial().to_string())).into())
}
