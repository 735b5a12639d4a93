//! From Vim's syntax to a tree.

use std::cmp::Ordering;

use regex_syntax::hir::ClassUnicode;

use super::classes::{self, Members};
use super::tokens::Token::{self, End, Literal, Special};
use super::tokens::{Magic, Tokens};
use super::tree::{Assertion, Bounds, Look, Node, Set, is_composing};
use super::{Keywords, Place, Subject, Syntax};
use crate::text::leading;
use crate::{Result, fail};

/// Groups within groups.
const DEEPEST: usize = 40;

const OPTIONAL: Bounds = Bounds { least: 0, most: Some(1), is_lazy: false };

/// What is known of a pattern besides its tree.
#[derive(Default)]
pub(super) struct Properties {
    pub(super) ignore_case: bool,
    pub(super) ignores_composing: bool,
    pub(super) groups: usize,
    /// It has `\zs` or `\ze`.
    pub(super) is_marked: bool,
    pub(super) has_back_references: bool,
    pub(super) spans_lines: bool,
    pub(super) needs_whole_text: bool,
    pub(super) places: Vec<Place>,
}

struct Parser<'a> {
    input: Tokens<'a>,
    syntax: &'a Syntax,
    keywords: Keywords,
    subject: Subject,
    depth: usize,
    /// The numbers of the groups that are complete, and so may be referred to.
    closed: Vec<usize>,
    /// For 'smartcase'. Letters that are part of an item, as in `\S` or `\%V`, do not count.
    has_upper_case: bool,
    out: Properties,
}

pub(super) fn parse(source: &str, syntax: &Syntax, keywords: Keywords, subject: Subject) -> Result<(Node, Properties)> {
    // It chooses between Vim's engines.
    let source = match source.strip_prefix("\\%#=") {
        Some(rest) if rest.starts_with(['0', '1', '2']) => &rest[1..],
        Some(_) => fail!("E864: \\%#= can only be followed by 0, 1, or 2"),
        None => source,
    };
    let magic = if syntax.no_magic { Magic::Not } else { Magic::Plain };
    // A flag anywhere applies to the whole, so it is read again if it turns out to have one.
    let mut flags = (syntax.ignore_case, false);
    loop {
        let mut parser = Parser {
            input: Tokens { rest: source, magic, ignore_case: None, ignores_composing: false },
            syntax,
            keywords,
            subject,
            depth: 0,
            closed: Vec::new(),
            has_upper_case: false,
            out: Properties { ignore_case: flags.0, ignores_composing: flags.1, ..Properties::default() },
        };
        let tree = parser.alternatives()?;
        if parser.input.peek() != End {
            fail!("E55: Unmatched {})", parser.input.backslash());
        }
        let by_options = syntax.ignore_case && !(syntax.smart_case && parser.has_upper_case);
        let found = (parser.input.ignore_case.unwrap_or(by_options), parser.input.ignores_composing);
        if std::mem::replace(&mut flags, found) == found {
            return Ok((tree, parser.out));
        }
    }
}

fn is_multi(token: Token) -> bool {
    matches!(token, Special('*' | '+' | '=' | '?' | '{' | '@'))
}

/// The one node, or all of them joined.
fn joined(mut nodes: Vec<Node>, join: fn(Vec<Node>) -> Node) -> Node {
    if nodes.len() == 1 { nodes.swap_remove(0) } else { join(nodes) }
}

