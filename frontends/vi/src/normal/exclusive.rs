//! 'selection' set to `exclusive`, where the later end of a selection is just past its last character.
//!
//! Motions and text objects know only inclusive selections, so the ends are converted before and after them.

use super::Command;
use crate::motions::{Motion, Reach};
use crate::{Lines, Opt, Pos, Shape, Vi, Window, objects};

impl Window {
    /// Whether the character at the later end of the selection is no part of it.
    pub fn selection_excludes_end(&self) -> bool {
        self.visual.get() != Some(Shape::Lines) && self.has_exclusive_selection()
    }

    pub(crate) fn has_exclusive_selection(&self) -> bool {
        self.session.upgrade().is_some_and(|session| &*session.editor.options.string(Opt::Selection) == "exclusive")
    }
}

fn is_object(command: &Command) -> bool {
    objects::named(&command.name).is_some() || matches!(&*command.name, "gn" | "gN")
}

fn before(lines: &Lines, pos: Pos) -> Pos {
    lines.left(pos).unwrap_or_else(|| lines.end_of(pos.line.saturating_sub(1)))
}

fn after(lines: &Lines, pos: Pos) -> Pos {
    lines.right(pos).unwrap_or(if pos.line < lines.last() { Pos::new(pos.line + 1, 0) } else { pos })
}

impl Vi<'_> {
    /// The cursor and the anchor that a motion starts from.
    pub(super) fn inclusive_ends(&self, lines: &Lines, command: &Command) -> (Pos, Option<Pos>) {
        let window = self.window();
        let cursor = window.cursor_in(lines);
        let anchor = window.visual.get().map(|_| window.anchor());
        let Some(other) = anchor.filter(|anchor| *anchor != cursor && window.selection_excludes_end()) else {
            return (cursor, anchor);
        };
        let goes_on = self.session.keys.normal.stepped_past.get() == Some(cursor)
            && matches!(&*command.name, "e" | "E" | "f" | "t" | ";");
        match other < cursor {
            true if goes_on || is_object(command) => (before(lines, cursor), anchor),
            false if is_object(command) => (cursor, Some(before(lines, other))),
            _ => (cursor, anchor),
        }
    }

    /// Makes a motion from those ends select its last character.
    pub(super) fn past_last_character(&self, lines: &Lines, motion: Motion, anchor: Pos, command: &Command) -> Motion {
        let stepped_past = &self.session.keys.normal.stepped_past;
        stepped_past.take();
        if motion.reach == Reach::Lines || !self.window().has_exclusive_selection() {
            return motion;
        } else if is_object(command) {
            return match motion.from.unwrap_or(anchor) <= motion.to {
                true => Motion { to: after(lines, motion.to), ..motion },
                false => Motion { from: motion.from.map(|from| after(lines, from)), ..motion },
            };
        }
        let ends_on_target = matches!(&*command.name, "e" | "E" | "f" | "t" | ";" | "," | "%" | "g_");
        let steps = ends_on_target && motion.reach == Reach::Inclusive && anchor < motion.to;
        stepped_past.set(lines.right(motion.to).filter(|_| steps));
        Motion { to: stepped_past.get().unwrap_or(motion.to), ..motion }
    }
}
