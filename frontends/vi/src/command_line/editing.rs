//! The keys of the command line.

use std::ops::Range;

use unicode_segmentation::UnicodeSegmentation;

use super::completing::Completion;
use super::window::Choice;
use crate::ex::with;
use crate::keys::{CommandLine, Key, Mode};
use crate::motions::is_blank;
use crate::normal::Command;
use crate::{Error, Mark, Opt, Result, Vi, fail};

/// Edits the session's innermost command line.
pub(super) struct LineEditor<'a> {
    pub vi: &'a Vi<'a>,
    /// As `getcmdtype()`.
    pub kind: char,
    /// What its words complete to. Empty if they do not.
    pub completion_kind: String,
    pub completion: Option<Completion>,
    /// Where a search starts from, once `<C-g>` or `<C-t>` has moved that off the cursor.
    pub search_origin: Option<Mark>,
    pub is_for_operator: bool,
    /// Whether any of its keys was.
    pub was_typed: bool,
    /// While the history is gone through: what had been typed, and how far back the line shown is.
    recall: Option<(String, usize)>,
    /// Set by the key that ends it: whether the line is entered, and not given up.
    ending: Option<bool>,
}

type Action = fn(&mut LineEditor) -> Result<()>;

#[rustfmt::skip]
static KEYS: &[(&[&str], Action)] = &[
    (&["<Ignore>"], |_| Ok(())),
    (&["<BS>", "<C-H>"], |it| it.erase(|line| before(line)..line.cursor)),
    (&["<Del>"], |it| it.erase(|line| if after(line) > line.cursor { line.cursor..after(line) } else { before(line)..line.cursor })),
    (&["<C-U>"], |it| it.erase(|line| 0..line.cursor)),
    (&["<C-W>"], |it| it.erase_word()),
    (&["<Left>"], |it| it.go(before)),
    (&["<Right>"], |it| it.go(after)),
    (&["<Home>", "<C-B>"], |it| it.go(|_| 0)),
    (&["<End>", "<C-E>"], |it| it.go(|line| line.text.len())),
    (&["<S-Left>", "<C-Left>"], |it| it.go(|line| line.text[..line.cursor].trim_end().rfind(' ').map_or(0, |at| at + 1))),
    (&["<S-Right>", "<C-Right>"], |it| it.go(|line| line.text[after(line)..].find(' ').map_or(line.text.len(), |at| after(line) + at))),
    (&["<Up>"], |it| it.recall(true, true)),
    (&["<Down>"], |it| it.recall(false, true)),
    (&["<C-P>", "<S-Up>", "<PageUp>"], |it| it.recall(true, false)),
    (&["<C-N>", "<S-Down>", "<PageDown>"], |it| it.recall(false, false)),
    (&["<S-Tab>"], |it| it.complete(-1)),
    (&["<C-D>"], |it| it.list_matches()),
    (&["<C-A>"], |it| it.insert_all_matches()),
    (&["<C-L>"], |it| if it.is_search() { it.extend_search() } else { it.complete_common_start() }),
    (&["<C-G>"], |it| if it.is_search() { it.shift_search(true) } else { it.type_char('\x07') }),
    (&["<C-T>"], |it| if it.is_search() { it.shift_search(false) } else { it.type_char('\x14') }),
    (&["<Tab>"], |it| it.type_char('\t')),
    (&["<C-]>"], |_| Ok(())),
    (&["<C-K>"], |it| it.vi.read_digraph().map(|text| it.vi.paste_in_command_line(&text.unwrap_or_default()))),
    (&["<C-\\>"], |it| it.after_backslash()),
    (&["<C-V>", "<C-Q>"], |it| it.vi.read_literal().map(|text| it.vi.paste_in_command_line(&text))),
    (&["<C-R>"], |it| it.type_register()),
    (&["<SNR>"], |it| "<SNR>".chars().try_for_each(|c| it.type_char(c))),
    (&["<Cmd>"], |it| it.vi.execute(&it.vi.read_mapped_command(&mut Command::default())?)),
];

/// The keys that wait for another, each with what a UI shows meanwhile.
const SPECIALS: [(&str, char); 4] = [("<C-R>", '"'), ("<C-V>", '^'), ("<C-Q>", '^'), ("<C-K>", '?')];

fn before(line: &CommandLine) -> usize {
    line.cursor - line.text[..line.cursor].graphemes(true).next_back().map_or(0, str::len)
}

fn after(line: &CommandLine) -> usize {
    line.cursor + line.text[line.cursor..].graphemes(true).next().map_or(0, str::len)
}

impl<'a> LineEditor<'a> {
    pub(super) fn new(vi: &'a Vi<'a>, kind: char, completion_kind: &str) -> Self {
        Self {
            vi,
            kind,
            completion_kind: completion_kind.into(),
            completion: None,
            search_origin: None,
            is_for_operator: vi.session.mode().code().starts_with("no"),
            was_typed: false,
            recall: None,
            ending: None,
        }
    }

    pub(super) fn with_line<T: Default>(&self, work: impl FnOnce(&mut CommandLine) -> T) -> T {
        self.vi.session.with_command_line(work).unwrap_or_default()
    }

