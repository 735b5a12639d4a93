//! A buffer that a job's output is added to.

use std::cell::Cell;

use ropewalk_vi::{Opt, Result, Value, Vi};

pub(crate) struct Target {
    pub buffer: i64,
    /// Lines are added although 'modifiable' is off.
    is_locked: bool,
    /// The last line added was blank, so a buffer that has only that line is not empty.
    added_blank: Cell<bool>,
}

impl Target {
    pub(crate) fn new(buffer: i64, is_locked: bool) -> Self {
        Self { buffer, is_locked, added_blank: Cell::new(false) }
    }

    /// Output to a buffer that has been deleted is dropped.
    pub(crate) fn append(&self, vi: &Vi, text: &str) -> Result<()> {
        let Some(buffer) = vi.editor.buffer(self.buffer) else { return Ok(()) };
        let text = text.strip_suffix('\n').unwrap_or(text);
        let follows_blank = self.added_blank.replace(text.is_empty());
        let is_empty = !follows_blank && vi.lines_of(&buffer).slice_lines(0..2) == "\n";
        let lines = text.split('\n').collect();
        let set_modifiable = |is_on| self.is_locked.then(|| buffer.options.store(Opt::Modifiable, Value::Bool(is_on)));
        set_modifiable(true);
        let function = if is_empty { "setbufline" } else { "appendbufline" };
        let added = vi.call_function(&function.into(), &[self.buffer.into(), "$".into(), lines]);
        set_modifiable(false);
        added.map(drop)
    }
}
