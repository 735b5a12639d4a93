//! A text as vi sees it: one line or more, each with an end.

use std::borrow::Cow;
use std::ops::Range;
use std::rc::Rc;

use ropewalk_core::direct::{floor_grapheme, next_grapheme, previous_grapheme};
use ropewalk_core::{Line, Text};

use super::memo::{Memo, Span};

/// Both count from 0, and `col` counts bytes. It may be the line's length, which is where its end is.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Pos {
    pub line: usize,
    pub col: usize,
}

impl Pos {
    pub const fn new(line: usize, col: usize) -> Self {
        Self { line, col }
    }
}

/// A snapshot. A final line end closes the last line and starts no other.
///
/// No position can make it panic: one that is out of range means the nearest that exists.
#[derive(Clone)]
pub struct Lines {
    pub text: Text,
    pub revision: u64,
    /// What a new line ends with.
    pub ending: &'static str,
    pub is_loading: bool,
    /// Whether the text has the last line's end. An empty one has not.
    pub is_terminated: bool,
    count: usize,
    memo: Option<Rc<Memo>>,
}

impl Lines {
    pub fn new(text: Text, revision: u64, ending: &'static str, is_loading: bool) -> Self {
        Self::remembering(text, revision, ending, is_loading, None)
    }

    /// `memo` must be of this text.
    pub(super) fn remembering(
        text: Text,
        revision: u64,
        ending: &'static str,
        is_loading: bool,
        memo: Option<Rc<Memo>>,
    ) -> Self {
        let known = memo.as_ref().and_then(|memo| memo.is_terminated.get());
        let is_terminated = known.unwrap_or_else(|| text.chunk_at(text.len()).0.ends_with('\n'));
        memo.iter().for_each(|memo| memo.is_terminated.set(Some(is_terminated)));
        let count = text.last_line().0 + usize::from(!is_terminated);
        Self { text, revision, ending, is_loading, is_terminated, count, memo }
    }

    /// While the buffer is still as in this snapshot.
    fn memo(&self) -> Option<&Memo> {
        self.memo.as_deref().filter(|memo| memo.text.get() == Some((self.revision, self.text.len())))
    }

    /// Whether it is sure that nothing but `line` has changed since `revision`.
    pub fn has_only_changed(&self, line: usize, revision: u64) -> bool {
        self.memo().is_some_and(|memo| memo.has_only_changed(line, revision))
    }

    /// At least 1.
    pub fn count(&self) -> usize {
        self.count
    }

    pub fn last(&self) -> usize {
        self.count - 1
    }

    /// Where a line is in the text, without its end.
    pub fn span(&self, line: usize) -> Range<usize> {
        let (line, memo) = (line.min(self.last()), self.memo());
        if let Some((_, start, end)) = memo.and_then(|memo| memo.find(|known| known.0 == line)) {
            return start..end;
        }
        let span = self.text.line_span(Line(line));
        memo.inspect(|memo| memo.remember((line, span.start, span.end)));
        span
    }

    /// In bytes, without its end.
    pub fn len(&self, line: usize) -> usize {
        self.span(line).len()
    }

