//! The commands on text that take more than one edit method.

use serde_json::json;

use crate::app::App;
use crate::end::Flow;
use crate::terminal::LARGEST_CLIP;

impl App {
    pub(crate) fn copy(&mut self) -> Flow {
        self.take_selection("copy", false)
    }

    pub(crate) fn cut(&mut self) -> Flow {
        self.take_selection("cut", false)
    }

    /// Lines that are cut one after another add up.
    pub(crate) fn cut_line(&mut self) -> Flow {
        self.edit("select_lines", json!([]));
        let follows_cut = self.line_cut_by.replace(self.actions).is_some_and(|last| last + 1 == self.actions);
        self.take_selection("cut", follows_cut)
    }

    fn take_selection(&mut self, method: &str, adds: bool) -> Flow {
        let Some(taken) = self.fetch::<Option<String>>("edit", json!({"method": method}))? else { return Ok(()) };
        let Some(text) = taken else {
            if !adds {
                self.line_cut_by = None;
                self.say("Nothing is selected. Shift selects, and Ctrl-Q quits.");
            }
            return Ok(());
        };
        if !adds {
            self.clipboard.clear();
        }
        self.clipboard += &text;
        if self.clipboard.len() > LARGEST_CLIP {
            self.say("That is too much for the system's clipboard, but Ctrl-V pastes it here.");
        } else {
            self.terminal.set_clipboard(&self.clipboard);
        }
        Ok(())
    }

    pub(crate) fn paste(&mut self) -> Flow {
        match self.clipboard.is_empty() {
            true => {
                self.say("Nothing has been copied here. The terminal's own paste key brings in the system's clipboard.")
            }
            false => self.edit("paste", json!({"chars": self.clipboard})),
        }
        Ok(())
    }

    pub(crate) fn escape(&mut self) -> Flow {
        self.edit("collapse_selections", json!([]));
        self.edit("highlight_find", json!({"visible": false}));
        self.link.notify("cancel_requests", json!({"view_id": self.documents[self.current].view}));
        Ok(())
    }

    pub(crate) fn go_to_line(&mut self) -> Flow {
        match self.prompt("Go to line:")?.map(|typed| typed.trim().parse::<usize>()) {
            Some(Ok(line)) => {
                self.note_jump();
                self.edit("goto_line", json!({"line": line.saturating_sub(1)}));
            }
            Some(Err(_)) => self.alert("That is no line number."),
            None => {}
        }
        Ok(())
    }

    pub(crate) fn toggle_wrap(&mut self) -> Flow {
        let document = self.document();
        document.wraps = Some(!document.is_wrapped());
        Ok(())
    }

    pub(crate) fn suspend(&mut self) -> Flow {
        self.terminal.suspend()
    }
}
