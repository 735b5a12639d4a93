//! Digraphs: two characters that stand for a third, as `e'` does for `é`.

use crate::buffer::spelling;
use crate::cell::RefCell;
use crate::keys::Key;
use crate::messages::Kind;
use crate::{Result, Vi, fail};

/// The mnemonics of RFC 1345, and the few that Vim users know beside them. A word of four hexadecimal digits is a code
/// point, and the mnemonics after it are for that one and those that follow it.
const TABLE: &str = include_str!("digraphs.txt");
/// The columns that `:digraphs` gives each one.
const CELL_WIDTH: usize = 13;

pub(crate) type Digraph = ([char; 2], char);

/// Those that the user has defined. They come before the built-in ones.
#[derive(Default)]
pub(crate) struct Digraphs(RefCell<Vec<Digraph>>);

fn built_in() -> impl Iterator<Item = Digraph> {
    let mut next = 0;
    TABLE.split_ascii_whitespace().filter_map(move |word| {
        let &[first, second] = word.as_bytes() else {
            next = u32::from_str_radix(word, 16).unwrap_or(0);
            return None;
        };
        next += 1;
        Some(([first.into(), second.into()], char::from_u32(next - 1)?))
    })
}

/// The two characters of a digraph that a script names.
pub(crate) fn digraph_pair(text: &str) -> Result<[char; 2]> {
    match text.chars().take(3).collect::<Vec<_>>()[..] {
        [first, second] => Ok([first, second]),
        _ => fail!("E1214: Digraph must be just two characters: {text}"),
    }
}

impl Vi<'_> {
    fn own_digraphs(&self) -> &RefCell<Vec<Digraph>> {
        &self.editor.keys.digraphs.0
    }

    /// The user's own, after the built-in ones if those are asked for.
    pub(crate) fn digraphs(&self, with_built_in: bool) -> Vec<Digraph> {
        let own = self.own_digraphs().borrow();
        let redefined = |(pair, c): Digraph| *own.iter().find(|it| it.0 == pair).unwrap_or(&(pair, c));
        built_in().filter(|_| with_built_in).map(redefined).chain(own.iter().copied()).collect()
    }

    /// The character for a pair in either order, or else the pair's second.
    pub(crate) fn digraph(&self, [first, second]: [char; 2]) -> char {
        let own = self.own_digraphs().borrow();
        let find = |pair| own.iter().copied().chain(built_in()).find(|it| it.0 == pair).map(|it| it.1);
        find([first, second]).or_else(|| find([second, first])).unwrap_or(second)
    }

    /// The pair that types a character, for `ga`.
    pub(crate) fn digraph_for(&self, c: char) -> Option<String> {
        let own = self.own_digraphs().borrow();
        own.iter().copied().chain(built_in()).find(|it| it.1 == c).map(|it| String::from_iter(it.0))
    }

    pub(crate) fn define_digraph(&self, pair: [char; 2], c: char) -> Result<()> {
        if pair.contains(&'\x1b') {
            fail!("E104: Escape not allowed in digraph");
        }
        let mut own = self.own_digraphs().borrow_mut();
        match own.iter_mut().find(|it| it.0 == pair) {
            Some(old) => old.1 = c,
            None => own.push((pair, c)),
        }
        Ok(())
    }

    /// What follows `CTRL-K`: a digraph, or a special key, which gives its name. `None` if `<Esc>` gives it up.
    pub(crate) fn read_digraph(&self) -> Result<Option<String>> {
        let first = match self.raw_key()? {
            Key::ESCAPE => return Ok(None),
            key => match key.char() {
                Some(c) => c,
                None => return Ok(Some(key.to_string())),
            },
        };
        let key = self.raw_key()?;
        let second = match key.char() {
            Some('\x1b') => return Ok(None),
            Some(c) => c,
            None => return Ok(Some(key.to_string())),
        };
        let c = match self.digraph([first, second]) {
            // A space and an ASCII character give that character with its high bit set.
            c if c == second && first == ' ' && c.is_ascii() => char::from(c as u8 | 0x80),
            ' ' if second == ' ' && first.is_ascii() => char::from(first as u8 | 0x80),
            '\n' => '\0',
            c => c,
        };
        Ok(Some(c.into()))
    }

    /// `:digraphs`, which lists them, or with arguments such as `e' 233` defines some.
    pub(crate) fn digraphs_command(&self, argument: &str) -> Result<()> {
        if argument.is_empty() {
            self.list_digraphs();
        }
        let mut words = argument.split([' ', '\t']).filter(|word| !word.is_empty());
        while let Some(word) = words.next() {
            let pair = digraph_pair(word)?;
            let Some(c) = words.next().and_then(|number| char::from_u32(number.parse().ok()?)) else {
                fail!("E39: Number expected");
            };
            self.define_digraph(pair, c)?;
        }
        Ok(())
    }

    fn list_digraphs(&self) {
        let metrics = self.text_metrics();
        let cell = |([first, second], c): Digraph| {
            let glyph = if c == '\n' { '\0' } else { c }.to_string();
            let glyph = spelling(&glyph).unwrap_or(glyph);
            let gap = if metrics.advance(&glyph, 0) == 1 { " " } else { "" };
            let text = format!("{first}{second} {glyph}{gap} {:3}", u32::from(c));
            let padding = CELL_WIDTH.saturating_sub(metrics.advance(&text, 0)).max(1);
            text + &" ".repeat(padding)
        };
        let cells: Vec<_> = self.digraphs(true).into_iter().map(cell).collect();
        let rows = cells.chunks((self.count(crate::Opt::Columns) / CELL_WIDTH).max(1));
        self.say(Kind::Echo, &rows.map(|row| row.concat().trim_end().to_owned()).collect::<Vec<_>>().join("\n"));
    }
}
