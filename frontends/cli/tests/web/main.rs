//! `ropewalk web`, driven through its sockets alone. `tests/test_browser*.py` has the tests that need a browser.

mod files;
mod frames;
mod guards;
mod keys;
mod sessions;
mod support;
