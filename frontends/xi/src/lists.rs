//! Lists of places, replacing in a project, and jumps.

use std::path::PathBuf;

use ropewalk_core::direct::{Item, Jump, ListId, ListSource, ProjectQuery, ReplaceReport};
use ropewalk_core::{Client, Error, Query, Substitute, ViewId};
use ropewalk_rpc::strays::text_of;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::request::{FilePath, LocationKind};

#[derive(Debug, Deserialize)]
#[serde(tag = "source", rename_all = "snake_case")]
pub(crate) enum Source {
    Files {
        #[serde(default)]
        folder: Option<FilePath>,
    },
    Search(Search),
    Buffers,
    Diagnostics,
    Changes,
    Locations {
        view_id: ViewId,
        kind: LocationKind,
        #[serde(default)]
        query: String,
    },
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub(crate) struct Search {
    chars: String,
    case_sensitive: bool,
    regex: bool,
    whole_words: bool,
    folder: Option<FilePath>,
    paths: Vec<FilePath>,
    globs: Vec<String>,
    hidden: bool,
}

fn folder_of(folder: Option<FilePath>) -> PathBuf {
    folder.map_or(".".into(), |folder| folder.to_path_buf())
}

impl Source {
    pub(crate) async fn open(self, client: &Client) -> Result<Value, Error> {
        let source = match self {
            Self::Files { folder } => ListSource::Files(folder_of(folder)),
            Self::Search(Search { chars, case_sensitive, regex, whole_words, folder, paths, globs, hidden }) => {
                let mut query = Query::new(chars);
                (query.case_sensitive, query.regex, query.whole_words) = (case_sensitive, regex, whole_words);
                let paths = paths.iter().map(|path| path.to_path_buf()).collect();
                ListSource::Search(ProjectQuery { query, folder: folder_of(folder), paths, globs, has_hidden: hidden })
            }
            Self::Locations { view_id, kind, query } => ListSource::Answer(view_id, kind.question(query), None),
            Self::Buffers => ListSource::Buffers,
            Self::Diagnostics => ListSource::Diagnostics,
            Self::Changes => ListSource::Changes,
        };
        Ok(json!(client.open_list(source).await?))
    }
}

#[derive(Debug, Deserialize)]
pub(crate) struct Reading {
    list_id: ListId,
    query: Option<String>,
    #[serde(default)]
    first: usize,
    count: Option<usize>,
    #[serde(default)]
    wait: bool,
}

impl Reading {
    pub(crate) async fn read(self, client: &Client) -> Result<Value, Error> {
        self.query.map_or(Ok(()), |query| client.narrow_list(self.list_id, &query))?;
        let page = client.read_list(self.list_id, self.first, self.count.unwrap_or(100), self.wait).await?;
        Ok(json!({
            "items": page.items.iter().map(describe).collect::<Value>(),
            "matched": page.matched,
            "total": page.total,
            "finished": page.is_finished,
            "cut": page.is_cut,
            "message": page.message,
        }))
    }
}

fn describe(Item { id, path, buffer, name, spot, text }: &Item) -> Value {
    let path = path.as_deref().map(text_of);
    let mut item = json!({"id": id, "path": path, "buffer_id": buffer.map(|it| it.0), "name": name, "text": text});
    if let Some(spot) = spot {
        (item["line"], item["column"], item["length"]) = (spot.line.into(), spot.column.into(), spot.len.into());
    }
    item
}

pub(crate) async fn preview(client: &Client, list: ListId, entry: usize, count: usize) -> Result<Value, Error> {
    let item = client.list_item(list, entry)?;
    let preview = client.preview(&item, count).await?;
    Ok(json!({"item": describe(&item), "first_line": preview.first.0, "lines": preview.lines}))
}

#[derive(Debug, Deserialize)]
pub(crate) struct Replacing {
    list_id: ListId,
    chars: String,
    #[serde(default)]
    preserve_case: bool,
    #[serde(default)]
    escapes: bool,
    #[serde(default)]
    except: Vec<usize>,
}

impl Replacing {
    pub(crate) async fn run(self, client: &Client) -> Result<Value, Error> {
        let mut substitute = Substitute::new(self.chars, self.preserve_case);
        substitute.escapes = self.escapes;
        client.replace_in_list(self.list_id, substitute, &self.except).await.map(report)
    }
}

pub(crate) fn report(ReplaceReport { places, files, unsaved, skipped }: ReplaceReport) -> Value {
    json!({
        "places": places,
        "files": files,
        "unsaved": unsaved.iter().map(|buffer| buffer.0).collect::<Value>(),
        "skipped": skipped.iter().map(|(name, cause)| json!({"name": name, "cause": cause})).collect::<Value>(),
    })
}

pub(crate) fn jump(jump: Option<Jump>) -> Value {
    let Some(Jump { buffer, path, spot, .. }) = jump else { return Value::Null };
    json!({"buffer_id": buffer.map(|it| it.0), "path": path.as_deref().map(text_of), "line": spot.line, "column": spot.column})
}
