//! Where a key takes the cursor. A motion changes no text: normal mode, a selection or an operator uses its result.

mod classes;
mod code;
mod columns;
mod lines;
mod marks;
mod pairs;
mod prose;
mod searching;
mod walker;
mod words;

pub(crate) use classes::{Class, Classes, KeywordCache, is_blank};
pub(crate) use columns::LastFind;
pub(crate) use pairs::{Quotes, unmatched};
pub(crate) use prose::{sentence, starts_paragraph};
pub(crate) use searching::Offset;
pub(crate) use walker::{Step, Walker};
pub(crate) use words::Words;

use crate::ex::review;
use crate::normal::Command;
use crate::{Error, Lines, Opt, Pos, Result, Shape, Vi};

/// The wanted column after `$`.
pub(crate) const LINE_END: usize = usize::MAX;

/// What an operator takes of the text between a motion's ends.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Reach {
    /// All but the character at the later end.
    #[default]
    Exclusive,
    Inclusive,
    Lines,
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Motion {
    pub(crate) to: Pos,
    pub(crate) reach: Reach,
    /// The other end, for a text object.
    pub(crate) from: Option<Pos>,
    /// What a text object turns a selection into.
    pub(crate) shape: Option<Shape>,
    pub(crate) wanted_column: Option<usize>,
    pub(crate) is_jump: bool,
    /// An exclusive end at the start of a line stays there, and so takes the line break before it.
    pub(crate) takes_break: bool,
}

impl Motion {
    pub(crate) fn exclusive(to: Pos) -> Self {
        Self { to, ..Self::default() }
    }

    pub(crate) fn inclusive(to: Pos) -> Self {
        Self { to, reach: Reach::Inclusive, ..Self::default() }
    }

    pub(crate) fn linewise(to: Pos) -> Self {
        Self { to, reach: Reach::Lines, ..Self::default() }
    }

    pub(crate) fn inclusive_if(is_inclusive: bool, to: Pos) -> Self {
        if is_inclusive { Self::inclusive(to) } else { Self::exclusive(to) }
    }

    fn jump(self) -> Self {
        Self { is_jump: true, ..self }
    }

    fn wanting(self, column: usize) -> Self {
        Self { wanted_column: Some(column), ..self }
    }
}

/// Where a motion starts, and what was typed for it.
pub(crate) struct Origin<'a> {
    pub(crate) vi: &'a Vi<'a>,
    pub(crate) lines: &'a Lines,
    pub(crate) at: Pos,
    /// The selection's other end, in visual mode.
    pub(crate) anchor: Option<Pos>,
    pub(crate) command: &'a Command,
    /// At least 1.
    pub(crate) count: usize,
}

impl<'a> Origin<'a> {
    pub(crate) fn walker(&self) -> Walker<'a> {
        Walker::new(self.vi, self.lines, self.at)
    }

    fn has_operator(&self) -> bool {
        self.command.operator.is_some()
    }

    /// Fails, and leaves the cursor as far as it got.
    pub(crate) fn stop_at<T>(&self, pos: Pos) -> Result<T> {
        self.vi.set_cursor(pos);
        Err(Error::Beep)
    }
}

pub(crate) type Mover = fn(&Origin) -> Result<Motion>;

#[rustfmt::skip]
static MOTIONS: &[(&[&str], Mover)] = &[
    (&["h"], |from| columns::left(from, 'h')),
    (&["<Left>"], |from| columns::left(from, '<')),
    (&["<BS>", "<C-H>"], |from| columns::left(from, 'b')),
    (&["l"], |from| columns::right(from, 'l')),
    (&["<Right>"], |from| columns::right(from, '>')),
    (&[" "], |from| columns::right(from, 's')),
    (&["0", "<Home>", "<S-Home>"], |from| Ok(Motion::exclusive(Pos::new(from.at.line, 0)))),
    (&["^"], |from| Ok(Motion::exclusive(from.lines.home(from.at.line)))),
    (&["$", "<End>", "<S-End>"], columns::line_end),
    (&["g_"], columns::last_nonblank),
    (&["|"], columns::column),
    (&["g0", "g<Home>", "g^", "gm"], columns::row_start),
    (&["g$", "g<End>"], columns::row_end),
    (&["gM"], columns::middle),
    (&["f", "F", "t", "T"], columns::find),
    (&[";", ","], columns::find_again),
    (&["j", "<Down>", "<NL>", "<C-N>"], |from| lines::vertical(from, true)),
    (&["k", "<Up>", "<C-P>"], |from| lines::vertical(from, false)),
    (&["gj", "g<Down>"], |from| lines::by_rows(from, true)),
    (&["gk", "g<Up>"], |from| lines::by_rows(from, false)),
    (&["+", "<CR>"], |from| Ok(Motion::linewise(from.lines.home(from.line_below(from.count)?)))),
    (&["-"], |from| Ok(Motion::linewise(from.lines.home(from.line_above(from.count)?)))),
    (&["_"], lines::whole_lines),
    (&["G"], |from| Ok(lines::numbered(from, from.command.count.unwrap_or(usize::MAX)))),
    (&["gg", "<C-Home>"], |from| Ok(lines::numbered(from, from.count))),
    (&["<C-End>"], lines::text_end),
    (&["go"], |from| Ok(Motion::exclusive(from.lines.clamp_to_char(from.lines.pos(from.count - 1))).jump())),
    (&["H", "M", "L"], lines::in_window),
    (&["'", "`", "g'", "g`"], marks::named),
    (&["]'", "['", "]`", "[`"], marks::nearby),
    (&["w", "<S-Right>"], |from| words::forward(from, false)),
    (&["W", "<C-Right>"], |from| words::forward(from, true)),
    (&["b", "<S-Left>"], |from| words::backward(from, false)),
    (&["B", "<C-Left>"], |from| words::backward(from, true)),
    (&["e"], |from| words::to_end(from, false, false)),
    (&["E"], |from| words::to_end(from, true, false)),
    (&["ge"], |from| words::to_previous_end(from, false)),
    (&["gE"], |from| words::to_previous_end(from, true)),
    (&[")"], |from| prose::by_sentences(from, true)),
    (&["("], |from| prose::by_sentences(from, false)),
    (&["}"], |from| prose::by_paragraphs(from, true, None)),
    (&["{"], |from| prose::by_paragraphs(from, false, None)),
    (&["]]"], |from| prose::by_paragraphs(from, true, Some('{'))),
    (&["[["], |from| prose::by_paragraphs(from, false, Some('{'))),
    (&["]["], |from| prose::by_paragraphs(from, true, Some('}'))),
    (&["[]"], |from| prose::by_paragraphs(from, false, Some('}'))),
    (&["]c"], |from| to_change(from, false)),
    (&["[c"], |from| to_change(from, true)),
    (&["%"], pairs::partner),
    (&["[("], |from| pairs::enclosing(from, ['(', ')'], false)),
    (&["[{"], |from| pairs::enclosing(from, ['{', '}'], false)),
    (&["])"], |from| pairs::enclosing(from, ['(', ')'], true)),
    (&["]}"], |from| pairs::enclosing(from, ['{', '}'], true)),
    (&["]m", "[m", "]M", "[M"], code::method),
    (&["]#", "[#"], code::conditional),
    (&["]*", "[*", "]/", "[/"], code::comment),
    (&["zj", "zk", "[z", "]z"], crate::window::folds::motion),
    (&["/", "?"], searching::typed),
    (&["n"], |from| searching::again(from, false)),
    (&["N"], |from| searching::again(from, true)),
    (&["*", "#", "g*", "g#"], searching::word),
    (&["gn", "gN"], searching::next_match),
    (&["gd", "gD"], searching::declaration),
];

