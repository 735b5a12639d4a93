//! Functions about mappings, autocommands and scripts.

use super::Builtin;

pub(super) const FUNCTIONS: &[Builtin] = &[];
