//! A file of 1 GB: its costs beside those of 100 MB, and what its load, search and save do to another client's keys.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crate::driver::{Driver, Protocol, sample};
use crate::support::{BINARY, Home};
use crate::{medians, report, timed};

/// The first is slow where a virtual machine has yet to be given the memory.
const RUNS: usize = 5;
const FRAME_MS: f64 = 16.0;
/// The other client types this often.
const PACE: Duration = Duration::from_millis(2);

pub(crate) fn run() {
    let home = Home::new();
    for (name, lines) in [("small", 100), ("tenth", 1_600_000), ("whole", 16_000_000)] {
        sample(&home, name, lines, '\n');
    }
    for (protocol, label) in [(Protocol::Json, "json"), (Protocol::Msgpack, "msgpack")] {
        let [tenth, whole] = ["tenth", "whole"].map(|file| medians(RUNS, || work_on(&home, protocol, file)));
        for (index, name) in ["load, ms", "search, ms", "save, ms", "memory, MB"].iter().enumerate() {
            report(&format!("1 GB / 100 MB: {name}, {label}"), whole[index], tenth[index]);
        }
        report(&format!("other's key, p99 / a frame, ms, {label}"), whole[4], FRAME_MS);
    }
}

/// The four costs, then the 99th percentile of the other client's keys meanwhile.
fn work_on(home: &Home, protocol: Protocol, file: &str) -> [f64; 5] {
    let host = Driver::start(home, BINARY, &["--listen", "socket"], Protocol::Json, "small");
    let (mut typist, is_done) = (Driver::join(home, Protocol::Json, "small"), AtomicBool::new(false));
    typist.start_typing(0);
    std::thread::scope(|scope| {
        let typing = scope.spawn(|| {
            let key = || {
                std::thread::sleep(PACE);
                (!is_done.load(Ordering::Relaxed)).then(|| timed(|| typist.key()))
            };
            let mut keys: Vec<_> = std::iter::from_fn(key).collect();
            keys.sort_by(f64::total_cmp);
            keys[keys.len() * 99 / 100]
        });
        let mut joined = None;
        let load = timed(|| joined.insert(Driver::join(home, protocol, file)).show_the_end());
        let mut editor = joined.unwrap();
        let search = timed(|| editor.search("ZQ"));
        let (save, memory) = (timed(|| editor.save()), host.peak_memory());
        is_done.store(true, Ordering::Relaxed);
        [load, search, save, memory, typing.join().unwrap()]
    })
}
