//! `:help`, which shows Ropewalk's own manual, and the help files of plugins.

mod topics;

use std::path::PathBuf;
use std::rc::Rc;

pub use topics::Page;

use super::Call;
use crate::options::Level;
use crate::{Buffer, Opt, Pos, Result, Value, Vi, Window, fail};

/// A text to show, and the line to show it at.
struct Place {
    name: String,
    text: String,
    line: usize,
}

impl Buffer {
    /// The name of the page that it shows, if `:help` made it.
    pub fn help_page(&self) -> Option<String> {
        self.ex.help_page.borrow().clone()
    }
}

/// `:help`. With `!` and no topic it follows the link at the cursor, or looks up the word there.
pub(super) fn open(vi: &Vi, call: &Call) -> Result<()> {
    let topic = match call.argument.trim() {
        "" if call.bang => topic_at_cursor(vi),
        topic => topic.into(),
    };
    let place = match &*topic {
        "" => contents(vi.editor.ex.manual.get()),
        _ => find(vi, &topic)?,
    };
    match help_window(vi) {
        Some(window) => vi.enter_window(&window)?,
        None => drop(vi.split(call.placement.split)?),
    }
    vi.execute("normal! m'")?;
    if vi.buffer().help_page().as_ref() != Some(&place.name) {
        show(vi, &place)?;
    }
    vi.set_cursor(Pos::new(place.line, 0));
    vi.execute("normal! zt")
}

/// `:helpclose`
pub(super) fn close(vi: &Vi, _: &Call) -> Result<()> {
    help_window(vi).map_or(Ok(()), |window| vi.close_window(&window, false))
}

fn help_window(vi: &Vi) -> Option<Rc<Window>> {
    vi.tab().windows().into_iter().find(|window| window.buffer().help_page().is_some())
}

fn contents(pages: &[Page]) -> Place {
    let mut text = String::from(
        "# Ropewalk's manual\n\n`:help TOPIC` finds a command, a key, an option, a function or a heading, as in `:help :grep`,\n\
         `:help gc` and `:help folds`. Enter follows the link at the cursor, and `:q` closes this window.\n\n",
    );
    for (name, page) in pages {
        let title = page.lines().find_map(topics::heading).unwrap_or(name);
        text += &format!("- [{title}]({name}.md)\n");
    }
    Place { name: "contents.md".into(), text, line: 0 }
}

fn find(vi: &Vi, topic: &str) -> Result<Place> {
    if let Some(place) = find_in_plugins(vi, topic)? {
        return Ok(place);
    }
    let pages = vi.editor.ex.manual.get();
    let Some((page, line)) = topics::find(pages, topic) else { fail!("E149: Sorry, no help for {topic}") };
    let (name, text) = pages[page];
    Ok(Place { name: format!("{name}.md"), text: text.into(), line })
}

/// A plugin's help file marks each of its topics as `*topic*`. They are read as they are, so no tags file is needed.
fn find_in_plugins(vi: &Vi, topic: &str) -> Result<Option<Place>> {
    let tags = [topic, &format!(":{topic}"), &format!("{topic}.txt")].map(|tag| format!("*{tag}*"));
    let name_of = |path: &PathBuf| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    for path in vi.runtime_files("doc/*.txt")? {
        let Ok(text) = vi.read_path(&path) else { continue };
        let has_tag = |line: &str| line.split_whitespace().any(|word| tags.iter().any(|tag| tag == word));
        if let Some(line) = text.lines().position(has_tag) {
            return Ok(Some(Place { name: name_of(&path), text, line }));
        }
    }
    Ok(None)
}

/// The target of the Markdown link at the cursor or after it, or else the word there.
fn topic_at_cursor(vi: &Vi) -> String {
    let cursor = vi.cursor();
    let line = vi.lines().slice_lines(cursor.line..cursor.line + 1);
    let column = line.floor_char_boundary(vi.lines().offset(cursor) - vi.lines().span(cursor.line).start);
    let link = line.match_indices("](").find_map(|(at, _)| {
        let (target, _) = line[at + 2..].split_once(')')?;
        (column <= at + 2 + target.len()).then_some(target)
    });
    match link {
        Some(anchor) if anchor.starts_with('#') => vi.buffer().help_page().unwrap_or_default() + anchor,
        Some(target) => target.into(),
        None => {
            let start = line[..column].rfind(' ').map_or(0, |at| at + 1);
            let word = line[start..].split_whitespace().next().unwrap_or_default();
            word.trim_end_matches([',', '.']).trim_matches(['`', '|', '*']).into()
        }
    }
}

/// Puts a page in the current window. A session has one buffer for each page, so that jumps lead back to it.
fn show(vi: &Vi, place: &Place) -> Result<()> {
    let known = vi.session.ex.help_buffers.borrow().get(&place.name).cloned().filter(|buffer| buffer.is_open());
    if let Some(buffer) = known {
        return vi.show_buffer(&buffer);
    }
    let buffer = vi.create_buffer(false, true)?;
    vi.write_listing(&buffer, 0, &place.text)?;
    buffer.options.store(Opt::Modifiable, Value::Bool(false));
    buffer.options.store(Opt::BufType, "help".into());
    buffer.ex.help_page.replace(Some(place.name.clone()));
    vi.session.ex.help_buffers.borrow_mut().insert(place.name.clone(), buffer.clone());
    vi.show_buffer(&buffer)?;
    for key in ["<CR>", "<C-]>", "K"] {
        vi.execute(&format!("nnoremap <buffer> {key} <Cmd>help!<CR>"))?;
    }
    vi.set_option_value(Opt::LineBreak, Level::Local, Value::Bool(true))?;
    let file_type = if place.name.ends_with(".md") { "markdown" } else { "help" };
    vi.set_option_value(Opt::FileType, Level::Local, file_type.into())
}
