//! Runs the real binary, as its users do.

mod bad_input;
mod command_line;
mod daemon;
mod dialect2017;
mod documents;
mod editing;
mod files;
mod highlighting;
mod language_servers;
mod line_cache;
mod nvim_api;
mod nvim_channels;
mod nvim_fuzz;
mod nvim_screen;
mod nvim_typing;
mod plugin_calls;
mod plugin_lives;
mod questions;
mod recovery;
mod search;
mod settings;
mod sharing;
mod support;
mod terminal;
mod updates;
mod watching;
