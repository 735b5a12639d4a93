//! Commands that bring a file in, and the working folder.

use ropewalk_core::direct::is_remote;

use super::writing::{fire_for, fire_instead_for};
use super::{path_of, shell, text_of};
use crate::ex::syntax::expansion::FileOptions;
use crate::ex::{Call, plural};
use crate::messages::Kind;
use crate::options::Level;
use crate::{Dict, Opt, Result, Value, Vi, fail, refused};

/// Fails with a warning, unless that is the last one given and the buffer has not changed since. It stands in for a
/// question where `!` is taken, and holds up no client that cannot answer one.
fn warn_once(vi: &Vi, text: String) -> Result<()> {
    let warning = (text, vi.buffer().id, vi.buffer().tick());
    if vi.session.ex.warning.take().as_ref() == Some(&warning) {
        return Ok(());
    }
    vi.session.ex.warning.replace(Some(warning.clone()));
    Err(crate::Error::new(warning.0))
}

/// Reads the current buffer's file again, as a change that can be undone.
fn reload(vi: &Vi, encoding: Option<&str>, force: bool) -> Result<()> {
    let (buffer, cursor) = (vi.buffer(), vi.cursor());
    let properties = buffer.properties();
    let Some(path) = properties.path else { fail!("E32: No file name") };
    vi.check_may_change_window()?;
    if properties.is_edited && !force && vi.flag(Opt::AutoWriteAll) {
        vi.write_unasked(&buffer);
    }
    let force = force || buffer.properties().is_edited && vi.offer_to_save(&buffer)?;
    let properties = buffer.properties();
    if properties.is_edited && !force {
        fail!("E37: No write since last change (add ! to override)");
    }
    let others = vi.session.client.others_with_unsaved_work(buffer.id);
    if !others.is_empty() {
        warn_once(vi, format!("E37: This drops unsaved text by {} (:e! again to do so)", others.join(", ")))?;
    }
    vi.close_undo_group();
    if is_remote(&path) && properties.exists || vi.is_file(&path)? {
        vi.reread(&buffer, encoding, force)?;
    } else if properties.is_edited {
        vi.session.client.announce_reload(buffer.id);
        vi.replace_lines(0..vi.lines().count(), "")?;
        vi.editor.core.set_edited(buffer.id, false);
    }
    vi.set_cursor(vi.lines().clamp_to_char(cursor));
    buffer.ex.was_announced.set(false);
    vi.announce(&buffer)
}

/// What comes after a file has been opened for a command with these options.
pub(in crate::ex) fn finish_opening(vi: &Vi, options: &FileOptions) -> Result<()> {
    if options.encoding.is_some() && vi.buffer().properties().exists && !vi.buffer().properties().is_edited {
        vi.reread(&vi.buffer(), options.encoding, false)?;
    } else if let Some(encoding) = options.encoding {
        vi.set_option_value(Opt::FileEncoding, Level::Local, encoding.into())?;
    }
    options.command.as_ref().map_or(Ok(()), |command| vi.execute(command))
}

pub(in crate::ex) fn edit(vi: &Vi, call: &Call) -> Result<()> {
    let mut options = FileOptions::read(call.argument)?;
    let own = vi.buffer().properties().path;
    let alternate = vi.buffer_for_sign(options.rest);
    match if alternate.is_some() { None } else { vi.expand_name(options.rest)? } {
        Some(path) if own != Some(vi.session.client.resolve(&path)) => vi.edit_path(Some(&path), call.bang)?,
        None if let Some(alternate) = alternate => {
            vi.switch_to(&alternate, call.bang)?;
            vi.list_buffer(&vi.buffer())?;
        }
        _ => reload(vi, options.encoding.take(), call.bang)?,
    }
    if call.name == "view" {
        vi.buffer().mark_read_only(&vi.editor, true);
    }
    finish_opening(vi, &options)
}

