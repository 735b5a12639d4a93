//! Shows the text that is now where an edit that does not fit was meant to go.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};
use std::fmt::Write;

const CONTEXT: usize = 3;
const MOST_LINES: usize = 40;
/// In bytes.
const LONGEST_LINE: usize = 300;

/// The numbered lines around the place that is most like `wanted`. Of equal places, it is the nearest to the line `near`.
pub(crate) fn most_like(text: &str, wanted: &str, near: usize) -> String {
    let lines: Vec<_> = text.lines().collect();
    let wanted: Vec<_> = wanted.lines().take(MOST_LINES).map(str::trim).collect();
    let wanted_words: Vec<HashSet<_>> = wanted.iter().map(|line| words(line).collect()).collect();
    // Each line votes for the start that would put a line like it in its place. Equal lines count for more.
    let mut votes = HashMap::<usize, usize>::new();
    for (number, line) in lines.iter().enumerate() {
        let own_words: HashSet<_> = words(line).collect();
        for (index, other_words) in wanted_words.iter().enumerate() {
            let shared: usize = own_words.intersection(other_words).map(|word| word.len()).sum();
            let score = shared + if line.trim() == wanted[index] { wanted[index].len() } else { 0 };
            if score > 0 {
                *votes.entry(number.saturating_sub(index)).or_default() += score;
            }
        }
    }
    let best = votes.into_iter().max_by_key(|&(start, score)| (score, Reverse(start.abs_diff(near)), Reverse(start)));
    around(text, best.map_or(near.min(lines.len()), |(start, _)| start), wanted.len())
}

/// `count` lines from the line `start`, with a few on each side. Numbers count from 1, and a tab follows each.
pub(crate) fn around(text: &str, start: usize, count: usize) -> String {
    let first = start.saturating_sub(CONTEXT);
    let mut excerpt = String::new();
    for (number, line) in text.lines().enumerate().skip(first).take((start - first + count + CONTEXT).min(MOST_LINES)) {
        let shown = &line[..line.floor_char_boundary(LONGEST_LINE)];
        let _ = writeln!(excerpt, "{}\t{shown}{}", number + 1, if shown.len() < line.len() { "…" } else { "" });
    }
    excerpt
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_a_line_that_has_been_edited() {
        let text = format!("{}let total = cost * 3;\nend\n", "filler\n".repeat(20));
        let expected = "18\tfiller\n19\tfiller\n20\tfiller\n21\tlet total = cost * 3;\n22\tend\n";
        assert_eq!(most_like(&text, "total = price * 3", 0), expected);
    }

    #[test]
    fn falls_back_on_the_stated_line() {
        assert_eq!(most_like("a\nb\n", "x", usize::MAX), "1\ta\n2\tb\n");
        assert_eq!(most_like("", "x", 5), "");
    }
}
