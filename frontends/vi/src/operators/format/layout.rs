//! The options that say where paragraphs and lines may end, and what a new line starts with.

use std::rc::Rc;

use ropewalk_script::{Host, Pattern, Subject, Syntax};

use crate::motions::is_blank;
use crate::operators::comments::{Comments, Leader};
use crate::operators::indent::{Indents, indent_of};
use crate::{Opt, Result, Vi};

/// Under 'formatoptions' `m`, no line starts with one of the first, and none ends with one of the second.
const CLOSING_MARKS: &str = "!%),:;>?]}’”†‡…‰‱‼⁇⁈⁉℃℉、。〉》」』】〕〗〙〛！），．：；？］｝";
const OPENING_MARKS: &str = "(<[`{‘“〈《「『【〔〖〘〚（［｛";

pub(crate) struct Layout {
    /// 'formatoptions'.
    flags: Rc<str>,
    /// Empty where comments are to be taken as any other text.
    comments: Comments,
    pub(super) indents: Indents,
    pub(crate) keeps_indent: bool,
    copies_indent: bool,
    /// Under 'cindent', a `//` after a statement is a leader too.
    reads_trailing_comments: bool,
    /// 'formatlistpat', under 'formatoptions' `n`.
    list_item: Option<Rc<Pattern>>,
    doubles_spaces: bool,
}

/// Where a `//` comment starts that is not within a string.
fn trailing_comment(line: &str) -> Option<usize> {
    let mut is_in_string = false;
    let mut chars = line.char_indices();
    while let Some((at, c)) = chars.next() {
        match c {
            '\\' => drop(chars.next()),
            '"' => is_in_string = !is_in_string,
            '/' if !is_in_string && line[at..].starts_with("//") => return Some(at),
            _ => {}
        }
    }
    None
}

fn is_multibyte(c: char) -> bool {
    c > '\u{ff}'
}

impl Vi<'_> {
    pub(crate) fn layout(&self, reads_comments: bool) -> Result<Layout> {
        let is_pasting = self.flag(Opt::Paste);
        let syntax = || Syntax { ignore_case: false, no_magic: false, ..self.syntax() };
        let list_item = || Pattern::compile(&self.string(Opt::FormatListPat), &syntax(), Subject::Lines);
        Ok(Layout {
            flags: if is_pasting { "".into() } else { self.string(Opt::FormatOptions) },
            comments: if reads_comments { self.comments() } else { Comments::default() },
            indents: self.indents(),
            keeps_indent: !is_pasting && (self.flag(Opt::AutoIndent) || self.flag(Opt::SmartIndent)),
            copies_indent: self.flag(Opt::CopyIndent),
            reads_trailing_comments: self.flag(Opt::CIndent),
            list_item: self.formats_with('n').then(list_item).transpose()?,
            doubles_spaces: self.flag(Opt::JoinSpaces),
        })
    }
}

impl Layout {
    pub(crate) fn has(&self, flag: char) -> bool {
        self.flags.contains(flag)
    }

    pub(crate) fn comments(&self) -> &Comments {
        &self.comments
    }

    pub(super) fn width_of(&self, text: &str) -> usize {
        self.indents.metrics.advance(text, 0)
    }

    /// The leader of the comment that a line is, or that it ends with.
    pub(crate) fn leader(&self, line: &str) -> Option<Leader> {
        self.comments.leader(line).or_else(|| {
            let start = trailing_comment(line).filter(|_| self.reads_trailing_comments)?;
            self.comments.leader_at(line, start, false)
        })
    }

    /// Where a line's text starts, after its indent and its leader.
    pub(super) fn text_start(&self, line: &str) -> usize {
        self.comments.leader(line).map_or(indent_of(line).len(), |leader| leader.len)
    }

    /// An indent for a new line beside `line`.
    pub(crate) fn indent_beside(&self, line: &str, width: usize) -> Result<String> {
        self.indents.extended(if self.copies_indent { indent_of(line) } else { "" }, width)
    }

    /// What a new line starts with so that the comment of `line` goes on in it.
    pub(crate) fn comment_head(&self, line: &str, is_above: bool) -> Result<Option<String>> {
        let leader = match is_above {
            true => self.comments.leader_at(line, indent_of(line).len(), true),
            false => self.leader(line),
        };
        let continued = leader.and_then(|it| self.comments.continuation(line, it, is_above, self.indents.metrics));
        let Some((column, text)) = continued else { return Ok(None) };
        let kept = if self.keeps_indent && !self.copies_indent { "" } else { indent_of(line) };
        Ok(Some(self.indents.extended(kept, column)? + &text))
    }