pub(in crate::ex) fn edit_new(vi: &Vi, call: &Call) -> Result<()> {
    vi.edit_path(None, call.bang)
}

pub(in crate::ex) fn read(vi: &Vi, call: &Call) -> Result<()> {
    if let Some(command) = call.argument.strip_prefix('!').or(call.bang.then_some(call.argument)) {
        return shell::read(vi, call.last, command);
    }
    let path = vi.expand_name(FileOptions::read(call.argument)?.rest)?;
    let Some(path) = path.or(vi.buffer().properties().path) else { fail!("E32: No file name") };
    if fire_instead_for(vi, "FileReadCmd", &path, call.last..call.last)? {
        return Ok(());
    }
    fire_for(vi, "FileReadPre", &path)?;
    let mut size = 0;
    let new = vi.fill_lines(call.last..call.last, |_| vi.read_path(&path).inspect(|text| size = text.len()))?;
    vi.go_to_indent(new.start);
    vi.say(Kind::Message, &format!("\"{}\" {}L, {}B", text_of(&path), new.len(), size));
    fire_for(vi, "FileReadPost", &path)
}

pub(in crate::ex) fn file(vi: &Vi, call: &Call) -> Result<()> {
    let buffer = vi.buffer();
    if let Some(path) = vi.expand_name(call.argument)? {
        return vi.rename_buffer(&buffer, &text_of(&path));
    }
    let (lines, properties) = (vi.lines(), buffer.properties());
    let notes = [(properties.is_edited, "[Modified]"), (properties.path.is_some() && !properties.exists, "[New]")];
    let notes: String =
        notes.iter().chain(&[(vi.flag(Opt::ReadOnly), "[readonly]")]).filter(|it| it.0).map(|it| it.1).collect();
    let place = match lines.text.is_empty() {
        true => "--No lines in buffer--".into(),
        false => format!("{} --{}%--", plural(lines.count(), "line"), (vi.cursor().line + 1) * 100 / lines.count()),
    };
    let gap = if notes.is_empty() { "" } else { " " };
    vi.say(Kind::Echo, &format!("\"{}\" {notes}{gap}{place}", vi.session.label_of(&buffer)));
    Ok(())
}

/// The core follows files by itself; this is for those whose changes it cannot hear of.
pub(in crate::ex) fn check_time(vi: &Vi, call: &Call) -> Result<()> {
    let named = (!call.argument.is_empty()).then(|| vi.buffer_named(call.argument)).transpose()?;
    let only = named.map(|buffer| buffer.number).or(call.count().map(|number| number as i64));
    for buffer in vi.session.buffers().into_iter().filter(|buffer| only.is_none_or(|only| only == buffer.number)) {
        let tick = buffer.tick();
        if vi.session.holds(&buffer) {
            vi.wait(vi.editor.core.follow_file(buffer.id))?;
        }
        // A file may also have changed and kept its size and its time, which only reading it shows.
        let properties = buffer.properties();
        let is_followed = vi.session.holds(&buffer) && !properties.is_edited && !buffer.is_scratch();
        if is_followed && properties.path.filter(|path| !is_remote(path)).map_or(Ok(false), |path| vi.is_file(&path))? {
            vi.reread(&buffer, Some(properties.encoding).filter(|name| *name != "UTF-8"), false)?;
        }
        if buffer.tick() != tick {
            vi.fire("FileChangedShellPost", &buffer)?;
        }
    }
    Ok(())
}

pub(in crate::ex) fn recover(vi: &Vi, call: &Call) -> Result<()> {
    if let Some(path) = vi.expand_name(call.argument)? {
        vi.edit_file(&path)?;
    }
    let (client, view) = (&vi.session.client, vi.session.hold(&vi.buffer())?);
    if call.bang {
        vi.wait(client.discard_recovery(view, None))?.map_err(no_journal)?;
        vi.say(Kind::Message, "Unsaved work discarded");
        return Ok(());
    } else if vi.is_saved_since(None)? {
        warn_once(
            vi,
            "E308: The file has been saved since that work was left (:recover again to replace its text)".into(),
        )?;
    }
    vi.recover_work(None)
}

