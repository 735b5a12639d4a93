//! Searching a tree of source files beside `rg` if it is installed, and narrowing a long list of paths.

use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

use crate::support::{BINARY, Frontend, Home};
use crate::{medians, report, timed};

const RUNS: usize = 9;
const SOURCE_FILES: usize = 30_000;
const PATHS: usize = 200_000;
const FIRST_RESULTS_MS: f64 = 50.0;
const FRAME_MS: f64 = 16.0;
const PATTERNS: [(&str, &str); 3] = [("rare", "MOST_RECENT"), ("common", "unwrap_or_else"), ("regex", r"fn \w+_mut\(")];

pub(crate) fn run() {
    let (home, mut sources) = (Home::new(), Vec::new());
    let repository = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    for folder in ["core-lib", "frontends"] {
        collect_sources(&repository.join(folder), folder, &mut sources);
    }
    let copies = || (0..).flat_map(|copy| sources.iter().map(move |(name, text)| (format!("{copy}/{name}"), text)));
    for (name, text) in copies().take(SOURCE_FILES) {
        home.write(&format!("tree/{name}"), text);
    }
    let _host = Frontend::host(&home);
    let mut xi = Frontend::guest(&home);
    search(&home, &mut xi);
    for (name, _) in copies().take(PATHS) {
        home.write(&format!("paths/{name}"), "");
    }
    narrow(&mut xi);
}

fn collect_sources(folder: &Path, name: &str, sources: &mut Vec<(String, Vec<u8>)>) {
    for entry in folder.read_dir().unwrap().map(Result::unwrap) {
        let name = format!("{name}/{}", entry.file_name().display());
        if entry.path().is_dir() {
            collect_sources(&entry.path(), &name, sources);
        } else if name.ends_with(".rs") {
            sources.push((name, std::fs::read(entry.path()).unwrap()));
        }
    }
}

/// Returns the time, and the number of lines that it printed.
fn run_grep(home: &Home, program: &str, arguments: &[&str]) -> (f64, usize) {
    let mut output = Vec::new();
    let time = timed(|| output = home.command(program).args(arguments).output().unwrap().stdout);
    (time, output.split(|byte| *byte == b'\n').count())
}

fn read(xi: &mut Frontend, list: &Value, query: &str, waits: bool) -> Value {
    xi.request("read_list", json!({"list_id": list, "query": query, "count": 20, "wait": waits}))
}

/// The times until a search's first results and until its end.
fn list_matches(xi: &mut Frontend, pattern: &str) -> [f64; 2] {
    let source = json!({"source": "search", "folder": "tree", "chars": pattern, "regex": true, "case_sensitive": true});
    let mut list = Value::Null;
    let first = timed(|| {
        list = xi.request("open_list", source);
        loop {
            let announced = xi.seen("list_changed").len();
            if read(xi, &list, "", false)["matched"] != 0 {
                break;
            }
            xi.until(|xi| xi.seen("list_changed").len() > announced);
        }
    });
    let rest = timed(|| read(xi, &list, "", true));
    xi.request("close_list", json!({"list_id": list}));
    [first, first + rest]
}

fn search(home: &Home, xi: &mut Frontend) {
    let has_rg = Command::new("rg").arg("--version").output().is_ok();
    for (label, pattern) in PATTERNS {
        let [ours, theirs, first, whole] = medians(RUNS, || {
            let (ours, lines) = run_grep(home, BINARY, &["grep", pattern, "tree"]);
            let (theirs, their_lines) =
                if has_rg { run_grep(home, "rg", &["--column", pattern, "tree"]) } else { (f64::NAN, lines) };
            assert_eq!(lines, their_lines);
            let [first, whole] = list_matches(xi, pattern);
            [ours, theirs, first, whole]
        });
        report(&format!("{label}: ropewalk grep / rg, ms"), ours, theirs);
        report(&format!("{label}: the whole list / rg, ms"), whole, theirs);
        report(&format!("{label}: first results / target, ms"), first, FIRST_RESULTS_MS);
    }
}

fn narrow(xi: &mut Frontend) {
    const TYPED: &str = "17edlistsour";
    let list = xi.request("open_list", json!({"source": "files", "folder": "paths"}));
    assert_eq!(read(xi, &list, "", true)["total"], PATHS);
    let [answered, finished] = [false, true].map(|waits| {
        let keys: [f64; TYPED.len()] = medians(RUNS, || {
            read(xi, &list, "", true);
            std::array::from_fn(|key| timed(|| read(xi, &list, &TYPED[..=key], waits)))
        });
        keys.into_iter().fold(0.0, f64::max)
    });
    report("finder's slowest key, answered / a frame", answered, FRAME_MS);
    report("finder's slowest key, finished / a frame", finished, FRAME_MS);
}
