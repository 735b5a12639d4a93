//! Vim script: values, expressions, statements and patterns. It reaches an editor only through [`Host`].
//!
//! It serves the crates of this workspace, and is no part of the stable API.
#![doc(hidden)]
#![allow(missing_docs)]

mod error;

pub use error::{Error, Result};
