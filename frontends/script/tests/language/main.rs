//! The language, through its public interface.

mod builtins;
mod expressions;
mod host;
mod limits;
mod memory;
mod patterns;
mod statements;

use host::TestHost;
use ropewalk_script::{evaluate, source};

/// Each expression with its value as `string()` gives it, or with the start of its error.
#[track_caller]
fn check_values(cases: &[(&str, &str)]) {
    for (expression, expected) in cases {
        match evaluate(&TestHost::new(), expression) {
            Ok(value) => assert_eq!(value.repr(), *expected, "{expression}"),
            Err(error) => assert!(error.to_string().starts_with(expected), "{expression}: {error}"),
        }
    }
}

/// What a script shows, and then its exception, joined by semicolons.
fn output(host: &TestHost, script: &str) -> String {
    let exception = source(host, None, script).err().map(|error| error.exception());
    host.output.take().into_iter().chain(exception).collect::<Vec<_>>().join("; ")
}

#[track_caller]
fn check_scripts(cases: &[(&str, &str)]) {
    for (script, expected) in cases {
        assert_eq!(output(&TestHost::new(), script), *expected, "{script}");
    }
}
