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

/// Saves a whole buffer in its own file, or in `new_path`, which then becomes its own.
fn save(vi: &Vi, buffer: &Rc<Buffer>, new_path: Option<&Path>, options: SaveOptions) -> Result<()> {
    let properties = buffer.properties();
    let Some(path) = new_path.or(properties.path.as_deref()) else { fail!("E32: No file name") };
    if buffer.is_scratch() {
        fail!("E382: Cannot write, 'buftype' option is set");
    } else if new_path.is_none() && vi.fire_instead("BufWriteCmd", buffer)? {
        return Ok(());
    } else if &*buffer.options.string(Opt::BufType) == "acwrite" {
        fail!("E676: No matching autocommands for acwrite buffer");
    } else if !options.force && new_path.is_none() && buffer.is_read_only() {
        fail!("E45: 'readonly' option is set (add ! to override)");
    }
    let is_new = if new_path.is_some() { !vi.is_file(path)? } else { !properties.exists };
    let full_name = text_of(&vi.session.client.resolve(path));
    vi.fire_with("BufWritePre", &full_name, &vi.session.shortened(path), buffer)?;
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
    if vi.buffer_at(&text_of(path)).is_some_and(|there| there.id != vi.buffer().id) {
        fail!("E139: File is loaded in another buffer");
    } else if !force && vi.is_file(path)? {
        fail!("E13: File exists (add ! to override)");
    }
    Ok(())
}

/// Takes any `++p`, and any `++enc` and `++ff`, which are set in the buffer. Returns the name after them.
fn take_options<'a>(vi: &Vi, call: &Call<'a>) -> Result<(&'a str, SaveOptions)> {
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
        let text = part_of(&vi.lines(), call.lines()).to_string();
        let size = (call.lines().len(), text.len());
        return vi.append_to_path(path, text, call.bang).map(|()| say_written(vi, path, false, size, "appended"));
    } else if is_own && is_whole {
        return save(vi, &buffer, None, options);
    } else if is_own && !call.bang {
        fail!("E140: Use ! to write partial buffer");
    }
    check_free(vi, path, call.bang)?;
    if properties.path.is_none() && is_whole && !buffer.is_scratch() {
        return save(vi, &buffer, Some(path), options);
    }
    let (is_new, lines) = (!vi.is_file(path)?, vi.lines_of(&buffer));
    let range = if is_whole { 0..lines.count() } else { call.lines() };
    let text = part_of(&lines, range.clone());
    let size = (range.len(), text.len());
    vi.write_path(path, text, &buffer, options).map(|()| say_written(vi, path, is_new, size, "written"))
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
    let options = SaveOptions { force: call.bang, ..SaveOptions::default() };
    let mut outcome = Ok(());
    for buffer in vi.session.buffers().iter().filter(|buffer| vi.session.holds(buffer) && buffer.properties().is_edited)
    {
        vi.yield_point()?;
        outcome = outcome.and(match buffer.properties().path {
            Some(_) => vi.in_buffer(buffer, || save(vi, buffer, None, options)),
            None => Err(crate::Error::new(format!("E141: No file name for buffer {}", buffer.number))),
        });
    }
    outcome
}