impl Parser<'_> {
    fn alternatives(&mut self) -> Result<Node> {
        let mut branches = Vec::new();
        let mut parts = Vec::new();
        loop {
            let sequence = self.sequence()?;
            if self.input.eat('&') {
                parts.push(Node::Look(Look::Ahead { is_wanted: true }, Box::new(sequence)));
                continue;
            }
            parts.push(sequence);
            branches.push(joined(std::mem::take(&mut parts), Node::Sequence));
            if !self.input.eat('|') {
                return Ok(joined(branches, Node::Alternatives));
            }
        }
    }

    fn sequence(&mut self) -> Result<Node> {
        let mut nodes = Vec::new();
        // Where `^` is an anchor, and where `*` is no multi.
        let mut at_line_start = true;
        let mut at_start = true;
        while !matches!(self.input.peek(), End | Special('|' | '&' | ')')) {
            let token = self.input.next();
            let is_anchor =
                token == Special('^') && (at_line_start || matches!(self.input.magic, Magic::Very | Magic::VeryNot));
            let atom = match token {
                _ if is_anchor => Node::Assert(Assertion::LineStart),
                Special('*') if at_start => self.literal('*'),
                _ => self.atom(token)?,
            };
            at_start &= is_anchor;
            at_line_start = token == Special('n');
            nodes.push(if at_start && self.input.peek() == Special('*') { atom } else { self.repeated(atom)? });
        }
        Ok(joined(nodes, Node::Sequence))
    }

    fn repeated(&mut self, atom: Node) -> Result<Node> {
        if !is_multi(self.input.peek()) {
            return Ok(atom);
        }
        let atom = Box::new(atom);
        let node = match self.input.next() {
            Special('@') => Node::Look(self.look(&atom)?, atom),
            Special('*' | '+' | '{') if matches!(*atom, Node::Save(_)) => {
                fail!("E888: (NFA regexp) cannot repeat \\zs or \\ze")
            }
            Special('*') => Node::Repeat(atom, Bounds { most: None, ..OPTIONAL }),
            Special('+') => Node::Repeat(atom, Bounds { least: 1, most: None, is_lazy: false }),
            Special('{') => Node::Repeat(atom, self.bounds()?),
            _ => Node::Repeat(atom, OPTIONAL),
        };
        if is_multi(self.input.peek()) {
            fail!("E871: (NFA regexp) Can't have a multi follow a multi");
        }
        Ok(node)
    }

    fn bounds(&mut self) -> Result<Bounds> {
        let is_lazy = self.input.eat_text("-");
        let least = self.input.count();
        let most = if self.input.eat_text(",") { self.input.count() } else { least };
        if !self.input.eat_text("}") && !self.input.eat_text("\\}") {
            fail!("E554: Syntax error in {}{{...}}", self.input.backslash());
        }
        let least = least.unwrap_or(0);
        Ok(Bounds { least: least.min(most.unwrap_or(least)), most: most.map(|most| most.max(least)), is_lazy })
    }

    /// After `\@`.
    fn look(&mut self, atom: &Node) -> Result<Look> {
        let bytes = self.input.count().filter(|bytes| *bytes > 0).map_or(usize::MAX, |bytes| bytes as usize);
        let start = self.input.rest;
        // Each sign may have a backslash before it.
        let is_next = |kind: &&str| {
            self.input.rest = start;
            kind.chars().all(|sign| {
                self.input.eat_text("\\");
                self.input.next_char() == Some(sign)
            })
        };
        let kind = ["=", "!", ">", "<=", "<!"].into_iter().find(is_next);
        Ok(match kind {
            Some(">") => Look::Atomic,
            Some(kind @ ("=" | "!")) => Look::Ahead { is_wanted: kind == "=" },
            Some(kind) => Look::Behind { is_wanted: kind == "<=", bytes, characters: atom.longest() },
            None => fail!("E869: (NFA) Unknown operator '\\@{}'", start.chars().next().unwrap_or(' ')),
        })
    }

    /// Gives one unit, which a multi may follow.
    fn atom(&mut self, token: Token) -> Result<Node> {
        let special = match token {
            Literal(c) if is_composing(c) => return Ok(self.cluster(None, Some(c))),
            Literal(c) if self.input.rest.starts_with(is_composing) => return Ok(self.cluster(Some(c), None)),
            Literal(c) => {
                self.has_upper_case |= c.is_uppercase();
                return Ok(self.literal(c));
            }
            Special(c) => c,
            End => return Ok(Node::Sequence(Vec::new())),
        };
        Ok(match special {
            '$' if self.ends_here() => Node::Assert(Assertion::LineEnd),
            '.' if self.input.rest.starts_with(is_composing) => self.cluster(None, None),
            '.' => self.any(false),
            'n' => self.set(Members { line_end: true, ..Members::of(ClassUnicode::empty()) }),
            '<' => Node::Assert(Assertion::WordStart),
            '>' => Node::Assert(Assertion::WordEnd),
            '(' => self.group(true)?,
            '%' => self.percent()?,
            '_' => self.with_line_end()?,
            'z' => self.mark()?,
            '~' if self.syntax.last_substitute.is_empty() => fail!("E33: No previous substitute regular expression"),
            '~' => Node::Sequence(self.syntax.last_substitute.chars().map(|c| self.literal(c)).collect()),
            '1'..='9' => self.back_reference(special as usize - '0' as usize)?,
            '[' if let Some(members) = self.collection()? => self.set(members),
            '*' | '+' | '=' | '?' | '{' | '@' => fail!("E866: (NFA regexp) Misplaced {special}"),
            _ if let Some(members) = classes::named(special, self.keywords) => self.set(members),
            _ => self.literal(classes::control(special).unwrap_or(special)),
        })
    }

    fn literal(&mut self, c: char) -> Node {
        let c = match (c, self.subject) {
            // Vim keeps a NUL as a line feed, and strings still do.
            ('\n', Subject::Lines) => '\0',
            ('\0', Subject::String) => '\n',
            _ => c,
        };
        let has_cases = self.out.ignore_case && (c.is_lowercase() || c.is_uppercase());
        if has_cases || self.out.ignores_composing || c == '\r' && self.subject == Subject::Lines {
            return self.set(Members::of(classes::range(c, c)));
        }
        Node::Char(c)
    }

    /// Reads the composing characters that come next.
    fn cluster(&mut self, base: Option<char>, first: Option<char>) -> Node {
        let composing = leading(self.input.rest, is_composing);
        self.input.rest = &self.input.rest[composing.len()..];
        match base {
            Some(base) if self.out.ignores_composing => self.literal(base),
            _ => Node::Cluster(base, first.into_iter().chain(composing.chars()).collect()),
        }
    }

    /// Whether the `$` just read is an anchor.
    fn ends_here(&mut self) -> bool {
        matches!(self.input.magic, Magic::Very | Magic::VeryNot)
            || matches!(self.input.peek(), End | Special('|' | '&' | ')' | 'n'))
    }

    fn any(&mut self, line_end: bool) -> Node {
        self.set(Members { negated: true, line_end, ..Members::of(ClassUnicode::empty()) })
    }

    fn set(&mut self, members: Members) -> Node {
        let Members { mut chars, clusters, negated, line_end, keeps_case } = members;
        if self.out.ignore_case && !keeps_case {
            chars.case_fold_simple();
        }
        if negated {
            chars.negate();
        }
        if self.subject == Subject::Lines {
            chars.difference(&classes::range('\n', '\n'));
        }
        self.out.spans_lines |= line_end;
        let clusters = clusters.into_iter().filter(|_| !negated);
        let clusters = clusters.map(|(base, composing)| Node::Cluster(Some(base), composing.into()));
        joined(clusters.chain([Set::node(chars, line_end)]).collect(), Node::Alternatives)
    }

    /// A `[` that nothing closes opens none.
    fn collection(&mut self) -> Result<Option<Members>> {
        let Some(length) = classes::collection_length(self.input.rest) else { return Ok(None) };
        let written = &self.input.rest[..length - 1];
        let mut members = classes::collection(written, self.keywords)?;
        self.has_upper_case |= written.contains(char::is_uppercase);
        self.input.rest = &self.input.rest[length..];
        if members.negated && std::mem::take(&mut members.line_end) {
            // In a buffer, this is what a NUL is written as.
            members.chars.union(&classes::range('\n', '\n'));
            members.chars.union(&classes::range('\0', '\0'));
        }
        Ok(Some(members))
    }

    /// After `\_`.
    fn with_line_end(&mut self) -> Result<Node> {
        let members = match self.input.next_char() {
            Some('^') => return Ok(Node::Assert(Assertion::LineStart)),
            Some('$') => return Ok(Node::Assert(Assertion::LineEnd)),
            Some('.') => return Ok(self.any(true)),
            Some('[') => self.collection()?,
            letter => letter.and_then(|letter| classes::named(letter, self.keywords)),
        };
        let Some(members) = members else { fail!("E63: Invalid use of \\_") };
        Ok(self.set(Members { line_end: true, ..members }))
    }

    fn group(&mut self, captures: bool) -> Result<Node> {
        if captures && self.out.groups == 9 {
            fail!("E872: (NFA regexp) Too many '('");
        }
        self.out.groups += usize::from(captures);
        let number = self.out.groups;
        self.descend()?;
        let inner = self.alternatives()?;
        self.depth -= 1;
        match (self.input.eat(')'), captures) {
            (false, true) => fail!("E54: Unmatched {}(", self.input.backslash()),
            (false, false) => fail!("E53: Unmatched {}%(", self.input.backslash()),
            (true, false) => Ok(Node::Sequence(vec![inner])),
            (true, true) => {
                self.closed.push(number);
                Ok(Node::Sequence(vec![Node::Save(2 * number), inner, Node::Save(2 * number + 1)]))
            }
        }
    }

    fn descend(&mut self) -> Result<()> {
        self.depth += 1;
        if self.depth > DEEPEST {
            fail!("E339: Pattern too long: groups nest at most {DEEPEST} deep");
        }
        Ok(())
    }

    fn back_reference(&mut self, number: usize) -> Result<Node> {
        // Vim lets a group of a look-behind be named before it.
        if !self.closed.contains(&number) && !self.input.rest.contains("@<") {
            fail!("E65: Illegal back reference");
        }
        self.out.has_back_references = true;
        Ok(Node::BackReference(number))
    }

    /// After `\z`.
    fn mark(&mut self) -> Result<Node> {
        self.out.is_marked = true;
        match self.input.next_char() {
            Some('s') => Ok(Node::Save(0)),
            Some('e') => Ok(Node::Save(1)),
            Some('(') => fail!("E66: \\z( not allowed here"),
            Some('1'..='9') => fail!("E67: \\z1 - \\z9 not allowed here"),
            other => fail!("E867: (NFA) Unknown operator '\\z{}'", other.unwrap_or(' ')),
        }
    }

    /// After `\%`.
    fn percent(&mut self) -> Result<Node> {
        if let Some((code, length)) = classes::coded(self.input.rest).filter(|(code, _)| *code < i32::MAX as u32) {
            self.input.rest = &self.input.rest[length..];
            return Ok(
                char::from_u32(code).map_or_else(|| Set::node(ClassUnicode::empty(), false), |c| self.literal(c))
            );
        }
        let start = self.input.rest;
        match self.input.next_char() {
            Some('(') => self.group(false),
            Some('[') => self.optional_sequence(),
            Some('C') => Ok(Node::Composing),
            Some(edge @ ('^' | '$')) => {
                self.out.spans_lines |= self.subject == Subject::Lines;
                self.out.needs_whole_text |= self.subject == Subject::Lines;
                Ok(Node::Assert(if edge == '^' { Assertion::TextStart } else { Assertion::TextEnd }))
            }
            Some('d' | 'o' | 'x' | 'u' | 'U') => {
                fail!("E678: Invalid character after {}%[dxouU]", self.input.backslash())
            }
            _ => {
                self.input.rest = start;
                let place = self.place()?;
                self.out.places.push(place);
                Ok(Node::Assert(Assertion::At(place)))
            }
        }
    }

    fn place(&mut self) -> Result<Place> {
        let sides = [("<", Ordering::Less), (">", Ordering::Greater)];
        let order =
            sides.into_iter().find(|(sign, _)| self.input.eat_text(sign)).map_or(Ordering::Equal, |side| side.1);
        let is_cursors = self.input.eat_text(".");
        let number = self.input.count().map(|number| number as usize);
        Ok(match self.input.next_char().unwrap_or(' ') {
            '#' if ["=0", "=1", "=2"].iter().any(|engine| self.input.rest.starts_with(engine)) => {
                fail!("E1281: Atom '\\%#{}' must be at the start of the pattern", &self.input.rest[..2])
            }
            '#' => Place::Cursor,
            'V' => Place::Selection,
            '\'' => Place::Mark(order, self.input.next_char().unwrap_or(' ')),
            unit @ ('l' | 'c' | 'v') if is_cursors && number.is_some() => {
                fail!("E1204: No Number allowed after .: '\\%{unit}'")
            }
            unit @ ('l' | 'c' | 'v') if !is_cursors && number.is_none() => {
                fail!("E1273: (NFA regexp) missing value in '\\%{unit}'")
            }
            _ if number >= Some(i32::MAX as usize) => fail!("E951: \\% value too large"),
            'l' => Place::Line(order, number),
            'c' => Place::Column(order, number),
            'v' => Place::ScreenColumn(order, number),
            other => fail!("E867: (NFA) Unknown operator '\\%{other}'"),
        })
    }

    /// After `\%[`.
    fn optional_sequence(&mut self) -> Result<Node> {
        let outer = self.depth;
        let mut atoms = Vec::new();
        loop {
            match self.input.next() {
                End => fail!("E69: Missing ] after {}%[", self.input.backslash()),
                Literal(']') if atoms.is_empty() => fail!("E70: Empty {}%[]", self.input.backslash()),
                Literal(']') => break,
                token => {
                    self.descend()?;
                    atoms.push(self.atom(token)?);
                }
            }
        }
        self.depth = outer;
        let optional = |rest, atom| Node::Repeat(Box::new(Node::Sequence(vec![atom, rest])), OPTIONAL);
        Ok(atoms.into_iter().rfold(Node::Sequence(Vec::new()), optional))
    }
}
