//! Functions about highlights, matches, signs and the screen.

use super::Builtin;

pub(super) const FUNCTIONS: &[Builtin] = &[];
