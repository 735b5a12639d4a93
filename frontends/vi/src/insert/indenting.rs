//! What a new line starts with, and the indents that 'indentexpr', 'cindent' and 'smartindent' give.

use ropewalk_core::direct::Change;

use super::Entry;
use super::indent_keys::Trigger;
use crate::motions::is_blank;
use crate::{Lines, Opt, Pos, Result, Vi};

/// This much of a line, after its indent, is read to see what the next one starts with.
const LONGEST_READ: usize = 4096;
/// The start of a comment or a block is looked for in this many lines above.
const MOST_LINES_BACK: usize = 500;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Opening {
    Enter,
    Below,
    Above,
}

/// The start of a new line.
#[derive(Default)]
pub(super) struct Head {
    pub(super) text: String,
    pub(super) is_comment: bool,
}

/// A line up to a position, or the start of that if it is long.
fn text_before(lines: &Lines, end: Pos) -> String {
    let col = end.col.min(lines.first_nonblank(end.line).col + LONGEST_READ);
    lines.slice(Pos::new(end.line, 0)..Pos::new(end.line, col))
}

/// The line with the bracket that is still open at a position.
fn line_of_opener(lines: &Lines, from: Pos, [opener, closer]: [char; 2]) -> Option<usize> {
    let mut depth = 0_usize;
    (from.line.saturating_sub(MOST_LINES_BACK)..=from.line).rev().find(|&line| {
        text_before(lines, if line == from.line { from } else { lines.end_of(line) }).chars().rev().any(|c| {
            let is_it = c == opener && depth == 0;
            depth = (depth + usize::from(c == closer)).saturating_sub(usize::from(c == opener));
            is_it
        })
    })
}

/// The line in which the statement starts that ends at a position, going by its parentheses.
fn statement_start(lines: &Lines, end: Pos) -> usize {
    let text = text_before(lines, end);
    let text = text.trim_end_matches([' ', '\t', '{']);
    let inside = text.strip_suffix(')').map(|inside| Pos::new(end.line, inside.len()));
    inside.and_then(|inside| line_of_opener(lines, inside, ['(', ')'])).unwrap_or(end.line)
}

