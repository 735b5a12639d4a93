//! Indentation that follows the language.

use std::ops::Range;

use super::insert::REACH;
use super::lines;
use crate::change::Change;
use crate::config::Settings;
use crate::language::indentation::{Rules, Token};
use crate::selection::{Selection, Selections};
use crate::text::{Line, Text, columns};

/// How many lines above are read to find what is open.
const CONTEXT: usize = 200;

/// Reads lines in order, and says how far in the next belongs. Amounts are in columns.
struct Indenter<'a> {
    text: &'a Text,
    rules: &'a Rules,
    settings: &'a Settings,
    /// The first line that has not been read.
    line: Line,
    state: State,
}

#[derive(Clone, Default)]
struct State {
    open: Vec<Level>,
    next: usize,
    /// The last line opened a level.
    has_opened: bool,
    in_block_comment: bool,
}

#[derive(Clone, Copy)]
struct Level {
    /// The indentation of the line that opened it, which the line that closes it gets too.
    opener: usize,
    /// The indentation of the statement that it is part of.
    statement: usize,
}

/// A line's leading blanks and the rest.
fn split(line: &str) -> (&str, &str) {
    line.split_at(line.len() - line.trim_start_matches([' ', '\t']).len())
}

/// The start of a line up to `end`, but no more of it than is worth reading.
fn head(text: &Text, start: usize, end: usize) -> std::borrow::Cow<'_, str> {
    text.slice_from(start, (end - start).min(REACH))
}

fn continues_statement(content: &str) -> bool {
    content.starts_with('.') && !content.starts_with("..") && !content.starts_with("./")
}

impl<'a> Indenter<'a> {
    fn new(text: &'a Text, rules: &'a Rules, settings: &'a Settings) -> Self {
        Self { text, rules, settings, line: Line(0), state: State::default() }
    }

    fn width(&self, blanks: &str) -> usize {
        columns::width(blanks, self.settings.tab_size).0
    }

    fn read_up_to(&mut self, line: Line) {
        if line.0 > self.line.0 + CONTEXT {
            (self.line, self.state) = (Line(line.0 - CONTEXT), State::default());
        }
        while self.line < line {
            let whole = head(self.text, self.text.line_start(self.line), self.text.line_end(self.line));
            let (blanks, content) = split(&whole);
            self.read(self.width(blanks), content);
            self.line = self.line.next();
        }
    }

    fn read(&mut self, width: usize, content: &str) {
        let (state, unit) = (&mut self.state, self.settings.indent_width());
        if content.is_empty() {
            return;
        } else if self.rules.is_directive(content) && !state.in_block_comment {
            state.has_opened = false;
            return;
        }
        let continues = state.in_block_comment || continues_statement(content) && width > state.next;
        let mut level = Level { opener: width, statement: if continues { state.next } else { width } };
        let (comment, mut opened) = (Some(&*self.settings.comment).filter(|tokens| !tokens.contains(' ')), 0);
        let code = self.rules.scan(content, comment.unwrap_or_default(), &mut state.in_block_comment, |token| {
            if token == Token::Open {
                state.open.push(level);
                opened += 1;
            } else if let Some(closed) = state.open.pop() {
                if opened > 0 { opened -= 1 } else { level = closed }
            }
        });
        state.has_opened = opened > 0 || self.rules.is_significant && code.ends_with(':');
        state.next = match state.has_opened {
            true => level.opener + unit,
            false if self.rules.leaves_block(code) => level.statement.saturating_sub(unit),
            false => level.statement,
        };
    }

    /// For the next line, which has this content and is this far in now.
    fn wanted(&self, width: usize, content: &str) -> usize {
        let (state, unit) = (&self.state, self.settings.indent_width());

        match self.rules.starts_closed(content) {
            _ if state.in_block_comment => width,
            _ if self.rules.is_directive(content) => 0,
            true if self.rules.is_significant_word(content) && !state.open.is_empty() => width,
            true if self.rules.is_significant_word(content) => width.min(self.outside_last_statement()),
            true => state.open.last().map_or(state.next.saturating_sub(unit), |level| level.opener),
            false if self.rules.is_significant && !state.has_opened && state.open.is_empty() => width,
            false if continues_statement(content) && !state.has_opened => state.next + unit,
            false => state.next,
        }
    }

    /// One level out from the last line that is not blank.
    fn outside_last_statement(&self) -> usize {
        let above = (0..self.line.0).rev().take(CONTEXT).map(Line);
        let mut above = above.map(|line| head(self.text, self.text.line_start(line), self.text.line_end(line)));
        let last = above.find(|line| !split(line).1.is_empty()).unwrap_or_default();
        self.width(split(&last).0).saturating_sub(self.settings.indent_width())
    }
}

