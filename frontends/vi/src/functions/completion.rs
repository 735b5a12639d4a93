//! Functions about completion, abbreviations and digraphs.

use super::Builtin;

pub(super) const FUNCTIONS: &[Builtin] = &[];
