//! `:source` and `:runtime`.

use std::path::Path;

use super::text_of;
use crate::ex::Call;
use crate::{Opt, Result, Vi};

impl Vi<'_> {
    /// As `:source`, with a path that is taken as it is.
    pub(crate) fn source_file(&self, path: &Path) -> Result<()> {
        let (text, path) = (self.read_path(path)?, self.session.client.resolve(path));
        if path.extension().is_some_and(|extension| extension == "lua") {
            crate::fail!("E319: Lua is not available in this version: {}", path.display());
        }
        self.fire_about("SourcePre", &text_of(&path), &self.buffer())?;
        ropewalk_script::source(self, Some(&path), &text)?;
        self.fire_about("SourcePost", &text_of(&path), &self.buffer())
    }

    /// Sources the first file of this name along 'runtimepath'. Returns whether there was one.
    pub(crate) fn source_first(&self, name: &str) -> Result<bool> {
        let Some(path) = self.runtime_files(name)?.into_iter().next() else { return Ok(false) };
        self.source_file(&path).map(|()| true)
    }

    /// The files along 'runtimepath' that a name, which may have wildcards, stands for.
    pub fn runtime_files(&self, name: &str) -> Result<Vec<std::path::PathBuf>> {
        let mut found = Vec::new();
        for folder in self.string(Opt::RunTimePath).split(',').filter(|folder| !folder.is_empty()) {
            found.extend(self.glob(&format!("{folder}/{name}"))?);
        }
        Ok(found)
    }

    /// Sources the first file that the wildcards in `names` find along 'runtimepath', or `all` of them.
    pub(crate) fn source_runtime(&self, names: &str, all: bool) -> Result<()> {
        for folder in self.string(Opt::RunTimePath).split(',').filter(|folder| !folder.is_empty()) {
            for name in names.split_whitespace().filter(|name| !["START", "OPT", "PACK", "ALL"].contains(name)) {
                for path in self.glob(&format!("{folder}/{name}"))? {
                    // Neovim's clients ask for Lua files beside Vim ones, in case there are any.
                    if path.extension().is_none_or(|extension| extension != "lua") && self.is_file(&path)? {
                        self.source_file(&path)?;
                        if !all {
                            return Ok(());
                        }
                    }
                }
            }
        }
        Ok(())
    }
}

pub(in crate::ex) fn source(vi: &Vi, call: &Call) -> Result<()> {
    match vi.expand_name(call.argument)? {
        Some(path) if call.bang => vi.feed_keys(&vi.read_path(&path)?, "i"),
        Some(path) => vi.source_file(&path),
        None => vi.source(&vi.lines().slice_lines(call.lines())),
    }
}

pub(in crate::ex) fn runtime(vi: &Vi, call: &Call) -> Result<()> {
    vi.source_runtime(call.argument, call.bang)
}
