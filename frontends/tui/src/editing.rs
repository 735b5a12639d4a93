//! The commands on text that take more than one edit method.

use serde_json::json;

use crate::app::{App, End, Flow};
use crate::terminal::LARGEST_CLIP;

impl App {
    pub(crate) fn copy(&mut self) -> Flow {
        self.take_selection("copy")
    }

    pub(crate) fn cut(&mut self) -> Flow {
        self.take_selection("cut")
    }

    pub(crate) fn cut_line(&mut self) -> Flow {
        for method in [
            "move_to_beginning_of_paragraph",
            "move_to_end_of_paragraph_and_modify_selection",
            "move_right_and_modify_selection",
        ] {
            self.edit(method, json!([]));
        }
        self.cut()
    }

    fn take_selection(&mut self, method: &str) -> Flow {
        let Some(taken) = self.edit_and_wait(method, json!([]))? else { return Ok(()) };
        match taken.as_str() {
            None => self.say("Nothing is selected. Shift selects, and Ctrl-Q quits."),
            Some(text) if text.len() > LARGEST_CLIP => {
                self.say("That is too much for the system's clipboard, but Ctrl-V pastes it here.")
            }
            Some(text) => self.terminal.set_clipboard(text),
        }
        self.clipboard = taken.as_str().unwrap_or(&self.clipboard).into();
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
        Ok(())
    }

    pub(crate) fn go_to_line(&mut self) -> Flow {
        match self.prompt("Go to line:")?.map(|typed| typed.trim().parse::<usize>()) {
            Some(Ok(line)) => self.edit("goto_line", json!({"line": line.saturating_sub(1)})),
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

    pub(crate) fn hover(&mut self) -> Flow {
        self.edit("request_hover", json!({"request_id": 0}));
        Ok(())
    }

    pub(crate) fn suspend(&mut self) -> Flow {
        self.terminal.suspend().map_err(|cause| End::Failed(format!("cannot take the terminal back: {cause}")))
    }
}
