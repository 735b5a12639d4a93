//! Functions about searching the buffer.

use super::Builtin;

pub(super) const FUNCTIONS: &[Builtin] = &[];
