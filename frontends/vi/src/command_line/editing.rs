//! The keys of the command line.

use std::ops::Range;

use unicode_segmentation::UnicodeSegmentation;

use crate::keys::{CommandLine, Key, Mode};
use crate::motions::is_blank;
use crate::normal::Command;
use crate::{Error, Result, Vi, fail};

/// Edits the session's innermost command line.
pub(super) struct LineEditor<'a> {
    vi: &'a Vi<'a>,
    kind: char,
    /// While the history is gone through: what had been typed, and how far back the line shown is.
    recall: Option<(String, usize)>,
    /// While `<Tab>` is pressed again and again: where the word starts, its forms with the typed one last, and which is shown.
    choices: Option<(usize, Vec<String>, usize)>,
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
    (&["<Tab>"], |it| it.complete(1)),
    (&["<S-Tab>"], |it| it.complete(-1)),
    (&["<C-V>", "<C-Q>"], |it| it.vi.read_literal().map(|text| it.vi.paste_in_command_line(&text))),
    (&["<C-R>"], |it| it.type_register()),
    (&["<SNR>"], |it| "<SNR>".chars().try_for_each(|c| it.type_char(c))),
    (&["<Cmd>"], |it| it.vi.execute(&it.vi.read_mapped_command(&mut Command::default())?)),
];

fn before(line: &CommandLine) -> usize {
    line.cursor - line.text[..line.cursor].graphemes(true).next_back().map_or(0, str::len)
}

fn after(line: &CommandLine) -> usize {
    line.cursor + line.text[line.cursor..].graphemes(true).next().map_or(0, str::len)
}

impl<'a> LineEditor<'a> {
    pub(super) fn new(vi: &'a Vi<'a>, kind: char) -> Self {
        Self { vi, kind, recall: None, choices: None }
    }

    fn with_line<T: Default>(&self, work: impl FnOnce(&mut CommandLine) -> T) -> T {
        self.vi.session.keys.command_line.open.borrow_mut().last_mut().map(work).unwrap_or_default()
    }

    /// The line, or `None` if it is given up.
    pub(super) fn run(mut self) -> Result<Option<String>> {
        let vi = self.vi;
        loop {
            vi.session.update_picker();
            // An `<Esc>` from a macro or a mapping enters the line, as in Vim.
            let is_typed = !vi.has_untyped_key();
            let key = match self.kind {
                '/' => vi.previewing_search(|| vi.mapped_key(Mode::CommandLine, false))?,
                _ => vi.mapped_key(Mode::CommandLine, false)?,
            };
            let name = key.to_string();
            self.recall.take_if(|_| !["Up>", "Down>", "<C-P>", "<C-N>"].iter().any(|end| name.ends_with(end)));
            self.choices.take_if(|_| !name.ends_with("Tab>"));
            let pressed = match (&*name, key.printable()) {
                (_, Some(c)) => self.type_char(c),
                _ if self.kind == '@' && vi.session.press_in_picker(&name) => Ok(()),
                ("<C-C>", _) if self.kind == '@' => return Err(Error::Interrupted),
                ("<C-C>" | "<C-\\>", _) => return Ok(None),
                ("<Esc>", _) if is_typed => return Ok(None),
                ("<CR>" | "<NL>" | "<Esc>", _) => return Ok(Some(self.with_line(|line| line.text.clone()))),
                ("<BS>" | "<C-H>", _) if self.with_line(|line| line.text.is_empty()) && self.kind != '@' => {
                    return Ok(None);
                }
                ("<Tab>", _) if !is_typed || self.kind != ':' => self.type_char('\t'),
                _ => self.press(key, &name),
            };
            match pressed {
                Err(Error::Interrupted) => return Err(Error::Interrupted),
                pressed => vi.recover(pressed),
            }
        }
    }

    fn press(&mut self, key: Key, name: &str) -> Result<()> {
        match (KEYS.iter().find(|(names, _)| names.contains(&name)), key.char()) {
            (Some((_, action)), _) => action(self)?,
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

    fn replace(&self, part: impl FnOnce(&CommandLine) -> Range<usize>, text: &str) {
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

    fn complete(&mut self, direction: isize) -> Result<()> {
        let (start, forms, shown) = self.choices.take().unwrap_or_else(|| {
            let head = self.with_line(|line| line.text[..line.cursor].to_owned());
            let (start, mut forms) = self.vi.complete_command(&head);
            let start = head.floor_char_boundary(start);
            forms.push(head[start..].into());
            (start, forms.clone(), forms.len() - 1)
        });
        let shown = (shown as isize + direction).rem_euclid(forms.len() as isize) as usize;
        self.replace(|line| start.min(line.cursor)..line.cursor, &forms[shown]);
        // After the only form there is, the next `<Tab>` goes on from it, as into a folder.
        self.choices = (forms.len() > 2).then_some((start, forms, shown));
        Ok(())
    }

    fn type_register(&self) -> Result<()> {
        let vi = self.vi;
        let mut key = vi.raw_key()?;
        if ['R', 'O'].map(Key::control).contains(&key) {
            key = vi.raw_key()?;
        }
        let text = match &*key.to_string() {
            "<C-W>" => vi.word_at_cursor(false),
            "<C-A>" => vi.word_at_cursor(true),
            "<C-L>" => Some(vi.lines().line(vi.cursor().line).into()),
            _ => {
                vi.unread(&[key], false)?;
                vi.read_register(vi.read_register_name()?)?.map(|register| register.text)
            }
        };
        let text = text.unwrap_or_default();
        vi.paste_in_command_line(&text.strip_suffix('\n').unwrap_or(&text).replace('\n', "\r"));
        Ok(())
    }
}
