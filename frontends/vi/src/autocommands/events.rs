//! The names of events.

/// Those that happen.
const FIRED: &str = "\
    BufAdd BufDelete BufEnter BufFilePost BufFilePre BufHidden BufLeave BufModifiedSet BufNew BufNewFile BufReadCmd \
    BufReadPost BufReadPre BufUnload BufWinEnter BufWinLeave BufWipeout BufWriteCmd BufWritePost BufWritePre \
    CmdUndefined CmdlineChanged CmdlineEnter CmdlineLeave CmdlineLeavePre CmdwinEnter CmdwinLeave ColorScheme \
    ColorSchemePre CompleteChanged CompleteDone CompleteDonePre CursorHold CursorHoldI CursorMoved CursorMovedC \
    CursorMovedI DiagnosticChanged DirChanged DirChangedPre ExitPre FileAppendCmd FileAppendPost FileAppendPre \
    FileChangedShellPost FileReadCmd FileReadPost FileReadPre FileType FileWriteCmd FileWritePost FileWritePre \
    FilterReadPost FilterReadPre FilterWritePost FilterWritePre FocusGained FocusLost FuncUndefined InsertChange \
    InsertCharPre InsertEnter InsertLeave InsertLeavePre ModeChanged OptionSet Progress QuickFixCmdPost QuickFixCmdPre \
    QuitPre RecordingEnter RecordingLeave SafeState ShellCmdPost ShellFilterPost SourceCmd SourcePost SourcePre Syntax \
    TabClosed TabClosedPre TabEnter TabLeave TabNew TabNewEntered TextChanged TextChangedI TextChangedP TextYankPost \
    UIEnter UILeave User VimEnter VimLeave VimLeavePre VimResized WinClosed WinEnter WinLeave WinNew WinNewPre \
    WinResized WinScrolled";

/// Neovim's others. Autocommands for them are kept, and run only by `:doautocmd`.
const SILENT: &str = "\
    ChanInfo ChanOpen DiffUpdated EncodingChanged FileChangedRO FileChangedShell GUIEnter GUIFailed LspAttach \
    LspDetach LspNotify LspProgress LspRequest LspTokenUpdate MarkSet MenuPopup PackChanged PackChangedPre RemoteReply \
    SearchWrapped SessionLoadPost SessionLoadPre SessionWritePost Signal SpellFileMissing StdinReadPost StdinReadPre \
    SwapExists TermChanged TermClose TermEnter TermLeave TermOpen TermRequest TermResponse TextChangedT VimResume \
    VimSuspend";

const ALIASES: &[(&str, &str)] = &[
    ("BufRead", "BufReadPost"),
    ("BufWrite", "BufWritePre"),
    ("BufCreate", "BufAdd"),
    ("FileEncoding", "EncodingChanged"),
];

/// Those that happen by themselves.
pub fn event_names() -> Vec<&'static str> {
    FIRED.split(' ').collect()
}

pub(super) fn is_fired(event: &str) -> bool {
    FIRED.split(' ').any(|name| name == event)
}

/// Whether it concerns one window, so that 'eventignorewin' applies.
pub(super) fn is_of_window(event: &str) -> bool {
    ["Buf", "Cursor", "File", "Filter", "Insert", "Text", "Win"].iter().any(|start| event.starts_with(start))
        && !event.starts_with("WinNew")
}

/// The usual spelling of an event's name, given any.
pub fn event_named(name: &str) -> Option<&'static str> {
    let mut all = FIRED.split(' ').chain(SILENT.split(' ')).map(|event| (event, event)).chain(ALIASES.iter().copied());
    all.find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, event)| event)
}
