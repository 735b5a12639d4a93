//! A window is one of the core's views. Its cursor is that view's, and vi keeps only what the core has no word for.

mod commands;
mod display;
pub mod floats;
pub mod folds;
mod gutter;
mod layout;
mod matches;
mod paging;
mod resizing;
mod scroll_keys;
mod scrolling;
mod splitting;
mod tab_list;
mod tabs;
mod tree;
mod viewport;
mod wrapping;

use std::cell::Cell;
use std::rc::{Rc, Weak};

pub(crate) use display::check_option;
pub use gutter::SIGN_WIDTH;
pub use layout::{Area, Tab};
pub use matches::{Match, Matches, Target};
use ropewalk_core::{Core, ViewId};
pub(crate) use splitting::Split;
pub use tab_list::TabList;
use unicode_segmentation::UnicodeSegmentation;
pub(crate) use viewport::Viewport;
pub use wrapping::Shaped;

use crate::buffer::Metrics;
use crate::cell::RefCell;
use crate::ex::quickfix::Stack;
use crate::{Buffer, Dict, Editor, Lines, Mark, Opt, Pos, Session, keys, options};

/// Of a selection, or of the text in a register.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Shape {
    #[default]
    Chars,
    Lines,
    Block,
}

pub struct Window {
    pub id: i64,
    /// Dead for the view of a client that does not use vi.
    pub session: Weak<Session>,
    pub variables: Dict,
    pub options: options::Values,
    /// Where its text is on the screen, without its status line and its separator.
    pub area: Cell<Area>,
    /// How many rows of the top line are above the window. Only a line taller than the window has any.
    pub skipped_rows: Cell<usize>,
    /// The first screen column in sight, when lines do not wrap.
    pub left: Cell<usize>,
    /// The screen column that `j` and `k` aim for, if it is not the cursor's. `usize::MAX` is the end of the line.
    pub wanted_column: Cell<Option<usize>>,
    /// Set in visual mode, where the view's anchor is the other end.
    pub visual: Cell<Option<Shape>>,
    pub(crate) alternate: RefCell<Weak<Buffer>>,
    /// Its location lists, once it has had any.
    pub(crate) locations: RefCell<Option<Rc<Stack>>>,
    pub keys: keys::InWindow,
    /// Shown before every line, as `:` is in the command-line window.
    pub marker: Cell<Option<char>>,
    /// Whether the row above `area` shows its 'winbar'.
    pub has_bar: Cell<bool>,
    /// What the layout gave it, while that is not `area`.
    frame: Cell<Option<Area>>,
    /// The columns and the rows of its text, if a UI has chosen those.
    pub grid_size: Cell<Option<(usize, usize)>>,
    /// Of its highlight groups, if it has one of its own.
    pub highlight_namespace: Cell<Option<i64>>,
    pub matches: Matches,
    cursor_share: Cell<Option<resizing::Share>>,
    folds: folds::Folds,
    is_making_fold_text: Cell<bool>,
    /// Its top line, left column, width and height, when 'scrollbind' last looked and when events last told of them.
    last_sight: Cell<[usize; 4]>,
    announced_sight: Cell<Option<[usize; 4]>>,
    core: Core,
    view: Cell<ViewId>,
    buffer: RefCell<Rc<Buffer>>,
    top: RefCell<Mark>,
    counted: Cell<Option<viewport::Counted>>,
}

impl Window {
    pub(crate) fn new(editor: &Editor, id: i64, view: ViewId, buffer: Rc<Buffer>, session: Weak<Session>) -> Self {
        Self {
            id,
            session,
            variables: Default::default(),
            options: editor.options.for_new(options::Scope::Window),
            area: Cell::new(Area { row: 0, column: 0, height: 22, width: 80 }),
            skipped_rows: Default::default(),
            left: Default::default(),
            wanted_column: Default::default(),
            visual: Default::default(),
            alternate: Default::default(),
            locations: Default::default(),
            keys: Default::default(),
            marker: Default::default(),
            has_bar: Default::default(),
            frame: Default::default(),
            grid_size: Default::default(),
            highlight_namespace: Default::default(),
            matches: Default::default(),
            cursor_share: Default::default(),
            folds: Default::default(),
            is_making_fold_text: Default::default(),
            last_sight: Default::default(),
            announced_sight: Default::default(),
            core: editor.core.clone(),
            view: Cell::new(view),
            top: RefCell::new(buffer.track(Pos::default())),
            buffer: RefCell::new(buffer),
            counted: Default::default(),
        }
    }

    pub fn view(&self) -> ViewId {
        self.view.get()
    }

    pub fn buffer(&self) -> Rc<Buffer> {
        self.buffer.borrow().clone()
    }

