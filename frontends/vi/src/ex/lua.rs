//! `:lua`, `:luado` and `:luafile`.

use std::path::Path;

use super::{Call, text_of};
use crate::{Result, Vi, fail};

impl Vi<'_> {
    pub(crate) fn run_lua_file(&self, path: &Path) -> Result<()> {
        let name = format!("@{}", text_of(&self.session.client.resolve(path)));
        self.lua()?.run(self, &name, &without_result(&self.read_path(path)?), &[]).map(drop)
    }
}

/// A chunk's result is converted, which fails for much that a file may well return, such as a module.
fn without_result(source: &str) -> String {
    let source = if source.starts_with('#') { format!("--{source}") } else { source.into() };
    format!("(function(...) {source}\nend)(...)")
}

/// `:lua CODE`, `:lua =EXPRESSION`, or `:lua` on a range of lines.
pub(super) fn run(vi: &Vi, call: &Call) -> Result<()> {
    let source = match call.argument.strip_prefix('=') {
        Some(expression) => format!("vim.print({expression}\n)"),
        None if !call.argument.is_empty() => call.argument.into(),
        None if call.addresses > 0 => vi.lines().slice_lines(call.lines()),
        None => fail!("E471: Argument required"),
    };
    vi.lua()?.run(vi, "=:lua", &without_result(&source), &[]).map(drop)
}

/// `:luado BODY` calls a function of `line` and `linenr` for each line. A string that it returns replaces the line.
pub(super) fn run_on_lines(vi: &Vi, call: &Call) -> Result<()> {
    let source = format!("require('ropewalk.luado')(function(line, linenr) {}\nend, ...)", call.argument);
    vi.lua()?.run(vi, "=:luado", &source, &[call.first.into(), call.last.into()]).map(drop)
}

pub(super) fn run_file(vi: &Vi, call: &Call) -> Result<()> {
    let Some(path) = vi.expand_name(call.argument)? else { fail!("E471: Argument required") };
    vi.run_lua_file(&path)
}
