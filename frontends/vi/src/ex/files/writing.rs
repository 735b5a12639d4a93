//! `:write` and its kin.

use std::ops::Range;
use std::path::Path;
use std::rc::Rc;

use ropewalk_core::Text;
use ropewalk_core::direct::SaveOptions;

use super::{shell, text_of};
use crate::ex::syntax::expansion::FileOptions;
use crate::ex::{BLANKS, Call};
use crate::messages::Kind;
use crate::options::Level;
use crate::{Buffer, Lines, Opt, Pos, Result, Vi, fail};

fn say_written(vi: &Vi, path: &Path, is_new: bool, (lines, bytes): (usize, usize), verb: &str) {
    let (name, new) = (vi.session.shortened(path), if is_new { "[New] " } else { "" });
    vi.say(Kind::Message, &format!("\"{name}\" {new}{}L, {bytes}B {verb}", if bytes == 0 { 0 } else { lines }));
}

fn part_of(lines: &Lines, range: Range<usize>) -> Text {
    if range.len() >= lines.count() {
        return lines.text.clone();
    }
    let [start, end] = [range.start, range.end].map(|line| lines.offset(Pos::new(line, 0)));
    Text::from(&*lines.text.slice(start..end))
}

/// Fires an event about a file that is not the buffer's own.
pub(super) fn fire_for(vi: &Vi, event: &str, path: &Path) -> Result<()> {
    let path = vi.session.client.resolve(path);
    vi.fire_with(event, &text_of(&path), &vi.session.shortened(&path), &vi.buffer())
}

/// The same for an event whose autocommands do the work, on the lines between the marks `[` and `]`. Returns whether
/// there were any.
pub(super) fn fire_instead_for(vi: &Vi, event: &str, path: &Path, lines: Range<usize>) -> Result<bool> {
    if !vi.has_autocommands(event) {
        return Ok(false);
    }
    mark_lines(vi, lines);
    vi.fire_instead_about(event, &text_of(path))
}

fn mark_lines(vi: &Vi, lines: Range<usize>) {
    let last = lines.end.saturating_sub(1);
    vi.buffer().set_mark('[', Pos::new(lines.start.min(last), 0));
    vi.buffer().set_mark(']', Pos::new(last, 0));
}

/// Has `write` put some lines in another file, between the events whose names start with `kind`.
fn write_lines(
    vi: &Vi,
    kind: &str,
    path: &Path,
    lines: Range<usize>,
    write: impl FnOnce(Text) -> Result<()>,
) -> Result<()> {
    let buffer = vi.buffer();
    if fire_instead_for(vi, &format!("{kind}Cmd"), path, lines.clone())? {
        return Ok(());
    }
    let count = vi.lines().count();
    let before = format!("{kind}Pre");
    if vi.has_autocommands(&before) {
        mark_lines(vi, lines.clone());
        fire_for(vi, &before, path)?;
    }
    if !buffer.is_open() {
        fail!("E203: Autocommands deleted or unloaded buffer to be written");
    }
    // The range grows and shrinks with the lines that an autocommand adds or removes.
    let now = vi.lines_of(&buffer);
    let lines =
        lines.start..(lines.end + now.count()).saturating_sub(count).clamp(lines.start, now.count().max(lines.start));
    let text = part_of(&now, lines.clone());
    let size = (lines.len(), text.len());
    let is_appended = kind == "FileAppend";
    let is_new = !is_appended && !vi.is_file(path)?;
    write(text)?;
    say_written(vi, path, is_new, size, if is_appended { "appended" } else { "written" });
    fire_for(vi, &format!("{kind}Post"), path)
}

fn check_writing_is_on(vi: &Vi) -> Result<()> {
    if !vi.flag(Opt::Write) {
        fail!("E142: File not written: Writing is disabled by 'write' option");
    }
    Ok(())
}

/// Saves any buffer in its own file.
pub(super) fn save_own(vi: &Vi, buffer: &Rc<Buffer>, force: bool) -> Result<()> {
    check_writing_is_on(vi)?;
    match buffer.properties().path {
        Some(_) => vi.in_buffer(buffer, || save(vi, buffer, None, SaveOptions { force, ..SaveOptions::default() })),
        None => fail!("E141: No file name for buffer {}", buffer.number),
    }
}

/// Saves a whole buffer in its own file, or in `new_path`, which then becomes its own.
fn save(vi: &Vi, buffer: &Rc<Buffer>, new_path: Option<&Path>, mut options: SaveOptions) -> Result<()> {
    let properties = buffer.properties();
    let Some(path) = new_path.or(properties.path.as_deref()) else { fail!("E32: No file name") };
    if buffer.is_scratch() {
        fail!("E382: Cannot write, 'buftype' option is set");
    } else if new_path.is_none() && vi.fire_instead("BufWriteCmd", buffer)? {
        return Ok(());
    } else if &*buffer.options.string(Opt::BufType) == "acwrite" {
        fail!("E676: No matching autocommands for acwrite buffer");
    } else if !options.force && new_path.is_none() && buffer.is_read_only() {
        options.force = vi.confirms(&format!("\"{}\" is read-only. Write it anyway?", vi.session.label_of(buffer)))?;
        if !options.force {
            fail!("E45: 'readonly' option is set (add ! to override)");
        }
    }
    if let Some(unloaded) = new_path.and_then(|path| vi.buffer_at(&text_of(path))).filter(|it| it.id != buffer.id) {
        vi.delete_buffer(&unloaded, false)?;
    }
    let is_new = if new_path.is_some() { !vi.is_file(path)? } else { !properties.exists };
    let full_name = text_of(&vi.session.client.resolve(path));
    if vi.has_autocommands("BufWritePre") && vi.buffer().id == buffer.id {
        mark_lines(vi, 0..vi.lines().count());
    }
    vi.fire_with("BufWritePre", &full_name, &vi.session.shortened(path), buffer)?;
    if !buffer.is_open() {
        fail!("E203: Autocommands deleted or unloaded buffer to be written");
    }
    vi.close_undo_group();
    vi.save(buffer, new_path, options)?;
    buffer.mark_read_only(&vi.editor, false);
    buffer.ex.was_announced.set(true);
    let lines = buffer.lines();
    say_written(vi, path, is_new, (lines.count(), lines.text.len()), "written");
    vi.editor.touch();
    if new_path.is_some() {
        vi.detect_file_type(buffer)?;
    }
    vi.fire("BufWritePost", buffer)
}