    /// The column of a list item's text.
    fn list_column(&self, line: &str) -> Option<usize> {
        let pattern = self.list_item.as_ref()?;
        let start = self.comments.leader(line).map_or(0, |leader| leader.len);
        let end = start + pattern.find_at(&line[start..], 0).ok()??.end;
        (end < line.len()).then(|| self.width_of(&line[..end]))
    }

    /// What the rest of a line starts with when it is broken off, `line` being all of it up to there. `column` is where
    /// the text should start, if the paragraph has a hanging indent.
    pub(super) fn wrapped_head(&self, line: &str, column: Option<usize>) -> Result<String> {
        match (self.comment_head(line, false)?, column) {
            (Some(head), Some(column)) => {
                let padding = column.saturating_sub(self.width_of(&head));
                Ok(head + &" ".repeat(padding))
            }
            (Some(head), None) => Ok(head),
            (None, Some(column)) => self.indent_beside(line, column),
            (None, None) if self.keeps_indent => self.indent_beside(line, self.width_of(indent_of(line))),
            (None, None) => Ok(String::new()),
        }
    }

    /// The column of the text in the later lines of a paragraph, by 'formatoptions' `2` or `n`.
    pub(super) fn hanging_column(&self, first: &str, second: Option<&str>) -> Option<usize> {
        let second = second.filter(|_| self.has('2'));
        second.map(|line| self.width_of(&line[..self.text_start(line)])).or_else(|| self.list_column(first))
    }

    /// Whether a line has text that can be filled.
    pub(super) fn is_prose(&self, line: &str) -> bool {
        let ends_comment = self.comments.leader(line).is_some_and(|leader| self.comments.is_end(leader));
        self.text_start(line) < line.len() && !ends_comment && !line.starts_with('\x0c')
    }

    pub(super) fn is_one_paragraph(&self, above: &str, below: &str) -> bool {
        let lower = self.comments.leader(below);
        let upper = if lower.is_some() { self.leader(above) } else { self.comments.leader(above) };
        self.is_prose(above)
            && self.is_prose(below)
            && (!self.has('w') || above.ends_with(is_blank))
            && self.list_column(below).is_none()
            && self.comments.is_continued_by((above, upper), (below, lower))
    }

    /// The spaces that go between two texts when their lines are joined.
    pub(crate) fn joint(&self, before: &str, after: &str) -> &'static str {
        let Some(next) = after.chars().next() else { return "" };
        let ends = [before.ends_with(is_multibyte), is_multibyte(next)];
        let is_tight = self.has('M') && ends.contains(&true) || self.has('B') && ends == [true; 2];
        if next == ')' || before.ends_with('\t') || is_tight {
            return "";
        }
        let ends_sentence = before.strip_suffix(' ').unwrap_or(before).ends_with(['.', '?', '!']);
        &"  "[..usize::from(!before.ends_with(' ')) + usize::from(self.doubles_spaces && ends_sentence)]
    }

    /// Whether a line may end between two characters that no blank parts.
    pub(super) fn may_break_between(&self, before: char, after: char) -> bool {
        (is_multibyte(before) || is_multibyte(after) || CLOSING_MARKS.contains(before))
            && !CLOSING_MARKS.contains(after)
            && !OPENING_MARKS.contains(before)
            && unicode_width::UnicodeWidthChar::width(after) != Some(0)
    }

    /// The words of a line from `start` on: where each starts and ends. Under 'formatoptions' `m`, two may touch.
    pub(super) fn words<'a>(&'a self, line: &'a str, mut start: usize) -> impl Iterator<Item = (usize, usize)> + 'a {
        let splits_words = self.has('m');
        std::iter::from_fn(move || {
            start += indent_of(&line[start..]).len();
            let mut previous = line[start..].chars().next()?;
            let ends = |&(_, c): &(usize, char)| {
                is_blank(c) || splits_words && self.may_break_between(std::mem::replace(&mut previous, c), c)
            };
            let len = line[start..].char_indices().skip(1).find(ends).map_or(line.len() - start, |it| it.0);
            start += len;
            Some((start - len, start))
        })
    }

    /// Whether a line may end in the blanks after a word.
    pub(super) fn may_break_after(&self, word: &str, gap: &str) -> bool {
        let is_one_letter = word.chars().nth(1).is_none() && !gap.is_empty();
        let is_title = word.ends_with('.') && gap.len() == 1;
        !(is_one_letter && self.has('1') || is_title && self.has('p'))
    }
}
