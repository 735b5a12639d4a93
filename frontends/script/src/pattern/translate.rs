//! From Vim's syntax to that of the regex engines.

use super::classes::{self, Set};
use super::tokens::Token::{self, End, Literal, Special};
use super::tokens::{Magic, Tokens};
use super::{Subject, Syntax};
use crate::limits::PATTERN;
use crate::text::leading;
use crate::{Result, fail};

/// Groups within groups. The engines allow a few times this, since one group here may become several.
const DEEPEST: usize = 40;

/// Matches the empty string.
const NOTHING: &str = "x{0}";

#[derive(Default)]
pub(super) struct Translation {
    pub(super) regex: String,
    pub(super) literal: Option<String>,
    /// The engine's group for each of `\1` to `\9`.
    pub(super) groups: Vec<usize>,
    /// The empty groups that stand for `\zs` and `\ze`, which so need no look-around.
    pub(super) starts: Vec<usize>,
    pub(super) ends: Vec<usize>,
    pub(super) backtracks: bool,
    pub(super) spans_lines: bool,
    pub(super) needs_whole_text: bool,
}

struct Translator<'a> {
    input: Tokens<'a>,
    syntax: &'a Syntax,
    subject: Subject,
    depth: usize,
    /// The numbers of the groups that are complete, and so may be referred to.
    closed: Vec<usize>,
    /// The product of the least counts of nested `\{n}`, at its largest in the current group.
    repeats: usize,
    out: Translation,
}

pub(super) fn translate(source: &str, syntax: &Syntax, subject: Subject) -> Result<Translation> {
    let mut translator = Translator {
        syntax,
        subject,
        input: Tokens {
            rest: source,
            magic: if syntax.no_magic { Magic::Not } else { Magic::Plain },
            ignore_case: None,
        },
        depth: 0,
        closed: Vec::new(),
        repeats: 1,
        out: Translation { literal: Some(String::new()), ..Translation::default() },
    };
    let body = translator.alternatives()?;
    if translator.input.peek() != End {
        fail!("E55: Unmatched {})", translator.input.backslash());
    }
    let by_options = || syntax.ignore_case && !(syntax.smart_case && has_upper_case(source));
    let ignore_case = translator.input.ignore_case.unwrap_or_else(by_options);
    let mut out = translator.out;
    out.regex = if ignore_case { format!("(?i){body}") } else { body };
    let has_case = |text: &str| text.chars().any(|c| c.is_lowercase() || c.is_uppercase());
    out.literal = out.literal.filter(|text| !(text.is_empty() || ignore_case && has_case(text)));
    Ok(out)
}

/// Letters that are part of an item, as in `\S` or `\_S`, do not count.
fn has_upper_case(source: &str) -> bool {
    let mut chars = source.chars();
    while let Some(c) = chars.next() {
        if c == '\\' && matches!(chars.next(), Some('_' | '%')) {
            chars.next();
        } else if c.is_uppercase() {
            return true;
        }
    }
    false
}