fn check_free(vi: &Vi, path: &Path, force: bool) -> Result<()> {
    let there = vi.buffer_at(&text_of(path)).filter(|there| there.id != vi.buffer().id);
    if there.is_some_and(|there| vi.session.has_loaded(&there) || vi.session.is_shared(&there)) {
        fail!("E139: File is loaded in another buffer");
    } else if !force
        && !vi.flag(Opt::WriteAny)
        && vi.is_file(path)?
        && !vi.confirms(&format!("Overwrite existing file \"{}\"?", vi.session.shortened(path)))?
    {
        fail!("E13: File exists (add ! to override)");
    }
    Ok(())
}

/// Takes any `++p`, and any `++enc` and `++ff`, which are set in the buffer. Returns the name after them.
fn take_options<'a>(vi: &Vi, call: &Call<'a>) -> Result<(&'a str, SaveOptions)> {
    check_writing_is_on(vi)?;
    let options = match call.argument.starts_with("++") {
        true => FileOptions::read(call.argument)?,
        false => FileOptions { rest: call.argument, ..FileOptions::default() },
    };
    for (option, value) in [(Opt::FileEncoding, options.encoding), (Opt::FileFormat, options.format)] {
        value.map_or(Ok(()), |value| vi.set_option_value(option, Level::Local, value.into()))?;
    }
    Ok((options.rest, SaveOptions { force: call.bang, make_folders: options.makes_folders, ..SaveOptions::default() }))
}

pub(in crate::ex) fn write(vi: &Vi, call: &Call) -> Result<()> {
    let (buffer, properties) = (vi.buffer(), vi.buffer().properties());
    if let Some(command) = call.argument.strip_prefix('!') {
        return shell::write(vi, call.lines(), command);
    } else if matches!(call.name, "update" | "xit" | "exit") && !properties.is_edited {
        return Ok(());
    }
    let (name, options) = take_options(vi, call)?;
    let appended = name.strip_prefix(">>").map(|name| name.trim_start_matches(BLANKS));
    if appended.is_none() && name.starts_with('>') {
        fail!("E494: Use w or w>>");
    }
    let named = vi.expand_name(appended.unwrap_or(name))?;
    let Some(path) = named.as_ref().or(properties.path.as_ref()) else { fail!("E32: No file name") };
    let is_own = properties.path.as_ref().map_or(Ok(false), |own| vi.is_same_file(own, path))?;
    let is_whole = call.addresses == 0 || call.lines().len() >= vi.lines().count();
    if appended.is_some() {
        let append = |text: Text| vi.append_to_path(path, text.to_string(), call.bang);
        return write_lines(vi, "FileAppend", path, call.lines(), append);
    } else if is_own && is_whole {
        return save(vi, &buffer, None, options);
    } else if is_own && !call.bang {
        fail!("E140: Use ! to write partial buffer");
    }
    check_free(vi, path, call.bang)?;
    if properties.path.is_none() && is_whole && !buffer.is_scratch() {
        return save(vi, &buffer, Some(path), options);
    }
    let (kind, lines) = if is_whole { ("BufWrite", 0..vi.lines().count()) } else { ("FileWrite", call.lines()) };
    write_lines(vi, kind, path, lines, |text| vi.write_path(path, text, &buffer, options))
}

pub(in crate::ex) fn save_as(vi: &Vi, call: &Call) -> Result<()> {
    let (name, options) = take_options(vi, call)?;
    let Some(path) = vi.expand_name(name)? else { fail!("E471: Argument required") };
    let buffer = vi.buffer();
    if buffer.properties().path == Some(vi.session.client.resolve(&path)) {
        return save(vi, &buffer, None, options);
    }
    check_free(vi, &path, call.bang)?;
    vi.fire("BufFilePre", &buffer)?;
    save(vi, &buffer, Some(&path), options)?;
    vi.fire("BufFilePost", &buffer)
}

/// Those that this session holds. One that fails keeps none of the others from being written.
pub(in crate::ex) fn write_all(vi: &Vi, call: &Call) -> Result<()> {
    let mut outcome = Ok(());
    for buffer in vi.session.buffers().iter().filter(|buffer| vi.session.holds(buffer) && buffer.properties().is_edited)
    {
        vi.yield_point()?;
        outcome = outcome.and(save_own(vi, buffer, call.bang));
    }
    outcome
}
