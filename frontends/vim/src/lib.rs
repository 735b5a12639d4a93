//! Vim's channels, in both directions.
