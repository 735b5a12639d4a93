//! `:source`.

use std::path::Path;

use super::text_of;
use crate::ex::Call;
use crate::{Opt, Result, Vi};

fn is_lua(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "lua")
}

impl Vi<'_> {
    /// As `:source`, with a path that is taken as it is.
    pub fn source_file(&self, path: &Path) -> Result<()> {
        let full = self.session.client.resolve(path);
        let name = text_of(&full);
        if !self.fire_instead_about("SourceCmd", &name)? {
            let text = self.read_path(path)?;
            self.fire_about("SourcePre", &name, &self.buffer())?;
            if is_lua(path) {
                self.run_lua_file(&full)?;
            } else {
                ropewalk_script::source(self, Some(&full), &text)?;
            }
        }
        self.fire_about("SourcePost", &name, &self.buffer())
    }

    /// As `:source!`: its characters are the next keys.
    pub fn type_file(&self, path: &Path) -> Result<()> {
        self.feed_keys(&self.read_path(path)?, "i")
    }
}

pub(in crate::ex) fn source(vi: &Vi, call: &Call) -> Result<()> {
    match vi.expand_name(call.argument)? {
        Some(path) if call.bang => vi.type_file(&path),
        Some(path) => vi.source_file(&path),
        None if &*vi.string(Opt::FileType) == "lua" || vi.buffer().properties().path.is_some_and(|it| is_lua(&it)) => {
            vi.execute(&format!("{},{}lua", call.first.max(1), call.last))
        }
        None => vi.source(&vi.lines().slice_lines(call.lines())),
    }
}
