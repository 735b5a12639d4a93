//! What a million edits by another client cost, and what storing history does, each beside the same work without.

use serde_json::json;

use crate::driver::sample;
use crate::support::{Dice, Frontend, Home};
use crate::{median, memory, report, timed};

const LINES: usize = 20_000;
const EDITS: usize = 1_000_000;
const RUNS: usize = 29;

pub(crate) fn run() {
    let home = Home::new();
    sample(&home, "file", LINES, '\n');
    let mut ann = Frontend::host(&home).keeping("ann", "file");
    sample(&home, "other", LINES, '\n');
    let mut unstored = Frontend::guest(&home);
    unstored.open("other");
    let keys: Vec<_> =
        (0..RUNS * 10).map(|_| [&mut ann, &mut unstored].map(|it| timed(|| it.key("x")) * 1e3)).collect();
    report("key, stored / not stored, µs", median(keys.iter().map(|it| it[0])), median(keys.iter().map(|it| it[1])));

    let pid = ann.request("hello", json!({}))["pid"].take();
    let (early_undo, early_memory) = (undo(&mut ann), memory(&pid, "VmHWM").unwrap());
    edit_all_over(&home);
    report("undo, behind a million / none, µs", undo(&mut ann), early_undo);
    report("memory, after a million / before, MB", memory(&pid, "VmHWM").unwrap(), early_memory);
    ann.save().unwrap();
    ann.leave();

    // The first visit replays every operation, and leaves a snapshot for the second.
    for label in ["operations", "a snapshot"] {
        let [stored, unstored] = [true, false].map(|keeps| visit(&home, keeps));
        report(&format!("first key, {label} / no history, ms"), stored[0], unstored[0]);
        report(&format!("first undo, {label} / no history, ms"), stored[1], unstored[1]);
    }
}

/// In microseconds.
fn undo(ann: &mut Frontend) -> f64 {
    let one = |_| {
        let elapsed = timed(|| ann.press("undo"));
        assert!(!ann.cache().marked().starts_with('x'));
        ann.press("redo");
        elapsed * 1e3
    };
    median((0..RUNS).map(one))
}

/// Each edit is a step of its own, in a new place below the first line.
fn edit_all_over(home: &Home) {
    let (mut bob, mut dice) = (Frontend::guest(home), Dice::new(1));
    bob.request("hello", json!({"updates": false}));
    bob.open("file");
    for _ in 0..EDITS {
        let place = json!({"line": 1 + dice.below(LINES - 1), "col": dice.below(60), "ty": "point_select"});
        bob.notify("edit", json!({"view_id": bob.view, "method": "gesture", "params": place}));
        bob.notify("edit", json!({"view_id": bob.view, "method": "insert", "params": {"chars": "y"}}));
    }
    bob.leave();
}

/// The time from asking for the file to the update of a key, and to the answer to an undo after it.
fn visit(home: &Home, keeps_history: bool) -> [f64; 2] {
    let mut ann = Frontend::host(home);
    ann.request("hello", json!({"name": "ann", "history": keeps_history}));
    let key = timed(|| {
        ann.open("file");
        ann.key("z");
    });
    let undo = key + timed(|| ann.press("undo"));
    assert!(ann.cache().pristine);
    ann.leave();
    [key, undo]
}
