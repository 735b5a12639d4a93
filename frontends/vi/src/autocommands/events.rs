//! The names of events.

/// Those that happen.
const FIRED: &str = "\
    BufAdd BufDelete BufEnter BufFilePost BufFilePre BufHidden BufLeave BufNew BufNewFile BufReadCmd BufReadPost \
    BufReadPre BufUnload BufWinEnter BufWinLeave BufWipeout BufWriteCmd BufWritePost BufWritePre CmdUndefined \
    CmdlineEnter CmdlineLeave ColorScheme ColorSchemePre CursorMoved CursorMovedI DirChanged ExitPre FileType \
    InsertEnter InsertLeave OptionSet QuickFixCmdPost QuickFixCmdPre QuitPre \
    ShellCmdPost ShellFilterPost SourcePost SourcePre TabClosed TabEnter \
    TabLeave TabNew TextChanged TextChangedI TextYankPost UIEnter UILeave User VimEnter VimLeave VimLeavePre \
    VimResized WinClosed WinEnter WinLeave WinNew";

/// Neovim's others. Autocommands for them are kept, and run only by `:doautocmd`.
const SILENT: &str = "\
    BufModifiedSet ChanInfo ChanOpen CmdWinEnter CmdWinLeave CmdlineChanged CompleteChanged CompleteDone \
    CompleteDonePre CursorHold CursorHoldI DiagnosticChanged DiffUpdated DirChangedPre EncodingChanged FileAppendCmd \
    FileAppendPost FileAppendPre FileChangedRO FileChangedShell FileChangedShellPost FileReadCmd FileReadPost \
    FileReadPre FileWriteCmd FileWritePost FileWritePre FilterReadPost FilterReadPre FilterWritePost FilterWritePre \
    FocusGained FocusLost FuncUndefined GUIEnter GUIFailed InsertChange InsertCharPre InsertLeavePre MenuPopup \
    ModeChanged RecordingEnter RecordingLeave RemoteReply SearchWrapped \
    SessionLoadPost Signal SourceCmd SpellFileMissing StdinReadPost StdinReadPre SwapExists Syntax TabNewEntered \
    TermChanged TermClose TermEnter TermLeave TermOpen TermResponse TextChangedP VimResume VimSuspend WinScrolled";

const ALIASES: &[(&str, &str)] = &[("BufRead", "BufReadPost"), ("BufWrite", "BufWritePre"), ("BufCreate", "BufAdd")];

/// Those that happen by themselves.
pub fn event_names() -> Vec<&'static str> {
    FIRED.split(' ').collect()
}

/// The usual spelling of an event's name, given any.
pub fn event_named(name: &str) -> Option<&'static str> {
    let mut all = FIRED.split(' ').chain(SILENT.split(' ')).map(|event| (event, event)).chain(ALIASES.iter().copied());
    all.find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, event)| event)
}
