//! What the core sends, as types. Each has only the keys that the editor uses.
//!
//! An `update` is decoded by `document`, beside the cache that it changes.

mod notifications;
mod responses;
mod review;

pub(crate) use notifications::{NoticeKind, Notification, Rgba, SettingChanges, StyleDefinition, Theme};
pub(crate) use responses::{
    Answer, Applied, BufferInfo, CodeActions, Completions, FileInfo, Item, Outcome, Page, Place, Preview,
    RecoverableWork, Refusal, RefusalKind, ReplaceReport, SignatureHelp, decode,
};
pub(crate) use review::{Decided, Hunk, Settled, Stop, Writer};
