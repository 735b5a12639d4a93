//! What the core tells a client.

use crate::config::Table;
use crate::ids::ViewId;
use crate::search::{QueryStatus, Substitute};

/// One piece of news. Take them with [`Client::take_events`](crate::Client::take_events).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Event {
    /// The view may look different. It is not reported again until its [`Screen`](crate::Screen) has been taken.
    Redraw(ViewId),
    /// Something that the user should know, and that no call is waiting to return.
    Alert(String),
    /// These settings have new values: all of them for a new view, and `null` for one that is gone.
    SettingsChanged(ViewId, Table),
    /// The buffer has this language.
    LanguageChanged(ViewId, String),
    /// The view's queries, or what they match, changed.
    Found(ViewId, Vec<QueryStatus>),
    /// Matches will be replaced with this.
    SubstituteChanged(ViewId, Substitute),
    /// Wrapping needs the widths of these. Answer with [`Client::set_widths`](crate::Client::set_widths).
    Measure(ViewId, Vec<String>),
}
