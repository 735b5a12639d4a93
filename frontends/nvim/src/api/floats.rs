//! Opening windows, floating or not, and saying where they are.

pub(super) static FUNCTIONS: &[super::Function] = &[];