fn no_journal(error: ropewalk_core::Error) -> crate::Error {
    crate::Error::new(format!("E305: {}", refused(error)))
}

impl Vi<'_> {
    /// Whether the current buffer's file is newer than the journal with this id, or else than its newest.
    pub fn is_saved_since(&self, journal: Option<&str>) -> Result<bool> {
        let view = self.session.hold(&self.buffer())?;
        let checked = self.wait(self.session.client.check_recovery(view, journal))?;
        Ok(matches!(checked, Err(ropewalk_core::Error::SavedSince(_))))
    }

    /// Takes that journal's work into the current buffer.
    pub fn recover_work(&self, journal: Option<&str>) -> Result<()> {
        let view = self.session.hold(&self.buffer())?;
        self.close_undo_group();
        self.wait(self.session.client.recover(view, journal))?.map_err(no_journal)?;
        self.say(Kind::Message, "Unsaved work recovered");
        Ok(())
    }
}

pub(in crate::ex) fn set_file_type(vi: &Vi, call: &Call) -> Result<()> {
    if vi.did_filetype() {
        return Ok(());
    }
    vi.set_option_value(Opt::FileType, Level::Local, call.argument.trim_start_matches("FALLBACK ").into())
}

impl Vi<'_> {
    /// The buffer that `#` or `#2` stands for, which need not have a name.
    pub(in crate::ex) fn buffer_for_sign(&self, name: &str) -> Option<std::rc::Rc<crate::Buffer>> {
        match name.strip_prefix('#')? {
            "" => self.alternate(),
            number => self.buffer_numbered(number.parse().ok()?),
        }
    }

    /// A name that does not start with `/` or `.` is looked for along 'cdpath'.
    pub fn change_folder(&self, folder: &str) -> Result<()> {
        self.check_unsandboxed()?;
        let bases = if folder.starts_with(['/', '.']) {
            String::new()
        } else {
            self.expand_environment(&self.string(Opt::CdPath))
        };
        for base in bases.split(',').chain([""]) {
            if let Some(found) = self.find_folder(&path_of(base).join(path_of(folder)))? {
                self.session.ex.previous_folder.replace(Some(self.session.folder()));
                return self.enter_folder(&found, "global");
            }
        }
        fail!("E344: Can't find directory \"{folder}\" in cdpath")
    }

    /// `scope` is what the patterns of the events are for.
    pub(super) fn enter_folder(&self, folder: &std::path::Path, scope: &str) -> Result<()> {
        if folder == self.session.folder() {
            return Ok(());
        }
        let name = text_of(folder);
        let fire = |event, key| {
            let details = Dict::default();
            details.set(key, name.as_str().into());
            details.set("scope", if scope == "auto" { "window" } else { scope }.into());
            details.set("changed_window", Value::Bool(false));
            self.with_details(details, || self.fire_with(event, scope, &name, &self.buffer()))
        };
        fire("DirChangedPre", "directory")?;
        self.session.client.set_folder(folder);
        self.session.touch();
        fire("DirChanged", "cwd")
    }
}

pub(in crate::ex) fn change_folder(vi: &Vi, call: &Call) -> Result<()> {
    let folder = match call.argument {
        "-" => vi.session.ex.previous_folder.borrow().clone(),
        "" if !vi.flag(Opt::CdHome) => return print_folder(vi, call),
        "" => vi.expand_name("~")?,
        name => vi.expand_name(name)?,
    };
    let Some(folder) = folder else { fail!("E186: No previous directory") };
    vi.change_folder(&text_of(&folder))
}

pub(in crate::ex) fn print_folder(vi: &Vi, _: &Call) -> Result<()> {
    vi.say(Kind::Message, &text_of(&vi.session.folder()));
    Ok(())
}
