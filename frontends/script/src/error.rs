//! Why a command stopped.

use std::fmt;

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Error {
    /// With Vim's number, its whole message, and the full name of the innermost Ex command that it arose in.
    Failed { number: Option<u16>, message: String, command: Option<&'static str> },
    /// By `:throw`.
    Thrown(String),
    /// By `<C-c>`.
    Interrupted,
    /// A key that cannot do its work, as `k` on the first line. It ends a macro or a mapping, and shows no message.
    Beep,
}

impl Error {
    /// A message that starts like `E474: ` gives the error that number.
    pub fn new(message: impl Into<String>) -> Self {
        let message = message.into();
        let number = message.strip_prefix('E').and_then(|rest| rest.split_once(':')?.0.parse().ok());
        Self::Failed { number, message, command: None }
    }

    pub fn number(&self) -> Option<u16> {
        if let Self::Failed { number, .. } = self { *number } else { None }
    }

    /// Whether both are the same, but for the command that they name.
    pub(crate) fn is_same_failure(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Failed { message, .. }, Self::Failed { message: other, .. }) => message == other,
            _ => self == other,
        }
    }

    /// Names the command, unless an inner one has been named.
    pub fn within(self, name: &'static str) -> Self {
        match self {
            Self::Failed { number, message, command: None } => Self::Failed { number, message, command: Some(name) },
            other => other,
        }
    }

    /// As `:catch` and an API client see it.
    pub fn exception(&self) -> String {
        match self {
            Self::Failed { message, command: Some(command), .. } => format!("Vim({command}):{message}"),
            Self::Failed { message, command: None, .. } => format!("Vim:{message}"),
            Self::Thrown(value) => value.clone(),
            Self::Interrupted => "Vim:Interrupt".into(),
            Self::Beep => String::new(),
        }
    }
}

/// As the user sees it.
impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Failed { message, .. } => f.write_str(message),
            Self::Thrown(value) => write!(f, "E605: Exception not caught: {value}"),
            Self::Interrupted => f.write_str("Interrupted"),
            Self::Beep => Ok(()),
        }
    }
}

impl std::error::Error for Error {}

/// Returns an [`Error::Failed`] with a formatted message.
#[macro_export]
macro_rules! fail {
    ($($words:tt)*) => { return Err($crate::Error::new(format!($($words)*))) };
}

#[cfg(test)]
mod tests {
    use super::Error;

    #[test]
    fn an_error_keeps_its_number() {
        let numbers =
            ["E15: Invalid", "E1545: Long", "Error: E15", "Plain"].map(|it| Error::new(it).within("let").number());
        assert_eq!(numbers, [Some(15), Some(1545), None, None]);
    }
}