impl Translator<'_> {
    fn alternatives(&mut self) -> Result<String> {
        let mut regex = String::new();
        loop {
            let sequence = self.sequence()?;
            if self.input.eat('&') {
                regex += &format!("(?={sequence})");
                self.out.backtracks = true;
            } else if self.input.eat('|') {
                regex += &format!("{sequence}|");
            } else {
                return Ok(regex + &sequence);
            }
            self.out.literal = None;
        }
    }

    fn sequence(&mut self) -> Result<String> {
        let mut regex = String::new();
        // Where `^` is an anchor, and where `*` is no multi.
        let (mut at_line_start, mut at_start) = (true, true);
        while !matches!(self.input.peek(), End | Special('|' | '&' | ')')) {
            let so_far = std::mem::replace(&mut self.repeats, 1);
            let token = self.input.next();
            let is_anchor =
                token == Special('^') && (at_line_start || matches!(self.input.magic, Magic::Very | Magic::VeryNot));
            let atom = match token {
                _ if is_anchor => self.line_edge('^'),
                Special('*') if at_start => self.literal('*'),
                _ => self.atom(token)?,
            };
            at_start &= is_anchor;
            at_line_start = token == Special('n');
            regex += &if at_start && self.input.peek() == Special('*') { atom } else { self.repeated(atom)? };
            self.repeats = self.repeats.max(so_far);
            // Forced repeats take no step back, so the limit on those would not end them.
            if regex.len() > PATTERN * 16 || self.repeats > PATTERN {
                fail!("E339: Pattern too long");
            }
        }
        Ok(regex)
    }

    fn repeated(&mut self, atom: String) -> Result<String> {
        let is_multi = |token| matches!(token, Special('*' | '+' | '=' | '?' | '{' | '@'));
        if !is_multi(self.input.peek()) {
            return Ok(atom);
        }
        self.out.literal = None;
        // One engine refuses to repeat a bare assertion, but not a sequence.
        let may_be_assertion = ["(?:", "(?m", "(?=", r"\b"].iter().any(|start| atom.starts_with(start));
        let atom = if may_be_assertion { format!("(?:{atom}{NOTHING})") } else { atom };
        let regex = match self.input.next() {
            Special('@') => self.look_around(&atom)?,
            Special('*' | '+' | '{') if atom == "()" => fail!("E888: (NFA regexp) cannot repeat \\zs or \\ze"),
            Special('*') => format!("{atom}*"),
            Special('+') => format!("{atom}+"),
            Special('{') => atom + &self.bounds()?,
            _ => format!("{atom}?"),
        };
        if is_multi(self.input.peek()) {
            fail!("E871: (NFA regexp) Can't have a multi follow a multi");
        }
        Ok(regex)
    }

    fn bounds(&mut self) -> Result<String> {
        let lazy = if self.input.eat_text("-") { "?" } else { "" };
        let least = self.input.count();
        let most = if self.input.eat_text(",") { self.input.count() } else { least };
        if !self.input.eat_text("}") && !self.input.eat_text("\\}") {
            fail!("E554: Syntax error in {}{{...}}", self.input.backslash());
        }
        let least = least.unwrap_or(0);
        self.repeats = self.repeats.saturating_mul(least.min(most.unwrap_or(least)).max(1) as usize);
        Ok(match most {
            Some(most) => format!("{{{},{}}}{lazy}", least.min(most), least.max(most)),
            None => format!("{{{least},}}{lazy}"),
        })
    }

    fn look_around(&mut self, atom: &str) -> Result<String> {
        self.input.count();
        let Some(kind) = ["=", "!", ">", "<=", "<!"].into_iter().find(|kind| self.input.eat_text(kind)) else {
            fail!("E869: (NFA) Unknown operator '\\@{}'", self.input.next_char().unwrap_or(' '));
        };
        self.out.backtracks = true;
        Ok(format!("(?{kind}{atom})"))
    }

    /// Gives one unit, which a multi may follow.
    fn atom(&mut self, token: Token) -> Result<String> {
        let special = match token {
            Literal(c) => return Ok(self.literal(c)),
            Special(c) => c,
            End => return Ok(String::new()),
        };
        let so_far = self.out.literal.take();
        Ok(match special {
            '$' if self.ends_here() => self.line_edge('$'),
            '.' => self.any(false),
            'n' => self.line_end(),
            '<' => r"\b{start}".into(),
            '>' => r"\b{end}".into(),
            '(' => self.group(true)?,
            '%' => self.percent()?,
            '_' => self.with_line_end()?,
            'z' => self.mark()?,
            '~' if self.syntax.last_substitute.is_empty() => fail!("E33: No previous substitute regular expression"),
            '~' => format!("(?:{})", regex_syntax::escape(&self.syntax.last_substitute)),
            '1'..='9' => self.back_reference(special as usize - '0' as usize)?,
            '[' if let Some(set) = self.collection()? => self.set(&set),
            '*' | '+' | '=' | '?' | '{' | '@' => fail!("E866: (NFA regexp) Misplaced {special}"),
            'Z' => fail!("E319: \\Z is not supported in a pattern"),
            _ if let Some(set) = classes::named(special) => self.set(&set),
            _ => {
                self.out.literal = so_far;
                self.literal(classes::control(special).unwrap_or(special))
            }
        })
    }

    fn literal(&mut self, c: char) -> String {
        let c = match (c, self.subject) {
            // Vim keeps a NUL as a line feed, and strings still do.
            ('\n', Subject::Lines) => '\0',
            ('\0', Subject::String) => '\n',
            ('\r', Subject::Lines) => {
                (self.out.literal, self.out.backtracks) = (None, true);
                return r"(?:\r(?!\n))".into();
            }
            _ => c,
        };
        if let Some(literal) = &mut self.out.literal {
            literal.push(c);
        }
        regex_syntax::escape(c.encode_utf8(&mut [0; 4]))
    }

    /// Whether the `$` just read is an anchor.
    fn ends_here(&mut self) -> bool {
        matches!(self.input.magic, Magic::Very | Magic::VeryNot)
            || matches!(self.input.peek(), End | Special('|' | '&' | ')' | 'n'))
    }

    fn line_edge(&mut self, edge: char) -> String {
        self.out.literal = None;
        if self.subject == Subject::Lines { format!("(?mR:{edge})") } else { format!("(?:{edge})") }
    }

    fn line_end(&mut self) -> String {
        self.out.spans_lines = true;
        if self.subject == Subject::Lines { r"(?:\r?\n)" } else { r"\n" }.into()
    }

    fn any(&mut self, line_end: bool) -> String {
        self.set(&Set { negated: true, line_end, ..Set::default() })
    }

    fn set(&mut self, set: &Set) -> String {
        let Set { members, negated, line_end, keeps_case } = set;
        let class = match (self.subject, negated) {
            (_, false) if members.is_empty() => return self.line_end(),
            (Subject::String, true) if members.is_empty() => "(?s:.)".into(),
            (Subject::String, true) => format!("[^{members}]"),
            (Subject::String, false) => format!("[{members}]"),
            (Subject::Lines, true) => format!(r"[^{members}\r\n]"),
            (Subject::Lines, false) => format!(r"[[{members}]&&[^\r\n]]"),
        };
        let class = if *keeps_case { format!("(?-i:{class})") } else { class };
        if *line_end { format!("(?:{class}|{})", self.line_end()) } else { class }
    }

    /// A `[` that nothing closes opens none.
    fn collection(&mut self) -> Result<Option<Set>> {
        let Some(length) = classes::collection_length(self.input.rest) else { return Ok(None) };
        let mut set = classes::collection(&self.input.rest[..length - 1])?;
        self.input.rest = &self.input.rest[length..];
        if set.negated && std::mem::take(&mut set.line_end) {
            set.members += r"\n";
        }
        Ok(Some(set))
    }

    /// After `\_`.
    fn with_line_end(&mut self) -> Result<String> {
        let set = match self.input.next_char() {
            Some(edge @ ('^' | '$')) => return Ok(self.line_edge(edge)),
            Some('.') => return Ok(self.any(true)),
            Some('[') => self.collection()?,
            letter => letter.and_then(classes::named),
        };
        let Some(set) = set else { fail!("E63: invalid use of \\_") };
        Ok(self.set(&Set { line_end: true, ..set }))
    }

    fn next_group(&self) -> usize {
        self.out.groups.len() + self.out.starts.len() + self.out.ends.len() + 1
    }

    fn group(&mut self, captures: bool) -> Result<String> {
        if captures {
            if self.out.groups.len() == 9 {
                fail!("E872: (NFA regexp) Too many '('");
            }
            self.out.groups.push(self.next_group());
        }
        let number = self.out.groups.len();
        self.descend()?;
        let inner = self.alternatives()?;
        self.depth -= 1;
        match (self.input.eat(')'), captures) {
            (false, true) => fail!("E54: Unmatched {}(", self.input.backslash()),
            (false, false) => fail!("E53: Unmatched {}%(", self.input.backslash()),
            (true, true) => self.closed.push(number),
            (true, false) => {}
        }
        // An empty group must not read as a mark.
        let inner = if inner.is_empty() { NOTHING } else { &inner };
        Ok(if captures { format!("({inner})") } else { format!("(?:{inner})") })
    }

    fn descend(&mut self) -> Result<()> {
        self.depth += 1;
        if self.depth > DEEPEST {
            fail!("E339: Pattern too long: groups nest at most {DEEPEST} deep");
        }
        Ok(())
    }

    fn back_reference(&mut self, number: usize) -> Result<String> {
        let Some(group) = self.out.groups.get(number - 1).filter(|_| self.closed.contains(&number)) else {
            fail!("E65: Illegal back reference");
        };
        self.out.backtracks = true;
        // A group that took no part matches nothing, rather than failing.
        Ok(format!(r"(?:(?({group})\k<{group}>|))"))
    }

    /// After `\z`.
    fn mark(&mut self) -> Result<String> {
        let group = self.next_group();
        match self.input.next_char() {
            Some('s') => self.out.starts.push(group),
            Some('e') => self.out.ends.push(group),
            Some('(') => fail!("E66: \\z( not allowed here"),
            Some('1'..='9') => fail!("E67: \\z1 - \\z9 not allowed here"),
            other => fail!("E867: (NFA) Unknown operator '\\z{}'", other.unwrap_or(' ')),
        }
        if self.out.starts.len() + self.out.ends.len() > DEEPEST {
            fail!("E339: Pattern too long: it may have \\zs and \\ze {DEEPEST} times");
        }
        Ok("()".into())
    }

    /// After `\%`.
    fn percent(&mut self) -> Result<String> {
        if let Some((c, length)) = classes::coded(self.input.rest) {
            self.input.rest = &self.input.rest[length..];
            return Ok(self.literal(c));
        }
        let start = self.input.rest;
        match self.input.next_char() {
            Some('(') => self.group(false),
            Some('[') => self.optional_sequence(),
            Some(edge @ ('^' | '$')) if self.subject == Subject::String => Ok(self.line_edge(edge)),
            Some(edge @ ('^' | '$')) => {
                (self.out.spans_lines, self.out.needs_whole_text) = (true, true);
                self.out.backtracks |= edge == '$';
                Ok(if edge == '^' { r"(?:\A)" } else { r"(?=(?:\r?\n)?\z)" }.into())
            }
            // It chooses between Vim's engines.
            Some('#') if ["=0", "=1", "=2"].iter().any(|engine| self.input.eat_text(engine)) => Ok(NOTHING.into()),
            Some('d' | 'o' | 'x' | 'u' | 'U') => {
                fail!("E678: Invalid character after {}%[dxouU]", self.input.backslash())
            }
            Some('V' | '#' | 'C' | '\'' | '<' | '>' | '.' | '0'..='9') => {
                let place = leading(start, |c| c.is_ascii_digit() || "<>.'".contains(c));
                let item: String = start.chars().take(place.len() + 1).collect();
                fail!("E319: \\%{item} is not supported in a pattern")
            }
            other => fail!("E867: (NFA) Unknown operator '\\%{}'", other.unwrap_or(' ')),
        }
    }

    /// After `\%[`.
    fn optional_sequence(&mut self) -> Result<String> {
        let (mut regex, outer) = (String::new(), self.depth);
        loop {
            match self.input.next() {
                End => fail!("E69: Missing ] after {}%[", self.input.backslash()),
                Literal(']') if regex.is_empty() => fail!("E70: Empty {}%[]", self.input.backslash()),
                Literal(']') => break,
                token => {
                    self.descend()?;
                    regex += &format!("(?:{}", self.atom(token)?);
                }
            }
        }
        let count = std::mem::replace(&mut self.depth, outer) - outer;
        Ok(format!("(?:{regex}{})", ")?".repeat(count)))
    }
}