    /// Returns whether the line is entered, and not given up.
    pub(super) fn run(&mut self) -> Result<bool> {
        let vi = self.vi;
        let state = &vi.session.keys.command_line;
        if state.window.is_wanted.take() {
            self.edit_in_window()?;
        }
        while self.ending.is_none() {
            vi.session.update_picker();
            let before = self.with_line(|line| (line.text.clone(), line.cursor));
            let key = self.previewing_search(|| vi.mapped_key(Mode::CommandLine, false))?;
            self.was_typed |= vi.key_was_typed();
            match self.take(key) {
                Err(Error::Interrupted) => return Err(Error::Interrupted),
                Err(Error::Beep) => vi.session.messages.bell.set(true),
                Err(error) if vi.is_scripted() => return Err(error),
                pressed => vi.recover(pressed),
            }
            self.announce_changes(before);
        }
        if self.ending == Some(true) {
            self.move_to_search_origin();
        }
        Ok(self.ending == Some(true))
    }

    fn announce_changes(&mut self, (text, cursor): (String, usize)) {
        let vi = self.vi;
        if self.with_line(|line| line.text != text) {
            vi.fire_in_command_line("CmdlineChanged", None);
        }
        if self.with_line(|line| line.cursor != cursor) {
            vi.fire_in_command_line("CursorMovedC", None);
        }
        let is_wanted = vi.session.keys.command_line.wants_completion.take();
        if is_wanted && self.completion.is_none() && self.ending.is_none() && vi.peek_key().is_none() {
            // Finding no match is no failure of the key that was pressed.
            let _ = self.complete(1);
        }
    }

    fn take(&mut self, key: Key) -> Result<()> {
        let vi = self.vi;
        let name = key.to_string();
        self.recall.take_if(|_| !["Up>", "Down>", "<C-P>", "<C-N>"].iter().any(|end| name.ends_with(end)));
        if self.kind == '@' && key.printable().is_none() && vi.session.press_in_picker(&name) {
            return Ok(());
        } else if self.starts_completion(key) {
            return self.complete(1);
        } else if let Some(pressed) = self.press_in_completion(&name) {
            return pressed;
        } else if name != "<S-Tab>" {
            self.end_completion();
        }
        let is_entering = matches!(&*name, "<CR>" | "<NL>") || name == "<Esc>" && !vi.key_was_typed();
        if self.expands_abbreviation(key, is_entering)? {
            return Ok(());
        }
        match (&*name, key.printable()) {
            (_, Some(c)) => self.type_char(c)?,
            ("<C-C>", _) if self.kind == '@' => return Err(Error::Interrupted),
            // An `<Esc>` from a macro or a mapping enters the line, as in Vim.
            ("<C-C>" | "<CR>" | "<NL>" | "<Esc>", _) => self.ending = Some(is_entering),
            ("<BS>" | "<C-H>" | "<Del>", _) if self.with_line(|line| line.text.is_empty()) && self.kind != '@' => {
                self.ending = Some(false);
            }
            _ if self.opens_window(key) => self.edit_in_window()?,
            _ => self.press(key, &name)?,
        }
        Ok(())
    }

    fn expands_abbreviation(&self, key: Key, is_entering: bool) -> Result<bool> {
        let vi = self.vi;
        let is_explicit = key == Key::control(']');
        let ends_word =
            || is_entering || is_explicit || key.printable().is_some_and(|c| !vi.classes(false).is_keyword(c));
        if !vi.has_abbreviations(Mode::CommandLine) || !ends_word() {
            return Ok(false);
        }
        let before = self.with_line(|line| line.text[..line.cursor].to_string());
        vi.expand_abbreviation(Mode::CommandLine, before.trim_start_matches("'<,'>"), (!is_explicit).then_some(key))
    }

    /// Whether it is the key of 'cedit', which may be written as the key itself, as `^F` or as `<C-F>`.
    fn opens_window(&self, key: Key) -> bool {
        let option = self.vi.string(Opt::CEdit);
        let written = option.strip_prefix('^').map_or(option.to_string(), |letter| format!("<C-{letter}>"));
        crate::keys::parse(&written) == [key]
            && self.vi.session.picker_rows().is_none()
            && !self.vi.flag(Opt::InsertMode)
    }

    fn edit_in_window(&mut self) -> Result<()> {
        let (line, ending) = match self.vi.edit_in_command_window()? {
            Some(Choice::Run(line)) => (line, Some(true)),
            Some(Choice::Edit(line)) => (line, None),
            None => (String::new(), Some(false)),
        };
        self.replace(|line| 0..line.text.len(), &line);
        self.ending = ending;
        self.was_typed = true;
        Ok(())
    }

