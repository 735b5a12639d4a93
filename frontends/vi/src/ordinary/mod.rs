//! The keys of most other editors, for a session with 'insertmode' and `startsel` in 'keymodel'.
//!
//! Text is typed in insert mode. A selection is one of visual mode that stops short of its later end.

mod finding;
mod moving;

use std::ops::Range;

use moving::Move;

use crate::keys::Key;
use crate::registers::Register;
use crate::{Opt, Pos, Result, Session, Shape, Vi};

type Action = fn(&Vi) -> Result<()>;

#[rustfmt::skip]
static ACTIONS: &[(&[&str], Action)] = &[
    (&["<C-S>"], |vi| vi.execute("write")),
    (&["<C-Z>"], |vi| vi.travel_in_history(false)),
    (&["<C-Y>"], |vi| vi.travel_in_history(true)),
    (&["<C-A>"], |vi| {
        vi.select_between(Pos::default(), vi.lines().end_of(vi.lines().last()));
        Ok(())
    }),
    (&["<C-C>", "<C-Insert>"], |vi| vi.copy_selection().map(drop)),
    (&["<C-X>"], |vi| vi.erase(vi.copy_selection()?)),
    (&["<C-V>", "<S-Insert>"], |vi| vi.read_register('+')?.map_or(Ok(()), |copied| vi.type_over(&copied.text))),
    (&["<C-W>"], |vi| vi.erase_by(Move::Word(false))),
    (&["<C-D>"], |vi| vi.erase_by(Move::Word(true))),
    (&["<S-Tab>"], |vi| vi.shift_selection(-1)),
    (&["<C-Up>"], |vi| vi.scroll_lines(-1)),
    (&["<C-Down>"], |vi| vi.scroll_lines(1)),
    (&["<C-F>"], |vi| vi.ask_and_find()),
    (&["<F3>"], |vi| vi.find_again(false)),
    (&["<S-F3>"], |vi| vi.find_again(true)),
    (&["<Esc>"], |vi| {
        vi.select_between(vi.cursor(), vi.cursor());
        vi.session.search.is_unlit.set(true);
        Ok(())
    }),
];

impl Session {
    pub fn has_ordinary_keys(&self) -> bool {
        self.options.flag(Opt::InsertMode) && self.options.string(Opt::KeyModel).contains("startsel")
    }
}

impl Vi<'_> {
    /// Whether a key is for [`Self::press_ordinary_key`]. Most are, since vi would take some as a way into a mode that
    /// the user does not know. The keys of a mapping keep their meaning.
    pub(crate) fn is_ordinary_key(&self, key: Key) -> bool {
        if !self.session.has_ordinary_keys()
            || self.is_scripted()
            || self.has_untyped_key()
            || key.printable().is_some()
        {
            return false;
        }
        match &*key.to_string() {
            "<Tab>" => self.selection().start.line != self.selection().end.line,
            "<BS>" | "<Del>" | "<Insert>" | "<C-N>" | "<C-P>" | "<C-Space>" => self.window().visual.get().is_some(),
            name => !matches!(name, "<CR>" | "<Cmd>" | "<Ignore>"),
        }
    }

    pub(crate) fn press_ordinary_key(&self, key: Key) -> Result<()> {
        match &*key.to_string() {
            "<Tab>" => self.shift_selection(1),
            "<BS>" | "<Del>" => self.erase(self.selection()),
            name => match ACTIONS.iter().find(|(names, _)| names.contains(&name)) {
                Some((_, action)) => action(self),
                None => Move::named(name).map_or(Ok(()), |(step, selects)| self.make_move(step, selects)),
            },
        }
    }

    /// Empty, at the cursor, if there is none.
    fn selection(&self) -> Range<Pos> {
        let (window, cursor) = (self.window(), self.cursor());
        let (start, end) = (window.anchor().min(cursor), window.anchor().max(cursor));
        match window.visual.get() {
            None => cursor..cursor,
            Some(Shape::Lines) => Pos::new(start.line, 0)..Pos::new(end.line + 1, 0),
            Some(_) => start..end,
        }
    }

    fn select_between(&self, anchor: Pos, cursor: Pos) {
        self.window().visual.set((anchor != cursor).then_some(Shape::Chars));
        self.window().select(anchor, cursor);
    }

    /// Ends the selection with its text, as the start of an undo step.
    pub(crate) fn erase_selection(&self) -> Result<()> {
        self.erase(self.selection())
    }

    fn erase(&self, range: Range<Pos>) -> Result<()> {
        self.close_undo_group();
        self.select_between(range.start, range.start);
        self.replace(range.clone(), "")?;
        self.set_cursor(self.lines().clamp(range.start));
        Ok(())
    }

    fn erase_by(&self, step: Move) -> Result<()> {
        if self.selection().is_empty() {
            self.make_move(step, true)?;
        }
        self.erase_selection()
    }

    /// As a paste, which is an undo step of its own.
    pub(crate) fn type_over(&self, text: &str) -> Result<()> {
        self.erase_selection()?;
        self.paste_while_inserting(text)?;
        self.close_undo_group();
        Ok(())
    }

    /// Takes the selection, or else the cursor's line. Returns where that is.
    fn copy_selection(&self) -> Result<Range<Pos>> {
        let line = self.cursor().line;
        let range =
            Some(self.selection()).filter(|it| !it.is_empty()).unwrap_or(Pos::new(line, 0)..Pos::new(line + 1, 0));
        self.write_register('+', Register::chars(self.lines().slice(range.clone()))).map(|()| range)
    }

    fn travel_in_history(&self, redo: bool) -> Result<()> {
        self.select_between(self.cursor(), self.cursor());
        let old = self.lines();
        self.undo(1, redo)?;
        // Vi goes to where a change began, but typing should go on after what is redone.
        let (new, at) = (self.lines(), self.cursor());
        let (start, grown) = (new.offset(at), new.text.len().saturating_sub(old.text.len()));
        if redo && grown > 0 {
            self.set_cursor(new.clamp(new.pos(new.text.floor(start + grown))));
        }
        Ok(())
    }

    /// Each end of the selection stays with its text.
    fn shift_selection(&self, steps: isize) -> Result<()> {
        let (Range { start, end }, window, old) = (self.selection(), self.window(), self.lines());
        let (anchor, cursor) = (window.anchor(), window.cursor());
        self.close_undo_group();
        self.shift_lines(start.line..end.line + usize::from(end.col > 0 || end.line == start.line), steps)?;
        self.close_undo_group();
        let lines = self.lines();
        let follow = |pos: Pos| match pos.col {
            0 => pos,
            col => Pos::new(pos.line, (col + lines.len(pos.line)).saturating_sub(old.len(pos.line))),
        };
        window.select(follow(anchor), follow(cursor));
        Ok(())
    }
}
