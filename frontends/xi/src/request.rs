//! The methods that a frontend can call. Any may come as a request or as a notification.

use std::ops::Deref;
use std::path::{Path, PathBuf};

use ropewalk_core::direct::{ListId, Side};
use ropewalk_core::{Completion, Domain, Question, Row, Table, ViewId};
use ropewalk_rpc::strays::path_of;
use serde::Deserialize;

use crate::edit::Edit;
use crate::lists::{Reading, Replacing, Source};
use crate::plugins::PluginCall;
use crate::review::{At, Which};
use crate::sharing::{Hello, Splice};
use crate::stored::Bytes;

#[derive(Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Request {
    ClientStarted {
        #[serde(default)]
        config_dir: Option<PathBuf>,
        #[serde(default)]
        client_extras_dir: Option<PathBuf>,
        #[serde(default)]
        kinds: Option<bool>,
    },
    NewView {
        #[serde(default)]
        file_path: Option<FilePath>,
        #[serde(default)]
        buffer_id: Option<u64>,
    },
    CloseView(OnView),
    LeaveView(OnView),
    Save {
        #[serde(alias = "tab")]
        view_id: ViewId,
        #[serde(default)]
        file_path: Option<FilePath>,
        #[serde(default)]
        force: bool,
        #[serde(default)]
        make_folders: bool,
        #[serde(default)]
        keep_existing: bool,
        #[serde(default)]
        only_own: bool,
    },
    OpenStored {
        file_path: FilePath,
        #[serde(default)]
        bytes: Option<Bytes>,
    },
    BeginStore {
        view_id: ViewId,
        file_path: FilePath,
    },
    EndStore(OnView),
    Resync,
    Reopen {
        view_id: ViewId,
        #[serde(default)]
        encoding: Option<String>,
        #[serde(default)]
        force: bool,
    },
    SetEncoding {
        view_id: ViewId,
        encoding: String,
        #[serde(default)]
        bom: Option<bool>,
    },
    FileInfo(OnView),
    Edit(Edit),
    RenderLines {
        /// Without it, the view that was last opened or edited.
        #[serde(default, alias = "tab")]
        view_id: Option<ViewId>,
        first_line: Index,
        last_line: Index,
    },
    SetTheme {
        theme_name: String,
    },
    SetLanguage {
        #[serde(alias = "view-id")]
        view_id: ViewId,
        language_id: String,
    },
    GetConfig(OnView),
    ModifyUserConfig {
        domain: ConfigDomain,
        changes: Table,
    },
    DebugGetContents(OnView),
    Plugin(PluginCall),
    AwaitPlugins {
        view_id: ViewId,
        #[serde(default)]
        timeout_ms: Option<u64>,
    },
    Complete {
        view_id: ViewId,
        #[serde(default)]
        offset: Option<usize>,
        #[serde(default)]
        automatic: Option<bool>,
    },
    FindLocations {
        view_id: ViewId,
        kind: LocationKind,
        #[serde(default)]
        query: Option<String>,
        #[serde(default)]
        offset: Option<usize>,
    },
    CodeActions(OnView),
    ApplyCodeAction {
        view_id: ViewId,
        index: usize,
    },
    SignatureHelp {
        view_id: ViewId,
        #[serde(default)]
        automatic: Option<bool>,
    },
    CompleteWords(OnView),
    ApplyCompletion {
        view_id: ViewId,
        rev: u64,
        start: usize,
        item: Completion,
    },
    FindDefinition(AtPlace),
    GoToDefinition(AtPlace),
    Rename {
        view_id: ViewId,
        #[serde(default)]
        offset: Option<usize>,
        new_name: String,
    },
    Format(OnView),
    CancelRequests(OnView),
    Hello(Hello),
    ListBuffers,
    ListClients,
    ListCursors,
    ListDiagnostics {
        #[serde(default)]
        view_id: Option<ViewId>,
    },
    EncodeText {
        view_id: ViewId,
        #[serde(default)]
        text: Option<String>,
    },
    ListRecoverable,
    DiscardRecoverable {
        journal: String,
    },
    ReadRange {
        view_id: ViewId,
        #[serde(default)]
        start: usize,
        #[serde(default)]
        end: Option<usize>,
    },
    Subscribe {
        view_id: ViewId,
        #[serde(default)]
        text: Option<bool>,
    },
    Unsubscribe(OnView),
    ApplyChanges {
        view_id: ViewId,
        rev: u64,
        changes: Vec<Splice>,
    },
    Select {
        view_id: ViewId,
        #[serde(default)]
        rev: Option<u64>,
        selections: Vec<(usize, usize)>,
    },
    GetSelections(OnView),
    ListChanges(Which),
    KeepChanges(Which),
    RevertChanges(Which),
    NextChange(OnView),
    PreviousChange(OnView),
    SettleClash {
        view_id: ViewId,
        #[serde(default)]
        at: Option<At>,
        side: Side,
    },
    WhoWrote(OnView),
    OpenList(Source),
    ReadList(Reading),
    CloseList {
        list_id: ListId,
    },
    PreviewItem {
        list_id: ListId,
        id: usize,
        #[serde(default)]
        count: Option<usize>,
    },
    ReplaceInList(Replacing),
    UndoReplace,
    GoTo {
        view_id: ViewId,
        line: usize,
        #[serde(default)]
        column: usize,
    },
    NoteJump(OnView),
    JumpBack(OnView),
    JumpForward(OnView),
    ShowPlace {
        file_path: FilePath,
        line: usize,
        #[serde(default)]
        message: String,
    },
    Attribution {
        view_id: ViewId,
        #[serde(default)]
        start: usize,
        #[serde(default)]
        end: Option<usize>,
    },
    RevertStep {
        view_id: ViewId,
        step: i64,
        #[serde(default)]
        start: usize,
        #[serde(default)]
        end: Option<usize>,
    },
    ForgetHistory {
        file_path: FilePath,
    },
    Shutdown {
        #[serde(default)]
        force: bool,
    },
    /// xi's frontends send this at start. There is no tracing to turn on.
    TracingConfig,
}

