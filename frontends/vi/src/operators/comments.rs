//! Comment leaders, as 'comments' describes them.

use super::indent::indent_of;
use crate::buffer::Metrics;
use crate::motions::is_blank;
use crate::{Opt, Vi};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    /// It starts every line of its comment, as `//` does.
    Repeated,
    /// It starts only the first line, as the dash of a list does.
    First,
    Start,
    Middle,
    End,
}

/// One item of 'comments', such as `s1:/*`.
struct Part {
    flags: String,
    text: String,
    role: Role,
}

#[derive(Default)]
pub(crate) struct Comments(Vec<Part>);

/// Where a line has its leader. In `  // text`, `start` is 2, `end` is 4 and `len` is 5.
#[derive(Clone, Copy)]
pub(crate) struct Leader {
    part: usize,
    pub(crate) start: usize,
    pub(crate) end: usize,
    pub(crate) len: usize,
}

impl Part {
    fn parse(item: &str) -> Option<Self> {
        let (flags, text) = item.split_once(':').filter(|(_, text)| !text.trim().is_empty())?;
        let roles = [('s', Role::Start), ('m', Role::Middle), ('e', Role::End), ('f', Role::First)];
        let role = roles.iter().find(|it| flags.contains(it.0)).map_or(Role::Repeated, |it| it.1);
        Some(Self { flags: flags.into(), text: text.into(), role })
    }

    fn has(&self, flag: char) -> bool {
        self.flags.contains(flag)
    }

    /// The columns by which a middle part is moved from under this one.
    fn offset(&self) -> isize {
        self.flags.trim_matches(char::is_alphabetic).parse::<i16>().map_or(0, isize::from)
    }

    /// Where it ends, if `line` has it at `at`.
    fn end_at(&self, line: &str, at: usize) -> Option<usize> {
        let text = self.text.trim_start_matches(is_blank);
        let rest = line[at..].strip_prefix(text)?;
        let has_blank_before = text.len() == self.text.len() || line[..at].ends_with(is_blank);
        let has_blank_after = !self.has('b') || rest.chars().next().is_none_or(is_blank);
        (has_blank_before && has_blank_after).then_some(at + text.len())
    }
}

impl Comments {
    fn parse(option: &str) -> Self {
        Self(super::format::option_items(option).iter().filter_map(|item| Part::parse(item)).collect())
    }

    /// The first part that `line` has at `at`, and its end. An end part wins over a shorter middle part.
    fn part_at(&self, line: &str, at: usize, is_wanted: impl Fn(&Part) -> bool) -> Option<(usize, usize)> {
        let parts = self.0.iter().enumerate().filter(|(_, part)| is_wanted(part));
        let mut found = parts.filter_map(|(index, part)| Some((index, part.end_at(line, at)?)));
        let first = found.next()?;
        let closes = |it: &(usize, usize)| self.0[it.0].role == Role::End && it.1 > first.1;
        Some(if self.0[first.0].role == Role::Middle { found.find(closes).unwrap_or(first) } else { first })
    }

    /// The leader after a line's indent.
    pub(crate) fn leader(&self, line: &str) -> Option<Leader> {
        self.leader_at(line, indent_of(line).len(), false)
    }

    pub(super) fn leader_at(&self, line: &str, start: usize, is_for_line_above: bool) -> Option<Leader> {
        let (part, mut end) = self.part_at(line, start, |part| !(is_for_line_above && part.has('O')))?;
        loop {
            let len = end + indent_of(&line[end..]).len();
            match self.part_at(line, len, |inner| inner.has('n') && self.0[part].has('n')) {
                Some((_, further)) => end = further,
                None => return Some(Leader { part, start, end, len }),
            }
        }
    }

    /// Whether a leader is the end of a three-piece comment.
    pub(super) fn is_end(&self, leader: Leader) -> bool {
        self.0[leader.part].role == Role::End
    }

    /// Whether the end of a line is within a comment.
    pub(super) fn is_open_after(&self, line: &str) -> bool {
        let indent = indent_of(line).len();
        let mut is_open = false;
        let mut at = indent;
        while let Some(c) = line[at..].chars().next() {
            let found = self.part_at(line, at, |part| part.role != Role::Middle || at == indent);
            is_open = found.map_or(is_open, |(part, _)| self.0[part].role != Role::End);
            at = found.map_or(at + c.len_utf8(), |(_, end)| end);
        }
        is_open
    }

