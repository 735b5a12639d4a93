//! What each key does in insert mode.

use super::erasing::Unit;
use super::indent_keys::Trigger;
use super::signature::Cause;
use super::{Insertion, Next, Typing};
use crate::keys::Key;
use crate::motions::{self, Origin};
use crate::normal::Command;
use crate::{Error, Opt, Result, fail, ordinary};

/// What one step of the mouse's wheel scrolls by.
const WHEEL_LINES: isize = 3;
const WHEEL_COLUMNS: isize = 6;

type Action = fn(&mut Insertion) -> Result<()>;

/// Keys that edit, and that `.` types again as they are.
#[rustfmt::skip]
static EDITS: &[(&[&str], Action)] = &[
    (&["<CR>", "<NL>"], |it| it.break_line()),
    (&["<Tab>", "<S-Tab>"], |it| it.tab()),
    (&["<BS>", "<C-H>"], |it| it.erase(Unit::Character)),
    (&["<C-W>"], |it| it.erase(Unit::Word)),
    (&["<C-U>"], |it| it.erase(Unit::Line)),
    (&["<Del>"], |it| it.erase_forward()),
    (&["<C-T>"], |it| it.shift(1)),
    (&["<C-D>"], |it| it.shift(-1)),
];

#[rustfmt::skip]
static OTHERS: &[(&[&str], Action)] = &[
    (&["<Ignore>", "<MouseMove>"], |_| Ok(())),
    (&["<C-V>", "<C-Q>"], |it| it.type_literally(&it.vi.read_literal()?)),
    (&["<C-K>"], |it| it.vi.read_digraph()?.map_or(Ok(()), |text| it.type_literally(&text))),
    (&["<C-]>"], |_| Ok(())),
    (&["<C-PageUp>"], |it| it.moving(|it| it.vi.execute("tabprevious"))),
    (&["<C-PageDown>"], |it| it.moving(|it| it.vi.execute("tabnext"))),
    (&["<C-R>"], |it| it.type_register()),
    (&["<C-A>"], |it| it.type_last_text()),
    (&["<Nul>"], |it| it.vi.unread(&[Key::control('A'), Key::ESCAPE], false)),
    (&["<C-E>"], |it| it.copy_from_line(1)),
    (&["<C-Y>"], |it| it.copy_from_line(-1)),
    (&["<C-N>"], |it| it.complete_word(false)),
    (&["<C-P>"], |it| it.complete_word(true)),
    (&["<C-Space>"], |it| it.ask_for_completions()),
    (&["<ScrollWheelDown>"], |it| it.scroll_by(WHEEL_LINES)),
    (&["<ScrollWheelUp>"], |it| it.scroll_by(-WHEEL_LINES)),
    (&["<ScrollWheelRight>"], |it| it.scroll_sideways(WHEEL_COLUMNS)),
    (&["<ScrollWheelLeft>"], |it| it.scroll_sideways(-WHEEL_COLUMNS)),
    (&["<C-S>"], |it| it.vi.ask_for_signature(Cause::Command)),
    (&["<C-X>"], |it| it.after_control_x()),
    (&["<C-G>"], |it| it.after_control_g()),
    (&["<Cmd>"], |it| it.moving(|it| it.vi.execute(&it.vi.read_mapped_command(&mut Command::default())?))),
    (&["<PageDown>", "<S-Down>"], |it| it.moving(|it| it.vi.scroll_by_pages(1, true))),
    (&["<PageUp>", "<S-Up>"], |it| it.moving(|it| it.vi.scroll_by_pages(1, false))),
    (&["<Left>"], |it| it.step(false)),
    (&["<Right>"], |it| it.step(true)),
    (&["<Insert>"], |it| it.toggle_replacing()),
];

/// Keys that move as a motion of normal mode does.
#[rustfmt::skip]
static MOVES: &[(&str, &str)] = &[
    ("<Up>", "k"), ("<Down>", "j"), ("<Home>", "0"), ("<S-Home>", "0"), ("<End>", "$"), ("<S-End>", "$"),
    ("<S-Left>", "b"), ("<C-Left>", "b"), ("<S-Right>", "w"), ("<C-Right>", "w"), ("<C-Home>", "go"),
    ("<C-End>", "<C-End>"),
];

fn find(table: &[(&[&str], Action)], name: &str) -> Option<Action> {
    table.iter().find(|(names, _)| names.contains(&name)).map(|(_, action)| *action)
}

