//! Keys that look up the text at the cursor, or the selected text: `K`, and `*` and `#` on a selection.

use super::Command;
use crate::operators::Operator;
use crate::{Error, Opt, Result, Vi, fail};

impl Vi<'_> {
    /// Ends any selection with the cursor at its start, and returns its text.
    pub(super) fn take_selected_text(&self) -> Result<Option<String>> {
        let Some(shape) = self.window().visual.get() else { return Ok(None) };
        let region = self.selected_region(shape, Operator::Yank, None);
        let text = self.text_of_region(&self.lines(), &region)?;
        self.end_visual();
        self.set_cursor(region.start);
        Ok(Some(text.strip_suffix('\n').unwrap_or(&text).into()))
    }

    /// `K`. Unless 'keywordprg' has been set, it asks the language server.
    pub(super) fn look_up_keyword(&self, command: &Command) -> Result<()> {
        let program = self.string(Opt::KeywordPrg);
        if &*program == ":Man" && crate::ex::full_name("Man").is_none() && self.user_commands_from("Man").is_empty() {
            self.end_visual();
            return self.execute("Hover");
        }
        let Some(word) = self.take_selected_text()?.or_else(|| self.word_at_cursor(false)) else {
            fail!("E349: No identifier under cursor");
        };
        if word.contains('\n') {
            return Err(Error::Beep);
        }
        let escaped = |function: &str, more: &[crate::Value]| {
            self.call_function(&function.into(), &[&[word.as_str().into()], more].concat())?.string()
        };
        let count = command.count.map_or(String::new(), |count| format!("{count} "));
        self.execute(&match &*program {
            "" | ":help" => format!("help {}", escaped("fnameescape", &[])?),
            command if command.starts_with(':') => format!("{command} {count}{}", escaped("fnameescape", &[])?),
            program => format!("!{program} {count}{}", escaped("shellescape", &[1_i64.into()])?),
        })
    }

    /// `*` and `#` in visual mode.
    pub(super) fn search_selection(&self, command: &Command) -> Result<()> {
        let text = self.take_selected_text()?.filter(|text| !text.is_empty()).ok_or(Error::Beep)?;
        let source = format!("\\V{}", text.replace('\\', "\\\\").replace('\n', "\\n"));
        let search = &self.session.search;
        self.add_to_history('/', &source);
        search.set_pattern(Some(source.into()));
        search.is_backward.set(command.name == "#");
        search.offset.take();
        let next = Command { name: "n".into(), count: command.count, ..Command::default() };
        self.follow(self.mover(&next)?, &next).map(|motion| self.go(motion))
    }
}
