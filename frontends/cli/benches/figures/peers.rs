//! Everyday work over both protocols, beside `nvim` if it is installed. Each result is checked in the saved file.

use std::time::Duration;

use crate::driver::{Driver, Patch, Protocol, sample};
use crate::support::{BINARY, Dice, Home};
use crate::{PAUSE, median, report, timed};

const RUNS: usize = 5;
const BIG: usize = 1_600_000;
const MEDIUM: usize = 160_000;
const CURSORS: usize = 10_000;
const EDITS: usize = 20_000;
const KEYS: usize = 29;

type Start<'a> = &'a dyn Fn(&str) -> Driver;
type Scenario = fn(&Home, Start) -> Vec<(&'static str, f64)>;

pub(crate) fn run() {
    let has_nvim = std::process::Command::new("nvim").arg("--version").output().is_ok();
    let entrants =
        [(BINARY, &[][..], Protocol::Json), (BINARY, &[], Protocol::Msgpack), ("nvim", &["-n"], Protocol::Msgpack)];
    let entrants = &entrants[..2 + usize::from(has_nvim)];
    let scenarios: [Scenario; 6] = [start, big, typing, replace, cursors, long_line];
    for scenario in scenarios {
        let measure = |(program, flags, protocol): &(&str, &[&str], Protocol)| {
            let home = Home::new();
            scenario(&home, &|file| Driver::start(&home, program, flags, *protocol, file))
        };
        let runs: Vec<Vec<_>> = (0..RUNS).map(|_| entrants.iter().map(measure).collect()).collect();
        for (figure, (name, _)) in runs[0][0].iter().enumerate() {
            let of = |entrant: usize| {
                median(runs.iter().map(|run| run.get(entrant).map_or(f64::NAN, |figures| figures[figure].1)))
            };
            report(&format!("{name}, json"), of(0), of(2));
            report(&format!("{name}, msgpack"), of(1), of(2));
        }
    }
}

/// In microseconds.
fn key(editor: &mut Driver, pause: Duration) -> f64 {
    let one = |_| {
        editor.settle();
        std::thread::sleep(pause);
        timed(|| editor.key())
    };
    median((0..KEYS).map(one)) * 1e3
}

fn saved(home: &Home, editor: &mut Driver, file: &str) -> String {
    editor.save();
    home.read_text(file)
}

fn start(home: &Home, start: Start) -> Vec<(&'static str, f64)> {
    sample(home, "small", 100, '\n');
    vec![("start, ms", median((0..9).map(|_| timed(|| start("small")))))]
}

fn big(home: &Home, start: Start) -> Vec<(&'static str, f64)> {
    sample(home, "big", BIG, '\n');
    let mut started = None;
    let first_paint = timed(|| started = Some(start("big")));
    let mut editor = started.unwrap();
    let load = first_paint + timed(|| editor.show_the_end());
    editor.start_typing(BIG / 2);
    let figures = vec![
        ("100 MB: first paint, ms", first_paint),
        ("100 MB: last line, ms", load),
        ("100 MB: key, µs", key(&mut editor, Duration::ZERO)),
        ("100 MB: key after a pause, µs", key(&mut editor, PAUSE)),
        ("100 MB: save, ms", timed(|| editor.save())),
        ("100 MB: memory, MB", editor.peak_memory()),
    ];
    assert_eq!(home.path("big").metadata().unwrap().len(), (63 * BIG + 2 * KEYS) as u64);
    figures
}

/// Runs of typing and of deleting, at places all over a growing text. Returns that text too.
fn made_up_session() -> (Vec<Patch>, String) {
    let (mut dice, mut text, mut patches, mut at) = (Dice::new(1), String::new(), Vec::new(), 0);
    while patches.len() < EDITS {
        at = if dice.below(20) == 0 { dice.below(text.len() + 1) } else { at };
        let (start, typed) = match dice.below(40) {
            0..4 if at > 0 => (at - 1, ""),
            4 => (at, "\n"),
            other => (at, &"abcdefg "[other % 8..][..1]),
        };
        let place = |offset: usize| {
            [text[..offset].matches('\n').count(), offset - text[..offset].rfind('\n').map_or(0, |end| end + 1)]
        };
        let ([row, col], [end_row, end_col]) = (place(start), place(at));
        patches.push(([row, col, end_row, end_col], typed.to_string()));
        text.replace_range(start..at, typed);
        at = start + typed.len();
    }
    (patches, text)
}

fn typing(home: &Home, start: Start) -> Vec<(&'static str, f64)> {
    home.write("empty", "");
    let (mut editor, (patches, text)) = (start("empty"), made_up_session());
    let messages = editor.encode(&patches);
    let elapsed = timed(|| editor.replay(&messages));
    assert_eq!(saved(home, &mut editor, "empty").trim_end(), text.trim_end());
    vec![("20,000 edits, ms", elapsed)]
}

fn replace(home: &Home, start: Start) -> Vec<(&'static str, f64)> {
    sample(home, "medium", MEDIUM, '\n');
    let mut editor = start("medium");
    let elapsed = timed(|| editor.replace());
    assert_eq!(saved(home, &mut editor, "medium").matches("badger").count(), MEDIUM);
    vec![("160,000 replacements, ms", elapsed)]
}

fn cursors(home: &Home, start: Start) -> Vec<(&'static str, f64)> {
    sample(home, "cursors", CURSORS, '\n');
    let mut editor = start("cursors");
    let elapsed = timed(|| editor.type_on_every_line());
    assert_eq!(saved(home, &mut editor, "cursors").matches("prefix_line").count(), CURSORS);
    vec![("10,000 cursors, ms", elapsed)]
}

fn long_line(home: &Home, start: Start) -> Vec<(&'static str, f64)> {
    sample(home, "long", MEDIUM, ' ');
    let mut editor = start("long");
    editor.start_typing(0);
    let elapsed = key(&mut editor, Duration::ZERO);
    assert!(saved(home, &mut editor, "long").starts_with(&("x".repeat(KEYS) + "line")));
    vec![("key on a 10 MB line, µs", elapsed)]
}
