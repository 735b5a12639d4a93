//! 'backupcopy' and 'fileencodings'. They are views of the core's settings too, but their global values hold at once in
//! every buffer, and before a file is opened.

use ropewalk_core::direct::is_encoding;
use serde_json::Value as Json;

use super::Level;
use crate::messages::Kind;
use crate::{Opt, Result, Value, Vi};

/// Whether a value of 'backupcopy' asks for a file to be overwritten, and not replaced.
fn saves_in_place(value: &str) -> bool {
    value.split(',').any(|word| word == "yes")
}

/// Writes the value that an option has been given to the core.
pub(super) fn write(vi: &Vi, option: Opt, level: Level, value: &Value) -> Result<()> {
    let value = value.string().unwrap_or_default();
    let (name, setting): (_, Json) = match option {
        Opt::BackupCopy => ("save_in_place", saves_in_place(&value).into()),
        _ => ("encodings", encodings(vi, &value).into()),
    };
    if option == Opt::BackupCopy && level != Level::Global {
        vi.editor.core.modify_shared_settings(vi.buffer().id, |shared| {
            shared.overrides.remove(name);
            shared
                .overrides
                .extend((level == Level::Local && !value.is_empty()).then(|| (name.into(), setting.clone())));
        });
    }
    if option == Opt::FileEncodings || level != Level::Local {
        vi.editor.general_settings.borrow_mut().insert(name.into(), setting);
        vi.editor.sessions().iter().try_for_each(|session| vi.editor.give_general_settings_to(&session.client))?;
    }
    Ok(())
}

/// A byte-order mark always counts, and the locale's encoding is what a guess falls back on.
fn encodings(vi: &Vi, value: &str) -> Vec<String> {
    let names = value.split(',').filter(|name| !matches!(*name, "" | "ucs-bom" | "default"));
    let (known, unknown): (Vec<_>, Vec<_>) = names.map(String::from).partition(|name| is_encoding(name));
    if !unknown.is_empty() {
        vi.say(Kind::Warning, &format!("'fileencodings': not supported, and passed over: {}", unknown.join(", ")));
    }
    known
}

/// The `stored` value, unless the settings say otherwise.
pub(super) fn read(vi: &Vi, option: Opt, stored: Value) -> Value {
    let (in_place, encodings) = vi.editor.core.file_settings(vi.buffer().id);
    match option {
        Opt::BackupCopy if in_place && !saves_in_place(&stored.string().unwrap_or_default()) => "yes".into(),
        Opt::FileEncodings
            if !encodings.is_empty() && !vi.editor.general_settings.borrow().contains_key("encodings") =>
        {
            format!("ucs-bom,{}", encodings.join(",")).into()
        }
        _ => stored,
    }
}