    /// Makes it the window of another view, from the top. Returns the old view, for the caller to close.
    pub(crate) fn take_over(&self, view: ViewId, buffer: Rc<Buffer>) -> ViewId {
        let first_level = self.session.upgrade().map(|session| session.editor.options.get(Opt::FoldLevelStart));
        if let (false, Some(level @ crate::Value::Number(0..))) = (self.switch_folds(&buffer), first_level) {
            self.options.store(Opt::FoldLevel, level);
        }
        self.top.replace(buffer.track(Pos::default()));
        self.buffer.replace(buffer);
        self.skipped_rows.set(0);
        self.left.set(0);
        self.wanted_column.set(None);
        self.visual.set(None);
        self.view.replace(view)
    }

    /// Takes on what is not an option from the window that it was split from.
    pub(crate) fn inherit(&self, other: &Self) {
        self.copy_folds(other);
        self.highlight_namespace.set(other.highlight_namespace.get());
        self.copy_jumps_from(other);
        self.area.set(other.area.get());
        self.cursor_share.set(other.cursor_share.get());
        self.last_sight.set(other.last_sight.get());
    }

    /// What the layout gives its text. It is `area`, unless a UI has given the window a grid of another size.
    pub fn frame(&self) -> Area {
        self.frame.get().unwrap_or(self.area.get())
    }

    /// The `area` that it has when the layout gives it `frame`.
    pub(crate) fn area_in(&self, frame: Area) -> Area {
        self.frame.set(self.grid_size.get().map(|_| frame));
        self.grid_size.get().map_or(frame, |(width, height)| Area { width, height, ..frame })
    }

    pub fn is_open(&self) -> bool {
        self.core.buffer_of(self.view()).is_some()
    }

    /// It may be at the end of its line in any mode, since anyone may edit the text under it.
    pub fn cursor(&self) -> Pos {
        self.cursor_in(&self.buffer().lines())
    }

    pub fn cursor_in(&self, lines: &Lines) -> Pos {
        lines.pos(self.core.selection(self.view()).map_or(0, |(_, head)| head))
    }

    /// The other end of the selection, or the cursor.
    pub fn anchor(&self) -> Pos {
        self.buffer().lines().pos(self.core.selection(self.view()).map_or(0, |(anchor, _)| anchor))
    }

    /// In visual mode the other end stays. It forgets the wanted column.
    pub fn set_cursor(&self, pos: Pos) {
        self.select(if self.visual.get().is_some() { self.anchor() } else { pos }, pos);
    }

    pub fn select(&self, anchor: Pos, cursor: Pos) {
        let lines = self.buffer().lines();
        let offset = |pos: Pos| lines.offset(Pos::new(pos.line.min(lines.last()), pos.col));
        let head = offset(cursor);
        self.core.place(self.view(), if anchor == cursor { head } else { offset(anchor) }, head);
        self.wanted_column.set(None);
    }

    /// In lines, in lines by columns, or within one line in characters. A long stretch of one line is not counted.
    pub(crate) fn selection_size(&self) -> Option<String> {
        const MOST_COUNTED: usize = 64 << 10;
        let (shape, buffer, ends) = (self.visual.get()?, self.buffer(), [self.anchor(), self.cursor()]);
        let (start, end) = (ends[0].min(ends[1]), ends[0].max(ends[1]));
        let height = end.line - start.line + 1;
        Some(match shape {
            Shape::Block => format!("{height}x{}", self.block_columns().len()),
            Shape::Chars if height == 1 && end.col - start.col > MOST_COUNTED => return None,
            Shape::Chars if height == 1 => (buffer.lines().slice(start..end).graphemes(true).count()
                + usize::from(!self.selection_excludes_end()))
            .to_string(),
            _ => height.to_string(),
        })
    }

    /// The first line in sight.
    pub fn top(&self) -> usize {
        self.top_in(&self.buffer().lines())
    }

    pub(crate) fn top_in(&self, lines: &Lines) -> usize {
        self.shown_with(self.top.borrow().pos().line.min(lines.last())).start
    }

    pub fn set_top(&self, line: usize) {
        if self.top.borrow().pos().line != line {
            self.skipped_rows.set(0);
        }
        self.top.borrow().set(Pos::new(line, 0));
    }

    /// At least 1.
    pub fn text_width(&self) -> usize {
        self.area.get().width.saturating_sub(self.gutter()).max(1)
    }

    pub fn metrics(&self) -> Metrics {
        let wrap = if self.options.flag(Opt::Wrap) { self.text_width() } else { 0 };
        Metrics { tabstop: self.buffer().indentation().tab_size, wrap }
    }
}
