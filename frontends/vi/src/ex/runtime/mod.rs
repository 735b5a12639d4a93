//! Finding and running the scripts along 'runtimepath' and 'packpath'.