impl Insertion<'_> {
    /// Does a key's work, and indents its line before or after that if the key is one for it.
    pub(super) fn press(&mut self, key: Key) -> Result<Next> {
        let key = self.combine(key);
        if self.steer_completion(key)? || self.expand_abbreviation(key)? {
            return Ok(Next::Stay);
        } else if self.vi.indent_keys_option().is_none() || self.vi.session.has_ordinary_keys() {
            return self.dispatch(key);
        } else if self.reindent_at(Trigger::InsteadOf(key))? {
            return Ok(Next::Stay);
        }
        self.reindent_at(Trigger::Before(key))?;
        let next = self.dispatch(key)?;
        if key.printable().is_some() || key == Key::of('\t') {
            self.reindent_at(Trigger::After(key))?;
        }
        Ok(next)
    }

    fn dispatch(&mut self, key: Key) -> Result<Next> {
        let keeps_change = std::mem::take(&mut self.keeps_change);
        let is_scrolling = std::mem::take(&mut self.is_scrolling);
        if self.type_over_placeholder(key)? {
            return Ok(Next::Stay);
        }
        let is_ordinary = ordinary::takes(self.vi, key);
        if let Some(c) = key.printable() {
            if is_ordinary { self.press_ordinary(key) } else { self.type_run(c) }?;
            self.vi.follow_completed_text()?;
            return Ok(Next::Stay);
        }
        let (name, rests) = (key.to_string(), self.vi.flag(Opt::InsertMode) && !self.vi.is_scripted());
        if self.step_in_snippet(&name)? {
            return Ok(Next::Stay);
        }
        match &*name {
            _ if is_ordinary => {
                self.press_ordinary(key)?;
                self.vi.follow_completed_text()?;
            }
            "<CR>" | "<NL>" | "<C-C>" if self.vi.is_in_command_window() => {
                self.vi.unread(&[key], false)?;
                return Ok(Next::Finish);
            }
            "<Left>" | "<Right>" if keeps_change && self.step_within_change(key, name == "<Right>") => {}
            "<C-E>" | "<C-Y>" if is_scrolling => self.scroll(key)?,
            _ if self.vi.start_selection_by(key)? => return Ok(Next::OneCommand),
            "<BS>" | "<C-H>" if self.vi.step_virtually(false) => {}
            // Empty space is no text to erase.
            "<C-W>" if self.vi.window().cursor_offset() > 0 => self.vi.set_cursor(self.vi.cursor()),
            "<Esc>" if rests && !self.vi.has_typeahead() && self.entry.count <= 1 => {}
            "<Esc>" => return Ok(Next::Finish),
            "<C-C>" => return Ok(Next::Cancel),
            "<C-O>" => return Ok(Next::OneCommand),
            "<C-L>" if rests => {
                self.vi.session.keys.insert.has_left_insert_mode.set(true);
                return Ok(Next::Finish);
            }
            "<C-Z>" if rests => self.vi.execute("suspend")?,
            "<C-\\>" => return self.after_control_backslash(),
            _ => self.act(key, &name)?,
        }
        Ok(Next::Stay)
    }

    fn press_ordinary(&mut self, key: Key) -> Result<()> {
        if !ordinary::is_typing(key) {
            return self.moving(|it| ordinary::press(it.vi, key));
        } else if key == Key::ENTER {
            // Nothing else would end an undo step while the user only types.
            self.end_change()?;
        }
        self.begin_edit([key]);
        ordinary::press(self.vi, key)
    }

    fn act(&mut self, key: Key, name: &str) -> Result<()> {
        if let Some(edit) = find(EDITS, name) {
            self.begin_edit([key]);
            edit(self)?;
            self.typed_space = false;
            self.vi.follow_completed_text()
        } else if let Some(action) = find(OTHERS, name) {
            action(self)
        } else if let Some((_, motion)) = MOVES.iter().find(|(key, _)| *key == name) {
            self.follow(motion)
        } else if let Some(c) = key.char().filter(|c| *c != '\x1e') {
            self.type_literally(&c.to_string())
        } else {
            fail!("E319: Not supported in insert mode: {name}")
        }
    }

    /// Runs something that may move the cursor, which ends the change being typed.
    fn moving(&mut self, work: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let before = (self.vi.buffer().id, self.vi.cursor());
        let result = work(self);
        if !self.take_completed_keys() && before != (self.vi.buffer().id, self.vi.cursor()) {
            self.end_change()?;
        }
        // A key that cannot move does not end a macro here.
        result.or_else(|error| if error == Error::Beep { self.ring() } else { Err(error) })
    }

    pub(super) fn ring(&self) -> Result<()> {
        self.vi.session.messages.bell.set(true);
        Ok(())
    }

    fn follow(&mut self, name: &str) -> Result<()> {
        self.moving(|it| {
            let vi = it.vi;
            let (lines, command) = (vi.lines(), Command { name: name.into(), ..Command::default() });
            let (at, mover) = (vi.cursor(), motions::named(name).ok_or(Error::Beep)?);
            // With an anchor, as in a selection, a motion may end on a line's end.
            let motion = mover(&Origin { vi, lines: &lines, at, anchor: Some(at), command: &command, count: 1 })?;
            vi.go(motions::Motion { is_jump: false, ..motion });
            drop(lines);
            it.end_change()
        })
    }

    fn step(&mut self, forward: bool) -> Result<()> {
        if self.vi.step_virtually(forward) {
            return self.end_change();
        }
        self.moving(|Insertion { vi, .. }| {
            let (lines, wraps) = (vi.lines(), vi.string(Opt::WhichWrap).contains(if forward { ']' } else { '[' }));
            let mut walker = motions::Walker::new(vi, &lines, vi.cursor());
            match walker.step(forward)? {
                motions::Step::Stuck => return Err(Error::Beep),
                motions::Step::Crossed if !wraps => return Err(Error::Beep),
                _ => vi.set_cursor(walker.pos()),
            }
            Ok(())
        })
    }

    /// Moves within the line without ending the change, so that `.` makes the move too. Returns whether it could.
    fn step_within_change(&mut self, key: Key, forward: bool) -> bool {
        let lines = self.vi.lines();
        let cursor = self.vi.cursor();
        let Some(target) = (if forward { lines.right(cursor) } else { lines.left(cursor) }) else { return false };
        self.begin_edit([Key::control('G'), Key::of('U'), key]);
        self.vi.set_cursor(target);
        self.pull_start_back(target);
        true
    }

    fn toggle_replacing(&mut self) -> Result<()> {
        let vi = self.vi;
        self.begin_edit(crate::keys::parse("<Insert>"));
        vi.session.keys.insert.typing.set(match vi.typing() {
            Typing::Insert if self.entry.is_virtual => Typing::VirtualReplace,
            Typing::Insert => Typing::Replace,
            _ => Typing::Insert,
        });
        vi.set_mode(self.mode());
        vi.fire("InsertChange", &vi.buffer())
    }

    fn after_control_g(&mut self) -> Result<()> {
        match &*self.vi.raw_key()?.to_string() {
            "u" => self.vi.close_undo_group(),
            "U" => self.keeps_change = true,
            "<Esc>" => {}
            name @ ("j" | "<NL>" | "<Down>" | "k" | "<C-K>" | "<Up>") => {
                let window = self.vi.window();
                let column = window.glyph(if self.has_moved { window.cursor() } else { self.start.pos() }).column;
                window.wanted_column.set(Some(column + window.cursor_offset()));
                self.follow(if matches!(name, "j" | "<NL>" | "<Down>") { "j" } else { "k" })?;
            }
            name => fail!("E319: Not supported in insert mode: <C-G>{name}"),
        }
        Ok(())
    }

    /// With ordinary keys, the buffer's words are offered where no plugin has any.
    fn ask_for_completions(&mut self) -> Result<()> {
        match self.vi.execute("Complete") {
            Err(_) if self.vi.session.has_ordinary_keys() => self.complete_word(false),
            asked => asked,
        }
    }

    /// `<C-e>` or `<C-y>`, after `<C-x>`.
    pub(super) fn scroll(&mut self, key: Key) -> Result<()> {
        self.is_scrolling = true;
        let window = self.vi.window();
        let (top, cursor) = (window.top(), window.cursor());
        self.vi.scroll_by_lines(if key == Key::control('E') { 1 } else { -1 });
        // It stops where the cursor would have to move.
        if window.cursor() != cursor {
            window.set_cursor(cursor);
            window.set_top(top);
        }
        Ok(())
    }

    fn scroll_by(&mut self, lines: isize) -> Result<()> {
        self.moving(|it| {
            it.vi.scroll_by_lines(lines);
            Ok(())
        })
    }

    fn scroll_sideways(&mut self, columns: isize) -> Result<()> {
        self.moving(|it| {
            it.vi.scroll_to_column(it.vi.window().left.get().saturating_add_signed(columns));
            Ok(())
        })
    }

    fn after_control_backslash(&mut self) -> Result<Next> {
        match self.vi.raw_key()? {
            key if key == Key::control('N') => {
                self.vi.session.keys.insert.has_left_insert_mode.set(self.vi.flag(Opt::InsertMode));
                self.entry.count = 1;
                Ok(Next::Finish)
            }
            key if key == Key::control('O') => {
                self.keeps_column = true;
                Ok(Next::OneCommand)
            }
            key => self.vi.unread(&[key], true).and_then(|()| self.type_literally("\x1c")).map(|()| Next::Stay),
        }
    }
}
