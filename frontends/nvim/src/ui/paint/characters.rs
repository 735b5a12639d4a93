//! The characters of 'listchars' and 'fillchars'.

use ropewalk_vi::buffer::Glyph;
use ropewalk_vi::{Lines, Opt, Window};

/// 'list' looks no further than this along a run of blanks, in bytes.
const LONGEST_RUN: usize = 512;

/// Those that an item of such an option gives, as far as each takes one cell.
fn item(option: &str, name: &str) -> Vec<char> {
    let mut rest = option.rsplit(',').find_map(|item| item.strip_prefix(name)?.strip_prefix(':')).unwrap_or_default();
    let next = || {
        let digits =
            [("\\x", 2), ("\\u", 4), ("\\U", 8)].iter().find_map(|(start, len)| rest.strip_prefix(start)?.get(..*len));
        let coded =
            digits.and_then(|digits| Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, digits.len() + 2)));
        let (c, len) = coded.or_else(|| rest.chars().next().map(|c| (c, c.len_utf8())))?;
        rest = &rest[len..];
        Some(c)
    };
    std::iter::from_fn(next).filter(|c| super::width_of(c.encode_utf8(&mut [0; 4])) == 1).collect()
}

/// The character that 'fillchars' has for a part of the screen, or else `usual`.
pub(super) fn filler(window: &Window, name: &str, usual: char) -> char {
    item(&window.string_option(Opt::FillChars), name).first().copied().unwrap_or(usual)
}

/// What stands for concealed text that has no character of its own, where 'conceallevel' is 1.
pub(super) fn conceal_mark(window: &Window) -> char {
    item(&window.string_option(Opt::ListChars), "conceal").first().copied().unwrap_or(' ')
}

/// What 'listchars' shows in place of blanks, and at the edges of a line.
pub(super) struct ListChars {
    /// The first cell, the others, and perhaps the last.
    tab: Vec<char>,
    space: Option<char>,
    /// Each of these two is repeated along a run of spaces.
    spaces: Vec<char>,
    leading_spaces: Vec<char>,
    lead: Option<char>,
    trail: Option<char>,
    no_break_space: Option<char>,
    pub end: Option<char>,
    pub extends: Option<char>,
    pub precedes: Option<char>,
}

/// Those of one line.
pub(super) struct Blanks<'a> {
    list: Option<&'a ListChars>,
    lines: &'a Lines,
    span: std::ops::Range<usize>,
    /// The columns, in bytes, between the leading blanks and the trailing ones.
    inner: std::ops::Range<usize>,
}

impl ListChars {
    /// `None` without 'list'.
    pub(super) fn of(window: &Window) -> Option<Self> {
        let option = window.options.flag(Opt::List).then(|| window.string_option(Opt::ListChars))?;
        let first = |name| item(&option, name).first().copied();
        Some(Self {
            tab: item(&option, "tab"),
            space: first("space"),
            spaces: item(&option, "multispace"),
            leading_spaces: item(&option, "leadmultispace"),
            lead: first("lead"),
            trail: first("trail"),
            no_break_space: first("nbsp"),
            end: first("eol"),
            extends: first("extends"),
            precedes: first("precedes"),
        })
    }
}

impl<'a> Blanks<'a> {
    pub(super) fn of(lines: &'a Lines, line: usize, list: Option<&'a ListChars>) -> Self {
        let span = lines.span(line);
        let inner = list.map_or(0..0, |_| {
            let from = lines.text.floor(span.end.saturating_sub(LONGEST_RUN).max(span.start));
            let trail = from - span.start + lines.text.slice(from..span.end).trim_end_matches([' ', '\t']).len();
            let start = lines.chars(ropewalk_vi::Pos::new(line, 0)).take(LONGEST_RUN);
            start.take_while(|c| matches!(c, ' ' | '\t')).count()..trail
        });
        Self { list, lines, span, inner }
    }

    /// What is shown in one of the cells of a grapheme, if it is a blank that 'list' marks.
    pub(super) fn mark(&self, grapheme: &str, glyph: Glyph, part: usize) -> Option<char> {
        let list = self.list?;
        match (grapheme, &list.tab[..]) {
            ("\t", [_, _, last]) if part + 1 == glyph.width => Some(*last),
            ("\t", [head, tail, ..]) => Some(if part == 0 { *head } else { *tail }),
            (" ", _) if glyph.col >= self.inner.end && list.trail.is_some() => list.trail,
            (" ", _) => {
                let leading =
                    (glyph.col < self.inner.start).then(|| self.in_run(&list.leading_spaces, glyph).or(list.lead));
                leading.flatten().or_else(|| self.in_run(&list.spaces, glyph)).or(list.space)
            }
            ("\u{a0}" | "\u{202f}", _) => list.no_break_space,
            _ => None,
        }
    }

    /// `None` for a space that stands alone.
    fn in_run(&self, marks: &[char], glyph: Glyph) -> Option<char> {
        marks.first()?;
        let (text, offset) = (&self.lines.text, self.span.start + glyph.col);
        let before = text.slice(text.floor(offset.saturating_sub(LONGEST_RUN).max(self.span.start))..offset);
        let count = before.len() - before.trim_end_matches(' ').len();
        let is_followed = || text.chunks(offset + 1..self.span.end).next().is_some_and(|rest| rest.starts_with(' '));
        (count > 0 || is_followed()).then(|| marks[count % marks.len()])
    }
}
