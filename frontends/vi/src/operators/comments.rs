//! Comment leaders, as Neovim's default 'comments' has them.

use super::indent::indent_of;
use crate::motions::is_blank;

const END: &str = "*/";

/// Each with whether a blank must follow it, and what stands under it when its text goes on in the next line.
#[rustfmt::skip]
const LEADERS: &[(&str, bool, &str)] = &[
    ("/*", false, " *"), ("*", true, "*"), ("//", false, "//"), ("#", true, "#"), ("%", false, "%"),
    ("XCOMM", false, "XCOMM"), (">", false, ">"), ("-", true, " "),
];

fn leader_at(text: &str) -> Option<(&'static str, &'static str)> {
    let fits = |(leader, needs_blank, _): &&(&str, bool, &str)| {
        text.strip_prefix(leader).is_some_and(|rest| !needs_blank || rest.chars().next().is_none_or(is_blank))
    };
    LEADERS.iter().find(fits).map(|entry| (entry.0, entry.2))
}

/// The start of a line up to its text: the indent, and any leader with the blanks after it.
pub(crate) struct Lead {
    pub(crate) len: usize,
    /// The leader, or nothing.
    pub(crate) leader: &'static str,
    /// What takes the leader's place in a line that continues this one.
    pub(crate) sequel: &'static str,
}

impl Lead {
    pub(crate) fn of(line: &str) -> Self {
        let mut len = indent_of(line).len();
        let (leader, sequel) = leader_at(&line[len..]).unwrap_or_default();
        len += leader.len();
        // Quotations nest.
        len = line.len() - line[len..].trim_start_matches(|c| is_blank(c) || leader == ">" && c == '>').len();
        Self { len, leader, sequel }
    }

    /// The lead of a line that continues `line`.
    pub(crate) fn continued(&self, line: &str) -> String {
        line[..self.len].replacen(self.leader, self.sequel, 1)
    }
}

pub(super) fn ends_in_comment(line: &str) -> bool {
    let starts_comment = |at: usize| {
        let needs_blank = line[at..].starts_with(['*', '#', '-']);
        leader_at(&line[at..]).is_some() && (!needs_blank || line[..at].chars().next_back().is_none_or(is_blank))
    };
    let after_end = line.rfind(END).map_or(0, |at| at + END.len());
    line[after_end..].char_indices().any(|(at, _)| starts_comment(after_end + at))
}
