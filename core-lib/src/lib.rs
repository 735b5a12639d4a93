//! Ropewalk's editor: typed commands in, typed events out. It knows no frontend protocol.
//!
//! A [`Core`] owns every buffer and lives on one thread, inside a [`tokio::task::LocalSet`]. Each frontend holds a
//! [`Client`], runs [`Command`]s on its views, and draws a [`Frame`] when an [`Event`] asks it to.
//!
//! ```
//! use ropewalk_core::{Command, Core, Error};
//!
//! let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
//! tokio::task::LocalSet::new().block_on(&runtime, async {
//!     let client = Core::default().connect();
//!     let view = client.open(None).await?;
//!     client.run(view, Command::Insert("hello".into())).await?;
//!     assert_eq!(client.text(view).await?.to_string(), "hello");
//!     Ok::<_, Error>(())
//! }).unwrap();
//! ```

mod change;
mod commands;
mod config;
mod decorations;
mod editor;
mod error;
mod event;
mod files;
mod history;
mod ids;
mod journal;
mod language;
mod notice;
mod project;
mod records;
mod revisions;
mod search;
mod selection;
mod snippet;
#[cfg(test)]
mod testing;
mod text;
mod theme;
mod view;

pub use commands::{Command, Deletion, Find, Gesture, Granularity, Movement, Pick, Review, Step, Transform};
pub use config::{Domain, Table};
pub use editor::{BufferInfo, Changes, Client, ClientInfo, Core, FileInfo, Options, PluginReply, Replacement, Saving};
pub use error::Error;
pub use event::{Event, PluginEvent};
pub use history::{Attribution, AuthorKind, StepInfo};
pub use ids::{BufferId, ClientId, QueryId, StepId, ViewId};
pub use journal::{Abandoned, Journals, state_folder};
pub use ropewalk_plugin::protocol::{Argument, ArgumentType, Completion, PluginCommand, Question};
pub use search::{Query, QueryStatus, Substitute};
pub use text::{Line, Point, Row, Text};
pub use theme::{Style, Theme};
pub use view::{Annotation, Frame, FrameRow, Mark, Screen};

/// For the frontends in this workspace that bring commands of their own, as vi does. It is no part of the stable API.
#[doc(hidden)]
pub mod direct {
    pub use crate::change::{Bias, Change};
    pub use crate::commands::indent::may_close;
    pub use crate::config::{SharedSettings, config_folder, user_name, user_setting};
    pub use crate::decorations::{
        Blending, ChangeKind, ChangeMark, Decoration, Decorations, Diagnostic, Extmark, ExtmarkId, Extmarks, Found,
        HighlightGroup, Label, Peer, Placement, Selected, Severity, VirtualLines, VirtualText,
    };
    pub use crate::editor::direct::{BufferProperties, Commands, Edit, Indentation, Observer};
    pub use crate::editor::{
        ActionTitle, Answer, ChangedBuffer, Decided, Expansion, Hunk, Menu, Position, Scope, Side, Stop, Summary,
        Travelled, Verdict,
    };
    pub use crate::editor::{Item, Jump, ListId, ListPlace, ListSource, Page, Places, Preview, ReplaceReport, Spot};
    pub use crate::editor::{Location, PlacedDiagnostic, ViewCursors};
    pub use crate::files::place::is_remote;
    pub use crate::files::{Obstacle, SaveOptions, is_encoding};
    pub use crate::history::{Anchor, Anchors, Distance, Histories, Move, Note, UndoEntry, UndoTree};
    pub use crate::notice::Notice;
    pub use crate::project::{FileMatches, Grep, LineMatches, ProjectQuery, visit_files};
    pub use crate::text::graphemes::{floor_grapheme, next_grapheme, previous_grapheme};
    pub use ropewalk_plugin::protocol::Signature;
    pub use ropewalk_rpc::strays::{from_bytes, path_of, stray_byte, stray_char, text_of, to_bytes};
}
