//! Vim script: values, expressions, statements and patterns. It reaches an editor only through [`Host`].
//!
//! It serves the crates of this workspace, and is no part of the stable API.
#![doc(hidden)]
#![allow(missing_docs)]

mod autoload;
mod builtins;
mod call_stack;
mod error;
mod expression;
mod function;
mod host;
pub mod limits;
mod memory;
mod origin;
mod pattern;
mod predefined;
mod state;
mod statement;
mod text;
mod value;
mod variables;

pub use builtins::{
    function_names, fuzzy_positions, fuzzy_score, list_matches, modify_file_name, report_failed_check, wants_submatches,
};
pub use call_stack::source_name;
pub use error::{Error, Result};
pub use expression::evaluate;
pub use function::{call, check_count};
pub use host::{Echo, Host};
pub use memory::DEFAULT_MEMORY_LIMIT;
pub use origin::Origin;
pub use pattern::{
    Captures, Class, Keywords, Landmarks, Locator, Pattern, Place, Replacement, Subject, Syntax, pattern_end,
};
pub use state::{Globals, Stack};
pub use statement::{call_with_range, extent, is_unfinished, run, run_line, script_path, source, statement_names};
pub use text::{from_bytes, to_bytes};
pub use value::{Blob, Dict, Func, List, Unfolding, Value};
pub use variables::variable;
