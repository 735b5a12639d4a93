//! What the core sends unasked.

use ropewalk_plugin::ViewId;
use ropewalk_plugin::protocol::PluginCommand;
use ropewalk_rpc::json::or_default;
use serde::Deserialize;

use crate::document::Update;

/// A variant is a method, and its fields are the parameters.
#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Notification {
    Update {
        view_id: ViewId,
        update: Update,
    },
    ScrollTo {
        view_id: ViewId,
        line: usize,
        col: usize,
    },
    ListChanged {},
    Alert {
        msg: String,
    },
    Notice {
        #[serde(flatten, deserialize_with = "or_default")]
        kind: NoticeKind,
        message: String,
    },
    AvailableThemes {
        themes: Vec<String>,
    },
    AvailableLanguages {
        languages: Vec<String>,
    },
    ThemeChanged {
        theme: Theme,
    },
    DefStyle(StyleDefinition),
    ConfigChanged {
        view_id: ViewId,
        changes: SettingChanges,
    },
    LanguageChanged {
        view_id: ViewId,
        language_id: String,
    },
    FindStatus {
        view_id: ViewId,
        queries: Vec<QueryStatus>,
    },
    ReviewStatus {
        view_id: ViewId,
        left: u64,
        replaced: u64,
    },
    ChangesStatus {
        view_id: ViewId,
        changes: usize,
        clashes: usize,
    },
    ViewOpened {
        view_id: ViewId,
        path: Option<String>,
    },
    FileRenamed {
        view_id: ViewId,
    },
    RecoveryAvailable {
        view_id: ViewId,
    },
    RecoveryApplied {
        view_id: ViewId,
    },
    WorkResumed {
        view_id: ViewId,
    },
    ShowHover {
        request_id: u64,
        result: String,
    },
    UpdateCmds {
        view_id: ViewId,
        plugin: String,
        cmds: Vec<PluginCommand>,
    },
    #[serde(alias = "add_status_item")]
    UpdateStatusItem {
        view_id: ViewId,
        source: String,
        key: String,
        value: String,
    },
    RemoveStatusItem {
        view_id: ViewId,
        source: String,
        key: String,
    },
}

/// The notices that the editor has words of its own for.
#[derive(Default, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub(crate) enum NoticeKind {
    Conflict {
        path: String,
        /// There are none if merging is off.
        #[serde(default)]
        clashes: usize,
    },
    Changed {
        by: String,
    },
    Pointed {
        path: String,
        line: usize,
        by: String,
        text: String,
    },
    Removed {
        path: String,
    },
    Unreadable {
        path: String,
    },
    Several {
        notices: Vec<NoticeKind>,
    },
    Settled {
        path: String,
    },
    Recoverable {
        path: String,
    },
    Reloaded {
        path: String,
        by: String,
    },
    Guessed {
        path: String,
        encoding: String,
    },
    #[default]
    Other,
}

impl NoticeKind {
    /// The files that it warns of until each is `Settled`.
    pub(crate) fn unsettled_paths(&self) -> Vec<String> {
        match self {
            Self::Conflict { path, .. } | Self::Removed { path } | Self::Unreadable { path } => vec![path.clone()],
            Self::Several { notices } => notices.iter().flat_map(Self::unsettled_paths).collect(),
            _ => Vec::new(),
        }
    }
}

#[derive(Deserialize)]
pub(crate) struct Theme {
    pub foreground: Option<Rgba>,
    pub background: Option<Rgba>,
}

#[derive(Deserialize)]
pub(crate) struct Rgba {
    pub r: u8,
    pub g: u8,
    pub b: u8,
    pub a: u8,
}

#[derive(Deserialize)]
pub(crate) struct StyleDefinition {
    pub id: usize,
    /// Both are ARGB.
    pub fg_color: Option<u32>,
    pub bg_color: Option<u32>,
    pub weight: Option<u16>,
    #[serde(default)]
    pub italic: bool,
    #[serde(default)]
    pub underline: bool,
}

/// `None` for a setting that is as it was.
#[derive(Deserialize)]
pub(crate) struct SettingChanges {
    pub tab_size: Option<usize>,
    pub word_wrap: Option<bool>,
    pub read_only: Option<bool>,
    pub review_typing: Option<bool>,
    /// The core does not know this one, so it passes on whatever the user wrote.
    #[serde(default, deserialize_with = "or_default")]
    pub theme: Option<String>,
}

#[derive(Deserialize)]
pub(crate) struct QueryStatus {
    pub matches: u64,
}
