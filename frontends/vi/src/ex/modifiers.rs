//! Commands that stand before another, and change how it runs.

use std::cell::Cell;

use super::quickfix::vimgrep;
use super::table::Unit;
use super::{Call, Placement, with};
use crate::messages::Kind;
use crate::{Result, Vi, fail};

/// The commands whose output `:filter` applies to, with how many lines of heading each prints.
const FILTERED: &[(&str, usize)] = &[
    ("buffers", 0),
    ("clist", 0),
    ("command", 1),
    ("display", 1),
    ("files", 0),
    ("highlight", 0),
    ("history", 1),
    ("jumps", 1),
    ("llist", 0),
    ("ls", 0),
    ("marks", 1),
    ("registers", 1),
    ("scriptnames", 0),
    ("set", 1),
];

/// The commands that may run in the sandbox. Any change that they would make to a text is refused there too.
const SANDBOX_COMMANDS: &str =
    "# = call global list ls marks messages nohlsearch normal number print registers vglobal";
/// How the names of the editor's functions that may run in the sandbox start.
const SANDBOX_FUNCTIONS: &str = "\
    arg bufexists buflisted bufloaded bufname bufnr bufwin byte2line col cursor execute exists expand fold get has hl \
    indent line mode nextnonblank prevnonblank search syn tabpage virtcol win_get win_id winbufnr wincol winheight \
    winlayout winline winnr winwidth";

/// The modifiers that were written before one command, but for those that place a window.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Modifiers {
    pub browse: bool,
    pub confirm: bool,
    pub hide: bool,
    pub horizontal: bool,
    pub keepalt: bool,
    pub keepjumps: bool,
    pub keepmarks: bool,
    pub keeppatterns: bool,
    pub lockmarks: bool,
    pub noautocmd: bool,
    pub noswapfile: bool,
    pub sandbox: bool,
    /// With whether it has a `!`.
    pub silent: Option<bool>,
    pub unsilent: bool,
    pub verbose: Option<usize>,
    /// Both `:topleft` and `:botright` were given.
    pub names_both_edges: bool,
}

/// Of a task.
#[derive(Default)]
pub(crate) struct State {
    /// For the next command to take.
    pub(super) next: Cell<Modifiers>,
    /// Those of the innermost command that is running.
    pub(super) current: Cell<Modifiers>,
    is_sandboxed: Cell<bool>,
    is_text_locked: Cell<bool>,
}

impl Vi<'_> {
    /// Those of the innermost Ex command that is running.
    pub(crate) fn modifiers(&self) -> Modifiers {
        self.task.state.ex.modifiers.current.get()
    }

    /// What `<mods>` stands for in a user command.
    pub(super) fn modifiers_text(&self, call: &Call) -> String {
        let it = self.modifiers();
        let split = call.placement.split;
        let words = |all: &[(bool, &str)]| Vec::from_iter(all.iter().filter(|it| it.0).map(|it| it.1.to_string()));
        let counted = |name: &str, count, usual| if count == usual { name.into() } else { format!("{count}{name}") };
        let mut all = words(&[
            (it.browse, "browse"),
            (it.confirm, "confirm"),
            (it.hide, "hide"),
            (it.keepalt, "keepalt"),
            (it.keepjumps, "keepjumps"),
            (it.keepmarks, "keepmarks"),
            (it.keeppatterns, "keeppatterns"),
            (it.lockmarks, "lockmarks"),
            (it.noswapfile, "noswapfile"),
            (it.unsilent, "unsilent"),
            (it.noautocmd, "noautocmd"),
            (it.sandbox, "sandbox"),
            (it.silent == Some(false), "silent"),
            (it.silent == Some(true), "silent!"),
        ]);
        all.extend(it.verbose.map(|level| counted("verbose", level, 1)));
        all.extend(words(&[
            (split.is_after == Some(false) && !split.is_outermost, "aboveleft"),
            (split.is_after == Some(true) && !split.is_outermost, "belowright"),
            (split.is_after == Some(true) && split.is_outermost, "botright"),
        ]));
        all.extend(call.placement.tab.map(|place| counted("tab", place, self.current_of(Unit::Tab) as usize)));
        all.extend(words(&[
            (split.is_after == Some(false) && split.is_outermost, "topleft"),
            (split.is_vertical, "vertical"),
            (it.horizontal, "horizontal"),
        ]));
        all.join(" ")
    }

    /// Runs `work`, which may neither change a text nor leave the window: an expression that something waits for.
    pub(crate) fn locking_text<T>(&self, work: impl FnOnce() -> T) -> T {
        with(&self.task.state.ex.modifiers.is_text_locked, true, work)
    }

    /// Lifts that for the editor's own changes, such as those to the lines of a listing.
    pub(crate) fn unlocking_text<T>(&self, work: impl FnOnce() -> T) -> T {
        with(&self.task.state.ex.modifiers.is_text_locked, false, work)
    }

    pub(crate) fn check_text_unlocked(&self) -> Result<()> {
        self.check_unsandboxed()?;
        if self.task.state.ex.modifiers.is_text_locked.get() {
            fail!("E565: Not allowed to change text or change window");
        }
        Ok(())
    }

    pub(crate) fn is_sandboxed(&self) -> bool {
        self.task.state.ex.modifiers.is_sandboxed.get()
    }

    pub(crate) fn check_unsandboxed(&self) -> Result<()> {
        if self.is_sandboxed() {
            fail!("E48: Not allowed in sandbox");
        }
        Ok(())
    }

    /// For a call of one of the editor's functions.
    pub(crate) fn check_sandbox(&self, function: &str) -> Result<()> {
        let is_allowed = || SANDBOX_FUNCTIONS.split(' ').any(|start| function.starts_with(start));
        if self.is_sandboxed() && !is_allowed() { self.check_unsandboxed() } else { Ok(()) }
    }

    pub(super) fn check_sandbox_for_command(&self, name: &str) -> Result<()> {
        let is_allowed = || SANDBOX_COMMANDS.split(' ').any(|allowed| allowed == name);
        if self.is_sandboxed() && !is_allowed() { self.check_unsandboxed() } else { Ok(()) }
    }
}

