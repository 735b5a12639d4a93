//! A buffer that a job's output is added to.

use ropewalk_vi::{Opt, Result, Value, Vi};

#[derive(Clone, Copy)]
pub(crate) struct Target {
    pub buffer: i64,
    /// Lines are added although 'modifiable' is off.
    pub is_locked: bool,
}

impl Target {
    /// Output to a buffer that has been deleted is dropped.
    pub(crate) fn append(self, vi: &Vi, text: &str) -> Result<()> {
        let Some(buffer) = vi.editor.buffer(self.buffer) else { return Ok(()) };
        let is_empty = vi.lines_of(&buffer).slice_lines(0..2) == "\n";
        let lines = text.strip_suffix('\n').unwrap_or(text).split('\n').collect();
        let set_modifiable = |is_on| self.is_locked.then(|| buffer.options.store(Opt::Modifiable, Value::Bool(is_on)));
        set_modifiable(true);
        let function = if is_empty { "setbufline" } else { "appendbufline" };
        let added = vi.call_function(&function.into(), &[self.buffer.into(), "$".into(), lines]);
        set_modifiable(false);
        added.map(drop)
    }
}
