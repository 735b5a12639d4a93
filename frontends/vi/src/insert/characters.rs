//! Typing a character, and all that the options make of it: wrapping, indenting and closing comments.

use ropewalk_core::direct::{Bias, may_close};

use super::indent_keys::Trigger;
use super::{Insertion, Typing, keys_that_type};
use crate::keys::Key;
use crate::motions::is_blank;
use crate::{Opt, Pos, Result};

/// Characters that are waiting already go in as one edit, up to this many bytes.
const LONGEST_RUN: usize = 4096;

impl Insertion<'_> {
    /// Whether characters only go in, so that many can do so at once.
    pub(super) fn is_typing_plain(&self) -> bool {
        let vi = self.vi;
        vi.wrapping_width() == 0
            && !vi.has_autocommands("InsertCharPre")
            && vi.indent_keys_option().is_none()
            && ![Opt::SmartIndent, Opt::Digraph].into_iter().any(|option| vi.flag(option))
            && !vi.completion().is_open()
    }

    /// Inserts text of one line, or in replace mode writes it over as many characters.
    pub(super) fn put_text(&mut self, text: &str) -> Result<()> {
        self.fresh_indent = None;
        self.typed_space = text.ends_with(' ');
        self.vi.write_at_cursor(text)
    }

    /// Types a character, and those after it that are there already.
    pub(super) fn type_run(&mut self, first: char) -> Result<()> {
        let vi = self.vi;
        let indents = !vi.overtypes() && !self.entry.is_in_block && vi.indents_by_language();
        // One that may move its line goes in alone.
        let is_closer = |c: char| indents && may_close(c.encode_utf8(&mut [0; 4]));
        let is_plain = self.is_typing_plain();
        let mut text = if is_plain { first.to_string() } else { self.announce(first)? };
        if !text.chars().eq([first]) {
            return self.type_lines(&text);
        }
        let is_after_leader = self.fresh_indent.is_some() && !vi.lines().is_in_indent(vi.cursor());
        let word_classes = vi.has_abbreviations(self.mode()).then(|| vi.classes(false));
        let joins_run = |c: char| !is_closer(c) && word_classes.is_none_or(|classes| classes.is_keyword(c));
        while is_plain && text.len() < LONGEST_RUN && !is_closer(first) && !is_after_leader {
            let Some(key) = vi.key_at_hand(self.mode(), |key| key.printable().is_some_and(joins_run)) else {
                break;
            };
            text.extend(key.char());
        }
        self.begin_edit(text.chars().map(Key::of));
        if is_after_leader && self.close_comment(first)? {
            return Ok(());
        } else if !is_plain {
            self.prepare_for(first)?;
        }
        if is_closer(first) { self.type_closer(&text) } else { self.put_text(&text) }?;
        if text.ends_with(is_blank) { Ok(()) } else { vi.auto_format() }
    }

    /// Fires `InsertCharPre`, and returns the text that is to go in for a character.
    pub(super) fn announce(&self, typed: char) -> Result<String> {
        let vi = self.vi;
        if !vi.has_autocommands("InsertCharPre") || vi.flag(Opt::Paste) {
            return Ok(typed.into());
        }
        vi.locking_text(|| vi.fire_with_character("InsertCharPre", typed.into()))
    }

    /// Types text as it is, but for its line breaks.
    pub(super) fn type_lines(&mut self, text: &str) -> Result<()> {
        for (index, line) in text.split(['\n', '\r']).enumerate() {
            if index > 0 {
                self.begin_edit([Key::ENTER]);
                self.break_line()?;
            }
            self.type_literally(line)?;
        }
        Ok(())
    }

    pub(super) fn type_literally(&mut self, text: &str) -> Result<()> {
        self.begin_edit(keys_that_type(text));
        self.wrap_before(text)?;
        self.put_text(text)?;
        self.vi.auto_format()
    }

    /// Moves or breaks the line as a character calls for, before it goes in.
    fn prepare_for(&mut self, typed: char) -> Result<()> {
        let vi = self.vi;
        let is_first = || vi.lines().is_in_indent(vi.cursor());
        if matches!(typed, '{' | '}' | '#') && !self.entry.is_in_block && is_first() && vi.indents_smartly() {
            let width = vi.smart_indent_for(typed, self.fresh_indent.is_some());
            width.map_or(Ok(()), |width| vi.set_indent(width))?;
            self.pull_start_back(vi.cursor());
        } else if is_blank(typed) {
            self.has_manual_indent |= is_first();
            self.first_blank.get_or_insert_with(|| vi.column_of(vi.cursor()));
        }
        self.wrap_before(typed.encode_utf8(&mut [0; 4]))
    }

    /// Breaks the line if `text` would end beyond 'textwidth', unless 'formatoptions' keeps this line whole.
    pub(super) fn wrap_before(&mut self, text: &str) -> Result<()> {
        let vi = self.vi;
        let width = vi.wrapping_width();
        if width == 0 || text.starts_with(is_blank) || vi.completion().is_open() {
            return Ok(());
        }
        let cursor = vi.cursor();
        let start = Some(self.start.pos()).filter(|start| start.line == cursor.line);
        let is_overtyping = vi.typing() == Typing::Replace && vi.lines().char_at(cursor).is_some();
        let was_long = vi.formats_with('l') && self.start_width > width;
        let lacks_blank = vi.formats_with('b') && self.first_blank.is_none_or(|column| column > width);
        if is_overtyping || start.is_some() && (was_long || lacks_blank) {
            return Ok(());
        }
        let from = start.filter(|_| vi.formats_with('v') || vi.formats_with('b')).map_or(0, |start| start.col);
        vi.wrap_before_typing(text, width, from)
    }

    /// Turns a leader that has just been given, such as ` * `, into the end of its comment. Returns whether it did.
    fn close_comment(&mut self, typed: char) -> Result<bool> {
        let cursor = self.vi.cursor();
        let comments = self.vi.comments();
        let before = self.vi.lines().slice(Pos::new(cursor.line, 0)..cursor);
        let Some((start, end)) = comments.closed_by(&before, typed) else { return Ok(false) };
        self.fresh_indent = None;
        self.vi.replace_at_cursor(start, 0, end).map(|()| true)
    }

    fn type_closer(&mut self, typed: &str) -> Result<()> {
        let buffer = self.vi.buffer();
        let lines = self.vi.lines();
        let offset = lines.offset(self.vi.cursor());
        let Some(change) = buffer.commands().closer(&lines.text, offset, typed) else {
            drop(lines);
            return self.put_text(typed);
        };
        let after = change.map(offset, Bias::After);
        self.vi.apply(&buffer, lines, change)?;
        self.vi.set_cursor(self.vi.lines().pos(after));
        self.fresh_indent = None;
        self.typed_space = false;
        Ok(())
    }

    /// Indents the cursor's line anew if 'indentkeys' or 'cinkeys' asks for that. Returns whether it did.
    pub(super) fn reindent_at(&mut self, trigger: Trigger) -> Result<bool> {
        let vi = self.vi;
        let is_barred = self.entry.is_in_block || self.has_manual_indent && !matches!(trigger, Trigger::InsteadOf(_));
        if is_barred || !vi.reindents_at(trigger) {
            return Ok(false);
        }
        self.begin_edit(if let Trigger::InsteadOf(key) = trigger { Some(key) } else { None });
        vi.reindent_line()?;
        self.pull_start_back(vi.cursor());
        if vi.lines().is_blank_from(Pos::new(vi.cursor().line, 0)) {
            self.fresh_indent = Some(vi.buffer().track(vi.cursor()));
        }
        Ok(true)
    }

    /// Expands an abbreviation that a key ends. Returns whether it did, in which case that key comes again after it.
    pub(super) fn expand_abbreviation(&mut self, key: Key) -> Result<bool> {
        let vi = self.vi;
        if self.has_moved || !vi.has_abbreviations(self.mode()) || vi.flag(Opt::Paste) {
            return Ok(false);
        }
        let ends_word = match key.printable() {
            Some(c) => !vi.classes(false).is_keyword(c),
            None => matches!(&*key.to_string(), "<Esc>" | "<CR>" | "<NL>" | "<Tab>" | "<C-O>" | "<C-]>"),
        };
        if !ends_word {
            return Ok(false);
        }
        let cursor = vi.cursor();
        let start = self.start.pos().max(Pos::new(cursor.line, cursor.col.saturating_sub(LONGEST_RUN)));
        let typed = vi.lines().slice(start..cursor);
        vi.expand_abbreviation(self.mode(), &typed, Some(key).filter(|key| *key != Key::control(']')))
    }

    /// Under 'digraph', the key that a character stands for when it follows another and `<BS>`.
    pub(super) fn combine(&mut self, key: Key) -> Key {
        if !self.vi.flag(Opt::Digraph) {
            return key;
        }
        let [first, between] = self.recent_keys;
        let is_after_backspace = matches!(&*between.to_string(), "<BS>" | "<C-H>");
        let pair = first.printable().zip(key.printable()).filter(|_| is_after_backspace);
        let key = pair.map_or(key, |pair| Key::of(self.vi.digraph(pair.into())));
        self.recent_keys = [between, key];
        key
    }
}
