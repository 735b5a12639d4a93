//! The items of 'statusline' and 'titlestring'.

use std::iter::Peekable;
use std::rc::Rc;
use std::str::Chars;

use ropewalk_vi::{Buffer, Opt, Pos, Vi, Window};

const DEEPEST_GROUP: usize = 8;
/// Of one item, in columns.
const WIDEST: usize = 200;

/// What a buffer is called on the screen.
pub(in crate::ui) fn label_of(vi: &Vi, buffer: &Buffer) -> String {
    vi.session.label_of(buffer)
}

/// The parts before and after `%=`. An expression gives nothing, since drawing must not run a script.
pub(in crate::ui) fn format(vi: &Vi, window: &Window, format: &str) -> [String; 2] {
    let (left, right) = format.split_once("%=").unwrap_or((format, ""));
    let (buffer, lines) = (window.buffer(), window.buffer().lines());
    let subject = Subject { vi, window, cursor: window.cursor_in(&lines), line_count: lines.count(), buffer };
    [left, right].map(|part| group(&subject, &mut part.chars().peekable(), 0).0)
}

/// What the items are about.
struct Subject<'a> {
    vi: &'a Vi<'a>,
    window: &'a Window,
    buffer: Rc<Buffer>,
    cursor: Pos,
    line_count: usize,
}

/// As far as `%)`. Also says whether any item in it gave text.
fn group(subject: &Subject, format: &mut Peekable<Chars>, depth: usize) -> (String, bool) {
    let (mut text, mut has_items) = (String::with_capacity(64), false);
    while let Some(c) = format.next().filter(|_| text.len() < 64 * WIDEST) {
        if c != '%' {
            text.push(c);
            continue;
        }
        let size: String = std::iter::from_fn(|| format.next_if(|c| matches!(c, '-' | '.' | '0'..='9'))).collect();
        let shown = match format.next() {
            None | Some(')') => break,
            Some('(') if depth < DEEPEST_GROUP => {
                Some(group(subject, format, depth + 1)).filter(|inner| inner.1).unwrap_or_default().0
            }
            Some(opening @ ('{' | '#')) => {
                format.find(|c| *c == if opening == '{' { '}' } else { '#' });
                String::new()
            }
            Some(letter) => item(subject, letter),
        };
        has_items |= !shown.is_empty();
        if size.is_empty() {
            text.push_str(&shown);
            continue;
        }
        let width = size
            .trim_start_matches('-')
            .split('.')
            .next()
            .and_then(|least| least.parse().ok())
            .unwrap_or(0)
            .min(WIDEST);
        let padding = " ".repeat(width.saturating_sub(shown.chars().count()));
        text.extend(if size.starts_with('-') { [shown, padding] } else { [padding, shown] });
    }
    (text, has_items)
}

fn item(&Subject { vi, window, ref buffer, cursor, line_count }: &Subject, letter: char) -> String {
    let only_if = |is_so: bool, text: &str| if is_so { text.to_string() } else { String::new() };
    let column = || buffer.glyph_at(cursor, window.metrics()).column + 1;
    match letter {
        '%' => "%".into(),
        'f' => label_of(vi, buffer),
        'F' => {
            buffer.properties().path.map_or_else(|| label_of(vi, buffer), |path| ropewalk_rpc::strays::text_of(&path))
        }
        't' => label_of(vi, buffer).rsplit('/').next().unwrap_or_default().into(),
        'm' => only_if(buffer.properties().is_edited, "[+]") + &only_if(!buffer.options.flag(Opt::Modifiable), "[-]"),
        'M' => only_if(buffer.properties().is_edited, "+"),
        'r' => only_if(buffer.is_read_only(), "[RO]"),
        'R' => only_if(buffer.is_read_only(), "RO"),
        'y' => only_if(
            !buffer.options.string(Opt::FileType).is_empty(),
            &format!("[{}]", buffer.options.string(Opt::FileType)),
        ),
        'Y' => buffer.options.string(Opt::FileType).to_uppercase(),
        'n' => buffer.number.to_string(),
        'l' => (cursor.line + 1).to_string(),
        'L' => line_count.to_string(),
        'c' => (cursor.col + 1).to_string(),
        'v' => column().to_string(),
        'V' => Some(column())
            .filter(|column| *column != cursor.col + 1)
            .map(|column| format!("-{column}"))
            .unwrap_or_default(),
        'p' => ((cursor.line + 1) * 100 / line_count).to_string(),
        // It is reckoned as if no line wrapped, so that it costs no second pass over the window.
        'P' => match (window.top(), line_count.saturating_sub(window.top() + window.area.get().height)) {
            (0, 0) => "All".into(),
            (0, _) => "Top".into(),
            (_, 0) => "Bot".into(),
            (above, below) => format!("{:2}%", above * 100 / (above + below)),
        },
        _ => String::new(),
    }
}