    /// `<C-\>e` replaces the line by the value of an expression, and `<C-\><C-n>` gives it up.
    fn after_backslash(&mut self) -> Result<()> {
        let vi = self.vi;
        match vi.raw_key()? {
            key if [Key::control('N'), Key::control('G'), Key::INTERRUPT].contains(&key) => self.ending = Some(false),
            key if key == Key::of('e') => {
                vi.read_expression()?;
                let text = self.evaluated(|| Ok(vi.read_register('=')?.unwrap_or_default().text))?;
                self.replace(|line| 0..line.text.len(), &text);
                self.place_wanted_cursor();
            }
            key => {
                vi.unread(&[key], false)?;
                self.type_char('\x1c')?;
            }
        }
        Ok(())
    }

    fn evaluated<T>(&self, evaluate: impl FnOnce() -> T) -> T {
        self.vi.session.keys.command_line.wanted_cursor.take();
        self.vi.locking_text(evaluate)
    }

    fn place_wanted_cursor(&self) {
        if let Some(cursor) = self.vi.session.keys.command_line.wanted_cursor.take() {
            self.with_line(|line| line.cursor = line.text.floor_char_boundary(cursor));
        }
    }

    fn press(&mut self, key: Key, name: &str) -> Result<()> {
        match (KEYS.iter().find(|(names, _)| names.contains(&name)), key.char()) {
            (Some((_, action)), _) => {
                let vi = self.vi;
                let special = SPECIALS.iter().find(|(waiting, _)| *waiting == name).map(|(_, shown)| *shown);
                with(&vi.session.keys.command_line.special, special, || action(self))?;
            }
            (None, Some(c)) if !self.vi.is_input_dry() => self.type_char(c)?,
            (None, _) => fail!("E319: Not supported on the command line: {name}"),
        }
        Ok(())
    }

    fn type_char(&self, c: char) -> Result<()> {
        self.vi.paste_in_command_line(c.encode_utf8(&mut [0; 4]));
        Ok(())
    }

    fn go(&self, place: impl FnOnce(&CommandLine) -> usize) -> Result<()> {
        self.with_line(|line| line.cursor = place(line));
        Ok(())
    }

    pub(super) fn replace(&self, part: impl FnOnce(&CommandLine) -> Range<usize>, text: &str) {
        self.with_line(|line| {
            let part = part(line);
            line.cursor = part.start + text.len();
            line.text.replace_range(part, text);
        });
    }

    fn erase(&self, part: impl FnOnce(&CommandLine) -> Range<usize>) -> Result<()> {
        self.replace(part, "");
        Ok(())
    }

    fn erase_word(&self) -> Result<()> {
        let classes = self.vi.classes(false);
        self.erase(|line| {
            let head = line.text[..line.cursor].trim_end_matches(is_blank);
            let class = classes.of(head.chars().next_back());
            head.trim_end_matches(|c| classes.of(Some(c)) == class).len()..line.cursor
        })
    }

    /// Shows an older or a newer line. With `by_prefix`, only one that starts with what had been typed.
    fn recall(&mut self, older: bool, by_prefix: bool) -> Result<()> {
        let (typed, back) = self.recall.take().unwrap_or_else(|| (self.with_line(|line| line.text.clone()), 0));
        let mut lines = self.vi.session.history(self.kind);
        lines.push(typed.clone());
        lines.reverse();
        let fits = |back: &usize| !by_prefix || lines.get(*back).is_some_and(|line| line.starts_with(&typed));
        let back = if older { (back + 1..lines.len()).find(fits) } else { (0..back).rfind(fits) }.unwrap_or(back);
        self.replace(|line| 0..line.text.len(), lines.get(back).unwrap_or(&typed));
        self.recall = Some((typed, back));
        Ok(())
    }

    fn type_register(&self) -> Result<()> {
        let vi = self.vi;
        let mut key = vi.raw_key()?;
        if ['R', 'O'].map(Key::control).contains(&key) {
            key = vi.raw_key()?;
        }
        let text = match &*key.to_string() {
            "<C-W>" => vi.word_at_cursor(false).map(|word| self.without_typed_start(word)),
            "<C-F>" => Some(vi.special_name("<cfile>")?.unwrap_or_default().0),
            "<C-P>" => {
                let name = vi.special_name("<cfile>")?.unwrap_or_default().0;
                vi.find_along(&name, &vi.string(Opt::Path), false, 1)?.first().map(|path| vi.session.shortened(path))
            }
            "<C-A>" => vi.word_at_cursor(true),
            "<C-L>" => Some(vi.lines().line(vi.cursor().line).into()),
            _ => {
                vi.unread(&[key], false)?;
                let name = vi.read_register_name()?;
                self.evaluated(|| vi.read_register(name))?.map(|register| register.text)
            }
        };
        let text = text.unwrap_or_default();
        vi.paste_in_command_line(&text.strip_suffix('\n').unwrap_or(&text).replace('\n', "\r"));
        self.place_wanted_cursor();
        Ok(())
    }

    /// The rest of a word whose start is before the cursor already.
    fn without_typed_start(&self, word: String) -> String {
        let classes = self.vi.classes(false);
        let head = self.with_line(|line| line.text[..line.cursor].to_string());
        let typed = &head[head.trim_end_matches(|c| classes.is_keyword(c)).len()..];
        word.strip_prefix(typed).map_or(word.clone(), String::from)
    }
}
