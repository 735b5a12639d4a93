//! Functions about folds.

use super::Builtin;

pub(super) const FUNCTIONS: &[Builtin] = &[];
