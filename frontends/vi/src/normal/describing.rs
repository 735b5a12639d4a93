//! Keys that tell about the text at the cursor.

use crate::buffer::spelling;
use crate::messages::Kind;
use crate::operators::Operator;
use crate::{Pos, Result, Shape, Vi};

/// Of a text, or of its start.
#[derive(Clone, Copy, Default)]
struct Counts {
    words: usize,
    chars: usize,
    bytes: usize,
    is_in_word: bool,
}

impl Vi<'_> {
    fn grapheme_at_cursor(&self) -> String {
        let lines = self.lines();
        let cursor = self.cursor();
        lines.slice(cursor..lines.right(cursor).unwrap_or(cursor))
    }

    /// `ga` and `:ascii`.
    pub(crate) fn describe_character(&self) -> Result<()> {
        let describe = |c: char| {
            let shown = spelling(&c.to_string()).unwrap_or(c.into());
            let (octal, digraph) =
                self.digraph_for(c).map_or(("Octal", String::new()), |it| ("Oct", format!(", Digr {it}")));
            match u32::from(c) {
                code @ ..128 => format!("<{shown}>  {code},  Hex {code:02x},  {octal} {code:03o}{digraph}"),
                code => format!("<{shown}> {code}, Hex {code:04x}, {octal} {code:o}{digraph}"),
            }
        };
        self.say_parts(self.grapheme_at_cursor().chars().map(describe).collect(), " ")
    }

    /// `g8`.
    pub(super) fn describe_bytes(&self) -> Result<()> {
        let describe =
            |c: char| ropewalk_script::to_bytes(&c.to_string()).iter().map(|byte| format!("{byte:02x} ")).collect();
        self.say_parts(self.grapheme_at_cursor().chars().map(describe).collect(), "+ ")
    }

    fn say_parts(&self, parts: Vec<String>, separator: &str) -> Result<()> {
        self.say(Kind::Echo, &if parts.is_empty() { "NUL".into() } else { parts.join(separator) });
        Ok(())
    }

    fn count_text<'a>(&self, pieces: impl Iterator<Item = &'a str>) -> Result<Counts> {
        let mut counts = Counts::default();
        self.for_each(pieces.flat_map(str::chars), |c| {
            let is_in_word = !c.is_ascii_whitespace();
            counts.words += usize::from(is_in_word && !counts.is_in_word);
            counts.chars += 1;
            counts.bytes += c.len_utf8();
            counts.is_in_word = is_in_word;
        })?;
        Ok(counts)
    }

    /// `g CTRL-G`: where the cursor is, or how much is selected.
    pub(super) fn describe_position(&self) -> Result<()> {
        let lines = self.lines();
        if lines.text.is_empty() {
            self.say(Kind::Message, "--No lines in buffer--");
            return Ok(());
        }
        let all = self.count_text(lines.text.chunks(0..lines.text.len()))?;
        let message = match self.window().visual.get() {
            Some(shape) => self.describe_selection(shape, all)?,
            None => self.describe_cursor(all)?,
        };
        self.say(Kind::Message, &message);
        Ok(())
    }

    fn describe_cursor(&self, all: Counts) -> Result<String> {
        let lines = self.lines();
        let cursor = self.cursor();
        let before = self.count_text(lines.text.chunks(0..lines.offset(cursor)))?;
        let starts_word = !before.is_in_word && lines.char_at(cursor).is_some_and(|c| !c.is_ascii_whitespace());
        let columns = |bytes: usize, cells| if bytes == cells { bytes.to_string() } else { format!("{bytes}-{cells}") };
        let end = lines.end_of(cursor.line);
        let cells_before = |pos: Pos| self.buffer().cells_at(pos.into(), false).start;
        let column = columns(cursor.col + 1, self.window().cursor_column(false) + 1);
        let width = columns(end.col, cells_before(end));
        let chars = format!("Char {} of {}; ", before.chars + 1, all.chars);
        Ok(format!(
            "Col {column} of {width}; Line {} of {}; Word {} of {}; {}Byte {} of {}",
            cursor.line + 1,
            lines.count(),
            before.words + usize::from(starts_word),
            all.words,
            if all.chars == all.bytes { "" } else { &chars },
            before.bytes + 1,
            all.bytes,
        ))
    }

    fn describe_selection(&self, shape: Shape, all: Counts) -> Result<String> {
        let lines = self.lines();
        let region = self.selected_region(shape, Operator::Yank, None);
        let mut part = self.count_text([self.text_of_region(&lines, &region)?.as_str()].into_iter())?;
        let mut columns = String::new();
        if shape == Shape::Block {
            // The line breaks between the rows of a block are not selected.
            part.chars -= region.lines().len() - 1;
            part.bytes -= region.lines().len() - 1;
            columns.extend((!region.reaches_line_ends()).then(|| format!("{} Cols; ", region.columns.len())));
        }
        let chars = format!("{} of {} Chars; ", part.chars, all.chars);
        Ok(format!(
            "Selected {columns}{} of {} Lines; {} of {} Words; {}{} of {} Bytes",
            region.lines().len(),
            lines.count(),
            part.words,
            all.words,
            if all.chars == all.bytes { "" } else { &chars },
            part.bytes,
            all.bytes,
        ))
    }
}
