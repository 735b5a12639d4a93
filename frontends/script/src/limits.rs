//! How much a script may ask for.

use crate::{Result, Value, fail, memory};

/// Bytes in one string.
pub const STRING: usize = 256 << 20;
/// Items in one list or dictionary.
pub const ITEMS: usize = 16 << 20;
/// Items that printing, encoding or copying a value meets again, because containers are shared within it.
pub(crate) const REPEATED_ITEMS: usize = 1 << 20;
/// Operands, and commands within blocks, in one script, function or expression.
pub(crate) const PARTS: usize = 2 << 20;
/// Brackets within brackets in an expression, and containers within containers for `deepcopy()`.
pub(crate) const NESTING: usize = 100;
/// Containers within containers to print or encode.
pub(crate) const PRINTED_NESTING: usize = 256;
/// `:if`, `:for`, `:while` and `:try` within each other.
pub(crate) const BLOCKS: usize = 50;
/// Named parameters of one function.
pub(crate) const PARAMETERS: usize = 20;
/// Calls of user functions within each other: 'maxfuncdepth'.
pub(crate) const CALLS: usize = 100;
/// Calls, `eval()`, `:execute` and `:source` within each other, all counted.
pub(crate) const RECURSION: usize = 600;
/// Bytes of machine stack that the same may take. A task needs twice this, for the editor's own frames.
pub const STACK: usize = 8 << 20;
/// Bytes in the source of a pattern.
pub const PATTERN: usize = 1 << 20;
/// Bytes in a compiled pattern.
pub(crate) const COMPILED_PATTERN: usize = 32 << 20;
/// Steps in trying a pattern at one place. Within this range, it is 16 for each byte of the text.
pub(crate) const BACKTRACKING: std::ops::RangeInclusive<usize> = 1 << 20..=1 << 26;

/// For a string that is being made.
pub(crate) fn check_string(length: usize) -> Result<()> {
    if length > STRING {
        fail!("E342: Out of memory: a String is limited to {} MiB", STRING >> 20);
    }
    if length < memory::SMALL { Ok(()) } else { memory::check(length) }
}

pub(crate) fn check_items(count: usize) -> Result<()> {
    if count > ITEMS {
        fail!("E342: Out of memory: a List or Dictionary is limited to {ITEMS} items");
    }
    Ok(())
}

/// For a list that is about to be made.
pub(crate) fn check_list(count: usize) -> Result<()> {
    check_items(count).and_then(|()| memory::check(count * size_of::<Value>()))
}

/// Appends, unless that would pass the limit.
pub(crate) fn append(out: &mut String, text: &str) -> Result<()> {
    check_string(out.len() + text.len())?;
    out.push_str(text);
    Ok(())
}
