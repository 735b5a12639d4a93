//! The items of a format that tell of a window, such as `%f` and `%l`.

use std::rc::Rc;

use ropewalk_vi::options::Level;
use ropewalk_vi::{Buffer, Opt, Pos, Value, Vi, Window};

pub(super) enum Item {
    Text(String),
    Number(String),
    /// It may start with a comma, which is left out where nothing comes before it.
    Flag(String),
}

impl Item {
    pub(super) fn of_expression(result: &str) -> Self {
        let is_number = !result.is_empty() && result.bytes().all(|byte| byte.is_ascii_digit());
        if is_number { Self::Number(result.into()) } else { Self::Flag(result.into()) }
    }
}

/// What the items are about.
pub(super) struct Subject<'a> {
    pub vi: &'a Vi<'a>,
    pub window: &'a Rc<Window>,
    buffer: Rc<Buffer>,
    cursor: Pos,
    line_count: usize,
}

impl<'a> Subject<'a> {
    pub(super) fn new(vi: &'a Vi<'a>, window: &'a Rc<Window>) -> Self {
        let buffer = window.buffer();
        let lines = buffer.lines();
        Self { vi, window, cursor: window.cursor_in(&lines), line_count: lines.count(), buffer }
    }

    pub(super) fn item(&self, letter: char) -> Item {
        let &Self { vi, window, ref buffer, cursor, line_count } = self;
        // A capital asks for the short form.
        let flag = |is_so: bool, long: &str, short: &str| match (is_so, letter.is_uppercase()) {
            (false, _) => Item::Flag(String::new()),
            (true, false) => Item::Flag(format!("[{long}]")),
            (true, true) => Item::Flag(format!(",{short}")),
        };
        let number = |number: usize| match letter {
            'B' | 'O' => Item::Number(format!("{number:X}")),
            _ => Item::Number(number.to_string()),
        };
        let (label, kind) = (|| vi.session.label_of(buffer), || buffer.options.string(Opt::BufType));
        let column = || window.glyph(cursor).column + 1;
        let is_on_nothing = || buffer.lines().len(cursor.line) == 0 && !vi.session.mode().is_inserting();
        let byte_column = || if is_on_nothing() { 0 } else { cursor.col + 1 };
        match letter {
            '%' => Item::Text("%".into()),
            'f' => Item::Text(label()),
            'F' => Item::Text(buffer.properties().path.map_or_else(label, |path| ropewalk_rpc::strays::text_of(&path))),
            't' => Item::Text(label().rsplit('/').next().unwrap_or_default().into()),
            'm' | 'M' => match (buffer.properties().is_edited, buffer.options.flag(Opt::Modifiable)) {
                (true, false) => flag(true, "+-", "+-"),
                (false, false) => flag(true, "-", "-"),
                (is_edited, true) => flag(is_edited, "+", "+"),
            },
            'r' | 'R' => flag(buffer.is_read_only(), "RO", "RO"),
            'h' | 'H' => flag(&*kind() == "help", "Help", "HLP"),
            'w' | 'W' => flag(window.options.flag(Opt::PreviewWindow), "Preview", "PRV"),
            'y' | 'Y' => {
                let name = vi.in_window(window, || vi.option_value(Opt::FileType, Level::Both)).display();
                flag(!name.is_empty(), &name, &name.to_uppercase())
            }
            'q' if &*kind() == "quickfix" => Item::Text(label()),
            'S' => Item::Text(vi.session.pending_keys()),
            'a' => Item::Text(self.argument_status().unwrap_or_default()),
            'n' => number(buffer.number as usize),
            'b' | 'B' => number(buffer.lines().char_at(cursor).map_or(0, |c| c as usize)),
            'o' | 'O' => number(buffer.lines().offset(cursor) + 1),
            'l' => number(cursor.line + 1),
            'L' => number(line_count),
            'c' => number(byte_column()),
            'v' => number(column()),
            'V' => Item::Text(
                Some(column()).filter(|it| *it != byte_column()).map_or(String::new(), |it| format!("-{it}")),
            ),
            'p' => number((cursor.line + 1) * 100 / line_count),
            'P' => Item::Text(self.share_in_sight()),
            _ => Item::Text(String::new()),
        }
    }

    fn argument_status(&self) -> Option<String> {
        let ask = |name: &str| self.vi.call_function(&Value::from(name), &[]).and_then(|it| it.number()).ok();
        let count = ask("argc").filter(|count| *count > 1)?;
        Some(format!(" ({} of {count})", ask("argidx")? + 1))
    }

    /// Without folds it is reckoned as if no line wrapped, so that it costs no second pass over the window.
    fn share_in_sight(&self) -> String {
        let (window, top) = (self.window, self.window.top());
        let end = if window.has_folds() { window.bottom() + 1 } else { top + window.area.get().height };
        match (top, self.line_count.saturating_sub(end)) {
            (0, 0) => "All".into(),
            (0, _) => "Top".into(),
            (_, 0) => "Bot".into(),
            (above, below) => format!("{:2}%", above * 100 / (above + below)),
        }
    }
}