impl Request {
    /// The others come before the client has said where its settings are, or from one that edits nothing.
    pub(crate) fn needs_settings(&self) -> bool {
        !matches!(
            self,
            Self::ClientStarted { .. }
                | Self::Hello(_)
                | Self::ListBuffers
                | Self::ListClients
                | Self::ListCursors
                | Self::ListRecoverable
                | Self::ForgetHistory { .. }
                | Self::Shutdown { .. }
        )
    }
}

#[derive(Debug, Deserialize)]
pub(crate) struct OnView {
    #[serde(alias = "tab")]
    pub view_id: ViewId,
}

/// Each byte of it that is no UTF-8 is sent as the character that a buffer has for that byte.
#[derive(Debug, Deserialize)]
#[serde(from = "String")]
pub(crate) struct FilePath(PathBuf);

impl From<String> for FilePath {
    fn from(name: String) -> Self {
        Self(path_of(&name))
    }
}

impl Deref for FilePath {
    type Target = Path;

    fn deref(&self) -> &Path {
        &self.0
    }
}

/// Without an offset, the cursor.
#[derive(Debug, Deserialize)]
pub(crate) struct AtPlace {
    pub view_id: ViewId,
    #[serde(default)]
    pub offset: Option<usize>,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum LocationKind {
    References,
    TypeDefinition,
    Implementation,
    Symbols,
    WorkspaceSymbols,
}

impl LocationKind {
    pub(crate) fn question(self, query: String) -> Question {
        match self {
            Self::References => Question::References,
            Self::TypeDefinition => Question::TypeDefinition,
            Self::Implementation => Question::Implementation,
            Self::Symbols => Question::Symbols,
            Self::WorkspaceSymbols => Question::WorkspaceSymbols { query },
        }
    }
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum ConfigDomain {
    General,
    #[serde(alias = "language")]
    Syntax(String),
    UserOverride(ViewId),
}

impl From<ConfigDomain> for Domain {
    fn from(domain: ConfigDomain) -> Self {
        match domain {
            ConfigDomain::General => Self::General,
            ConfigDomain::Syntax(name) => Self::Language(name),
            ConfigDomain::UserOverride(view) => Self::View(view),
        }
    }
}

/// A line or a column. Frontends work these out from pixels, so any number is taken, and one below zero is zero.
#[derive(Debug, Clone, Copy, Default, Deserialize)]
#[serde(from = "f64")]
pub(crate) struct Index(pub usize);

impl From<f64> for Index {
    fn from(number: f64) -> Self {
        Self(number as usize)
    }
}

impl Index {
    pub(crate) fn row(self) -> Row {
        Row(self.0)
    }
}