/// Starts a line at each selection. Between a pair of brackets it starts two, and the cursor stays on the first.
/// Returns the change, and the cursors after it.
pub(crate) fn insert_newline(
    text: &Text,
    selections: &Selections,
    rules: &Rules,
    settings: &Settings,
) -> (Change, Selections) {
    let (mut indenter, ending) = (Indenter::new(text, rules, settings), settings.line_ending.as_str());
    let (mut change, mut cursors, mut done) = (Change::default(), Vec::new(), 0);
    let mut deleted = 0;
    let mut replace = |change: &mut Change, range: Range<usize>, inserted: &str| {
        let start = range.start - deleted + change.inserted_len();
        deleted += range.len();
        change.push(range, inserted);
        start
    };
    for selection in selections.iter() {
        let (line, range) = (text.line_of(selection.start()), selection.range());
        indenter.read_up_to(line);
        let (start, above) = (text.line_start(line), indenter.state.clone());
        let (before, after) = (head(text, start, range.start), text.slice_from(range.end, 64));
        let ((blanks, content), after) = (split(&before), split(&after).1);
        let mut width = indenter.width(blanks);
        // A word such as `end` is known to be one only now.
        if start >= done && rules.starts_closed(content) && indenter.wanted(width, content) < width {
            width = indenter.wanted(width, content);
            replace(&mut change, start..start + blanks.len(), &settings.blanks(width));
        }
        indenter.read(width, content);
        let state = &indenter.state;
        let goes_on = content.is_empty() || state.in_block_comment || range.start - start > REACH;
        let inner = if goes_on { width } else { state.next };
        let line_of = |wanted| match wanted == indenter.width(blanks) {
            true => format!("{ending}{blanks}"),
            false => format!("{ending}{}", settings.blanks(wanted)),
        };
        let (first, second) = match !goes_on && rules.starts_closed(after) && !rules.is_significant_word(after) {
            true if state.has_opened => (line_of(inner), line_of(indenter.wanted(inner, after))),
            true => (line_of(indenter.wanted(inner, after)), String::new()),
            false => (line_of(inner), String::new()),
        };
        cursors.push(replace(&mut change, range.clone(), &[&*first, &second].concat()) + first.len());
        (indenter.state, done) = (above, range.end + 1);
    }
    (change, Selections::new(cursors.into_iter().map(Selection::cursor)).unwrap_or_default())
}

/// The indentation for a line that is put in above `line`, or else below it.
pub(crate) fn of_opened_line(text: &Text, line: Line, is_above: bool, rules: &Rules, settings: &Settings) -> String {
    let mut indenter = Indenter::new(text, rules, settings);
    indenter.read_up_to(if is_above { line } else { line.next() });
    let beside = head(text, text.line_start(line), text.line_end(line));
    let ((blanks, content), state) = (split(&beside), &indenter.state);
    // Where indentation is significant, only the line itself says which block it is in.
    let joins_block = is_above && rules.is_significant && !content.is_empty() && !rules.starts_closed(content);
    if state.in_block_comment || joins_block { blanks.into() } else { settings.blanks(state.next) }
}

/// Whether typing this may move its line out.
pub fn may_close(typed: &str) -> bool {
    matches!(typed, "}" | "]" | ")" | ":" | ">")
}

/// Types `typed`, and moves a line out if that closes a level: a bracket that it starts with, or the colon of `else:`.
/// `None` if no line moves.
pub(crate) fn insert_closer(
    text: &Text,
    selections: &Selections,
    typed: &str,
    rules: &Rules,
    settings: &Settings,
) -> Option<Change> {
    let (mut indenter, mut change, mut done, mut moves) =
        (Indenter::new(text, rules, settings), Change::default(), 0, false);
    for selection in selections.iter() {
        let line = text.line_of(selection.start());
        let start = text.line_start(line);
        let before = head(text, start, selection.start());
        let (blanks, content) = split(&before);
        let closes = match typed {
            ":" => rules.is_significant_word(content) || rules.is_label(content),
            ">" => content.starts_with("</") && !content.contains('>') && rules.starts_closed(content),
            _ => content.is_empty(),
        };
        if closes && start >= done {
            indenter.read_up_to(line);
            let wanted = indenter.wanted(indenter.width(blanks), &[content, typed].concat());
            if wanted < indenter.width(blanks) {
                change.push(start..start + blanks.len(), &settings.blanks(wanted));
                moves = true;
            }
        }
        change.push(selection.range(), typed);
        done = selection.end() + 1;
    }
    moves.then_some(change)
}

