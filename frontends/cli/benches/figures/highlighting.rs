//! The highlighter beside one bare pass of syntect, on 7,000 lines of this project's source.

use std::path::Path;
use std::time::Instant;

use serde_json::json;
use syntect::easy::HighlightLines;
use two_face::theme::EmbeddedThemeName;

use crate::support::{Frontend, Home};
use crate::{PAUSE, median, medians, report, timed};

const LINES: usize = 7000;

fn source(path: &Path) -> String {
    let Ok(entries) = path.read_dir() else {
        return if path.extension().is_some_and(|end| end == "rs") {
            std::fs::read_to_string(path).unwrap()
        } else {
            String::new()
        };
    };
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths.iter().map(|path| source(path)).collect()
}

/// Like the plugin, it loads the grammar and compiles its patterns.
fn bare_pass(text: &str) {
    let (syntaxes, themes) = (two_face::syntax::extra_newlines(), two_face::theme::extra());
    let rust = syntaxes.find_syntax_by_name("Rust").unwrap();
    let mut highlighter = HighlightLines::new(rust, themes.get(EmbeddedThemeName::InspiredGithub));
    text.split_inclusive('\n').for_each(|line| drop(highlighter.highlight_line(line, &syntaxes)));
}

fn is_coloured(xi: &Frontend, row: usize) -> bool {
    xi.cache().rows[row].as_ref().is_some_and(|row| row["styles"] != json!([]))
}

pub(crate) fn run() {
    let all = source(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../../core-lib/src"));
    let text: String = all.split_inclusive('\n').cycle().take(LINES).collect();
    let (home, hung) = (Home::new(), Home::new());
    home.write("main.rs", &text);
    hung.write("main.rs", &text).plugin("hung", "", "exec sleep 900");
    let [bare, first, last, restyle, key, key_hung] = medians(7, || {
        let bare = timed(|| bare_pass(&text));
        let (began, mut xi) = (Instant::now(), Frontend::start(&home));
        xi.open("main.rs");
        xi.until(|xi| is_coloured(xi, 49));
        let first = began.elapsed().as_secs_f64() * 1e3;
        // The last screen gets guessed colours at once. What counts is when they are exact.
        xi.edit("scroll", json!([LINES - 50, LINES]));
        xi.await_plugins();
        let last = began.elapsed().as_secs_f64() * 1e3;
        assert!(is_coloured(&xi, LINES - 1));
        xi.edit("goto_line", json!({"line": LINES / 2}));
        let restyle = median((0..41).map(|_| timed(|| (xi.key("x"), xi.await_plugins()))));

        let mut other = Frontend::start(&hung);
        other.open("main.rs");
        other.edit("goto_line", json!({"line": LINES / 2}));
        // Enough to fill the pipe to the hung plugin.
        other.insert(&"x".repeat(100_000));
        other.press("undo");
        other.on_view("await_plugins", json!({"timeout_ms": 2 * bare as u64}));
        // Without the pause, a key would compete for a processor with the restyling of the one before.
        let rested_key = |xi: &mut Frontend| {
            std::thread::sleep(PAUSE);
            timed(|| xi.key("x"))
        };
        let [key, key_hung] = medians(101, || [&mut xi, &mut other].map(rested_key));
        [bare, first, last, restyle, key, key_hung]
    });
    report("first screen coloured / bare pass, ms", first, bare);
    report("last screen coloured / bare pass, ms", last, bare);
    report("key restyled / bare pass, ms", restyle, bare);
    report("key with a hung plugin / without, ms", key_hung, key);
}
