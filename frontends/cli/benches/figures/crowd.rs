//! A typist among 100 clients on other files and one on the same file that never reads, beside a typist alone.

use std::io::Write;
use std::os::unix::net::UnixStream;

use serde_json::json;

use crate::support::{Frontend, Home};
use crate::{medians, report, timed};

fn typist(home: &Home) -> (Frontend, Frontend) {
    let host = Frontend::host(home.write("file", "a line of some ordinary length, as prose has\n".repeat(2000)));
    let mut typist = Frontend::guest(home);
    typist.open("file");
    (host, typist)
}

pub(crate) fn run() {
    let (quiet, busy) = (Home::new(), Home::new());
    let ((_quiet_host, mut alone), (_busy_host, mut crowded)) = (typist(&quiet), typist(&busy));
    let other = |number: usize| {
        let mut other = Frontend::guest(&busy);
        other.open(&number.to_string());
        other.key("unsaved");
        other
    };
    let mut others: Vec<_> = (0..100).map(other).collect();
    let mut deaf = UnixStream::connect(busy.path("socket")).unwrap();
    writeln!(deaf, "{}", json!({"id": 0, "method": "new_view", "params": {"file_path": "file"}})).unwrap();
    crowded.until(|xi| xi.cache().ranges("cursor") != json!([]));
    let mut turn = 0;
    let [among, beside] = medians(3001, || {
        // One of the others types between every two keys.
        turn += 1;
        others[turn % 100].key("x");
        let key = if turn % 60 == 0 { "\n" } else { "x" };
        [timed(|| crowded.key(key)), timed(|| alone.key(key))]
    });
    report("key in a crowd / alone, ms", among, beside);
}