/// Gives each selected line the indentation that the lines above call for. Blank lines stay as they are.
pub(crate) fn reindent(text: &Text, selections: &Selections, rules: &Rules, settings: &Settings) -> Change {
    let (mut indenter, mut change) = (Indenter::new(text, rules, settings), Change::default());
    // Where indentation is significant, a block moves with its first line: each width met, and what it became.
    let mut moved: Vec<(usize, usize)> = Vec::new();
    for line in lines::runs(text, selections).into_iter().flatten().map(Line) {
        indenter.read_up_to(line);
        let start = text.line_start(line);
        let whole = head(text, start, text.line_end(line));
        let (blanks, content) = split(&whole);
        if content.is_empty() {
            continue;
        }
        let (width, state) = (indenter.width(blanks), &indenter.state);
        let is_statement = rules.is_significant && state.open.is_empty() && !state.in_block_comment;
        moved.retain(|&(old, _)| !is_statement || old <= width);
        let wanted = match moved.last() {
            Some(&(old, new)) if is_statement && !state.has_opened => new + width - old,
            _ if is_statement && !state.has_opened => width,
            _ => indenter.wanted(width, content).min(REACH),
        };
        moved.extend(is_statement.then_some((width, wanted)).filter(|pair| moved.last() != Some(pair)));
        if wanted != width {
            change.push(start..start + blanks.len(), &settings.blanks(wanted));
        }
        indenter.read(wanted, content);
        indenter.line = line.next();
    }
    change
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::change::Bias;
    use crate::language::Languages;
    use crate::testing::{applied, check, mark, unmark};

    fn language(name: &str) -> (Rules, Settings) {
        let language = Languages::default().named(name).unwrap();
        let comment = language.settings().get("comment").and_then(|tokens| tokens.as_str()).unwrap_or_default().into();
        (Rules::of(&language).unwrap(), Settings { comment, tab_size: 2, ..Settings::default() })
    }

    #[test]
    fn a_new_line_follows_what_is_open() {
        for (name, before, after) in [
            ("rs", "fn f<'a>(x: &'a str) {|", "fn f<'a>(x: &'a str) {\n  |"),
            ("rs", "if x { // }|", "if x { // }\n  |"),
            ("rs", "f(\"{\", '(');|", "f(\"{\", '(');\n|"),
            ("rs", "  {|} {|}", "  {\n    |\n  } {\n    |\n  }"),
            ("rs", "f(a,\n  b);|", "f(a,\n  b);\n|"),
            ("c", "{\n  x;|}", "{\n  x;\n|}"),
            ("c", "/* {\n * a|", "/* {\n * a\n |"),
            ("c", "/* {\n */|", "/* {\n */\n|"),
            ("py", "if x: # why|", "if x: # why\n  |"),
            ("py", "def f():\n  return 1|", "def f():\n  return 1\n|"),
            ("rb", "def f\n  x if y\n  end|", "def f\n  x if y\nend\n|"),
            ("lua", "if x then\n  y()\n  else|", "if x then\n  y()\nelse\n  |"),
            ("go", "switch x {\n  case 1:|", "switch x {\ncase 1:\n  |"),
            ("sh", "for x in $#; do|", "for x in $#; do\n  |"),
            ("html", "<p><br>|</p>", "<p><br>\n  |\n</p>"),
        ] {
            let ((rules, settings), (text, selections)) = (language(name), unmark(before));
            let (change, cursors) = insert_newline(&text, &selections, &rules, &settings);
            assert_eq!(mark(&applied(&text, &change), &cursors), after);
        }
    }

    #[test]
    fn an_opened_line_is_in_the_block_that_it_is_opened_in() {
        for (name, text, line, is_above, wanted) in [
            ("c", "{\n  x;\n\n}", 2, false, "  "),
            ("c", "{\n  x;\n\n}", 3, true, "  "),
            ("c", "{\n  x;\n\n}", 3, false, ""),
            ("py", "if a:\n  b\nc", 2, true, ""),
            ("py", "if a:\n  b\nelse:", 2, true, "  "),
            ("py", "if a:\n  b\nelse:", 2, false, "  "),
        ] {
            let (rules, settings) = language(name);
            assert_eq!(of_opened_line(&unmark(&format!("|{text}")).0, Line(line), is_above, &rules, &settings), wanted);
        }
    }

    #[test]
    fn a_closer_moves_its_line_out() {
        for (name, typed, before, after) in [
            ("c", "}", "  {\n    f(\n      x);\n    |", "  {\n    f(\n      x);\n  }|"),
            ("py", ":", "if x:\n  y\n  else|", "if x:\n  y\nelse:|"),
            ("go", ":", "switch x {\ncase 1:\n  y()\n  default|", "switch x {\ncase 1:\n  y()\ndefault:|"),
            ("xml", ">", "<a>\n  </a|", "<a>\n</a>|"),
        ] {
            let (rules, settings) = language(name);
            check(before, |text, all| insert_closer(text, all, typed, &rules, &settings).unwrap(), after);
        }
        let ((rules, settings), (text, selections)) = (language("c"), unmark("{\n  x|"));
        assert_eq!(insert_closer(&text, &selections, "}", &rules, &settings), None);
    }

    #[test]
    fn reindenting_keeps_the_meaning() {
        for (name, before, after) in [
            (
                "rs",
                "^f {\nx\n.g(y, {\nz\n})\n.h();\n\n     w\n }|",
                "^f {\n  x\n    .g(y, {\n      z\n    })\n    .h();\n\n  w\n}|",
            ),
            ("c", "^{\n #if A\nx;\n#endif\n}|", "^{\n#if A\n  x;\n#endif\n}|"),
            (
                "py",
                "^if a:\n     if b:\n           c\n     d\nelse:\n e\nf|",
                "^if a:\n  if b:\n    c\n  d\nelse:\n  e\nf|",
            ),
        ] {
            let ((rules, settings), (text, mut selections)) = (language(name), unmark(before));
            let change = reindent(&text, &selections, &rules, &settings);
            selections.follow(&change, Bias::After);
            assert_eq!(mark(&applied(&text, &change), &selections), after);
        }
    }
}
