//! Why the editor ends, and what it says then.

use std::io::{self, Write};

use crate::protocol::Refusal;

/// It passes up through whatever dialogs are open.
pub(crate) enum End {
    /// With this exit status.
    Quit(i32),
    Detached,
    Lost,
    Interrupted,
    Failed(String),
}

pub(crate) type Flow<T = ()> = Result<T, End>;

impl From<Refusal> for End {
    fn from(refusal: Refusal) -> Self {
        Self::Failed(refusal.message)
    }
}

impl End {
    /// Returns the exit status. Call it once the terminal has been given back.
    pub(crate) fn report(self) -> io::Result<i32> {
        let failed = |message: &str| Err(io::Error::other(message));
        match self {
            Self::Quit(status) => Ok(status),
            Self::Detached => {
                writeln!(io::stderr(), "The unsaved work stays in the daemon. `ropewalk edit` returns to it.")?;
                Ok(0)
            }
            Self::Lost => failed("the daemon is gone; `ropewalk recover` lists any unsaved work"),
            Self::Interrupted => failed("interrupted; any unsaved work stays in the daemon"),
            Self::Failed(cause) => failed(&cause),
        }
    }
}
