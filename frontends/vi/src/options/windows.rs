//! A window option that `:setlocal` sets goes with the buffer that is shown. So a file type's 'foldmethod' is gone when the
//! window shows another file, and is back with the first.

use super::Level;
use crate::{Buffer, Opt, Window};

impl Window {
    /// Call it before an option gets a new value.
    pub(super) fn note_option(&self, option: Opt, level: Level) {
        use Opt::*;
        if level != Level::Local || matches!(option, PreviewWindow | Scroll | WinFixBuf | WinFixHeight | WinFixWidth) {
            return self.keep_option(option);
        }
        let mut saved = self.options.saved.borrow_mut();
        if !saved.iter().any(|(of, _)| *of == option) {
            saved.push((option, self.options.get(option)));
        }
    }

    /// Makes its present value of an option hold for every buffer that it shows.
    pub fn keep_option(&self, option: Opt) {
        self.options.saved.borrow_mut().retain(|(of, _)| *of != option);
    }

    /// Call it when it goes from one buffer to another.
    pub(crate) fn swap_options(&self, old: &Buffer, new: &Buffer) {
        let before = self.options.saved.take();
        old.options.saved.replace(before.iter().map(|(option, _)| (*option, self.options.get(*option))).collect());
        before.into_iter().for_each(|(option, value)| self.options.store(option, value));
        for (option, value) in new.options.saved.borrow().iter() {
            self.note_option(*option, Level::Local);
            self.options.store(*option, value.clone());
        }
    }
}