impl Vi<'_> {
    pub(super) fn keeps_indent(&self) -> bool {
        self.flag(Opt::AutoIndent) && !self.flag(Opt::Paste)
    }

    /// Whether the core indents new lines and closing brackets, where it has rules for the language.
    pub(super) fn indents_by_language(&self) -> bool {
        self.buffer().indents_as_typed() && self.string(Opt::IndentExpr).is_empty() && !self.flag(Opt::Paste)
    }

    /// The option that lists the keys that indent a line anew, if 'indentexpr' or 'cindent' is in use.
    pub(super) fn indent_keys_option(&self) -> Option<Opt> {
        let has_expression = !self.string(Opt::IndentExpr).is_empty();
        let option = if has_expression { Opt::IndentKeys } else { Opt::CinKeys };
        ((has_expression || self.flag(Opt::CIndent)) && !self.flag(Opt::Paste)).then_some(option)
    }

    pub(crate) fn indents_smartly(&self) -> bool {
        let has_rules = || self.buffer().commands().opened_line(&Default::default(), 0, false).is_some();
        self.flag(Opt::SmartIndent)
            && !self.flag(Opt::Paste)
            && self.indent_keys_option().is_none()
            && !(self.indents_by_language() && has_rules())
    }

    /// What 'indentexpr' says of a line. `None` leaves the line as it is.
    pub(crate) fn indent_by_expression(&self, line: usize) -> Result<Option<usize>> {
        self.task.check_depth()?;
        let window = self.window();
        let cursor = window.cursor();
        let evaluate = || self.keeping_mode(|| self.evaluate(&self.string(Opt::IndentExpr)));
        let width = self.with_variables(&[("lnum", (line + 1).into())], evaluate);
        window.set_cursor(cursor);
        Ok(usize::try_from(width?.number()?).ok())
    }

    /// The indent that `=` would give a line, even an empty one.
    fn indent_by_core(&self, line: usize) -> usize {
        let lines = self.lines();
        let mut text = lines.text.clone();
        let start = lines.first_nonblank(line);
        if lines.char_at(start).is_none() {
            let offset = lines.offset(start);
            text.apply(&Change::single(offset..offset, "x"));
        }
        let change = self.buffer().commands().reindent(&text, line..line + 1);
        text.apply(&change);
        self.indents().width(&Lines::new(text, 0, lines.ending, false), line)
    }

    /// Gives the cursor's line an indent. The cursor stays with the text, or goes to its start.
    pub(crate) fn set_indent(&self, width: usize) -> Result<()> {
        let cursor = self.cursor();
        let old = Pos::new(cursor.line, 0)..self.lines().first_nonblank(cursor.line);
        let old_text = self.lines().slice(old.clone());
        let indent = self.indents().changed(&old_text, width)?;
        if indent != old_text {
            self.replace(old.clone(), &indent)?;
        }
        self.set_cursor(Pos::new(cursor.line, cursor.col.saturating_sub(old.end.col) + indent.len()));
        Ok(())
    }

    /// Indents the cursor's line by 'indentexpr', or else by the language.
    pub(super) fn reindent_line(&self) -> Result<()> {
        let line = self.cursor().line;
        let width = match self.string(Opt::IndentExpr).is_empty() {
            true => Some(self.indent_by_core(line)),
            false => self.indent_by_expression(line)?,
        };
        width.map_or(Ok(()), |width| self.set_indent(width))
    }

    /// Indents a line that has just been opened, if 'indentkeys' or 'cinkeys' asks for that.
    pub(crate) fn indent_opened_line(&self, is_above: bool) -> Result<()> {
        if self.reindents_at(Trigger::Opened { is_above }) { self.reindent_line() } else { Ok(()) }
    }

    /// By 'smartindent', the indent of a line beside one whose text ends at `end`.
    fn smart_indent(&self, lines: &Lines, end: Pos, is_above: bool) -> usize {
        let indents = self.indents();
        let text = text_before(lines, end);
        let code = text.split("//").next().unwrap_or_default().trim_matches(is_blank);
        if is_above {
            return indents.width(lines, end.line) + if code.starts_with('}') { indents.step } else { 0 };
        } else if text.starts_with('#') {
            let mut above = (end.line.saturating_sub(MOST_LINES_BACK)..end.line).rev();
            let statement = above.find(|line| lines.char_at(Pos::new(*line, 0)) != Some('#'));
            return statement.map_or(0, |line| indents.width(lines, line));
        }
        let start = statement_start(lines, end);
        let first = text_before(lines, lines.end_of(start));
        let first_word = first.trim_start().split(|c: char| !c.is_alphanumeric() && c != '_').next();
        let is_keyword = self.items_of(Opt::CinWords).iter().any(|word| Some(&**word) == first_word);
        let opens = code.ends_with('{') || is_keyword && !code.ends_with([';', '}']);
        indents.width(lines, start) + if opens { indents.step } else { 0 }
    }

    /// By 'smartindent', the indent of the cursor's line once `typed` is its first character.
    pub(super) fn smart_indent_for(&self, typed: char, is_fresh: bool) -> Option<usize> {
        let lines = self.lines();
        let cursor = self.cursor();
        let indents = self.indents();
        match typed {
            '#' => Some(0),
            '}' => {
                let opener = line_of_opener(&lines, cursor, ['{', '}'])?;
                Some(indents.width(&lines, statement_start(&lines, lines.end_of(opener))))
            }
            // It goes back under the `if` or the like that its line was indented for.
            '{' if is_fresh => {
                let above = lines.end_of(cursor.line.checked_sub(1)?);
                let outer = indents.width(&lines, statement_start(&lines, above));
                let is_in_block = text_before(&lines, above).trim_end().ends_with('{');
                (!is_in_block && outer < indents.width(&lines, cursor.line)).then_some(outer)
            }
            _ => None,
        }
    }

    /// What a new line starts with, beside the one whose text ends at `end`.
    pub(super) fn head_of_new_line(&self, end: Pos, opening: Opening) -> Result<Head> {
        let is_above = opening == Opening::Above;
        let continues_comments = self.formats_with(if opening == Opening::Enter { 'r' } else { 'o' });
        let layout = self.layout(continues_comments)?;
        let lines = self.lines();
        let text = text_before(&lines, end);
        let is_trailing = layout.comments().leader(&text).is_none();
        let is_barred = is_trailing && opening != Opening::Enter && layout.has('/');
        if let Some(text) = layout.comment_head(&text, is_above)?.filter(|_| !is_barred) {
            return Ok(Head { text, is_comment: true });
        } else if !layout.keeps_indent {
            return Ok(Head::default());
        }
        let indents = self.indents();
        let ends_comment = !is_trailing && !is_above && text.trim_start().starts_with('*') && text.contains("*/");
        let width = if ends_comment {
            let mut above = (end.line.saturating_sub(MOST_LINES_BACK)..end.line).rev();
            let start = above.find(|line| text_before(&lines, lines.end_of(*line)).contains("/*"));
            indents.width(&lines, start.unwrap_or(end.line))
        } else if self.indents_smartly() {
            self.smart_indent(&lines, end, is_above)
        } else {
            indents.metrics.advance(&text[..text.len() - text.trim_start_matches(is_blank).len()], 0)
        };
        Ok(Head { text: layout.indent_beside(&text, width)?, is_comment: false })
    }

    /// Indents a line that has been opened with `head`. A comment keeps its place, unless 'indentexpr' has another for it.
    pub(super) fn settle_new_line(&self, head: &Head, is_above: bool) -> Result<()> {
        let keeps_place = head.is_comment && self.string(Opt::IndentExpr).is_empty();
        if keeps_place { Ok(()) } else { self.indent_opened_line(is_above) }
    }

    /// Opens a line as `o` does, or as `O`, and returns how insert mode is to be entered there.
    pub(crate) fn start_line(&self, is_above: bool) -> Result<Entry> {
        let line = self.cursor().line;
        let opening = if is_above { Opening::Above } else { Opening::Below };
        let mut head = self.head_of_new_line(self.lines().end_of(line), opening)?;
        if !head.is_comment && self.indents_by_language() {
            head.text = self.buffer().commands().opened_line(&self.lines().text, line, is_above).unwrap_or(head.text);
        }
        let line = line + usize::from(!is_above);
        self.replace_lines(line..line, &format!("{}\n", head.text))?;
        self.set_cursor(Pos::new(line, head.text.len()));
        self.report(self.settle_new_line(&head, is_above));
        let has_fresh_indent = self.cursor().col > 0 || self.keeps_indent();
        Ok(Entry { opens_lines: true, has_fresh_indent, ..Entry::default() })
    }
}
