//! What the core tells a client.

use std::path::PathBuf;

use ropewalk_plugin::protocol::PluginCommand;

use crate::config::Table;
use crate::editor::{ListId, Summary};
use crate::ids::ViewId;
use crate::notice::Notice;
use crate::search::{QueryStatus, Substitute};

/// One piece of news. Take them with [`Client::take_events`](crate::Client::take_events).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Event {
    /// The view may look different. It is not reported again until its [`Screen`](crate::Screen) has been taken.
    Redraw(ViewId),
    /// Something that the user should know, and that no call is waiting to return.
    Alert(String),
    /// In place of an alert, for a client that words these itself.
    #[doc(hidden)]
    Notice(Notice),
    /// A crash left unsaved work for the view's file. See [`Client::recover`](crate::Client::recover).
    Recoverable(ViewId),
    /// That work is in the buffer now. If the change is undone, it is [`Event::Recoverable`] again.
    Recovered(ViewId),
    /// The new view shows unsaved work that a client left when it disconnected.
    Resumed(ViewId),
    /// The view's file has changed under unsaved work. It follows the alert that says so.
    Conflict(ViewId),
    /// The view has so much to review now. Only a client that words notices itself is told.
    #[doc(hidden)]
    Unreviewed(ViewId, Summary),
    /// The list has more to read, or another order. It is not reported again until it has been read.
    #[doc(hidden)]
    ListChanged(ListId),
    /// Another client has saved the view's buffer under a new name.
    Renamed(ViewId),
    /// These settings have new values: all of them for a new view, and `null` for one that is gone.
    SettingsChanged(ViewId, Table),
    /// The buffer has this language.
    LanguageChanged(ViewId, String),
    /// The view's queries, or what they match, changed.
    Found(ViewId, Vec<QueryStatus>),
    /// A step of a [`Review`](crate::Review) is done.
    Reviewed {
        /// Where.
        view: ViewId,
        /// How many matches have yet to be decided, the selected one included.
        left: usize,
        /// How many this pass has replaced.
        replaced: usize,
    },
    /// Matches will be replaced with this.
    SubstituteChanged(ViewId, Substitute),
    /// Wrapping needs the widths of these. Answer with [`Client::set_widths`](crate::Client::set_widths).
    Measure(ViewId, Vec<String>),
    /// These plugins can be used in the view: each name, and whether it is on.
    Plugins(ViewId, Vec<(String, bool)>),
    /// News of the named plugin.
    Plugin(ViewId, String, PluginEvent),
    /// The client has this new view, on this file, because the answer to its question led there.
    Opened(ViewId, Option<PathBuf>),
    /// The view's cursor is at a place that the client asked for, so the view should come to the front.
    Shown(ViewId),
}

/// What a plugin does, or what becomes of it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum PluginEvent {
    /// It is running for the view.
    Started,
    /// It was turned off for the view.
    Stopped,
    /// It ended unasked, or could not be started.
    Crashed,
    /// These are its commands now.
    Commands(Vec<PluginCommand>),
    /// It has a new item for the status bar.
    StatusAdded {
        /// Names the item among the plugin's.
        key: String,
        /// What to show.
        value: String,
        /// Whether it goes at the right end.
        on_right: bool,
    },
    /// The item with this key has this value now.
    StatusChanged(String, String),
    /// The item with this key is gone.
    StatusRemoved(String),
    /// The answer to the hover request with this id.
    Hover(u64, String),
    /// A menu to show, in the shape of the reply to [`Question::Complete`](crate::Question::Complete).
    Completions(serde_json::Value),
}
