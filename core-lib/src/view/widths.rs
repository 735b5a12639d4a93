//! How wide a frontend draws each grapheme.

use std::collections::HashMap;

/// Graphemes past this many are estimated and never asked for.
const MOST_KNOWN: usize = 1 << 16;

/// Wrapping never waits for the frontend: it estimates what is unknown, and is done again once the answer comes.
#[derive(Debug, Clone, Default)]
pub(super) struct Widths {
    /// `None` has been asked for.
    known: HashMap<String, Option<f64>>,
    /// A faster way to the widths of ASCII. Empty until the first answer.
    ascii: Vec<f64>,
    wanted: Vec<String>,
}

impl Widths {
    /// The width of a grapheme that takes `cells` in a terminal.
    pub(super) fn of(&mut self, cluster: &str, cells: usize) -> f64 {
        if self.known.is_empty() {
            (' '..='~').for_each(|c| self.want(&c.to_string()));
        }
        let ascii = |byte: u8| self.ascii.get(usize::from(byte)).copied().unwrap_or_default();
        let estimate = ascii(b'0') * cells as f64;
        match *cluster.as_bytes() {
            [b'\t'] => ascii(b' ') * cells as f64,
            [byte] => ascii(byte),
            _ => self.known.get(cluster).copied().flatten().unwrap_or_else(|| {
                self.want(cluster);
                estimate
            }),
        }
    }

    pub(super) fn is_waiting(&self) -> bool {
        self.known.values().any(Option::is_none)
    }

    fn want(&mut self, cluster: &str) {
        if self.known.len() < MOST_KNOWN && !self.known.contains_key(cluster) {
            self.known.insert(cluster.into(), None);
            self.wanted.push(cluster.into());
        }
    }

    /// What to ask the frontend for. Each is returned once.
    pub(super) fn take_wanted(&mut self) -> Vec<String> {
        std::mem::take(&mut self.wanted)
    }

    pub(super) fn learn(&mut self, measured: impl IntoIterator<Item = (String, f64)>) {
        for (cluster, width) in measured {
            if let Some(slot) = self.known.get_mut(&cluster) {
                *slot = Some(width.max(0.0));
            }
        }
        let width = |c: char| self.known.get(&c.to_string()).copied().flatten();
        self.ascii = ('\0'..='\x7f').map(|c| width(c).or(width('0')).unwrap_or_default()).collect();
    }
}
