//! Saves a program's work, and nobody else's.

use serde_json::{Value, json};

use crate::{Daemon, Error, Refusal, RefusalKind, Result, ViewId};

/// What came of a save. Unless it is [`Saved::Yes`], the text stays in the daemon.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Saved {
    /// The file has the buffer's text.
    Yes,
    /// The buffer holds unsaved work by those authors.
    HoldsWorkOf(Vec<String>),
    /// The file has changed in a way that a person has to settle.
    Clashes,
    /// It could not be written, for that reason.
    Failed(String),
}

impl Saved {
    /// Why the file was not saved, as a clause.
    pub fn obstacle(&self) -> Option<String> {
        Some(match self {
            Self::Yes => return None,
            Self::HoldsWorkOf(others) if others.is_empty() => "it holds someone else's unsaved work".into(),
            Self::HoldsWorkOf(others) => format!("it holds unsaved work by {}", others.join(", ")),
            Self::Clashes => "it clashes with a change on the disk".into(),
            Self::Failed(cause) => cause.clone(),
        })
    }
}

impl Daemon {
    /// Saves a buffer unless it holds unsaved work of anyone else.
    pub fn save(&mut self, view: &ViewId) -> Result<Saved> {
        self.save_with(view, json!({}))
    }

    /// `params` are further ones of the method `save`.
    pub(crate) fn save_with(&mut self, view: &ViewId, mut params: Value) -> Result<Saved> {
        // Tidying on save would change lines that the program did not edit.
        let exact = json!({"trim_trailing_whitespace": false, "save_with_newline": false});
        self.run("modify_user_config", json!({"domain": {"user_override": view}, "changes": exact}))?;
        params["view_id"] = json!(view);
        params["only_own"] = true.into();
        params["make_folders"] = true.into();
        Ok(match self.run("save", params) {
            Ok(()) => Saved::Yes,
            Err(Error::Refused(Refusal { kind, message })) => match kind {
                Some(RefusalKind::Unsaved { others }) => Saved::HoldsWorkOf(others),
                Some(RefusalKind::Conflict) => Saved::Clashes,
                _ => Saved::Failed(message),
            },
            Err(other) => return Err(other),
        })
    }
}
