//! Runs the tests in `tests/vim`, which are written in Vim script. Each `Test_` function has a process and an empty folder
//! of its own, and fails by an error or by an `assert_*()`. `VIM_TEST=text` runs those with that text in their file or name.

use std::path::Path;

use serde_json::json;

use crate::support::{Home, Nvim};

/// What went wrong, if anything.
fn run(file: &Path, name: &str) -> Option<String> {
    let mut nvim = Nvim::embed(&Home::new(), &["--headless", "--clean", "-n"]);
    let source = format!("source {}", file.display().to_string().replace(' ', "\\ "));
    for command in [source, format!("call {name}()")] {
        if let Err(error) = nvim.try_call("nvim_command", json!([command])) {
            return Some(error.to_string());
        }
    }
    let errors = nvim.call("nvim_get_vvar", json!(["errors"]));
    (errors != json!([])).then(|| format!("{errors:#}"))
}

#[test]
fn every_test_in_vim_script_passes() {
    let wanted = std::env::var("VIM_TEST").unwrap_or_default();
    let mut count = 0;
    let mut failures = Vec::new();
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/vim")).unwrap() {
        let file = entry.unwrap().path();
        let source = std::fs::read_to_string(&file).unwrap();
        let heads = source.lines().filter_map(|line| line.strip_prefix("function"));
        let names = heads.filter_map(|head| head.trim_start_matches(['!', ' ']).split('(').next());
        for name in names.filter(|name| name.starts_with("Test_")) {
            let label = format!("{} {name}", file.file_name().unwrap().display());
            if label.contains(&wanted) {
                count += 1;
                failures.extend(run(&file, name).map(|failure| format!("{label}: {failure}")));
            }
        }
    }
    assert!(count > 0, "no test has {wanted:?} in its file or name");
    assert!(failures.is_empty(), "{} of {count} failed:\n{}", failures.len(), failures.join("\n"));
}
