//! Prints the figures of `docs/performance.md`. `cargo bench --bench figures -- NAME…` runs some of the groups.

mod crowd;
mod driver;
mod highlighting;
mod history;
mod large;
mod peers;
mod project;
mod soak;
#[allow(dead_code, unused_imports, reason = "it is the tests' as well")]
#[path = "../../tests/binary/support/mod.rs"]
mod support;

use std::time::{Duration, Instant};

const GROUPS: &[(&str, fn())] = &[
    ("peers", peers::run),
    ("highlighting", highlighting::run),
    ("crowd", crowd::run),
    ("history", history::run),
    ("large", large::run),
    ("project", project::run),
    ("soak", soak::run),
];

/// After this long an editor and its plugins are asleep, as they are for a person's key.
const PAUSE: Duration = Duration::from_millis(10);

fn main() {
    let asked: Vec<_> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    for (name, run) in GROUPS.iter().filter(|(name, _)| asked.is_empty() || asked.iter().any(|asked| asked == name)) {
        println!("\n{name:44}{:>12}{:>12}{:>8}", "ours", "beside", "ratio");
        run();
    }
}

/// In milliseconds.
fn timed<T>(work: impl FnOnce() -> T) -> f64 {
    let began = Instant::now();
    let kept = work();
    let elapsed = began.elapsed();
    drop(kept);
    elapsed.as_secs_f64() * 1e3
}

fn median(samples: impl IntoIterator<Item = f64>) -> f64 {
    let mut samples: Vec<_> = samples.into_iter().collect();
    samples.sort_by(f64::total_cmp);
    samples[samples.len() / 2]
}

/// The median of each figure over several runs that measure them all in turn.
fn medians<const N: usize>(runs: usize, run: impl FnMut() -> [f64; N]) -> [f64; N] {
    let all: Vec<_> = std::iter::repeat_with(run).take(runs).collect();
    std::array::from_fn(|figure| median(all.iter().map(|run| run[figure])))
}

/// A figure of a process in `/proc`, in MB.
fn memory(pid: impl std::fmt::Display, field: &str) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{pid}/status")).ok()?;
    let kilobytes: f64 = status.split(field).nth(1)?.split_whitespace().nth(1)?.parse().ok()?;
    Some(kilobytes / 1024.0)
}

fn report(what: &str, ours: f64, beside: f64) {
    println!("  {what:42}{ours:12.3}{beside:12.3}{:8.3}", ours / beside);
}