pub(super) fn modify(vi: &Vi, call: &Call) -> Result<()> {
    let local = &vi.task.state.ex;
    let route = &vi.task.state.messages;
    let mut placement = call.placement;
    let mut it = vi.modifiers();
    let is_edge = matches!(call.name, "topleft" | "botright");
    match call.name {
        "vertical" => placement.split.is_vertical = true,
        "aboveleft" | "leftabove" | "topleft" => placement.split.is_after = Some(false),
        "belowright" | "rightbelow" | "botright" => placement.split.is_after = Some(true),
        "tab" => placement.tab = Some(call.last),
        "browse" => it.browse = true,
        "confirm" => it.confirm = true,
        "hide" => it.hide = true,
        "horizontal" => it.horizontal = true,
        "keepalt" => it.keepalt = true,
        "keepjumps" => it.keepjumps = true,
        "keepmarks" => it.keepmarks = true,
        "keeppatterns" => it.keeppatterns = true,
        "lockmarks" => it.lockmarks = true,
        "noautocmd" => it.noautocmd = true,
        "noswapfile" => it.noswapfile = true,
        "sandbox" => it.sandbox = true,
        "silent" => it.silent = Some(call.bang || it.silent == Some(true)),
        "unsilent" => it.unsilent = true,
        _ => it.verbose = Some(call.last),
    }
    let earlier = call.placement.split;
    it.names_both_edges |= is_edge && earlier.is_outermost && earlier.is_after != placement.split.is_after;
    placement.split.is_outermost |= is_edge;
    let run = || run_with(vi, placement, it, call.argument);
    match call.name {
        "silent" => {
            let ignores_errors = call.bang || route.ignores_errors.get();
            with(&route.is_silent, true, || with(&route.ignores_errors, ignores_errors, run))
        }
        "unsilent" => with(&route.is_silent, false, run),
        "noautocmd" => with(&local.ignores_events, true, run),
        "keepjumps" => with(&local.keeps_jumps, true, run),
        "keepalt" => with(&local.keeps_alternate, true, run),
        "keeppatterns" => with(&local.keeps_patterns, true, run),
        "sandbox" => with(&local.modifiers.is_sandboxed, true, run),
        _ => run(),
    }
}

fn run_with(vi: &Vi, placement: Placement, modifiers: Modifiers, command: &str) -> Result<()> {
    let local = &vi.task.state.ex;
    with(&local.placement, placement, || with(&local.modifiers.next, modifiers, || vi.execute(command)))
}

/// `:filter`
pub(super) fn filter(vi: &Vi, call: &Call) -> Result<()> {
    let (source, _, command) = vimgrep::split(call.argument)?;
    if command.is_empty() {
        fail!("E471: Argument required");
    }
    let pattern = vi.pattern(&source, false)?;
    let name = super::syntax::command_name(command);
    let run = || run_with(vi, call.placement, vi.modifiers(), command);
    if matches!(name, "browse" | "oldfiles") {
        let is_wanted = |name: &str| Ok(pattern.find_at(name, 0)?.is_some() != call.bang);
        return super::files::recent::list_some(vi, name == "browse" || vi.modifiers().browse, is_wanted);
    }
    let lists_by_line = name.ends_with("map") || matches!(name, "let" | "function");
    let Some(heading) = FILTERED.iter().find(|it| it.0 == name).map(|it| it.1).or(lists_by_line.then_some(0)) else {
        return run();
    };
    for (index, line) in vi.capture(run)?.split('\n').skip(1).enumerate() {
        vi.yield_point()?;
        // A buffer is listed by its name alone.
        let subject = if matches!(name, "ls" | "buffers" | "files") { line.split('"').nth(1) } else { None };
        if index < heading || pattern.find_at(subject.unwrap_or(line), 0)?.is_some() != call.bang {
            vi.say(Kind::Echo, line);
        }
    }
    Ok(())
}
