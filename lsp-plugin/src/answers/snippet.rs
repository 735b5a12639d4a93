//! Reads the protocol's snippets, such as `f(${1:a}, $2)$0`.

use std::collections::BTreeMap;

use ropewalk_plugin::protocol::Snippet;

const DEEPEST_NESTING: usize = 16;
/// In bytes. Repeating a placeholder could otherwise double the text at each step.
const LONGEST_TEXT: usize = 64 << 10;

struct Parser<'a> {
    rest: &'a str,
    text: String,
    /// By their numbers.
    stops: BTreeMap<u32, Vec<[usize; 2]>>,
}

/// `None` if it is malformed or too large. A variable gives its default, or nothing.
pub(super) fn parse(source: &str) -> Option<Snippet> {
    let mut parser = Parser { rest: source, text: String::new(), stops: BTreeMap::new() };
    parser.sequence(0)?;
    let Parser { text, mut stops, .. } = parser;
    let last = stops.remove(&0).unwrap_or_else(|| vec![[text.len(); 2]]);
    let mut snippet = Snippet::default();
    snippet.stops = stops.into_values().chain([last]).collect();
    snippet.text = text;
    Some(snippet)
}

/// What a client that cannot fill in places should insert: the name of a function, say, without its parameters.
pub(super) fn plain(snippet: &Snippet) -> &str {
    let first = snippet.stops.iter().flatten().map(|&[start, _]| start).min().unwrap_or(snippet.text.len());
    if first == snippet.text.len() {
        return &snippet.text;
    }
    let head = snippet.text[..first].lines().next().unwrap_or_default().trim_end_matches(['(', '<', '[', '{', ' ']);
    if head.is_empty() { &snippet.text } else { head }
}

impl<'a> Parser<'a> {
    fn eat(&mut self, start: char) -> bool {
        self.rest.strip_prefix(start).map(|rest| self.rest = rest).is_some()
    }

    fn next(&mut self) -> Option<char> {
        self.rest.chars().next().filter(|&c| self.eat(c))
    }

    fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(self.rest.find(|c| !belongs(c)).unwrap_or(self.rest.len()));
        taken
    }

    /// What a backslash that has been read stands for.
    fn escaped(&mut self, special: &str) -> char {
        special.chars().find(|&c| self.eat(c)).unwrap_or('\\')
    }

    /// Up to the end, or within a placeholder through its closing brace.
    fn sequence(&mut self, depth: usize) -> Option<()> {
        while depth <= DEEPEST_NESTING && self.text.len() <= LONGEST_TEXT {
            let literal = match self.next() {
                None => return (depth == 0).then_some(()),
                Some('}') if depth > 0 => return Some(()),
                Some('$') if self.rest.starts_with(|c: char| c.is_ascii_alphanumeric() || matches!(c, '{' | '_')) => {
                    self.field(depth)?;
                    continue;
                }
                Some('\\') => self.escaped("$}\\"),
                Some(c) => c,
            };
            self.text.push(literal);
        }
        None
    }

    /// What follows a `$`.
    fn field(&mut self, depth: usize) -> Option<()> {
        let (start, is_braced) = (self.text.len(), self.eat('{'));
        let number = self.take_while(|c| c.is_ascii_digit()).parse::<u32>().ok();
        if number.is_none() {
            self.take_while(|c| c.is_ascii_alphanumeric() || c == '_');
        }
        match if is_braced { self.next()? } else { '}' } {
            ':' => self.sequence(depth + 1)?,
            '|' => self.first_choice()?,
            '}' => {
                // It repeats what an earlier place with its number holds.
                if let Some(&[from, to]) = number.and_then(|number| self.stops.get(&number)?.first()) {
                    self.text.extend_from_within(from..to);
                }
            }
            _ => return None,
        }
        if let Some(number) = number {
            self.stops.entry(number).or_default().push([start, self.text.len()]);
        }
        Some(())
    }

    fn first_choice(&mut self) -> Option<()> {
        let mut is_first = true;
        loop {
            let literal = match self.next()? {
                '|' => return self.eat('}').then_some(()),
                ',' => {
                    is_first = false;
                    continue;
                }
                '\\' => self.escaped("$}\\,|"),
                c => c,
            };
            self.text.extend(is_first.then_some(literal));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn places_come_in_order_and_the_cursor_ends_at_zero_or_at_the_end() {
        let read = |source| parse(source).map(|it| (it.text, it.stops)).unwrap();
        assert_eq!(read("f(${2:é}, $1)"), ("f(é, )".into(), vec![vec![[6, 6]], vec![[2, 4]], vec![[7, 7]]]));
        assert_eq!(read("${1:a${2:b}}$0 $1"), ("ab ab".into(), vec![vec![[0, 2], [3, 5]], vec![[1, 2]], vec![[2, 2]]]));
        assert_eq!(read(r"${1|a\,b,c|}\$\n$ }${NAME:x}$NAME").0, r"a,b$\n$ }x");
    }

    #[test]
    fn what_is_malformed_or_too_deep_is_refused() {
        for source in ["${1:a", "${1|a}", "${", &"${1:".repeat(100_000)] {
            assert_eq!(parse(source), None);
        }
    }

    #[test]
    fn the_plain_text_ends_before_the_first_place() {
        for (source, text) in [("f(${1:a})", "f"), ("f()$0", "f()"), ("${1:a} = b", "a = b"), ("if ($1) {\n}", "if")] {
            assert_eq!(plain(&parse(source).unwrap()), text);
        }
    }
}
