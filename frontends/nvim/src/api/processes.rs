//! Other processes on this machine, as `ps` lists them.

use std::process::Command;

use ropewalk_vi::Value;

use super::{Answer, Call, Failure, dict};

api!(
    /// Needs `ps`.
    #[api(since = 4)]
    fn nvim_get_proc(call: &Call, pid: i64) -> Answer<Value> {
        let found = processes(call, pid)?.into_iter().find(|process| process.pid == pid);
        let describe = |it: Process| dict([("name", it.name.into()), ("pid", pid.into()), ("ppid", it.parent.into())]);
        Ok(found.map_or(Value::Null, |process| describe(process).into()))
    }

    /// Needs `ps`.
    #[api(since = 4)]
    fn nvim_get_proc_children(call: &Call, pid: i64) -> Answer<Vec<Value>> {
        let children =
            processes(call, pid)?.into_iter().filter(|process| process.parent == pid && process.name != "ps");
        Ok(children.map(|process| process.pid.into()).collect())
    }
);

struct Process {
    pid: i64,
    parent: i64,
    name: String,
}

impl Process {
    fn read(row: &str) -> Option<Self> {
        let (pid, rest) = row.trim_start().split_once(' ')?;
        let (parent, command) = rest.trim_start().split_once(' ')?;
        // macOS gives the whole path.
        let name = command.trim().rsplit('/').next()?.into();
        Some(Self { pid: pid.parse().ok()?, parent: parent.parse().ok()?, name })
    }
}

/// All of them, once the number that was asked about has been checked.
fn processes(call: &Call, asked: i64) -> Answer<Vec<Process>> {
    if !(1..=i32::MAX.into()).contains(&asked) {
        invalid!("Invalid 'pid': {asked}");
    }
    let listed =
        call.off_thread(|| Command::new("ps").args(["-A", "-o", "pid=", "-o", "ppid=", "-o", "comm="]).output())?;
    let output = listed.map_err(|cause| Failure::exception(format!("Cannot run ps: {cause}")))?;
    Ok(String::from_utf8_lossy(&output.stdout).lines().filter_map(Process::read).collect())
}
