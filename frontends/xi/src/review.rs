//! Reviewing other authors' changes, and settling clashes with the disk.

use ropewalk_core::direct::{Decided, Hunk, Scope, Side, Stop, Verdict};
use ropewalk_core::{Client, Error, ViewId};
use ropewalk_rpc::strays::text_of;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::history::seconds;

/// Which changes a request is about.
#[derive(Debug, Deserialize)]
pub(crate) struct Which {
    view_id: Option<ViewId>,
    author: Option<String>,
    at: Option<At>,
}

#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(untagged, expecting = "`at` must be an offset or \"cursor\"")]
pub(crate) enum At {
    Offset(usize),
    Named(Cursor),
}

#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Cursor {
    Cursor,
}

impl At {
    fn offset(self) -> Option<usize> {
        match self {
            Self::Offset(offset) => Some(offset),
            Self::Named(Cursor::Cursor) => None,
        }
    }
}

impl Which {
    fn scope(&self) -> Result<Scope, Error> {
        match (self.view_id, self.at) {
            (Some(view), Some(at)) => Ok(Scope::Hunk(view, at.offset())),
            (Some(view), None) => Ok(Scope::Buffer(view)),
            (None, None) => Ok(Scope::All),
            (None, Some(_)) => Err(Error::Invalid("`at` needs a `view_id`".into())),
        }
    }

    pub(crate) fn list(&self, client: &Client) -> Result<Value, Error> {
        let is_by = |hunk: &Hunk| self.author.as_ref().is_none_or(|name| **name == *hunk.author);
        let all = match self.scope()? {
            Scope::Hunk(view, offset) => client.change_at(view, offset)?.into_iter().filter(is_by).collect(),
            _ => client.list_changes(self.view_id, self.author.as_deref())?,
        };
        Ok(all.into_iter().map(describe).collect())
    }

    pub(crate) fn decide(&self, client: &Client, verdict: Verdict) -> Result<Value, Error> {
        let all = client.decide_changes(self.scope()?, self.author.as_deref(), verdict)?;
        let describe = |Decided { buffer, path, count }: &Decided| json!({"buffer_id": buffer.0, "path": path.as_deref().map(text_of), "count": count});
        let count: usize = all.iter().map(|decided| decided.count).sum();
        Ok(json!({"count": count, "buffers": all.iter().map(describe).collect::<Value>()}))
    }
}

fn describe(hunk: Hunk) -> Value {
    json!({
        "buffer_id": hunk.buffer.0,
        "path": hunk.path.as_deref().map(text_of),
        "start": hunk.range.start,
        "end": hunk.range.end,
        "line": hunk.line.0,
        "author": *hunk.author,
        "time": seconds(hunk.time),
        "old": hunk.old,
        "new": hunk.new,
        "clash": hunk.is_clash,
    })
}

pub(crate) fn step(client: &Client, view: ViewId, is_backward: bool) -> Result<Value, Error> {
    let describe_stop = |Stop { view, hunk, index, count }| json!({"view_id": view, "change": describe(hunk), "index": index, "count": count});
    Ok(client.go_to_change(view, is_backward, true)?.map(describe_stop).unwrap_or_default())
}

/// Without `at`, it settles every clash of the buffer.
pub(crate) fn settle(client: &Client, view: ViewId, at: Option<At>, side: Side) -> Result<Value, Error> {
    Ok(json!({"left": client.settle_clash(view, at.and_then(At::offset), at.is_none(), side)?}))
}