/// An operator never goes round the end of the buffer, since it would then take the text on the wrong side.
fn to_change(from: &Origin, is_backward: bool) -> Result<Motion> {
    let to = review::find_change(from.vi, from.count, is_backward)?;
    if from.has_operator() && (to < from.at) != is_backward {
        Err(Error::Beep)
    } else {
        Ok(Motion::exclusive(to).jump())
    }
}

pub(crate) fn named(name: &str) -> Option<Mover> {
    MOTIONS.iter().find(|(names, _)| names.contains(&name)).map(|(_, mover)| *mover)
}

impl Lines {
    /// The first character of a line that is not a blank, or else its last.
    pub(crate) fn home(&self, line: usize) -> Pos {
        self.clamp_to_char(self.first_nonblank(line))
    }
}

impl Vi<'_> {
    /// The screen column that vertical motions aim for.
    pub(crate) fn wanted_column(&self) -> usize {
        let window = self.window();
        window
            .wanted_column
            .get()
            .unwrap_or_else(|| window.cursor_column(self.session.mode().is_inserting() || window.is_virtual()))
    }

    /// Whether the cursor may rest on the end of a line.
    pub(crate) fn allows_line_end(&self) -> bool {
        let window = self.window();
        self.mode_allows_line_end() || window.has_virtual_edit("onemore") || window.is_virtual()
    }

    /// The same without 'virtualedit', which does not take `$` there.
    fn mode_allows_line_end(&self) -> bool {
        self.window().visual.get().is_some() && &*self.string(Opt::Selection) != "old"
            || self.local().resume.get().is_some()
            || self.session.mode().is_inserting()
    }

    /// The nearest place that the cursor may rest on.
    pub(crate) fn resting(&self, lines: &Lines, pos: Pos) -> Pos {
        let pos = lines.clamp(pos);
        if pos.col < lines.len(pos.line) || self.allows_line_end() { pos } else { lines.clamp_to_char(pos) }
    }

    pub(crate) fn at_column(&self, lines: &Lines, line: usize, column: usize) -> Pos {
        let col = match column {
            0 => return Pos::new(line.min(lines.last()), 0),
            LINE_END if self.mode_allows_line_end() => lines.len(line),
            LINE_END => return lines.clamp_to_char(lines.end_of(line)),
            _ => self.window().glyph_at_column(line, column).col,
        };
        self.resting(lines, Pos::new(line, col))
    }

    /// To a line, in the column that 'startofline' asks for.
    pub(crate) fn landing(&self, lines: &Lines, line: usize) -> Motion {
        if self.flag(Opt::StartOfLine) {
            return Motion::linewise(lines.home(line));
        }
        let wanted = self.wanted_column();
        Motion::linewise(self.at_column(lines, line, wanted)).wanting(wanted)
    }

    pub(crate) fn go(&self, motion: Motion) {
        let window = self.window();
        if motion.is_jump {
            // A jump that goes nowhere leaves mark `'` as it was.
            let kept = window.keys.last_jump.take().filter(|_| motion.to == window.cursor());
            self.note_jump();
            kept.into_iter().for_each(|place| drop(window.keys.last_jump.replace(Some(place))));
        }
        match motion.from.filter(|_| window.visual.get().is_some()) {
            Some(anchor) => window.select(anchor, motion.to),
            None => window.set_cursor(motion.to),
        }
        window.visual.set(window.visual.get().map(|shape| motion.shape.unwrap_or(shape)));
        window.wanted_column.set(motion.wanted_column);
    }
}
