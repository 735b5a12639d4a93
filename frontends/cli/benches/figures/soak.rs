//! Clients of both protocols come, edit and go, beside a plugin that always crashes. What the core holds after many
//! rounds is set beside what it held after a tenth of them. It reads `/proc`.

use serde_json::json;

use crate::support::{Frontend, Home, Nvim};
use crate::{memory, report};

const ROUNDS: usize = 2000;

pub(crate) fn run() {
    let home = Home::new();
    home.write("shared.rs", "fn main() {}\n".repeat(200)).write("own", "text\n");
    home.write(".config/ropewalk/plugins/doomed/manifest.toml", "name = 'doomed'\nexec_path = 'false'");
    let mut host = Frontend::host(&home);
    let pid = host.request("hello", json!({}))["pid"].take();
    host.open("shared.rs");
    let mut held = [ROUNDS / 10, ROUNDS - ROUNDS / 10].map(|rounds| {
        for _ in 0..rounds {
            round(&home);
            host.sync();
            host.heard.clear();
        }
        [memory(&pid, "RssAnon").unwrap(), std::fs::read_dir(format!("/proc/{pid}/fd")).unwrap().count() as f64]
            .into_iter()
    });
    let [early, late] = &mut held;
    for ((name, late), early) in ["memory, MB", "file descriptors"].into_iter().zip(late).zip(early) {
        report(&format!("late / early: {name}"), late, early);
    }
}

fn round(home: &Home) {
    let (mut json, mut ui) = (Frontend::guest(home), Nvim::guest(home).with_ui(80, 24, json!({"ext_linegrid": true})));
    json.open("shared.rs");
    // Enough to fill the buffer's log of changes, which is bounded, within the early rounds.
    (0..100).for_each(|_| json.insert("/"));
    ui.keys(":edit shared.rs<CR>Go// vi<Esc>u:split own<CR>Amore<Esc>:bwipeout!<CR>");
    json.press("undo");
    Nvim::guest(home).eval("[system('true'), map(range(100), 'v:val')]");
    json.on_view("save", json!({}));
    json.leave();
    ui.end_input();
    ui.ended();
}
