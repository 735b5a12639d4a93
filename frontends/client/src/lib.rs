//! What the shell commands and the tools for agents have in common: a JSON client of the daemon that reads live text,
//! applies patches, and lists or reverts changes. It has no access to the core, and all its calls block.

mod buffers;
mod daemon;
mod document;
mod error;
mod excerpt;
mod folders;
mod patch;
mod replace;
mod replacements;
mod review;
mod saving;
mod transaction;

pub use buffers::{Buffer, Buffers};
pub use daemon::{Daemon, ViewId};
pub use document::Document;
pub use error::{Error, Refusal, RefusalKind, Result};
pub use folders::{Folders, real_path};
pub use patch::Patch;
pub use replace::replace;
pub use review::{Change, Reviewed, Verdict, unified_diff};
pub use saving::Saved;
pub use transaction::{Action, Outcome};

#[cfg(test)]
fn seeded() -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { cases: 500, rng_seed: RngSeed::Fixed(2017), failure_persistence: None, ..Config::default() }
}
