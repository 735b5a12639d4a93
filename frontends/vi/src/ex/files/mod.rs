//! Files, buffers, other programs, and leaving.

pub(crate) mod arguments;
pub(super) mod browser;
pub(super) mod buffers;
mod disk;
pub(super) mod editing;
mod lifecycle;
pub(super) mod quitting;
pub(super) mod shell;
pub(super) mod sourcing;
pub(super) mod writing;

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use ropewalk_script::{from_bytes, to_bytes};

pub(crate) fn path_of(name: &str) -> PathBuf {
    OsStr::from_bytes(&to_bytes(name)).into()
}

pub(crate) fn text_of(path: &Path) -> String {
    from_bytes(path.as_os_str().as_bytes()).into_owned()
}
