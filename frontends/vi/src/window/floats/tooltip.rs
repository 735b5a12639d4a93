//! The editor's own float beside the cursor: for hovers, signatures and the messages of diagnostics.

use std::rc::Rc;

use unicode_width::UnicodeWidthStr;

use super::{Float, Origin, Placing, border_named};
use crate::ex::with;
use crate::messages::Kind;
use crate::normal::Sighting;
use crate::{Opt, Result, Session, Value, Vi, Window};

/// In cells.
const WIDEST: usize = 100;
/// In bytes. The rest of a text is left out.
const LONGEST: usize = 64 << 10;

/// Where it goes if there is room.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    /// It goes when the cursor moves, or the text or the mode changes.
    Below,
    /// It leaves room for the menu of completions, and stays for as long as insert mode lasts.
    Above,
}

pub(crate) struct Tooltip {
    window: Rc<Window>,
    side: Side,
    /// How things stood when it was first waited at.
    seen: Option<(Sighting, bool)>,
}

impl Session {
    /// What a plugin knows about the text at the cursor.
    pub(crate) fn show_hover(&self, text: String) {
        match self.window().session.upgrade().filter(|_| self.ui.is_attached()) {
            Some(session) => {
                session.spawn(move |vi| vi.show_tooltip(&text, Side::Below).map(|()| vi.close_stale_tooltip()))
            }
            None => self.messages.add(Kind::Echo, &text),
        }
    }
}

impl Vi<'_> {
    /// It takes the place of any other. Where no screen would show it, the text is a message.
    pub(crate) fn show_tooltip(&self, text: &str, side: Side) -> Result<()> {
        let source = self.window();
        if !self.session.ui.is_attached() || self.is_capturing() || self.session.tab_of(&source).is_none() {
            self.say(Kind::Echo, text);
            return Ok(());
        }
        let text =
            text[..text.floor_char_boundary(LONGEST)].trim_end().replace("\r\n", "\n").replace('\t', "    ") + "\n";
        with(&self.task.state.ex.ignores_events, true, || {
            let reused = self.tooltip_window().filter(|window| window.id != source.id);
            let window = match reused {
                Some(window) => window,
                None => {
                    let buffer = self.create_buffer(false, true)?;
                    buffer.options.store(Opt::BufHidden, "wipe".into());
                    buffer.options.store(Opt::Modifiable, Value::Bool(false));
                    self.window_on(&buffer)?
                }
            };
            window.options.store(Opt::Wrap, Value::Bool(true));
            window.options.store(Opt::FoldEnable, Value::Bool(false));
            self.write_listing(&window.buffer(), 0, &text)?;
            window.set_cursor(Default::default());
            let float = self.float_for(&source, &text, side);
            self.place_window(&window, Placing::Floating(Box::new(float), Some(source.clone())))?;
            let older = self.session.tabs.tooltip.replace(Some(Tooltip { window: window.clone(), side, seen: None }));
            // Another task may have opened one while this one waited for its buffer.
            older
                .filter(|it| it.window.id != window.id && it.window.id != source.id)
                .map_or(Ok(()), |it| self.close_window(&it.window, true))
        })
    }

    fn tooltip_window(&self) -> Option<Rc<Window>> {
        self.session.tabs.tooltip.borrow().as_ref().map(|it| it.window.clone()).filter(|window| window.is_open())
    }

    /// As large as the text, on the side of the cursor that has room for it.
    fn float_for(&self, source: &Rc<Window>, text: &str, side: Side) -> Float {
        let style = self.string(Opt::WinBorder);
        let float = Float {
            border: border_named(if style.is_empty() { "single" } else { &style }),
            is_minimal: true,
            ..Float::default()
        };
        let [top, right, bottom, left] = float.margins();
        let room = self.session.ui.size.get().0.saturating_sub(left + right).clamp(1, WIDEST);
        let width = text.lines().map(str::width).max().unwrap_or(0).clamp(1, room);
        let height: usize = text.lines().map(|line| line.width().div_ceil(width).max(1)).sum();
        source.reveal_cursor(&self.editor);
        let (row, column) = source.cursor_cell(self.session.mode().is_inserting());
        let rows_above = source.area.get().row + row;
        let above = rows_above.saturating_sub(top + bottom);
        let below = self.session.rows_for_windows().saturating_sub(rows_above + 1 + top + bottom);
        let is_south = if side == Side::Above { above >= height.min(below) } else { below < height && above > below };
        Float {
            origin: Origin::Window(Rc::downgrade(source), None),
            row: (row + usize::from(!is_south)) as f64,
            column: column as f64,
            is_south,
            width,
            height: height.min(if is_south { above } else { below }).max(1),
            ..float
        }
    }

    pub(crate) fn close_tooltip(&self) {
        let tooltip = self.session.tabs.tooltip.take();
        if let Some(Tooltip { window, .. }) = tooltip.filter(|it| it.window.is_open()) {
            let close = || self.unlocking_text(|| self.close_window(&window, true));
            self.report(with(&self.task.state.ex.ignores_events, true, close));
        }
    }

    /// Before a key is waited for. One that the user has gone into stays until they leave it.
    pub(crate) fn close_stale_tooltip(&self) {
        let mut tooltip = self.session.tabs.tooltip.borrow_mut();
        let Some(Tooltip { window, side, seen }) = &mut *tooltip else { return };
        let is_inserting = self.session.mode().is_inserting();
        let now = (self.sighting(), is_inserting);
        let is_stale = match side {
            _ if window.id == self.window().id => {
                *seen = Some(now);
                false
            }
            Side::Above => !is_inserting,
            Side::Below => *seen.get_or_insert(now) != now,
        };
        drop(tooltip);
        if is_stale {
            self.close_tooltip();
        }
    }
}
