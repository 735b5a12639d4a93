//! The preview window, of which a tab has one at most.

use std::rc::Rc;

use crate::ex::Call;
use crate::ex::files::buffers;
use crate::ex::files::editing::finish_opening;
use crate::ex::syntax::expansion::FileOptions;
use crate::window::Split;
use crate::{Opt, Result, Value, Vi, Window};

impl Vi<'_> {
    pub(crate) fn preview_window(&self) -> Option<Rc<Window>> {
        self.tab().windows().into_iter().find(|window| window.options.flag(Opt::PreviewWindow))
    }

    /// Runs `work` in the preview window, which is made if there is none, and comes back.
    pub(crate) fn previewing(&self, how: Split, work: impl FnOnce() -> Result<()>) -> Result<()> {
        let start = self.own_window();
        match self.preview_window() {
            Some(window) => self.enter_window(&window)?,
            None => {
                let window = self.split(Split { size: Some(self.count(Opt::PreviewHeight).max(1)), ..how })?;
                window.options.store(Opt::PreviewWindow, Value::Bool(true));
                window.options.store(Opt::WinFixHeight, Value::Bool(true));
            }
        }
        let outcome = work();
        if start.is_open() {
            self.enter_window(&start)?;
        }
        outcome
    }
}

/// `:pedit`
pub(in crate::ex) fn edit(vi: &Vi, call: &Call) -> Result<()> {
    let options = FileOptions::read(call.argument)?;
    let path = vi.expand_name(options.rest)?;
    vi.previewing(call.placement.split, || {
        path.map_or(Ok(()), |path| vi.edit_path(Some(&path), call.bang))?;
        finish_opening(vi, &options)
    })
}

/// `:pbuffer`
pub(in crate::ex) fn show_buffer(vi: &Vi, call: &Call) -> Result<()> {
    let options = FileOptions::read(call.argument)?;
    let buffer = buffers::chosen(vi, call, options.rest)?;
    vi.previewing(call.placement.split, || vi.switch_to(&buffer, call.bang).and_then(|()| finish_opening(vi, &options)))
}

/// `:pclose`
pub(in crate::ex) fn close(vi: &Vi, call: &Call) -> Result<()> {
    vi.preview_window().map_or(Ok(()), |window| vi.close_window(&window, call.bang))
}
