//! Ex commands as dictionaries.

pub(super) static FUNCTIONS: &[super::Function] = &[];