    /// Without its end. A line may be megabytes long, so a key that needs only a part should not call this.
    pub fn line(&self, line: usize) -> Cow<'_, str> {
        self.text.slice(self.span(line))
    }

    /// The offset of a position. A line past the last gives the end of the text.
    pub fn offset(&self, pos: Pos) -> usize {
        if pos.line >= self.count {
            return self.text.len();
        } else if pos.col == 0 {
            return self.text.line_start(Line(pos.line));
        }
        let span = self.span(pos.line);
        self.text.floor(span.start + pos.col.min(span.len()))
    }

    pub fn pos(&self, offset: usize) -> Pos {
        let holds = |(_, start, end): &Span| (*start..=*end).contains(&offset);
        if let Some((line, start, _)) = self.memo().and_then(|memo| memo.find(holds)) {
            return Pos::new(line, offset - start);
        }
        let line = self.text.line_of(offset.min(self.text.len())).0.min(self.last());
        let span = self.span(line);
        Pos::new(line, offset.min(span.end) - span.start)
    }

    /// The start of the grapheme at a position, or the end of its line.
    pub fn clamp(&self, pos: Pos) -> Pos {
        let span = self.span(pos.line);
        let offset = floor_grapheme(&self.text, span.start + pos.col.min(span.len()));
        Pos::new(pos.line.min(self.last()), offset.saturating_sub(span.start))
    }

    /// The same, but on the last grapheme of a line in place of its end, as in normal mode.
    pub fn clamp_to_char(&self, pos: Pos) -> Pos {
        let pos = self.clamp(pos);
        if pos.col == self.len(pos.line) { self.left(pos).unwrap_or(pos) } else { pos }
    }

    /// One grapheme on, as far as the end of the line.
    pub fn right(&self, pos: Pos) -> Option<Pos> {
        let span = self.span(pos.line);
        let next = || next_grapheme(&self.text, self.text.floor(span.start + pos.col)).min(span.end);
        (pos.col < span.len()).then(|| Pos::new(pos.line, next() - span.start))
    }

    /// One grapheme back, within the line.
    pub fn left(&self, pos: Pos) -> Option<Pos> {
        let span = self.span(pos.line);
        let offset = self.text.floor(span.start + pos.col.min(span.len()));
        (offset > span.start)
            .then(|| Pos::new(pos.line, previous_grapheme(&self.text, offset).saturating_sub(span.start)))
    }

    /// From a position to the end of its line.
    pub fn chars(&self, pos: Pos) -> impl Iterator<Item = char> {
        let span = self.span(pos.line);
        self.text.chunks(self.text.floor(span.start + pos.col.min(span.len()))..span.end).flat_map(str::chars)
    }

    /// `None` at the end of a line.
    pub fn char_at(&self, pos: Pos) -> Option<char> {
        self.chars(pos).next()
    }

    /// After the line's leading blanks, which may be its end.
    pub fn first_nonblank(&self, line: usize) -> Pos {
        Pos::new(line.min(self.last()), self.chars(Pos::new(line, 0)).take_while(|c| matches!(c, ' ' | '\t')).count())
    }

    /// With `\n` for each line end. The range may end at the start of the line after the last.
    pub fn slice(&self, range: Range<Pos>) -> String {
        let start = self.offset(range.start);
        let mut text = self.text.slice(start..self.offset(range.end).max(start)).into_owned();
        if text.contains('\r') {
            text = text.replace("\r\n", "\n");
        }
        text.extend(
            (range.start.line < self.count && range.end.line >= self.count && !self.is_terminated).then_some('\n'),
        );
        text
    }

    /// Whole lines, each followed by `\n`.
    pub fn slice_lines(&self, lines: Range<usize>) -> String {
        self.slice(Pos::new(lines.start, 0)..Pos::new(lines.end, 0))
    }
}

/// One line, for work on many of them.
pub(crate) struct Row<'a> {
    pub(crate) line: usize,
    /// Its offset.
    pub(crate) start: usize,
    /// Without its end.
    pub(crate) text: Cow<'a, str>,
}

impl Lines {
    /// Some lines in order, for one look at the rope's tree in each of its pieces.
    pub(crate) fn rows(&self, lines: Range<usize>) -> impl Iterator<Item = Row<'_>> {
        let (mut next, mut rest) = (self.text.line_start(Line(lines.start)), "");
        (lines.start..lines.end.min(self.count)).map(move |line| {
            let start = next;
            if let Some((text, after)) = rest.split_once('\n') {
                (next, rest) = (start + text.len() + 1, after);
                return Row { line, start, text: text.strip_suffix('\r').unwrap_or(text).into() };
            }
            next = self.text.line_start(Line(line + 1));
            let (chunk, chunk_start) = self.text.chunk_at(next);
            rest = &chunk[next - chunk_start..];
            Row { line, start, text: self.line(line) }
        })
    }

    pub(crate) fn end_of(&self, line: usize) -> Pos {
        Pos::new(line.min(self.last()), self.len(line))
    }

    /// Whether only blanks come before a position.
    pub(crate) fn is_in_indent(&self, pos: Pos) -> bool {
        self.chars(Pos::new(pos.line, 0)).take(pos.col).all(|c| matches!(c, ' ' | '\t'))
    }

    pub(crate) fn is_blank_from(&self, pos: Pos) -> bool {
        self.chars(pos).all(|c| matches!(c, ' ' | '\t'))
    }

    /// The character that starts the grapheme before a position, within the line.
    pub(crate) fn char_before(&self, pos: Pos) -> Option<char> {
        self.char_at(self.left(pos)?)
    }
}

pub fn count_breaks(text: &str) -> usize {
    memchr::memchr_iter(b'\n', text.as_bytes()).count()
}
