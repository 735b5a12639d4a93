//! Runs the real binary, as its users do.

mod bad_input;
mod command_line;
mod dialect2017;
mod documents;
mod editing;
mod files;
mod highlighting;
mod line_cache;
mod plugin_calls;
mod plugin_lives;
mod search;
mod settings;
mod support;
mod updates;
