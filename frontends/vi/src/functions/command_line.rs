//! Functions about the command line and its history.

use super::Builtin;

pub(super) const FUNCTIONS: &[Builtin] = &[];
