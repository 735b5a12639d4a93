//! Shows the signature of the call that is being typed, in a float above the cursor. It is asked for after each key until the call is
//! left.

use ropewalk_core::direct::{Answer, Signature};

use crate::ex::plugins::own_view;
use crate::keys::Key;
use crate::messages::Kind;
use crate::window::floats::Side;
use crate::{Result, Vi, refused};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cause {
    /// The user asked, and is told if there is none.
    Command,
    /// A character was typed, which may open a call.
    Typing,
    /// The cursor is likely to be in a call.
    Refresh,
}

/// On one line of at most `width` characters, with the active parameter marked.
fn worded(signature: &Signature, width: usize) -> String {
    let label = &signature.label;
    let split = |[start, end]: [usize; 2]| Some([label.get(..start)?, label.get(start..end)?, label.get(end..)?]);
    let whole = match signature.active.and_then(split) {
        Some([before, active, after]) if before.len() + active.len() + 2 > width => format!("…«{active}»{after}"),
        Some([before, active, after]) => format!("{before}«{active}»{after}"),
        None => label.clone(),
    };
    whole.chars().take(width).map(|c| if c.is_control() { ' ' } else { c }).collect()
}

impl Vi<'_> {
    /// After a key that the user typed.
    pub(super) fn follow_signature(&self, key: Key) {
        if self.session.keys.insert.signature.borrow().is_some() {
            self.report(self.ask_for_signature(Cause::Refresh));
        } else if key.printable().is_some() && self.offers_help() {
            self.report(self.ask_for_signature(Cause::Typing));
        }
    }

    pub(super) fn hide_signature(&self) {
        if self.session.keys.insert.signature.take().is_some() {
            self.close_tooltip();
        }
    }

    pub(super) fn ask_for_signature(&self, cause: Cause) -> Result<()> {
        if cause != Cause::Command && !self.has_plugin_for("signature") {
            return Ok(());
        }
        let (view, offset) = (own_view(self)?, self.lines().offset(self.cursor()));
        let asked = self.session.client.signature_help(view, Some(offset), cause == Cause::Typing);
        let (reply, asked_at) = (self.wait(asked)?.map_err(refused)?, self.session.keys.insert.keys_taken.get());
        self.session.spawn(move |vi| {
            let found = match vi.wait(reply.answer()) {
                Ok(Ok(Answer::Signature { signature })) => signature,
                Ok(Err(error)) if cause == Cause::Command => return Err(refused(error)),
                _ => None,
            };
            vi.take_signature(found, cause, vi.session.keys.insert.keys_taken.get() == asked_at)
        });
        Ok(())
    }

    fn take_signature(&self, found: Option<Signature>, cause: Cause, is_latest: bool) -> Result<()> {
        let is_shown = self.session.keys.insert.signature.borrow().is_some();
        match (found, cause) {
            _ if !self.session.mode().is_inserting() => {}
            (Some(signature), _) if is_latest => {
                let text = worded(&signature, self.window().area.get().width.saturating_sub(2));
                self.session.keys.insert.signature.replace(Some(text.clone()));
                self.show_tooltip(&text, Side::Above)?;
                self.close_stale_tooltip();
            }
            // The keys since may have closed the call, or gone on to another parameter.
            (Some(_), Cause::Command | Cause::Typing) if !is_shown => return self.ask_for_signature(Cause::Refresh),
            (None, Cause::Command) => self.say(Kind::Warning, "The cursor is in no call"),
            (None, Cause::Refresh) if is_latest => self.hide_signature(),
            _ => {}
        }
        Ok(())
    }
}