    /// Whether two lines, each with its leader, can be of one paragraph.
    pub(super) fn is_continued_by(&self, above: (&str, Option<Leader>), below: (&str, Option<Leader>)) -> bool {
        let Some(upper) = above.1 else { return below.1.is_none() };
        let Some(lower) = below.1 else { return self.0[upper.part].role == Role::First };
        let marks = |line: &str, leader: Leader| line[leader.start..leader.end].replace(is_blank, "");
        match self.0[upper.part].role {
            Role::First | Role::End => false,
            Role::Start => self.0[lower.part].role == Role::Middle,
            Role::Repeated | Role::Middle => marks(above.0, upper) == marks(below.0, lower),
        }
    }

    /// The part with a role in the three-piece comment that another part is of.
    fn sibling(&self, part: usize, role: Role) -> Option<&Part> {
        let start = self.0[..=part].iter().rposition(|it| it.role == Role::Start).unwrap_or(part);
        self.0[start..].iter().find(|it| it.role == role)
    }

    /// For a new line beside `line`: the column that its leader starts in, and that leader with its blanks.
    /// `None` if the comment does not go on there.
    pub(super) fn continuation(
        &self,
        line: &str,
        leader: Leader,
        is_above: bool,
        metrics: Metrics,
    ) -> Option<(usize, String)> {
        let part = &self.0[leader.part];
        let column_of = |col: usize| metrics.advance(&line[..col], 0);
        let is_closed = || self.sibling(leader.part, Role::End).is_some_and(|it| line[leader.end..].contains(&it.text));
        let same = || Some((column_of(leader.start), line[leader.start..leader.len].to_owned()));
        match (part.role, is_above) {
            (Role::Repeated, _) => return same(),
            (Role::First, false) => return Some((column_of(leader.len), String::new())),
            (Role::First | Role::Start, true) | (Role::End, false) => return None,
            (Role::Start | Role::Middle, false) if is_closed() => return None,
            (Role::Middle, _) if leader.len > leader.end => return same(),
            _ => {}
        }
        let middle = self.sibling(leader.part, Role::Middle)?;
        let width = metrics.advance(&middle.text, 0);
        let column = match part.offset() {
            0 if part.has('r') => column_of(leader.end).saturating_sub(width),
            offset => column_of(leader.start).saturating_add_signed(offset),
        };
        let blanks = &line[leader.end..leader.len];
        if blanks.contains('\t') {
            return Some((column, [&middle.text, blanks].concat()));
        }
        let needs_blank = (middle.has('b') || leader.end == line.len()) && !middle.text.ends_with(is_blank);
        let spaces = column_of(leader.len).saturating_sub(column + width).max(usize::from(needs_blank));
        Some((column, middle.text.clone() + &" ".repeat(spaces)))
    }

    /// If `line` is only a middle part and typing a character closes its comment: where the end part goes, and its text.
    pub(crate) fn closed_by(&self, line: &str, typed: char) -> Option<(usize, &str)> {
        let leader = self.leader(line).filter(|it| it.len == line.len() && self.0[it.part].role == Role::Middle)?;
        let end = self.sibling(leader.part, Role::End).filter(|end| end.has('x') && end.text.ends_with(typed))?;
        Some((leader.start, &end.text))
    }
}

impl Vi<'_> {
    /// While 'comments' has its default, the line comments of the buffer's language count too.
    pub(crate) fn comments(&self) -> Comments {
        let option = self.string(Opt::Comments);
        let buffer = self.buffer();
        let mut comments = Comments::parse(&option);
        if !buffer.has_neovim_defaults && Opt::Comments.default_value().string().is_ok_and(|it| it == option) {
            let own = match &*buffer.comment_tokens() {
                "//" => ":///,://!".into(),
                pair if pair.contains(' ') => String::new(),
                token => format!("b:{token}"),
            };
            comments.0.splice(0..0, Comments::parse(&own).0);
        }
        comments
    }
}
