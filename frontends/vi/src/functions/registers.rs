//! Functions about registers, marks, jumps and selections.

use super::Builtin;

pub(super) const FUNCTIONS: &[Builtin] = &[];
