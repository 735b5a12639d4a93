//! The buffers that are open in the daemon.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use ropewalk_rpc::strays::path_of;
use serde::Deserialize;
use serde_json::json;

use crate::{Daemon, Result, real_path};

/// A buffer as it was when it was listed.
#[derive(Debug, Deserialize)]
pub struct Buffer {
    /// What opens it.
    #[serde(rename = "buffer_id")]
    pub id: u64,
    /// Its name, as whoever opened it spelled it.
    #[serde(rename = "path")]
    pub name: Option<String>,
    /// Its file, with every link followed. `None` if it is on no disk.
    #[serde(skip)]
    pub file: Option<PathBuf>,
    /// Whether it matches its file.
    pub pristine: bool,
    /// How many changes it has had.
    pub rev: u64,
    /// The name of its language.
    pub language: String,
}

/// All of them, oldest first.
#[derive(Debug)]
pub struct Buffers(pub Vec<Buffer>);

impl Daemon {
    /// Lists them without opening any.
    pub fn buffers(&mut self) -> Result<Buffers> {
        let mut buffers: Vec<Buffer> = self.call("list_buffers", json!({}))?;
        for buffer in &mut buffers {
            let path = buffer.name.as_deref().map(path_of).filter(|path| path.is_absolute());
            buffer.file = path.and_then(|path| real_path(&path).ok());
        }
        Ok(Buffers(buffers))
    }
}

impl Buffers {
    /// The one that holds a file, under whichever name or link.
    pub fn of_file(&self, path: &Path) -> Option<&Buffer> {
        let inode = |path: &Path| fs::metadata(path).ok().map(|file| (file.dev(), file.ino()));
        let path = real_path(path).ok()?;
        self.0.iter().find(|buffer| buffer.file.as_ref() == Some(&path)).or_else(|| {
            let wanted = inode(&path)?;
            self.0.iter().find(|buffer| buffer.file.as_deref().and_then(inode) == Some(wanted))
        })
    }

    /// The one with that id.
    pub fn get(&self, id: u64) -> Option<&Buffer> {
        self.0.iter().find(|buffer| buffer.id == id)
    }
}
