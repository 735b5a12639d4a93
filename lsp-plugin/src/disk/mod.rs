//! Follows the files of a project on a thread of its own, so that nothing waits for a large one.

mod inventory;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant, SystemTime};

use inventory::Inventory;
pub(crate) use inventory::{Changes, Kind, last_written};
use notify::{Config, Event, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher};
use ropewalk_plugin::Waker;

/// Events are gathered for this long, so that a checkout is told in a few messages.
const GATHERING: Duration = Duration::from_millis(50);
/// Linux watches one folder at a time, and all of a user's programs share a limited number of such watches.
const WATCHES_EACH_FOLDER: bool = cfg!(target_os = "linux");
const MOST_WATCHES: usize = 16_384;

enum Order {
    Watch,
    /// Something has happened at these paths.
    Check(Vec<PathBuf>),
    Scan(u64),
    Stop,
}

pub(crate) struct Report {
    pub changes: Changes,
    /// The number of the latest scan that it takes in, or 0.
    pub scan: u64,
}

/// Reports each change since it was started. Until it is told to watch, it finds them only when it is told to scan.
pub(crate) struct Monitor {
    orders: Sender<Order>,
    reports: Receiver<Report>,
    last_scan: u64,
}

impl Monitor {
    pub(crate) fn start(root: &Path, since: SystemTime, waker: Waker) -> Self {
        let (orders, inbox) = channel();
        let (outbox, reports) = channel();
        let watches = Watches { root: root.into(), orders: orders.clone(), watcher: None, folders: BTreeSet::new() };
        std::thread::spawn(move || {
            follow(watches, since, &inbox, |report| {
                let _ = outbox.send(report);
                waker.wake();
            })
        });
        Self { orders, reports, last_scan: 0 }
    }

    pub(crate) fn watch(&self) {
        let _ = self.orders.send(Order::Watch);
    }

    /// Looks at every file, since an event may be late or never come. Returns the number that its report will have.
    pub(crate) fn scan(&mut self) -> u64 {
        self.last_scan += 1;
        let _ = self.orders.send(Order::Scan(self.last_scan));
        self.last_scan
    }

    pub(crate) fn poll(&self) -> Option<Report> {
        self.reports.try_recv().ok()
    }
}

impl Drop for Monitor {
    fn drop(&mut self) {
        let _ = self.orders.send(Order::Stop);
    }
}

fn follow(mut watches: Watches, since: SystemTime, orders: &Receiver<Order>, report: impl Fn(Report)) {
    let (mut inventory, mut changes) = Inventory::new(watches.root.clone(), since);
    while let Ok(first) = orders.recv() {
        let mut paths = BTreeSet::new();
        let mut scan = 0;
        let deadline = Instant::now() + GATHERING;
        let mut next = Some(first);
        while let Some(order) = next {
            match order {
                Order::Watch => paths.extend(watches.start().then(|| watches.root.clone())),
                Order::Check(more) => {
                    more.iter().for_each(|path| watches.forget(path));
                    paths.extend(more);
                }
                Order::Scan(number) => scan = number,
                Order::Stop => return,
            }
            let left = deadline.checked_duration_since(Instant::now()).filter(|_| scan == 0);
            next = left.and_then(|left| orders.recv_timeout(left).ok());
        }
        let watch = &mut |folder: &Path| watches.add(folder);
        changes.extend(if scan > 0 { inventory.scan_all(watch) } else { inventory.scan(paths, watch) });
        if scan > 0 || !changes.is_empty() {
            report(Report { changes: std::mem::take(&mut changes), scan });
        }
    }
}

/// They take one descriptor, however many they are. A change that they miss is found by the next scan.
struct Watches {
    root: PathBuf,
    orders: Sender<Order>,
    watcher: Option<RecommendedWatcher>,
    folders: BTreeSet<PathBuf>,
}

impl Watches {
    /// Returns false if they had been started.
    fn start(&mut self) -> bool {
        if self.watcher.is_some() {
            return false;
        }
        let orders = self.orders.clone();
        let root = self.root.clone();
        let handle = move |event: notify::Result<Event>| {
            let paths = event.ok().filter(|event| !event.need_rescan()).map(|event| event.paths);
            let _ = orders.send(Order::Check(paths.unwrap_or_else(|| vec![root.clone()])));
        };
        self.watcher = RecommendedWatcher::new(handle, Config::default().with_event_kinds(EventKindMask::CORE)).ok();
        true
    }

    fn add(&mut self, folder: &Path) {
        let mode = if WATCHES_EACH_FOLDER { RecursiveMode::NonRecursive } else { RecursiveMode::Recursive };
        if let Some(watcher) = &mut self.watcher
            && (WATCHES_EACH_FOLDER || folder == self.root)
            && self.folders.len() < MOST_WATCHES
            && self.folders.insert(folder.into())
        {
            let _ = watcher.watch(folder, mode);
        }
    }

    /// A watch stays with the folder that it was set on, and another may have taken that one's place.
    fn forget(&mut self, path: &Path) {
        let below = self.folders.range(path.to_owned()..).take_while(|folder| folder.starts_with(path));
        for folder in below.cloned().collect::<Vec<_>>() {
            self.folders.remove(&folder);
            self.watcher.iter_mut().for_each(|watcher| drop(watcher.unwatch(&folder)));
        }
    }
}
