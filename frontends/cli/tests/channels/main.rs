//! Drives the real binary as the peer of a Vim channel. The tests with a real Vim are in `tests/` at the top.

mod commands;
mod envelopes;
mod fuzz;
mod peer;
mod scripts;
